"""The pipes of a heat network."""

from functools import cache
from typing import Annotated, Any, ClassVar

from pydantic import Field

from ghxlab.model import units
from ghxlab.model.fields import (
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
from ghxlab.model.section import Section
from ghxlab.resources import shipped_toml

_CATALOGUE = "catalogues/insulated-pipes.toml"


@cache
def catalogue_size(name: str) -> dict[str, Any]:
    return {
        key: units.DIAMETER.parse(value) for key, value in shipped_toml(_CATALOGUE)[name].items() if key != "source"
    }


def size_names() -> list[str]:
    return list(shipped_toml(_CATALOGUE))


class PipeDefaults(Section):
    """What holds for every pipe unless its own entry says otherwise."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("size", "inner_diameter+outer_diameter"),)

    size: Annotated[str, Choice(size_names(), {name[3:]: name for name in size_names()})] | None = None
    inner_diameter: Diameter | None = None
    outer_diameter: Diameter | None = None
    casing_diameter: Diameter | None = None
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
        if "size" in displaced:
            displaced |= {"inner_diameter", "outer_diameter"}
            if common.keys() & {"size", "inner_diameter"}:
                displaced.add("casing_diameter")
        return {key: value for key, value in common.items() if key not in displaced}

    def with_defaults(self, shared: PipeDefaults) -> dict[str, Any]:
        values = self.inherited(shared) | self.given()
        return (catalogue_size(values["size"]) if "size" in values else {}) | values
