"""Arranges a borefield's tree of pipes in straight runs, and chooses the circuits that a schematic has room for."""

from collections import defaultdict
from dataclasses import dataclass, field

from ghxlab.model.pipes.tree import Link, shortest_routes
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.piping import ROOT

MAX_COLUMNS = 18  # a field with up to this many boreholes is drawn in full
_COLUMNS_OF_A_LARGE_FIELD = 10
_COLUMNS_OF_A_BRANCH = 3
_MAX_IN_SERIES = 3
_MAX_LEVELS = 5
_MAX_PLAIN_JOINTS = 3  # nodes of one run at which only two pipes meet


@dataclass(frozen=True)
class Omitted:
    """Boreholes that are only counted."""

    count: int


@dataclass(frozen=True)
class Circuit:
    """The numbers of the boreholes in one circuit, in the direction of flow."""

    boreholes: list[int | Omitted]
    is_index: bool


@dataclass
class Stop:
    """A node on a run, with all that is connected to it."""

    node: str
    pipes: list[int]  # the pipes from the stop before; more than one if nodes in between are left out
    passed: int  # the number of boreholes at those nodes
    items: list["Circuit | Omitted | Run"] = field(default_factory=list)


@dataclass(frozen=True)
class Run:
    """A chain of pipes that is drawn as one straight line. A reverse-return header is always the end of a run."""

    stops: list[Stop]
    is_index: bool  # whether the index circuit is on it, or on one of its branches


class FieldOutline:
    """The runs of a borefield. Every borehole is either in a `Circuit` or counted as omitted.

    Attributes
    ----------
    trunk : the run that starts at the plant. It holds the other runs.
    dead_ends : the number of pipes that lead to no borehole. They are left out.
    """

    def __init__(self, borefield: Borefield, index_borehole: int | None) -> None:
        self._pipes = borefield.pipes
        self._index_borehole = index_borehole
        topology = borefield.topology
        members = defaultdict(list)
        for borehole in topology.place_in_series.argsort(kind="stable").tolist():
            members[topology.circuit[borehole]].append(borehole)
        self._circuits_at: dict[str, list[list[int]]] = defaultdict(list)
        for circuit, node in enumerate(topology.circuit_nodes):
            self._circuits_at[node].append(members[circuit])
        onward = shortest_routes(self._pipes, ROOT)
        self._counts: dict[str, int] = {}  # the boreholes at or beyond each node
        for node in reversed(onward):
            beyond = sum(self._counts[link.far] for link in onward[node])
            self._counts[node] = beyond + sum(map(len, self._circuits_at[node]))
        self._onward = {node: [link for link in links if self._counts[link.far]] for node, links in onward.items()}
        self.dead_ends = sum(not count for count in self._counts.values())

        self._index_pipes: set[int] = set()  # between the plant and the index circuit
        incoming = topology.incoming
        node = ROOT if index_borehole is None else str(borefield.node_names[index_borehole, 0])
        while node != ROOT:
            self._index_pipes.add(incoming[node].pipe)
            node = incoming[node].near
        columns = MAX_COLUMNS if len(borefield.names) <= MAX_COLUMNS else _COLUMNS_OF_A_LARGE_FIELD
        self.trunk = self._run(None, columns, level=1)

    def _run(self, first: Link | None, columns: int, level: int) -> Run:
        """Return the run that begins with a pipe, or at the plant, with about this many boreholes drawn."""
        chain = [first]
        while following := self._continuation(chain[-1]):
            chain.append(following)
        nodes = [link.far if link else ROOT for link in chain]
        on_chain = set(chain)
        items_at: list[list[list[int] | Link]] = [
            [*self._circuits_at[node], *(link for link in self._onward[node] if link not in on_chain)] for node in nodes
        ]
        shares = iter(self._share_out([item for items in items_at for item in items], columns, level))
        header_start = next((link for link in chain if link and self._pipes[link.pipe].reverse_return), None)

        has_room_for_joints = items_at[1:].count([]) <= _MAX_PLAIN_JOINTS

        stops: list[Stop] = []
        pipes: list[int] = []
        passed = 0
        for link, node, items in zip(chain, nodes, items_at, strict=True):
            stop = Stop(node, [*pipes, link.pipe] if link else [], passed)
            for item in items:
                share = next(shares)
                if share and isinstance(item, Link):
                    stop.items.append(self._run(item, share, level + 1))
                elif share and isinstance(item, list):
                    stop.items.append(self._circuit(item, share))
                elif stop.items and isinstance(last := stop.items[-1], Omitted):
                    stop.items[-1] = Omitted(last.count + self._count(item))
                else:
                    stop.items.append(Omitted(self._count(item)))
            has_drawn_item = not all(isinstance(item, Omitted) for item in stop.items)
            is_plain_joint = not items and has_room_for_joints
            if has_drawn_item or is_plain_joint or link in (first, header_start, chain[-1]):
                stops.append(stop)
                pipes, passed = [], 0
            else:
                pipes, passed = stop.pipes, passed + sum(map(self._count, items))
        return Run(stops, first is not None and self._leads_to_index_circuit(first))

    def _continuation(self, link: Link | None) -> Link | None:
        """Return the pipe that goes straight on after this one: the next of its header, or that to most boreholes."""
        onward = self._onward[link.far if link else ROOT]
        if link and self._pipes[link.pipe].reverse_return:
            onward = [each for each in onward if self._pipes[each.pipe].reverse_return]
        counts = [self._count(each) for each in onward]
        # Equal branches are drawn alike, so none of them goes straight on.
        return max(onward, key=self._count) if counts and counts.count(max(counts)) == 1 else None

    def _count(self, item: list[int] | Link) -> int:
        return self._counts[item.far] if isinstance(item, Link) else len(item)

    def _share_out(self, items: list[list[int] | Link], columns: int, level: int) -> list[int]:
        """Return the number of columns for each circuit or branch: the first few, the last and the index circuit."""
        counts = [self._count(item) for item in items]
        if sum(counts) <= columns:
            shares = counts
        else:
            widths = [min(count, _COLUMNS_OF_A_BRANCH) for count in counts]
            on_index_circuit = [place for place, item in enumerate(items) if self._leads_to_index_circuit(item)]
            shares = [0] * len(items)
            for rank, place in enumerate(dict.fromkeys([*on_index_circuit, 0, len(items) - 1, *range(len(items))])):
                if rank and widths[place] > columns:
                    break
                shares[place] = max(min(widths[place], columns), 1)
                columns -= shares[place]
        is_too_deep = level == _MAX_LEVELS
        return [0 if is_too_deep and isinstance(item, Link) else n for item, n in zip(items, shares, strict=True)]

    def _leads_to_index_circuit(self, item: list[int] | Link) -> bool:
        return item.pipe in self._index_pipes if isinstance(item, Link) else self._index_borehole in item

    def _circuit(self, boreholes: list[int], columns: int) -> Circuit:
        is_index = self._leads_to_index_circuit(boreholes)
        if len(boreholes) <= max(columns, _MAX_IN_SERIES):
            return Circuit([*boreholes], is_index)
        return Circuit([boreholes[0], Omitted(len(boreholes) - 2), boreholes[-1]], is_index)
