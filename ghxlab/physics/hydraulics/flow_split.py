"""The division of the flow in a pipe network: one Newton iteration for ground loops and for any graph.

The flows conserve mass from the start. Each step sends flow round the network's rings, until the pressure drops round
every ring add up to zero. Two parallel circuits form a ring, too. How the elements are joined is known only to the
topology: `CircuitRanges` for a tree of parallel circuits, `RingMains` if their main pipes close rings, and `PipeGraph`
for any graph.
"""

from dataclasses import dataclass
from math import sqrt
from typing import Protocol

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges
from ghxlab.physics.hydraulics.elements import Elements, columns
from ghxlab.physics.hydraulics.ring_mains import RingMains
from ghxlab.physics.numerics.checkpoints import checkpoint

TOLERANCE = 1e-9  # the relative error of the flows
_ROUNDING = 1e-14  # of the total flow
_JUMPS = 8  # in this many iterations, an element may skip a flow regime, if the transition is gradual
_FREE_ITERATIONS = 25  # after these, the steps and the changes of the flow regimes are restrained
_MAX_ITERATIONS = 2000
_MAX_HALVINGS = 30


class Topology(Protocol):
    """How the elements are joined. Its unknowns are flows, as [unknown, point], from which all others follow."""

    def carried(self, unknowns: FloatArray, /) -> FloatArray:
        """Return the flow through each element, [element, point]. It is a linear function of the unknowns."""

    def correction(self, losses: FloatArray, slopes: FloatArray, /) -> FloatArray:
        """Return the change of the unknowns that balances every ring, if the pressure drops follow their tangents."""


@dataclass(frozen=True)
class Network(Elements):
    """The elements of a ground loop, and the circuits that they form. `circuit_ranges` explains the terms."""

    circuit_ranges: CircuitRanges  # which circuits each element carries
    rings: FloatArray | None = None  # the `RingMains.signs`, if the main pipes close rings

    def carried(self, circuit_flows: FloatArray) -> FloatArray:
        """Return the flow through each element, [element, point], from the flows of the circuits, [circuit, point]."""
        if self.rings is None:
            return self.circuit_ranges.carried(circuit_flows)
        mains = RingMains(self.circuit_ranges, self.rings, holds_circuits=True)
        return mains.carried(_with_ring_flows(self, mains, circuit_flows))


def natural_split(network: Network, total: FloatArray) -> FloatArray:
    """Return the flow of each circuit, [circuit, point], when the `total` flow, [point], divides freely."""
    flows = _first_guess(network, total)
    if network.circuit_ranges.circuits == 1:
        return flows
    if network.rings is None:
        return balanced_flows(network, network.circuit_ranges, flows, total)
    mains = RingMains(network.circuit_ranges, network.rings, holds_circuits=False)
    return _with_ring_flows(network, mains, flows)[: len(flows)]


def _with_ring_flows(network: Network, mains: RingMains, circuit_flows: FloatArray) -> FloatArray:
    start = np.pad(circuit_flows, ((0, mains.signs.shape[1]), (0, 0)))
    return balanced_flows(network, mains, start, np.abs(circuit_flows).sum(axis=0))


def balanced_flows(
    elements: Elements,
    topology: Topology,
    start: FloatArray,
    total: FloatArray,
    tolerance: float = TOLERANCE,
    guess: FloatArray | None = None,
) -> FloatArray:
    """Return the topology's unknowns, [unknown, point], at which the pressure drops round every ring add up to zero.

    `start` are unknowns that conserve mass. `total` is the flow through the whole network, [point]. If there is a
    `guess` of the elements' flows, the first tangents are drawn there. It need not conserve mass.

    On its own, Newton's method would jump back and forth across the laminar-turbulent transition. So each element is
    held in one flow regime during a step, and soon moves by only one regime at a time. If that still goes round in
    circles, the regimes change only once the flows have settled. All change together while fewer and fewer need to.
    Otherwise only one element moves at a time.
    """
    solved = start.copy()
    unsolved = np.flatnonzero(total > 0)
    if not unsolved.size:
        return solved
    unknowns = start
    if unsolved.size < total.size:
        elements, unknowns, total = elements.at_points(unsolved), columns(start, unsolved), total[unsolved]
        guess = None if guess is None else columns(guess, unsolved)
    # The error after a Newton step is about the square of that step, unless the step passes a kink.
    last_step = tolerance if elements.has_kinks else sqrt(tolerance)
    smallest_scale = np.minimum(elements.linear_range, total) + 100 * _ROUNDING / last_step * total
    flows = topology.carried(unknowns) if guess is None else guess
    regimes = elements.regimes(flows)
    fewest_changes = np.full(solved.shape[1], len(flows) + 1)
    for iteration in range(_MAX_ITERATIONS):
        checkpoint()
        losses, slopes = elements.tangents(flows, regimes)
        if flows is guess:
            losses += slopes * (topology.carried(unknowns) - guess)
        correction = topology.correction(losses, slopes)
        corrected = unknowns + correction
        new_flows = topology.carried(corrected)
        change = new_flows - flows
        is_small = np.abs(change) <= last_step * np.maximum(np.abs(flows), smallest_scale)
        is_settled: BoolArray = np.logical_and.reduce(is_small)
        if iteration >= _FREE_ITERATIONS:
            corrected = unknowns + correction * np.where(is_settled, 1.0, _safe_share(elements, flows, regimes, change))
            new_flows = topology.carried(corrected)
        unknowns, flows = corrected, new_flows
        regime_changes = elements.regimes(flows) - regimes
        is_done = is_settled
        if np.count_nonzero(regime_changes):
            if iteration >= _JUMPS or elements.transition != "blend":
                regime_changes = np.sign(regime_changes)
            if is_settled.any():
                _keep_regimes_within_rounding(elements, flows, regimes, regime_changes, total, tolerance)
            is_done = is_settled & ~regime_changes.any(axis=0)
        if iteration >= _FREE_ITERATIONS:
            counted = np.cumsum(regime_changes != 0, axis=0)
            is_best = is_settled & (counted[-1] < fewest_changes[unsolved])
            fewest_changes[unsolved[is_best]] = counted[-1, is_best]
            regime_changes *= is_best | (is_settled & (counted == 1))
        regimes += regime_changes
        if (done := np.count_nonzero(is_done)) == len(unsolved):
            solved[:, unsolved] = unknowns
            return solved
        if done:
            solved[:, unsolved[is_done]] = columns(unknowns, is_done)
            left = np.flatnonzero(~is_done)
            elements, regimes = elements.at_points(left), columns(regimes, left)
            unsolved, total = unsolved[left], total[left]
            unknowns, smallest_scale = columns(unknowns, left), columns(smallest_scale, left)
            flows = topology.carried(unknowns)
    raise SolverError("The division of the flow among the pipes did not converge.")


def _keep_regimes_within_rounding(
    elements: Elements,
    flows: FloatArray,
    regimes: IntArray,
    regime_changes: IntArray,
    total: FloatArray,
    tolerance: float,
) -> None:
    """Cancel the change of regime of each element whose flow lies at its regime's end, and so may be on either side."""
    margin = _ROUNDING * total + (tolerance * np.abs(flows) if elements.transition == "blend" else 0.0)
    regime_changes *= elements.regimes(flows - regime_changes * margin) != regimes


def _safe_share(elements: Elements, flows: FloatArray, regimes: IntArray, change: FloatArray) -> FloatArray:
    """Return the share of a Newton step, [point], that is sure to bring the flows closer to the balance.

    Where a pressure drop bends sharply, full steps can go round in circles. The balance is the minimum of the sum of
    ∫ Δp dV over all elements. Each Δp rises with its flow, so its values halfway and at the end of a step bound the
    change of that sum. Steps for which this bound is negative always converge.
    """
    share = np.ones(flows.shape[1])
    losses, slopes = elements.tangents(flows, regimes)
    # For a Newton step, Σ (Δp + slope × change) × change is zero. Subtracting it keeps the rounding out of the sum.
    predicted = losses + slopes * change
    for _ in range(_MAX_HALVINGS):
        halfway, at_end = (elements.tangents(flows + part * change, regimes)[0] for part in (share / 2, share))
        overshoots = np.sum((halfway + at_end - 2 * predicted) * change, axis=0) > 0
        if not overshoots.any():
            break
        share[overshoots] /= 2
    return share


def _first_guess(network: Network, total: FloatArray) -> FloatArray:
    """Return the flow split without the shared pipes, and with the same friction factor everywhere."""
    circuit_ranges = network.circuit_ranges
    is_unshared = (circuit_ranges.end - circuit_ranges.first == 1)[:, None]
    conductance = circuit_ranges.along_paths(is_unshared * network.typical_resistance) ** -0.5
    return floats(total * conductance / conductance.sum(axis=0))
