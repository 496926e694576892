"""Pipes as a tree from one root node, whatever their order and the direction they are written in."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ghxlab.errors import InputError, quoted


class Link(NamedTuple):
    """A pipe, by its place in the list, with its ends as seen from the root."""

    pipe: int
    near: str
    far: str


def check_unique(names: Iterable[str], what: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{what}: the name {quoted(name)} is used {count} times; each needs its own")


def branches(names: Sequence[str], ends: Sequence[tuple[str, str]], root: str) -> dict[str, list[Link]]:
    """For every node, the pipes that lead on from it. Nodes come after the node that feeds them."""
    touching = defaultdict(list)
    for pipe, (one, other) in enumerate(ends):
        if one == other:
            raise InputError(f"pipes.{names[pipe]} starts and ends at {quoted(one)}, which makes a loop")
        touching[one].append(Link(pipe, one, other))
        touching[other].append(Link(pipe, other, one))
    onward: dict[str, list[Link]] = {root: []}
    feeding: dict[str, Link] = {}
    waiting = [root]
    while waiting:
        node = waiting.pop()
        for link in touching[node]:
            if node in feeding and link.pipe == feeding[node].pipe:
                continue
            if link.far in onward:
                members = ", ".join(quoted(names[pipe]) for pipe in _loop(link, feeding)[:12])
                raise InputError(f"the pipes {members} form a loop; pipes must branch like a tree")
            onward[node].append(link)
            onward[link.far], feeding[link.far] = [], link
            waiting.append(link.far)
    for pipe, (one, other) in enumerate(ends):
        if one not in onward:
            raise InputError(
                f"pipes.{names[pipe]}, from {quoted(one)} to {quoted(other)}, is not connected to {quoted(root)}"
            )
    return onward


def _loop(closing: Link, feeding: dict[str, Link]) -> list[int]:
    pipes = {closing.pipe}
    for node in (closing.near, closing.far):
        while node in feeding:
            pipes ^= {feeding[node].pipe}
            node = feeding[node].near
    return sorted(pipes)
