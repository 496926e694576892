"""This module reads the demand profiles that nPro exports, in German or in English."""

import re
from dataclasses import replace

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import NO_LOAD, Heading, heading_of, plain_words
from ghxlab.files.tables.layouts.parts import row_of_headings, rows_below, texts
from ghxlab.files.tables.table import Table
from ghxlab.model.plant.loads import BUILDING_LOADS

_TIME_HEADING = re.compile(r"(?i)(?:Zeit \(TT|Time \(DD)-MM hh:mm\)")
_PARTS_OF_A_LOAD = re.compile(
    "raumwarme|trinkwarmwasser|klimatisierung|prozesskalte|space (?:heating|cooling)|hot water|process cooling"
)
_TOTAL = re.compile(" gesamt | total ")
_ELECTRICITY = re.compile("plug load|mobilit")


def table(grid: Grid) -> Table | None:
    """Return the table of an nPro export, or None."""
    top = row_of_headings(grid, lambda cells: len(cells) > 1 and any(map(_TIME_HEADING.fullmatch, cells)))
    if top is None:
        return None
    found = Table.of(grid, [*map(_heading, texts(grid.rows[top]))], rows_below(grid, top))
    return replace(found, note_on_loads=BUILDING_LOADS)


def _heading(text: str) -> Heading:
    """Interpret a heading. The parts of a load form one group, and a total forms a group of its own."""
    heading = heading_of(text)
    words = plain_words(text)
    if _ELECTRICITY.search(words):
        return replace(heading, role=NO_LOAD)
    if _TOTAL.search(words):
        return replace(heading, group=text)
    return replace(heading, group="the parts") if _PARTS_OF_A_LOAD.search(words) else heading
