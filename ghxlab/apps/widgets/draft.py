"""The plant that a user is editing, and the conversion between its values and the texts in the input boxes."""

from collections.abc import Mapping
from typing import Any

from ghxlab.errors import InputError
from ghxlab.model.schema.keys import displaced_keys, value_at
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.units import Kind, significant


class Draft:
    """The last valid plant or district, together with the edits that could not be applied to it yet.

    Keys that no input shows stay in the plant, so that saving loses nothing of an opened project.
    """

    def __init__(self, plant: Any) -> None:
        self.plant = plant
        self.model = type(plant)  # Plant or District
        self.pending: dict[str, Any] = {}  # the edits that are not applied yet, by their dotted keys
        self.units = "SI"  # or "US"; this only changes what is shown
        self.earlier: list[tuple[Any, dict[str, Any]]] = []  # earlier plants with their pending edits, the latest last
        self._saved = plant

    @property
    def is_unsaved(self) -> bool:
        return bool(self.pending) or self.plant is not self._saved

    def mark_saved(self) -> None:
        self._saved = self.plant

    def remember(self) -> None:
        """Keep the present state for `go_back`. Call this before something replaces the user's input."""
        self.earlier.append((self.plant, dict(self.pending)))

    def go_back(self) -> None:
        """Return to the previous plant. An unsaved present one becomes the oldest, so that it is not lost."""
        if self.is_unsaved:
            self.earlier.insert(0, (self.plant, self.pending))
        self.plant, self.pending = self.earlier.pop()

    def open(self, plant: Any) -> None:
        """Replace the plant, and drop all pending edits."""
        self.plant = plant
        self.pending = {}

    def edit(self, changes: Mapping[str, Any]) -> None:
        """Add pending edits. Each replaces those of its sub-keys and of its alternatives, as ΔT replaces a flow."""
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
            self.open(self.plant.replace(self.pending))
        return self.plant

    def value(self, key: str) -> Any:
        """Return a key's pending edit if it has one, or else its value in the plant."""
        return self.pending[key] if key in self.pending else value_at(self.plant, key)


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
