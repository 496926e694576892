"""One candidate: its plant, its simulation, what it costs, and how near it comes to each constraint."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf, nan
from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.optimization.choices import CONCENTRATION, DEPTH, VALVE_STRATEGY
from ghxlab.analysis.optimization.valve_strategies import with_valves_set
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulate import report_run, solved
from ghxlab.analysis.simulation.temperature_limits import approaches
from ghxlab.analysis.sizing.size import at_depth
from ghxlab.errors import InputError, SolverError, failed_check_of
from ghxlab.model.fluids.fluid_names import mixture_names, split_name
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.schema.units import ENERGY

FROST, PUMP, LOAD, VALVES = "frost margin", "pump", "unmet load", "lowest valve setting"
CONSTRAINTS = (FROST, "minimum temperature", "maximum temperature", PUMP, LOAD, VALVES)
_KELVINS_PER_RESERVE = 10.0  # so that the pump's margin weighs about as much as the others


@dataclass(frozen=True)
class Prices:
    """In any one currency."""

    per_kwh: float
    per_metre: float
    lifetime: int
    discount_rate: float

    @property
    def years_worth(self) -> float:
        """The present value of 1 paid at the end of every year."""
        return float(np.sum((1 + self.discount_rate) ** -np.arange(1.0, self.lifetime + 1)))


@dataclass(frozen=True)
class Trial:
    """A margin is negative where its constraint is broken. An impossible trial has only its `error`."""

    values: Mapping[str, Any]
    plant: Plant | None = None
    results: Results | None = None
    objective: float = nan
    margins: Mapping[str, float] = field(default_factory=dict)
    error: str = ""
    is_unsolved: bool = False

    @property
    def broken(self) -> list[str]:
        return [name for name, margin in self.margins.items() if margin < 0]

    @property
    def is_allowed(self) -> bool:
        return self.rank[0] == 0

    @property
    def rank(self) -> tuple[float, float]:
        """Any trial that keeps the constraints comes before one that does not."""
        violation = -sum(min(margin, 0.0) for margin in self.margins.values())
        return (violation, self.objective) if np.isfinite(self.objective) else (violation or inf, inf)


class Judge:
    """Builds candidates from the plant, and simulates them."""

    def __init__(self, plant: Plant, frost_margin: float, prices: Prices | None) -> None:
        self._plant, self._frost_margin, self._prices = plant, frost_margin, prices
        self._run: xr.Dataset | None = None
        self.simulations = 0
        try:
            self.present = self.trial({})
        except InputError as error:
            # What the plant lacks may be among the choices; if not, the first candidate raises the same.
            self.present = Trial({}, error=str(error))
        self._run = self.present.results.dataset() if self.present.results else None

    def trial(self, values: Mapping[str, Any]) -> Trial:
        try:
            return self._simulated(values, self._built(values))
        except (InputError, SolverError) as error:
            if isinstance(error, InputError) and failed_check_of(error) is None:
                raise
            return Trial(values, error=str(error), is_unsolved=isinstance(error, SolverError))

    def idle(self, options: Mapping[str, Any]) -> set[str]:
        """Keys that mean nothing with these options: water and the catalogue's fluids take no concentration."""
        fluid = options.get("fluid", options.get("fluid.name"))
        name = fluid.get("name") if isinstance(fluid, Mapping) else getattr(fluid, "name", fluid)
        return set() if fluid is None or split_name(str(name))[0] in mixture_names() else {CONCENTRATION}

    def _built(self, values: Mapping[str, Any]) -> Plant:
        idle = {DEPTH, VALVE_STRATEGY} | self.idle(values)
        plant = self._plant.replace({key: value for key, value in values.items() if key not in idle})
        if DEPTH in values:
            plant = at_depth(plant, values[DEPTH])
        return with_valves_set(plant, values[VALVE_STRATEGY], self._run) if VALVE_STRATEGY in values else plant

    def _simulated(self, values: Mapping[str, Any], plant: Plant) -> Trial:
        self.simulations += 1
        results = Results(plant)
        setting, state = solved(plant, results)
        report_run(setting, state, results)
        objective = _electricity(plant, results)
        if prices := self._prices:
            drilling = prices.per_metre * float(setting.loop.operating_point.depth.sum())
            running = prices.per_kwh * float(ENERGY.convert(objective, "kWh")) * prices.years_worth
            objective = drilling + running
            results.add(life_cycle_cost=objective, drilling_cost=drilling, electricity_cost=running)

        margins = {f"{each.name} temperature": -each.excess for each in approaches(plant.limits, state)}
        margins[FROST] = results.value("frost_margin", inf) - self._frost_margin
        reserve = results.value("pump_reserve", inf) / max(results.value("critical_pressure_drop"), 1.0)
        is_short = results.is_flagged("pump_too_small")
        margins[PUMP] = _KELVINS_PER_RESERVE * reserve if (reserve < 0) == is_short else -float(is_short)
        margins[LOAD] = -1.0 if results.is_flagged("unmet_load") else inf
        margins[VALVES] = -1.0 if VALVE_STRATEGY in values and _is_too_tight(plant) else inf
        return Trial(values, plant, results, objective, margins)


def _electricity(plant: Plant, results: Results) -> float:
    if plant.pump is not None and plant.pump.power is not None:
        raise InputError("pump.power is a reading at one duty; to optimize, give its efficiency, class or curve")
    for name, key in (("pump_energy", "pump.efficiency"), ("heat_pump_energy", "heat_pump.cop")):
        if results.value(name, -1.0) == -1.0:
            raise InputError(f"{key} is missing; the electricity of heat pump and pumps is what is optimized")
    return results.value("total_energy")


def _is_too_tight(plant: Plant) -> bool:
    field = borefield_of(plant)
    return any((field.kv[has_it & field.is_open] < valve.lowest_kv).any() for valve, has_it in field.valve_groups())
