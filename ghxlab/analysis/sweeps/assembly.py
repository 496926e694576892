"""The assembly of a sweep's results, which arrive in blocks of points, into one Dataset."""

from collections.abc import Container, Mapping, Sequence
from math import prod
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ghxlab.analysis.results.collector import Block
from ghxlab.analysis.results.variables import attributes
from ghxlab.analysis.sweeps.axes import Axis
from ghxlab.arrays import IntArray
from ghxlab.errors import InputError, quoted
from ghxlab.model.results.detail_series import DETAIL_SERIES
from ghxlab.model.results.optimum import Optimum
from ghxlab.size_limits import MAX_SWEPT_VALUES

_MAP_DIMENSIONS = ("y", "x")
_NO_DETAILS = (
    f"These series are left out, because the sweep would be too large with them: {', '.join(DETAIL_SERIES)}. "
    "Name those that you need in keep."
)


def dataset_of(result: Any) -> xr.Dataset:
    """Convert whatever an analysis returned to a Dataset."""
    if isinstance(result, Optimum):
        result = result.result
    if isinstance(result, pd.Series):
        result = {str(name): value for name, value in result.items()}
    if isinstance(result, xr.DataArray | Real):
        result = {getattr(result, "name", None) or "value": result}
    if isinstance(result, Mapping) and not isinstance(result, xr.Dataset):
        result = xr.Dataset(result)
        # A value that was computed from a variable inherits that variable's unit, which may be wrong for it.
        result = result.assign({name: values.drop_attrs(deep=False) for name, values in result.data_vars.items()})
    if not isinstance(result, xr.Dataset):
        raise InputError(f"The analysis must return a Dataset, a dictionary or a number, not {quoted(result)}.")
    return result


def block_of(returned: Any) -> Block:
    """Convert whatever an analysis returned for one point to a `Block`."""
    result = dataset_of(returned)
    variables = {
        str(name): (
            tuple(map(str, result.variables[name].dims)),
            result.variables[name].values[..., None],
            result.variables[name].attrs,
        )
        for name in result.data_vars
    }
    coordinates = {str(dim): (result[dim].values, result[dim].attrs) for dim in result.sizes}
    return Block(dict(variables), dict(coordinates), dict(result.attrs))


def check_size(block: Block, points: int) -> None:
    """Raise `InputError` if the sweep's result would be too large with this many points like those of the block."""
    _check_count(_value_count([block], points))


def _value_count(blocks: Sequence[Block], points: int) -> int:
    """Return the size of the result. Points with different labels need more room together than each suggests."""
    coordinates = _merged_coordinates(blocks)
    inner_dims = {name: entry[0] for block in blocks for name, entry in block.variables.items()}
    return points * sum(prod(len(coordinates[dim][0]) for dim in dims) for dims in inner_dims.values())


def _check_count(size: int) -> None:
    if size > MAX_SWEPT_VALUES:
        raise InputError(
            f"The result of this sweep would hold {size:,} values, but at most {MAX_SWEPT_VALUES:,} are allowed. "
            "Use fewer points, or name only the variables that you need in `keep`."
        )


def without_unequal_maps(blocks: Sequence[tuple[IntArray, Block]]) -> Sequence[tuple[IntArray, Block]]:
    """Leave out the maps of the ground if their cells differ. Side by side, they would be huge and nearly empty."""
    maps = [block for _, block in blocks if "map_temperature" in block.variables]
    if len({tuple(tuple(block.coordinates[dim][0]) for dim in _MAP_DIMENSIONS) for block in maps}) < 2:
        return blocks
    note = "The maps are left out, because their cells differ from point to point. Name them in keep to get them."
    names = {name for block in maps for name, entry in block.variables.items() if entry[0] == _MAP_DIMENSIONS}
    return [(points, _without(block, names, note, _MAP_DIMENSIONS)) for points, block in blocks]


def without_excess_details(blocks: Sequence[tuple[IntArray, Block]], count: int) -> Sequence[tuple[IntArray, Block]]:
    """Leave out the `DETAIL_SERIES` of a heat network if the result of `count` points would be too large with them."""
    all_blocks = [block for _, block in blocks]
    if not all({"time", "pipe"} <= block.coordinates.keys() for block in all_blocks):
        return blocks
    is_reduced = any(_NO_DETAILS in block.attributes.get("assumptions", "") for block in all_blocks)
    if not is_reduced and _value_count(all_blocks, count) <= MAX_SWEPT_VALUES:
        return blocks
    return [(points, _without(block, DETAIL_SERIES, _NO_DETAILS)) for points, block in blocks]


def _without(block: Block, names: Container[str], note: str, dimensions: Container[str] = ()) -> Block:
    """Return the block without these variables and dimensions, and with the note among its assumptions."""
    return Block(
        {name: entry for name, entry in block.variables.items() if name not in names},
        {dim: entry for dim, entry in block.coordinates.items() if dim not in dimensions},
        block.attributes | {"assumptions": f"{block.attributes.get('assumptions', '')}\n{note}".strip()},
    )


def _with_only_source(block: Block) -> Block:
    """Return the block of a network with one `[source]` without the dimension "source"."""
    variables = {
        name: (tuple(dim for dim in dims if dim != "source"), values.take(0, axis=dims.index("source")), attrs)
        for name, (dims, values, attrs) in block.variables.items()
        if "source" in dims
    }
    coordinates = {dim: entry for dim, entry in block.coordinates.items() if dim != "source"}
    return Block(block.variables | variables, coordinates, block.attributes)


def assemble(axes: Sequence[Axis], blocks: Sequence[tuple[IntArray, Block]], errors: Mapping[int, str]) -> xr.Dataset:
    """Return one Dataset with a dimension for each axis.

    Each block comes with the numbers of its points, and `errors` holds the reason for each impossible point. Points
    may differ in their boreholes, parts or variables. What a point lacks is NaN, False or an empty text.
    """
    keys = tuple(axis.key for axis in axes)
    shape = tuple(len(axis.values) for axis in axes)
    if "source" in keys and all(len(block.coordinates.get("source", [()])[0]) < 2 for _, block in blocks):
        blocks = [(points, _with_only_source(block)) for points, block in blocks]  # the swept section takes its place
    all_blocks = [block for _, block in blocks]
    inner_coordinates = _merged_coordinates(all_blocks)
    _check_count(_value_count(all_blocks, prod(shape)))
    # Until the end, the first dimension of each array runs over all points.
    arrays: dict[str, tuple[tuple[str, ...], NDArray[Any], Mapping[str, Any]]] = {}
    for points, block in blocks:
        indices = {dim: _indices(inner_coordinates[dim][0], labels) for dim, (labels, _) in block.coordinates.items()}
        for name, (dims, values, attrs) in block.variables.items():
            if name not in arrays:
                inner_shape = [len(inner_coordinates[dim][0]) for dim in dims]
                arrays[name] = dims, _blank_array((prod(shape), *inner_shape), values), attrs
            arrays[name][1][np.ix_(points, *(indices[dim] for dim in dims))] = np.moveaxis(values, -1, 0)
    reasons = np.full(prod(shape), "", dtype=object)
    reasons[list(errors)] = list(errors.values())
    arrays["error"] = (), reasons, attributes("error")
    if clashes := set(keys) & {*arrays, *inner_coordinates}:
        raise InputError(
            f"{quoted(clashes.pop())} cannot be swept as a whole, because the result has a variable or dimension of "
            "the same name. Sweep the keys inside it instead."
        )

    variables = {
        name: (keys + dims, values.reshape(shape + values.shape[1:]), attrs)
        for name, (dims, values, attrs) in arrays.items()
    }
    coordinates: dict[str, Any] = {axis.key: (axis.key, axis.labels, axis.attributes) for axis in axes}
    coordinates |= {dim: (dim, labels, attrs) for dim, (labels, attrs) in inner_coordinates.items()}
    return xr.Dataset(variables, coordinates, _merged_attributes(all_blocks))


def _blank_array(shape: tuple[int, ...], like: NDArray[Any]) -> NDArray[Any]:
    """Return an array of False, NaN or empty texts, whichever suits the type of `like`."""
    if like.dtype.kind == "b":
        return np.zeros(shape, dtype=bool)
    return np.full(shape, np.nan) if like.dtype.kind in "fiu" else np.full(shape, "", dtype=object)


def _indices(all_labels: NDArray[Any], labels: NDArray[Any]) -> IntArray:
    """Return the index of each of `labels` in `all_labels`."""
    if np.array_equal(all_labels, labels):
        return np.arange(len(labels))
    return np.asarray(pd.Index(all_labels).get_indexer(pd.Index(labels)))


def _merged_coordinates(blocks: Sequence[Block]) -> dict[str, tuple[NDArray[Any], Mapping[str, Any]]]:
    """Return the labels of all blocks for each dimension. Texts keep their order, and numbers are sorted."""
    merged: dict[str, tuple[NDArray[Any], Mapping[str, Any]]] = {}
    for block in blocks:
        for dim, (labels, attrs) in block.coordinates.items():
            known = merged.setdefault(dim, (labels, attrs))[0]
            if not np.array_equal(known, labels):
                both = np.concatenate([known, labels])
                merged[dim] = (pd.unique(both) if both.dtype.kind in "OU" else np.unique(both)), attrs
    return merged


def _merged_attributes(blocks: Sequence[Block]) -> dict[str, Any]:
    """Return the attributes on which all blocks agree, and every assumption of any block once."""
    merged = {
        key: value
        for key, value in blocks[0].attributes.items()
        if all(np.array_equal(block.attributes.get(key), value) for block in blocks)  # type: ignore[arg-type]
    }
    texts = dict.fromkeys(block.attributes.get("assumptions", "") for block in blocks)
    merged["assumptions"] = "\n".join(dict.fromkeys(line for text in texts for line in text.splitlines()))
    return merged
