"""Resistances and capacities of insulated pipes, per metre."""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.physics.ground.borehole_resistance import line_source_resistances
from ghxlab.physics.ground.multipole import correction_coefficients, multipole_correction
from ghxlab.physics.ground.step_responses import cylinder_source, line_source

_YEAR = 365 * 86400.0


def buried_resistance(diameter: Floats, depth: Floats, conductivity: Floats) -> FloatArray:
    """arcosh(2 h / D) / (2π λ), from a cylinder to a surface at one temperature."""
    return floats(np.arccosh(2 * depth / diameter) / (2 * pi * conductivity))


def buried_response(
    times: FloatArray, diameter: float, depth: float, conductivity: float, diffusivity: float
) -> FloatArray:
    """Its growth after a step of heat: a cylinder less its mirror image, scaled to end at the steady value."""
    g = cylinder_source(4 * diffusivity * times / diameter**2) - line_source(diffusivity * times / (2 * depth) ** 2)
    return floats(g / np.log(4 * depth / diameter) * buried_resistance(diameter, depth, conductivity))


def neighbour_response(
    times: FloatArray, spacing: float, depth: float, conductivity: float, diffusivity: float
) -> FloatArray:
    """By how much a pipe warms the soil at another beside it."""
    g = line_source(diffusivity * times / spacing**2) - line_source(diffusivity * times / (spacing**2 + 4 * depth**2))
    return g / (2 * pi * conductivity)


def twin_resistances(
    casing: float, outer: float, spacing: float, inside: float, conductivity: float, beyond: float
) -> tuple[float, float]:
    """From each pipe to the casing when both are equally warm, and to the plane between them when opposite.

    `inside` is the resistance of film and wall, and `beyond` the conductivity outside the casing.
    """
    both, across = line_source_resistances(
        loops=1,
        bore_radius=casing / 2,
        pipe_radius=outer / 2,
        offset=spacing / 2,
        pipe_resistance=inside,
        grout_conductivity=conductivity,
        ground_conductivity=beyond,
    )
    coefficients = correction_coefficients(1, casing / 2, outer / 2, spacing / 2, conductivity, beyond)
    corrections = multipole_correction(coefficients, floats(inside), floats(conductivity))
    return 2 * float(both + corrections[0]), float(across + corrections[1]) / 2


def warm_area(inner: Floats, outer: Floats) -> FloatArray:
    """The area of insulation that, at the pipe's temperature, would hold the heat of the whole falling profile."""
    return floats(pi / 4 * np.maximum(ratio(outer**2 - inner**2, 2 * np.log(outer / inner)) - inner**2, 0))


def seasonal_swing(since_coldest: FloatArray, depth: float, diffusivity: float) -> FloatArray:
    """From -1 to 1 at the surface, and damped and late below it (Kusuda and Achenbach 1965)."""
    damping = depth * np.sqrt(pi / (_YEAR * diffusivity))
    return floats(-np.exp(-damping) * np.cos(2 * pi * since_coldest / _YEAR - damping))
