"""The insulated pipes of a heat network, and the catalogue of their nominal sizes (DN)."""

import re
from functools import cache
from typing import Annotated, Any, ClassVar

from ghxlab.errors import InputError
from ghxlab.model.district.network_map import CornersReader
from ghxlab.model.pipes.pipe_sizes import (
    POLYETHYLENE_CAPACITY,
    POLYETHYLENE_CONDUCTIVITY,
    POLYETHYLENE_ROUGHNESS,
    pipe_size,
)
from ghxlab.model.pipes.tree import Route
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
    Choice,
    Conductivity,
    Diameter,
    Quantity,
    Roughness,
    Switch,
    Temperature,
    VolumetricHeatCapacity,
    Zeta,
)
from ghxlab.model.schema.section import Section
from ghxlab.resources import shipped_toml

_CATALOGUE = "catalogues/insulated-pipes.toml"
_OUTER_AND_WALL = re.compile(r"(?i)(?:[ø⌀]|da?|od)? ?[\d.,]+ ?(?:mm)? ?[x×*] ?[\d.,]+ ?(?:mm)?")
_PLASTIC = "PE "  # the start of the name under which a polyethylene size is stored
_MEANS_POLYETHYLENE = re.compile(r"(?i)(?<![a-z])(?:(?:[hm]d)?pe(?:hd|x[abc]?|rt)?(?![a-z])|s?dr[ -]?\d)")
_OTHER_MATERIAL = re.compile(r"(?i)(?<![a-z])(?:pp(?:rc?t?)?|[cu]?pvc|pb|steel|stahl)(?![a-z])")
_SAME_OUTER_DIAMETER = 0.25e-3  # m; a tolerance, because tables round differently (457 or 457.2 mm)


@cache
def catalogue_size(name: str) -> dict[str, Any]:
    """Return the inner, outer and casing diameter of a nominal size such as "DN 50", in m, by key."""
    return {
        key: units.DIAMETER.parse(value) for key, value in shipped_toml(_CATALOGUE)[name].items() if key != "source"
    }


def is_plastic(size: str) -> bool:
    """Tell whether a pipe's stored `size` is that of a polyethylene pipe."""
    return size.startswith(_PLASTIC)


@cache
def values_of_size(size: str) -> dict[str, Any]:
    """Return the values that follow from a size, in SI units, by key.

    A steel size such as "114.3 x 3.6" takes the casing of the nominal size with the same outer diameter, if there
    is one. A plastic size has the properties of polyethylene.
    """
    if size in size_names():
        return catalogue_size(size)
    stated = pipe_size(size.removeprefix(_PLASTIC))
    if is_plastic(size):
        return {
            "outer_diameter": stated.outer_diameter,
            "inner_diameter": stated.inner_diameter,
            "wall_conductivity": POLYETHYLENE_CONDUCTIVITY,
            "wall_volumetric_heat_capacity": POLYETHYLENE_CAPACITY,
            "roughness": POLYETHYLENE_ROUGHNESS,
        }
    same_outer_diameter = (
        entry
        for entry in map(catalogue_size, size_names())
        if abs(entry["outer_diameter"] - stated.outer_diameter) < _SAME_OUTER_DIAMETER
    )
    return next(same_outer_diameter, {}) | {
        "outer_diameter": stated.outer_diameter,
        "inner_diameter": stated.inner_diameter,
    }


def size_names() -> list[str]:
    """Return the names of the catalogue's nominal sizes, from the smallest to the largest."""
    return list(shipped_toml(_CATALOGUE))


def plastic_size_names() -> list[str]:
    """Return the names of the catalogue's metric polyethylene sizes of SDR 11 and SDR 17, by their outer diameter."""
    walls = shipped_toml("catalogues/pipes.toml")["metric"]
    sizes = (f"{outer} SDR {ratio}" for outer in walls for ratio in ("11", "17") if ratio in walls[outer])
    return [_PLASTIC + pipe_size(size).name for size in sizes]


class _NominalSize(Choice):
    """The field type of a pipe's size.

    It reads DN 50, DN50, dn-50, DN 050, DN 50 mm, NW 50 and 50 as the same size, and also accepts 114.3x3.6.
    A size with PE or an SDR is a polyethylene pipe.
    """

    def read(self, value: Any, from_file: bool) -> str:
        text = str(value).strip()
        if _OUTER_AND_WALL.fullmatch(text):
            return pipe_size(text).name
        if _MEANS_POLYETHYLENE.search(text) and not _OTHER_MATERIAL.search(text):
            return _PLASTIC + pipe_size(text).name
        if re.search(r"(?i)\d ?[x×] ?\d|DR ?\d", text):
            raise InputError(
                'give a DN, or only the outer diameter and the wall thickness in mm, as in "114.3 x 3.6". '
                'Write polyethylene as "PE 63 x 5.8". Any other plastic also needs its wall_conductivity and roughness.'
            )
        if written := re.fullmatch(r"(?i)(?:DN|NW)[\W_]{0,3}0*(\d{1,4}) ?(?:mm)?|0*(\d{1,4})(?:\.0)?", text):
            text = f"DN {written[1] or written[2]}"
        elif re.fullmatch(r"(?i)DN ?\d+ ?/ ?\d+ ?(?:mm)?", text):
            raise InputError(
                "this size includes a casing. Give only the DN as size, and the casing as casing_diameter."
            )
        return super().read(text, from_file)


class PipeDefaults(Section):
    """The section `[pipe]`: values that apply to every pipe that does not give its own.

    Attributes
    ----------
    size
        A nominal size such as "DN 50", or the outer diameter and wall thickness in mm, such as "114.3 x 3.6".
        A size such as "PE 63 x 5.8" or "63 SDR 11" is a polyethylene pipe, which is bare unless it is given a casing.
    inner_diameter, outer_diameter
        The diameters of the pipe that carries the water, in m, instead of `size`.
    casing_diameter
        The outer diameter of the insulation, in m.
    insulation_thickness
        The thickness of the insulation, in m, instead of `casing_diameter`.
    roughness
        The absolute roughness, in m. The default is that of `[hydraulics]`, or of polyethylene for such a size.
    wall_conductivity
        The thermal conductivity of the pipe wall, in W/(m K). The default is that of steel or polyethylene.
    wall_volumetric_heat_capacity
        The heat capacity of the pipe wall, in J/(m³ K). The default is that of steel or polyethylene.
    insulation_conductivity
        The thermal conductivity of the insulation, in W/(m K).
    insulation_volumetric_heat_capacity
        The heat capacity of the insulation, in J/(m³ K). The default is 70 kJ/(m³ K).
    outer_film
        The heat transfer coefficient on the outside of a pipe in air, in W/(m² K).
    resistance
        The thermal resistance from the water to the surroundings, in m K/W, instead of a computed one.
    surroundings_temperature
        The temperature around this pipe, in °C, instead of that of `[surroundings]`.
    twin
        Whether the supply and the return pipe share one casing.
    spacing
        The distance between the axes of the supply and the return pipe, in m.
    zeta
        The loss coefficient ζ of the fittings, as the sum for supply and return.
    """

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("size", "inner_diameter+outer_diameter"),
        ("casing_diameter", "insulation_thickness"),
    )

    size: Annotated[str, _NominalSize(size_names())] | None = None
    inner_diameter: Diameter | None = None
    outer_diameter: Diameter | None = None
    casing_diameter: Diameter | None = None
    insulation_thickness: Annotated[float, Quantity(units.DIAMETER, 0, 1)] | None = None
    roughness: Roughness | None = None
    wall_conductivity: Conductivity | None = None
    wall_volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    insulation_conductivity: Conductivity | None = None
    insulation_volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    outer_film: Annotated[float, Quantity(units.FILM_COEFFICIENT, 0.1, 1e5)] | None = None
    resistance: Annotated[float, Quantity(units.RESISTANCE, 0.01, 1e6)] | None = None
    surroundings_temperature: Temperature | None = None
    twin: Switch | None = None
    spacing: Diameter | None = None
    zeta: Zeta | None = None


class InsulatedPipe(Route, PipeDefaults):
    """One entry of a heat network's `[[pipes]]`: a supply pipe and a return pipe along the same route.

    It has all keys of `Route` and of `PipeDefaults`, and these in addition.

    Attributes
    ----------
    closed
        Whether the valves of both pipes are shut, so that nothing flows in them.
    corners
        The points at which the route bends on the plan, in m, in their order from `from` to `to`.
    """

    closed: Switch = False
    corners: Annotated[Any, CornersReader()] | None = None

    def inherited(self, shared: PipeDefaults) -> dict[str, Any]:
        """Return the shared values that apply to this pipe.

        A shared casing that is given with a shared size or inner diameter belongs to that size. A pipe with its own
        size does not take it.
        """
        common = shared.given()
        displaced = set(self.given())
        if displaced & {"casing_diameter", "insulation_thickness"}:
            displaced |= {"casing_diameter", "insulation_thickness"}
        if "size" in displaced:
            displaced |= {"inner_diameter", "outer_diameter"}
            if common.keys() & {"size", "inner_diameter"}:
                displaced.add("casing_diameter")
        return {key: value for key, value in common.items() if key not in displaced}

    def with_defaults(self, shared: PipeDefaults) -> dict[str, Any]:
        """Return this pipe's own and shared values, with the diameters that follow from its size and insulation."""
        values = self.inherited(shared) | self.given()
        values = (values_of_size(values["size"]) if "size" in values else {}) | values
        if is_plastic(values.get("size", "")):
            values.setdefault("casing_diameter", values["outer_diameter"])
        if "insulation_thickness" in values and "outer_diameter" in values:
            # In a twin pipe, the given thickness is that at the thinnest point.
            covered = values["outer_diameter"] + (values.get("spacing", 0.0) if values.get("twin") else 0.0)
            values["casing_diameter"] = covered + 2 * values["insulation_thickness"]
        return values
