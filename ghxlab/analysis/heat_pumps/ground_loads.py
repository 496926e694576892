"""A plant's hourly loads in each time step, and the ground load and electric power that follow from them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.heat_pumps.added_loads import AddedLoads
from ghxlab.analysis.heat_pumps.backup import split_loads
from ghxlab.analysis.heat_pumps.performance import HeatPumpPerformance
from ghxlab.analysis.heat_pumps.zones import given_hours, loads_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs
from ghxlab.analysis.simulation.timeline import Timeline
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, Floats, IntArray, floats
from ghxlab.errors import require
from ghxlab.model.plant.loads import BUILDING, BUILDING_LOADS, Loads
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.physics.ground import peak_load_response

NEEDED_FOR_BUILDING_LOADS = "it converts the building's loads into loads on the ground"
NO_LOAD = "loads: there is no load at all on the ground, so there is nothing to simulate."


class Switches(NamedTuple):
    """What the controllers of passive cooling and of a dry cooler do. Each value is one number, or [running step]."""

    passive_share: Floats = 0.0  # of the cooling load
    cooler_heat: Floats = 0.0  # W, from the air into the fluid
    cooler_share: Floats = 0.0  # of the step, in which the dry cooler runs


@dataclass(frozen=True)
class GivenLoads:
    """The heating and cooling loads of a plant's `[loads]` section, up to their power limits, and its added loads.

    They are met in full, unless cooling is only passive.
    An inlet temperature is that of the fluid that enters the heat pump, in °C, as [running step].
    """

    running_steps: IntArray  # the indices of the steps with a load, or in which a dry cooler may run
    heating: FloatArray  # W, [running step]
    cooling: FloatArray  # W, [running step]; positive too
    performance: HeatPumpPerformance
    is_building_side: bool  # whether the loads are the building's; otherwise they act directly on the ground
    added: AddedLoads  # hot water, passive cooling and regeneration

    @classmethod
    def of(cls, inputs: SimulationInputs, results: Results) -> "GivenLoads":
        """Collect and check the plant's loads, and state how they are understood."""
        timeline = inputs.timeline
        loads = loads_of(inputs.plant)
        heating, cooling = map(timeline.in_each_step, split_loads(loads).served)
        is_building_side = loads.side == BUILDING
        added = AddedLoads.of(inputs, bool(cooling.any()), results)
        has_load = (heating + cooling if is_building_side else heating - cooling) != 0
        steps = np.flatnonzero(has_load | added.may_need_the_pump())
        require(steps.size > 0, NO_LOAD)
        for key, is_used in (("cop", heating.any()), ("cooling_cop", cooling.any() and added.may_cool_actively)):
            if is_building_side and is_used:
                needed(inputs.performance.at(key, 0.0), f"heat_pump.{key}", NEEDED_FOR_BUILDING_LOADS)
        note_loads(loads, timeline, results)
        results.flag(
            "unused_input",
            inputs.plant.weather is not None and added.cooler is None,
            "The weather has no effect, because the plant has hourly loads. It is used only with building.heat_loss "
            "or with a dry_cooler.",
        )
        results.assume(
            "Heating and cooling in the same hour offset each other. The circulating pump adds no heat to the fluid."
        )
        return cls(steps, heating[steps], cooling[steps], inputs.performance, is_building_side, added.in_steps(steps))

    @property
    def depends_on_temperature(self) -> bool:
        """Whether the ground load changes with the fluid's temperature, through a COP or a controller."""
        return (self.is_building_side and self.performance.follows_temperature()) or self.added.follows_temperature

    def first_switches(self, undisturbed_temperature: float) -> Switches:
        """Return a first guess of what the controllers do, for ground at this temperature in °C."""
        passive = self.added.passive
        is_passive = passive is not None and (undisturbed_temperature < passive.limit or not passive.has_active_cooling)
        return Switches(float(is_passive))

    def regenerated(self, switches: Switches) -> Floats | None:
        """Return the heat that the source and the dry cooler give to the fluid in W, or None without them."""
        source = self.added.source
        if self.added.cooler is None:
            return source
        return switches.cooler_heat if source is None else source + switches.cooler_heat

    def active_cooling(self, passive_share: Floats) -> FloatArray:
        """Return the cooling output of the compressor in W, if this share of the load is cooled passively."""
        if self.added.passive is None:
            return self.cooling
        return floats(self.cooling * (1 - passive_share) * self.added.may_cool_actively)

    def ground_load(self, inlet_temperature: FloatArray, passive_share: Floats = 0.0) -> FloatArray:
        """Return the heat that is extracted from the ground in W, without a dry cooler. Heat injection is negative."""
        added = self.added
        if self.is_building_side:
            extracted = peak_load_response.ground_load(self.heating, self._cop("cop", inlet_temperature))
            cooling_cop = self._cop("cooling_cop", inlet_temperature)
            load = extracted - peak_load_response.injected_heat(self.active_cooling(passive_share), cooling_cop)
        else:
            load = self.heating - self.cooling
        if added.passive is not None:
            load -= peak_load_response.injected_heat(self.cooling * passive_share, added.passive.cop)
        if added.hot_water is not None or added.source is not None:
            load += added.ground_load(inlet_temperature)
        return floats(load)

    def least_flow_loads(self, inlet_temperature: FloatArray) -> FloatArray | None:
        """Return the load in W for which a flow with a constant ΔT runs at least, or None if there is no such load.

        Hot water gets its flow even if cooling offsets it. Passive cooling that is throttled gets that of its demand.
        """
        added = self.added
        least = None if added.hot_water is None else added.hot_water - added.hot_water_power(inlet_temperature)
        if added.may_cool_actively:
            return least
        return floats(np.maximum(self.cooling, 0.0 if least is None else least))

    def electric_power(
        self, inlet_temperature: FloatArray, results: Results, passive_share: Floats = 0.0
    ) -> FloatArray | None:
        """Return the heat pump's electric power in W without hot water, and check its ratings.

        Without its COP, return None.
        """
        cooling_output = self.active_cooling(passive_share)
        used = [key for key, load in (("cop", self.heating), ("cooling_cop", cooling_output)) if load.any()]
        unknown = [key for key in used if not self.performance.heat_pump.knows(key)]
        if "cop" in unknown or (unknown and unknown == used and self.added.hot_water is None):
            return None
        if unknown:
            results.assume("Cooling needs no compressor (free cooling), because heat_pump.cooling_cop is not given.")
        cop = self._cop("cop", inlet_temperature)
        cooling_cop = self._cop("cooling_cop", inlet_temperature)
        heating_output = self.heating
        if not self.is_building_side:
            heating_output = floats(self.heating / peak_load_response.ground_load(1.0, cop))
            cooling_output = floats(self.cooling / peak_load_response.injected_heat(1.0, cooling_cop))
        with_hot_water = heating_output if self.added.hot_water is None else heating_output + self.added.hot_water
        self.performance.check_range("cop", inlet_temperature, heating_output > 0, results)
        self._check_capacity("capacity", with_hot_water, inlet_temperature, results)
        self.performance.check_range("cooling_cop", inlet_temperature, cooling_output > 0, results)
        self._check_capacity("cooling_capacity", cooling_output, inlet_temperature, results)
        return floats(heating_output / cop + cooling_output / cooling_cop)

    def _cop(self, key: str, inlet_temperature: FloatArray) -> FloatArray:
        """Return the COP under this key. One that is not given is infinite, so that it takes no electricity."""
        cop = self.performance.at(key, inlet_temperature)
        return floats(np.inf if cop is None else cop)

    def _check_capacity(
        self, capacity_key: str, output: FloatArray, inlet_temperature: FloatArray, results: Results
    ) -> None:
        """Flag an output in W that is above the capacity."""
        if (capacity := self.performance.at(capacity_key, inlet_temperature)) is not None:
            results.flag(
                "heat_pump_too_small",
                output > capacity * (1 + 1e-9),
                "The loads need {output:.4g} kW from the heat pump, but heat_pump.{key} is only {capacity:.4g} kW. "
                "The simulation still meets them in full. Choose a larger heat pump, or plan a backup.",
                key=capacity_key,
                output=output / 1e3,
                capacity=capacity / 1e3,
                worst=output - capacity,
            )


def note_loads(loads: Loads, timeline: Timeline, results: Results) -> None:
    """State how hourly loads are understood, and flag a side that is in doubt and years that are not simulated."""
    if "side" not in loads.given():
        results.assume("The loads are those on the ground, not those of the building.")
        results.flag(
            "load_side",
            BUILDING_LOADS in loads.note,
            "The loads come from a building simulation, but they are applied directly to the ground, without a "
            'heat pump in between. Set loads.side to "building", or to "ground" if this is what you mean.',
        )
    if loads.note:
        results.assume(loads.note)
    results.flag(
        "unused_input",
        given_hours(loads) > timeline.years * HOURS_IN_A_YEAR,
        f"The loads cover more years than the {timeline.years} that are simulated. "
        "Raise simulation.years to use all of them.",
    )
