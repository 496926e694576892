"""Many equations x = f(x) at once, where f is positive and may jump."""

from collections.abc import Callable

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, ratio
from ghxlab.errors import SolverError

_SECANT_ITERATIONS, _MAX_ITERATIONS = 5, 300
Chosen = IntArray | slice


def nearest_fixed_points(f: Callable[[FloatArray, Chosen], FloatArray], start: FloatArray, tolerance: float) -> None:
    """Of several solutions, the one that is met on the way from `start`; f was last called at that one.

    Cautious secant steps until the solution is bracketed, and then secants and halvings in turn.
    """
    chosen: Chosen = slice(None)
    x, low, high = start, np.zeros_like(start), np.full_like(start, np.inf)
    x_before = residual_before = None
    for iteration in range(_MAX_ITERATIONS):
        residual = f(x, chosen) - x
        is_open = np.abs(residual) > tolerance
        if not is_open.any():
            return
        stretch = np.ones_like(x)
        if x_before is not None and residual_before is not None:
            stretch = ratio(x - x_before, residual_before - residual, 1.0)
        if 2 * np.count_nonzero(is_open) < len(x):
            kept = np.flatnonzero(is_open)
            chosen = kept if isinstance(chosen, slice) else chosen[kept]
            x, low, high, residual, stretch = (each[kept] for each in (x, low, high, residual, stretch))
            is_open = is_open[kept]
        low, high = np.where(residual > 0, x, low), np.where(residual > 0, high, x)
        is_bracketed = np.isfinite(high)
        boldest = 2.0 + iteration**2 / 10
        aim = x + residual * np.where(is_bracketed, stretch, np.clip(np.abs(stretch), 0.5, boldest))
        is_slow = iteration >= _SECANT_ITERATIONS and iteration % 2 == 1
        aim = np.where(is_bracketed & ((aim <= low) | (aim >= high) | is_slow), (low + high) / 2, aim)
        x_before, residual_before, x = x, residual, np.where(is_open, aim, x)
    raise SolverError("the fluid's temperature did not converge")
