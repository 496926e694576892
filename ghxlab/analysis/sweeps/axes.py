"""The axes of a sweep: the values of each key, and the labels that they get in the result."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ghxlab.analysis.results.variables import kind_attributes
from ghxlab.arrays import floats
from ghxlab.errors import InputError, is_malformed, prefixed, quoted
from ghxlab.model.district.signals import Varying
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.keys import split_key
from ghxlab.model.schema.section import Section, Slot
from ghxlab.size_limits import MAX_POINTS


@dataclass(frozen=True)
class Axis:
    """One key of a sweep with its values. It becomes one dimension of the result."""

    key: str  # the dotted key, such as "operation.mass_flow"
    values: list[Any]  # what is passed to `replace`; quantities are numbers in SI units
    labels: NDArray[Any]  # [value]; the coordinate of the dimension
    attributes: dict[str, str]  # the coordinate's long name and unit
    is_batchable: bool = False  # whether the model can hold all the values at once, as an array


def values_of(key: str, given: Any) -> list[Any]:
    """Return one value, or any iterable of values, as a list."""
    if _is_single_value(given):
        return [given]
    # The iterable may be endless, so read only one value more than is allowed.
    values = list(islice(given.tolist() if hasattr(given, "tolist") else given, MAX_POINTS + 1))
    if not 0 < len(values) <= MAX_POINTS:
        raise InputError(f"{key}: give from 1 to {MAX_POINTS:,} values.")
    return values


def _is_single_value(given: Any) -> bool:
    is_scalar = isinstance(given, str | Mapping | Section) or not isinstance(given, Iterable)
    return is_scalar or getattr(given, "ndim", 1) == 0


def axis_of(model: Section, key: str, given: Any) -> Axis:
    """Read the values that the user gave for one key of the model, and label them."""
    key_parts, slot = split_key(type(model), key)
    values = values_of(key, given)
    # Arrays from pint and xarray carry a unit, which `values_of` has dropped.
    if isinstance(slot.reader, Quantity) and hasattr(given, "magnitude") and not _is_single_value(given):
        values = list(given)
    elif isinstance(given, xr.DataArray) and given.attrs.get("units", "1") != "1":
        values = [f"{value:.17e} {given.attrs['units']}" for value in np.ravel(given)]
    shown_parts = key_parts[-1:] if key_parts[0] in ("operation", "hydraulics") else key_parts
    long_name = " ".join(shown_parts).replace("_", " ").replace(" *", "")
    if isinstance(slot.reader, Quantity) and (numbers := _numbers_in_si(slot.reader, values)) is not None:
        _check_distinct(key, numbers)
        is_batchable = slot.reader.sweeps_on_arrays and not slot.is_list and "table" not in key_parts[:2]
        return Axis(key, numbers, floats(numbers), kind_attributes(key, long_name, slot.reader.kind), is_batchable)
    labels = [_label(slot, key, value) for value in values]
    if slot.section is not None or isinstance(slot.reader, Varying):
        labels = _number_duplicates([str(label) for label in labels])
    _check_distinct(key, labels)
    are_integers = len({type(label) for label in labels}) == 1 and isinstance(labels[0], int)  # or all are booleans
    coordinate = np.array(labels) if are_integers else np.array([str(label) for label in labels], dtype=object)
    return Axis(key, values, coordinate, {"long_name": long_name})


def _numbers_in_si(reader: Quantity, values: list[Any]) -> list[float] | None:
    """Return the values in SI units, or None if any of them is not a plain quantity, such as "25 vol%"."""
    try:
        return [reader.number(value) for value in values]
    except InputError:
        return None


def _label(slot: Slot, key: str, value: Any) -> Any:
    """Return the label of one value.

    A malformed value raises `InputError` here. An impossible value does not: its points report it in `error`.
    """
    if value is None:
        return "none"
    try:
        if slot.is_list:
            return f"{len(value)} entries" if isinstance(value, list | tuple) else value
        if slot.reader is not None:
            parsed = slot.reader.read(value, from_file=False)
            if isinstance(slot.reader, Quantity) and isinstance(parsed, float):
                return slot.reader.kind.describe(parsed)
            return parsed
    except InputError as error:
        if is_malformed(error):
            raise prefixed(error, f"{key} = {quoted(value)}: ") from None
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {entry}" for name, entry in value.items())
    return str(value) if slot.section is Fluid else value


def _number_duplicates(labels: list[str]) -> list[str]:
    """Add its position to each label that occurs more than once, since different values may share a label."""
    counts = Counter(labels)
    return [f"{label} ({number})" if counts[label] > 1 else label for number, label in enumerate(labels, 1)]


def _check_distinct(key: str, labels: list[Any]) -> None:
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise InputError(f"{key}: {quoted(label)} is given {count} times, but the values of a sweep must differ.")
