"""Hourly series inside a model."""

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
YEAR = HOURS_IN_A_YEAR * 3600.0
DAYS_IN_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Series:
    """Values in SI that cannot change, and so can be compared and hashed; `np.asarray` gives them."""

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
    """Whole years from 1 January: numbers in SI, or a table of `unit` and `values`."""

    kind: Kind
    most: float
    least: float = 0.0

    def read(self, value: Any, from_file: bool) -> Series:
        if isinstance(value, Series):
            return value
        factor, offset = 1.0, 0.0
        if isinstance(value, Mapping) and value.keys() == {"unit", "values"}:
            (factor, offset), value = self.kind.scale(str(value["unit"])), value["values"]
        elif from_file or isinstance(value, Mapping | str):
            raise InputError(f'must be hourly values, as in {{ unit = "{self.kind.metric}", values = [...] }}')
        if isinstance(index := getattr(value, "index", None), pd.DatetimeIndex) and len(index) > 1:
            is_hourly = index.to_series().diff().median() == pd.Timedelta(hours=1)
            if not is_hourly or index[0].dayofyear != 1:
                raise InputError("must be hours from 1 January, and its times are not; save it and use read_loads")
        try:
            numbers = np.asarray(value)
        except ValueError:
            numbers = np.array(None)
        if numbers.ndim != 1 or numbers.dtype.kind not in "iuf":
            raise InputError("must be a list of numbers, one for each hour")
        years, rest = divmod(len(numbers), HOURS_IN_A_YEAR)
        if rest or not 1 <= years <= MAX_YEARS_IN_A_SERIES:
            raise InputError(f"has {len(numbers)} hours; give 1 to {MAX_YEARS_IN_A_SERIES} whole years of 8760")
        least, most = (self.least - offset) / factor, (self.most - offset) / factor
        if not (is_fine := (numbers >= least) & (numbers <= most)).all():
            hour = int(is_fine.argmin())
            raise InputError(f"hour {hour + 1} is {numbers[hour]:g}; it must lie between {least:g} and {most:g}")
        # Rounding off a conversion's noise keeps a saved project short.
        return Series(np.round(floats(numbers) * factor + offset, 9) + 0.0)

    def write(self, value: Series, system: str) -> dict[str, Any]:
        return {"unit": self.kind.unit, "values": np.asarray(value).tolist()}
