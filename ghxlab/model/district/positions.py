"""Where the nodes and the pipes of a heat network lie on its plan.

Positions serve only drawings and maps: no result depends on them. So a network may have them for some of its nodes.
It is drawn at its true coordinates only if it has them for all.
"""

from ghxlab.arrays import FloatArray, floats
from ghxlab.model.district.district import District
from ghxlab.model.geometry.map_frame import MapFrame
from ghxlab.model.geometry.outlines import Point


def nodes_without_position(district: District) -> list[str]:
    """Return the names of the nodes that `[[nodes]]` does not list, in alphabetical order."""
    return sorted(_node_names(district) - {node.name for node in district.nodes})


def node_positions(district: District) -> dict[str, Point] | None:
    """Return each node's x and y in m, by its name, or None unless all nodes have a position.

    An entry of `[[nodes]]` that is no node of the network is left out.
    """
    names = _node_names(district)
    positions = {node.name: (node.x, node.y) for node in district.nodes if node.name in names}
    return positions if positions and len(positions) == len(names) else None


def pipe_paths(district: District) -> dict[str, FloatArray] | None:
    """Return each pipe's route by its label, or None unless all nodes have a position.

    A route leads from the node `from` over the pipe's corners to the node `to`; in m, shape [point, 2].
    """
    if (positions := node_positions(district)) is None:
        return None
    return {
        pipe.label: floats([positions[pipe.start], *(pipe.corners or ()), positions[pipe.end]])
        for pipe in district.pipes
    }


def map_frame(district: District) -> MapFrame | None:
    """Return the place of the network's plan on the map, or None if it is not known."""
    return district.map.frame(district.nodes)


def _node_names(district: District) -> set[str]:
    ends = {node for pipe in district.pipes for node in (pipe.start, pipe.end)}
    return ends | {consumer.node for consumer in district.consumers}
