"""The inputs of a plant's simulation: hourly loads, duration and time step, and temperature limits."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
import pandas as pd

from ghxlab.errors import InputError, require
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Count, Note, Quantity, Switch, Temperature
from ghxlab.model.schema.hourly_series import Hourly, Series
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import MAX_YEARS

GROUND, BUILDING = SIDES = ("ground", "building")
MEAN_FLUID, HEAT_PUMP_INLET = LIMITED_TEMPERATURES = ("mean fluid", "heat pump inlet")
AUTOMATIC, UNIFORM_WALL, MIXED_INLET = GROUND_MODELS = ("automatic", "uniform wall", "mixed inlet")
# The file readers put this into the note of loads that come from a building simulation.
# Saved projects contain it and are searched for it, so its wording must not change.
BUILDING_LOADS = 'Such a file usually holds the loads of the building, for which loads.side must be "building".'

HourlyLoad = Annotated[Series, Hourly(units.HEAT_FLOW, 1e9)]


class Loads(Section):
    """The section `[loads]`: hourly loads for whole years from 1 January, which repeat until the simulation ends.

    Attributes
    ----------
    heating
        The heating load of each hour, in W.
    cooling
        The cooling load of each hour, in W.
    side
        With "ground", heating is the heat extraction from the ground and cooling is the heat injection. With
        "building", both are loads of the building, which the heat pump serves.
    note
        A remark, such as how a file's values were converted. It appears among a result's assumptions.
    """

    heating: HourlyLoad | None = None
    cooling: HourlyLoad | None = None
    side: Annotated[str, Choice(SIDES)] = GROUND
    note: Note = ""

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """Accept a pandas DataFrame with the columns `heating` and `cooling`, as `read_loads` returns it."""
        if isinstance(shorthand, Mapping) and "file" in shorthand:
            raise InputError('the key file works only in project files. In Python, write {"loads": read_loads(path)}.')
        if not isinstance(shorthand, pd.DataFrame):
            return shorthand
        columns = dict(shorthand.items())
        return {"heating": None, "cooling": None, "note": shorthand.attrs.get("note") or None} | columns

    def check(self) -> None:
        if self.heating is not None and self.cooling is not None and len(self.heating) != len(self.cooling):
            raise InputError(
                f"heating has {len(self.heating)} hours, but cooling has {len(self.cooling)}. "
                "Give both the same length."
            )


class Simulation(Section):
    """The section `[simulation]` of a plant.

    Attributes
    ----------
    years
        The number of simulated years, each of 365 days.
    warm_up_years
        The number of years before those, which are simulated in hourly steps and not recorded.
    step
        The time step, in s. An hour must be a whole number of steps.
    borehole_capacity
        Whether to include the thermal capacity of the fluid, pipes and grout in the boreholes.
    ground_model
        "uniform wall" gives all boreholes the same wall temperature. "mixed inlet" gives all circuits the same
        inlet temperature. "automatic" is the mixed inlet, unless `effective_resistance` is given.
    """

    years: Annotated[int, Count(1, MAX_YEARS)] = 20
    warm_up_years: Annotated[int, Count(0, MAX_YEARS)] = 0
    step: Annotated[float, Quantity(units.TIME_STEP, 30, 3600, sweeps_on_arrays=False)] = 3600.0
    borehole_capacity: Switch = False
    ground_model: Annotated[str, Choice(GROUND_MODELS)] = AUTOMATIC

    def check(self) -> None:
        steps_per_hour = 3600 / self.step
        require(
            abs(steps_per_hour - round(steps_per_hour)) < 1e-6,
            "step must divide an hour into equal parts. The next shorter step that does is "
            f"{60 / np.ceil(steps_per_hour):.6g} min.",
        )


class Limits(Section):
    """The section `[limits]`: the temperatures between which the fluid must stay.

    Attributes
    ----------
    minimum
        The minimum temperature during heat extraction, in °C.
    maximum
        The maximum temperature during heat injection, in °C.
    applies_to
        The temperature that is limited, "mean fluid" or "heat pump inlet".
    """

    minimum: Temperature | None = None
    maximum: Temperature | None = None
    applies_to: Annotated[str, Choice(LIMITED_TEMPERATURES, {"mean": MEAN_FLUID, "inlet": HEAT_PUMP_INLET})] = (
        MEAN_FLUID
    )

    def check(self) -> None:
        if self.minimum is not None and self.maximum is not None:
            require(self.minimum < self.maximum, "minimum must be below maximum.")
