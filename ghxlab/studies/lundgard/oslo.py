"""Lundgård (2022): balancing the 18 unequal boreholes of Oslo Kristne Senter."""

from collections.abc import Iterator

import xarray as xr

import ghxlab as gx
from ghxlab.studies.lundgard.cases import CASES, COMMISSIONED, DISCARDED, INDEX_BOREHOLE, Freedom, solve
from ghxlab.studies.lundgard.comparisons import (
    FIELD_PRESSURE_DROPS,
    KV_TOLERANCE,
    PRESSURE_TOLERANCE,
    index_row,
    power_rows,
    published_kv,
    saving_row,
)
from ghxlab.studies.rows import Row, compare, published

BASIS = """
The reference is the calculation in the thesis, and ghxlab uses the same inputs. Nothing was measured. The pressure
drops are those of the borefield, without the evaporator. The pump efficiency is calibrated to the first row of table
4.3.

The index borehole is the one whose circuit has the highest pressure drop. Each scenario redistributes the flows to
lower that pressure drop, and its saving is the reduction from the commissioned flows. Kv is the flow coefficient of a
balancing valve. Table 4.4 varies the fluid temperature, and table 4.5 varies the pipe roughness.
"""


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = gx.example("oslo")
    cases = scenarios(plant)
    yield from _pressures(cases)
    for name, kv in published_kv()["scenario 3"].items():
        computed = cases["scenario 3"].kv.sel(borehole=name)
        row = compare(f"Table 4.2, Kv of {name}", "m³/h", kv, computed, percent=KV_TOLERANCE)
        yield row.imposed("this valve is fully open, so it has its catalogue Kv.") if name == INDEX_BOREHOLE else row
    yield from power_rows(cases, "Table 4.3, ")
    yield from _fluids(plant)


def scenarios(plant: gx.Plant) -> dict[str, xr.Dataset]:
    """Return the field balanced to its commissioned flows, and the optimum of each scenario of the thesis."""
    return {name: solve(plant, name, Freedom()) for name in (*CASES, DISCARDED)}


def _pressures(cases: dict[str, xr.Dataset]) -> Iterator[Row]:
    def pressure(quantity: str, name: str) -> Row:
        computed = cases[name].field_pressure_drop
        return compare(quantity, "Pa", FIELD_PRESSURE_DROPS[name], computed, percent=PRESSURE_TOLERANCE)

    yield pressure("Field at the commissioned flows", COMMISSIONED)
    yield index_row(cases[COMMISSIONED])
    yield saving_row(cases, "scenario 1")
    yield saving_row(cases, "scenario 2")
    yield pressure("Scenario 3", "scenario 3")
    yield pressure("Scenario 3 from 0.62 l/s", DISCARDED)


def _fluids(plant: gx.Plant) -> Iterator[Row]:
    by_temperature = published("lundgard-2022-table-4-4")
    by_roughness = published("lundgard-2022-table-4-5")
    # Each table repeats one case that has a row already: the commissioned field, and the roughness of 0.1 mm.
    by_temperature.loc[0, "HX35"] = None
    by_roughness = by_roughness.drop(index=0.1)
    for fluid in by_temperature.columns:
        with_fluid = plant.replace({"fluid": fluid, "operation.temperature": 1 if fluid == "water" else 0})
        for title, key, unit, values in (
            ("Table 4.4", "operation.temperature", "°C", by_temperature[fluid].dropna()),
            ("Table 4.5", "hydraulics.roughness", "mm", by_roughness[fluid]),
        ):
            labels = [f"{value} {unit}" for value in values.index]
            computed = gx.sweep(gx.balance, with_fluid, {key: labels}).field_pressure_drop
            for label, expected, found in zip(labels, values, computed, strict=True):
                yield compare(f"{title}, {fluid} at {label}", "Pa", expected, found, percent=PRESSURE_TOLERANCE)
