"""A plant hour by hour over the years."""

from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.ground.ground_response import GroundResponse
from ghxlab.analysis.ground.simplifications import USUAL_LEVERAGE, check_simplifications
from ghxlab.analysis.ground.u_tubes import check_prandtl
from ghxlab.analysis.heat_pumps.zones import has_room
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.variables import VARIABLES, attributes
from ghxlab.analysis.simulation.pump_energy import hydraulic_series, report_critical, report_monthly_estimate
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.simulation.temperature_limits import approaches
from ghxlab.analysis.steady.design import check_pump_share
from ghxlab.analysis.steady.operating_point import depth_of
from ghxlab.arrays import FloatArray
from ghxlab.errors import require
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_numbers
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.hourly_series import YEAR

# Each series of a power, and the variable that holds its yearly energy.
_ENERGY_OF = {
    "hydraulic_power": "hydraulic_energy",
    "pump_power": "pump_energy",
    "circulator_power": "circulator_energy",
    "heat_pump_power": "heat_pump_energy",
    "auxiliary_power": "auxiliary_energy",
    "heating_delivered": "heating_energy",
    "cooling_delivered": "cooling_energy",
}
_NOTABLE_OVERSHOOT = 0.1  # K
_NOTABLE_BACKUP = 0.05


def simulate(plant: Plant | District) -> xr.Dataset:
    """The fluid's temperatures, the flow, the pressure drop and the pump's power at the end of every step.

    For a `District`, the temperatures, flows and pressures from time 0 on, and the energy balance.

    >>> import ghxlab as gx
    >>> result = gx.simulate(gx.example("house"))
    >>> result.sizes["time"], result.critical_mode.item()
    (175200, 'extraction')
    """
    if isinstance(plant, District):
        from ghxlab.analysis.district.simulate import simulate_district

        return simulate_district(plant)
    results = Results(plant)
    return whole_run(*solved(plant, results), results)


def whole_run(inputs: SimulationInputs, state: SimulationState, results: Results) -> xr.Dataset:
    plant = inputs.plant
    series, steps = report_run(inputs, state, results), inputs.timeline.steps
    temperatures = {
        "fluid_temperature": state.mean,
        "inlet_temperature": state.inlet,
        "outlet_temperature": state.outlet,
    }
    over_time = {"wall_temperature": state.wall} | state.all_steps | state.by_unit
    for name in (temperatures | series).keys() - over_time.keys():
        # At standstill the fluid takes the walls' temperature, and all else is 0.
        values = temperatures[name] if name in temperatures else series.pop(name)
        over_time[name] = state.wall.copy() if name in temperatures else np.zeros((*values.shape[:-1], steps))
        over_time[name][..., state.steps] = values
    if not plant.heat_pumps:
        over_time = {name: np.squeeze(values) for name, values in over_time.items() if name != "unit_inlet_temperature"}
    if "pump_power" in over_time:
        over_time["cumulative_pump_energy"] = np.cumsum(over_time["pump_power"]) * inputs.timeline.step
    result = _over_time(results, inputs.timeline.ends, over_time)
    return result if plant.heat_pumps else result.drop_dims("heat_pump", errors="ignore")


def solved(plant: Plant, results: Results) -> tuple[SimulationInputs, SimulationState]:
    inputs, simulation = SimulationInputs(plant, results), plant.simulation
    results.flag("unused_input", bool(plant.building_loop and not plant.heat_pumps), "building_loop needs heat_pumps.")
    # Imported here: numba and the transforms would slow every start.
    if simulation.borehole_capacity or simulation.warm_up_years or plant.heat_pumps or has_room(plant):
        from ghxlab.analysis.simulation.stepping_solver import solve_stepped

        return inputs, solve_stepped(inputs, results)
    from ghxlab.analysis.simulation.superposition_solver import solve_superposed

    return inputs, solve_superposed(inputs, results)


def g_function(plant: Plant, times: Any = None) -> xr.Dataset:
    """The field's g-function at these times, or from an hour to a century.

    A load of q W/m lowers the boreholes' walls by q g / (2π λ).
    """
    results, field = Results(plant), borefield_of(plant)
    seconds = np.geomspace(3600, 100 * YEAR, 100)
    if times is not None:
        seconds = read_numbers(Quantity(units.YEARS, 1, 1e5 * YEAR), "times", times).ravel()
        require(seconds.size > 0, "times is empty")
    field.needed("depth", "the g-function depends on it")
    response = GroundResponse.of(plant.ground, field, depth_of(field, None), results)
    results.assume("All boreholes share one wall temperature.")
    return _over_time(results, seconds, {"g": response.g(seconds, max(float(seconds.max()), YEAR))})


def _over_time(results: Results, times: FloatArray, series: dict[str, FloatArray]) -> xr.Dataset:
    variables = {
        name: (("time", "heat_pump")[: series[name].ndim], series[name].T, attributes(name))
        for name in VARIABLES
        if name in series
    }
    return results.dataset().assign_coords(time=("time", times, attributes("time"))).assign(variables)


def report_run(
    inputs: SimulationInputs, state: SimulationState, results: Results, leverage: float = USUAL_LEVERAGE
) -> dict[str, FloatArray]:
    """Reports the totals and findings, and gives the series for the steps in which the pump runs.

    `leverage` tells how strongly the required depth answers an error of temperature; see `check_simplifications`.
    """
    timeline, timed = inputs.timeline, inputs.timeline.collector(results, state.steps)
    _report_temperatures(inputs, state, results, timed)
    state.ground_model.describe(inputs.duration, results)
    check_simplifications(inputs, state, results, leverage)
    series = {"ground_load": state.load, "mass_flow": state.mass_flow, "borehole_resistance": state.resistance}
    series |= hydraulic_series(inputs, state, results)
    report_critical(state, series["pressure_drop"], results)
    _report_energies(series | state.all_steps, timeline.step / timeline.years, results)
    if not inputs.plant.heat_pumps:
        shares = state.by_unit["running_share"].sum() if state.by_unit else len(state.steps)
        results.add(running_time=shares * timeline.step / timeline.years)
    if not state.by_unit:
        report_monthly_estimate(inputs, state, series.get("pump_power"), results)
    if "pump_power" in series:
        results.add(highest_pump_power=series["pump_power"].max())
    return series


def _report_energies(series: dict[str, FloatArray], seconds: float, results: Results) -> None:
    energies = {_ENERGY_OF[name]: power.sum() * seconds for name, power in series.items() if name in _ENERGY_OF}
    results.add(None, **energies)
    if (backup := energies.get("auxiliary_energy", 0.0)) > 0:
        share = backup / (backup + energies["heating_energy"])
        template = f"Electric backup heaters give {100 * share:.0f} % of the heat."
        results.flag("heat_pump_too_small", share > _NOTABLE_BACKUP, template)
    if "pump_energy" in energies and "heat_pump_energy" in energies:
        pumps = energies["pump_energy"] + energies.get("circulator_energy", 0.0)
        total = pumps + energies["heat_pump_energy"] + energies.get("auxiliary_energy", 0.0)
        results.add(total_energy=total, pump_share=pumps / total)
        check_pump_share(pumps / total, results)
        if "heating_energy" in energies:
            served = energies["heating_energy"] + energies["cooling_energy"] + energies["auxiliary_energy"]
            results.add(seasonal_performance=served / total)


def _report_temperatures(inputs: SimulationInputs, state: SimulationState, results: Results, timed: Results) -> None:
    properties, steps, date = inputs.properties, state.steps, inputs.timeline.date
    results.add(lowest_temperature=state.mean.min(), highest_temperature=state.mean.max())
    results.add(lowest_outlet_temperature=state.outlet.min(), highest_outlet_temperature=state.outlet.max())
    coldest = state.mean - np.abs(state.half_delta_t)
    if inputs.plant.heat_pumps:
        coldest = np.minimum(coldest, state.by_unit["unit_inlet_temperature"][:, steps].min(axis=0))
    if np.isfinite(properties.freezing_point):
        results.add(frost_margin=coldest.min() - properties.freezing_point)
    properties.check(state.mean, coldest, date(int(steps[coldest.argmin()])), timed)
    for each in approaches(inputs.plant.limits, state):
        timed.flag(
            "limit_exceeded",
            each.excesses > 0,
            f"The {inputs.plant.limits.applies_to} reaches {each.extreme:.2f} °C in {date(int(steps[each.worst]))}, "
            f"past its {each.name} of {each.limit:.4g} °C.",
        )
    if inputs.u_tubes.is_computed.any():
        fluid, ends = properties.fluid, np.clip([state.mean.min(), state.mean.max()], *properties.temperatures[[0, -1]])
        prandtl = fluid.viscosity(ends) * fluid.heat_capacity(ends) / fluid.conductivity(ends)
        check_prandtl(prandtl, results.over_time())
    if not inputs.u_tubes.is_computed.all() and not inputs.plant.simulation.borehole_capacity:
        timed.flag(
            "thermal_range",
            np.sign(state.load) * (state.outlet - state.wall[steps]) > _NOTABLE_OVERSHOOT,
            "The imposed effective_resistance is too low for the flow: the fluid would leave beyond the walls' "
            "temperature. Give the probe's geometry instead.",
        )
