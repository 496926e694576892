"""Arranges pipes as a tree from one root node, and the rest that close rings, whatever their order in the input."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from pydantic import Field

from ghxlab.errors import InputError, quoted
from ghxlab.model.schema.fields import Length, Name
from ghxlab.model.schema.section import Section

_MAX_NAMES_IN_A_MESSAGE = 12


class Route(Section):
    """The keys that every entry of `[[pipes]]` has, in a plant and in a heat network.

    Attributes
    ----------
    name
        The pipe's name. The default is made of the names of its two nodes.
    start, end
        The nodes at its two ends, in either order. Their keys are `from` and `to`.
    length
        The one-way length, in m. It may be 0.
    """

    name: Name | None = None
    start: Name = Field(alias="from")
    end: Name = Field(alias="to")
    length: Length

    @property
    def label(self) -> str:
        """The name by which results and messages refer to this pipe."""
        return self.name or f"{self.start} – {self.end}"


class Link(NamedTuple):
    """A pipe with its two ends, as seen from the root.

    Attributes
    ----------
    pipe
        The pipe's index in the list of pipes.
    near
        The node at the end that is nearer to the root.
    far
        The node at the other end.
    """

    pipe: int
    near: str
    far: str


def quoted_names(names: Sequence[str]) -> str:
    """Return the first few names for a message, in quotes and separated by commas."""
    return ", ".join(map(quoted, names[:_MAX_NAMES_IN_A_MESSAGE]))


def check_unique(names: Iterable[str], what: str) -> None:
    """Raise `InputError` if a name occurs more than once. `what` is the key of the list, for the message."""
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{what}: the name {quoted(name)} is used {count} times. Give each entry its own name.")


def links_by_node(pipes: Sequence[Route]) -> dict[str, list[Link]]:
    """Return, for any node, the pipes that end there, each as seen from that node."""
    links_at = defaultdict(list)
    for number, pipe in enumerate(pipes):
        if pipe.start == pipe.end:
            raise InputError(
                f"pipes.{pipe.label} starts and ends at {quoted(pipe.start)}, which makes a loop. "
                "Change one of its ends."
            )
        links_at[pipe.start].append(Link(number, pipe.start, pipe.end))
        links_at[pipe.end].append(Link(number, pipe.end, pipe.start))
    return links_at


def shortest_routes(
    pipes: Sequence[Route], root: str, lengths: Sequence[float] = (), is_closed: Sequence[bool] = ()
) -> dict[str, list[Link]]:
    """Return, for each node, the pipes that lead on from it in the tree of the shortest routes from the root.

    A route passes as few closed pipes as possible. Without `lengths`, the shortest route is that with the fewest pipes,
    so the tree is the same at every point of a sweep. The nodes come in the order of their distance, and the pipes of
    each in the order of the input. The pipes that are left out close rings. A part that no pipe joins to the root, or a
    name that is used twice, raises `InputError`.
    """
    labels = [pipe.label for pipe in pipes]
    links_at = links_by_node(pipes)
    check_unique(labels, "pipes")
    lengths = lengths or [1.0] * len(pipes)
    is_closed = is_closed or [False] * len(pipes)
    onward: dict[str, list[Link]] = {}
    # Dijkstra's algorithm. An entry has the closed pipes and the length of a route, its end, and its last pipe.
    waiting = [(0, 0.0, root, "", Link(-1, root, root))]
    while waiting:
        closed, distance, node, _, incoming = heappop(waiting)
        if node in onward:
            continue
        if onward:
            onward[incoming.near].append(incoming)
        onward[node] = []
        for link in links_at[node]:
            if link.far not in onward:
                further = distance + lengths[link.pipe]
                heappush(waiting, (closed + is_closed[link.pipe], further, link.far, labels[link.pipe], link))
    _check_connected(pipes, onward, root)
    return {node: sorted(links) for node, links in onward.items()}


def ring_closing_links(pipes: Sequence[Route], onward: dict[str, list[Link]]) -> list[Link]:
    """Return the pipes that the `shortest_routes` leave out, in an order that does not depend on that of the input."""
    rank = {node: number for number, node in enumerate(onward)}
    in_tree = {link.pipe for links in onward.values() for link in links}
    closing = [
        Link(number, *sorted((pipe.start, pipe.end), key=rank.__getitem__))
        for number, pipe in enumerate(pipes)
        if number not in in_tree
    ]
    return sorted(closing, key=lambda link: (rank[link.near], rank[link.far], pipes[link.pipe].label))


def _check_connected(pipes: Sequence[Route], reached: Container[str], root: str) -> None:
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
