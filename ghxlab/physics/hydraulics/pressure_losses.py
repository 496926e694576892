"""Pressure losses of pipes, fittings, valves and components."""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats

GRAVITY = 9.80665
KV_PER_CV = 0.865  # Cv is the gpm at 1 psi, and Kv the m³/h at 1 bar
BEND_ZETA, SLEEVE_ZETA = 2.0, 1.0  # Huber and Ochs 2007, section 2.2


def cross_section(diameter: Floats) -> Floats:
    return pi / 4 * diameter**2


def fitting_coefficient(zeta: Floats, diameter: Floats, density: Floats) -> Floats:
    """k in Δp = k V² for a loss ζ ρ v² / 2 (Huber and Ochs 2007, eq. 2-7)."""
    return zeta * density / (2 * cross_section(diameter) ** 2)


def valve_coefficient(kv: Floats, density: Floats) -> Floats:
    """k in Δp = k V² for Δp = 1 bar × (ρ / 1000 kg/m³) × (V in m³/h / Kv)².

    >>> round(valve_coefficient(3.6, 1000.0) * 0.001**2)
    100000
    """
    return 100 * density * (3600 / kv) ** 2


def component_loss(flow: Floats, rated_flow: Floats, rated_loss: Floats) -> Floats:
    """Δp = Δp_N (flow / rated flow)² (Huber and Ochs 2007, eq. 2-8)."""
    return rated_loss * (flow / rated_flow) ** 2


def head(pressure: Floats, density: Floats) -> Floats:
    """A pressure as metres of the fluid itself."""
    return pressure / (density * GRAVITY)


def boiling_pressure(temperature: FloatArray) -> FloatArray:
    """Of water, above that of the air, by Antoine's equation for 99 to 374 °C. Below, it is negative all the same."""
    return np.asarray(133.322 * 10 ** (8.14019 - 1810.94 / (244.485 + temperature)) - 101325.0)
