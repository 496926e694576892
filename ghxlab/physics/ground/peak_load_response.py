"""The ground around one borehole under a load of some days (Huber and Ochs 2007)."""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats

TYPICAL_HEAT_CAPACITY = 800 * 2600.0  # J/(m³ K)

# How much warmer the ground's surface is than the air's annual mean, in K.
SURFACE_EXCESS = {"plateau": 0.8, "foothills": 1.4, "alps": 2.0}


def mean_temperature(surface: Floats, gradient: Floats, buried_depth: Floats, depth: Floats) -> Floats:
    """The undisturbed temperature, averaged over the active length."""
    return surface + gradient * (buried_depth + depth / 2)


def short_term_g(duration: Floats, diffusivity: Floats, bore_radius: Floats) -> FloatArray:
    """g = ln(H / 2r) + ½ ln(9 a t / H²), from which the depth cancels (eq. 6-6).

    >>> short_term_g(5 * 86400.0, 2.5 / 2.08e6, 0.075).round(3).item()
    2.668
    """
    return floats(0.5 * np.log(9 * diffusivity * duration / (4 * bore_radius**2)))


def short_term_range(diffusivity: Floats, bore_radius: Floats, depth: Floats) -> tuple[Floats, Floats]:
    """The durations between which `short_term_g` errs by less than 7 %."""
    return 5 * bore_radius**2 / diffusivity, depth**2 / (9 * diffusivity)


def reach(duration: Floats, diffusivity: Floats) -> FloatArray:
    """The distance at which `short_term_g` falls to zero: nearer boreholes cool each other."""
    return floats(1.5 * np.sqrt(diffusivity * duration))


def ground_resistance(g: Floats, conductivity: Floats) -> Floats:
    return g / (2 * pi * conductivity)


def extraction_limit(conductivity: Floats) -> FloatArray:
    """The W/m above which the ground counts as overloaded (chapter 3).

    >>> extraction_limit(np.array([1.5, 2.0, 2.5, 3.1])).tolist()
    [40.0, 50.0, 55.0, 80.0]
    """
    return floats(np.array([40.0, 50.0, 55.0, 80.0])[np.searchsorted([1.5, 2.0, 3.0], conductivity)])


def ground_load(heating: Floats, cop: Floats) -> Floats:
    """The heat a heat pump draws from its source."""
    return heating * (1 - 1 / cop)


def injected_heat(cooling: Floats, cop: Floats) -> Floats:
    """The heat that a cooling machine puts into the ground."""
    return cooling * (1 + 1 / cop)


def three_pulse_length(
    loads: tuple[float, float, float],
    g: tuple[float, float, float],
    conductivity: float,
    resistance: float,
    span: float,
) -> float:
    """ASHRAE's L = (qy Ry + qm Rm + qh Rh + qh Rb) / ΔT, with g-functions (Ahmadfard and Bernier 2018).

    The loads are those of the years, the month and the peak; g is after all three, the last two, and the last.
    """
    (yearly, monthly, peak), (after_all, after_month, after_peak) = loads, g
    pulses = yearly * (after_all - after_month) + monthly * (after_month - after_peak) + peak * after_peak
    return float((ground_resistance(pulses, conductivity) + peak * resistance) / span)
