"""PVGIS: a typical meteorological year or an hourly series, as CSV."""

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import TEMPERATURE, Heading, heading_of
from ghxlab.files.tables.layouts.parts import row_of_headings, rows_below, texts
from ghxlab.files.tables.table import Table

_NOTE = "The hours are those of PVGIS, in UTC; they were not shifted to local time."


def table(grid: Grid) -> Table | None:
    top = row_of_headings(grid, _is_the_row_of_headings)
    if top is None:
        return None
    return Table.of(grid, [*map(_heading, texts(grid.rows[top]))], rows_below(grid, top), _NOTE)


def _heading(name: str) -> Heading:
    if name.lower() == "t2m":
        return Heading(name, TEMPERATURE, "°C", meaning="outdoor air temperature")
    return heading_of(name)


def _is_the_row_of_headings(cells: list[str]) -> bool:
    names = set(map(str.lower, cells))
    return {"time(utc)", "t2m"} <= names or {"time", "t2m", "ws10m", "h_sun"} <= names
