"""From the search's trials to the optimum: its saving, what binds it, and its trade-off curves."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ghxlab.analysis.optimization.choices import FLOWS, VALVE_STRATEGY, Choices, Span
from ghxlab.analysis.optimization.search import Point, Search
from ghxlab.analysis.optimization.trials import Judge, Trial
from ghxlab.analysis.optimization.valve_strategies import LEAST_HEAD, LEEWAY, at_steady_operating_point
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.variables import attributes
from ghxlab.analysis.steady.design import design
from ghxlab.analysis.sweeps.assembly import assemble, block_of
from ghxlab.analysis.sweeps.axes import Axis
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import MODEL
from ghxlab.model.results.optimum import NEAR_THE_BEST, Optimum

_OF_THE_VALVES = ["node", "valve", "setting", "kv", "volume_flow", "valve_loss", "index_borehole"]


@dataclass(frozen=True)
class Outcome:
    choices: Choices
    judge: Judge
    search: Search
    point: Point

    @property
    def best(self) -> Trial:
        return self.search.trials[self.point]

    def optimum(self, assumptions: Sequence[str]) -> Optimum:
        plant, own = self.best.plant, self.best.results
        assert plant is not None
        assert own is not None
        results, curves = deepcopy(own, {id(plant): plant}), self._curves()
        results.add(binding=", ".join(self._binding()) or "nothing", simulations=self.judge.simulations)
        self._compare(results)
        self._check_failures(results)
        self._check_objective(plant, curves, results)
        for span in self.choices.circuit_ranges:
            if span.key in curves:
                results.flag("flat_optimum", True, "{words}", words=_flatness(span, curves[span.key]))
        for assumption in (*assumptions, *self._assumptions()):
            results.assume(assumption)

        axes = {axis.key: axis for axis in (*self.choices.lists, *(span.axis for span in self.choices.circuit_ranges))}
        labels = {axis.key: axis.labels[n] for axis, n in zip(self.choices.lists, self.point[0], strict=True)}
        chosen = {key: self.best.values[key] for key in self.choices.keys if key in curves}
        shown = {key: ((), labels.get(key, value), axes[key].attributes) for key, value in chosen.items()}
        result = results.dataset().drop_dims("heat_pump", errors="ignore")
        result = result.assign(shown)[[*shown, *result.data_vars]]
        if VALVE_STRATEGY in chosen:
            result = result.assign(design(at_steady_operating_point(plant, result))[_OF_THE_VALVES].data_vars)
        for each in (result, *curves.values()):
            each.encoding = {MODEL: plant}
        return Optimum(plant, chosen, result, curves)

    def _curves(self) -> dict[str, xr.Dataset]:
        """A range is shown with all else at its best; each option is shown at a best of its own."""
        search, curves = self.search, {}
        for number, span in enumerate(self.choices.circuit_ranges):
            if number in search.free(self.point[0]):
                trials = {trial.values[span.key]: trial for trial in search.curve(self.point, number)}
                trials[self.best.values[span.key]] = self.best
                curves[span.key] = self._curve(span.through(list(trials)), list(trials.values()))
        for number, axis in enumerate(self.choices.lists):
            with_it = [[t for p, t in search.trials.items() if p[0][number] == n] for n in range(len(axis.values))]
            curves[axis.key] = self._curve(axis, [min(each, key=lambda trial: trial.rank) for each in with_it])
        return {key: curves[key] for key in self.choices.keys if key in curves}

    def _curve(self, axis: Axis, trials: list[Trial]) -> xr.Dataset:
        blocks = [
            (np.array([number]), block_of(trial.results.dataset().drop_dims("heat_pump", errors="ignore")))
            for number, trial in enumerate(trials)
            if trial.results
        ]
        curve = assemble([axis], blocks, {number: trial.error for number, trial in enumerate(trials) if trial.error})
        columns = {
            "excess": [trial.objective / self.best.objective - 1 for trial in trials],
            "allowed": [trial.is_allowed for trial in trials],
            "broken": [", ".join(trial.broken) for trial in trials],
        }
        curve = curve.assign({name: (axis.key, values, attributes(name)) for name, values in columns.items()})
        if axis.key in (each.key for each in self.choices.lists):
            for span in self.choices.circuit_ranges:
                is_used = [span.key not in self.judge.idle(trial.values) for trial in trials]
                values = np.where(is_used, [trial.values[span.key] for trial in trials], np.nan)
                curve[span.key] = axis.key, values, span.axis.attributes
        return curve

    def _binding(self) -> list[str]:
        """The constraints that stop a better trial right beside the best, and the ends at which it stands."""
        (options, places), found = self.point, []
        for number in self.search.free(options):
            span = self.choices.circuit_ranges[number]
            for trial in self.search.neighbours(self.point, number):
                if not trial.objective >= self.best.objective:
                    found += trial.broken or [f"what is possible ({trial.error})"] * bool(trial.error)
            if places[number] in (0, 1):
                found.append(f"the {'upper' if places[number] else 'lower'} end of {span.axis.attributes['long_name']}")
        for other in {point[0] for point in self.search.trials}:
            trial = self.search.trials[self.search.best(other)]
            if np.count_nonzero(np.subtract(other, options)) == 1 and trial.objective < self.best.objective:
                found += trial.broken
        return sorted(set(found))

    def _check_failures(self, results: Results) -> None:
        """A better plant may hide where a solver gave up, or in an option that never had a result."""
        trials = self.search.trials
        reasons = [f"one that did not converge ({each.error})" for each in trials.values() if each.is_unsolved][:1]
        for number, axis in enumerate(self.choices.lists):
            for option, label in enumerate(axis.labels):
                errors = [trial.error for point, trial in trials.items() if point[0][number] == option]
                if all(errors):
                    reasons.append(f"{axis.key} = {label} ({errors[0]})")
        words = "The search could not judge every candidate: {reasons}."
        results.flag("not_judged", bool(reasons), words, reasons="; ".join(reasons))
        results.flag(
            "not_converged",
            not self.search.is_settled,
            "The search was still finding better plants when it ended, so this one may not be the best. Narrow the "
            "ranges around it, and optimize again.",
        )

    def _compare(self, results: Results) -> None:
        present, energy = self.judge.present, results.value("total_energy")
        before = present.results.value("total_energy") if present.results else np.nan
        results.add(present_energy=before, saving=before - energy, saving_share=1 - energy / before)
        if np.isfinite(results.value("life_cycle_cost")):
            results.add(present_cost=present.objective, cost_saving=present.objective - self.best.objective)
        if present.error:
            words = f"The plant as it is has no result, so there is no saving: {present.error}"
        elif present.broken:
            words = f"The plant as it is breaks what the optimum keeps: {', '.join(present.broken)}."
        else:
            words = "The plant as it is does better than anything among these choices."
        is_better = present.objective < self.best.objective * (1 - 1e-4)
        results.flag("present_plant", is_better or not present.is_allowed, "{words}", words=words)

    def _check_objective(self, plant: Plant, curves: dict[str, xr.Dataset], results: Results) -> None:
        heat_pump = plant.heat_pump
        assert heat_pump is not None
        if not heat_pump.varies("cop") and not heat_pump.varies("cooling_cop"):
            words = "The COP is a constant, so a colder fluid costs nothing; give heat_pump.cop_slope or a table."
            results.flag("blind_objective", True, words)
        elif heat_pump.flow_sensitivity is None and set(FLOWS) & set(curves) and not plant.heat_pumps:
            words = (
                "The COP follows only the inlet, which less flow makes warmer, so this optimum has too little flow. "
                "Give heat_pump.rated_flow, and a flow_sensitivity of 0.5 to 1."
            )
            results.flag("blind_objective", True, words)
        for key, curve in curves.items():
            is_idle = curve.sizes[key] > 1 and bool((abs(curve["excess"]) < 1e-12).all())
            results.flag("unused_input", is_idle, "Freeing {key} changes nothing in this plant.", key=key)

    def _assumptions(self) -> list[str]:
        lines = [
            f"{axis.key} is one of two values; a tuple (low, high) would free all between them."
            for axis in self.choices.lists
            if axis.labels.dtype.kind == "f" and len(axis.values) == 2
        ]
        for axis in self.choices.lists:
            if axis.key == VALVE_STRATEGY:
                lines.append("Valves are set at the plant's steady duty, and the valve sheet holds for that.")
                leeway = f"{100 * LEEWAY[0]:.0f} to {100 * LEEWAY[1]:.0f} %"
                lines += [f"For the least head, each flow is {leeway} of its wanted one."] * (LEAST_HEAD in axis.values)
        return lines


def _flatness(span: Span, curve: xr.Dataset) -> str:
    """The unbroken stretch around the best that is allowed and nearly as good."""
    values, excess, allowed = (curve[name].values for name in (span.key, "excess", "allowed"))
    is_near, best, ends = allowed & (excess <= NEAR_THE_BEST), int(np.where(allowed, excess, np.inf).argmin()), []
    for way in (-1, 1):
        last = best
        while 0 <= last + way < len(values) and is_near[last + way]:
            last += way
        pair = [last, last + way] if 0 <= last + way < len(values) and allowed[last + way] else [last]
        ends.append(span.describe(float(np.interp(NEAR_THE_BEST, excess[pair], values[pair]))))
    name = span.axis.attributes["long_name"]
    return f"Any {name} from {ends[0]} to {ends[1]} is allowed and within {100 * NEAR_THE_BEST:g} % of the best."
