"""The inputs that say what the search may change."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets.draft import Draft, displayed, entered, labelled
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_visible, with_help
from ghxlab.errors import InputError
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.units import Kind

Usual = tuple[str, Kind, tuple[float, float]]


class FreeRange:
    """`usual` gives a plant's key, its kind and a fair range. Ends that were typed are remembered for each key."""

    def __init__(self, label: str, usual: Callable[[Plant], Usual], help_text: str = "", is_free: bool = False) -> None:
        self._usual, self._help = usual, help_text
        self._tick = widgets.Checkbox(is_free, description=label, indent=False)
        self._ends = {f"{label} {end}": widgets.Text(continuous_update=False) for end in ("from", "to")}
        self._typed: dict[tuple[str, str], str | None] = {}

    def build(self, host: Host) -> list[Any]:
        def remember(end: str) -> None:
            key, kind, _ = self._usual(host.draft.plant)
            self._typed[key, end] = entered(self._ends[end].value, kind, host.draft.units)

        host.on_change(self._tick, lambda: None)
        for end, box in self._ends.items():
            host.on_change(box, lambda end=end: remember(end))  # type: ignore[misc]
        first, last = self._ends.values()
        self._parts = [first, *with_help(last, self._help)]
        return [self._tick, *self._parts]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, False)
        with suppress(InputError):
            kind = self._usual(draft.plant)[1]
            for ends in self.free(draft.plant).values():
                for (label, box), end in zip(self._ends.items(), ends, strict=True):
                    box.description, box.value = labelled(label, kind, draft.units), displayed(end, kind, draft.units)
                set_visible(self._parts, True)

    def free(self, plant: Plant) -> dict[str, tuple[str | float, ...]]:
        if not self._tick.value:
            return {}
        key, _, usual = self._usual(plant)
        return {key: tuple(self._typed.get((key, end)) or value for end, value in zip(self._ends, usual, strict=True))}


class FreeOptions:
    def __init__(self, label: str, options: Sequence[str], ticked: Sequence[str], help_text: str = "") -> None:
        self._tick, self._help = widgets.Checkbox(False, description=label, indent=False), help_text
        narrow = {"width": "auto"}
        self._boxes = [
            widgets.Checkbox(each in ticked, description=each, indent=False, layout=narrow) for each in options
        ]

    def build(self, host: Host) -> list[Any]:
        for box in (self._tick, *self._boxes):
            host.on_change(box, lambda: None)
        grid = widgets.GridBox(self._boxes, layout={"grid_template_columns": "1fr 1fr", "padding": "0 0 0 1.5rem"})
        self._parts = with_help(grid, self._help)
        return [self._tick, *self._parts]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._parts, self._tick.value)

    def free(self, key: str) -> dict[str, list[str]]:
        names = [box.description for box in self._boxes if box.value]
        if self._tick.value and not names:
            raise InputError(f"{self._tick.description}: tick at least one option")
        return {key: names} if self._tick.value else {}
