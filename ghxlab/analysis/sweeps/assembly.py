"""Puts the results of a sweep's points together into one Dataset."""

from collections.abc import Mapping, Sequence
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
from ghxlab.model.results.optimum import Optimum
from ghxlab.size_limits import MAX_SWEPT_VALUES


def block_of(result: Any) -> Block:
    """One point's result, from any analysis."""
    if isinstance(result, Optimum):
        result = result.result
    # What a function has computed from variables still bears their units, which need no longer hold.
    if isinstance(result, xr.DataArray | Real):
        result = {getattr(result, "name", None) or "value": result}
    if isinstance(result, Mapping) and not isinstance(result, xr.Dataset):
        result = xr.Dataset(result)
        result = result.assign({name: values.drop_attrs(deep=False) for name, values in result.data_vars.items()})
    if not isinstance(result, xr.Dataset):
        raise InputError(f"an analysis must return a Dataset, a dictionary or a number, not {quoted(result)}")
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
    size = points * sum(prod(values.shape[:-1]) for _, values, _ in block.variables.values())
    if size > MAX_SWEPT_VALUES:
        raise InputError(
            f"this sweep would hold {size:,} values, and {MAX_SWEPT_VALUES:,} are allowed; "
            "take fewer points, or keep fewer variables"
        )


def assemble(axes: Sequence[Axis], blocks: Sequence[tuple[IntArray, Block]], errors: Mapping[int, str]) -> xr.Dataset:
    """Where points differ in their boreholes, parts or variables, what a point lacks is NaN."""
    keys, shape = tuple(axis.key for axis in axes), tuple(len(axis.values) for axis in axes)
    inner = _merged_coordinates([block for _, block in blocks])
    arrays: dict[str, tuple[tuple[str, ...], NDArray[Any], Mapping[str, Any]]] = {}
    for points, block in blocks:
        places = {dim: _places(inner[dim][0], labels) for dim, (labels, _) in block.coordinates.items()}
        for name, (dims, values, attrs) in block.variables.items():
            if name not in arrays:
                arrays[name] = (
                    dims,
                    _blank((prod(shape), *(len(inner[dim][0]) for dim in dims)), values),
                    attrs,
                )
            arrays[name][1][np.ix_(points, *(places[dim] for dim in dims))] = np.moveaxis(values, -1, 0)
    reasons = np.full(prod(shape), "", dtype=object)
    reasons[list(errors)] = list(errors.values())
    arrays["error"] = (), reasons, attributes("error")
    if clash := set(keys) & {*arrays, *inner}:
        raise InputError(f"{quoted(clash.pop())} is also a name in the result; sweep the keys inside it instead")

    variables = {
        name: (keys + dims, values.reshape(shape + values.shape[1:]), attrs)
        for name, (dims, values, attrs) in arrays.items()
    }
    coordinates: dict[str, Any] = {axis.key: (axis.key, axis.labels, axis.attributes) for axis in axes}
    coordinates |= {dim: (dim, labels, attrs) for dim, (labels, attrs) in inner.items()}
    return xr.Dataset(variables, coordinates, _merged_attributes([block for _, block in blocks]))


def _blank(shape: tuple[int, ...], like: NDArray[Any]) -> NDArray[Any]:
    if like.dtype.kind == "b":
        return np.zeros(shape, dtype=bool)
    return np.full(shape, np.nan) if like.dtype.kind in "fiu" else np.full(shape, "", dtype=object)


def _places(all_labels: NDArray[Any], labels: NDArray[Any]) -> IntArray:
    if np.array_equal(all_labels, labels):
        return np.arange(len(labels))
    return np.asarray(pd.Index(all_labels).get_indexer(pd.Index(labels)))


def _merged_coordinates(blocks: Sequence[Block]) -> dict[str, tuple[NDArray[Any], Mapping[str, Any]]]:
    merged: dict[str, tuple[NDArray[Any], Mapping[str, Any]]] = {}
    for block in blocks:
        for dim, (labels, attrs) in block.coordinates.items():
            known = merged.setdefault(dim, (labels, attrs))[0]
            if not np.array_equal(known, labels):
                both = np.concatenate([known, labels])
                merged[dim] = (pd.unique(both) if both.dtype.kind in "OU" else np.unique(both)), attrs
    return merged


def _merged_attributes(blocks: Sequence[Block]) -> dict[str, Any]:
    merged = {
        key: value
        for key, value in blocks[0].attributes.items()
        if all(np.array_equal(block.attributes.get(key), value) for block in blocks)  # type: ignore[arg-type]
    }
    texts = dict.fromkeys(block.attributes.get("assumptions", "") for block in blocks)
    merged["assumptions"] = "\n".join(dict.fromkeys(line for text in texts for line in text.splitlines()))
    return merged
