"""The options with which a heat network is read from a map, and the remarks that the reader collects."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from ghxlab.errors import InputError, quoted
from ghxlab.model.geometry.map_frame import SystemReader
from ghxlab.model.geometry.outlines import PointReader
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Name, Quantity, Reader, Switch
from ghxlab.model.schema.section import Section

_LONGEST_REMARK = 1000  # characters
_LONGEST_TEXT = 5000  # of the keys `note` and `warning`


class _NameOrPosition(Reader):
    """A name, or a position as [east, north]."""

    def read(self, value: Any, from_file: bool) -> Any:
        if isinstance(value, str | int) and not isinstance(value, bool):
            return " ".join(str(value).split())
        return PointReader().read(value, from_file)


class _Meanings(Reader):
    """The key that each property stands for, or "" if it is left out. A text such as "a = b; c = d" is read too."""

    def read(self, value: Any, from_file: bool) -> dict[str, str]:
        if isinstance(value, str):
            pairs = [each.rpartition("=") for each in value.split(";") if each.strip()]
            value = {name.strip(): key for name, _, key in pairs} if all(name for name, _, _ in pairs) else None
        if not isinstance(value, Mapping) or not all(isinstance(key or "", str) for key in value.values()):
            raise InputError('give each property with the key that it stands for, as in P_max = "load (kW)".')
        return {str(name): (key or "").strip(" \"'") for name, key in value.items()}


class MapOptions(Section):
    """The options of `read_network`, which describes them."""

    join: Annotated[float, Quantity(units.LENGTH, 0, 100)] = 0.5
    crs: Annotated[str, SystemReader()] | None = None
    unit: Name | None = None
    source: Annotated[Any, _NameOrPosition()] | None = None
    properties: Annotated[Any, _Meanings()] | None = None
    service_length: Annotated[float, Quantity(units.LENGTH, 0, 1000)] = 0.0
    leave_out_loose: Switch = False


@dataclass
class Remarks:
    """The sentences that tell the user how a map was read. The warnings say what may make a result wrong."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def keys(self) -> dict[str, str]:
        """Return the keys `note` and `warning` of the section `[map]`."""
        texts = {"note": self.notes, "warning": self.warnings}
        joined = {key: " ".join(shortened(each, _LONGEST_REMARK) for each in texts[key]) for key in texts}
        return {key: shortened(text, _LONGEST_TEXT) for key, text in joined.items() if text}


def shortened(text: str, longest: int) -> str:
    """Return a text that the model accepts: printable, and cut to a length."""
    text = "".join(each if each.isprintable() else " " for each in text) if not text.isprintable() else text
    return text if len(text) <= longest else f"{text[: longest - 3]}..."


def listed(names: Iterable[object], most: int = 6) -> str:
    """Return the first few names in alphabetical order and in quotes, with the number of the others.

    >>> listed("dcba", most=2)
    '"a", "b" and 2 more'
    """
    ordered = sorted({str(name) for name in names})
    return ", ".join(map(quoted, ordered[:most])) + (f" and {len(ordered) - most} more" if len(ordered) > most else "")


def counted(count: int, noun: str) -> str:
    """Return a number with its noun, such as "1 line" or "3 lines"."""
    return f"{count} {noun}{'s' * (count != 1)}"
