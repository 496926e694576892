"""Scripts that an app runs in the visitor's browser."""

import base64
import json
import re
from importlib.resources import files
from typing import Any

import ipywidgets as widgets

_DOWNLOAD = """
const bytes = Uint8Array.from(atob({content}), (character) => character.charCodeAt(0));
const link = document.createElement("a");
link.href = URL.createObjectURL(new Blob([bytes], {{type: "application/octet-stream"}}));
link.download = {name};
link.click();
setTimeout(() => URL.revokeObjectURL(link.href), 60000);
"""


def keyboard_support() -> Any:
    script = files("ghxlab").joinpath("apps/widgets/keyboard.js").read_text(encoding="utf-8")
    return widgets.Output(outputs=_running(script), layout={"display": "none"})


class Downloads:
    """Hands a file to the browser. It is made on request, and never stored on the server."""

    def __init__(self) -> None:
        self.widget = widgets.Output(layout={"display": "none"})
        self._count = 0

    def send(self, title: str, suffix: str, content: bytes) -> None:
        name = (re.sub(r"\W+", "-", title).strip("-")[:60] or "plant") + suffix
        script = _DOWNLOAD.format(content=json.dumps(base64.b64encode(content).decode()), name=json.dumps(name))
        # The count makes a second download of the same file a change that the browser sees.
        self._count += 1
        self.widget.outputs = _running(f"{{{script}}} // {self._count}")


def _running(script: str) -> tuple[dict[str, Any]]:
    return ({"output_type": "display_data", "data": {"application/javascript": script}, "metadata": {}},)
