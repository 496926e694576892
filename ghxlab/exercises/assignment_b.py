"""The check of design assignment B, a heat network for a village. All its limits and prices are made up."""

from collections.abc import Iterator

import xarray as xr

import ghxlab as gx
from ghxlab.exercises.kinds import Constraint, Design, Exercise, at_least, at_most
from ghxlab.model.district.insulated_pipe import InsulatedPipe, catalogue_size
from ghxlab.model.results.finding_codes import NOTE
from ghxlab.model.schema import units

_NOMINAL_DIAMETERS = {f"DN {number}": number for number in (20, 25, 32, 40, 50, 65, 80, 100, 125)}
_THINNEST, _THICKEST = 0.030, 0.080  # m of insulation
_TWIN_GAP = 0.020  # m between the two steel pipes
_ROUNDING = 1e-6  # m

_TRENCH_PRICE = 200.0  # €/m
_STEEL_PRICE = 2.0  # €/m for each unit of the nominal diameter
_INSULATION_PRICE = 2.5  # €/m for each mm of thickness
_TWIN_SURCHARGE = 2.0  # €/m for each unit of the nominal diameter
_YEARLY_SHARE = 0.05  # of the investment
_HEAT_PRICE = 80.0  # €/MWh
_ELECTRICITY_PRICE = 250.0  # €/MWh


def _is_on_offer(pipe: InsulatedPipe) -> bool:
    thickness = pipe.insulation_thickness or 0.0
    if pipe.size not in _NOMINAL_DIAMETERS or not _THINNEST - _ROUNDING <= thickness <= _THICKEST + _ROUNDING:
        return False
    if pipe.spacing is None:
        return not pipe.twin
    gap = pipe.spacing - catalogue_size(pipe.size)["outer_diameter"]
    return bool(pipe.twin and abs(gap - _TWIN_GAP) <= _ROUNDING)


def _price_per_metre(pipe: InsulatedPipe) -> float:
    size_price = _STEEL_PRICE + (_TWIN_SURCHARGE if pipe.twin else 0)
    millimetres = 1000 * (pipe.insulation_thickness or 0.0)
    return _TRENCH_PRICE + size_price * _NOMINAL_DIAMETERS[str(pipe.size)] + _INSULATION_PRICE * millimetres


def yearly_cost(district: gx.District, result: xr.Dataset) -> float:
    """Return the yearly cost of the pipes, the heat loss and the pump's electricity, in €."""
    investment = sum(pipe.length * _price_per_metre(pipe) for pipe in district.pipes)
    heat, electricity = (
        float(units.HEAT.convert(float(result[name]), "MWh")) for name in ("heat_lost", "pump_electricity")
    )
    return _YEARLY_SHARE * investment + _HEAT_PRICE * heat + _ELECTRICITY_PRICE * electricity


def _clients_limits(district: gx.District) -> Iterator[Constraint]:
    others = [str(pipe.name) for pipe in district.pipes if not _is_on_offer(pipe)]
    words = (
        "Every pipe must have a size, an insulation_thickness and, if it is a twin pipe, a spacing that are on offer."
    )
    yield Constraint(not others, f"{words} Check {', '.join(others)}." if others else words)
    if others:
        return  # such a pipe has no price
    bypasses_are_fixed = all(isinstance(each.bypass_flow, float | None) for each in district.consumers)
    yield Constraint(
        bypasses_are_fixed and isinstance(district.source.supply_temperature, float | None),
        "Each bypass must have one flow all year, and the supply must be constant or follow a heating curve.",
    )
    result = gx.simulate(district)
    yield at_most("The pump's pressure difference", result.highest_pressure_drop, 3, units.LARGE_PRESSURE, "bar")
    yield at_most("The supply at the source", result.source_supply_temperature.max(), 80, units.TEMPERATURE, "degC")
    yield at_least("The coldest supply at a consumer", result.lowest_supply_temperature, 60, units.TEMPERATURE, "degC")
    yield at_most("The return at the source", result.highest_return_temperature, 45, units.TEMPERATURE, "degC")
    yield at_most("The heat loss", result.heat_lost, 170, units.HEAT, "MWh")
    yield at_most("The yearly cost in €", yearly_cost(district, result), 52_000)
    problems = [finding.message for finding in gx.findings(result) if finding.severity != NOTE]
    yield Constraint(not problems, " ".join(["ghxlab must find no danger and give no warning.", *problems]))


EXERCISES: dict[int, Exercise] = {
    1: Design(
        start=lambda: gx.example("village"),
        free=(
            "pipes.*.size",
            "pipes.*.insulation_thickness",
            "pipes.*.twin",
            "pipes.*.spacing",
            "source.supply_curve",
            "consumers.*.bypass_flow",
        ),
        constraints=_clients_limits,
    )
}
