"""The search: a coarse look at every combination of options, then a fine one at the best.

Laminar and turbulent flow may each have a minimum of their own, so every range is scanned before it is refined.
"""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from ghxlab.analysis.optimization.choices import Choices
from ghxlab.analysis.optimization.trials import CONSTRAINTS, Judge, Trial
from ghxlab.arrays import FloatArray, floats

Options = tuple[int, ...]
Point = tuple[Options, tuple[float, ...]]  # the number of each option, and the place in each range

FINEST = 1 / 512
_CURVE, _SCAN = np.linspace(0, 1, 17), np.linspace(0, 1, 5)
_COARSE, _MAX_STARTS, _MAX_ROUNDS = 1 / 32, 2, 4
_CONTENDERS = 0.003  # a combination this near the best might overtake it once refined
_SAFE_SIDE, _FAR = 0.002, 20.0  # of a margin


class Search:
    def __init__(self, choices: Choices, judge: Judge, report: Callable[[float], object]) -> None:
        self._choices, self._judge, self._report = choices, judge, report
        self._done, self._stage, self._at_stage = 0.0, 0.0, 0
        self.trials: dict[Point, Trial] = {}
        self.is_settled = True

    def run(self) -> Point:
        combinations = list(product(*(range(len(axis.values)) for axis in self._choices.lists)))
        for options in combinations:
            self._begin(1 / (len(combinations) + 1))
            self._explore(options)
        self._begin(1 / (len(combinations) + 1))
        violation, least = self.trials[self.best()].rank
        for options in combinations:
            own = self.trials[self.best(options)].rank
            if own[0] <= violation and own[1] <= least * (1 + _CONTENDERS):
                self._refine(self.best(options), _COARSE, FINEST)
        # The curves through the best are also a last look for something better.
        for _ in range(_MAX_ROUNDS):
            best = self.best()
            for number in self.free(best[0]):
                self._line(best, number, _CURVE)
            self._step_about(best, 2 * FINEST, FINEST)
            if self.best() == best:
                break
            self._refine(self.best(), _COARSE, FINEST)
        else:
            self.is_settled = False
        return self.best()

    def best(self, options: Options | None = None) -> Point:
        return min((point for point in self.trials if options in (None, point[0])), key=self._rank)

    def curve(self, point: Point, number: int) -> list[Trial]:
        """Along one range, with all else as at the point."""
        self._line(point, number, _CURVE)
        on_it = (each for each in self.trials if _moved(each, number, 0.0) == _moved(point, number, 0.0))
        return [self.trials[each] for each in sorted(on_it)]

    def neighbours(self, point: Point, number: int) -> list[Trial]:
        """The nearest on both sides along one range."""
        place = point[1][number]
        return [self._at(each) for each in self._line(point, number, [place - FINEST, place + FINEST]) if each != point]

    def free(self, options: Options) -> list[int]:
        chosen = {axis.key: axis.values[number] for axis, number in zip(self._choices.lists, options, strict=True)}
        return [
            number
            for number, span in enumerate(self._choices.circuit_ranges)
            if span.key not in self._judge.idle(chosen)
        ]

    def _explore(self, options: Options) -> None:
        free, middle = self.free(options), (options, (0.5,) * len(self._choices.circuit_ranges))
        # What was best with other options is a good guess.
        guess = self.best()[1] if self.trials else middle[1]
        self._at((options, tuple(place if number in free else 0.5 for number, place in enumerate(guess))))
        dips = []
        for number in free:
            line = self._line(self.best(options), number, _CURVE[::2] if len(free) == 1 else _SCAN)
            ranks = [self._rank(point) for point in line]
            dips += [point for n, point in enumerate(line) if ranks[n] <= min(ranks[max(n - 1, 0) : n + 2])]
        starts = [self.best(options)]
        starts += [point for point in sorted(dips, key=self._rank) if self._is_apart(point, starts[0])]
        for start in starts[:_MAX_STARTS]:
            self._refine(start, 1 / 16 if len(free) == 1 else 1 / 6, _COARSE)

    def _is_apart(self, point: Point, best: Point) -> bool:
        """Whether a dip of the scan lies in another valley than the best."""
        differing = np.flatnonzero(np.subtract(point[1], best[1]))
        return len(differing) == 1 and self.trials[point].is_allowed and abs(np.subtract(point[1], best[1])).max() > 0.2

    def _refine(self, start: Point, first: float, last: float) -> None:
        if len(self.free(start[0])) > 1 and not self.trials[start].error:
            start = self._follow_constraints(start, first, last)
            if last > FINEST:
                return
            first = 2 * last
        self._step_about(start, first, last)

    def _step_about(self, point: Point, step: float, last: float) -> None:
        """A compass search, which a jump at Re 2300 or the noise of a thermostat does not mislead."""
        while step >= last:
            around = (
                self._line(point, number, [point[1][number] + sign * step])[0]
                for number in self.free(point[0])
                for sign in (-1, 1)
            )
            better = next((each for each in around if self._rank(each) < self._rank(point)), None)
            point, step = (point, step / 2) if better is None else (better, step)

    def _follow_constraints(self, start: Point, first: float, last: float) -> Point:
        """COBYQA, since steps along the axes get stuck on a constraint that runs askew."""
        from scipy.optimize import Bounds, NonlinearConstraint, minimize

        free, seen = self.free(start[0]), [start]
        scale = next((each.objective for each in self.trials.values() if each.objective > 0), 1.0)

        def at(places: FloatArray) -> Trial:
            point = start
            for number, place in zip(free, places, strict=True):
                point = _moved(point, number, place)
            seen.append(point)
            return self._at(point)

        def objective(places: FloatArray) -> float:
            known = [self.trials[each].objective for each in seen]
            return 100 * float(np.nan_to_num(at(places).objective, nan=np.nanmax([scale, *known]))) / scale

        def margins(places: FloatArray) -> FloatArray:
            trial = at(places)
            each = floats([trial.margins.get(name, -1.0 if trial.error else _FAR) for name in CONSTRAINTS])
            return np.minimum(np.where(each == 0, _FAR, each), _FAR) - _SAFE_SIDE

        settings = {"initial_tr_radius": first, "final_tr_radius": last, "maxfev": 25 * len(free)}
        limits = {"bounds": Bounds(0, 1), "constraints": NonlinearConstraint(margins, 0, np.inf)}
        with np.errstate(all="ignore"):
            minimize(objective, floats(start[1])[free], method="COBYQA", options=settings, **limits)  # type: ignore[call-overload]
        return min(seen, key=self._rank)

    def _line(self, point: Point, number: int, places: Sequence[float] | FloatArray) -> list[Point]:
        line = [_moved(point, number, place) for place in places]
        for each in line:
            self._at(each)
        return line

    def _rank(self, point: Point) -> tuple[float, float]:
        return self.trials[point].rank

    def _at(self, point: Point) -> Trial:
        if point not in self.trials:
            count = len(self.trials) - self._at_stage
            self._report(self._done + self._stage * count / (count + 5 + 5 * len(self._choices.circuit_ranges)))
            values = {axis.key: axis.values[n] for axis, n in zip(self._choices.lists, point[0], strict=True)}
            values |= {
                span.key: span.at(place) for span, place in zip(self._choices.circuit_ranges, point[1], strict=True)
            }
            self.trials[point] = self._judge.trial(values)
        return self.trials[point]

    def _begin(self, share: float) -> None:
        self._done, self._stage, self._at_stage = self._done + self._stage, share, len(self.trials)


def _moved(point: Point, number: int, place: float) -> Point:
    options, places = point
    return options, (*places[:number], round(min(max(float(place), 0.0), 1.0), 9), *places[number + 1 :])
