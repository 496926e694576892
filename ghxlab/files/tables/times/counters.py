"""A column that gives the time as a number, such as the hour of the year or the seconds of a simulation."""

import re

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.files.tables.headings import TIME, plain_words
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times.time_stamps import Times
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR, YEAR

_HOUR, _DAY = 3600.0, 86400.0
_SPREADSHEET_DAYS_BEFORE_1970 = 25569
_LATEST_START = 100 * YEAR  # a later time counts from some epoch, and not from a 1 January
_ROW_NUMBER = "^ +$| index |unnamed| nr | no "


def find_counter(table: Table, columns: list[int]) -> tuple[int, FloatArray] | None:
    for column in columns:
        heading = table.headings[column]
        if (heading.role == TIME or (column == 0 and not heading.text)) and table.holds_numbers(column):
            try:
                numbers = table.numbers(column)
            except InputError:
                continue
            if has_events(numbers):
                return column, numbers
            if len(numbers) > 2 and np.mean(np.sign(np.diff(numbers)) == np.sign(numbers[-1] - numbers[0])) > 0.995:
                return (column, numbers) if numbers[-1] != numbers[0] else None
    return None


def has_events(times: FloatArray) -> bool:
    """Whether these are the seconds of whole years in even steps, with further rows where a solver met an event."""
    gaps = np.diff(times)
    if times[0] != 0 or not is_whole_years(times[-1]) or (gaps < 0).any():
        return False
    longest = gaps.max()
    return bool(longest <= _HOUR and gaps.min() < 0.7 * longest and np.mean(gaps > 0.99 * longest) > 0.1)


def is_whole_years(seconds: float) -> bool:
    """With or without their leap days."""
    years, rest = divmod(seconds, YEAR)
    return years > 0 and rest % _DAY == 0 and rest / _DAY <= (years + 3) // 4


def times_or_step(table: Table, column: int, numbers: FloatArray) -> tuple[list[Times], float | None]:
    """A column of numbers as times, or else the step that it tells."""
    usual, heading = float(np.median(np.diff(numbers))), table.headings[column]
    if numbers.min() > 1e8 or (numbers.min() > 2e4 and abs(usual) < 0.05):
        seconds = numbers if numbers.min() > 1e8 else (numbers - _SPREADSHEET_DAYS_BEFORE_1970) * _DAY
        return [Times(60 * np.round(seconds / 60), 0 * seconds)], None
    if usual < 0:
        raise InputError(f"{table.label(column)} counts down; sort the rows from the first hour to the last")
    if (is_off := np.abs(np.diff(numbers) / usual - 1) > 0.3).any():
        place = int(is_off.argmax())
        jump = f"goes from {numbers[place]:g} to {numbers[place + 1]:g}"
        raise InputError(f"row {table.row_numbers[place + 1]}: {table.label(column)} {jump}; a gap is not filled in")
    words = plain_words(heading.text + " " + heading.unit)
    if " s " in words or usual in (900, 1800, 3600):
        return [], usual
    if " min" in words:
        return [], 60 * usual
    if any(word in words for word in (" h ", "hour", "stunde", "heure", " uur", " hora")) or usual in (0.25, 0.5):
        return [], _rounded_step(numbers, _HOUR)
    if len(numbers) == HOURS_IN_A_YEAR + 1:
        return [], _HOUR
    # Without a unit: seconds, minutes or hours, if that makes whole years. Steps of 1 may only number the rows.
    for unit in (1, 60, _HOUR) if usual != 1 else ():
        step = _rounded_step(numbers, unit)
        if 60 <= step <= _HOUR and any(is_whole_years(rows * step) for rows in (len(numbers), len(numbers) - 1)):
            return [], step
    return [], None


def hour_of_start(table: Table, column: int, numbers: FloatArray, step: float) -> int:
    """The hour of the year at which a column of seconds, minutes or hours begins, as in a simulation from October."""
    seconds_in_a_unit = step * (len(numbers) - 1) / (numbers[-1] - numbers[0])
    is_a_time = np.isclose(seconds_in_a_unit, (1, 60, _HOUR), rtol=0.01)
    if not is_a_time.any() or re.search(_ROW_NUMBER, plain_words(table.headings[column].text)):
        return 0
    start = numbers[0] * (1, 60, _HOUR)[is_a_time.argmax()]
    # A series that begins one step after midnight is stamped at the ends of its steps.
    if abs(start % _DAY - step) < step / 2:
        start -= step
    return round(start / _HOUR) % HOURS_IN_A_YEAR if _DAY <= abs(start) < _LATEST_START else 0


def _rounded_step(times: FloatArray, unit: float) -> float:
    """In whole seconds, since a file may write a sixth of an hour as 0.17."""
    return float(round(unit * (times[-1] - times[0]) / (len(times) - 1)))
