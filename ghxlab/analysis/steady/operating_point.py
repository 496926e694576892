"""The steady operating point of a plant: the fluid's properties, the load, the flow and the borehole depths."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.analysis.ground.land_checks import check_land
from ghxlab.analysis.heat_pumps.performance import HeatPumpPerformance
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.errors import InputError, error_prefix
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.fluids.fluid_names import catalogue
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.plant.site import Ground
from ghxlab.physics.ground.peak_load_response import ground_load

T = TypeVar("T")

_MARGIN_FOR_ROUNDING = 1.005  # an advised value is still enough when it is shown with three digits

_SUFFICIENT_COVERAGE = 0.95  # the heat pump's capacity over the building's demand
_MINIMUM_DEPTH = 1.0  # m, as for borehole.depth
_MAXIMUM_DEPTH = 5000.0  # m
_NO_GROUND = Ground()


def needed(value: T | None, key: str, purpose: str) -> T:
    """Return the value of an optional key, or raise `InputError` if it is None.

    `purpose` completes the message "<key> is missing; ...". It says why the key is needed, or what to give.
    """
    if value is None:
        raise InputError(f"{key} is missing; {purpose.removesuffix('.')}.")
    return value


def needed_fluid(fluid: Fluid | None) -> Fluid:
    """Return the fluid of a plant or district, or raise `InputError` if it has none."""
    return needed(fluid, "fluid", 'give its name, such as "water" or "propylene glycol 25 %"')


@dataclass(frozen=True)
class OperatingPoint:
    """The conditions at which a plant runs. A value marked [point] may also be one number for all points."""

    plant: Plant
    field: Borefield  # the plant's boreholes as one table
    points: int  # the number of cases that are computed at once
    fluid: Fluid
    temperature: Floats  # °C, [point]; of the fluid at the heat pump's inlet
    density: FloatArray  # kg/m³, [point]
    viscosity: FloatArray  # Pa s, [point]
    heating: Floats | None  # W, [point]; the heat pump's heating capacity, if it is known
    ground_load: Floats | None  # W, [point]; the heat extraction from the ground at that capacity
    depth: FloatArray  # m, [borehole, point]

    @property
    def ground(self) -> Ground:
        """The plant's `[ground]`, or an empty one if the plant has none."""
        return self.plant.ground or _NO_GROUND

    @property
    def performance(self) -> HeatPumpPerformance:
        """The performance of the heat pump with this fluid."""
        return HeatPumpPerformance.of(self.plant, self.fluid)

    @cached_property
    def loss_factor(self) -> Floats:
        """The factor by which this fluid raises a pressure drop that is rated for water, [point]."""
        return self.performance.loss_factor(self.temperature)

    @property
    def how_to_raise_flow(self) -> str:
        """The words with which a finding names the key that gives this plant more flow."""
        if self.plant.operation.delta_t is not None:
            return "lower operation.delta_t"
        if self.plant.operation.volume_flow_per_borehole is not None:
            return "raise operation.volume_flow_per_borehole"
        return "raise operation.volume_flow" if self.plant.operation.mass_flow is None else "raise operation.mass_flow"

    def advice_for_flow(self, flow: FloatArray, needed_flow: FloatArray) -> dict[str, ArrayLike]:
        """Return the template values `change`, `value` and `unit` that lead from one total flow to a higher one.

        Both flows are in m³/s. The value is in the unit of the key that the plant uses, so it can be entered as it is.
        """
        operation = self.plant.operation
        advised_flow = _MARGIN_FOR_ROUNDING * needed_flow
        if operation.delta_t is not None:
            value, unit = operation.delta_t * ratio(flow, advised_flow), "K"
        elif operation.mass_flow is not None:
            value, unit = advised_flow * self.density, "kg/s"
        elif operation.volume_flow_per_borehole is not None:
            value, unit = 1000 * advised_flow / self.field.open_circuits, "l/s"
        else:
            value, unit = 1000 * advised_flow, "l/s"
        return {"change": self.how_to_raise_flow, "value": value, "unit": unit}

    def stated_flow(self) -> FloatArray | None:
        """Return the total volume flow in m³/s, [point], if `[operation]` gives a volume flow, a mass flow or ΔT."""
        operation = self.plant.operation
        flow: Floats
        if operation.volume_flow is not None:
            flow = operation.volume_flow
        elif operation.volume_flow_per_borehole is not None:
            flow = operation.volume_flow_per_borehole * self.field.open_circuits
        elif operation.mass_flow is not None:
            flow = operation.mass_flow / self.density
        elif operation.delta_t is not None:
            load = needed(self.ground_load, "heat_pump", "operation.delta_t needs its capacity and cop to set the flow")
            flow = load / (operation.delta_t * self.density * self.fluid.heat_capacity(self.temperature))
        else:
            return None
        return flow + np.zeros(self.points)


def operating_point_of(plant: Plant, points: int, results: Results) -> OperatingPoint:
    """Return the plant's operating point for a steady analysis, and add what was assumed to the results."""
    field = borefield_of(plant)
    fluid = needed_fluid(plant.fluid)
    temperature = _fluid_temperature(plant, fluid)
    results.flag(
        "unused_input",
        bool(plant.heat_pumps),
        "A steady analysis ignores heat_pumps and the pipes in the building. Run a simulation to include them.",
    )
    with error_prefix("operation.temperature: "):
        density = floats(fluid.density(temperature))
        viscosity = floats(fluid.viscosity(temperature))
    if entry := catalogue().get(fluid.name or ""):
        results.assume(f"The properties of {fluid.name} are from {entry['source']}; {entry['assumed']}.")
    if np.isinf(fluid.temperature_range[1]).all():
        results.assume("The fluid's properties are constant, so operation.temperature does not change them.")
    check_shared_values(field, results)
    heating, load = _heating_and_ground_load(plant, HeatPumpPerformance.of(plant, fluid), temperature, results)
    depth = depth_of(field, load)
    check_land(plant.land, field, depth, results)
    return OperatingPoint(plant, field, points, fluid, temperature, density, viscosity, heating, load, depth)


def check_shared_values(field: Borefield, results: Results) -> None:
    """Add a finding for each key of `[borehole]` that every borehole overrides."""
    for key in field.overridden_keys():
        results.flag(
            "unused_input",
            True,
            "borehole.{key} has no effect, because every borehole has its own value. Remove it, or change theirs.",
            key=key,
        )


def _fluid_temperature(plant: Plant, fluid: Fluid) -> Floats:
    lowest, highest = fluid.temperature_range
    if plant.operation.temperature is None and np.all(np.isinf(highest)):
        return floats(np.maximum(lowest, 0.0))  # constant properties are the same at any temperature
    return needed(plant.operation.temperature, "operation.temperature", "the fluid's properties depend on it")


def _heating_and_ground_load(
    plant: Plant, performance: HeatPumpPerformance, temperature: Floats, results: Results
) -> tuple[Floats | None, Floats | None]:
    """Return the heat pump's heating capacity and its heat extraction in W, or None twice if the plant gives none."""
    performance.note_corrections(results)
    if not performance.heat_pump.given():
        return None, None
    heating = performance.at("capacity", temperature)
    demand = plant.building.demand if plant.building else 0.0
    has_only_hourly_loads = (plant.loads is not None or "hot_water" in plant.added_loads) and plant.building is None
    has_only_pressure_drop = performance.heat_pump.knows("pressure_drop") and not performance.heat_pump.knows("cop")
    if heating is None and (has_only_hourly_loads or has_only_pressure_drop):
        return None, None
    cop = needed(performance.at("cop", temperature), "heat_pump.cop", "the heat extraction depends on it")
    if performance.follows_temperature() or performance.heat_pump.varies("capacity"):
        results.assume("The fluid enters the heat pump at operation.temperature.")
        performance.check_range("cop", temperature, True, results)
    if heating is None:
        if not np.all(demand > 0):
            raise InputError("heat_pump.capacity is missing; give it, or give the heat demand in [building].")
        results.assume("The heat pump's capacity equals the building's heat demand.")
        heating = demand
    results.flag(
        "heat_pump_too_small",
        heating < _SUFFICIENT_COVERAGE * demand,
        "The heat pump covers only {percent:.0f} % of the building's heat demand of {demand:.1f} kW. "
        "Raise heat_pump.capacity, unless a backup heater covers the rest.",
        percent=100 * heating / np.maximum(demand, heating),
        demand=demand / 1000,
    )
    return heating, ground_load(heating, cop)


def depth_of(field: Borefield, load: Floats | None) -> FloatArray:
    """Return the depths in m, [borehole, point]: as given, or from the ground's `load` in W and the W/m allowed."""
    depth = field.column("depth")
    extraction = field.column("specific_extraction")
    field.refuse_missing(np.isnan(depth) & np.isnan(extraction), "depth", "give it, or give specific_extraction")
    if np.isnan(extraction).all():
        return depth
    load = needed(load, "heat_pump", "borehole.specific_extraction needs its capacity and cop to set the depth")
    if np.isnan(extraction).any() or np.ptp(extraction, axis=0).any():
        raise InputError(
            "borehole.specific_extraction sets one depth for all boreholes, so no borehole may have a depth or a "
            "specific_extraction of its own. Remove those, or give every borehole a depth."
        )
    depth = load / (extraction * len(field.names))
    field.require(
        (depth >= _MINIMUM_DEPTH) & (depth <= _MAXIMUM_DEPTH),
        "specific_extraction gives a depth of {depth:.4g} m, but the depth must be from "
        f"{_MINIMUM_DEPTH:g} m to {_MAXIMUM_DEPTH:g} m. Change it, or change the number of boreholes.",
        depth=depth,
    )
    return floats(depth)
