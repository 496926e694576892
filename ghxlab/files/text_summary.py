"""One result as plain text."""

import pandas as pd
import xarray as xr

from ghxlab.files.result_tables import shown, table
from ghxlab.model.results.findings import findings
from ghxlab.model.schema.units import significant, with_shown_units

BOREHOLE_COLUMNS = (
    "depth", "borehole_depth", "volume_flow", "reynolds", "kv", "setting",
    "flow_share", "heat_share", "heat_extracted", "neighbour_cooling",
)  # fmt: skip


def reading(values: xr.DataArray, units: str, digits: int = 4) -> tuple[str, str]:
    """One value as people read it, and its unit."""
    converted, unit = shown(values, units)
    value = converted.item()
    return significant(value, digits) if isinstance(value, float) else str("–" if value == "" else value), unit


def single_values(result: xr.Dataset, units: str) -> pd.DataFrame:
    """Those of the whole plant, in words; for a point of a sweep, what was swept comes first."""
    every = (result[name] for name in (*result.coords, *result.data_vars) if name not in ("findings", "error"))
    rows = [(each.attrs.get("long_name", each.name), *reading(each, units)) for each in every if not each.dims]
    return pd.DataFrame(rows, columns=["quantity", "value", "unit"])


def summary(result: xr.Dataset, units: str) -> str:
    single = [values for name, values in result.data_vars.items() if not values.dims and name != "findings"]
    sections = {
        result.attrs["name"] or "Plant": _aligned({str(each.attrs["long_name"]): each for each in single}, units)
    }
    if "loss" in result:
        sections["Losses of the worst path"] = _aligned({str(each.part.item()): each for each in result["loss"]}, units)
    if "borehole" in result.dims:
        columns = [name for name in BOREHOLE_COLUMNS if name in result and result[name].dims]
        rows = table(result, columns, units=units).rename_axis(None)
        sections["Boreholes"] = rows.to_string(float_format=significant, na_rep="–").splitlines()
    sections |= {
        "Findings": [with_shown_units(str(finding), units) for finding in findings(result)] or ["none"],
        "Assumptions": [with_shown_units(line, units) for line in result.attrs["assumptions"].splitlines()],
    }
    return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items())


def _aligned(rows: dict[str, xr.DataArray], units: str) -> list[str]:
    width = max(map(len, rows))
    readings = {label: reading(values, units) for label, values in rows.items()}
    return [f"{label:<{width}} {value:>9} {unit}".rstrip() for label, (value, unit) in readings.items()]
