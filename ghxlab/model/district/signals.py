"""The inputs of a heat network that may change in time: constants, or series that are linear between samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.hourly_series import Series, is_list_of_numbers
from ghxlab.size_limits import MAX_SAMPLES


@dataclass(frozen=True)
class Signal:
    """A time series that is linear between its samples.

    Attributes
    ----------
    times
        The time of each sample, in s from the start.
    values
        The value of each sample, in SI units.
    start
        The date and time of the first sample, if the series had dates.
    """

    times: Series
    values: Series
    start: str = field(default="", compare=False)

    def __str__(self) -> str:
        values = np.asarray(self.values)
        return f"a series of {len(values)} values from {values.min():.4g} to {values.max():.4g}"


@dataclass(frozen=True)
class Varying(Quantity):
    """The field type of a quantity that is either a constant or a time series.

    A series is a pandas Series indexed by seconds or dates, or a table with `times` in s, `values` and `unit`.

    Attributes
    ----------
    if_negative
        If not empty, a negative value is refused with this explanation.
    """

    sweeps_on_arrays: bool = False
    if_negative: str = ""

    def read(self, value: Any, from_file: bool) -> Any:
        if isinstance(value, Signal):
            value = {"times": value.times, "values": value.values, "unit": self.kind.unit, "start": value.start}
        elif isinstance(value, pd.Series):
            index: Any = value.index.to_timestamp() if isinstance(value.index, pd.PeriodIndex) else value.index
            is_dated = isinstance(index, pd.DatetimeIndex) and len(index) > 0
            since = index - index[0] if is_dated else index
            times = since.total_seconds() if isinstance(since, pd.TimedeltaIndex) else since
            start = str(index[0])[:16] if is_dated else ""
            value = {"times": times, "values": value, "unit": self.kind.unit, "start": start}
        if not isinstance(value, Mapping):
            if self.if_negative and self.number(value, from_file) < 0:
                raise InputError(f"the value is negative. {self.if_negative}")
            return super().read(value, from_file)
        if not {"times", "values"} <= value.keys() <= {"times", "values", "unit", "start"} or (
            from_file and "unit" not in value
        ):
            raise InputError(
                "a series needs the keys times (in s), values and unit. "
                "In a project file, it can have the keys file and column instead."
            )
        factor, offset = self.kind.scale(str(value.get("unit", self.kind.unit)))
        times = _finite_numbers(value["times"])
        values = _finite_numbers(value["values"]) * factor + offset
        if not 2 <= len(times) == len(values) <= MAX_SAMPLES:
            raise InputError(f"a series needs from 2 to {MAX_SAMPLES:,} times, and one value for each time.")
        if (goes_back := np.diff(times) < 0).any():
            raise InputError(
                f"the times of a series must not decrease, but they do after {times[goes_back.argmax()]:g} s."
            )
        if self.if_negative and values.min() < 0:
            first = (values < 0).argmax()
            raise InputError(
                f"at {times[first]:g} s, the value is {self.kind.describe(values[first])}. {self.if_negative}"
            )
        if (is_out_of_range := (values < self.minimum) | (values > self.maximum)).any():
            first = is_out_of_range.argmax()
            raise InputError(
                f"at {times[first]:g} s, the value is {self.kind.describe(values[first])}, "
                f"but it {self._describe_range(had_unit=True)}"
            )
        return Signal(Series(times), Series(np.round(values, 9) + 0.0), str(value.get("start", ""))[:16])

    def write(self, value: Any, system: str) -> Any:
        if not isinstance(value, Signal):
            return super().write(value, system)
        return {
            "unit": self.kind.unit,
            **({"start": value.start} if value.start else {}),
            "times": np.asarray(value.times).tolist(),
            "values": np.asarray(value.values).tolist(),
        }


def _finite_numbers(values: Any) -> FloatArray:
    if not is_list_of_numbers(values) or not np.isfinite(floats(values)).all():
        raise InputError("the times and values of a series must be lists of numbers, without gaps.")
    return floats(values)


def samples(value: "Signal | float") -> tuple[FloatArray, FloatArray]:
    """Return the times in s and the values of a series. A constant becomes one sample at time 0."""
    if isinstance(value, Signal):
        return np.asarray(value.times), np.asarray(value.values)
    return floats([0.0]), floats([value])
