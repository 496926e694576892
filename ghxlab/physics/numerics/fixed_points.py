"""A solver for many independent equations x = f(x), where f is positive and may jump. This is plain numerics."""

from collections.abc import Callable

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, ratio
from ghxlab.errors import SolverError

_SECANT_ITERATIONS = 5  # after these, every second step is a bisection
_MAX_ITERATIONS = 300
Chosen = IntArray | slice  # selects some of the equations


def nearest_fixed_points(f: Callable[[FloatArray, Chosen], FloatArray], start: FloatArray, tolerance: float) -> None:
    """Solve x = f(x) until |f(x) - x| is within the tolerance.

    `f(x, chosen)` evaluates the chosen equations. Nothing is returned: the last call of `f` for each equation is at its
    solution, so `f` can store whatever the caller needs.

    Of several solutions, the one that lies first on the way from `start` is wanted. So the secant steps are kept short
    until a solution is bracketed. After that, bisection steps ensure convergence even where f jumps.
    """
    chosen: Chosen = slice(None)
    x = start
    low, high = np.zeros_like(start), np.full_like(start, np.inf)
    x_before = residual_before = None
    for iteration in range(_MAX_ITERATIONS):
        residual = f(x, chosen) - x
        is_unsolved = np.abs(residual) > tolerance
        if not is_unsolved.any():
            return
        secant_factor = np.ones_like(x)
        if x_before is not None and residual_before is not None:
            secant_factor = ratio(x - x_before, residual_before - residual, 1.0)
        if 2 * np.count_nonzero(is_unsolved) < len(x):
            # Most equations are solved, so only the others are evaluated from here on.
            kept = np.flatnonzero(is_unsolved)
            chosen = kept if isinstance(chosen, slice) else chosen[kept]
            x, low, high, residual, secant_factor = (each[kept] for each in (x, low, high, residual, secant_factor))
            is_unsolved = is_unsolved[kept]
        low = np.where(residual > 0, x, low)
        high = np.where(residual > 0, high, x)
        is_bracketed = np.isfinite(high)
        largest_factor = 2.0 + iteration**2 / 10
        cautious_factor = np.clip(np.abs(secant_factor), 0.5, largest_factor)
        x_next = x + residual * np.where(is_bracketed, secant_factor, cautious_factor)
        must_bisect = iteration >= _SECANT_ITERATIONS and iteration % 2 == 1
        x_next = np.where(is_bracketed & ((x_next <= low) | (x_next >= high) | must_bisect), (low + high) / 2, x_next)
        x_before, residual_before = x, residual
        x = np.where(is_unsolved, x_next, x)
    raise SolverError("The iteration for the fluid temperature did not converge.")
