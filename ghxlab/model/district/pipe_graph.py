"""Puts the pipes of a heat network in a fixed order, whatever their order and direction in the input."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

from ghxlab.errors import InputError, quoted
from ghxlab.model.district.insulated_pipe import InsulatedPipe
from ghxlab.model.pipes.tree import Link, check_unique, links_by_node, quoted_names


def ordered_links(pipes: Sequence[InsulatedPipe], root: str) -> list[Link]:
    """Return first the pipes of a tree that reaches every node from the root, and then the pipes that close rings.

    The tree holds the shortest route to each node, through as few closed pipes as possible. It is listed depth first:
    each pipe is followed directly by all pipes beyond it. Branches are sorted by the names of their nodes.

    A part that no pipe joins to the root, or a name that is used twice, raises `InputError`.
    """
    labels = [pipe.label for pipe in pipes]
    links_at = links_by_node(pipes)
    check_unique(labels, "pipes")
    onward: dict[str, list[Link]] = defaultdict(list)
    rank: dict[str, int] = {}  # the nodes, numbered by their distance from the root
    # Dijkstra's algorithm. An entry has the closed pipes and the length of a route, its end, and its last pipe.
    waiting = [(0, 0.0, root, "", Link(-1, root, root))]
    while waiting:
        closed, distance, node, _, incoming = heappop(waiting)
        if node in rank:
            continue
        if rank:
            onward[incoming.near].append(incoming)
        rank[node] = len(rank)
        for link in links_at[node]:
            if link.far not in rank:
                pipe = pipes[link.pipe]
                heappush(waiting, (closed + pipe.closed, distance + pipe.length, link.far, labels[link.pipe], link))
    _check_connected(pipes, rank, root)

    tree = []
    unlisted = sorted(onward[root], key=lambda link: link.far, reverse=True)
    while unlisted:
        tree.append(link := unlisted.pop())
        unlisted += sorted(onward[link.far], key=lambda each: each.far, reverse=True)
    in_tree = {link.pipe for link in tree}
    closing = [
        Link(number, *sorted((pipe.start, pipe.end), key=rank.__getitem__))
        for number, pipe in enumerate(pipes)
        if number not in in_tree
    ]
    return tree + sorted(closing, key=lambda link: (rank[link.near], rank[link.far], labels[link.pipe]))


def _check_connected(pipes: Sequence[InsulatedPipe], reached: dict[str, int], root: str) -> None:
    """Raise `InputError` that names the pipes which no route joins to the root."""
    loose = [pipe for pipe in pipes if pipe.start not in reached]
    if not loose:
        return
    first, *others = loose
    also = f" Neither are {len(others)} more, such as {quoted_names([pipe.label for pipe in others])}."
    if len(others) < 2:
        also = "".join(f" Neither is {quoted(pipe.label)}." for pipe in others)
    raise InputError(
        f"pipes.{first.label}, from {quoted(first.start)} to {quoted(first.end)}, is not connected to {quoted(root)}."
        f"{also} Check the names of its nodes, or add the pipe that leads to it."
    )
