"""The ground, the building and the heat pump between them."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ghxlab.arrays import Floats, floats
from ghxlab.errors import InputError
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


class HeatPumpPoint(Section):
    """A row of the maker's table, at the temperature of the fluid that comes from the ground."""

    inlet_temperature: Annotated[float, Quantity(units.TEMPERATURE, -50, 100, sweeps_on_arrays=False)]
    cop: Annotated[float, Quantity(units.NUMBER, 1.01, 30, sweeps_on_arrays=False)] | None = None
    cooling_cop: Annotated[float, Quantity(units.NUMBER, 0.5, 1000, sweeps_on_arrays=False)] | None = None


class HeatPump(Section):
    capacity: Annotated[float, Quantity(units.HEAT_FLOW, 100, 1e9)] | None = None
    cop: Annotated[float, Quantity(units.NUMBER, 1.01, 30)] | None = None
    cooling_cop: Annotated[float, Quantity(units.NUMBER, 0.5, 1000)] | None = None
    table: tuple[HeatPumpPoint, ...] = Field((), max_length=200)

    def column(self, key: str) -> tuple[list[float], list[float]]:
        """The table's inlet temperatures, rising, and the values at them."""
        rows = sorted((row.inlet_temperature, value) for row in self.table if (value := getattr(row, key)) is not None)
        return [row[0] for row in rows], [row[1] for row in rows]

    def at(self, key: str, inlet_temperature: Floats) -> Floats | None:
        """The constant, or the table's value; beyond the table, that of its nearest row."""
        temperatures, values = self.column(key)
        constant: Floats | None = getattr(self, key)
        return floats(np.interp(inlet_temperature, temperatures, values)) if values else constant

    def check(self) -> None:
        for key in ("cop", "cooling_cop"):
            temperatures = self.column(key)[0]
            if temperatures and getattr(self, key) is not None:
                raise InputError(f"give {key} as a constant or in the table, not both")
            if len(set(temperatures)) < len(temperatures):
                raise InputError(f"the table gives {key} twice at one inlet_temperature")
