"""One piece of pipe for one step: plug flow that cools.

The content is a polyline over the mass that must still leave before each point does. What flows in and out is a
polyline over the share of the step, so a front keeps its time within the step and is never smeared.
"""

from math import ceil, exp, expm1, log1p

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import restore_integral

SCRATCH = 1024
MAX_CHORDS = 64
# Water has cooled by exp(-x). Straight lines follow that curve if x grows by no more than this from point to point.
_CHORD = 0.02
_FULLY_COOLED = 36.0  # exp(-36) is below the precision of a float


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
def _chords(exponent: float) -> int:
    """How many straight lines it takes to follow exp(-x) from x = 0 to this exponent."""
    return 1 if exponent <= _CHORD else min(ceil(-3 * expm1(-exponent / 3) / _CHORD), MAX_CHORDS)


@inlined
def _chord_end(number: int, chords: int, exponent: float) -> float:
    """The x at which a chord ends. Equal steps in exp(-x / 3) give every chord the same error in its area."""
    return min(exponent, _FULLY_COOLED) if number == chords else -3 * log1p(number / chords * expm1(-exponent / 3))


@inlined
def add_cooling_points(inflow: FloatArray, count: int, staying: float, decay: float, target: FloatArray) -> int:
    """Copies the inflow, with more points in the last share `staying` of the step, whose water stays in the pipe.

    That water cools along a curve, which `push` follows only at the points that it is given.
    """
    exponent = decay * staying
    chords, made = _chords(exponent), 0
    number = chords if exponent > _FULLY_COOLED else chords - 1
    for point in range(count):
        while point > 0 and number > 0:
            entry = 1 - _chord_end(number, chords, exponent) / decay
            if entry >= inflow[0, point]:
                break
            if entry > inflow[0, point - 1]:
                share = (entry - inflow[0, point - 1]) / (inflow[0, point] - inflow[0, point - 1])
                target[0, made] = entry
                target[1, made] = inflow[1, point - 1] + share * (inflow[1, point] - inflow[1, point - 1])
                made += 1
            number -= 1
        target[0, made], target[1, made] = inflow[0, point], inflow[1, point]
        made += 1
    return made


@inlined
def fill_steadily(content: FloatArray, mass: float, inlet: float, ambient: float, exponent: float) -> int:
    """What has flowed for ever, and whose excess falls by exp(-exponent) on its way through."""
    chords, excess = _chords(exponent), inlet - ambient
    content[0, 0], content[1, 0], count = 0.0, ambient + excess * exp(-exponent), 1
    for number in range(chords if exponent > _FULLY_COOLED else chords - 1, -1, -1):
        cooled = _chord_end(number, chords, exponent)
        content[0, count], content[1, count] = mass * (1 - cooled / exponent), ambient + excess * exp(-cooled)
        count += 1
    return restore_integral(content, count, mass * (ambient - excess * expm1(-exponent) / exponent), ambient)
