"""Tells a cooling network from a heat network, and refuses one that would be both.

A network heats or cools for the whole run. The keys `cooling_load` and `temperature_rise` always mean cooling. Without
them, the temperatures decide, by limits that are assumed. A network that could be either runs, but gets a finding.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr

from ghxlab.analysis.district.demands import Curve, Demand
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray
from ghxlab.errors import InputError, quoted
from ghxlab.model.schema.units import significant

_COLDEST_HEATING_WATER = 25.0  # °C; colder water heats no building without a heat pump
_WARMEST_COOLING_WATER = 30.0  # °C; the warmest supply that is taken for cooling water
_NEARLY_FREEZING = 4.0  # °C
_MINIMUM_COOLING_RISE = 2.0  # K, by which a cooled building warms the water
_BRIEF_SHARE = 0.1  # of the time with a demand; a network may be too cold or too warm for this long, as when it starts


def is_cooling(result: xr.Dataset) -> bool:
    """Tell whether this is the result of a cooling network."""
    return "highest_supply_temperature" in result and "pipe_heat_share" not in result  # a cold network has both


class _Course(NamedTuple):
    """What one consumer meets during the run. Each array is over intervals in which no series jumps or bends."""

    demand: Demand
    times: FloatArray  # s, the middle of each interval
    hours: FloatArray  # for how long the consumer has a demand in the interval
    supply: FloatArray  # °C, at the source
    returning: FloatArray  # the return temperature in °C, or else ΔT in K

    @property
    def name(self) -> str:
        return quoted(self.demand.name)

    @property
    def is_heated(self) -> BoolArray:
        """Whether the consumer has a demand while its return temperature is below the supply."""
        return (self.returning < self.supply) & (self.hours > 0) & self.demand.has_return_temperature

    @property
    def is_cooled(self) -> BoolArray:
        """Whether the consumer has a demand while its return temperature is above the supply."""
        return (self.returning > self.supply) & (self.hours > 0) & self.demand.has_return_temperature

    def is_more_than_brief(self, applies: BoolArray) -> bool:
        return bool(self.hours[applies].sum() > _BRIEF_SHARE * self.hours.sum())

    def comparison(self, side: str) -> str:
        """Return a sentence, without its end, on the return that is farthest "above" or "below" the supply."""
        excess = (self.returning - self.supply) * (1 if side == "above" else -1)
        worst = np.where(self.hours > 0, excess, -np.inf).argmax()
        return (
            f"The return_temperature of the consumer {self.name}, {self.returning[worst]:.3g} °C, "
            f"is {side} the supply temperature, {self.supply[worst]:.3g} °C"
        )


def decide_cooling(demands: Sequence[Demand], supply: Curve, steps: FloatArray, results: Results) -> bool:
    """Tell whether the network cools, and flag a doubt. `steps` holds the instants of the simulation, in s."""
    says_cooling = any(demand.says_cooling for demand in demands)
    returns = {id(curve): curve for each in demands if (curve := each.curves.get("return_temperature"))}
    coldest = supply.values.min()
    if not says_cooling and not any(curve.values.max() > coldest for curve in returns.values()):
        return False
    courses = partial(_courses, demands, supply, steps)  # all of them at once could fill the memory
    cooled = next((course for course in courses() if _is_meant_to_be_cooled(course)), None)
    if cooled is None:
        # A cooling_load of 0 decides only where nobody is heated.
        if says_cooling and not any(_takes_heat(course) for course in courses()):
            return True
        doubt = next(filter(None, map(_doubt_about_heating, courses())), "")
        results.flag("cooling_ignored", bool(doubt), "{doubt}", doubt=doubt)
        return False
    for course in courses():
        _refuse_heating(course, cooled)
    if not cooled.demand.says_cooling:
        results.assume("This is a cooling network, because a return_temperature is above the supply temperature.")
    if any(not each.has_load and not each.has_return_temperature and not each.says_cooling for each in demands):
        results.assume("In a cooling network, a consumer warms the water by its delta_t.")
    results.assume("The heat of the pumps and of friction, which warms the chilled water a little, is not included.")
    doubt = next(filter(None, map(_doubt_about_cooling, courses())), "")
    results.flag("warm_supply", bool(doubt), "{doubt}", doubt=doubt)
    return True


def _courses(demands: Sequence[Demand], supply: Curve, steps: FloatArray) -> Iterator[_Course]:
    """Yield the course of each consumer that differs from those before it, and that can have a demand."""
    seen = set()
    for demand in demands:
        amount, returning = demand.load_or_flow, demand.return_or_delta_t
        signature = id(amount), id(returning), demand.has_load, demand.has_return_temperature, demand.says_cooling
        is_reversed = amount.values.min() < 0  # such a consumer feeds the pipe at its return temperature
        if signature in seen or is_reversed or demand.share == 0:
            continue
        seen.add(signature)
        bends = [curve.within(0, steps[-1]).times for curve in (supply, amount, returning)]
        are_temperatures_constant = len(supply.times) == len(returning.times) == 1
        edges = np.unique(np.concatenate([steps[[0, -1]] if are_temperatures_constant else steps, *bends]))
        times = (edges[1:] + edges[:-1]) / 2
        hours = np.diff(edges) / 3600 * (amount.at(times) > 0)
        yield _Course(demand, times, hours, supply.at(times), returning.at(times))


def _is_meant_to_be_cooled(course: _Course) -> bool:
    """Tell whether the consumer's keys or its return temperature show that it wants cooling at some time."""
    demand, times, hours, supply, returning = course
    if demand.says_cooling:
        return bool(hours.any())
    is_cooled, is_heated = course.is_cooled, course.is_heated
    if not is_cooled.any():
        return False
    if not is_heated.any():
        return not demand.has_load or supply[is_cooled].max() <= _WARMEST_COOLING_WATER
    # A heat network that starts cold, or whose source fails for a while, keeps its return temperature.
    starts_cold = times[is_cooled].max() < times[is_heated].min()
    is_heat_network = np.ptp(returning) == 0 and (starts_cold or supply.max() > _WARMEST_COOLING_WATER)
    looks_cooled = (returning - supply >= _MINIMUM_COOLING_RISE) & (returning < _COLDEST_HEATING_WATER)
    return not is_heat_network and course.is_more_than_brief(looks_cooled)


def _takes_heat(course: _Course) -> bool:
    """Tell whether a consumer would take heat at some time, if the network were a heat network."""
    if course.demand.has_return_temperature:
        return bool(course.is_heated.any())
    return bool((course.hours * course.returning).any())


def _refuse_heating(course: _Course, cooled: _Course) -> None:
    """Refuse a consumer of a cooling network that wants heat. `cooled` is one that makes it a cooling network."""
    demand, _, hours, supply, returning = course
    if not hours.any():
        return
    heated_hours, cooled_hours = hours[course.is_heated].sum(), hours[course.is_cooled].sum()
    if demand.says_cooling:
        if heated_hours and not cooled_hours:
            raise InputError(
                f"{course.comparison('below')}, so its cooling_load can never be met. "
                "For cooling, the supply must be colder than the return."
            )
    elif heated_hours and cooled_hours:
        # A cooling network that starts warm, or whose chiller fails for a while, keeps its return temperature.
        keeps_return = np.ptp(returning) == 0 and cooled_hours > heated_hours
        is_never_hot = supply[course.is_heated].max() <= _WARMEST_COOLING_WATER
        if not is_never_hot or (course.is_more_than_brief(course.is_heated) and not keeps_return):
            raise InputError(
                f"The return_temperature of the consumer {course.name} is below the supply temperature for "
                f"{significant(heated_hours, 3)} h, and above it for {significant(cooled_hours, 3)} h. A changeover "
                "between heating and cooling cannot be simulated in one run, so simulate each season on its own. "
                "If the consumer only ever wants cooling, give it a cooling_load or a temperature_rise."
            )
    elif heated_hours or (demand.has_load and not demand.has_return_temperature):
        why = "a return_temperature below the supply temperature" if heated_hours else "a load with a delta_t"
        advice = (
            "Correct the return_temperature" if heated_hours else "If this load is one of cooling, call it cooling_load"
        )
        raise InputError(
            f"The consumer {cooled.name} is cooled, but the consumer {course.name} has {why}, so it is heated. "
            f"One network cannot heat and cool at once, unless its consumers are heat pumps. {advice}, or describe "
            "two networks."
        )


def _doubt_about_heating(course: _Course) -> str:
    """Return the text of a finding if a consumer of a heat network might be meant to be cooled, or else ""."""
    is_cooled = course.is_cooled
    if not is_cooled.any():
        return ""
    if course.demand.has_load and course.is_heated.any() and course.returning[is_cooled].min() > _WARMEST_COOLING_WATER:
        return ""  # this is clearly a heating load, and it is reported as unmet
    return (
        f"{course.comparison('above')}, so for {significant(course.hours[is_cooled].sum(), 3)} h the consumer is "
        "neither heated nor cooled. If it is meant to be cooled, give it a cooling_load or a temperature_rise."
    )


def _doubt_about_cooling(course: _Course) -> str:
    """Return the text of a finding if the source's water is too warm for a consumer, or else ""."""
    if course.is_heated.any() and not course.demand.has_load:  # with a load, this is reported as an unmet load
        hours = significant(course.hours[course.is_heated].sum(), 3)
        return f"{course.comparison('below')}, so for {hours} h the consumer is neither cooled nor heated."
    is_hot = (course.supply > _WARMEST_COOLING_WATER) & (course.hours > 0) & ~course.is_heated
    if not course.is_more_than_brief(is_hot):
        return ""
    return (
        f"The consumer {course.name} is cooled with water of {course.supply[is_hot].max():.3g} °C. That can be right "
        "for a process, but it is too warm for a building. Check the supply and return temperatures."
    )


def check_delta_t(
    demands: Sequence[Demand],
    supply: Curve,
    steps: FloatArray,
    ambient: Callable[[FloatArray], FloatArray],
    freezing_point: float,
    results: Results,
) -> None:
    """Refuse a ΔT in a heat network that clearly means cooling, and flag the first one that might.

    A ΔT has no sign, so cool water could be chilled water, or it could be the heat source of heat pumps. `ambient`
    gives the temperature of the surroundings at any times.
    """
    if supply.values.min() >= _COLDEST_HEATING_WATER:
        return
    has_antifreeze = -np.inf < freezing_point < -1
    advice = "For cooling, give a cooling_load in place of its load, or a temperature_rise in place of its delta_t."
    for course in _courses([each for each in demands if not each.has_return_temperature], supply, steps):
        course = course._replace(hours=course.hours * (course.returning > 0))
        _, times, hours, sent, delta_t = course
        is_cold = (sent < _COLDEST_HEATING_WATER) & (hours > 0)
        if not is_cold.any():
            continue
        fact = (
            f"The consumer {course.name} has a delta_t, so it takes heat from a supply of only "
            f"{sent[is_cold].min():.3g} °C"
        )
        is_chilled = (sent - delta_t < _NEARLY_FREEZING) | (sent < ambient(times))
        is_always_cool = sent.max() <= _WARMEST_COOLING_WATER
        if not has_antifreeze and is_always_cool and course.is_more_than_brief(is_cold & is_chilled):
            raise InputError(
                f"{fact}. This looks like a cooling network. {advice} If the consumer is a heat pump that takes heat "
                "from this water, give its return_temperature in place of delta_t."
            )
        doubt = f"{fact}. That is right for a heat pump, but not for a building that is to be cooled. {advice}"
        results.flag("cooling_ignored", not results.is_flagged("cooling_ignored"), "{doubt}", doubt=doubt)
