"""The time steps of a cold network, and the value of each of its series in each step."""

from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.district.demands import Curve
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.timeline import Timeline
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import require
from ghxlab.model.district.district import District
from ghxlab.model.district.signals import Signal, samples
from ghxlab.model.plant.loads import Simulation
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR, YEAR
from ghxlab.size_limits import MAX_CONSUMER_STEPS, MAX_STEPS, MAX_YEARS

_HOUR = 3600.0  # s
_DAY = 86400.0  # s
_NOTABLE_PEAK_ERROR = 0.05


@dataclass(frozen=True)
class NetworkTimeline(Timeline):
    """The timeline of a plant, except that it may end within its last year."""

    steps: int

    @property
    def step_count(self) -> int:
        return self.steps

    @property
    def steps_per_year(self) -> int:
        return HOURS_IN_A_YEAR * self.steps_per_hour

    @property
    def has_whole_years(self) -> bool:
        return self.steps % self.steps_per_year == 0


def timeline_of(district: District, results: Results) -> NetworkTimeline:
    """Return the time steps that `[simulation]` asks for, or refuse them."""
    simulation = district.simulation
    step = simulation.step or _HOUR
    steps_per_hour = round(_HOUR / step)
    require(
        steps_per_hour > 0 and abs(steps_per_hour * step / _HOUR - 1) < 1e-6,
        "simulation.step must divide an hour into equal parts in a cold network, because its loads are hourly. "
        'Give a step such as "1 h" or "15 min".',
    )
    duration = simulation.duration or YEAR * (simulation.years or Simulation().years)
    if simulation.duration is None and simulation.years is None:
        results.assume(f"The simulation covers {Simulation().years} years.")
    steps = round(duration / step)
    require(
        steps > 0 and abs(steps * step / duration - 1) < 1e-6,
        f"simulation.duration must be a whole number of steps, but {duration:.10g} s is {duration / step:.10g} steps "
        f"of {step:.10g} s.",
    )
    require(duration <= MAX_YEARS * YEAR, f"simulation.duration may be at most {MAX_YEARS} years in a cold network.")
    require(bool(district.consumers), "consumers is missing. A cold network needs at least one consumer.")
    advice = "Simulate fewer years, or choose a longer simulation.step."
    require(
        steps <= MAX_STEPS,
        f"simulation: this time and this step make {steps:,} steps, but at most {MAX_STEPS:,} are allowed. {advice}",
    )
    for name, count in (("consumers", len(district.consumers)), ("pipes", len(district.pipes))):
        require(
            steps * count <= MAX_CONSUMER_STEPS,
            f"The number of {name} times the number of steps is {steps * count:,}, but at most "
            f"{MAX_CONSUMER_STEPS:,} is allowed. {advice}",
        )
    timeline = NetworkTimeline(ceil(steps / (HOURS_IN_A_YEAR * steps_per_hour)), steps_per_hour, steps)
    if not timeline.has_whole_years:
        results.assume(
            "The simulation ends within a year, so it does not cover all seasons equally. The energies per year are "
            "scaled from the simulated time, and the seasonal performance and a sized depth hold only for that time."
        )
    return timeline


class Repeating(NamedTuple):
    """Values that begin again after the last one. A constant has one value."""

    values: FloatArray
    steps_per_value: int = 1

    def at(self, steps: IntArray) -> FloatArray:
        """Return the value in each of these steps."""
        if len(self.values) == 1:
            return np.full(len(steps), self.values[0])
        return floats(self.values[steps // self.steps_per_value % len(self.values)])


class StepMeans:
    """Turns the constants and series of a district into their means over each step.

    A series that is shorter than the simulation repeats, if it covers whole years.

    Attributes
    ----------
    start_dates : the date of the first sample of each dated series, by its key.
    """

    def __init__(self, timeline: NetworkTimeline, results: Results) -> None:
        self.start_dates: dict[str, str] = {}
        self._timeline = timeline
        self._results = results
        self._known: dict[Signal | float, Repeating] = {}

    def of(self, value: Signal | float, key: str, *, is_load: bool = False) -> Repeating:
        """Return the means of the value under this key."""
        if not isinstance(value, Signal):
            return Repeating(floats([value]))
        if value.start:
            self.start_dates[key] = value.start
        if value not in self._known:
            times, values = samples(value)
            edges = self._timeline.step * np.arange(self._steps_in_use(times, key) + 1.0)
            self._known[value] = means = Repeating(Curve(times, values).means(edges))
            peak = values[times <= edges[-1]].max()
            self._results.flag(
                "coarse_step",
                is_load and means.values.max() < (1 - _NOTABLE_PEAK_ERROR) * peak,
                f"{{key}} has a peak of {peak / 1e3:.4g} kW, but its highest mean over a time step is only "
                f"{means.values.max() / 1e3:.4g} kW, because a series is linear between its samples. Give hourly "
                "values as loads, or shorten simulation.step.",
                key=key,
            )
        return self._known[value]

    def check_start(self) -> None:
        """Flag a dated series that does not begin on the day on which the loads and the soil's seasons begin."""
        if key := next((key for key, date in self.start_dates.items() if date[4:10] != "-01-01"), None):
            self._results.flag(
                "dates_differ",
                True,
                "{key} begins on {date}, but it is taken to begin on 1 January, like the simulation of a cold network "
                "and its seasons. Give a series that begins on that day.",
                key=key,
                date=self.start_dates[key],
            )

    def _steps_in_use(self, times: FloatArray, key: str) -> int:
        """Return the number of steps after which a series with these times, in s, begins again."""
        timeline = self._timeline
        duration = timeline.step * timeline.step_count
        # The 8760 values of a year begin at hour 0 and end at hour 8759, so the last value may last like the others.
        end = (times[-1] + min(times[-1] - times[-2], _DAY)) * (1 + 1e-9)
        years = int(end // YEAR)
        require(
            times[0] <= 0 and (end >= duration or years > 0),
            f"{{key}} runs from {times[0] / 3600:.6g} to {times[-1] / 3600:.6g} h, but it must begin at 0, and cover "
            f"the whole simulation of {duration / 3600:.6g} h or a whole year, which then repeats.",
            key=key,
        )
        if end >= duration:
            return timeline.step_count
        self._results.assume("A series that is shorter than the simulation repeats after its last year of 365 days.")
        self._results.flag(
            "unused_input",
            times[-1] - years * YEAR > _DAY,
            f"The last {(times[-1] - years * YEAR) / _DAY:.0f} days of {{key}} have no effect, because only whole "
            "years repeat. Give whole years, or set simulation.duration to the length of the series.",
            key=key,
        )
        return years * timeline.steps_per_year
