"""Results as tables, in the units that engineers read."""

from collections.abc import Hashable, Sequence
from itertools import product

import pandas as pd
import xarray as xr

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.results.findings import checked_result, findings
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.model.schema.units import KINDS

# The dimensions that one result has; any other comes from a sweep.
INNER_DIMENSIONS = ("part", "borehole", "neighbour", "pipe", "time", "heat_pump", "consumer", "node", "finding")


def swept_dimensions(result: xr.Dataset) -> list[str]:
    return [str(dim) for dim in result.sizes if dim not in INNER_DIMENSIONS]


def shown(values: xr.DataArray, units: str) -> tuple[xr.DataArray, str]:
    """The values in SI or US display units, and that unit's label."""
    kind = KINDS.get(values.attrs.get("quantity", ""))
    if kind is not None and values.attrs.get("variable") != values.name:
        return values, ""  # xarray hands attributes on to a sum or a ratio, for which they may be wrong
    if kind is None or values.dtype.kind not in "fiu":
        return values, "" if values.attrs.get("units", "1") == "1" else str(values.attrs["units"])
    return values.copy(data=kind.shown(values.values, units)), kind.label(units)


def variable(result: xr.Dataset, name: str) -> xr.DataArray:
    if not isinstance(name, str):
        raise InputError(f"{quoted(name)}: give the name of one variable")
    if name not in checked_result(result).variables:
        raise InputError(f"the result has no {quoted(name)}; {suggestion(name, map(str, result.data_vars))}")
    return result[name]


def table(
    result: xr.Dataset | Optimum, variables: str | Sequence[str] | None = None, *, units: str = "SI"
) -> pd.DataFrame:
    """Variables as a table in kPa, l/s and so on, or with `units="US"` in psi and gpm.

    Without `variables`, those that have one value for each design or point of a sweep.

    >>> import ghxlab as gx
    >>> table(gx.design(gx.example("wehrli")), "volume_flow")
              volume_flow (l/s)
    borehole...
    B1                    0.375
    B2                    0.375
    """
    result = checked_result(result)
    if variables is None:
        variables = [
            str(name)
            for name, values in result.data_vars.items()
            if not set(values.dims) & set(INNER_DIMENSIONS) and name != "findings"
        ]
    chosen = [variable(result, name) for name in ([variables] if isinstance(variables, str) else variables)]
    if not any(values.dims for values in chosen):
        rows = {
            each.name: (v.item(), unit, each.attrs.get("long_name", ""))
            for each in chosen
            for v, unit in [shown(each, units)]
        }
        return pd.DataFrame(rows.values(), index=pd.Index(rows, name="variable"), columns=["value", "unit", "meaning"])
    chosen = list(xr.broadcast(*chosen))
    dims = chosen[0].dims
    index = pd.MultiIndex.from_product(
        [shown(result[dim], units)[0].values for dim in dims],
        names=[heading(result[dim], units) for dim in dims],
    )
    columns = {heading(each, units): shown(each, units)[0].transpose(*dims).values.ravel() for each in chosen}
    return pd.DataFrame(columns, index=index if len(dims) > 1 else index.get_level_values(0))


def last_year(result: xr.Dataset) -> xr.Dataset:
    return result.isel(time=slice(-round(YEAR / result["time"].values[0]), None))


def heading(values: xr.DataArray, units: str, item: Hashable | None = None) -> str:
    unit = shown(values[(slice(0),) * values.ndim], units)[1]
    name = f"{values.name}" if item is None else f"{values.name}[{item}]"
    return f"{name} ({unit})" if unit else name


def sheets(result: xr.Dataset, units: str) -> dict[str, pd.DataFrame]:
    """All of a result: one table for the whole plant, and one for each of parts, boreholes, pipes and times."""
    groups: dict[str, list[str]] = {"results": []}
    for name, values in result.data_vars.items():
        inner = [str(dim) for dim in values.dims if dim in INNER_DIMENSIONS]
        if inner != ["finding"] and "time" not in inner:
            groups.setdefault(f"{inner[-1]}s" if inner else "results", []).append(str(name))
    tables = {title: table(result, names, units=units).reset_index() for title, names in groups.items() if names}
    if "time" in result.dims:
        tables["times"] = _over_time(result, units)
    if has_valve_sheet(result) and ("wanted_flow" in result or "valve_strategy" in result):
        tables["commissioning"] = commissioning_sheet(result, units)
    notes = [("name", result.attrs.get("name", ""))]
    if "findings" in result and result["findings"].size == 1:
        notes += [(finding.severity, finding.message) for finding in findings(result)]
    notes += [("assumption", line) for line in result.attrs.get("assumptions", "").splitlines()]
    return tables | {"about": pd.DataFrame(notes, columns=["about", "text"])}


def _over_time(result: xr.Dataset, units: str) -> pd.DataFrame:
    """A variable with a further inner dimension gets a column for each of its labels."""
    series = {str(name): values for name, values in result.data_vars.items() if "time" in values.dims}
    inner = {
        name: [dim for dim in values.dims if dim in INNER_DIMENSIONS and dim != "time"]
        for name, values in series.items()
    }
    frame = table(result, [name for name in series if not inner[name]], units=units)
    order = next(values.dims for name, values in series.items() if not inner[name])
    columns = {
        heading(values, units, label): shown(values, units)[0]
        .sel({inner[name][0]: label})
        .transpose(*order)
        .values.ravel()
        for name, values in series.items()
        for label in (values[inner[name][0]].values if inner[name] else ())
    }
    return pd.concat([frame.reset_index(), pd.DataFrame(columns)], axis=1) if columns else frame.reset_index()


def trade_off_tables(optimum: Optimum, units: str) -> dict[str, pd.DataFrame]:
    tables = {}
    for key, curve in optimum.curves.items():
        columns = ("pump_energy", "heat_pump_energy", "total_energy", "life_cycle_cost", "excess", "broken", "error")
        names = [name for name in (*optimum.curves, *columns) if name in curve.data_vars]
        names = [name for name in names if curve[name].dtype.kind == "f" or any(curve[name].values)]
        tables[f"Over the {curve[key].attrs['long_name']}"] = table(curve, names, units=units).reset_index()
    return tables


def has_valve_sheet(result: xr.Dataset) -> bool:
    needs = ("node", "valve", "setting", "kv", "volume_flow", "valve_loss")
    return "index_borehole" in result and all(name in result and result[name].dims == ("borehole",) for name in needs)


def commissioning_sheet(result: xr.Dataset, units: str) -> pd.DataFrame:
    """What to set and what to expect at each valve, with empty columns to fill in on site."""
    rows = table(result, ["node", "valve", "setting", "kv", "volume_flow", "valve_loss"], units=units)
    flow, loss = rows.columns[-2:]
    rows = rows.round({"setting": 2, rows.columns[3]: 3, flow: 3, loss: 2})
    rows["index valve"] = ["yes" if name == result["index_borehole"].item() else None for name in rows.index]
    return rows.assign(**{f"measured {flow}": None, "set to": None, "date, initials": None}).reset_index()


def flat_table(result: xr.Dataset, units: str) -> pd.DataFrame:
    """All of a result in one table: a row for each value of a design, or for each point of a sweep or step of time."""
    if "time" in result.dims:
        return _over_time(result, units)
    outer = swept_dimensions(result)
    result = result.drop_dims("finding", errors="ignore")
    if not outer:
        rows = []
        for name, values in result.data_vars.items():
            converted, unit = shown(values, units)
            items = _items(values, values.dims)
            rows += [
                (name, item, value, unit) for item, value in zip(items, converted.values.ravel().tolist(), strict=True)
            ]
        rows += [("assumption", "", line, "") for line in result.attrs.get("assumptions", "").splitlines()]
        return pd.DataFrame(rows, columns=["variable", "of", "value", "unit"])
    grid = xr.broadcast(*(result[dim] for dim in outer))
    columns = {heading(each, units): shown(each, units)[0].transpose(*outer).values.ravel() for each in grid}
    for values in result.data_vars.values():
        inner = [dim for dim in values.dims if dim in INNER_DIMENSIONS]
        spread = shown(values, units)[0].broadcast_like(grid[0]).transpose(*inner, *outer).values
        labels = _items(values, inner) if inner else [None]
        for item, column in zip(labels, spread.reshape(len(labels), -1), strict=True):
            columns[heading(values, units, item)] = column
    return pd.DataFrame(columns)


def _items(values: xr.DataArray, dims: Sequence[Hashable]) -> Sequence[str | None]:
    return [", ".join(map(str, labels)) for labels in product(*(values[dim].values for dim in dims))]
