"""Puts the pipes of a heat network in a fixed order, whatever their order and direction in the input."""

from collections.abc import Sequence

from ghxlab.model.district.insulated_pipe import InsulatedPipe
from ghxlab.model.pipes.tree import Link, ring_closing_links, shortest_routes


def ordered_links(pipes: Sequence[InsulatedPipe], root: str) -> list[Link]:
    """Return first the pipes of a tree that reaches every node from the root, and then the pipes that close rings.

    The tree holds the shortest route to each node, through as few closed pipes as possible. It is listed depth first:
    each pipe is followed directly by all pipes beyond it. Branches are sorted by the names of their nodes.

    A part that no pipe joins to the root, or a name that is used twice, raises `InputError`.
    """
    onward = shortest_routes(pipes, root, [pipe.length for pipe in pipes], [pipe.closed for pipe in pipes])
    tree = []
    unlisted = sorted(onward[root], key=lambda link: link.far, reverse=True)
    while unlisted:
        tree.append(link := unlisted.pop())
        unlisted += sorted(onward[link.far], key=lambda each: each.far, reverse=True)
    return tree + ring_closing_links(pipes, onward)
