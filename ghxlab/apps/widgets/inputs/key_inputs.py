"""Inputs that show and edit one key of the plant."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft, displayed, entered, labelled
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.fields import Choice, Quantity
from ghxlab.model.schema.keys import split_key
from ghxlab.model.schema.section import Section
from ghxlab.model.schema.units import Kind


class Host(Protocol):
    """What an input needs of its app."""

    draft: Draft

    def on_change(self, widget: Any, action: Callable[[], None]) -> None: ...
    def on_click(self, button: Any, action: Callable[[], None]) -> None: ...
    def download_button(self, label: str, suffix: str, content: Callable[[], bytes]) -> Any: ...


class Input(Protocol):
    def build(self, host: Host) -> list[Any]: ...
    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None: ...


@dataclass
class Group:
    title: str
    inputs: Sequence[Input]
    is_open: bool = False
    is_wide: bool = False  # stands above the plot instead of beside it

    def build(self, host: Host) -> Any:
        self._widget = widgets.VBox([part for each in self.inputs for part in each.build(host)])
        if self.title:
            self._widget = widgets.Accordion(
                [self._widget], titles=[self.title], selected_index=0 if self.is_open else None
            )
        return self._widget

    def unfold(self) -> None:
        self._widget.selected_index = 0


def mention(key: str, message: str) -> re.Match[str] | None:
    return re.search(rf"(?<![\w.]){re.escape(key)}\b", message)


def kind_of(key: str, model: type[Section] = Plant) -> Kind | None:
    slot = split_key(model, key)[1]
    return slot.reader.kind if isinstance(slot.reader, Quantity) and not slot.is_list else None


def set_visible(parts: Sequence[Any], is_visible: bool) -> None:
    for part in parts:
        part.layout.display = None if is_visible else "none"


def set_class(widget: Any, name: str, applies: bool) -> None:
    (widget.add_class if applies else widget.remove_class)(name)


def with_help(widget: Any, words: str) -> list[Any]:
    return [widget, widgets.HTML(markup.help_line(words))] if words else [widget]


@dataclass
class Box:
    """A box for a number or a name. While it is empty, it shows the result `derived` in grey."""

    key: str
    label: str
    help: str = ""
    derived: str = ""
    when: Callable[[Draft], bool] = lambda draft: True

    def build(self, host: Host) -> list[Any]:
        self._kind, self._box = kind_of(self.key, host.draft.model), widgets.Text(continuous_update=False)
        host.on_change(
            self._box,
            lambda: host.draft.edit({self.key: entered(self._box.value, self._kind, host.draft.units)}),
        )
        self._parts = with_help(self._box, self.help)
        return self._parts

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, self.when(draft) or self.key in draft.pending)
        self._box.description = labelled(self.label, self._kind, draft.units)
        self._box.value = displayed(draft.value(self.key), self._kind, draft.units)
        values = set(result[self.derived].values.flat) if result is not None and self.derived in result else set()
        derived = displayed(values.pop(), self._kind, draft.units) if len(values) == 1 else ""
        self._box.placeholder = f"= {derived}" if derived else "\u200b"
        set_class(self._box, "gx-invalid", bool(mention(self.key, error)))


@dataclass
class Select:
    """A list to choose from. Without `options`, it offers the key's own choices."""

    key: str
    label: str
    help: str = ""
    options: Callable[[Draft], Mapping[str, Any]] | None = None
    may_be_empty: bool = False
    when: Callable[[Draft], bool] = lambda draft: True

    def build(self, host: Host) -> list[Any]:
        self._list = widgets.Dropdown(description=self.label)
        self._values: Mapping[str, Any] = {}
        host.on_change(self._list, lambda: host.draft.edit({self.key: self._values[self._list.value]}))
        self._parts = with_help(self._list, self.help)
        return self._parts

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, self.when(draft))
        self._values = self.options(draft) if self.options else self._own_choices(draft)
        self._values = {"–": None, **self._values} if self.may_be_empty else self._values
        value = draft.value(self.key)
        if value not in self._values.values():
            self._values = {str(value or "–"): value, **self._values}
        choose(
            self._list,
            list(self._values),
            next(label for label, each in self._values.items() if each == value),
        )

    def _own_choices(self, draft: Draft) -> dict[str, Any]:
        reader = split_key(draft.model, self.key)[1].reader
        return (
            {option: option for option in reader.options} if isinstance(reader, Choice) else {"no": False, "yes": True}
        )


def choose(dropdown: Any, options: Sequence[str], chosen: str) -> None:
    if list(dropdown.options) != list(options):
        dropdown.options = options
    dropdown.value = chosen


@dataclass
class Remark:
    """A sentence about the plant, shown where it is not empty."""

    words: Callable[[Draft], str]

    def build(self, host: Host) -> list[Any]:
        self._line = widgets.HTML()
        return [self._line]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        self._line.value = markup.text(self.words(draft))
        set_visible([self._line], bool(self._line.value))
