"""A tree that reaches all nodes of a graph through the elements of the lowest resistance.

Each other element closes one ring, and has the highest resistance in it. So its pressure drop is never lost in the
rounding of the others, even if the diameters differ a hundredfold. This module is plain numerics.
"""

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges


class SpanningTree:
    """The tree of the lowest resistances. A part that no open element joins to node 0 has a root of its own.

    Attributes
    ----------
    order : the nodes depth first, so that each is directly followed by all that it feeds.
    parent : the node that feeds each node, or -1 for a root, as [node]. A root is the lowest node of its part.
    element : the element from the parent to each node, or -1 for a root, as [node].
    direction : +1 if that element starts at the parent, -1 if it ends there, and 0 for a root, as [node].
    closes_ring : whether an element is open but not part of the tree, as [element].
    """

    def __init__(self, start: IntArray, end: IntArray, node_count: int, resistance: FloatArray) -> None:
        # Imported here: small plants never need it, and it would slow every start.
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

        self._start, self._end = start, end
        is_open = np.isfinite(resistance)
        ranked = np.argsort(resistance, kind="stable")[: np.count_nonzero(is_open)]
        # One more node is joined to all others, at a higher rank than any element. It makes one tree of all parts.
        top = node_count
        lower = np.concatenate([np.minimum(start, end)[ranked], np.arange(node_count)])
        upper = np.concatenate([np.maximum(start, end)[ranked], np.full(node_count, top)])
        ranks = np.unique(lower * (top + 1) + upper, return_index=True)[1]  # the lowest of parallel elements
        ends = lower[ranks].astype(np.int32), upper[ranks].astype(np.int32)
        tree = minimum_spanning_tree(csr_array((ranks + 1.0, ends), shape=(top + 1, top + 1)))
        by_level, parent = breadth_first_order(tree, top, directed=False)
        self.parent: IntArray = np.where(parent[:top] == top, -1, parent[:top]).astype(np.intp)

        chosen = ranked[tree.data[tree.data <= len(ranked)].astype(np.intp) - 1]
        is_forward = self.parent[end[chosen]] == start[chosen]
        fed = np.where(is_forward, end[chosen], start[chosen])
        self.element: IntArray = np.full(node_count, -1)
        self.element[fed] = chosen
        self.direction: FloatArray = np.zeros(node_count)
        self.direction[fed] = np.where(is_forward, 1.0, -1.0)
        self.closes_ring: BoolArray = is_open
        self.closes_ring[chosen] = False
        self._subtrees = _subtree_ranges(by_level[1:].tolist(), self.parent.tolist())
        self.order: IntArray = np.argsort(self._subtrees.first)

    def flows(self, withdrawals: FloatArray) -> FloatArray:
        """Return the flows, [element, point], that bring the `withdrawals`, [node, point], from the roots."""
        flows = np.zeros((len(self._start), withdrawals.shape[1]))
        is_fed = self.element >= 0
        flows[self.element[is_fed]] = (self.direction[:, None] * self._subtrees.carried(withdrawals[self.order]))[
            is_fed
        ]
        return flows

    def drops_from_root(self, losses: FloatArray) -> FloatArray:
        """Return the pressure drop from the root to each node, [node, point], from those of the elements."""
        toward_node = self.direction[:, None] * losses[self.element]
        return floats(self._subtrees.along_paths(toward_node)[self._subtrees.first])

    def in_rings(self, closing: IntArray) -> BoolArray:
        """Return whether each element lies in one of the rings that the elements `closing` close."""
        place = self._subtrees.first
        one, other = (
            np.append(self._start[closing], self._end[closing]),
            np.append(self._end[closing], self._start[closing]),
        )
        first_reached, last_reached = place.copy(), place.copy()
        np.minimum.at(first_reached, one, place[other])
        np.maximum.at(last_reached, one, place[other])
        first, last, parents = first_reached.tolist(), last_reached.tolist(), self.parent.tolist()
        for node in self.order[::-1].tolist():
            if (parent := parents[node]) >= 0:
                if first[node] < first[parent]:  # several times quicker than min and max
                    first[parent] = first[node]
                if last[node] > last[parent]:
                    last[parent] = last[node]
        # The element to a node lies in a ring if another element leaves the nodes that it feeds.
        is_left = (np.array(first) < place) | (np.array(last) >= self._subtrees.end)
        in_rings = np.zeros(len(self._start), dtype=np.bool_)
        in_rings[closing] = in_rings[self.element[is_left]] = True
        return in_rings


def _subtree_ranges(by_level: list[int], parents: list[int]) -> CircuitRanges:
    """Return, for each node, the places in the depth-first order of itself and of all nodes that it feeds."""
    sizes = [1] * (len(parents) + 1)  # the last entry stands for the parent -1
    for node in reversed(by_level):
        sizes[parents[node]] += sizes[node]
    first, next_free = [0] * len(parents), [0] * len(sizes)
    for node in by_level:
        first[node] = next_free[parents[node]]
        next_free[parents[node]] += sizes[node]
        next_free[node] = first[node] + 1
    return CircuitRanges(np.array(first), np.add(first, sizes[:-1]), len(parents))
