"""Temperature profiles along a pipe or through a time step, stored as points joined by straight lines (polylines).

A polyline is an array of [point, coordinate]. The coordinates are x, which never falls, and the temperature T. Two
points at the same x make a jump. Compiled code cannot resize arrays, so the array has spare room, and a `count` says
how many of its points are in use. A function that writes a polyline returns its new count.

This module is plain numerics.
"""

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined

X, T = 0, 1
TOLERANCE = 1e-3  # K, the usual tolerance of `simplify`


@inlined
def integral(line: FloatArray, count: int) -> float:
    """Return the area under a polyline. If x runs from 0 to 1, this is its mean temperature."""
    area = 0.0
    for point in range(1, count):
        area += (line[point, X] - line[point - 1, X]) * (line[point, T] + line[point - 1, T])
    return area / 2


@inlined
def set_constant(line: FloatArray, value: float) -> int:
    """Make the polyline a constant from x = 0 to 1."""
    line[0, X], line[0, T] = 0.0, value
    line[1, X], line[1, T] = 1.0, value
    return 2


@inlined
def copy(source: FloatArray, count: int, target: FloatArray) -> int:
    """Copy a polyline into `target`."""
    for point in range(count):
        target[point, X], target[point, T] = source[point, X], source[point, T]
    return count


@inlined
def _is_straight(line: FloatArray, count: int, tolerance: float) -> bool:
    """Tell whether all points lie within the tolerance of the straight line between the two ends."""
    width, rise = line[count - 1, X] - line[0, X], line[count - 1, T] - line[0, T]
    point = 1
    while point < count - 1:
        if not abs((line[point, T] - line[0, T]) * width - rise * (line[point, X] - line[0, X])) < tolerance * width:
            return False
        point += 1
    return True


@inlined
def simplify(line: FloatArray, count: int, max_count: int, tolerance: float) -> int:
    """Remove, in place, the points that lie within the tolerance of a straight line.

    The tolerance is doubled until at most `max_count` points are left.
    """
    if count > 2 and _is_straight(line, count, tolerance / 2):  # a quick way to what the search below would find
        line[1, X], line[1, T] = line[count - 1, X], line[count - 1, T]
        return 2
    while count > 2:
        # A line from the last kept point passes all points since then if its slope is between these two.
        kept = 0
        min_slope, max_slope = -1e300, 1e300
        for point in range(1, count - 1):
            width = max(line[point, X] - line[kept, X], 1e-30)
            rise = line[point, T] - line[kept, T]
            min_slope = max(min_slope, (rise - tolerance) / width)
            max_slope = min(max_slope, (rise + tolerance) / width)
            slope_to_next = (line[point + 1, T] - line[kept, T]) / max(line[point + 1, X] - line[kept, X], 1e-30)
            if not min_slope <= slope_to_next <= max_slope:
                kept += 1
                line[kept, X], line[kept, T] = line[point, X], line[point, T]
                min_slope, max_slope = -1e300, 1e300
        line[kept + 1, X], line[kept + 1, T] = line[count - 1, X], line[count - 1, T]
        count = kept + 2
        tolerance = 2 * tolerance
        if count <= max_count or not tolerance < 1e6:
            break
    return min(count, max_count)


@inlined
def restore_integral(line: FloatArray, count: int, area: float, base: float) -> int:
    """Move the inner points up or down so that the polyline has the given area.

    Each point moves in proportion to its distance from the temperature `base`. A line without an inner point gets one.
    Nothing moves if a point would have to move by twice that distance or more.
    """
    if count == 2:
        count = 3
        line[2, X], line[2, T] = line[1, X], line[1, T]
        line[1, X], line[1, T] = (line[0, X] + line[2, X]) / 2, (line[0, T] + line[2, T]) / 2
    weight = 0.0
    for point in range(1, count - 1):
        weight += abs(line[point, T] - base) * (line[point + 1, X] - line[point - 1, X]) / 2
    missing = area - integral(line, count)
    if abs(missing) < 2 * weight:
        for point in range(1, count - 1):
            line[point, T] += abs(line[point, T] - base) * missing / weight
    return count


@inlined
def _interpolate(line: FloatArray, point: int, x: float) -> float:
    """Return the temperature at an x between this point and the one before."""
    if point == 0 or line[point, X] <= x:
        return float(line[point, T])
    share = (line[point, X] - x) / (line[point, X] - line[point - 1, X])
    return float(line[point, T] + share * (line[point - 1, T] - line[point, T]))


@inlined
def mix(one: FloatArray, count: int, other: FloatArray, other_count: int, share: float, target: FloatArray) -> int:
    """Write (1 - share) × one + share × other into `target`. Both polylines must run from x = 0 to 1."""
    next_of_one = next_of_other = written = 0
    while next_of_one < count or next_of_other < other_count:
        i = min(next_of_one, count - 1)
        j = min(next_of_other, other_count - 1)
        x = min(one[i, X], other[j, X])
        target[written, X] = x
        target[written, T] = (1 - share) * _interpolate(one, i, x) + share * _interpolate(other, j, x)
        next_of_one += one[i, X] <= x
        next_of_other += other[j, X] <= x
        written += 1
    return written
