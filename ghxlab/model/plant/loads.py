"""The hourly loads, how long and finely they are simulated, and the temperatures that the fluid must keep."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import ConfigDict

from ghxlab.errors import InputError, require
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Count, Note, Quantity, Switch, Temperature
from ghxlab.model.schema.hourly_series import Hourly, Series
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_YEARS

GROUND, BUILDING = SIDES = ("ground", "building")
MEAN_FLUID, HEAT_PUMP_INLET = LIMITED = ("mean fluid", "heat pump inlet")
AUTOMATIC, UNIFORM_WALL, MIXED_INLET = GROUND_MODELS = ("automatic", "uniform wall", "mixed inlet")
# Readers put this into the note of loads that come from a building simulation.
BUILDING_LOADS = 'Such a file usually holds the loads of the building, for which loads.side must be "building".'

HourlyLoad = Annotated[Series, Hourly(units.HEAT_FLOW, 1e9)]


class Loads(Section):
    """`note` says what was done to a file's values, and stands among a result's assumptions."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    heating: HourlyLoad | None = None
    cooling: HourlyLoad | None = None
    side: Annotated[str, Choice(SIDES)] = GROUND
    note: Note = ""

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        if isinstance(shorthand, Mapping) and "file" in shorthand:
            raise InputError('file is for project files; in Python, write {"loads": read_loads(path)}')
        if not isinstance(shorthand, pd.DataFrame):
            return shorthand
        columns = dict(shorthand.items())
        return {"heating": None, "cooling": None, "note": shorthand.attrs.get("note") or None} | columns

    def check(self) -> None:
        if self.heating is not None and self.cooling is not None and len(self.heating) != len(self.cooling):
            raise InputError(f"heating has {len(self.heating)} hours, and cooling {len(self.cooling)}")


class Simulation(Section):
    years: Annotated[int, Count(1, MAX_YEARS)] = 20
    warm_up_years: Annotated[int, Count(0, MAX_YEARS)] = 0
    step: Annotated[float, Quantity(units.TIME_STEP, 30, 3600, sweeps_on_arrays=False)] = 3600.0
    borehole_capacity: Switch = False
    ground_model: Annotated[str, Choice(GROUND_MODELS)] = AUTOMATIC

    def check(self) -> None:
        steps = 3600 / self.step
        require(abs(steps - round(steps)) < 1e-6, f"step must divide an hour, as {60 / np.ceil(steps):.6g} min does")


class Limits(Section):
    minimum: Temperature | None = None
    maximum: Temperature | None = None
    applies_to: Annotated[str, Choice(LIMITED, {"mean": MEAN_FLUID, "inlet": HEAT_PUMP_INLET})] = MEAN_FLUID

    def check(self) -> None:
        if self.minimum is not None and self.maximum is not None:
            require(self.minimum < self.maximum, "minimum must be below maximum")
