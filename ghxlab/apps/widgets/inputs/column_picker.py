"""The columns of an opened table, each with a preview and a list from which the user says what it holds."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_class, set_visible
from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.files.tables.previews import UNUSED, Preview

UNANSWERED = "choose …"


class ColumnPicker:
    """`roles` are the choices by their labels. `describe` puts a column's values into words, in SI or US units."""

    def __init__(
        self, roles: Mapping[str, str], describe: Callable[[FloatArray, str], str], takes_one: bool = False
    ) -> None:
        self._roles, self._describe, self._takes_one = {**roles, "not used": UNUSED}, describe, takes_one
        self._rows: list[tuple[Preview, Any, Any]] = []  # each with its text and its list
        self.on_mark: Callable[[], None] = lambda: None

    def build(self, host: Host, title: str, button: str, confirm: Callable[[], None], more: Sequence[Any] = ()) -> Any:
        self._question, self._list = widgets.HTML(), widgets.VBox().add_class("gx-column-list")
        use = widgets.Button(description=button, button_style="primary", layout={"width": "auto"})
        host.on_click(use, confirm)
        self._skip = widgets.Button(description="Mark the rest as not used", layout={"width": "auto"})
        self._skip.on_click(lambda _: self._skip_the_rest())
        content = widgets.VBox([self._list, *more, widgets.HBox([use, self._skip])])
        self._fold = widgets.Accordion([content], titles=[title])
        self.clear()
        return widgets.VBox([self._question, self._fold])

    def clear(self) -> None:
        self.offer([])
        self.ask("")

    def offer(self, previews: Sequence[Preview]) -> None:
        answers = {preview.columns: choice.value for preview, _, choice in self._rows}
        earlier, self._rows = self._list.children, []
        for preview in previews:
            options = [(UNANSWERED, UNANSWERED)] * (preview.role is None) + list(self._roles.items())
            value = preview.role or answers.get(preview.columns, UNANSWERED)
            choice = widgets.Dropdown(description=preview.name, options=options, value=value)
            choice.observe(self._marked, "value")
            self._rows.append((preview, widgets.HTML(), choice.add_class("gx-unlabelled")))
        self._list.children = [widgets.HBox([text, choice]).add_class("gx-column") for _, text, choice in self._rows]
        for row in earlier:
            for widget in (*row.children, row):
                widget.close()
        set_visible([self._fold], bool(previews))
        self._show_what_is_open()

    def ask(self, question: str) -> None:
        """An empty question means that none is left."""
        self._question.value = f'<div class="gx-question" role="status">{escape(question)}</div>' if question else ""
        set_visible([self._question], bool(question))
        self._fold.selected_index = 0 if question else None

    @property
    def is_asking(self) -> bool:
        return bool(self._question.value)

    def show(self, units: str) -> None:
        for preview, text, _ in self._rows:
            unit = f"In {preview.unit}" if preview.unit else "No unit"
            values = preview.values
            words = f"It begins with {preview.first_values}" if values is None else self._describe(values, units)
            text.value = markup.text(preview.name) + markup.help_line(f"{unit}. {words}.")

    def has(self, role: str) -> bool:
        return any(choice.value == role for *_, choice in self._rows)

    def marks(self) -> dict[str, list[int]]:
        """The numbers of the columns, from 1, for each role."""
        marks: dict[str, list[int]] = {role: [] for role in self._roles.values()}
        for preview, _, choice in self._rows:
            if choice.value == UNANSWERED:
                raise InputError(f'Choose what "{preview.name}" holds, or mark it as not used.')
            marks[choice.value] += [column + 1 for column in preview.columns]
        if len(marks[UNUSED]) == sum(map(len, marks.values())):
            raise InputError("Every column is marked as not used. Choose what at least one of them holds.")
        return marks

    def _marked(self, change: Any) -> None:
        if self._takes_one and change["new"] != UNUSED:
            for *_, choice in self._rows:
                if choice is not change["owner"]:
                    choice.value = UNUSED
        self._show_what_is_open()

    def _skip_the_rest(self) -> None:
        for *_, choice in self._rows:
            if choice.value == UNANSWERED:
                choice.value = UNUSED

    def _show_what_is_open(self) -> None:
        for *_, choice in self._rows:
            set_class(choice, "gx-unanswered", choice.value == UNANSWERED)
        set_visible([self._skip], self.has(UNANSWERED))
        self.on_mark()
