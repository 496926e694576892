"""The checks of the exercises of lesson 18, on cold networks."""

from collections.abc import Iterator
from typing import Any

import xarray as xr

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units


def _steady_state(**sections: Any) -> xr.Dataset:
    """Return the steady state of a network whose source delivers brine at 0 °C."""
    district = gx.District(
        fluid="ethylene glycol 25 %",
        simulation={"duration": "1 h", "step": "1 h", "pipe_model": "steady"},
        source={"supply_temperature": 0},
        surroundings={"temperature": 9, "soil_conductivity": 2, "depth": 1.2},
        **sections,
    )
    return gx.simulate(district).isel(time=-1)


def _load_of_the_source() -> float:
    result = _steady_state(
        consumer={"delta_t": 3, "heat_pump": {"cop": 4, "cooling_cop": 5}},
        consumers=[{"node": "plant", "load": "60 kW"}, {"node": "plant", "cooling_load": "25 kW"}],
    )
    return float(result.source_power.item())


def _temperature_after_a_bare_pipe() -> float:
    result = _steady_state(
        pipes=[{"from": "plant", "to": "end", "length": 500, "size": "PE 63 x 5.8"}],
        consumers=[{"node": "end", "mass_flow": 1.5, "return_temperature": -1}],
    )
    return float(result.supply_temperature.item())


def _first_year() -> gx.District:
    district: gx.District = gx.example("cold-network")
    return district.replace({"simulation.years": 1})


def _limits_of_the_first_year(district: gx.District) -> Iterator[Constraint]:
    result = gx.simulate(district)
    yield at_most("The highest pressure of a circulator", result.circulator_pressure_drop, 100, units.PRESSURE, "kPa")
    yield at_least("The lowest return temperature", result.lowest_return_temperature, 1.5, units.TEMPERATURE, "degC")


EXERCISES: dict[int, Exercise] = {
    1: Calculate(
        expected=_load_of_the_source,
        kind=units.HEAT_FLOW,
        unit="kW",
        percent=3,
        hint="In heating, subtract the electricity from the load. In cooling, add it.",
    ),
    2: Calculate(
        expected=_temperature_after_a_bare_pipe,
        kind=units.TEMPERATURE,
        unit="degC",
        within=0.1,
        hint="Add the resistances of the wall and the soil. The wall is 5.8 mm thick on each side.",
    ),
    3: Explain(
        right="c",
        hints={
            "a": "Glycol and water stay mixed. Which part of the system can hold heat for half a year?",
            "b": "Bare pipes take the soil's temperature within hours. Which part can hold heat for half a year?",
            "d": "Look at the first equation. Does a heat pump with a lower COP take more or less from the brine?",
        },
    ),
    4: Design(start=_first_year, free=("consumer.delta_t",), constraints=_limits_of_the_first_year),
}
