"""This module reads one hourly series, such as a flow or the outdoor temperature, from a table or an EPW file."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import ColumnQuestion, InputError, error_prefix, quoted
from ghxlab.files.tables.headings import FLOW, TEMPERATURE
from ghxlab.files.tables.loads import weather_column
from ghxlab.files.tables.options import SeriesOptions
from ghxlab.files.tables.search import find_table
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times.whole_years import LEAP_DAY_NOTE, find_time_axis
from ghxlab.model.schema import units
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.storage import PathLike, decode, read_file

_EPW_HEADER_LINES = 8
_EPW_MONTH_AND_DAY = slice(1, 3)  # columns, counted from 0
_EPW_DRY_BULB = 6
_COLDEST = -90  # °C; the outdoor air is never colder or hotter than these
_HOTTEST = 60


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
    """Read hourly outdoor temperatures from a weather file or a table.

    The file may be an EPW, TMY3, PVGIS or DWD file, the output of EnergyPlus, or a table of your own in CSV, text or
    XLSX. It must cover whole years. Shorter time steps are averaged to hours, and 29 February is left out. The options
    are needed only where a table does not tell something itself, and they have no effect on an EPW file.

    Parameters
    ----------
    path : str or path
        The file to read.
    column : str or int, optional
        The column of the outdoor air temperature: its heading, or its number counted from 1. By default it is found
        from the headings. A column that looks like a room temperature is read only if you choose it here.
    unit : str, optional
        The unit of the temperatures, such as "degC", "degF" or "K". It is used only if the heading has no unit.
    decimal : {"point", "comma"}, optional
        The decimal mark. By default it is found from the numbers in the file.
    step : float or str, optional
        The time between two rows, in s or as a text such as "15 min", from 1 min to 1 h. By default it is found from
        the file's times. Rows without times are taken as hours.
    sheet : str, optional
        The sheet of a workbook. By default it is the one with temperatures.
    leap_year : {1, 2, 3, 4}, optional
        Which year of the file has the first 29 February. It is needed only for several years without dates.

    Returns
    -------
    pandas.Series
        The temperature in °C for each hour from 1 January, with 8760 hours a year. ``attrs["note"]`` tells what was
        done to the values. Use it as in ``plant.replace({"weather": weather})``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ghxlab as gx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "weather.csv")
    ...     _ = path.write_text("Outdoor temperature (degF)\\n" + "41\\n" * 8760)
    ...     weather = gx.read_weather(path)
    >>> len(weather), float(weather.mean())
    (8760, 5.0)
    """
    options = SeriesOptions.from_data(
        {"column": column, "unit": unit, "decimal": decimal, "step": step, "sheet": sheet, "leap_year": leap_year}
    )
    with error_prefix(f"{path}: "):
        return parse_weather(read_file(Path(path).expanduser()), options)


def parse_weather(content: bytes, options: SeriesOptions) -> "pd.Series[Any]":
    """Return the hourly outdoor temperatures in the content of a file, as `read_weather` does for a path."""
    if is_epw(content):
        return _as_weather(*_read_epw(decode(content)))
    return weather_from(table_of_weather(content, options), options)[0]


def is_epw(content: bytes) -> bool:
    """Tell whether the content is that of an EnergyPlus weather file (EPW)."""
    return (
        not content.startswith(b"PK")
        and bool(re.match(r"(?i)\W*LOCATION\W", decode(content)))
        and b"PERIOD" in content[:20_000].replace(b"\0", b"")
    )


def table_of_weather(content: bytes, options: SeriesOptions) -> Table:
    """Return the table of temperatures in the content of a file."""
    return find_table(content, options.sheet, options.column, {TEMPERATURE}, options.decimal)


def weather_from(table: Table, options: SeriesOptions) -> tuple["pd.Series[Any]", int]:
    """Return the hourly outdoor temperatures in a table, and the column that they come from."""
    column = _only_column(table, options, TEMPERATURE) if options.column else weather_column.outdoor_column(table)
    values, notes = _hourly_column(table, column, options, TEMPERATURE, units.TEMPERATURE, _COLDEST, _HOTTEST)
    if not options.column and weather_column.may_be_a_room(table.headings[column], values):
        raise ColumnQuestion(
            f"{table.label(column)} stays between {values.min():.1f} and {values.max():.1f} °C all year, like a room "
            "temperature. If it really is the outdoor air, choose it with column."
        )
    is_named_outdoor = weather_column.likelihood(table.headings[column]) >= weather_column.OUTDOOR
    if len(weather_column.temperature_columns(table)) > 1 or not is_named_outdoor:
        notes = [f"The outdoor temperature was read from {table.label(column)}.", *notes]
    return _as_weather(values, notes), column


def parse_flows(content: bytes, options: SeriesOptions, kind: units.Kind) -> FloatArray:
    """Return the hourly flows in the content of a file, in the SI unit of `kind`."""
    table = find_table(content, options.sheet, options.column, {FLOW}, options.decimal)
    return _hourly_column(table, _only_column(table, options, FLOW), options, FLOW, kind, 0, np.inf)[0]


def _as_weather(values: FloatArray, notes: list[str]) -> "pd.Series[Any]":
    weather = pd.Series(values, name="temperature").round(9).rename_axis("hour")
    weather.attrs["note"] = " ".join(notes)
    return weather


def _hourly_column(
    table: Table, column: int, options: SeriesOptions, role: str, kind: units.Kind, minimum: float, maximum: float
) -> tuple[FloatArray, list[str]]:
    """Return a column as hourly values in the SI unit of `kind`, and notes on what was done to them."""
    table = table.reported_with(column)
    values = table.converted(column, kind, options.unit)
    if (is_impossible := (values < minimum) | (values > maximum)).any():
        index = int(is_impossible.argmax())
        raise InputError(
            f"row {table.row_numbers[index]}: {table.label(column)} = {quoted(table.cells(column)[index])} is not a "
            f"possible {role} in {table.headings[column].unit or options.unit}. Check the value and its unit."
        )
    axis = find_time_axis(table, [column], options.step, values - values.mean(), options.leap_year)
    return axis.hourly(values), [*table.notes, *axis.notes]


def _only_column(table: Table, options: SeriesOptions, role: str) -> int:
    """Return the column that the user chose, or else the only one with this role, or else the only one of numbers."""
    columns = table.find_all(options.column)
    columns = columns or table.with_role(role, table.columns())
    columns = columns or table.value_columns()
    if len(columns) != 1:
        among = table.labels(columns) or "its columns"
        raise InputError(f"it is not clear which of {among} is the {role}. Choose one with column.")
    return columns[0]


def _read_epw(text: str) -> tuple[FloatArray, list[str]]:
    """Return the 8760 dry-bulb temperatures of an EPW file in °C, and notes on them."""
    lines = text.split("\n")
    rows = [(n, _epw_cells(line)) for n, line in enumerate(lines, start=1) if n > _EPW_HEADER_LINES and line.strip()]
    kept = [(number, cells) for number, cells in rows if cells[_EPW_MONTH_AND_DAY] != ["2", "29"]]
    values = []
    for number, cells in kept:
        try:
            value = float(cells[_EPW_DRY_BULB])
        except (IndexError, ValueError):
            value = np.nan
        if not _COLDEST <= value <= _HOTTEST:
            raise InputError(f"row {number} has no dry-bulb temperature. Gaps are not filled in, so enter a value.")
        values.append(value)
    if len(values) != HOURS_IN_A_YEAR or kept[0][1][_EPW_MONTH_AND_DAY] != ["1", "1"]:
        raise InputError(
            f"the file has {len(values)} rows of weather. It must have the 8760 hours of one year, from 1 January."
        )
    location = " ".join(lines[0].split(",")[1:2]).strip()[:80]
    notes = [f"The weather is that of {location or 'an EPW file'}."]
    if len(kept) < len(rows):
        notes.append(LEAP_DAY_NOTE)
    return floats(values), notes


def _epw_cells(line: str) -> list[str]:
    """Split one line of an EPW file, and drop the leading zeros of its month and day."""
    cells = [each.strip() for each in (line.replace(",", ".").split(";") if ";" in line else line.split(","))]
    return [each.lstrip("0") if column in (1, 2) else each for column, each in enumerate(cells)]
