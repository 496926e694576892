"""What the recognisers of layouts share."""

from collections.abc import Callable

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.table import NumberedRow, is_number

_LONGEST_PREAMBLE = 100  # rows


def texts(row: NumberedRow) -> list[str]:
    return ["" if cell is None else str(cell) for cell in row[1]]


def first_row(grid: Grid, fits: Callable[[list[str]], object]) -> int | None:
    """The place of the first row near the top whose cells fit."""
    return next((place for place, row in enumerate(grid.rows[:_LONGEST_PREAMBLE]) if fits(texts(row))), None)


def rows_below(grid: Grid, top: int) -> list[NumberedRow]:
    """The rows of data under the headings in row `top`, which a long file may repeat."""
    return without_footnotes([row for row in grid.rows[top + 1 :] if row[1] != grid.rows[top][1]])


def without_footnotes(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Without the rows of words or totals at the end."""
    end = len(rows)
    while end and not is_data(rows[end - 1]):
        end -= 1
    return rows[:end]


def is_data(row: NumberedRow) -> bool:
    initial = texts(row)[0][:1]
    return initial.isdigit() or (not initial.isalpha() and any(map(is_number, row[1])))


def row_of_headings(grid: Grid, fits: Callable[[list[str]], object]) -> int | None:
    """As `first_row`, if data follow at once. A file with a row of units was edited, and is an ordinary table."""
    top = first_row(grid, fits)
    return top if top is not None and top + 1 < len(grid.rows) and is_data(grid.rows[top + 1]) else None
