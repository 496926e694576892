"""What a result in a netCDF file keeps of its district's pipes, so that its network can still be drawn."""

import json
from typing import NamedTuple

from ghxlab.model.district.district import District

SAVED_PIPES = "pipes"  # the attribute of the result that holds the text


class SavedPipe(NamedTuple):
    """What the variables of a result do not tell about a pipe."""

    start: str  # the node `from`
    length: float  # m
    is_closed: bool


def saved_pipes_text(district: District) -> str:
    """Return the pipes as a JSON text."""
    pipes = {
        pipe.label: SavedPipe(pipe.start, pipe.length, bool(pipe.with_defaults(district.pipe).get("closed")))
        for pipe in district.pipes
    }
    return json.dumps(pipes)


def read_saved_pipes(text: str) -> dict[str, SavedPipe]:
    """Return the pipes of such a text by their labels."""
    return {label: SavedPipe(*values) for label, values in json.loads(text).items()}
