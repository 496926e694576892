"""The division of a sweep into tasks, each of which any process can compute on its own."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np

from ghxlab.analysis.results.collector import Block
from ghxlab.analysis.results.progress import portion
from ghxlab.analysis.results.variables import VARIABLES
from ghxlab.analysis.sweeps.assembly import block_of, check_size, without_excess_details
from ghxlab.analysis.sweeps.axes import Axis
from ghxlab.analysis.sweeps.batching import batch_evaluator
from ghxlab.arrays import BoolArray, IntArray
from ghxlab.errors import InputError, SolverError, failed_check_of, is_malformed, quoted, suggestion
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.fields import Batch

_POINTS_IN_FIRST_BATCH = 64
_BOREHOLES_PER_BATCH = 40_000  # boreholes × points; it limits the memory that a batch needs
_POINTS_PER_BATCHED_TASK = 10_000
_MAX_TASKS = 2000  # for an analysis that runs point by point
_ALWAYS_KEPT = ("findings", "flagged")


@dataclass
class TaskResult:
    """The results and errors of the points of one task."""

    points: IntArray  # the numbers of all points of the task
    blocks: list[tuple[IntArray, Block]] = field(default_factory=list)  # results, each with the numbers of its points
    errors: dict[int, str] = field(default_factory=dict)  # the reason for each impossible point
    boreholes: int = 0  # the size of the field, once a result has shown it


@dataclass(frozen=True)
class Job:
    """A whole sweep. Its points are numbered as in a flattened array that has one dimension for each axis."""

    analysis: Callable[[Any], Any]
    model: Plant | District  # before any value of the axes is put in
    axes: Sequence[Axis]
    keep: tuple[str, ...] | None  # the names of the variables to keep, or None for all

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of values on each axis."""
        return tuple(len(axis.values) for axis in self.axes)

    @property
    def is_batched(self) -> bool:
        """Whether the analysis can compute many points at once."""
        return batch_evaluator(self.analysis) is not None

    def tasks(self, is_pending: BoolArray) -> Iterator[IntArray]:
        """Yield the numbers of the pending points, task by task.

        If the analysis computes batches, the points of one task differ only along axes that can be batched.
        """
        inner_axes = [index for index, axis in enumerate(self.axes) if axis.is_batchable or not self.is_batched]
        outer_axes = [index for index in range(len(self.axes)) if index not in inner_axes]
        numbers = np.arange(len(is_pending)).reshape(self.shape).transpose(outer_axes + inner_axes)
        task_size = _POINTS_PER_BATCHED_TASK if self.is_batched else 1 + len(is_pending) // _MAX_TASKS
        for group in numbers.reshape(-1, prod(self.shape[index] for index in inner_axes)):
            pending = group[is_pending[group]]
            yield from (pending[first : first + task_size] for first in range(0, len(pending), task_size))

    def compute(self, points: IntArray) -> TaskResult:
        """Compute the points of one task."""
        task = TaskResult(points)
        batch_size = _POINTS_IN_FIRST_BATCH if self.is_batched else 1
        while points.size:
            batch, points = points[:batch_size], points[batch_size:]
            finished_after = len(task.points) - len(points)
            with portion((finished_after - len(batch)) / len(task.points), finished_after / len(task.points)):
                self._compute_batch(batch, task)
            # The size of the field may itself be swept, so only a result shows how large a batch can be.
            if task.boreholes and self.is_batched:
                batch_size = _BOREHOLES_PER_BATCH // task.boreholes
        return task

    def check_kept(self, available: Container[Any], known_names: Sequence[str] = tuple(VARIABLES)) -> None:
        """Raise `InputError` if a name in `keep` is not `available`. A correction is suggested from `known_names`."""
        for name in self.keep or ():
            if name not in available:
                is_known = name in known_names
                hint = "the analysis does not give it for this model." if is_known else suggestion(name, known_names)
                raise InputError(f"keep = {quoted(name)}: the result has no such variable; {hint}")

    def _compute_batch(self, points: IntArray, task: TaskResult) -> None:
        """Add a batch to the task's result. If some of its points fail, the others are computed again without them."""
        while points.size:
            try:
                block = self._run_analysis(points)
            except (InputError, SolverError) as error:
                points = self._record_failure(points, error, task)
            else:
                task.boreholes = len(block.coordinates.get("borehole", [()])[0])
                block = self._kept_variables(block)
                if self.keep is None:
                    [(_, block)] = without_excess_details([(points, block)], prod(self.shape))
                check_size(block, prod(self.shape))
                task.blocks.append((points, block))
                return

    def _run_analysis(self, points: IntArray) -> Block:
        changes = {}
        for axis, indices in zip(self.axes, np.unravel_index(points, self.shape), strict=True):
            as_array = axis.is_batchable and len(points) > 1
            changes[axis.key] = Batch(axis.labels[indices]) if as_array else axis.values[indices[0]]
        model = self.model.replace(changes)
        evaluator = batch_evaluator(self.analysis)
        return block_of(self.analysis(model)) if evaluator is None else evaluator(model, len(points)).block(len(points))

    def _kept_variables(self, block: Block) -> Block:
        """Return the block with only the variables in `keep`, the findings, and the coordinates that these use."""
        if self.keep is None:
            return block
        # A variable that this point lacks may still come from another point, but a misspelt one never will.
        self.check_kept({*block.variables, *VARIABLES}, list(block.variables))
        variables = {name: entry for name, entry in block.variables.items() if name in (*self.keep, *_ALWAYS_KEPT)}
        used_dims = {dim for dims, _, _ in variables.values() for dim in dims}
        coordinates = {dim: entry for dim, entry in block.coordinates.items() if dim in used_dims}
        return Block(variables, coordinates, block.attributes)

    def _record_failure(self, points: IntArray, error: InputError | SolverError, task: TaskResult) -> IntArray:
        """Record the reason for the points that caused the error, and return the points that remain to be computed."""
        if is_malformed(error):
            raise error  # malformed input ends the whole sweep
        if len(points) == 1:
            task.errors[int(points[0])] = str(error)
            return points[:0]
        failed_check = failed_check_of(error)
        if failed_check is None:
            # A solver does not say at which point it failed, so halve the batch until that is known.
            self._compute_batch(points[: len(points) // 2], task)
            return points[len(points) // 2 :]
        failed = np.broadcast_to(failed_check.points(), points.shape)
        task.errors.update(zip(points[failed].tolist(), failed_check.reasons(np.flatnonzero(failed)), strict=True))
        return points[~failed]
