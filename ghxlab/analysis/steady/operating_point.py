"""The steady duty of a plant: its fluid's properties, its load, its flow and its depths."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ghxlab.analysis.heat_pumps.performance import HeatPumpPerformance
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.errors import InputError, prefixed
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.fluids.fluid_names import catalogue
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.physics.ground.peak_load_response import ground_load

T = TypeVar("T")


def needed(value: T | None, key: str, purpose: str) -> T:
    if value is None:
        raise InputError(f"{key} is missing; {purpose}")
    return value


@dataclass(frozen=True)
class OperatingPoint:
    plant: Plant
    field: Borefield
    points: int
    fluid: Fluid
    temperature: Floats
    density: FloatArray
    viscosity: FloatArray
    heating: Floats | None
    ground_load: Floats | None
    depth: FloatArray

    @property
    def performance(self) -> HeatPumpPerformance:
        return HeatPumpPerformance.of(self.plant, self.fluid)

    def stated_flow(self) -> FloatArray | None:
        """The total volume flow at each point, if `[operation]` gives it in one of its three ways."""
        operation = self.plant.operation
        flow: Floats
        if operation.volume_flow is not None:
            flow = operation.volume_flow
        elif operation.mass_flow is not None:
            flow = operation.mass_flow / self.density
        elif operation.delta_t is not None:
            load = needed(self.ground_load, "heat_pump", "operation.delta_t needs its capacity and cop")
            flow = load / (operation.delta_t * self.density * self.fluid.heat_capacity(self.temperature))
        else:
            return None
        return flow + np.zeros(self.points)


def operating_point_of(plant: Plant, points: int, results: Results) -> OperatingPoint:
    field = borefield_of(plant)
    fluid = needed(plant.fluid, "fluid", 'name one, such as "water" or "propylene glycol 25 %"')
    temperature = _temperature(plant, fluid)
    results.flag(
        "unused_input", bool(plant.heat_pumps), "A steady analysis leaves out the building's heat_pumps and pipes."
    )
    try:
        density, viscosity = floats(fluid.density(temperature)), floats(fluid.viscosity(temperature))
    except InputError as error:
        raise prefixed(error, "operation.temperature: ") from None
    if listed := catalogue().get(fluid.name or ""):
        results.assume(f"{fluid.name} is from {listed['source']}; {listed['assumed']}.")
    if np.all(np.isinf(fluid.temperature_range[1])):
        results.assume("The fluid's properties are constants, which operation.temperature does not change.")
    check_shared_values(field, results)
    heating, load = _load(plant, HeatPumpPerformance.of(plant, fluid), temperature, results)
    return OperatingPoint(
        plant, field, points, fluid, temperature, density, viscosity, heating, load, depth_of(field, load)
    )


def check_shared_values(field: Borefield, results: Results) -> None:
    for key in field.overridden_keys():
        template = f"borehole.{key} has no effect, since every borehole has its own. Remove it, or change theirs."
        results.flag("unused_input", True, template)


def _temperature(plant: Plant, fluid: Fluid) -> Floats:
    low, high = fluid.temperature_range
    if plant.operation.temperature is None and np.all(np.isinf(high)):
        return floats(np.maximum(low, 0.0))  # constant properties are the same at any temperature
    return needed(plant.operation.temperature, "operation.temperature", "the fluid's properties depend on it")


def _load(
    plant: Plant, performance: HeatPumpPerformance, temperature: Floats, results: Results
) -> tuple[Floats | None, Floats | None]:
    """The heat pump's output, and what it draws from the ground."""
    performance.note_corrections(results)
    if plant.heat_pump is None or not plant.heat_pump.given():
        return None, None
    heating, demand = performance.at("capacity", temperature), plant.building.demand if plant.building else 0.0
    is_for_the_hours = plant.loads is not None and plant.building is None
    is_only_a_loss = performance.heat_pump.knows("pressure_drop") and not performance.heat_pump.knows("cop")
    if heating is None and (is_for_the_hours or is_only_a_loss):
        return None, None
    cop = needed(performance.at("cop", temperature), "heat_pump.cop", "the heat drawn from the ground depends on it")
    if performance.follows_temperature() or performance.heat_pump.varies("capacity"):
        results.assume("The heat pump's inlet is taken to be at operation.temperature.")
        performance.check_range("cop", temperature, True, results)
    if heating is None:
        needed(np.all(demand > 0) or None, "heat_pump.capacity", "give it, or the building's demand")
        results.assume("The heat pump's capacity equals the building's demand.")
        heating = demand
    results.flag(
        "heat_pump_too_small",
        heating < 0.95 * demand,
        "The heat pump covers {share:.0f} % of the building's demand.",
        share=100 * heating / np.maximum(demand, heating),
    )
    return heating, ground_load(heating, cop)


def depth_of(field: Borefield, load: Floats | None) -> FloatArray:
    depth, extraction = field.column("depth"), field.column("specific_extraction")
    field.refuse_missing(np.isnan(depth) & np.isnan(extraction), "depth", "give it, or specific_extraction")
    if np.isnan(extraction).all():
        return depth
    load = needed(load, "heat_pump", "borehole.specific_extraction needs its capacity and cop")
    if np.isnan(extraction).any() or np.ptp(extraction, axis=0).any():
        raise InputError("borehole.specific_extraction sets one depth for all; no borehole may have its own beside it")
    depth = load / (extraction * len(field.names))
    field.require((depth >= 1) & (depth <= 5000), "specific_extraction gives a depth of {depth:.4g} m", depth=depth)
    return floats(depth)
