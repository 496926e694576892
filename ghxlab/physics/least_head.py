"""The flows, within bounds and at a fixed total, for which the worst path loses least."""

from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.network import Network
from ghxlab.physics.spans import Spans

# Against the head, how much nearness to the wanted flows weighs: enough to break ties, and no more.
_TIE_WEIGHT = 1e-4
_FREE_ITERATIONS, _MOST_ITERATIONS = 15, 300


class UnreachableError(SolverError):
    """The circuits without a valve cannot all lose the same within the bounds."""


def least_head(
    network: Network, wanted: FloatArray, lower: FloatArray, upper: FloatArray, has_valve: BoolArray
) -> FloatArray:
    """For one point; all arrays are [circuit, 1], and `wanted` adds up to the total.

    A sequence of quadratic programs on the linearised losses. As in `natural_split`, an element
    moves by one regime at a time, and then only one element moves.
    """
    spans, total = network.spans, wanted.sum()
    flows = within_bounds(wanted, lower, upper)
    if min(total - lower.sum(), upper.sum() - total) <= 1e-9 * total or spans.circuits == 1:
        return flows
    regimes, settled = network.regimes(spans.carried(flows)), False
    for iteration in range(_MOST_ITERATIONS):
        carried = spans.carried(flows)
        moves = np.sign(network.regimes(carried) - regimes)
        moves *= network.regimes(carried * (1 - 1e-9 * moves)) != regimes
        if settled and not moves.any():
            return flows
        if iteration >= _FREE_ITERATIONS:
            moves *= (np.cumsum(moves != 0, axis=0) == 1) * settled
        regimes = regimes + moves
        losses, slopes = network.tangents(carried, regimes)
        step = _best_step(spans, losses, slopes, flows, wanted, lower, upper, has_valve)
        moved = within_bounds(flows + step, lower, upper, total)
        foreseen = spans.along_paths(losses + slopes * spans.carried(moved - flows))
        found = spans.along_paths(network.tangents(spans.carried(moved), regimes)[0])
        flows, settled = moved, bool(np.abs(found - foreseen).max() <= 1e-8 * np.abs(found).max())
    raise SolverError("the search for the flows of least head did not converge")


def within_bounds(flows: FloatArray, lower: FloatArray, upper: FloatArray, total: float | None = None) -> FloatArray:
    """The flows cut to their bounds, with the difference to the total shared by the room that is left."""
    cut = np.clip(flows, lower, upper)
    lack = (flows.sum() if total is None else total) - cut.sum()
    room = upper - cut if lack > 0 else cut - lower
    return floats(cut + lack * room / room.sum()) if room.any() else cut


def _best_step(
    spans: Spans,
    losses: FloatArray,
    slopes: FloatArray,
    flows: FloatArray,
    wanted: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    has_valve: BoolArray,
) -> FloatArray:
    """The unknowns are the steps of the flows, their running sums, the paths' losses, and the head."""
    n, elements = spans.circuits, np.arange(len(losses))
    flow_unit = wanted.mean()
    loss_unit = spans.along_paths(np.minimum(np.abs(losses), slopes * wanted.sum())).mean()
    ends = (np.tile(elements, 2), np.concatenate([spans.end, spans.first]))
    carries = sparse.csc_array((np.repeat([1.0, -1.0], len(losses)), ends), shape=(len(losses), n + 1))
    coupling = (carries.T @ (carries * (slopes * flow_unit / loss_unit))).tocsr()[:n, 1:n]
    one, difference = sparse.eye_array(n), sparse.eye_array(n) - sparse.eye_array(n, k=-1)
    # A path without a valve must lose the whole head, so those rows join the equations.
    by_valve = np.argsort(has_valve[:, 0], kind="stable")
    rows: Any = [
        [one, -difference.tocsc()[:, :-1], None, None],
        [None, coupling, difference, None],
        [None, None, one.tocsr()[by_valve], sparse.csc_array(-np.ones((n, 1)))],
        [one, None, None, None],
        [-one, None, None, None],
    ]
    zeros = np.zeros((n, 1))
    limits = [
        zeros,
        spans.steps(losses)[:n] / loss_unit,
        zeros,
        (upper - flows) / flow_unit,
        (flows - lower) / flow_unit,
    ]
    equations = 2 * n + int(np.count_nonzero(~has_valve))

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-12
    solution = clarabel.DefaultSolver(
        sparse.diags_array(np.concatenate([np.ones(n), np.zeros(2 * n)])).tocsc(),
        np.concatenate([(flows - wanted)[:, 0] / flow_unit, np.zeros(2 * n - 1), [n / _TIE_WEIGHT]]),
        sparse.block_array(rows, format="csc"),
        np.concatenate(limits)[:, 0],
        [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(5 * n - equations)],
        settings,
    ).solve()
    status = str(solution.status)
    if "Infeasible" in status and not has_valve.all():
        raise UnreachableError
    if not status.endswith("Solved"):
        raise SolverError(f"the search for the flows of least head failed: {status}")
    return floats(np.array(solution.x[:n])[:, None] * flow_unit)
