"""Finds the table of numbers in a file: by a known program's layout, or else between titles and footnotes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from ghxlab.errors import InputError, quoted
from ghxlab.files.tables.grids import TOTALS, Cell, Grid, grids
from ghxlab.files.tables.headings import COOLING, HEATING, Heading, heading_of
from ghxlab.files.tables.layouts import known_table
from ghxlab.files.tables.table import DECIMAL_MARKS, Choice, Table, is_number, listed, matching
from ghxlab.model.schema.fields import squeezed

_ROWS_TO_LOOK_AT = 200


def find_table(
    content: bytes, sheet: str | None, chosen: Sequence[Choice], roles: set[str], decimal: str | None
) -> Table:
    """The reading of the file whose headings fit best."""

    def fit(headings: list[Heading]) -> int:
        named = sum(bool(matching(headings, each, whole=False) + matching(headings, each, True)) for each in chosen)
        known = [each.role for each in headings if each.role]
        wanted = [role for role in known if role in roles]
        return 100 * named + 10 * len(set(wanted) & {HEATING, COOLING}) + 5 * bool(wanted) + bool(known)

    if re.match(rb'\s*\{\s*"', content):
        raise InputError("is a JSON file, which is not read; download or save the data as CSV")
    readings = [replace(grid, decimal=DECIMAL_MARKS.get(decimal or "")) for grid in grids(content, sheet)]
    known = [known_table(grid) for grid in readings]
    if any(known) and not readings[0].sheet:
        tables = [table for table in known if table][:1]
    else:
        tables = [table for grid, own in zip(readings, known, strict=True) if (table := own or _table_in(grid, fit))]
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
    others = [
        quoted(each.grid.sheet)
        for each in tables
        if each is not best and each.grid.sheet and any(heading.role in roles for heading in each.headings)
    ]
    if others:
        return replace(
            best, notes=(*best.notes, f"The sheet {quoted(best.grid.sheet)} was read, not {listed(others)}.")
        )
    return best


def _is_plausible(table: Table) -> bool:
    """Commas and spaces are separators only where no surer one is left inside the cells."""
    is_split = table.grid.separator in (";", "\t", None) or ";" not in "".join(map(str, table.rows[0]))
    return is_split and (table.grid.separator != " " or _is_regular(table))


def _is_regular(table: Table) -> bool:
    widths = {len(row) for row in table.rows[:_ROWS_TO_LOOK_AT]}
    return max(widths) == len(table.headings)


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
    return Table.of(grid, headings, rows) if rows else None


def _headings(cells: list[Cell], units: list[Cell]) -> list[Heading]:
    padded = units + [None] * len(cells)
    return [heading_of(str(cell or ""), str(unit or "")) for cell, unit in zip(cells, padded, strict=False)]


def _is_footnote(cells: list[Cell]) -> bool:
    is_total = squeezed(str(cells[0])) in TOTALS | {"year", "annual", "jahr", "max", "maximum", "mean", "average"}
    return is_total or not (any(map(is_number, cells)) or re.match(r"\d", str(cells[0])))
