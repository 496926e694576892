"""The heat that a pipe's wall takes from the water and gives back, which delays and spreads a front.

The exact solution (Anzelius and Schumann) delays a front by τ, the wall's heat capacity over that of the flow, and
spreads it with the variance 2 τ² / N, where N is the number of transfer units between water and wall. Here the wall is
a row of cells, each at one temperature. Their effectiveness gives that delay and that variance for any number of cells.
"""

from math import exp, sqrt

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.pipes.plug_flow import SCRATCH, kept_after

MAX_CELLS = 8
_CURVE_TOLERANCE = 0.01  # K


def cell_count(transfer_units: FloatArray) -> IntArray:
    """2 √N cells follow the exact front within about 1 % of its height."""
    return np.asarray(np.clip(np.ceil(2 * np.sqrt(transfer_units)), 1, MAX_CELLS), dtype=np.intp)


def share_in_cells(transfer_units: FloatArray, cells: IntArray) -> FloatArray:
    """The share of the wall's heat capacity that the cells can hold without spreading a front too much.

    The rest is counted with the water, where it delays a front and does not spread it.
    """
    return floats(np.minimum(np.sqrt(2 * cells / transfer_units), 1.0))


@inlined
def effectiveness_of(transfer_units: float) -> float:
    """ε = n / (1 + n / 2), at most 1: the share of its way to the cell's temperature that the water goes.

    n is the cell's number of transfer units, times the square of `share_in_cells`.
    """
    return 1.0 if transfer_units >= 2 else transfer_units / (1 + transfer_units / 2)


@inlined
def kept_before_cell(exponent: float, effectiveness: float) -> float:
    """A cell at one temperature cools a steady flow by less than exp(-exponent). Its inflow makes up the rest."""
    return kept_after(exponent) / (1 - effectiveness * exponent / (effectiveness + exponent)) if exponent < 700 else 0.0


@inlined
def through_cell(
    inflow: FloatArray, count: int, wall: float, turnovers: float, decay: float, effectiveness: float, kept: float,
    ambient: float, outflow: FloatArray,
) -> tuple[int, float]:  # fmt: skip
    """The count of the outflow, and the cell's temperature after the step, solved exactly.

    `turnovers` is the step's mass over the cell's, and `kept` is from `kept_before_cell`.
    Points are added where the outflow bends.
    """
    rate = effectiveness * turnovers + decay
    passing, gain, excess = (1 - effectiveness) * kept, effectiveness * turnovers * kept / rate, wall - ambient
    outflow[0, 0], outflow[1, 0], made = 0.0, ambient + passing * (inflow[1, 0] - ambient) + effectiveness * excess, 1
    for point in range(1, count):
        x, end, entering = inflow[0, point - 1], inflow[0, point], inflow[1, point - 1] - ambient
        if (end - x) * rate < 1e-9:
            outflow[0, made] = end
            outflow[1, made] = ambient + passing * (inflow[1, point] - ambient) + effectiveness * excess
            made += 1
            continue
        slope = (inflow[1, point] - inflow[1, point - 1]) / (end - x)
        behind = slope / rate
        apart = excess - gain * (entering - behind)  # from the temperature that would follow this ramp for ever
        while x < end:
            width = end - x
            if abs(apart) > _CURVE_TOLERANCE and made < SCRATCH - count:
                width = min(width, max(sqrt(8 * _CURVE_TOLERANCE / abs(apart)), 0.1) / rate)
            x, entering = end if width == end - x else x + width, entering + slope * width
            apart = apart * exp(-rate * width) if rate * width < 30 else 0.0
            excess = gain * (entering - behind) + apart
            outflow[0, made], outflow[1, made] = x, ambient + passing * entering + effectiveness * excess
            made += 1
    return made, ambient + excess
