"""Results as DataFrames in the units that engineers read, for `table` and for exported files."""

from collections.abc import Hashable, Sequence
from itertools import product
from math import prod
from typing import Any

import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.model.results.detail_series import DETAIL_SERIES
from ghxlab.model.results.findings import checked_result, findings
from ghxlab.model.results.key_figures import key_figures
from ghxlab.model.results.layout import Layout
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.results.terms import PART_NAMES
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.model.schema.units import KINDS
from ghxlab.size_limits import MAX_CELLS, MAX_SHEET_COLUMNS

# The dimensions that a single result can have. Any other dimension comes from a sweep.
INNER_DIMENSIONS = (
    "part",
    "borehole",
    "neighbour",
    "pipe",
    "time",
    "heat_pump",
    "consumer",
    "source",
    "node",
    "finding",
    "x",
    "y",
    "year",
    "cause",
)
# A DataFrame from `table` keeps the long name of each variable under this key of its `attrs`, for display.
LONG_NAMES = "long_names"

_CELLS_FOR_NOTES = 1000  # an allowance for the sheet "about"
_VALVE_SHEET_COLUMNS = ("node", "valve", "setting", "kv", "volume_flow", "valve_loss")
_TRADE_OFF_COLUMNS = ("pump_energy", "heat_pump_energy", "total_energy", "life_cycle_cost", "excess", "broken", "error")


def swept_dimensions(result: xr.Dataset) -> list[str]:
    """Return the dimensions of a result that come from a sweep."""
    return [str(dim) for dim in result.sizes if not is_inner(result, dim)]


def shown(values: xr.DataArray, units: str) -> tuple[xr.DataArray, str]:
    """Return the values in the displayed unit of the system "SI" or "US", and the label of that unit."""
    kind = KINDS.get(values.attrs.get("quantity", ""))
    if kind is not None and values.attrs.get("variable") != values.name:
        return values, ""  # xarray passes attributes on to a sum or a ratio, for which they may be wrong
    if kind is None or values.dtype.kind not in "fiu":
        return values, "" if values.attrs.get("units", "1") == "1" else str(values.attrs["units"])
    return values.copy(deep=False, data=kind.shown(values.values, units)), kind.label(units)


def variable(result: xr.Dataset, name: str) -> xr.DataArray:
    """Return the variable that a user has named, or raise an `InputError` that suggests a correct name."""
    if not isinstance(name, str):
        raise InputError(f'{quoted(name)} is not the name of a variable. Give one name, such as "pressure_drop".')
    if name not in checked_result(result).variables:
        raise InputError(f"The result has no variable {quoted(name)}; {suggestion(name, map(str, result.data_vars))}")
    return result[name]


def table(
    result: xr.Dataset | Optimum, variables: str | Sequence[str] | None = None, *, units: str = "SI"
) -> pd.DataFrame:
    """Return variables of a result as a table, in units such as kPa and l/s. The numbers are not rounded.

    Parameters
    ----------
    result : xarray.Dataset or Optimum
        The result of an analysis or a sweep.
    variables : str or sequence of str, optional
        The names of the variables. The default is all that have a single value, or one for each point of a sweep,
        with the key figures first.
    units : {"SI", "US"}, default "SI"
        "SI" gives kPa, l/s, kWh and so on; "US" gives psi, gpm and so on. A variable that you have derived yourself is
        not converted.

    Returns
    -------
    pandas.DataFrame
        If every variable has a single value, there is one row for each variable, with the columns `value`, `unit` and
        `meaning`. Otherwise there is one column for each variable, with the unit in its heading, and one row for each
        borehole, time step or point of the sweep.

    Examples
    --------
    >>> import ghxlab as gx
    >>> result = gx.design(gx.example("wehrli"))
    >>> gx.table(result).loc["pressure_drop", ["unit", "meaning"]].tolist()
    ['kPa', 'pressure drop of the whole loop']
    >>> gx.table(result, "volume_flow")  # doctest: +NORMALIZE_WHITESPACE
              volume_flow (l/s)
    borehole
    B1                    0.375
    B2                    0.375
    """
    result = checked_result(result)
    if variables is None:
        variables = [
            str(name)
            for name in dict.fromkeys([*key_figures(result), *result.data_vars])
            if not _inner_dimensions(result[name]) and name != "findings"
        ]
    chosen = [variable(result, name) for name in ([variables] if isinstance(variables, str) else variables)]
    if not any(values.dims for values in chosen):
        rows = {}
        for values in chosen:
            converted, unit = shown(values, units)
            rows[values.name] = (converted.item(), unit, values.attrs.get("long_name", ""))
        return pd.DataFrame(rows.values(), index=pd.Index(rows, name="variable"), columns=["value", "unit", "meaning"])
    chosen = list(xr.broadcast(*chosen))
    dims = chosen[0].dims
    coordinates = [result[dim] for dim in dims]
    index = pd.MultiIndex.from_product(
        [shown(each, units)[0].values for each in coordinates], names=[_heading(each, units) for each in coordinates]
    )
    columns = {_heading(each, units): _column(each, dims, units) for each in chosen}
    frame = pd.DataFrame(columns, index=index if len(dims) > 1 else index.get_level_values(0))
    frame.attrs[LONG_NAMES] = {each.name: each.attrs.get("long_name", each.name) for each in (*coordinates, *chosen)}
    return frame


def last_year(result: xr.Dataset) -> xr.Dataset:
    """Return the last year of a plant's simulation."""
    step = result["time"].values[0]  # each time is the end of a step
    return result.isel(time=slice(-round(YEAR / step), None))


def _inner_dimensions(values: xr.DataArray) -> list[str]:
    return [str(dim) for dim in values.dims if is_inner(values, dim)]


def is_inner(data: xr.Dataset | xr.DataArray, dim: Hashable) -> bool:
    """Tell whether a single result has this dimension, so that it does not come from a sweep."""
    # The section "source" can be swept as a whole. Only then does its coordinate have a long name.
    return dim in INNER_DIMENSIONS and not (dim == "source" and "long_name" in data[dim].attrs)


def _heading(values: xr.DataArray, units: str, item: Hashable = "") -> str:
    """Return a column heading such as "volume_flow (l/s)", or for one item "volume_flow[B1] (l/s)"."""
    no_values = values[(slice(0),) * values.ndim]  # only the unit is needed, so nothing is converted
    return _with_unit(f"{values.name}" if item == "" else f"{values.name}[{item}]", shown(no_values, units)[1])


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _column(values: xr.DataArray, dims: Sequence[Hashable], units: str) -> NDArray[Any]:
    """Return the values in their displayed unit as a flat array, in which the last of `dims` changes fastest."""
    return shown(values, units)[0].transpose(*dims).values.ravel()


def sheets(result: xr.Dataset, units: str) -> dict[str, pd.DataFrame]:
    """Return the sheets of a workbook by name: the single values, then the parts, boreholes, pipes, times and so on."""
    groups: dict[str, list[str]] = {"results": []}
    for name, values in result.data_vars.items():
        inner = _inner_dimensions(values)
        if inner != ["finding"] and "time" not in inner:
            title = "map" if "x" in inner else f"{inner[-1]}s" if inner else "results"
            groups.setdefault(title, []).append(str(name))
    tables = {title: table(result, names, units=units).reset_index() for title, names in groups.items() if names}
    left_out = []
    if "time" in result.dims:
        if _series_cells(result) + sum(each.size for each in tables.values()) > MAX_CELLS - _CELLS_FOR_NOTES:
            left_out = [name for name in DETAIL_SERIES if name in result and "time" in result[name].dims]
        tables |= _time_sheets(result.drop_vars(left_out), units)
    if has_valve_sheet(result) and ("wanted_flow" in result or "valve_strategy" in result):
        tables["commissioning"] = commissioning_sheet(result, units)
    notes = [("name", result.attrs.get("name", ""))]
    if "findings" in result and result["findings"].size == 1:
        notes += [(finding.severity, finding.message) for finding in findings(result)]
    notes += [("assumption", line) for line in result.attrs.get("assumptions", "").splitlines()]
    if left_out:
        reason = "These series are left out, because the workbook would be too large. A .nc or .csv file holds them"
        notes.append(("left out", f"{reason}: {', '.join(left_out)}."))
    return tables | {"about": pd.DataFrame(notes, columns=["about", "text"])}


def _series_cells(result: xr.Dataset) -> int:
    """Return the number of cells that the time series fill, with their times and swept values."""
    swept = [result.sizes[dim] for dim in swept_dimensions(result)]
    of_index = result.sizes["time"] * prod(swept) * (1 + len(swept))
    return of_index + sum(values.size for values in result.data_vars.values() if "time" in values.dims)


def _time_sheets(result: xr.Dataset, units: str) -> dict[str, pd.DataFrame]:
    """Return the time series as one sheet, or as several if they have more columns than a sheet."""
    frame = _over_time(result, units)
    keys = 1 + len(swept_dimensions(result))  # the first columns say which row this is, so each sheet has them
    starts = range(keys, frame.shape[1], MAX_SHEET_COLUMNS - keys)
    if len(starts) < 2:
        return {"times": frame}
    parts = (pd.concat([frame.iloc[:, :keys], frame.iloc[:, at : at + starts.step]], axis=1) for at in starts)
    return {f"times {number}" if number > 1 else "times": part for number, part in enumerate(parts, start=1)}


def _over_time(result: xr.Dataset, units: str) -> pd.DataFrame:
    """Return all time series as one table. One that is also over boreholes or consumers gets a column for each."""
    series = [values for values in result.data_vars.values() if "time" in values.dims]
    plain_series = [values for values in series if _inner_dimensions(values) == ["time"]]
    frame = table(result, [str(values.name) for values in plain_series], units=units).reset_index()
    parts = [frame]
    for values in series:
        for dim in _inner_dimensions(values):
            if dim != "time":
                converted, unit = shown(values, units)
                headings = [_with_unit(f"{values.name}[{label}]", unit) for label in values[dim].values]
                rows = converted.transpose(*plain_series[0].dims, dim).values.reshape(len(frame), len(headings))
                parts.append(pd.DataFrame(rows, columns=headings))
    return pd.concat(parts, axis=1) if len(parts) > 1 else frame


def part_table(result: xr.Dataset, units: str) -> pd.DataFrame:
    """Return the pressure drop of each part of the index circuit, with the parts under their usual terms."""
    return table(result, "loss", units=units).rename(index=PART_NAMES).reset_index()


def trade_off_tables(optimum: Optimum, units: str) -> dict[str, pd.DataFrame]:
    """Return the trade-off table of each choice of an optimum, under a title for display."""
    return dict(trade_off_table(optimum, key, units) for key in optimum.curves)


def trade_off_table(optimum: Optimum, key: str, units: str) -> tuple[str, pd.DataFrame]:
    """Return a title, and a table of the electricity and cost at each value that was tried for this key."""
    curve = optimum.curves[key]
    columns = ("depth", "total_length", "allowed") if isinstance(optimum, Layout) else _TRADE_OFF_COLUMNS
    names = [name for name in (*optimum.curves, *columns) if name in curve.data_vars]
    not_empty = [name for name in names if curve[name].dtype.kind == "f" or any(curve[name].values)]
    return f"Effect of the {curve[key].attrs['long_name']}", table(curve, not_empty, units=units).reset_index()


def has_valve_sheet(result: xr.Dataset) -> bool:
    """Tell whether the result has all that `commissioning_sheet` needs, for a single design."""
    has_columns = all(name in result and result[name].dims == ("borehole",) for name in _VALVE_SHEET_COLUMNS)
    return has_columns and "index_borehole" in result


def commissioning_sheet(result: xr.Dataset, units: str) -> pd.DataFrame:
    """Return the setting and the expected flow of each valve, with empty columns to fill in on site."""
    rows = table(result, _VALVE_SHEET_COLUMNS, units=units)
    kv, flow, pressure_drop = rows.columns[-3:]
    rows = rows.round({"setting": 2, kv: 3, flow: 3, pressure_drop: 2})
    rows["index valve"] = ["yes" if name == result["index_borehole"].item() else None for name in rows.index]
    rows.attrs[LONG_NAMES]["measured volume_flow"] = "measured flow"
    return rows.assign(**{f"measured {flow}": None, "set to": None, "date, initials": None}).reset_index()


def flat_table(result: xr.Dataset, units: str) -> pd.DataFrame:
    """Return a result as one table, for a CSV file.

    It has one row for each time step of a simulation, for each point of a sweep or a map, or else for each value.
    """
    if "x" in result.dims and not swept_dimensions(result):
        return table(result, [str(name) for name in result if "x" in result[name].dims], units=units).reset_index()
    if "time" in result.dims:
        return _over_time(result, units)
    result = result.drop_dims("finding", errors="ignore")
    return _row_for_each_point(result, units) if swept_dimensions(result) else _row_for_each_value(result, units)


def _row_for_each_value(result: xr.Dataset, units: str) -> pd.DataFrame:
    rows = []
    for name, values in result.data_vars.items():
        converted, unit = shown(values, units)
        items = _item_labels(values, values.dims)
        rows += [
            (name, item, value, unit) for item, value in zip(items, converted.values.ravel().tolist(), strict=True)
        ]
    rows += [("assumption", "", line, "") for line in result.attrs.get("assumptions", "").splitlines()]
    return pd.DataFrame(rows, columns=["variable", "of", "value", "unit"])


def _row_for_each_point(result: xr.Dataset, units: str) -> pd.DataFrame:
    swept = swept_dimensions(result)
    grid = xr.broadcast(*(result[dim] for dim in swept))
    columns = {_heading(each, units): _column(each, swept, units) for each in grid}
    for values in result.data_vars.values():
        inner = _inner_dimensions(values)
        at_every_point = shown(values, units)[0].broadcast_like(grid[0]).transpose(*inner, *swept).values
        labels = _item_labels(values, inner)
        for item, column in zip(labels, at_every_point.reshape(len(labels), -1), strict=True):
            columns[_heading(values, units, item)] = column
    return pd.DataFrame(columns)


def _item_labels(values: xr.DataArray, dims: Sequence[Hashable]) -> list[str]:
    """Return a label for each value along these dimensions: "B1" for a borehole, "B1, B2" with its neighbour."""
    return [", ".join(map(str, labels)) for labels in product(*(values[dim].values for dim in dims))]
