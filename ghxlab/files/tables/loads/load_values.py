"""This module converts the columns of a table of loads to powers in W or energies in J."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, quoted
from ghxlab.files.tables.options import LoadOptions
from ghxlab.files.tables.table import Table
from ghxlab.files.tables.times.whole_years import TimeAxis, find_time_axis
from ghxlab.model.schema.unit_spelling import load_factor, power_and_energy_units

# A column that never falls, and rises in more than this share of its rows, is a meter's running total.
_SHARE_OF_RISES_OF_A_METER = 0.05


class LoadValues:
    """This gives the values of a table's columns in SI units. It reads each column and each time axis only once."""

    def __init__(self, table: Table, options: LoadOptions) -> None:
        self.table = table
        self.options = options
        self.notes: list[str] = []  # what was done to the values
        self.is_monthly = len(table.rows) == 12
        self._numbers: dict[int, FloatArray] = {}
        self._axes: dict[tuple[str, bool], TimeAxis] = {}

    def in_si(self, column: int) -> FloatArray:
        """Return the value of each row: in J if the column is an energy, and otherwise in W."""
        unit, factor, _ = self._unit(column)
        if column not in self._numbers:
            self._numbers[column] = self.table.reported_with(column).numbers(column, unit) * factor
        return self._numbers[column]

    def is_energy(self, column: int) -> bool:
        """Tell whether the column holds the energy of each row instead of its power."""
        return self._unit(column)[2]

    def _unit(self, column: int) -> tuple[str, float, bool]:
        """Return the column's unit, its factor to W or J, and whether it is an energy."""
        label = self.table.label(column)
        own_unit = self.table.unit(column)
        unit = own_unit or self.options.unit
        if not unit:
            raise InputError(f'{label} has no unit. Put it in the heading, as in "heating (kW)", or give unit.')
        if self.is_monthly and not own_unit and (pair := power_and_energy_units(unit)):
            # One option has to serve both the peaks and the energies.
            power_unit, energy_unit = pair
            unit = power_unit if self.table.headings[column].is_peak else energy_unit
            self.notes.append(f"{label} was read in {unit}.")
        elif not self.is_monthly and self.options.unit and unit.lower() != self.options.unit.lower():
            self.notes.append(f"{label} was read in {unit}, as the file says, and not in {self.options.unit}.")
        if (conversion := load_factor(unit)) is None:
            raise InputError(f"{label}: {quoted(unit)} is not a unit of power or energy, such as kW, kWh or kBtu/h.")
        return unit, *conversion

    def powers(self, column: int, used: list[int], net_load: FloatArray | None = None) -> tuple[FloatArray, TimeAxis]:
        """Return the power of each row in W, and the time axis of those rows.

        `used` are all the columns of loads, which cannot be the time. `net_load` is their heating minus their cooling.
        In a table without times, its seasons tell several years of hours from one year of shorter steps.
        """
        values = self.in_si(column)
        label = self.table.label(column)
        key = self.table.headings[column].interval, 0 in used  # a first column without a heading may count the hours
        if key not in self._axes:
            rows = self.table.reported_with(column)
            pattern = values if net_load is None else net_load
            self._axes[key] = find_time_axis(rows, used, self.options.step, pattern, self.options.leap_year)
        axis = self._axes[key]
        if len(values) != axis.row_count:
            raise InputError(f"{label} has {len(values)} values, but the other columns have {axis.row_count}.")
        self.notes += axis.notes
        if not self.is_energy(column):
            return values, axis
        rises = np.diff(values) * (-1 if axis.is_reversed else 1)
        if (rises >= 0).all() and np.mean(rises > 0) > _SHARE_OF_RISES_OF_A_METER:
            raise InputError(f"{label} never falls, like a meter's reading. Give the energy of each row by itself.")
        if axis.sample_times is not None:
            raise InputError(f"{label} is an energy, but the rows come at uneven times. Give a power instead.")
        return values / axis.step, axis

    def hourly_sum(self, columns: list[int]) -> FloatArray | None:
        """Return the hourly sum of some columns in W, for a comparison or a preview. It is None if they are faulty."""
        try:
            with self.without_notes():
                powers = [self.powers(column, columns) for column in columns]
        except InputError:
            return None
        hours = [axis.hourly(values) for values, axis in powers]
        return floats(sum(hours)) if len(set(map(len, hours))) == 1 else None

    @contextmanager
    def without_notes(self) -> Iterator[None]:
        """Discard the notes that arise inside this block, where columns are only looked at and not yet used."""
        count = len(self.notes)
        try:
            yield
        finally:
            del self.notes[count:]
