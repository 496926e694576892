"""The plant that a user is editing, and the conversion between its values and the texts in the input boxes."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ghxlab.errors import InputError
from ghxlab.model.district.district import source_names
from ghxlab.model.district.signals import Signal
from ghxlab.model.schema.keys import displaced_keys, value_at
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.section import Section
from ghxlab.model.schema.units import Kind, significant

CHOSEN_SOURCE = "chosen source"  # the option that names the source for which a key such as "source.height" stands


class State(NamedTuple):
    """What undo brings back of a draft. The attributes of `Draft` explain the fields."""

    plant: Any
    pending: dict[str, Any]
    options: dict[str, Any]
    pinned: Any
    example: str | None
    opened: Any


class Draft:
    """The last valid plant or district, together with the edits that could not be applied to it yet.

    Keys that no input shows stay in the plant, so that saving loses nothing of an opened project. In a network with
    a list of sources, a key of the section `source` stands for that key of the chosen source.
    """

    def __init__(self, plant: Any, example: str | None = None) -> None:
        self.model: type[Section] = type(plant)  # Plant or District
        self.units = "SI"  # or "US"; this only changes what is shown
        self.pending: dict[str, Any] = {}  # the edits that are not applied yet, by their dotted keys
        self.options: dict[str, Any] = {}  # the views' own choices; see `ViewOptions`
        self.pinned: Any = None  # the plant with which the present one is compared
        self.start(plant, example)

    @property
    def is_own_work(self) -> bool:
        """Whether the plant holds anything of the user's, and is not just an example or an empty project."""
        return self.example is None or bool(self.pending) or self.plant != self.opened

    def state(self) -> State:
        return State(self.plant, dict(self.pending), self.options, self.pinned, self.example, self.opened)

    def restore(self, state: State) -> None:
        self.plant, pending, self.options, self.pinned, self.example, self.opened = state
        self.pending = dict(pending)
        self.before_edits = self.plant

    def take_over(self, other: "Draft") -> None:
        """Become a copy of another draft."""
        self.restore(other.state())
        self.units = other.units

    def start(self, plant: Any, example: str | None = None) -> None:
        """Begin to work on another project. `example` is its name if it is an example, and "" if it is empty."""
        self.open(plant)
        self.example = example
        self.opened = plant  # the plant before any edit

    def set_option(self, key: str, value: Any) -> None:
        """Set an option, or remove it if the value is None. Earlier states keep their own dictionary."""
        others = {name: each for name, each in self.options.items() if name != key}
        self.options = others if value is None else others | {key: value}

    def open(self, plant: Any) -> None:
        """Replace the plant by a changed one, and drop all pending edits."""
        self.plant = plant
        self.before_edits = plant  # the plant before the edits that its typical values have not followed yet
        self.pending = {}

    def edit(self, changes: Mapping[str, Any]) -> None:
        """Add pending edits. Each replaces those of its sub-keys and of its alternatives, as ΔT replaces a flow."""
        changes = {self.full_key(key): value for key, value in changes.items()}
        for key, value in changes.items():
            outdated = () if value is None else displaced_keys(self.model, key, value)
            self.pending = {k: v for k, v in self.pending.items() if k not in outdated and not k.startswith(f"{key}.")}
        self.pending.update(changes)

    def set_valid(self, key: str, value: Any) -> None:
        """Apply a valid value or section at once, even while edits of other keys are pending."""
        self.plant = self.plant.replace({key: value})
        self.pending = {k: v for k, v in self.pending.items() if not k.startswith(f"{key}.")}

    def checked(self) -> Any:
        """Apply the pending edits, and return the plant. Invalid edits raise an `InputError`, and stay pending."""
        if self.pending:
            self.plant = self.plant.replace(self.pending)
            self.pending = {}
        return self.plant

    def value(self, key: str) -> Any:
        """Return a key's pending edit if it has one, or else its value in the plant."""
        key = self.full_key(key)
        return self.pending[key] if key in self.pending else value_at(self.plant, key)

    def full_key(self, key: str) -> str:
        """Return a key of the section `source` as that of the chosen entry of `sources`, and any other key as it is."""
        if not key.startswith("source.") or not self.plant.sources:
            return key
        return f"sources.{self.source_entries()[self.chosen_source()]}{key.removeprefix('source')}"

    def source_entries(self) -> dict[str, str]:
        """Return the word by which a key refers to each listed source, by the source's name in results."""
        return {each.name or f"S{n + 1}": each.name or str(n) for n, each in enumerate(self.plant.sources)}

    def chosen_source(self) -> str:
        """Return the name of the source that the boxes show. At first, it is the one that holds the pressure."""
        names = source_names(self.plant)
        return str(self.options[CHOSEN_SOURCE]) if self.options.get(CHOSEN_SOURCE) in names else names[0]


def with_default_unit(text: str, kind: Kind | None, units: str) -> str | None:
    """Return what was typed, with the box's unit added if it is a bare number. An empty box gives None."""
    text = text.strip()
    if not text or kind is None:
        return text or None
    try:
        has_unit = bool(split_number(text)[1])
    except InputError:
        return text  # the model's own check gives a better message, which names the key
    return text if has_unit else f"{text} {kind.shown_unit(units)}".strip()


def as_text(value: Any, kind: Kind | None, units: str, digits: int = 6) -> str:
    """Return a value as the text for its box, in the box's unit. An invalid value stays as it was typed."""
    if value is None:
        return ""
    if isinstance(value, Signal):
        low, high = (as_text(float(end(value.values)), kind, units, digits=3) for end in (np.min, np.max))
        return f"a series from {low} to {high}"
    if isinstance(value, tuple):
        return " ".join(f"{each:g}" for each in value)
    if kind is None:
        return ("yes" if value else "no") if isinstance(value, bool) else str(value)
    if isinstance(value, int | float):
        return significant(float(kind.shown(value, units)), digits)
    return str(value).removesuffix(f" {kind.shown_unit(units)}")


def label_with_unit(label: str, kind: Kind | None, units: str) -> str:
    """Return the label with its unit in brackets, if the quantity has a unit."""
    return f"{label} ({kind.label(units)})" if kind and kind.metric else label
