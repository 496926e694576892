"""Values that are constant, or linear between samples in time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.hourly_series import Series
from ghxlab.size_limits import MAX_SAMPLES


@dataclass(frozen=True)
class Signal:
    """Seconds from the start, and values in SI. `start` is the date that the first sample had, if any."""

    times: Series
    values: Series
    start: str = field(default="", compare=False)

    def __str__(self) -> str:
        values = np.asarray(self.values)
        return f"a series of {len(values)} values from {values.min():.4g} to {values.max():.4g}"


@dataclass(frozen=True)
class Varying(Quantity):
    """A constant; or a pandas Series over seconds or dates; or a table of `times` in s, `values` and `unit`."""

    sweeps_on_arrays: bool = False
    if_negative: str = ""  # what a negative value would mean, for the message that refuses it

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
                raise InputError(f"is negative. {self.if_negative}")
            return super().read(value, from_file)
        if not {"times", "values"} <= value.keys() <= {"times", "values", "unit", "start"} or (
            from_file and "unit" not in value
        ):
            raise InputError("a series needs times (in s), values and unit; or in a project file, file and column")
        factor, offset = self.kind.scale(str(value.get("unit", self.kind.unit)))
        times, values = _numbers(value["times"]), _numbers(value["values"]) * factor + offset
        if not 2 <= len(times) == len(values) <= MAX_SAMPLES:
            raise InputError(f"a series needs from 2 to {MAX_SAMPLES:,} times, and a value for each")
        if (is_late := np.diff(times) < 0).any():
            raise InputError(f"its times must not fall, as they do after {times[is_late.argmax()]:g} s")
        if self.if_negative and values.min() < 0:
            place = (values < 0).argmax()
            raise InputError(f"at {times[place]:g} s it is {self.kind.describe(values[place])}. {self.if_negative}")
        if (is_off := (values < self.least) | (values > self.most)).any():
            place = is_off.argmax()
            raise InputError(
                f"at {times[place]:g} s it is {self.kind.describe(values[place])}, but {self._bounds_in_words(True)}"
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


def _numbers(values: Any) -> FloatArray:
    try:
        numbers = np.asarray(values)
    except ValueError:
        numbers = np.array(None)
    if numbers.ndim != 1 or numbers.dtype.kind not in "iuf" or not np.isfinite(numbers).all():
        raise InputError("a series' times and values must be lists of numbers, without gaps")
    return floats(numbers)


def samples(value: "Signal | float") -> tuple[FloatArray, FloatArray]:
    return (
        (np.asarray(value.times), np.asarray(value.values))
        if isinstance(value, Signal)
        else (floats([0.0]), floats([value]))
    )


VARYING_TEMPERATURE = Varying(units.TEMPERATURE, -60, 200)
