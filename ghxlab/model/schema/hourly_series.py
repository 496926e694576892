"""Hourly series in a model, such as loads and outdoor temperatures."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.model.schema.fields import Reader
from ghxlab.model.schema.units import Kind
from ghxlab.size_limits import MAX_YEARS_IN_A_SERIES

HOURS_IN_A_YEAR = 8760
YEAR = HOURS_IN_A_YEAR * 3600.0  # s
DAYS_IN_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def values_and_scale(value: Any, kind: Kind, from_file: bool, advice: str) -> tuple[Any, float, float]:
    """Return the values of a table with `unit` and `values`, and the factor and offset that convert them to SI.

    Outside a file, bare numbers are in SI already. Anything else raises `InputError` with the `advice`.
    """
    if isinstance(value, Mapping) and value.keys() == {"unit", "values"}:
        return value["values"], *kind.scale(str(value["unit"]))
    if from_file or isinstance(value, Mapping | str):
        raise InputError(advice)
    return value, 1.0, 0.0


def is_list_of_numbers(values: Any) -> bool:
    """Tell whether the values are a flat list or array that holds only numbers."""
    try:
        numbers = np.asarray(values)
    except ValueError:  # nested lists of unequal length
        return False
    return numbers.ndim == 1 and numbers.dtype.kind in "iuf"


class Series:
    """An immutable series of values in SI units. `np.asarray(series)` returns the values.

    Unlike an array, it can be compared with `==` and hashed, so a model that contains it can be too.
    """

    def __init__(self, values: FloatArray) -> None:
        self._bytes = floats(values).tobytes()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> FloatArray:
        return np.array(np.frombuffer(self._bytes), dtype=dtype, copy=copy)

    def __len__(self) -> int:
        return len(self._bytes) // 8

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and self._bytes == other._bytes

    def __hash__(self) -> int:
        return hash(self._bytes)

    def __repr__(self) -> str:
        return f"<{len(self)} hourly values>"


@dataclass(frozen=True)
class Hourly(Reader):
    """The field type of an hourly series that covers whole years from 1 January.

    It accepts numbers in SI units, or a table with the keys `unit` and `values`. `minimum` and `maximum` are in SI.
    """

    kind: Kind
    maximum: float
    minimum: float = 0.0

    def read(self, value: Any, from_file: bool) -> Series:
        if isinstance(value, Series):
            return value
        advice = f'give hourly values, as in {{ unit = "{self.kind.metric}", values = [...] }}.'
        value, factor, offset = values_and_scale(value, self.kind, from_file, advice)
        if isinstance(index := getattr(value, "index", None), pd.DatetimeIndex) and len(index) > 1:
            is_hourly = index.to_series().diff().median() == pd.Timedelta(hours=1)
            if not is_hourly or index[0].dayofyear != 1:
                raise InputError(
                    "the time stamps of this series are not hours from 1 January. "
                    "Save the series as a table and read it with read_loads, which converts it."
                )
        if not is_list_of_numbers(value):
            raise InputError("the series must be a list of numbers, one for each hour.")
        numbers = np.asarray(value)
        years, extra_hours = divmod(len(numbers), HOURS_IN_A_YEAR)
        if extra_hours or not 1 <= years <= MAX_YEARS_IN_A_SERIES:
            raise InputError(
                f"the series has {len(numbers)} hours. "
                f"Give 1 to {MAX_YEARS_IN_A_SERIES} whole years of {HOURS_IN_A_YEAR} hours each."
            )
        # The limits are converted, so that the message is in the user's unit.
        minimum = (self.minimum - offset) / factor
        maximum = (self.maximum - offset) / factor
        if not (is_valid := (numbers >= minimum) & (numbers <= maximum)).all():
            hour = int(is_valid.argmin())
            raise InputError(
                f"the value of hour {hour + 1} is {numbers[hour]:g}, "
                f"but it must lie between {minimum:g} and {maximum:g}."
            )
        # Rounding removes the tiny errors of a unit conversion, which keeps a saved project short.
        return Series(np.round(floats(numbers) * factor + offset, 9) + 0.0)

    def write(self, value: Series, system: str) -> dict[str, Any]:
        return {"unit": self.kind.unit, "values": np.asarray(value).tolist()}
