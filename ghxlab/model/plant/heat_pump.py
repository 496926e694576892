"""The heat pump over its inlet temperature: constants, straight lines, or a maker's table."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ghxlab.arrays import Floats, floats
from ghxlab.errors import InputError
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Pressure, Quantity, Switch
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_ENTRIES

# The least to which a line may fall.
_FLOORS = {"capacity": 100.0, "cop": 1.01, "cooling_capacity": 100.0, "cooling_cop": 0.5, "pressure_drop": 0.0}

Capacity = Annotated[float, Quantity(units.HEAT_FLOW, 100, 1e9)]
Cop = Annotated[float, Quantity(units.NUMBER, 1.01, 30)]
CoolingCop = Annotated[float, Quantity(units.NUMBER, 0.5, 1000)]
Inlet = Annotated[float, Quantity(units.TEMPERATURE, -50, 100)]
CapacitySlope = Annotated[float, Quantity(units.CONDUCTANCE, -1e8, 1e8)]
CopSlope = Annotated[float, Quantity(units.NUMBER, -10, 10)]


class _Performance(Section):
    capacity: Capacity | None = None
    cop: Cop | None = None
    cooling_capacity: Capacity | None = None
    cooling_cop: CoolingCop | None = None
    pressure_drop: Pressure | None = None


class HeatPumpPoint(_Performance):
    """A row of the maker's table, at the temperature of the fluid that comes from the ground."""

    inlet_temperature: Inlet


class HeatPump(_Performance):
    """With a slope, a value is that at an inlet of 0 °C, and changes by the slope for each kelvin."""

    capacity_slope: CapacitySlope | None = None
    cop_slope: CopSlope | None = None
    cooling_capacity_slope: CapacitySlope | None = None
    cooling_cop_slope: CopSlope | None = None
    pressure_drop_slope: Annotated[float, Quantity(units.PRESSURE_SLOPE, -1e5, 1e5)] | None = None
    lowest_inlet: Inlet | None = None
    highest_inlet: Inlet | None = None
    table: tuple[HeatPumpPoint, ...] = Field((), max_length=MAX_ENTRIES)
    rated_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 1e-7, 20)] | None = None
    flow_exponent: Annotated[float, Quantity(units.NUMBER, 1, 2)] = 2.0
    flow_sensitivity: Annotated[float, Quantity(units.NUMBER, 0, 1.5)] | None = None
    cop_factor: Annotated[float, Quantity(units.NUMBER, 0.3, 2)] = 1.0

    def column(self, key: str) -> tuple[list[float], list[float]]:
        """The table's inlet temperatures, rising, and the values at them."""
        rows = sorted((row.inlet_temperature, value) for row in self.table if (value := getattr(row, key)) is not None)
        return [row[0] for row in rows], [row[1] for row in rows]

    def knows(self, key: str) -> bool:
        return getattr(self, key) is not None or bool(self.column(key)[0])

    def varies(self, key: str) -> bool:
        return getattr(self, f"{key}_slope") is not None or bool(self.column(key)[0])

    def known_range(self, key: str) -> tuple[Floats, Floats]:
        temperatures = self.column(key)[0] or [-np.inf, np.inf]
        low, high = self.lowest_inlet, self.highest_inlet
        return (
            temperatures[0] if low is None else np.maximum(low, temperatures[0]),
            temperatures[-1] if high is None else np.minimum(high, temperatures[-1]),
        )

    def at(self, key: str, inlet_temperature: Floats) -> Floats | None:
        """Beyond a table the nearest row holds, and a line goes on."""
        temperatures, values = self.column(key)
        constant: Floats | None = getattr(self, key)
        slope: Floats | None = getattr(self, f"{key}_slope")
        if values:
            return floats(np.interp(inlet_temperature, temperatures, values))
        if constant is None or slope is None:
            return constant
        return floats(np.maximum(constant + slope * inlet_temperature, _FLOORS[key]))

    def check(self) -> None:
        for key in _FLOORS:
            temperatures = self.column(key)[0]
            if temperatures and getattr(self, key) is not None:
                raise InputError(f"give {key} as a constant or in the table, not both")
            if len(set(temperatures)) < len(temperatures):
                raise InputError(f"the table gives {key} twice at one inlet_temperature")
            if getattr(self, f"{key}_slope") is not None and getattr(self, key) is None:
                raise InputError(f"{key}_slope needs {key}, the value at 0 °C")


class Corrections(Section):
    """For a heat pump and components that were rated with water."""

    head_loss: Switch = False
    capacity: Switch = False
    power: Switch = False
