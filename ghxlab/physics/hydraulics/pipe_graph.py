"""The topology of a pipe network of any shape, and the division of the flow in it.

An element runs from its start node to its end node, and its flow counts as positive in that direction. An element that
lies in no ring carries what the nodes behind it take, so only the others are iterated.
"""

from collections.abc import Callable
from typing import cast

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.hydraulics.elements import Elements
from ghxlab.physics.hydraulics.flow_split import TOLERANCE, balanced_flows
from ghxlab.physics.hydraulics.spanning_tree import SpanningTree

_MOST_RING_UNKNOWNS = 16  # with more rings than this, the unknowns of a step are the pressures at the nodes
_ROUNDING = 1e-13  # of the highest flow; a smaller flow is no flow


class PipeGraph:
    """Elements that join nodes in any way. Arrays are [element, point] or [node, point].

    `resistance` is each element's rough Δp / V², as [element]. It must be 0 for an element without any pressure drop,
    and infinite for a closed one. Otherwise it only steers the numerics. Nothing decides the flow round a ring of
    elements without a pressure drop, so that flow stays as it is given.

    Attributes
    ----------
    tree : gives flows that conserve mass, and the pressure drop to each node.
    in_rings : the numbers of the elements that lie in a ring, in rising order.
    """

    def __init__(self, start: IntArray, end: IntArray, node_count: int, resistance: FloatArray) -> None:
        self.tree = tree = SpanningTree(start, end, node_count, resistance)
        closing = np.flatnonzero(tree.closes_ring & (resistance > 0))
        self.in_rings: IntArray = np.flatnonzero(tree.in_rings(closing))
        self._closing = np.searchsorted(self.in_rings, closing)
        # With these slopes, a linear network divides the flow among parallel pipes as turbulent flow does.
        self._typical_slopes = np.sqrt(resistance[self.in_rings, None])
        self._step: Callable[[FloatArray, FloatArray], FloatArray]
        self._round_rings: Callable[[FloatArray], FloatArray]
        if len(closing) <= _MOST_RING_UNKNOWNS:
            rings = _RingFlows(tree, start, end, closing, self.in_rings)
            self._step, self._round_rings = rings.correction, rings.round_rings
        else:
            # Imported here: it needs numba, for which a network with few rings should not wait.
            from ghxlab.physics.hydraulics.node_pressures import NodePressures

            nodes = NodePressures(tree, start, end, closing, self.in_rings, resistance == 0)
            self._step, self._round_rings = nodes.correction, nodes.round_rings

    def divide(
        self, elements: Elements, flows: FloatArray, guess: FloatArray | None = None, tolerance: float = TOLERANCE
    ) -> FloatArray:
        """Return the flows at which the pressure drops round every ring add up to zero.

        All arguments and the result hold only the elements `in_rings`. `flows` are any that conserve mass, such as
        those of the `tree`. `guess` are flows near the solution, which need not conserve mass.
        """
        if not flows.size:
            return flows
        total = np.abs(flows).max(axis=0)
        if not np.isfinite(total).all():
            raise SolverError("The flows that the network should carry are not finite.")
        if guess is None:
            slopes = self._typical_slopes.repeat(flows.shape[1], axis=1)
            start = flows + self.correction(slopes * flows, slopes)
        else:
            # No element carries more than this, and a guess that is not a number is replaced too.
            limit = len(flows) * total
            guess = np.fmax(np.fmin(guess, limit), -limit)
            start = self._with_ring_flows(flows, guess[self._closing])
        solved = balanced_flows(elements, self, start, total, tolerance, guess)
        # The rounding of all steps would add up, so the flows are built once more from those that close the rings.
        solved = self._with_ring_flows(flows, solved[self._closing])
        return floats(solved * (np.abs(solved) > _ROUNDING * total))

    def carried(self, flows: FloatArray) -> FloatArray:
        """Return the flows as they are: the unknowns of this topology are the flows of the elements `in_rings`."""
        return flows

    def correction(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        """Return one Newton step for the elements `in_rings`, from their pressure drops Δp and slopes dΔp/dV."""
        return self._step(losses, slopes)

    def _with_ring_flows(self, flows: FloatArray, closing_flows: FloatArray) -> FloatArray:
        return flows + self._round_rings(closing_flows - flows[self._closing])


class _RingFlows:
    """The Newton step with one unknown for each ring. Its matrix is dense, so it suits few rings."""

    def __init__(self, tree: SpanningTree, start: IntArray, end: IntArray, closing: IntArray, kept: IntArray) -> None:
        from scipy.sparse import csr_array

        rings = np.arange(len(closing))
        withdrawals = np.zeros((len(tree.order), len(closing)))
        withdrawals[start[closing], rings] += 1
        withdrawals[end[closing], rings] -= 1
        signs = tree.flows(withdrawals)
        signs[closing, rings] = 1
        self._signs = signs = signs[kept]  # [element, ring]: +1 along the ring, -1 against it, and 0 outside it
        # An element adds its slope to the matrix for each pair of rings that share it.
        self._shared = csr_array((signs.T[:, None] * signs.T).reshape(len(closing) ** 2, len(kept)))

    def round_rings(self, ring_flows: FloatArray) -> FloatArray:
        return self._signs @ ring_flows

    def correction(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        count = self._signs.shape[1]
        entries = floats(cast(FloatArray, self._shared @ slopes))
        entries[:: count + 1] *= 1 + 1e-14  # rounding must not make the matrix singular
        matrices = entries.T.reshape(-1, count, count)
        return self.round_rings(-floats(np.linalg.solve(matrices, (losses.T @ self._signs)[:, :, None]))[:, :, 0].T)
