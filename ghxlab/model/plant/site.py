"""The ground and the weather."""

from typing import Annotated, Any

import pandas as pd
from pydantic import ConfigDict

from ghxlab.errors import require
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Conductivity, Note, Quantity, VolumetricHeatCapacity
from ghxlab.model.schema.hourly_series import Hourly, Series
from ghxlab.model.schema.section import Section
from ghxlab.physics.ground.peak_load_response import SURFACE_EXCESS

YearlyMean = Annotated[float, Quantity(units.TEMPERATURE, -30, 60)]


class Ground(Section):
    alternatives = (("surface_temperature", "air_temperature+region"),)

    conductivity: Conductivity | None = None
    volumetric_heat_capacity: VolumetricHeatCapacity | None = None
    surface_temperature: YearlyMean | None = None
    air_temperature: YearlyMean | None = None
    region: Annotated[str, Choice(SURFACE_EXCESS)] = "plateau"
    gradient: Annotated[float, Quantity(units.GRADIENT, -0.5, 0.5)] = 0.0


class Weather(Section):
    """Hourly outdoor temperatures, or the four numbers of a synthetic climate."""

    model_config = ConfigDict(arbitrary_types_allowed=True)
    alternatives = (("temperature+note", "mean+yearly_amplitude+daily_amplitude+lowest"),)

    temperature: Annotated[Series, Hourly(units.TEMPERATURE, 60, -90)] | None = None
    note: Note = ""
    mean: YearlyMean | None = None
    yearly_amplitude: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0, 40)] | None = None
    daily_amplitude: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0, 20)] = 0.0
    lowest: Annotated[float, Quantity(units.TEMPERATURE, -90, 60)] | None = None

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        if isinstance(shorthand, pd.Series):
            return {"temperature": shorthand, "note": shorthand.attrs.get("note") or None}
        return shorthand

    def check(self) -> None:
        if self.mean is not None and self.yearly_amplitude is not None and self.lowest is not None:
            waves = self.mean - self.yearly_amplitude - self.daily_amplitude
            require(
                self.lowest <= waves + 1e-9, "lowest must not be above mean less both amplitudes, {t:.4g} °C", t=waves
            )
