"""Plug flow with heat loss, in one piece of pipe and for one time step.

In plug flow, the water moves without mixing and without conduction along the pipe. Each drop cools on its own:

    T(t) - T_ambient = (T(0) - T_ambient) exp(-k t)

k is the heat loss coefficient divided by the thermal capacity, in 1/s. The difference T - T_ambient is called the
excess temperature, and `decay` is k times the length of the step. This solution of the energy balance is exact while
k, the ambient temperature and the flow are constant, as they are taken to be within a step.

Temperatures are polylines (see `numerics.polylines`), of two kinds:

- For the pipe's content, x is the mass in kg that must leave before the point does. It is 0 at the outlet.
- For the inflow and the outflow, x is the share of the time step, from 0 to 1.

The points move with the water. So a temperature front keeps its exact time within the step, and is never smeared.
"""

from math import ceil, exp, expm1, log1p

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import restore_integral

SCRATCH_POINTS = 1024  # the room for points in an intermediate polyline
MAX_CHORDS = 64
# Straight lines (chords) follow the curve exp(-x) well if x grows by no more than this from point to point.
_CHORD = 0.02
_FULLY_COOLED = 36.0  # exp(-36) is below the precision of a float


@inlined
def decay_factor(exponent: float) -> float:
    """Return exp(-exponent), for an exponent ≥ 0. Small exponents take the Taylor series, which is faster."""
    if exponent < 0.01:
        return 1 - exponent * (1 - exponent * (0.5 - exponent / 6))
    return exp(-exponent)


@inlined
def push(
    old: FloatArray, count: int, inflow: FloatArray, inflow_count: int, moved: float, decay: float, ambient: float,
    new: FloatArray, outflow: FloatArray,
) -> tuple[int, int]:  # fmt: skip
    """Push `moved` kg of inflow into the `old` content. Write `new` and `outflow`, and return their counts.

    The content and the inflow form one queue. The first `moved` kg of it leave, and the rest is the new content.
    """
    mass = old[0, count - 1]
    staying = leaving = 0
    is_seamless = abs(inflow[1, 0] - old[1, count - 1]) < 1e-9
    last_ahead = last_excess = last_entry = 0.0
    for point in range(count + inflow_count):
        # `ahead` is the mass before the point in the queue, and `entry` the share of the step at which it enters.
        if point < count:
            entry = 0.0
            excess = old[1, point] - ambient
            ahead = old[0, point]
        elif point == count and is_seamless:
            continue
        else:
            entry = inflow[0, point - count]
            excess = inflow[1, point - count] - ambient
            ahead = mass + entry * moved
        if ahead <= moved:
            outflow[0, leaving] = ahead / moved
            outflow[1, leaving] = ambient + excess * decay_factor(decay * (ahead / moved - entry))
            leaving += 1
        else:
            if staying == 0:
                # The queue is cut between this point and the last. The cut ends the outflow and begins the content.
                share = (moved - last_ahead) / (ahead - last_ahead)
                cut_excess = last_excess + share * (excess - last_excess)
                cut_entry = last_entry + share * (entry - last_entry)
                new[0, 0], new[1, 0] = 0.0, ambient + cut_excess * decay_factor(decay * (1 - cut_entry))
                outflow[0, leaving], outflow[1, leaving] = 1.0, new[1, 0]
                staying = 1
                leaving += 1
            new[0, staying] = ahead - moved
            new[1, staying] = ambient + excess * decay_factor(decay * (1 - entry))
            staying += 1
        last_ahead, last_excess, last_entry = ahead, excess, entry
    new[0, staying - 1] = mass  # keeps rounding errors from adding up
    return staying, leaving


@inlined
def _chord_count(exponent: float) -> int:
    """Return how many chords it takes to follow exp(-x) from x = 0 to this exponent."""
    return 1 if exponent <= _CHORD else min(ceil(-3 * expm1(-exponent / 3) / _CHORD), MAX_CHORDS)


@inlined
def _chord_end(number: int, chords: int, exponent: float) -> float:
    """Return the x at which a chord ends. Equal steps in exp(-x / 3) give every chord the same error in its area."""
    return min(exponent, _FULLY_COOLED) if number == chords else -3 * log1p(number / chords * expm1(-exponent / 3))


@inlined
def add_cooling_points(inflow: FloatArray, count: int, staying_share: float, decay: float, target: FloatArray) -> int:
    """Copy the inflow into `target`, with more points in the last `staying_share` of the step.

    The water that enters then is still in the pipe at the end of the step. Its temperature along the pipe is a curve,
    which `push` follows only at the points that it is given.
    """
    exponent = decay * staying_share
    chords = _chord_count(exponent)
    number = chords if exponent > _FULLY_COOLED else chords - 1
    written = 0
    for point in range(count):
        while point > 0 and number > 0:
            entry = 1 - _chord_end(number, chords, exponent) / decay
            if entry >= inflow[0, point]:
                break
            if entry > inflow[0, point - 1]:
                share = (entry - inflow[0, point - 1]) / (inflow[0, point] - inflow[0, point - 1])
                target[0, written] = entry
                target[1, written] = inflow[1, point - 1] + share * (inflow[1, point] - inflow[1, point - 1])
                written += 1
            number -= 1
        target[0, written], target[1, written] = inflow[0, point], inflow[1, point]
        written += 1
    return written


@inlined
def fill_steadily(content: FloatArray, mass: float, inlet: float, ambient: float, exponent: float) -> int:
    """Write the steady temperature profile of a piece that holds `mass` kg into `content`.

    The excess temperature falls exponentially, by the factor exp(-exponent) from the inlet to the outlet. The points
    are then adjusted so that the polyline holds exactly as much heat as that curve.
    """
    chords = _chord_count(exponent)
    excess = inlet - ambient
    content[0, 0], content[1, 0] = 0.0, ambient + excess * exp(-exponent)
    count = 1
    for number in range(chords if exponent > _FULLY_COOLED else chords - 1, -1, -1):
        exponent_here = _chord_end(number, chords, exponent)
        content[0, count] = mass * (1 - exponent_here / exponent)
        content[1, count] = ambient + excess * exp(-exponent_here)
        count += 1
    exact_heat = mass * (ambient - excess * expm1(-exponent) / exponent)
    return restore_integral(content, count, exact_heat, ambient)
