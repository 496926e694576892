"""Modelica: a text table (.mos) as CombiTimeTable reads it. A result saved as CSV needs no help."""

import re
from dataclasses import replace

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import TIME, Heading, heading_of
from ghxlab.files.tables.layouts.parts import first_row, texts, without_footnotes
from ghxlab.files.tables.table import Table

_DECLARATION = re.compile(r"(?:double|float) \w+ ?\( ?\d+[, ]+(\d{1,3}) ?\)")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
# The Buildings library describes the columns in comments: "#Third column: space heating loads in Watts".
_DESCRIPTION = re.compile(rf"(?i)#(?:({'|'.join(_ORDINALS)}) column:|C(\d+)) (.+)")
_UNIT = re.compile(r"(?i) in (Watts?|[kM]?W|Celsius)\b.*")


def table(grid: Grid) -> Table | None:
    top = first_row(grid, lambda cells: _DECLARATION.match(" ".join(cells)))
    declaration = None if top is None else _DECLARATION.match(" ".join(texts(grid.rows[top])))
    if top is None or declaration is None:
        return None
    rows = without_footnotes([row for row in grid.rows[top + 1 :] if not str(row[1][0]).startswith("#")])
    if not rows or len(rows[0][1]) != int(declaration[1]):
        return None  # split at the wrong separator
    described = {}
    for row in grid.rows[: grid.rows.index(rows[0])]:
        if found := _DESCRIPTION.match(" ".join(texts(row))):
            described[_ORDINALS.index(found[1].lower()) + 1 if found[1] else int(found[2])] = found[3]
    headings = [_heading(described.get(number, "")) for number in range(2, len(rows[0][1]) + 1)]
    return Table.of(replace(grid, decimal=grid.decimal or "."), [Heading("time", TIME, "s"), *headings], rows)


def _heading(description: str) -> Heading:
    """Space heating and water heating are parts of one load."""
    unit = _UNIT.search(description)
    if unit is None:
        return heading_of(description)
    symbol = {"watt": "W", "watts": "W", "celsius": "°C"}.get(unit[1].lower(), unit[1])
    heading = heading_of(f"{description[: unit.start()]} ({symbol})")
    return replace(heading, group="space and water heating") if re.search("space|water", heading.text) else heading
