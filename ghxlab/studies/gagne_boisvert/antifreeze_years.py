"""The simulated years that the figures and tables of chapter 6 share."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.arrays import FloatArray
from ghxlab.studies.gagne_boisvert import antifreeze
from ghxlab.studies.reproduction.case import Case

_DAYS = 365


class Year(NamedTuple):
    """What is kept of the simulation of one year."""

    plant: gx.Plant
    result: xr.Dataset  # the single values and the findings
    values: dict[str, float]  # the columns of tables 6.3 and 6.4
    laminar_share: float  # of the running time, from 0 to 1
    daily_power: FloatArray  # W, the minimum and maximum of the running pump; [2, day], NaN if it never runs
    daily_inlet: FloatArray  # °C, the same for the heat pump's inlet temperature
    power_change: float  # the pump's power with the warmest fluid over that with the coldest, minus 1
    peak_mean_temperature: float  # °C, of the fluid in the step with the maximum pressure drop
    peak_inlet_temperature: float  # °C, at the heat pump in that step


def year_of(
    case: Case,
    label: str,
    fluid: str,
    flow: float,
    boreholes: int = 1,
    without: tuple[str, ...] = (),
    *,
    efficiency_class: str = "",
) -> Year:
    """Return the year of the house with the case's parameters, and record its findings under the label.

    `flow` is in m³/s, and `without` names the corrections that are switched off. `efficiency_class` is for a case
    that has no parameter of this name.
    """
    changes = (
        ("hydraulics.roughness", case["roughness"]),
        ("ground.surface_temperature", case["ground_temperature"]),
        ("pump.efficiency_class", efficiency_class or case["efficiency_class"]),
        *((f"corrections.{key}", False) for key in without),
    )
    year = _simulated(fluid.replace("PG", "propylene glycol"), flow, boreholes, case["borehole_length"], changes)
    case.record(year.result, label)
    return year


@lru_cache(maxsize=48)
def _simulated(fluid: str, flow: float, boreholes: int, length: float, changes: tuple[tuple[str, object], ...]) -> Year:
    plant = antifreeze.house(fluid, flow, boreholes, length).replace(dict(changes))
    run = gx.simulate(plant)
    is_running = run.mass_flow.values > 0
    temperatures = run.fluid_temperature.values[is_running]
    powers = run.pump_power.values[is_running]
    peak = run.pressure_drop.values.argmax()

    def daily_range(series: xr.DataArray) -> FloatArray:
        days = np.where(is_running, series.values, np.nan).reshape(_DAYS, -1)
        return np.array([np.fmin.reduce(days, axis=1), np.fmax.reduce(days, axis=1)])

    return Year(
        plant=plant,
        result=run.drop_dims("time"),
        values=antifreeze.annual_values(plant, run),
        laminar_share=antifreeze.laminar_share(run),
        daily_power=daily_range(run.pump_power),
        daily_inlet=daily_range(run.outlet_temperature),
        power_change=float(powers[temperatures.argmax()] / powers[temperatures.argmin()] - 1),
        peak_mean_temperature=float(run.fluid_temperature[peak]),
        peak_inlet_temperature=float(run.outlet_temperature[peak]),
    )
