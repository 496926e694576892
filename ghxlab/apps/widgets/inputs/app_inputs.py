"""Inputs that control a view. Their values are not keys of the plant, and are not in the project file."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets.draft import Draft, with_default_unit
from ghxlab.apps.widgets.inputs.box_slider import BoxSlider
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_class, set_visible, with_help
from ghxlab.apps.widgets.inputs.slider_ranges import SliderRange, between, slider_range
from ghxlab.apps.widgets.latest_request import running_loop
from ghxlab.model.schema.fields import Quantity
from ghxlab.model.schema.keys import split_key
from ghxlab.model.schema.units import TEMPERATURE_DIFFERENCE

if TYPE_CHECKING:
    from ghxlab.apps.widgets.view import View

FROST_MARGIN = (Quantity(TEMPERATURE_DIFFERENCE, 0, 50), between(0, 10, 3))  # the limits and the range of its slider


class AppOption:
    """Any widget whose `value` the view reads. Its label is its name, and `when` says whether it is visible."""

    is_option = True

    def __init__(self, widget: Any, help_text: str = "", when: Callable[[], bool] = lambda: True) -> None:
        self._widget = widget
        self._parts = with_help(widget, help_text)
        self._when = when

    @property
    def value(self) -> Any:
        return self._widget.value

    @property
    def label(self) -> str:
        return str(self._widget.description)

    def is_shown(self, draft: Draft) -> bool:
        return self._when()

    def build(self, host: Host) -> list[Any]:
        host.options.bind(self._widget.description, self._widget)
        return self._parts

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, self._when())


def dropdown(label: str, options: dict[str, Any], help_text: str = "") -> AppOption:
    """Return a drop-down list. `options` maps each label to its value, and the first is selected."""
    return AppOption(widgets.Dropdown(description=label, options=list(options.items())), help_text)


def text_box(label: str, text: str = "", help_text: str = "", when: Callable[[], bool] = lambda: True) -> AppOption:
    """Return a text box that holds `text` at the start."""
    return AppOption(widgets.Text(text, description=label, continuous_update=False), help_text, when)


class QuantityOption(AppOption):
    """A box for a number with its unit, with a slider beside it.

    `like` is the key whose limits and range the slider takes, or else these two themselves.
    """

    def __init__(self, label: str, text: str, like: str | tuple[Quantity, SliderRange], help_text: str = "") -> None:
        super().__init__(widgets.Text(text, description=label, continuous_update=False), help_text)
        self._like = like

    def build(self, host: Host) -> list[Any]:
        like = self._like
        reader: Any = split_key(host.draft.model, like)[1].reader if isinstance(like, str) else like[0]
        self._slider = BoxSlider(self.label, reader)
        self._parts.insert(1, self._slider.widget)
        self._widget.add_class("gx-beside-slider")
        self._slider.connect(host.on_change, partial(host.options.set, self.label))
        # The label has no unit, so a bare number gets that of the page, and keeps it if the page's units change.
        kind = reader.kind
        host.options.bind(self.label, self._widget, lambda text: with_default_unit(text, kind, host.draft.units) or "")
        return self._parts

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        like = self._like
        span = replace(slider_range(like, draft.plant), like=(like,)) if isinstance(like, str) else like[1]
        number = self._slider.number(self.value)
        self._slider.show(span, draft, result, number, self.value)
        set_class(self._slider.widget, "gx-unset", number is None)


class CheckList:
    """Checkboxes in two columns, for a part of an input. They are built only when they are first shown."""

    def __init__(self, name: str, choices: Sequence[str], ticked: Collection[str]) -> None:
        self._defaults = {choice: choice in ticked for choice in choices}
        self._name = name

    def build(self, host: Host) -> Any:
        self._options = host.options
        self._grid = widgets.VBox(_dom_classes=["gx-check-list"])
        return self._grid

    def show(self, is_visible: bool) -> None:
        if not self._grid.children and (is_visible or running_loop() is None):
            boxes = [widgets.Checkbox(is_on, description=name, indent=False) for name, is_on in self._defaults.items()]
            for box in boxes:
                self._options.bind(f"{self._name}/{box.description}", box)
            self._options.show()
            self._grid.children = boxes

    def ticked(self) -> list[str]:
        return [name for name, is_on in self._defaults.items() if self._options.get(f"{self._name}/{name}", is_on)]


class ActionButton:
    """A button whose `action` changes the plant. `when` says whether it is visible."""

    def __init__(self, label: str, action: Callable[[], None], help_text: str, when: Callable[[Draft], bool]) -> None:
        self.label = label
        self._action = action
        self._help = help_text
        self._when = when

    def is_shown(self, draft: Draft) -> bool:
        return self._when(draft)

    def build(self, host: Host) -> list[Any]:
        self._button = widgets.Button(description=self.label)
        self._parts = with_help(self._button, self._help)
        host.on_click(self._button, self._action)
        return self._parts

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, self._when(draft))


def proposal_button(view: "View", label: str, help_text: str) -> ActionButton:
    """Return a button that replaces the plant by the one that the view's answer proposes."""

    def take() -> None:
        if (proposal := view.shown_answer().proposal) is not None:
            view.draft.open(proposal)
            view.workbench.tell("Your project has taken over these values. “Undo” brings the previous ones back.")

    def has_proposal(draft: Draft) -> bool:
        return view.current is not None and view.current.proposal is not None

    return ActionButton(label, lambda: view.when_answered(take), help_text, when=has_proposal)
