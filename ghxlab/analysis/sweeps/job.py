"""A sweep as tasks, each of which any process can compute by itself."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np

from ghxlab.analysis.results.collector import Block
from ghxlab.analysis.results.variables import VARIABLES
from ghxlab.analysis.sweeps.assembly import block_of, check_size
from ghxlab.analysis.sweeps.axes import Axis
from ghxlab.analysis.sweeps.batching import batch_evaluator
from ghxlab.arrays import BoolArray, IntArray
from ghxlab.errors import InputError, SolverError, failed_check_of, quoted, suggestion
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.fields import Batch

_FIRST_BATCH, _BOREHOLES_AT_ONCE = 64, 40_000
_POINTS_ON_ARRAYS, _MAX_TASKS = 10_000, 2000
_ALWAYS_KEPT = ("findings", "flagged")


@dataclass
class Part:
    """What one task found."""

    points: IntArray
    blocks: list[tuple[IntArray, Block]] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    boreholes: int = 0


@dataclass(frozen=True)
class Job:
    """Points are numbered as in a flattened array with one dimension per axis."""

    analysis: Callable[[Any], Any]
    model: Plant | District
    axes: Sequence[Axis]
    keep: tuple[str, ...] | None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.values) for axis in self.axes)

    @property
    def is_on_arrays(self) -> bool:
        return batch_evaluator(self.analysis) is not None

    def tasks(self, is_wanted: BoolArray) -> Iterator[IntArray]:
        """On arrays, the points of a task differ only in numbers which the analysis takes all at once."""
        together = [n for n, axis in enumerate(self.axes) if axis.on_arrays or not self.is_on_arrays]
        apart = [n for n in range(len(self.axes)) if n not in together]
        numbers = np.arange(len(is_wanted)).reshape(self.shape).transpose(apart + together)
        size = _POINTS_ON_ARRAYS if self.is_on_arrays else 1 + len(is_wanted) // _MAX_TASKS
        for group in numbers.reshape(-1, prod(self.shape[n] for n in together)):
            wanted = group[is_wanted[group]]
            yield from (wanted[first : first + size] for first in range(0, len(wanted), size))

    def compute(self, points: IntArray) -> Part:
        part, size = Part(points), _FIRST_BATCH if self.is_on_arrays else 1
        while points.size:
            self._add(points[:size], part)
            points = points[size:]
            # Only a result tells how large this group's field is.
            if part.boreholes and self.is_on_arrays:
                size = _BOREHOLES_AT_ONCE // part.boreholes
        return part

    def check_kept(self, known: Container[Any], hints: Sequence[str] = tuple(VARIABLES)) -> None:
        for name in self.keep or ():
            if name not in known:
                hint = "this analysis does not give it here" if name in hints else suggestion(name, hints)
                raise InputError(f"keep = {quoted(name)}: is no variable of the result; {hint}")

    def _add(self, points: IntArray, part: Part) -> None:
        """Each failed check takes its points out, with their reasons, and the rest are tried again."""
        while points.size:
            try:
                block = self._block(points)
            except (InputError, SolverError) as error:
                points = self._without_failed(points, error, part)
            else:
                part.boreholes = len(block.coordinates.get("borehole", [()])[0])
                block = self._thinned(block)
                check_size(block, prod(self.shape))
                part.blocks.append((points, block))
                return

    def _block(self, points: IntArray) -> Block:
        changes = {}
        for axis, places in zip(self.axes, np.unravel_index(points, self.shape), strict=True):
            as_array = axis.on_arrays and len(points) > 1
            changes[axis.key] = Batch(axis.labels[places]) if as_array else axis.values[places[0]]
        model, evaluator = self.model.replace(changes), batch_evaluator(self.analysis)
        return block_of(self.analysis(model)) if evaluator is None else evaluator(model, len(points)).block(len(points))

    def _thinned(self, block: Block) -> Block:
        if self.keep is None:
            return block
        # A variable that this point lacks may yet come from another, but a misspelt one never will.
        self.check_kept({*block.variables, *VARIABLES}, list(block.variables))
        kept = {name: each for name, each in block.variables.items() if name in (*self.keep, *_ALWAYS_KEPT)}
        used = {dim for dims, _, _ in kept.values() for dim in dims}
        return Block(kept, {dim: each for dim, each in block.coordinates.items() if dim in used}, block.attributes)

    def _without_failed(self, points: IntArray, error: InputError | SolverError, part: Part) -> IntArray:
        failed_check = failed_check_of(error) if isinstance(error, InputError) else None
        if isinstance(error, InputError) and failed_check is None:
            raise error
        if len(points) == 1:
            part.errors[int(points[0])] = str(error)
            return points[:0]
        if failed_check is None:
            # A solver does not say at which point it failed, so halve the batch until that is known.
            self._add(points[: len(points) // 2], part)
            return points[len(points) // 2 :]
        failed = np.broadcast_to(failed_check.points(), points.shape)
        part.errors.update(zip(points[failed].tolist(), failed_check.reasons(np.flatnonzero(failed)), strict=True))
        return points[~failed]
