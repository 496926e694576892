"""Darcy friction factors of round pipes."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, log

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.errors import SolverError

CRITICAL_REYNOLDS = 2300.0
TURBULENT_REYNOLDS = 4000.0
HIGHEST_RELATIVE_ROUGHNESS = 0.05

# Where the laminar law has given way to the turbulent one. The step is a ramp too narrow to
# see, on which a branch can rest when neither law alone would balance the network.
# The wider ramp stands in for it in solvers that need a gentler slope.
TRANSITION_ENDS = {"blend": TURBULENT_REYNOLDS, "step": CRITICAL_REYNOLDS * (1 + 1e-6), "ramp": 2300.5}


def laminar(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """f = 64 / Re, for Re < 2300 (Hagen and Poiseuille); 0 at standstill, where nothing is lost.

    >>> laminar(1000.0).item()
    0.064
    """
    return ratio(64.0, reynolds)


def blasius(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """f = 0.3164 Re^-0.25, smooth pipe, 2300 < Re < 1e5 (Huber and Ochs 2007, eq. 2-4).

    >>> blasius(1e4).round(5).item()
    0.03164
    """
    return floats(0.3164 * reynolds**-0.25)


def petukhov(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """f = (0.790 ln Re - 1.64)^-2, smooth pipe, 2300 < Re < 5e6 (Huber and Ochs 2007, eq. 2-3).

    >>> petukhov(5724.0).round(5).item()
    0.03705
    """
    return floats((0.790 * np.log(reynolds) - 1.64) ** -2)


def konakov(reynolds: Floats, relative_roughness: Floats = 0.0) -> FloatArray:
    """f = (1.8 lg Re - 1.5)^-2, smooth pipe, 1e4 < Re < 1e6 (Salzmann 2017, eq. 3.13 corrected).

    >>> konakov(1e5).round(5).item()
    0.01778
    """
    return floats((1.8 * np.log10(reynolds) - 1.5) ** -2)


def haaland(reynolds: Floats, relative_roughness: Floats) -> FloatArray:
    """1/√f = -1.8 lg((ε/3.7D)^1.11 + 6.9/Re), for 4000 < Re < 1e8 (Haaland 1983).

    >>> haaland(1e5, 1e-4).round(5).item()
    0.01827
    """
    return floats((1.8 * np.log10((relative_roughness / 3.7) ** 1.11 + 6.9 / reynolds)) ** -2)


def colebrook(reynolds: Floats, relative_roughness: Floats) -> FloatArray:
    """1/√f = -2 lg(ε/3.7D + 2.51/(Re √f)), for turbulent flow (Colebrook 1939).

    >>> colebrook(1e5, 1e-4).round(5).item()
    0.01851
    """
    # With y = ln(10) / (2 √f) the equation reads y + ln(a + b y) = 0; Halley's method solves it.
    a, b = relative_roughness / 3.7, (2.51 * 2 / log(10)) / reynolds
    y = -np.log(a + b * 6.0)
    for _ in range(20):
        inner = a + b * y
        slope = b / inner
        residual = y + np.log(inner)
        rise = 1 + slope
        change = residual / (rise + 0.5 * residual * slope * slope / rise)
        y = y - change
        # Convergence is cubic: after a step this small, only rounding is left.
        if not (np.abs(change) > 1e-4).any():
            return floats((log(10) / 2 / y) ** 2)
    raise SolverError("Colebrook's equation did not converge")


def churchill(reynolds: Floats, relative_roughness: Floats) -> FloatArray:
    """One formula for laminar, transitional and turbulent flow (Churchill 1977).

    f = 8 ((8/Re)^12 + (A + B)^-1.5)^(1/12), A = (-2.457 ln((7/Re)^0.9 + 0.27 ε/D))^16, B = (37530/Re)^16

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
    """A correlation, and the Reynolds numbers between which it holds once the flow is not laminar."""

    formula: Callable[[Floats, Floats], FloatArray]
    lowest_reynolds: float = CRITICAL_REYNOLDS
    highest_reynolds: float = 1e8
    smooth_only: bool = False
    needs_transition: bool = True


LAWS = {
    "colebrook": Law(colebrook),
    "haaland": Law(haaland, lowest_reynolds=TURBULENT_REYNOLDS),
    "churchill": Law(churchill, highest_reynolds=inf, needs_transition=False),
    "petukhov": Law(petukhov, highest_reynolds=5e6, smooth_only=True),
    "blasius": Law(blasius, highest_reynolds=1e5, smooth_only=True),
    "konakov": Law(konakov, 1e4, 1e6, smooth_only=True),
    "laminar": Law(laminar, highest_reynolds=CRITICAL_REYNOLDS, needs_transition=False),
}


def turbulent_share(reynolds: Floats, transition: str) -> FloatArray:
    """0 in laminar flow, 1 beyond the transition, and linear in the Reynolds number between."""
    width = TRANSITION_ENDS[transition] - CRITICAL_REYNOLDS
    return floats(np.minimum(np.maximum((reynolds - CRITICAL_REYNOLDS) / width, 0.0), 1.0))


def darcy_factor(reynolds: Floats, relative_roughness: Floats, law: str, transition: str) -> FloatArray:
    """The friction factor at any Re ≥ 0: 64/Re, then a straight line across the transition, then the law."""
    chosen = LAWS[law]
    if not chosen.needs_transition:
        return chosen.formula(reynolds, relative_roughness)
    if np.min(reynolds, initial=inf) >= TRANSITION_ENDS[transition]:
        return chosen.formula(reynolds, relative_roughness)
    turbulent = chosen.formula(np.maximum(reynolds, TRANSITION_ENDS[transition]), relative_roughness)
    share = turbulent_share(reynolds, transition)
    return share * turbulent + (1 - share) * laminar(np.minimum(reynolds, CRITICAL_REYNOLDS))
