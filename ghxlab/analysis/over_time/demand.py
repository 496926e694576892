"""The loads in each step, and what the heat pump makes of them."""

from dataclasses import dataclass

import numpy as np

from ghxlab.analysis.duty import needed
from ghxlab.analysis.over_time.timeline import Timeline
from ghxlab.analysis.results import Results
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import require
from ghxlab.model.loads import BUILDING
from ghxlab.model.plant import Plant
from ghxlab.model.site import HeatPump
from ghxlab.physics.ground import ground_load, injected_heat


@dataclass(frozen=True)
class Demand:
    """`steps` are those in which the pump runs, and the loads are theirs."""

    steps: IntArray
    heating: FloatArray
    cooling: FloatArray
    heat_pump: HeatPump
    is_building: bool

    @classmethod
    def of(cls, plant: Plant, timeline: Timeline, results: Results) -> "Demand":
        loads = needed(plant.loads, "loads", "give the hourly heating and cooling")
        heating, cooling = timeline.spread(loads.heating), timeline.spread(loads.cooling)
        is_building = loads.side == BUILDING
        steps = np.flatnonzero(heating + cooling if is_building else heating - cooling)
        require(steps.size > 0, "loads: there is no load at all on the ground, so there is nothing to simulate")
        demand = cls(steps, heating[steps], cooling[steps], plant.heat_pump or HeatPump(), is_building)
        for key, load in demand._by_cop().items():
            if is_building and load.any():
                needed(demand.heat_pump.at(key, 0.0), f"heat_pump.{key}", "the building's loads pass through it")
        if "side" not in loads.given():
            results.assume("The loads are those on the ground, not the building's.")
        if loads.note:
            results.assume(loads.note)
        if max(len(loads.heating or ()), len(loads.cooling or ())) * timeline.per_hour > timeline.steps:
            results.flag("unused_input", True, f"Only the first {timeline.years} years of the loads are simulated.")
        results.assume("Heating and cooling of the same hour are netted, and no heat of the pump is added.")
        return demand

    @property
    def follows_temperature(self) -> bool:
        return self.is_building and bool(self.heat_pump.table)

    def on_the_ground(self, inlet_temperature: FloatArray) -> FloatArray:
        """The heat drawn, at the temperature that enters the heat pump."""
        if not self.is_building:
            return self.heating - self.cooling
        cop, cooling_cop = (self._cop(key, inlet_temperature) for key in self._by_cop())
        return floats(ground_load(self.heating, cop) - injected_heat(self.cooling, cooling_cop))

    def electricity(self, inlet_temperature: FloatArray, results: Results) -> FloatArray | None:
        """The heat pump's power, if its COP is known."""
        used = {key: load for key, load in self._by_cop().items() if load.any()}
        unknown = [key for key in used if self.heat_pump.at(key, 0.0) is None]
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
        cop = self.heat_pump.at(key, inlet_temperature)
        return floats(np.inf if cop is None else cop)

    def _check(self, inlet: FloatArray, results: Results) -> None:
        for key, load in self._by_cop().items():
            if known := self.heat_pump.column(key)[0]:
                results.flag(
                    "heat_pump_range",
                    (load > 0) & ((inlet < known[0]) | (inlet > known[-1])),
                    f"The heat pump's {key} is known from {known[0]:g} to {known[-1]:g} °C, not at {{inlet:.1f}} °C; "
                    "that of the nearest row is taken.",
                    inlet=inlet,
                )
        if self.heat_pump.capacity is not None:
            output = self.heating if self.is_building else self.heating / ground_load(1.0, self._cop("cop", inlet))
            results.flag(
                "heat_pump_too_small",
                output > self.heat_pump.capacity * (1 + 1e-9),
                f"The loads ask up to {output.max() / 1e3:.4g} kW of a heat pump of "
                f"{self.heat_pump.capacity / 1e3:.4g} kW, and are simulated in full.",
            )
