"""A district's pipes as arrays, in the order of the flow."""

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.district.district import District, links_of


class PipeArrays:
    """Node 0 is the source, and node p + 1 the far end of pipe p. Arrays of values have the pipes or nodes last."""

    def __init__(self, district: District) -> None:
        self.district, links = district, links_of(district)
        require(bool(links), "pipes is missing; a network needs at least one")
        self._values = [district.pipes[link.pipe].with_defaults(district.pipe) for link in links]
        self.labels = [district.pipes[link.pipe].label for link in links]
        self.nodes = [district.source.node, *(link.far for link in links)]
        number = {name: place for place, name in enumerate(self.nodes)}
        self.parent: IntArray = np.array([number[link.near] for link in links], dtype=np.intp)
        self.consumer_node: IntArray = np.array([number[each.node] for each in district.consumers], dtype=np.intp)
        # The nodes that pipe p feeds are p + 1 up to before its end.
        self._end = np.arange(2, len(links) + 2)
        for pipe in range(len(links) - 1, -1, -1):
            if near := self.parent[pipe]:
                self._end[near - 1] = max(self._end[near - 1], self._end[pipe])
        self.length, self.inner = self.column("length"), self.needed("inner_diameter", "give it, or a size")

    def column(self, key: str, default: float = np.nan) -> FloatArray:
        return floats([values.get(key, default) for values in self._values])

    def needed(self, key: str, purpose: str, where: BoolArray | bool = True) -> FloatArray:
        column = self.column(key)
        if (lacking := np.isnan(column) & where).any():
            place = "pipe" if lacking.all() and len(lacking) > 1 else f"pipes.{self.labels[lacking.argmax()]}"
            raise InputError(f"{place}.{key} is missing; {purpose}")
        return column

    def carried(self, consumer_flows: FloatArray) -> FloatArray:
        """[time, pipe] from [time, consumer]."""
        running = np.zeros((len(self.nodes) + 1, len(consumer_flows)))
        np.add.at(running, self.consumer_node + 1, consumer_flows.T)
        np.cumsum(running, axis=0, out=running)
        flows = running[self._end] - running[1:-1]
        return floats(flows * (np.abs(flows) > 1e-12 * np.abs(running[-1]))).T

    def along_paths(self, values: FloatArray) -> FloatArray:
        """[time, node] from [time, pipe]: the sum from the source on."""
        sums, by_pipe = np.zeros((len(self.nodes), len(values))), np.ascontiguousarray(values.T)
        for pipe, near in enumerate(self.parent.tolist()):
            np.add(sums[near], by_pipe[pipe], out=sums[pipe + 1])
        return sums.T
