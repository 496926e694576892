"""Gagné-Boisvert (2017), chapter 7: ten heat pumps on a one-pipe or a two-pipe building loop."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.model.plant.building_loop import DIRECT, ONE_PIPE, REVERSE
from ghxlab.studies.gagne_boisvert.building_loop_cases import (
    CASES,
    LAYOUTS,
    STEPS_PER_HOUR,
    ZONE_THERMAL_MASS,
    annual,
    annual_sweep,
    at_full_flow,
    case_plant,
    published_results,
    sized,
    small_office,
)
from ghxlab.studies.rows import Row, bounded, compare, kwh, listed, statement

BASIS = """
The reference is the thesis's simulation of an office with ten heat pumps in the program TRNSYS. Its borefield model
takes the thermal response of the ground from g-functions. These usually assume a uniform borehole wall temperature,
so the ground model is "uniform wall".

The rows named "depth" come from `size`. They leave out direct return and the long building, which need the same
depths in ghxlab as reverse return and the square building. In all other rows, the depths are imposed as published.
The positions of the heat pumps are calibrated to the published pipe lengths, and the building is calibrated to the
published annual loads. The hourly load profile, the shape of the borefield and the efficiency of the main pump are
assumed.

Cases 1 and 2 are a square building, and cases 3 and 4 are a long one. Cases 1 and 3 have mixed loads, and cases 2 and
4 have cooling loads. "Head" is the pressure rise of the main pump, and "circulator" is that of each heat pump's own
circulator. "Pipes" is the pipe length inside the building. In a one-pipe loop, the flow rises to its maximum when the
fluid temperature comes within the control band of a limit.
"""

BANDS = (2, 3, 4, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9, 10, 12)  # K; the control bands of figure 7.12
HEAD_LOSSES = (1, 2, 3, 4)  # ft of water per 100 ft; the pressure gradients of figure 7.15
GRADIENTS = tuple(98 * each for each in HEAD_LOSSES)  # the same in Pa/m
FLOWS_PER_TON = (1.5, 2.25, 3)  # gpm/ton; the flows of figure 7.16
UNIT_FLOWS = tuple(f"{3 * each} gpm" for each in FLOWS_PER_TON)  # the same for a heat pump of 3 tons
SMALL_CONTROL_VALVE = 3.5  # the Cv of section 7.7.1

FITTED_POSITIONS = "the positions of the heat pumps are fitted to this value."
_ASSUMED = "The depth is imposed, the annual loads are calibrated, and the borehole wall temperature is uniform."
_FITTED_LENGTHS = "this value follows from the fitted pipe lengths and the imposed depth."
_UNKNOWN_PEAKS = (
    "The hourly loads are assumed. Loads with nearly the same annual sum but higher peaks need the published depth."
)
_COOLING_DEPTHS = {ONE_PIPE: 155.7, REVERSE: 153.2, DIRECT: 153.2}  # m; what `size` is known to give


def cases() -> dict[tuple[int, str], gx.Plant]:
    """Return the plant of each case and layout of tables 7.3 to 7.6."""
    return {(number, layout): case_plant(number, layout) for number in CASES for layout in LAYOUTS}


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    for number in CASES:
        for layout in LAYOUTS:
            yield from _named(f"Case {number}, {layout}", _layout_rows(number, layout))
        runs = {layout: annual(case_plant(number, layout)) for layout in LAYOUTS}
        yield from _named(f"Case {number}", ranking_rows(number, runs))
    yield from _cycling()
    yield from _named("Figure 7.12", band_rows(annual_sweep(case_plant(1, ONE_PIPE), "control_band", BANDS)))
    by_gradient = {layout: annual_sweep(case_plant(1, layout), "pressure_gradient", GRADIENTS) for layout in LAYOUTS}
    yield from _named("Figure 7.15", gradient_rows(by_gradient))
    by_flow = {layout: annual_sweep(case_plant(1, layout), "unit_flow", UNIT_FLOWS) for layout in LAYOUTS}
    yield from _named("Figure 7.16", flow_rows(by_flow))
    plant = case_plant(1, REVERSE)
    throttled = annual(plant.replace({"building_loop.control_valve_cv": SMALL_CONTROL_VALVE}))
    yield from _named("Section 7.7.1, reverse return with a Cv of 3.5", valve_rows(annual(plant), throttled))


def _named(prefix: str, short_rows: Iterable[Row]) -> Iterator[Row]:
    """Yield the rows with the figure or case in front of their names."""
    for row in short_rows:
        yield replace(row, quantity=f"{prefix}: {row.quantity[0].lower()}{row.quantity[1:]}")


def _layout_rows(number: int, layout: str) -> Iterator[Row]:
    plant = case_plant(number, layout)
    run = annual(plant)
    row = published_results(number, layout)
    is_square = row["building"] == "square"  # the long building has the same circulators and depths
    if is_square and layout != DIRECT:
        yield depth_row("Depth", number, layout, float(sized(plant).depth))
    if layout == ONE_PIPE:
        full_head = at_full_flow(plant).critical_pressure_drop / 1e3
        head = compare("Head at full flow", "kPa", row["main head (kPa)"], full_head, percent=2)
        if is_square:
            circulator = run.circulator_pressure_drop / 1e3
            yield compare("Circulator", "kPa", row["circulator head (kPa)"], circulator, percent=2)
    else:
        head = compare("Head", "kPa", row["main head (kPa)"], run.critical_pressure_drop / 1e3, percent=10)
    yield head.calibrated(_FITTED_LENGTHS)
    pipes = compare("Pipes", "m", row["interior pipes (m)"], run.interior_pipe_length, percent=5)
    yield pipes.calibrated(FITTED_POSITIONS)
    yield compare("All electricity", "kWh", row["total (kWh)"], kwh(run.total_energy), percent=15, note=_ASSUMED)


def depth_row(quantity: str, number: int, layout: str, depth: float) -> Row:
    """Compare a depth from `size`, in m, with that of tables 7.3 to 7.6."""
    by_thesis = published_results(number, layout)
    row = compare(quantity, "m", by_thesis["depth (m)"], depth, percent=5)
    if by_thesis["loads"] == "cooling":
        return row.differs(recorded=_COOLING_DEPTHS[layout], drift=1, remark=_UNKNOWN_PEAKS)
    return row


def increase(before: xr.DataArray, after: xr.DataArray) -> float:
    """Return by how much a value rises, in %."""
    return 100 * (float(after / before) - 1)


def ranking_rows(number: int, runs: Mapping[str, xr.Dataset]) -> Iterator[Row]:
    """Compare the three layouts of one case with each other, as section 7.7.1 does."""
    extra = increase(runs[REVERSE].total_energy, runs[ONE_PIPE].total_energy)
    yield bounded("Electricity of one pipe above reverse return", "%", "3 to 5", extra, low=1, high=7)
    shares = [100 * float(runs[layout].pump_share) for layout in LAYOUTS]
    yield statement(
        "Pumping share of one pipe, reverse and direct return",
        listed((published_results(number, layout)["pumping share (%)"] for layout in LAYOUTS), ".1f") + " %",
        listed(shares, ".1f") + " %",
        shares == sorted(shares),
        tolerance="the same order",
        numbers=shares,
    )


def _cycling() -> Iterator[Row]:
    """Compare heat pumps that cycle in steps of 3 minutes with the same ones at hourly part load, over a year."""
    for layout in (ONE_PIPE, REVERSE):
        with_thermostats = small_office(layout, {"thermal_mass": ZONE_THERMAL_MASS})
        cycling = annual(with_thermostats.replace({"simulation.step": 3600 / STEPS_PER_HOUR}))
        part_load = annual(small_office(layout, {"control": "part load"}))
        difference = abs(increase(cycling.heat_pump_energy, part_load.heat_pump_energy))
        note = (
            "ghxlab simulates one year with assumed building zones and without start-up losses. "
            "The thesis simulates 30 hours with start-up losses."
        )
        quantity = f"Section 7.6, {layout}: cycling at 3 min against part load by the hour"
        yield bounded(quantity, "%", "under 1.5", difference, high=3, note=note)


def band_rows(by_band: xr.Dataset) -> Iterator[Row]:
    """Compare a sweep of a one-pipe loop over `BANDS` with what the text says of figure 7.12."""
    totals = by_band.total_energy.values
    extra = 100 * (totals[BANDS.index(6)] / totals.min() - 1)
    remark = f"The search is in steps of 0.5 K. The optimum is flat: 6 K needs only {extra:.2f} % more electricity."
    best = bounded("Best control band", "K", "5.5 to 6.5", BANDS[totals.argmin()], low=5.5, high=6.5)
    yield best.differs(recorded=7.5, drift=0.5, remark=remark)
    pump_steps = np.diff(by_band.pump_energy)
    heat_pump_steps = np.diff(by_band.heat_pump_energy)
    yield statement(
        "A wider control band",
        "more pumping, less for the heat pumps",
        f"pumps {kwh(pump_steps.sum()):+.0f} kWh, heat pumps {kwh(heat_pump_steps.sum()):+.0f} kWh from 2 to 12 K",
        bool((pump_steps > 0).all() and (heat_pump_steps < 0).all()),
    )


def gradient_rows(by_gradient: Mapping[str, xr.Dataset]) -> Iterator[Row]:
    """Compare a sweep of each layout over `GRADIENTS` with what the text says of figure 7.15."""
    totals = {layout: np.array([kwh(each) for each in by_gradient[layout].total_energy]) for layout in LAYOUTS}
    extra = totals[ONE_PIPE] - totals[DIRECT]
    name = "Gradient above which one pipe beats direct return"
    if extra[0] > 0 > extra[-1]:
        crossing = np.interp(0, -extra, HEAD_LOSSES)
        yield compare(name, "ft/100 ft", 3, crossing, within=0.5).differs(recorded=2.3, drift=0.1)
    else:
        yield statement(name, "3 ft/100 ft", "not between 1 and 4 ft/100 ft", False)
    rises = [totals[layout][-1] - totals[layout][0] for layout in LAYOUTS]
    yield statement(
        "Rise from 1 to 4 ft/100 ft",
        "one pipe < reverse < direct",
        listed(rises, ".0f") + " kWh",
        rises == sorted(rises),
    )
    yield statement(
        "One pipe against direct return, at 1 and at 4 ft/100 ft",
        "more, then less",
        f"{extra[0]:+.0f}, {extra[-1]:+.0f} kWh",
        bool(extra[0] > 0 > extra[-1]),
    )


def flow_rows(by_flow: Mapping[str, xr.Dataset]) -> Iterator[Row]:
    """Compare a sweep of each layout over `UNIT_FLOWS` with what the text says of figure 7.16."""
    one_pipe, reverse, direct = (by_flow[layout].total_energy.values for layout in LAYOUTS)
    is_rising = bool((np.diff([direct, reverse]) > 0).all())
    yield statement(
        "Two pipes at 1.5, 2.25 and 3 gpm/ton", "rises", listed(map(kwh, reverse), ".0f") + " kWh", is_rising
    )
    yield statement("One pipe", "least at 2.25", listed(map(kwh, one_pipe), ".0f") + " kWh", one_pipe.argmin() == 1)


def valve_rows(usual: xr.Dataset, throttled: xr.Dataset) -> Iterator[Row]:
    """Compare the cost of a small control valve with that in section 7.7.1."""
    pumping = increase(usual.pump_energy, throttled.pump_energy)
    row = compare("Rise of the pump's electricity", "%", 20, pumping, within=5)
    yield row.differs(recorded=28.5, drift=0.5, remark="The thesis names no layout. Direct return meets this value.")
    total = increase(usual.total_energy, throttled.total_energy)
    yield bounded("Rise of all electricity", "%", "under 1", total, high=1).differs(recorded=1.41, drift=0.05)
