"""Recognises a cooling network, which cannot be simulated, so that it is not mistaken for a heat network.

The temperatures that tell the two apart are assumed. Where a network could be either, it runs with a finding.
"""

import numpy as np

from ghxlab.analysis.district.schedule import Curve, Demand, Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray
from ghxlab.errors import InputError, quoted
from ghxlab.model.district.district import NO_COOLING

_ROOM_TEMPERATURE = 25.0  # °C; colder water heats no building without a heat pump
_WARMEST_COOLING = 30.0  # °C; the warmest supply that is taken for cooling water
_NEARLY_FREEZING = 4.0  # °C
_LEAST_RISE = 2.0  # K, by which a cooled building warms the water
_BRIEF = 0.1  # of the time with a demand; for so long a heat network may be cold, as when it starts


def refuse_cooling(schedule: Schedule, freezing_point: float, results: Results) -> None:
    has_antifreeze = -np.inf < freezing_point < -1
    seen, doubts, coolest = set(), [], schedule.supply.values.min()
    for name, demand in zip(schedule.names, schedule.each_demand(), strict=True):
        kind = id(demand.amount), id(demand.setting), demand.is_load, demand.has_return_temperature
        if kind in seen or demand.amount.values.min() < 0:  # a reversed flow feeds at its return temperature
            continue
        seen.add(kind)
        if coolest >= (demand.setting.values.max() if demand.has_return_temperature else _ROOM_TEMPERATURE):
            continue
        # Between two of these times every series is linear, and none jumps.
        edges = schedule.times
        for curve in (schedule.supply, demand.amount, demand.setting):
            edges = np.union1d(edges, curve.within(0, schedule.duration).times)
        times = (edges[1:] + edges[:-1]) / 2
        hours = np.diff(edges) / 3600 * (demand.amount.at(times) > 0)
        if demand.has_return_temperature:
            doubts.append(_check_return(name, demand, schedule.supply, times, hours))
        else:
            doubts.append(_check_drop(name, demand, schedule, times, hours, has_antifreeze))
    doubt = next(filter(None, doubts), "")
    results.flag("cooling_ignored", bool(doubt), "{doubt}", doubt=doubt)


def _check_return(name: str, demand: Demand, supply_curve: Curve, times: FloatArray, hours: FloatArray) -> str:
    """The text of a finding, or none. `hours` is how long the consumer has a demand around each time."""
    supply, back = supply_curve.at(times), demand.setting.at(times)
    if not (is_above := (back > supply) & (hours > 0)).any():
        return ""
    worst = np.where(is_above, back - supply, 0).argmax()
    fact = (
        f"The return_temperature of the consumer {quoted(name)}, {back[worst]:.3g} °C, "
        f"is above the supply temperature, {supply[worst]:.3g} °C"
    )
    is_heated = (back < supply) & (hours > 0)
    if is_heated.any():
        # A heat network that starts cold, or whose source fails for a while, keeps its return temperature.
        warms_up = times[is_above].max() < times[is_heated].min()
        is_heating = np.ptp(back) == 0 and (warms_up or supply.max() > _WARMEST_COOLING)
        is_cooling = not is_heating and _lasts((back - supply >= _LEAST_RISE) & (back < _ROOM_TEMPERATURE), hours)
    else:
        is_cooling = not demand.is_load or supply[is_above].max() <= _WARMEST_COOLING
    if is_cooling:
        raise InputError(
            f"{fact}, which would mean cooling. {NO_COOLING}. For heating, the supply must be the warmer one."
        )
    if demand.is_load and is_heated.any() and back[is_above].min() > _WARMEST_COOLING:
        return ""  # plainly a heating load, which is reported as unmet
    return f"{fact}, so for {hours[is_above].sum():.3g} h the consumer is neither heated nor cooled. {NO_COOLING}."


def _check_drop(
    name: str, demand: Demand, schedule: Schedule, times: FloatArray, hours: FloatArray, has_antifreeze: bool
) -> str:
    """With `delta_t`, a cold network is chilled water, or it is the heat source of heat pumps."""
    supply, drop = schedule.supply.at(times), demand.setting.at(times)
    hours = hours * (drop > 0)
    is_cold = (supply < _ROOM_TEMPERATURE) & (hours > 0)
    if not is_cold.any():
        return ""
    fact = (
        f"The consumer {quoted(name)} has a delta_t, by which it cools a supply of only {supply[is_cold].min():.3g} °C"
    )
    is_chilled = (supply - drop < _NEARLY_FREEZING) | (supply < schedule.ambient(times, False))
    if not has_antifreeze and supply.max() <= _WARMEST_COOLING and _lasts(is_cold & is_chilled, hours):
        raise InputError(
            f"{fact}. This looks like a cooling network. {NO_COOLING}. If the consumer is a heat pump that "
            "takes heat from this water, give its return_temperature in place of delta_t."
        )
    return f"{fact}. That is right for a heat pump, but not for a building that is to be cooled. {NO_COOLING}."


def _lasts(applies: BoolArray, hours: FloatArray) -> bool:
    return bool(hours[applies].sum() > _BRIEF * hours.sum())
