"""A table of numbers with its headings, and the columns that a user chooses from it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.files.tables.grids import Cell, Grid
from ghxlab.files.tables.headings import Heading
from ghxlab.model.schema.fields import squeezed
from ghxlab.model.schema.numbers import split_number

_MAX_LABELS = 12
_NUMBER = re.compile(r"[-+−]?(?:\d[\d.,' ’]*|[.,]\d+)(?:[eE][-+]?\d+)?(?: ?[kMG]?(?:Wh?|Btu/h))?")
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")

DECIMAL_MARKS = {"point": ".", "comma": ","}

Choice = str | int
NumberedRow = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Table:
    """A file without headings has empty ones."""

    grid: Grid
    headings: list[Heading]
    row_numbers: list[int]
    rows: list[list[Cell]]
    notes: tuple[str, ...] = ()  # what was left out of the file, or is known about its layout
    advice_on_times: str = ""  # what to do if the times turn out to be uneven
    note_on_loads: str = ""

    @classmethod
    def of(cls, grid: Grid, headings: list[Heading], rows: Sequence[NumberedRow], *notes: str) -> "Table":
        return cls(grid, headings, [number for number, _ in rows], [cells for _, cells in rows], notes)

    def label(self, column: int) -> str:
        # Not shortened: the long headings of simulation programs differ only near their ends.
        return f'"{self.headings[column].text}"' if self.headings[column].text else f"column {column + 1}"

    def labels(self, columns: Sequence[int]) -> str:
        return listed([self.label(column) for column in columns])

    def reported_with(self, column: int) -> "Table":
        """The rows that belong to this column, where a file reports some columns more often than others."""
        if len({each.interval for each in self.headings if each.interval}) < 2:
            return self
        kept = [place for place, cell in enumerate(self.cells(column)) if cell is not None]
        if not kept:
            raise InputError(f"{self.label(column)} is empty")
        return self.only(kept)

    def only(self, places: list[int]) -> "Table":
        return replace(self, row_numbers=[self.row_numbers[n] for n in places], rows=[self.rows[n] for n in places])

    def cells(self, column: int) -> list[Cell]:
        return [row[column] if column < len(row) else None for row in self.rows]

    def holds_numbers(self, column: int) -> bool:
        return any(is_number(row[column]) for row in self.rows if column < len(row))

    def find_all(self, chosen: Sequence[Choice]) -> list[int]:
        """As `find` does; and a * in a name stands for any text, so that one name can choose many columns."""
        found = []
        for each in chosen:
            if isinstance(each, str) and "*" in each and not matching(self.headings, each, whole=True):
                pattern = re.sub(r"[\[?]", r"[\g<0>]", " ".join(each.lower().split()))
                if matches := [n for n, own in enumerate(self.headings) if fnmatchcase(own.text.lower(), pattern)]:
                    found += matches
                    continue
            found.append(self.find(each))
        return found

    def find(self, chosen: Choice) -> int:
        """By its heading, with or without the unit, or by its number from 1."""
        for matches in (matching(self.headings, chosen, whole) for whole in (True, False)):
            if len(matches) > 1:
                raise InputError(f"{len(matches)} columns are called {quoted(chosen)}; choose one by its number")
            if matches:
                return matches[0]
        if str(chosen) in map(str, range(1, len(self.headings) + 1)):
            return int(chosen) - 1
        names = [each.text for each in self.headings if each.text] or [f"1 to {len(self.headings)}"]
        raise InputError(f"has no column {quoted(chosen)}; {suggestion(str(chosen), names)}")

    def numbers(self, column: int, unit: str = "") -> FloatArray:
        """A cell may repeat the column's unit."""
        values, known = np.empty(len(self.rows)), dict[Cell, float]()
        for place, cell in enumerate(self.cells(column)):
            if cell not in known:
                try:
                    known[cell] = self._number(cell, unit)
                except InputError as error:
                    shown = "" if cell is None else f" = {quoted(cell)}"
                    raise InputError(f"row {self.row_numbers[place]}: {self.label(column)}{shown} {error}") from None
            values[place] = known[cell]
        return values

    def unit(self, column: int) -> str:
        """That of the heading, or else that in the first cell."""
        if self.headings[column].unit:
            return self.headings[column].unit
        first = self.rows[0][column] if column < len(self.rows[0]) else None
        found = re.search(r"[kMG]?(?:Wh?|Btu/h)$", first) if isinstance(first, str) and is_number(first) else None
        return found[0] if found else ""

    def _number(self, cell: Cell, unit: str) -> float:
        if cell is None:
            raise InputError("is empty; a gap is not filled in, so write 0 if there is none")
        if isinstance(cell, str):
            try:
                text = self.grid.unambiguous(cell, may_be_thousands=unit in ("W", "Wh"))
            except InputError as error:
                raise InputError(f'{error}, or give decimal = "point" or "comma"') from None
            cell, rest = (float(text), "") if _PLAIN.fullmatch(text) else split_number(text)
            if rest not in ("", unit):
                raise InputError(f"is not a number{f' in {unit}' * bool(unit)}")
        if not abs(cell) < 1e15:
            raise InputError("is not a finite number")
        return float(cell)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) or (cell is not None and bool(_NUMBER.fullmatch(cell)))


def listed(labels: Sequence[str]) -> str:
    more = len(labels) - _MAX_LABELS
    return " and ".join(labels[:_MAX_LABELS]) + f" and {more} more" * (more > 0)


def matching(headings: list[Heading], chosen: Choice, whole: bool) -> list[int]:
    if not isinstance(chosen, str) or ("*" in chosen and not any("*" in each.text for each in headings)):
        return []
    names = [
        each.text if whole else each.text.rsplit(each.unit or "\0", 1)[0].removesuffix(" in ") for each in headings
    ]
    return [column for column, name in enumerate(names) if name and squeezed(name) == squeezed(chosen)]
