"""Any analysis over any keys of a model, as one labelled Dataset."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from os import PathLike
from typing import Any

import numpy as np
import xarray as xr

from ghxlab.analysis.results.progress import progress_bar
from ghxlab.analysis.sweeps.assembly import assemble
from ghxlab.analysis.sweeps.axes import axis_of, values_of
from ghxlab.analysis.sweeps.job import Job, Part
from ghxlab.analysis.sweeps.store import Store
from ghxlab.analysis.sweeps.workers import computed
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
    """Run the analysis for every combination of the values; each key becomes a dimension of that name.

    An impossible point, such as a frozen fluid, is NaN, and the variable `error` says why.
    A progress bar appears after two seconds. `keep` names the variables to keep, beside the findings.
    `executor` is a process pool or a Dask client. `store` is a folder in which finished points are kept:
    the same call goes on from there after an interruption.

    >>> import ghxlab as gx
    >>> result = sweep(gx.design, gx.example("wehrli"), {"operation.mass_flow": ["1500 kg/h", "3000 kg/h"]})
    >>> (result.pressure_drop / 100).round().values.tolist()
    [194.0, 678.0]
    """
    if not callable(analysis) or not isinstance(values, Mapping) or not values:
        raise InputError('call it as sweep(design, plant, {"operation.temperature": [0, 4]})')
    if not isinstance(model, District):
        borefield_of(model)
    axes = [axis_of(model, key, given) for key, given in values.items()]
    check_compatible(type(model), list(values))
    count = prod(len(axis.values) for axis in axes)
    if count > MAX_POINTS:
        raise InputError(f"this sweep has {count:,} points, and {MAX_POINTS:,} are allowed")
    job = Job(analysis, model, axes, None if keep is None else tuple(map(str, values_of("keep", keep))))

    saved = None if store is None else Store(store, job)
    parts: list[Part] = [] if saved is None else saved.parts()
    is_done = np.zeros(count, dtype=bool)
    for part in parts:
        is_done[part.points] = True
    done = int(is_done.sum())
    with progress_bar(progress, count, "point") as advance, computed(job, job.tasks(~is_done), executor) as fresh:
        for part in fresh:
            if saved is not None:
                saved.add(part)
            parts.append(part)
            advance(done := done + len(part.points))

    # Workers finish in any order, and the order of names in the result must not depend on that.
    parts.sort(key=lambda part: part.points[0])
    blocks = [block for part in parts for block in part.blocks]
    errors = {point: reason for part in parts for point, reason in part.errors.items()}
    if not blocks:
        raise InputError(f"no point of this sweep is possible: {errors[min(errors)]}")
    result = assemble(axes, blocks, errors)
    job.check_kept(result.data_vars)
    result.encoding[MODEL] = model
    return result
