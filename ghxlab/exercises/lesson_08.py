"""The checks of the exercises of lesson 8, thermal capacity and cycling."""

from collections.abc import Iterator

import numpy as np

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR, YEAR
from ghxlab.studies.gagne_boisvert.capacity_cases import house


def _duration_of_a_cycle() -> float:
    changes = {
        "weather": {"mean": -5, "yearly_amplitude": 0},
        "building": {"heat_loss": 120, "thermal_mass": 8e6, "set_point": 21, "dead_band": 2},
        "heat_pump": {"capacity": 8000, "cop": 3},
        "simulation": {"years": 1, "step": "1 min", "ground_model": "uniform wall"},
    }
    return YEAR / float(gx.simulate(house().replace(changes)).starts)


def _jump_of_the_steady_model() -> float:
    changes = {
        "building": None,
        "loads": {"heating": np.full(HOURS_IN_A_YEAR, 4000.0)},
        "borehole.depth": 120,
        "borehole.effective_resistance": 0.15,
        "operation.mass_flow": 0.4,
        "simulation": {"years": 1, "ground_model": "uniform wall"},
    }
    first_hour = gx.simulate(house().replace(changes)).isel(time=0)
    return float(first_hour.wall_temperature - first_hour.outlet_temperature)


def _short_borehole_and_few_starts(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.simulate(plant)
    assert plant.borehole.depth is not None  # or else `simulate` has refused the plant
    yield at_most("The depth", plant.borehole.depth, 132, units.LENGTH, "m")
    yield at_most("The number of starts per year", result.starts, 4500)
    yield at_least("The minimum room temperature", result.room_temperature.min(), 19.5, units.TEMPERATURE, "degC")
    yield at_least("The minimum inlet temperature", result.lowest_outlet_temperature, 0, units.TEMPERATURE, "degC")
    yield at_least("The frost margin", result.frost_margin, 2.5, units.TEMPERATURE_DIFFERENCE, "K")


EXERCISES: dict[int, Exercise] = {
    1: Calculate(
        expected=_jump_of_the_steady_model,
        kind=units.TEMPERATURE_DIFFERENCE,
        unit="K",
        percent=2,
        hint="The borehole resistance leads to the mean fluid temperature. The outlet is warmer than that mean.",
    ),
    2: Calculate(
        expected=_duration_of_a_cycle,
        kind=units.TIME_STEP,
        unit="min",
        percent=4,
        hint="Add the times on and off, and convert from seconds. The house loses heat during both times.",
    ),
    3: Explain(
        right="c",
        hints={
            "a": "Compare the heat capacities per volume in the hand calculation. Are they very different?",
            "b": "In this model, the connecting pipes have no thermal capacity, and the effect is still there.",
            "d": "Look at the cross-section. Which way must all heat from the ground take to reach the fluid?",
        },
    ),
    4: Explain(
        right="b",
        hints={
            "a": "The fluid and the grout are the same at every coverage. Which equation says when they give heat?",
            "c": "The backup heater is in the house. Does any of its heat reach the loop?",
        },
    ),
    5: Design(
        start=house,
        free=("borehole.depth", "building.dead_band", "operation.volume_flow"),
        constraints=_short_borehole_and_few_starts,
    ),
}
