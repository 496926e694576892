"""This module holds a table of numbers with its headings, and finds the columns that a user chooses from it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError, error_prefix, prefixed, quoted, suggestion
from ghxlab.files.tables.grids import Cell, Grid, NumberedRow
from ghxlab.files.tables.headings import TIME, Heading
from ghxlab.model.schema.fields import normalized_name
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.unit_spelling import UNIT_IN_A_CELL, is_small_load_unit
from ghxlab.model.schema.units import Kind

_MAX_LABELS = 12  # in one message
_LARGEST_NUMBER = 1e15
_NUMBER = re.compile(rf"[-+−]?(?:\d[\d.,' ’]*|[.,]\d+)(?:[eE][-+]?\d+)?(?: ?{UNIT_IN_A_CELL})?")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")

DECIMAL_MARKS = {"point": ".", "comma": ","}

ColumnChoice = str | int  # a column's heading, or its number counted from 1


@dataclass(frozen=True)
class Table:
    """A table is the rows of data in a file, with a heading for each column. Columns are counted from 0."""

    grid: Grid  # the reading of the file in which the table was found
    headings: list[Heading]  # one for each column; their texts are empty if the file has no headings
    row_numbers: list[int]  # of each row in the file, counted from 1
    rows: list[list[Cell]]  # [row][column]; a row ends at its last cell that is not blank
    notes: tuple[str, ...] = ()  # what was left out of the file, or is known about its layout
    advice_on_times: str = ""  # is added to the error if the times turn out to be uneven
    note_on_loads: str = ""  # is added to the notes if loads are read from the table

    @classmethod
    def of(cls, grid: Grid, headings: list[Heading], rows: Sequence[NumberedRow], *notes: str) -> "Table":
        """Build a table from rows of the grid."""
        return cls(grid, headings, [number for number, _ in rows], [cells for _, cells in rows], notes)

    def columns(self, without: Sequence[int] = ()) -> list[int]:
        """Return all columns except those in `without`."""
        return [column for column in range(len(self.headings)) if column not in without]

    def with_role(self, role: str, columns: Sequence[int]) -> list[int]:
        """Return those of the columns whose heading has this role."""
        return [column for column in columns if self.headings[column].role == role]

    @property
    def has_headings(self) -> bool:
        """Whether the file names any of the columns."""
        return any(heading.text for heading in self.headings)

    def label(self, column: int) -> str:
        """Return the name of a column for a message."""
        # Not shortened: the long headings of simulation programs differ only near their ends.
        return f'"{self.headings[column].text}"' if self.headings[column].text else f"column {column + 1}"

    def labels(self, columns: Sequence[int]) -> str:
        """Return the names of several columns for a message."""
        return listed([self.label(column) for column in columns])

    def reported_with(self, column: int) -> "Table":
        """Return the table with only the rows that belong to this column.

        That is the whole table, unless the file reports some columns more often than others.
        """
        if len({each.interval for each in self.headings if each.interval}) < 2:
            return self
        kept = [index for index, cell in enumerate(self.cells(column)) if cell is not None]
        if not kept:
            raise InputError(f"{self.label(column)} is empty.")
        return self.with_rows(kept)

    def with_rows(self, indices: list[int]) -> "Table":
        """Return the table with only these rows, counted from 0."""
        return replace(self, row_numbers=[self.row_numbers[n] for n in indices], rows=[self.rows[n] for n in indices])

    def cells(self, column: int) -> list[Cell]:
        """Return a column's cell in each row."""
        return [row[column] if column < len(row) else None for row in self.rows]

    def holds_numbers(self, column: int) -> bool:
        """Tell whether at least one cell of the column is a number."""
        return any(is_number(row[column]) for row in self.rows if column < len(row))

    def value_columns(self) -> list[int]:
        """Return the columns that hold numbers and are not times."""
        return [n for n, heading in enumerate(self.headings) if heading.role != TIME and self.holds_numbers(n)]

    def find_all(self, chosen: Sequence[ColumnChoice]) -> list[int]:
        """Return the columns that a user has chosen. A * in a name stands for any text, and may match many."""
        found = []
        for choice in chosen:
            if isinstance(choice, str) and "*" in choice and not columns_called(self.headings, choice, whole=True):
                pattern = re.sub(r"[\[?]", r"[\g<0>]", " ".join(choice.lower().split()))
                if matches := [
                    n for n, heading in enumerate(self.headings) if fnmatchcase(heading.text.lower(), pattern)
                ]:
                    found += matches
                    continue
            found.append(self.find(choice))
        return found

    def find(self, chosen: ColumnChoice) -> int:
        """Return the one column with this heading, with or without its unit, or with this number counted from 1."""
        for matches in (columns_called(self.headings, chosen, whole) for whole in (True, False)):
            if len(matches) > 1:
                raise InputError(f"{len(matches)} columns are called {quoted(chosen)}. Choose one by its number.")
            if matches:
                return matches[0]
        if str(chosen) in map(str, range(1, len(self.headings) + 1)):
            return int(chosen) - 1
        names = [each.text for each in self.headings if each.text] or [f"1 to {len(self.headings)}"]
        raise InputError(f"the table has no column {quoted(chosen)}; {suggestion(str(chosen), names)}")

    def numbers(self, column: int, unit: str = "") -> FloatArray:
        """Return the numbers of a column as they are written. Each cell may repeat `unit` after its number."""
        values = np.empty(len(self.rows))
        parsed: dict[Cell, float] = {}
        for index, cell in enumerate(self.cells(column)):
            if cell not in parsed:
                try:
                    parsed[cell] = self._number(cell, unit)
                except InputError as error:
                    shown = "" if cell is None else f" = {quoted(cell)}:"
                    raise prefixed(error, f"row {self.row_numbers[index]}: {self.label(column)}{shown} ") from None
            values[index] = parsed[cell]
        return values

    def converted(self, column: int, kind: Kind, default_unit: str | None) -> FloatArray:
        """Return the numbers of a column in the SI unit of `kind`. `default_unit` holds if the heading has none."""
        unit = self.headings[column].unit or default_unit or ""
        with error_prefix(f"{self.label(column)}: "):
            factor, offset = kind.scale(unit)
        return self.numbers(column, unit) * factor + offset

    def unit(self, column: int) -> str:
        """Return the unit in the heading, or else that in the first cell, or else ""."""
        if self.headings[column].unit:
            return self.headings[column].unit
        first = self.rows[0][column] if column < len(self.rows[0]) else None
        found = re.search(f"{UNIT_IN_A_CELL}$", first) if isinstance(first, str) and is_number(first) else None
        return found[0] if found else ""

    def _number(self, cell: Cell, unit: str) -> float:
        if cell is None:
            raise InputError("is empty. Gaps are not filled in, so enter the value, even if it is 0.")
        if isinstance(cell, str):
            try:
                text = self.grid.unambiguous(cell, may_be_thousands=is_small_load_unit(unit))
            except InputError as error:
                raise InputError(f'{error} You can also give decimal = "point" or "comma".') from None
            cell, rest = (float(text), "") if _PLAIN_NUMBER.fullmatch(text) else split_number(text)
            if rest not in ("", unit):
                raise InputError(f"the cell is not a number in {unit}." if unit else "the cell is not a number.")
        if not abs(cell) < _LARGEST_NUMBER:
            raise InputError("the value is not a finite number.")
        return float(cell)


def is_number(cell: Cell) -> bool:
    """Tell whether a cell looks like a number, with any decimal mark and perhaps the unit of a load."""
    return isinstance(cell, int | float) or (cell is not None and bool(_NUMBER.fullmatch(cell)))


def listed(labels: Sequence[str]) -> str:
    """Join names for a message, and shorten a long list."""
    more = len(labels) - _MAX_LABELS
    return " and ".join(labels[:_MAX_LABELS]) + (f" and {more} more" if more > 0 else "")


def columns_called(headings: list[Heading], chosen: ColumnChoice, whole: bool) -> list[int]:
    """Return the columns whose heading is `chosen`: the whole heading, or else only its part before the unit."""
    if not isinstance(chosen, str) or ("*" in chosen and not any("*" in each.text for each in headings)):
        return []
    names = [
        each.text if whole else each.text.rsplit(each.unit or "\0", 1)[0].removesuffix(" in ") for each in headings
    ]
    return [column for column, name in enumerate(names) if name and normalized_name(name) == normalized_name(chosen)]
