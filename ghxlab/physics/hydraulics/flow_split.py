"""Losses of a network of pipes, and the split of a flow at which every path loses the same."""

from dataclasses import dataclass, replace

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS, TRANSITION_ENDS, darcy_factor

_TOLERANCE = 1e-9
_FREE_ITERATIONS, _MAX_ITERATIONS = 25, 2000
_REYNOLDS_STEP = 2e-7


@dataclass(frozen=True)
class Network:
    """Elements that each lose Δp = (f(Re) × friction + quadratic) V|V|. Arrays are [element, point]."""

    circuit_ranges: CircuitRanges
    reynolds_per_flow: FloatArray
    relative_roughness: FloatArray
    friction: FloatArray
    quadratic: FloatArray
    law: str
    transition: str

    def friction_factor(self, flows: FloatArray) -> FloatArray:
        reynolds = np.abs(flows) * self.reynolds_per_flow
        return darcy_factor(reynolds, self.relative_roughness, self.law, self.transition)

    def losses(self, flows: FloatArray) -> FloatArray:
        return floats((self.friction_factor(flows) * self.friction + self.quadratic) * flows * np.abs(flows))

    def at_points(self, chosen: BoolArray | IntArray) -> "Network":
        return replace(
            self,
            reynolds_per_flow=self.reynolds_per_flow[:, chosen],
            relative_roughness=self.relative_roughness[:, chosen],
            friction=self.friction[:, chosen],
            quadratic=self.quadratic[:, chosen],
        )

    def regimes(self, flows: FloatArray) -> IntArray:
        """0 laminar, ±1 in the transition, ±2 turbulent, signed as the flow."""
        reynolds = np.abs(flows) * self.reynolds_per_flow
        regime = (reynolds > CRITICAL_REYNOLDS).astype(np.intp) + (reynolds > TRANSITION_ENDS[self.transition])
        return np.where(flows < 0, -regime, regime)

    def regime_ends(self, regimes: IntArray) -> tuple[FloatArray, FloatArray]:
        """The least and most forward flow in the given regimes."""
        return self._edges[regimes] / self.reynolds_per_flow, self._edges[regimes + 1] / self.reynolds_per_flow

    @property
    def _edges(self) -> FloatArray:
        return np.array([0.0, CRITICAL_REYNOLDS, TRANSITION_ENDS[self.transition], np.inf])

    def tangents(self, flows: FloatArray, regimes: IntArray) -> tuple[FloatArray, FloatArray]:
        """Loss and slope within the given regimes; past a regime's end its tangent goes on straight."""
        edges, size = self._edges, np.abs(regimes)
        sign = np.where(regimes == 0, np.where(flows < 0, -1.0, 1.0), np.sign(regimes))
        reynolds = sign * flows * self.reynolds_per_flow
        inside = np.minimum(np.maximum(reynolds, edges[size]), edges[size + 1])
        step = _REYNOLDS_STEP * np.maximum(inside, 1.0)
        step = np.where(inside + step > edges[size + 1], -step, step)
        here, beside = self.losses(np.array([inside, inside + step]) / self.reynolds_per_flow)
        slope = (beside - here) / step
        return sign * (here + slope * (reynolds - inside)), slope * self.reynolds_per_flow


def natural_split(network: Network, total: FloatArray) -> FloatArray:
    """The flow of each circuit, [circuit, point], when the total divides freely.

    Newton's method. Left alone it would jump to and fro across the transition, so an element
    moves by one regime at a time; if that still circles, only one element moves at a time.
    """
    flows = _first_guess(network, total)
    pending = np.flatnonzero(total > 0)
    if network.circuit_ranges.circuits == 1 or not pending.size:
        return flows
    if pending.size < total.size:
        network = network.at_points(pending)
    circuit_ranges = network.circuit_ranges
    regimes = network.regimes(circuit_ranges.carried(flows[:, pending]))
    for iteration in range(_MAX_ITERATIONS):
        carried = circuit_ranges.carried(flows[:, pending])
        found = network.regimes(carried)
        if iteration < _FREE_ITERATIONS:
            regimes = regimes + np.sign(found - regimes)
        moves = np.sign(found - regimes)
        losses, slopes = network.tangents(carried, regimes)
        balanced = _is_balanced(circuit_ranges, losses, slopes, total[pending])
        # An element within rounding of a regime's end may lie on either side of it.
        if moves.any():
            margin = 1e-14 * total[pending]
            moves *= network.regimes(carried - moves * margin) != regimes
        done = balanced & ~moves.any(axis=0)
        if done.all():
            return flows
        if iteration >= _FREE_ITERATIONS:
            regimes = regimes + moves * (np.cumsum(moves != 0, axis=0) == 1) * balanced
            losses, slopes = network.tangents(carried, regimes)
        flows[:, pending] += circuit_ranges.correction(losses, slopes)
        if done.any():
            network, regimes, pending = network.at_points(~done), regimes[:, ~done], pending[~done]
    raise SolverError("the split of the flow among the boreholes did not converge")


def _is_balanced(circuit_ranges: CircuitRanges, losses: FloatArray, slopes: FloatArray, total: FloatArray) -> BoolArray:
    paths = circuit_ranges.along_paths(losses)
    rounding = 1e-15 * total * slopes.max(axis=0) + 1e-14 * np.abs(losses).max(axis=0)
    highest = paths.max(axis=0)
    return np.asarray(highest - paths.min(axis=0) <= _TOLERANCE * np.abs(highest) + rounding)


def _first_guess(network: Network, total: FloatArray) -> FloatArray:
    """The split if every circuit were alone and had a friction factor of 0.03."""
    circuit_ranges = network.circuit_ranges
    alone = (circuit_ranges.end - circuit_ranges.first == 1)[:, None]
    conductance = circuit_ranges.along_paths(alone * (0.03 * network.friction + network.quadratic)) ** -0.5
    return floats(total * conductance / conductance.sum(axis=0))
