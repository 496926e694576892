"""The columns of a table of numbers, between its titles and its footnotes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.files.grids import TOTALS, Cell, Grid, grids
from ghxlab.files.series.headings import COOLING, HEATING, Heading, heading_of
from ghxlab.model.fields import squeezed
from ghxlab.model.numbers import split_number

_ROWS_TO_LOOK_AT = 200
_NUMBER = re.compile(r"[-+−]?(?:\d[\d.,' ’]*|[.,]\d+)(?:[eE][-+]?\d+)?(?: ?[kMG]?(?:Wh?|Btu/h))?")
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")

DECIMAL_MARKS = {"point": ".", "comma": ","}

Choice = str | int


@dataclass(frozen=True)
class Table:
    """A file without headings has empty ones."""

    grid: Grid
    headings: list[Heading]
    row_numbers: list[int]
    rows: list[list[Cell]]

    def label(self, column: int) -> str:
        return quoted(self.headings[column].text) if self.headings[column].text else f"column {column + 1}"

    def cells(self, column: int) -> list[Cell]:
        return [row[column] if column < len(row) else None for row in self.rows]

    def holds_numbers(self, column: int) -> bool:
        return any(is_number(row[column]) for row in self.rows[:_ROWS_TO_LOOK_AT] if column < len(row))

    def find(self, chosen: Choice) -> int:
        """By its heading, with or without the unit, or by its number from 1."""
        for matches in (_matching(self.headings, chosen, whole) for whole in (True, False)):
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

    def unit_in_cells(self, column: int) -> str:
        first = self.cells(column)[0]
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


def find_table(
    content: bytes, sheet: str | None, chosen: Sequence[Choice], roles: set[str], decimal: str | None
) -> Table:
    """The reading of the file whose headings fit best."""

    def fit(headings: list[Heading]) -> int:
        named = sum(bool(_matching(headings, each, whole=False) + _matching(headings, each, True)) for each in chosen)
        known = [each.role for each in headings if each.role]
        wanted = [role for role in known if role in roles]
        return 100 * named + 10 * len(set(wanted) & {HEATING, COOLING}) + 5 * bool(wanted) + bool(known)

    readings = [replace(grid, decimal=DECIMAL_MARKS.get(decimal or "")) for grid in grids(content, sheet)]
    tables = [table for grid in readings if (table := _table_in(grid, fit))]
    tables = [table for table in tables if _is_plausible(table)] or tables
    if not tables:
        raise InputError("holds no table of numbers")
    ranks = [(fit(each.headings), _is_regular(each), len(each.headings)) for each in tables]
    best = tables[ranks.index(max(ranks))]
    rivals = [each for each, rank in zip(tables, ranks, strict=True) if rank[0] // 5 == max(ranks)[0] // 5]
    if best.grid.sheet and len(rivals) > 1:
        names = " and ".join(quoted(each.grid.sheet) for each in rivals)
        raise InputError(f"the sheets {names} could each be meant; choose one with sheet")
    for number, row in zip(best.row_numbers, best.rows, strict=True):
        if any(is_number(cell) for cell in row[len(best.headings) :]) and not best.grid.sheet:
            raise InputError(f"row {number} has more cells than the others; is a decimal comma taken for a separator?")
    return best


def _is_plausible(table: Table) -> bool:
    """Commas and spaces are separators only where no surer one is left inside the cells."""
    is_split = table.grid.separator in (";", "\t", None) or ";" not in "".join(map(str, table.rows[0]))
    return is_split and (table.grid.separator != " " or _is_regular(table))


def _is_regular(table: Table) -> bool:
    widths = {len(row) for row in table.rows[:_ROWS_TO_LOOK_AT]}
    return max(widths) == len(table.headings)


def _matching(headings: list[Heading], chosen: Choice, whole: bool) -> list[int]:
    if not isinstance(chosen, str):
        return []
    names = [
        each.text if whole else each.text.rsplit(each.unit or "\0", 1)[0].removesuffix(" in ") for each in headings
    ]
    return [column for column, name in enumerate(names) if name and squeezed(name) == squeezed(chosen)]


def _table_in(grid: Grid, fit: Callable[[list[Heading]], int]) -> Table | None:
    has_number = [any(map(is_number, cells)) for _, cells in grid.rows[:_ROWS_TO_LOOK_AT]]
    runs = [list(run) for is_data, run in groupby(range(len(has_number)), has_number.__getitem__) if is_data]
    if not runs:
        return None
    start = max(runs, key=len)[0]
    candidates = [row for row in range(start) if not has_number[row]]
    # Of rows that fit alike the last counts, as titles come first.
    top = max(reversed(candidates), key=lambda row: fit(_headings(grid.rows[row][1], [])), default=None)
    width = len(grid.rows[start][1])
    if top is None or (not fit(_headings(grid.rows[top][1], [])) and len(grid.rows[top][1]) < width):
        headings, first = _headings([None] * width, []), start
    else:
        below = grid.rows[top + 1][1]
        has_units = not has_number[top + 1] and any(
            re.search(r"(?i)w|btu|j\b|/|ton|gpm|mbh", str(c or "")) for c in below
        )
        has_units &= not any(re.search(r"(?i)n/a|\d\d", str(cell or "")) for cell in below)
        names = grid.rows[top][1]
        names = names[1:] if names[0] == "#" and len(names) == width + 1 else names
        headings, first = _headings(names, below if has_units else []), top + 1 + has_units
    repeated = [cells for _, cells in grid.rows[top:first]] if top is not None else []
    rows = [row for row in grid.rows[first:] if row[1] not in repeated]
    while rows and _is_footnote(rows[-1][1]):
        rows.pop()
    return Table(grid, headings, [number for number, _ in rows], [cells for _, cells in rows]) if rows else None


def _headings(cells: list[Cell], units: list[Cell]) -> list[Heading]:
    padded = units + [None] * len(cells)
    return [heading_of(str(cell or ""), str(unit or "")) for cell, unit in zip(cells, padded, strict=False)]


def _is_footnote(cells: list[Cell]) -> bool:
    is_total = squeezed(str(cells[0])) in TOTALS | {"year", "annual", "jahr", "max", "maximum", "mean", "average"}
    return is_total or not (any(map(is_number, cells)) or re.match(r"\d", str(cells[0])))
