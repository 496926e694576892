"""The cases of Lundgård (2022): the plant, the scenarios, and the parameters that a reader may move."""

from dataclasses import dataclass
from functools import cache

import xarray as xr

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number, Options
from ghxlab.studies.rows import published

COMMISSIONED = "commissioned"
SCENARIOS = ("scenario 1", "scenario 2", "scenario 3")
CASES = (COMMISSIONED, *SCENARIOS)
DISCARDED = "discarded"  # a variant of scenario 3 that the thesis computes but does not adopt
INDEX_BOREHOLE = "EBC1"
STUDIED_FLUIDS = ("HX24", "HX35", "water")
WATER_TEMPERATURE = 1  # °C; the thesis takes water no colder than this

FLUID = Options(
    "fluid",
    "fluid",
    "HX35",
    (*STUDIED_FLUIDS, "ethanol 35 vol%", "ethylene glycol 25 %", "propylene glycol 25 %"),
    help="HX24 and HX35 are mixtures of ethanol and water, with the properties that the thesis gives.",
)
ROUGHNESS = Number("roughness", "pipe roughness", 0.1, 0, 0.7, 0.01, units.DIAMETER, "mm")
TEMPERATURE = Number("temperature", "fluid temperature", 0, -3, 4, 0.5, units.TEMPERATURE, "degC")
RETURN_TEMPERATURE = Number(
    "return_temperature", "return temperature", 3, -3, 4, 0.5, units.TEMPERATURE, "degC",
    help="The temperature of the fluid that comes back from the boreholes.",
)  # fmt: skip
FLOW = Number(
    "flow", "total flow", 12.56, 6, 16, 0.04, units.VOLUME_FLOW, "l/s",
    help="The target flows of all boreholes change in proportion.",
)  # fmt: skip
BAND = Number(
    "band", "allowed change of each flow", 0.02, 0.01, 0.1, 0.005, units.VOLUME_FLOW, "l/s",
    help="In scenarios 1 and 3, each flow may be this much above or below its target.",
)  # fmt: skip
INCREASE = Number("increase", "allowed increase in scenario 2", 15, 0, 30, 1, units.SHARE, "%")
DECREASE = Number("decrease", "allowed decrease in scenario 2", 5, 0, 30, 1, units.SHARE, "%")
INDEX_FLOW = Number(
    "index_flow", "target flow of EBC1 in scenario 3", 0.63, 0.56, 0.72, 0.01, units.VOLUME_FLOW, "l/s",
    help="This is its value at a total flow of 12.56 l/s.",
)  # fmt: skip
DISCARDED_INDEX_FLOW = Number(
    "discarded_index_flow", "target flow of EBC1 in the discarded scenario", 0.62, 0.56, 0.72, 0.01,
    units.VOLUME_FLOW, "l/s", help=INDEX_FLOW.help,
)  # fmt: skip
EVAPORATOR = Number(
    "evaporator", "pressure drop of the evaporator", 70, 10, 120, 5, units.PRESSURE, "kPa",
    help="This is its value at a total flow of 12.56 l/s.",
)  # fmt: skip
EFFICIENCY = Number(
    "efficiency", "pump efficiency", 72.5, 40, 85, 0.5, units.SHARE, "%",
    help="The hydraulic power divided by the electric power.",
)  # fmt: skip

_KEYS = {
    FLUID.name: "fluid",
    ROUGHNESS.name: "hydraulics.roughness",
    TEMPERATURE.name: "operation.temperature",
    EVAPORATOR.name: "components.evaporator.pressure_drop",
    EFFICIENCY.name: "pump.efficiency",
}
_example = cache(gx.example)


@dataclass(frozen=True)
class Freedom:
    """How far the scenarios let the flows move. The defaults are those of the thesis, and the flows are in m³/s."""

    band: float = BAND.default
    increase: float = INCREASE.default
    decrease: float = DECREASE.default
    index_flow: float = INDEX_FLOW.default
    discarded_index_flow: float = DISCARDED_INDEX_FLOW.default


def freedom_of(case: Case) -> Freedom:
    """Return the freedom of the flows, with the reader's changes."""
    return Freedom(**_values(case, tuple(vars(Freedom()))))


def plant_of(case: Case, example: str = "oslo") -> gx.Plant:
    """Return the plant with the reader's changes."""
    plant = _example(example).replace({_KEYS[name]: value for name, value in _values(case, tuple(_KEYS)).items()})
    return with_flows(plant, commissioned_flows() * flow_scale(case))


def _values(case: Case, names: tuple[str, ...]) -> dict[str, float]:
    """Return the values of those parameters that the item has."""
    values = {}
    for name in names:
        try:
            values[name] = case[name]
        except KeyError:
            continue
    return values


def flow_scale(case: Case) -> float:
    """Return the reader's total flow divided by the published one."""
    return float(case[FLOW.name] / FLOW.default)


def with_flows(plant: gx.Plant, flows: xr.DataArray) -> gx.Plant:
    """Return the plant with these target flows in m³/s, and with their sum as its total flow."""
    total = flows.sum().item()
    return plant.replace(
        {"borehole.volume_flow": None, "boreholes.*.volume_flow": flows.values, "operation.volume_flow": total}
    )


def published_flows(name: str) -> xr.DataArray:
    """Return one column of table 4.1 in m³/s, as it is printed."""
    return xr.DataArray(published("lundgard-2022-table-4-1")[name] / 1000)


@cache
def commissioned_flows() -> xr.DataArray:
    """Return the flows of the commissioning report, in m³/s."""
    return published_flows(COMMISSIONED)


def flow_bounds(plant: gx.Plant, name: str, freedom: Freedom) -> tuple[xr.DataArray, xr.DataArray]:
    """Return the minimum and the maximum flow of each borehole in a scenario, in m³/s."""
    scale = float(plant.operation.volume_flow or 0) / FLOW.default
    targets = commissioned_flows() * scale
    if name == "scenario 2":
        return (1 - freedom.decrease) * targets, (1 + freedom.increase) * targets
    if name != "scenario 1":
        index_flow = freedom.discarded_index_flow if name == DISCARDED else freedom.index_flow
        targets = targets.where(targets.borehole != INDEX_BOREHOLE, index_flow * scale)
    return targets - freedom.band, targets + freedom.band


def solve(plant: gx.Plant, name: str, freedom: Freedom) -> xr.Dataset:
    """Return the field balanced to its commissioned flows, or the optimum of a scenario."""
    if name == COMMISSIONED:
        return gx.balance(plant)
    lower, upper = flow_bounds(plant, name, freedom)
    return gx.optimize_flows(plant, lower=lower, upper=upper)


def solve_all(case: Case, plant: gx.Plant, names: tuple[str, ...]) -> dict[str, xr.Dataset]:
    """Solve some of the cases with the reader's changes, and record their findings."""
    freedom = freedom_of(case)
    return {name: case.record(solve(plant, name, freedom), name.capitalize()) for name in names}
