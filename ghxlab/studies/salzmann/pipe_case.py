"""The single pipe of section 4.1 as a reader may change it: its parameters, its flows and its pipe models."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import ghxlab as gx
from ghxlab.model.schema.units import CONDUCTIVITY, SHARE
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number, Options
from ghxlab.studies.rows import published
from ghxlab.studies.salzmann.pipes import MINUTES, single_pipe

BASE_SIZE = "DN 100"
SIZES = tuple(f"DN {diameter}" for diameter in range(50, 401, 50))
# Table 4-7: the travel times in minutes, at the minimum and at the maximum flow.
MINUTES_AT_MINIMUM, MINUTES_AT_MAXIMUM = MINUTES[30.8], MINUTES[61.6]
_BASE_MINIMUM_FLOW = 30.75  # t/h, from figure 4-3; table 4-2 rounds it to 30.8

_THESIS_WATER = "water of the thesis"
_THESIS_PROPERTIES = {"fluid.viscosity": 0.000855, "fluid.conductivity": 0.613}  # the example has the other two

FLUID = Options(
    "fluid",
    "Fluid",
    _THESIS_WATER,
    (_THESIS_WATER, "water", "ethylene glycol 30 %", "propylene glycol 30 %"),
    "The water of the thesis has constant properties.",
)
SIZE = Options("size", "Pipe size", BASE_SIZE, SIZES, "Each size has its own minimum and maximum flow.")
FLOW = Number("flow", "Share of the published flow", 100, 10, 200, 5, SHARE, "%")
INSULATION = Number(
    "insulation_conductivity", "Conductivity of the insulation", 0.026, 0.015, 0.08, 0.001, CONDUCTIVITY, "W/(m K)"
)

# The soil models of TRNSYS neglect the thermal capacity of steel and insulation. These are the lowest accepted values.
SOIL_WITHOUT_WALL = {
    "simulation.pipe_model": "soil",
    "pipe.wall_volumetric_heat_capacity": 1e3,
    "pipe.insulation_volumetric_heat_capacity": 1e3,
}
# The soil of tables 4-3 and 4-4.
SOIL = {
    "surroundings.soil_conductivity": 1.0,
    "surroundings.soil_volumetric_heat_capacity": 2e6,
    "surroundings.depth": 0.8,
}
PLUG_FLOW = "plug flow (TYPE 709)"
WALL = "wall (TYPE 604a)"
BURIED = "soil without the wall (TYPE 952)"
# The changes that give each of ghxlab's counterparts of the TRNSYS models.
MODELS: dict[str, dict[str, Any]] = {
    PLUG_FLOW: {"simulation.pipe_model": "plug flow"},
    WALL: {"simulation.pipe_model": "wall"},
    BURIED: SOIL_WITHOUT_WALL | SOIL,
}


def flow_range(size: str, share: float = 1.0) -> tuple[float, float]:
    """Return a share of the minimum and of the maximum flow of a pipe size (table 4-2), in kg/s."""
    table = published("salzmann-2017-table-4-8")
    minimum = _BASE_MINIMUM_FLOW if size == BASE_SIZE else table["least flow (t/h)"][size]
    return share * minimum / 3.6, share * table["most flow (t/h)"][size] / 3.6


def chosen_pipe(case: Case, size: str) -> gx.District:
    """Return the pipe of the thesis in one size, with the chosen fluid, at the chosen share of its minimum flow."""
    fluid = _THESIS_PROPERTIES if case["fluid"] == _THESIS_WATER else {"fluid": case["fluid"]}
    # The thesis has no consumer at the outlet, so this one takes no heat.
    outlet = {"consumer.mass_flow": flow_range(size, case["flow"])[0], "consumer.delta_t": 0}
    return single_pipe().replace({**fluid, **outlet, "pipe.size": size})


def time_of_reaching(times: ArrayLike, temperatures: ArrayLike, level: float) -> float:
    """Return when a rising temperature first reaches a level, interpolated between two samples, or NaN if never."""
    times, temperatures = np.asarray(times), np.asarray(temperatures)
    reached = np.flatnonzero(temperatures >= level)
    if not reached.size:
        return np.nan
    around = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(level, temperatures[around], times[around]))
