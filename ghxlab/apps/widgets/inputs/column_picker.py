"""The list in which the user says what each column of an opened file holds."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

import ipywidgets as widgets

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_class, set_visible
from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.files.tables.previews import UNUSED, Preview

UNANSWERED = "choose …"


class _Row(NamedTuple):
    preview: Preview  # the column's heading, unit and values
    text: Any  # the HTML widget that describes the column
    choice: Any  # the drop-down list for the column's role


class ColumnPicker:
    """Shows a preview of each column, with a drop-down list for its role, such as heating or cooling.

    `roles` maps the labels in those lists to the roles. `describe` summarizes a column's values in words, in SI or US
    units. With `takes_one`, choosing a column marks all others as not used.
    """

    def __init__(
        self, roles: Mapping[str, str], describe: Callable[[FloatArray, str], str], takes_one: bool = False
    ) -> None:
        self._roles = {**roles, "not used": UNUSED}
        self._describe = describe
        self._takes_one = takes_one
        self._rows: list[_Row] = []
        self.on_mark: Callable[[], None] = lambda: None  # called whenever a role changes

    def build(self, host: Host, title: str, button: str, confirm: Callable[[], None], more: Sequence[Any] = ()) -> Any:
        """Return the picker's widget. The button calls `confirm`, and the widgets in `more` stand above the button."""
        self._question = widgets.HTML()
        self._list = widgets.VBox().add_class("gx-column-list")
        use = widgets.Button(description=button, button_style="primary", layout={"width": "auto"})
        host.on_click(use, confirm)
        self._skip = widgets.Button(description="Mark the rest as not used", layout={"width": "auto"})
        self._skip.on_click(lambda _: self._skip_the_rest())
        content = widgets.VBox([self._list, *more, widgets.HBox([use, self._skip])])
        self._fold = widgets.Accordion([content], titles=[title])
        self.clear()
        return widgets.VBox([self._question, self._fold])

    def clear(self) -> None:
        """Remove all columns and the question."""
        self.offer([])
        self.ask("")

    def offer(self, previews: Sequence[Preview]) -> None:
        """Show these columns. One whose role the reader could not tell keeps the user's earlier answer."""
        answers = {row.preview.columns: row.choice.value for row in self._rows}
        old_widgets = self._list.children
        self._rows = []
        for preview in previews:
            options = [(UNANSWERED, UNANSWERED)] * (preview.role is None) + list(self._roles.items())
            value = preview.role or answers.get(preview.columns, UNANSWERED)
            choice = widgets.Dropdown(description=preview.name, options=options, value=value)
            choice.observe(self._marked, "value")
            self._rows.append(_Row(preview, widgets.HTML(), choice.add_class("gx-unlabelled")))
        self._list.children = [widgets.HBox([text, choice]).add_class("gx-column") for _, text, choice in self._rows]
        for row in old_widgets:
            for widget in (*row.children, row):
                widget.close()
        set_visible([self._fold], bool(previews))
        self._highlight_unanswered()

    def ask(self, question: str) -> None:
        """Show a question and unfold the list of columns. An empty question hides both."""
        self._question.value = f'<div class="gx-question" role="status">{escape(question)}</div>' if question else ""
        set_visible([self._question], bool(question))
        self._fold.selected_index = 0 if question else None

    @property
    def is_asking(self) -> bool:
        return bool(self._question.value)

    def show(self, units: str) -> None:
        """Describe each column in SI or US units."""
        for preview, text, _ in self._rows:
            unit = f"The unit is {preview.unit}" if preview.unit else "The column has no unit"
            values = preview.values
            words = f"It begins with {preview.first_values}" if values is None else self._describe(values, units)
            text.value = markup.text(preview.name) + markup.help_line(f"{unit}. {words}.")

    def has(self, role: str) -> bool:
        """Return whether any column is marked with this role."""
        return any(row.choice.value == role for row in self._rows)

    def marks(self) -> dict[str, list[int]]:
        """Return the numbers of the columns, counted from 1, for each role. An unanswered column is an error."""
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
        self._highlight_unanswered()

    def _skip_the_rest(self) -> None:
        for *_, choice in self._rows:
            if choice.value == UNANSWERED:
                choice.value = UNUSED

    def _highlight_unanswered(self) -> None:
        for *_, choice in self._rows:
            set_class(choice, "gx-unanswered", choice.value == UNANSWERED)
        set_visible([self._skip], self.has(UNANSWERED))
        self.on_mark()
