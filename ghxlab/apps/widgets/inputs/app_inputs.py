"""Inputs that belong to an app, and not to its plant."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_visible, with_help


class Own:
    def __init__(self, widget: Any, help_text: str = "", when: Callable[[], bool] = lambda: True) -> None:
        self._widget, self._parts, self._when = widget, with_help(widget, help_text), when

    @property
    def value(self) -> Any:
        return self._widget.value

    def build(self, host: Host) -> list[Any]:
        host.on_change(self._widget, lambda: None)
        return self._parts

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, self._when())


def option(label: str, options: dict[str, Any], help_text: str = "") -> Own:
    return Own(widgets.Dropdown(description=label, options=list(options.items())), help_text)


def text_box(label: str, text: str = "", help_text: str = "", when: Callable[[], bool] = lambda: True) -> Own:
    return Own(widgets.Text(text, description=label, continuous_update=False), help_text, when)


class Action:
    """A button that changes the plant."""

    def __init__(self, label: str, action: Callable[[], None], help_text: str, when: Callable[[Draft], bool]) -> None:
        self._button = widgets.Button(description=label, layout={"width": "auto"})
        self._action, self._parts, self._when = action, with_help(self._button, help_text), when

    def build(self, host: Host) -> list[Any]:
        host.on_click(self._button, self._action)
        return self._parts

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, self._when(draft))
