"""This module finds the headings and the rows of data for the layouts of known programs."""

from collections.abc import Callable

from ghxlab.files.tables.grids import Grid, NumberedRow, cell_text
from ghxlab.files.tables.table import is_number

_LONGEST_PREAMBLE = 100  # rows


def texts(row: NumberedRow) -> list[str]:
    """Return the cells of a row as texts, with "" for a blank."""
    return [cell_text(cell) for cell in row[1]]


def first_row(grid: Grid, fits: Callable[[list[str]], object]) -> int | None:
    """Return the index of the first row near the top whose cells fit, or None."""
    return next((index for index, row in enumerate(grid.rows[:_LONGEST_PREAMBLE]) if fits(texts(row))), None)


def rows_below(grid: Grid, top: int) -> list[NumberedRow]:
    """Return the rows of data below the headings in row `top`, without any repeats of the headings."""
    return without_footnotes([row for row in grid.rows[top + 1 :] if row[1] != grid.rows[top][1]])


def without_footnotes(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Drop the rows of words or totals at the end."""
    end = len(rows)
    while end and not _is_data(rows[end - 1]):
        end -= 1
    return rows[:end]


def _is_data(row: NumberedRow) -> bool:
    initial = texts(row)[0][:1]
    return initial.isdigit() or (not initial.isalpha() and any(map(is_number, row[1])))


def row_of_headings(grid: Grid, fits: Callable[[list[str]], object]) -> int | None:
    """Return the index of the first row whose cells fit, but only if data follow it directly.

    A file with a row of units in between has been edited, and is read as an ordinary table.
    """
    top = first_row(grid, fits)
    return top if top is not None and top + 1 < len(grid.rows) and _is_data(grid.rows[top + 1]) else None
