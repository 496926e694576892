"""The ground, the building and the heat pump between them."""

from typing import Annotated

from ghxlab.model import units
from ghxlab.model.fields import Choice, Conductivity, HeatFlow, Quantity, VolumetricHeatCapacity
from ghxlab.model.section import Section
from ghxlab.physics.ground import SURFACE_EXCESS

YearlyMean = Annotated[float, Quantity(units.TEMPERATURE, -30, 60)]


class Ground(Section):
    alternatives = (("surface_temperature", "air_temperature+region"),)

    conductivity: Conductivity | None = None
    volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    surface_temperature: YearlyMean | None = None
    air_temperature: YearlyMean | None = None
    region: Annotated[str, Choice(SURFACE_EXCESS)] = "plateau"
    gradient: Annotated[float, Quantity(units.GRADIENT, -0.5, 0.5)] = 0.0


class Building(Section):
    """The heat demand at design conditions."""

    heating: HeatFlow = 0.0
    hot_water: HeatFlow = 0.0
    other: HeatFlow = 0.0

    @property
    def demand(self) -> float:
        return self.heating + self.hot_water + self.other


class HeatPump(Section):
    capacity: Annotated[float, Quantity(units.HEAT_FLOW, 100, 1e9)] | None = None
    cop: Annotated[float, Quantity(units.NUMBER, 1.01, 30)] | None = None
