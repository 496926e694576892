"""Hands a file to the browser. It is made on request, and never stored on the server."""

import base64
import json
import re

import ipywidgets as widgets

_SCRIPT = """
const bytes = Uint8Array.from(atob({content}), (character) => character.charCodeAt(0));
const link = document.createElement("a");
link.href = URL.createObjectURL(new Blob([bytes], {{type: "application/octet-stream"}}));
link.download = {name};
link.click();
setTimeout(() => URL.revokeObjectURL(link.href), 60000);
"""


class Downloads:
    def __init__(self) -> None:
        self.widget = widgets.Output(layout={"display": "none"})
        self._count = 0

    def send(self, title: str, suffix: str, content: bytes) -> None:
        name = (re.sub(r"\W+", "-", title).strip("-")[:60] or "plant") + suffix
        script = _SCRIPT.format(content=json.dumps(base64.b64encode(content).decode()), name=json.dumps(name))
        # The count makes a second download of the same file a change that the browser sees.
        self._count += 1
        data = {"application/javascript": f"{{{script}}} // {self._count}"}
        self.widget.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},)
