"""What every way of simulating a plant starts from, and what it ends with."""

from dataclasses import dataclass, field

import numpy as np

from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.ground.field_resistance import FieldResistance
from ghxlab.analysis.ground.ground_model import GroundModel
from ghxlab.analysis.ground.ground_properties import undisturbed_temperature
from ghxlab.analysis.ground.ground_response import PURPOSE, GroundResponse
from ghxlab.analysis.ground.u_tubes import UTubes
from ghxlab.analysis.hydraulics.loop_network import Loop, loop_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.timeline import Timeline
from ghxlab.analysis.steady.operating_point import OperatingPoint, check_shared_values, depth_of, needed
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.plant.site import Ground
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.physics.hydraulics.flow_table import between, tabulate

MINIMUM_FLOW_SHARE = 1e-7


@dataclass(frozen=True)
class SimulationState:
    """Of the `steps` in which the pump runs; `wall` and `all_steps` are of all. Heat drawn is positive."""

    steps: IntArray
    load: FloatArray
    wall: FloatArray
    mean: FloatArray
    half_delta_t: FloatArray
    mass_flow: FloatArray
    resistance: FloatArray
    log_flow: FloatArray  # ln u, as in the flow table
    tables: FieldResistance
    ground_model: GroundModel
    has_constant_flow: bool
    all_steps: dict[str, FloatArray] = field(default_factory=dict)
    by_unit: dict[str, FloatArray] = field(default_factory=dict)  # [unit, step], of all steps

    @property
    def outlet(self) -> FloatArray:
        return self.mean + self.half_delta_t

    @property
    def inlet(self) -> FloatArray:
        return self.mean - self.half_delta_t


class SimulationInputs:
    """One plant over its years. `loop` is its network at ρ = ν = 1."""

    def __init__(self, plant: Plant, results: Results) -> None:
        field = borefield_of(plant)
        self.plant, self.timeline = plant, Timeline.of(plant.simulation, results)
        self.properties = PropertyTable(plant.fluid, results)
        check_shared_values(field, results)
        field.needed("depth", "a simulation needs it, and `size` finds it")
        one = floats(1.0)
        operating_point = OperatingPoint(
            plant, field, 1, self.properties.fluid, 0.0, one, one, None, None, depth_of(field, None)
        )
        self.loop: Loop = loop_of(operating_point)
        self.performance = operating_point.performance
        self.performance.note_corrections(results)
        self.flow_effect = _flow_effect(plant, results)
        self.ground = GroundResponse.of(plant.ground, field, operating_point.depth, results)
        each = undisturbed_temperature(operating_point, plant.ground or Ground(), PURPOSE, results)
        self.undisturbed = float(np.sum((each * operating_point.depth)[field.is_open])) / self.ground.length
        self.u_tubes = UTubes(field, self.ground.conductivity)
        self.u_tubes.note_defaults(results)

    @property
    def duration(self) -> float:
        return (self.timeline.years + self.plant.simulation.warm_up_years) * YEAR

    def tables(self, least: float, most: float, factors: FloatArray) -> FieldResistance:
        """For mass flows between these amounts times the factors, at any temperature."""
        per_amount = factors / self.properties.viscosity
        highest = max(most, 1e-9) * per_amount.max()
        lowest = max(least * per_amount.min() / 1.5, MINIMUM_FLOW_SHARE * highest)
        table = tabulate(self.loop.network(), np.flatnonzero(self.loop.is_open), lowest, highest)
        return FieldResistance(self.loop, table, self.properties, self.u_tubes)

    def log_flow(self, amount: float, factors: FloatArray) -> float:
        """ln u at the undisturbed temperature."""
        per_amount = np.interp(self.undisturbed, self.properties.temperatures, factors / self.properties.viscosity)
        return float(np.log(max(amount, 1e-12) * per_amount))

    def inlet_as_rated(self, mean: FloatArray, half_delta_t: FloatArray, mass_flow: FloatArray) -> FloatArray:
        """The inlet temperature at which the heat pump would do at its rated flow what it does at this one."""
        sensitivity, rated_flow = self.flow_effect
        if not sensitivity:
            return mean + half_delta_t
        flow = mass_flow / between(self.properties.density, *self.properties.locate(mean))
        return mean + half_delta_t - sensitivity * 2 * half_delta_t * (1 - flow / rated_flow)

    def ground_model(self, tables: FieldResistance, typical_flow: float) -> GroundModel:
        fed = tables.fed(self.undisturbed, floats([typical_flow]))
        # A little past the end, so that the three pulses of ASHRAE's equation share the response.
        return GroundModel(self.ground, self.loop, tables, fed, self.undisturbed, self.duration + 0.1 * YEAR)


def _flow_effect(plant: Plant, results: Results) -> tuple[float, float]:
    """The heat pump's flow_sensitivity, and its rated flow."""
    heat_pump = plant.heat_pump
    if heat_pump is None or not heat_pump.flow_sensitivity:
        return 0.0, 1.0
    if plant.heat_pumps:
        results.flag("unused_input", True, "heat_pump.flow_sensitivity is idle: each unit of a loop has its unit_flow.")
        return 0.0, 1.0
    return heat_pump.flow_sensitivity, needed(heat_pump.rated_flow, "heat_pump.rated_flow", "flow_sensitivity needs it")
