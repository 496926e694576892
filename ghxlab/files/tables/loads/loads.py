"""Heating and cooling loads from a table."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.errors import ColumnQuestion, InputError, prefixed
from ghxlab.files.tables.headings import COOLING, HEATING, LOAD
from ghxlab.files.tables.loads import monthly_loads as months
from ghxlab.files.tables.loads.load_columns import LoadColumns, choose_columns, without_noise
from ghxlab.files.tables.loads.load_values import LoadValues
from ghxlab.files.tables.options import LoadOptions as LoadOptions
from ghxlab.files.tables.search import find_table
from ghxlab.files.tables.table import Choice, Table
from ghxlab.storage import PathLike, read_file

_LARGEST = 1e9  # W
_LONGEST_NOTE = 4000  # characters; a model's note may have 5000, with the file's name


def read_loads(
    path: PathLike,
    *,
    unit: str | None = None,
    heating: Any = None,
    cooling: Any = None,
    signed: Any = None,
    positive: str | None = None,
    decimal: str | None = None,
    step: float | str | None = None,
    sheet: str | None = None,
    ignore: Any = None,
    peak_duration: float | str | None = None,
    leap_year: int | None = None,
) -> pd.DataFrame:
    """Hourly `heating` and `cooling` in W, for whole years from 1 January, from a CSV, TXT or XLSX file.

    `unit` holds for columns whose heading has none. `heating`, `cooling` or `signed` choose columns by heading or
    number; several are added, and a * in a heading stands for any text. `ignore` names columns that are not to be
    used. `positive` says which load a signed column counts as positive. `peak_duration`, such as "8 h", is for a
    table of twelve months. `leap_year` says which year, counted from 1, has the leap day in a file without dates.
    `attrs["note"]` tells what was done to the values. Use them with `plant.replace({"loads": loads})`.
    """
    columns = {"heating": heating, "cooling": cooling, "signed": signed, "positive": positive, "ignore": ignore}
    times = {"step": step, "peak_duration": peak_duration, "leap_year": leap_year}
    options = LoadOptions.from_data(columns | times | {"unit": unit, "decimal": decimal, "sheet": sheet})
    try:
        return parse_loads(read_file(Path(path).expanduser()), options)
    except InputError as error:
        raise prefixed(error, f"{path}: ") from None


def parse_loads(content: bytes, options: LoadOptions, named_elsewhere: Sequence[Choice] = ()) -> pd.DataFrame:
    """`named_elsewhere` are columns of this file that another part of the same project uses."""
    values, used_elsewhere = LoadValues(table_of_loads(content, options), options), []
    for name in named_elsewhere if options.named_columns() else ():
        with suppress(InputError):  # that part reports it
            used_elsewhere += values.table.find_all([name])
    return loads_from(values, choose_columns(values, used_elsewhere))


def table_of_loads(content: bytes, options: LoadOptions) -> Table:
    return find_table(content, options.sheet, options.named_columns(), {HEATING, COOLING, LOAD}, options.decimal)


def loads_from(values: LoadValues, columns: LoadColumns) -> pd.DataFrame:
    table = values.table
    _check_the_comma(table, columns.all_used())
    if columns.questions:
        raise ColumnQuestion(". Also, ".join(columns.questions))
    watts = _from_months(values, columns) if values.is_monthly else _from_hours(values, columns)
    if watts.max() > _LARGEST:
        raise InputError(f"has a load of {watts.max() / 1e6:.4g} MW; is its unit right?")
    loads = pd.DataFrame({HEATING: watts[0], COOLING: watts[1]}).round(9).rename_axis("hour")
    notes = [*table.notes, *values.notes, table.note_on_loads, *columns.notes]
    loads.attrs["note"] = " ".join(dict.fromkeys(filter(None, notes)))[:_LONGEST_NOTE]
    return loads


def _check_the_comma(table: Table, used: list[int]) -> None:
    is_bare = not any(each.text for each in table.headings) and table.grid.separator == ","
    if is_bare and len(table.headings) == 2 and len(used) == 1 and "." not in "".join(map(str, table.cells(used[0]))):
        raise InputError("its comma could part two columns or mark decimals; add a row of headings")


def _from_hours(values: LoadValues, columns: LoadColumns) -> FloatArray:
    if values.options.peak_duration is not None:
        raise InputError(f"peak_duration is for a table of twelve months, but this has {len(values.table.rows)} rows")
    used = columns.all_used()
    # Heating and cooling have opposite seasons, which their difference keeps.
    sizes = [np.abs(values.of_rows(column)[0]) * (-1 if columns.role(column) == COOLING else 1) for column in used]
    seasons = floats(sum(sizes)) if len(set(map(len, sizes))) == 1 else None
    parts = []
    for column in used:
        powers, clock = values.powers(column, used, seasons)
        parts.append([clock.hourly(each) for each in _as_both(powers, columns.role(column), values.options.positive)])
    if len({len(heating) for heating, _ in parts}) > 1:
        raise InputError(f"{values.table.labels(used)} do not cover the same years")
    return floats(np.sum(parts, axis=0))


def _from_months(values: LoadValues, columns: LoadColumns) -> FloatArray:
    table, options = values.table, values.options
    if columns.used[LOAD]:
        raise InputError("twelve months need columns of their own for heating and cooling, each with its peak")
    energies, peaks = np.zeros((2, 12)), np.zeros((2, 12))
    order = months.month_order(table, columns.all_used())
    for kind, role in enumerate((HEATING, COOLING)):
        if columns.used[role]:
            energies[kind], peaks[kind] = _energies_and_peaks(values, role, columns.used[role])
    ignored = table.find_all(options.ignore or ())
    timed = [column for column in months.duration_columns(table) if column not in ignored]
    if options.peak_duration is None:
        durations = months.peak_hours(table, columns.used, timed, peaks * (energies > 0))
    else:
        durations = np.full((2, 12), options.peak_duration / 3600)
        values.notes += [f"peak_duration was used in place of {table.labels(timed)}."] * bool(timed)
    watts, notes = months.hourly(energies[:, order], peaks[:, order], durations[:, order])
    values.notes += notes
    return watts


def _energies_and_peaks(values: LoadValues, role: str, columns: list[int]) -> tuple[FloatArray, FloatArray]:
    """Of one load, for each row."""
    table = values.table
    of_energy = [column for column in columns if values.of_rows(column)[1]]
    of_peaks = [column for column in columns if column not in of_energy]
    if not (of_energy and of_peaks):
        raise InputError(
            f"twelve months need one column of energy (kWh) and one of peaks (kW) for {role}, "
            f"but it has {table.labels(columns)}"
        )
    energies, peaks = (floats(sum(np.abs(values.of_rows(n)[0]) for n in each)) for each in (of_energy, of_peaks))
    hours, lengths = ratio(energies / 3600, peaks), np.empty(12)
    lengths[months.month_order(table, columns)] = months.HOURS
    if (is_off := (energies > 0) & (peaks > 0) & ((hours > lengths * 1.001) | (hours < 1))).any():
        row = table.row_numbers[is_off.argmax()]
        raise InputError(f"row {row}: the {role} is {hours[is_off][0]:.4g} hours of its peak; are the units right?")
    if ((energies == 0) & (peaks > 0)).any():
        values.notes.append(f"Peaks of months without any {role} were left out.")
    if level_months := np.count_nonzero((energies > 0) & (peaks == 0)):
        values.notes.append(
            f"{table.labels(of_peaks)} is 0 in {level_months} of the months with {role}, "
            "so their load is level and has no peak."
        )
    return energies, peaks


def _as_both(values: FloatArray, role: str | None, positive: str | None) -> FloatArray:
    """[heating or cooling, row]"""
    if role == LOAD:
        return floats(np.maximum([values, -values], 0))[:: 1 if positive == HEATING else -1]
    size = np.abs(without_noise(values))
    return floats([size * (role == HEATING), size * (role == COOLING)])
