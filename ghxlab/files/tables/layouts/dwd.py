"""This module reads the test reference years of the German weather service (DWD), editions 2011 and 2017."""

import re
from dataclasses import replace

from ghxlab.files.tables.grids import Cell, Grid
from ghxlab.files.tables.headings import NO_LOAD, TEMPERATURE, TIME, Heading
from ghxlab.files.tables.layouts.parts import first_row, texts, without_footnotes
from ghxlab.files.tables.table import Table

_HEADINGS = re.compile(r"(?:RW HW|RG IS) MM DD HH (?:\w+ )*t ")


def table(grid: Grid) -> Table | None:
    """Return the table of a test reference year, or None. Its column t is the outdoor air temperature."""
    top = first_row(grid, lambda cells: _HEADINGS.match(" ".join(cells)))
    if top is None:
        return None
    # Spaces separate the columns, whatever separator the description above the table may hold.
    names = " ".join(texts(grid.rows[top])).split()
    rows = [(row[0], list[Cell](" ".join(texts(row)).split())) for row in grid.rows[top + 1 :] if row[1][0] != "***"]
    if not rows or len(rows[0][1]) != len(names):
        return None
    return Table.of(replace(grid, separator=" "), [*map(_heading, names)], without_footnotes(rows))


def _heading(name: str) -> Heading:
    if name == "t":
        return Heading(name, TEMPERATURE, "°C", meaning="outdoor air temperature")
    return Heading(name, TIME if name in ("MM", "DD", "HH") else NO_LOAD, "")
