"""A plant hour by hour over the years."""

from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.design import check_pump_share
from ghxlab.analysis.duty import depth_of
from ghxlab.analysis.over_time.coupling import Coupling, State
from ghxlab.analysis.over_time.ground_response import GroundResponse
from ghxlab.analysis.over_time.hydraulics import hydraulic_series, report_critical, report_monthly_estimate
from ghxlab.analysis.over_time.limits import approaches
from ghxlab.analysis.over_time.timeline import StepFindings
from ghxlab.analysis.probes import check_prandtl
from ghxlab.analysis.results import Results
from ghxlab.analysis.variables import attributes
from ghxlab.arrays import FloatArray
from ghxlab.errors import require
from ghxlab.model import units
from ghxlab.model.arguments import read_numbers
from ghxlab.model.fields import Quantity
from ghxlab.model.plant import Plant, borefield_of
from ghxlab.model.series import YEAR

_NOTABLE_OVERSHOOT = 0.1  # K


def simulate(plant: Plant) -> xr.Dataset:
    """The fluid's temperatures, the flow, the pressure drop and the pump's power at the end of every step.

    >>> import ghxlab as gx
    >>> result = gx.simulate(gx.example("house"))
    >>> result.sizes["time"], result.critical_mode.item()
    (175200, 'extraction')
    """
    results = Results(getattr(plant, "name", ""))
    coupling = Coupling(plant, results)
    state = coupling.solve()
    series = report_run(coupling, state, results)
    steps, over_time = coupling.demand.steps, {"wall_temperature": state.wall}
    temperatures = {"fluid": state.mean, "inlet": state.inlet, "outlet": state.outlet}
    for name, values in ({f"{key}_temperature": each for key, each in temperatures.items()} | series).items():
        # At standstill the fluid takes the walls' temperature, and all else is 0.
        over_time[name] = state.wall.copy() if name.endswith("temperature") else np.zeros(coupling.timeline.steps)
        over_time[name][steps] = values
    if "pump_power" in over_time:
        over_time["cumulative_pump_energy"] = np.cumsum(over_time["pump_power"]) * coupling.timeline.step
    return _over_time(results, coupling.timeline.ends, over_time)


def g_function(plant: Plant, times: Any = None) -> xr.Dataset:
    """The field's g-function at these times, or from an hour to a century.

    A load of q W/m lowers the boreholes' walls by q g / (2π λ).
    """
    results, field = Results(getattr(plant, "name", "")), borefield_of(plant)
    seconds = np.geomspace(3600, 100 * YEAR, 100)
    if times is not None:
        seconds = read_numbers(Quantity(units.YEARS, 1, 1e5 * YEAR), "times", times).ravel()
        require(seconds.size > 0, "times is empty")
    field.needed("depth", "the g-function depends on it")
    response = GroundResponse.of(plant.ground, field, depth_of(field, None), results)
    return _over_time(results, seconds, {"g": response.g(seconds, max(float(seconds.max()), YEAR))})


def _over_time(results: Results, times: FloatArray, series: dict[str, FloatArray]) -> xr.Dataset:
    variables = {name: ("time", values, attributes(name)) for name, values in series.items()}
    return results.dataset().assign_coords(time=("time", times, attributes("time"))).assign(variables)


def report_run(coupling: Coupling, state: State, results: Results) -> dict[str, FloatArray]:
    """Reports the totals and findings, and gives the series for the steps in which the pump runs."""
    timeline, timed = coupling.timeline, StepFindings(results, coupling.timeline, coupling.demand.steps)
    _report_temperatures(coupling, state, results, timed)
    series = {"ground_load": state.load, "mass_flow": state.mass_flow, "borehole_resistance": state.resistance}
    series |= hydraulic_series(coupling, state, results)
    if (electricity := coupling.demand.electricity(state.outlet, timed)) is not None:
        series["heat_pump_power"] = electricity
    report_critical(state, series["pressure_drop"], results)
    energies = {
        name.replace("power", "energy"): values.sum() * timeline.step / timeline.years
        for name, values in series.items()
        if name.endswith("power")
    }
    results.add(running_time=len(state.load) * timeline.step / timeline.years, **energies)
    if "pump_power" in series:
        results.add(highest_pump_power=series["pump_power"].max())
        if electricity is not None:
            share = energies["pump_energy"] / (energies["pump_energy"] + energies["heat_pump_energy"])
            results.add(pump_share=share)
            check_pump_share(share, results)
    report_monthly_estimate(coupling, state, series.get("pump_power"), results)
    return series


def _report_temperatures(coupling: Coupling, state: State, results: Results, timed: Results) -> None:
    properties, steps, date = coupling.properties, coupling.demand.steps, coupling.timeline.date
    results.add(lowest_temperature=state.mean.min(), highest_temperature=state.mean.max())
    coldest = state.mean - np.abs(state.half_spread)
    properties.check(state.mean, coldest, date(int(steps[coldest.argmin()])), timed)
    for each in approaches(coupling.plant.limits, state):
        timed.flag(
            "limit_exceeded",
            each.excesses > 0,
            f"The {coupling.plant.limits.applies_to} reaches {each.extreme:.2f} °C in {date(int(steps[each.worst]))}, "
            f"past its {each.name} of {each.limit:.4g} °C.",
        )
    if coupling.probes.is_computed.any():
        fluid, ends = properties.fluid, np.clip([state.mean.min(), state.mean.max()], *properties.temperatures[[0, -1]])
        prandtl = fluid.viscosity(ends) * fluid.heat_capacity(ends) / fluid.conductivity(ends)
        check_prandtl(prandtl, StepFindings(results, coupling.timeline, None))
    if not coupling.probes.is_computed.all():
        timed.flag(
            "thermal_range",
            np.sign(state.load) * (state.outlet - state.wall[steps]) > _NOTABLE_OVERSHOOT,
            "The imposed effective_resistance is too low for the flow: the fluid would leave beyond the walls' "
            "temperature. Give the probe's geometry instead.",
        )
