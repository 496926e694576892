"""Finds the circuits of a borefield, and the circuits whose flow each main pipe carries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.pipes.tree import Link, check_unique, quoted_names, ring_closing_links, shortest_routes
from ghxlab.model.plant.piping import ROOT, Pipe
from ghxlab.size_limits import MAX_RINGS_OF_A_PLANT

# The roles of a pipe run.
SUPPLY = 0
RETURN = 1
RETURN_PIPE = 2  # the extra pipe that leads back along the whole of a reverse-return header


class PipeRun(NamedTuple):
    """A single pipe, either supply or return, of one entry in `[[pipes]]`.

    Attributes
    ----------
    pipe
        The index of that entry.
    first, end
        The run carries the flow of the circuits from `first` to `end - 1`.
    role
        SUPPLY, RETURN or RETURN_PIPE.
    sized_like
        The index of the entry whose diameter the run has.
    """

    pipe: int
    first: int
    end: int
    role: int
    sized_like: int


@dataclass(frozen=True)
class Topology:
    """How the boreholes and the main pipes are connected.

    A circuit is one borehole, or several in series. The circuits are numbered along the tree of the routes with the
    fewest pipes. Each further pipe closes a ring. Its runs have an empty range of circuits.

    Attributes
    ----------
    circuit
        The number of each borehole's circuit; [borehole].
    place_in_series
        Each borehole's place in its circuit, counted from 0 in the direction of flow; [borehole].
    circuit_nodes
        The node to which each circuit is connected.
    links
        The two ends of each pipe, in the order of the pipes.
    runs
        One `PipeRun` in each row; [run, 5]. The supply runs come first, in the order of the pipes.
    ring_pipes
        The indices of the pipes that close rings.
    rings
        +1 where a run points along a ring, -1 where it points against it, and otherwise 0; [run, ring]. The rings of
        the supply come first, and then those of the return.
    """

    circuit: IntArray
    place_in_series: IntArray
    circuit_nodes: list[str]
    links: list[Link]
    runs: IntArray
    ring_pipes: list[int]
    rings: FloatArray

    @property
    def incoming(self) -> dict[str, Link]:
        """The pipe of that tree that leads to each node."""
        return {link.far: link for link in self.links if link.pipe not in self.ring_pipes}


def connect_circuits(
    names: Sequence[str], nodes: Sequence[str], after: Sequence[str | None], pipes: Sequence[Pipe]
) -> Topology:
    """Return the topology of a borefield, or raise `InputError` if its connections are impossible.

    `names`, `nodes` and `after` have one item for each borehole.
    """
    check_unique(names, "boreholes")
    onward = shortest_routes(pipes, ROOT)
    circuits_at = defaultdict(list)
    for members in _circuits(names, after):
        node = nodes[members[0]]
        if node not in onward:
            hint = suggestion(node, onward)
            raise InputError(f"boreholes.{names[members[0]]}: no pipe connects the node {quoted(node)}; {hint}")
        circuits_at[node].append(members)

    # Number the circuits depth first, so that every pipe carries a range of consecutive circuits.
    circuit = [0] * len(names)
    place = [0] * len(names)
    circuit_nodes: list[str] = []
    first: dict[str, int] = {}  # the first circuit at or beyond each node
    waiting = [ROOT]
    while waiting:
        node = waiting.pop()
        first[node] = len(circuit_nodes)
        for members in circuits_at.get(node, ()):
            for position, borehole in enumerate(members):
                circuit[borehole] = len(circuit_nodes)
                place[borehole] = position
            circuit_nodes.append(node)
        # A reverse-return header is followed last, so that its return also carries consecutive circuits.
        waiting.extend(link.far for link in sorted(onward[node], key=lambda x: pipes[x.pipe].reverse_return)[::-1])
    count: dict[str, int] = {}  # the number of circuits at or beyond each node
    for node in reversed(first):
        count[node] = len(circuits_at.get(node, ())) + sum(count[link.far] for link in onward[node])

    links = sorted(link for onward_links in onward.values() for link in onward_links)
    supply = [PipeRun(pipe, first[far], first[far] + count[far], SUPPLY, pipe) for pipe, _, far in links]
    closing = ring_closing_links(pipes, onward)
    supply = sorted(supply + [PipeRun(link.pipe, 0, 0, SUPPLY, link.pipe) for link in closing])
    rings = _rings(closing, links, pipes)
    returns = [run._replace(role=RETURN) for run in supply if not pipes[run.pipe].reverse_return]
    for header in _headers(links, onward, pipes):
        returns += _reverse_returns([supply[pipe] for pipe in header])
    runs = np.array(supply + returns, np.intp).reshape(-1, len(PipeRun._fields))
    pipe_of_run, _, _, role, _ = runs.T
    return Topology(
        np.array(circuit, np.intp),
        np.array(place, np.intp),
        circuit_nodes,
        sorted(links + closing),
        runs,
        [link.pipe for link in closing],
        np.hstack([rings[pipe_of_run] * (role == side)[:, None] for side in (SUPPLY, RETURN)]),
    )


def _rings(closing: list[Link], tree: list[Link], pipes: Sequence[Pipe]) -> FloatArray:
    """Return +1 where a pipe points along the ring that a link closes, and -1 against it, as [pipe, ring]."""
    if len(closing) > MAX_RINGS_OF_A_PLANT:
        raise InputError(
            f"pipes: the main pipes close {len(closing):,} rings, but at most {MAX_RINGS_OF_A_PLANT} are possible."
        )
    incoming = {link.far: link for link in tree}
    signs = np.zeros((len(pipes), len(closing)))
    for ring, link in enumerate(closing):
        signs[link.pipe, ring] = 1
        for node, sign in ((link.near, 1), (link.far, -1)):  # the part that both routes share cancels
            while node in incoming:
                signs[incoming[node].pipe, ring] += sign
                node = incoming[node].near
        members = [pipes[number] for number in np.flatnonzero(signs[:, ring]).tolist()]
        if header := next((pipe for pipe in members if pipe.reverse_return), None):
            raise InputError(
                f"pipes.{header.label}.reverse_return: the pipes {quoted_names([pipe.label for pipe in members])} form "
                "a ring, and a ring must have direct return. Remove one of these pipes, or their reverse_return."
            )
    return signs


def _circuits(names: Sequence[str], after: Sequence[str | None]) -> list[list[int]]:
    """Return the indices of the boreholes in each circuit, in the direction of flow."""
    index = {name: number for number, name in enumerate(names)}
    downstream_of: dict[int, int] = {}
    for number, upstream in enumerate(after):
        if upstream is None:
            continue
        if upstream not in index:
            hint = suggestion(upstream, names)
            raise InputError(
                f"boreholes.{names[number]}.after = {quoted(upstream)}: there is no borehole of this name; {hint}"
            )
        if index[upstream] in downstream_of:
            both = f"{quoted(names[downstream_of[index[upstream]]])} and {quoted(names[number])}"
            raise InputError(
                f"boreholes: {both} both come after {quoted(upstream)}, but a series cannot branch. "
                "Connect one of them to a node."
            )
        downstream_of[index[upstream]] = number
    circuits = [[number] for number, upstream in enumerate(after) if upstream is None]
    for members in circuits:
        while members[-1] in downstream_of:
            members.append(downstream_of.pop(members[-1]))
    if downstream_of:
        in_loop = quoted_names([names[number] for number in downstream_of])
        raise InputError(f"boreholes: {in_loop} come after each other in a loop. Connect one of them to a node.")
    return circuits


def _headers(links: list[Link], onward: dict[str, list[Link]], pipes: Sequence[Pipe]) -> list[list[int]]:
    """Return the indices of the pipes in each reverse-return header, which is an unbroken chain of such pipes."""
    marked = [link for link in links if pipes[link.pipe].reverse_return]
    inner_nodes = {link.far for link in marked}
    headers = []
    for link in marked:
        if link.near in inner_nodes:
            continue
        header = []
        following = [link]
        while following:
            if len(following) > 1:
                raise InputError(
                    f"pipes: the header in reverse return forks at {quoted(following[0].near)}. "
                    "Start each side header with a pipe in direct return, which may be 0 m long."
                )
            header.append(following[0].pipe)
            following = [each for each in onward[following[0].far] if pipes[each.pipe].reverse_return]
        headers.append(header)
    return headers


def _reverse_returns(supply: list[PipeRun]) -> list[PipeRun]:
    """Return the return runs of one reverse-return header, given its supply runs.

    The return collects the circuits in the same direction as the supply, so it has the supply's diameters in reverse
    order. From the far end, one pipe carries the whole flow back.
    """
    whole = supply[0]
    collecting = [
        PipeRun(run.pipe, whole.first, run.first, RETURN, mirror.pipe)
        for run, mirror in zip(supply[1:], supply[:0:-1], strict=True)
    ]
    return_pipe = [PipeRun(run.pipe, whole.first, whole.end, RETURN_PIPE, whole.pipe) for run in supply[1:]]
    return [*collecting, *return_pipe, whole._replace(role=RETURN)]
