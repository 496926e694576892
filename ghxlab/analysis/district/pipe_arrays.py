"""A district's pipes as arrays, in the order of the flow."""

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.district.district import SOIL, District, links_of


class PipeArrays:
    """The tree of pipes, numbered so that each pipe is directly followed by all the pipes that it feeds.

    A pipe stands for a pair of supply and return pipes. Node 0 is the source, and node p + 1 is the far end of pipe p.

    Attributes
    ----------
    district : the district that the pipes belong to.
    labels : the name of each pipe.
    nodes : the name of each node.
    near_node : the number of the node at the end toward the source, as [pipe].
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
        require(bool(links), "pipes is missing. A heat network needs at least one pipe.")
        self._values = [district.pipes[link.pipe].with_defaults(district.pipe) for link in links]
        self.labels = [district.pipes[link.pipe].label for link in links]
        self.nodes = [district.source.node, *(link.far for link in links)]
        numbers = {name: number for number, name in enumerate(self.nodes)}
        self.near_node: IntArray = np.array([numbers[link.near] for link in links], dtype=np.intp)
        self.consumer_node: IntArray = np.array([numbers[each.node] for each in district.consumers], dtype=np.intp)
        # Pipe p feeds the nodes in range(p + 1, self._subtree_end[p]).
        self._subtree_end = np.arange(2, len(links) + 2)
        for pipe in reversed(range(len(links))):
            if (feeder := self.near_node[pipe] - 1) >= 0:
                self._subtree_end[feeder] = max(self._subtree_end[feeder], self._subtree_end[pipe])
        self.length = self.column("length")
        self.inner_diameter = self.needed("inner_diameter", "give it or the pipe's size")
        self.is_computed: BoolArray = np.isnan(self.column("resistance"))
        self.touches_surroundings: BoolArray = self.is_computed & np.isnan(self.column("outer_film"))
        has_soil = district.surroundings.soil_conductivity is not None or district.simulation.pipe_model == SOIL
        self.is_buried: BoolArray = self.touches_surroundings & has_soil

    def column(self, key: str, default: float = np.nan) -> FloatArray:
        """Return each pipe's value of a key, in SI units, or the default where it is not given."""
        return floats([values.get(key, default) for values in self._values])

    def needed(self, key: str, purpose: str, where: BoolArray | bool = True) -> FloatArray:
        """Return the `column` of a key that the pipes in `where` must have. `purpose` ends the error message."""
        column = self.column(key)
        if (is_missing := np.isnan(column) & where).any():
            section = (
                "pipe" if is_missing.all() and len(is_missing) > 1 else f"pipes.{self.labels[is_missing.argmax()]}"
            )
            raise InputError(f"{section}.{key} is missing; {purpose}.")
        return column

    def pipe_flows(self, consumer_flows: FloatArray) -> FloatArray:
        """Return the flow in each pipe as [time, pipe], from the consumers' flows as [time, consumer]."""
        # Row n becomes the sum over all nodes before node n, so a subtree's flow is the difference of two rows.
        cumulative = np.zeros((len(self.nodes) + 1, len(consumer_flows)))
        np.add.at(cumulative, self.consumer_node + 1, consumer_flows.T)
        np.cumsum(cumulative, axis=0, out=cumulative)
        flows = cumulative[self._subtree_end] - cumulative[1:-1]
        is_above_rounding = np.abs(flows) > 1e-12 * np.abs(cumulative[-1])
        return floats(flows * is_above_rounding).T

    def sum_from_source(self, values: FloatArray) -> FloatArray:
        """Sum values that are [time, pipe] along the path from the source to each node, which gives [time, node]."""
        sums = np.zeros((len(self.nodes), len(values)))
        by_pipe = np.ascontiguousarray(values.T)
        for pipe, near_node in enumerate(self.near_node.tolist()):
            np.add(sums[near_node], by_pipe[pipe], out=sums[pipe + 1])
        return sums.T
