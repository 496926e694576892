"""This module reads the CSV files of EnergyPlus: variables (eplusout.csv) and meters (eplusmtr.csv)."""

import re
from dataclasses import replace
from itertools import pairwise

from ghxlab.errors import InputError
from ghxlab.files.tables.grids import Grid, NumberedRow
from ghxlab.files.tables.headings import NO_LOAD, Heading, heading_of
from ghxlab.files.tables.layouts.parts import row_of_headings, rows_below, texts
from ghxlab.files.tables.table import Table
from ghxlab.model.plant.loads import BUILDING_LOADS
from ghxlab.model.schema.hourly_series import DAYS_IN_MONTHS

# "Key:Variable name [unit](interval)", where the key names a zone or a component. A meter has no key.
_HEADING = re.compile(r"(.+?) ?\[([^\[\]]*)\] ?\(([A-Za-z ]+)\)")
_TIME_STAMP = re.compile(r"(0[1-9]|1[0-2])/(\d\d) (\d\d:\d\d)(?::\d\d)?")
_SHORT_INTERVALS = {"hourly", "timestep", "each call"}
_FUEL = re.compile(r"Gas\b|Propane|FuelOil|Fuel Oil|Diesel|Gasoline|Coal|OtherFuel")
# These variables are gains and losses, although their names say "heating" or "cooling".
_HEAT_BALANCE = re.compile(
    r"(?:Site|Surface|People|Lights) |(?:Zone|Space|Enclosure) "
    r"(?:People|Lights|\w+ Equipment|Total Internal|Infiltration|Ventilation|Mixing|Windows|Opaque|Air Heat Balance)"
)
# These add up over their keys. The demands of plant loops do not, since one loop may serve another.
_ADDITIVE = re.compile(r"(?:Zone|Air System|Heating Coil|Cooling Coil|Baseboard|Water Use Equipment) ")
_NOTE_ON_SENSIBLE_LOADS = ' The variables "Zone Air System Sensible" include neither latent heat nor zone multipliers.'
_ADVICE_ON_TIMES = ' Let EnergyPlus report "Timestep" or "Hourly" values, since "Detailed" ones come at uneven times.'
_LONGEST_SIZING_PERIOD = 31  # days

_Day = tuple[int, int]  # month and day


def table(grid: Grid) -> Table | None:
    """Return the table of an EnergyPlus file without its design days, or None."""
    top = row_of_headings(grid, lambda cells: "date/time" in map(str.lower, cells) and len(cells) > 1)
    if top is None:
        return None
    headings = [_heading(text) for text in texts(grid.rows[top])]
    intervals = {each.interval for each in headings if each.interval}
    time_column = [each.text.lower() for each in headings].index("date/time")
    if not intervals and not _time_stamp(grid.rows[top + 1], time_column):
        return None  # neither the headings nor the times are those of EnergyPlus
    rows = rows_below(grid, top)
    if intervals and not intervals & _SHORT_INTERVALS:
        if len(rows) == 12:
            return None  # twelve months are read as an ordinary table
        raise InputError('the file has no hourly values. Let EnergyPlus report them as "Hourly" or "Timestep".')
    rows, design_days = _run_period(rows, time_column)
    note = f"The file's {design_days} design days were left out." if design_days > 1 else "A design day was left out."
    if grid.separator == ",":
        grid = replace(grid, decimal=grid.decimal or ".")
    has_sensible_loads = any(heading.meaning.startswith("Zone Air System Sensible") for heading in headings)
    return replace(
        Table.of(grid, headings, rows),
        notes=(note,) if design_days else (),
        advice_on_times=_ADVICE_ON_TIMES if "each call" in intervals else "",
        note_on_loads=BUILDING_LOADS + (_NOTE_ON_SENSIBLE_LOADS if has_sensible_loads else ""),
    )


def _heading(text: str) -> Heading:
    """Interpret a heading by the name of its variable only, since a zone may be called "Cold store"."""
    parts = _HEADING.fullmatch(text)
    if parts is None:
        return heading_of(text)
    name, unit, interval = parts.groups()
    variable = name.rpartition(":")[2]
    meaning = variable if " " in variable else name
    heading = replace(heading_of(f"{meaning} [{unit}]"), text=text, meaning=meaning, interval=interval.lower())
    is_no_load = unit in ("W", "J") and (_FUEL.search(meaning) or _HEAT_BALANCE.match(meaning))
    if is_no_load or not unit or heading.interval not in _SHORT_INTERVALS:
        # Gains and losses are called "heating" too, but they do not show that the building is heated.
        return replace(heading, role=NO_LOAD, serves=None if _HEAT_BALANCE.match(meaning) else heading.serves)
    has_parts = meaning != name and _ADDITIVE.match(meaning)
    return replace(heading, group="*:" + text[len(name) - len(meaning) :] if has_parts else text)


def _time_stamp(row: NumberedRow, column: int) -> re.Match[str] | None:
    return _TIME_STAMP.fullmatch(str(row[1][column])) if column < len(row[1]) else None


def _run_period(rows: list[NumberedRow], time_column: int) -> tuple[list[NumberedRow], int]:
    """Return the rows of the run period, and the number of design days that were left out."""
    starts = []  # the index of each day's first row
    days: list[_Day] = []
    last_clock = ""
    for index, row in enumerate(rows):
        stamp = _time_stamp(row, time_column)
        if stamp is None:
            return rows, 0
        day = (int(stamp[1]), int(stamp[2]))
        clock = stamp[3]
        if not days or day != days[-1] or (last_clock == "24:00" and clock < last_clock):
            starts.append(index)
            days.append(day)
        last_clock = clock
    # A period is a run of consecutive days.
    breaks = [n for n in range(1, len(days)) if not _follows(days[n], days[n - 1])]
    periods = list(pairwise([0, *breaks, len(days)]))
    if breaks and len(periods) == len(days) <= _LONGEST_SIZING_PERIOD:
        raise InputError(
            'the file holds only design days. Set "Run Simulation for Weather File Run Periods" to Yes in '
            "SimulationControl, and run EnergyPlus again."
        )
    # Longer sizing periods are left out only if whole years remain. Otherwise they may be a year with a gap.
    first, end = _span_of_periods(periods, longer_than=_LONGEST_SIZING_PERIOD)
    extra_days = sum(day != (2, 29) for day in days[first:end]) % 365
    if extra_days == 1 and days[first] != (1, 1) and (first or days[first] == (12, 31)):
        first += 1  # the last design day happens to be the day before the run period
    elif extra_days:
        first, end = _span_of_periods(periods, longer_than=1)
    starts.append(len(rows))
    return rows[starts[first] : starts[end]], len(days) - (end - first)


def _span_of_periods(periods: list[tuple[int, int]], longer_than: int) -> tuple[int, int]:
    """Return the first day and the end of the periods that last more than so many days, or else of all periods."""
    long_ones = [(first, end) for first, end in periods if end - first > longer_than] or periods
    return long_ones[0][0], long_ones[-1][1]


def _follows(day: _Day, before: _Day) -> bool:
    """Tell whether `day` is the day after `before`, with or without a 29 February."""
    month, number = before
    return day == (month, number + 1) or (number >= DAYS_IN_MONTHS[month - 1] and day == (month % 12 + 1, 1))
