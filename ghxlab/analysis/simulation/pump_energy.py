"""The pressure drop and the pump's power in each step of a simulation, and the figures that follow from them."""

from dataclasses import replace

import numpy as np

from ghxlab.analysis.hydraulics.flow_checks import check_network, note_defaults
from ghxlab.analysis.hydraulics.loop_losses import component_losses, report_losses
from ghxlab.analysis.hydraulics.loop_network import loop_of
from ghxlab.analysis.pumps.pump_power import report_pump
from ghxlab.analysis.pumps.pump_set import pump_set_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.building_loop import BuildingLoopHydraulics
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import BoolArray, FloatArray, Floats, IntArray, floats, ratio
from ghxlab.model.schema.units import significant
from ghxlab.physics.hydraulics.flow_split import natural_split
from ghxlab.physics.hydraulics.flow_table import between

_CHECKED_FLOWS = 9  # the pipe network is checked in detail at this many flows, and at the highest pressure drop
_MAX_SORTED_STEPS = 5000  # those flows are picked from at most this many steps


def hydraulic_series(
    inputs: SimulationInputs, state: SimulationState, results: Results, regime_matters: BoolArray | bool = True
) -> dict[str, FloatArray]:
    """Return the flow, pressure drop and pump power as result variables, and report the hydraulic findings.

    The last axis of each variable runs over the steps in which the pump runs. Laminar and transitional flow are flagged
    only in those in which the `regime_matters`.
    """
    plant = inputs.plant
    timed_results = inputs.timeline.collector(results, state.running_steps)
    in_properties = inputs.properties.locate(state.fluid_temperature)
    density = between(inputs.properties.density, *in_properties)
    viscosity = between(inputs.properties.viscosity, *in_properties)
    operating_points = replace(
        inputs.loop.operating_point,
        points=len(density),
        temperature=state.outlet_temperature,
        density=density,
        viscosity=viscosity,
    )
    flow = state.mass_flow / density

    # The flow table holds the field at a density and viscosity of 1. Its pressure drop scales with μ² / ρ.
    flow_table = state.field_resistance.flow_table
    in_flow_table = flow_table.locate(state.log_flow)
    field_drop = np.exp(between(flow_table.log_loss, *in_flow_table)) * viscosity**2 / density
    component_drop = sum(component_losses(operating_points, flow).values(), np.zeros(1))
    building = BuildingLoopHydraulics(inputs, state, flow, results) if plant.heat_pumps else None
    pressure_drop = building.pressure_drop(field_drop, component_drop) if building else field_drop + component_drop
    if pumps := pump_set_of(operating_points):
        available = pumps.available(flow)
        is_flow_given = plant.operation.given().keys() - {"temperature", "peak_duration", "minimum_flow"}
        if not is_flow_given and not building:
            # The pump itself set this flow, so it is not too small. Only the temperature has moved on by one step.
            pressure_drop = np.minimum(pressure_drop, available)
        results.add(pump_reserve=np.min(available - pressure_drop))

    lowest_reynolds = _lowest_reynolds(inputs, state, in_flow_table)
    # When a single heat pump serves a building zone at part load, the pump runs only while the heat pump does.
    running_share = state.by_heat_pump["running_share"][0, state.running_steps] if state.by_heat_pump else 1.0
    series = {
        "total_volume_flow": flow,
        "least_reynolds": lowest_reynolds,
        "pressure_drop": pressure_drop,
        "hydraulic_power": flow * pressure_drop * (building.pump_running_share if building else running_share),
    }
    if (power := report_pump(operating_points, flow, pressure_drop, timed_results)) is not None:
        power = power + np.zeros_like(flow)  # a stated power is a single number
        series["pump_power"] = building.main_pump_power(power, pressure_drop) if building else power * running_share
    if building:
        series |= building.series

    note_defaults(operating_points, results)
    results.assume(
        "The pressure drop of the whole loop is computed at the mean fluid temperature. "
        "Parts that are not entered have no pressure drop."
    )
    if not state.by_heat_pump:
        results.assume("The pump runs for the whole of every step with a load, and is off in the other steps.")
    _check_flow_regime(inputs, state, lowest_reynolds, regime_matters, timed_results)
    _check_network_at_some_steps(operating_points, state, flow, pressure_drop, results)
    return series


def _lowest_reynolds(
    inputs: SimulationInputs, state: SimulationState, in_flow_table: tuple[IntArray, FloatArray], divisor: Floats = 1.0
) -> FloatArray:
    """Return the lowest Re of any U-tube or annulus in each running step, after dividing each by its `divisor`."""
    loop = inputs.loop
    flow_table = state.field_resistance.flow_table
    per_flow = (loop.unthrottled.reynolds_per_flow[loop.u_tubes] / divisor)[loop.is_open]
    at_nodes = np.maximum((np.abs(flow_table.u_tube_flows) * per_flow).min(axis=0), 1e-30)
    return floats(np.exp(between(np.log(at_nodes), *in_flow_table)))


def _check_flow_regime(
    inputs: SimulationInputs,
    state: SimulationState,
    reynolds: FloatArray,
    matters: BoolArray | bool,
    timed_results: Results,
) -> None:
    """Flag laminar or transitional flow where it `matters`. `reynolds` is the lowest of any borehole in each step."""
    loop = inputs.loop
    of_critical, of_turbulent = (
        _lowest_reynolds(inputs, state, state.field_resistance.flow_table.locate(state.log_flow), limit)
        if loop.channels.tables
        else reynolds / limit[0]
        for limit in loop.channels.regime_limits()
    )
    is_coaxial = loop.operating_point.field.is_coaxial[loop.is_open]
    channel = "annulus" if is_coaxial.all() else "U-tube or annulus" if is_coaxial.any() else "U-tube"
    is_laminar = of_critical < 1 - 1e-7  # a flow that rests at the critical number is not laminar
    lowest = np.min(reynolds, where=matters, initial=reynolds.max())
    timed_results.flag(
        "laminar",
        is_laminar & matters,
        f"The flow in at least one {channel} is laminar, with a Reynolds number as low as "
        f"{significant(lowest, 3)}, so its heat transfer is poor. A higher flow or a less viscous fluid "
        "raises the Reynolds number.",
    )
    timed_results.flag(
        "transition",
        ~is_laminar & (of_turbulent < 1) & matters,
        f"The flow in at least one {channel} is between laminar and turbulent, where the pressure drop and the "
        "convective heat transfer coefficient are uncertain.",
    )


def _check_network_at_some_steps(
    operating_points: OperatingPoint,
    state: SimulationState,
    flow: FloatArray,
    pressure_drop: FloatArray,
    results: Results,
) -> None:
    """Run the checks of a steady design on a few steps, from the highest flow to the lowest."""
    stride = 1 + len(flow) // _MAX_SORTED_STEPS
    by_rising_flow = np.argsort(state.log_flow[::stride]) * stride
    by_rising_flow[[0, -1]] = state.log_flow.argmin(), state.log_flow.argmax()  # a range must hold at both ends
    ranks = np.linspace(len(by_rising_flow) - 1, 0, _CHECKED_FLOWS).astype(int)
    # The step with the highest pressure drop comes first, so that a finding describes that step.
    steps = np.array([pressure_drop.argmax(), *by_rising_flow[ranks]])
    sampled = replace(
        operating_points,
        points=len(steps),
        temperature=state.outlet_temperature[steps],
        density=operating_points.density[steps],
        viscosity=operating_points.viscosity[steps],
    )
    loop = loop_of(sampled)
    split = natural_split(loop.network(), flow[steps])
    untimed_results = results.over_time()
    check_network(report_losses(loop, flow[steps], split, untimed_results), untimed_results)


def report_critical_pressure_drop(state: SimulationState, pressure_drop: FloatArray, results: Results) -> None:
    """Report the highest pressure drops during heat extraction and heat injection, and which of them is higher."""
    extraction = float(pressure_drop.max(where=state.ground_load > 0, initial=0))
    injection = float(pressure_drop.max(where=state.ground_load < 0, initial=0))
    results.add(
        critical_pressure_drop=max(extraction, injection),
        critical_mode="extraction" if extraction >= injection else "injection",
        extraction_pressure_drop=extraction,
        injection_pressure_drop=injection,
        largest_mass_flow=state.mass_flow.max(),
    )


def report_monthly_estimate(
    inputs: SimulationInputs, state: SimulationState, pump_power: FloatArray | None, results: Results
) -> None:
    """Report the pump's yearly energy as the GHEtool course estimates it from each month's energy and peak load.

    A month's full-load time is its energy divided by its peak load, for heat extraction and for heat injection.
    """
    timeline = inputs.timeline
    # Months in which the pump never runs begin at the same running step as the next month.
    starts = np.unique(np.searchsorted(state.running_steps, timeline.month_starts))
    starts = starts[starts < len(state.running_steps)]
    one_way = np.maximum(state.ground_load, 0), np.maximum(-state.ground_load, 0)
    monthly_sums, peaks = (floats([each.reduceat(loads, starts) for loads in one_way]) for each in (np.add, np.maximum))
    # In s, as [direction, month]. They are divided by the years, so that their sum is that of a mean year.
    full_load_times = ratio(monthly_sums, peaks) * timeline.step / timeline.years
    results.add(full_load_time=full_load_times.sum())
    if pump_power is None:
        return
    if state.has_constant_flow:
        coldest_and_warmest = [state.fluid_temperature.argmin(), state.fluid_temperature.argmax()]
        results.add(monthly_pump_energy=pump_power[coldest_and_warmest].max() * full_load_times.sum())
    else:
        peaks_in_month = [[month.argmax() for month in np.split(loads, starts[1:])] for loads in one_way]
        results.add(monthly_pump_energy=np.sum(pump_power.take(np.add(starts, peaks_in_month)) * full_load_times))
