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
    """Return an invisible widget that runs `keyboard.js`, which lets an app be used by keyboard alone."""
    script = files("ghxlab").joinpath("apps/widgets/keyboard.js").read_text(encoding="utf-8")
    return widgets.Output(outputs=_script_output(script), layout={"display": "none"})


class Downloads:
    """Sends files to the browser through an invisible widget. A file is never stored on the server."""

    def __init__(self) -> None:
        self.widget = widgets.Output(layout={"display": "none"})
        self._count = 0

    def send(self, title: str, suffix: str, content: bytes) -> None:
        """Let the browser save `content` under a file name that is made from the title and the suffix."""
        name = (re.sub(r"\W+", "-", title).strip("-")[:60] or "plant") + suffix
        script = _DOWNLOAD.format(content=json.dumps(base64.b64encode(content).decode()), name=json.dumps(name))
        # The browser runs a script only if it has changed. The count lets the same file be downloaded twice.
        self._count += 1
        self.widget.outputs = _script_output(f"{{{script}}} // {self._count}")


def _script_output(script: str) -> tuple[dict[str, Any]]:
    """Return the notebook output that makes the browser run this JavaScript."""
    return ({"output_type": "display_data", "data": {"application/javascript": script}, "metadata": {}},)
