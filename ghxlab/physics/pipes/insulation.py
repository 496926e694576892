"""Heat conduction around insulated pipes, per metre of pipe.

Lengths are in m, times in s, conductivities λ in W/(m K), diffusivities a in m²/s, and resistances in m K/W. The
depth h is that of the pipe's axis. The soil is uniform, and its surface has one temperature.
"""

from math import pi

import numpy as np
from scipy.special import erfc

from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.physics.ground.borehole_resistance import line_source_resistances
from ghxlab.physics.ground.multipole import correction_coefficients, multipole_correction
from ghxlab.physics.ground.step_responses import cylinder_source, line_source

_YEAR = 365 * 86400.0  # s


def buried_resistance(diameter: Floats, depth: Floats, conductivity: Floats) -> FloatArray:
    """Return the steady resistance of the soil between a buried pipe and the surface.

    R = arcosh(2 h / D) / (2π λ), where D is the casing's diameter. This is the exact solution for a cylinder at one
    temperature, and needs h > D / 2.
    """
    return floats(np.arccosh(2 * depth / diameter) / (2 * pi * conductivity))


def buried_response(
    times: FloatArray, diameter: float, depth: float, conductivity: float, diffusivity: float
) -> FloatArray:
    """Return the soil's resistance at the given times after a heat loss begins.

    R(t) = R (g_cylinder(4 a t / D²) - g_line(a t / (2 h)²)) / ln(4 h / D). The pipe is a `cylinder_source`, and its
    mirror image above the surface is a `line_source`. Their difference is scaled so that it ends at the steady
    `buried_resistance` R. This approximation is ghxlab's own, and needs h > D / 2.
    """
    pipe = cylinder_source(4 * diffusivity * times / diameter**2)
    mirror_image = line_source(diffusivity * times / (2 * depth) ** 2)
    return floats(
        (pipe - mirror_image) / np.log(4 * depth / diameter) * buried_resistance(diameter, depth, conductivity)
    )


def neighbour_response(
    times: FloatArray, spacing: float, depth: float, conductivity: float, diffusivity: float
) -> FloatArray:
    """Return the temperature rise at a pipe, in K per W/m, at the given times after its neighbour begins to lose heat.

    R(t) = (g_line(a t / s²) - g_line(a t / (s² + 4 h²))) / (2π λ), where s is the spacing of the two axes. This is a
    `line_source` and its mirror image, so it assumes that the pipes are thin compared with s and h.
    """
    neighbour = line_source(diffusivity * times / spacing**2)
    mirror_image = line_source(diffusivity * times / (spacing**2 + 4 * depth**2))
    return (neighbour - mirror_image) / (2 * pi * conductivity)


def twin_resistances(
    casing: float, outer: float, spacing: float, inside: float, conductivity: float, beyond: float
) -> tuple[float, float]:
    """Return the two resistances of a twin pipe, which has its supply and return pipes in one casing.

    The first is from one pipe to the casing when both are equally warm. The second is from one pipe to the plane
    between them, when one is as much warmer than the casing as the other is colder. The cross-section is that of a
    borehole with a single U-tube, so they are 2 Rb and Ra / 2 of the multipole method (Claesson and Hellström 2011).

    `casing` and `outer` are the diameters of the casing and of a pipe, and `spacing` is the distance between the axes.
    `inside` is the convective plus the wall resistance of one pipe. `conductivity` is that of the insulation, and
    `beyond` that of the material outside the casing.
    """
    to_casing, between_pipes = line_source_resistances(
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
    return 2 * float(to_casing + corrections[0]), float(between_pipes + corrections[1]) / 2


def equivalent_insulation_area(inner: Floats, outer: Floats) -> FloatArray:
    """Return the area of insulation, in m², that counts toward the pipe's thermal capacity.

    A = π/4 ((D² - d²) / (2 ln(D / d)) - d²), where d and D are the insulation's inner and outer diameters. At the
    pipe's temperature, this area holds as much heat as the whole insulation with its logarithmic temperature profile.
    It is the integral of that profile, so it assumes steady conduction.
    """
    return floats(pi / 4 * np.maximum(ratio(outer**2 - inner**2, 2 * np.log(outer / inner)) - inner**2, 0))


def surface_response(times: FloatArray, depth: float, diffusivity: float) -> FloatArray:
    """Return the share of a jump in the surface's temperature that has reached the depth h at the given times.

    It is erfc(h / (2 √(a t))), the exact solution for pure conduction in uniform soil.
    """
    return floats(erfc(depth / (2 * np.sqrt(diffusivity * times))))


def seasonal_swing(since_coldest: FloatArray, depth: float, diffusivity: float) -> FloatArray:
    """Return the soil's deviation from its yearly mean temperature, divided by the amplitude at the surface.

    The result is -exp(-x) cos(2π t / P - x), with x = h √(π / (P a)) (Kusuda and Achenbach 1965). t is the time since
    the surface was coldest, and P is one year. It holds for pure conduction below a sinusoidal surface temperature.
    """
    damping = depth * np.sqrt(pi / (_YEAR * diffusivity))
    return floats(-np.exp(-damping) * np.cos(2 * pi * since_coldest / _YEAR - damping))
