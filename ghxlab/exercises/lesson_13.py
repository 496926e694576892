"""The checks of the exercises of lesson 13, on a heat network."""

from collections.abc import Iterator, Mapping

import xarray as xr

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_most
from ghxlab.model.schema import units


def _one_consumer(supply: float, pipe: Mapping[str, object], consumer: Mapping[str, object]) -> xr.Dataset:
    """Return the steady state of one consumer at the end of one pair of pipes. `supply` is in °C."""
    district = gx.District(
        fluid={"name": "water", "density": 1000, "heat_capacity": 4190},
        hydraulics={"roughness": "0.1 mm"},
        simulation={"duration": "1 h", "step": "1 h", "pipe_model": "steady"},
        source={"supply_temperature": supply, "pump_efficiency": 0.7},
        surroundings={"temperature": 8},
        pipes=[{"from": "plant", "to": "end", "insulation_conductivity": 0.027, **pipe}],
        consumers=[{"node": "end", **consumer}],
    )
    return gx.simulate(district).isel(time=-1)


def _pump_power_for_a_hospital() -> float:
    consumer = {"load": "2 MW", "return_temperature": 50, "pressure_difference": "0.8 bar"}
    return float(_one_consumer(80, {"size": "DN 125", "length": 600}, consumer).pump_power)


def _supply_temperature_at_a_far_house() -> float:
    consumer = {"mass_flow": 0.08, "return_temperature": 40}
    return float(_one_consumer(70, {"size": "DN 32", "length": 600}, consumer).supply_temperature.item())


def _with_a_long_main() -> gx.District:
    district: gx.District = gx.example("reininghaus")
    return district.replace(
        {"pipes.L1_2.length": "3000 m", "pipes.L1_2.size": "DN 200", "pipes.L1_2.casing_diameter": None}
    )


def _limits_of_the_long_main(district: gx.District) -> Iterator[Constraint]:
    result = gx.simulate(district)
    yield at_most("The pump's pressure difference", result.highest_pressure_drop, 4, units.LARGE_PRESSURE, "bar")
    yield at_most("The heat loss", result.heat_lost, 80, units.HEAT, "MWh")
    yield at_most("The longest travel time", result.longest_travel_time, 420, units.TRAVEL_TIME, "min")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="b",
        hints={
            "a": "Look at how the diameter enters the velocity and the pressure drop. Is its effect small?",
            "c": "What sets the flow through a consumer: the size of its pipe, or its load and its temperatures?",
            "d": "Friction lowers the pressure in either direction of flow. What does a wider return pipe do to it?",
        },
    ),
    2: Calculate(
        expected=_pump_power_for_a_hospital,
        kind=units.POWER,
        unit="kW",
        percent=4,
        hint="Count the supply pipe, the return pipe and the substation, and divide by the efficiency.",
    ),
    3: Calculate(
        expected=_supply_temperature_at_a_far_house,
        kind=units.TEMPERATURE,
        unit="degC",
        within=0.5,
        hint="The excess over the ground falls exponentially, and not linearly. Give the temperature at the house.",
    ),
    4: Explain(
        right="a",
        hints={
            "b": "The steady model has the same thermal resistances as the other models. Which property does it lack?",
            "c": "Both models have the same resistances in supply and return. Why should their errors differ?",
            "d": "Look at the plot of the flow during the two weeks. Is the load almost constant?",
        },
    ),
    5: Design(
        start=_with_a_long_main,
        free=("source.supply_temperature", "pipes.L1_2.size"),
        constraints=_limits_of_the_long_main,
    ),
}
