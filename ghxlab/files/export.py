"""Results as CSV, XLSX or netCDF files."""

import io
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ghxlab.errors import InputError, quoted
from ghxlab.files.result_tables import flat_table, sheets
from ghxlab.model.results.findings import checked_result
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.units import unit_system
from ghxlab.size_limits import MAX_CELLS, MAX_SHEET_ROWS
from ghxlab.storage import PathLike, write_file


def export(result: xr.Dataset | Optimum, path: PathLike, *, units: str = "SI") -> None:
    """Write a result as `.csv` or `.xlsx`, in SI or US display units, or as `.nc`, unchanged."""
    write_file(path, exported(result, Path(path).suffix, units))


def exported(result: xr.Dataset | Optimum, suffix: str, units: str = "SI") -> bytes:
    curves = result.curves.values() if isinstance(result, Optimum) else ()
    result, units = checked_result(result), unit_system(units)
    match suffix.lower():
        case ".csv":
            return csv_file(flat_table(result, units))
        case ".xlsx":
            trade_offs = {f"trade-off {n}": flat_table(curve, units) for n, curve in enumerate(curves, start=1)}
            return xlsx_file(sheets(result, units) | trade_offs)
        case ".nc":
            return _netcdf_file(result)
    raise InputError(f"a result's file must end in .csv, .xlsx or .nc, not {quoted(suffix)}")


def csv_file(frame: pd.DataFrame) -> bytes:
    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return float(f"{value:.12g}")
        # A spreadsheet would run such a text as a formula.
        return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@")) else value

    safe = pd.DataFrame(
        {cell(name): column if column.dtype.kind in "fiub" else column.map(cell) for name, column in frame.items()}
    )
    # The byte-order mark tells Excel that this is UTF-8.
    return safe.to_csv(index=False, float_format="%.12g").encode("utf-8-sig")


def xlsx_file(tables: Mapping[str, pd.DataFrame]) -> bytes:
    # Imported here: most runs never write a workbook.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if max(map(len, tables.values())) > MAX_SHEET_ROWS or sum(each.size for each in tables.values()) > MAX_CELLS:
        raise InputError(f"a workbook takes {MAX_SHEET_ROWS:,} rows a sheet and {MAX_CELLS:,} cells; use .csv or .nc")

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
            texts = [name, *(value for value in column.head(200) if isinstance(value, str))]
            sheet.column_dimensions[get_column_letter(number)].width = min(
                max(12, *(len(str(t)) + 2 for t in texts)), 70
            )
        sheet.append([cell(name, bold=True) for name in frame.columns])
        for row in frame.itertuples(index=False, name=None):
            sheet.append([cell(value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _netcdf_file(result: xr.Dataset) -> bytes:
    # A key may hold an entry's name, but netCDF takes a slash for a group.
    renamed = result.rename({dim: str(dim).replace("/", "_") for dim in result.sizes if "/" in str(dim)})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.nc"
        renamed.to_netcdf(path, engine="h5netcdf")
        return path.read_bytes()
