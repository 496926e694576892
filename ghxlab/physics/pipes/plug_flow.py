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
from ghxlab.physics.numerics.polylines import T, X, restore_integral, set_constant

SCRATCH_POINTS = 1024  # the room for points in an intermediate polyline
MAX_CHORDS = 64
STANDING = 1e300  # the cooling exponent of standing water, which in the steady state has cooled completely
# Straight lines (chords) follow the curve exp(-x) well if x grows by no more than this from point to point.
_CHORD = 0.02
_FULLY_COOLED = 36.0  # exp(-36) is below the precision of a float


@inlined
def decay_factor(exponent: float) -> float:
    """Return exp(-exponent), for an exponent ≥ 0. Small exponents take the Taylor series, which is faster."""
    if exponent < 0.01:
        return 1 - exponent * (1 - exponent * (0.5 - exponent * (1 / 6)))
    if exponent < 0.1:  # with these terms, the error is below 1e-14
        square = exponent * exponent
        even = 1 + square * (1 / 2 + square * (1 / 24 + square * (1 / 720 + square * (1 / 40320))))
        return even - exponent * (1 + square * (1 / 6 + square * (1 / 120 + square * (1 / 5040))))
    return exp(-exponent)


@inlined
def push(
    old: FloatArray, count: int, inflow: FloatArray, inflow_count: int, moved: float, decay: float, kept: float,
    ambient: float, new: FloatArray, outflow: FloatArray,
) -> tuple[int, int]:  # fmt: skip
    """Push `moved` kg of inflow into the `old` content. Write `new` and `outflow`, and return their counts.

    The content and the inflow form one queue. The first `moved` kg of it leave, and the rest is the new content.
    `kept` is exp(-decay).
    """
    mass = old[count - 1, X]
    staying = leaving = 0
    is_seamless = abs(inflow[0, T] - old[count - 1, T]) < 1e-9
    last_ahead = last_excess = last_entry = 0.0
    for point in range(count + inflow_count):
        # `ahead` is the mass before the point in the queue, and `entry` the share of the step at which it enters.
        if point < count:
            entry = 0.0
            excess = old[point, T] - ambient
            ahead = old[point, X]
        elif point == count and is_seamless:
            continue
        else:
            entry = inflow[point - count, X]
            excess = inflow[point - count, T] - ambient
            ahead = mass + entry * moved
        if ahead <= moved:
            outflow[leaving, X] = ahead / moved
            outflow[leaving, T] = ambient + excess * decay_factor(decay * (ahead / moved - entry))
            leaving += 1
        else:
            if staying == 0:
                # The queue is cut between this point and the last. The cut ends the outflow and begins the content.
                share = (moved - last_ahead) / (ahead - last_ahead)
                cut_excess = last_excess + share * (excess - last_excess)
                cut_entry = last_entry + share * (entry - last_entry)
                cut_kept = decay_factor(decay * (1 - cut_entry)) if cut_entry else kept
                new[0, X], new[0, T] = 0.0, ambient + cut_excess * cut_kept
                outflow[leaving, X], outflow[leaving, T] = 1.0, new[0, T]
                staying = 1
                leaving += 1
            new[staying, X] = ahead - moved
            new[staying, T] = ambient + excess * (decay_factor(decay * (1 - entry)) if entry else kept)
            staying += 1
        last_ahead, last_excess, last_entry = ahead, excess, entry
    if staying == 0:  # the piece holds so little that its mass is lost in the rounding of `moved`
        staying = set_constant(new, outflow[leaving - 1, T])
    new[staying - 1, X] = mass  # keeps rounding errors from adding up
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
            if entry >= inflow[point, X]:
                break
            if entry > inflow[point - 1, X]:
                share = (entry - inflow[point - 1, X]) / (inflow[point, X] - inflow[point - 1, X])
                target[written, X] = entry
                target[written, T] = inflow[point - 1, T] + share * (inflow[point, T] - inflow[point - 1, T])
                written += 1
            number -= 1
        target[written, X], target[written, T] = inflow[point, X], inflow[point, T]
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
    content[0, X], content[0, T] = 0.0, ambient + excess * exp(-exponent)
    count = 1
    for number in range(chords if exponent > _FULLY_COOLED else chords - 1, 0, -1):
        exponent_here = _chord_end(number, chords, exponent)
        content[count, X] = mass * (1 - exponent_here / exponent)
        content[count, T] = ambient + excess * exp(-exponent_here)
        count += 1
    content[count, X], content[count, T] = mass, inlet
    exact_heat = mass * (ambient - excess * expm1(-exponent) / exponent)
    return restore_integral(content, count + 1, exact_heat, ambient)
