"""The topology of parallel circuits whose main pipes close a few rings.

The circuits flow along a tree, as in `circuit_ranges`, and one more flow goes round each ring. The unknowns are the
flows of the circuits, and after them those of the rings. This module is plain numerics.
"""

from dataclasses import dataclass

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges

_MAX_MATRIX_ENTRIES = 1_000_000  # of all points that are solved at once; it limits the memory of a large sweep


@dataclass(frozen=True)
class RingMains:
    """Circuits and rings. An element that closes a ring has an empty range of circuits."""

    circuit_ranges: CircuitRanges
    signs: FloatArray  # [element, ring]: +1 along the ring, -1 against it, and 0 outside it
    holds_circuits: bool  # whether the flows of the circuits are given, so that only those of the rings change

    def carried(self, unknowns: FloatArray) -> FloatArray:
        """Return the flow through each element, [element, point]."""
        count = self.circuit_ranges.circuits
        return self.circuit_ranges.carried(unknowns[:count]) + self.signs @ unknowns[count:]

    def correction(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        """Return one Newton step, from the elements' pressure drops Δp and their slopes dΔp/dV."""
        size = max(_MAX_MATRIX_ENTRIES // self.signs.shape[1] ** 2, 1)
        blocks = (slice(first, first + size) for first in range(0, losses.shape[1], size))
        return np.hstack([self._step(losses[:, block], slopes[:, block]) for block in blocks])

    def _step(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        in_rings = np.flatnonzero(self.signs.any(axis=1))
        signs = self.signs[in_rings]

        def of_circuits(drops: FloatArray) -> FloatArray:
            if self.holds_circuits:
                return np.zeros((self.circuit_ranges.circuits, drops.shape[1]))
            return self.circuit_ranges.correction(drops, slopes)

        def round_rings(drops: FloatArray) -> FloatArray:
            """Sum the drops round each ring, as [point, ring], once the circuits have adjusted to them."""
            if not self.holds_circuits:
                drops = drops + slopes * self.circuit_ranges.carried(of_circuits(drops))
            return floats(drops[in_rings].T @ signs)

        matrices = np.stack([round_rings(slopes * ring[:, None]) for ring in self.signs.T], axis=2)
        of_rings = -np.linalg.solve(matrices, round_rings(losses)[:, :, None])[:, :, 0].T
        return np.concatenate([of_circuits(losses + slopes * (self.signs @ of_rings)), of_rings])
