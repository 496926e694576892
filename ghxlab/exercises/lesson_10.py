"""The checks of the exercises of lesson 10, one pipe or two."""

from collections.abc import Iterator

import numpy as np

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most, without_danger
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE
from ghxlab.model.schema import units
from ghxlab.studies.gagne_boisvert.building_loop_cases import IDEAL_SOURCE, case_plant, office, with_loads


def _pressure_drop_of_the_long_building() -> float:
    changes = {"building_loop.unit_flow": "6 gpm", "building_loop.pressure_gradient": 300, "borehole.depth": 130}
    return float(gx.simulate(case_plant(3, DIRECT).replace(changes)).critical_pressure_drop)


def _inlet_of_the_fourth_heat_pump() -> float:
    plant = with_loads(office(), np.full((4, 1), 8e3), "cooling").replace(IDEAL_SOURCE)
    changes = {
        "building_loop.layout": ONE_PIPE,
        "building_loop.part_load_losses": False,
        "ground.surface_temperature": 25,
    }
    return float(gx.simulate(plant.replace(changes)).unit_inlet_temperature.isel(time=0, heat_pump=-1))


def _a_better_one_pipe_loop(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.simulate(plant)
    inlets = result.unit_inlet_temperature.where(result.running_share > 0)
    yield at_most("All electricity", result.total_energy, 54_800, units.ENERGY, "kWh")
    yield at_least("The minimum inlet temperature", inlets.min(), -2, units.TEMPERATURE, "degC")
    yield at_most("The maximum inlet temperature", inlets.max(), 34.5, units.TEMPERATURE, "degC")
    yield without_danger(result)


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="b",
        hints={
            "a": "Look at the rule for the main flow of two pipes. Does it depend on the way of the return pipe?",
            "c": "Compare the electricity of the heat pumps in the two layouts. Do they get different temperatures?",
            "d": "Every pipe is sized for the same pressure gradient. What else decides the pressure drop?",
        },
    ),
    2: Calculate(
        expected=_pressure_drop_of_the_long_building,
        kind=units.PRESSURE,
        unit="kPa",
        percent=2,
        hint="Count every pipe there and back, and every valve in a branch of this layout. Cv needs the flow in gpm.",
    ),
    3: Calculate(
        expected=_inlet_of_the_fourth_heat_pump,
        kind=units.TEMPERATURE,
        unit="degC",
        within=0.2,
        hint=(
            "Find the main flow from the control rule first, and count only the heat pumps before the fourth. "
            "In cooling, the fluid takes up the load and the electric power. Each heat pump has its own COP."
        ),
    ),
    4: Explain(
        right="a",
        hints={
            "b": "Look up the electricity of the circulators in the published values. Is it higher in case 2?",
            "c": "Compare the published depths of one pipe and reverse return in case 2. Which boreholes are deeper?",
            "d": "Compare the specific heat capacity of the two fluids. Which one warms up more for the same heat?",
        },
    ),
    5: Design(
        start=lambda: office().replace({"building_loop.layout": ONE_PIPE}),
        free=("building_loop.unit_flow", "building_loop.minimum_flow", "building_loop.control_band"),
        constraints=_a_better_one_pipe_loop,
    ),
}
