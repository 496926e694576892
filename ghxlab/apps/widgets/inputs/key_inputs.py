"""Inputs that show and edit one key of the plant, and the groups in which inputs are arranged."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft, as_text, label_with_unit, with_default_unit
from ghxlab.apps.widgets.inputs import notes
from ghxlab.apps.widgets.inputs.box_slider import BoxSlider
from ghxlab.apps.widgets.inputs.own_values import OwnValues, column_of
from ghxlab.apps.widgets.inputs.slider_ranges import has_slider, slider_range
from ghxlab.apps.widgets.latest_request import running_loop
from ghxlab.apps.widgets.shared_looks import show_or_hide
from ghxlab.apps.widgets.view_options import ViewOptions
from ghxlab.errors import InputError
from ghxlab.model.district.signals import Signal
from ghxlab.model.fluids.fluid_names import ByVolume
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Choice, Quantity
from ghxlab.model.schema.keys import EVERY_ENTRY, split_key
from ghxlab.model.schema.section import Section
from ghxlab.model.schema.units import Kind

NO_CHOICE = "–"
_INVISIBLE_PLACEHOLDER = "\u200b"  # a space of zero width, which is the default of ipywidgets


class Host(Protocol):
    """The part of a view that its inputs use. `View` implements it and explains the methods."""

    draft: Draft
    options: ViewOptions

    def react(self, action: Callable[[], object]) -> None: ...
    def on_change(self, widget: Any, action: Callable[[], None]) -> None: ...
    def on_click(self, button: Any, action: Callable[[], None]) -> None: ...


class Input(Protocol):
    """Anything that can stand in a group of inputs.

    An input that edits a key of the plant also has the attributes `key` and usually `label`, so that an error
    message can point to it. One that edits an option of the view has the attribute `is_option`.
    """

    def build(self, host: Host) -> list[Any]:
        """Create the widgets, connect them to the view, and return them from top to bottom. This is called once."""

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        """Update the widgets after an edit. `result` is None if there is none, and `error` is empty if all is well."""


@dataclass
class Group:
    """Inputs under one title, which the user can fold and unfold."""

    title: str  # a group without a title cannot be folded
    inputs: Sequence[Input]
    is_open: bool = False  # unfolded when the view opens
    is_wide: bool = False  # stands above the plot instead of beside it
    is_last: bool = False  # a wide group that the view seldom needs stands below the plot
    when: Callable[[Draft], bool] = lambda draft: True  # whether the project has a use for a group with a title

    def build(self, host: Host) -> Any:
        """Create and return the widget that holds all inputs of the group."""
        self._host = host
        self._content = widgets.VBox(_dom_classes=["gx-group"])
        self._is_filled = False
        self._stand_ins: dict[int, Any] = {}  # an empty box in the place of each input that has been hidden so far
        # Every widget slows the page down, so a browser gets those of a folded group only when it is unfolded.
        # The view reads its options from their widgets, so these are needed at once.
        self._parts = {n: each.build(host) for n, each in enumerate(self.inputs) if hasattr(each, "is_option")}
        if self.is_open or not self.title or running_loop() is None:
            self._fill()
        if not self.title:
            return self._content
        self._fold = widgets.Accordion([self._content], titles=[self.title], selected_index=0 if self.is_open else None)
        self._fold.observe(lambda change: host.react(self._fill), "selected_index")
        return self._fold

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        """Update the inputs; see `Input.show`."""
        if self.title:
            set_visible([self._fold], self.when(draft))
        for number in [number for number in self._stand_ins if is_shown(self.inputs[number], draft)]:
            self._parts[number] = self._stand_ins.pop(number).children = self.inputs[number].build(self._host)
        for number in self._parts:
            self.inputs[number].show(draft, result, error)

    def unfold(self) -> None:
        self._fill()
        if self.title:
            self._fold.selected_index = 0

    def reveal(self, target: Input, key: str) -> Any:
        """Unfold the group, and return the widget of one of its inputs. Of a table, this is the cell of the key."""
        self.unfold()
        self.show(self._host.draft, None, "")
        number = next(number for number, each in enumerate(self.inputs) if each is target)
        return target.turn_to(key) if hasattr(target, "turn_to") else self._parts[number][0]

    def _fill(self) -> None:
        if self._is_filled:
            return
        self._is_filled = True
        children = []
        for number, each in enumerate(self.inputs):
            if number not in self._parts and running_loop() and not is_shown(each, self._host.draft):
                # Adding to the group's own children later would redraw them, and take the focus away.
                self._stand_ins[number] = widgets.VBox(_dom_classes=["gx-stand-in"])
                children.append(self._stand_ins[number])
            else:
                self._parts[number] = self._parts.get(number) or each.build(self._host)
                children += self._parts[number]
        self._content.children = children


@dataclass
class TextBox:
    """A box in which the user types the number or name that one key holds. `slider_ranges` says which get a slider.

    If every borehole, pipe or consumer has its own value of a shared key, the box sets the mean of these values. A key
    such as "pipes.*.length" does only that.
    """

    key: str  # dotted, such as "borehole.depth"
    label: str  # without the unit, which is added in SI or US units
    help: str = ""  # shown in small print below the box
    derived: str = ""  # a result variable, whose value is shown in grey while the box is empty
    when: Callable[[Draft], bool] = lambda draft: True  # whether the box is visible
    remark: Callable[[Draft], str] = lambda draft: ""  # says, for example, why the value has no effect at present
    _own: OwnValues | None = field(default=None, init=False)

    def is_shown(self, draft: Draft) -> bool:
        if draft.full_key(self.key) in draft.pending:
            return True  # the user must be able to correct an invalid value
        own = self._own_values(draft)
        is_idle = own is not None and own.replace_all and own.mean is None and not self._is_given(draft)
        return self.when(draft) and not is_idle

    def build(self, host: Host) -> list[Any]:
        draft = host.draft
        self._kind = kind_of(self.key, draft.model)
        reader: Any = split_key(draft.model, self.key)[1].reader
        self._reader: Quantity = reader
        self._box = widgets.Text(continuous_update=False, description=self.label)
        host.on_change(
            self._box, lambda: self._enter(draft, with_default_unit(self._box.value, self._kind, draft.units))
        )
        self._note = widgets.HTML()
        self._slider = BoxSlider(self.label, self._reader) if has_slider(self.key) else None
        if self._slider is None:
            return [self._box, self._note]
        self._slider.connect(host.on_change, partial(self._enter, draft))
        return [self._box.add_class("gx-beside-slider"), self._slider.widget, self._note]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        value = draft.value(self.key) if self._is_given(draft) else None
        derived = _single_value(result, self.derived)
        remark = self.remark(draft)
        if (own := self._own_values(draft)) is not None:
            derived = derived if own.mean is None else own.mean
            remark = remark or own.remark(self._kind, draft.units)
        self._box.description = label_with_unit(self.label, self._kind, draft.units)
        self._box.value = as_text(value, self._kind, draft.units)
        placeholder = as_text(derived, self._kind, draft.units, digits=3)
        self._box.placeholder = f"= {placeholder}" if placeholder else _INVISIBLE_PLACEHOLDER
        set_class(self._box, "gx-invalid", bool(find_key(draft.full_key(self.key), error)))
        marks = notes.assumed_marks(draft, self.key, self.label) if value is not None else ""
        self._note.value = marks + notes.remark(remark) + notes.help_text(self.help)
        set_visible([self._box, self._note], self.is_shown(draft))
        if self._slider is not None:
            self._show_slider(self._slider, draft, result, value, derived)

    def _show_slider(
        self, slider: BoxSlider, draft: Draft, result: xr.Dataset | None, value: Any, derived: float | None
    ) -> None:
        own = self._own
        sets_mean = own is not None and own.mean is not None
        has_no_effect = own is not None and not sets_mean and (own.replace_all or EVERY_ENTRY in self.key)
        can_slide = not has_no_effect and not isinstance(value, Signal)  # one touch would replace a whole series
        set_visible([slider.widget], can_slide and self.is_shown(draft))
        set_class(self._box, "gx-beside-slider", can_slide)
        if not can_slide:
            return
        span = slider_range(self.key, draft.plant)
        if sets_mean or value is None:
            slider.show(span, draft, result, derived)
        elif isinstance(value, ByVolume):
            slider.show(span, draft, result, draft.plant.fluid.mass_fraction, value)
        else:
            slider.show(span, draft, result, slider.number(value), value)
        set_class(slider.widget, "gx-unset", value is None and not sets_mean)

    def _enter(self, draft: Draft, value: Any) -> None:
        """Edit the key, or the entries' own values if these leave no effect to the key."""
        is_column = EVERY_ENTRY in self.key
        own = self._own_values(draft)
        if value is not None and own is not None and own.mean is not None and self._kind is not None:
            try:
                own.set_mean(draft, read_argument(self._reader, self.label, value), self._kind)
                value = None
            except InputError:  # a shared key keeps the invalid text, so that the user can correct it
                if is_column:
                    raise
        if not is_column:
            draft.edit({self.key: value})

    def _own_values(self, draft: Draft) -> OwnValues | None:
        if self._own is None and (column := column_of(self.key, draft.model)):
            self._own = OwnValues(*column, draft.model)
        if self._own is not None:
            self._own.read(draft)
        return self._own

    def _is_given(self, draft: Draft) -> bool:
        return EVERY_ENTRY not in self.key and draft.value(self.key) is not None


@dataclass
class Select:
    """A drop-down list from which the user chooses the value of one key."""

    key: str  # dotted, such as "pump.control"
    label: str
    help: str = ""  # shown in small print below the list
    options: Callable[[Draft], Mapping[str, Any]] | None = None  # values by their labels; by default the key's own
    may_be_empty: bool = False  # adds an entry that removes the value
    when: Callable[[Draft], bool] = lambda draft: True  # whether the list is visible

    def is_shown(self, draft: Draft) -> bool:
        return self.when(draft)

    def build(self, host: Host) -> list[Any]:
        self._list = widgets.Dropdown(description=self.label)
        self._values: Mapping[str, Any] = {}
        host.on_change(self._list, lambda: host.draft.edit({self.key: self._values[self._list.value]}))
        self._note = widgets.HTML()
        return [self._list, self._note]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible([self._list, self._note], self.when(draft))
        self._note.value = notes.assumed_marks(draft, self.key, self.label) + notes.help_text(self.help)
        self._values = self.options(draft) if self.options else self._choices_of_the_key(draft)
        if self.may_be_empty:
            self._values = {NO_CHOICE: None, **self._values}
        value = draft.value(self.key)
        if value not in self._values.values():
            self._values = {str(value or NO_CHOICE): value, **self._values}
        chosen = next(label for label, each in self._values.items() if each == value)
        set_options(self._list, list(self._values), chosen)

    def _choices_of_the_key(self, draft: Draft) -> dict[str, Any]:
        reader = split_key(draft.model, self.key)[1].reader
        if isinstance(reader, Choice):
            return {option: option for option in reader.options}
        return {"no": False, "yes": True}


@dataclass
class Remark:
    """A sentence about the plant, shown among the inputs."""

    text: Callable[[Draft], str]  # an empty text hides the remark

    def build(self, host: Host) -> list[Any]:
        self._line = widgets.HTML()
        return [self._line]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        self._line.value = markup.text(self.text(draft))
        set_visible([self._line], bool(self._line.value))


def is_shown(each: Input, draft: Draft) -> bool:
    """Return whether the project has a use for an input. One without a method `is_shown` is always shown."""
    return not hasattr(each, "is_shown") or bool(each.is_shown(draft))


def _single_value(result: xr.Dataset | None, name: str) -> float | None:
    """Return the value of a result variable if it is the same everywhere, or else None."""
    if result is None or name not in result or result[name].size == 0:
        return None
    values = result[name].values
    return float(values.flat[0]) if values.min() == values.max() else None


def find_key(key: str, message: str) -> re.Match[str] | None:
    """Return the first place where a message names this key, or None. The end of a longer key does not count."""
    return re.search(rf"(?<![\w.]){re.escape(key)}\b", message)


def kind_of(key: str, model: type[Section] = Plant) -> Kind | None:
    """Return the kind of quantity that a key holds, such as a length. It is None for names, counts and lists."""
    slot = split_key(model, key)[1]
    return slot.reader.kind if isinstance(slot.reader, Quantity) and not slot.is_list else None


def set_options(dropdown: Any, options: Sequence[str], chosen: str) -> None:
    """Give a drop-down list these options, and select one of them."""
    if list(dropdown.options) != list(options):
        dropdown.options = options
    dropdown.value = chosen


def set_visible(parts: Sequence[Any], is_visible: bool) -> None:
    """Show or hide these widgets."""
    for part in parts:
        show_or_hide(part, is_visible)


def set_class(widget: Any, name: str, applies: bool) -> None:
    """Add a CSS class to a widget, or remove it."""
    (widget.add_class if applies else widget.remove_class)(name)


def with_help(widget: Any, help_text: str) -> list[Any]:
    """Return the widget, followed by its help text if it has one."""
    return [widget, widgets.HTML(notes.help_text(help_text))] if help_text else [widget]


def ticked_names(checkboxes: Mapping[str, Any]) -> list[str]:
    """Return the names of the checkboxes that are ticked."""
    return [name for name, box in checkboxes.items() if box.value]


def take_files(upload: Any) -> dict[str, bytes]:
    """Return the files of an upload button by name, and empty the button so that it accepts the same file again."""
    files = {file["name"]: bytes(file["content"]) for file in upload.value}
    upload.value = ()
    return files
