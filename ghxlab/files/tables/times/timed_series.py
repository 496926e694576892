"""A column of a table over the table's own times, for a district."""

import re
from typing import Any

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.files.tables.headings import TIME, plain_words
from ghxlab.files.tables.options import SeriesOptions
from ghxlab.files.tables.search import find_table
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times import time_stamps as stamps
from ghxlab.files.tables.times.whole_years import stamp_texts, unexplained_gap
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Name

_DAY = 86400.0
_TIME_UNITS = {
    "s": " (s|sec|seconds?|sekunden) ",
    "min": " (min|minutes?|minuten) ",
    "h": " (h|hours?|stunden?|heures?|uur|horas?) ",
}


class TimedOptions(SeriesOptions):
    time_unit: Name | None = None

    def check(self) -> None:
        if self.leap_year is not None:
            raise InputError("leap_year is for whole years of loads or weather; a network's series keeps every day")


class TimedTables:
    """Many consumers may take their columns from one file, which is then read once."""

    def __init__(self) -> None:
        self._known: dict[tuple[Any, ...], tuple[Table, dict[str, tuple[FloatArray, str]]]] = {}

    def series(self, content: bytes, options: TimedOptions, kind: units.Kind) -> dict[str, Any]:
        key = content, options.sheet, options.decimal, options.time_unit
        if key not in self._known:
            self._known[key] = find_table(content, options.sheet, options.column or (), set(), options.decimal), {}
        table, times = self._known[key]
        columns = [table.find(each) for each in options.column or ()]
        columns = columns or [
            n for n, each in enumerate(table.headings) if n and each.role != TIME and table.holds_numbers(n)
        ]
        if len(columns) != 1:
            raise InputError("it is not clear which column is meant; choose one with column")
        unit = table.headings[columns[0]].unit or options.unit or ""
        try:
            factor, offset = kind.scale(unit)
        except InputError as error:
            raise prefixed(error, f"{table.label(columns[0])}: ") from None
        table, interval = table.reported_with(columns[0]), table.headings[columns[0]].interval
        if interval not in times:
            times[interval] = _times(table, columns[0], options)
        seconds, start = times[interval]
        return {
            "times": seconds,
            "start": start,
            "values": table.numbers(columns[0], unit) * factor + offset,
            "unit": kind.unit,
        }


def _times(table: Table, used: int, options: TimedOptions) -> tuple[FloatArray, str]:
    """Seconds, and the first date if there are dates."""
    start = ""
    others = [column for column in range(len(table.headings)) if column != used]
    if texts := stamp_texts(table, others):
        seconds, start = _since_the_first(texts, table)
    elif clocks := [n for n in others if stamps.seconds_on_the_clock(table.cells(n)[0]) is not None]:
        seconds = _since_midnight(table, clocks[0])
    elif columns := [n for n in others if table.headings[n].role == TIME and table.holds_numbers(n)]:
        heading = table.headings[columns[0]]
        named = [unit for unit, words in _TIME_UNITS.items() if re.search(words, plain_words(heading.text))]
        try:
            factor = units.RUNNING_TIME.scale(heading.unit or next(iter(named), options.time_unit or ""))[0]
        except InputError as error:
            raise InputError(f"{table.label(columns[0])} {error}; put it in the heading, or give time_unit") from None
        seconds = table.numbers(columns[0]) * factor
    elif options.step is not None:
        seconds = floats(options.step * np.arange(len(table.rows)))
    else:
        raise InputError('has no column of dates or times; add one, as in "time (s)", or give step')
    if (falls := np.diff(seconds) < 0).any():
        raise InputError(f"row {table.row_numbers[falls.argmax() + 1]}: its time is before that of the row above")
    return seconds, start


def _since_midnight(table: Table, column: int) -> FloatArray:
    """Clock times without dates. They may run on past 24:00, or begin again at midnight."""
    times = []
    for number, cell in zip(table.row_numbers, table.cells(column), strict=True):
        if (time := stamps.seconds_on_the_clock(cell)) is None:
            raise InputError(f"row {number}: {table.label(column)} = {quoted(cell or '')} is not a time such as 06:30")
        times.append(time)
    if re.search(r"(?i)(?<![:\w])(?:mm|min):s", table.headings[column].text):
        return floats(times) / 60
    gaps = np.diff(times)
    # A step back is midnight only if the step across it is no longer than the others; otherwise it is a mistake.
    is_midnight = (gaps < 0) & (gaps + _DAY <= gaps.max(initial=0))
    return floats(times + _DAY * np.append(0, np.cumsum(is_midnight)))


def _since_the_first(texts: list[str], table: Table) -> tuple[FloatArray, str]:
    readings = stamps.readings(texts, table.row_numbers, resolution=0.01)
    local, offsets, *_ = min(readings, key=lambda each: np.abs(np.diff(each.local)).sum())
    gaps = np.diff(local - offsets)
    step = float(np.median(gaps)) if gaps.size else 0.0
    if step > 0 and (np.abs(gaps - step) == 3600).any() and unexplained_gap(local, gaps, step) is None:
        gaps = np.where(np.abs(gaps - step) == 3600, step, gaps)  # the clocks were changed
    return floats(np.append(0.0, np.cumsum(gaps))), str(np.datetime64(int(local[0]), "s")).replace("T", " ")[:16]
