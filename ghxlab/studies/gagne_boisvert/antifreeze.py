"""Gagné-Boisvert (2017), chapter 6: a year with each antifreeze."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.studies.gagne_boisvert.capacity import local_resistance
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare, kwh, published, statement

_PARALLEL = {"field": {"columns": 2, "spacing": 6}, "borehole.depth": 75}
_TOO_WARM = "The thesis has the inlet {:.1f} K warmer than the same 150 m can give; ground that much warmer gives {}."
_CALIBRATED_CASE = "water at 4.5 gpm"


def rows() -> Iterator[Row]:
    plant = gx.example("three-ton").replace(UNIFORM_WALL)
    yield from _factors()
    yield from _steady(plant)
    runs, lifted = {}, {}
    for case, row in published("gagne-boisvert-2017-tables-6-3-and-6-4").iterrows():
        changes = {"fluid": row["fluid"], "operation.volume_flow": f"{row['flow (gpm)']} gpm"}
        varied = plant.replace(changes | (_PARALLEL if row["boreholes"] == 2 else {}))
        runs[str(case)] = run = gx.simulate(varied).drop_dims("time")
        yield compare(f"{case}: peak head", "kPa", row["peak head (kPa)"], run.critical_pressure_drop / 1e3, percent=12)
        total = compare(f"{case}: all electricity", "kWh", row["total (kWh)"], kwh(run.total_energy), percent=4)
        if case == _CALIBRATED_CASE:
            total = total.calibrated("The COP's one factor is set to it; the weather and the room are assumed.")
        elif row["boreholes"] == 2:
            lift = row["lowest inlet (degC)"] - float(run.lowest_outlet_temperature)
            warmer = gx.simulate(varied.replace({"ground.surface_temperature": 10 + lift}))
            lifted[str(case)] = kwh(warmer.total_energy)
            if abs(lifted[str(case)] / row["total (kWh)"] - 1) < 0.04:
                total = total.explained(_TOO_WARM.format(lift, f"{lifted[str(case)]:.0f} kWh"))
        yield total
        yield compare(f"{case}: pump", "kWh", row["pump (kWh)"], kwh(run.pump_energy), percent=20)
    yield from _conclusions(runs, lifted)
    yield from _without_corrections(plant, runs)


def _factors() -> Iterator[Row]:
    for percent, row in published("gagne-boisvert-2017-table-6-2").iterrows():
        found = gx.antifreeze_factors(f"propylene glycol {percent} %")
        for name, value in row.items():
            quantity = f"Table 6.2, {percent} %: {str(name).replace('_', ' ')}"
            each = compare(quantity, "", value, found[name], within=0.02 if name == "head_loss_factor" else 0.002)
            is_near = abs(found[name] - value) < 0.0021
            yield each.explained("Its properties are from EES; the maker's own factor is 0.947.") if is_near else each


def _steady(plant: gx.Plant) -> Iterator[Row]:
    for flow, resistance in (("4.5 gpm", 0.202), ("9 gpm", 0.123)):
        found = local_resistance(plant.replace({"operation.volume_flow": flow}))
        yield compare(f"Table 6.1: resistance at {flow}", "m K/W", resistance, found, percent=2)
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


def _conclusions(runs: dict[str, xr.Dataset], lifted: dict[str, float]) -> Iterator[Row]:
    totals = {case: kwh(run.total_energy) for case, run in runs.items()}
    gains = [totals[case] - totals[case.replace("9 gpm", "4.5 gpm")] for case in totals if case.endswith("9 gpm")]
    yield statement("Low flow against high", "wins for every fluid", f"by {min(gains):.0f} kWh or more", min(gains) > 0)
    single = {case: total for case, total in totals.items() if "parallel" not in case and "water" not in case}
    best = min(single, key=single.__getitem__)
    yield statement("The best antifreeze", "methanol 15 % at 4.5 gpm", best, best == "methanol 15 % at 4.5 gpm")

    def against_low_flow(energies: dict[str, float]) -> list[float]:
        return [energies[case] - totals[case.replace("9 gpm in parallel", "4.5 gpm")] for case in lifted]

    def listed(energies: list[float]) -> str:
        return ", ".join(f"{each:+.0f}" for each in energies) + " kWh"

    gains = [totals[case.removesuffix(" in parallel")] - totals[case] for case in lifted]
    yield statement("Parallel boreholes against high flow", "win", f"by {min(gains):.0f} kWh or more", min(gains) > 0)
    more = against_low_flow(totals)
    row = statement("Parallel boreholes against low flow", "win", listed(more), max(more) < 0)
    yield row.explained(
        f"With the thesis's warmer inlets, as above, it is {listed(against_low_flow(lifted))}. "
        "The heat pump's lines also lack the maker's better COP at 9 gpm."
    )
    frozen = [bool(run.flagged.sel(finding="frost")) for case, run in runs.items() if "water" in case]
    note = "The rows for water are hypothetical."
    yield statement("Water leaves the heat pump", "below 0 °C", f"frost in {sum(frozen)} of 3 cases", all(frozen), note)


def _without_corrections(plant: gx.Plant, runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    for fluid in ("PG 15 %", "PG 30 %"):
        whole = runs[f"{fluid} at 9 gpm"]
        for words, keys in (
            ("capacity and power", ["capacity", "power"]),
            ("head loss", ["head_loss"]),
            ("all three", ["capacity", "power", "head_loss"]),
        ):
            run = gx.simulate(plant.replace({"fluid": fluid} | {f"corrections.{key}": False for key in keys}))
            changes = [100 * float(run[name] / whole[name] - 1) for name in ("pump_energy", "total_energy")]
            computed = "pump {:.1f} %, total {:.1f} %".format(*changes)
            yield statement(f"Table 6.5, {fluid} without {words}", "both fall", computed, max(changes) < 0)
