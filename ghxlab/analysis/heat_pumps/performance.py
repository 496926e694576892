"""The heat pump's ratings, corrected for the antifreeze in the loop after Gagné-Boisvert (2017)."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray, Floats, floats
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.plant.heat_pump import Corrections, HeatPump
from ghxlab.model.plant.plant import Plant
from ghxlab.physics.fluids.antifreeze_corrections import (
    CAPACITY_CONSTANT,
    POWER_CONSTANT,
    decrement_factor,
    head_loss_factor,
    performance_factor,
)

_MAX_EXACT_TEMPERATURES = 300  # for more, the correction factors are interpolated between this many
_MINIMUM_COP = 1.01  # at a COP of 1, the heat pump would extract no heat
_NO_HEAT_PUMP = HeatPump()
_CORRECTED_QUANTITIES = {"head_loss": "pressure drop", "capacity": "heating capacity", "power": "electric power"}


@dataclass(frozen=True)
class HeatPumpPerformance:
    """Capacity, COP and pressure drop of the heat pump, corrected for the loop's fluid.

    An inlet temperature is that of the fluid that comes from the ground, in °C.
    """

    heat_pump: HeatPump  # the ratings
    corrections: Corrections  # which of the ratings hold for water and must be corrected
    fluid: Fluid  # the fluid in the loop
    section: str = "heat_pump"  # the one that gives the ratings, for messages

    @classmethod
    def of(cls, plant: Plant, fluid: Fluid) -> "HeatPumpPerformance":
        """Return the performance of the plant's heat pump. If the plant has none, all its values are unknown."""
        return cls(plant.heat_pump or _NO_HEAT_PUMP, plant.corrections, fluid)

    def follows_temperature(self) -> bool:
        """Tell whether the COP of heating or of cooling changes with the inlet temperature."""
        is_corrected = self.corrections.capacity or self.corrections.power
        return is_corrected or self.heat_pump.varies("cop") or self.heat_pump.varies("cooling_cop")

    def at(self, key: str, inlet_temperature: Floats) -> Floats | None:
        """Return a capacity in W or a COP, or None if it is not given.

        The key is "capacity", "cop", "cooling_capacity" or "cooling_cop". Corrections are known for heating only.
        """
        value = self.heat_pump.at(key, inlet_temperature)
        if value is None or key.startswith("cooling"):
            return value
        if self.corrections.capacity:
            value = value * self.factors(inlet_temperature)["capacity"]
        if key == "capacity":
            return value
        if self.corrections.power:
            value = value / self.factors(inlet_temperature)["power"]
        return floats(np.maximum(value * self.heat_pump.cop_factor, _MINIMUM_COP))

    def pressure_drop(self, volume_flow: Floats, inlet_temperature: Floats) -> Floats | None:
        """Return the heat pump's pressure drop in Pa at a flow in m³/s, or None if it is not given."""
        rated_drop = self.rated_pressure_drop(volume_flow, inlet_temperature)
        return None if rated_drop is None else rated_drop * self.loss_factor(inlet_temperature)

    def rated_pressure_drop(self, volume_flow: Floats, inlet_temperature: Floats) -> Floats | None:
        """Return the same as `pressure_drop`, but without the correction for the fluid."""
        rated_drop = self.heat_pump.at("pressure_drop", inlet_temperature)
        if rated_drop is None:
            return None
        if self.heat_pump.rated_flow is None:
            raise InputError("heat_pump.rated_flow is missing. Give the flow at which the pressure_drop was measured.")
        flow_factor = (volume_flow / self.heat_pump.rated_flow) ** self.heat_pump.flow_exponent
        return rated_drop * flow_factor

    def loss_factor(self, temperature: Floats) -> Floats:
        """Return the pressure drop with the loop's fluid divided by that with water, or 1 if it is not corrected."""
        return self.factors(temperature, ("head_loss",))["head_loss"] if self.corrections.head_loss else 1.0

    def factors(self, temperature: Floats, keys: tuple[str, ...] = ("capacity", "power")) -> dict[str, FloatArray]:
        """Return the correction factors "head_loss", "capacity" or "power", whether or not they are switched on.

        Each is the value with the loop's fluid, divided by that with water at the same temperature. Outside the
        temperature range of either liquid, the properties at the end of its range are used.
        """
        if np.size(temperature) > _MAX_EXACT_TEMPERATURES and self._is_single_fluid():
            samples = np.linspace(np.min(temperature), np.max(temperature), _MAX_EXACT_TEMPERATURES)
            sampled = self.factors(samples, keys)
            return {key: floats(np.interp(temperature, samples, values)) for key, values in sampled.items()}

        def relative_to_water(name: str) -> FloatArray:
            of_fluid, of_water = (
                getattr(each, name)(np.clip(temperature, *each.temperature_range)) for each in (self.fluid, _water())
            )
            return floats(of_fluid / of_water)

        density = relative_to_water("density")
        viscosity = relative_to_water("viscosity")
        factors = {"head_loss": head_loss_factor(density, viscosity)}
        if keys != ("head_loss",):  # that one needs no thermal properties, which a fluid may lack
            heat_capacity = relative_to_water("heat_capacity")
            convection_factor = decrement_factor(density, viscosity, heat_capacity, relative_to_water("conductivity"))
            factors["capacity"] = performance_factor(convection_factor, CAPACITY_CONSTANT)
            factors["power"] = performance_factor(convection_factor, POWER_CONSTANT)
        return {key: floats(factors[key]) for key in keys}

    def note_corrections(self, results: Results) -> None:
        """State which ratings are corrected for the fluid."""
        if corrected := [_CORRECTED_QUANTITIES[key] for key, is_on in self.corrections.given().items() if is_on]:
            results.assume(
                "These ratings hold for water, and are corrected for the loop's fluid after Gagné-Boisvert (2017): "
                f"{', '.join(corrected)}."
            )

    def check_range(self, key: str, inlet_temperature: Floats, applies: BoolArray | bool, results: Results) -> None:
        """Flag inlet temperatures at which the value under `key` is not known, wherever `applies` is true."""
        low, high = self.heat_pump.known_range(key)
        has_table = bool(self.heat_pump.column(key)[0])
        fallback = "The nearest row of its table is used." if has_table else "The value is extrapolated."
        relevant = np.where(applies, inlet_temperature, 0.0)
        results.flag(
            "heat_pump_range",
            applies & ((inlet_temperature < low) | (inlet_temperature > high)),
            "The fluid enters the heat pump at {inlet:.1f} °C, but the data for {key} end at {end:g} °C. " + fallback,
            key=f"{self.section}.{key}",
            end=np.where(inlet_temperature < low, low, high),
            inlet=inlet_temperature,
            worst=np.maximum(low - relevant, relevant - high),
        )

    def _is_single_fluid(self) -> bool:
        """Tell whether the fluid is the same at all points. In a sweep, it may hold an array of values."""
        values = [self.fluid.temperature_range[0], *self.fluid.given().values()]
        return not any(np.ndim(value) for value in values if not isinstance(value, tuple))


@cache
def _water() -> Fluid:
    return Fluid.from_data("water")
