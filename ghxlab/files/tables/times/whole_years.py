"""From a table's rows to whole years of 8760 hours that start on 1 January."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ghxlab.arrays import BoolArray, FloatArray, floats, ratio
from ghxlab.errors import InputError
from ghxlab.files.tables.headings import TIME, plain_words
from ghxlab.files.tables.table import Table, is_number
from ghxlab.files.tables.times import time_stamps as stamps
from ghxlab.files.tables.times.counters import find_counter, has_events, hour_of_start, is_whole_years, times_or_step
from ghxlab.files.tables.times.time_stamps import Times
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.size_limits import MAX_YEARS_IN_A_SERIES

_HOUR, _DAY = 3600.0, 86400.0
_LEAP_DAY = slice(59 * 24, 60 * 24)
_LEAP_DAY_NOTE = "29 February was left out."
_DATE_PARTS = (
    " (year|jahr|annee|jaar|ano|ar) ",
    " (month|monat|mois|maand|mes|maned) |^ mm $",
    " (day|tag|jour|dag|dia) |^ dd $",
)


@dataclass
class Clock:
    """How the rows turn into hours; `notes` say what is done to them."""

    step: float
    is_reversed: bool = False
    is_kept: BoolArray | None = None  # of each hour
    first_hour: int = 0  # of the year
    rows: slice = field(default_factory=lambda: slice(None))  # without a row that only opens or closes the series
    sample_times: FloatArray | None = None  # in s, where the rows are samples at uneven times
    row_count: int = 0
    notes: list[str] = field(default_factory=list)

    def hourly(self, values: FloatArray) -> FloatArray:
        if self.sample_times is None:
            in_order = values[self.rows][:: -1 if self.is_reversed else 1]
            hours = in_order.reshape(-1, round(_HOUR / self.step)).mean(axis=1)
        else:
            hours = _means_of_samples(self.sample_times, values)
        return floats(np.roll(hours if self.is_kept is None else hours[self.is_kept], self.first_hour))


def _means_of_samples(times: FloatArray, values: FloatArray) -> FloatArray:
    """The mean in each hour of the straight lines between the samples."""
    full_hours = np.setdiff1d(np.arange(0, times[-1], _HOUR), times)
    places = np.searchsorted(times, full_hours)
    values = np.insert(values, places, np.interp(full_hours, times, values))
    times = np.insert(times, places, full_hours)
    areas = np.diff(times) * (values[1:] + values[:-1]) / 2
    return floats(np.bincount((times[:-1] // _HOUR).astype(int), areas)[: round(times[-1] / _HOUR)] / _HOUR)


def clock_of(
    table: Table, used: list[int], step: float | None, values: FloatArray, leap_year: int | None = None
) -> Clock:
    """`used` are the columns of values. Their size, `values`, tells several years from one year of short steps."""
    others = [column for column in range(len(table.headings)) if column not in used]
    readings, counted = _stamps(table, others), None
    if not readings and (counter := find_counter(table, others)):
        if has_events(counter[1]):
            clock = _from_count(table, _HOUR, round(counter[1][-1] / _HOUR), leap_year)
            clock.sample_times, clock.row_count = counter[1], len(values)
            clock.notes.append("Samples at uneven times were joined by straight lines and averaged to hours.")
            return clock
        readings, counted = times_or_step(table, *counter)
    if readings:
        clock = _from_stamps(table, readings)
    elif counted and is_whole_years((len(values) - 1) * counted):
        clock = _with_both_ends(table, counted, values, leap_year)
    else:
        clock = _from_count(table, counted or step or _step_by_count(values, leap_year), len(values), leap_year)
    if not readings and counter and (first_hour := hour_of_start(table, *counter, clock.step)):
        if clock.is_kept is not None:
            raise InputError(
                f"{table.label(counter[0])} begins after 1 January and the rows hold a leap day; add dates"
            )
        clock.first_hour, first = first_hour, _in_words(_times(floats(first_hour * _HOUR)), has_year=False)
        clock.notes.append(f"The values begin on {first}, and were turned to begin on 1 January.")
    clock.row_count = len(values)
    if step is not None and step != clock.step:
        raise InputError(f"its times are {_minutes(clock.step)} apart, not {_minutes(step)}")
    if clock.step != _HOUR:
        clock.notes.append(f"Values {_minutes(clock.step)} apart were averaged to hours.")
    return clock


def stamp_texts(table: Table, columns: list[int]) -> list[str] | None:
    first = table.rows[0] + [None] * len(table.headings)
    timely = [n for n in columns if table.headings[n].role == TIME or not is_number(first[n])]
    clocks = [column for column in columns if stamps.is_clock(first[column])][:1]
    dates = [n for n in timely if n not in clocks and stamps.is_date(stamps.respelled(first[n]))][:1]
    if dates:
        days = [stamps.respelled(cell) for cell in table.cells(dates[0])]
    else:
        named = [[n for n in timely if re.search(words, plain_words(table.headings[n].text))] for words in _DATE_PARTS]
        if not all(named[1:]):
            return None
        days = [
            "-".join(map(stamps.respelled, row))
            for row in zip(*(table.cells(each[0]) for each in named if each), strict=True)
        ]
    if not clocks:
        return days
    # Some programs write the date only once a day.
    for place in range(1, len(days)):
        days[place] = days[place] or days[place - 1]
    # A workbook's date comes with a midnight of its own.
    return [
        f"{day.removesuffix(' 00:00:00')} {stamps.clock_text(clock)}"
        for day, clock in zip(days, table.cells(clocks[0]), strict=True)
    ]


def _stamps(table: Table, columns: list[int]) -> list[Times]:
    texts = stamp_texts(table, columns)
    if texts is None:
        return []
    readings = stamps.readings(texts, table.row_numbers)
    if len(set(texts)) > len(texts) / 2:
        return readings
    # Dates or whole hours alone: the rows that share one divide it evenly.
    starts = np.flatnonzero([True, *(a != b for a, b in pairwise(texts))])
    counts = np.diff(starts, append=len(texts))
    usual = float(np.median(counts))
    places = np.arange(len(texts)) - starts.repeat(counts) + (np.arange(len(texts)) < counts[0]) * (usual - counts[0])
    span = _HOUR if any(each.local[: int(2 * usual)].max() % _DAY for each in readings) else _DAY
    return [each._replace(local=each.local + places * span / usual) for each in readings]


def _step_by_count(values: FloatArray, leap_year: int | None) -> float:
    years, rest = divmod(len(values), HOURS_IN_A_YEAR)
    if len(values) == 4 * (HOURS_IN_A_YEAR + 24) and leap_year in (None, 1):
        return _HOUR / 4
    if rest or years < 2 or 60 % years:
        return _HOUR
    months = values.reshape(years, 12, -1).mean(axis=2)
    months = ratio(months, np.abs(months).max(axis=1, keepdims=True))
    if months.std(axis=0).mean() <= 0.5 * months.mean(axis=0).std():
        return _HOUR  # the seasons repeat
    raise InputError(
        f"has {len(values)} rows and no times: that is {years} years of hours, or one of {60 // years} minutes; "
        f'add timestamps, or give step = "1 h" or "{60 // years} min"'
    )


def _with_both_ends(table: Table, step: float, values: FloatArray, leap_year: int | None) -> Clock:
    """A series with a row at time 0 and one at the very end has one row more than it has steps."""
    clock = _from_count(table, step, len(values) - 1, leap_year)
    changes = np.flatnonzero(np.diff(values)) + 1
    # A value holds for the time before its row, unless the values show that each holds for the time after it:
    # they change only on the full hour, and the last row repeats the one above.
    is_held = changes.size and not (changes * step % _HOUR).any() and values[-1] == values[-2]
    if is_held and (step < _HOUR or (values[0] != values[1] and values[0] and values[-1])):
        clock.rows = slice(None, -1)
        clock.notes.append("The last row, which only closes the series, was left out.")
    else:
        clock.rows = slice(1, None)
        clock.notes.append("The first row, the state at time 0, was left out.")
    return clock


def _from_count(table: Table, step: float, steps: int, leap_year: int | None) -> Clock:
    _check_step(step)
    hours = steps * step / _HOUR
    years = int(hours // HOURS_IN_A_YEAR)
    has_leap_days = bool(hours % HOURS_IN_A_YEAR) and is_whole_years(hours * _HOUR)
    if not has_leap_days:
        skips = np.flatnonzero(np.diff(table.row_numbers) > 1)
        _check_years(table, hours, f"; row {table.row_numbers[skips[0]] + 1} is blank" if 0 < len(skips) < 50 else "")
        return Clock(step)
    _check_years(table, years * HOURS_IN_A_YEAR, "")
    if leap_year is None and years > 1:
        raise InputError(
            f"has {hours:.0f} hours, which is {years} years with a leap day, and no dates that say where 29 February "
            "is; give leap_year = 1 if it is in the first year, 2 if it is in the second, and so on"
        )
    leap_years = range((leap_year or 1) - 1, years, 4)
    if years * HOURS_IN_A_YEAR + 24 * len(leap_years) != hours:
        raise InputError(
            f"has {hours:.0f} hours, but with leap_year = {leap_year} it would have "
            f"{years * HOURS_IN_A_YEAR + 24 * len(leap_years)}; count the years from 1, which is the file's first"
        )
    is_kept = np.ones(int(hours), dtype=bool)
    for earlier_leap_days, year in enumerate(leap_years):
        is_kept[year * HOURS_IN_A_YEAR + 24 * earlier_leap_days :][_LEAP_DAY] = False
    return Clock(step, is_kept=is_kept, notes=[_LEAP_DAY_NOTE])


def _from_stamps(table: Table, readings: list[Times]) -> Clock:
    local, offsets, has_years, is_typical_year = min(readings, key=lambda each: len(np.unique(np.diff(each.local))))
    numbers = table.row_numbers
    if is_reversed := bool(local[-1] < local[0] and np.median(np.diff(local)) < 0):
        local, offsets, numbers = local[::-1], offsets[::-1], numbers[::-1]
    gaps = np.diff(local - offsets)
    step = float(np.median(gaps)) if gaps.size else _HOUR
    _check_step(step)
    odd = unexplained_gap(local, gaps, step)
    if odd is not None:
        before, here = (_in_words(_times(local[place]), has_years) for place in (odd, odd + 1))
        kind = "a gap is not filled in" if gaps[odd] > step else "a time is doubled or out of order"
        raise InputError(f"row {numbers[odd + 1]}: {here} follows {before}; {kind}{table.advice_on_times}")
    per_hour = round(_HOUR / step)
    # A year that begins one step after midnight is stamped at the ends of its steps.
    starts = _times(local - (step if local[0] % _DAY == step else 0))[::per_hour]
    is_kept = ~_is_day(starts, 2, 29)
    _check_years(table, int(is_kept.sum()) if len(local) % per_hour == 0 else len(local) / per_hour, "")
    first = starts[is_kept][0]
    hour = int((first - first.astype("datetime64[Y]")) / np.timedelta64(1, "h"))
    hour -= 24 * bool(
        hour >= _LEAP_DAY.stop and _is_day(first.astype("datetime64[Y]") + np.timedelta64(59, "D"), 2, 29)
    )
    notes = [f"The values begin on {_in_words(first, has_years)}, and were turned to begin on 1 January."] * (hour > 0)
    notes += ["The months come from different years, and were read as one typical year."] * is_typical_year
    notes += [_LEAP_DAY_NOTE] * (not is_kept.all())
    return Clock(step, is_reversed, is_kept, hour, notes=notes)


def _in_words(time: NDArray[np.datetime64], has_year: bool) -> str:
    return str(time)[:16].replace("T", " ") if has_year else f"{time.item():%d %b %H:%M}"


def unexplained_gap(local: FloatArray, gaps: FloatArray, step: float) -> int | None:
    """The first odd gap that is neither a change of the clocks and back, nor a year without its leap day."""
    odd = np.flatnonzero(gaps != step)
    extra, times = gaps[odd] - step, _times(local[odd + 1])
    month = times.astype("datetime64[M]").astype(int) % 12 + 1
    is_change = (np.abs(extra) == _HOUR) & np.isin(month, (3, 4, 9, 10, 11)) & (local[odd + 1] % _DAY <= 4 * _HOUR)
    is_leap = (extra == _DAY) & _is_day(_times(local[odd + 1] - _DAY), 2, 29)
    if not (is_change | is_leap).all():
        return int(odd[(is_change | is_leap).argmin()])
    changes, signs = odd[is_change], np.sign(extra[is_change])
    if (same := np.flatnonzero(signs[1:] == signs[:-1])).size:
        return int(changes[same[0]])
    return int(changes[-1]) if signs.sum() else None


def _times(seconds: FloatArray) -> NDArray[np.datetime64]:
    return np.clip(floats(seconds), -1e11, 1e11).astype(np.int64).astype("datetime64[s]")


def _is_day(times: NDArray[np.datetime64], month: int, day: int) -> BoolArray:
    months = times.astype("datetime64[M]")
    days = (times.astype("datetime64[D]") - months).astype(int) + 1
    return np.asarray((months.astype(int) % 12 + 1 == month) & (days == day))


def _check_step(step: float) -> None:
    if not 60 <= step <= _HOUR or _HOUR % step:
        raise InputError(f"has rows {_minutes(step)} apart; give hours, a whole part of an hour, or twelve months")


def _check_years(table: Table, hours: float, hint: str) -> None:
    if hours % HOURS_IN_A_YEAR or not hours:
        span = f"rows {table.row_numbers[0]} to {table.row_numbers[-1]}"
        raise InputError(f"has {hours:.10g} hours in {span}; give whole years of 8760 or 8784, or twelve months{hint}")
    if hours > MAX_YEARS_IN_A_SERIES * HOURS_IN_A_YEAR:
        raise InputError(f"has more than the {MAX_YEARS_IN_A_SERIES} years that are allowed")


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:g} min"
