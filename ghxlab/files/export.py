"""This module writes results as CSV, XLSX or netCDF files, and chooses the writer of a drilling plan or a map."""

import io
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ghxlab.errors import InputError, quoted
from ghxlab.files.drilling_plan import DrillingPlan
from ghxlab.files.maps.network_export import district_of, network_geojson
from ghxlab.files.result_tables import flat_table, sheets
from ghxlab.model.district.district import District
from ghxlab.model.district.saved_pipes import SAVED_PIPES, saved_pipes_text
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import checked_result
from ghxlab.model.results.layout import Layout, PipesOnPlan
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.units import unit_system
from ghxlab.size_limits import MAX_CELLS, MAX_SHEET_ROWS

_FORMULA_STARTS = ("=", "+", "-", "@")  # a spreadsheet program runs a text that starts with one of these
_PLAN_SHEET = "drilling plan"
_MINIMUM_COLUMN_WIDTH = 12  # characters
_MAXIMUM_COLUMN_WIDTH = 70
_ROWS_THAT_SET_THE_WIDTH = 200


def exported(
    result: xr.Dataset | Optimum | Plant | District, suffix: str, units: str = "SI", pipes: PipesOnPlan | None = None
) -> bytes:
    """Return the content of the file that `export` writes for a suffix such as ".csv"."""
    units = unit_system(units)
    if suffix.lower() == ".geojson" and (district := district_of(result)) is not None:
        return network_geojson(district, result, units)
    if isinstance(result, District):
        raise InputError(
            f"A network itself is exported as .geojson, not as {quoted(suffix)}. For a project file, use save."
        )
    is_plan = isinstance(result, Layout) and suffix.lower() == ".csv"
    if suffix.lower() == ".geojson" and isinstance(result, xr.Dataset) and "consumer" in result.coords:
        raise InputError("A network's map needs the result of one simulation, not one from a sweep or from a file.")
    if isinstance(result, Plant) or is_plan or suffix.lower() == ".geojson":
        return drilling_plan_file(result, suffix, units, pipes)
    curves = result.curves.values() if isinstance(result, Optimum) else ()
    plan = {_PLAN_SHEET: DrillingPlan.of(result).table(units)} if isinstance(result, Layout) else {}
    result = checked_result(result)
    match suffix.lower():
        case ".csv":
            return _csv_file(flat_table(result, units))
        case ".xlsx":
            trade_offs = {f"trade-off {n}": flat_table(curve, units) for n, curve in enumerate(curves, start=1)}
            return xlsx_file(plan | sheets(result, units) | trade_offs)
        case ".nc":
            return _netcdf_file(result)
    raise InputError(f"The name of a result's file must end in .csv, .xlsx, .nc or .geojson, not {quoted(suffix)}.")


def drilling_plan_file(
    source: xr.Dataset | Optimum | Plant, suffix: str, units: str, pipes: PipesOnPlan | None = None
) -> bytes:
    """Return the drilling plan of a plant, or of the plant of a result, as the content of a file."""
    check_plan_suffix(suffix)
    plan = DrillingPlan.of(source, pipes)
    if suffix.lower() == ".geojson":
        return plan.geojson(units)
    return _csv_file(plan.table(units)) if suffix.lower() == ".csv" else xlsx_file({_PLAN_SHEET: plan.table(units)})


def check_plan_suffix(suffix: str) -> None:
    """Raise `InputError` unless a drilling plan can be written to a file with this suffix."""
    if suffix.lower() not in (".csv", ".xlsx", ".geojson"):
        raise InputError(f"The name of a drilling plan must end in .csv, .xlsx or .geojson, not {quoted(suffix)}.")


def _csv_file(frame: pd.DataFrame) -> bytes:
    """Return a table as CSV, with 12 significant digits and no text that could run as a formula."""

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return float(f"{value:.12g}")
        return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value

    safe = pd.DataFrame(
        {cell(name): column if column.dtype.kind in "fiub" else column.map(cell) for name, column in frame.items()}
    )
    # The byte-order mark tells Excel that this is UTF-8.
    return safe.to_csv(index=False, float_format="%.12g").encode("utf-8-sig")


def xlsx_file(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """Return the content of a workbook that has one sheet for each table, under the table's name."""
    # Imported here: most runs never write a workbook.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if max(map(len, tables.values())) > MAX_SHEET_ROWS or sum(each.size for each in tables.values()) > MAX_CELLS:
        raise InputError(
            f"The result is too large for a workbook, which may have {MAX_SHEET_ROWS:,} rows in a sheet "
            f"and {MAX_CELLS:,} cells in all. Export it as .csv or .nc instead."
        )

    def cell(value: Any, bold: bool = False) -> Any:
        if not isinstance(value, str):
            return None if pd.isna(value) or value in (float("inf"), float("-inf")) else value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"  # never a formula, whatever it starts with
        if bold:
            text.font = Font(bold=True)
        return text

    book = Workbook(write_only=True)
    for title, frame in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, (name, column) in enumerate(frame.items(), start=1):
            texts = [name, *(value for value in column.head(_ROWS_THAT_SET_THE_WIDTH) if isinstance(value, str))]
            width = max(_MINIMUM_COLUMN_WIDTH, *(len(str(text)) + 2 for text in texts))
            sheet.column_dimensions[get_column_letter(number)].width = min(width, _MAXIMUM_COLUMN_WIDTH)
        sheet.append([cell(name, bold=True) for name in frame.columns])
        for row in frame.itertuples(index=False, name=None):
            sheet.append([cell(value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _netcdf_file(result: xr.Dataset) -> bytes:
    # A key may hold an entry's name, but netCDF takes a slash for a group.
    renamed = result.rename({dim: str(dim).replace("/", "_") for dim in result.sizes if "/" in str(dim)})
    if (district := district_of(result)) is not None and "error" not in result:  # a sweep has changed its district
        renamed = renamed.assign_attrs({SAVED_PIPES: saved_pipes_text(district)})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.nc"
        renamed.to_netcdf(path, engine="h5netcdf")
        return path.read_bytes()
