"""The steps of a simulation, their dates, and findings that say when."""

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

_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_FEW_HOURS = 1000  # up to this duration, a total says more than a yearly mean
_MONTH_STARTS = 86400 * np.cumsum([0, *DAYS_IN_MONTHS[:-1]])


@dataclass(frozen=True)
class Timeline:
    """Years of 365 days, from 1 January."""

    years: int
    per_hour: int

    @classmethod
    def of(cls, simulation: Simulation, results: Results) -> "Timeline":
        timeline = cls(simulation.years, round(3600 / simulation.step))
        require(
            timeline.steps <= MAX_STEPS,
            f"simulation: these years and this step make {timeline.steps:,} steps, and {MAX_STEPS:,} are allowed",
        )
        if "years" not in simulation.given():
            results.assume(f"The simulation covers {simulation.years} years.")
        return timeline

    @property
    def step(self) -> float:
        return 3600 / self.per_hour

    @property
    def steps(self) -> int:
        return self.years * HOURS_IN_A_YEAR * self.per_hour

    @cached_property
    def ends(self) -> FloatArray:
        return floats(self.step * np.arange(1, self.steps + 1))

    @property
    def month_starts(self) -> IntArray:
        """The first step of every month."""
        seconds = (YEAR * np.arange(self.years)[:, None] + _MONTH_STARTS).ravel()
        return np.asarray(np.rint(seconds / self.step), dtype=np.intp)

    def spread(self, series: Series | None) -> FloatArray:
        """The value in each step; a series that is shorter than the simulation repeats."""
        if series is None:
            return np.zeros(self.steps)
        return np.resize(np.asarray(series), self.years * HOURS_IN_A_YEAR).repeat(self.per_hour)

    def date(self, step: int) -> str:
        """When a step ends.

        >>> Timeline(20, 1).date(8760 + 31 * 24 + 5)
        'year 2, 1 Feb, 06:00'
        """
        year, second = divmod(step * self.step, YEAR)
        month = int(np.searchsorted(_MONTH_STARTS, second, side="right")) - 1
        day, second = divmod(second - _MONTH_STARTS[month], 86400)
        hour, minute = divmod(round((second + self.step) / 60), 60)
        return f"year {year + 1:.0f}, {day + 1:.0f} {_MONTHS[month]}, {hour:02}:{minute:02}"

    def collector(self, results: Results, steps: IntArray) -> Results:
        """Return a view of the results for arrays over these steps. Its findings say how long they last."""

        def tell_when(applies: BoolArray) -> str:
            if len(applies) != len(steps):
                return ""
            count, first = np.count_nonzero(applies), self.date(int(steps[applies.argmax()]))
            if count == self.steps:
                return "This is so throughout the simulation."
            hours = count / self.per_hour
            if hours < _FEW_HOURS or self.years == 1:
                return f"This happens for {significant(hours, 3)} h in total, first in {first}."
            return f"This happens for {significant(hours / self.years, 3)} h a year on average, first in {first}."

        return results.over_time(tell_when)
