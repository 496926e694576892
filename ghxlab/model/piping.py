"""The pipes between the plant and its boreholes, and the components in the plant room."""

from typing import Annotated

from pydantic import Field

from ghxlab.errors import InputError
from ghxlab.model import units
from ghxlab.model.fields import Diameter, Length, Name, Pressure, Quantity, Switch, Zeta
from ghxlab.model.section import Section

ROOT = "plant"
MOST_PIPES = 20_000


class Pipe(Section):
    """A supply and a return pipe along one route."""

    name: Name | None = None
    start: Name = Field(alias="from")
    end: Name = Field(alias="to")
    length: Length
    inner_diameter: Diameter
    zeta: Zeta = 0.0
    reverse_return: Switch = False
    return_inner_diameter: Diameter | None = None

    @property
    def label(self) -> str:
        return self.name or f"{self.start} – {self.end}"


class Component(Section):
    """Something that carries the whole flow, with its loss at one flow."""

    alternatives = (("mass_flow", "volume_flow"),)

    name: Name
    pressure_drop: Pressure
    mass_flow: Annotated[float, Quantity(units.MASS_FLOW, 1e-4, 2e4)] | None = None
    volume_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 1e-7, 20)] | None = None

    def check(self) -> None:
        if self.mass_flow is None and self.volume_flow is None:
            raise InputError("give the mass_flow or volume_flow at which the pressure_drop holds")
