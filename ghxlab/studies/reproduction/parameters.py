"""The inputs of a reproduced figure or table that a reader may move away from the published case."""

from dataclasses import dataclass
from typing import Any

from ghxlab.errors import require
from ghxlab.model.schema.fields import Choice, Quantity
from ghxlab.model.schema.unit_spelling import pretty_unit
from ghxlab.model.schema.units import NUMBER, Kind, significant


@dataclass(frozen=True)
class Number:
    """A parameter that is a number. A dashboard shows it as a slider.

    `published`, `minimum`, `maximum` and `step` are in `unit`, so that they read as they do in the publication.
    """

    name: str  # the key in the argument `changes` of `reproduce`
    label: str  # the words beside the slider, without the unit
    published: float  # the value of the published case, or the value that ghxlab assumes for it
    minimum: float
    maximum: float
    step: float
    kind: Kind = NUMBER
    unit: str = ""  # in plain letters, such as "degC" or "l/s"
    help: str = ""  # one sentence below the slider

    @property
    def default(self) -> float:
        """The value of the published case, in SI units."""
        return self.in_si(self.published)

    def in_si(self, shown: float) -> float:
        """Convert a number from this parameter's unit to SI units."""
        return self.kind.parse(f"{shown:.12e} {self.unit}".strip())

    def read(self, value: Any) -> float:
        """Return a number in SI units, or a text with its unit, as a checked number in SI units."""
        number = Quantity(self.kind).number(value)
        lowest = self.in_si(self.minimum)
        highest = self.in_si(self.maximum)
        rounding = 1e-9 * (highest - lowest)
        hint = f"; a plain number is in {self.kind.unit}" if self.kind.needs_unit and not isinstance(value, str) else ""
        require(
            lowest - rounding <= number <= highest + rounding,
            f"the value must lie between {self.describe(lowest)} and {self.describe(highest)}{hint}.",
        )
        return self.default if abs(number - self.default) <= rounding else number

    def describe(self, value: float) -> str:
        """Return a value in SI units as a text in this parameter's unit."""
        return f"{significant(float(self.kind.convert(value, self.unit)))} {pretty_unit(self.unit)}".strip()


@dataclass(frozen=True)
class Options:
    """A parameter that is one of several options. A dashboard shows it as a list to choose from."""

    name: str  # the key in the argument `changes` of `reproduce`
    label: str  # the words beside the list
    published: str  # the option of the published case, or the option that ghxlab assumes for it
    options: tuple[str, ...]
    help: str = ""  # one sentence below the list

    @property
    def default(self) -> str:
        """The option of the published case."""
        return self.published

    def read(self, value: Any) -> str:
        """Return the option that a text names, in any letter case."""
        # `Choice` ignores punctuation, so it cannot tell options such as "B" and "B′" apart.
        exact = [option for option in self.options if option.casefold() == str(value).strip().casefold()]
        return exact[0] if exact else Choice(self.options).read(str(value), from_file=False)

    def describe(self, value: str) -> str:
        """Return an option as a text."""
        return value


Parameter = Number | Options
