"""The flows, within bounds and at a fixed total, for which the worst path loses least."""

from dataclasses import dataclass, replace

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.hydraulics.flow_split import Network, natural_split
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS, TRANSITION_ENDS
from ghxlab.physics.hydraulics.minimum_head_step import HeadProgram, UnreachableError

_FREE_ITERATIONS, _MAX_ITERATIONS = 15, 400
_ROUNDS_WITHOUT_GAIN = 4


def minimum_head(
    network: Network, wanted: FloatArray, lower: FloatArray, upper: FloatArray, has_valve: BoolArray
) -> FloatArray:
    """For one point; all arrays are [circuit, 1], and `wanted` adds up to the total.

    A sequence of quadratic programs, from the natural split.
    """
    total = wanted.sum()
    if min(total - lower.sum(), upper.sum() - total) <= 1e-9 * total or network.circuit_ranges.circuits == 1:
        return within_bounds(wanted, lower, upper)
    start = within_bounds(natural_split(network, np.array([total])), lower, upper)
    program = HeadProgram(network.circuit_ranges, wanted, lower, upper, has_valve)
    try:
        flows = _Search(network, program, start).freely()
    except SolverError:
        if network.transition == "step" and has_valve.all():
            # The step is too steep for the solver. A ramp that ends at it never promises too small a loss.
            earlier = network.reynolds_per_flow * TRANSITION_ENDS["ramp"] / CRITICAL_REYNOLDS
            network = replace(network, transition="ramp", reynolds_per_flow=earlier)
        flows = _Search(network, program, start).confined()
    is_closed = (flows < 1e-6 * flows.mean()) & (lower == 0)
    return within_bounds(flows, lower, np.where(is_closed, 0.0, upper))


@dataclass
class _Search:
    network: Network
    program: HeadProgram
    flows: FloatArray
    shares: FloatArray | None = None

    def freely(self) -> FloatArray:
        """Each element follows its flow by one regime at a time. This is quick, but may circle."""
        network = self.network
        regimes = network.regimes(self._carried)
        for _ in range(_FREE_ITERATIONS):
            settled = self._advance(regimes, None)
            moves = np.sign(network.regimes(self._carried) - regimes)
            moves *= network.regimes(self._carried * (1 - 1e-9 * moves)) != regimes
            if settled and not moves.any():
                return self.flows
            regimes = regimes + moves
        raise SolverError("the search for the flows of least head circles")

    def confined(self) -> FloatArray:
        """An element passes to the next regime only once it rests at their border, so the head can only fall."""
        network, scores = self.network, []
        regimes = network.regimes(self._carried)
        for _ in range(_MAX_ITERATIONS):
            least, most = ends = network.regime_ends(regimes)
            try:
                if not self._advance(regimes, ends):
                    continue
            except UnreachableError:
                self._advance(regimes, None)
                regimes = regimes + np.sign(network.regimes(self._carried) - regimes)
                continue
            carried = self._carried
            moves = (carried > most * (1 - 1e-7)).astype(np.intp) - ((carried < least * (1 + 1e-7)) & (regimes > 0))
            scores.append(self.program.score(self.flows, network.losses(carried)))
            if not moves.any() or scores[-1] > min(scores[:-_ROUNDS_WITHOUT_GAIN], default=np.inf) - 1e-8:
                return self.flows
            regimes = regimes + moves
        raise SolverError("the search for the flows of least head did not converge")

    @property
    def _carried(self) -> FloatArray:
        return self.network.circuit_ranges.carried(self.flows)

    def _advance(self, regimes: IntArray, ends: tuple[FloatArray, FloatArray] | None) -> bool:
        """Takes one step, and tells whether the tangents foresaw its losses."""
        network, circuit_ranges, program, carried = (
            self.network,
            self.network.circuit_ranges,
            self.program,
            self._carried,
        )
        losses, slopes = network.tangents(carried, regimes)
        bends = np.zeros_like(slopes)
        if self.shares is not None:
            # Without the losses' curvature the steps would swing about an optimum that lies at no bound.
            nudge = 1e-2 * carried + 1e-9 * program.wanted.sum()
            bends = np.maximum(network.tangents(carried + nudge, regimes)[1] - slopes, 0) / nudge
            bends *= np.maximum(circuit_ranges.carried(self.shares), 0) * (slopes * carried < 10 * np.abs(losses))
        step, self.shares = program.step(self.flows, losses, slopes, bends, ends)
        self.flows = within_bounds(self.flows + step, program.lower, program.upper, program.wanted.sum())
        foreseen = circuit_ranges.along_paths(losses + slopes * (self._carried - carried))
        found = circuit_ranges.along_paths(network.tangents(self._carried, regimes)[0])
        return bool(np.abs(found - foreseen).max() <= (1e-8 if ends is None else 3e-7) * np.abs(found).max())


def within_bounds(flows: FloatArray, lower: FloatArray, upper: FloatArray, total: float | None = None) -> FloatArray:
    """The flows cut to their bounds, with the difference to the total shared by the room that is left."""
    cut = np.clip(flows, lower, upper)
    lack = (flows.sum() if total is None else total) - cut.sum()
    room = upper - cut if lack > 0 else cut - lower
    return floats(cut + lack * room / room.sum()) if room.any() else cut
