"""The values that single boreholes, pipes or consumers have in place of the value that all of them share."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from ghxlab.apps.widgets.draft import Draft
from ghxlab.model.district.district import District
from ghxlab.model.schema import units as kinds
from ghxlab.model.schema.keys import EVERY_ENTRY, split_key
from ghxlab.model.schema.section import Section, slots
from ghxlab.model.schema.units import Kind

# The list whose entries take their missing values from each section.
LISTS = {"borehole": "boreholes", "pipe": "pipes", "consumer": "consumers"}


def entry_data(entry: Any) -> dict[str, Any]:
    """Return an entry's values by key. A valid entry is a section, and one that is being edited is a dictionary."""
    return entry.given() if isinstance(entry, Section) else dict(entry)


def with_value(section: type[Section], entry: Any, key: str, value: Any) -> dict[str, Any]:
    """Return an entry's values with one of them set, and without its alternatives. The key may be dotted."""
    values = entry_data(entry or {})
    first, _, rest = key.partition(".")
    if rest:
        inner = with_value(slots(section)[first].section or Section, values.get(first), rest, value)
        value = inner if any(each is not None for name, each in inner.items() if name != "side") else None
    alternatives = section.displaced_by(first, value) if value is not None else set()
    return {name: each for name, each in values.items() if name not in alternatives} | {first: value}


def entry_number(entries: Sequence[Any], name: str) -> int | None:
    """Return the place of the entry that has this name or, failing that, this number from 0. If none has, None."""
    names = [own_value(entry, "name") for entry in entries]
    if name in names:
        return names.index(name)
    return int(name) if name.isascii() and name.isdigit() and int(name) < len(entries) else None


def column_of(key: str, model: type[Section]) -> tuple[str, str] | None:
    """Return the list and its column whose values take the place of this key's value, or None if there is none."""
    if model is District and key == "hydraulics.roughness":
        return "pipes", "roughness"
    section, _, column = key.partition(".")
    if column.startswith(f"{EVERY_ENTRY}."):
        return section, column.partition(".")[2]
    return (LISTS[section], column) if section in LISTS and section in slots(model) and column else None


class OwnValues:
    """One column of a list, such as the depths of the boreholes. Call `read` before you use its attributes."""

    def __init__(self, list_key: str, column: str, model: type[Section]) -> None:
        self._list_key = list_key
        self._column = column
        self._section = split_key(model, list_key)[1].section or Section
        whole = "loads" if column.startswith("loads.") else column  # own loads replace all shared ones
        self._replacing = {whole, *self._section.displaced_by(whole, None)}
        self._entries: Sequence[Any] = ()
        self._values: list[Any] = []
        self._own_count = 0
        self._pattern: list[float] = []  # the values before a drag, whose proportions a pass through zero would lose
        self._last_set: list[float] = []

    def read(self, draft: Draft) -> None:
        entries = draft.value(self._list_key) or ()
        if entries is not self._entries:
            self._entries = entries
            self._values = [own_value(entry, self._column) for entry in entries]
            self._own_count = sum(
                any(own_value(entry, key) is not None for key in self._replacing) for entry in entries
            )

    @property
    def replace_all(self) -> bool:
        """Whether no entry takes the shared value."""
        return 0 < self._own_count == len(self._values)

    @property
    def mean(self) -> float | None:
        """The mean of the column, or None unless every entry has a number in it."""
        is_full = self._values and all(isinstance(value, float) for value in self._values)
        return fmean(self._values) if is_full else None

    def set_mean(self, draft: Draft, mean: float, kind: Kind) -> None:
        """Change all values so that they have this mean. Temperatures keep their differences, others their ratios."""
        if self._values != self._last_set:
            self._pattern = self._values
        before = fmean(self._pattern)
        if kind is kinds.TEMPERATURE or before == 0:
            values = [value + mean - before for value in self._pattern]
        else:
            values = [value * mean / before for value in self._pattern]
        self._last_set = [float(f"{value:.7g}") for value in values]
        pairs = zip(self._entries, self._last_set, strict=True)
        draft.edit({self._list_key: [with_value(self._section, entry, self._column, value) for entry, value in pairs]})

    def remark(self, kind: Kind | None, units: str) -> str:
        """Return a sentence on what the box for the shared value does, or nothing if all entries take that value."""
        count = len(self._values)
        noun = self._list_key.removesuffix("s")
        if kind is not None and self.mean is not None:
            if count == 1:
                return f"This changes the {noun}'s own value."
            low, high = (kind.describe(value, units) for value in (min(self._values), max(self._values)))
            if low == high:
                return f"Each {noun} has its own value. This changes all of them."
            kept = "differences" if kind is kinds.TEMPERATURE else "ratios"
            return f"Each {noun} has its own: {low} to {high}. This sets their mean, and keeps their {kept}."
        if self.replace_all:
            return f"A value here has no effect, because each {noun} has its own, or an alternative to it."
        if self._own_count:
            return (
                f"This applies to {count - self._own_count} of the {count} {self._list_key}. The rest have their own."
            )
        return ""


def own_value(entry: Any, key: str) -> Any:
    """Return the value that an entry itself gives for a key, or None. The key may be dotted."""
    first, _, rest = key.partition(".")
    value = getattr(entry, first, None) if isinstance(entry, Section) else entry.get(first)
    return own_value(value, rest) if rest and value is not None else value
