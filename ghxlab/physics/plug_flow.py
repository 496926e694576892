"""One piece of pipe for one step: plug flow that cools, and then the wall as a mixing volume.

The content is a polyline over the mass that must still leave before each point does. What flows in and out is a
polyline over the share of the step, so a front keeps its time within the step and is never smeared.
"""

from math import exp, expm1, sqrt

from ghxlab.arrays import FloatArray
from ghxlab.physics.compiled import inlined

SCRATCH = 1024
_CURVE_TOLERANCE = 0.01  # K
_STEADY_POINTS = 17


@inlined
def kept_after(exponent: float) -> float:
    if exponent < 0.01:
        return 1 - exponent * (1 - exponent * (0.5 - exponent / 6))
    return exp(-exponent)


@inlined
def push(
    old: FloatArray, count: int, inflow: FloatArray, inflow_count: int, moved: float, decay: float, ambient: float,
    new: FloatArray, outflow: FloatArray,
) -> tuple[int, int]:  # fmt: skip
    """The counts of the new content and of the outflow. In a whole step the excess falls by exp(-decay)."""
    mass, stays, leaves = old[0, count - 1], 0, 0
    is_seamless = abs(inflow[1, 0] - old[1, count - 1]) < 1e-9
    last_way = last_excess = last_entry = 0.0
    for point in range(count + inflow_count):
        if point < count:
            way, excess, entry = old[0, point], old[1, point] - ambient, 0.0
        elif point == count and is_seamless:
            continue
        else:
            entry, excess = inflow[0, point - count], inflow[1, point - count] - ambient
            way = mass + entry * moved
        if way <= moved:
            outflow[0, leaves], outflow[1, leaves] = (
                way / moved,
                ambient + excess * kept_after(decay * (way / moved - entry)),
            )
            leaves += 1
        else:
            if stays == 0:
                share = (moved - last_way) / (way - last_way)
                cut_excess, cut_entry = (
                    last_excess + share * (excess - last_excess),
                    last_entry + share * (entry - last_entry),
                )
                new[0, 0], new[1, 0] = 0.0, ambient + cut_excess * kept_after(decay * (1 - cut_entry))
                outflow[0, leaves], outflow[1, leaves] = 1.0, new[1, 0]
                stays, leaves = 1, leaves + 1
            new[0, stays], new[1, stays] = way - moved, ambient + excess * kept_after(decay * (1 - entry))
            stays += 1
        last_way, last_excess, last_entry = way, excess, entry
    new[0, stays - 1] = mass
    return stays, leaves


@inlined
def wall_decay(turnovers: float, decay: float) -> float:
    """A mixing volume cools its outflow less than plug flow does; this makes up for it, unless it nearly stands."""
    return expm1(decay / turnovers) * turnovers if decay < 2 * turnovers else decay


@inlined
def lag(
    inflow: FloatArray, count: int, wall: float, turnovers: float, decay: float, ambient: float, outflow: FloatArray
) -> int:
    """Through a mixing volume that starts at `wall`, exactly; points are added where the outflow bends."""
    rate = turnovers + decay
    outflow[0, 0], outflow[1, 0], made = 0.0, wall, 1
    for point in range(1, count):
        x, end = inflow[0, point - 1], inflow[0, point]
        if (end - x) * rate < 1e-9:
            continue
        slope = (inflow[1, point] - inflow[1, point - 1]) / (end - x) * turnovers / rate
        following = (turnovers * inflow[1, point - 1] + decay * ambient - slope) / rate
        apart = wall - following
        while x < end:
            width = end - x
            if abs(apart) > _CURVE_TOLERANCE and made < SCRATCH - count:
                width = min(width, max(sqrt(8 * _CURVE_TOLERANCE / abs(apart)), 0.1) / rate)
            x, following, apart = (
                (end if width == end - x else x + width),
                following + slope * width,
                apart * exp(-rate * width),
            )
            wall = following + apart
            outflow[0, made], outflow[1, made] = x, wall
            made += 1
    if made == 1:
        outflow[1, 1], made = wall, 2
    outflow[0, made - 1] = 1.0
    return made


@inlined
def fill_steadily(content: FloatArray, mass: float, inlet: float, ambient: float, exponent: float) -> int:
    """What has flowed for ever, and whose excess falls by exp(-exponent) on its way through."""
    for point in range(_STEADY_POINTS):
        share = point / (_STEADY_POINTS - 1)
        content[0, point], content[1, point] = share * mass, ambient + (inlet - ambient) * exp(-exponent * (1 - share))
    return _STEADY_POINTS
