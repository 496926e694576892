"""A district's result: its energy balance, extremes and findings."""

from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ghxlab.analysis.district.cold_supply import check_cold_supply
from ghxlab.analysis.district.input_checks import check_inputs
from ghxlab.analysis.district.time_loop import MAX_NODE_STEPS, Run
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.variables import district_attributes
from ghxlab.arrays import BoolArray, FloatArray, floats, ratio
from ghxlab.errors import quoted
from ghxlab.model.district.district import District
from ghxlab.model.schema.units import significant
from ghxlab.physics.hydraulics.pressure_losses import boiling_pressure
from ghxlab.physics.pipes import district_stepping as net

_BY_CONSUMER = ("supply_temperature", "consumer_flow", "pressure_difference", "travel_time")
_EXTREMES = {
    "pressure_drop": ("lowest_pressure_drop", "highest_pressure_drop"),
    "mass_flow": ("lowest_mass_flow", "highest_mass_flow"),
    "return_temperature": ("lowest_return_temperature", "highest_return_temperature"),
}
_HEAT_CAPACITY_ERROR, _JUST_BOILING = 0.02, 1000.0  # a share; Pa


def simulate_district(district: District) -> xr.Dataset:
    run = Run(district)
    _report(run, *run.complete())
    return _dataset(run)


def _tell_when(times: FloatArray, applies: BoolArray) -> str:
    """Return a sentence that says how long a finding lasts and when it begins. The times are in s."""
    if applies.all():
        return "This is so throughout the simulation."
    hours, first_hour = np.count_nonzero(applies) * times[1] / 3600, times[applies.argmax()] / 3600
    return f"This happens for {significant(hours, 3)} h in total, first at hour {first_hour:.4g} of the simulation."


def _report(run: Run, supplied: float, lost: float, stored: float) -> None:
    results, series, joules, pipes = run.results, run.series, run.water.heat_capacity, run.pipes
    timed, names = results.over_time(partial(_tell_when, run.schedule.times)), run.schedule.names
    delivered, unmet = run.sums[net.TAKEN].sum(), run.sums[net.UNMET].sum()
    distance = pipes.along_paths(pipes.length[None])[0]
    farthest = int(distance[pipes.consumer_node].argmax())
    travel = series["travel_time"][:, farthest]
    travel = travel[np.isfinite(travel)] if np.isfinite(travel).any() else floats([np.nan])
    drawn = series["supply_temperature"].min(where=series["consumer_flow"] > 0, initial=np.inf)
    results.add(
        heat_supplied=joules * supplied,
        heat_delivered=joules * delivered,
        heat_lost=joules * lost,
        heat_stored=joules * stored,
        heat_unmet=joules * unmet,
        loss_share=ratio(lost, supplied, np.nan),
        total_mass=run.sums[net.MOVED].sum(),
        lowest_supply_temperature=drawn if np.isfinite(drawn) else np.nan,
        worst_consumer=names[run.pressures.highest_need.argmax()],
        farthest_consumer=names[farthest],
        shortest_travel_time=travel.min(),
        longest_travel_time=travel.max(),
        mean_travel_time=travel.mean(),
    )
    for name, (lowest, highest) in _EXTREMES.items():
        results.add(None, **{lowest: series[name].min(), highest: series[name].max()})
    if (efficiency := run.district.source.pump_efficiency) is not None:
        series["pump_power"] = series["hydraulic_power"] / efficiency
        results.add(pump_electricity=np.trapezoid(series["pump_power"], run.schedule.times))
    results.label("consumer", names)
    results.add("consumer", consumer_node=_column([pipes.nodes[n] for n in pipes.consumer_node]))
    results.add(
        "consumer",
        consumer_heat=joules * run.sums[net.TAKEN, :, None],
        consumer_unmet=joules * run.sums[net.UNMET, :, None],
    )
    results.label("pipe", pipes.labels)
    results.add("pipe", near_node=_column([pipes.nodes[n] for n in pipes.parent]), far_node=_column(pipes.nodes[1:]))
    results.add(
        "pipe",
        loss_coefficient=run.thermal.loss_coefficients()[:, None],
        highest_gradient=run.pressures.steepest[:, None],
        highest_velocity=run.pressures.fastest[:, None],
    )
    results.label("node", pipes.nodes)
    results.add("node", distance=distance[:, None])
    _check(run, timed, names[run.sums[net.UNMET].argmax()], joules * unmet)


def _check(run: Run, timed: Results, neediest: str, unmet: float) -> None:
    series, (low, high) = run.series, run.properties.temperatures[[0, -1]]
    template = f"The arriving water cannot meet {unmet / 3.6e6:.4g} kWh of the load, most of it that of {{name}}."
    timed.flag("unmet_load", series["unmet_load"] > 1e-3, template, name=neediest)
    template = (
        "At times the arriving water is too cool for the load, which is then made up within the step. "
        "A shorter simulation.step shows how much is unmet."
    )
    run.results.flag("coarse_step", run.is_starved and not (series["unmet_load"] > 1e-3).any(), template)
    unsettled = run.sums[net.UNSETTLED]
    template = (
        f"The search for the flow and temperature at the consumer {{name}} did not converge in {unsettled.max():.0f} "
        "of the steps, so they are uncertain there. Shorten simulation.step, or give the consumer a bypass_flow."
    )
    run.results.flag("not_converged", unsettled.any(), template, name=quoted(run.schedule.names[unsettled.argmax()]))
    check_inputs(run.district, run.schedule, run.results)
    coldest, hottest = series.pop("coldest"), series.pop("hottest")
    template = f"Frost: the fluid falls to {coldest.min():.1f} °C; freezing itself is not simulated."
    timed.flag("frost", coldest < run.properties.freezing_point, template)
    if not run.properties.is_constant:
        template = f"The fluid is known from {low:.4g} to {high:.4g} °C, and keeps the properties of the nearer end."
        timed.flag(
            "fluid_range", (hottest > high) | ((coldest < low) & (low > run.properties.freezing_point)), template
        )
    _check_heat_capacity(run)
    check_cold_supply(run, timed)
    run.pressures.check(series, timed)
    if run.district.source.return_pressure is None and (boiling := boiling_pressure(hottest).max()) > _JUST_BOILING:
        run.results.assume(
            f"Without source.return_pressure, boiling is not checked. Water at {hottest.max():.4g} °C "
            f"needs {boiling / 1e5:.3g} bar above the pressure of the air."
        )
    if "node_supply_temperature" not in series:
        run.results.assume(f"With over {MAX_NODE_STEPS:,} nodes times steps, the nodes' series are left out.")


def _check_heat_capacity(run: Run) -> None:
    """One heat capacity serves the whole run, but that of water rises by 7 % from 70 to 200 °C."""
    supply, used = run.series["source_supply_temperature"], run.water.heat_capacity
    errors = [0.0]
    for sent in (supply.min(), supply.max()):
        returns = [
            each.setting.values.mean() if each.has_return_temperature else sent - each.setting.values.mean()
            for each in run.schedule.each_demand()
        ]
        errors += [abs(used / run.mean_heat_capacity(sent, back) - 1) for back in (min(returns), max(returns))]
    template = (
        f"The whole run uses one heat capacity, {used:.0f} J/(kg K), but the temperatures differ so much that a "
        f"consumer's heat or flow may be wrong by {100 * max(errors):.1f} %. Simulate hot and cool periods separately."
    )
    run.results.flag("fluid_range", max(errors) > _HEAT_CAPACITY_ERROR, template)


def _dataset(run: Run) -> xr.Dataset:
    def dims(name: str) -> tuple[str, ...]:
        if name in _BY_CONSUMER:
            return "time", "consumer"
        return ("time", "node") if name.startswith("node") else ("time",)

    result = run.results.dataset().assign_coords(time=("time", run.schedule.times, district_attributes("time")))
    return result.assign({name: (dims(name), values, district_attributes(name)) for name, values in run.series.items()})


def _column(labels: list[str]) -> ArrayLike:
    return np.array(labels, dtype=object)[:, None]
