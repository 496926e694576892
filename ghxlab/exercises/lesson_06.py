"""The checks of the exercises of lesson 6, pump energy through the year."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.exercises.kinds import Calculate, Constraint, Design, Exercise, Explain, at_least, at_most
from ghxlab.model.schema import units
from ghxlab.studies.ghetool.cases import VARIABLE_FLOW, published_plant


def _lowest_running_flow(result: xr.Dataset) -> float:
    return float(result.mass_flow.where(result.mass_flow > 0).min())


def _power_with_double_u_tubes() -> float:
    plant = published_plant().replace({"borehole.probe": "double U", "operation.temperature": 2})
    return float(gx.design(plant).pump_power)


def _flow_in_a_mild_hour() -> float:
    changes = {"operation.delta_t": "5 K", "operation.minimum_flow": "40 %", "simulation.years": 1}
    plant = published_plant().replace(changes)
    assert plant.loads is not None
    hour = np.abs(np.array(plant.loads.heating) - 4000).argmin()  # the building needs 4 kW in this hour
    return float(gx.simulate(plant).mass_flow[hour])


def _flow_control_within_limits(plant: gx.Plant) -> Iterator[Constraint]:
    result = gx.simulate(plant)
    yield at_least("The lowest return temperature", result.inlet_temperature.min(), -1, units.TEMPERATURE, "degC")
    yield at_least("The lowest flow while the pump runs", _lowest_running_flow(result), 0.3, units.MASS_FLOW, "kg/s")
    yield at_most("The critical pressure drop", result.critical_pressure_drop, 65, units.PRESSURE, "kPa")
    yield at_most("The pump's yearly energy", result.pump_energy, 40, units.ENERGY, "kWh")


EXERCISES: dict[int, Exercise] = {
    1: Explain(
        right="c",
        hints={
            "a": "Compare the two densities. Can so small a difference explain the two pressure drops?",
            "b": "Look at figure 1. Does the pressure drop rise or fall where the flow becomes turbulent?",
            "d": "Both fluids have the same volume flow in the same pipes. Can their velocities differ?",
        },
    ),
    2: Explain(
        right="a",
        hints={
            "b": "The mass flow is constant. What does a higher density do to the velocity, and so to ρ v²?",
            "c": "The pump keeps the same flow at every load. Does the load appear in the equation for Δp?",
            "d": "The cold hour has Re = 2109 at 0.8 kg/s. What is its Reynolds number at 1.6 kg/s?",
        },
    ),
    3: Explain(
        right="d",
        hints={
            "a": "The chapter takes the same efficiency in every hour. Why does its power still change?",
            "b": "The pump runs in every hour that has a load. Does the ground's temperature change those hours?",
            "c": "The chapter's flow is constant, whatever the temperature difference ΔT is.",
        },
    ),
    4: Calculate(
        expected=_power_with_double_u_tubes,
        kind=units.POWER,
        unit="W",
        percent=3,
        hint="Count the parallel U-tubes, check the Reynolds number, and use the total volume flow for the power.",
    ),
    5: Calculate(
        expected=_flow_in_a_mild_hour,
        kind=units.MASS_FLOW,
        unit="kg/s",
        percent=3,
        hint="The fluid carries only the heat that comes from the ground. Compare your flow with the minimum flow.",
    ),
    6: Design(
        start=lambda: published_plant().replace(VARIABLE_FLOW),
        free=("operation.delta_t", "operation.minimum_flow"),
        constraints=_flow_control_within_limits,
    ),
}
