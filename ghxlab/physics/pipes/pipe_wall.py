"""The thermal capacity of a pipe's wall, which delays a temperature front and spreads it out.

The exact solution (Anzelius and Schumann) delays a front by τ = C / (ṁ cp), and spreads it with the variance 2 τ² / N.
C is the wall's thermal capacity and ṁ cp the capacity rate of the flow. N = UA / (ṁ cp) is the number of transfer
units, where UA is the conductance between the water and the wall.

Here the wall is a row of cells, each at one temperature, which the water passes like small heat exchangers. Their
effectiveness ε gives that delay and that variance for any number of cells. This model is ghxlab's own. Its outlet
temperature is within 1 % of the front's height up to N = 11, and within 3.3 % up to N = 500.

The inflow and outflow are polylines over the share of the time step, as in `plug_flow`.
"""

from math import exp, sqrt

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.pipes.plug_flow import SCRATCH_POINTS, decay_factor

MAX_CELLS = 8
_CURVE_TOLERANCE = 0.01  # K, by how much the polyline of the outflow may miss the exact curve


def cell_count(transfer_units: FloatArray) -> IntArray:
    """Return the number of cells for N transfer units: 2 √N, rounded up, and at most `MAX_CELLS`."""
    return np.asarray(np.clip(np.ceil(2 * np.sqrt(transfer_units)), 1, MAX_CELLS), dtype=np.intp)


def share_in_cells(transfer_units: FloatArray, cells: IntArray) -> FloatArray:
    """Return the share of the wall's thermal capacity that the cells can hold without spreading a front too much.

    The share is √(2 m / N) for m cells, and at most 1. The rest is counted with the water, where it delays a front but
    does not spread it.
    """
    return floats(np.minimum(np.sqrt(2 * cells / transfer_units), 1.0))


@inlined
def cell_effectiveness(transfer_units: float) -> float:
    """Return a cell's effectiveness ε: the share of its difference from the cell's temperature that the water loses.

    ε = n / (1 + n / 2), and at most 1. n is the cell's number of transfer units, times the square of `share_in_cells`.
    """
    return 1.0 if transfer_units >= 2 else transfer_units / (1 + transfer_units / 2)


@inlined
def inflow_factor(exponent: float, effectiveness: float) -> float:
    """Return the factor on the inflow's excess temperature that makes a cell's steady heat loss exact.

    The excess temperature of a steady flow should fall by exp(-x), where x is the `exponent`. A cell at one temperature
    gives the factor 1 - ε x / (ε + x) instead. The result is the first divided by the second.
    """
    if exponent < 700:  # beyond this, exp(-x) underflows
        return decay_factor(exponent) / (1 - effectiveness * exponent / (effectiveness + exponent))
    return 0.0


@inlined
def _remaining(exponent: float) -> float:
    """Return the share exp(-exponent) that is left of a transient."""
    return exp(-exponent) if exponent < 30 else 0.0


@inlined
def advance_cell(
    inflow: FloatArray, count: int, wall: float, turnovers: float, decay: float, effectiveness: float, factor: float,
    ambient: float, outflow: FloatArray, segments: FloatArray, is_known: bool,
) -> tuple[int, float]:  # fmt: skip
    """Advance one cell by a time step. Write the outflow, and return its count and the cell's new temperature.

    With all temperatures θ measured above the ambient, and x as the share of the step,

        dθ_wall/dx = ε n (f θ_in - θ_wall) - decay θ_wall
        θ_out = (1 - ε) f θ_in + ε θ_wall

    n (`turnovers`) is the mass that flows in the step, divided by the mass of water with the cell's thermal capacity.
    f is the `factor` from `inflow_factor`, and `decay` is as in `plug_flow`. `wall` is the cell's old temperature.

    The inflow is linear between its points, so the equation is solved exactly. Points are added where θ_out is curved.

    `segments` keeps two factors for each segment of the inflow, which depend only on its width. With `is_known`, they
    are taken from the last call, which must have been for an equal cell and for an inflow with the same x.
    """
    rate = effectiveness * turnovers + decay
    passing = (1 - effectiveness) * factor
    gain = effectiveness * turnovers * factor / rate
    time_constant = 1 / rate
    wall_excess = wall - ambient
    outflow[0, 0] = 0.0
    outflow[1, 0] = ambient + passing * (inflow[1, 0] - ambient) + effectiveness * wall_excess
    written = 1
    for point in range(1, count):
        x, end = inflow[0, point - 1], inflow[0, point]
        entering = inflow[1, point - 1] - ambient
        if (end - x) * rate < 1e-9:  # a jump, during which the wall does not change
            outflow[0, written] = end
            outflow[1, written] = ambient + passing * (inflow[1, point] - ambient) + effectiveness * wall_excess
            written += 1
            continue
        if not is_known:
            segments[0, point], segments[1, point] = 1 / (end - x), _remaining(rate * (end - x))
        slope = (inflow[1, point] - inflow[1, point - 1]) * segments[0, point]
        # The wall follows a ramp with a constant lag, plus a transient that dies away.
        lag = slope * time_constant
        transient = wall_excess - gain * (entering - lag)
        if abs(transient) <= _CURVE_TOLERANCE:
            entering = inflow[1, point] - ambient
            wall_excess = gain * (entering - lag) + transient * segments[1, point]
            outflow[0, written], outflow[1, written] = end, ambient + passing * entering + effectiveness * wall_excess
            written += 1
            continue
        while x < end:
            width = end - x
            if abs(transient) > _CURVE_TOLERANCE and written < SCRATCH_POINTS - count:
                width = min(width, max(sqrt(8 * _CURVE_TOLERANCE / abs(transient)), 0.1) * time_constant)
            x = end if width == end - x else x + width
            entering += slope * width
            transient *= _remaining(rate * width)
            wall_excess = gain * (entering - lag) + transient
            outflow[0, written], outflow[1, written] = x, ambient + passing * entering + effectiveness * wall_excess
            written += 1
    return written, ambient + wall_excess
