"""Darcy friction factors of fully developed flow in round pipes.

The friction factor f gives the pressure drop Δp = f (L / D) ρ v² / 2. L is the pipe's length, D its inner diameter,
ρ the density and v the mean velocity. f depends on the Reynolds number Re = v D / ν, where ν is the kinematic
viscosity, and on the relative roughness ε/D. None of f, Re and ε/D has a unit; lg is the logarithm to base 10.

All laws take the same two arguments, so that they can be exchanged. Those for smooth pipes ignore the roughness.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, log
from typing import Any

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.errors import SolverError

CRITICAL_REYNOLDS = 2300.0
TURBULENT_REYNOLDS = 4000.0
HIGHEST_RELATIVE_ROUGHNESS = 0.05
_MANY_VALUES = 2000

# The Reynolds number at which each kind of transition ends; all begin at CRITICAL_REYNOLDS.
# The "step" is really a very narrow ramp. A branch can stay on it when neither the laminar nor the turbulent law
# balances the network. The wider "ramp" replaces it in solvers that need a gentler slope.
TRANSITION_ENDS = {"blend": TURBULENT_REYNOLDS, "step": CRITICAL_REYNOLDS * (1 + 1e-6), "ramp": 2300.5}


def laminar(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """Return the friction factor of laminar flow.

    f = 64 / Re, for Re < 2300 (Hagen and Poiseuille; Huber and Ochs 2007, eq. 2-2). At Re = 0 the result is 0, since
    there is no pressure drop without flow.

    >>> laminar(1000.0).item()
    0.064
    """
    return ratio(64.0, reynolds)


def blasius(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """Return the friction factor of turbulent flow in a smooth pipe, after Blasius.

    f = 0.3164 Re^-0.25, for 2300 < Re < 1e5 (Huber and Ochs 2007, eq. 2-4).

    >>> blasius(1e4).round(5).item()
    0.03164
    """
    return floats(0.3164 * reynolds**-0.25)


def petukhov(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """Return the friction factor of turbulent flow in a smooth pipe, after Petukhov.

    f = (0.790 ln Re - 1.64)^-2, for 2300 < Re < 5e6 (Huber and Ochs 2007, eq. 2-3).

    >>> petukhov(5724.0).round(5).item()
    0.03705
    """
    return floats((0.790 * np.log(reynolds) - 1.64) ** -2)


def konakov(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """Return the friction factor of turbulent flow in a smooth pipe, after Konakov.

    f = (1.8 lg Re - 1.5)^-2, for 1e4 < Re < 1e6 (Salzmann 2017, eq. 3.13, with its misprint corrected).

    >>> konakov(1e5).round(5).item()
    0.01778
    """
    return floats((1.8 * np.log10(reynolds) - 1.5) ** -2)


def haaland(reynolds: Floats, relative_roughness: Floats) -> FloatArray:
    """Return the friction factor of turbulent flow in a rough pipe, by an explicit approximation of `colebrook`.

    1/√f = -1.8 lg((ε/D / 3.7)^1.11 + 6.9 / Re), for 4000 < Re < 1e8 and ε/D up to 0.05 (Haaland 1983).

    >>> haaland(1e5, 1e-4).round(5).item()
    0.01827
    """
    return floats((1.8 * np.log10((relative_roughness / 3.7) ** 1.11 + 6.9 / reynolds)) ** -2)


def colebrook(reynolds: Floats, relative_roughness: Floats) -> FloatArray:
    """Return the friction factor of turbulent flow in a rough pipe, by solving Colebrook's implicit equation.

    1/√f = -2 lg(ε/D / 3.7 + 2.51 / (Re √f)) (Colebrook 1939). ghxlab uses it for 2300 < Re < 1e8 and ε/D up to 0.05.

    >>> colebrook(1e5, 1e-4).round(5).item()
    0.01851
    """
    # With y = ln(10) / (2 √f) the equation reads y + ln(a + b y) = 0; Halley's method solves it.
    a = relative_roughness / 3.7
    b = floats((2.51 * 2 / log(10)) / reynolds)
    if b.size > _MANY_VALUES:  # the first step needs only a few digits, and single precision is quicker
        y = floats(_colebrook_start(np.asarray(a, np.float32), np.asarray(b, np.float32)))
    else:
        a = a + np.zeros(b.shape)  # small arrays are quicker if they need no broadcasting
        y = _colebrook_start(a, b)
    for _ in range(20):
        change = _halley_step(a, b, y)
        y = y - change
        # Convergence is cubic: after a step this small, only rounding is left.
        if not np.count_nonzero(np.abs(change) > 1e-4):
            return floats((log(10) / 2 / y) ** 2)
    raise SolverError("Colebrook's equation did not converge.")


def _colebrook_start(a: Any, b: Any) -> Any:
    y = -np.log(a + b * 6.0)  # one fixed-point step from a typical y of 6
    return y - _halley_step(a, b, y)


def _halley_step(a: Any, b: Any, y: Any) -> Any:
    """Return by how much Halley's method lowers y, toward the root of y + ln(a + b y)."""
    argument = a + b * y
    residual = y + np.log(argument)
    # The first derivative is `total` / `argument`, and the second is -(b / `argument`)².
    total = argument + b
    return residual * argument / (total + residual * b * b / (total + total))


def churchill(reynolds: Floats, relative_roughness: Floats) -> FloatArray:
    """Return the friction factor of laminar, transitional or turbulent flow in a rough pipe, from a single formula.

    f = 8 ((8/Re)^12 + (A + B)^-1.5)^(1/12), with A = (-2.457 ln((7/Re)^0.9 + 0.27 ε/D))^16 and B = (37530/Re)^16
    (Churchill 1977). It holds for any Re; ghxlab uses it for ε/D up to 0.05.

    >>> churchill(1e5, 1e-4).round(5).item()
    0.01846
    """
    # Below Re 100 the formula equals 64/Re to rounding, and its powers would overflow.
    re = np.maximum(reynolds, 100.0)
    a = (2.457 * np.log((7 / re) ** 0.9 + 0.27 * relative_roughness)) ** 16
    b = (37530 / re) ** 16
    return np.where(reynolds < 100, laminar(reynolds), 8 * ((8 / re) ** 12 + (a + b) ** -1.5) ** (1 / 12))


@dataclass(frozen=True)
class Law:
    """A friction correlation and its range of validity."""

    formula: Callable[[Floats, Floats], FloatArray]  # f from Re and ε/D
    lowest_reynolds: float = CRITICAL_REYNOLDS  # the lower end of its range for flow that is not laminar
    highest_reynolds: float = 1e8  # the upper end of its range
    smooth_only: bool = False  # whether it ignores the roughness
    needs_transition: bool = True  # whether it must be joined to 64/Re, because it does not cover laminar flow


LAWS = {
    "colebrook": Law(colebrook),
    "haaland": Law(haaland, lowest_reynolds=TURBULENT_REYNOLDS),
    "churchill": Law(churchill, highest_reynolds=inf, needs_transition=False),
    "petukhov": Law(petukhov, highest_reynolds=5e6, smooth_only=True),
    "blasius": Law(blasius, highest_reynolds=1e5, smooth_only=True),
    "konakov": Law(konakov, lowest_reynolds=1e4, highest_reynolds=1e6, smooth_only=True),
    "laminar": Law(laminar, highest_reynolds=CRITICAL_REYNOLDS, needs_transition=False),
}


def turbulent_share(reynolds: Floats, transition: str) -> FloatArray:
    """Return the weight of the turbulent law: 0 up to Re = 2300, 1 beyond the transition, and linear in Re between.

    `transition` is a key of `TRANSITION_ENDS`. The linear weighting is ghxlab's choice.
    """
    width = TRANSITION_ENDS[transition] - CRITICAL_REYNOLDS
    return floats(np.minimum(np.maximum((reynolds - CRITICAL_REYNOLDS) / width, 0.0), 1.0))


def darcy_factor(
    reynolds: Floats,
    relative_roughness: Floats,
    law: str,
    transition: str,
    *,
    shape_factor: Floats = 1.0,
    turbulent_ratio: Floats = 1.0,
) -> FloatArray:
    """Return the friction factor at any Re ≥ 0, for a key of `LAWS` and a key of `TRANSITION_ENDS`.

    It is 64/Re up to Re = 2300, and follows the law beyond the transition. A straight line in Re joins the two.
    In an annulus, both laws are evaluated at Re divided by its `shape_factor`. Ribs multiply the turbulent law by their
    `turbulent_ratio`.
    """
    chosen = LAWS[law]
    if not chosen.needs_transition:
        of_ribs = 1 + (turbulent_ratio - 1) * turbulent_share(reynolds, transition)
        return chosen.formula(reynolds / shape_factor, relative_roughness) * of_ribs
    end = TRANSITION_ENDS[transition]
    is_all_turbulent = not np.count_nonzero(reynolds < end)
    for_the_law = reynolds if is_all_turbulent else np.maximum(reynolds, end)
    turbulent = chosen.formula(for_the_law / shape_factor, relative_roughness) * turbulent_ratio
    if is_all_turbulent:
        return turbulent
    share = turbulent_share(reynolds, transition)
    return share * turbulent + (1 - share) * laminar(np.minimum(reynolds, CRITICAL_REYNOLDS) / shape_factor)
