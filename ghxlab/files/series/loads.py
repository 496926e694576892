"""Heating and cooling loads from a table."""

import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.files.series import months
from ghxlab.files.series.headings import COOLING, HEATING, LOAD, TEMPERATURE, TIME
from ghxlab.files.series.hours import clock_of
from ghxlab.files.series.table import DECIMAL_MARKS, Table, find_table
from ghxlab.model import units
from ghxlab.model.fields import Choice, Name, Quantity, Reader
from ghxlab.model.section import Section
from ghxlab.model.spelling import unit_factor
from ghxlab.storage import PathLike, read_file

_LARGEST = 1e9  # W
_NOISE = 1e-7  # of the peak
_PER_MONTH = re.compile(r"(?i) ?(?:/|per )(?:month|monat|mois|maand|mes|m[aå]ned|mo|mnd)$")


class _Columns(Reader):
    def read(self, value: Any, from_file: bool) -> tuple[str | int, ...]:
        columns = tuple(value) if isinstance(value, list | tuple) else (value,)
        if not columns or not all(isinstance(each, str | int) and not isinstance(each, bool) for each in columns):
            raise InputError("must be a column's heading or its number from 1, or a list of them")
        return columns


class _Mark(Choice):
    def read(self, value: Any, from_file: bool) -> str:
        return super().read(next((name for name, mark in DECIMAL_MARKS.items() if mark == value), value), from_file)


Columns = Annotated[Any, _Columns()]
Decimal = Annotated[str, _Mark(DECIMAL_MARKS)]
Step = Annotated[float, Quantity(units.TIME_STEP, 60, 3600)]


class LoadOptions(Section):
    """What a file does not say about itself."""

    alternatives = (("signed+positive", "heating+cooling"),)

    unit: Name | None = None
    heating: Columns = None
    cooling: Columns = None
    signed: Columns = None
    positive: Annotated[str, Choice((HEATING, COOLING), {"extraction": HEATING, "injection": COOLING})] | None = None
    decimal: Decimal | None = None
    step: Step | None = None
    sheet: Name | None = None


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
) -> pd.DataFrame:
    """Hourly `heating` and `cooling` in W, for whole years from 1 January, from a CSV, TXT or XLSX file.

    `unit` holds for columns whose heading has none. `heating`, `cooling` or `signed` choose columns by
    heading or number; several are added. `positive` says which of the two a signed column counts as positive.
    `attrs["note"]` tells what was done to the values. Use them with `plant.replace({"loads": loads})`.
    """
    options = {"heating": heating, "cooling": cooling, "signed": signed, "positive": positive}
    checked = LoadOptions.from_data(options | {"unit": unit, "decimal": decimal, "step": step, "sheet": sheet})
    try:
        return parse_loads(read_file(Path(path).expanduser()), checked)
    except InputError as error:
        raise prefixed(error, f"{path}: ") from None


def parse_loads(content: bytes, options: LoadOptions) -> pd.DataFrame:
    chosen = [*(options.heating or ()), *(options.cooling or ()), *(options.signed or ())]
    reading = _Reading(find_table(content, options.sheet, chosen, {HEATING, COOLING, LOAD}, options.decimal), options)
    values = reading.monthly() if len(reading.table.rows) == 12 else reading.hourly()
    if values.max() > _LARGEST:
        raise InputError(f"has a load of {values.max() / 1e6:.4g} MW; is its unit right?")
    loads = pd.DataFrame({HEATING: values[0], COOLING: values[1]}).round(9).rename_axis("hour")
    loads.attrs["note"] = " ".join(dict.fromkeys(reading.notes))[:5000]
    return loads


class _Reading:
    def __init__(self, table: Table, options: LoadOptions) -> None:
        self.table, self.options, self.notes = table, options, list[str]()
        stated = {HEATING: options.heating, COOLING: options.cooling, LOAD: options.signed}
        self.is_chosen = any(stated.values())
        self.columns = {role: [table.find(each) for each in chosen or ()] for role, chosen in stated.items()}
        if not self.is_chosen:
            self.columns = self._found()
        elif not options.signed:
            self._keep_the_other_load()
        self.used = [column for columns in self.columns.values() for column in columns]
        if len(set(self.used)) < len(self.used):
            raise InputError("one column is chosen twice")
        self._account_for_the_rest()

    def hourly(self) -> FloatArray:
        for role, columns in self.columns.items():
            if len(columns) > 1 and not self.is_chosen:
                raise self._unclear(role, columns)
        read = {column: self._column(column) for column in self.used}
        # Heating and cooling have opposite seasons, which their difference keeps.
        net = sum(np.abs(read[column][0]) * (-1 if column in self.columns[COOLING] else 1) for column in self.used)
        clock = clock_of(self.table, self.used, self.options.step, floats(net))
        self.notes += clock.notes
        loads = np.zeros((2, len(self.table.rows)))
        for column, (values, is_energy) in read.items():
            rises = np.diff(values) * (-1 if clock.is_reversed else 1)
            if is_energy and (rises >= 0).all() and np.mean(rises > 0) > 0.05:
                raise InputError(
                    f"{self.table.label(column)} never falls, like a meter's reading; give each row's own energy"
                )
            loads += self._as_both(column, values / (clock.step if is_energy else 1))
        return floats([clock.hourly(each) for each in loads])

    def monthly(self) -> FloatArray:
        order, energies, peaks = months.month_order(self.table, self.used), np.zeros((2, 12)), np.zeros((2, 12))
        counts = np.zeros((2, 2), dtype=int)
        if self.columns[LOAD]:
            raise InputError("twelve months need columns of their own for heating and cooling, each with its peak")
        for column in self.used:
            values, is_energy = self._column(column, is_monthly=True)
            (energies if is_energy else peaks)[:] += self._as_both(column, values)[:, order]
            counts[int(column in self.columns[COOLING]), int(is_energy)] += 1
        for kind, role in enumerate((HEATING, COOLING)):
            if self.columns[role] and (not counts[kind].all() or (counts[kind].max() > 1 and not self.is_chosen)):
                raise InputError(
                    f"twelve months need one column of energy (kWh) and one of peaks (kW) for {role}, "
                    f"but it has {self._labels(self.columns[role])}"
                )
            hours = np.divide(
                energies[kind] / 3600, peaks[kind], out=np.where(energies[kind] > 0, np.inf, 1), where=peaks[kind] > 0
            )
            if (is_off := (hours > months.HOURS * 1.001) | ((hours < 1) & (energies[kind] > 0))).any():
                row = self.table.row_numbers[order[is_off.argmax()]]
                raise InputError(
                    f"row {row}: the {role} is {hours[is_off][0]:.4g} hours of its peak; are the units right?"
                )
            if ((energies[kind] == 0) & (peaks[kind] > 0)).any():
                self.notes.append(f"Peaks of months without any {role} were left out.")
        self.notes.append(months.NOTE)
        return months.hourly(energies, peaks)

    def _with_role(self, role: str) -> list[int]:
        return [column for column, each in enumerate(self.table.headings) if each.role == role]

    def _keep_the_other_load(self) -> None:
        """A choice that only settles which columns are the heating must not drop the cooling, or the reverse."""
        usual = 2 if len(self.table.rows) == 12 else 1  # months have an energy and a peak
        for role, other in ((HEATING, COOLING), (COOLING, HEATING)):
            rest = [column for column in self._with_role(other) if column not in self.columns[role]]
            if not self.columns[other] and rest and len(self._with_role(role)) != usual:
                if len(rest) > usual:
                    raise self._unclear(other, rest)
                self.columns[other] = rest

    def _unclear(self, role: str, columns: list[int]) -> InputError:
        key = "signed" if role == LOAD else role
        return InputError(f"{self._labels(columns)} could each be the {role}; choose with {key}, or list all to add")

    def _found(self) -> dict[str, list[int]]:
        headings = self.table.headings
        roles = {role: self._with_role(role) for role in (HEATING, COOLING, LOAD)}
        if roles[HEATING] or roles[COOLING]:
            return roles | {LOAD: []}
        roles[LOAD] = roles[LOAD] or self._unexplained([])
        if len(roles[LOAD]) != 1:
            named = self._labels(roles[LOAD] or list(range(len(headings))))
            raise InputError(f"it is not clear which of {named} are the loads; choose with heating, cooling or signed")
        return roles

    def _unexplained(self, used: list[int]) -> list[int]:
        """Columns of numbers that might be loads."""
        return [
            column
            for column, each in enumerate(self.table.headings)
            if column not in used and each.role not in (TIME, TEMPERATURE) and self.table.holds_numbers(column)
            and (each.text or column or not any(other.text for other in self.table.headings))
            and not each.text.startswith("#")
            and not re.search(r"°|deg|%|/[sh]$|gpm|^[CFK]$" , each.unit.replace("Btu/h", ""))
        ]  # fmt: skip

    def _account_for_the_rest(self) -> None:
        rest = self._unexplained(self.used)
        if not rest:
            return
        if not self.is_chosen and not (self.columns[HEATING] and self.columns[COOLING]):
            raise InputError(f"it is not clear what {self._labels(rest)} holds; choose with heating, cooling or signed")
        is_bare = not any(each.text for each in self.table.headings) and self.table.grid.separator == ","
        if is_bare and len(self.table.headings) == 2 and "." not in "".join(map(str, self.table.cells(self.used[0]))):
            raise InputError("its comma could part two columns or mark decimals; add a row of headings")
        self.notes.append(f"Of the file's columns, {self._labels(rest[:10])} was not used.")

    def _column(self, column: int, is_monthly: bool = False) -> tuple[FloatArray, bool]:
        """In W or J, and whether it is an energy."""
        heading, label = self.table.headings[column], self.table.label(column)
        own = heading.unit or self.table.unit_in_cells(column)
        unit = own or self.options.unit
        if not unit:
            raise InputError(f'{label} has no unit; put it in the heading, as in "heating (kW)", or give unit')
        if is_monthly and not own and re.fullmatch("[kM]?Wh?", unit):
            unit = unit.removesuffix("h") + "h" * (not heading.is_peak)
            self.notes.append(f"{label} was read in {unit}.")
        elif own and self.options.unit and not is_monthly and own.lower() != self.options.unit.lower():
            self.notes.append(f"{label} was read in {own}, as the file says, and not in {self.options.unit}.")
        for target in ("W", "J"):
            if factor := unit_factor(_PER_MONTH.sub("", unit), target):
                return self.table.numbers(column, unit) * factor, target == "J"
        raise InputError(f"{label}: {quoted(unit)} is not a unit of power or energy, such as kW, kWh or kBtu/h")

    def _as_both(self, column: int, values: FloatArray) -> FloatArray:
        """[heating or cooling, row]"""
        label, positive = self.table.label(column), self.options.positive
        role = next(role for role, columns in self.columns.items() if column in columns)
        if role == LOAD or (positive and len(self.used) == 1):
            if positive is None:
                raise InputError(
                    f'{label} could count heating or cooling as positive; give positive = "heating" or "cooling"'
                )
            return floats(np.maximum([values, -values], 0))[:: 1 if positive == HEATING else -1]
        values = values * (np.abs(values) > _NOISE * np.abs(values).max()) if values.min() < 0 else values
        if values.min() < 0 < values.max():
            row = self.table.row_numbers[
                int((values < 0).argmax() if np.mean(values < 0) < 0.5 else (values > 0).argmax())
            ]
            hint = "; if it is one signed column, give positive" if len(self.used) == 1 else ""
            raise InputError(f"row {row}: {label} changes its sign, but a load cannot be negative{hint}")
        if values.min() < 0:
            self.notes.append(f"{label} is negative throughout, and was read as {role}.")
        return floats([np.abs(values) * (role == HEATING), np.abs(values) * (role == COOLING)])

    def _labels(self, columns: list[int]) -> str:
        return " and ".join(self.table.label(column) for column in columns[:12])
