"""EnergyPlus: the CSV files of variables (eplusout.csv) and of meters (eplusmtr.csv)."""

import re
from dataclasses import replace
from itertools import pairwise

from ghxlab.errors import InputError
from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import NO_LOAD, Heading, heading_of
from ghxlab.files.tables.layouts.parts import row_of_headings, rows_below, texts
from ghxlab.files.tables.table import NumberedRow, Table
from ghxlab.model.plant.loads import BUILDING_LOADS
from ghxlab.model.schema.hourly_series import DAYS_IN_MONTHS

# "Key:Variable name [unit](interval)", where the key names a zone or a component. A meter has no key.
_HEADING = re.compile(r"(.+?) ?\[([^\[\]]*)\] ?\(([A-Za-z ]+)\)")
_STAMP = re.compile(r"(0[1-9]|1[0-2])/(\d\d) (\d\d:\d\d)(?::\d\d)?")
_SHORT_INTERVALS = {"hourly", "timestep", "each call"}
_FUEL = re.compile(r"Gas\b|Propane|FuelOil|Fuel Oil|Diesel|Gasoline|Coal|OtherFuel")
_HEAT_BALANCE = re.compile(
    r"(?:Site|Surface|People|Lights) |(?:Zone|Space|Enclosure) "
    r"(?:People|Lights|\w+ Equipment|Total Internal|Infiltration|Ventilation|Mixing|Windows|Opaque|Air Heat Balance)"
)
# These add up over their keys. The demands of plant loops do not, since one loop may serve another.
_ADDITIVE = re.compile(r"(?:Zone|Air System|Heating Coil|Cooling Coil|Baseboard|Water Use Equipment) ")
_SENSIBLE = ' The variables "Zone Air System Sensible" hold no latent heat, and they leave out zone multipliers.'
_LONGEST_SIZING_PERIOD = 31  # days

_Day = tuple[int, int]  # month and day


def table(grid: Grid) -> Table | None:
    top = row_of_headings(grid, lambda cells: "date/time" in map(str.lower, cells) and len(cells) > 1)
    if top is None:
        return None
    headings = [_heading(text) for text in texts(grid.rows[top])]
    intervals = {each.interval for each in headings if each.interval}
    time_column = [each.text.lower() for each in headings].index("date/time")
    if not intervals and not _stamp(grid.rows[top + 1], time_column):
        return None  # neither its headings nor its times
    if intervals and not intervals & _SHORT_INTERVALS:
        if len(rows_below(grid, top)) == 12:
            return None  # twelve months, which may come with their peaks
        raise InputError('has no hourly values; let EnergyPlus report the variables as "Hourly" or "Timestep"')
    rows, sizing_days = _run_period(rows_below(grid, top), time_column)
    notes = [
        f"The file's {sizing_days} design days were left out." if sizing_days > 1 else "A design day was left out."
    ]
    grid = replace(grid, decimal=grid.decimal or ".") if grid.separator == "," else grid
    advice = '; let EnergyPlus report "Timestep" or "Hourly" values, since "Detailed" ones come at uneven times'
    found = Table.of(grid, headings, rows, *notes * bool(sizing_days))
    note = BUILDING_LOADS + _SENSIBLE * any(each.meaning.startswith("Zone Air System Sensible") for each in headings)
    return replace(found, advice_on_times=advice * ("each call" in intervals), note_on_loads=note)


def _heading(text: str) -> Heading:
    """Only the variable's name tells what a column holds: a zone may be called "Cold store"."""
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


def _stamp(row: NumberedRow, column: int) -> re.Match[str] | None:
    return _STAMP.fullmatch(str(row[1][column])) if column < len(row[1]) else None


def _run_period(rows: list[NumberedRow], time_column: int) -> tuple[list[NumberedRow], int]:
    """The rows without those of the design days, and the number of those days."""
    starts, days, last_clock = [], list[_Day](), ""
    for place, row in enumerate(rows):
        stamp = _stamp(row, time_column)
        if stamp is None:
            return rows, 0
        day, clock = (int(stamp[1]), int(stamp[2])), stamp[3]
        if not days or day != days[-1] or (last_clock == "24:00" and clock < last_clock):
            starts.append(place)
            days.append(day)
        last_clock = clock
    breaks = [n for n in range(1, len(days)) if not _follows(days[n], days[n - 1])]
    periods = list(pairwise([0, *breaks, len(days)]))
    if breaks and len(periods) == len(days) <= _LONGEST_SIZING_PERIOD:
        raise InputError(
            'holds only design days; set "Run Simulation for Weather File Run Periods" to Yes in SimulationControl, '
            "and run EnergyPlus again"
        )
    # Longer sizing periods are left out only if whole years remain. Otherwise they may be a year with a gap.
    first, end = _span(periods, longer_than=_LONGEST_SIZING_PERIOD)
    beyond_whole_years = sum(day != (2, 29) for day in days[first:end]) % 365
    if beyond_whole_years == 1 and days[first] != (1, 1) and (first or days[first] == (12, 31)):
        first += 1  # the last design day happens to be the day before the run period
    elif beyond_whole_years:
        first, end = _span(periods, longer_than=1)
    starts.append(len(rows))
    return rows[starts[first] : starts[end]], len(days) - (end - first)


def _span(periods: list[tuple[int, int]], longer_than: int) -> tuple[int, int]:
    long_ones = [(first, end) for first, end in periods if end - first > longer_than] or periods
    return long_ones[0][0], long_ones[-1][1]


def _follows(day: _Day, before: _Day) -> bool:
    month, number = before
    return day == (month, number + 1) or (number >= DAYS_IN_MONTHS[month - 1] and day == (month % 12 + 1, 1))
