"""The topology of a pipe network: which of the parallel circuits flow through which element.

A circuit is one path from the supply to the return, through one borehole or a series of them. An element is one pipe
with its fittings. The circuits are numbered so that every element carries a range of consecutive circuits. Any tree
can be numbered in this way, and so can headers in reverse return.

Let S_i be the running sum of the flows of the circuits before circuit i. The flow through an element is then
S_end - S_first. Mass is conserved by construction, and the work grows only in proportion to the network's size.
This module is plain numerics.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, Floats, IntArray, floats

_LARGEST_DENSE = 40  # the most circuits, or manifolds, for which the matrix is dense


@dataclass(frozen=True)
class CircuitRanges:
    """The range of circuits that each element carries.

    The methods take and return arrays of [element, point] or [circuit, point]. A point is one of the cases that are
    computed at once.
    """

    first: IntArray  # [element]: the first circuit that it carries
    end: IntArray  # [element]: one more than the last circuit that it carries
    circuits: int  # the number of circuits

    def leading(self, count: int) -> "CircuitRanges":
        """Return the ranges of the first `count` elements only."""
        return CircuitRanges(self.first[:count], self.end[:count], self.circuits)

    def carried(self, circuit_flows: FloatArray) -> FloatArray:
        """Return the flow through each element, from the flows of the circuits."""
        running = np.zeros((self.circuits + 1, circuit_flows.shape[1]))
        np.add.accumulate(circuit_flows, out=running[1:])
        return running.take(self.end, axis=0) - running.take(self.first, axis=0)

    def along_paths(self, element_values: FloatArray) -> FloatArray:
        """Return, for each circuit, the sum of the values (such as pressure drops) of the elements on its path."""
        return floats(np.add.accumulate(self.steps(element_values)[:-1]))

    def steps(self, element_values: FloatArray) -> FloatArray:
        """Return by how much `along_paths` changes from each circuit to the next, as [circuit + 1, point].

        The sum counts as 0 before the first circuit and after the last.
        """
        size = self.circuits + 1
        return _sum_by_index(self.first, element_values, size) - _sum_by_index(self.end, element_values, size)

    def correction(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        """Return one Newton step: the changes of the circuits' flows that make all pressure drops equal.

        `losses` are the elements' pressure drops Δp, and `slopes` their derivatives dΔp/dV by the flow V. The changes
        of the flows add up to zero, so the total flow stays the same.

        In a large field, the circuits of each manifold are first joined into one, as parallel resistors are.
        """
        if self.circuits <= _LARGEST_DENSE:
            return self._solve(losses, slopes)
        manifolds = self._manifolds
        count = self.circuits
        own_losses = _sum_by_index(manifolds.circuit_of_own, losses.take(manifolds.own, axis=0), count)
        conductances = 1 / _sum_by_index(manifolds.circuit_of_own, slopes.take(manifolds.own, axis=0), count)
        joined_slopes = 1 / np.add.reduceat(conductances, manifolds.first_circuit)
        joined_losses = joined_slopes * np.add.reduceat(conductances * own_losses, manifolds.first_circuit)
        # Rounding must not change the total flow, so the drops are counted from the manifold's mean.
        excess = own_losses - joined_losses.take(manifolds.of_circuit, axis=0)
        joined_change = -np.add.reduceat(conductances * excess, manifolds.first_circuit)
        wanted_change: Floats = 0.0
        if manifolds.joined.circuits > 1:
            wanted_change = manifolds.joined._solve(
                np.concatenate([joined_losses, losses[manifolds.shared]]),
                np.concatenate([joined_slopes, slopes[manifolds.shared]]),
            )
        rise = joined_slopes * (wanted_change - joined_change)
        return floats(conductances * (rise.take(manifolds.of_circuit, axis=0) - excess))

    @cached_property
    def _manifolds(self) -> "_Manifolds":
        width = self.end - self.first
        own, shared = np.flatnonzero(width == 1), np.flatnonzero(width > 1)
        is_border = np.zeros(self.circuits + 1, dtype=np.bool_)
        is_border[0] = is_border[-1] = is_border[self.first[shared]] = is_border[self.end[shared]] = True
        number = is_border.cumsum() - 1
        each = np.arange(number[-1])
        joined = CircuitRanges(
            np.concatenate([each, number[self.first[shared]]]),
            np.concatenate([each + 1, number[self.end[shared]]]),
            len(each),
        )
        return _Manifolds(own, self.first[own], shared, np.flatnonzero(is_border[:-1]), number[:-1], joined)

    def _solve(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        """Return the `correction` from a system of equations, whose unknowns are the changes of the running sums."""
        size, points = self.circuits - 1, losses.shape[1]
        running = np.zeros((size + 2, points))
        if self.circuits <= _LARGEST_DENSE:
            rows, signs, places = self._dense_terms
            terms = np.concatenate([slopes, losses]).take(rows, axis=0) * signs
            systems = _sum_by_index(places, terms, size * (size + 1)).T.reshape(points, size, size + 1)
            running[1:-1] = np.linalg.solve(systems[:, :, :size], systems[:, :, size:])[:, :, 0].T
        else:
            pattern = self._pattern
            terms = slopes.take(pattern.element, axis=0) * pattern.sign
            entries = _sum_by_index(pattern.entry, terms, len(pattern.rows))
            running[1:-1] = _solve_sparse(pattern.rows, pattern.columns, entries, self.steps(losses)[1:-1])
        return running[1:] - running[:-1]

    @cached_property
    def _dense_terms(self) -> tuple[IntArray, FloatArray, IntArray]:
        """The terms of the matrix, which has the `steps` of the losses as its last column.

        Each term has a row among the slopes and then the losses, a sign, and a place in that matrix, row by row.
        """
        pattern, count, width = self._pattern, len(self.first), self.circuits
        ends = np.concatenate([self.first, self.end])
        free = np.flatnonzero((ends > 0) & (ends < self.circuits))
        return (
            np.concatenate([pattern.element, count + free % count]),
            np.concatenate([pattern.sign, np.where(free < count, 1.0, -1.0)[:, None]]),
            np.concatenate([(pattern.rows * width + pattern.columns)[pattern.entry], ends[free] * width - 1]),
        )

    @cached_property
    def _pattern(self) -> "_SparsityPattern":
        """An element adds its slope at (first, first) and (end, end), and subtracts it at the two mixed places."""
        rows = np.concatenate([self.first, self.end, self.first, self.end]) - 1
        columns = np.concatenate([self.first, self.end, self.end, self.first]) - 1
        size, count = self.circuits - 1, len(self.first)
        # The first and last running sums are fixed: zero and the total.
        free = np.flatnonzero((np.minimum(rows, columns) >= 0) & (np.maximum(rows, columns) < size))
        places, entry = np.unique(columns[free] * size + rows[free], return_inverse=True)
        sign = np.where(free < 2 * count, 1.0, -1.0)[:, None]
        return _SparsityPattern(places % size, places // size, free % count, sign, entry)


class _Manifolds(NamedTuple):
    """The groups of consecutive circuits that share all their main pipes. Each circuit has an element of its own."""

    own: IntArray  # the elements that carry a single circuit
    circuit_of_own: IntArray
    shared: IntArray  # the elements that carry several
    first_circuit: IntArray  # [manifold]
    of_circuit: IntArray  # [circuit]: its manifold
    joined: CircuitRanges  # has one circuit and one element for each manifold, and then the shared elements


class _SparsityPattern(NamedTuple):
    """The non-zero entries of the Newton step's matrix, column by column, and the terms that add up to them."""

    rows: IntArray  # [entry]
    columns: IntArray  # [entry]
    element: IntArray  # [term]: the element whose slope it is
    sign: FloatArray  # [term, 1]: +1 or -1
    entry: IntArray  # [term]: the entry that it adds to


def _sum_by_index(places: IntArray, values: FloatArray, size: int) -> FloatArray:
    """Return `size` rows, of which row i is the sum of all rows of `values` whose place is i."""
    points = values.shape[1]
    flat = places if points == 1 else (places[:, None] * points + np.arange(points)).ravel()
    return floats(np.bincount(flat, values.ravel(), size * points)).reshape(size, points)


def _solve_sparse(rows: IntArray, columns: IntArray, entries: FloatArray, right: FloatArray) -> FloatArray:
    """Solve the systems of all points at once, as one block-diagonal matrix."""
    # Imported here: small plants never need it, and it would slow every start.
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    size, points = right.shape
    all_rows = (rows + size * np.arange(points)[:, None]).ravel()
    starts = np.concatenate([[0], np.cumsum(np.tile(np.bincount(columns, minlength=size), points))])
    matrix = csc_array((entries.T.ravel(), all_rows, starts), shape=(size * points, size * points))
    # The matrix is symmetric and positive definite, so it needs no pivoting. It is too sparse to gain from panels.
    factors = splu(matrix, diag_pivot_thresh=0.0, relax=1, panel_size=1, options={"SymmetricMode": True})
    return floats(factors.solve(right.T.ravel()).reshape(points, size).T)
