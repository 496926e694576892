"""The types of a model's values: quantities with bounds, counts, choices, switches and names."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from numbers import Real
from typing import Annotated, Any, cast

import numpy as np
from pydantic_core import core_schema

from ghxlab.arrays import FloatArray, Floats
from ghxlab.errors import InputError, require, suggestion
from ghxlab.model.schema import units
from ghxlab.model.schema.units import Kind
from ghxlab.size_limits import LONGEST_NAME

SMALLEST_AMOUNT = 1e-12


@dataclass(frozen=True, eq=False)
class Batch:
    """One value per point of a sweep. A model that holds these describes all the points at once."""

    values: FloatArray


class Reader:
    """An annotation that checks one value and says how to write it to a project file."""

    def read(self, value: Any, from_file: bool) -> Any:
        raise NotImplementedError

    def write(self, value: Any, system: str) -> Any:
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(value: Any, info: core_schema.ValidationInfo) -> Any:
            return self.read(value, bool(info.context))

        return core_schema.with_info_plain_validator_function(validate)


@dataclass(frozen=True)
class Quantity(Reader):
    """A number in SI, or a text with its unit. The bounds are wide: they catch slips of unit and sign."""

    kind: Kind
    least: float = -inf
    most: float = inf
    sweeps_on_arrays: bool = True

    def number(self, value: Any, from_file: bool = False) -> float:
        if hasattr(value, "magnitude") and np.ndim(value) == 0:
            value = f"{float(value.magnitude):.17e} {value.units:~C}"  # a quantity of pint's
        if isinstance(value, str):
            return self.kind.parse(value)
        if getattr(value, "shape", None) == () and hasattr(value, "item") and not hasattr(value, "magnitude"):
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, Real):
            raise InputError("must be a number, or a text of a number and its unit")
        if not -1e300 < cast(float, value) < 1e300:
            raise InputError("is not a finite number")
        if from_file and self.kind.needs_unit:
            raise InputError(f'needs a unit, as in "{float(value):g} {self.kind.metric}"')
        return float(value)

    def read(self, value: Any, from_file: bool) -> Any:
        number: Floats = value.values if isinstance(value, Batch) else self.number(value, from_file)
        fine = (number >= self.least) & (number <= self.most)
        if fine is not True and not np.all(fine):
            if isinstance(value, Batch):
                require(fine, f"{{value:g}} {self.kind.unit.strip('1')} {self._bounds_in_words(False)}", value=number)
            require(fine, self._bounds_in_words(isinstance(value, str)))
        # Amounts this small are rounding noise, and their powers would underflow.
        return number * ((number >= SMALLEST_AMOUNT) | (number <= -SMALLEST_AMOUNT)) + 0.0

    def write(self, value: float, system: str) -> float | str:
        return self.kind.text(value, system) if self.kind.needs_unit else value

    def _bounds_in_words(self, had_unit: bool) -> str:
        least, most = self.kind.describe(self.least), self.kind.describe(self.most)
        words = f"must lie between {least} and {most}"
        if had_unit or self.kind.unit == self.kind.metric or not self.kind.metric:
            return words
        if self.kind is units.SHARE:
            return f'{words}; a plain number is a fraction, so write 0.25 or "25 %"'
        return f"{words}; a plain number is in {self.kind.unit}"


@dataclass(frozen=True)
class Count(Reader):
    least: int
    most: int

    def read(self, value: Any, from_file: bool) -> int:
        number = Quantity(units.NUMBER).number(value)
        if number != int(number):
            raise InputError("must be a whole number")
        require(self.least <= number <= self.most, f"must lie between {self.least} and {self.most}")
        return int(number)


def squeezed(name: str) -> str:
    """A name without its case, spaces and punctuation, for comparing. Numbers stay apart: 1.25 is not 125."""
    words = re.findall(r"[^\W_]+", name.lower())
    return re.sub(r"(?<=\d) (?=\d)", ".", " ".join(words)).replace(" ", "")


@dataclass(frozen=True, eq=False)
class Choice(Reader):
    options: Iterable[str]
    aliases: Mapping[str, str] = field(default_factory=dict)

    def read(self, value: Any, from_file: bool) -> str:
        known = {squeezed(word): word for word in self.options} | dict(self.aliases)
        if isinstance(value, str) and squeezed(value) in known:
            return known[squeezed(value)]
        raise InputError(f"is unknown; {suggestion(str(value), self.options)}")


class _Switch(Reader):
    def read(self, value: Any, from_file: bool) -> bool:
        word = str(value).strip().lower()
        if word in ("true", "yes", "1", "false", "no", "0"):
            return word in ("true", "yes", "1")
        raise InputError("must be true or false")


@dataclass(frozen=True)
class _Text(Reader):
    may_be_empty: bool = False
    longest: int = LONGEST_NAME

    def read(self, value: Any, from_file: bool) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | np.integer):
            raise InputError("must be a text")
        text = " ".join(str(value).split())
        if re.search("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", text):
            raise InputError("holds a control character")
        if len(text) > self.longest:
            raise InputError(f"is longer than {self.longest} characters")
        if not text and not self.may_be_empty:
            raise InputError("must not be empty")
        return text


Switch = Annotated[bool, _Switch()]
Name = Annotated[str, _Text()]
Title = Annotated[str, _Text(may_be_empty=True)]
Note = Annotated[str, _Text(may_be_empty=True, longest=5000)]
Length = Annotated[float, Quantity(units.LENGTH, 0, 1e5)]
Diameter = Annotated[float, Quantity(units.DIAMETER, 1e-3, 3)]
Zeta = Annotated[float, Quantity(units.NUMBER, 0, 1e6)]
Cv = Annotated[float, Quantity(units.NUMBER, 0.01, 1e6)]
Temperature = Annotated[float, Quantity(units.TEMPERATURE, -100, 400)]
Pressure = Annotated[float, Quantity(units.PRESSURE, 0, 1e7)]
VolumeFlow = Annotated[float, Quantity(units.VOLUME_FLOW, 0, 20)]
MassFlow = Annotated[float, Quantity(units.MASS_FLOW, 0, 2e4)]
HeatFlow = Annotated[float, Quantity(units.HEAT_FLOW, 0, 1e9)]
Conductivity = Annotated[float, Quantity(units.CONDUCTIVITY, 0.005, 500)]
VolumetricHeatCapacity = Annotated[float, Quantity(units.VOLUMETRIC_HEAT_CAPACITY, 1e3, 1e7)]
Resistance = Annotated[float, Quantity(units.RESISTANCE, 0.001, 5)]
