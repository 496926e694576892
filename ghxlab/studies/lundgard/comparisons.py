"""The comparisons with Lundgård (2022) that the validation and the reproduced figures share."""

from collections.abc import Iterator, Mapping
from typing import SupportsFloat

import pandas as pd
import xarray as xr

from ghxlab.studies.lundgard.cases import COMMISSIONED, DISCARDED, INDEX_BOREHOLE
from ghxlab.studies.rows import Row, compare, published, statement

PRESSURE_TOLERANCE = 0.3  # %
SHARE_TOLERANCE = 0.05  # percentage points
KV_TOLERANCE = 3  # %
POWER_TOLERANCE = 2  # %
FIELD_PRESSURE_DROPS = {COMMISSIONED: 180_985, "scenario 3": 138_745, DISCARDED: 135_310}  # Pa
SAVINGS = {"scenario 1": 4.75, "scenario 2": 8.3, "scenario 3": 23.3}  # % of the commissioned pressure drop


def pressure_row(quantity: str, published_drop: SupportsFloat, computed: SupportsFloat) -> Row:
    """Compare two pressure drops that are given in Pa, and show them in kPa."""
    return compare(quantity, "kPa", float(published_drop) / 1000, float(computed) / 1000, percent=PRESSURE_TOLERANCE)


def index_row(result: xr.Dataset, quantity: str = "Index borehole") -> Row:
    """Compare the index borehole with that of the thesis."""
    index = result.index_borehole.item()
    return statement(quantity, INDEX_BOREHOLE, index, index == INDEX_BOREHOLE)


def saving(results: Mapping[str, xr.Dataset], name: str, variable: str = "field_pressure_drop") -> float:
    """Return by how many percent a variable of a scenario is below that of the commissioned field."""
    return float(100 * (1 - results[name][variable] / results[COMMISSIONED][variable]))


def saving_row(results: Mapping[str, xr.Dataset], name: str) -> Row:
    """Compare the share of the field's pressure drop that a scenario saves."""
    row = compare(f"{name.capitalize()}, saving", "%", SAVINGS[name], saving(results, name), within=SHARE_TOLERANCE)
    if name != "scenario 2":
        return row
    return row.differs(
        recorded=8.63,
        drift=0.05,
        cause="the published value does not match the flows in table 4.1 of the thesis, which save 8.63 %.",
    )


def published_kv() -> pd.DataFrame:
    """Return table 4.2 in m³/h, with one column for each scenario."""
    headings = {"kv in scenario 1": "scenario 1", "kv in scenario 2": "scenario 2", "kv": "scenario 3"}
    return published("lundgard-2022-table-4-2").rename(columns=headings)[list(headings.values())]


def power_rows(results: Mapping[str, xr.Dataset], prefix: str = "") -> Iterator[Row]:
    """Compare the pump's electric power in each of the results with table 4.3."""
    for name, power in published("lundgard-2022-table-4-3")["power (kW)"].items():
        if name in results:
            quantity = f"{prefix}{name}: pump power" if prefix else f"Pump power, {name}"
            row = compare(quantity, "kW", power, results[str(name)].pump_power / 1000, percent=POWER_TOLERANCE)
            yield row.calibrated("the pump efficiency is fitted to this value.") if name == COMMISSIONED else row
