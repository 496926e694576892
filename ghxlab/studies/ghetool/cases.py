"""The borefield of the course's chapter, the inputs that a reader may change, and its simulations."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import xarray as xr

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.parameters import Number, Options, Parameter
from ghxlab.studies.rows import UNIFORM_WALL

CRITICAL_REYNOLDS = 2300

FLUID = Options(
    "fluid",
    "fluid",
    "propylene glycol 25 vol%",
    (
        "propylene glycol 15 vol%",
        "propylene glycol 25 vol%",
        "propylene glycol 35 vol%",
        "ethylene glycol 25 vol%",
        "ethanol 25 vol%",
        "water",
    ),
)
ROUGHNESS = Number("roughness", "pipe roughness", 0.001, 0, 0.3, 0.001, units.DIAMETER, "mm")
U_TUBE = Options(
    "u_tube",
    "U-tube",
    "single U",
    ("single U", "double U"),
    "The chapter names a double U-tube, but its numbers fit a single one.",
)
TRANSITION = Options(
    "transition",
    "change to turbulent flow",
    "step",
    ("step", "blend"),
    "A step is a jump at a Reynolds number of 2300, and a blend is a gradual change up to 4000.",
)
GROUND_TEMPERATURE = Number(
    "ground_temperature", "undisturbed ground temperature", 10, 6, 16, 0.5, units.TEMPERATURE, "degC"
)
FLOW = Number("flow", "constant total flow", 0.8, 0.4, 2.4, 0.05, units.MASS_FLOW, "kg/s")
DOUBLED_FLOW = replace(FLOW, published=1.6)
DELTA_T = Number("delta_t", "ΔT at variable flow", 4, 2, 7, 0.25, units.TEMPERATURE_DIFFERENCE, "K")
MINIMUM_FLOW = Number(
    "minimum_flow", "minimum flow", 30, 10, 100, 5, units.SHARE, "%", "It is a share of the highest flow of the year."
)
PUMP_EFFICIENCY = Number("pump_efficiency", "pump efficiency", 70, 20, 90, 5, units.SHARE, "%")
COP = Number("cop", "COP in heating", 5, 2.5, 7, 0.1)
EXTRACTION_TEMPERATURE = Number(
    "temperature", "fluid temperature during heat extraction", 0, -5, 10, 0.5, units.TEMPERATURE, "degC"
)
INJECTION_TEMPERATURE = Number(
    "injection_temperature", "fluid temperature during heat injection", 18, 10, 35, 0.5, units.TEMPERATURE, "degC"
)

VARIABLE_FLOW = {"operation.delta_t": DELTA_T.default, "operation.minimum_flow": MINIMUM_FLOW.default}

_KEYS: dict[Parameter, str] = {
    FLUID: "fluid",
    ROUGHNESS: "hydraulics.roughness",
    U_TUBE: "borehole.probe",
    TRANSITION: "hydraulics.transition",
    GROUND_TEMPERATURE: "ground.surface_temperature",
    PUMP_EFFICIENCY: "pump.efficiency",
    COP: "heat_pump.cop",
}
_HOURLY_VARIABLES = ("fluid_temperature", "ground_load", "mass_flow", "least_reynolds", "pressure_drop", "pump_power")

Changes = tuple[tuple[str, Any], ...]


@lru_cache(maxsize=1)
def published_plant() -> gx.Plant:
    """Return the chapter's borefield at its constant flow, with GHEtool's uniform borehole wall temperature."""
    plant: gx.Plant = gx.example("course")
    return plant.replace(UNIFORM_WALL)


def changes_of(case: Case, parameters: tuple[Parameter, ...]) -> Changes:
    """Return the keys that the case changes in the published plant, apart from those that set its flow."""
    return tuple(
        (key, case[each.name]) for each, key in _KEYS.items() if each in parameters and case.is_changed(each.name)
    )


def plant_of(case: Case, parameters: tuple[Parameter, ...]) -> gx.Plant:
    """Return the plant with the case's values of these parameters, apart from those that set its flow."""
    return published_plant().replace(dict(changes_of(case, parameters)))


def at_constant_flow(case: Case, parameters: tuple[Parameter, ...], label: str = "") -> xr.Dataset:
    """Simulate the case at its constant flow, or at the published one if the flow is not among the parameters."""
    flow = case["flow"] if FLOW in parameters or DOUBLED_FLOW in parameters else FLOW.default
    return case.record(_simulated((*changes_of(case, parameters), ("operation.mass_flow", flow))), label)


def variable_flow_of(case: Case) -> Changes:
    """Return the keys that make the flow follow the load, with the case's ΔT and minimum flow."""
    return ("operation.delta_t", case["delta_t"]), ("operation.minimum_flow", case["minimum_flow"])


def at_variable_flow(case: Case, parameters: tuple[Parameter, ...], label: str = "") -> xr.Dataset:
    """Simulate the case with a flow that follows the load."""
    return case.record(_simulated((*changes_of(case, parameters), *variable_flow_of(case))), label)


@lru_cache(maxsize=4)
def _simulated(changes: Changes) -> xr.Dataset:
    result = gx.simulate(published_plant().replace(dict(changes)))
    unused = [name for name, values in result.items() if "time" in values.dims and name not in _HOURLY_VARIABLES]
    return result.drop_vars(unused)
