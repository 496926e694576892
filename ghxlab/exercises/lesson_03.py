"""The checks of the exercises of lesson 3, designing a loop."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units

_MEASURED_AT_3000 = 72.1e3  # Pa, at 3000 kg/h (Huber and Ochs 2007, table 4-1)


def _bends_that_close_the_gap() -> float:
    plant = gx.example("wehrli").replace({"operation.mass_flow": "3000 kg/h"})
    without, with_one = gx.sweep(gx.design, plant, {"borehole.bends": [0, 1]}, progress=False).pressure_drop
    return float((_MEASURED_AT_3000 - without) / (with_one - without))


def _return_after_a_long_cold_spell() -> float:
    changes = {"operation.peak_duration": "20 d", "ground.conductivity": 1.8}
    return float(gx.design(gx.example("wehrli").replace(changes)).return_temperature)


def _larger_house(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.design(plant)
    yield at_most("The depth", result.depth.max(), 150, units.LENGTH, "m")
    yield at_most("The total length of the boreholes", result.depth.sum(), 400, units.LENGTH, "m")
    yield at_least("The frost margin", result.frost_margin, 2, units.TEMPERATURE_DIFFERENCE, "K")
    yield at_most("The pump share", result.pump_share, 6, units.SHARE, "%")
    yield at_least("The Reynolds number in the U-tubes", result.reynolds.min(), 4000)


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="b",
        hints={
            "a": "Is the friction factor the same when the Reynolds number doubles? And which power of v is in Δp?",
            "c": "Each pipe still leads from the manifold to the borehole and back. Has its length changed?",
            "d": "The Reynolds number in the connecting pipes is 5724 before the change. Which regime is that?",
        },
    ),
    2: Calculate(
        expected=_bends_that_close_the_gap,
        within=1,
        hint="Use the velocity in one of the four parallel circuits, and the loss coefficient of a bend of 90°.",
    ),
    3: Calculate(
        expected=_return_after_a_long_cold_spell,
        kind=units.TEMPERATURE,
        unit="degC",
        within=0.1,
        hint="The conductivity is in the diffusivity and in the ground's resistance. Use the flow of one borehole.",
    ),
    4: Explain(
        right="a",
        hints={
            "b": "Look at the equation for the return temperature. Is the pump's heat in it at all?",
            "c": "The heat extraction is set by the heat pump. Does the flow appear in its equation?",
            "d": "Compare the convective resistance with the rest of Rb. And does it rise or fall with the flow?",
        },
    ),
    5: Design(
        start=lambda: gx.example("wehrli").replace({"heat_pump.capacity": "18 kW"}),
        free=("field.columns", "borehole.depth", "borehole.pipe_size", "operation.mass_flow"),
        constraints=_larger_house,
    ),
}
