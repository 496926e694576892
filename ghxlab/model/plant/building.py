"""The building, as a heat demand at design conditions or as a zone that is simulated."""

from typing import Annotated

from ghxlab.errors import require
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, HeatFlow, Quantity
from ghxlab.model.schema.section import Section

THERMOSTAT, PART_LOAD = CONTROLS = ("thermostat", "part load")

SetPoint = Annotated[float, Quantity(units.TEMPERATURE, 0, 50)]


class Building(Section):
    """The section `[building]`.

    `design` uses the three demands. If `heat_loss` is given, `simulate` treats the building as a zone with one room
    temperature, and computes its loads from the weather.

    Attributes
    ----------
    heating
        The demand for space heating at design conditions, in W.
    hot_water
        The demand for domestic hot water, in W.
    other
        Any other heat demand, in W.
    heat_loss
        The heat loss per kelvin between the room and the outdoor air, in W/K.
    thermal_mass
        The thermal capacity of the zone, in J/K.
    gains
        The internal heat gains at all times, in W.
    daytime_gains
        The additional heat gains from 08:00 to 18:00, in W.
    set_point
        The room temperature for heating, in °C.
    cooling_set_point
        The room temperature for cooling, in °C. Without it, the zone is not cooled.
    dead_band
        The difference between the temperatures at which the thermostat switches on and off, in K.
    auxiliary
        The power of the electric backup heater, in W.
    control
        "thermostat" switches the heat pump on and off. "part load" runs it for a share of each time step.
    """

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
        """The total heat demand at design conditions, in W."""
        return self.heating + self.hot_water + self.other

    def check(self) -> None:
        if self.cooling_set_point is not None:
            gap = self.cooling_set_point - self.set_point
            require(gap >= self.dead_band, "cooling_set_point must lie at least one dead_band above set_point.")
