"""What a visitor is working on: the last plant or district that was valid, and the edits that are not yet."""

from collections.abc import Mapping
from typing import Any

from ghxlab.errors import InputError
from ghxlab.model.schema.keys import split_key, value_at
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.units import Kind


class Draft:
    """Keys that no input shows stay in the plant, so that saving loses nothing of an opened project."""

    def __init__(self, plant: Any) -> None:
        self.plant, self.model = plant, type(plant)
        self.pending: dict[str, Any] = {}
        self.units = "SI"
        self.earlier: list[tuple[Any, dict[str, Any]]] = []
        self._saved = plant

    @property
    def is_unsaved(self) -> bool:
        return bool(self.pending) or self.plant is not self._saved

    def mark_saved(self) -> None:
        self._saved = self.plant

    def remember(self) -> None:
        """Before something opened takes the place of what was entered."""
        self.earlier.append((self.plant, dict(self.pending)))

    def go_back(self) -> None:
        """What is left unsaved joins the far end of the row, and so comes round again."""
        if self.is_unsaved:
            self.earlier.insert(0, (self.plant, self.pending))
        self.plant, self.pending = self.earlier.pop()

    def open(self, plant: Any) -> None:
        self.plant, self.pending = plant, {}

    def edit(self, changes: Mapping[str, Any]) -> None:
        for key, value in changes.items():
            parent, _, last = key.rpartition(".")
            section = split_key(self.model, parent)[1].section if parent else self.model
            rivals = section.displaced_by(last, value) if section and value is not None else set()
            outdated = {f"{parent}.{rival}".lstrip(".") for rival in rivals}
            self.pending = {k: v for k, v in self.pending.items() if k not in outdated and not k.startswith(f"{key}.")}
        self.pending.update(changes)

    def set_now(self, key: str, section: Any) -> None:
        """Put in a whole valid section, even while edits elsewhere are pending."""
        self.plant = self.plant.replace({key: section})
        self.pending = {k: v for k, v in self.pending.items() if not k.startswith(f"{key}.")}

    def checked(self) -> Any:
        """The plant with all edits; if they are not valid, they stay pending and this raises."""
        if self.pending:
            self.open(self.plant.replace(self.pending))
        return self.plant

    def value(self, key: str) -> Any:
        return self.pending[key] if key in self.pending else value_at(self.plant, key)


def entered(text: str, kind: Kind | None, units: str) -> str | None:
    """What was typed, with the shown unit added to a bare number; None if the box is empty."""
    text = text.strip()
    if not text or kind is None:
        return text or None
    try:
        has_unit = bool(split_number(text)[1])
    except InputError:
        return text  # the model says what is wrong with it, and under which key
    return text if has_unit else f"{text} {kind.shown_unit(units)}".strip()


def displayed(value: Any, kind: Kind | None, units: str) -> str:
    """A value for its box; one that is not yet valid stays as it was typed."""
    if value is None:
        return ""
    if isinstance(value, tuple):
        return " ".join(f"{each:g}" for each in value)
    if kind is None:
        return ("yes" if value else "no") if isinstance(value, bool) else str(value)
    if isinstance(value, int | float):
        return f"{round(float(kind.shown(value, units)), 12) + 0.0:.6g}"
    return str(value).removesuffix(f" {kind.shown_unit(units)}")


def labelled(label: str, kind: Kind | None, units: str) -> str:
    return f"{label} ({kind.label(units)})" if kind and kind.metric else label
