"""The checks of the exercises of lesson 1, a tour."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units


def _power_of_a_modern_pump() -> float:
    plant = gx.example("wehrli").replace({"operation.mass_flow": "3300 kg/h", "pump.efficiency": 0.45})
    return float(gx.design(plant).pump_power)


def _less_drilling_and_pumping(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.design(plant)
    yield at_most("The depth", result.depth.max(), 150, units.LENGTH, "m")
    yield at_most("The pump's power", result.pump_power, 100, units.POWER, "W")
    yield at_least("The frost margin", result.frost_margin, 2.3, units.TEMPERATURE_DIFFERENCE, "K")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="c",
        hints={
            "a": "The water warms by only a few kelvins. How much does that change its density?",
            "b": "The filling pressure is the same before and after the pump. Can it move the water around the loop?",
        },
    ),
    2: Calculate(
        expected=_power_of_a_modern_pump,
        kind=units.POWER,
        unit="W",
        percent=2,
        hint="Convert the flow to m³/s and the pressure drop to Pa, and remember the efficiency.",
    ),
    3: Design(
        start=lambda: gx.example("wehrli"),
        free=("operation.mass_flow", "borehole.depth"),
        constraints=_less_drilling_and_pumping,
    ),
}
