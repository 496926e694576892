"""Dates and times in a table's cells."""

import re
from datetime import date, datetime

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, quoted
from ghxlab.files.grids import Cell
from ghxlab.files.series.headings import plain_words

_CLOCK = re.compile(
    r"(?i)(?<![\d:+])(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?"
    r" ?(?:uhr|z|utc|gmt)?(?:([-+]\d\d):?(\d\d)?)?"
)
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[./]\d\d?\.? +\d\d?:\d\d|\d\d?\.\d\d?\.$|\d{4}-\d\d$")
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(?:([0-3]\d)(?:[:T ]?([0-2]\d)([0-5]\d)?(?:00)?)?)?")
_MONTH_NAMES = (
    "jan ene", "feb fev", "mar mrz mrt maa mae", "apr avr abr", "may mai mei", "jun juin", "jul juil",
    "aug aou ago", "sep", "oct okt", "nov", "dec dez des dic",
)  # fmt: skip
_YEAR_IF_NONE, _LEAP_YEAR_IF_NONE = 2001, 2004


def month_named(cell: Cell) -> int | None:
    """
    >>> month_named("März"), month_named("juillet"), month_named("3 Okt 2023"), month_named("12")
    (3, 7, 10, None)
    """
    for word in reversed(plain_words(str(cell)).split()):
        for number, starts in enumerate(_MONTH_NAMES, start=1):
            if word.startswith(tuple(starts.split())):
                return number
    return None


def respelled(cell: Cell) -> str:
    """Of an interval its start, and compact or dotted forms in the usual way.

    >>> respelled(2023070105), respelled("1.7.2023 05.00 - 06.00"), respelled("07/2023")
    ('2023-07-01 05:00', '1.7.2023 05:00', '2023-07')
    """
    text = "" if cell is None else str(cell).removesuffix(".0")
    text = re.sub(r"(?<=\d{4} \d\d)\.(?=\d\d\b)", ":", text)
    text = re.sub(
        r"(?<=\d:\d\d)(?: [-–] |-(?=\d\d:\d\d$)).*" if " " in text[:11] and text[4:5] != "-" else r" [-–] .*", "", text
    )
    if compact := _COMPACT.fullmatch(text):
        year, month, day, hour, minute = compact.groups()
        return f"{year}-{month}" + f"-{day}" * bool(day) + f" {hour}:{minute or '00'}" * bool(hour)
    return re.sub(r"^(\d\d)[./-](\d{4})$", r"\2-\1", text)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_DATE.search(cell) or (month_named(cell) and re.search(r"\d", cell)))


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_CLOCK.fullmatch(cell))


def readings(texts: list[str], row_numbers: list[int], resolution: float = 60) -> list[tuple[FloatArray, FloatArray]]:
    """Seconds since 1970 on the local clock, and its offsets from UTC; with the day first, and the month first."""
    days, clocks, offsets = [], np.zeros(len(texts)), np.zeros(len(texts))
    for place, text in enumerate(texts):
        if clock := _CLOCK.search(text):
            hour, minute, second, half, zone_hours, zone_minutes = clock.groups()
            hours = int(hour) if half is None else int(hour) % 12 + 12 * (half.lower() == "p")
            clocks[place] = 3600 * hours + 60 * int(minute) + float((second or "0").replace(",", "."))
            if zone_hours:
                offsets[place] = np.copysign(
                    3600 * abs(int(zone_hours)) + 60 * int(zone_minutes or 0), float(zone_hours)
                )
        days.append(text[: clock.start()] + text[clock.end() :] if clock else text)
    found, failures = [], []
    for is_day_first in (True, False):
        ordinals = _ordinals(list(dict.fromkeys(days)), is_day_first)
        if unread := [day for day, ordinal in ordinals.items() if not ordinal]:
            failures.append(days.index(unread[0]))
            continue
        seconds = 86400.0 * (floats([ordinals[day] for day in days]) - date(1970, 1, 1).toordinal()) + clocks
        found.append(
            (resolution * np.round(seconds / resolution), offsets)
        )  # a spreadsheet's times drift by fractions of a second
    if not found:
        raise InputError(f"row {row_numbers[max(failures)]}: {quoted(texts[max(failures)])} is not a date and time")
    return found


def _ordinals(days: list[str], is_day_first: bool) -> dict[str, int]:
    """0 for what is no date."""
    parts = {day: _year_month_day(day, is_day_first) for day in days}
    has_leap_day = any(each[1:] == (2, 29) for each in parts.values())
    year, ordinals, last_month = _LEAP_YEAR_IF_NONE if has_leap_day else _YEAR_IF_NONE, {}, 0
    for day, (own_year, month, number) in parts.items():
        year, last_month = year + (last_month == 12 and month == 1), month
        try:
            ordinals[day] = datetime(own_year or year, month, number).toordinal()
        except (ValueError, OverflowError):
            ordinals[day] = 0
    return ordinals


def _year_month_day(text: str, is_day_first: bool) -> tuple[int, int, int]:
    """The year is 0 if none is given, and the month if this is no date."""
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
