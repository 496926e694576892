"""The dimensions of a plastic pipe, from its size as people write it."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from ghxlab.errors import InputError
from ghxlab.model.pipes.pipe_markings import Marking, read_marking
from ghxlab.model.schema.numbers import split_number
from ghxlab.resources import shipped_toml

_MM_PER_INCH = 25.4
_SMALLEST_MM, _LARGEST_MM = 8, 3000
_THINNEST_WALL_MM = 0.5
_LARGEST_INCHES = 12  # "32 x 3 in" is a slip of the unit
# Walls are rounded up, most of all in small pipes: 20 x 2.0 is sold as SDR 11.
_RATIO_TOLERANCE = 0.1
_WAYS_TO_WRITE = (
    'write the outer diameter and the wall in mm, as in "32 x 2.9", '
    'or a size and its dimension ratio, as in "40 SDR 11" or "1-1/4 in SDR 11"'
)


@dataclass(frozen=True)
class PipeSize:
    """`name` is the one spelling that a project keeps; it reads as the same size again. The diameters are in m."""

    name: str
    outer_diameter: float
    inner_diameter: float


@cache
def _catalogue() -> dict[str, Any]:
    return shipped_toml("catalogues/pipes.toml")


@lru_cache(maxsize=1024)
def pipe_size(text: str) -> PipeSize:
    """The pipe that a text names. A text that could mean several pipes is refused.

    >>> pipe_size("32x2,9 mm")
    PipeSize(name='32 x 2.9', outer_diameter=0.032, inner_diameter=0.0262)
    >>> pipe_size('1¼" DR 11').name
    '1-1/4 in SDR 11'
    """
    marking = read_marking(text)
    if len(marking.numbers) == 2:
        return _with_stated_wall(marking)
    if len(marking.numbers) != 1:
        raise InputError(f"is not a pipe size; {_WAYS_TO_WRITE}")
    is_too_small_for_mm = marking.numbers[0] < _SMALLEST_MM and "mm" not in marking.words
    return _iron_pipe_size(marking) if marking.is_in_inches or is_too_small_for_mm else _metric_size(marking)


def _size(name: str, outer_mm: float, wall_mm: float) -> PipeSize:
    # Rounding makes 26 mm the very same number as 0.026.
    return PipeSize(name, round(outer_mm / 1000, 12), round((outer_mm - 2 * wall_mm) / 1000, 12))


def _in_mm(outer: float, wall: float) -> PipeSize:
    return _size(f"{outer:g} x {wall:g}{'.0' if wall % 1 == 0 else ''}", outer, wall)


def _with_stated_wall(marking: Marking) -> PipeSize:
    outer, wall = marking.numbers
    if marking.has_slash and 2 * min(outer, wall) > max(outer, wall):  # two diameters, as in 32/26
        if {f"{outer:g}", f"{wall:g}"} <= _catalogue()["metric"].keys():
            raise InputError(f"could mean two sizes, a DN and an outer diameter, or two diameters; {_WAYS_TO_WRITE}")
        outer, wall = max(outer, wall), abs(outer - wall) / 2
    outer, wall = float(f"{outer:g}"), float(f"{wall:g}")  # the digits that the name keeps
    mm = _MM_PER_INCH if marking.is_in_inches else 1.0
    largest = _LARGEST_INCHES * mm if marking.is_in_inches else _LARGEST_MM
    if not (_SMALLEST_MM <= outer * mm <= largest and wall * mm >= _THINNEST_WALL_MM and 3 * wall < outer):
        raise InputError(f"is not an outer diameter and a wall that a pipe can have; {_WAYS_TO_WRITE}")
    if marking.is_in_inches and outer in _nominal_sizes():
        raise InputError(
            f"could mean a nominal size or an outer diameter of {outer:g} in; "
            'write a nominal size as in "1-1/4 in SDR 11", or the outer diameter and the wall in mm'
        )
    if marking.ratio is not None and abs(marking.ratio * wall / outer - 1) > _RATIO_TOLERANCE + 1e-9:
        raise InputError(f"has a wall that makes it SDR {outer / wall:.3g}, not SDR {marking.ratio:g}; correct one")
    return _size(f"{outer:g} x {wall:g} in", outer * mm, wall * mm) if marking.is_in_inches else _in_mm(outer, wall)


def _metric_size(marking: Marking) -> PipeSize:
    outer = marking.numbers[0]
    walls = _catalogue()["metric"].get(f"{outer:g}", {})
    if marking.schedule is not None:
        raise InputError('has a schedule, which needs the nominal size in inches, as in "1-1/4 in schedule 40"')
    if marking.ratio is None and marking.pressure_class is None:
        usual = [name for name in _catalogue()["usual"] if read_marking(name).numbers[0] == outer]
        if len(usual) == 1:
            return pipe_size(usual[0])
        if names := usual or [_in_mm(outer, wall).name for wall in walls.values()]:
            raise InputError(f"is made with several walls, such as {', '.join(names)}; add the wall or the SDR")
        raise InputError(f"does not give the wall; {_WAYS_TO_WRITE}")
    ratio = _ratio_of_pressure_class(marking) if marking.ratio is None else marking.ratio
    if f"{ratio:g}" not in walls:
        raise InputError(
            f"the catalogue has no pipe of {outer:g} mm with SDR {ratio:g}; "
            f'write its wall in mm from the datasheet, as in "{outer:g} x wall"'
        )
    return _in_mm(outer, walls[f"{ratio:g}"])


def _ratio_of_pressure_class(marking: Marking) -> float:
    ratios = _catalogue()["pressure_classes"].get(f"{marking.grade or 0:g}", {})
    if f"{marking.pressure_class:g}" not in ratios:
        raise InputError(
            f"the wall of PN {marking.pressure_class:g} depends on the material; "
            'add the wall or the SDR, or write a usual grade and class, as in "PE100 40 PN 16"'
        )
    return float(ratios[f"{marking.pressure_class:g}"])


@cache
def _nominal_sizes() -> dict[float, str]:
    return {split_number(name)[0]: name for name in _catalogue()["inch"]["sizes"]}


def _iron_pipe_size(marking: Marking) -> PipeSize:
    table, number = _catalogue()["inch"], marking.numbers[0]
    by_outer_diameter = {size["outer"]: name for name, size in table["sizes"].items()}
    nominal = (_nominal_sizes() | by_outer_diameter).get(number)
    if nominal is None:
        raise InputError(f"is none of the sizes {', '.join(table['sizes'])} in; {_WAYS_TO_WRITE}")
    if any(word.startswith(("pex", "pert")) for word in marking.words) and "ips" not in marking.words:
        raise InputError(
            "could be an iron pipe size or the smaller copper tube size; "
            'add "IPS", or write the outer diameter and the wall, as in "1.125 x 0.125 in"'
        )
    size = table["sizes"][nominal]
    if marking.schedule is None and marking.ratio in table["ratios"]:
        name = f"{nominal} in SDR {marking.ratio:g}"
        wall = max(round(size["outer"] / marking.ratio, 3), table["least_wall"])
    elif marking.ratio is None and f"{marking.schedule or 0:g}" in size:
        name, wall = f"{nominal} in schedule {marking.schedule:g}", size[f"{marking.schedule:g}"]
    else:
        ratios = ", ".join(f"{ratio:g}" for ratio in table["ratios"])
        raise InputError(
            f'is made with several walls; give either an SDR ({ratios}), as in "{nominal} in SDR 11", '
            f'or a schedule (40, 80), as in "{nominal} in schedule 40"'
        )
    return _size(name, size["outer"] * _MM_PER_INCH, wall * _MM_PER_INCH)
