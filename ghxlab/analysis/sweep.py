"""Any analysis over any keys of a model, as one labelled Dataset."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.assembly import assemble, block_of, check_size
from ghxlab.analysis.axes import MOST_POINTS, Axis, axis_of
from ghxlab.analysis.batching import batch_evaluator
from ghxlab.analysis.results import Block
from ghxlab.arrays import IntArray
from ghxlab.errors import InputError, SolverError, objection_of
from ghxlab.model.district import District
from ghxlab.model.fields import Batch
from ghxlab.model.keys import check_compatible
from ghxlab.model.plant import Plant, borefield_of

_FIRST_BATCH, _BOREHOLES_AT_ONCE = 64, 40_000
_SECONDS_BEFORE_PROGRESS = 2.0


def sweep(
    analysis: Callable[[Any], Any], model: Plant | District, values: Mapping[str, Any], *, progress: bool = True
) -> xr.Dataset:
    """Run the analysis for every combination of the values; each key becomes a dimension of that name.

    An impossible point, such as a frozen fluid, is NaN, and the variable `error` says why.
    A progress bar appears after two seconds.

    >>> import ghxlab as gx
    >>> result = sweep(gx.design, gx.example("wehrli"), {"operation.mass_flow": ["1500 kg/h", "3000 kg/h"]})
    >>> (result.pressure_drop / 100).round().values.tolist()
    [194.0, 678.0]
    """
    # Imported here: it pulls in the widgets when it runs in a notebook.
    from tqdm.auto import tqdm

    if not callable(analysis) or not isinstance(values, Mapping) or not values:
        raise InputError('call it as sweep(design, plant, {"operation.temperature": [0, 4]})')
    if not isinstance(model, District):
        borefield_of(model)
    axes = [axis_of(model, key, given) for key, given in values.items()]
    check_compatible(type(model), list(values))
    count = prod(len(axis.values) for axis in axes)
    if count > MOST_POINTS:
        raise InputError(f"this sweep has {count:,} points, and {MOST_POINTS:,} are allowed")

    run = _Run(analysis, model, axes)
    with tqdm(total=count, unit="point", delay=_SECONDS_BEFORE_PROGRESS, disable=not progress, leave=False) as bar:
        for points in run.batches():
            run.compute(points)
            bar.update(len(points))
    if not run.blocks:
        raise InputError(f"no point of this sweep is possible: {next(iter(run.errors.values()))}")
    return assemble(axes, run.blocks, run.errors)


class _Run:
    """Points are numbered as in a flattened array with one dimension per axis."""

    def __init__(self, analysis: Callable[[Any], Any], model: Plant | District, axes: Sequence[Axis]) -> None:
        self.analysis, self.model, self.axes = analysis, model, axes
        self.evaluator = batch_evaluator(analysis)
        self.shape = tuple(len(axis.values) for axis in axes)
        self.blocks: list[tuple[IntArray, Block]] = []
        self.errors: dict[int, str] = {}

    def batches(self) -> Iterator[IntArray]:
        """Groups of points that differ only in numbers which the analysis takes as arrays."""
        together = [n for n, axis in enumerate(self.axes) if axis.on_arrays and self.evaluator]
        apart = [n for n in range(len(self.axes)) if n not in together]
        numbers = np.arange(prod(self.shape)).reshape(self.shape).transpose(apart + together)
        for group in numbers.reshape(-1, prod(self.shape[n] for n in together)):
            size, known = _FIRST_BATCH, len(self.blocks)
            while group.size:
                yield group[:size]
                group = group[size:]
                # Only a result tells how large this group's field is.
                if len(self.blocks) > known and self.evaluator:
                    size = _BOREHOLES_AT_ONCE // len(self.blocks[-1][1].coordinates["borehole"][0])

    def compute(self, points: IntArray) -> None:
        """Each failed check takes its points out, with their reasons, and the rest are tried again."""
        while points.size:
            try:
                block = self._block(points)
            except (InputError, SolverError) as error:
                points = self._without_failed(points, error)
            else:
                check_size(block, prod(self.shape))
                self.blocks.append((points, block))
                return

    def _block(self, points: IntArray) -> Block:
        changes = {}
        for axis, places in zip(self.axes, np.unravel_index(points, self.shape), strict=True):
            as_array = axis.on_arrays and len(points) > 1
            changes[axis.key] = Batch(axis.labels[places]) if as_array else axis.values[places[0]]
        model = self.model.replace(changes)
        if self.evaluator is None:
            return block_of(self.analysis(model))
        return self.evaluator(model, len(points)).block(len(points))

    def _without_failed(self, points: IntArray, error: InputError | SolverError) -> IntArray:
        objection = objection_of(error) if isinstance(error, InputError) else None
        if isinstance(error, InputError) and objection is None:
            raise error
        if len(points) == 1:
            self.errors[int(points[0])] = str(error)
            return points[:0]
        if objection is None:
            # A solver does not say at which point it failed, so halve the batch until that is known.
            self.compute(points[: len(points) // 2])
            return points[len(points) // 2 :]
        failed = np.broadcast_to(objection.points(), points.shape)
        self.errors.update(zip(points[failed].tolist(), objection.reasons(np.flatnonzero(failed)), strict=True))
        return points[~failed]
