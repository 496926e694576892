"""Checks that tilted boreholes keep clear of each other underground."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray
from ghxlab.errors import require
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.positions import axes_of
from ghxlab.physics.ground.borehole_axes import Approach, Axes

_DEVIATION = 0.01  # how far a drill may stray, as a share of the drilled length; ghxlab's own assumption
_END_SHARE = 0.1  # of the length; what happens only so near an end hardly matters for the heat
_BISECTIONS = 30


def is_tilted(field: Borefield) -> bool:
    """Tell whether any borehole of the field is tilted."""
    return field.is_given("tilt") and bool(field.column("tilt", 0.0).any())


def check_clearance(field: Borefield, depth: FloatArray, results: Results) -> None:
    """Refuse tilted boreholes that collide, and flag those that nearly do. `depth` is in m, as [borehole, point].

    Closed boreholes count too, since they are drilled. Those without a position are left out.
    """
    if not is_tilted(field):
        results.flag(
            "unused_input",
            field.is_given("azimuth") and field.column("azimuth", 0.0).any(),
            "borehole.azimuth has no effect, because no borehole has a tilt.",
        )
        return
    if (np.isnan(field.column("azimuth")) & (field.column("tilt", 0.0) > 0)).any() and len(field.names) > 1:
        results.assume("Tilted boreholes without an azimuth lead in the direction of +y.")
    axes, names = axes_of(field, depth)
    if len(names) < len(field.names) > 1:
        results.assume("Boreholes without a position are not checked for collisions underground.")
    if len(names) < 2:
        return
    closest = axes.closest_approach()
    require(
        closest.clearance > 0,
        "The boreholes {one} and {other} collide at {depth:.1f} m below the surface, where their axes are "
        "{distance:.2f} m apart. Change their tilt, azimuth, position or depth.",
        **_described(closest, names),
    )
    closest = axes.closest_approach(_DEVIATION)
    results.flag(
        "near_collision",
        closest.clearance <= 0,
        "The boreholes {one} and {other} pass each other at only {distance:.2f} m, at {depth:.1f} m below the surface. "
        f"They may collide if each strays by {100 * _DEVIATION:g} % of its drilled length. Change their tilt, azimuth "
        "or position.",
        **_described(closest, names),
    )


def longest_scale(field: Borefield, depth: FloatArray) -> tuple[float, str]:
    """Return the share of these lengths in m, [borehole, 1], that can be drilled before two boreholes collide.

    The text names the two. It is empty if the whole lengths are clear.
    """
    axes, names = axes_of(field, depth)
    if not is_tilted(field) or len(names) < 2 or (collision := axes.closest_approach()).clearance.item() > 0:
        return 1.0, ""
    scale = 1.0
    # Each round shortens the boreholes until the worst pair is clear, and then looks for another pair.
    while collision.clearance.item() <= 0 and scale > 0:
        numbers = [collision.one.item(), collision.other.item()]
        pair = Axes(axes.start[:, numbers], axes.direction[:, numbers], axes.length[numbers], axes.radius[numbers])
        clear, colliding = 0.0, scale
        for _ in range(_BISECTIONS):
            middle = (clear + colliding) / 2
            is_clear = pair._replace(length=middle * pair.length).closest_approach().clearance.item() > 0
            clear, colliding = (middle, colliding) if is_clear else (clear, middle)
        scale = clear
        where = pair._replace(length=colliding * pair.length).closest_approach().depth.item()
        words = f"{names[numbers[0]]} and {names[numbers[1]]} would collide at {where:.1f} m below the surface"
        collision = axes._replace(length=scale * axes.length).closest_approach()
    return scale, words


def minimum_distance(field: Borefield, depth: FloatArray) -> FloatArray:
    """Return the least distance between two boreholes in m, as [point]. The ends of tilted ones do not count."""
    if not is_tilted(field):
        return field.minimum_borehole_distance()
    axes, _ = axes_of(field, depth)
    start = axes.start + _END_SHARE * axes.length * axes.direction
    return Axes(start, axes.direction, (1 - 2 * _END_SHARE) * axes.length, 0 * axes.radius).closest_approach().clearance


def _described(approach: Approach, names: NDArray[np.object_]) -> dict[str, ArrayLike]:
    return {
        "one": names[approach.one],
        "other": names[approach.other],
        "distance": approach.distance,
        "depth": approach.depth,
    }
