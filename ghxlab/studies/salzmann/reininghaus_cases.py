"""The seven cases of the Reininghaus network (Salzmann 2017, table 4-18), and the inputs that a reader may move."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number, Options, Parameter

HOUR = 3600.0  # s
STEP_TIME = 24 * HOUR  # when case 7 raises the supply temperature
SECOND_WEEK = slice(168 * HOUR, None)  # the thesis takes the first week as a run-in

_LONG_MAIN = {"pipes.L1_2.length": 3000}
_LONG_PIPES = _LONG_MAIN | {"pipes.L12.length": 2500, "pipes.L18.length": 1000, "pipes.L19.length": 2000}
_LENGTHS = {1: {}, 2: _LONG_MAIN, 3: _LONG_PIPES, 4: _LONG_MAIN, 5: _LONG_PIPES, 6: _LONG_PIPES, 7: _LONG_PIPES}


def _temperatures(number: int, shift: float = 0) -> dict[str, object]:
    """Return the temperatures of a case, with its supply temperature raised by `shift`, in K."""
    if number in (4, 5):  # the heating curve is assumed
        curve = [
            {"outdoor_temperature": -12, "supply_temperature": 100 + shift},
            {"outdoor_temperature": 15, "supply_temperature": 80 + shift},
        ]
        return {"source.supply_curve": curve, "consumer.delta_t": 30}
    if number == 6:
        return {"source.supply_temperature": 35 + shift, "consumer.return_temperature": 25}
    if number == 7:
        values = [each + shift for each in (68, 68, 88, 88)]
        return {"source.supply_temperature": {"times": [0, STEP_TIME, STEP_TIME, 336 * HOUR], "values": values}}
    return {"source.supply_temperature": 68 + shift}


CASES = {number: {**lengths, **_temperatures(number)} for number, lengths in _LENGTHS.items()}
SOIL = {
    "surroundings.soil_conductivity": 1.0,
    "surroundings.soil_volumetric_heat_capacity": 2e6,
    "surroundings.depth": 1.3,
}
# With these seasons, the soil at the depth of the pipes is near 3.25 °C in early February.
SEASONS = {"surroundings.temperature": 6.7, "surroundings.yearly_amplitude": 10, "surroundings.coldest_day": -11}

SEASONAL_SOIL = "soil with seasons"
_MODELS: dict[str, dict[str, object]] = {
    "steady": {"simulation.pipe_model": "steady"},
    "plug flow": {"simulation.pipe_model": "plug flow"},
    "wall": {"simulation.pipe_model": "wall"},
    "soil": {"simulation.pipe_model": "soil", **SOIL},
    SEASONAL_SOIL: {"simulation.pipe_model": "soil", **SOIL, **SEASONS},
}


class Program(NamedTuple):
    """One of the thesis's own simulations, and the pipe model of ghxlab that has the same thermal capacities."""

    name: str  # as in the published tables
    pipe_model: str


STANET = Program("STANET-IWT", "steady")
TRNSYS = Program("TRNSYS 952", SEASONAL_SOIL)
TRNSYS_CONSTANT_SOIL = Program("TRNSYS 952 constant soil", "soil")
TRNSYS_PLUG_FLOW = Program("TRNSYS 709", "plug flow")

_CONSTANT_WATER = "water with the thesis's constants"
FLUID = Options("fluid", "Fluid", _CONSTANT_WATER, (_CONSTANT_WATER, "water", "ethylene glycol 25 %"))
ROUGHNESS = Number("roughness", "Pipe roughness", 0.1, 0, 0.8, 0.02, units.DIAMETER, "mm")
LOAD = Number(
    "load", "Heat load", 100, 20, 150, 5, units.SHARE, "%", "The flow follows the load. 100 % is the published load."
)
INSULATION = Number(
    "insulation_conductivity", "Insulation conductivity", 0.027, 0.015, 0.06, 0.001, units.CONDUCTIVITY, "W/(m K)"
)


def pipe_model_parameter(default: str) -> Options:
    """Return the choice of the pipe model."""
    return Options("pipe_model", "Pipe model", default, tuple(_MODELS), "It says which parts have thermal capacity.")


def temperature_parameter(number: int) -> Number:
    """Return the supply temperature of a case. Where that varies, the parameter moves the whole curve."""
    usual = Number("temperature", "Supply temperature", 68, 56, 96, 1, units.TEMPERATURE, "degC")
    if number in (4, 5):
        words = "This is its value at -12 °C outdoors. The whole heating curve moves with it."
        return replace(usual, published=100, minimum=80, maximum=115, help=words)
    if number == 6:
        return replace(usual, published=35, minimum=32, maximum=60, help="The consumers return the water at 25 °C.")
    if number == 7:
        return replace(usual, maximum=80, help="This is its value on the first day. After that, it is 20 K higher.")
    return usual


@dataclass(frozen=True)
class Setup:
    """The inputs of one simulation, in SI units. The defaults are those of the published case."""

    number: int  # of the case
    pipe_model: str = "wall"
    fluid: str = FLUID.default
    roughness: float = ROUGHNESS.default
    load: float = LOAD.default  # a share of the published load
    insulation_conductivity: float = INSULATION.default
    supply_shift: float = 0.0  # K above the published supply temperature

    def district(self) -> gx.District:
        """Return the network with these inputs."""
        example = _example()
        load: Any = example.source.load
        changes = {
            **_LENGTHS[self.number],
            **_temperatures(self.number, self.supply_shift),
            **_MODELS[self.pipe_model],
            "hydraulics.roughness": self.roughness,
            "pipe.insulation_conductivity": self.insulation_conductivity,
            "source.load": {"times": load.times, "values": self.load * np.asarray(load.values)},
        }
        return example.replace(changes if self.fluid == _CONSTANT_WATER else changes | {"fluid": self.fluid})


def setup_of(case: Case, number: int, parameters: tuple[Parameter, ...]) -> Setup:
    """Return the inputs of a case with the reader's values for these parameters."""
    values = {parameter.name: case[parameter.name] for parameter in parameters}
    if "temperature" in values:
        values["supply_shift"] = values.pop("temperature") - temperature_parameter(number).default
    return Setup(number, **values)


@cache
def _example() -> gx.District:
    district: gx.District = gx.example("reininghaus")
    return district


@lru_cache(maxsize=16)
def simulated(setup: Setup) -> xr.Dataset:
    """Return the result of two weeks."""
    return gx.simulate(setup.district())


def recorded_run(case: Case, setup: Setup) -> xr.Dataset:
    """Return the result of two weeks, and hand its findings to the reader."""
    return case.record(simulated(setup), f'Case {setup.number}, pipe model "{setup.pipe_model}"')


def farthest_supply(run: xr.Dataset) -> xr.DataArray:
    """Return the supply temperature at the farthest consumer over time, in °C."""
    return run["supply_temperature"].sel(consumer=run.farthest_consumer.item())


def second_week_mean(run: xr.Dataset) -> float:
    """Return the mean supply temperature in °C at the farthest consumer in the second week."""
    return float(farthest_supply(run).sel(time=SECOND_WEEK).mean())


def coldest_instant(run: xr.Dataset) -> xr.Dataset:
    """Return the result at the instant of the second week at which the farthest consumer's supply is coldest."""
    return run.sel(time=float(farthest_supply(run).sel(time=SECOND_WEEK).idxmin()))
