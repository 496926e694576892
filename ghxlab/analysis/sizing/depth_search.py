"""The search for the minimum borehole depth that keeps the temperature limits, for a plant or a cold network."""

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from ghxlab.analysis.ground.simplifications import MODEL_ERROR, NOTABLE_DEPTH_ERROR, USUAL_DEPTH_SENSITIVITY
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import portion_of_round
from ghxlab.analysis.simulation.temperature_limits import LimitCheck
from ghxlab.errors import SolverError, require

MIN_SIZED_DEPTH = 5.0  # m
MAX_SIZED_DEPTH = 1000.0  # m
FIRST_DEPTH = 100.0  # m; the search never starts from the plant's own depth, so the answer cannot depend on it
_SCANNED_DEPTHS = np.geomspace(MIN_SIZED_DEPTH, MAX_SIZED_DEPTH, 15)
_MAX_EXTRAPOLATIONS = 6
_MAX_ITERATIONS = 60
_USUAL_TRIALS = 4  # only for the progress
_TEMPERATURE_TOLERANCE = 0.002  # K

# The moments at which a thermostat switches shift with the depth, so the extreme temperature is noisy with one.
# These are shares of the depth: how closely it is found, and how far apart two trials must be to give a slope.
_DEPTH_TOLERANCE = 1e-4
_DEPTH_TOLERANCE_WITH_THERMOSTAT = 5e-3
_SLOPE_DISTANCE = 0.003
_SLOPE_DISTANCE_WITH_THERMOSTAT = 0.05


@dataclass
class _Trial:
    """The outcome of a simulation at one depth. It keeps no series, because a long search would fill the memory."""

    depth: float  # m
    excess: float  # K, by which the fluid passes the more critical limit; negative if it keeps both
    estimated_depth: float  # m; the answer, if the fluid's distance from the undisturbed temperature went as 1 / depth
    explanation: str  # for the error message, in case no depth is good enough


class _Bracket(NamedTuple):
    """Two trials between which the answer lies."""

    too_short: _Trial | None  # None if the other trial is already the answer
    deep_enough: _Trial


class JudgedLimit(NamedTuple):
    """A limit of a borefield in one simulation."""

    check: LimitCheck
    undisturbed: float  # °C, of that field's ground
    applies_to: str  # the name of the limited temperature


class DepthSearch(ABC):
    """Brackets the minimum depth, and then narrows the bracket with secant and bisection steps."""

    def __init__(self, deepest: float, collision: str, way_out: str = "") -> None:
        """`collision` says what would happen beyond the `deepest` depth, and `way_out` what to do if none suffices."""
        self.deepest, self._collision, self._way_out = deepest, collision, way_out
        self.has_thermostat = False
        self._excesses: dict[float, dict[str, float]] = {}  # in K, by the depth and the name of the limit

    @abstractmethod
    def limits_at(self, depth: float) -> list[JudgedLimit]:
        """Simulate this depth in m, and return the limits that apply. There must be at least one."""

    def next_portion(self) -> AbstractContextManager[None]:
        """Return the portion of the progress for the next simulation."""
        return portion_of_round(len(self._excesses), _USUAL_TRIALS, "Finding the required depth")

    def minimum_depth(self) -> float:
        """Return the smallest depth that keeps the limits, in m. What error remains is on the safe side."""
        too_short, deep_enough = self._find_bracket()
        if too_short is None:
            return deep_enough.depth
        trials = [too_short, deep_enough]
        tolerance = _DEPTH_TOLERANCE_WITH_THERMOSTAT if self.has_thermostat else _DEPTH_TOLERANCE
        for iteration in range(_MAX_ITERATIONS):
            width = deep_enough.depth - too_short.depth
            if deep_enough.excess > -_TEMPERATURE_TOLERANCE or width < tolerance * deep_enough.depth:
                return deep_enough.depth
            depth = _secant_depth(*trials[-2:])
            # If the secant steps are slow to converge, every second step halves the bracket.
            if not too_short.depth < depth < deep_enough.depth or (iteration > 3 and iteration % 2):
                depth = (too_short.depth + deep_enough.depth) / 2
            trials.append(self._try(depth))
            if trials[-1].excess > 0:
                too_short = trials[-1]
            else:
                deep_enough = trials[-1]
        raise SolverError("The search for the borehole depth did not converge.")

    def report(self, depth: float, shallowest: float, deciding: JudgedLimit, results: Results) -> float:
        """Report the depth and its deciding limit, and return the `depth_sensitivity` of `check_simplifications`."""
        check = deciding.check
        is_limited = depth > shallowest
        results.add(depth=depth, binding_limit=check.name if is_limited else "")
        results.flag(
            "no_limit_binds",
            not is_limited,
            f"No temperature limit decides the depth. The fluid stays within its limits even at {shallowest:g} m, "
            "which is the smallest depth that is tried.",
        )
        if not is_limited or (growth_per_kelvin := self._growth_per_kelvin(depth, check)) is None:
            return USUAL_DEPTH_SENSITIVITY
        depth_error = growth_per_kelvin * MODEL_ERROR
        results.flag(
            "ground_model",
            depth_error > NOTABLE_DEPTH_ERROR,
            f"More depth hardly changes the fluid's temperature here: an error of only {MODEL_ERROR} K in the model or "
            f"in its inputs changes the depth by about {100 * depth_error:.0f} %. Raise the flow, add "
            "boreholes, or set the limit further from the undisturbed temperature.",
        )
        return growth_per_kelvin * abs(deciding.undisturbed - check.limit)

    def _growth_per_kelvin(self, depth: float, deciding: LimitCheck) -> float | None:
        """Return the share by which the depth must grow if the deciding limit is tightened by 1 K.

        The slope comes from the nearest earlier trial. The result is None if no trial gives a usable slope.
        """
        # Two trials that lie too close together would show only the noise of the simulation.
        minimum_distance = _SLOPE_DISTANCE_WITH_THERMOSTAT if self.has_thermostat else _SLOPE_DISTANCE
        excesses = {np.log(tried / depth): each.get(deciding.name) for tried, each in self._excesses.items()}
        log_ratio = min((each for each in excesses if abs(each) > minimum_distance), key=abs, default=None)
        if log_ratio is None or (excess := excesses[log_ratio]) is None or (deciding.excess - excess) * log_ratio <= 0:
            return None
        return float(log_ratio / (deciding.excess - excess))

    def _find_bracket(self) -> _Bracket:
        """Return two trials that enclose the answer, or raise an error that says why no depth is good enough."""
        trials = [self._try(FIRST_DEPTH)]
        for _ in range(_MAX_EXTRAPOLATIONS):
            if bracket := _bracket_among(trials):
                return bracket
            last = trials[-1]
            depth = last.estimated_depth if len(trials) == 1 else _secant_depth(*trials[-2:])
            if not np.isfinite(depth) or (depth - last.depth) * last.excess <= 0:
                break
            trials.append(self._try(float(np.clip(depth, MIN_SIZED_DEPTH, MAX_SIZED_DEPTH))))
        # With a temperature gradient in the ground, deeper is not always better, so the whole range is scanned.
        for depth in _SCANNED_DEPTHS:
            trials.append(self._try(float(depth)))
            if trials[-1].excess <= 0 or depth >= self.deepest:
                break
        if trials[-1].excess > 0:
            trials += self._refine_around(_best_of(trials))
        bracket = _bracket_among(trials)
        best = _best_of(trials)
        require(
            bracket is not None,
            f"No depth from {MIN_SIZED_DEPTH:g} to {self.deepest:.0f} m keeps the fluid within its limits. "
            f"{{collision}}At the best depth, {best.depth:.0f} m, {best.explanation}{self._way_out}",
            collision=self._collision and f"If they were longer, the boreholes {self._collision}. ",
        )
        return cast(_Bracket, bracket)

    def _refine_around(self, best: _Trial) -> list[_Trial]:
        """Try depths ever closer to the best one, in case a narrow range between the scanned depths is good enough."""
        factor = _SCANNED_DEPTHS[1] / _SCANNED_DEPTHS[0]
        trials = []
        while best.excess > 0 and best.depth not in (MIN_SIZED_DEPTH, self.deepest) and factor > 1.01:
            factor **= 0.5
            depths = np.clip([best.depth * (1 / factor), best.depth * factor], MIN_SIZED_DEPTH, MAX_SIZED_DEPTH)
            trials += [self._try(depth) for depth in depths.tolist()]
            best = _best_of([best, *trials])
        return trials

    def _try(self, depth: float) -> _Trial:
        depth = min(depth, self.deepest)
        limits = sorted(self.limits_at(depth), key=lambda each: each.check.excess)
        self._excesses[depth] = {each.check.name: each.check.excess for each in limits}
        worst, undisturbed, applies_to = limits[-1]
        advice = "Use more boreholes, a wider spacing, or more flow."
        if worst.sign * (undisturbed - worst.limit) <= 0:
            advice = f"Check limits.{worst.name}, because the undisturbed ground itself is at {undisturbed:.1f} °C."
        explanation = (
            f"the {applies_to} temperature reaches {worst.extreme:.1f} °C, but the {worst.name} is "
            f"{worst.limit:.4g} °C. {advice}"
        )
        estimated_depth = max(_estimated_depth(each.check, each.undisturbed, depth) for each in limits)
        return _Trial(depth, worst.excess, estimated_depth, explanation)


def _best_of(trials: list[_Trial]) -> _Trial:
    return min(trials, key=lambda trial: trial.excess)


def _estimated_depth(check: LimitCheck, undisturbed_temperature: float, depth: float) -> float:
    """Return the depth that would just keep a limit, if the fluid's distance from the ground went as 1 / depth."""
    allowed_difference = check.sign * (undisturbed_temperature - check.limit)
    return depth * (1 + check.excess / allowed_difference) if allowed_difference > 0 else np.inf


def _secant_depth(one: _Trial, other: _Trial) -> float:
    """Return the depth at which the limit would just be kept. The excess is nearly linear in 1 / depth."""
    if one.excess == other.excess:
        return np.inf
    target_excess = -_TEMPERATURE_TOLERANCE / 2  # just on the safe side
    share = (target_excess - one.excess) / (other.excess - one.excess)
    inverse_depth = 1 / one.depth + share * (1 / other.depth - 1 / one.depth)
    return float(1 / max(inverse_depth, 1 / MAX_SIZED_DEPTH))


def _bracket_among(trials: list[_Trial]) -> _Bracket | None:
    """Return the shallowest trial that keeps the limits and the next shallower one, if these enclose the answer."""
    deep_enough = min((trial for trial in trials if trial.excess <= 0), key=lambda trial: trial.depth, default=None)
    if deep_enough is None:
        return None
    shallower = (trial for trial in trials if trial.depth < deep_enough.depth)
    too_short = max(shallower, key=lambda trial: trial.depth, default=None)
    is_on_the_limit = deep_enough.excess > -_TEMPERATURE_TOLERANCE and deep_enough.estimated_depth <= deep_enough.depth
    if too_short or is_on_the_limit or deep_enough.depth == MIN_SIZED_DEPTH:
        return _Bracket(too_short, deep_enough)
    return None
