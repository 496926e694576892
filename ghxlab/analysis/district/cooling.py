"""Recognizes a cooling network, which cannot be simulated, so that it is not mistaken for a heat network.

The temperatures that tell the two apart are assumed. A network that could be either runs, but gets a finding.
"""

import numpy as np

from ghxlab.analysis.district.schedule import Demand, Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray
from ghxlab.errors import InputError, quoted
from ghxlab.model.district.shared_fields import NO_COOLING
from ghxlab.model.schema.units import significant

_COLDEST_HEATING_WATER = 25.0  # °C; colder water heats no building without a heat pump
_WARMEST_COOLING_WATER = 30.0  # °C; the warmest supply that is taken for cooling water
_NEARLY_FREEZING = 4.0  # °C
_MINIMUM_COOLING_RISE = 2.0  # K, by which a cooled building warms the water
_BRIEF_SHARE = 0.1  # of the time with a demand; a heat network may be cold for this long, as when it starts


def refuse_cooling(schedule: Schedule, freezing_point: float, results: Results) -> None:
    """Raise an error if a consumer is clearly meant to be cooled, and flag the first one that might be."""
    has_antifreeze = -np.inf < freezing_point < -1
    coldest_supply = schedule.supply.values.min()
    checked = set()
    doubts = []
    for demand in schedule.demands:
        load_or_flow = demand.load_or_flow
        return_or_delta_t = demand.return_or_delta_t
        signature = id(load_or_flow), id(return_or_delta_t), demand.has_load, demand.has_return_temperature
        is_reversed = load_or_flow.values.min() < 0  # such a consumer feeds the pipe at its return temperature
        if signature in checked or is_reversed or demand.share == 0:
            continue
        checked.add(signature)
        warm_enough = return_or_delta_t.values.max() if demand.has_return_temperature else _COLDEST_HEATING_WATER
        if coldest_supply >= warm_enough:
            continue
        # Between two of these edges, every series is linear and none jumps.
        edges = schedule.times
        for curve in (schedule.supply, load_or_flow, return_or_delta_t):
            edges = np.union1d(edges, curve.within(0, schedule.duration).times)
        times = (edges[1:] + edges[:-1]) / 2
        hours = np.diff(edges) / 3600 * (load_or_flow.at(times) > 0)
        if demand.has_return_temperature:
            doubts.append(_check_return_temperature(demand, schedule, times, hours))
        else:
            doubts.append(_check_delta_t(demand, schedule, times, hours, has_antifreeze))
    doubt = next(filter(None, doubts), "")
    results.flag("cooling_ignored", bool(doubt), "{doubt}", doubt=doubt)


def _check_return_temperature(demand: Demand, schedule: Schedule, times: FloatArray, hours: FloatArray) -> str:
    """Refuse a return temperature that means cooling. Return the text of a finding if it might, or else "".

    `hours` is how long the consumer has a demand in the interval around each time.
    """
    supply = schedule.supply.at(times)
    returning = demand.return_or_delta_t.at(times)
    is_above_supply = (returning > supply) & (hours > 0)
    if not is_above_supply.any():
        return ""
    worst = np.where(is_above_supply, returning - supply, 0).argmax()
    fact = (
        f"The return_temperature of the consumer {quoted(demand.name)}, {returning[worst]:.3g} °C, "
        f"is above the supply temperature, {supply[worst]:.3g} °C"
    )
    is_heated = (returning < supply) & (hours > 0)
    if is_heated.any():
        # A heat network that starts cold, or whose source fails for a while, keeps its return temperature.
        starts_cold = times[is_above_supply].max() < times[is_heated].min()
        is_heat_network = np.ptp(returning) == 0 and (starts_cold or supply.max() > _WARMEST_COOLING_WATER)
        looks_cooled = (returning - supply >= _MINIMUM_COOLING_RISE) & (returning < _COLDEST_HEATING_WATER)
        is_cooling = not is_heat_network and _is_more_than_brief(looks_cooled, hours)
    else:
        is_cooling = not demand.has_load or supply[is_above_supply].max() <= _WARMEST_COOLING_WATER
    if is_cooling:
        raise InputError(
            f"{fact}, which would mean cooling. {NO_COOLING}. For heating, the supply must be warmer than the return."
        )
    if demand.has_load and is_heated.any() and returning[is_above_supply].min() > _WARMEST_COOLING_WATER:
        return ""  # this is clearly a heating load, and it is reported as unmet
    duration = hours[is_above_supply].sum()
    return f"{fact}, so for {significant(duration, 3)} h the consumer is neither heated nor cooled. {NO_COOLING}."


def _check_delta_t(
    demand: Demand, schedule: Schedule, times: FloatArray, hours: FloatArray, has_antifreeze: bool
) -> str:
    """Refuse a ΔT that means cooling. Return the text of a finding if it might, or else "".

    A ΔT has no sign, so a cold network could carry chilled water, or it could be the heat source of heat pumps.
    """
    supply = schedule.supply.at(times)
    delta_t = demand.return_or_delta_t.at(times)
    hours = hours * (delta_t > 0)
    is_cold = (supply < _COLDEST_HEATING_WATER) & (hours > 0)
    if not is_cold.any():
        return ""
    fact = (
        f"The consumer {quoted(demand.name)} has a delta_t, so it takes heat from a supply of only "
        f"{supply[is_cold].min():.3g} °C"
    )
    is_chilled = (supply - delta_t < _NEARLY_FREEZING) | (supply < schedule.ambient(times, as_means=False))
    is_always_cool = supply.max() <= _WARMEST_COOLING_WATER
    if not has_antifreeze and is_always_cool and _is_more_than_brief(is_cold & is_chilled, hours):
        raise InputError(
            f"{fact}. This looks like a cooling network. {NO_COOLING}. If the consumer is a heat pump that "
            "takes heat from this water, give its return_temperature in place of delta_t."
        )
    return f"{fact}. That is right for a heat pump, but not for a building that is to be cooled. {NO_COOLING}."


def _is_more_than_brief(applies: BoolArray, hours: FloatArray) -> bool:
    return bool(hours[applies].sum() > _BRIEF_SHARE * hours.sum())
