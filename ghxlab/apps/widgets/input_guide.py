"""Leads from a finding or an error to the input that causes it."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import ipywidgets as widgets

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import CHOSEN_SOURCE
from ghxlab.apps.widgets.finding_causes import FLOW, cause_of, flow_key
from ghxlab.apps.widgets.inputs import notes
from ghxlab.apps.widgets.inputs.catalogue import groups_by_view
from ghxlab.apps.widgets.inputs.cold_network_groups import BOREFIELD
from ghxlab.apps.widgets.inputs.key_inputs import Group, set_visible
from ghxlab.apps.widgets.inputs.own_values import column_of, own_value
from ghxlab.apps.widgets.key_locations import (
    Place,
    as_single_source,
    is_key,
    named_keys,
    place_near,
    place_of,
    shared_key,
)
from ghxlab.model.results.findings import Finding
from ghxlab.model.schema.keys import displaced_keys, split_key, value_at

if TYPE_CHECKING:
    from ghxlab.apps.widgets.view import View

_GO = "go"
_MAX_PLACES = 2
# These keys give the same thing in another way, but setting one of them does not remove the other.
_OTHER_WAYS = {"heat_pump.capacity": ("heat_pump.table",), "heat_pump.cop": ("heat_pump.table",)}

Search = Callable[[str, Sequence[Group], Any], Place | None]


class InputGuide:
    """Finds inputs for one view, and obeys the buttons that `markup.command_button` has put on its page.

    `keyboard.js` types the command of a clicked button into `widget`, which is a hidden box.
    """

    def __init__(self, view: "View") -> None:
        self._view = view
        self._draft = view.draft
        self._elsewhere = groups_by_view(view)
        self._sought: tuple[Any, str] | None = None  # the widget that was last led to, and the class that marks it
        self.widget = widgets.Text(continuous_update=False, _dom_classes=["gx-commands"])
        set_visible([self.widget], False)
        view.on_change(self.widget, self._obey)

    def place(self, key: str) -> Place | None:
        """Return the input of a key in this view or else in another, or the table or file that holds the key."""
        return self._first([key], place_of) or self._first([key], place_near)

    def places_of_finding(self, finding: Finding) -> list[Place]:
        """Return the one or two inputs that a finding leads to. Those that its message names come first."""
        plant = self._draft.plant
        causes = cause_of(finding, plant).keys
        causes = tuple(flow_key(plant, self._view.is_steady) if key == FLOW else key for key in causes)
        named = named_keys(finding.message, self._draft.model)
        subject = finding.message.partition(": ")[0]
        if subject.endswith(".borefield") and subject in named:  # its keys are named as those of a plant
            causes = tuple(key.replace(BOREFIELD, subject) for key in causes)
            named = []
        if finding.code == "unused_input":
            keys = [*causes, *named, *(self._as_given(key, "") for key in named)]
        else:
            ordered = sorted(dict.fromkeys([*causes, *named]), key=lambda key: key not in named)
            keys = [self._as_given(key, finding.message, keeps_key=key in named) for key in ordered]
        places: dict[str, Place] = {}
        for key in keys:
            place = self._first([key], place_of) or (self.place(key) if key in named or key.count(".") > 1 else None)
            if place is not None and all(place.input is not other.input for other in places.values()):
                places.setdefault(place.key, place)
            if len(places) == _MAX_PLACES:
                break
        return list(places.values())

    def located(self, error: str) -> tuple[str, str]:
        """Unfold the input that an error is about. Return the error with directions to it, and a button as HTML."""
        place = self.place_of_error(error) if error else None
        if place is None or place.view:
            return error, self.buttons([place])
        place.group.unfold()
        title = place.group.title
        directions = f"See “{place.label}” under “{title}”." if place.label != title else f"See “{title}”."
        return f"{markup.with_full_stop(error)} {directions}", self.buttons([place])

    def place_of_error(self, error: str) -> Place | None:
        """Return the input of the first key that an error names, or None."""
        keys = []
        for key in named_keys(error, self._draft.model):
            keys += [key, shared] if (shared := shared_key(key)) else [key]
        for key in keys:
            # A missing value may be entered for all entries, which is better than leaving the view.
            shared = shared_key(key) if " is missing" in error else None
            if place := self._first([key, shared] if shared else [key], place_of):
                return place
        return self._first(keys, place_near)

    def buttons(self, places: Iterable[Place | None]) -> str:
        """Return a button for each input, as HTML."""
        return "".join(
            markup.command_button(_GO, place.key, f"Go to: {place.label}{' (in another view)' * bool(place.view)}")
            for place in places
            if place is not None
        )

    def reveal(self, key: str) -> None:
        """Unfold the input of a key, and let the browser scroll to it, focus it and highlight it."""
        place = self.place(key)
        if place is None:
            return
        workbench = self._view.workbench
        if place.view:
            workbench.show_view(place.view, may_open_example=False)
            if workbench.view is not self._view:
                workbench.view.guide.reveal(key)
            return
        if source := as_single_source(key, self._draft)[0]:
            self._draft.set_option(CHOSEN_SOURCE, source)
        if self._sought is not None:
            self._sought[0].remove_class(self._sought[1])
        # A message would be lost on a widget that the browser has not drawn yet, but a class is not.
        self._sought = place.group.reveal(place.input, key), f"gx-sought-{uuid4().hex}"
        self._sought[0].add_class(self._sought[1])

    def _obey(self) -> None:
        _, command, argument = [*self.widget.value.split(" ", 2), "", ""][:3]  # a serial number comes first
        if command == _GO:
            self.reveal(argument)
        elif command == notes.CONFIRM:
            notes.confirm(self._draft, argument)

    def _first(self, keys: Sequence[str], search: Search) -> Place | None:
        """Return the first of the keys' places in this view or, if it has none of them, in another view."""
        for name, groups in {"": self._view.input_groups, **self._elsewhere}.items():
            for key in keys:
                if place := search(key, groups, self._draft):
                    return place._replace(view=name)
        return None

    def _as_given(self, key: str, message: str, keeps_key: bool = False) -> str:
        """Return the key that really holds this value in the plant: a cell of a table, an alternative, or itself."""
        plant, model = self._draft.plant, self._draft.model
        if not is_key(key, model) or len(split_key(model, key)[0]) != 2:
            return key
        section, name = key.split(".")
        alternatives = [] if keeps_key else sorted(displaced_keys(model, key))
        if column := column_of(key, model):
            names = [column[1], *(each.removeprefix(f"{section}.") for each in alternatives)]
            if cell := _own_cell(column[0], getattr(plant, column[0]), names, message):
                return cell
        if name in _given(plant, section):
            return key
        others = (*alternatives, *_OTHER_WAYS.get(key, ()))
        given = (other for other in others if other.partition(".")[2] in _given(plant, section))
        return next((other for other in given if self._first([other], place_of)), key)


def _given(plant: Any, section: str) -> dict[str, Any]:
    part = value_at(plant, section)
    return {} if part is None else {key: value for key, value in part.given().items() if value != ()}


def _own_cell(list_key: str, entries: Sequence[Any], columns: Sequence[str], message: str) -> str | None:
    """Return the cell of the first entry that the message names, or of the first entry if all have their own value."""

    def cell(number: int) -> str | None:
        column = next((each for each in columns if own_value(entries[number], each) is not None), None)
        return column and f"{list_key}.{entries[number].name or number}.{column}"

    mentions = [
        (found.start(), number)
        for number, entry in enumerate(entries)
        if entry.name
        and entry.name in message
        and (found := re.search(rf"(?:(?:borehole|pipe|consumer)s? \"?){re.escape(entry.name)}(?!\w)", message))
    ]
    if mentions:
        return cell(min(mentions)[1])
    return cell(0) if entries and all(map(cell, range(len(entries)))) else None
