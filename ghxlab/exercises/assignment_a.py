"""The check of assignment A, the ground loop of a town library. All its data and prices are made up."""

from collections.abc import Iterator
from math import isclose, isfinite
from typing import Any, NamedTuple

import xarray as xr

import ghxlab as gx
from ghxlab.exercises.kinds import Constraint, Design, Exercise, at_least, at_most, without_danger
from ghxlab.model.fluids.fluid_names import split_name
from ghxlab.model.plant.plant import borefield_of
from ghxlab.model.schema import units


class PipeOffer(NamedTuple):
    """One pipe of the price list."""

    inner_diameter: float  # m
    litres: float  # in one metre of pipe
    price: float  # € for one metre of pipe


PIPES = {  # by outer diameter in mm
    25: PipeOffer(0.0204, 0.33, 1.2),
    32: PipeOffer(0.0260, 0.53, 1.8),
    40: PipeOffer(0.0326, 0.83, 2.8),
    50: PipeOffer(0.0408, 1.31, 4.5),
    63: PipeOffer(0.0514, 2.07, 7.0),
    75: PipeOffer(0.0614, 2.96, 10.0),
    90: PipeOffer(0.0736, 4.25, 14.0),
}
U_TUBE_SIZES = (25, 32, 40)
ANTIFREEZE_PRICES = {"water": 0.0, "propylene glycol": 4.0, "ethanol": 3.0}  # € for a litre of fluid at 100 %
DRILLING_PRICE = 50  # €/m
BOREHOLE_PRICE = 1200  # € for each borehole
PUMP_PRICE = 1500  # € for each pump
VARIABLE_FLOW_PRICE = 4000  # €
ELECTRICITY_PRICE = 4.0  # € over the plant's life, for each kWh a year
BUDGET = 230_000  # €
PLOT = (27, 14)  # m
_ROUNDING = 1e-6


def _pipe_size(inner_diameter: float | None) -> int | None:
    """Return the outer diameter in mm of the pipe of the price list that has this inner diameter."""
    matching = (size for size, pipe in PIPES.items() if isclose(pipe.inner_diameter, inner_diameter or 0, abs_tol=1e-4))
    return next(matching, None)


def _u_tube_size(plant: Any) -> int | None:
    """Return the size of the U-tube's pipe, if both of its diameters are those of an offered one."""
    inner, outer = (borefield_of(plant).column(f"pipe_{side}_diameter").flat[0] for side in ("inner", "outer"))
    size = _pipe_size(inner)
    return size if size in U_TUBE_SIZES and isclose(1000 * outer, size or 0, abs_tol=0.1) else None


def _antifreeze(plant: Any) -> str | None:
    """Return the name of the fluid, if it is an offered one with no property of the student's own."""
    if plant.fluid is None or plant.fluid.given().keys() - {"name", "concentration"}:
        return None
    name = split_name(plant.fluid.name)[0]
    return name if name in ANTIFREEZE_PRICES else None


def life_cycle_cost(plant: Any, result: xr.Dataset) -> float:
    """Return the cost in € of a design that uses only what is offered, from the result of its simulation."""
    count = plant.field.rows * plant.field.columns
    drilled = count * plant.borehole.depth
    legs = 4 if plant.borehole.probe == "double U" else 2
    lengths = (
        (_u_tube_size(plant), legs * drilled),
        (_pipe_size(plant.borehole.lead_inner_diameter), 2 * count * plant.borehole.lead_length),
        (_pipe_size(plant.pipes[0].inner_diameter), 2 * plant.pipes[0].length),
    )
    fluid_price = ANTIFREEZE_PRICES[_antifreeze(plant) or ""] * (plant.fluid.mass_fraction or 0)
    pipes = [(PIPES[size or 0], length) for size, length in lengths]
    return float(
        DRILLING_PRICE * drilled
        + BOREHOLE_PRICE * count
        + sum(length * (pipe.price + pipe.litres * fluid_price) for pipe, length in pipes)
        + PUMP_PRICE * plant.pump.in_series * plant.pump.in_parallel
        + VARIABLE_FLOW_PRICE * (plant.operation.delta_t is not None)
        + ELECTRICITY_PRICE * units.ENERGY.convert(float(result.total_energy), "kWh")
    )


def _offer(plant: Any) -> Iterator[Constraint]:
    """Yield the constraints without which a design has no price, or is not worth a simulation."""
    field, operation = plant.field, plant.operation
    sides = sorted(((count - 1) * (field.spacing or 0) for count in (field.rows, field.columns)), reverse=True)
    yield Constraint(
        all(side <= room + _ROUNDING for side, room in zip(sides, PLOT, strict=True)),
        f"The field measures {sides[0]:.4g} m by {sides[1]:.4g} m, and must fit into {PLOT[0]} m by {PLOT[1]} m.",
    )
    yield at_least("The spacing", field.spacing or 0, 5, units.LENGTH, "m")
    if plant.borehole.depth is None:
        yield Constraint(False, "The depth must be given as borehole.depth.")
    else:
        yield at_most("The depth", plant.borehole.depth, 150, units.LENGTH, "m")
    sizes = (
        _u_tube_size(plant),
        _pipe_size(plant.borehole.lead_inner_diameter),
        _pipe_size(plant.pipes[0].inner_diameter),
    )
    yield Constraint(None not in sizes, "All pipes must be from the price list, and the U-tubes no wider than 40 mm.")
    yield Constraint(
        _antifreeze(plant) is not None,
        "The fluid must be water, propylene glycol or ethanol, with ghxlab's properties.",
    )
    if operation.delta_t is not None:
        yield at_least("The minimum flow", operation.minimum_flow or 0, 30, units.SHARE, "%")
    elif operation.mass_flow is None and operation.volume_flow is None:
        yield Constraint(False, "The flow must be given as operation.mass_flow, volume_flow or delta_t.")


def _constraints(plant: gx.Plant) -> Iterator[Constraint]:
    offer = list(_offer(plant))
    yield from offer
    if not all(each.is_met for each in offer):
        return
    result = gx.simulate(plant)
    difference = units.TEMPERATURE_DIFFERENCE
    yield at_least(
        "The minimum heat pump inlet temperature", result.lowest_outlet_temperature, 0, units.TEMPERATURE, "degC"
    )
    yield at_most(
        "The maximum heat pump inlet temperature", result.highest_outlet_temperature, 18, units.TEMPERATURE, "degC"
    )
    yield at_most(
        "The maximum ΔT", abs(result.outlet_temperature - result.inlet_temperature).max(), 5.5, difference, "K"
    )
    yield at_least("The frost margin", result.frost_margin, 3, difference, "K")
    yield at_least("The pump's reserve of pressure", result.pump_reserve, 10, units.PRESSURE, "kPa")
    yield without_danger(result)
    if isfinite(result.total_energy):  # a pump that is too small has no known power, and fails the two above
        yield at_most("The pump share", result.pump_share, 5, units.SHARE, "%")
        cost = life_cycle_cost(plant, result)
        yield Constraint(cost <= BUDGET, f"The life-cycle cost is {cost:,.0f} €, and must be at most {BUDGET:,} €.")


EXERCISES: dict[int, Exercise] = {
    1: Design(
        start=lambda: gx.example("library"),
        free=(
            "field.rows", "field.columns", "field.spacing", "borehole.depth", "borehole.probe", "borehole.pipe_size",
            "borehole.lead_inner_diameter", "pipes.main.inner_diameter", "fluid", "operation.mass_flow",
            "operation.delta_t", "operation.minimum_flow", "pump.in_series", "pump.in_parallel",
        ),
        constraints=_constraints,
    )
}  # fmt: skip
