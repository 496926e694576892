"""Tables 7.3 to 7.6: one year of each layout, with boreholes that are sized for it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE
from ghxlab.studies.gagne_boisvert import building_loops as study
from ghxlab.studies.gagne_boisvert.building_loop_cases import (
    LAYOUTS,
    annual,
    at_full_flow,
    case_plant,
    published_results,
    sized,
)
from ghxlab.studies.gagne_boisvert.building_loop_settings import SIZED_DEPTH, adjusted
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.rows import Row, bounded, compare, kwh, statement

_DEPTH = "Borehole depth"
_MAIN_PUMP = "Electricity of the main pump"
_SHARE = "Pumping share"
_HEAD = "Main pump head at full flow"
_ORDER_OF_SHARES = "Pumping share of one pipe, reverse and direct return"
# The quantities in the order of the tables.
_ORDER = (
    "All electricity",
    "Electricity of the heat pumps",
    _MAIN_PUMP,
    "Electricity of the circulators",
    _SHARE,
    "Seasonal performance factor",
    _HEAD,
    "Circulator head",
    "Pipes in the building",
    _DEPTH,
)
_SHALLOWER = "the sized boreholes are shallower than the published ones. At the published depth, this value is met."
# What ghxlab is known to give where the depth explains a difference, by the case and the name of the row.
_KNOWN_DIFFERENCES: dict[tuple[int, str], tuple[float, ...]] = {
    (1, f"{_HEAD}, one pipe"): (109.7,),
    (2, f"{_HEAD}, one pipe"): (123.4,),
    (2, f"{_MAIN_PUMP}, one pipe"): (2261,),
    (2, f"{_SHARE}, one pipe"): (4.09,),
    (2, _ORDER_OF_SHARES): (4.09, 3.69, 5.07),
    (3, f"{_HEAD}, one pipe"): (96.4,),
    (4, f"{_HEAD}, one pipe"): (110.1,),
    (4, f"{_MAIN_PUMP}, one pipe"): (2018,),
    (4, _ORDER_OF_SHARES): (3.80, 3.40, 3.88),
}


def case_table(case: Case, number: int) -> pd.DataFrame:
    """Return the table of one of the four cases, with the computed and the published value of each layout."""
    runs = {}
    by_layout = {}
    for layout in LAYOUTS:
        parameters = ("fluid", "temperature", "flow", "pressure_gradient", "control_band")
        plant = adjusted(case_plant(number, layout), case, *parameters)
        if case["depth"] == SIZED_DEPTH:
            run = sized(plant)
            plant = plant.replace({"borehole.depth": float(run.depth)})
            depth = study.depth_row(_DEPTH, number, layout, float(run.depth))
        else:
            run = annual(plant)
            by_thesis = published_results(number, layout)["depth (m)"]
            depth = compare(_DEPTH, "m", by_thesis, by_thesis).imposed("this is the published depth.")
        runs[layout] = case.record(run, layout.capitalize())
        by_layout[layout] = {row.quantity: row for row in (depth, *_layout_rows(number, layout, plant, run))}

    rows = [
        replace(by_layout[layout][quantity], quantity=f"{quantity}, {layout}")
        for quantity in (_DEPTH, *_ORDER[:-1])
        for layout in LAYOUTS
        if quantity in by_layout[layout]
    ]
    extra_electricity, order_of_shares = study.ranking_rows(number, runs)
    for row in (*rows[:2], extra_electricity, order_of_shares, *rows[2:], *_conclusions(number, runs)):
        recorded = _KNOWN_DIFFERENCES.get((number, row.quantity))
        case.compare(row.differs(recorded=recorded, drift=0.01 * max(recorded), cause=_SHALLOWER) if recorded else row)
    return _side_by_side(by_layout)


def _layout_rows(number: int, layout: str, plant: gx.Plant, run: xr.Dataset) -> Iterator[Row]:
    """Yield one column of a table, except for the depth."""
    row = published_results(number, layout)
    is_one_pipe = layout == ONE_PIPE
    yield compare("All electricity", "kWh", row["total (kWh)"], kwh(run.total_energy), percent=15)
    heat_pumps = kwh(run.heat_pump_energy)
    yield compare("Electricity of the heat pumps", "kWh", row["heat pumps (kWh)"], heat_pumps, percent=15)
    yield compare(_MAIN_PUMP, "kWh", row["main pump (kWh)"], kwh(run.pump_energy), percent=20)
    yield compare(_SHARE, "%", row["pumping share (%)"], 100 * run.pump_share, percent=20)
    yield compare("Seasonal performance factor", "", row["SPF"], run.seasonal_performance, percent=15)
    pressure_drop = (at_full_flow(plant) if is_one_pipe else run).critical_pressure_drop
    head = compare(_HEAD, "kPa", row["main head (kPa)"], pressure_drop / 1e3, percent=2 if is_one_pipe else 10)
    yield head.calibrated("this value follows from the fitted pipe lengths.")
    pipes = compare("Pipes in the building", "m", row["interior pipes (m)"], run.interior_pipe_length, percent=5)
    yield pipes.calibrated(study.FITTED_POSITIONS)
    if is_one_pipe:
        circulators = kwh(run.circulator_energy)
        yield compare("Electricity of the circulators", "kWh", row["circulators (kWh)"], circulators, percent=20)
        circulator_head = run.circulator_pressure_drop / 1e3
        yield compare("Circulator head", "kPa", row["circulator head (kPa)"], circulator_head, percent=2)


def _conclusions(number: int, runs: Mapping[str, xr.Dataset]) -> Iterator[Row]:
    """Yield the other statements of section 7.7.1."""
    extra = study.increase(runs[DIRECT].total_energy, runs[ONE_PIPE].total_energy)
    yield bounded("Electricity of one pipe above direct return", "%", "1 to 5", extra, low=0, high=7)
    if "depth" in runs[ONE_PIPE]:
        deeper = float(runs[ONE_PIPE].depth - runs[REVERSE].depth)
        by_thesis = published_results(number, ONE_PIPE)["depth (m)"] - published_results(number, REVERSE)["depth (m)"]
        yield statement(
            "Depth of one pipe against reverse return",
            f"{by_thesis:+.0f} m",
            f"{deeper:+.1f} m",
            bool(deeper * by_thesis > 0),
            tolerance="the same sign",
        )


def _side_by_side(by_layout: Mapping[str, Mapping[str, Row]]) -> pd.DataFrame:
    table = pd.DataFrame({"unit": {quantity: by_layout[ONE_PIPE][quantity].unit for quantity in _ORDER}})
    for layout, rows in by_layout.items():
        table[f"{layout}, computed"] = pd.Series({quantity: row.computed for quantity, row in rows.items()})
        table[f"{layout}, published"] = pd.Series({quantity: row.published for quantity, row in rows.items()})
    return table.rename_axis("quantity")
