"""One step toward the flows with the minimum pump head, as a quadratic program for the solver Clarabel.

    minimize  H / H₀ + w / 2 × mean(((V - V_target) / V₀)²)

H is the head, V are the flows of the circuits, and H₀ and V₀ are a typical pressure drop and the mean flow. The weight
w is so small that the second term only breaks ties. The constraints are that the total flow stays the same, that each
flow keeps its bounds, and that the linearized pressure drop of a circuit is at most H with a valve, and exactly H
without one. This is plain numerics.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges

_TIE_WEIGHT = 1e-4  # w


class UnreachableError(SolverError):
    """No flows within the bounds give all circuits without a valve the pressure drop of the index circuit."""


@dataclass(frozen=True)
class HeadProgram:
    """The parts of the quadratic program that are the same in every step."""

    circuit_ranges: CircuitRanges  # which circuits each element carries
    wanted: FloatArray  # m³/s, [circuit, 1]: the target flows
    lower: FloatArray  # m³/s, [circuit, 1]: the minimum flows
    upper: FloatArray  # m³/s, [circuit, 1]: the maximum flows
    has_valve: BoolArray  # [circuit, 1]

    def score(self, flows: FloatArray, losses: FloatArray) -> float:
        """Return the objective, with ln H for the head, from the circuits' flows and the elements' pressure drops."""
        distance = np.mean((flows - self.wanted) ** 2) / self.wanted.mean() ** 2
        return float(np.log(self.circuit_ranges.along_paths(losses).max()) + _TIE_WEIGHT * distance / 2)

    def step(
        self,
        flows: FloatArray,
        losses: FloatArray,
        slopes: FloatArray,
        curvatures: FloatArray,
        ends: tuple[FloatArray, FloatArray] | None,
    ) -> tuple[FloatArray, FloatArray]:
        """Return the change of each circuit's flow, and its share in deciding the head (its Lagrange multiplier).

        `flows` is [circuit, 1]. The pressure drops `losses`, their first derivatives `slopes` and their weighted second
        derivatives `curvatures` are [element, 1]. `ends` are the minimum and maximum flow of each element, if any.

        For n circuits, the unknowns are in four blocks: the n changes of flow, their n - 1 inner running sums, the
        n pressure drops of the circuits, and the head.
        """
        circuit_ranges = self.circuit_ranges
        n = circuit_ranges.circuits
        flow_unit = self.wanted.mean()
        pressure_unit = circuit_ranges.along_paths(np.minimum(np.abs(losses), slopes * self.wanted.sum())).mean()
        incidence = self._incidence[:, 1:n]
        weight = n / _TIE_WEIGHT
        coupling = self._incidence[:, :n].T @ (incidence * (slopes * flow_unit / pressure_unit))
        curvature = incidence.T @ (incidence * (curvatures * weight * flow_unit**2 / pressure_unit))
        identity = sparse.eye_array(n)
        difference = identity - sparse.eye_array(n, k=-1)
        # Clarabel takes the equations first. The rows of the circuits without a valve are equations, too.
        by_valve = np.argsort(self.has_valve[:, 0], kind="stable")
        rows: Any = [
            [identity, -difference.tocsc()[:, :-1], None, None],  # flows are differences of the running sums
            [None, coupling, difference, None],  # the linearized pressure drops
            [None, None, identity.tocsr()[by_valve], sparse.csc_array(-np.ones((n, 1)))],  # none exceeds the head
            [identity, None, None, None],  # the upper bounds
            [-identity, None, None, None],  # the lower bounds
        ]
        zeros = np.zeros((n, 1))
        limits = [zeros, circuit_ranges.steps(losses)[:n] / pressure_unit, zeros]
        limits += [(self.upper - flows) / flow_unit, (flows - self.lower) / flow_unit]
        if ends is not None:
            carried, total = circuit_ranges.carried(flows), self.wanted.sum()
            rows += [[None, incidence, None, None], [None, -incidence, None, None]]
            limits += [np.clip(margin, 0, total) / flow_unit for margin in (ends[1] - carried, carried - ends[0])]
        right_side = np.concatenate(limits)[:, 0]
        equation_count = 2 * n + int(np.count_nonzero(~self.has_valve))

        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-12
        solution = clarabel.DefaultSolver(
            sparse.block_diag([identity, sparse.triu(curvature), sparse.csc_array((n + 1, n + 1))], format="csc"),
            np.concatenate([(flows - self.wanted)[:, 0] / flow_unit, np.zeros(2 * n - 1), [weight]]),
            sparse.block_array(rows, format="csc"),
            right_side,
            [clarabel.ZeroConeT(equation_count), clarabel.NonnegativeConeT(len(right_side) - equation_count)],
            settings,
        ).solve()
        status = str(solution.status)
        if "Infeasible" in status and not self.has_valve.all():
            raise UnreachableError
        if not status.endswith("Solved"):
            raise SolverError(f"The search for the flows with the minimum head failed; the solver reports {status}.")
        shares = np.array(solution.z[2 * n : 3 * n])[np.argsort(by_valve), None] / weight
        return floats(np.array(solution.x[:n])[:, None] * flow_unit), shares

    @cached_property
    def _incidence(self) -> Any:
        """The sparse matrix that turns the running sums of the circuits' flows into the elements' flows."""
        circuit_ranges, count = self.circuit_ranges, len(self.circuit_ranges.first)
        places = (np.tile(np.arange(count), 2), np.concatenate([circuit_ranges.end, circuit_ranges.first]))
        return sparse.csc_array((np.repeat([1.0, -1.0], count), places), shape=(count, circuit_ranges.circuits + 1))
