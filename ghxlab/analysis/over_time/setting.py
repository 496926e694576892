"""What every way of simulating a plant starts from, and what it ends with."""

from dataclasses import dataclass, field, replace

import numpy as np

from ghxlab.analysis.duty import Duty, check_shared_values, depth_of
from ghxlab.analysis.loop import Loop, loop_of
from ghxlab.analysis.over_time.field_resistance import FieldResistance
from ghxlab.analysis.over_time.ground_response import PURPOSE, GroundResponse
from ghxlab.analysis.over_time.properties import Properties
from ghxlab.analysis.over_time.timeline import Timeline
from ghxlab.analysis.probes import Probes
from ghxlab.analysis.results import Results
from ghxlab.analysis.site import undisturbed_temperature
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.model.plant import Plant, borefield_of
from ghxlab.model.series import YEAR
from ghxlab.model.site import Ground
from ghxlab.physics.flow_table import tabulate

LEAST_SHARE_OF_FLOW = 1e-7
_NOTABLE_UNEVENNESS = 0.05


@dataclass(frozen=True)
class State:
    """Of the `steps` in which the pump runs; `wall` and `all_steps` are of all. Heat drawn is positive."""

    steps: IntArray
    load: FloatArray
    wall: FloatArray
    mean: FloatArray
    half_spread: FloatArray
    mass_flow: FloatArray
    resistance: FloatArray
    log_flow: FloatArray  # ln u, as in the flow table
    tables: FieldResistance
    typical_flow: float  # ln u
    has_constant_flow: bool
    all_steps: dict[str, FloatArray] = field(default_factory=dict)
    by_unit: dict[str, FloatArray] = field(default_factory=dict)  # [unit, step], of all steps

    @property
    def outlet(self) -> FloatArray:
        return self.mean + self.half_spread

    @property
    def inlet(self) -> FloatArray:
        return self.mean - self.half_spread


class Setting:
    """One plant over its years. `loop` is its network at ρ = ν = 1."""

    def __init__(self, plant: Plant, results: Results) -> None:
        field = borefield_of(plant)
        self.plant, self.timeline = plant, Timeline.of(plant.simulation, results)
        self.properties = Properties(plant.fluid, results)
        check_shared_values(field, results)
        field.needed("depth", "a simulation needs it, and `size` finds it")
        one = floats(1.0)
        duty = Duty(plant, field, 1, self.properties.fluid, 0.0, one, one, None, None, depth_of(field, None))
        self.loop: Loop = loop_of(duty)
        self.machine = duty.machine
        self.machine.note_corrections(results)
        self.ground = GroundResponse.of(plant.ground, field, duty.depth, results)
        each = undisturbed_temperature(duty, plant.ground or Ground(), PURPOSE, results)
        self.undisturbed = float(np.sum((each * duty.depth)[field.is_open])) / self.ground.length
        self.probes = Probes(field, self.ground.conductivity)
        self.probes.note_defaults(results)

    @property
    def duration(self) -> float:
        return (self.timeline.years + self.plant.simulation.warm_up_years) * YEAR

    def tables(self, least: float, most: float, factors: FloatArray) -> FieldResistance:
        """For mass flows between these amounts times the factors, at any temperature."""
        per_amount = factors / self.properties.viscosity
        highest = max(most, 1e-9) * per_amount.max()
        lowest = max(least * per_amount.min() / 1.5, LEAST_SHARE_OF_FLOW * highest)
        table = tabulate(self.loop.network(), np.flatnonzero(self.loop.is_open), lowest, highest)
        return FieldResistance(self.loop, table, self.properties, self.probes)

    def log_flow(self, amount: float, factors: FloatArray) -> float:
        """ln u at the undisturbed temperature."""
        per_amount = np.interp(self.undisturbed, self.properties.temperatures, factors / self.properties.viscosity)
        return float(np.log(max(amount, 1e-12) * per_amount))

    def g(
        self, times: FloatArray, tables: FieldResistance, typical_flow: float, results: Results | None, scale: float = 1
    ) -> FloatArray:
        """The field's g-function, and what it loses because its boreholes are not fed alike; `scale` stretches them."""
        geometry = self.ground.geometry
        ground = replace(self.ground, geometry=replace(geometry, depth=tuple(scale * each for each in geometry.depth)))
        # A little past the end, so that the three pulses of ASHRAE's equation share the g-function.
        g = ground.g(times, self.duration + 0.1 * YEAR)
        samples, per_g = np.geomspace(times.min(), times.max() * 1.001, 60), 1 / (2 * np.pi * ground.conductivity)
        own = ground.own_g(samples) * per_g
        lost = tables.unevenness(self.undisturbed, typical_flow, own) / per_g
        if np.abs(lost).max() < 1e-6:
            return g
        if results is not None:
            results.flag(
                "uneven_flow",
                lost[-1] > _NOTABLE_UNEVENNESS * g.max(),
                f"The boreholes' flows fit their depths so badly that the ground cools "
                f"{100 * lost[-1] / g.max():.0f} % more. This is estimated at the typical flow; "
                "balancing would avoid it.",
            )
        return g + np.interp(np.log(times), np.log(samples), lost)
