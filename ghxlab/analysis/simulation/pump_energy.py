"""The pressure drop and the pump in every step, and the year's energy."""

from dataclasses import replace

import numpy as np

from ghxlab.analysis.hydraulics.flow_checks import check_network, note_defaults
from ghxlab.analysis.hydraulics.loop_losses import component_losses, report_losses
from ghxlab.analysis.hydraulics.loop_network import loop_of
from ghxlab.analysis.pumps.pump_power import report_pump
from ghxlab.analysis.pumps.pump_set import pump_set_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.building_loop import LoopHydraulics
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.schema.units import significant
from ghxlab.physics.hydraulics.flow_split import natural_split
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS, TURBULENT_REYNOLDS

_SAMPLES = 9


def hydraulic_series(inputs: SimulationInputs, state: SimulationState, results: Results) -> dict[str, FloatArray]:
    """For the steps in which the pump runs, which lie along the last axis."""
    properties, table, loop = inputs.properties, state.tables.table, inputs.loop
    timed, in_properties = (
        inputs.timeline.collector(results, state.steps),
        properties.locate(state.mean),
    )
    density, viscosity = between(properties.density, *in_properties), between(properties.viscosity, *in_properties)
    operating_point = replace(
        loop.operating_point, points=len(density), temperature=state.outlet, density=density, viscosity=viscosity
    )
    flow, in_table = state.mass_flow / density, table.locate(state.log_flow)
    lost = np.exp(between(table.log_loss, *in_table)) * viscosity**2 / density
    components = sum(component_losses(operating_point, flow).values(), np.zeros(1))
    building = LoopHydraulics(inputs, state, flow, results) if operating_point.plant.heat_pumps else None
    lost = building.pressure_drop(lost, components) if building else lost + components
    is_stated = operating_point.plant.operation.given().keys() - {"temperature", "peak_duration", "minimum_flow"}
    if pumps := pump_set_of(operating_point):
        available = pumps.available(flow)
        if not is_stated and not building:
            # The flow is the operating point's, but of the temperature one step before.
            lost = np.minimum(lost, available)
        results.add(pump_reserve=np.min(available - lost))
    each_reynolds = np.abs(table.u_tube_flows) * loop.unthrottled.reynolds_per_flow[loop.u_tubes][loop.is_open]
    reynolds = np.exp(between(np.log(np.maximum(each_reynolds.min(axis=0), 1e-30)), *in_table))
    series = {
        "total_volume_flow": flow,
        "least_reynolds": reynolds,
        "pressure_drop": lost,
        "hydraulic_power": flow * lost,
    }
    # A heat pump that serves a room at part load runs its pump for just that share of the step.
    share = (
        building.running_share if building else state.by_unit["running_share"][0, state.steps] if state.by_unit else 1.0
    )
    series["hydraulic_power"] *= share
    if (power := report_pump(operating_point, flow, lost, timed)) is not None:
        series["pump_power"] = building.main_power(power + 0 * flow, lost) if building else power * share + 0 * flow
    if building:
        series |= building.series | building.by_unit
    note_defaults(operating_point, results)
    results.assume("The whole loop is at the fluid's mean temperature, and what is not entered loses nothing.")
    if not state.by_unit:
        results.assume("The pump runs through every step with a load, and stands in the others.")
    _check_regimes(reynolds, timed)
    # The worst step comes first, so that a finding tells of it.
    by_flow = np.argsort(state.log_flow[:: 1 + len(flow) // 5000]) * (1 + len(flow) // 5000)
    samples = np.array([lost.argmax(), *by_flow[np.linspace(len(by_flow) - 1, 0, _SAMPLES).astype(int)]])
    few = replace(operating_point, points=len(samples), temperature=state.outlet[samples])
    sampled = loop_of(replace(few, density=density[samples], viscosity=viscosity[samples]))
    untimed = results.over_time()
    split = natural_split(sampled.network(), flow[samples])
    check_network(report_losses(sampled, flow[samples], split, untimed), untimed)
    return series


def _check_regimes(reynolds: FloatArray, results: Results) -> None:
    template = (
        f"The flow in a probe is laminar, down to Re {significant(reynolds.min(), 3)}: it then transfers heat poorly."
    )
    is_laminar = reynolds < CRITICAL_REYNOLDS * (1 - 1e-7)
    results.flag("laminar", is_laminar, template)
    template = "The flow in a probe is between laminar and turbulent, where its loss and film are uncertain."
    results.flag("transition", ~is_laminar & (reynolds < TURBULENT_REYNOLDS), template)


def report_critical(state: SimulationState, lost: FloatArray, results: Results) -> None:
    extraction, injection = (float(lost.max(where=mode, initial=0)) for mode in (state.load > 0, state.load < 0))
    results.add(
        critical_pressure_drop=max(extraction, injection),
        critical_mode="extraction" if extraction >= injection else "injection",
        extraction_pressure_drop=extraction,
        injection_pressure_drop=injection,
        largest_mass_flow=state.mass_flow.max(),
    )


def report_monthly_estimate(
    inputs: SimulationInputs, state: SimulationState, power: FloatArray | None, results: Results
) -> None:
    """The GHEtool course's estimate from what a monthly simulation knows: each month's energy and peak."""
    timeline = inputs.timeline
    starts = np.searchsorted(state.steps, timeline.month_starts[1:])
    peaks, durations = [], []
    for first, loads in zip([0, *starts], np.split(state.load, starts), strict=True):
        for own in (np.maximum(loads, 0), np.maximum(-loads, 0)):
            if own.any():
                peaks.append(first + own.argmax())
                durations.append(own.sum() / own.max() * timeline.step / timeline.years)
    results.add(full_load_time=sum(durations))
    if power is not None and state.has_constant_flow:
        results.add(monthly_pump_energy=power[[state.mean.argmin(), state.mean.argmax()]].max() * sum(durations))
    elif power is not None:
        results.add(monthly_pump_energy=power[peaks] @ floats(durations))
