"""The correction that the multipole method (Claesson and Hellström 2011) adds to the line sources in a borehole.

The multipole method accounts for the pipes' real size. It is too slow to repeat whenever the flow changes the pipe
resistance Rp (convection plus wall, in m K/W). But the correction is nearly linear in

    x = (1 - β) / (1 + β),  with β = 2π λg Rp,

where λg is the grout's conductivity in W/(m K). So pygfunction solves second-order multipoles at three values of x,
and a parabola through them serves for every Rp. The parabola is ghxlab's choice. The pipes must lie inside the borehole
and must not overlap. `borehole_resistance` defines Rb and Ra.
"""

from functools import lru_cache
from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.physics.ground.borehole_resistance import line_source_resistances

_NODES = np.array([-0.8, 0.0, 0.8])  # the values of x
_ORDER = 2


def pipe_positions(loops: int, offset: float) -> list[tuple[float, float]]:
    """Return the x and y of each pipe's axis around the borehole's axis. Downward and upward pipes alternate."""
    angles = pi * np.arange(2 * loops) / loops
    return list(zip(offset * np.cos(angles), offset * np.sin(angles), strict=True))


def multipole_correction(
    coefficients: FloatArray, pipe_resistance: FloatArray, grout_conductivity: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return what must be added to Rb and to Ra of `line_source_resistances`, in m K/W.

    `coefficients` come from `correction_coefficients`. Those of several boreholes are [Rb or Ra, power, borehole, 1].
    """
    beta = 2 * pi * grout_conductivity * pipe_resistance
    x = (1 - beta) / (1 + beta)
    local, internal = ((a * x + b) * x + c for a, b, c in coefficients)
    return local, internal


@lru_cache(maxsize=4096)
def correction_coefficients(
    loops: int, bore_radius: float, pipe_radius: float, offset: float, grout: float, ground: float
) -> FloatArray:
    """Return the parabolas in x for one borehole, as [Rb or Ra, power], with the highest power first.

    The geometry is as in `line_source_resistances`. `grout` and `ground` are conductivities in W/(m K).
    """
    from pygfunction.pipes import multipole

    places = pipe_positions(loops, offset)
    ones = np.ones(2 * loops)
    alternating = floats((-1.0) ** np.arange(2 * loops))
    resistances = (1 - _NODES) / (1 + _NODES) / (2 * pi * grout)

    def fluid_temperature(resistance: float, heat: FloatArray) -> float:
        """Return the temperature in the first pipe above the borehole wall, if the pipes give off `heat` W/m."""
        solution = multipole(
            places, pipe_radius * ones, bore_radius, ground, grout, resistance * ones, 0.0, heat, _ORDER
        )
        return float(solution[0][0])

    # For Rb, all pipes give off the same heat. For Ra, the upward pipes take up what the downward pipes give off.
    exact = [
        [1 / (2 * loops) * fluid_temperature(each, ones) for each in resistances],
        [2 / loops * fluid_temperature(each, alternating) for each in resistances],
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
