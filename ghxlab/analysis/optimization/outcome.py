"""The result of a finished search: the optimum, its saving, its active constraints and its trade-off curves."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ghxlab.analysis.optimization.choices import FLOW_KEYS, VALVE_STRATEGY, Choices, Range
from ghxlab.analysis.optimization.search import Point, Search
from ghxlab.analysis.optimization.trials import Evaluator, Trial, keys_without_effect
from ghxlab.analysis.optimization.valve_strategies import LEAST_HEAD, LEAST_HEAD_BOUNDS, at_steady_operating_point
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.variables import attributes
from ghxlab.analysis.steady.design import design
from ghxlab.analysis.sweeps.assembly import assemble, block_of
from ghxlab.analysis.sweeps.axes import Axis
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import MODEL
from ghxlab.model.results.optimum import NEAR_THE_BEST, Optimum

_VALVE_VARIABLES = ["node", "valve", "setting", "kv", "volume_flow", "valve_loss", "index_borehole"]
# Relative differences of the objective.
_NOTABLE_DIFFERENCE = 1e-4
_NO_DIFFERENCE = 1e-12


@dataclass(frozen=True)
class Outcome:
    """A finished search, from which `optimum` builds the result for the user."""

    choices: Choices
    evaluator: Evaluator
    search: Search
    point: Point  # the best point that the search found

    @property
    def best(self) -> Trial:
        """The trial at the best point. It may violate a constraint, if all others do too."""
        return self.search.trials[self.point]

    def optimum(self, assumptions: Sequence[str]) -> Optimum:
        """Return the best plant with its result, findings and curves. The `assumptions` are added to the result."""
        plant = self.best.plant
        assert plant is not None
        assert self.best.results is not None
        # The curves use the trial's results too, so they must stay unchanged. The plant need not be copied.
        results = deepcopy(self.best.results, {id(plant): plant})
        curves = self._curves()
        results.add(binding=", ".join(self._active_constraints()) or "nothing", simulations=self.evaluator.simulations)
        self._report_saving(results)
        self._check_search(results)
        self._check_objective(plant, curves, results)
        for free_range in self.choices.ranges:
            if (curve := curves.get(free_range.key)) is not None:
                results.flag("flat_optimum", True, "{message}", message=_describe_flatness(free_range, curve))
        for assumption in (*assumptions, *self._assumptions()):
            results.assume(assumption)

        chosen = {key: self.best.values[key] for key in curves}
        labels = {
            axis.key: axis.labels[index]
            for axis, index in zip(self.choices.option_lists, self.point.options, strict=True)
        }
        chosen_variables = {key: ((), labels.get(key, value), curves[key][key].attrs) for key, value in chosen.items()}
        result = _totals(results)
        result = result.assign(chosen_variables)[[*chosen_variables, *result.data_vars]]
        if VALVE_STRATEGY in chosen:
            result = result.assign(design(at_steady_operating_point(plant, result))[_VALVE_VARIABLES].data_vars)
        for dataset in (result, *curves.values()):
            dataset.encoding = {MODEL: plant}
        return Optimum(plant, chosen, result, curves)

    def _curves(self) -> dict[str, xr.Dataset]:
        """Return the trade-off curve of each key that has an effect, in the user's order.

        Along a range, all other keys keep their best values. An option is shown with the best trial that uses it.
        """
        curves = {}
        for index in self.search.effective_ranges(self.point.options):
            free_range = self.choices.ranges[index]
            trials = {trial.values[free_range.key]: trial for trial in self.search.curve(self.point, index)}
            trials[self.best.values[free_range.key]] = self.best
            curves[free_range.key] = self._curve(free_range.axis_with(list(trials)), list(trials.values()))
        for index, axis in enumerate(self.choices.option_lists):
            best_trials = [min(trials, key=lambda trial: trial.rank) for trials in self._trials_by_option(index)]
            curves[axis.key] = curve = self._curve(axis, best_trials)
            for free_range in self.choices.ranges:
                values = [
                    np.nan if free_range.key in keys_without_effect(trial.values) else trial.values[free_range.key]
                    for trial in best_trials
                ]
                curve[free_range.key] = axis.key, values, free_range.axis.attributes
        return {key: curves[key] for key in self.choices.keys if key in curves}

    def _trials_by_option(self, list_index: int) -> list[list[Trial]]:
        """Return, for each option of one list, all trials that use it."""
        return [
            [trial for point, trial in self.search.trials.items() if point.options[list_index] == option]
            for option in range(len(self.choices.option_lists[list_index].values))
        ]

    def _curve(self, axis: Axis, trials: list[Trial]) -> xr.Dataset:
        """Return the trials, one for each value of the axis, as a sweep that compares each with the best."""
        blocks = [
            (np.array([index]), block_of(_totals(trial.results))) for index, trial in enumerate(trials) if trial.results
        ]
        curve = assemble([axis], blocks, {index: trial.error for index, trial in enumerate(trials) if trial.error})
        columns = {
            "excess": [trial.objective / self.best.objective - 1 for trial in trials],
            "allowed": [trial.is_allowed for trial in trials],
            "broken": [", ".join(trial.broken) for trial in trials],
        }
        return curve.assign({name: (axis.key, values, attributes(name)) for name, values in columns.items()})

    def _active_constraints(self) -> list[str]:
        """Return the constraints that rule out a better trial next to the best, and the ends of ranges it lies at."""
        active = []
        for index in self.search.effective_ranges(self.point.options):
            for trial in self.search.neighbours(self.point, index):
                if trial.error:
                    active.append(f"what is possible ({trial.error.removesuffix('.')})")
                elif not trial.objective >= self.best.objective:  # NaN, where the pump is too small, counts too
                    active += trial.broken
            if self.point.positions[index] in (0, 1):
                end = "upper" if self.point.positions[index] else "lower"
                active.append(f"the {end} end of {self.choices.ranges[index].axis.attributes['long_name']}")
        for options in {point.options for point in self.search.trials}:
            trial = self.search.trials[self.search.best(options)]
            differs_in_one_option = np.count_nonzero(np.subtract(options, self.point.options)) == 1
            if differs_in_one_option and trial.objective < self.best.objective:
                active += trial.broken
        return sorted(set(active))

    def _check_search(self, results: Results) -> None:
        """Add findings if a better plant may have been missed, because trials failed or the search ended early."""
        unsolved = [trial for trial in self.search.trials.values() if trial.is_unsolved]
        failures = [f"one that did not converge ({trial.error.removesuffix('.')})" for trial in unsolved[:1]]
        for index, axis in enumerate(self.choices.option_lists):
            for label, trials in zip(axis.labels, self._trials_by_option(index), strict=True):
                if all(trial.error for trial in trials):
                    failures.append(f"{axis.key} = {label} ({trials[0].error.removesuffix('.')})")
        results.flag(
            "not_judged",
            bool(failures),
            "The search may have missed a better plant, because some candidates have no result: {failures}.",
            failures="; ".join(failures),
        )
        results.flag(
            "not_converged",
            not self.search.has_converged,
            "The search was still finding better plants when it ended, so this one may not be the best. Narrow the "
            "ranges around it, and optimize again.",
        )

    def _report_saving(self, results: Results) -> None:
        """Add the saving compared with the given plant, and a finding if that plant is not a fair reference."""
        present = self.evaluator.present
        energy = results.value("total_energy")
        present_energy = present.results.value("total_energy") if present.results else np.nan
        results.add(
            present_energy=present_energy, saving=present_energy - energy, saving_share=1 - energy / present_energy
        )
        if np.isfinite(results.value("life_cycle_cost")):
            results.add(present_cost=present.objective, cost_saving=present.objective - self.best.objective)
        if present.error:
            message = f"No saving can be given, because the present plant cannot be simulated: {present.error}"
        elif present.broken:
            message = (
                f"The present plant violates constraints that the optimum keeps: {', '.join(present.broken)}. "
                "The saving can therefore be negative."
            )
        else:
            message = "The present plant is better than all these choices. Keep it, or include its values among them."
        is_better = present.objective < self.best.objective * (1 - _NOTABLE_DIFFERENCE)
        results.flag("present_plant", is_better or not present.is_allowed, "{message}", message=message)

    def _check_objective(self, plant: Plant, curves: dict[str, xr.Dataset], results: Results) -> None:
        """Add findings where the objective does not respond to what is free."""
        heat_pump = plant.heat_pump
        assert heat_pump is not None
        if not heat_pump.varies("cop") and not heat_pump.varies("cooling_cop"):
            results.flag(
                "blind_objective",
                True,
                "The heat pump's COP is constant, so a colder fluid seems to cost no electricity. "
                "Give heat_pump.cop_slope or heat_pump.table.",
            )
        elif heat_pump.flow_sensitivity is None and set(FLOW_KEYS) & set(curves) and not plant.heat_pumps:
            results.flag(
                "blind_objective",
                True,
                "The flow of this optimum is too low. The COP depends only on the heat pump's inlet temperature, and "
                "less flow makes the inlet warmer. Give heat_pump.rated_flow, and a heat_pump.flow_sensitivity of "
                "0.5 to 1.",
            )
        for key, curve in curves.items():
            has_no_effect = curve.sizes[key] > 1 and bool((abs(curve["excess"]) < _NO_DIFFERENCE).all())
            results.flag("unused_input", has_no_effect, "{key} has no effect here, so it need not be free.", key=key)

    def _assumptions(self) -> list[str]:
        lines = [
            f"{axis.key} takes one of the two values in its list. A tuple (low, high) would allow any value between."
            for axis in self.choices.option_lists
            if axis.labels.dtype.kind == "f" and len(axis.values) == 2
        ]
        for axis in self.choices.option_lists:
            if axis.key == VALVE_STRATEGY:
                lines.append("The valves are set for one steady operating point, which the valve sheet shows.")
                if LEAST_HEAD in axis.values:
                    low, high = (100 * bound for bound in LEAST_HEAD_BOUNDS)
                    lines.append(
                        f'With "{LEAST_HEAD}", each borehole gets {low:.0f} to {high:.0f} % of its target flow.'
                    )
        return lines


def _totals(results: Results) -> xr.Dataset:
    """Return a trial's results as a Dataset, without the variables of the single heat pumps."""
    return results.dataset().drop_dims("heat_pump", errors="ignore")


def _describe_flatness(free_range: Range, curve: xr.Dataset) -> str:
    """Return a sentence on the interval around the best value in which every value is allowed and nearly as good."""
    values, excess, allowed = (curve[name].values for name in (free_range.key, "excess", "allowed"))
    is_near = allowed & (excess <= NEAR_THE_BEST)
    best = int(np.where(allowed, excess, np.inf).argmin())
    ends = []
    for direction in (-1, 1):
        last = best
        while 0 <= last + direction < len(values) and is_near[last + direction]:
            last += direction
        # Interpolate towards the next value, unless that one violates a constraint or the range ends here.
        beyond = last + direction
        pair = [last, beyond] if 0 <= beyond < len(values) and allowed[beyond] else [last]
        ends.append(free_range.describe(float(np.interp(NEAR_THE_BEST, excess[pair], values[pair]))))
    return (
        f"Any {free_range.axis.attributes['long_name']} from {ends[0]} to {ends[1]} keeps the constraints, and gives "
        f"a result within {100 * NEAR_THE_BEST:g} % of the optimum."
    )
