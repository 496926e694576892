"""A district's pipes as arrays, in the order of the flow."""

from functools import cached_property
from itertools import count
from operator import eq

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.district.district import SOIL, District, links_of, pipe_labels, pipe_values, sources_of


class PipeArrays:
    """The pipes of a district in the order of `ordered_links`: first those of a tree, then those that close rings.

    A pipe stands for a pair of supply and return pipes. Node 0 is that of the source that holds the pressure. In the
    tree, node p + 1 is the far end of pipe p, and each pipe is directly followed by all the pipes beyond it.

    Attributes
    ----------
    district : the district that the pipes belong to.
    labels : the name of each pipe.
    nodes : the name of each node.
    near_node : the number of the node at the end toward the source, as [pipe].
    far_node : the number of the node at the other end, as [pipe].
    direction : +1 where `from` is the near node, and -1 where it is the far one, as [pipe].
    tree : the pipes of the tree, as a slice.
    is_closed : whether the pipe's valves are shut, as [pipe].
    has_rings : whether open pipes form a ring through which water can flow.
    is_cut_off : whether every route from node 0 leads through a closed pipe, as [node].
    source_node : the number of each source's node, as [source].
    consumer_node : the number of each consumer's node, as [consumer].
    length : in m, as [pipe].
    inner_diameter : in m, as [pipe].
    is_computed : whether the heat loss follows from the layers, because no `resistance` replaces them, as [pipe].
    touches_surroundings : whether those layers end without an `outer_film`, as [pipe].
    is_buried : whether the soil is one of those layers, as [pipe].
    """

    def __init__(self, district: District) -> None:
        self.district = district
        links = links_of(district)
        require(
            bool(links),
            "pipes is missing. A heat network needs at least one pipe. A cold one without any has only a schematic.",
        )
        values = pipe_values(district)
        places, near, far = zip(*links, strict=True)
        self._values = [values[place] for place in places]
        self._given_keys = set().union(*values)
        self._columns: dict[str, FloatArray] = {}
        self.labels = list(map(pipe_labels(district).__getitem__, places))
        sources = sources_of(district)
        self.nodes = list(dict.fromkeys([sources[0].node, *far]))
        self.tree = slice(len(self.nodes) - 1)
        number_of = dict(zip(self.nodes, count())).__getitem__
        self.near_node: IntArray = np.fromiter(map(number_of, near), np.intp)
        self.far_node: IntArray = np.fromiter(map(number_of, far), np.intp)
        self.consumer_node: IntArray = np.fromiter((number_of(each.node) for each in district.consumers), np.intp)
        self.source_node: IntArray = np.fromiter((number_of(each.node) for each in sources), np.intp)
        starts = [pipe.start for pipe in district.pipes]
        self.direction = np.where(np.fromiter(map(eq, map(starts.__getitem__, places), near), bool), 1.0, -1.0)
        self._parents: list[int] = self.near_node[self.tree].tolist()
        self.is_closed: BoolArray = self.column("closed", 0) == 1
        self.is_cut_off: BoolArray = self.sum_from_source(floats(self.is_closed)) > 0
        self.has_rings = bool((~self.is_closed & ~self.is_cut_off[self.near_node])[self.tree.stop :].any())
        # Pipe p of the tree leads to the nodes in range(p + 1, self._subtree_end[p]).
        sizes = [1] * len(self.nodes)
        for pipe in reversed(range(len(self._parents))):
            sizes[self._parents[pipe]] += sizes[pipe + 1]
        self._subtree_end = np.arange(1, len(self.nodes)) + np.array(sizes[1:], dtype=np.intp)
        self.length = self.column("length")
        self.inner_diameter = self.needed("inner_diameter", "give it or the pipe's size")
        self.is_computed: BoolArray = np.isnan(self.column("resistance"))
        self.touches_surroundings: BoolArray = self.is_computed & np.isnan(self.column("outer_film"))
        has_soil = district.surroundings.soil_conductivity is not None or district.simulation.pipe_model == SOIL
        self.is_buried: BoolArray = self.touches_surroundings & has_soil

    def column(self, key: str, default: float = np.nan) -> FloatArray:
        """Return each pipe's value of a key, in SI units, or the default where it is not given."""
        if key not in self._given_keys:
            return np.full(len(self._values), default, dtype=np.float64)
        if key not in self._columns:
            self._columns[key] = floats([values.get(key, np.nan) for values in self._values])
        return np.where(np.isnan(self._columns[key]), default, self._columns[key])

    def needed(self, key: str, purpose: str, where: BoolArray | bool = True) -> FloatArray:
        """Return the `column` of a key that the pipes in `where` must have. `purpose` ends the error message."""
        column = self.column(key)
        if (is_missing := np.isnan(column) & where).any():
            section = (
                "pipe" if is_missing.all() and len(is_missing) > 1 else f"pipes.{self.labels[is_missing.argmax()]}"
            )
            raise InputError(f"{section}.{key} is missing; {purpose}.")
        return column

    def at_nodes(self, flows: FloatArray, nodes: IntArray) -> FloatArray:
        """Add up flows that are [time, item] at the items' nodes, which gives [time, node]."""
        places = nodes + len(self.nodes) * np.arange(len(flows))[:, None]
        sums = np.bincount(places.ravel(), flows.ravel(), len(flows) * len(self.nodes))
        return floats(sums).reshape(len(flows), len(self.nodes))

    def tree_flows(self, withdrawals: FloatArray) -> FloatArray:
        """Return the flows from near to far as [time, pipe], if the tree alone carries the withdrawals [time, node].

        The withdrawals of nodes that are cut off are left out.
        """
        # Column n becomes the sum over all nodes up to node n, so a subtree's flow is the difference of two columns.
        cumulative = np.cumsum(withdrawals * ~self.is_cut_off if self.is_cut_off.any() else withdrawals, axis=1)
        flows = np.zeros((len(withdrawals), len(self.labels)))
        np.subtract(cumulative.take(self._subtree_end - 1, axis=1), cumulative[:, :-1], out=flows[:, self.tree])
        flows *= np.abs(flows) > 1e-12 * np.abs(cumulative).max(axis=1, keepdims=True)
        return flows

    def sum_from_source(self, values: FloatArray) -> FloatArray:
        """Sum values that are [pipe] along the tree from node 0 to each node, which gives [node]."""
        sums = [0.0]
        for parent, value in zip(self._parents, values[self.tree].tolist(), strict=True):
            sums.append(sums[parent] + value)
        return floats(sums)

    @cached_property
    def distances(self) -> FloatArray:
        """The length of the tree's route from node 0 to each node, in m."""
        return self.sum_from_source(self.length)
