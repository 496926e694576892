"""One step towards the flows of least head, as a quadratic program."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges

# Against the head, how much nearness to the wanted flows weighs: enough to break ties, and no more.
_TIE_WEIGHT = 1e-4


class UnreachableError(SolverError):
    """The circuits without a valve cannot all lose the same within the bounds."""


@dataclass(frozen=True)
class HeadProgram:
    """All arrays are [circuit, 1] or [element, 1]."""

    circuit_ranges: CircuitRanges
    wanted: FloatArray
    lower: FloatArray
    upper: FloatArray
    has_valve: BoolArray

    def score(self, flows: FloatArray, losses: FloatArray) -> float:
        distance = np.mean((flows - self.wanted) ** 2) / self.wanted.mean() ** 2
        return float(np.log(self.circuit_ranges.along_paths(losses).max()) + _TIE_WEIGHT * distance / 2)

    def step(
        self,
        flows: FloatArray,
        losses: FloatArray,
        slopes: FloatArray,
        bends: FloatArray,
        ends: tuple[FloatArray, FloatArray] | None,
    ) -> tuple[FloatArray, FloatArray]:
        """The change of flows, and each path's share in setting the head; `ends` confine the elements' flows.

        The unknowns are the steps of the flows, their running sums, the paths' losses, and the head.
        """
        circuit_ranges, n, flow_unit = self.circuit_ranges, self.circuit_ranges.circuits, self.wanted.mean()
        loss_unit = circuit_ranges.along_paths(np.minimum(np.abs(losses), slopes * self.wanted.sum())).mean()
        carries, weight = self._carries[:, 1:n], n / _TIE_WEIGHT
        coupling = self._carries[:, :n].T @ (carries * (slopes * flow_unit / loss_unit))
        curvature = carries.T @ (carries * (bends * weight * flow_unit**2 / loss_unit))
        one, difference = sparse.eye_array(n), sparse.eye_array(n) - sparse.eye_array(n, k=-1)
        # A path without a valve must lose the whole head, so those rows join the equations.
        by_valve = np.argsort(self.has_valve[:, 0], kind="stable")
        rows: Any = [
            [one, -difference.tocsc()[:, :-1], None, None],
            [None, coupling, difference, None],
            [None, None, one.tocsr()[by_valve], sparse.csc_array(-np.ones((n, 1)))],
            [one, None, None, None],
            [-one, None, None, None],
        ]
        zeros = np.zeros((n, 1))
        limits = [zeros, circuit_ranges.steps(losses)[:n] / loss_unit, zeros]
        limits += [(self.upper - flows) / flow_unit, (flows - self.lower) / flow_unit]
        if ends is not None:
            carried, total = circuit_ranges.carried(flows), self.wanted.sum()
            rows += [[None, carries, None, None], [None, -carries, None, None]]
            limits += [np.clip(room, 0, total) / flow_unit for room in (ends[1] - carried, carried - ends[0])]
        right, equations = np.concatenate(limits)[:, 0], 2 * n + int(np.count_nonzero(~self.has_valve))

        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-12
        solution = clarabel.DefaultSolver(
            sparse.block_diag([one, sparse.triu(curvature), sparse.csc_array((n + 1, n + 1))], format="csc"),
            np.concatenate([(flows - self.wanted)[:, 0] / flow_unit, np.zeros(2 * n - 1), [weight]]),
            sparse.block_array(rows, format="csc"),
            right,
            [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(right) - equations)],
            settings,
        ).solve()
        status = str(solution.status)
        if "Infeasible" in status and not self.has_valve.all():
            raise UnreachableError
        if not status.endswith("Solved"):
            raise SolverError(f"the search for the flows of least head failed: {status}")
        shares = np.array(solution.z[2 * n : 3 * n])[np.argsort(by_valve), None] / weight
        return floats(np.array(solution.x[:n])[:, None] * flow_unit), shares

    @cached_property
    def _carries(self) -> Any:
        """From the running sums of the circuits' flows to the elements' flows."""
        circuit_ranges, count = self.circuit_ranges, len(self.circuit_ranges.first)
        places = (np.tile(np.arange(count), 2), np.concatenate([circuit_ranges.end, circuit_ranges.first]))
        return sparse.csc_array((np.repeat([1.0, -1.0], count), places), shape=(count, circuit_ranges.circuits + 1))
