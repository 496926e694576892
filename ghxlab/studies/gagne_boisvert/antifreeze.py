"""Gagné-Boisvert (2017), chapter 6: a year with each antifreeze."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.studies.gagne_boisvert.capacity import local_resistance
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare, kwh, listed, published, statement

BASIS = """
The reference is the thesis's simulation in the program TRNSYS. Its borehole model takes the thermal response of the
ground from g-functions. These usually assume a uniform borehole wall temperature, so the ground model is "uniform
wall".

The thesis gives neither the performance map of its heat pump nor its weather. This study uses the linear equations of
table 7.2, and an assumed climate that is calibrated to 20,200 kWh of heating per year. One factor on the COP is
calibrated to the case with water at 4.5 gpm. The ground temperature of 10 °C and the 20 m of connecting pipes are
assumed values, chosen because they match the published results.

PG is propylene glycol. "Peak head" is the highest pressure drop of the year, and the energies are per year. The rows
for water are hypothetical, because the water would freeze. Table 6.5 shows how the electricity changes without the
antifreeze corrections of the heat pump's capacity, power and head loss.
"""

_PARALLEL = {"field": {"columns": 2, "spacing": 6}, "borehole.depth": 75}
_CALIBRATED_CASE = "water at 4.5 gpm"
_PARALLEL_KWH = {"PG 30 %": 6479, "methanol 15 %": 6128, "water": 6005}  # ghxlab's known results
# The corrections that each row of table 6.5 switches off.
_CORRECTIONS = {
    "capacity and power": ["capacity", "power"],
    "head loss": ["head_loss"],
    "all three": ["capacity", "power", "head_loss"],
}


def cases() -> dict[str, gx.Plant]:
    """Return the plant of each row of tables 6.3 and 6.4."""
    plant = gx.example("three-ton").replace(UNIFORM_WALL)
    return {
        str(case): plant.replace(
            {"fluid": row["fluid"], "operation.volume_flow": f"{row['flow (gpm)']} gpm"}
            | (_PARALLEL if row["boreholes"] == 2 else {})
        )
        for case, row in published("gagne-boisvert-2017-tables-6-3-and-6-4").iterrows()
    }


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plants = cases()
    runs = {case: gx.simulate(plant).drop_dims("time") for case, plant in plants.items()}
    yield from _antifreeze_factors()
    yield from _steady(plants["PG 30 % at 9 gpm"])
    yield from _annual_results(runs)
    yield from _conclusions(runs)
    yield from _without_corrections(plants, runs)


def _annual_results(runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    for case, row in published("gagne-boisvert-2017-tables-6-3-and-6-4").iterrows():
        run = runs[str(case)]
        yield compare(f"{case}: peak head", "kPa", row["peak head (kPa)"], run.critical_pressure_drop / 1e3, percent=12)
        total = compare(f"{case}: all electricity", "kWh", row["total (kWh)"], kwh(run.total_energy), percent=4)
        if case == _CALIBRATED_CASE:
            total = total.calibrated("the factor on the COP is fitted to this value.")
        elif row["boreholes"] == 2:
            warmer = row["lowest inlet (degC)"] - float(run.lowest_outlet_temperature)
            remark = (
                f"The lowest heat pump inlet temperature is {warmer:.1f} K higher in the thesis than in ghxlab. "
                "With ground that is this much warmer, the result is within the tolerance. "
                "It is not known why the temperature is higher in the thesis."
            )
            total = total.differs(recorded=_PARALLEL_KWH[row["fluid"]], drift=30, remark=remark)
        yield total
        yield compare(f"{case}: pump", "kWh", row["pump (kWh)"], kwh(run.pump_energy), percent=20)


def _antifreeze_factors() -> Iterator[Row]:
    cause = (
        "ghxlab's reference fluid is water at 0 °C. With water at 1 °C, all nine values of the table are within the "
        "tolerance. The thesis does not say which temperature it uses."
    )
    for percent, factors in published("gagne-boisvert-2017-table-6-2").iterrows():
        found = gx.antifreeze_factors(f"propylene glycol {percent} %")
        for name, value in factors.items():
            quantity = f"Table 6.2, {percent} %: {str(name).replace('_', ' ')}"
            row = compare(quantity, "", value, found[name], within=0.02 if name == "head_loss_factor" else 0.002)
            is_known_to_differ = (percent, name) == (25, "capacity_factor")
            yield row.differs(recorded=0.9470, drift=0.0001, cause=cause) if is_known_to_differ else row


def _steady(plant: gx.Plant) -> Iterator[Row]:
    note = "The distance of the pipes from the borehole axis is the value fitted to borehole B of chapter 5."
    for flow, resistance in (("4.5 gpm", 0.202), ("9 gpm", 0.123)):
        found = local_resistance(plant.replace({"operation.volume_flow": flow}))
        yield compare(f"Table 6.1: resistance at {flow}", "m K/W", resistance, found, percent=2, note=note)
    flows = np.linspace(2e-4, 4e-4, 401)
    reynolds = gx.sweep(gx.design, plant, {"operation.volume_flow": flows}).reynolds[:, 0]
    transition_flow = np.interp(2300, reynolds, flows)
    yield compare("30 % propylene glycol turns laminar at", "l/s", 0.32, 1e3 * transition_flow, percent=2)
    parameter = gx.power_parameter("9 gpm", "1.25 in")
    yield compare("Power parameter of 9 gpm in 1.25 in", "gpm³/in⁵", 239, parameter, percent=0.5)
    # A single U-tube of 50 m depth, without any other component, is 100 m of pipe.
    pipe = {"borehole": {"depth": 50, "probe": "single U", "pipe_inner_diameter": "1.25 in"}, "ground": None}
    bare = gx.design(plant.replace(pipe | {"fluid": "ethanol 30 %", "components": [], "heat_pump": None}))
    note = "This is per metre of pipe, for the flow and the diameter of the row above."
    yield compare("30 % ethanol in it: hydraulic power", "W/m", 0.19, bare.hydraulic_power / 100, percent=2, note=note)


def _conclusions(runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    totals = {case: kwh(run.total_energy) for case, run in runs.items()}
    savings = [totals[case] - totals[case.replace("9 gpm", "4.5 gpm")] for case in totals if case.endswith("9 gpm")]
    yield statement(
        "Low flow against high", "wins for every fluid", f"by {min(savings):.0f} kWh or more", min(savings) > 0
    )
    single = {case: total for case, total in totals.items() if "parallel" not in case and "water" not in case}
    best = min(single, key=single.__getitem__)
    yield statement("The best antifreeze", "methanol 15 % at 4.5 gpm", best, best == "methanol 15 % at 4.5 gpm")
    parallel = [case for case in totals if case.endswith(" in parallel")]
    savings = [totals[case.removesuffix(" in parallel")] - totals[case] for case in parallel]
    yield statement(
        "Parallel boreholes against high flow", "win", f"by {min(savings):.0f} kWh or more", min(savings) > 0
    )
    increases = [totals[case] - totals[case.replace("9 gpm in parallel", "4.5 gpm")] for case in parallel]
    yield statement(
        "Parallel boreholes against low flow, for PG 30 %, methanol 15 % and water",
        "-185, -149, -149 kWh",
        listed(increases, "+.0f") + " kWh",
        max(increases) < 0,
        tolerance="the same signs",
        numbers=increases,
    ).differs(
        recorded=(231, 179, 166),
        drift=15,
        remark="ghxlab reaches the opposite conclusion to the thesis. With the higher inlet temperatures of the "
        "thesis, it would agree; see the rows for parallel boreholes above.",
    )


def _without_corrections(plants: dict[str, gx.Plant], runs: dict[str, xr.Dataset]) -> Iterator[Row]:
    text = "pump {:.1f} %, total {:.1f} %"
    for fluid, (without, *by_thesis) in published("gagne-boisvert-2017-table-6-5").iterrows():
        case = f"{fluid} at 9 gpm"
        run = gx.simulate(plants[case].replace({f"corrections.{key}": False for key in _CORRECTIONS[without]}))
        changes = [100 * float(run[name] / runs[case][name] - 1) for name in ("pump_energy", "total_energy")]
        quantity = f"Table 6.5, {fluid} without {without}"
        holds = max(changes) < 0
        yield statement(quantity, text.format(*by_thesis), text.format(*changes), holds, tolerance="the same signs")
