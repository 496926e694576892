"""The fingerprint of a sweep, which keeps a store from mixing the points of two different sweeps.

Saved stores hold these hashes. Any change in how a value is described here makes them impossible to resume.
"""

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
from ghxlab.model.district.signals import Signal
from ghxlab.model.schema.hourly_series import Series
from ghxlab.model.schema.section import Section

# The samples of a district's series have a hash of their own, so that a store without this hash can still be resumed.
TIME_SERIES = "time series"
_MAX_NESTING = 8  # of functions that refer to other functions; it also ends a recursion


def fingerprint(job: Job) -> dict[str, str]:
    """Return one hash each for the sweep's analysis, model, values, kept variables and time series."""
    parts = {
        "analysis": job.analysis,
        "model": job.model,
        "values": [(axis.key, axis.values) for axis in job.axes],
        "keep": job.keep and sorted(job.keep),
    }
    samples: list[Series] = []

    def set_samples_aside(signal: Signal) -> str:
        samples.extend([signal.times, signal.values])
        return repr(signal)

    texts = {name: json.dumps(_describe(part), default=set_samples_aside) for name, part in parts.items()}
    texts[TIME_SERIES] = json.dumps(_describe(samples))
    return {name: _digest(text.encode()) for name, text in texts.items()}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _describe(value: Any, depth: int = 0) -> Any:
    """Return data for JSON that identify the value. Unlike a pickle or a repr, they are the same in every process."""
    if isinstance(value, str | int | float | Signal | None):
        return value
    if isinstance(value, Section):
        return _describe(value.given(), depth)
    if isinstance(value, dict):
        return [(str(key), _describe(value[key], depth)) for key in sorted(value, key=str)]
    if isinstance(value, list | tuple):
        return [_describe(item, depth) for item in value]
    if isinstance(value, Series | np.ndarray | np.generic | pd.DataFrame | pd.Series):
        return _digest(repr(np.asarray(value).tolist()).encode())
    if isinstance(value, partial):
        return _describe([value.func, value.args, value.keywords], depth)
    if isinstance(value, FunctionType):
        return _describe_function(value, depth)
    if inspect.ismethod(value):
        return _describe([value.__func__, value.__self__], depth)
    if " at 0x" in repr(value):  # a memory address, which differs from run to run
        return [type(value).__qualname__, _describe_variables(getattr(value, "__dict__", {}), depth)]
    return repr(value)


def _describe_function(function: FunctionType, depth: int) -> Any:
    """Describe a user's function by its code and by the outer variables that it reads, and one of ghxlab by name."""
    if (function.__module__ or "").startswith("ghxlab.") or depth > _MAX_NESTING:
        return function.__qualname__
    code = function.__code__
    outer_variables = {name: function.__globals__[name] for name in _names_used(code) if name in function.__globals__}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # the variable has no value yet
            outer_variables[name] = cell.cell_contents
    definition = [_instructions(code), function.__defaults__, function.__kwdefaults__]
    return [_describe(definition, depth + 1), _describe_variables(outer_variables, depth + 1)]


def _describe_variables(variables: dict[str, Any], depth: int) -> Any:
    """Describe the variables that look like inputs. Lists are left out, since a function may fill one as it runs."""
    input_types = str, int, float, tuple, dict, Section, FunctionType, partial, np.ndarray, np.generic
    return _describe({name: value for name, value in variables.items() if isinstance(value, input_types)}, depth)


def _names_used(code: CodeType) -> list[str]:
    """Return the global and attribute names in a function's code, including those in its inner functions."""
    inner_functions = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return [*code.co_names, *(name for inner in inner_functions for name in _names_used(inner))]


def _instructions(code: Any) -> Any:
    """Return a function's bytecode, names and constants, but not its file name or line numbers."""
    if isinstance(code, CodeType):
        return [code.co_code.hex(), code.co_names, [_instructions(constant) for constant in code.co_consts]]
    return sorted(map(repr, code)) if isinstance(code, frozenset) else code
