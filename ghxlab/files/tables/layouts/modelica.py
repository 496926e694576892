"""This module reads a Modelica text table (.mos), in the format of CombiTimeTable.

A Modelica result that was saved as CSV is read as an ordinary table.
"""

import re
from dataclasses import replace

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import TIME, Heading, heading_of
from ghxlab.files.tables.layouts.parts import first_row, texts, without_footnotes
from ghxlab.files.tables.table import Table
from ghxlab.model.schema.unit_spelling import with_unit_in_brackets

# A declaration such as "double tab1(8760,4)" gives the numbers of rows and columns.
_DECLARATION = re.compile(r"(?:double|float) \w+ ?\( ?\d+[, ]+(\d{1,3}) ?\)")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
# The Buildings library describes the columns in comments: "#Third column: space heating loads in Watts".
_DESCRIPTION = re.compile(rf"(?i)#(?:({'|'.join(_ORDINALS)}) column:|C(\d+)) (.+)")


def table(grid: Grid) -> Table | None:
    """Return the table of a .mos file, or None. Its first column is the time in seconds."""
    top = first_row(grid, lambda cells: _DECLARATION.match(" ".join(cells)))
    if top is None:
        return None
    declaration = " ".join(texts(grid.rows[top]))
    column_count = int(_DECLARATION.findall(declaration)[0])
    rows = without_footnotes([row for row in grid.rows[top + 1 :] if not str(row[1][0]).startswith("#")])
    if not rows or len(rows[0][1]) != column_count:
        return None  # split at the wrong separator
    descriptions = {}  # by the column's number, counted from 1
    for row in grid.rows[: grid.rows.index(rows[0])]:
        if found := _DESCRIPTION.match(" ".join(texts(row))):
            ordinal, digits, description = found.groups()
            descriptions[_ORDINALS.index(ordinal.lower()) + 1 if ordinal else int(digits)] = description
    headings = [_heading(descriptions.get(number, "")) for number in range(2, column_count + 1)]
    return Table.of(replace(grid, decimal=grid.decimal or "."), [Heading("time", TIME, "s"), *headings], rows)


def _heading(description: str) -> Heading:
    """Interpret the description of a column. Space heating and water heating are parts of one load."""
    text = with_unit_in_brackets(description)
    if text is None:
        return heading_of(description)
    heading = heading_of(text)
    return replace(heading, group="space and water heating") if re.search("space|water", heading.text) else heading
