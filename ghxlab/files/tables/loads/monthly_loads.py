"""This module builds hourly loads that have the energies and the peaks of twelve months."""

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats, ratio
from ghxlab.errors import InputError
from ghxlab.files.tables.headings import COOLING, DURATION, HEATING, TIME, plain_words
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times import time_stamps
from ghxlab.files.tables.times.whole_years import stamp_texts
from ghxlab.model.schema.hourly_series import DAYS_IN_MONTHS
from ghxlab.model.schema.unit_spelling import duration_factor, hours_in_heading

LONGEST_PEAK_HOURS = 240
HOURS_IN_MONTHS = 24 * np.array(DAYS_IN_MONTHS)
_DEFAULT_PEAK_HOURS = 6.0
_ROUNDING_HOURS = 1e-9  # keeps a whole number of hours from being rounded to the next one


def month_order(table: Table, used: list[int]) -> IntArray:
    """Return the indices of the rows from January to December. If no column names the months, they are in order."""
    for column in table.columns(without=used):
        readings = _months_in(table, column)
        for months in readings:
            if len(set(months)) == 12:
                return np.argsort(months)
        if readings:
            raise InputError(f"{table.label(column)} must name each of the twelve months once.")
    return np.arange(12)


def _months_in(table: Table, column: int) -> list[list[float]]:
    """Return each way to read a column as the numbers of months: from names, from dates, or from numbers."""
    named = [time_stamps.month_named(cell) or 0.0 for cell in table.cells(column)]
    if all(named):
        return [named]
    if texts := stamp_texts(table, [column]):
        readings = time_stamps.readings(texts, table.row_numbers)
        return [time_stamps.month_numbers(time_stamps.as_datetimes(times.local)).tolist() for times in readings]
    if table.headings[column].role == TIME and table.holds_numbers(column) and table.numbers(column).max() <= 12:
        return [table.numbers(column).tolist()]
    return []


def duration_columns(table: Table) -> list[int]:
    """Return the columns that give how long the peaks last, but not one that gives the length of each month."""

    def is_length_of_months(column: int) -> bool:
        try:
            lengths = np.sort(table.numbers(column))
        except InputError:
            return False
        in_days_or_hours = (lengths, lengths / 24)
        return any(np.abs(days - np.sort(DAYS_IN_MONTHS)).max() <= 1 for days in in_days_or_hours)

    return [column for column in table.with_role(DURATION, table.columns()) if not is_length_of_months(column)]


def peak_hours(table: Table, used: dict[str, list[int]], columns: list[int], peaks: FloatArray) -> FloatArray:
    """Return how long each peak lasts in h, as [heating or cooling, row].

    The durations come from the `columns` of durations, or else from the headings of the `used` loads, or else from
    the default. A column of durations that names neither load holds for both.
    """
    hours = np.full(peaks.shape, _DEFAULT_PEAK_HOURS)
    for index, role in enumerate((HEATING, COOLING)):
        own = [n for n in columns if table.headings[n].serves == role]
        own = own or [n for n in columns if table.headings[n].serves is None]
        if len(own) > 1:
            raise InputError(
                f"{table.labels(own)} could each be the duration of the {role} peaks. List all but one under ignore."
            )
        if own:
            hours[index] = _hours_in(table, own[0], peaks[index] > 0)
        elif stated := {number for n in used[role] for number in hours_in_heading(table.headings[n].text)}:
            if len(stated) > 1 or not 0 < min(stated) <= LONGEST_PEAK_HOURS:
                raise InputError(
                    f"it is not clear how long the peaks of {table.labels(used[role])} last. Give peak_duration."
                )
            hours[index] = stated.pop()
    return hours


def _hours_in(table: Table, column: int, has_peak: BoolArray) -> FloatArray:
    """Return a column of durations in h. A month without a peak needs no duration, and gets 0."""
    heading = table.headings[column]
    factor = duration_factor(plain_words(heading.text), heading.unit)
    if not factor:
        raise InputError(
            f'{table.label(column)} has no unit of time. Put it in the heading, as in "peak duration (h)".'
        )
    hours = np.zeros(12)
    hours[has_peak] = table.with_rows(np.flatnonzero(has_peak).tolist()).numbers(column, heading.unit) * factor
    if (is_wrong := has_peak & ((hours <= 0) | (hours > LONGEST_PEAK_HOURS))).any():
        raise InputError(
            f"row {table.row_numbers[is_wrong.argmax()]}: {table.label(column)} is {hours[is_wrong][0]:g} h, "
            f"but a peak must last more than 0 and at most {LONGEST_PEAK_HOURS} h."
        )
    return hours


def hourly_loads(energies: FloatArray, peaks: FloatArray, durations: FloatArray) -> tuple[FloatArray, list[str]]:
    """Return the loads in W as [heating or cooling, hour], and notes on how they were built.

    The arguments are [heating or cooling, month], in J, W and h. In each month, the load with more energy has its peak
    at the end and the other one in the middle. The rest of each energy is spread evenly over the hours without a peak.
    """
    has_peak = (peaks > 0) & (energies > 0)
    watt_hours = energies / 3600
    requested_hours = np.ceil(durations - _ROUNDING_HOURS) * has_peak
    possible_hours = np.floor(ratio(watt_hours, peaks) + _ROUNDING_HOURS)
    lengths = np.minimum(requested_hours, possible_hours).astype(int)
    months = []
    for hours, energy, peak, length in zip(HOURS_IN_MONTHS, watt_hours.T, peaks.T, lengths.T, strict=True):
        loads = np.zeros((2, hours))
        is_off_peak = np.ones(hours, dtype=bool)
        larger_first = np.argsort(-energy, kind="stable")
        for index, end in zip(larger_first, (hours, hours // 2), strict=True):
            loads[index, end - length[index] : end] = peak[index]
            is_off_peak[end - length[index] : end] = False
        remaining_energy = np.maximum(energy - loads.sum(axis=1), 0)
        months.append(loads + is_off_peak * (remaining_energy / is_off_peak.sum())[:, None])

    requested = requested_hours[has_peak] if has_peak.any() else np.zeros(1)
    span = " to ".join(f"{hours:g}" for hours in sorted({requested.min(), requested.max()}))
    notes = [
        f"The hourly loads were built from twelve months. Each peak lasts {span} h, and the rest of the energy is "
        "spread evenly. The pump then never stops, so use monthly_pump_energy for its energy."
    ]
    if (has_peak & (requested_hours > durations + _ROUNDING_HOURS)).any():
        notes.append("The durations of the peaks were rounded up to whole hours.")
    if (lengths < requested_hours).any():
        notes.append("A peak was shortened where it would have taken more than the energy of its month.")
    return floats(np.concatenate(months, axis=1)), notes
