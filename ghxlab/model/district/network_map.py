"""The keys that put a heat network on a plan, and the plan on the map: `[[nodes]]`, a pipe's corners, and `[map]`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ghxlab.errors import InputError, error_prefix, quoted
from ghxlab.model.geometry.map_frame import MapFrame, SystemReader
from ghxlab.model.geometry.outlines import Point, PointReader
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Name, Note, Quantity, Reader, Switch
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_NODES, MAX_PIPE_CORNERS, WIDEST_NETWORK

_COORDINATE = Quantity(units.LENGTH, -1e8, 1e8, sweeps_on_arrays=False)
_CORNER = re.compile(r"\s*,?\s*\(([^(),]*),([^(),]*)\)")
_HOW_TO_WRITE_CORNERS = 'give the corners with their unit, as in "(10, 0), (10, 25.5) m".'


@dataclass(frozen=True)
class CornersReader(Reader):
    """The corners of a pipe's route, as a list of [x, y] or as a text. They are stored as a tuple of points in m.

    >>> CornersReader().read("(10, 0), (10, 25) ft", True)
    ((3.048, 0.0), (3.048, 7.62))
    """

    def read(self, value: Any, from_file: bool) -> tuple[Point, ...]:
        pairs = _pairs_in(value) if isinstance(value, str) else value
        if not _is_list(pairs) or not all(_is_list(pair) and len(pair) == 2 for pair in pairs):
            raise InputError(_HOW_TO_WRITE_CORNERS)
        if len(pairs) > MAX_PIPE_CORNERS:
            raise InputError(f"there are more than the {MAX_PIPE_CORNERS} corners that are allowed. Simplify the line.")
        if from_file and not all(isinstance(each, str) for pair in pairs for each in pair):
            raise InputError(_HOW_TO_WRITE_CORNERS)
        return tuple((_COORDINATE.read(x, from_file), _COORDINATE.read(y, from_file)) for x, y in pairs)

    def write(self, value: Sequence[Point], system: str) -> str:
        return f"{', '.join(f'({_number_text(x)}, {_number_text(y)})' for x, y in value)} m" if value else ""


def _pairs_in(text: str) -> list[tuple[str, str]]:
    """Return the coordinates in a text of corners, each with the unit that ends the text."""
    pairs, end = [], 0
    while found := _CORNER.match(text, end):
        pairs.append((found[1].strip(), found[2].strip()))
        end = found.end()
    unit = text[end:].strip()
    if bool(pairs) != bool(unit):
        raise InputError(_HOW_TO_WRITE_CORNERS)
    return [(f"{x} {unit}", f"{y} {unit}") for x, y in pairs]


def _number_text(number: float) -> str:
    """Return a number with all its digits. Three decimals get a fourth, so that they cannot mean thousands."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(number).removesuffix(".0"))


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


class Node(Section):
    """One entry of `[[nodes]]`: the position of a node of a heat network on its plan.

    Attributes
    ----------
    name
        The name by which the pipes call the node.
    x, y
        Its position, in m. On a map, x points east and y points north.
    """

    name: Name
    x: Annotated[float, _COORDINATE]
    y: Annotated[float, _COORDINATE]


class LoosePart(Section):
    """One entry of `[[map.loose]]`: something on the map that could not be joined to the network.

    Attributes
    ----------
    name
        What it is.
    x, y
        Its position on the plan, in m. For a part with pipes, this is where it comes nearest to the network.
    distance
        Its distance from the nearest pipe of the network to which it is not joined, in m.
    left_out
        Whether it is missing from the network. Otherwise it is the open end of a pipe.
    """

    name: Name
    x: Annotated[float, _COORDINATE]
    y: Annotated[float, _COORDINATE]
    distance: Annotated[float, _COORDINATE] | None = None
    left_out: Switch = True


class NetworkMap(Section):
    """The section `[map]`: where the plan of a heat network lies on the map.

    Attributes
    ----------
    crs
        The map's coordinate reference system, such as "EPSG:25832".
    origin
        The map coordinates of the plan's point (0, 0), east before north. Without it, the nodes' x and y are
        themselves eastings and northings in m.
    note
        A remark, such as how the network was read from its map. It appears among a result's assumptions.
    warning
        What should be checked on that map. It becomes a finding of each result, until it is removed.
    loose
        What could not be joined to the network when the map was read.
    """

    crs: Annotated[str, SystemReader()] | None = None
    origin: Annotated[Any, PointReader()] | None = None
    note: Note = ""
    warning: Note = ""
    loose: tuple[LoosePart, ...] = Field((), max_length=MAX_NODES)

    def check(self) -> None:
        if self.origin is not None and self.crs is None:
            raise InputError('an origin needs its coordinate system. Add, for example, crs = "EPSG:25832".')
        if self.crs is not None and self.origin is None and (unit := MapFrame(self.crs, (0, 0)).unit) != "metre":
            raise InputError(
                f"the unit of {self.crs} is the {unit}, so it needs an origin. "
                "Give the map coordinates of the point at which x and y are 0."
            )

    def frame(self, nodes: Sequence[Node]) -> MapFrame | None:
        """Return the place of the plan of these nodes on the map, or None if it is not known."""
        if self.crs is None or not nodes:
            return None
        site = min((node.x, node.y) for node in nodes)
        is_near_the_origin = np.hypot(*site) <= WIDEST_NETWORK / 2
        return MapFrame(self.crs, self.origin or (0.0, 0.0), (0.0, 0.0) if is_near_the_origin else site)


def check_positions(nodes: Sequence[Node], network_map: NetworkMap) -> None:
    """Raise `InputError` if a node has two positions, or if the nodes lie where their coordinate system is not used."""
    names = set()
    for node in nodes:
        if node.name in names:
            raise InputError(f"nodes: the node {quoted(node.name)} is listed twice. Give it only one position.")
        names.add(node.name)
    if frame := network_map.frame(nodes):
        with error_prefix("map: "):
            frame.check()
