"""The heat pump's performance as a function of its inlet temperature: constants, straight lines or a table."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ghxlab.arrays import Floats, floats
from ghxlab.errors import InputError
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Pressure, Quantity, Switch
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_ENTRIES

# A value that follows a slope never falls below these, in SI units.
_MINIMUM_VALUES = {"capacity": 100.0, "cop": 1.01, "cooling_capacity": 100.0, "cooling_cop": 0.5, "pressure_drop": 0.0}

Capacity = Annotated[float, Quantity(units.HEAT_FLOW, 100, 1e9)]
Cop = Annotated[float, Quantity(units.NUMBER, 1.01, 30)]
CoolingCop = Annotated[float, Quantity(units.NUMBER, 0.5, 1000)]
InletTemperature = Annotated[float, Quantity(units.TEMPERATURE, -50, 100)]
CapacitySlope = Annotated[float, Quantity(units.CONDUCTANCE, -1e8, 1e8)]
CopSlope = Annotated[float, Quantity(units.NUMBER, -10, 10)]


class _Performance(Section):
    """The five values that describe a heat pump at one inlet temperature.

    Attributes
    ----------
    capacity
        The heating output, in W.
    cop
        The heating output divided by the electric power.
    cooling_capacity
        The cooling output, in W.
    cooling_cop
        The cooling output divided by the electric power.
    pressure_drop
        The pressure drop on the ground side at `rated_flow`, in Pa.
    """

    capacity: Capacity | None = None
    cop: Cop | None = None
    cooling_capacity: Capacity | None = None
    cooling_cop: CoolingCop | None = None
    pressure_drop: Pressure | None = None


class HeatPumpPoint(_Performance):
    """One row of the manufacturer's table. It has any of the five values of `_Performance`.

    Attributes
    ----------
    inlet_temperature
        The temperature of the fluid that enters the heat pump from the ground, in °C.
    """

    inlet_temperature: InletTemperature


class HeatPump(_Performance):
    """The section `[heat_pump]`.

    Each of the five values of `_Performance` is a constant, a straight line or a column of `table`. A value that
    has a slope is the value at an inlet temperature of 0 °C.

    Attributes
    ----------
    capacity_slope, cooling_capacity_slope
        The change of the output per kelvin of inlet temperature, in W/K.
    cop_slope, cooling_cop_slope
        The change of the COP per kelvin of inlet temperature, in 1/K.
    pressure_drop_slope
        The change of the pressure drop per kelvin of inlet temperature, in Pa/K.
    lowest_inlet, highest_inlet
        The range of inlet temperatures in which the values are valid, in °C.
    table
        The manufacturer's values at several inlet temperatures.
    rated_flow
        The flow at which the values were measured, in m³/s.
    flow_exponent
        The pressure drop is proportional to the flow raised to this power.
    flow_sensitivity
        The fluid temperature that the performance follows at other flows than `rated_flow`: 0 for the inlet, 0.5
        for the mean and 1 for the outlet.
    cop_factor
        A factor on the heating COP, for example to include the power of fans.
    """

    capacity_slope: CapacitySlope | None = None
    cop_slope: CopSlope | None = None
    cooling_capacity_slope: CapacitySlope | None = None
    cooling_cop_slope: CopSlope | None = None
    pressure_drop_slope: Annotated[float, Quantity(units.PRESSURE_SLOPE, -1e5, 1e5)] | None = None
    lowest_inlet: InletTemperature | None = None
    highest_inlet: InletTemperature | None = None
    table: tuple[HeatPumpPoint, ...] = Field((), max_length=MAX_ENTRIES)
    rated_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 1e-7, 20)] | None = None
    flow_exponent: Annotated[float, Quantity(units.NUMBER, 1, 2)] = 2.0
    flow_sensitivity: Annotated[float, Quantity(units.NUMBER, 0, 1.5)] | None = None
    cop_factor: Annotated[float, Quantity(units.NUMBER, 0.3, 2)] = 1.0

    def column(self, key: str) -> tuple[list[float], list[float]]:
        """Return the table's inlet temperatures in °C, in rising order, and the values of `key` at them."""
        rows = sorted((row.inlet_temperature, value) for row in self.table if (value := getattr(row, key)) is not None)
        return [row[0] for row in rows], [row[1] for row in rows]

    def knows(self, key: str) -> bool:
        """Return whether a value such as "cop" is given, by itself or in the table."""
        return getattr(self, key) is not None or bool(self.column(key)[0])

    def varies(self, key: str) -> bool:
        """Return whether a value depends on the inlet temperature, by a slope or by the table."""
        return getattr(self, f"{key}_slope") is not None or bool(self.column(key)[0])

    def known_range(self, key: str) -> tuple[Floats, Floats]:
        """Return the minimum and maximum inlet temperature at which a value is valid, in °C."""
        temperatures = self.column(key)[0] or [-np.inf, np.inf]
        low, high = self.lowest_inlet, self.highest_inlet
        return (
            temperatures[0] if low is None else np.maximum(low, temperatures[0]),
            temperatures[-1] if high is None else np.minimum(high, temperatures[-1]),
        )

    def at(self, key: str, inlet_temperature: Floats) -> Floats | None:
        """Return a value in SI units at an inlet temperature in °C, or None if it is not given.

        A table is interpolated linearly, and outside its range the nearest row applies. A straight line is extended.
        """
        temperatures, values = self.column(key)
        constant: Floats | None = getattr(self, key)
        slope: Floats | None = getattr(self, f"{key}_slope")
        if values:
            return floats(np.interp(inlet_temperature, temperatures, values))
        if constant is None or slope is None:
            return constant
        return floats(np.maximum(constant + slope * inlet_temperature, _MINIMUM_VALUES[key]))

    def completed_by(self, other: "HeatPump") -> "HeatPump":
        """Return this heat pump with the values of another one wherever it has none itself.

        A value that it has, such as the COP, takes neither the other's slope nor that column of the other's table.
        """
        own = self.given()
        known = {key for key in _MINIMUM_VALUES if self.knows(key)}
        displaced = known | {f"{key}_slope" for key in known}
        taken = {key: value for key, value in other.given().items() if key not in displaced}
        rows = [{key: value for key, value in row.given().items() if key not in known} for row in other.table]
        table = [*self.table, *(row for row in rows if len(row) > 1)]
        return self.from_data(taken | own | {"table": table or None})

    def check(self) -> None:
        for key in _MINIMUM_VALUES:
            temperatures = self.column(key)[0]
            if temperatures and getattr(self, key) is not None:
                raise InputError(f"give {key} as a constant or in the table, not both.")
            if len(set(temperatures)) < len(temperatures):
                raise InputError(f"the table gives {key} twice for the same inlet_temperature. Remove one.")
            if getattr(self, f"{key}_slope") is not None and getattr(self, key) is None:
                raise InputError(f"{key}_slope needs {key}, which is the value at an inlet temperature of 0 °C.")


class Corrections(Section):
    """The section `[corrections]`: which ratings were measured with water and must be corrected for the fluid.

    Attributes
    ----------
    head_loss
        Whether to correct the pressure drop of the heat pump and the components.
    capacity
        Whether to correct the heat pump's heating capacity.
    power
        Whether to correct the heat pump's electric power in heating.
    """

    head_loss: Switch = False
    capacity: Switch = False
    power: Switch = False
