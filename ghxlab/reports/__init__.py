"""Results as HTML: the design report, and what a notebook shows."""

from pathlib import Path

import xarray as xr

from ghxlab.errors import InputError, quoted
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.optimum import Optimum
from ghxlab.storage import PathLike, write_file


def report(
    result: xr.Dataset | Optimum, path: PathLike, *, units: str = "SI", model: Plant | District | None = None
) -> None:
    """Write one HTML file that needs no other: findings, figures, plots, valve sheet, inputs, assumptions, sources.

    A result knows the plant or district that it came from. One that was read from a file needs it as `model`.
    """
    # Imported here: matplotlib would slow every start.
    from ghxlab.reports.page import report_page

    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"a report's file must end in .html, not {quoted(Path(path).suffix)}")
    if not isinstance(model, Plant | District | None):
        raise InputError(f"model must be a Plant or a District, not a {type(model).__name__}")
    write_file(path, report_page(result, units, model).encode())
