"""The building: its demand at design conditions, or a room with a thermostat."""

from typing import Annotated

from ghxlab.errors import require
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, HeatFlow, Quantity
from ghxlab.model.schema.section import Section

THERMOSTAT, PART_LOAD = CONTROLS = ("thermostat", "part load")

SetPoint = Annotated[float, Quantity(units.TEMPERATURE, 0, 50)]


class Building(Section):
    heating: HeatFlow = 0.0
    hot_water: HeatFlow = 0.0
    other: HeatFlow = 0.0

    heat_loss: Annotated[float, Quantity(units.CONDUCTANCE, 1, 1e8)] | None = None
    thermal_mass: Annotated[float, Quantity(units.THERMAL_MASS, 1e4, 1e13)] | None = None
    gains: HeatFlow = 0.0
    daytime_gains: HeatFlow = 0.0
    set_point: SetPoint = 21.0
    cooling_set_point: SetPoint | None = None
    dead_band: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0.1, 10)] = 1.0
    auxiliary: HeatFlow = 0.0
    control: Annotated[str, Choice(CONTROLS, {"onoff": THERMOSTAT})] = THERMOSTAT

    @property
    def demand(self) -> float:
        return self.heating + self.hot_water + self.other

    def check(self) -> None:
        if self.cooling_set_point is not None:
            apart = self.cooling_set_point - self.set_point
            require(apart >= self.dead_band, "cooling_set_point must lie at least one dead_band above set_point")
