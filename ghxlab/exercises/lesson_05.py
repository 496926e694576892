"""The checks of the exercises of lesson 5, on pumps and circulators."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_most
from ghxlab.model.schema import units


def _speed_of_another_circulator() -> float:
    curve = [{"volume_flow": 0, "pressure": "120 kPa"}, {"volume_flow": "1.2 l/s", "pressure": "60 kPa"}]
    plant = gx.example("wehrli").replace({"pump": {"curve": curve}, "operation.mass_flow": "2000 kg/h"})
    return float(gx.design(plant).pump_speed)


def _more_flow_with_little_power(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.design(plant)
    yield at_most("The temperature difference ΔT", result.delta_t, 2.5, units.TEMPERATURE_DIFFERENCE, "K")
    yield at_most("The power of all pumps", result.pump_power, 180, units.POWER, "W")
    yield at_most("The speed", result.pump_speed, 100, units.SHARE, "%")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="b",
        hints={
            "a": "Both controls give the same flow through the same U-tubes. Can the friction there differ?",
            "c": "Which control needs the higher pressure at half the flow, and so the higher speed?",
            "d": "The loop is closed. Where does its system curve start?",
        },
    ),
    2: Calculate(
        expected=_speed_of_another_circulator,
        kind=units.SHARE,
        unit="%",
        within=1,
        hint="Find k from the two points first. Use the same unit for both flows, and remember the square root.",
    ),
    3: Calculate(
        expected=lambda: gx.energy_efficiency_index(40, [78, 66, 54, 43]),
        within=0.004,
        hint="The lowest flow has the largest weight, and the reference power follows from the hydraulic power.",
    ),
    4: Explain(
        right="c",
        hints={
            "a": "Look at the unit of the limits in table 4.1. Does it contain a time?",
            "b": "Is the pump's power divided by the heat pump's electricity, or by its capacity?",
        },
    ),
    5: Design(
        start=lambda: gx.example("wehrli-pump").replace({"operation.mass_flow": None}),
        free=("pump.in_series", "pump.in_parallel", "pump.speed"),
        constraints=_more_flow_with_little_power,
    ),
}
