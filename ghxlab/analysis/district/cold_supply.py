"""The finding that water has cooled too much on its way to a consumer."""

import numpy as np
from scipy.ndimage import minimum_filter1d

from ghxlab.analysis.district.time_loop import Run
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray
from ghxlab.errors import quoted

# Assumed: water is cold when it has lost this share of its excess over the surroundings, and at least so many kelvins.
_LOST_SHARE, _LEAST_COOLING = 1 / 3, 5.0
_MEMORY = 86400.0  # s; water may still be on its way that left the source so long ago
_NAMED_CONSUMERS = 6


def check_cold_supply(run: Run, timed: Results) -> None:
    schedule, arriving = run.schedule, run.series["supply_temperature"]
    times, sent = schedule.times, _coolest_sent(run)
    limit = sent - np.maximum(_LOST_SHARE * (sent - schedule.ambient(times, False)), _LEAST_COOLING)
    starts_cold = run.district.simulation.initial_temperature is not None
    is_always_warm = arriving.min(axis=0) >= limit.max()
    at_any, coldest = np.zeros(len(times), dtype=bool), {}
    for number, demand in enumerate(schedule.each_demand()):
        if demand.is_load and is_always_warm[number]:
            continue
        own, setting = arriving[:, number], demand.setting.at(times)
        is_cold: BoolArray = own < limit
        if demand.has_return_temperature and not demand.is_load:  # with a load, this is an unmet one
            is_cold |= (own < setting) & (setting <= sent)
        if starts_cold and not is_cold.all() and (demand.has_return_temperature or not setting.any()):
            # The user chose the water that the pipes start with, and none of it is counted as delivered heat.
            is_cold[: is_cold.argmin()] = False
        if is_cold.any() and (is_cold := is_cold & (demand.amount.at(times) > 0)).any():
            at_any |= is_cold
            coldest[schedule.names[number]] = own[is_cold].min()
    worst = sorted(coldest, key=coldest.__getitem__)[:_NAMED_CONSUMERS]
    places = ", ".join(f"{quoted(name)} ({coldest[name]:.1f} °C)" for name in worst)
    places += f" and {len(coldest) - len(worst)} more" if len(coldest) > len(worst) else ""
    template = (
        f"The water arrives cold at the consumer{'s' * (len(coldest) > 1)} {{places}}, although the source sends at "
        f"least {sent[at_any].min(initial=np.inf):.1f} °C. "
        "A bypass_flow, better insulation or a smaller pipe keeps it warmer."
    )
    timed.flag("cold_supply", at_any, template, places=places)


def _coolest_sent(run: Run) -> FloatArray:
    """The lowest supply temperature of the day before each time, so that a rise at the source is no finding."""
    schedule = run.schedule
    _, values, places = schedule.supply.refined(schedule.times)
    in_step = np.append(values[0], np.minimum(np.minimum.reduceat(values, places[:-1]), values[places[1:]]))
    width = int(min(_MEMORY / schedule.step, len(in_step))) // 2
    return np.asarray(minimum_filter1d(in_step, 2 * width + 1, mode="nearest", origin=width))
