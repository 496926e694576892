"""The pipes between the plant and its boreholes, and the components in the plant room."""

from typing import Annotated

from pydantic import Field

from ghxlab.errors import InputError
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Cv, Diameter, Length, Name, Pressure, Quantity, Switch, Zeta
from ghxlab.model.schema.section import Section

ROOT = "plant"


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
    """Something that carries the whole flow, with its loss at one flow, or its flow coefficient."""

    alternatives = (("mass_flow", "volume_flow"), ("pressure_drop+mass_flow+volume_flow", "kv", "cv"))

    name: Name
    pressure_drop: Pressure | None = None
    kv: Annotated[float, Quantity(units.KV, 0.01, 1e6)] | None = None
    cv: Cv | None = None
    mass_flow: Annotated[float, Quantity(units.MASS_FLOW, 1e-4, 2e4)] | None = None
    volume_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 1e-7, 20)] | None = None

    def check(self) -> None:
        if self.kv is not None or self.cv is not None:
            return
        if self.pressure_drop is None:
            raise InputError("give the pressure_drop at a flow, or kv, or cv")
        if self.mass_flow is None and self.volume_flow is None:
            raise InputError("give the mass_flow or volume_flow at which the pressure_drop holds")
