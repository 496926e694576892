"""Finds the dimensions of a plastic pipe from its size, as people write it."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from ghxlab.errors import InputError
from ghxlab.model.pipes.pipe_markings import Marking, read_marking
from ghxlab.model.schema.numbers import split_number
from ghxlab.resources import shipped_toml

POLYETHYLENE_CAPACITY = 1.8e6  # J/(m³ K)
POLYETHYLENE_CONDUCTIVITY = 0.4  # W/(m K)
POLYETHYLENE_ROUGHNESS = 7e-6  # m, of new pipe (Huber and Ochs 2007)

_MM_PER_INCH = 25.4
_SMALLEST_MM = 8  # outer diameter
_LARGEST_MM = 3000
_MINIMUM_WALL_MM = 0.5
_LARGEST_INCHES = 12  # a larger size, such as "32 x 3 in", has the wrong unit
# Wall thicknesses are rounded up, especially in small pipes: 20 x 2.0 is sold as SDR 11.
_RATIO_TOLERANCE = 0.1
_HOW_TO_WRITE = (
    'Write the outer diameter and the wall thickness in mm, as in "32 x 2.9", '
    'or a size and its dimension ratio, as in "40 SDR 11" or "1-1/4 in SDR 11".'
)


@dataclass(frozen=True)
class PipeSize:
    """The dimensions of a pipe.

    Attributes
    ----------
    name
        The standard spelling, which a project stores. Reading it gives the same size again.
    outer_diameter
        The outer diameter, in m.
    inner_diameter
        The inner diameter at the minimum wall thickness, in m.
    """

    name: str
    outer_diameter: float
    inner_diameter: float


def _catalogue() -> dict[str, Any]:
    return shipped_toml("catalogues/pipes.toml")


@lru_cache(maxsize=1024)
def pipe_size(text: str) -> PipeSize:
    """Return the pipe that a text names. A text that could mean several pipes raises `InputError`.

    >>> pipe_size("32x2,9 mm")
    PipeSize(name='32 x 2.9', outer_diameter=0.032, inner_diameter=0.0262)
    >>> pipe_size('1¼" DR 11').name
    '1-1/4 in SDR 11'
    """
    marking = read_marking(text)
    if len(marking.numbers) == 2:
        return _size_with_given_wall(marking)
    if len(marking.numbers) != 1:
        raise InputError(f"this is not a pipe size. {_HOW_TO_WRITE}")
    is_too_small_for_mm = marking.numbers[0] < _SMALLEST_MM and "mm" not in marking.words
    return _iron_pipe_size(marking) if marking.is_in_inches or is_too_small_for_mm else _metric_size(marking)


def _size(name: str, outer_mm: float, wall_mm: float) -> PipeSize:
    # Rounding makes 26 mm exactly the same number as 0.026 m.
    return PipeSize(name, round(outer_mm / 1000, 12), round((outer_mm - 2 * wall_mm) / 1000, 12))


def _size_in_mm(outer: float, wall: float) -> PipeSize:
    return _size(f"{outer:g} x {wall:g}{'.0' if wall % 1 == 0 else ''}", outer, wall)


def _size_with_given_wall(marking: Marking) -> PipeSize:
    """Return the pipe for two numbers: the outer diameter and the wall thickness, or two diameters."""
    outer, wall = marking.numbers
    if marking.has_slash and 2 * min(outer, wall) > max(outer, wall):  # two diameters, as in 32/26
        if {f"{outer:g}", f"{wall:g}"} <= _catalogue()["metric"].keys():
            raise InputError(
                "this could mean two sizes, a DN and an outer diameter, or an outer and an inner diameter. "
                f"{_HOW_TO_WRITE}"
            )
        outer, wall = max(outer, wall), abs(outer - wall) / 2
    outer, wall = float(f"{outer:g}"), float(f"{wall:g}")  # the digits that the name keeps
    mm_per_unit = _MM_PER_INCH if marking.is_in_inches else 1.0
    outer_mm = outer * mm_per_unit
    wall_mm = wall * mm_per_unit
    largest = _LARGEST_INCHES * _MM_PER_INCH if marking.is_in_inches else _LARGEST_MM
    if not (_SMALLEST_MM <= outer_mm <= largest and wall_mm >= _MINIMUM_WALL_MM and 3 * wall < outer):
        raise InputError(f"these are not an outer diameter and a wall thickness that a pipe can have. {_HOW_TO_WRITE}")
    if marking.is_in_inches and outer in _nominal_sizes():
        raise InputError(
            f"this could mean a nominal size or an outer diameter of {outer:g} in. "
            'Write a nominal size as in "1-1/4 in SDR 11", or the outer diameter and the wall thickness in mm.'
        )
    if marking.ratio is not None and abs(marking.ratio * wall / outer - 1) > _RATIO_TOLERANCE + 1e-9:
        raise InputError(
            f"this wall thickness gives SDR {outer / wall:.3g}, not SDR {marking.ratio:g}. Correct one of the two."
        )
    return _size(f"{outer:g} x {wall:g} in", outer_mm, wall_mm) if marking.is_in_inches else _size_in_mm(outer, wall)


def _metric_size(marking: Marking) -> PipeSize:
    """Return the catalogue's pipe for an outer diameter in mm, with or without an SDR or a pressure class."""
    outer = marking.numbers[0]
    walls = _catalogue()["metric"].get(f"{outer:g}", {})
    if marking.schedule is not None:
        raise InputError('a schedule needs the nominal size in inches, as in "1-1/4 in schedule 40".')
    if marking.ratio is None and marking.pressure_class is None:
        usual = [name for name in _catalogue()["usual"] if read_marking(name).numbers[0] == outer]
        if len(usual) == 1:
            return pipe_size(usual[0])
        if names := usual or [_size_in_mm(outer, wall).name for wall in walls.values()]:
            raise InputError(
                f"this size is made with several wall thicknesses, such as {', '.join(names)}. "
                "Add the wall thickness or the SDR."
            )
        raise InputError(f"the wall thickness is missing. {_HOW_TO_WRITE}")
    ratio = _ratio_of_pressure_class(marking) if marking.ratio is None else marking.ratio
    if f"{ratio:g}" not in walls:
        raise InputError(
            f"the catalogue has no pipe of {outer:g} mm with SDR {ratio:g}. "
            f'Take the wall thickness in mm from the datasheet, and write "{outer:g} x thickness".'
        )
    return _size_in_mm(outer, walls[f"{ratio:g}"])


def _ratio_of_pressure_class(marking: Marking) -> float:
    """Return the SDR that a pressure class (PN) has in the marking's grade of polyethylene."""
    ratios = _catalogue()["pressure_classes"].get(f"{marking.grade or 0:g}", {})
    if f"{marking.pressure_class:g}" not in ratios:
        raise InputError(
            f"the wall thickness of PN {marking.pressure_class:g} depends on the material. "
            'Add the wall thickness or the SDR, or give a usual grade and pressure class, as in "PE100 40 PN 16".'
        )
    return float(ratios[f"{marking.pressure_class:g}"])


@cache
def _nominal_sizes() -> dict[float, str]:
    """Return the name of each nominal size by its number of inches, such as "1-1/4" for 1.25."""
    return {split_number(name)[0]: name for name in _catalogue()["inch"]["sizes"]}


def _iron_pipe_size(marking: Marking) -> PipeSize:
    """Return the iron pipe size (IPS) for a nominal size or outer diameter in inches, with an SDR or a schedule."""
    table = _catalogue()["inch"]
    by_outer_diameter = {size["outer"]: name for name, size in table["sizes"].items()}
    nominal = (_nominal_sizes() | by_outer_diameter).get(marking.numbers[0])
    if nominal is None:
        raise InputError(f"this is none of the sizes {', '.join(table['sizes'])} in. {_HOW_TO_WRITE}")
    if any(word.startswith(("pex", "pert")) for word in marking.words) and "ips" not in marking.words:
        raise InputError(
            "this could be an iron pipe size or the smaller copper tube size. "
            'Add "IPS", or write the outer diameter and the wall thickness, as in "1.125 x 0.125 in".'
        )
    size = table["sizes"][nominal]
    if marking.schedule is None and marking.ratio in table["ratios"]:
        name = f"{nominal} in SDR {marking.ratio:g}"
        wall = max(round(size["outer"] / marking.ratio, 3), table["least_wall"])
    elif marking.ratio is None and f"{marking.schedule or 0:g}" in size:
        name = f"{nominal} in schedule {marking.schedule:g}"
        wall = size[f"{marking.schedule:g}"]
    else:
        ratios = ", ".join(f"{ratio:g}" for ratio in table["ratios"])
        raise InputError(
            "this size is made with several wall thicknesses. "
            f'Give either an SDR ({ratios}), as in "{nominal} in SDR 11", '
            f'or a schedule (40, 80), as in "{nominal} in schedule 40".'
        )
    return _size(name, size["outer"] * _MM_PER_INCH, wall * _MM_PER_INCH)
