"""Gagné-Boisvert (2017), chapter 6: a year with each antifreeze."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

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

PG is propylene glycol. "Peak head" is the highest pressure drop of the year, Rb is the borehole resistance without the
heat that passes between the two pipes, and the energies are per year. The rows for water are hypothetical, because the
water would freeze. Table 6.5 shows how the electricity changes without the antifreeze corrections of the heat pump's
capacity, power and head loss.
"""


class Column(NamedTuple):
    """One result of tables 6.3 and 6.4, and the difference from the published value that is accepted."""

    name: str
    unit: str
    percent: float = 0.0
    within: float = 0.0


# By their headings in the published file. The SPF, the share and the power have the tolerance of what they follow from.
COLUMNS = {
    "total (kWh)": Column("all electricity", "kWh", percent=4),
    "pump (kWh)": Column("pump", "kWh", percent=20),
    "pump share (%)": Column("pump's share", "%", percent=20),
    "SPF": Column("SPF", "", percent=4),
    "peak head (kPa)": Column("peak head", "kPa", percent=12),
    "peak pump power (W)": Column("peak pump power", "W", percent=12),
    "minimum Rb (m K/W)": Column("minimum Rb", "m K/W", percent=2),
    "maximum Rb (m K/W)": Column("maximum Rb", "m K/W", percent=2),
    "lowest inlet (degC)": Column("minimum heat pump inlet", "°C", within=1),
}
# The other columns say nearly the same as one of these, so the validation does not count them.
_VALIDATED = ("peak head (kPa)", "total (kWh)", "pump (kWh)", "maximum Rb (m K/W)", "lowest inlet (degC)")
YEARS = "gagne-boisvert-2017-tables-6-3-and-6-4"
FACTORS = ("head_loss_factor", "capacity_factor", "power_factor")
RESISTANCES = {"4.5 gpm": 0.202, "9 gpm": 0.123}  # m K/W with 30 % propylene glycol at 0 °C, table 6.1
TRANSITION_FLOW = 0.32  # l/s, below which that fluid is laminar (section 6.5)
# The corrections that each row of table 6.5 switches off.
CORRECTIONS = {
    "capacity and power": ("capacity", "power"),
    "head loss": ("head_loss",),
    "all three": ("capacity", "power", "head_loss"),
}
_CALIBRATED_CASE = "water at 4.5 gpm"
# ghxlab's known results for parallel boreholes, and how far each may drift.
_PARALLEL_RESULTS: dict[str, tuple[dict[str, float], float]] = {
    "total (kWh)": ({"PG 30 %": 6479, "methanol 15 %": 6128, "water": 6005}, 30),
    "SPF": ({"PG 30 %": 3.114, "methanol 15 %": 3.294, "water": 3.363}, 0.02),
    "lowest inlet (degC)": ({"PG 30 %": -2.50, "methanol 15 %": -0.64, "water": -0.70}, 0.15),
}
_CRITICAL_REYNOLDS = 2300


def house(fluid: str, flow: float | str, boreholes: int = 1, length: float = 150) -> gx.Plant:
    """Return the house of chapter 6. Its `length` of borehole, in m, is shared among the parallel boreholes."""
    plant: gx.Plant = gx.example("three-ton").replace(UNIFORM_WALL)
    field = {"field": {"columns": boreholes, "spacing": 6}} if boreholes > 1 else {}
    return plant.replace({"fluid": fluid, "operation.volume_flow": flow, "borehole.depth": length / boreholes} | field)


def cases() -> dict[str, gx.Plant]:
    """Return the plant of each row of tables 6.3 and 6.4."""
    return {
        str(case): house(row["fluid"], f"{row['flow (gpm)']} gpm", row["boreholes"])
        for case, row in published(YEARS).iterrows()
    }


def straight_pipe(fluid: str, flow: float | str = "9 gpm") -> gx.Plant:
    """Return 100 m of pipe of 1.25 in at 0 °C. It is a single U-tube of 50 m depth, without any other component."""
    pipe = {"depth": 50, "probe": "single U", "pipe_inner_diameter": "1.25 in"}
    return house(fluid, flow).replace(
        {"borehole": pipe, "ground": None, "components": [], "heat_pump": None, "pump": None}
    )


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plants = cases()
    years = {case: annual_values(plant, gx.simulate(plant)) for case, plant in plants.items()}
    for percent in published("gagne-boisvert-2017-table-6-2").index:
        yield from factor_rows(percent, gx.antifreeze_factors(f"propylene glycol {percent} %"), "Table 6.2, ")
    yield from _steady(plants["PG 30 % at 9 gpm"])
    for case, values in years.items():
        yield from annual_rows(case, values, _VALIDATED, label=case)
    yield from conclusion_rows({case: values["total (kWh)"] for case, values in years.items()})
    for fluid, row in published("gagne-boisvert-2017-table-6-5").iterrows():
        case = f"{fluid} at 9 gpm"
        plant = plants[case].replace({f"corrections.{key}": False for key in CORRECTIONS[row["without"]]})
        changes = changes_without(annual_values(plant, gx.simulate(plant)), years[case])
        yield correction_row(f"Table 6.5, {fluid} without {row['without']}", row["pump (%)"], row["total (%)"], changes)


def annual_values(plant: gx.Plant, run: xr.Dataset) -> dict[str, float]:
    """Return the results of a simulated year under the headings of `COLUMNS`, in the units of those headings."""
    running = run.fluid_temperature.values[run.mass_flow.values > 0]
    # A simulation gives the effective resistance, but the thesis lists Rb without the short circuit (equation 6.1).
    resistances = [
        local_resistance(plant.replace({"operation.temperature": within_range(plant, temperature)}))
        for temperature in (running.min(), running.max())
    ]
    return {
        "total (kWh)": kwh(run.total_energy),
        "pump (kWh)": kwh(run.pump_energy),
        "pump share (%)": 100 * float(run.pump_share),
        "SPF": float(run.seasonal_performance),
        "peak head (kPa)": float(run.critical_pressure_drop) / 1e3,
        "peak pump power (W)": float(run.highest_pump_power),
        "minimum Rb (m K/W)": min(resistances),
        "maximum Rb (m K/W)": max(resistances),
        "lowest inlet (degC)": float(run.lowest_outlet_temperature),
    }


def within_range(plant: gx.Plant, temperature: float) -> float:
    """Return the temperature at which a simulation takes the fluid's properties, even if the fluid would freeze."""
    return float(np.clip(temperature, *gx.fluid(plant.fluid).temperature_range))


def annual_rows(case: str, values: Mapping[str, float], headings: Iterable[str], label: str) -> Iterator[Row]:
    """Compare some `annual_values` with one case of tables 6.3 and 6.4. The name of each row starts with `label`."""
    by_thesis = published(YEARS).loc[case].to_dict()
    for heading in headings:
        name, unit, percent, within = COLUMNS[heading]
        row = compare(f"{label}: {name}", unit, by_thesis[heading], values[heading], percent=percent, within=within)
        if case == _CALIBRATED_CASE and heading in ("total (kWh)", "SPF"):
            row = row.calibrated("the factor on the COP is fitted to this value.")
        elif by_thesis["boreholes"] == 1 and heading == "lowest inlet (degC)":
            row = row.calibrated("the ground temperature is chosen to match these temperatures.")
        elif by_thesis["boreholes"] == 2 and heading in _PARALLEL_RESULTS:
            warmer = by_thesis["lowest inlet (degC)"] - values["lowest inlet (degC)"]
            remark = (
                f"The lowest heat pump inlet temperature is {warmer:.1f} K higher in the thesis than in ghxlab. "
                "With ground that is this much warmer, the result is within the tolerance. "
                "It is not known why the temperature is higher in the thesis."
            )
            recorded, drift = _PARALLEL_RESULTS[heading]
            row = row.differs(recorded=recorded[by_thesis["fluid"]], drift=drift, remark=remark)
        yield row


def factor_rows(percent: int, found: xr.Dataset, prefix: str = "") -> Iterator[Row]:
    """Compare three correction factors with the row of table 6.2 for this concentration."""
    cause = (
        "ghxlab's reference fluid is water at 0 °C. With water at 1 °C, all nine values of the table are within the "
        "tolerance. The thesis does not say which temperature it uses."
    )
    table = published("gagne-boisvert-2017-table-6-2")
    for name in FACTORS:
        quantity = f"{prefix}{percent} %: {name.replace('_', ' ')}"
        within = 0.02 if name == "head_loss_factor" else 0.002
        row = compare(quantity, "", table[name][percent], found[name], within=within)
        is_known_to_differ = (percent, name) == (25, "capacity_factor")
        yield row.differs(recorded=0.9470, drift=0.0001, cause=cause) if is_known_to_differ else row


def _steady(plant: gx.Plant) -> Iterator[Row]:
    yield from resistance_rows(plant, "Table 6.1: resistance")
    yield transition_row(plant, "30 % propylene glycol turns laminar at")
    yield from example_rows(straight_pipe("ethanol 30 %"))


def resistance_rows(plant: gx.Plant, label: str) -> Iterator[Row]:
    """Compare the plant's borehole resistance at the two flows with table 6.1."""
    note = "The distance of the pipes from the borehole axis is the value fitted to borehole B of chapter 5."
    for flow, resistance in RESISTANCES.items():
        found = local_resistance(plant.replace({"operation.volume_flow": flow}))
        yield compare(f"{label} at {flow}", "m K/W", resistance, found, percent=2, note=note)


def transition_row(plant: gx.Plant, quantity: str) -> Row:
    """Compare the flow below which the plant's U-tube is laminar with that of section 6.5."""
    result = gx.design(plant)
    flow = result.total_volume_flow * _CRITICAL_REYNOLDS / result.reynolds[0]
    return compare(quantity, "l/s", TRANSITION_FLOW, 1e3 * flow, percent=2)


def example_rows(pipe: gx.Plant) -> Iterator[Row]:
    """Yield the worked example of section 6.5, for a `straight_pipe` of 30 % ethanol."""
    parameter = gx.power_parameter("9 gpm", "1.25 in")
    yield compare("Power parameter of 9 gpm in 1.25 in", "gpm³/in⁵", 239, parameter, percent=0.5)
    note = "This is per metre of pipe, for the flow and the diameter of the row above."
    power = gx.design(pipe).hydraulic_power / 100
    yield compare("30 % ethanol in it: hydraulic power", "W/m", 0.19, power, percent=2, note=note)


def laminar_share(run: xr.Dataset) -> float:
    """Return the share of the running time, from 0 to 1, in which the flow in the U-tubes is laminar."""
    return float(np.mean(run.least_reynolds.values[run.mass_flow.values > 0] < _CRITICAL_REYNOLDS))


def best_antifreeze(totals: Mapping[str, float]) -> str:
    """Return the case with the minimum electricity among those with antifreeze and one borehole."""
    single = {case: total for case, total in totals.items() if "parallel" not in case and "water" not in case}
    return min(single, key=single.__getitem__)


def conclusion_rows(totals: Mapping[str, float]) -> Iterator[Row]:
    """Yield the conclusions of section 6.7.1, from the electricity in kWh of all cases of tables 6.3 and 6.4."""
    savings = [totals[case] - totals[case.replace("9 gpm", "4.5 gpm")] for case in totals if case.endswith("9 gpm")]
    yield statement(
        "Low flow against high", "wins for every fluid", f"by {min(savings):.0f} kWh or more", min(savings) > 0
    )
    best = best_antifreeze(totals)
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


def changes_without(values: Mapping[str, float], corrected: Mapping[str, float]) -> list[float]:
    """Return the changes in % of the pump's and of all electricity, from the `annual_values` of two years."""
    return [100 * (values[heading] / corrected[heading] - 1) for heading in ("pump (kWh)", "total (kWh)")]


def correction_row(quantity: str, published_pump: float, published_total: float, changes: list[float]) -> Row:
    """Compare the `changes_without` some corrections with the percentages of a row of table 6.5."""
    text = "pump {:.1f} %, total {:.1f} %"
    by_thesis = text.format(published_pump, published_total)
    return statement(quantity, by_thesis, text.format(*changes), max(changes) < 0, tolerance="the same signs")
