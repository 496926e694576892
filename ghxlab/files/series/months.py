"""Hours that have the energies and peaks of twelve months."""

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError
from ghxlab.files.series import stamps
from ghxlab.files.series.headings import TIME
from ghxlab.files.series.hours import stamp_texts
from ghxlab.files.series.table import Table
from ghxlab.model.series import DAYS_IN_MONTHS

PEAK_HOURS = 6
HOURS = 24 * np.array(DAYS_IN_MONTHS)
NOTE = (
    f"The hours were built from twelve months: each peak lasts {PEAK_HOURS} h, and the rest is spread evenly. "
    "The pump then never stands, so prefer the monthly estimate of its energy."
)


def month_order(table: Table, used: list[int]) -> IntArray:
    """The rows of January to December."""
    others = [column for column in range(len(table.headings)) if column not in used]
    for column in others:
        cells, labels = table.cells(column), []
        if all(map(stamps.month_named, cells)):
            labels = [[stamps.month_named(cell) or 0 for cell in cells]]
        elif texts := stamp_texts(table, [column]):
            seconds = [local for local, _ in stamps.readings(texts, table.row_numbers)]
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


def hourly(energies: FloatArray, peaks: FloatArray) -> FloatArray:
    """From [heating or cooling, month] in J and W. The greater load peaks at the month's end, the other midway."""
    months = []
    for hours, energy, peak in zip(HOURS, energies.T / 3600, peaks.T, strict=True):
        loads, is_free = np.zeros((2, hours)), np.ones((2, hours), dtype=bool)
        for kind, end in zip(np.argsort(-energy, kind="stable"), (hours, hours // 2), strict=True):
            length = min(PEAK_HOURS, int(energy[kind] / peak[kind] + 1e-9)) if peak[kind] else 0
            loads[kind, end - length : end] = peak[kind]
            is_free[:, end - length : end] = False
        rest = np.maximum(energy - loads.sum(axis=1), 0)
        months.append(loads + is_free * (rest / is_free.sum(axis=1))[:, None])
    return floats(np.concatenate(months, axis=1))
