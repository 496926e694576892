"""The loads in each step, and what the heat pump makes of them."""

from dataclasses import dataclass

import numpy as np

from ghxlab.analysis.heat_pumps.performance import HeatPumpPerformance
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import require
from ghxlab.model.plant.loads import BUILDING, BUILDING_LOADS
from ghxlab.physics.ground.peak_load_response import ground_load, injected_heat


@dataclass(frozen=True)
class Demand:
    """`steps` are those in which the pump runs, and the loads are theirs."""

    steps: IntArray
    heating: FloatArray
    cooling: FloatArray
    performance: HeatPumpPerformance
    is_building: bool

    @classmethod
    def of(cls, inputs: SimulationInputs, results: Results) -> "Demand":
        timeline, purpose = inputs.timeline, "give the hourly heating and cooling, or a building and its weather"
        loads = needed(inputs.plant.loads, "loads", purpose)
        heating, cooling = timeline.spread(loads.heating), timeline.spread(loads.cooling)
        is_building = loads.side == BUILDING
        steps = np.flatnonzero(heating + cooling if is_building else heating - cooling)
        require(steps.size > 0, "loads: there is no load at all on the ground, so there is nothing to simulate")
        demand = cls(steps, heating[steps], cooling[steps], inputs.performance, is_building)
        for key, load in demand._by_cop().items():
            if is_building and load.any():
                needed(demand.performance.at(key, 0.0), f"heat_pump.{key}", "the building's loads pass through it")
        if "side" not in loads.given():
            results.assume("The loads are those on the ground, not the building's.")
            results.flag(
                "load_side",
                BUILDING_LOADS in loads.note,
                "The loads come from a building simulation, but they are taken as the heat of the ground, without a "
                'heat pump in between. Set loads.side to "building", or to "ground" if this is what you mean.',
            )
        results.flag(
            "unused_input",
            inputs.plant.weather is not None,
            "The weather is not used, because the plant has hourly loads. It drives only a building with a heat_loss.",
        )
        if loads.note:
            results.assume(loads.note)
        if max(len(loads.heating or ()), len(loads.cooling or ())) * timeline.per_hour > timeline.steps:
            results.flag("unused_input", True, f"Only the first {timeline.years} years of the loads are simulated.")
        results.assume("Heating and cooling of the same hour are netted, and no heat of the pump is added.")
        return demand

    @property
    def follows_temperature(self) -> bool:
        return self.is_building and self.performance.follows_temperature()

    def on_the_ground(self, inlet_temperature: FloatArray) -> FloatArray:
        """The heat drawn, at the temperature that enters the heat pump."""
        if not self.is_building:
            return self.heating - self.cooling
        cop, cooling_cop = (self._cop(key, inlet_temperature) for key in self._by_cop())
        return floats(ground_load(self.heating, cop) - injected_heat(self.cooling, cooling_cop))

    def electricity(self, inlet_temperature: FloatArray, results: Results) -> FloatArray | None:
        """The heat pump's power, if its COP is known."""
        used = {key: load for key, load in self._by_cop().items() if load.any()}
        unknown = [key for key in used if not self.performance.heat_pump.knows(key)]
        if "cop" in unknown or len(unknown) == len(used):
            return None
        if unknown:
            results.assume("Without heat_pump.cooling_cop, cooling is taken to need no compressor.")
        self._check(inlet_temperature, results)
        cop, cooling_cop = (self._cop(key, inlet_temperature) for key in self._by_cop())
        if self.is_building:
            return floats(self.heating / cop + self.cooling / cooling_cop)
        return floats(self.heating / (cop - 1) + self.cooling / (cooling_cop + 1))

    def _by_cop(self) -> dict[str, FloatArray]:
        return {"cop": self.heating, "cooling_cop": self.cooling}

    def _cop(self, key: str, inlet_temperature: FloatArray) -> FloatArray:
        cop = self.performance.at(key, inlet_temperature)
        return floats(np.inf if cop is None else cop)

    def _check(self, inlet: FloatArray, results: Results) -> None:
        cop, cooling_cop = (self._cop(key, inlet) for key in self._by_cop())
        outputs = (self.heating, self.cooling)
        if not self.is_building:
            outputs = (
                floats(self.heating / ground_load(1.0, cop)),
                floats(self.cooling / injected_heat(1.0, cooling_cop)),
            )
        for prefix, output in zip(("", "cooling_"), outputs, strict=True):
            self.performance.check_range(f"{prefix}cop", inlet, output > 0, results)
            if (capacity := self.performance.at(f"{prefix}capacity", inlet)) is not None:
                results.flag(
                    "heat_pump_too_small",
                    output > capacity * (1 + 1e-9),
                    f"The loads ask {{output:.4g}} kW of a {prefix}capacity of {{capacity:.4g}} kW, "
                    "and are simulated in full.",
                    output=output / 1e3,
                    capacity=capacity / 1e3,
                    worst=output - capacity,
                )
