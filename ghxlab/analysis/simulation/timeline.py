"""The time steps of a plant's simulation, their dates, and the sentence that says when a finding applies."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import require
from ghxlab.model.plant.loads import Simulation
from ghxlab.model.schema.hourly_series import DAYS_IN_MONTHS, HOURS_IN_A_YEAR, YEAR, Series
from ghxlab.model.schema.units import significant
from ghxlab.size_limits import MAX_STEPS

_HOUR = 3600  # s
_DAY = 86400  # s
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_MONTH_STARTS = _DAY * np.cumsum([0, *DAYS_IN_MONTHS[:-1]])  # s since 1 January
_FEW_HOURS = 1000  # up to this duration, a total says more than a yearly mean


@dataclass(frozen=True)
class Timeline:
    """The equal time steps of a simulation. It begins on 1 January, and every year has 365 days."""

    years: int  # without the years of a warm-up
    steps_per_hour: int

    @classmethod
    def of(cls, simulation: Simulation, results: Results) -> "Timeline":
        """Return the timeline of a plant's `[simulation]` section, or refuse one with too many steps."""
        timeline = cls(simulation.years, round(_HOUR / simulation.step))
        require(
            timeline.step_count <= MAX_STEPS,
            f"simulation: these years and this step make {timeline.step_count:,} steps, but at most {MAX_STEPS:,} are "
            "allowed. Simulate fewer years, or choose a longer step.",
        )
        if "years" not in simulation.given():
            results.assume(f"The simulation covers {simulation.years} years.")
        return timeline

    @property
    def step(self) -> float:
        """The length of one step, in s."""
        return _HOUR / self.steps_per_hour

    @property
    def step_count(self) -> int:
        return self.years * HOURS_IN_A_YEAR * self.steps_per_hour

    @cached_property
    def end_times(self) -> FloatArray:
        """The time at the end of each step, in s since the start."""
        return floats(self.step * np.arange(1, self.step_count + 1))

    @property
    def month_starts(self) -> IntArray:
        """The index of the first step of every month."""
        seconds = (YEAR * np.arange(self.years)[:, None] + _MONTH_STARTS).ravel()
        return np.asarray(np.rint(seconds / self.step), dtype=np.intp)

    def in_each_step(self, hourly: Series | FloatArray | None) -> FloatArray:
        """Return the value of an hourly series in each step. A short series repeats, and a missing one gives zeros."""
        if hourly is None:
            return np.zeros(self.step_count)
        hours = np.resize(np.asarray(hourly), -(-self.step_count // self.steps_per_hour))
        return hours if self.steps_per_hour == 1 else hours.repeat(self.steps_per_hour)

    def in_all_steps(self, values: FloatArray, running_steps: IntArray) -> FloatArray:
        """Return values that are [..., running step] as [..., step], with 0 while the pump is off."""
        padded = np.zeros((*values.shape[:-1], self.step_count))
        if values.ndim == 1:
            padded[running_steps] = values  # twice as quick as the general form
        else:
            padded[..., running_steps] = values
        return padded

    def date(self, step: int) -> str:
        """Return the date and time at which the step with this index ends.

        >>> Timeline(20, 1).date(8760 + 31 * 24 + 5)
        'year 2, 1 Feb, 06:00'
        """
        year, second = divmod(step * self.step, YEAR)
        month = int(np.searchsorted(_MONTH_STARTS, second, side="right")) - 1
        day, second = divmod(second - _MONTH_STARTS[month], _DAY)
        hour, minute = divmod(round((second + self.step) / 60), 60)
        return f"year {year + 1:.0f}, {day + 1:.0f} {_MONTHS[month]}, {hour:02}:{minute:02}"

    def collector(self, results: Results, running_steps: IntArray) -> Results:
        """Return a view of the results whose findings end with a sentence that says when they apply.

        `running_steps` are the indices of the steps in which the pump runs. The mask of a finding may cover either
        those steps or all steps. With any other mask, no sentence is added.
        """

        def tell_when(applies: BoolArray) -> str:
            if len(applies) not in (len(running_steps), self.step_count):
                return ""
            affected = np.flatnonzero(applies) if len(applies) == self.step_count else running_steps[applies]
            if len(affected) == self.step_count:
                return "This is so throughout the simulation."
            if np.array_equal(affected, running_steps):
                return "This is so whenever the pump runs."
            hours = len(affected) / self.steps_per_hour
            first = self.date(int(affected[0]))
            if hours < _FEW_HOURS or self.years == 1:
                return f"This happens for {significant(hours, 3)} h in total, first in {first}."
            return f"This happens for {significant(hours / self.years, 3)} h a year on average, first in {first}."

        return results.over_time(tell_when)
