"""The least depth at which the fluid keeps its limits."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import xarray as xr

from ghxlab.analysis.ground.simplifications import MODEL_ERROR, NOTABLE_COST, USUAL_LEVERAGE
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulate import report_run, solved
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.simulation.temperature_limits import Approach, approaches
from ghxlab.analysis.sizing.ashrae import ashrae_depth
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.errors import SolverError, require
from ghxlab.model.plant.plant import Plant, borefield_of

SHALLOWEST, DEEPEST = 5.0, 1000.0
# The search never starts from the plant's own depth, so the answer cannot depend on it.
_FIRST_DEPTH, _BOLD_STEPS, _MAX_STEPS = 100.0, 6, 60
_KELVINS, _DEPTH_TOLERANCE, _RAGGED_TOLERANCE = 0.002, 1e-4, 5e-3
_SMOOTH_STEP, _RAGGED_STEP = 0.003, 0.05
_SCAN = np.geomspace(SHALLOWEST, DEEPEST, 15)


@dataclass
class _Trial:
    """It keeps no series, since a long search would fill the memory."""

    depth: float
    excess: float
    estimate: float  # of the depth that is needed, if the fluid's distance from the ground went with 1 / depth
    words: str


def size(plant: Plant) -> xr.Dataset:
    """The least depth that keeps `limits` in a simulation, which limit binds when, and the run's totals.

    Unequal boreholes keep their proportions, and `depth` is their mean.

    >>> import ghxlab as gx
    >>> gx.size(gx.example("house")).binding_limit.item()
    'minimum'
    """
    search = _Search(plant)
    depth = search.least_depth()
    inputs, state, results = search.run(depth)
    nearest = max(approaches(plant.limits, state), key=lambda each: each.excess)
    step, binds = int(state.steps[nearest.worst]), depth > SHALLOWEST
    results.flag(
        "no_limit_binds", not binds, f"Even {SHALLOWEST:g} m, the least depth that is tried, keeps the limits."
    )
    results.add(
        depth=depth,
        total_length=inputs.ground.length,
        binding_limit=nearest.name if binds else "",
        binding_date=inputs.timeline.date(step),
        binding_time=inputs.timeline.ends[step],
        ashrae_depth=(by_pulses := ashrae_depth(inputs, state, (SHALLOWEST, DEEPEST))),
        ashrae_correction=depth / by_pulses,
    )
    results.label("borehole", inputs.loop.operating_point.field.names)
    results.add("borehole", borehole_depth=inputs.loop.operating_point.depth)
    leverage = USUAL_LEVERAGE
    if binds and (per_kelvin := search.growth_per_kelvin(depth, nearest)) is not None:
        leverage = per_kelvin * abs(inputs.undisturbed - nearest.limit)
        results.flag(
            "ground_model",
            per_kelvin * MODEL_ERROR > NOTABLE_COST,
            f"More depth hardly changes the fluid's temperature here: an error of only {MODEL_ERROR} K in the model or "
            f"in its inputs changes the depth by about {100 * per_kelvin * MODEL_ERROR:.0f} %. Raise the flow, add "
            "boreholes, or set the limit further from the undisturbed temperature.",
        )
    report_run(inputs, state, results, leverage)
    return results.dataset().drop_dims("heat_pump", errors="ignore")


class _Search:
    def __init__(self, plant: Plant) -> None:
        borefield_of(plant)
        self._plant = plant
        limits = plant.limits
        needed(
            limits.maximum if limits.minimum is None else limits.minimum, "limits.minimum", "give it, or the maximum"
        )
        self._is_ragged = False
        self._excesses: dict[float, dict[str, float]] = {}
        self._last: tuple[float, tuple[SimulationInputs, SimulationState, Results]] | None = None

    def run(self, depth: float) -> tuple[SimulationInputs, SimulationState, Results]:
        if self._last is None or self._last[0] != depth:
            self._last, results = None, Results(self._plant)
            if "applies_to" not in self._plant.limits.given():
                results.assume("The limits hold for the mean of the field's inlet and outlet.")
            self._last = depth, (*solved(at_depth(self._plant, depth), results), results)
        return self._last[1]

    def least_depth(self) -> float:
        short, long = self._bracket()
        if short is None:
            return long.depth
        # The moments at which a thermostat switches shift with the depth, which makes the excess ragged.
        latest, tolerance = [short, long], _RAGGED_TOLERANCE if self._is_ragged else _DEPTH_TOLERANCE
        for number in range(_MAX_STEPS):
            if long.excess > -_KELVINS or long.depth - short.depth < tolerance * long.depth:
                return long.depth
            depth = _secant(*latest[-2:])
            if not short.depth < depth < long.depth or (number > 3 and number % 2):
                depth = (short.depth + long.depth) / 2
            latest.append(trial := self._try(depth))
            short, long = (trial, long) if trial.excess > 0 else (short, trial)
        raise SolverError("the search for the depth did not converge")

    def growth_per_kelvin(self, depth: float, binding: Approach) -> float | None:
        """The share by which the depth must grow for each kelvin that the binding limit tightens, from the trials."""
        # Two trials that lie too near each other would show only the noise of the simulation.
        nearest = _RAGGED_STEP if self._is_ragged else _SMOOTH_STEP
        steps = {np.log(each / depth): excesses.get(binding.name) for each, excesses in self._excesses.items()}
        step = min((each for each in steps if abs(each) > nearest), key=abs, default=None)
        if step is None or (excess := steps[step]) is None or (binding.excess - excess) * step <= 0:
            return None
        return float(step / (binding.excess - excess))

    def _bracket(self) -> tuple[_Trial | None, _Trial]:
        """One that is too short, unless the other is already the answer, and a deeper one that will do."""
        trials = [self._try(_FIRST_DEPTH)]
        for _ in range(_BOLD_STEPS):
            if found := _straddling(trials):
                return found
            last = trials[-1]
            depth = last.estimate if len(trials) == 1 else _secant(*trials[-2:])
            if not np.isfinite(depth) or (depth - last.depth) * last.excess <= 0:
                break
            trials.append(self._try(float(np.clip(depth, SHALLOWEST, DEEPEST))))
        # With a gradient, deeper is not always better, so look at all depths.
        for depth in _SCAN:
            trials.append(self._try(float(depth)))
            if trials[-1].excess <= 0:
                break
        else:
            trials += self._around_the_best(trials)
        return _straddling(trials) or self._refuse(min(trials, key=lambda trial: trial.excess))

    def _around_the_best(self, trials: list[_Trial]) -> list[_Trial]:
        best, spread, found = min(trials, key=lambda trial: trial.excess), _SCAN[1] / _SCAN[0], []
        while best.excess > 0 and best.depth not in (SHALLOWEST, DEEPEST) and spread > 1.01:
            spread **= 0.5
            found += [
                self._try(float(np.clip(best.depth * each, SHALLOWEST, DEEPEST))) for each in (1 / spread, spread)
            ]
            best = min(best, *found, key=lambda trial: trial.excess)
        return found

    def _refuse(self, best: _Trial) -> NoReturn:
        template = f"no depth from {SHALLOWEST:g} to {DEEPEST:g} m keeps the limits: at best, at {best.depth:.0f} m, "
        require(False, template + best.words)
        raise AssertionError

    def _try(self, depth: float) -> _Trial:
        inputs, state, _ = self.run(depth)
        self._is_ragged = "room_temperature" in state.by_unit
        limits, ground = self._plant.limits, inputs.undisturbed
        found = approaches(limits, state)
        self._excesses[depth] = {each.name: each.excess for each in found}
        lacking = (
            "minimum, as the loads only draw heat" if limits.minimum is None else "maximum, as the loads only add heat"
        )
        require(bool(found), f"no limit can bind; give limits.{lacking}")
        worst = max(found, key=lambda each: each.excess)
        estimate = max(_estimate(each, ground, depth) for each in found)
        advice = "take more boreholes, wider apart, or more flow"
        if worst.sign * (ground - worst.limit) <= 0:
            advice = f"the undisturbed ground itself is at {ground:.1f} °C"
        words = f"the {limits.applies_to} reaches {worst.extreme:.1f} °C against a {worst.name} of {worst.limit:.4g} °C"
        return _Trial(depth, worst.excess, estimate, f"{words}; {advice}")


def at_depth(plant: Plant, depth: float) -> Plant:
    """The plant with this mean depth; unequal boreholes keep their proportions."""
    field = borefield_of(plant)
    if not plant.boreholes or np.isnan(field.column("depth")).all():
        return plant.replace({"borehole.depth": depth})
    depths = field.needed("depth", "unequal boreholes keep their proportions")[:, 0]
    proportions = depths / depths[field.is_open | ~field.is_open.any()].mean()
    return plant.replace({"borehole.depth": None, "boreholes.*.depth": np.clip(depth * proportions, 1, 5000)})


def _estimate(approach: Approach, ground: float, depth: float) -> float:
    room = approach.sign * (ground - approach.limit)
    return depth * (1 + approach.excess / room) if room > 0 else np.inf


def _secant(one: _Trial, other: _Trial) -> float:
    """The excess is nearly straight in 1 / depth. The aim lies just on the safe side."""
    if one.excess == other.excess:
        return np.inf
    inverse = 1 / one.depth
    inverse += (-_KELVINS / 2 - one.excess) / (other.excess - one.excess) * (1 / other.depth - 1 / one.depth)
    return float(1 / max(inverse, 1 / DEEPEST))


def _straddling(trials: list[_Trial]) -> tuple[_Trial | None, _Trial] | None:
    long = min((trial for trial in trials if trial.excess <= 0), key=lambda trial: trial.depth, default=None)
    if long is None:
        return None
    short = max((trial for trial in trials if trial.depth < long.depth), key=lambda trial: trial.depth, default=None)
    is_on_the_limit = long.excess > -_KELVINS and long.estimate <= long.depth
    return (short, long) if short or is_on_the_limit or long.depth == SHALLOWEST else None
