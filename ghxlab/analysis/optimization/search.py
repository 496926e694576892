"""The search for the optimum: a coarse search for every combination of options, then a fine one for the best.

Laminar and turbulent flow may each have their own minimum, so every range is scanned before it is refined.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.optimization.choices import Choices
from ghxlab.analysis.optimization.trials import CONSTRAINTS, Evaluator, Trial, keys_without_effect
from ghxlab.arrays import FloatArray, floats

# Positions, steps and distances are fractions of a range.
_CURVE_POSITIONS = np.linspace(0, 1, 17)
_SCAN_POSITIONS = np.linspace(0, 1, 5)  # for the first scan, if several ranges are free
_COARSE_STEP = 1 / 32
_FINEST_STEP = 1 / 512
_VALLEY_DISTANCE = 0.2  # two minima that are farther apart count as different valleys

_MAX_STARTS = 2  # valleys that are refined for each combination of options
_MAX_ROUNDS = 4  # of the final check for a better point
_CONTENDER_EXCESS = 0.003  # a combination whose objective is this near the best might overtake it once it is refined

# For COBYQA. Margins are in K, or scaled to a similar size.
_EVALUATIONS_PER_RANGE = 25
_SAFETY_MARGIN = 0.002  # keeps the solution on the allowed side of a constraint
_INACTIVE_MARGIN = 20.0  # stands for a constraint that is far away or does not apply

Options = tuple[int, ...]


class Point(NamedTuple):
    """One candidate, in the coordinates of the search."""

    options: Options  # the index of the option in each list
    positions: tuple[float, ...]  # the position in each range, from 0 to 1

    def moved(self, range_index: int, position: float) -> "Point":
        """Return the point with another position in one range. Rounding lets the search recognize a known point."""
        positions = list(self.positions)
        positions[range_index] = round(min(max(float(position), 0.0), 1.0), 9)
        return Point(self.options, tuple(positions))


class Search:
    """One search, which remembers every trial so that no point is simulated twice."""

    def __init__(self, choices: Choices, evaluator: Evaluator, report_progress: Callable[[float], object]) -> None:
        self._choices = choices
        self._evaluator = evaluator
        self._report_progress = report_progress
        self._combinations = list(product(*(range(len(axis.values)) for axis in choices.option_lists)))
        self._finished_stages = 0  # one stage for each combination, and one for the fine search
        self._trials_before_stage = 0
        self.trials: dict[Point, Trial] = {}
        self.has_converged = True

    def run(self) -> Point:
        """Search, and return the best point."""
        for options in self._combinations:
            self._coarse_search(options)
            self._finished_stages += 1
            self._trials_before_stage = len(self.trials)
        best_violation, best_objective = self._rank(self.best())
        for options in self._combinations:
            violation, objective = self._rank(self.best(options))
            if violation <= best_violation and objective <= best_objective * (1 + _CONTENDER_EXCESS):
                self._refine(self.best(options), _COARSE_STEP, _FINEST_STEP)
        # The trade-off curves through the best point are also a last check for a better one.
        for _ in range(_MAX_ROUNDS):
            best = self.best()
            for index in self.effective_ranges(best.options):
                self._try_along(best, index, _CURVE_POSITIONS)
            self._compass_search(best, 2 * _FINEST_STEP, _FINEST_STEP)
            if self.best() == best:
                break
            self._refine(self.best(), _COARSE_STEP, _FINEST_STEP)
        else:
            self.has_converged = False
        return self.best()

    def best(self, options: Options | None = None) -> Point:
        """Return the best point so far, among all points or among those with these options."""
        return min((point for point in self.trials if options in (None, point.options)), key=self._rank)

    def curve(self, point: Point, range_index: int) -> list[Trial]:
        """Return the trials along one range through the point, from its lower to its upper end."""
        self._try_along(point, range_index, _CURVE_POSITIONS)
        lower_end = point.moved(range_index, 0.0)
        return [self.trials[other] for other in sorted(self.trials) if other.moved(range_index, 0.0) == lower_end]

    def neighbours(self, point: Point, range_index: int) -> list[Trial]:
        """Return the trials one finest step below and above the point in one range, unless the range ends there."""
        position = point.positions[range_index]
        both_sides = self._try_along(point, range_index, [position - _FINEST_STEP, position + _FINEST_STEP])
        return [self.trials[other] for other in both_sides if other != point]

    def effective_ranges(self, options: Options) -> list[int]:
        """Return the indices of the ranges that have an effect with these options."""
        ignored = keys_without_effect(self._choices.option_values(options))
        return [index for index, free_range in enumerate(self._choices.ranges) if free_range.key not in ignored]

    def _coarse_search(self, options: Options) -> None:
        """Scan each range with these options, and refine the best valleys to the coarse step."""
        effective = self.effective_ranges(options)
        # The best positions with other options are a good first guess. Without one, start in the middle.
        guess = self.best().positions if self.trials else (0.5,) * len(self._choices.ranges)
        self._trial_at(
            Point(options, tuple(guess[index] if index in effective else 0.5 for index in range(len(guess))))
        )
        has_one_range = len(effective) == 1
        local_minima = []
        for index in effective:
            line = self._try_along(
                self.best(options), index, _CURVE_POSITIONS[::2] if has_one_range else _SCAN_POSITIONS
            )
            ranks = [self._rank(point) for point in line]
            local_minima += [point for n, point in enumerate(line) if ranks[n] <= min(ranks[max(n - 1, 0) : n + 2])]
        best = self.best(options)
        other_valleys = [point for point in sorted(local_minima, key=self._rank) if self._is_other_valley(point, best)]
        first_step = 1 / 16 if has_one_range else 1 / 6
        for start in [best, *other_valleys][:_MAX_STARTS]:
            self._refine(start, first_step, _COARSE_STEP)

    def _is_other_valley(self, point: Point, best: Point) -> bool:
        """Tell whether a local minimum is allowed, and differs from the best point in just one range, and widely."""
        distances = np.abs(np.subtract(point.positions, best.positions))
        is_apart = np.count_nonzero(distances) == 1 and distances.max() > _VALLEY_DISTANCE
        return bool(is_apart) and self.trials[point].is_allowed

    def _refine(self, start: Point, first_step: float, last_step: float) -> None:
        """Search locally from a point, with steps that shrink from the first to the last."""
        if len(self.effective_ranges(start.options)) > 1 and not self.trials[start].error:
            start = self._cobyqa_search(start, first_step, last_step)
            if last_step > _FINEST_STEP:
                return
            first_step = 2 * last_step
        self._compass_search(start, first_step, last_step)

    def _compass_search(self, point: Point, step: float, last_step: float) -> None:
        """Step down and up along each range, move to the first better point, and halve the step if there is none.

        This needs no gradient, so neither the jump at Re 2300 nor the noise from a thermostat misleads it.
        """
        while step >= last_step:
            # A generator, so that no further point is simulated once a better one is found.
            candidates = (
                self._try_along(point, index, [point.positions[index] + sign * step])[0]
                for index in self.effective_ranges(point.options)
                for sign in (-1, 1)
            )
            better = next((other for other in candidates if self._rank(other) < self._rank(point)), None)
            if better is None:
                step /= 2
            else:
                point = better

    def _cobyqa_search(self, start: Point, first_step: float, last_step: float) -> Point:
        """Search with SciPy's COBYQA, and return the best point that it visited.

        It can follow a constraint that runs diagonally through the ranges, where a compass search gets stuck.
        """
        from scipy.optimize import Bounds, NonlinearConstraint, minimize

        effective = self.effective_ranges(start.options)
        visited = [start]
        scale = next((trial.objective for trial in self.trials.values() if trial.objective > 0), 1.0)

        def trial_at(positions: FloatArray) -> Trial:
            point = start
            for index, position in zip(effective, positions, strict=True):
                point = point.moved(index, position)
            visited.append(point)
            return self._trial_at(point)

        def objective_in_percent(positions: FloatArray) -> float:
            # A trial without a result counts as the worst one so far.
            worst = np.nanmax([scale, *(self.trials[point].objective for point in visited)])
            return 100 * float(np.nan_to_num(trial_at(positions).objective, nan=worst)) / scale

        def margins(positions: FloatArray) -> FloatArray:
            trial = trial_at(positions)
            values = floats(
                [trial.margins.get(name, -1.0 if trial.error else _INACTIVE_MARGIN) for name in CONSTRAINTS]
            )
            # A margin of exactly 0 says only that the constraint is kept, not by how much.
            return np.minimum(np.where(values == 0, _INACTIVE_MARGIN, values), _INACTIVE_MARGIN) - _SAFETY_MARGIN

        settings = {
            "initial_tr_radius": first_step,
            "final_tr_radius": last_step,
            "maxfev": _EVALUATIONS_PER_RANGE * len(effective),
        }
        with np.errstate(all="ignore"):
            minimize(  # type: ignore[call-overload]
                objective_in_percent,
                floats(start.positions)[effective],
                method="COBYQA",
                bounds=Bounds(0, 1),
                constraints=NonlinearConstraint(margins, 0, np.inf),
                options=settings,
            )
        return min(visited, key=self._rank)

    def _try_along(self, point: Point, range_index: int, positions: Sequence[float] | FloatArray) -> list[Point]:
        """Move the point to each of these positions in one range, evaluate it there, and return the new points."""
        line = [point.moved(range_index, position) for position in positions]
        for other in line:
            self._trial_at(other)
        return line

    def _rank(self, point: Point) -> tuple[float, float]:
        return self.trials[point].rank

    def _trial_at(self, point: Point) -> Trial:
        """Return the trial at a point, and simulate it first if it is new."""
        if point not in self.trials:
            self._report_progress(self._finished_share())
            values = self._choices.option_values(point.options)
            for free_range, position in zip(self._choices.ranges, point.positions, strict=True):
                values[free_range.key] = free_range.value_at(position)
            self.trials[point] = self._evaluator.trial(values)
        return self.trials[point]

    def _finished_share(self) -> float:
        """Estimate the progress. The length of a stage is not known in advance, so its share only approaches 1."""
        trials_in_stage = len(self.trials) - self._trials_before_stage
        trials_at_half = 5 + 5 * len(self._choices.ranges)
        share_of_stage = trials_in_stage / (trials_in_stage + trials_at_half)
        return (self._finished_stages + share_of_stage) / (len(self._combinations) + 1)
