"""The axes of a sweep: the values of each key, read once, and the labels they get."""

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
from ghxlab.errors import InputError, failed_check_of, prefixed, quoted
from ghxlab.model.district.signals import Varying
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.keys import split_key
from ghxlab.model.schema.section import Section, Slot
from ghxlab.size_limits import MAX_POINTS


@dataclass(frozen=True)
class Axis:
    """`on_arrays` is set where the values are numbers that an analysis can take all at once."""

    key: str
    values: list[Any]
    labels: NDArray[Any]
    attributes: dict[str, str]
    on_arrays: bool = False


def values_of(key: str, given: Any) -> list[Any]:
    """One value or several, as a list."""
    values = [given] if _is_single(given) else list(islice(getattr(given, "tolist", lambda: given)(), MAX_POINTS + 1))
    if not 0 < len(values) <= MAX_POINTS:
        raise InputError(f"{key}: a sweep takes from 1 to {MAX_POINTS:,} values")
    return values


def _is_single(given: Any) -> bool:
    is_one = isinstance(given, str | Mapping | Section) or not isinstance(given, Iterable)
    return is_one or getattr(given, "ndim", 1) == 0


def axis_of(model: Section, key: str, given: Any) -> Axis:
    steps, slot = split_key(type(model), key)
    values = values_of(key, given)
    if isinstance(slot.reader, Quantity) and hasattr(given, "magnitude") and not _is_single(given):
        values = list(given)
    elif isinstance(given, xr.DataArray) and given.attrs.get("units", "1") != "1":
        values = [f"{value:.17e} {given.attrs['units']}" for value in np.ravel(given)]
    name = (
        " ".join(steps[-1:] if steps[0] in ("operation", "hydraulics") else steps).replace("_", " ").replace(" *", "")
    )
    if isinstance(slot.reader, Quantity) and (numbers := _numbers(slot.reader, values)) is not None:
        _check_distinct(key, numbers)
        on_arrays = slot.reader.sweeps_on_arrays and not slot.is_list and "table" not in steps[:2]
        return Axis(key, numbers, floats(numbers), kind_attributes(key, name, slot.reader.kind), on_arrays)
    labels = [_label(slot, key, value) for value in values]
    if slot.section is not None or isinstance(slot.reader, Varying):
        labels = _numbered_where_equal([str(label) for label in labels])
    _check_distinct(key, labels)
    is_uniform = len({type(label) for label in labels}) == 1 and isinstance(labels[0], int)
    coordinate = np.array(labels) if is_uniform else np.array([str(label) for label in labels], dtype=object)
    return Axis(key, values, coordinate, {"long_name": name})


def _numbers(reader: Quantity, values: list[Any]) -> list[float] | None:
    """The values in SI; None where they are more than numbers, as "25 vol%" is."""
    numbers = []
    for value in values:
        try:
            numbers.append(reader.number(value))
        except InputError:
            return None
    return numbers


def _label(slot: Slot, key: str, value: Any) -> Any:
    """Reading the value raises now if it is malformed; if it is only impossible, its points will say so."""
    if value is None:
        return "none"
    try:
        if slot.is_list:
            return f"{len(value)} entries" if isinstance(value, list | tuple) else value
        if slot.reader is not None:
            read = slot.reader.read(value, from_file=False)
            return (
                slot.reader.kind.describe(read)
                if isinstance(slot.reader, Quantity) and isinstance(read, float)
                else read
            )
    except InputError as error:
        if failed_check_of(error) is None:
            raise prefixed(error, f"{key} = {quoted(value)}: ") from None
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {each}" for name, each in value.items())
    return value if slot.section is not Fluid or isinstance(value, str) else str(value)


def _numbered_where_equal(labels: list[str]) -> list[str]:
    counts = Counter(labels)
    return [f"{label} ({n + 1})" if counts[label] > 1 else label for n, label in enumerate(labels)]


def _check_distinct(key: str, labels: list[Any]) -> None:
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise InputError(f"{key}: {quoted(label)} is given {count} times; the values of a sweep must differ")
