"""The public function that runs an analysis over many values of a model's keys."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from os import PathLike
from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.results.progress import portion, progress_bar
from ghxlab.analysis.sweeps.assembly import assemble, without_excess_details, without_unequal_maps
from ghxlab.analysis.sweeps.axes import axis_of, values_of
from ghxlab.analysis.sweeps.job import Job, TaskResult
from ghxlab.analysis.sweeps.store import Store
from ghxlab.analysis.sweeps.workers import run_tasks
from ghxlab.errors import InputError
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.results.findings import MODEL
from ghxlab.model.schema.keys import check_compatible
from ghxlab.size_limits import MAX_POINTS


def sweep(
    analysis: Callable[[Any], Any],
    model: Plant | District,
    values: Mapping[str, Any],
    *,
    progress: bool | Callable[[float], object] = True,
    keep: str | Sequence[str] | None = None,
    executor: Any = None,
    store: str | PathLike[str] | None = None,
) -> xr.Dataset:
    """Run an analysis for every combination of the given values, and collect the results in one Dataset.

    Each combination is called a point. `design` and `balance` compute many points at once, so they sweep very quickly.
    Any other analysis runs point by point.

    Parameters
    ----------
    analysis : callable
        An analysis such as `design` or `simulate`, or your own function that takes a model and returns a Dataset, a
        dictionary or a number.
    model : Plant or District
        The model to start from. It is not changed.
    values : dict
        The values to try for each key, such as ``{"operation.temperature": [0, 4]}``. The keys are those of
        `replace`. A number is in SI units (°C for a temperature), and a text such as "0.5 l/s" has its own unit.
    progress : bool or callable, default True
        Whether to show a progress bar after two seconds. A function is called with the finished share, from 0 to 1.
    keep : str or sequence of str, optional
        The variables to keep, which saves memory. The findings are always kept. By default, all variables are,
        except for maps of the ground whose cells differ from point to point, and for the series of a heat network's
        pipes, sources and node pressures if the result would be too large with them.
    executor : process pool or Dask client, optional
        The workers that compute the points. By default, this process computes them.
    store : str or path, optional
        A folder in which finished points are saved. After an interruption, the same call continues from there.

    Returns
    -------
    xarray.Dataset
        The variables of the analysis, in SI units, with one more dimension for each key. The dimension has the key's
        name. At an impossible point, such as one where the fluid is frozen, the numbers are NaN and the variable
        `error` says why.

    Examples
    --------
    >>> import ghxlab as gx
    >>> result = gx.sweep(gx.design, gx.example("wehrli"), {"operation.mass_flow": ["1500 kg/h", "3000 kg/h"]})
    >>> result.pressure_drop.dims
    ('operation.mass_flow',)
    >>> (result.pressure_drop / 1000).round(1).values.tolist()  # kPa
    [19.4, 67.8]
    """
    if not callable(analysis) or not isinstance(values, Mapping) or not values:
        raise InputError(
            "A sweep needs an analysis, a model and a dictionary of values. "
            'Call it as sweep(design, plant, {"operation.temperature": [0, 4]}).'
        )
    if not isinstance(model, District):
        borefield_of(model)  # raises an error if the model is not a plant
    axes = [axis_of(model, key, given) for key, given in values.items()]
    check_compatible(type(model), list(values))
    point_count = prod(len(axis.values) for axis in axes)
    if point_count > MAX_POINTS:
        raise InputError(f"This sweep has {point_count:,} points, but at most {MAX_POINTS:,} are allowed.")
    job = Job(analysis, model, axes, None if keep is None else tuple(map(str, values_of("keep", keep))))
    tasks = _compute_all(job, None if store is None else Store(store, job), executor, progress)

    # Workers finish in any order, and the order of names in the result must not depend on that.
    tasks.sort(key=lambda task: task.points[0])
    blocks = [block for task in tasks for block in task.blocks]
    errors = {point: reason for task in tasks for point, reason in task.errors.items()}
    if not blocks:
        raise InputError(f"No point of this sweep is possible. The first fails with: {errors[min(errors)]}")
    kept = blocks if keep is not None else without_excess_details(without_unequal_maps(blocks), point_count)
    result = assemble(axes, kept, errors)
    job.check_kept(result.data_vars)
    result.encoding[MODEL] = model
    return result


def _compute_all(
    job: Job, store: Store | None, executor: Any, progress: bool | Callable[[float], object]
) -> list[TaskResult]:
    """Return the results of all tasks. Those in the store are read, and the others are computed and saved there."""
    tasks = [] if store is None else store.saved_tasks()
    is_pending = np.ones(prod(job.shape), dtype=bool)
    for task in tasks:
        is_pending[task.points] = False
    finished_points = int(np.sum(~is_pending))
    with (
        portion(0, 1, f"Computing {len(is_pending):,} cases"),
        progress_bar(progress, len(is_pending), "point") as advance,
        run_tasks(job, is_pending, executor) as new_tasks,
    ):
        for task in new_tasks:
            if store is not None:
                store.save_task(task)
            tasks.append(task)
            finished_points += len(task.points)
            advance(finished_points)
    return tasks
