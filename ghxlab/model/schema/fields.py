"""The types of a model's fields: quantities with a valid range, counts, choices, switches and names."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf, nextafter, tau
from numbers import Real
from typing import Annotated, Any, cast

import numpy as np
from pydantic_core import core_schema

from ghxlab.arrays import FloatArray, Floats
from ghxlab.errors import InputError, require, suggestion
from ghxlab.model.schema import units
from ghxlab.model.schema.units import Kind
from ghxlab.size_limits import LONGEST_NAME

# Smaller magnitudes are rounding errors, and their powers would underflow. They are read as zero.
SMALLEST_AMOUNT = 1e-12


@dataclass(frozen=True, eq=False)
class Batch:
    """The values of one key at all points of a sweep, in SI units; shape [point].

    A model that contains batches describes all those points at once.
    """

    values: FloatArray


class Reader:
    """The base of all field types. It checks and converts a value, and writes it back to a project file.

    A reader is attached to a field as an annotation, such as `Annotated[float, Quantity(units.LENGTH, 0, 1e5)]`.
    """

    def read(self, value: Any, from_file: bool) -> Any:
        """Return the value as the model stores it, or raise `InputError`. Values from a file need their unit."""
        raise NotImplementedError

    def write(self, value: Any, system: str) -> Any:
        """Return the value as a project file stores it, in the unit system "SI" or "US"."""
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(value: Any, info: core_schema.ValidationInfo) -> Any:
            return self.read(value, bool(info.context))

        return core_schema.with_info_plain_validator_function(validate)


@dataclass(frozen=True)
class Quantity(Reader):
    """A physical quantity, given as a number in SI units or as a text with its unit.

    Attributes
    ----------
    kind
        The kind of quantity, which defines its units.
    minimum, maximum
        The valid range, in SI units. It is wide, since it only has to catch a wrong unit or sign.
    sweeps_on_arrays
        Whether a sweep may compute all values of this key at once, as a `Batch`.
    """

    kind: Kind
    minimum: float = -inf
    maximum: float = inf
    sweeps_on_arrays: bool = True

    def number(self, value: Any, from_file: bool = False) -> float:
        """Return the value as a number in SI units, without checking its range."""
        if hasattr(value, "magnitude") and np.ndim(value) == 0:
            value = f"{float(value.magnitude):.17e} {value.units:~C}"  # a quantity from the library pint
        if isinstance(value, str):
            return self.kind.parse(value)
        if getattr(value, "shape", None) == () and hasattr(value, "item") and not hasattr(value, "magnitude"):
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, Real):
            raise InputError("the value must be a number, or a text with a number and its unit.")
        if not -1e300 < cast(float, value) < 1e300:
            raise InputError("the value is not a finite number.")
        if from_file and self.kind.needs_unit:
            raise InputError(f'the value needs a unit, as in "{float(value):g} {self.kind.metric}".')
        return float(value)

    def read(self, value: Any, from_file: bool) -> Any:
        number: Floats = value.values if isinstance(value, Batch) else self.number(value, from_file)
        is_valid = (number >= self.minimum) & (number <= self.maximum)
        if is_valid is not True and not np.all(is_valid):
            if isinstance(value, Batch):
                amount = f"{{value:g}} {self.kind.unit.strip('1')}".strip()
                require(is_valid, f"the value {amount} {self._describe_range(had_unit=False)}", value=number)
            require(is_valid, f"the value {self._describe_range(had_unit=isinstance(value, str))}")
        # Adding 0.0 turns -0.0 into 0.0.
        return number * ((number >= SMALLEST_AMOUNT) | (number <= -SMALLEST_AMOUNT)) + 0.0

    def write(self, value: float, system: str) -> float | str:
        return self.kind.text(value, system) if self.kind.needs_unit else value

    def _describe_range(self, had_unit: bool) -> str:
        """Return the end of a sentence, "must lie between ...", with a hint if the unit may have been forgotten."""
        words = f"must lie between {self.kind.describe(self.minimum)} and {self.kind.describe(self.maximum)}"
        if had_unit or self.kind.unit == self.kind.metric or not self.kind.metric:
            return f"{words}."
        if self.kind is units.SHARE:
            return f'{words}; a plain number is a fraction, so write 0.25 or "25 %".'
        return f"{words}; a plain number is in {self.kind.unit}."


@dataclass(frozen=True)
class Angle(Quantity):
    """An angle. A plain number is in radians, but a whole one is refused, since it is most likely meant as degrees."""

    def number(self, value: Any, from_file: bool = False) -> float:
        number = super().number(value, from_file)
        if number == 0 or not number.is_integer():
            return number
        if isinstance(value, str) or hasattr(value, "magnitude"):
            # A model reads its own numbers again when it is copied, so "1 rad" must not be stored as a whole number.
            return nextafter(number, 0)
        raise InputError(f'a plain number is an angle in radians. Write "{number:g} deg" if you mean degrees.')


@dataclass(frozen=True)
class Count(Reader):
    """A whole number from `minimum` to `maximum`."""

    minimum: int
    maximum: int

    def read(self, value: Any, from_file: bool) -> int:
        number = Quantity(units.NUMBER).number(value)
        if number != int(number):
            raise InputError("the value must be a whole number.")
        is_valid = self.minimum <= number <= self.maximum
        require(is_valid, f"the value must lie between {self.minimum} and {self.maximum}.")
        return int(number)


def normalized_name(name: str) -> str:
    """Return a name in lower case and without spaces or punctuation, so that spellings can be compared.

    For example, "Double-U" becomes "doubleu". Two numbers are kept apart, so that 1.25 does not become 125.
    """
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name).lower())
    return re.sub(r"(?<=\d) (?=\d)", ".", " ".join(words)).replace(" ", "")


@dataclass(frozen=True, eq=False)
class Choice(Reader):
    """One of several options, in any letter case and with any spaces or punctuation.

    Attributes
    ----------
    options
        The options, spelled as the model stores them.
    aliases
        Other accepted names, in lower case and without spaces, and the option that each one means.
    """

    options: Iterable[str]
    aliases: Mapping[str, str] = field(default_factory=dict)

    def read(self, value: Any, from_file: bool) -> str:
        if type(value) is str and value in self.options and not self.aliases:
            return value  # thousands of pipes may each have a size
        known = {normalized_name(word): word for word in self.options} | dict(self.aliases)
        if isinstance(value, str) and normalized_name(value) in known:
            return known[normalized_name(value)]
        raise InputError(f"this option is unknown; {suggestion(str(value), self.options)}")


class _Switch(Reader):
    """True or false, which may also be written as yes or no, or as 1 or 0."""

    def read(self, value: Any, from_file: bool) -> bool:
        word = str(value).strip().lower()
        if word in ("true", "yes", "1", "false", "no", "0"):
            return word in ("true", "yes", "1")
        raise InputError("the value must be true or false.")


@dataclass(frozen=True)
class _Text(Reader):
    """A text on one line, of at most `longest` characters."""

    may_be_empty: bool = False
    longest: int = LONGEST_NAME

    def read(self, value: Any, from_file: bool) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | np.integer):
            raise InputError("the value must be a text.")
        text = " ".join(str(value).split())
        if re.search("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", text):
            raise InputError("the text contains a control character. Remove it.")
        if len(text) > self.longest:
            raise InputError(f"the text is longer than {self.longest} characters. Shorten it.")
        if not text and not self.may_be_empty:
            raise InputError("the text must not be empty.")
        return text


# The field types that several sections share. The limits are in SI units, and temperatures in °C.
Switch = Annotated[bool, _Switch()]
Name = Annotated[str, _Text()]
Title = Annotated[str, _Text(may_be_empty=True)]
Note = Annotated[str, _Text(may_be_empty=True, longest=5000)]
Length = Annotated[float, Quantity(units.LENGTH, 0, 1e5)]
# Clockwise from the +y axis. A sweep computes directions one by one, since each has its own ground response.
Azimuth = Annotated[float, Angle(units.ANGLE, -tau - 1e-12, tau + 1e-12, sweeps_on_arrays=False)]
Diameter = Annotated[float, Quantity(units.DIAMETER, 1e-3, 3)]
Roughness = Annotated[float, Quantity(units.DIAMETER, 0, 0.02)]
Zeta = Annotated[float, Quantity(units.NUMBER, 0, 1e6)]  # pressure loss coefficient ζ
Cv = Annotated[float, Quantity(units.NUMBER, 0.01, 1e6)]  # US flow coefficient: gpm at a pressure drop of 1 psi
Temperature = Annotated[float, Quantity(units.TEMPERATURE, -100, 400)]
Pressure = Annotated[float, Quantity(units.PRESSURE, 0, 1e7)]
VolumeFlow = Annotated[float, Quantity(units.VOLUME_FLOW, 0, 20)]
MassFlow = Annotated[float, Quantity(units.MASS_FLOW, 0, 2e4)]
HeatFlow = Annotated[float, Quantity(units.HEAT_FLOW, 0, 1e9)]
Conductivity = Annotated[float, Quantity(units.CONDUCTIVITY, 0.005, 500)]
VolumetricHeatCapacity = Annotated[float, Quantity(units.VOLUMETRIC_HEAT_CAPACITY, 1e3, 1e7)]
Resistance = Annotated[float, Quantity(units.RESISTANCE, 0.001, 5)]  # thermal resistance of one metre of length
