"""Simulates a cold network, and builds its result: the heat balance, the electricity, the extremes and the findings."""

from collections import defaultdict

import numpy as np
import xarray as xr

from ghxlab.analysis.cold_network.field_checks import report_fields
from ghxlab.analysis.cold_network.network import ColdNetwork
from ghxlab.analysis.cold_network.network_checks import check_network
from ghxlab.analysis.cold_network.network_run import SIMULATING, NetworkRun
from ghxlab.analysis.cold_network.recording import Recording
from ghxlab.analysis.district.series_store import SeriesStore
from ghxlab.analysis.ground.simplifications import USUAL_DEPTH_SENSITIVITY
from ghxlab.analysis.heat_pumps.backup import split_loads
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import checkpoint, portion
from ghxlab.analysis.results.variables import COLD_LONG_NAMES, attributes
from ghxlab.analysis.steady.design import check_pump_share
from ghxlab.arrays import floats, ratio
from ghxlab.errors import named_items, quoted
from ghxlab.model.district.district import District, source_names
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.physics.pipes.circuit_stepping import POWER

_OF_A_MEAN_YEAR = {
    "heating_energy", "cooling_energy", "backup_heating_energy", "backup_cooling_energy", "heat_pump_energy",
    "hydraulic_energy", "pump_energy", "total_energy", "seasonal_performance",
}  # fmt: skip


def simulate_cold_network(district: District) -> xr.Dataset:
    """Return the result of `simulate` for a cold network."""
    checkpoint(0, "Preparing the simulation")
    network = ColdNetwork(district)
    with portion(0, 0.1, "Preparing the simulation"):
        run = NetworkRun(network, network.plants)
    with portion(0.1, 0.9, SIMULATING):
        recording = recorded(run)
    with portion(0.9, 1, "Computing the totals"):
        report_run(run, recording)
    return network_dataset(network, recording.series)


def recorded(run: NetworkRun) -> Recording:
    """Simulate the run, and return its series and sums."""
    recording = Recording(run)
    run.simulate(recording.add)
    return recording


def report_run(run: NetworkRun, recording: Recording, depth_sensitivity: float = USUAL_DEPTH_SENSITIVITY) -> None:
    """Add the totals and the findings of a simulated run to the results of its network."""
    run.network.results.include(recording.results, "")
    recording.series.update(report_fields(run, run.network.results, depth_sensitivity))
    _report_heat(run, recording)
    _report_pipes_and_pumps(run, recording)
    _report_heat_pumps(run, recording)
    check_network(run, recording)


def network_dataset(network: ColdNetwork, series: SeriesStore | None) -> xr.Dataset:
    """Return the network's results, with these series if there are any."""
    if series is None:
        result = network.results.dataset()
    else:
        series.note_savings(network.results)
        time = {"time": ("time", network.timeline.end_times, attributes("time"))}
        result = network.results.dataset(series.variables(), time)
    for name in COLD_LONG_NAMES.keys() & result.keys():
        result[name].attrs = result[name].attrs | {"long_name": COLD_LONG_NAMES[name]}
    if not network.timeline.has_whole_years:
        for name in _OF_A_MEAN_YEAR & result.keys():
            attrs = result[name].attrs
            result[name].attrs = attrs | {"long_name": f"{attrs['long_name']}, from an incomplete year"}
    return result if network.has_pipes else result.isel(pipe=slice(0), node=slice(1))


def _report_heat(run: NetworkRun, recording: Recording) -> None:
    network, series = run.network, recording.series
    results, step, pipes = network.results, network.timeline.step, network.pipes
    node_names = np.array(pipes.nodes, dtype=object)[:, None]
    source_heat = step * run.sources[POWER].sum(axis=0)
    extracted, rejected, lost = recording.extracted.sum(), recording.rejected.sum(), recording.pipe_losses.sum()
    coldest, warmest = series.pop("coldest_inlet").min(), series.pop("warmest_inlet").max()
    results.add(
        heat_supplied=source_heat.sum(),
        heat_delivered=step * (extracted - rejected),
        heat_lost=step * lost,
        heat_stored=run.heat_stored,
        pipe_heat_share=0.0 + (ratio(-lost, extracted, np.nan) if extracted >= rejected else lost / rejected),
        total_mass=step * np.maximum(run.source_flows, 0).sum(),
        lowest_supply_temperature=coldest if np.isfinite(coldest) else np.nan,
        highest_supply_temperature=warmest if np.isfinite(warmest) else np.nan,
        **series.extremes_at_the_source(),
    )
    results.label("consumer", [each.name for each in network.heat_pumps.each])
    consumer_heat = step * (recording.extracted - recording.rejected)
    results.add("consumer", consumer_node=node_names[pipes.consumer_node], consumer_heat=consumer_heat[:, None])
    results.label("source", source_names(network.district))
    results.add("source", source_node=node_names[pipes.source_node], source_heat=source_heat[:, None])


def _report_pipes_and_pumps(run: NetworkRun, recording: Recording) -> None:
    network = run.network
    results, step, pipes = network.results, network.timeline.step, network.pipes
    node_names = np.array(pipes.nodes, dtype=object)[:, None]
    distances = pipes.distances
    temperature = float(recording.series["source_supply_temperature"].mean())
    results.label("pipe", pipes.labels)
    results.add(
        "pipe",
        near_node=node_names[pipes.near_node],
        far_node=node_names[pipes.far_node],
        loss_coefficient=network.buried_pipes.loss_coefficients(recording.highest_flows, temperature)[:, None],
        pipe_heat_lost=step * recording.pipe_losses[:, None],
        highest_gradient=recording.pressures.highest_gradient[:, None],
        highest_velocity=recording.pressures.highest_velocity[:, None],
    )
    results.label("node", pipes.nodes)
    results.add("node", distance=distances[:, None])
    heat_pumps = network.heat_pumps.each
    results.add(
        worst_consumer=heat_pumps[recording.highest_head.argmax()].name,
        farthest_consumer=heat_pumps[distances[pipes.consumer_node].argmax()].name,
        circulator_pressure_drop=recording.highest_head.max(),
        hydraulic_energy=recording.series["hydraulic_power"].mean() * YEAR,
    )
    results.add("consumer", highest_circulator_pressure=recording.highest_head[:, None])
    if recording.efficiencies is not None:
        electricity = step * recording.pump_powers / recording.efficiencies
        results.add(pump_electricity=electricity.sum(), pump_energy=recording.series["pump_power"].mean() * YEAR)
        results.add("consumer", consumer_pump_electricity=electricity[: len(heat_pumps), None])


def _report_heat_pumps(run: NetworkRun, recording: Recording) -> None:
    """Report what the heat pumps deliver and use, and what is left unmet or to a backup, and check their ratings."""
    network = run.network
    results, timeline, heat_pumps = network.results, network.timeline, network.heat_pumps
    steps = np.arange(timeline.step_count)
    power, unmet = np.zeros((2, len(steps)))
    electricity, unmet_heat = np.zeros((2, len(heat_pumps.each)))
    delivered, backup = np.zeros((2, 2))  # W; the means of heating and cooling
    findings: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for number, each in enumerate(heat_pumps.each):
        checkpoint()
        asked = each.asked(steps)
        if each.loads is not None:
            split = split_loads(each.loads)
            backup += each.factor * floats([timeline.in_each_step(row).mean() for row in split.demand - split.served])
        if heat_pumps.is_cut_off[number]:
            unmet += asked.heating + asked.cooling
            unmet_heat[number] = timeline.step * (asked.heating + asked.cooling).sum()
            continue
        own = Results()
        running = np.flatnonzero(asked.heating + asked.cooling)
        own_power = asked.electric_power(floats(recording.rated_inlets[number]), timeline.collector(own, running))
        if own_power is None:
            own_power = np.full(len(steps), np.nan)
        power += own_power
        electricity[number] = timeline.step * own_power.sum()
        delivered += [asked.heating.mean(), asked.cooling.mean()] if each.is_building_side else np.nan
        for code, message in own.messages():
            findings[code].append((each.name, message))
        results.include(own.without_findings(), "")
    _add_findings_of_consumers(findings, results)

    recording.series["unmet_load"] = unmet
    results.add(heat_unmet=unmet_heat.sum())
    results.add("consumer", consumer_unmet=unmet_heat[:, None])
    if backup.any():
        results.add(backup_heating_energy=backup[0] * YEAR, backup_cooling_energy=backup[1] * YEAR)
        results.assume("A backup serves each load above its power limit. Its fuel or electricity is not in the totals.")
    if np.isfinite(delivered).all():
        results.add(heating_energy=delivered[0] * YEAR, cooling_energy=delivered[1] * YEAR)
    if np.isfinite(electricity).any():
        results.add("consumer", consumer_electricity=electricity[:, None])
    if np.isfinite(electricity).all():
        recording.series["heat_pump_power"] = power
        _report_electricity(power.mean() * YEAR, delivered.sum() * YEAR, results)


def _report_electricity(of_heat_pumps: float, delivered: float, results: Results) -> None:
    """Report the electricity of a mean year, from that of the heat pumps and what they deliver, both in J."""
    results.add(heat_pump_energy=of_heat_pumps)
    pumping = results.value("pump_energy")
    total = of_heat_pumps + pumping
    if total > 0:  # it is NaN if no pump has an efficiency
        results.add(total_energy=total, pump_share=pumping / total)
        check_pump_share(pumping / total, results)
        if np.isfinite(delivered):
            results.add(seasonal_performance=delivered / total)


def _add_findings_of_consumers(findings: dict[str, list[tuple[str, str]]], results: Results) -> None:
    """Add one finding for each code, from pairs of a consumer's name and its message."""
    for code, entries in findings.items():
        first = entries[0][0]
        others = [quoted(name) for name in dict(entries) if name != first]
        also = f" There is such a finding for {named_items('consumer', others)} too." if others else ""
        own = " ".join(text for name, text in entries if name == first)
        results.flag(code, True, "{message}", message=f"consumers.{first}: {own}{also}")
