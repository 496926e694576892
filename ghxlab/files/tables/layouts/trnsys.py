"""This module reads the output of the TRNSYS printegrator (Type 46), which ends with a summary.

The output of a plain printer is read as an ordinary table.
"""

import re
from dataclasses import replace
from itertools import takewhile

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import NO_LOAD, TIME, Heading, heading_of
from ghxlab.files.tables.layouts.parts import first_row, texts
from ghxlab.files.tables.table import Table, is_number
from ghxlab.model.schema.unit_spelling import is_rate

_SUMMARY = re.compile(r"(?:Maximum|Minimum) (?:Instantaneous|Integrated) Values|Sum\b")


def table(grid: Grid) -> Table | None:
    """Return the table of a printegrator without its summary, or None."""
    top = first_row(grid, lambda cells: cells[:2] == ["Period", "TIME"])
    if top is None:
        return None
    rows = list(takewhile(lambda row: not _SUMMARY.match("".join(texts(row))), grid.rows[top + 1 :]))
    if len(rows) < 2 or not all(is_number(row[1][0]) for row in rows[:2]):
        return None  # its periods are months
    headings = [Heading("Period", NO_LOAD, ""), Heading("TIME", TIME, "h"), *map(heading_of, texts(grid.rows[top])[2:])]
    notes = ["The summary below the table was left out."] if rows[-1] != grid.rows[-1] else []
    found = Table.of(grid, headings, rows, *notes)
    first_hour, second_hour = found.with_rows([0, 1]).numbers(1)
    if abs(second_hour - first_hour - 1) < 1e-6:
        return found
    # A power that is integrated over a period keeps its label, so the label holds only for periods of one hour.
    without_rates = [replace(each, unit="") if is_rate(each.unit) else each for each in headings]
    return replace(found, headings=without_rates)
