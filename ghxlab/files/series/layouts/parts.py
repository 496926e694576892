"""What the recognisers of layouts share."""

from collections.abc import Callable

from ghxlab.files.grids import Grid
from ghxlab.files.series.table import NumberedRow, is_number

_LONGEST_PREAMBLE = 100  # rows

BUILDING_LOADS = 'Such a file usually holds the loads of the building, for which loads.side must be "building".'


def texts(row: NumberedRow) -> list[str]:
    return ["" if cell is None else str(cell) for cell in row[1]]


def first_row(grid: Grid, fits: Callable[[list[str]], object]) -> int | None:
    """The place of the first row near the top whose cells fit."""
    return next((place for place, row in enumerate(grid.rows[:_LONGEST_PREAMBLE]) if fits(texts(row))), None)


def without_footnotes(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Without the rows of words or totals at the end. A row of data begins with a digit, or with an empty cell."""
    end = len(rows)
    while end and not _is_data(rows[end - 1]):
        end -= 1
    return rows[:end]


def _is_data(row: NumberedRow) -> bool:
    first = texts(row)[0]
    return first.lstrip("+")[:1].isdigit() or (not first and any(map(is_number, row[1])))
