"""One hourly series, such as a flow or the outdoor temperature, from a table or a weather file."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.files.series.headings import FLOW, TEMPERATURE, TIME, plain_words
from ghxlab.files.series.hours import clock_of
from ghxlab.files.series.loads import Columns, Decimal, Step
from ghxlab.files.series.table import Table, find_table
from ghxlab.model import units
from ghxlab.model.fields import Name
from ghxlab.model.section import Section
from ghxlab.model.series import HOURS_IN_A_YEAR
from ghxlab.storage import PathLike, decode, read_file

_OUTDOOR = " outdoor| outside| ambient| air | dry ?bulb| t2m | aussen| außen|luft|exterieur|buiten|exterior| ute"
_EPW_HEADER_LINES, _EPW_DRY_BULB = 8, 6
_COLDEST, _HOTTEST = -90, 60


class SeriesOptions(Section):
    column: Columns = None
    unit: Name | None = None
    decimal: Decimal | None = None
    step: Step | None = None
    sheet: Name | None = None


def read_weather(
    path: PathLike,
    *,
    column: str | int | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    step: float | str | None = None,
    sheet: str | None = None,
) -> "pd.Series[Any]":
    """Hourly outdoor temperatures in °C from an EPW file or a table, for `plant.replace({"weather": ...})`."""
    options = SeriesOptions.from_data(
        {"column": column, "unit": unit, "decimal": decimal, "step": step, "sheet": sheet}
    )
    try:
        return parse_weather(read_file(Path(path).expanduser()), options)
    except InputError as error:
        raise prefixed(error, f"{path}: ") from None


def parse_weather(content: bytes, options: SeriesOptions) -> "pd.Series[Any]":
    is_epw = (
        not content.startswith(b"PK")
        and re.match(r"(?i)\W*LOCATION\W", decode(content))
        and b"PERIOD" in content[:20_000].replace(b"\0", b"")
    )
    values, notes = (
        _epw(decode(content))
        if is_epw
        else _hourly(content, options, TEMPERATURE, units.TEMPERATURE, _COLDEST, _HOTTEST)
    )
    weather = pd.Series(values, name="temperature").round(9).rename_axis("hour")
    weather.attrs["note"] = " ".join(notes).replace("The loads begin", "The temperatures begin")
    return weather


def parse_flows(content: bytes, options: SeriesOptions, kind: units.Kind) -> FloatArray:
    return _hourly(content, options, FLOW, kind, 0, np.inf)[0]


def _hourly(
    content: bytes, options: SeriesOptions, role: str, kind: units.Kind, least: float, most: float
) -> tuple[FloatArray, list[str]]:
    table = find_table(content, options.sheet, options.column or (), {role}, options.decimal)
    column = _column(table, options, role)
    unit = table.headings[column].unit or options.unit or ""
    try:
        factor, offset = kind.scale(unit)
    except InputError as error:
        raise prefixed(error, f"{table.label(column)}: ") from None
    values = table.numbers(column, unit) * factor + offset
    if (is_off := (values < least) | (values > most)).any():
        place = int(is_off.argmax())
        cell = quoted(table.cells(column)[place])
        raise InputError(f"row {table.row_numbers[place]}: {table.label(column)} = {cell} is no {role} in {unit}")
    clock = clock_of(table, [column], options.step, values - values.mean())
    return clock.hourly(values), clock.notes


def _column(table: Table, options: SeriesOptions, role: str) -> int:
    columns = [table.find(each) for each in options.column or ()]
    columns = columns or [n for n, each in enumerate(table.headings) if each.role == role]
    columns = columns or [n for n, each in enumerate(table.headings) if each.role != TIME and table.holds_numbers(n)]
    if len(columns) > 1 and role == TEMPERATURE and not options.column:
        columns = [n for n in columns if re.search(_OUTDOOR, plain_words(table.headings[n].text))] or columns
    if len(columns) != 1:
        among = " and ".join(map(table.label, columns[:12])) or "its columns"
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
