"""The analyses `simulate` and `g_function`, and the totals and findings of a plant's simulation."""

from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.ground.ground_response import GroundResponse
from ghxlab.analysis.ground.groundwater_benefit import report_groundwater_benefit
from ghxlab.analysis.ground.land_checks import check_land
from ghxlab.analysis.ground.simplifications import USUAL_DEPTH_SENSITIVITY, check_simplifications
from ghxlab.analysis.heat_pumps.added_loads import check_added_loads
from ghxlab.analysis.heat_pumps.backup import backup_loads, check_power_limits, has_backup, report_backup
from ghxlab.analysis.heat_pumps.zones import has_building_zone
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import checkpoint, portion
from ghxlab.analysis.results.variables import VARIABLES, attributes
from ghxlab.analysis.simulation.added_results import before_regeneration, report_added_loads
from ghxlab.analysis.simulation.pump_energy import (
    hydraulic_series,
    report_critical_pressure_drop,
    report_monthly_estimate,
)
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.simulation.temperature_limits import limit_checks
from ghxlab.analysis.steady.design import check_pump_share
from ghxlab.analysis.steady.operating_point import depth_of
from ghxlab.arrays import FloatArray
from ghxlab.errors import require
from ghxlab.model.district.cold_network import is_cold_network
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
    "hot_water_delivered": "hot_water_energy",
    "hot_water_power": "hot_water_electricity",
    "passive_cooling_delivered": "passive_cooling_energy",
    "unmet_cooling": "unmet_cooling_energy",
    "fan_power": "fan_energy",
}
_NOTABLE_OVERSHOOT = 0.1  # K, by which the field's outlet passes the wall temperature
_NOTABLE_BACKUP_SHARE = 0.05  # of the heating


def simulate(plant: Plant | District) -> xr.Dataset:
    """Simulate the temperatures, flows, pressure drops and pump energy of a plant or a heat network over time.

    Parameters
    ----------
    plant : Plant or District
        A plant needs boreholes with a depth, a fluid and the ground. It also needs hourly `loads`, or a building and
        its `weather`. Its `simulation` section sets the years (default 20) and the time step (default 1 h).
        A district needs `simulation.duration` and `simulation.step`, unless it is a cold network.

    Returns
    -------
    xarray.Dataset
        All values are in SI units, with temperatures in °C and `time` in s. `findings(result)` lists the warnings.

        For a plant, `time` is the end of each step, and energies are those of a mean year. The main variables are:

        - `fluid_temperature`, `inlet_temperature`, `outlet_temperature`, `wall_temperature` (°C), in each step.
          Inlet and outlet are those of the borefield, and the fluid temperature is their mean.
        - `ground_load` (W, positive for heat extraction), `mass_flow` (kg/s) and `pressure_drop` (Pa), in each step.
        - `lowest_temperature` and `highest_temperature` (°C), the extremes of the mean fluid temperature.
        - `critical_pressure_drop` (Pa), the highest pressure drop, and its `critical_mode`.
        - With a pump: `pump_power` (W) in each step, and `pump_energy` (J).
        - With a heat pump's COP: `heat_pump_power` (W) in each step, and `heat_pump_energy` (J).
        - With `loads.heating_limit` or `loads.cooling_limit`: `backup_heating_load` (W) in each step, and the coverage
          and the backup's totals, as `size_hybrid` describes them.
        - With `hot_water`: `hot_water_energy` and `hot_water_electricity` (J), and their ratio `hot_water_performance`.
        - With `passive_cooling`: `passive_cooling_share`, `passive_cooling_electricity` and `unmet_cooling_energy` (J).
        - With `regeneration` or a `dry_cooler`: `regenerated_heat`, `ground_balance` and `fan_energy` (J).

        For a district, `time` begins at 0, and energies are totals over the duration. The main variables are:

        - `supply_temperature` (°C) and `consumer_flow` (kg/s), for each time step and consumer.
        - `return_temperature` (°C), `mass_flow` (kg/s) and `pressure_drop` (Pa) in each step, at the source that
          holds the pressure. `source_flow` (kg/s) and `source_power` (W) have a value for each source.
        - `pipe_mass_flow` (kg/s), `pipe_velocity` (m/s) and `pipe_gradient` (Pa/m), for each step and pipe. The flow
          and the velocity are positive from the pipe's node `from` to its node `to`.
        - `heat_supplied`, `heat_delivered`, `heat_lost` and `heat_stored` (J). Cooling, and a heat gain, are negative.

        A cold network has these too, but its `time` is that of a plant, and it runs for `simulation.years`. It adds:

        - `consumer_load` (W, taken from the fluid) and `circulator_pressure` (Pa), for each step and consumer.
        - `pipe_heat_share`, the share of the heat pumps' heat that the pipes get from the soil.
        - A plant's temperatures for its first borefield, and its yearly electricity; see docs/cold-networks.md.

    Examples
    --------
    >>> import ghxlab as gx
    >>> house = gx.example("house").replace({"simulation.years": 2})
    >>> result = gx.simulate(house)
    >>> result.sizes["time"], result.critical_mode.item()
    (17520, 'extraction')
    >>> round(result.lowest_temperature.item(), 1)
    4.1

    A heat network is simulated in the same way. This one loses a small share of its heat in the pipes:

    >>> round(gx.simulate(gx.example("street")).loss_share.item(), 3)
    0.013
    """
    if isinstance(plant, District):
        # Imported here, because numba would slow down every import of ghxlab.
        if is_cold_network(plant):
            from ghxlab.analysis.cold_network.simulate import simulate_cold_network

            return simulate_cold_network(plant)
        from ghxlab.analysis.district.simulate import simulate_district

        return simulate_district(plant)
    results = Results(plant)
    with portion(0, 0.8):
        inputs, state = solve_plant(plant, results)
    with portion(0.8, 1, "Computing the pressure drops and the totals"):
        return simulation_dataset(inputs, state, results)


def g_function(plant: Plant, times: Any = None) -> xr.Dataset:
    """Compute the g-function of a plant's borefield, with the same wall temperature for all boreholes.

    The g-function is the ground's dimensionless response to a constant load. Extracting q watts per metre of borehole
    from time 0 on lowers the wall temperature by q g / (2π λ), where λ is the ground's thermal conductivity.

    Parameters
    ----------
    plant : Plant
        It needs the depth, diameter and position of its boreholes, and `ground.conductivity`.
        Closed boreholes are left out.
    times : array_like, optional
        The times since the load began, in s, from 1 s to 100,000 years.
        The default is 100 times from one hour to 100 years, evenly spaced on a logarithmic scale.

    Returns
    -------
    xarray.Dataset
        The variable `g` (dimensionless), with one value for each `time` (s).

    Examples
    --------
    >>> import ghxlab as gx
    >>> year = 365 * 24 * 3600
    >>> gx.g_function(gx.example("house"), [year, 20 * year]).g.values.round(1).tolist()
    [5.5, 9.7]
    """
    results = Results(plant)
    field = borefield_of(plant)
    seconds = np.geomspace(3600, 100 * YEAR, 100)
    if times is not None:
        seconds = read_numbers(Quantity(units.YEARS, 1, 1e5 * YEAR), "times", times).ravel()
        require(seconds.size > 0, "times is empty. Give at least one time, or leave the argument out.")
    field.needed("depth", "the g-function depends on it")
    check_land(plant.land, field, field.column("depth"), results)
    response = GroundResponse.of(plant.ground, field, depth_of(field, None), results)
    results.assume("All boreholes have the same wall temperature (uniform wall).")
    g = response.g(seconds, horizon=max(float(seconds.max()), YEAR))
    checkpoint(1)
    return _dataset_over_time(results, seconds, {"g": g})


def solve_plant(plant: Plant, results: Results) -> tuple[SimulationInputs, SimulationState]:
    """Solve a plant's temperatures and flows with the faster of the two solvers that can handle it."""
    checkpoint(0, "Preparing the simulation")
    inputs = SimulationInputs(plant, results)
    results.flag(
        "unused_input",
        bool(plant.building_loop and not plant.heat_pumps),
        "building_loop has no effect, because the plant lists no heat_pumps.",
    )
    check_added_loads(plant, results)
    simulation = plant.simulation
    # The solvers are imported here, because numba and the Fourier transforms would slow down every import of ghxlab.
    if simulation.borehole_capacity or simulation.warm_up_years or plant.heat_pumps or has_building_zone(plant):
        from ghxlab.analysis.simulation.stepping_solver import SteppingSolver

        return inputs, SteppingSolver(inputs, results).solve()
    from ghxlab.analysis.simulation.superposition_solver import SuperpositionSolver

    return inputs, SuperpositionSolver(inputs, results).solve()


def simulation_dataset(inputs: SimulationInputs, state: SimulationState, results: Results) -> xr.Dataset:
    """Return the result of a solved plant: its totals, its findings, and its series over all time steps."""
    timeline = inputs.timeline
    while_running = report_run(inputs, state, results)
    temperatures = {
        "fluid_temperature": state.fluid_temperature,
        "inlet_temperature": state.inlet_temperature,
        "outlet_temperature": state.outlet_temperature,
    }
    series = {"wall_temperature": state.wall_temperature} | state.full_series | state.by_heat_pump
    if has_backup(inputs.plant):
        series |= backup_loads(inputs.plant, timeline, series.get("unmet_cooling"))
    # While the pump is off, the fluid takes the wall temperature, and all other variables are 0.
    for name in temperatures.keys() - series.keys():
        series[name] = state.wall_temperature.copy()
        series[name][state.running_steps] = temperatures[name]
    for name in while_running.keys() - series.keys():
        values = while_running.pop(name)  # frees the memory of a long run as early as possible
        series[name] = timeline.in_all_steps(values, state.running_steps)
    if "pump_power" in series:
        series["cumulative_pump_energy"] = np.cumsum(series["pump_power"]) * timeline.step
    if inputs.plant.heat_pumps:
        return _dataset_over_time(results, timeline.end_times, series)
    # A single heat pump needs no dimension of its own, and its inlet is the field's outlet.
    series = {name: np.squeeze(values) for name, values in series.items() if name != "unit_inlet_temperature"}
    return _dataset_over_time(results, timeline.end_times, series).drop_dims("heat_pump", errors="ignore")


def _dataset_over_time(results: Results, times: FloatArray, series: dict[str, FloatArray]) -> xr.Dataset:
    """Return the collected results together with these series, each of which is [time] or [heat pump, time]."""
    variables = {
        name: (("time", "heat_pump")[: series[name].ndim], series[name].T, attributes(name))
        for name in VARIABLES
        if name in series
    }
    return results.dataset().assign(variables | {"time": ("time", times, attributes("time"))})


def report_run(
    inputs: SimulationInputs,
    state: SimulationState,
    results: Results,
    depth_sensitivity: float = USUAL_DEPTH_SENSITIVITY,
) -> dict[str, FloatArray]:
    """Report the totals and findings of a solved plant, and return its series over the steps in which the pump runs.

    `depth_sensitivity` converts an error in temperature into an error in depth; see `check_simplifications`.
    """
    timeline = inputs.timeline
    _report_temperatures(inputs, state, results)
    state.ground_model.report(inputs.duration, results)
    check_simplifications(inputs, state, results, depth_sensitivity)
    report_groundwater_benefit(inputs, state, results)
    series = {
        "ground_load": state.ground_load,
        "mass_flow": state.mass_flow,
        "borehole_resistance": state.borehole_resistance,
    }
    checkpoint()
    series |= hydraulic_series(inputs, state, results)
    checkpoint()
    report_critical_pressure_drop(state, series["pressure_drop"], results)
    _report_energies(series | state.full_series, timeline.step / timeline.years, results)
    if inputs.plant.added_loads:
        report_added_loads(inputs, state, series.get("pump_power"), results)
    if has_backup(inputs.plant):
        report_backup(inputs.plant, timeline, state.full_series.get("unmet_cooling"), results)
        if results.values("heating_limit") is None:  # `size_hybrid` gives its own advice
            check_power_limits(results)
    if not inputs.plant.heat_pumps:
        steps_run = state.by_heat_pump["running_share"].sum() if state.by_heat_pump else len(state.running_steps)
        results.add(running_time=steps_run * timeline.step / timeline.years)
    if not state.by_heat_pump:
        report_monthly_estimate(inputs, state, series.get("pump_power"), results)
    if "pump_power" in series:
        results.add(highest_pump_power=series["pump_power"].max())
    return series


def _report_energies(series: dict[str, FloatArray], step_over_years: float, results: Results) -> None:
    """Report the energies of a mean year. `step_over_years` is the time step in s, divided by the number of years."""
    energies = {_ENERGY_OF[name]: power.sum() * step_over_years for name, power in series.items() if name in _ENERGY_OF}
    results.add(None, **energies)
    backup = energies.get("auxiliary_energy", 0.0)
    if backup > 0:
        backup_share = backup / (backup + energies["heating_energy"])
        results.flag(
            "heat_pump_too_small",
            backup_share > _NOTABLE_BACKUP_SHARE,
            f"Electric backup heaters supply {100 * backup_share:.0f} % of the heating. "
            "A larger heat_pump.capacity would reduce this share.",
        )
    if "pump_energy" in energies and "heat_pump_energy" in energies:
        pumping = energies["pump_energy"] + energies.get("circulator_energy", 0.0)
        passive_pumps = np.sum(series.get("passive_cooling_power", 0.0)) * step_over_years
        electricity = pumping + energies["heat_pump_energy"] + backup + passive_pumps + energies.get("fan_energy", 0.0)
        results.add(total_energy=electricity, pump_share=pumping / electricity)
        check_pump_share(pumping / electricity, results)
        if "heating_energy" in energies:
            delivered = energies["heating_energy"] + energies["cooling_energy"] + backup
            delivered += energies.get("hot_water_energy", 0.0) + energies.get("passive_cooling_energy", 0.0)
            results.add(seasonal_performance=delivered / electricity)


def _report_temperatures(inputs: SimulationInputs, state: SimulationState, results: Results) -> None:
    """Report the extreme temperatures, and flag frost, exceeded limits, and temperatures that the model cannot give."""
    plant = inputs.plant
    properties = inputs.properties
    steps = state.running_steps
    timed_results = inputs.timeline.collector(results, steps)
    lowest = state.fluid_temperature.min()
    highest = state.fluid_temperature.max()
    results.add(
        lowest_temperature=lowest,
        highest_temperature=highest,
        lowest_outlet_temperature=state.outlet_temperature.min(),
        highest_outlet_temperature=state.outlet_temperature.max(),
    )

    coldest_in_loop = state.fluid_temperature - np.abs(state.half_delta_t)
    if plant.heat_pumps:
        heat_pump_inlets = state.by_heat_pump["unit_inlet_temperature"][:, steps]
        coldest_in_loop = np.minimum(coldest_in_loop, heat_pump_inlets.min(axis=0))
    if (after_heat_pump := before_regeneration(inputs, state)) is not None:
        coldest_in_loop = np.minimum(coldest_in_loop, after_heat_pump)
    if np.isfinite(properties.freezing_point):
        results.add(frost_margin=coldest_in_loop.min() - properties.freezing_point)
    date_of_coldest = inputs.timeline.date(int(steps[coldest_in_loop.argmin()]))
    properties.check(state.fluid_temperature, coldest_in_loop, date_of_coldest, timed_results)

    for check in limit_checks(plant.limits, state):
        timed_results.flag(
            "limit_exceeded",
            check.excesses > 0,
            f"The {plant.limits.applies_to} temperature reaches {check.extreme:.2f} °C in "
            f"{inputs.timeline.date(int(steps[check.worst]))}, but limits.{check.name} is {check.limit:.4g} °C. "
            "Increase borehole.depth, or add boreholes.",
        )
    check_borehole_resistance(inputs, state, results)


def check_borehole_resistance(inputs: SimulationInputs, state: SimulationState, results: Results) -> None:
    """Flag a computed resistance outside the range of its correlation, and a given one that is impossibly low."""
    plant, properties, steps = inputs.plant, inputs.properties, state.running_steps
    timed_results = inputs.timeline.collector(results, steps)
    if inputs.u_tubes.is_computed.any():
        fluid = properties.fluid
        extremes = np.clip(
            [state.fluid_temperature.min(), state.fluid_temperature.max()], *properties.temperatures[[0, -1]]
        )
        prandtl = fluid.viscosity(extremes) * fluid.heat_capacity(extremes) / fluid.conductivity(extremes)
        inputs.u_tubes.check_prandtl(prandtl, results.over_time())
    if not inputs.u_tubes.is_computed.all() and not plant.simulation.borehole_capacity:
        overshoot = np.sign(state.ground_load) * (state.outlet_temperature - state.wall_temperature[steps])
        timed_results.flag(
            "thermal_range",
            overshoot > _NOTABLE_OVERSHOOT,
            "The given borehole.effective_resistance is too low for this flow: the fluid would be warmed or cooled "
            "past the temperature of the borehole wall, which is impossible. Give the U-tube's geometry instead.",
        )
