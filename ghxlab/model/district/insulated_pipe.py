"""The pipes of a heat network."""

import re
from functools import cache
from typing import Annotated, Any, ClassVar

from pydantic import Field

from ghxlab.errors import InputError
from ghxlab.model.pipes.pipe_sizes import pipe_size
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
    Choice,
    Conductivity,
    Diameter,
    Length,
    Name,
    Quantity,
    Switch,
    Temperature,
    VolumetricHeatCapacity,
    Zeta,
)
from ghxlab.model.schema.section import Section
from ghxlab.resources import shipped_toml

_CATALOGUE = "catalogues/insulated-pipes.toml"
_OUTER_AND_WALL = re.compile(r"(?i)(?:[ø⌀]|da?|od)? ?[\d.,]+ ?(?:mm)? ?[x×*] ?[\d.,]+ ?(?:mm)?")
_SAME_OUTER_DIAMETER = 0.25e-3  # m; tables differ, as in 457 and 457.2 mm

Roughness = Annotated[float, Quantity(units.DIAMETER, 0, 0.02)]


@cache
def catalogue_size(name: str) -> dict[str, Any]:
    return {
        key: units.DIAMETER.parse(value) for key, value in shipped_toml(_CATALOGUE)[name].items() if key != "source"
    }


@cache
def _diameters(size: str) -> dict[str, Any]:
    """Of a DN, or of a size that states its wall. That takes the casing of the DN with its outer diameter, if any."""
    if size in size_names():
        return catalogue_size(size)
    stated = pipe_size(size)
    alike = (
        entry
        for entry in map(catalogue_size, size_names())
        if abs(entry["outer_diameter"] - stated.outer_diameter) < _SAME_OUTER_DIAMETER
    )
    return next(alike, {}) | {"outer_diameter": stated.outer_diameter, "inner_diameter": stated.inner_diameter}


def size_names() -> list[str]:
    return list(shipped_toml(_CATALOGUE))


class _NominalSize(Choice):
    """Reads DN 50, DN50, dn-50, DN 050, DN 50 mm, NW 50 and the bare number, or a size such as 114.3x3.6."""

    def read(self, value: Any, from_file: bool) -> str:
        text = str(value).strip()
        if _OUTER_AND_WALL.fullmatch(text):
            return pipe_size(text).name
        if re.search(r"(?i)\d ?[x×] ?\d|DR ?\d|\bPE", text):
            raise InputError(
                'give a DN, or only the outer diameter and the wall in mm, as in "114.3 x 3.6"; '
                "a pipe that is not of steel also needs its wall_conductivity and roughness"
            )
        if written := re.fullmatch(r"(?i)(?:DN|NW)[\W_]{0,3}0*(\d{1,4}) ?(?:mm)?|0*(\d{1,4})(?:\.0)?", text):
            text = f"DN {written[1] or written[2]}"
        elif re.fullmatch(r"(?i)DN ?\d+ ?/ ?\d+ ?(?:mm)?", text):
            raise InputError("names a casing too; give the DN alone as size, and the casing as casing_diameter")
        return super().read(text, from_file)


class PipeDefaults(Section):
    """What holds for every pipe unless its own entry says otherwise."""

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


class InsulatedPipe(PipeDefaults):
    """A supply and a return pipe along one route."""

    name: Name | None = None
    start: Name = Field(alias="from")
    end: Name = Field(alias="to")
    length: Length

    @property
    def label(self) -> str:
        return self.name or f"{self.start} – {self.end}"

    def inherited(self, shared: PipeDefaults) -> dict[str, Any]:
        """The shared values that hold for this pipe. A shared casing goes with the shared bore, if there is one."""
        common, displaced = shared.given(), set(self.given())
        if displaced & {"casing_diameter", "insulation_thickness"}:
            displaced |= {"casing_diameter", "insulation_thickness"}
        if "size" in displaced:
            displaced |= {"inner_diameter", "outer_diameter"}
            if common.keys() & {"size", "inner_diameter"}:
                displaced.add("casing_diameter")
        return {key: value for key, value in common.items() if key not in displaced}

    def with_defaults(self, shared: PipeDefaults) -> dict[str, Any]:
        values = self.inherited(shared) | self.given()
        values = (_diameters(values["size"]) if "size" in values else {}) | values
        if "insulation_thickness" in values and "outer_diameter" in values:
            # The insulation of a twin pipe is this thick where it is thinnest.
            covered = values["outer_diameter"] + (values.get("spacing", 0.0) if values.get("twin") else 0.0)
            values["casing_diameter"] = covered + 2 * values["insulation_thickness"]
        return values
