"""This module reads the dates and clock times in the cells of a table."""

import re
from datetime import date, datetime
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError, quoted
from ghxlab.files.tables.grids import Cell, cell_text
from ghxlab.files.tables.headings import plain_words

HOUR = 3600.0  # s
DAY = 86400.0  # s

# The groups are the hour, minute and second, the a or p of AM or PM, and the hours and minutes of the offset from UTC.
_CLOCK = re.compile(
    r"(?i)(?<![\d:+])(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?"
    r" ?(?:uhr|z|utc|gmt)?(?:([-+]\d\d):?(\d\d)?)?"
)
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[-./]\d\d?\.? +\d\d?:\d\d|\d\d?\.\d\d?\.$|\d{4}-\d\d$")
# The groups are the year, month, day, hour and minute, as in 20230701:0510.
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(?:([0-3]\d)(?:[:T ]?([0-2]\d)([0-5]\d)?(?:00)?)?)?")
_STARTS_OF_MONTH_NAMES = (
    "jan ene", "feb fev", "mar mrz mrt maa mae", "apr avr abr", "may mai mei", "jun juin", "jul juil",
    "aug aou ago", "sep", "oct okt", "nov", "dec dez des dic",
)  # fmt: skip
_YEAR_IF_NONE = 2001  # for dates without a year
_LEAP_YEAR_IF_NONE = 2004
# A workbook holds 24:00 and later times as a span of days, or as a date in January 1900.
_DAYS_AND_CLOCK = re.compile(r"(?:(\d{1,4}) days?,|1900-01-(\d\d)) (\d\d?)(:\d\d:\d\d(?:\.\d+)?)")
_ELAPSED_TIME = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")


class Times(NamedTuple):
    """This is one way to read a column of dates and times."""

    local: FloatArray  # [row], in s since 1970 on the local clock
    offsets: FloatArray  # [row], the offset of that clock from UTC in s
    has_years: bool = True  # if not, the years in `local` are made up
    is_typical_year: bool = False  # the file takes each month from another year


def as_datetimes(seconds: FloatArray) -> NDArray[np.datetime64]:
    """Convert seconds since 1970 to numpy's dates. Absurd values are clipped, so that they cannot overflow."""
    return np.clip(floats(seconds), -1e11, 1e11).astype(np.int64).astype("datetime64[s]")


def month_numbers(times: NDArray[np.datetime64]) -> IntArray:
    """Return the month of each time, from 1 to 12."""
    return np.asarray(times.astype("datetime64[M]").astype(int) % 12 + 1)


def month_named(cell: Cell) -> int | None:
    """Return the number of the month whose name is in the cell, or None.

    >>> month_named("März"), month_named("juillet"), month_named("3 Okt 2023"), month_named("12")
    (3, 7, 10, None)
    """
    for word in reversed(plain_words(str(cell)).split()):
        for number, starts in enumerate(_STARTS_OF_MONTH_NAMES, start=1):
            if word.startswith(tuple(starts.split())):
                return number
    return None


def respelled(cell: Cell) -> str:
    """Rewrite a compact or dotted date in a usual form. Of an interval, keep only the start.

    >>> respelled(2023070105), respelled("1.7.2023 05.00 - 06.00"), respelled("07/2023")
    ('2023-07-01 05:00', '1.7.2023 05:00', '2023-07')
    """
    text = cell_text(cell).removesuffix(".0")
    text = re.sub(r"(?<=\d{4} \d\d)\.(?=\d\d\b)", ":", text)
    # After an ISO date, "-06:00" is an offset from UTC and not the end of an interval.
    has_other_date = " " in text[:11] and text[4:5] != "-"
    end_of_interval = r"(?<=\d:\d\d)(?: [-–] |-(?=\d\d:\d\d$)).*" if has_other_date else r" [-–] .*"
    text = re.sub(end_of_interval, "", text)
    if compact := _COMPACT_DATE.fullmatch(text):
        year, month, day, hour, minute = compact.groups()
        return f"{year}-{month}" + (f"-{day}" if day else "") + (f" {hour}:{minute or '00'}" if hour else "")
    return re.sub(r"^(\d\d)[./-](\d{4})$", r"\2-\1", text)


def is_date(cell: Cell) -> bool:
    """Tell whether a cell holds a date, perhaps with a time."""
    return isinstance(cell, str) and bool(_DATE.search(cell) or (month_named(cell) and re.search(r"\d", cell)))


def is_clock(cell: Cell) -> bool:
    """Tell whether a cell holds only a time of day."""
    return isinstance(cell, str) and bool(_CLOCK.fullmatch(clock_text(cell)))


def clock_text(cell: Cell) -> str:
    """Return a cell as text, with a workbook's times from 24:00 on written in hours.

    >>> clock_text("1 day, 0:00:00"), clock_text("1900-01-01 06:30:00"), clock_text("23:00")
    ('24:00:00', '30:30:00', '23:00')
    """
    if found := _DAYS_AND_CLOCK.fullmatch(str(cell)):
        return f"{24 * int(found[1] or found[2]) + int(found[3])}{found[4]}"
    return cell_text(cell)


def seconds_on_the_clock(cell: Cell) -> float | None:
    """Return the seconds since midnight, or None if the cell holds no time. The hours may count on past 24.

    >>> seconds_on_the_clock("6:30 PM"), seconds_on_the_clock("100:00"), seconds_on_the_clock("6:75")
    (66600.0, 360000.0, None)
    """
    text = clock_text(cell)
    if found := _ELAPSED_TIME.fullmatch(text):
        return _seconds(found[1], found[2], found[3], None)
    found = _CLOCK.fullmatch(text)
    return _seconds(found[1], found[2], found[3], found[4]) if found and int(found[2]) < 60 else None


def _seconds(hour: str, minute: str, second: str | None, half_of_the_day: str | None) -> float:
    hours = int(hour) if half_of_the_day is None else int(hour) % 12 + 12 * (half_of_the_day.lower() == "p")
    return 3600 * hours + 60 * int(minute) + float((second or "0").replace(",", "."))


def readings(texts: list[str], row_numbers: list[int], resolution: float = 60) -> list[Times]:
    """Return the possible readings of dates and times: with the day first, with the month first, or both.

    The times are rounded to `resolution`, in s. `row_numbers` are for the message about a text that is not a date.
    """
    days = []
    clocks = np.zeros(len(texts))
    offsets = np.zeros(len(texts))
    for index, text in enumerate(texts):
        if clock := _CLOCK.search(text):
            hour, minute, second, half, zone_hours, zone_minutes = clock.groups()
            clocks[index] = _seconds(hour, minute, second, half)
            if zone_hours:
                offset = 3600 * abs(int(zone_hours)) + 60 * int(zone_minutes or 0)
                offsets[index] = np.copysign(offset, float(zone_hours))
        days.append(text[: clock.start()] + text[clock.end() :] if clock else text)
    # Each date is parsed only once for all its rows.
    runs = [(day, len(list(rows))) for day, rows in groupby(days)]
    lengths = [length for _, length in runs]
    found = []
    failures = []  # the first row that is not a date, for each order that fails
    for is_day_first in (True, False):
        dates = [_year_month_day(day, is_day_first) for day, _ in runs]
        if is_typical_year := _is_typical_year(dates):
            dates = [(0, month, day) for _, month, day in dates]
        ordinals = np.repeat(_ordinals(dates), lengths)
        if not ordinals.all():
            failures.append(int(ordinals.argmin()))
            continue
        seconds = DAY * (ordinals - date(1970, 1, 1).toordinal()) + clocks
        # A spreadsheet's times drift by fractions of a second.
        local = floats(resolution * np.round(seconds / resolution))
        found.append(Times(local, offsets, has_years=bool(dates[0][0]), is_typical_year=is_typical_year))
    if not found:
        raise InputError(f"row {row_numbers[max(failures)]}: {quoted(texts[max(failures)])} is not a date and time.")
    return found


def _is_typical_year(dates: list[tuple[int, int, int]]) -> bool:
    """Tell whether these are the days of one year whose months come from several different years."""
    jumps = [(before, after) for before, after in pairwise(dates) if before[0] != after[0]]
    return 365 <= len(dates) <= 380 and len(jumps) > 1 and all(after[2] == 1 for _, after in jumps)


def _ordinals(dates: list[tuple[int, int, int]]) -> list[int]:
    """Return each date's day number, or 0 if it is invalid. Missing years are made up so that a 29 February exists."""
    turns = [before[1] == 12 and after[1] == 1 for before, after in pairwise(dates)]
    years_passed = np.cumsum([0, *turns]).tolist()
    leap_years = [passed for passed, each in zip(years_passed, dates, strict=True) if each[1:] == (2, 29)]
    first_year = _LEAP_YEAR_IF_NONE - leap_years[0] if leap_years else _YEAR_IF_NONE
    ordinals = []
    for passed, (year, month, day) in zip(years_passed, dates, strict=True):
        try:
            ordinals.append(datetime(year or first_year + passed, month, day).toordinal())
        except (ValueError, OverflowError):
            ordinals.append(0)
    return ordinals


def _year_month_day(text: str, is_day_first: bool) -> tuple[int, int, int]:
    """Split a date into its numbers. The year is 0 if none is given, and the month is 0 if this is not a date."""
    words = re.findall(r"\d{1,9}", text)
    if month := month_named(text):
        words.insert(1 if is_day_first or len(words[:1] and words[0]) == 4 else 0, str(month))
    if len(words) not in (2, 3):
        return 0, 0, 0
    first, second, third = [*map(int, words), 0][:3]
    if len(words[0]) == 4:
        return first, second, third if len(words) == 3 else 1
    year = third + 2000 * (len(words) == 3 and third < 100)
    return (year, second, first) if is_day_first else (year, first, second)
