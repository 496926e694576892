"""The checks of the exercises of lesson 17, on rings and several sources."""

from collections.abc import Iterator
from typing import Any

import xarray as xr

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_most
from ghxlab.model.schema import units


def _steady_without_loss(**sections: Any) -> xr.Dataset:
    """Return the steady state of a network of DN 80 that loses no heat."""
    district = gx.District(
        fluid="water",
        simulation={"duration": "1 h", "step": "1 h", "pipe_model": "steady"},
        surroundings={"temperature": 10},
        pipe={"size": "DN 80", "resistance": 1e6},
        consumer={"return_temperature": 40},
        **sections,
    )
    return gx.simulate(district).isel(time=-1)


def _flow_in_the_short_route() -> float:
    result = _steady_without_loss(
        source={"supply_temperature": 80},
        pipes=[
            {"name": "short", "from": "plant", "to": "end", "length": 200},
            {"name": "long", "from": "plant", "to": "end", "length": 800},
        ],
        consumers=[{"node": "end", "mass_flow": 12}],
    )
    return float(result.pipe_mass_flow.sel(pipe="short"))


def _mixed_supply_temperature() -> float:
    result = _steady_without_loss(
        sources=[{"supply_temperature": 90}, {"node": "end", "supply_temperature": 60, "load": "400 kW"}],
        pipes=[{"from": "plant", "to": "end", "length": 100}],
        consumers=[{"node": "end", "load": "1 MW"}],
    )
    return float(result.supply_temperature.item())


def _ring() -> gx.District:
    district: gx.District = gx.example("ring")
    return district


def _limits_of_the_ring(district: gx.District) -> Iterator[Constraint]:
    for name in ("R1", "R6"):
        pressure = gx.simulate(district.replace({f"pipes.{name}.closed": True})).highest_pressure_drop
        yield at_most(f"With {name} closed, the pump's pressure difference", pressure, 4.5, units.LARGE_PRESSURE, "bar")
    yield at_most("The heat loss", gx.simulate(district).heat_lost, 7, units.HEAT, "MWh")


EXERCISES: dict[int, Exercise] = {
    1: Calculate(
        expected=_flow_in_the_short_route,
        kind=units.MASS_FLOW,
        unit="kg/s",
        percent=3,
        hint="Both routes have the same pressure drop, and that grows with the square of the flow.",
    ),
    2: Calculate(
        expected=_mixed_supply_temperature,
        kind=units.TEMPERATURE,
        unit="degC",
        within=0.6,
        hint="Weight the two temperatures with the mass flows, and not with the loads.",
    ),
    3: Explain(
        right="b",
        hints={
            "a": "The water cools by only 1 or 2 K on its way at the peak. Can one pipe change the flows much by that?",
            "c": "The friction factor falls a little with the velocity. What does the square of the velocity do?",
            "d": "The flats' valve opens until their load is met. Is there another way for their water?",
        },
    ),
    4: Design(start=_ring, free=("pipes.*.size",), constraints=_limits_of_the_ring),
}
