"""The record of a thermal response test: its readings, its borehole, and how it is to be evaluated."""

from dataclasses import dataclass
from math import isnan, nan
from typing import Annotated, Any

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid, fluid
from ghxlab.model.plant.borehole import Depth
from ghxlab.model.plant.site import YearlyMean
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Note, Quantity, Reader, Title
from ghxlab.model.schema.hourly_series import YEAR, Series, is_list_of_numbers, values_and_scale
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_TEST_READINGS

LINE_SOURCE = "line source"
FIT = "fit"
# A result keeps a function under this key of its `encoding`. It takes a plant, and returns it with the result in it.
INTO_PLANT = "ghxlab_into_plant"
MIN_READINGS = 20
FLUID_TEMPERATURES = (-50.0, 150.0)  # °C; a reading outside this range is a fault of the sensor

_Hours = Annotated[float, Quantity(units.RUNNING_TIME, 60, YEAR)]
_RelativeUncertainty = Annotated[float, Quantity(units.SHARE, 0, 0.9)]


def full_level(values: FloatArray) -> float:
    """Return the size of a power or a flow while it is on, however long it is off, and in spite of a few spikes."""
    return float(np.sort(np.abs(values))[-min(MIN_READINGS, len(values) // 10 + 1)])


class Readings(Series):
    """The values of one quantity at the times of a logger."""

    def __repr__(self) -> str:
        return f"<{len(self)} readings>"


@dataclass(frozen=True)
class _Logged(Reader):
    """The field type of readings: numbers in SI units, or a table with the keys `unit` and `values`."""

    kind: units.Kind
    minimum: float
    maximum: float
    may_be_missing: bool = False  # NaN then stands for a reading that is not valid

    def read(self, value: Any, from_file: bool) -> Readings:
        if isinstance(value, Readings):
            return value
        advice = f'give the readings as in {{ unit = "{self.kind.unit}", values = [...] }}.'
        value, factor, offset = values_and_scale(value, self.kind, from_file, advice)
        if not is_list_of_numbers(value):
            raise InputError("the readings must be a list of numbers.")
        if not MIN_READINGS <= len(value) <= MAX_TEST_READINGS:
            raise InputError(f"there are {len(value)} readings. Give {MIN_READINGS} to {MAX_TEST_READINGS:,}.")
        numbers = floats(value) * factor + offset
        is_missing = np.isnan(numbers) & self.may_be_missing
        if not (is_valid := (numbers >= self.minimum) & (numbers <= self.maximum) | is_missing).all():
            raise InputError(
                f"reading {is_valid.argmin() + 1} is {numbers[is_valid.argmin()]:g} {self.kind.unit}, "
                f"but it must lie between {self.minimum:g} and {self.maximum:g}."
            )
        # No logger is more exact than this, and a saved project stays short.
        return Readings(np.where(is_missing, np.nan, np.round(numbers, 5) + 0.0))

    def write(self, value: Readings, system: str) -> dict[str, Any]:
        # With one and the same NaN, two written lists can be compared.
        return {"unit": self.kind.unit, "values": [nan if isnan(each) else each for each in np.asarray(value).tolist()]}


class ResponseTest(Section):
    """The section `[response_test]`. It is a record: only `response_test` and the report read it.

    Attributes
    ----------
    name
        The name of the test, which is usually that of the logger's file.
    note
        How the file was read. It appears among the assumptions of the result.
    time, temperature, power
        The readings: the time in s, the mean fluid temperature in °C, and the heating power in W.
    depth, diameter, buried_depth
        The active length, the drilled diameter and the depth of the top of the test borehole, in m.
    ground_temperature
        The mean undisturbed temperature, in °C. Without it, the readings before the heating give it.
    volumetric_heat_capacity
        The heat capacity of the ground, in J/(m³ K). A test does not measure it.
    fluid, volume_flow
        The fluid of the test, by default water, and its flow in m³/s.
    capacity_rate
        The ṁ cp in W/K with which the power was computed from a temperature difference, if it was. The evaluation
        scales that power to the present `fluid` and `volume_flow`.
    heating_start
        The value of `time` at which the heating began, in s. Without it, the power tells.
    start, end
        The window of the evaluation, in s since the heating began.
    method
        "line source" or "fit". The default is the line source, unless the power is not steady.
    power_uncertainty, depth_uncertainty, diameter_uncertainty, heat_capacity_uncertainty
        The uncertainties of these inputs as shares, at a confidence of 95 %.
    ground_temperature_uncertainty
        The same for the undisturbed temperature, in K.
    """

    name: Title = ""
    note: Note = ""
    depth: Depth | None = None
    diameter: Annotated[float, Quantity(units.DIAMETER, 0.02, 3)] | None = None
    buried_depth: Annotated[float, Quantity(units.LENGTH, 0, 1000)] | None = None
    ground_temperature: YearlyMean | None = None
    volumetric_heat_capacity: Annotated[float, Quantity(units.VOLUMETRIC_HEAT_CAPACITY, 3e5, 1e7)] | None = None
    fluid: Fluid | None = None
    volume_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 1e-6, 0.05)] | None = None
    capacity_rate: Annotated[float, Quantity(units.CONDUCTANCE, 1, 1e6)] | None = None
    heating_start: Annotated[float, Quantity(units.RUNNING_TIME, -YEAR, YEAR)] | None = None
    start: _Hours | None = None
    end: _Hours | None = None
    method: Annotated[str, Choice((LINE_SOURCE, FIT))] | None = None
    power_uncertainty: _RelativeUncertainty = 0.02
    depth_uncertainty: _RelativeUncertainty = 0.01
    diameter_uncertainty: _RelativeUncertainty = 0.05
    heat_capacity_uncertainty: _RelativeUncertainty = 0.2
    ground_temperature_uncertainty: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0, 5)] = 0.3
    time: Annotated[Readings, _Logged(units.RUNNING_TIME, -YEAR, YEAR)] | None = None
    temperature: Annotated[Readings, _Logged(units.TEMPERATURE, *FLUID_TEMPERATURES, True)] | None = None
    power: Annotated[Readings, _Logged(units.HEAT_FLOW, -1e8, 1e8)] | None = None

    def capacity_rate_at(self, temperatures: FloatArray, volume_flow: float) -> float:
        """Return the ṁ cp of the test's fluid in W/K, at the median of these temperatures in °C."""
        liquid = self.fluid or fluid("water")
        celsius = np.clip(np.nanmedian(temperatures), *liquid.temperature_range)
        return float(volume_flow * liquid.density(celsius) * liquid.heat_capacity(celsius))

    def check(self) -> None:
        if len({len(each or ()) for each in (self.time, self.temperature, self.power)}) > 1:
            raise InputError("time, temperature and power must have the same number of readings.")
        if self.time is not None and (np.diff(np.asarray(self.time)) <= 0).any():
            raise InputError("each time must be later than the one before it.")
        if self.capacity_rate is not None and self.volume_flow is None:
            raise InputError("volume_flow is missing; the power of this test follows from it.")
        if self.start is not None and self.end is not None and np.any(self.end <= self.start):
            raise InputError("the end of the window must be later than its start.")
