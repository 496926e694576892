"""What tells one sweep from another, so that a store never mixes two."""

import hashlib
import inspect
import json
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.analysis.sweeps.job import Job
from ghxlab.model.schema.hourly_series import Series
from ghxlab.model.schema.section import Section

_DEEPEST = 8


def fingerprint(job: Job) -> dict[str, str]:
    parts = {
        "analysis": job.analysis,
        "model": job.model,
        "values": [(axis.key, axis.values) for axis in job.axes],
        "keep": job.keep and sorted(job.keep),
    }
    return {name: _digest(json.dumps(_described(each)).encode()) for name, each in parts.items()}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _described(value: Any, depth: int = 0) -> Any:
    """The same in every session, unlike a pickle or a repr."""
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, Section):
        return _described(value.given(), depth)
    if isinstance(value, dict):
        return [(str(key), _described(value[key], depth)) for key in sorted(value, key=str)]
    if isinstance(value, list | tuple):
        return [_described(each, depth) for each in value]
    if isinstance(value, Series | np.ndarray | np.generic | pd.DataFrame | pd.Series):
        return _digest(repr(np.asarray(value).tolist()).encode())
    if isinstance(value, partial):
        return _described([value.func, value.args, value.keywords], depth)
    if isinstance(value, FunctionType):
        return _function(value, depth)
    if inspect.ismethod(value):
        return _described([value.__func__, value.__self__], depth)
    if " at 0x" in repr(value):
        return [type(value).__qualname__, _plain_values(getattr(value, "__dict__", {}), depth)]
    return repr(value)


def _function(function: FunctionType, depth: int) -> Any:
    """Its code, and the numbers, texts, models and functions that it takes from around it."""
    if (function.__module__ or "").startswith("ghxlab.") or depth > _DEEPEST:
        return function.__qualname__
    code = function.__code__
    around = {name: function.__globals__[name] for name in _names(code) if name in function.__globals__}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            around[name] = cell.cell_contents
    own = [_instructions(code), function.__defaults__, function.__kwdefaults__]
    return [_described(own, depth + 1), _plain_values(around, depth + 1)]


def _plain_values(values: dict[str, Any], depth: int) -> Any:
    """Lists and the like are left out: a function may well fill one as it runs."""
    kinds = str, int, float, tuple, dict, Section, FunctionType, partial, np.ndarray, np.generic
    return _described({name: each for name, each in values.items() if isinstance(each, kinds)}, depth)


def _names(code: CodeType) -> list[str]:
    return [*code.co_names, *(name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each))]


def _instructions(code: Any) -> Any:
    if isinstance(code, CodeType):
        return [code.co_code.hex(), code.co_names, [_instructions(each) for each in code.co_consts]]
    return sorted(map(repr, code)) if isinstance(code, frozenset) else code
