"""The steps of a simulation, their dates, and findings that say when."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import Objection, require
from ghxlab.model.plant.loads import Simulation
from ghxlab.model.schema.hourly_series import DAYS_IN_MONTHS, HOURS_IN_A_YEAR, YEAR, Series
from ghxlab.size_limits import MOST_STEPS

_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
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
            timeline.steps <= MOST_STEPS,
            f"simulation: these years and this step make {timeline.steps:,} steps, and {MOST_STEPS:,} are allowed",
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


class StepFindings(Results):
    """Takes a finding on many steps to the results as one: its worst case, its hours, and when they begin.

    Without `steps` the points are only samples, and no time is told.
    """

    def __init__(self, results: Results, timeline: Timeline, steps: IntArray | None) -> None:
        super().__init__(results.model)
        self._results, self._timeline, self._steps = results, timeline, steps

    def assume(self, assumption: str) -> None:
        self._results.assume(assumption)

    def flag(self, code: str, applies: ArrayLike, template: str, **values: ArrayLike) -> None:
        if not np.any(applies):
            return
        objection = Objection.of(np.asarray(applies, dtype=bool), template, values)
        where = np.flatnonzero(objection.points())
        message = objection.reasons(objection.badness().max(axis=0).argmax(keepdims=True))[0]
        if self._steps is not None and objection.broken.shape[-1] == len(self._steps):
            hours = f"{len(where) / self._timeline.per_hour:,.1f}".removesuffix(".0")
            message += f" This concerns {hours} h in all, from {self._timeline.date(int(self._steps[where[0]]))}."
        self._results.flag(code, True, "{message}", message=message)
