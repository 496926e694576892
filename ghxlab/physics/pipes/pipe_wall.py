"""The thermal capacity of a pipe's wall, which delays a temperature front and spreads it out.

The exact solution (Anzelius and Schumann) delays a front by τ = C / (ṁ cp), and spreads it with the variance 2 τ² / N.
C is the wall's thermal capacity and ṁ cp the capacity rate of the flow. N = UA / (ṁ cp) is the number of transfer
units, where UA is the conductance between the water and the wall.

Here the wall is a row of cells, each at one temperature, which the water passes like small heat exchangers. Their
effectiveness ε gives that delay and that variance for any number of cells. This model is ghxlab's own. Its outlet
temperature is within 1 % of the front's height up to N = 11, and within 3.3 % up to N = 500.

The inflow and outflow are polylines over the share of the time step, as in `plug_flow`.
"""

from math import exp, inf, sqrt

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import T, X
from ghxlab.physics.pipes.plug_flow import SCRATCH_POINTS, STANDING, decay_factor

MAX_CELLS = 8
_CURVE_TOLERANCE = 0.01  # K, by how much the polyline of the outflow may miss the exact curve
_SHORTEST_CHORD = 0.1  # in time constants
_JUMP = 1e-9  # in a shorter time, counted in time constants, the wall does not change

# The entries of a cell's `rates`, and then their number. They are ε; the share of θ_in that passes the cell; the steady
# θ_wall / θ_in; and how often θ_wall's time constant fits into the step. `find_cell_rates` explains the symbols.
_EFFECTIVENESS, _PASSING, GAIN, _RATE, CELL_RATES = range(5)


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
def find_cell_rates(turnovers: float, decay: float, effectiveness: float, rates: FloatArray) -> None:
    """Fill the `rates` of a cell for one time step.

    With all temperatures θ measured above the ambient, and x as the share of the step, a cell follows

        dθ_wall/dx = ε n (f θ_in - θ_wall) - decay θ_wall
        θ_out = (1 - ε) f θ_in + ε θ_wall

    n (`turnovers`) is the mass that flows in the step, divided by the mass of water with the cell's thermal capacity.
    f is the result of `inflow_factor`, and `decay` is as in `plug_flow`.
    """
    exponent = decay / turnovers if turnovers > 0 else STANDING
    factor = inflow_factor(exponent, effectiveness)
    rates[_EFFECTIVENESS] = effectiveness
    rates[_PASSING] = (1 - effectiveness) * factor
    rates[GAIN] = factor * effectiveness / (effectiveness + exponent)
    rates[_RATE] = effectiveness * turnovers + decay


@inlined
def advance_quiet_cells(
    inflow: FloatArray, count: int, before: FloatArray, after: FloatArray, cells: int, is_reversed: int,
    rates: FloatArray, ambient: float, outflow: FloatArray,
) -> bool:  # fmt: skip
    """Do what `advance_cell` does for all cells of a piece, if none of them adds a point. Return whether that was so.

    That is the usual case. It is quicker, because each segment of the inflow can then pass all cells on its own.
    `before` and `after` hold the cells' temperatures.
    """
    effectiveness, passing, gain = rates[_EFFECTIVENESS], rates[_PASSING], rates[GAIN]
    last_written = -1
    for point in range(1, count):
        walls = before if point == 1 else after
        span = (inflow[point, X] - inflow[point - 1, X]) * rates[_RATE]  # in time constants
        if span < _JUMP and last_written == point - 1 and point < count - 1:
            continue  # the wall does not change, and the next segment writes this point
        last_written = point
        left, per_span = (1.0, 0.0) if span < _JUMP else (_remaining(span), 1 / span)
        of_start = gain * (1 - left)
        of_rise = 0.0 if span < _JUMP else gain - of_start * per_span
        largest_transient = _CURVE_TOLERANCE * max(8 * per_span * per_span, 1.0) if span > _SHORTEST_CHORD else inf
        start, rise = inflow[point - 1, T] - ambient, inflow[point, T] - inflow[point - 1, T]
        rise_passing = passing + effectiveness * of_rise
        for number in range(cells):
            cell = cells - 1 - number if is_reversed else number
            wall = walls[cell] - ambient
            if abs(wall - gain * start + gain * per_span * rise) > largest_transient:
                return False
            change_without_rise = (left - 1) * wall + of_start * start
            after[cell] = walls[cell] + change_without_rise + of_rise * rise
            start = passing * start + effectiveness * wall
            rise = rise_passing * rise + effectiveness * change_without_rise
        outflow[point - 1, X], outflow[point - 1, T] = inflow[point - 1, X], ambient + start
        outflow[point, X], outflow[point, T] = inflow[point, X], ambient + start + rise
    return True


@inlined
def advance_cell(
    inflow: FloatArray, count: int, wall: float, rates: FloatArray, ambient: float, outflow: FloatArray,
    segments: FloatArray, is_known: bool,
) -> tuple[int, float]:  # fmt: skip
    """Advance one cell by a time step. Write the outflow, and return its count and the cell's new temperature.

    `wall` is the cell's old temperature. The inflow is linear between its points, so the equation in `find_cell_rates`
    is solved exactly. Points are added where the outflow is curved.

    `segments` keeps two factors for each segment of the inflow, which depend only on its width. With `is_known`, they
    are taken from the last call, which must have been for an equal cell and for an inflow with the same x.
    """
    effectiveness, passing, gain = rates[_EFFECTIVENESS], rates[_PASSING], rates[GAIN]
    rate, time_constant = rates[_RATE], 1 / rates[_RATE]
    wall_excess = wall - ambient
    outflow[0, X] = 0.0
    outflow[0, T] = ambient + passing * (inflow[0, T] - ambient) + effectiveness * wall_excess
    written = 1
    for point in range(1, count):
        x, end = inflow[point - 1, X], inflow[point, X]
        entering = inflow[point - 1, T] - ambient
        if (end - x) * rate < _JUMP:
            outflow[written, X] = end
            outflow[written, T] = ambient + passing * (inflow[point, T] - ambient) + effectiveness * wall_excess
            written += 1
            continue
        if not is_known:
            segments[point, 0], segments[point, 1] = 1 / (end - x), _remaining(rate * (end - x))
        slope = (inflow[point, T] - inflow[point - 1, T]) * segments[point, 0]
        # The wall follows a ramp with a constant lag, plus a transient that dies away.
        lag = slope * time_constant
        transient = wall_excess - gain * (entering - lag)
        if abs(transient) <= _CURVE_TOLERANCE:
            entering = inflow[point, T] - ambient
            wall_excess = gain * (entering - lag) + transient * segments[point, 1]
            outflow[written, X], outflow[written, T] = end, ambient + passing * entering + effectiveness * wall_excess
            written += 1
            continue
        while x < end:
            width = end - x
            if abs(transient) > _CURVE_TOLERANCE and written < SCRATCH_POINTS - count:
                width = min(width, max(sqrt(8 * _CURVE_TOLERANCE / abs(transient)), _SHORTEST_CHORD) * time_constant)
            x = end if width == end - x else x + width
            entering += slope * width
            transient *= _remaining(rate * width)
            wall_excess = gain * (entering - lag) + transient
            outflow[written, X], outflow[written, T] = x, ambient + passing * entering + effectiveness * wall_excess
            written += 1
    return written, ambient + wall_excess
