"""Gagné-Boisvert (2017), chapter 7: ten heat pumps on a one-pipe or a two-pipe building loop."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import ghxlab as gx
from ghxlab.model.plant.building_loop import DIRECT, LAYOUTS, ONE_PIPE, REVERSE
from ghxlab.studies.rows import UNIFORM_WALL, Row, bounded, compare, kwh, listed, published, statement

BASIS = """
The reference is the thesis's simulation of an office with ten heat pumps in the program TRNSYS. Its borefield model
takes the thermal response of the ground from g-functions. These usually assume a uniform borehole wall temperature,
so the ground model is "uniform wall".

The borehole depths are imposed as published, and are not found by `size`. The positions of the heat pumps are
calibrated to the published pipe lengths, and the building is calibrated to the published annual loads. The hourly
load profile, the shape of the borefield and the efficiency of the main pump are assumed.

Cases 1 and 2 are a square building, and cases 3 and 4 are a long one. Cases 1 and 3 have mixed loads, and cases 2 and
4 have cooling loads. "Head" is the pressure rise of the main pump, and "circulator" is that of each heat pump's own
circulator. "Pipes" is the pipe length inside the building. In a one-pipe loop, the flow rises to its maximum when the
fluid temperature comes within the control band of a limit.
"""

# The changes to the example for the long building and for the cooling loads. The positions of the heat pumps are
# chosen to give the published pipe lengths, and the heat gains are calibrated to 214,300 kWh of cooling per year.
_CHANGES: dict[str, Mapping[str, object]] = {
    "long": {"heat_pumps.*.x": list(range(0, 100, 10)), "heat_pumps.*.y": 10},
    "cooling": {
        "fluid": "water",
        "ground.surface_temperature": 20,
        "weather": {"mean": 22, "yearly_amplitude": 6, "daily_amplitude": 4},
        "heat_pumps.*.building": None,
        "building.gains": 18_130,
        "building.daytime_gains": 20_000,
        "building.set_point": 0,
    },
}
_ASSUMED = "The depth is imposed, the annual loads are calibrated, and the borehole wall temperature is uniform."
_FITTED_LENGTHS = "this value follows from the fitted pipe lengths and the imposed depth."


def cases() -> dict[tuple[int, str], gx.Plant]:
    """Return the plant of each case and layout of tables 7.3 to 7.6."""
    office = gx.example("office").replace(UNIFORM_WALL)
    plants = {}
    for _, row in published("gagne-boisvert-2017-tables-7-3-to-7-6").reset_index().iterrows():
        changes = {**_CHANGES.get(row["building"], {}), **_CHANGES.get(row["loads"], {})}
        layout_and_depth = {"building_loop.layout": row["layout"], "borehole.depth": row["depth (m)"]}
        plants[row["case"], row["layout"]] = office.replace(changes).replace(layout_and_depth)
    return plants


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    office = gx.example("office").replace(UNIFORM_WALL)
    plants = cases()
    table = published("gagne-boisvert-2017-tables-7-3-to-7-6").set_index("layout", append=True)
    for case in range(1, 5):
        runs = {layout: gx.simulate(plants[case, layout]).drop_dims("time") for layout in (ONE_PIPE, REVERSE, DIRECT)}
        by_thesis = table.loc[[(case, layout) for layout in runs]]
        for (layout, run), (_, row) in zip(runs.items(), by_thesis.iterrows(), strict=True):
            yield from _layout(f"Case {case}, {layout}", plants[case, layout], run, row)
        extra = 100 * (runs[ONE_PIPE].total_energy / runs[REVERSE].total_energy - 1)
        yield bounded(f"Case {case}: electricity of one pipe above reverse return", "%", "3 to 5", extra, low=1, high=7)
        shares = [100 * float(run.pump_share) for run in runs.values()]
        yield statement(
            f"Case {case}: pumping share of one pipe, reverse and direct return",
            listed(by_thesis["pumping share (%)"], ".1f") + " %",
            listed(shares, ".1f") + " %",
            shares == sorted(shares),
            tolerance="the same order",
        )
    yield from _cycling(office)
    yield from _control_band(office)
    yield from _pressure_gradient(office)
    yield from _heat_pump_flow(office)


def _layout(name: str, plant: gx.Plant, run: xr.Dataset, row: "pd.Series[Any]") -> Iterator[Row]:
    if plant.building_loop and plant.building_loop.layout == ONE_PIPE:
        at_full_flow = gx.simulate(plant.replace({"building_loop.minimum_flow": 1})).critical_pressure_drop
        head = compare(f"{name}: head at full flow", "kPa", row["main head (kPa)"], at_full_flow / 1e3, percent=2)
        if row["building"] == "square":  # the long building has the same circulators
            circulator = run.circulator_pressure_drop / 1e3
            yield compare(f"{name}: circulator", "kPa", row["circulator head (kPa)"], circulator, percent=2)
    else:
        head = compare(f"{name}: head", "kPa", row["main head (kPa)"], run.critical_pressure_drop / 1e3, percent=10)
    yield head.calibrated(_FITTED_LENGTHS)
    pipes = compare(f"{name}: pipes", "m", row["interior pipes (m)"], run.interior_pipe_length, percent=5)
    yield pipes.calibrated("the positions of the heat pumps are fitted to this value.")
    yield compare(
        f"{name}: all electricity", "kWh", row["total (kWh)"], kwh(run.total_energy), percent=15, note=_ASSUMED
    )


def _cycling(office: gx.Plant) -> Iterator[Row]:
    """Compare heat pumps that cycle in steps of 3 minutes with the same ones at hourly part load."""
    heat_losses = (110, 130, 140, 150)  # W/K, of four building zones
    units = [
        {"x": 20 * number, "y": 0, "building": {"heat_loss": loss, "thermal_mass": 5e6}}
        for number, loss in enumerate(heat_losses, 1)
    ]
    changes = {"heat_pumps": units, "building": None, "field.columns": 4, "field.rows": 1, "borehole.depth": 180}
    small_office = office.replace(changes | {"building_loop.part_load_losses": False})
    hourly = [
        unit | {"building": {"heat_loss": loss, "control": "part load"}}
        for unit, loss in zip(units, heat_losses, strict=True)
    ]
    for layout in (ONE_PIPE, REVERSE):
        cycling = gx.simulate(small_office.replace({"building_loop.layout": layout, "simulation.step": 180}))
        part_load = gx.simulate(small_office.replace({"building_loop.layout": layout, "heat_pumps": hourly}))
        difference = 100 * abs(float(part_load.heat_pump_energy / cycling.heat_pump_energy) - 1)
        note = (
            "ghxlab simulates one year with assumed building zones and without start-up losses. "
            "The thesis simulates 30 hours with start-up losses."
        )
        quantity = f"Section 7.6, {layout}: cycling at 3 min against part load by the hour"
        yield bounded(quantity, "%", "under 1.5", difference, high=3, note=note)


def _annual_sweep(office: gx.Plant, key: str, values: list[object], layouts: tuple[str, ...] = LAYOUTS) -> xr.Dataset:
    """Return the annual results of a sweep over the layouts and over one key of `building_loop`."""
    axes = {"building_loop.layout": layouts, f"building_loop.{key}": values}
    swept = gx.sweep(lambda plant: gx.simulate(plant).drop_dims("time"), office, axes, progress=False)
    return swept.rename({"building_loop.layout": "layout"})


def _control_band(office: gx.Plant) -> Iterator[Row]:
    bands = [2, 4, 6, 6.5, 7, 7.5, 8, 12]  # K
    by_band = _annual_sweep(office, "control_band", [*bands], (ONE_PIPE,)).isel(layout=0)
    holds = (np.diff(by_band.pump_energy) > 0).all() and (np.diff(by_band.heat_pump_energy) < 0).all()
    yield statement(
        "Figure 7.12: a wider control band",
        "more pumping, less for the heat pumps",
        f"pumps {kwh(np.diff(by_band.pump_energy).sum()):+.0f} kWh, "
        f"heat pumps {kwh(np.diff(by_band.heat_pump_energy).sum()):+.0f} kWh from 2 to 12 K",
        bool(holds),
    )
    totals = by_band.total_energy.values
    extra = 100 * (totals[bands.index(6)] / totals.min() - 1)
    remark = f"The search is in steps of 0.5 K. The optimum is flat: 6 K needs only {extra:.2f} % more electricity."
    best = bounded("Figure 7.12: best control band", "K", "5.5 to 6.5", bands[totals.argmin()], low=5.5, high=6.5)
    yield best.differs(recorded=7.5, drift=0.5, remark=remark)


def _pressure_gradient(office: gx.Plant) -> Iterator[Row]:
    gradients: list[object] = [98, 392]  # Pa/m, which is 1 and 4 ft of water per 100 ft
    one, direct, reverse = _annual_sweep(office, "pressure_gradient", gradients).total_energy.values
    rises = [kwh(np.diff(each)[0]) for each in (one, reverse, direct)]
    computed = listed(rises, ".0f") + " kWh"
    yield statement(
        "Figure 7.15: rise from 1 to 4 ft/100 ft", "one pipe < reverse < direct", computed, rises == sorted(rises)
    )
    yield statement(
        "Figure 7.15: one pipe against direct return, at 1 and at 4 ft/100 ft",
        "more, then less",
        f"{kwh(one[0] - direct[0]):+.0f}, {kwh(one[1] - direct[1]):+.0f} kWh",
        one[0] > direct[0] and one[1] < direct[1],
    )


def _heat_pump_flow(office: gx.Plant) -> Iterator[Row]:
    one, direct, reverse = _annual_sweep(office, "unit_flow", ["4.5 gpm", "6.75 gpm", "9 gpm"]).total_energy.values
    rising = bool((np.diff([direct, reverse]) > 0).all())
    yield statement(
        "Figure 7.16: two pipes at 1.5, 2.25 and 3 gpm/ton",
        "rises",
        listed(map(kwh, reverse), ".0f") + " kWh",
        rising,
    )
    yield statement(
        "Figure 7.16: one pipe",
        "least at 2.25",
        listed(map(kwh, one), ".0f") + " kWh",
        one.argmin() == 1,
    )
