"""Who is connected to whom: the circuits of a borefield, and the circuits that each pipe carries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import IntArray
from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.pipes.tree import Link, branches, check_unique
from ghxlab.model.plant.piping import ROOT, Pipe

# The way back of a header in reverse return lies beside all its pipes.
SUPPLY, RETURN, RETURN_PIPE = 0, 1, 2


class Run(NamedTuple):
    """One pipe of a supply and return pair. It carries the circuits `first` to `end` - 1."""

    pipe: int
    first: int
    end: int
    role: int
    sized_like: int


@dataclass(frozen=True)
class Wiring:
    """A circuit is one borehole, or several in series; circuits are numbered along the tree."""

    circuit: IntArray  # of each borehole
    place_in_series: IntArray  # of each borehole, from 0
    circuit_nodes: list[str]
    links: list[Link]  # in the order of the pipes
    runs: IntArray  # one `Run` to a row; every pipe's supply first, in the order of the pipes


def connect_circuits(
    names: Sequence[str], nodes: Sequence[str], after: Sequence[str | None], pipes: Sequence[Pipe]
) -> Wiring:
    labels = [pipe.label for pipe in pipes]
    check_unique(names, "boreholes")
    check_unique((pipe.name for pipe in pipes if pipe.name), "pipes")
    onward = branches(labels, [(pipe.start, pipe.end) for pipe in pipes], ROOT)
    check_unique(labels, "pipes")
    strings_at = defaultdict(list)
    for string in _strings(names, after):
        node = nodes[string[0]]
        if node not in onward:
            hint = suggestion(node, onward)
            raise InputError(f"boreholes.{names[string[0]]}: no pipe connects the node {quoted(node)}; {hint}")
        strings_at[node].append(string)

    circuit, place = [0] * len(names), [0] * len(names)
    circuit_nodes: list[str] = []
    first: dict[str, int] = {}
    waiting = [ROOT]
    while waiting:
        node = waiting.pop()
        first[node] = len(circuit_nodes)
        for string in strings_at.get(node, ()):
            for position, borehole in enumerate(string):
                circuit[borehole], place[borehole] = len(circuit_nodes), position
            circuit_nodes.append(node)
        # A header in reverse return goes on last, so that its return too carries neighbours.
        waiting.extend(link.far for link in sorted(onward[node], key=lambda x: pipes[x.pipe].reverse_return)[::-1])
    count: dict[str, int] = {}
    for node in reversed(first):
        count[node] = len(strings_at.get(node, ())) + sum(count[link.far] for link in onward[node])

    links = sorted(link for onward_links in onward.values() for link in onward_links)
    supply = [Run(x.pipe, first[x.far], first[x.far] + count[x.far], SUPPLY, x.pipe) for x in links]
    returns = [run._replace(role=RETURN) for run in supply if not pipes[run.pipe].reverse_return]
    for header in _headers(links, onward, pipes):
        returns += _reverse_returns([supply[pipe] for pipe in header])
    runs = np.array(supply + returns, np.intp).reshape(-1, len(Run._fields))
    return Wiring(np.array(circuit, np.intp), np.array(place, np.intp), circuit_nodes, links, runs)


def _strings(names: Sequence[str], after: Sequence[str | None]) -> list[list[int]]:
    """The boreholes of each circuit, in the order of the flow."""
    index = {name: number for number, name in enumerate(names)}
    follower: dict[int, int] = {}
    for number, leader in enumerate(after):
        if leader is None:
            continue
        if leader not in index:
            hint = suggestion(leader, names)
            raise InputError(f"boreholes.{names[number]}.after = {quoted(leader)}: is no borehole; {hint}")
        if index[leader] in follower:
            both = f"{quoted(names[follower[index[leader]]])} and {quoted(names[number])}"
            raise InputError(f"boreholes: {both} both come after {quoted(leader)}; a series cannot branch")
        follower[index[leader]] = number
    strings = [[number] for number, leader in enumerate(after) if leader is None]
    for string in strings:
        while string[-1] in follower:
            string.append(follower.pop(string[-1]))
    if follower:
        members = ", ".join(quoted(names[number]) for number in list(follower)[:12])
        raise InputError(f"boreholes: {members} come after each other in a loop; one must hang on a node")
    return strings


def _headers(links: list[Link], onward: dict[str, list[Link]], pipes: Sequence[Pipe]) -> list[list[int]]:
    """The unbroken chains of pipes in reverse return."""
    marked = [link for link in links if pipes[link.pipe].reverse_return]
    inner_nodes = {link.far for link in marked}
    headers = []
    for link in marked:
        if link.near in inner_nodes:
            continue
        header, following = [], [link]
        while following:
            if len(following) > 1:
                raise InputError(
                    f"pipes: the header in reverse return forks at {quoted(following[0].near)}; "
                    "start each side header with a pipe in direct return, which may be 0 m long"
                )
            header.append(following[0].pipe)
            following = [each for each in onward[following[0].far] if pipes[each.pipe].reverse_return]
        headers.append(header)
    return headers


def _reverse_returns(supply: list[Run]) -> list[Run]:
    """The return collects in the direction of the supply, in its sizes mirrored, and then runs back whole."""
    whole = supply[0]
    collecting = [
        Run(run.pipe, whole.first, run.first, RETURN, mirror.pipe)
        for run, mirror in zip(supply[1:], supply[:0:-1], strict=True)
    ]
    way_back = [Run(run.pipe, whole.first, whole.end, RETURN_PIPE, whole.pipe) for run in supply[1:]]
    return [*collecting, *way_back, whole._replace(role=RETURN)]
