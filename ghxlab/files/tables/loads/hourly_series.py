"""One hourly series, such as a flow or the outdoor temperature, from a table or a weather file."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import ColumnQuestion, InputError, prefixed, quoted
from ghxlab.files.tables.headings import FLOW, TEMPERATURE, TIME
from ghxlab.files.tables.loads import weather_column
from ghxlab.files.tables.options import SeriesOptions as SeriesOptions
from ghxlab.files.tables.search import find_table
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times.whole_years import clock_of
from ghxlab.model.schema import units
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.storage import PathLike, decode, read_file

_EPW_HEADER_LINES, _EPW_DRY_BULB = 8, 6
_COLDEST, _HOTTEST = -90, 60


def read_weather(
    path: PathLike,
    *,
    column: str | int | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    step: float | str | None = None,
    sheet: str | None = None,
    leap_year: int | None = None,
) -> "pd.Series[Any]":
    """Hourly outdoor temperatures in °C from an EPW file or a table, for `plant.replace({"weather": ...})`."""
    options = SeriesOptions.from_data(
        {"column": column, "unit": unit, "decimal": decimal, "step": step, "sheet": sheet, "leap_year": leap_year}
    )
    try:
        return parse_weather(read_file(Path(path).expanduser()), options)
    except InputError as error:
        raise prefixed(error, f"{path}: ") from None


def parse_weather(content: bytes, options: SeriesOptions) -> "pd.Series[Any]":
    if is_epw(content):
        return _as_weather(*_epw(decode(content)))
    return weather_from(table_of_weather(content, options), options)[0]


def is_epw(content: bytes) -> bool:
    return (
        not content.startswith(b"PK")
        and bool(re.match(r"(?i)\W*LOCATION\W", decode(content)))
        and b"PERIOD" in content[:20_000].replace(b"\0", b"")
    )


def table_of_weather(content: bytes, options: SeriesOptions) -> Table:
    return find_table(content, options.sheet, options.column or (), {TEMPERATURE}, options.decimal)


def weather_from(table: Table, options: SeriesOptions) -> tuple["pd.Series[Any]", int]:
    """The temperatures, and the column that they come from."""
    column = _only_column(table, options, TEMPERATURE) if options.column else weather_column.outdoor_column(table)
    values, notes = _hourly(table, column, options, TEMPERATURE, units.TEMPERATURE, _COLDEST, _HOTTEST)
    if not options.column and weather_column.may_be_a_room(table.headings[column], values):
        raise ColumnQuestion(
            f"{table.label(column)} stays between {values.min():.3g} and {values.max():.3g} °C all year, as a room "
            "does; choose it with column if it is the outdoor air after all"
        )
    is_named_outdoor = weather_column.likelihood(table.headings[column]) >= weather_column.OUTDOOR
    if len(weather_column.temperature_columns(table)) > 1 or not is_named_outdoor:
        notes = [f"The outdoor temperature is {table.label(column)}.", *notes]
    return _as_weather(values, notes), column


def parse_flows(content: bytes, options: SeriesOptions, kind: units.Kind) -> FloatArray:
    table = find_table(content, options.sheet, options.column or (), {FLOW}, options.decimal)
    return _hourly(table, _only_column(table, options, FLOW), options, FLOW, kind, 0, np.inf)[0]


def _as_weather(values: FloatArray, notes: list[str]) -> "pd.Series[Any]":
    weather = pd.Series(values, name="temperature").round(9).rename_axis("hour")
    weather.attrs["note"] = " ".join(notes)
    return weather


def _hourly(
    table: Table, column: int, options: SeriesOptions, role: str, kind: units.Kind, least: float, most: float
) -> tuple[FloatArray, list[str]]:
    table, unit = table.reported_with(column), table.headings[column].unit or options.unit or ""
    try:
        factor, offset = kind.scale(unit)
    except InputError as error:
        raise prefixed(error, f"{table.label(column)}: ") from None
    values = table.numbers(column, unit) * factor + offset
    if (is_off := (values < least) | (values > most)).any():
        place = int(is_off.argmax())
        cell = quoted(table.cells(column)[place])
        raise InputError(f"row {table.row_numbers[place]}: {table.label(column)} = {cell} is no {role} in {unit}")
    clock = clock_of(table, [column], options.step, values - values.mean(), options.leap_year)
    return clock.hourly(values), [*table.notes, *clock.notes]


def _only_column(table: Table, options: SeriesOptions, role: str) -> int:
    columns = table.find_all(options.column or ())
    columns = columns or [n for n, each in enumerate(table.headings) if each.role == role]
    columns = columns or [n for n, each in enumerate(table.headings) if each.role != TIME and table.holds_numbers(n)]
    if len(columns) != 1:
        among = table.labels(columns) or "its columns"
        raise InputError(f"it is not clear which of {among} is the {role}; choose one with column")
    return columns[0]


def _epw(text: str) -> tuple[FloatArray, list[str]]:
    lines = text.split("\n")
    rows = [(n, _cells(line)) for n, line in enumerate(lines, start=1) if n > _EPW_HEADER_LINES and line.strip()]
    kept, values = [(number, cells) for number, cells in rows if cells[1:3] != ["2", "29"]], []
    for number, cells in kept:
        try:
            value = float(cells[_EPW_DRY_BULB])
        except (IndexError, ValueError):
            value = np.nan
        if not _COLDEST <= value <= _HOTTEST:
            raise InputError(f"row {number} has no dry-bulb temperature; a gap is not filled in")
        values.append(value)
    if len(values) != HOURS_IN_A_YEAR or kept[0][1][1:3] != ["1", "1"]:
        raise InputError(f"has {len(values)} rows of weather; it must have the 8760 hours of a year, from 1 January")
    place = " ".join(lines[0].split(",")[1:2]).strip()[:80]
    return floats(values), [
        f"The weather is that of {place or 'an EPW file'}.",
        *["29 February was left out."] * (len(kept) < len(rows)),
    ]


def _cells(line: str) -> list[str]:
    """Month and day without leading zeros."""
    cells = [each.strip() for each in (line.replace(",", ".").split(";") if ";" in line else line.split(","))]
    return [each.lstrip("0") if place in (1, 2) else each for place, each in enumerate(cells)]
