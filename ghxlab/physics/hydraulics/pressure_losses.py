"""Pressure drops of fittings, valves and components, and conversions of pressure."""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats

GRAVITY = 9.80665  # m/s²
KV_PER_CV = 0.865  # Cv is the flow in gpm at a pressure drop of 1 psi, and Kv the flow in m³/h at 1 bar
# The loss coefficients of a bend and of a thermometer's immersion sleeve (Huber and Ochs 2007, section 2.2).
BEND_ZETA = 2.0
SLEEVE_ZETA = 1.0

_PASCAL_PER_MMHG = 133.322
_ATMOSPHERE = 101325.0  # Pa


def cross_section(diameter: Floats) -> Floats:
    """Return the area π D² / 4, in m², of a circle with the diameter D in m."""
    return pi / 4 * diameter**2


def fitting_coefficient(zeta: Floats, diameter: Floats, density: Floats) -> Floats:
    """Return k, in Pa s²/m⁶, for which a fitting's pressure drop is Δp = k V² at the volume flow V.

    Δp = ζ ρ v² / 2 (Huber and Ochs 2007, eq. 2-7), so k = ζ ρ / (2 A²). ζ is the loss coefficient, ρ the density in
    kg/m³, v the mean velocity, and A the cross-section of the diameter in m. The source states no range; ζ is taken to
    be the same at every Reynolds number.
    """
    return zeta * density / (2 * cross_section(diameter) ** 2)


def valve_coefficient(kv: Floats, density: Floats) -> Floats:
    """Return k, in Pa s²/m⁶, for which a valve's pressure drop is Δp = k V² at the volume flow V.

    By the definition of the flow coefficient Kv in m³/h, Δp = 1 bar × (ρ / 1000 kg/m³) × (V in m³/h / Kv)², where ρ is
    the density in kg/m³. There is no correction for viscosity, so the flow in the valve is assumed to be turbulent.

    >>> round(valve_coefficient(3.6, 1000.0) * 0.001**2)
    100000
    """
    return 100 * density * (3600 / kv) ** 2


def component_loss(flow: Floats, rated_flow: Floats, rated_loss: Floats) -> Floats:
    """Return the pressure drop, in Pa, of a component such as an evaporator.

    Δp = Δp_N (V / V_N)², where Δp_N is the pressure drop at the rated flow V_N (Huber and Ochs 2007, eq. 2-8). The two
    flows may have any one unit. The source states no range.
    """
    return rated_loss * (flow / rated_flow) ** 2


def head(pressure: Floats, density: Floats) -> Floats:
    """Return the head Δp / (ρ g), in metres of the fluid itself, for a pressure Δp in Pa and a density ρ in kg/m³."""
    return pressure / (density * GRAVITY)


def boiling_pressure(temperature: FloatArray) -> FloatArray:
    """Return the gauge pressure, in Pa, below which water boils at the temperature T in °C.

    Antoine's equation gives the absolute pressure p in mmHg: lg p = 8.14019 - 1810.94 / (244.485 + T), for 99 to
    374 °C. Below that range the result is less accurate, but it is negative, as it should be.
    """
    in_mmhg = 10 ** (8.14019 - 1810.94 / (244.485 + temperature))
    return np.asarray(_PASCAL_PER_MMHG * in_mmhg - _ATMOSPHERE)
