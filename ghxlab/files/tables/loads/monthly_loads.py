"""Hours that have the energies and peaks of twelve months."""

import re

import numpy as np

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats, ratio
from ghxlab.errors import InputError
from ghxlab.files.tables.headings import COOLING, DURATION, HEATING, TIME, plain_words
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times import time_stamps as stamps
from ghxlab.files.tables.times.whole_years import stamp_texts
from ghxlab.model.schema.hourly_series import DAYS_IN_MONTHS
from ghxlab.model.schema.unit_spelling import unit_factor

USUAL_PEAK_HOURS, LONGEST_PEAK_HOURS = 6, 240
HOURS = 24 * np.array(DAYS_IN_MONTHS)
_HOUR_WORDS = "h|hrs?|hours?|std|stunden?|heures?|uur|uren|horas?|timer"
_HOURS_IN_A_HEADING = re.compile(rf"(?i)(?<![\d,])(\d+(?:\.\d+)?)[ _-]?(?:{_HOUR_WORDS})(?![a-z])")


def month_order(table: Table, used: list[int]) -> IntArray:
    """The rows of January to December."""
    others = [column for column in range(len(table.headings)) if column not in used]
    for column in others:
        cells, labels = table.cells(column), []
        if all(map(stamps.month_named, cells)):
            labels = [[stamps.month_named(cell) or 0 for cell in cells]]
        elif texts := stamp_texts(table, [column]):
            seconds = [each.local for each in stamps.readings(texts, table.row_numbers)]
            labels = [
                (each.astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1).tolist() for each in seconds
            ]
        elif table.headings[column].role == TIME and table.holds_numbers(column) and table.numbers(column).max() <= 12:
            labels = [table.numbers(column).tolist()]
        for months in labels:
            if len(set(months)) == 12:
                return np.argsort(months)
        if labels:
            raise InputError(f"{table.label(column)} does not name each of the twelve months once")
    return np.arange(12)


def duration_columns(table: Table) -> list[int]:
    """The columns that give how long the peaks last. One that gives the length of each month is not among them."""

    def is_length_of_months(column: int) -> bool:
        try:
            lengths = np.sort(table.numbers(column))
        except InputError:
            return False
        return any(
            np.abs(lengths / hours_in_a_unit - np.sort(DAYS_IN_MONTHS)).max() <= 1 for hours_in_a_unit in (1, 24)
        )

    return [n for n, each in enumerate(table.headings) if each.role == DURATION and not is_length_of_months(n)]


def peak_hours(table: Table, used: dict[str, list[int]], columns: list[int], peaks: FloatArray) -> FloatArray:
    """[heating or cooling, row], from `columns` of durations, or else from the headings of the `used` loads.

    A column of durations that names neither load holds for both.
    """
    hours = np.full(peaks.shape, float(USUAL_PEAK_HOURS))
    for kind, role in enumerate((HEATING, COOLING)):
        own = [n for n in columns if table.headings[n].serves == role]
        own = own or [n for n in columns if table.headings[n].serves is None]
        if len(own) > 1:
            raise InputError(f"{table.labels(own)} could each be the duration of the {role} peaks; ignore all but one")
        if own:
            hours[kind] = _hours_in(table, own[0], peaks[kind] > 0)
        elif stated := {
            float(each) for n in used[role] for each in _HOURS_IN_A_HEADING.findall(table.headings[n].text)
        }:
            if len(stated) > 1 or not 0 < min(stated) <= LONGEST_PEAK_HOURS:
                raise InputError(
                    f"it is not clear how long the peaks of {table.labels(used[role])} last; give peak_duration"
                )
            hours[kind] = stated.pop()
    return hours


def _hours_in(table: Table, column: int, has_peak: BoolArray) -> FloatArray:
    """A month without a peak needs no duration."""
    heading, hours = table.headings[column], np.zeros(12)
    is_in_hours = re.search(f" (?:t|{_HOUR_WORDS}) |stunden ", plain_words(heading.text))
    factor = 1.0 if is_in_hours else unit_factor(heading.unit, "h")
    if not factor:
        raise InputError(f'{table.label(column)} has no unit of time; put it in the heading, as in "peak duration (h)"')
    hours[has_peak] = table.only(np.flatnonzero(has_peak).tolist()).numbers(column, heading.unit) * factor
    if (is_off := has_peak & ((hours <= 0) | (hours > LONGEST_PEAK_HOURS))).any():
        raise InputError(
            f"row {table.row_numbers[is_off.argmax()]}: {table.label(column)} is {hours[is_off][0]:g} h, "
            f"but a peak must last more than 0 and at most {LONGEST_PEAK_HOURS} h"
        )
    return hours


def hourly(energies: FloatArray, peaks: FloatArray, durations: FloatArray) -> tuple[FloatArray, list[str]]:
    """From [heating or cooling, month] in J, W and h. The greater load peaks at the month's end, the other midway."""
    has_peak = (peaks > 0) & (energies > 0)
    wanted = np.ceil(durations - 1e-9) * has_peak
    lengths = np.minimum(wanted, np.floor(ratio(energies / 3600, peaks) + 1e-9)).astype(int)
    months = []
    for hours, energy, peak, length in zip(HOURS, energies.T / 3600, peaks.T, lengths.T, strict=True):
        loads, is_free = np.zeros((2, hours)), np.ones((2, hours), dtype=bool)
        for kind, end in zip(np.argsort(-energy, kind="stable"), (hours, hours // 2), strict=True):
            loads[kind, end - length[kind] : end] = peak[kind]
            is_free[:, end - length[kind] : end] = False
        rest = np.maximum(energy - loads.sum(axis=1), 0)
        months.append(loads + is_free * (rest / is_free.sum(axis=1))[:, None])
    span = (
        " to ".join(f"{each:g}" for each in np.unique(np.percentile(wanted[has_peak], [0, 100])))
        if wanted.any()
        else "0"
    )
    notes = [
        f"The hours were built from twelve months: each peak lasts {span} h, and the rest is spread evenly. "
        "The pump then never stands, so prefer the monthly estimate of its energy."
    ]
    if (has_peak & (wanted > durations + 1e-9)).any():
        notes.append("The durations of the peaks were rounded up to whole hours.")
    if (lengths < wanted).any():
        notes.append("A peak was shortened where it would have taken more than the energy of its month.")
    return floats(np.concatenate(months, axis=1)), notes
