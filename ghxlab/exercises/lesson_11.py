"""The checks of the exercises of lesson 11, pipe models."""

from collections.abc import Iterator

import pandas as pd

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units

_HOUR = 3600  # s


def _small_pipe() -> gx.District:
    pipe: gx.District = gx.example("single-pipe")
    return pipe.replace({"pipe.size": "DN 50", "pipes.0.length": 300, "consumer.mass_flow": "5.1 t/h"})


def _delay_of_the_front() -> float:
    warmer = pd.Series([65, 65, 95, 95], [0, 60, 60, _HOUR])
    result = gx.simulate(_small_pipe().replace({"source.supply_temperature": warmer, "simulation.step": 2}))
    outlet = result.supply_temperature[:, 0]
    has_half_arrived = outlet >= (outlet[0] + outlet[-1]) / 2
    return float(has_half_arrived.idxmax()) - 60


def _temperature_after_a_night() -> float:
    changes = {
        "consumer.mass_flow": 0,
        "simulation": {"duration": "9 h", "step": 600, "initial_temperature": 80},
        "pipe.insulation_volumetric_heat_capacity": 1e3,  # the exercise neglects it
    }
    return float(gx.simulate(_small_pipe().replace(changes)).supply_temperature[-1, 0])


def _school_branch() -> gx.District:
    pipe: gx.District = gx.example("single-pipe")
    day_and_night = pd.Series([0.05, 0.05, 2.5, 2.5], [0, 12 * _HOUR, 12 * _HOUR, 24 * _HOUR])
    return pipe.replace(
        {
            "simulation": {"duration": "24 h", "step": "5 min"},
            "consumer.mass_flow": day_and_night,
            "consumer.return_temperature": "35 degC",
        }
    )


def _warm_at_night(branch: gx.District) -> Iterator[Constraint]:
    result = gx.simulate(branch)
    yield at_most("The pressure gradient", result.highest_gradient.max(), 150, units.PRESSURE_GRADIENT, "Pa/m")
    yield at_least("The lowest supply temperature", result.lowest_supply_temperature, 58, units.TEMPERATURE, "degC")
    yield at_most("The longest travel time", result.longest_travel_time, 2.5, units.TRAVEL_TIME, "h")
    yield at_most("The highest return temperature", result.highest_return_temperature, 52.5, units.TEMPERATURE, "degC")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="b",
        hints={
            "a": "Compare the convective resistance with the whole resistance. Could it change the heat loss much?",
            "c": "The inlet temperature does not change here. Is there any front that could travel?",
            "d": "Plug flow has no steel with thermal capacity. Does its outlet react at once too?",
        },
    ),
    2: Calculate(
        expected=_delay_of_the_front,
        kind=units.TRAVEL_TIME,
        unit="min",
        percent=3,
        hint="Add the thermal capacities per metre of the water and of the steel, and convert the flow to kg/s.",
    ),
    3: Calculate(
        expected=_temperature_after_a_night,
        kind=units.TEMPERATURE,
        unit="degC",
        within=0.8,
        hint="Only the excess over the surroundings decays, and the resistance includes that of the soil.",
    ),
    4: Explain(
        right="d",
        hints={
            "a": "Which of the four resistances of the worked case depends on the flow, and how large is it?",
            "b": "The flow has been constant for a long time. Do steel and soil still give up heat then?",
            "c": "The heat loss of a metre follows the water's excess temperature. Is friction in that equation?",
        },
    ),
    5: Design(start=_school_branch, free=("pipe.size", "consumer.bypass_flow"), constraints=_warm_at_night),
}
