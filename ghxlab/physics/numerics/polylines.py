"""Temperatures along a pipe or through a step, as points joined by straight lines.

A polyline is an array [x or y, point] with a count beside it; two points at one x are a jump.
"""

from typing import cast

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined

TOLERANCE = 1e-3  # K
_BOTH_ENDS = cast(int, np.intp(2))  # with a plain 2, numba would compile every function that receives it once more


@inlined
def integral(line: FloatArray, count: int) -> float:
    area = 0.0
    for point in range(1, count):
        area += (line[0, point] - line[0, point - 1]) * (line[1, point] + line[1, point - 1])
    return area / 2


@inlined
def level(line: FloatArray, value: float) -> int:
    line[0, 0], line[0, 1], line[1, 0], line[1, 1] = 0.0, 1.0, value, value
    return _BOTH_ENDS


@inlined
def copy(source: FloatArray, count: int, target: FloatArray) -> int:
    for point in range(count):
        target[0, point], target[1, point] = source[0, point], source[1, point]
    return count


@inlined
def thin(line: FloatArray, count: int, most: int, tolerance: float) -> int:
    """Drops points within the tolerance of a straight line, and widens that until at most so many are left."""
    while count > 2:
        kept, lowest, highest = 0, -1e300, 1e300
        for point in range(1, count - 1):
            width = max(line[0, point] - line[0, kept], 1e-30)
            rise = line[1, point] - line[1, kept]
            lowest, highest = max(lowest, (rise - tolerance) / width), min(highest, (rise + tolerance) / width)
            slope = (line[1, point + 1] - line[1, kept]) / max(line[0, point + 1] - line[0, kept], 1e-30)
            if not lowest <= slope <= highest:
                kept, lowest, highest = kept + 1, -1e300, 1e300
                line[0, kept], line[1, kept] = line[0, point], line[1, point]
        line[0, kept + 1], line[1, kept + 1] = line[0, count - 1], line[1, count - 1]
        count, tolerance = kept + 2, 2 * tolerance
        if count <= most or not tolerance < 1e6:
            break
    return min(count, most)


@inlined
def restore_integral(line: FloatArray, count: int, wanted: float, base: float) -> int:
    """Moves the inner points, each in proportion to its distance from `base`, so that the integral is as wanted.

    A line without an inner point gets one. The new count is returned.
    """
    if count == 2:
        line[0, 2], line[1, 2], count = line[0, 1], line[1, 1], 3
        line[0, 1], line[1, 1] = (line[0, 0] + line[0, 2]) / 2, (line[1, 0] + line[1, 2]) / 2
    weight = 0.0
    for point in range(1, count - 1):
        weight += abs(line[1, point] - base) * (line[0, point + 1] - line[0, point - 1]) / 2
    lacking = wanted - integral(line, count)
    if abs(lacking) < 2 * weight:
        for point in range(1, count - 1):
            line[1, point] += abs(line[1, point] - base) * lacking / weight
    return count


@inlined
def _at(line: FloatArray, point: int, x: float) -> float:
    """Between this point and the one before."""
    if point == 0 or line[0, point] <= x:
        return float(line[1, point])
    share = (line[0, point] - x) / (line[0, point] - line[0, point - 1])
    return float(line[1, point] + share * (line[1, point - 1] - line[1, point]))


@inlined
def mix(one: FloatArray, count: int, other: FloatArray, other_count: int, share: float, target: FloatArray) -> int:
    """Of two that run from 0 to 1, with this share of the other."""
    first = second = made = 0
    while first < count or second < other_count:
        here, there = min(first, count - 1), min(second, other_count - 1)
        x = min(one[0, here], other[0, there])
        target[0, made], target[1, made] = x, (1 - share) * _at(one, here, x) + share * _at(other, there, x)
        first, second, made = first + (one[0, here] <= x), second + (other[0, there] <= x), made + 1
    return made
