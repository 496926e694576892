"""An editable table for a list in the plant, such as its components or boreholes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

import ipywidgets as widgets
import xarray as xr

from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft, as_text, label_with_unit, with_default_unit
from ghxlab.apps.widgets.inputs import notes
from ghxlab.apps.widgets.inputs.key_inputs import Host, kind_of, set_visible, take_files
from ghxlab.apps.widgets.inputs.own_values import entry_data, entry_number, own_value, with_value
from ghxlab.errors import error_prefix
from ghxlab.files.tables.entries import KINDS, parse_entries
from ghxlab.model.schema.keys import split_key
from ghxlab.model.schema.section import Section

ROWS_PER_PAGE = 20
ENTRY_NAME = "{name}"  # as a value of `new_entry`, this stands for the name that the new entry gets


@dataclass
class EntryTable:
    """A table with one row for each entry of a list. An entry keeps the values for which there is no column."""

    key: str  # of the list, such as "components"
    noun: str  # what one entry is called on the buttons, such as "component"
    columns: Mapping[str, str]  # the heading for each key of an entry
    new_entry: Mapping[str, Any] = field(default_factory=dict)  # the values with which an added row starts
    help: str = ""  # shown in small print below the table
    when: Callable[[Draft], bool] = lambda draft: True  # whether the rows are visible
    accepts_upload: bool = False  # adds a button that reads the whole list from a file
    title: str = ""  # what a message calls the table, if not the title of its group
    is_stacked: bool = False  # gives each box a line of its own, for texts that are too long for a column
    applies: Callable[[Draft], bool] = lambda draft: True  # whether the project has a use for the table at all

    def is_shown(self, draft: Draft) -> bool:
        return self.applies(draft)

    def cell_of(self, key: str) -> tuple[str, str] | None:
        """Return the entry and the column that a dotted key names, or None if the table has no such column."""
        rest = key.removeprefix(f"{self.key}.")
        columns = [column for column in self.columns if rest != key and rest.endswith(f".{column}")]
        return (rest.removesuffix(f".{columns[0]}"), columns[0]) if columns else None

    def build(self, host: Host) -> list[Any]:
        self._host = host
        self._page = 0
        self._kinds = {column: kind_of(f"{self.key}.0.{column}", host.draft.model) for column in self.columns}
        self._headings = [widgets.HTML() for _ in self.columns]
        self._rows: list[Any] = []
        self._body = widgets.VBox()
        self._add_button = widgets.Button(description=f"Add {self.noun}")
        host.on_click(self._add_button, self._add)
        self._pages = widgets.Dropdown(description="Rows")
        host.on_change(self._pages, self._turn_page)
        headings = widgets.HBox([*self._headings, widgets.HTML()]).add_class("gx-entry")
        set_visible([headings], not self.is_stacked)
        self._grid = widgets.VBox([headings, self._body])
        buttons = [self._add_button, self._pages]
        if self.accepts_upload:
            upload = widgets.FileUpload(description=f"Open {self.key} table", accept=".csv,.txt,.tsv,.xlsx")
            host.on_change(upload, partial(self._read_table, upload))
            buttons.insert(1, upload)
        table = widgets.VBox([self._grid, widgets.HBox(buttons).add_class("gx-toolbar")])
        self._note = widgets.HTML()
        self._table = table.add_class(f"gx-{self.key.replace('.', '-')}-table")
        return [self._table, self._note]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible([self._table, self._note], self.applies(draft))
        if not self.applies(draft):
            return
        entries = self._entries()
        set_visible([self._grid, self._add_button], self.when(draft))
        starts = range(0, max(len(entries), 1), ROWS_PER_PAGE)
        self._page = min(self._page, len(starts) - 1)
        pages = tuple(f"{start + 1} to {min(start + ROWS_PER_PAGE, len(entries))}" for start in starts)
        if self._pages.options != pages:
            self._pages.options = pages
        self._pages.index = self._page
        set_visible([self._pages], len(pages) > 1)
        visible = entries[starts[self._page] :][:ROWS_PER_PAGE]
        while len(self._rows) < len(visible):
            self._rows.append(self._new_row(len(self._rows)))
        self._body.children = self._rows[: len(visible)]
        for heading, (column, label) in zip(self._headings, self.columns.items(), strict=True):
            heading.value = markup.text(label_with_unit(label, self._kinds[column], draft.units))
        for row, entry in zip(self._rows, map(entry_data, visible), strict=False):
            for box, column in zip(row.children, self.columns, strict=False):
                box.value = as_text(own_value(entry, column), self._kinds[column], draft.units)
        marks = notes.assumed_marks(draft, self.key, "the table", covers=lambda key: key.startswith(f"{self.key}."))
        self._note.value = marks + notes.help_text(self.help)

    def turn_to(self, key: str) -> Any:
        """Show the page with the cell of a dotted key, and return the cell. Without such a cell, return the table."""
        entry, column = self.cell_of(key) or (key.removeprefix(f"{self.key}.").rpartition(".")[0], "")
        number = entry_number(self._entries(), entry)
        if number is None:
            return self._table
        self._page, row = divmod(number, ROWS_PER_PAGE)
        self.show(self._host.draft, None, "")
        return self._rows[row].children[list(self.columns).index(column) if column in self.columns else 0]

    def _new_row(self, row: int) -> Any:
        labels = (f"{label}, {self.noun} {row + 1} on this page" for label in self.columns.values())
        if self.is_stacked:
            labels = (f"{label}, {self.noun} {row + 1}" for label in self.columns.values())
        boxes = [widgets.Text(description=label, continuous_update=False) for label in labels]
        for box, column in zip(boxes, self.columns, strict=True):
            self._host.on_change(box, partial(self._edit, row, column, box))
        remove = widgets.Button(description="×", tooltip=f"Remove this {self.noun}")
        self._host.on_click(remove, partial(self._remove, row))
        style = "gx-stacked" if self.is_stacked else "gx-unlabelled"
        return widgets.HBox([*boxes, remove]).add_class("gx-entry").add_class(style)

    def _entries(self) -> list[Any]:
        return list(self._host.draft.value(self.key) or ())

    def _store(self, entries: list[Any]) -> None:
        self._host.draft.edit({self.key: entries})

    def _edit(self, row: int, column: str, box: Any) -> None:
        entries = self._entries()
        number = self._page * ROWS_PER_PAGE + row
        value = with_default_unit(box.value, self._kinds[column], self._host.draft.units)
        section = split_key(self._host.draft.model, self.key)[1].section or Section
        entries[number] = with_value(section, entries[number], column, value)
        self._store(entries)

    def _add(self) -> None:
        entries = self._entries()
        taken = {entry_data(entry).get("name") for entry in entries}
        name = next(name for n in count(len(entries) + 1) if (name := f"{self.noun} {n}") not in taken)
        self._page = len(entries) // ROWS_PER_PAGE
        entry = {key: name if value == ENTRY_NAME else value for key, value in self.new_entry.items()}
        self._store([*entries, {"name": name, **entry} if "name" in self.columns else entry])

    def _read_table(self, upload: Any) -> None:
        for name, content in take_files(upload).items():
            with error_prefix(f"{name} was not opened, and your table is unchanged: "):
                entries = parse_entries(content, self._table_kind())
            self._store(entries)

    def _table_kind(self) -> str:
        """Return the name under which the file reader knows this list."""
        return next(kind for kind, each in KINDS.items() if each[:2] == (self._host.draft.model, self.key))

    def _remove(self, row: int) -> None:
        entries = self._entries()
        del entries[self._page * ROWS_PER_PAGE + row]
        self._store(entries)

    def _turn_page(self) -> None:
        self._page = self._pages.index
