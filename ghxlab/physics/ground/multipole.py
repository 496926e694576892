"""What the multipole method (Claesson and Hellström 2011) adds to the line sources in a borehole."""

from functools import lru_cache
from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.physics.ground.borehole_resistance import line_source_resistances

_NODES, _ORDER = np.array([-0.8, 0.0, 0.8]), 2


def multipole_correction(
    coefficients: FloatArray, pipe_resistance: FloatArray, grout_conductivity: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """To Rb and Ra, from `correction_coefficients` stacked as [Rb or Ra, power, borehole, 1]."""
    beta = 2 * pi * grout_conductivity * pipe_resistance
    x = (1 - beta) / (1 + beta)
    local, internal = ((a * x + b) * x + c for a, b, c in coefficients)
    return local, internal


@lru_cache(maxsize=4096)
def correction_coefficients(
    loops: int, bore_radius: float, pipe_radius: float, offset: float, grout: float, ground: float
) -> FloatArray:
    """Parabolas in (1 - β) / (1 + β), with β = 2π λ Rp, in which the correction is nearly straight."""
    from pygfunction.pipes import multipole

    angles = pi * np.arange(2 * loops) / loops
    places = list(zip(offset * np.cos(angles), offset * np.sin(angles), strict=True))
    alike, opposed = np.ones(2 * loops), (-1.0) ** np.arange(2 * loops)
    resistances = (1 - _NODES) / (1 + _NODES) / (2 * pi * grout)
    exact = [
        [
            scale
            * multipole(places, pipe_radius * alike, bore_radius, ground, grout, each * alike, 0.0, heat, _ORDER)[0][0]
            for each in resistances
        ]
        for heat, scale in ((alike, 1 / (2 * loops)), (opposed, 2 / loops))
    ]
    approximate = line_source_resistances(
        loops=loops,
        bore_radius=bore_radius,
        pipe_radius=pipe_radius,
        offset=offset,
        pipe_resistance=resistances,
        grout_conductivity=grout,
        ground_conductivity=ground,
    )
    return floats(np.polyfit(_NODES, (floats(exact) - floats(approximate)).T, 2).T)
