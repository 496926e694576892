"""The checks of the exercises of lesson 14, on minimum electricity."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most, without_danger
from ghxlab.model.schema import units


def _first_year_in_oslo() -> gx.Plant:
    plant: gx.Plant = gx.example("oslo-year")
    return plant.replace({"simulation.years": 1})


def _power_of_another_heat_pump() -> float:
    changes = {
        "heat_pump.cop": 3.4,
        "heat_pump.cop_slope": 0.09,
        "heat_pump.flow_sensitivity": 0.5,
        "operation.volume_flow": "7 l/s",
    }
    return float(gx.simulate(_first_year_in_oslo().replace(changes)).heat_pump_power[0])


def _safe_and_economical(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.simulate(plant)
    yield at_least("The frost margin", result.frost_margin, 8, units.TEMPERATURE_DIFFERENCE, "K")
    yield at_most("The total electricity", result.total_energy, 375.5, units.ENERGY, "MWh")
    yield without_danger(result)


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="d",
        hints={
            "a": "A faster fluid warms less, but there is more of it. Is it then colder or warmer along the U-tube?",
            "b": "This borehole has more flow than the deep ones. What does that mean for its Reynolds number?",
            "c": 'Look at the positions with gx.plot(oslo, kind="plan"). Is any borehole closer to its neighbours?',
        },
    ),
    2: Calculate(
        expected=_power_of_another_heat_pump,
        kind=units.HEAT_FLOW,
        unit="kW",
        percent=0.5,
        hint="Only the heat from the ground cools the fluid. Subtract the ΔT at the rated flow, and remember s.",
    ),
    3: Explain(
        right="a",
        hints={
            "b": "A watt of heat in the fluid saves far less than a watt of electricity. Is that heat in the rule?",
            "c": "Half the efficiency doubles one whole side of the rule. How does each side depend on the flow?",
        },
    ),
    4: Design(
        start=_first_year_in_oslo,
        free=("operation.volume_flow", "fluid.concentration"),
        constraints=_safe_and_economical,
    ),
}
