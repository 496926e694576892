"""Arranges pipes as a tree that starts at one root node, whatever their order and direction in the input."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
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


def branches(pipes: Sequence[Route], root: str) -> dict[str, list[Link]]:
    """Return, for each node, the pipes that lead from it away from the root.

    In the result, each node comes after the node that supplies it. A loop, a pipe that is not connected to the
    root, or a name that is used twice raises `InputError`.
    """
    check_unique((pipe.name for pipe in pipes if pipe.name), "pipes")
    names = [pipe.label for pipe in pipes]
    ends = [(pipe.start, pipe.end) for pipe in pipes]
    links_at = links_by_node(pipes)
    onward: dict[str, list[Link]] = {root: []}
    incoming: dict[str, Link] = {}
    waiting = [root]
    while waiting:
        node = waiting.pop()
        for link in links_at[node]:
            if node in incoming and link.pipe == incoming[node].pipe:
                continue
            if link.far in onward:
                members = quoted_names([names[pipe] for pipe in _pipes_in_loop(link, incoming)])
                raise InputError(f"the pipes {members} form a loop. Remove one, since pipes must branch like a tree.")
            onward[node].append(link)
            onward[link.far] = []
            incoming[link.far] = link
            waiting.append(link.far)
    for pipe, (one, other) in enumerate(ends):
        if one not in onward:
            raise InputError(
                f"pipes.{names[pipe]}, from {quoted(one)} to {quoted(other)}, is not connected to {quoted(root)}. "
                "Check the names of its nodes, or add the pipe that leads to it."
            )
    # This comes last: two unnamed pipes between the same nodes are better reported as a loop.
    check_unique(names, "pipes")
    return onward


def _pipes_in_loop(closing: Link, incoming: dict[str, Link]) -> list[int]:
    """Return the indices of the pipes in the loop that `closing` completes.

    These are the pipes on the paths from its two ends to the root, without the part that both paths share.
    """
    pipes = {closing.pipe}
    for node in (closing.near, closing.far):
        while node in incoming:
            pipes ^= {incoming[node].pipe}
            node = incoming[node].near
    return sorted(pipes)
