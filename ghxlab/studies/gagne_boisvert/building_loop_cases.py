"""The plants of chapter 7 of Gagné-Boisvert (2017), and the runs that the validation and the figures share."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.arrays import FloatArray
from ghxlab.errors import require
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.studies.rows import UNIFORM_WALL, published

LAYOUTS = (ONE_PIPE, REVERSE, DIRECT)  # in the order of the tables
CASES = (1, 2, 3, 4)

# The changes to the example for the long building and for the cooling loads. The positions of the heat pumps are
# chosen to give the published pipe lengths, and the heat gains are calibrated to 214,300 kWh of cooling per year.
_CHANGES: dict[str, Mapping[str, object]] = {
    "long": {"heat_pumps.*.x": list(range(0, 100, 10)), "heat_pumps.*.y": 10},
    "cooling": {
        "fluid": "water",
        "ground.surface_temperature": 20,
        "weather": {"mean": 22, "yearly_amplitude": 6, "daily_amplitude": 4},
        "heat_pumps.*.building": None,
        "building.gains": 18_130,
        "building.daytime_gains": 20_000,
        "building.set_point": 0,
    },
}

# Many boreholes in a very conductive ground and grout deliver the fluid at the ground's temperature, at any load.
IDEAL_SOURCE = {
    "field.rows": 10,
    "field.columns": 10,
    "ground.conductivity": 500,
    "ground.volumetric_heat_capacity": 1e7,
    "borehole.grout_conductivity": 500,
    "simulation.borehole_capacity": False,
}

# Section 7.6: four building zones, whose heat losses in W/K and thermal mass in J/K are assumed.
ZONE_HEAT_LOSSES = (110, 130, 140, 150)
ZONE_THERMAL_MASS = 5e6
COMPARED_HOURS = 30
STEPS_PER_HOUR = 20
OUTDOOR_TEMPERATURE = -8.7  # °C; calibrated, so that the zones need the published 482 kWh in those hours
_DAILY_AMPLITUDE = 4.0  # K; assumed
_NO_HEATING = 25.0  # °C; at this outdoor temperature, the zones need no heat


@cache
def _tables() -> pd.DataFrame:
    return published("gagne-boisvert-2017-tables-7-3-to-7-6").set_index("layout", append=True)


def published_results(number: int, layout: str) -> dict[Any, Any]:
    """Return one column of tables 7.3 to 7.6, by the headings of the CSV file. `number` is that of the case."""
    return dict(_tables().iloc[list(_tables().index).index((number, layout))])


@cache
def office() -> gx.Plant:
    """Return the square office with mixed loads, with the ground model of the thesis."""
    plant: gx.Plant = gx.example("office")
    return plant.replace(UNIFORM_WALL)


@cache
def case_plant(number: int, layout: str) -> gx.Plant:
    """Return the plant of one case and layout of tables 7.3 to 7.6, at its published depth."""
    row = published_results(number, layout)
    changes = {**_CHANGES.get(row["building"], {}), **_CHANGES.get(row["loads"], {})}
    return office().replace(changes).replace({"building_loop.layout": layout, "borehole.depth": row["depth (m)"]})


@lru_cache(maxsize=256)
def annual(plant: gx.Plant) -> xr.Dataset:
    """Return the results of `simulate` without their time series."""
    return gx.simulate(plant).drop_dims("time")


@lru_cache(maxsize=64)
def sized(plant: gx.Plant) -> xr.Dataset:
    """Return the result of `size`."""
    return gx.size(plant)


def annual_sweep(plant: gx.Plant, key: str, values: Sequence[object]) -> xr.Dataset:
    """Return the annual results over the values of one key of `building_loop`. No point may be impossible."""
    swept = gx.sweep(annual, plant, {f"building_loop.{key}": list(values)}, progress=False)
    for reason in swept["error"].values if "error" in swept else ():
        require(not reason, f"One point of the curve cannot be computed. {reason}")
    return swept


def at_full_flow(plant: gx.Plant) -> xr.Dataset:
    """Return the annual results with the main pump at its design flow, which a one-pipe loop may never reach."""
    return annual(plant.replace({"building_loop.minimum_flow": 1}))


def with_loads(plant: gx.Plant, loads: FloatArray, mode: str = "heating") -> gx.Plant:
    """Return the plant with a row of heat pumps 20 m apart, which serve these loads, in W, [heat pump, hour]."""
    whole_year = np.pad(loads, ((0, 0), (0, HOURS_IN_A_YEAR - loads.shape[1])))
    heat_pumps = [
        {"x": 20 * number, "y": 0, "loads": {"side": "building", mode: own}} for number, own in enumerate(whole_year, 1)
    ]
    return plant.replace({"heat_pumps": heat_pumps, "building": None, "weather": None})


def small_office(layout: str, zone: Mapping[str, object]) -> gx.Plant:
    """Return the four heat pumps of section 7.6 on an assumed borefield. `zone` holds keys of each building zone.

    A heat pump under a thermostat has no start-up losses in ghxlab, so the hourly method gets no part-load losses.
    """
    heat_pumps = [
        {"x": 20 * number, "y": 0, "building": {"heat_loss": heat_loss, **zone}}
        for number, heat_loss in enumerate(ZONE_HEAT_LOSSES, 1)
    ]
    field = {"field.columns": 4, "field.rows": 1, "borehole.depth": 180}
    loop = {"building_loop.layout": layout, "building_loop.part_load_losses": False}
    return office().replace({"heat_pumps": heat_pumps, "building": None, **field, **loop})


def cycling_office(
    layout: str, outdoor_temperature: float = OUTDOOR_TEMPERATURE, thermal_mass: float = ZONE_THERMAL_MASS
) -> gx.Plant:
    """Return the small office under thermostats, in a year whose only cold hours are those of section 7.6."""
    hours = np.arange(HOURS_IN_A_YEAR)
    cold_days = outdoor_temperature - _DAILY_AMPLITUDE * np.cos(2 * np.pi * (hours - 4) / 24)
    # The weather is interpolated between the hours, and the year repeats, so the hour at each end is cold too.
    is_cold = (hours <= COMPARED_HOURS) | (hours == hours[-1])
    weather = {"temperature": np.where(is_cold, cold_days, _NO_HEATING)}
    plant = small_office(layout, {"thermal_mass": thermal_mass})
    return plant.replace({"weather": weather, "simulation.step": 3600 / STEPS_PER_HOUR})


class TwoMethods(NamedTuple):
    """The compared hours of section 7.6, simulated in two ways."""

    cycling: xr.Dataset  # in steps of 3 minutes, with thermostats
    hourly: xr.Dataset  # in steps of an hour, at part load


@lru_cache(maxsize=8)
def two_methods(cycling_plant: gx.Plant) -> TwoMethods:
    """Simulate a `cycling_office`, and then give its hourly mean loads to the part-load method, as the thesis does."""
    cycling = gx.simulate(cycling_plant).isel(time=slice(COMPARED_HOURS * STEPS_PER_HOUR)).copy(deep=True)
    by_hour = cycling[["heating_delivered", "running_share"]].coarsen(time=STEPS_PER_HOUR).mean()
    # Only the sum of the heat is recorded, so it is shared among the zones by their running times.
    shares = (by_hour.running_share / by_hour.running_share.sum("heat_pump")).fillna(0)
    loads = (by_hour.heating_delivered * shares).transpose("heat_pump", "time").values
    hourly = gx.simulate(with_loads(cycling_plant, loads).replace({"simulation.step": 3600}))
    return TwoMethods(cycling, hourly.isel(time=slice(COMPARED_HOURS)).copy(deep=True))


def compared_energy(power: xr.DataArray) -> float:
    """Return the energy, in kWh, of a power in W that covers the compared hours of section 7.6."""
    return float(power.mean()) * COMPARED_HOURS / 1e3
