"""Simple formulas for the ground around a borehole under a peak load, and for that load itself.

H   m         the borehole's depth
r   m         the borehole's radius
t   s         the duration of the load
λ   W/(m K)   the ground's thermal conductivity
a   m²/s      the ground's thermal diffusivity
g             the g-function: a heat extraction of q W/m cools the borehole wall by q g / (2π λ)
"""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats

TYPICAL_HEAT_CAPACITY = 800 * 2600.0  # J/(m³ K): 800 J/(kg K) times 2600 kg/m³

# How much warmer the ground's surface is than the air's annual mean, in K, for the Swiss regions that
# Huber and Ochs (2007) distinguish.
SURFACE_EXCESS = {"plateau": 0.8, "foothills": 1.4, "alps": 2.0}


def mean_temperature(surface: Floats, gradient: Floats, buried_depth: Floats, depth: Floats) -> Floats:
    """Return the undisturbed ground temperature in °C, averaged along the borehole.

    T = T_surface + G (D + H / 2), where G is the geothermal gradient in K/m and D the `buried_depth` of the borehole's
    top in m. It assumes a constant gradient. Huber and Ochs (2007, eq. 6-19) use it with D = 0.
    """
    return surface + gradient * (buried_depth + depth / 2)


def short_term_g(duration: Floats, diffusivity: Floats, bore_radius: Floats) -> FloatArray:
    """Return the g-function of a single borehole, for durations within `short_term_range`.

    g = ln(H / (2 r)) + ½ ln(9 a t / H²) (Huber and Ochs 2007, eq. 6-6). The depth cancels: g = ½ ln(9 a t / (4 r²)).

    >>> short_term_g(5 * 86400.0, 2.5 / 2.08e6, 0.075).round(3).item()
    2.668
    """
    return floats(0.5 * np.log(9 * diffusivity * duration / (4 * bore_radius**2)))


def short_term_range(diffusivity: Floats, bore_radius: Floats, depth: Floats) -> tuple[Floats, Floats]:
    """Return the minimum and maximum duration, in s, between which `short_term_g` is within 7 %.

    The range is 5 r² / a < t < H² / (9 a) (Huber and Ochs 2007, at eq. 6-6).
    """
    return 5 * bore_radius**2 / diffusivity, depth**2 / (9 * diffusivity)


def reach(duration: Floats, diffusivity: Floats) -> FloatArray:
    """Return the distance, in m, within which boreholes cool each other after the duration t.

    It is 1.5 √(a t), the radius at which `short_term_g` falls to zero. Using it as a limit is ghxlab's choice.
    """
    return floats(1.5 * np.sqrt(diffusivity * duration))


def ground_resistance(g: Floats, conductivity: Floats) -> Floats:
    """Return the ground's resistance g / (2π λ), in m K/W. This is the definition of the g-function."""
    return g / (2 * pi * conductivity)


def extraction_limit(conductivity: Floats) -> FloatArray:
    """Return the heat extraction, in W/m, above which the ground counts as overloaded.

    Huber and Ochs (2007, chapter 3) give 40, 50 and 55 W/m for λ up to 1.5, 2 and 3 W/(m K), and 80 W/m above that.

    >>> extraction_limit(np.array([1.5, 2.0, 2.5, 3.1])).tolist()
    [40.0, 50.0, 55.0, 80.0]
    """
    return floats(np.array([40.0, 50.0, 55.0, 80.0])[np.searchsorted([1.5, 2.0, 3.0], conductivity)])


def ground_load(heating: Floats, cop: Floats) -> Floats:
    """Return the heat extraction Q (1 - 1 / COP), in W, of a heat pump with the heating power Q in W.

    This is the heat pump's energy balance, if all its electric power Q / COP ends up in the heating.
    """
    return heating * (1 - 1 / cop)


def injected_heat(cooling: Floats, cop: Floats) -> Floats:
    """Return the heat injection Q (1 + 1 / COP), in W, of a heat pump with the cooling power Q in W.

    This is the heat pump's energy balance, if all its electric power Q / COP ends up in the ground.
    """
    return cooling * (1 + 1 / cop)


def three_pulse_length(
    loads: tuple[float, float, float],
    g: tuple[float, float, float],
    conductivity: float,
    resistance: float,
    span: float,
) -> float:
    """Return the total borehole length L, in m, from the ASHRAE sizing equation.

    L = (qy Ry + qm Rm + qh Rh + qh Rb*) / ΔT. The `loads` qy, qm and qh are the mean ground loads, in W, of three
    successive pulses: all years, the design month, and the peak. Rb* is the effective borehole `resistance` in
    m K/W. ΔT is the allowed difference (`span`) between the undisturbed ground and the mean fluid temperature, in K.

    The ground's resistances come from the g-function (Ahmadfard and Bernier 2018): Ry = (g1 - g2) / (2π λ),
    Rm = (g2 - g3) / (2π λ) and Rh = g3 / (2π λ). `g` holds g1, g2 and g3, which are its values for the duration of all
    three pulses, of the last two, and of the last. The equation assumes that the worst peak comes in the last year.
    """
    yearly, monthly, peak = loads
    after_all, after_month, after_peak = g
    pulses = yearly * (after_all - after_month) + monthly * (after_month - after_peak) + peak * after_peak
    return float((ground_resistance(pulses, conductivity) + peak * resistance) / span)
