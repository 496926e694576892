"""Gagné-Boisvert (2017), chapter 6: a year with each antifreeze."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.studies.gagne_boisvert.capacity import local_resistance
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare, kwh, published, statement

BASIS = """
The reference is the thesis's simulation in TRNSYS. Its borehole model takes the ground's response from g-functions,
which usually hold for one wall temperature, so the ground model is "uniform wall". The thesis publishes neither its
heat pump's performance map nor its weather. The study takes the straight lines of table 7.2 and an assumed climate,
calibrated to 20,200 kWh of heating. One factor on the COP is calibrated on water at 4.5 gpm. The ground's 10 °C and
the 20 m of connecting pipe are assumed, and were kept because they fit. The rows for water are hypothetical, since it
would freeze.
"""

_PARALLEL = {"field": {"columns": 2, "spacing": 6}, "borehole.depth": 75}
_CALIBRATED_CASE = "water at 4.5 gpm"
_PARALLEL_KWH = {"PG 30 %": 6479, "methanol 15 %": 6128, "water": 6005}  # what ghxlab is recorded to give
_CORRECTIONS = {
    "capacity and power": ["capacity", "power"],
    "head loss": ["head_loss"],
    "all three": ["capacity", "power", "head_loss"],
}


def cases() -> dict[str, gx.Plant]:
    """The plant of each row of tables 6.3 and 6.4."""
    plant = gx.example("three-ton").replace(UNIFORM_WALL)
    return {
        str(case): plant.replace(
            {"fluid": row["fluid"], "operation.volume_flow": f"{row['flow (gpm)']} gpm"}
            | (_PARALLEL if row["boreholes"] == 2 else {})
        )
        for case, row in published("gagne-boisvert-2017-tables-6-3-and-6-4").iterrows()
    }


def rows() -> Iterator[Row]:
    plants = cases()
    runs = {case: gx.simulate(plant).drop_dims("time") for case, plant in plants.items()}
    yield from _factors()
    yield from _steady(plants["PG 30 % at 9 gpm"])
    yield from _years(runs)
    yield from _conclusions(runs)
    yield from _without_corrections(plants, runs)


def _years(runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    for case, row in published("gagne-boisvert-2017-tables-6-3-and-6-4").iterrows():
        run = runs[str(case)]
        yield compare(f"{case}: peak head", "kPa", row["peak head (kPa)"], run.critical_pressure_drop / 1e3, percent=12)
        total = compare(f"{case}: all electricity", "kWh", row["total (kWh)"], kwh(run.total_energy), percent=4)
        if case == _CALIBRATED_CASE:
            total = total.calibrated("the factor on the COP is fitted to it.")
        elif row["boreholes"] == 2:
            warmer = row["lowest inlet (degC)"] - float(run.lowest_outlet_temperature)
            remark = (
                f"The thesis's lowest heat pump inlet is {warmer:.1f} K warmer than ghxlab's. Ground that much warmer "
                "closes the gap, but why the thesis's inlet is warmer is not known."
            )
            total = total.differs(recorded=_PARALLEL_KWH[row["fluid"]], drift=30, remark=remark)
        yield total
        yield compare(f"{case}: pump", "kWh", row["pump (kWh)"], kwh(run.pump_energy), percent=20)


def _factors() -> Iterator[Row]:
    cause = (
        "ghxlab compares with water at 0 °C. With water at 1 °C, all nine values of the table are met. "
        "The thesis does not say which it took."
    )
    for percent, factors in published("gagne-boisvert-2017-table-6-2").iterrows():
        found = gx.antifreeze_factors(f"propylene glycol {percent} %")
        for name, value in factors.items():
            quantity = f"Table 6.2, {percent} %: {str(name).replace('_', ' ')}"
            row = compare(quantity, "", value, found[name], within=0.02 if name == "head_loss_factor" else 0.002)
            is_known_to_differ = (percent, name) == (25, "capacity_factor")
            yield row.differs(recorded=0.9470, drift=0.0001, cause=cause) if is_known_to_differ else row


def _steady(plant: gx.Plant) -> Iterator[Row]:
    note = "The pipes' distance from the axis is the one that was fitted to borehole B of chapter 5."
    for flow, resistance in (("4.5 gpm", 0.202), ("9 gpm", 0.123)):
        found = local_resistance(plant.replace({"operation.volume_flow": flow}))
        yield compare(f"Table 6.1: resistance at {flow}", "m K/W", resistance, found, percent=2, note=note)
    flows = np.linspace(2e-4, 4e-4, 401)
    reynolds = gx.sweep(gx.design, plant, {"operation.volume_flow": flows}).reynolds[:, 0]
    yield compare(
        "30 % propylene glycol turns laminar at", "l/s", 0.32, 1e3 * np.interp(2300, reynolds, flows), percent=2
    )
    yield compare(
        "Power parameter of 9 gpm in 1.25 in", "gpm³/in⁵", 239, gx.power_parameter("9 gpm", "1.25 in"), percent=0.5
    )
    pipe = {"borehole": {"depth": 50, "probe": "single U", "pipe_inner_diameter": "1.25 in"}, "ground": None}
    bare = gx.design(plant.replace(pipe | {"fluid": "ethanol 30 %", "components": [], "heat_pump": None}))
    yield compare("30 % ethanol in it: hydraulic power", "W/m", 0.19, bare.hydraulic_power / 100, percent=2)


def _conclusions(runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    totals = {case: kwh(run.total_energy) for case, run in runs.items()}
    gains = [totals[case] - totals[case.replace("9 gpm", "4.5 gpm")] for case in totals if case.endswith("9 gpm")]
    yield statement("Low flow against high", "wins for every fluid", f"by {min(gains):.0f} kWh or more", min(gains) > 0)
    single = {case: total for case, total in totals.items() if "parallel" not in case and "water" not in case}
    best = min(single, key=single.__getitem__)
    yield statement("The best antifreeze", "methanol 15 % at 4.5 gpm", best, best == "methanol 15 % at 4.5 gpm")
    parallel = [case for case in totals if case.endswith(" in parallel")]
    gains = [totals[case.removesuffix(" in parallel")] - totals[case] for case in parallel]
    yield statement("Parallel boreholes against high flow", "win", f"by {min(gains):.0f} kWh or more", min(gains) > 0)
    more = [totals[case] - totals[case.replace("9 gpm in parallel", "4.5 gpm")] for case in parallel]
    yield statement(
        "Parallel boreholes against low flow, for PG 30 %, methanol 15 % and water",
        "-185, -149, -149 kWh",
        ", ".join(f"{each:+.0f}" for each in more) + " kWh",
        max(more) < 0,
        tolerance="the same signs",
        numbers=more,
    ).differs(
        recorded=(231, 179, 166),
        drift=15,
        remark="ghxlab reverses the thesis's conclusion. With the thesis's warmer inlets it would agree, as above.",
    )


def _without_corrections(plants: dict[str, gx.Plant], runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    words = "pump {:.1f} %, total {:.1f} %"
    for fluid, (without, *by_thesis) in published("gagne-boisvert-2017-table-6-5").iterrows():
        case = f"{fluid} at 9 gpm"
        run = gx.simulate(plants[case].replace({f"corrections.{key}": False for key in _CORRECTIONS[without]}))
        changes = [100 * float(run[name] / runs[case][name] - 1) for name in ("pump_energy", "total_energy")]
        quantity, holds = f"Table 6.5, {fluid} without {without}", max(changes) < 0
        yield statement(quantity, words.format(*by_thesis), words.format(*changes), holds, tolerance="the same signs")
