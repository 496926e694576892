"""This module reads a counter: a column that gives the time as a number, such as the hour of the year."""

import re

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.files.tables.headings import TIME, plain_words
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times.time_stamps import DAY, HOUR, Times
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR, YEAR
from ghxlab.model.schema.unit_spelling import time_unit_hinted

SHORTEST_STEP = 60  # s
_COUNTER_UNITS = (1, 60, HOUR)  # in s: a counter counts seconds, minutes or hours
_SHARE_IN_ORDER = 0.995  # of a counter's steps must go the same way; the others are then reported as gaps
_STEP_TOLERANCE = 0.3  # a step that differs from the usual one by more than this share is a gap
_FIRST_UNIX_TIME = 1e8  # larger numbers are seconds since 1970
_FIRST_SPREADSHEET_DAY = 2e4  # larger numbers in small steps are a spreadsheet's dates, in days
_LONGEST_SPREADSHEET_STEP = 0.05  # days, a little more than an hour
_SPREADSHEET_DAYS_BEFORE_1970 = 25569
_LATEST_START = 100 * YEAR  # a later time counts from some epoch, and not from a 1 January
_ROW_NUMBER_WORDS = "^ +$| index |unnamed| nr | no "


def find_counter(table: Table, columns: list[int]) -> tuple[int, FloatArray] | None:
    """Return the first of these columns that counts the time, with its numbers, or None."""
    for column in columns:
        heading = table.headings[column]
        if (heading.role == TIME or (column == 0 and not heading.text)) and table.holds_numbers(column):
            try:
                numbers = table.numbers(column)
            except InputError:
                continue
            if has_events(numbers):
                return column, numbers
            if (
                len(numbers) > 2
                and np.mean(np.sign(np.diff(numbers)) == np.sign(numbers[-1] - numbers[0])) > _SHARE_IN_ORDER
            ):
                return (column, numbers) if numbers[-1] != numbers[0] else None
    return None


def has_events(times: FloatArray) -> bool:
    """Tell whether these are the seconds of whole years in even steps, with extra rows at a solver's events."""
    gaps = np.diff(times)
    if times[0] != 0 or not is_whole_years(times[-1]) or (gaps < 0).any():
        return False
    longest = gaps.max()
    has_short_steps = gaps.min() < 0.7 * longest
    has_many_full_steps = np.mean(gaps > 0.99 * longest) > 0.1
    return bool(longest <= HOUR and has_short_steps and has_many_full_steps)


def is_whole_years(seconds: float) -> bool:
    """Tell whether a duration is a whole number of years, with or without their leap days."""
    years, rest = divmod(seconds, YEAR)
    return years > 0 and rest % DAY == 0 and rest / DAY <= (years + 3) // 4


def counter_as_dates(numbers: FloatArray) -> list[Times]:
    """Return the counter as dates if it holds Unix times or a spreadsheet's day numbers, or else no readings."""
    if numbers.min() > _FIRST_UNIX_TIME:
        seconds = numbers
    elif numbers.min() > _FIRST_SPREADSHEET_DAY and abs(np.median(np.diff(numbers))) < _LONGEST_SPREADSHEET_STEP:
        seconds = (numbers - _SPREADSHEET_DAYS_BEFORE_1970) * DAY
    else:
        return []
    return [Times(local=60 * np.round(seconds / 60), offsets=0 * seconds)]


def step_of_counter(table: Table, column: int, numbers: FloatArray) -> float | None:
    """Return the time step in s, or None if the counter may only number the rows. Refuse a counter with gaps."""
    increment = float(np.median(np.diff(numbers)))
    if increment < 0:
        raise InputError(f"{table.label(column)} counts down. Sort the rows from the first hour to the last.")
    if (is_gap := np.abs(np.diff(numbers) / increment - 1) > _STEP_TOLERANCE).any():
        index = int(is_gap.argmax())
        raise InputError(
            f"row {table.row_numbers[index + 1]}: {table.label(column)} goes from {numbers[index]:g} to "
            f"{numbers[index + 1]:g}. The steps must be even, and gaps are not filled in."
        )
    heading = table.headings[column]
    unit = time_unit_hinted(plain_words(f"{heading.text} {heading.unit}"))
    if unit == "s" or increment in (900, 1800, 3600):
        return increment
    if unit == "min":
        return 60 * increment
    if unit == "h" or increment in (0.25, 0.5):
        return _rounded_step(numbers, HOUR)
    if len(numbers) == HOURS_IN_A_YEAR + 1:
        return HOUR
    # Without a unit, take the one that makes whole years. Steps of 1 may only number the rows.
    for seconds_in_a_unit in _COUNTER_UNITS if increment != 1 else ():
        step = _rounded_step(numbers, seconds_in_a_unit)
        step_counts = (len(numbers), len(numbers) - 1)  # the last row may only close the series
        if SHORTEST_STEP <= step <= HOUR and any(is_whole_years(count * step) for count in step_counts):
            return step
    return None


def hour_of_start(table: Table, column: int, numbers: FloatArray, step: float) -> int:
    """Return the hour of the year at which a counter begins, as in a simulation that starts in October."""
    seconds_in_a_unit = step * (len(numbers) - 1) / (numbers[-1] - numbers[0])
    fits_unit = np.isclose(seconds_in_a_unit, _COUNTER_UNITS, rtol=0.01)
    if not fits_unit.any() or re.search(_ROW_NUMBER_WORDS, plain_words(table.headings[column].text)):
        return 0
    start = numbers[0] * _COUNTER_UNITS[fits_unit.argmax()]
    # A series that begins one step after midnight is stamped at the ends of its steps.
    if abs(start % DAY - step) < step / 2:
        start -= step
    return round(start / HOUR) % HOURS_IN_A_YEAR if DAY <= abs(start) < _LATEST_START else 0


def _rounded_step(times: FloatArray, unit: float) -> float:
    """Return the mean step in whole seconds, since a file may write a sixth of an hour as 0.17."""
    return float(round(unit * (times[-1] - times[0]) / (len(times) - 1)))
