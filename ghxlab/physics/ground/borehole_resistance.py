"""Steady thermal resistances inside a borehole, in m K/W."""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats

TYPICAL_GROUT_RESISTANCE = 0.08  # of a double U (Huber and Ochs 2007, section 3.1)


def film_resistance(film_coefficient: Floats, inner_diameter: Floats) -> Floats:
    """From the fluid to the wall of one pipe."""
    return 1 / (pi * inner_diameter * film_coefficient)


def wall_resistance(inner_diameter: Floats, outer_diameter: Floats, conductivity: Floats) -> FloatArray:
    return floats(np.log(outer_diameter / inner_diameter) / (2 * pi * conductivity))


def line_source_resistances(
    *,
    loops: Floats,
    bore_radius: Floats,
    pipe_radius: Floats,
    offset: Floats,
    pipe_resistance: Floats,
    grout_conductivity: Floats,
    ground_conductivity: Floats,
) -> tuple[FloatArray, FloatArray]:
    """Rb (fluid to borehole wall) and Ra (down to up) of one or two U, each pipe a line source.

    After Hellström (1991). In a double U the two down pipes face each other, which makes Ra
    equation 6-15 of Huber and Ochs (2007). `pipe_resistance` is film plus wall of one pipe.
    """
    b = offset / bore_radius
    sigma = (grout_conductivity - ground_conductivity) / (grout_conductivity + ground_conductivity)
    scale = 1 / (2 * pi * grout_conductivity)
    own = pipe_resistance + scale * (np.log(bore_radius / pipe_radius) - sigma * np.log(1 - b**2))
    opposite = -scale * (np.log(2 * b) + sigma * np.log(1 + b**2))
    beside = -scale * (np.log(np.sqrt(2) * b) + sigma / 2 * np.log(1 + b**4))
    return (
        np.where(loops == 1, (own + opposite) / 2, (own + opposite + 2 * beside) / 4),
        np.where(loops == 1, 2 * (own - opposite), own + opposite - 2 * beside),
    )


def short_circuit_resistance(depth: Floats, capacity_rate: Floats, internal_resistance: Floats) -> Floats:
    """H² / (3 Ra (ṁ cp)²): what heat passing from the up to the down pipe adds to Rb (eq. 6-19)."""
    return (depth / capacity_rate) ** 2 / (3 * internal_resistance)


def effective_resistance(local: Floats, internal: Floats, depth: Floats, capacity_rate: Floats) -> FloatArray:
    """Rb* = Rb η coth η, with η = H / (ṁ cp √(Ra Rb)), at uniform wall temperature (Hellström 1991).

    However slow the flow, the fluid then leaves no warmer than the wall.
    """
    eta = depth / (capacity_rate * np.sqrt(local * internal))
    return floats(local * eta / np.tanh(eta))


def crowding_at_the_top(local: Floats, internal: Floats, depth: Floats, capacity_rate: Floats) -> FloatArray:
    """The variance of the heat per metre along a borehole at uniform wall temperature, relative to its mean squared.

    The heat per metre follows cosh(η (1 - z / H)) at the depth z, with η as in `effective_resistance`. Its variance is
    (η coth η + (η / sinh η)²) / 2 - 1, which is near η⁴ / 45 at a high flow and near η / 2 at a low one.

    >>> crowding_at_the_top(1.0, 1.0, np.array([0.3, 100.0]), 1.0).round(5).tolist()
    [0.00018, 49.0]
    """
    # Below 0.01 the formula drowns in rounding, and above 300 the sinh overflows.
    eta = np.clip(depth / (capacity_rate * np.sqrt(local * internal)), 0.01, 300)
    return floats((eta / np.tanh(eta) + (eta / np.sinh(eta)) ** 2) / 2 - 1)


def inlet_resistance(depth: Floats, capacity_rate: Floats) -> Floats:
    """H / (2 ṁ cp): from the mean fluid temperature to the inlet, with ṁ the whole borehole's flow."""
    return depth / (2 * capacity_rate)


def minimum_mass_flow(depth: Floats, heat_capacity: Floats, resistance: Floats) -> Floats:
    """ṁ ≥ H / (cp Rb) for one borehole (Huber and Ochs 2007, eq. 3-18)."""
    return depth / (heat_capacity * resistance)
