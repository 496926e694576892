"""This module reads a table copied from VistaPro in IES-VE, with dates such as "Fri, 01/Jan"."""

import re
from dataclasses import replace
from itertools import zip_longest

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import LONGEST_HEADING, TEMPERATURE, TIME, Heading, heading_of
from ghxlab.files.tables.layouts.parts import first_row, texts
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times.time_stamps import is_clock
from ghxlab.model.plant.loads import BUILDING_LOADS

_DATE = re.compile(r"[A-Z][a-z]{2}, \d\d/[A-Z][a-z]{2}")


def table(grid: Grid) -> Table | None:
    """Return the table of VistaPro, whose headings may take several rows, or None."""
    start = first_row(grid, lambda cells: len(cells) > 2 and _DATE.fullmatch(cells[0]) and is_clock(cells[1]))
    if not start:
        return None
    end = max(index for index, row in enumerate(grid.rows) if len(row[1]) > 1 and is_clock(row[1][1])) + 1
    heading_cells = list(zip_longest(*map(texts, grid.rows[:start]), fillvalue=""))[2:]
    variables = [_heading(cells) for cells in heading_cells]
    names = [each.text for each in variables]
    # The same variable may be listed for several zones, whose names then tell the columns apart.
    headings = [Heading("Date", TIME, ""), Heading("Time", TIME, "")] + [
        each if names.count(each.text) == 1 else replace(each, text=" ".join(filter(None, cells))[:LONGEST_HEADING])
        for each, cells in zip(variables, heading_cells, strict=True)
    ]
    return replace(Table.of(grid, headings, grid.rows[start:end]), note_on_loads=BUILDING_LOADS)


def _heading(cells: tuple[str, ...]) -> Heading:
    """Interpret the cells above one column. One names the variable, and the others name the zone and the file."""
    parts = [heading_of(cell) for cell in cells if cell and not cell.lower().endswith((".aps", ".fwt", ".epw"))]
    if not parts:
        return heading_of("")
    variable = max(reversed(parts), key=lambda each: (bool(each.role and each.unit), bool(each.role)))
    units = [each.unit for each in (variable, *parts) if each.unit]
    heading = heading_of(variable.text, next(iter(units), ""))
    if heading.role == TEMPERATURE and re.match("(?i)air temp", variable.text):
        return replace(heading, meaning="room air temperature")  # the outdoor air is called "Dry-bulb temperature"
    return heading
