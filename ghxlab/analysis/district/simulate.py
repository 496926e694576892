"""Simulates a district, and builds its result: the heat balance, the extremes and the findings."""

from functools import partial

import numpy as np
import xarray as xr

from ghxlab.analysis.district.cold_supply import check_cold_supply
from ghxlab.analysis.district.input_checks import check_inputs
from ghxlab.analysis.district.source_checks import check_sources_and_rings
from ghxlab.analysis.district.time_loop import DistrictRun, HeatBalance
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import checkpoint, portion
from ghxlab.analysis.results.variables import COOLING_LONG_NAMES, OF_THE_FIRST_SOURCE, district_attributes
from ghxlab.arrays import BoolArray, FloatArray, floats, ratio
from ghxlab.errors import quoted
from ghxlab.model.district.cold_network import check_no_cold_keys
from ghxlab.model.district.district import District, source_key, source_names, sources_of
from ghxlab.model.schema.units import significant
from ghxlab.physics.hydraulics.pressure_losses import boiling_pressure
from ghxlab.physics.pipes.consumer_stepping import MOVED, TAKEN, UNMET, UNSETTLED
from ghxlab.physics.pipes.source_stepping import FED_HEAT

_NOTABLE_UNMET_LOAD = 1e-3  # W; less is a rounding error
_NOTABLE_HEAT_CAPACITY_ERROR = 0.02  # a share
_NOTABLE_BOILING_PRESSURE = 1000.0  # Pa above atmospheric pressure
_JOULES_PER_KWH = 3.6e6


def simulate_district(district: District) -> xr.Dataset:
    """Return the result of `simulate` for a heat network."""
    checkpoint(0, "Preparing the simulation")
    check_no_cold_keys(district)
    run = DistrictRun(district)
    with portion(0.02, 0.98, "Simulating the heat network"):
        heat_balance = run.simulate()
    _report_totals(run, heat_balance)
    _report_consumers_pipes_and_nodes(run)
    _check(run)
    time = {"time": ("time", run.schedule.times, district_attributes("time"))}
    result = run.results.dataset(run.series.variables(), time)
    for name, variable in result.variables.items():
        if run.schedule.cools and name in COOLING_LONG_NAMES:
            variable.attrs["long_name"] = COOLING_LONG_NAMES[str(name)]
        if name in OF_THE_FIRST_SOURCE and len(run.pipes.source_node) > 1:
            variable.attrs["long_name"] = variable.attrs["long_name"].replace("the source", "the first source")
    checkpoint(1)
    return result


def _report_totals(run: DistrictRun, heat: HeatBalance) -> None:
    """Report the variables that are a single value."""
    series = run.series
    names = run.schedule.names
    worst = _highest_connected(run, run.pressures.highest_required_pressure)
    farthest = _highest_connected(run, run.pipes.distances[run.pipes.consumer_node])
    travel_times = floats(series["travel_time"][:, farthest])
    travel_times = travel_times[np.isfinite(travel_times)] if np.isfinite(travel_times).any() else floats([np.nan])
    coldest_drawn = series["supply_temperature"].min(where=series["consumer_flow"] > 0, initial=np.inf)
    run.results.add(
        heat_supplied=heat.supplied,
        heat_delivered=run.fluid.heat_capacity * run.consumer_totals[TAKEN].sum(),
        heat_lost=heat.lost,
        heat_stored=heat.stored,
        heat_unmet=run.fluid.heat_capacity * run.consumer_totals[UNMET].sum(),
        loss_share=ratio(heat.lost, heat.supplied, np.nan),
        total_mass=run.consumer_totals[MOVED].sum(),
        lowest_supply_temperature=float(coldest_drawn) if np.isfinite(coldest_drawn) else np.nan,
        worst_consumer=names[worst],
        farthest_consumer=names[farthest],
        shortest_travel_time=travel_times.min(),
        longest_travel_time=travel_times.max(),
        mean_travel_time=travel_times.mean(),
        **series.extremes_at_the_source(),
    )
    if run.schedule.cools:
        warmest_drawn = series["supply_temperature"].max(where=series["consumer_flow"] > 0, initial=-np.inf)
        run.results.add(highest_supply_temperature=float(warmest_drawn) if np.isfinite(warmest_drawn) else np.nan)
    if "pump_power" in series:
        run.results.add(pump_electricity=np.trapezoid(series["pump_power"], run.schedule.times))


def _highest_connected(run: DistrictRun, values: FloatArray) -> int:
    """Return the number of the consumer with the highest value among those that are not cut off, if there are any."""
    connected = np.flatnonzero(~run.pipes.is_cut_off[run.pipes.consumer_node])
    return int(connected[values[connected].argmax()]) if connected.size else 0


def _report_consumers_pipes_and_nodes(run: DistrictRun) -> None:
    results = run.results
    pipes = run.pipes
    node_names = np.array(pipes.nodes, dtype=object)[:, None]
    results.label("consumer", run.schedule.names)
    results.add(
        "consumer",
        consumer_node=node_names[pipes.consumer_node],
        consumer_heat=run.fluid.heat_capacity * run.consumer_totals[TAKEN, :, None],
        consumer_unmet=run.fluid.heat_capacity * run.consumer_totals[UNMET, :, None],
    )
    results.label("pipe", pipes.labels)
    results.add(
        "pipe",
        near_node=node_names[pipes.near_node],
        far_node=node_names[pipes.far_node],
        pipe_heat_lost=run.fluid.heat_capacity * run.pipe_losses[:, None],
        loss_coefficient=run.thermal_model.loss_coefficients()[:, None],
        highest_gradient=run.pressures.highest_gradient[:, None],
        highest_velocity=run.pressures.highest_velocity[:, None],
    )
    results.label("source", source_names(run.district))
    source_heat = run.fluid.heat_capacity * run.source_totals[FED_HEAT, :, None]
    results.add("source", source_node=node_names[pipes.source_node], source_heat=source_heat)
    results.label("node", pipes.nodes)
    results.add("node", distance=pipes.distances[:, None])


def _check(run: DistrictRun) -> None:
    """Add all findings, and remove the series that serve only these checks."""
    timed_results = run.results.over_time(partial(_tell_when, run.schedule.times))
    coldest = run.series.pop("coldest_temperature")
    hottest = run.series.pop("hottest_temperature")
    _check_loads(run, timed_results)
    check_sources_and_rings(run)
    check_inputs(run.district, run.schedule, run.results)
    _check_fluid_range(run, coldest, hottest, timed_results)
    _check_heat_capacity(run)
    check_cold_supply(run, timed_results)
    run.pressures.check(run.series, timed_results)
    boiling = boiling_pressure(hottest).max()
    if sources_of(run.district)[0].return_pressure is None and boiling > _NOTABLE_BOILING_PRESSURE:
        run.results.assume(
            f"Boiling is not checked, because {source_key(run.district)}.return_pressure is not given. "
            f"Water at {hottest.max():.4g} °C needs {boiling / 1e5:.3g} bar above atmospheric pressure."
        )
    run.series.note_savings(run.results)


def _tell_when(times: FloatArray, applies: BoolArray) -> str:
    """Return a sentence that says how long a finding lasts and when it begins. The times are in s."""
    if applies.all():
        return "This is so throughout the simulation."
    hours = np.count_nonzero(applies) * times[1] / 3600
    first_hour = times[applies.argmax()] / 3600
    return f"This happens for {significant(hours, 3)} h in total, first at hour {first_hour:.4g} of the simulation."


def _check_loads(run: DistrictRun, timed_results: Results) -> None:
    """Flag loads that are not met, and loads whose flow was not found."""
    names = run.schedule.names
    # The load behind closed pipes has a finding of its own.
    is_unmet = run.series["unmet_load"] - run.series.pop("cut_off_load") > _NOTABLE_UNMET_LOAD
    unmet = run.consumer_totals[UNMET] * ~run.pipes.is_cut_off[run.pipes.consumer_node]
    timed_results.flag(
        "unmet_load",
        is_unmet,
        "The arriving water cannot deliver {heat} kWh of the {load}, with the largest part at the consumer {name}. "
        "{advice} that consumer's maximum_flow.",
        load="cooling load" if run.schedule.cools else "load",
        advice="Lower the supply temperature, or raise" if run.schedule.cools else "Raise the supply temperature, or",
        heat=significant(run.fluid.heat_capacity * unmet.sum() / _JOULES_PER_KWH, 3),
        name=quoted(names[unmet.argmax()]),
    )
    run.results.flag(
        "coarse_step",
        run.has_shortfall_at_an_instant and not is_unmet.any(),
        "At some instants the arriving water is too {wrong} for the load, but the missing {what} is made up within "
        "the same step. Shorten simulation.step to see how much of the load is unmet.",
        wrong="warm" if run.schedule.cools else "cold",
        what="cooling" if run.schedule.cools else "heat",
    )
    failed_steps = run.consumer_totals[UNSETTLED]
    run.results.flag(
        "not_converged",
        failed_steps.any(),
        "The search for the flow and temperature at the consumer {name} did not converge in {count:.0f} of the steps, "
        "so they are uncertain there. Shorten simulation.step, or give the consumer a bypass_flow.",
        name=quoted(names[failed_steps.argmax()]),
        count=failed_steps.max(),
    )


def _check_fluid_range(run: DistrictRun, coldest: FloatArray, hottest: FloatArray, timed_results: Results) -> None:
    """Flag frost, and temperatures at which the fluid is not known. The extremes of all nodes are in °C, as [time]."""
    freezing_point = run.properties.freezing_point
    timed_results.flag(
        "frost",
        coldest < freezing_point,
        f"The fluid would freeze: it falls to {coldest.min():.1f} °C, and its freezing point is "
        f"{round(freezing_point, 1) + 0:.1f} °C. Freezing itself is not simulated.",
    )
    if not run.properties.is_constant:
        low, high = run.properties.temperatures[[0, -1]]
        timed_results.flag(
            "fluid_range",
            (hottest > high) | ((coldest < low) & (low > freezing_point)),
            f"The fluid leaves the range from {low:.4g} to {high:.4g} °C in which its properties are known. "
            "The properties at the nearer end of this range are used.",
        )


def _check_heat_capacity(run: DistrictRun) -> None:
    """Flag temperatures too different for one specific heat capacity. That of water rises by 7 % from 70 to 200 °C."""
    supply = run.series["source_supply_temperature"]
    used = run.fluid.heat_capacity
    errors = []
    for sent in (supply.min(), supply.max()):
        returns = run.schedule.mean_return_temperatures(sent)
        errors += [abs(used / run.mean_heat_capacity(sent, each) - 1) for each in (returns.min(), returns.max())]
    run.results.flag(
        "fluid_range",
        max(errors) > _NOTABLE_HEAT_CAPACITY_ERROR,
        f"The whole simulation uses one specific heat capacity, {used:.0f} J/(kg K), but the temperatures differ so "
        f"much that a consumer's heat or flow may be wrong by {100 * max(errors):.1f} %. "
        "Simulate hot and cool periods separately.",
    )
