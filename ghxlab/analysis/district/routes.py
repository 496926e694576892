"""The graph of a heat network, and the routes that lead through its open pipes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import xarray as xr

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import InputError, named_items, quoted, suggestion
from ghxlab.model.district.district import consumer_names, source_names
from ghxlab.model.district.saved_pipes import SAVED_PIPES, read_saved_pipes

_SHORTEST = 1e-6  # m; added to each length, because a sparse graph takes a zero for a missing pipe


class NetworkRoute(NamedTuple):
    """A way through a network, by the numbers of its nodes and pipes."""

    nodes: IntArray  # from the start to the end
    pipes: IntArray  # the pipe between each two of these nodes
    distances: FloatArray  # of each node from the start, in m


@dataclass(frozen=True, eq=False)
class NetworkGraph:
    """What is joined to what in a heat network. Nodes and pipes are numbered as in `PipeArrays`."""

    names: dict[str, list[str]]  # of each "node", "pipe", "consumer" and "source"
    near_node: IntArray  # [pipe]
    far_node: IntArray  # [pipe]
    direction: FloatArray  # [pipe]; +1 where `from` is the near node, -1 where it is the far one, 0 if not known
    length: FloatArray  # m, [pipe]
    is_closed: BoolArray  # [pipe]
    is_cut_off: BoolArray  # [node]
    consumer_node: IntArray  # [consumer]
    source_node: IntArray  # [source]

    @classmethod
    def of_pipes(cls, pipes: PipeArrays) -> "NetworkGraph":
        """Return the graph of a district."""
        district = pipes.district
        names = {"node": pipes.nodes, "pipe": pipes.labels}
        names |= {"consumer": list(consumer_names(district)), "source": list(source_names(district))}
        ends = pipes.near_node, pipes.far_node, pipes.direction
        return cls(
            names, *ends, pipes.length, pipes.is_closed, pipes.is_cut_off, pipes.consumer_node, pipes.source_node
        )

    @classmethod
    def of_result(cls, result: xr.Dataset) -> "NetworkGraph":
        """Return the graph of a result that has lost its district, as by being saved.

        Without the pipes that `export` writes into a netCDF file, only a tree can be restored.
        """
        needed = {"near_node": "pipe", "far_node": "pipe", "distance": "node", "consumer_node": "consumer"}
        if any(name not in result or result[name].dims != (dimension,) for name, dimension in needed.items()):
            raise InputError(
                "This result does not hold one whole network. Of a sweep, select one point with result.sel(...)."
            )
        names = {dimension: result[dimension].values.tolist() for dimension in needed.values()}
        saved = read_saved_pipes(result.attrs.get(SAVED_PIPES, "{}"))
        is_saved = saved.keys() == set(names["pipe"])
        tree = slice(len(names["node"]) - 1 if is_saved else None)
        if result["far_node"].values[tree].tolist() != names["node"][1:]:
            raise InputError(
                "This result does not know its district, and a network with rings cannot be drawn without it. "
                "Simulate the district again. A .nc file that export writes for one whole simulation can be drawn."
            )
        numbers = {name: number for number, name in enumerate(names["node"])}
        near, far, consumers = (
            np.array([numbers[each] for each in result[name].values.tolist()], dtype=np.intp)
            for name in ("near_node", "far_node", "consumer_node")
        )
        has_sources = "source_node" in result and result["source_node"].dims == ("source",)
        names["source"] = result["source"].values.tolist() if has_sources else ["source"]
        sources = np.array([numbers[each] for each in result["source_node"].values] if has_sources else [0])
        is_closed, is_cut_off = np.zeros(len(near), dtype=bool), np.zeros(len(numbers), dtype=bool)
        direction, lengths = np.zeros(len(near)), result["distance"].values[far] - result["distance"].values[near]
        for number, pipe in enumerate(saved[name] for name in names["pipe"] if is_saved):
            direction[number] = 1 if numbers[pipe.start] == near[number] else -1
            lengths[number], is_closed[number] = pipe.length, pipe.is_closed
        for number in range(len(numbers) - 1):  # the tree leads through open pipes wherever it can
            is_cut_off[number + 1] = is_cut_off[near[number]] or is_closed[number]
        return cls(names, near, far, direction, lengths, is_closed, is_cut_off, consumers, sources)

    @property
    def node_count(self) -> int:
        return len(self.names["node"])

    @property
    def is_tree(self) -> bool:
        """Whether the pipes form no ring, even if the closed ones were opened."""
        return len(self.length) < self.node_count

    @cached_property
    def distances(self) -> FloatArray:
        """The length of the route from the first source to each node, in m."""
        distances = np.zeros(self.node_count)
        for pipe in range(self.node_count - 1):
            distances[pipe + 1] = distances[self.near_node[pipe]] + self.length[pipe]
        return distances

    @cached_property
    def is_on_a_spur(self) -> BoolArray:
        """Whether each node lies on a branch that leads to no ring and to no source, as [node]."""
        is_on_a_spur = np.ones(self.node_count, dtype=bool)
        closing = slice(self.node_count - 1, None)
        is_on_a_spur[[*self.source_node, *self.near_node[closing], *self.far_node[closing]]] = False
        for pipe in reversed(range(self.node_count - 1)):
            is_on_a_spur[self.near_node[pipe]] &= is_on_a_spur[pipe + 1]
        return is_on_a_spur

    @cached_property
    def _node_numbers(self) -> dict[str, int]:
        """The node for each name that a route may have. Where two things have one name, the node comes first."""
        numbers = dict(zip(self.names["source"], self.source_node.tolist(), strict=True))
        numbers |= dict(zip(self.names["consumer"], self.consumer_node.tolist(), strict=True))
        return numbers | {name: number for number, name in enumerate(self.names["node"])}

    def route(self, stops: object) -> NetworkRoute:
        """Return the route through these nodes, consumers or sources. A single one is reached from the first source."""
        names = [stops] if isinstance(stops, str | int) else stops
        if not isinstance(names, Sequence | np.ndarray) or not len(names):
            raise InputError(
                f"route = {quoted(stops)}: give the name of a consumer or a node, or a list of the nodes to pass."
            )
        for name in map(str, names):
            if name not in self._node_numbers:
                hint = suggestion(name, self._node_numbers)
                raise InputError(f"The route names {quoted(name)}, which is no node, consumer or source; {hint}")
        nodes = [self._node_numbers[str(name)] for name in names]
        return self.route_through(nodes if len(nodes) > 1 else [0, *nodes])

    def route_through(self, stops: Sequence[int]) -> NetworkRoute:
        """Return the shortest route from each of these nodes to the next.

        Where it can, the route passes no node twice. So one stop on a ring decides which way round it goes.
        """
        nodes = [stops[0]]
        pipes: list[int] = []
        detour = self.length.sum() + 1  # longer than any way round
        for start, end in pairwise(stops):
            is_avoided = np.zeros(self.node_count, dtype=bool)
            is_avoided[[*nodes, *stops]] = True
            is_avoided[[start, end]] = False
            costs = self.length + detour * (is_avoided[self.near_node] | is_avoided[self.far_node])
            costs[pipes] += detour
            way = self._cheapest_way(start, end, np.where(self.is_closed, np.inf, costs))
            if not way and start != end:
                raise InputError(self._why_no_way(start, end))
            for pipe in way:
                pipes.append(pipe)
                nodes.append(int(self.near_node[pipe] + self.far_node[pipe]) - nodes[-1])
        return NetworkRoute(np.array(nodes), np.array(pipes, dtype=np.intp), np.cumsum([0.0, *self.length[pipes]]))

    def same_route(self, other: "NetworkGraph", route: NetworkRoute) -> NetworkRoute:
        """Return the route that passes the same nodes as a route of another network, as far as both have them."""
        names = [other.names["node"][node] for node in route.nodes]
        shared = set(self.names["node"]) & set(other.names["node"])
        stops = [name for name in names if name in shared]
        if {names[0], names[-1]} <= shared:
            own = self.route([stops[0], *stops])
            if [name for node in own.nodes if (name := self.names["node"][node]) in shared] == stops:
                return own
        raise InputError("Its open pipes do not follow this route. Choose a route that both networks have.")

    def _cheapest_way(self, start: int, end: int, costs: FloatArray) -> list[int]:
        """Return the pipes of the way with the lowest sum of costs. There are none if no way has a finite sum."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        low, high = np.sort([self.near_node, self.far_node], axis=0)
        by_cost = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        # Of the pipes between the same two nodes, only the cheapest counts.
        pairs, first = np.unique((low * self.node_count + high)[by_cost], return_index=True)
        used = by_cost[first]
        ends = low[used].astype(np.int32), high[used].astype(np.int32)
        graph = csr_array((floats(costs[used] + _SHORTEST), ends), shape=(self.node_count,) * 2)
        previous = dijkstra(graph, directed=False, indices=[start], return_predecessors=True)[1][0].tolist()
        way = [end]
        while previous[way[-1]] >= 0:
            way.append(previous[way[-1]])
        steps = [min(step) * self.node_count + max(step) for step in pairwise(reversed(way))]
        return list(used[np.searchsorted(pairs, steps)].tolist())

    def _why_no_way(self, start: int, end: int) -> str:
        """Return a message that names the closed pipes between two nodes."""
        way = self._cheapest_way(start, end, self.length + (self.length.sum() + 1) * self.is_closed)
        closed = named_items("pipe", [quoted(self.names["pipe"][pipe]) for pipe in way if self.is_closed[pipe]])
        first, second = (quoted(self.names["node"][node]) for node in (start, end))
        return f"No route leads from {first} to {second} through open pipes. Open {closed}, or choose another route."
