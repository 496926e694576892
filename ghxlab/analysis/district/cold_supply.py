"""The finding that the water has cooled too much on its way to a consumer, or has warmed in a cooling network.

The temperatures of a cooling network are taken with the opposite sign, so "cold" stands for "warm" there.
"""

import numpy as np
from scipy.ndimage import minimum_filter1d

from ghxlab.analysis.district.demands import Curve
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.district.time_loop import DistrictRun
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray
from ghxlab.errors import named_items, quoted
from ghxlab.model.district.district import STEADY

# Water counts as cold when it has cooled by more than both of these. They are assumed, not taken from a standard.
_NOTABLE_COOLING_SHARE = 1 / 3  # of the supply's excess temperature over the surroundings
_NOTABLE_COOLING = 5.0  # K
_NOTABLE_WARMING = 2.0  # K; the only limit in a cooling network, where it is a third of a usual ΔT
_LONGEST_TRAVEL_TIME = 86400.0  # s; water that left the source this long ago may still be on its way


def check_cold_supply(run: DistrictRun, timed_results: Results) -> None:
    """Flag the times at which a consumer draws water that is much colder than the supply, or much warmer in cooling."""
    schedule = run.schedule
    times = schedule.times
    sign = schedule.heat_sign
    arriving = sign * run.series["supply_temperature"]
    sent = np.min([_lowest_recent_supply(supply, schedule) for supply in schedule.supplies], axis=0)
    if schedule.cools:
        limit = sent - _NOTABLE_WARMING
    else:
        excess_temperature = sent - schedule.ambient(times, as_means=False)
        limit = sent - np.maximum(_NOTABLE_COOLING_SHARE * excess_temperature, _NOTABLE_COOLING)
    simulation = run.district.simulation
    has_initial_temperature = simulation.initial_temperature is not None and simulation.pipe_model != STEADY
    is_always_warm = (arriving.min(axis=0) >= limit.max()).tolist()
    is_cut_off = run.pipes.is_cut_off[run.pipes.consumer_node].tolist()
    is_cold_anywhere = np.zeros(len(times), dtype=bool)
    coldest: dict[str, float] = {}  # °C, by the name of the consumer
    for number, demand in enumerate(schedule.demands):
        if demand.share == 0 or is_cut_off[number] or (demand.has_load and is_always_warm[number]):
            continue
        temperature = arriving[:, number]
        return_or_delta_t = sign * demand.return_or_delta_t.at(times)
        is_cold: BoolArray = temperature < limit
        if demand.has_return_temperature and not demand.has_load:  # with a load, this is reported as an unmet load
            is_cold |= (temperature < return_or_delta_t) & (return_or_delta_t <= sent)
        takes_no_heat_from_cold_water = demand.has_return_temperature or not return_or_delta_t.any()
        if has_initial_temperature and takes_no_heat_from_cold_water and not is_cold.all():
            # The user chose the water that the pipes start with, so it is no finding until warm water has arrived.
            is_cold[: is_cold.argmin()] = False
        if is_cold.any() and (is_drawn_cold := is_cold & (demand.load_or_flow.at(times) > 0)).any():
            is_cold_anywhere |= is_drawn_cold
            coldest[demand.name] = temperature[is_drawn_cold].min()

    coldest_first = sorted(coldest, key=coldest.__getitem__)
    code, wrong, bound, better = (
        ("warm_supply", "warm", "most", "cooler") if schedule.cools else ("cold_supply", "cold", "least", "warmer")
    )
    subject = "the source supplies" if len(schedule.supplies) == 1 else "the sources supply"
    timed_results.flag(
        code,
        is_cold_anywhere,
        f"The water arrives {wrong} at {{consumers}}, although {subject} at {bound} {{sent:.1f}} °C. "
        f"A bypass_flow, better insulation or a smaller pipe keeps it {better}.",
        consumers=named_items(
            "consumer", [f"{quoted(name)} ({sign * coldest[name]:.1f} °C)" for name in coldest_first]
        ),
        sent=sign * sent[is_cold_anywhere].min(initial=np.inf),
    )


def _lowest_recent_supply(supply: Curve, schedule: Schedule) -> FloatArray:
    """Return a source's lowest supply temperature in the day before each time, in °C.

    Comparing with this keeps a rise at the source, which has not yet reached the consumers, from being a finding.
    """
    _, values, positions = supply.merged_with(schedule.times)
    values = schedule.heat_sign * values
    lowest_in_step = np.minimum(np.minimum.reduceat(values, positions[:-1]), values[positions[1:]])
    lowest_in_step = np.append(values[0], lowest_in_step)
    half_window = int(min(_LONGEST_TRAVEL_TIME / schedule.step, len(lowest_in_step))) // 2
    return np.asarray(minimum_filter1d(lowest_in_step, 2 * half_window + 1, mode="nearest", origin=half_window))
