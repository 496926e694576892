"""What `explore` computes: the result for the present inputs, and curves of its values against one input."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from time import monotonic
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ghxlab.analysis.sweeps.assembly import dataset_of
from ghxlab.analysis.sweeps.batching import batch_evaluator
from ghxlab.analysis.sweeps.sweep import sweep
from ghxlab.apps.exploring.key_controls import Chooser, KeyControl, Slider
from ghxlab.apps.widgets.latest_request import Checkpoint
from ghxlab.errors import InputError, SolverError
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.optimum import Optimum

Positions = tuple[float, ...]  # of all controls, in their order
Curve = dict[float, dict[str, float]]  # by the position of one control: the value of each variable, in SI units

_POINTS_IN_A_BATCH = 101
_POINTS_ONE_BY_ONE = 17
_SECONDS_FOR_A_CURVE = 2.0  # after this time, a curve that is computed point by point gets no further points
_KEPT_CURVES = 50


@dataclass(frozen=True)
class Outcome:
    """What the analysis gives for one set of inputs."""

    positions: Positions
    model: Plant | District | None  # None if the inputs contradict each other
    returned: Any = None  # as the analysis returned it
    result: xr.Dataset | None = None  # None after an error, or if what it returned is not a result
    error: Exception | None = None


class Exploration:
    """Runs an analysis for positions of the controls, and keeps the curves that it has computed."""

    def __init__(self, analysis: Callable[[Any], Any], model: Plant | District, controls: Sequence[KeyControl]) -> None:
        self._analysis = analysis
        self._model = model
        self.controls = controls
        self.axis = next((index for index, each in enumerate(controls) if isinstance(each, Slider)), 0)
        self._curves: dict[Positions, Curve] = {}  # by the positions of the other controls
        self._finished: set[Positions] = set()

    def positions(self) -> Positions:
        """Return the present positions of the controls."""
        return tuple(control.position for control in self.controls)

    def other_positions(self, positions: Positions) -> Positions:
        """Return the positions of all controls except the one on the horizontal axis."""
        return positions[: self.axis] + positions[self.axis + 1 :]

    def outcome(self, positions: Positions) -> Outcome:
        """Run the analysis. Any error is part of the outcome, because a widget would hide it if it were raised."""
        model = None
        try:
            model = self._model.replace(self._changes(positions))
            returned = self._analysis(model)
            is_result = isinstance(returned, xr.Dataset | xr.DataArray | pd.Series | Optimum | Mapping | Real)
            return Outcome(positions, model, returned, dataset_of(returned) if is_result else None)
        except Exception as error:
            return Outcome(positions, model, error=error)

    def curve(self, outcome: Outcome, names: Sequence[str]) -> Curve:
        """Return the points that are known of the curve through an outcome, including the outcome itself."""
        others = self.other_positions(outcome.positions)
        if others not in self._curves and len(self._curves) >= _KEPT_CURVES:
            oldest = next(iter(self._curves))
            del self._curves[oldest]
            self._finished.discard(oldest)
        curve = self._curves.setdefault(others, {})
        curve[outcome.positions[self.axis]] = _single_values(outcome.result, names)
        return dict(curve)

    def is_curve_finished(self, outcome: Outcome) -> bool:
        """Tell whether the curve through an outcome has all the points that it will get."""
        return self.other_positions(outcome.positions) in self._finished

    @property
    def is_batched(self) -> bool:
        """Whether a whole curve takes hardly longer than one point."""
        return batch_evaluator(self._analysis) is not None and isinstance(self.controls[self.axis], Slider)

    def finish_curve(self, outcome: Outcome, names: Sequence[str], checkpoint: Checkpoint) -> None:
        """Compute the curve through an outcome: all at once if the analysis can, or else as far as time allows."""
        self.curve(outcome, names)
        others = self.other_positions(outcome.positions)
        curve = self._curves[others]
        control = self.controls[self.axis]
        if self.is_batched and isinstance(control, Slider) and not isinstance(control.widget.value, int):
            curve.update(self._swept(outcome.positions, control, names))
        else:
            deadline = monotonic() + _SECONDS_FOR_A_CURVE
            for position in _coarse_to_fine(control):
                checkpoint()
                # The present point may have been slow only because it was the first, so one more is always tried.
                if len(curve) > 1 and monotonic() > deadline:
                    break
                if position not in curve:
                    moved = (*others[: self.axis], position, *others[self.axis :])
                    curve[position] = _single_values(self.outcome(moved).result, names)
        self._finished.add(others)

    def _swept(self, positions: Positions, slider: Slider, names: Sequence[str]) -> Curve:
        grid = np.linspace(slider.widget.min, slider.widget.max, _POINTS_IN_A_BATCH)
        values = {key: [value] for key, value in self._changes(positions).items()}
        values[slider.key] = [slider.value(position) for position in grid]
        with suppress(InputError, SolverError):  # no point is possible
            swept = sweep(self._analysis, self._model, values, keep=names, progress=False)
            columns = {name: swept[name].values.ravel() for name in names}
            return {
                float(position): {name: float(column[index]) for name, column in columns.items()}
                for index, position in enumerate(grid)
            }
        return {}

    def _changes(self, positions: Positions) -> dict[str, Any]:
        return {each.key: each.value(position) for each, position in zip(self.controls, positions, strict=True)}


def _single_values(result: xr.Dataset | None, names: Sequence[str]) -> dict[str, float]:
    return {name: float(result[name]) if result is not None and name in result else np.nan for name in names}


def _coarse_to_fine(control: KeyControl) -> Iterator[float]:
    """Yield the options of a list, or positions of a slider: its ends, its middle, its quarters, and so on."""
    if isinstance(control, Chooser):
        yield from range(len(control.options))
        return
    widget = control.widget
    intervals = 1
    while intervals < _POINTS_ONE_BY_ONE:
        for position in np.linspace(widget.min, widget.max, intervals + 1):
            steps = round((position - widget.min) / widget.step)
            yield float(f"{min(widget.min + steps * widget.step, widget.max):.12g}")
        intervals *= 2
