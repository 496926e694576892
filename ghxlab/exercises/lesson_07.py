"""The checks of the exercises of lesson 7, g-functions and sizing."""

from collections.abc import Iterator

import numpy as np

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR


def _cooling_that_remains() -> float:
    heating = np.zeros(HOURS_IN_A_YEAR)
    heating[: 20 * 24] = 6000
    one_borehole = {"field.rows": 1, "field.columns": 1, "borehole.depth": 150}
    plant = gx.example("house").replace({**one_borehole, "loads": {"heating": heating}, "simulation.years": 1})
    wall = gx.simulate(plant).wall_temperature.sel(time=30 * 24 * 3600)
    return float(plant.ground.surface_temperature - wall)


def _ashrae_depth_in_rock() -> float:
    changes = {"loads.cooling": None, "ground.conductivity": 3, "borehole.effective_resistance": 0.1}
    return float(gx.size(gx.example("house").replace({**changes, "limits.minimum": 0})).ashrae_depth)


def _field_on_a_narrow_site(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.simulate(plant)
    rows, columns, spacing = (field.rows, field.columns, field.spacing or 0) if (field := plant.field) else (1, 1, 0)
    assert plant.borehole.depth is not None  # or else `simulate` has refused the plant
    width, length = sorted((count - 1) * spacing for count in (rows, columns))
    yield at_most("The long side of the field", length, 21, units.LENGTH, "m")
    yield at_most("The short side of the field", width, 6, units.LENGTH, "m")
    yield at_most("The depth", plant.borehole.depth, 110, units.LENGTH, "m")
    yield at_most("The total length", rows * columns * plant.borehole.depth, 390, units.LENGTH, "m")
    yield at_least("The minimum mean fluid temperature", result.lowest_temperature, 2, units.TEMPERATURE, "degC")
    yield at_most("The pump's electricity per year", result.pump_energy, 150, units.ENERGY, "kWh")


EXERCISES: dict[int, Exercise] = {
    1: Calculate(
        expected=_cooling_that_remains,
        kind=units.TEMPERATURE_DIFFERENCE,
        unit="K",
        percent=4,
        hint="Switching off is a second step, of the opposite sign. How old is each of the two steps on day 30?",
    ),
    2: Calculate(
        expected=_ashrae_depth_in_rock,
        kind=units.LENGTH,
        unit="m",
        percent=2,
        hint="The resistances of the years and of the month are differences of two values of g. "
        "The equation gives the length of all four boreholes together.",
    ),
    3: Explain(
        right="b",
        hints={
            "a": "A spacing does not appear in the borehole resistance. Which term of the ASHRAE equation holds it?",
            "c": "Look at the definition of the g-function. Does it depend on the load?",
            "d": "Look at the plot of the g-functions. After how long do the curves of the fields separate?",
        },
    ),
    4: Explain(
        right="a",
        hints={
            "b": "The test prescribes the borehole resistance, and the same loads repeat in every year.",
            "c": "A g-function never falls. What sign has the annual mean load of this field?",
        },
    ),
    5: Design(
        start=lambda: gx.example("house"),
        free=("field.rows", "field.columns", "field.spacing", "borehole.depth", "operation.mass_flow"),
        constraints=_field_on_a_narrow_site,
    ),
}
