"""The columns of a table as powers and energies."""

import re

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, quoted
from ghxlab.files.tables.options import LoadOptions
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times.whole_years import Clock, clock_of
from ghxlab.model.schema.unit_spelling import unit_factor

_PER_MONTH = re.compile(r"(?i) ?(?:/|per )(?:month|monat|mois|maand|mes|m[aå]ned|mo|mnd)$")


def si_factor(unit: str) -> tuple[float, bool] | None:
    """The factor to W or to J, and whether it is to J. None for any other unit."""
    for target in ("W", "J") if unit else ():
        if factor := unit_factor(_PER_MONTH.sub("", unit), target):
            return factor, target == "J"
    return None


class LoadValues:
    """Each column and each clock is read once. `notes` say what was done to the values."""

    def __init__(self, table: Table, options: LoadOptions) -> None:
        self.table, self.options, self.notes = table, options, list[str]()
        self.is_monthly = len(table.rows) == 12
        self._numbers: dict[int, FloatArray] = {}
        self._clocks: dict[tuple[str, bool], Clock] = {}

    def of_rows(self, column: int) -> tuple[FloatArray, bool]:
        """In W or J, and whether it is an energy."""
        label, own = self.table.label(column), self.table.unit(column)
        unit = own or self.options.unit
        if not unit:
            raise InputError(f'{label} has no unit; put it in the heading, as in "heating (kW)", or give unit')
        if self.is_monthly and not own and re.fullmatch("[kM]?Wh?", unit):
            unit = unit.removesuffix("h") + "h" * (not self.table.headings[column].is_peak)
            self.notes.append(f"{label} was read in {unit}.")
        elif own and self.options.unit and not self.is_monthly and own.lower() != self.options.unit.lower():
            self.notes.append(f"{label} was read in {own}, as the file says, and not in {self.options.unit}.")
        if (found := si_factor(unit)) is None:
            raise InputError(f"{label}: {quoted(unit)} is not a unit of power or energy, such as kW, kWh or kBtu/h")
        if column not in self._numbers:
            self._numbers[column] = self.table.reported_with(column).numbers(column, unit) * found[0]
        return self._numbers[column], found[1]

    def powers(self, column: int, used: list[int], seasons: FloatArray | None = None) -> tuple[FloatArray, Clock]:
        """In W for each row, and the clock of those rows. `seasons` stands for all the `used` columns together."""
        values, is_energy = self.of_rows(column)
        label = self.table.label(column)
        key = self.table.headings[column].interval, 0 in used  # a first column without a heading may count the hours
        if key not in self._clocks:
            rows, pattern = self.table.reported_with(column), values if seasons is None else seasons
            self._clocks[key] = clock_of(rows, used, self.options.step, pattern, self.options.leap_year)
        clock = self._clocks[key]
        if len(values) != clock.row_count:
            raise InputError(f"{label} has {len(values)} values, but the other columns have {clock.row_count}")
        self.notes += clock.notes
        if not is_energy:
            return values, clock
        rises = np.diff(values) * (-1 if clock.is_reversed else 1)
        if (rises >= 0).all() and np.mean(rises > 0) > 0.05:
            raise InputError(f"{label} never falls, like a meter's reading; give each row's own energy")
        if clock.sample_times is not None:
            raise InputError(f"{label} is an energy, but the rows come at uneven times; give a power instead")
        return values / clock.step, clock

    def hourly_sum(self, columns: list[int]) -> FloatArray | None:
        """In W and with its sign, for a comparison or a preview. None if it cannot be read; no note is kept."""
        notes = list(self.notes)
        try:
            powers = [self.powers(column, columns) for column in columns]
        except InputError:
            return None
        finally:
            self.notes[:] = notes
        hours = [clock.hourly(values) for values, clock in powers]
        return floats(sum(hours)) if len(set(map(len, hours))) == 1 else None
