"""Networks as spans: number the parallel circuits so that every pipe carries a run of neighbours.

Any tree can be numbered so, and so can headers in reverse return. A pipe's flow is then a
difference of two running sums, mass is conserved by construction, and all work is linear in size.
"""

from dataclasses import dataclass

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats

_LARGEST_DENSE = 40


@dataclass(frozen=True)
class Spans:
    """Element e carries the circuits first[e] to end[e] - 1. Arrays are [element or circuit, point]."""

    first: IntArray
    end: IntArray
    circuits: int

    def leading(self, count: int) -> "Spans":
        """The first elements alone."""
        return Spans(self.first[:count], self.end[:count], self.circuits)

    def carried(self, circuit_flows: FloatArray) -> FloatArray:
        """The flow through each element."""
        running = np.zeros((self.circuits + 1, circuit_flows.shape[1]))
        np.cumsum(circuit_flows, axis=0, out=running[1:])
        return running[self.end] - running[self.first]

    def along_paths(self, element_values: FloatArray) -> FloatArray:
        """For each circuit, the sum over the elements on its path."""
        return np.cumsum(self.steps(element_values)[:-1], axis=0)

    def steps(self, element_values: FloatArray) -> FloatArray:
        """By how much that sum changes from each circuit to the next, from 0 before to 0 after."""
        size = self.circuits + 1
        return _gather(self.first, element_values, size) - _gather(self.end, element_values, size)

    def correction(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        """The change of circuit flows, adding up to zero, that makes the linearised paths lose alike."""
        points, size = losses.shape[1], self.circuits + 1
        rows = np.concatenate([self.first, self.end, self.first, self.end])
        columns = np.concatenate([self.first, self.end, self.end, self.first])
        # The first and last running sums are fixed: zero and the total.
        free = (rows > 0) & (rows < size - 1) & (columns > 0) & (columns < size - 1)
        entries = np.concatenate([slopes, slopes, -slopes, -slopes])[free]
        solve = _solve_dense if size - 2 <= _LARGEST_DENSE else _solve_sparse
        running = np.zeros((size, points))
        running[1:-1] = solve(rows[free] - 1, columns[free] - 1, entries, self.steps(losses)[1:-1])
        return running[1:] - running[:-1]


def _gather(places: IntArray, values: FloatArray, size: int) -> FloatArray:
    points = values.shape[1]
    flat = (places[:, None] * points + np.arange(points)).ravel()
    return floats(np.bincount(flat, values.ravel(), size * points).reshape(size, points))


def _solve_dense(rows: IntArray, columns: IntArray, entries: FloatArray, right: FloatArray) -> FloatArray:
    size, points = right.shape
    matrices = _gather(rows * size + columns, entries, size * size).T.reshape(points, size, size)
    return floats(np.linalg.solve(matrices, right.T[:, :, None])[:, :, 0].T)


def _solve_sparse(rows: IntArray, columns: IntArray, entries: FloatArray, right: FloatArray) -> FloatArray:
    # Imported here: small plants never need it, and it would slow every start.
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    size, points = right.shape
    offsets = np.arange(points) * size
    places = (rows[:, None] + offsets).ravel(), (columns[:, None] + offsets).ravel()
    matrix = csc_array((entries.ravel(), places), shape=(size * points, size * points))
    # The matrix is symmetric and positive definite, so it needs no pivoting.
    factors = splu(matrix, diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return floats(factors.solve(right.T.ravel()).reshape(points, size).T)
