"""Builds a Dataset from arrays that are known to fit together.

xarray checks every array several times, which would take a quarter of the time of a small design. So this module uses
parts of xarray that are not public. If these have changed, it takes the public way, which gives the same Dataset.
"""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import pandas as pd
import xarray as xr

Labels = tuple[tuple[str, tuple[str, ...]], ...]  # each dimension with its labels

_SLOTS = {slot for parent in xr.IndexVariable.__mro__ for slot in vars(parent).get("__slots__", ())}
KNOWS_XARRAY = {"_dims", "_data", "_attrs", "_encoding"} == _SLOTS


def dataset_of(variables: Mapping[str, Any], labels: Labels, coordinates: Mapping[str, Any] | None) -> xr.Dataset:
    """Return a Dataset with these labels and further coordinates.

    A variable is given as a tuple of dimensions, an array of the right shape, and a dictionary of attributes. The
    Dataset keeps that array and that dictionary, and does not copy them.
    """
    axes = _axes(labels, coordinates) if coordinates else _remembered_axes(labels)
    # Only a result with further coordinates has arrays that the collector has not shaped. xarray refuses a misfit.
    if KNOWS_XARRAY and (not coordinates or _all_fit(variables, axes)):
        with suppress(AttributeError, TypeError):
            whole: dict[Hashable, xr.Variable] = {
                name: _unchecked(xr.Variable, *parts) for name, parts in variables.items()
            }
            for name, axis in axes.variables.items():
                whole[name] = _unchecked(type(axis), axis.dims, axis._data, dict(axis.attrs))
            return axes._replace(variables=whole)
    return axes.copy().assign(variables)


def _all_fit(variables: Mapping[str, Any], axes: xr.Dataset) -> bool:
    sizes = dict(axes.sizes)
    return all(values.shape == tuple(map(sizes.get, dims)) for dims, values, _ in variables.values())


def _axes(labels: Labels, coordinates: Mapping[str, Any] | None = None) -> xr.Dataset:
    indexes = {dim: pd.Index(names, dtype=object) for dim, names in labels}
    return xr.Coordinates({**indexes, **(coordinates or {})}).to_dataset()


_remembered_axes = lru_cache(maxsize=32)(_axes)


def _unchecked(kind: type[xr.Variable], dims: tuple[Hashable, ...], data: Any, attrs: dict[Any, Any]) -> xr.Variable:
    variable = object.__new__(kind)
    variable._dims, variable._data, variable._attrs, variable._encoding = dims, data, attrs, None
    return variable
