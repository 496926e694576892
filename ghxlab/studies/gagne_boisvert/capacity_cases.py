"""The plants of chapter 5 of Gagné-Boisvert (2017), and the runs that its validation and its figures share."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.studies.rows import UNIFORM_WALL

HOUR = 3600  # s
DAY = 24 * HOUR
WITH_CAPACITY = {"simulation.borehole_capacity": True}
WITHOUT_CAPACITY = {"simulation.borehole_capacity": False}
SERIES = "two B in series"
PARALLEL = "two B in parallel"
SINGLE_BOREHOLES = ("A", "B", "B′")
# How each borehole of the thesis differs from borehole B, which is that of the example.
BOREHOLES: dict[str, Mapping[str, object]] = {
    "A": {
        "ground.conductivity": 3.5,
        "borehole.diameter": 0.1,
        "borehole.grout_conductivity": 2.1,
        "borehole.pipe_offset": 0.0325,
    },
    "B": {},
    "B′": {"borehole.pipe_inner_diameter": 0.038, "borehole.pipe_outer_diameter": 0.046, "borehole.pipe_offset": 0.023},
    SERIES: {"field": {"columns": 2, "spacing": 6, "in_series": 2}},
    PARALLEL: {"field": {"columns": 2, "spacing": 6}},
}
LOW_FLOW, HIGH_FLOW = FLOWS = ("4.5 gpm", "9 gpm")
END_COVERAGES = (50, 150)  # %; the two ends of figure 5.4


class Sizings(NamedTuple):
    """The three simulated cases of table 5.2."""

    without_capacity: xr.Dataset  # the result of `size`
    same_length: xr.Dataset  # a simulation with thermal capacity, at the depth that is needed without it
    with_capacity: xr.Dataset  # the result of `size`


def house() -> gx.Plant:
    """Return the house of table 5.2, with borehole B."""
    plant: gx.Plant = gx.example("cycling")
    return plant.replace(UNIFORM_WALL)


def with_pulses(plant: gx.Plant) -> gx.Plant:
    """Return the plant of figure 5.2, with heat extractions of 2, 4 and 8 kW for one hour each."""
    loads = {"heating": np.pad([2e3, 4e3, 8e3], (0, HOURS_IN_A_YEAR - 3))}
    without_house = {"building": None, "weather": None, "heat_pump": None, "limits": None}
    changes = {"loads": loads, "borehole.depth": 180, "simulation": {"years": 1, "step": 120}}
    return plant.replace({**without_house, **changes}).replace(UNIFORM_WALL)


def with_coverage(plant: gx.Plant, borehole: str, flow: str, coverage: float) -> gx.Plant:
    """Return a case of figure 5.4: the house is scaled so that the heat pump covers `coverage` % of its peak load."""
    scale = 100 / coverage
    building = {"building.heat_loss": 165 * scale, "building.thermal_mass": 6e6 * scale}
    building["building.auxiliary"] = max(7900 * (scale - 1), 0)
    return plant.replace({**BOREHOLES[borehole], **building, "operation.volume_flow": flow})


@lru_cache(maxsize=128)
def sized(plant: gx.Plant) -> xr.Dataset:
    """Return the result of `size`. It has no time series, so many of them can be kept."""
    return gx.size(plant)


@lru_cache(maxsize=8)
def simulated(plant: gx.Plant, until: float = 31 * DAY) -> xr.Dataset:
    """Return the result of `simulate`, with its time series cut off at `until`, in s. Its totals cover the year."""
    return gx.simulate(plant).sel(time=slice(0, until)).copy(deep=True)


def pulse_runs(pulsed: gx.Plant) -> tuple[xr.Dataset, xr.Dataset]:
    """Return the six hours of figure 5.2, with and without thermal capacity."""
    return simulated(pulsed.replace(WITH_CAPACITY), 6 * HOUR), simulated(pulsed.replace(WITHOUT_CAPACITY), 6 * HOUR)


def at_sized_depth(plant: gx.Plant, sizing: xr.Dataset) -> xr.Dataset:
    """Return the simulation of a plant at the depth that a sizing has found."""
    return simulated(plant.replace({"borehole.depth": float(sizing.depth)}))


def sizings(plant: gx.Plant) -> Sizings:
    """Return the simulated cases of table 5.2 for a plant that has thermal capacity."""
    without_capacity = sized(plant.replace(WITHOUT_CAPACITY))
    return Sizings(without_capacity, at_sized_depth(plant, without_capacity), sized(plant))
