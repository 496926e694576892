"""Networks as spans: number the parallel circuits so that every pipe carries a run of neighbours.

Any tree can be numbered so, and so can headers in reverse return. A pipe's flow is then a
difference of two running sums, mass is conserved by construction, and all work is linear in size.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats

_LARGEST_DENSE = 40


@dataclass(frozen=True)
class CircuitRanges:
    """Element e carries the circuits first[e] to end[e] - 1. Arrays are [element or circuit, point]."""

    first: IntArray
    end: IntArray
    circuits: int

    def leading(self, count: int) -> "CircuitRanges":
        """The first elements alone."""
        return CircuitRanges(self.first[:count], self.end[:count], self.circuits)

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
        pattern = self._pattern
        entries = _gather(pattern.entry, slopes[pattern.element] * pattern.sign, len(pattern.rows))
        solve = _solve_dense if self.circuits <= _LARGEST_DENSE else _solve_sparse
        running = np.zeros((self.circuits + 1, losses.shape[1]))
        running[1:-1] = solve(pattern.rows, pattern.columns, entries, self.steps(losses)[1:-1])
        return running[1:] - running[:-1]

    @cached_property
    def _pattern(self) -> "_Pattern":
        rows = np.concatenate([self.first, self.end, self.first, self.end]) - 1
        columns = np.concatenate([self.first, self.end, self.end, self.first]) - 1
        size, count = self.circuits - 1, len(self.first)
        # The first and last running sums are fixed: zero and the total.
        free = np.flatnonzero((np.minimum(rows, columns) >= 0) & (np.maximum(rows, columns) < size))
        places, entry = np.unique(columns[free] * size + rows[free], return_inverse=True)
        sign = np.where(free < 2 * count, 1.0, -1.0)[:, None]
        return _Pattern(places % size, places // size, free % count, sign, entry)


class _Pattern(NamedTuple):
    """The matrix's entries column by column, and which element adds its slope to which, with what sign."""

    rows: IntArray
    columns: IntArray
    element: IntArray
    sign: FloatArray
    entry: IntArray


def _gather(places: IntArray, values: FloatArray, size: int) -> FloatArray:
    points = values.shape[1]
    flat = places if points == 1 else (places[:, None] * points + np.arange(points)).ravel()
    return floats(np.bincount(flat, values.ravel(), size * points).reshape(size, points))


def _solve_dense(rows: IntArray, columns: IntArray, entries: FloatArray, right: FloatArray) -> FloatArray:
    size, points = right.shape
    matrices = np.zeros((points, size, size))
    matrices[:, rows, columns] = entries.T
    return floats(np.linalg.solve(matrices, right.T[:, :, None])[:, :, 0].T)


def _solve_sparse(rows: IntArray, columns: IntArray, entries: FloatArray, right: FloatArray) -> FloatArray:
    # Imported here: small plants never need it, and it would slow every start.
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    size, points = right.shape
    all_rows = (rows + size * np.arange(points)[:, None]).ravel()
    starts = np.concatenate([[0], np.cumsum(np.tile(np.bincount(columns, minlength=size), points))])
    matrix = csc_array((entries.T.ravel(), all_rows, starts), shape=(size * points, size * points))
    # The matrix is symmetric and positive definite, so it needs no pivoting; it is too thin for panels.
    factors = splu(matrix, diag_pivot_thresh=0.0, relax=1, panel_size=1, options={"SymmetricMode": True})
    return floats(factors.solve(right.T.ravel()).reshape(points, size).T)
