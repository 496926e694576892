"""This module reads the CSV files of PVGIS: a typical meteorological year or an hourly series."""

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import TEMPERATURE, Heading, heading_of
from ghxlab.files.tables.layouts.parts import row_of_headings, rows_below, texts
from ghxlab.files.tables.table import Table

_NOTE = "PVGIS gives its hours in UTC. They were not shifted to local time."


def table(grid: Grid) -> Table | None:
    """Return the table of a PVGIS file, or None. Its column T2m is the outdoor air temperature."""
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
