"""The checks of the exercises of lesson 9, on the choice of an antifreeze."""

from collections.abc import Iterator

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units

_CRITICAL_REYNOLDS = 2300


def _house() -> gx.Plant:
    fluid = {"name": "propylene glycol", "concentration": "30 %"}
    plant: gx.Plant = gx.example("three-ton")
    return plant.replace({"fluid": fluid, "simulation.ground_model": "uniform wall"})


def _capacity_lost_with_methanol() -> float:
    return 8000 * (1 - float(gx.antifreeze_factors("methanol 15 %", 0).capacity_factor))


def _critical_flow_of_three_boreholes() -> float:
    plant = gx.Plant.from_data(
        {
            "fluid": "ethanol 30 %",
            "operation": {"volume_flow": "1 l/s", "temperature": 0},
            "field": {"columns": 3},
            "borehole": {"depth": 100, "probe": "single U", "pipe_inner_diameter": "32.6 mm"},
        }
    )
    result = gx.design(plant)
    return float(result.total_volume_flow * _CRITICAL_REYNOLDS / result.reynolds[0])


def _safe_and_economical(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.simulate(plant)
    yield at_least("The frost margin", result.frost_margin, 3, units.TEMPERATURE_DIFFERENCE, "K")
    yield at_least("The minimum heat pump inlet", result.lowest_outlet_temperature, 0, units.TEMPERATURE, "degC")
    yield at_most("The electricity of the year", result.total_energy, 6060, units.ENERGY, "kWh")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="a",
        hints={
            "b": "Which machine moves the fluid through the evaporator?",
            "c": "The house needs the same heat. If more of it comes from electricity, can more come from the ground?",
        },
    ),
    2: Calculate(
        expected=_capacity_lost_with_methanol,
        kind=units.POWER,
        unit="W",
        percent=3,
        hint="Divide each property by that of water. Keep four digits of the factor, and give the loss, not the rest.",
    ),
    3: Calculate(
        expected=_critical_flow_of_three_boreholes,
        kind=units.VOLUME_FLOW,
        unit="l/s",
        percent=2,
        hint="Use m and Pa s in the equation. It gives the flow of one U-tube.",
    ),
    4: Explain(
        right="d",
        hints={
            "a": "The pump runs whenever the heat pump does. What does the stronger mixture do to the capacity?",
            "b": "In this model, the circulator's efficiency depends only on its hydraulic power.",
            "c": "Compare the same two mixtures in table 6.4. Which needs more pump energy at the high flow?",
        },
    ),
    5: Design(
        start=_house,
        free=("fluid.concentration", "operation.volume_flow"),
        constraints=_safe_and_economical,
    ),
}
