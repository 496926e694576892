"""PVGIS: a typical meteorological year or an hourly series, as CSV."""

from ghxlab.files.grids import Grid
from ghxlab.files.series.headings import TEMPERATURE, TIME, Heading, heading_of
from ghxlab.files.series.layouts.parts import first_row, texts, without_footnotes
from ghxlab.files.series.table import Table

_NOTE = "The hours are those of PVGIS, in UTC; they were not shifted to local time."


def table(grid: Grid) -> Table | None:
    top = first_row(grid, _is_the_row_of_headings)
    if top is None:
        return None
    names = texts(grid.rows[top])
    headings = [Heading(names[0], TIME, ""), *map(_heading, names[1:])]
    return Table.of(grid, headings, without_footnotes(grid.rows[top + 1 :]), _NOTE)


def _heading(name: str) -> Heading:
    if name == "T2m":
        return Heading(name, TEMPERATURE, "°C", meaning="outdoor air temperature")
    return heading_of(name)


def _is_the_row_of_headings(cells: list[str]) -> bool:
    return "T2m" in cells and (cells[0] == "time(UTC)" or (cells[0] == "time" and "WS10m" in cells))
