"""The plant's heat pump with the plant's fluid in it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray, Floats, floats
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.plant.heat_pump import Corrections, HeatPump
from ghxlab.model.plant.plant import Plant
from ghxlab.physics.fluids import antifreeze_corrections as corrections

_SAMPLES = 300


@dataclass(frozen=True)
class HeatPumpPerformance:
    heat_pump: HeatPump
    corrections: Corrections
    fluid: Fluid

    @classmethod
    def of(cls, plant: Plant, fluid: Fluid) -> "HeatPumpPerformance":
        return cls(plant.heat_pump or HeatPump(), plant.corrections, fluid)

    def follows_temperature(self) -> bool:
        is_corrected = self.corrections.capacity or self.corrections.power
        return is_corrected or self.heat_pump.varies("cop") or self.heat_pump.varies("cooling_cop")

    def at(self, key: str, inlet: Floats) -> Floats | None:
        """A capacity or a COP. The corrections are known for heating only."""
        value = self.heat_pump.at(key, inlet)
        if value is None or key.startswith("cooling"):
            return value
        if self.corrections.capacity:
            value = value * self.factors(inlet)["capacity"]
        if key == "capacity":
            return value
        if self.corrections.power:
            value = value / self.factors(inlet)["power"]
        return floats(np.maximum(value * self.heat_pump.cop_factor, 1.01))

    def pressure_drop(self, flow: Floats, inlet: Floats) -> Floats | None:
        rated = self.heat_pump.at("pressure_drop", inlet)
        if rated is None:
            return None
        if self.heat_pump.rated_flow is None:
            raise InputError("heat_pump.rated_flow is missing; its pressure_drop holds at that flow")
        return rated * (flow / self.heat_pump.rated_flow) ** self.heat_pump.flow_exponent * self.loss_factor(inlet)

    def loss_factor(self, temperature: Floats) -> Floats:
        return self.factors(temperature, ("head_loss",))["head_loss"] if self.corrections.head_loss else 1.0

    def factors(self, temperature: Floats, keys: tuple[str, ...] = ("capacity", "power")) -> dict[str, FloatArray]:
        """Beyond the range of the fluid or of water, the properties at its end hold."""
        if np.size(temperature) > _SAMPLES and np.ndim(self.fluid.temperature_range[0]) == 0 and self._is_one_fluid():
            samples = np.linspace(np.min(temperature), np.max(temperature), _SAMPLES)
            return {
                key: floats(np.interp(temperature, samples, each)) for key, each in self.factors(samples, keys).items()
            }

        def over_water(name: str) -> FloatArray:
            own, water = (
                getattr(each, name)(np.clip(temperature, *each.temperature_range)) for each in (self.fluid, _water())
            )
            return floats(own / water)

        density, viscosity = over_water("density"), over_water("viscosity")
        found = {"head_loss": corrections.head_loss_factor(density, viscosity)}
        if keys != ("head_loss",):
            film = corrections.film_factor(density, viscosity, over_water("heat_capacity"), over_water("conductivity"))
            found["capacity"] = corrections.performance_factor(film, corrections.CAPACITY_CONSTANT)
            found["power"] = corrections.performance_factor(film, corrections.POWER_CONSTANT)
        return {key: floats(found[key]) for key in keys}

    def _is_one_fluid(self) -> bool:
        """In a sweep a fluid may hold an array of values."""
        return not any(np.ndim(value) for value in self.fluid.given().values() if not isinstance(value, tuple))

    def note_corrections(self, results: Results) -> None:
        if chosen := [key.replace("_", " ") for key, is_on in self.corrections.given().items() if is_on]:
            results.assume(
                f"Ratings with water are corrected for the fluid, after Gagné-Boisvert: {', '.join(chosen)}."
            )

    def check_range(self, key: str, inlet: Floats, applies: BoolArray | bool, results: Results) -> None:
        low, high = self.heat_pump.known_range(key)
        beyond = "that of the nearest row is taken" if self.heat_pump.column(key)[0] else "its line is extended"
        used = np.where(applies, inlet, 0.0)
        results.flag(
            "heat_pump_range",
            applies & ((inlet < low) | (inlet > high)),
            f"The heat pump's {key} is known from {{low:g}} to {{high:g}} °C, not at {{inlet:.1f}} °C; {beyond}.",
            low=low,
            high=high,
            inlet=inlet,
            worst=np.maximum(low - used, used - high),
        )


@cache
def _water() -> Fluid:
    return Fluid.from_data("water")
