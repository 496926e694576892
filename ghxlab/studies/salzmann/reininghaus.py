"""Salzmann (2017), section 4.4: two weeks of the planned network of Reininghaus, in seven cases."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
import xarray as xr

from ghxlab.studies.rows import Row, bounded, compare, published
from ghxlab.studies.salzmann.reininghaus_cases import (
    CASES,
    SEASONAL_SOIL,
    STANET,
    TRNSYS,
    TRNSYS_CONSTANT_SOIL,
    Setup,
    second_week_mean,
    simulated,
)

BASIS = """
The reference is the thesis's simulation of two weeks in seven cases. It is the result of the program STANET (the
column STANET-IWT), except for cases 4 and 5, where it is that of TRNSYS. Nothing was measured.

The thesis gives neither the layout of the network nor the loads. The load is calibrated to the published peak, mean
and minimum, which determines the mass flows. The layout and each consumer's share of the load are calibrated to the
published pressures, travel times and temperatures. The heat loss is therefore the main independent comparison. In
cases 4 and 5, the heating curve and the outdoor temperatures are assumed too.

"Total mass" is the mass of water that is pumped in the two weeks. The rows for the second week give the mean supply
temperature.
"""

FITTED_LAYOUT = "the network layout and the consumers' shares of the load are fitted to this value."
SCALED_LOAD = "the assumed load is scaled to this value."
ASSUMED_CURVE = "The heating curve and the outdoor temperatures are assumed."
FIRST_DAY = (
    "the peak occurs on the first day, before the supply temperature is raised, and the assumed load of that day is "
    "too high."
)
WITH_HEATING_CURVE = (4, 5)


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    for number in CASES:
        run = simulated(Setup(number))
        mean = second_week_row(number, "second week at the farthest consumer", run)
        if number == 4:
            mean = mean.differs(recorded=83.5, drift=0.1, remark=ASSUMED_CURVE)
        for row in (*main_rows(number, run), mean):
            yield replace(row, quantity=f"Reininghaus {number}: {row.quantity}")
    constant, seasonal = (second_week_mean(simulated(Setup(3, model))) for model in ("soil", SEASONAL_SOIL))
    note = "The soil properties and the seasonal soil temperature are assumed."
    yield bounded(
        "Reininghaus 3: constant against seasonal soil", "K", 0.2, abs(seasonal - constant), high=0.5, note=note
    )


def published_results(number: int) -> pd.DataFrame:
    """Return the published results of a case, with one row for each program."""
    return published("salzmann-2017-tables-4-21-to-4-27").loc[[number]].set_index("program")


def published_means(number: int) -> dict[str, float]:
    """Return the second week's mean supply temperature at the farthest consumer in °C, by program."""
    table = published("salzmann-2017-table-4-19")
    return {program: float(table[program][number]) for program in table.columns}


def main_rows(number: int, run: xr.Dataset) -> list[Row]:
    """Return the comparisons of a case's heat loss, total mass, peak flow and highest pressure drop."""
    table = published_results(number).T
    has_curve = number in WITH_HEATING_CURVE
    # Of the runs of TRNSYS, only the one with a seasonal soil temperature has pressures.
    reference = table[TRNSYS_CONSTANT_SOIL.name].fillna(table[TRNSYS.name]) if has_curve else table[STANET.name]
    mass_percent = 0.5 if has_curve else 2 if number == 7 else 0.7
    note = ASSUMED_CURVE if has_curve else ""
    lost = compare("heat lost", "MWh", reference["heat lost (MWh)"], run.heat_lost / 3.6e9, percent=5, note=note)
    mass = compare("total mass", "t", reference["total mass (t)"], run.total_mass / 1e3, percent=mass_percent)
    flow = compare("peak flow", "t/h", reference["peak flow (t/h)"], 3.6 * run.highest_mass_flow, percent=1.5)
    pressure = run.highest_pressure_drop / 1e5
    drop = compare("highest pressure drop", "bar", reference["highest pressure (bar)"], pressure, percent=10)
    if number == 7:
        remark = "With 18 % less load on that day, ghxlab gives 131 t/h and 12.6 bar."
        flow = flow.differs(recorded=157.5, drift=1.5, cause=FIRST_DAY, remark=remark)
        drop = drop.differs(
            recorded=17.1, drift=0.3, cause="the same as in the row above.", remark="TRNSYS gives 13.3 bar."
        )
    else:
        flow, drop = flow.calibrated(SCALED_LOAD), drop.calibrated(FITTED_LAYOUT)
    return [lost, mass.calibrated(SCALED_LOAD), flow, drop]


def second_week_row(number: int, quantity: str, run: xr.Dataset) -> Row:
    """Return the comparison of the second week's mean with the range of the four programs of table 4-19."""
    means = published_means(number).values()
    low, high = min(means), max(means)
    row = bounded(quantity, "°C", f"{low:g} to {high:g}", second_week_mean(run), low=low - 1, high=high + 1)
    return row.calibrated(FITTED_LAYOUT)
