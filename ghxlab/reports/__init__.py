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
    """Write a design report as one HTML file, which needs no other file and is laid out for printing.

    The report holds the key figures, the findings, tables and plots of the results, the valve settings, the inputs
    with the project file, the assumptions and the sources.

    Parameters
    ----------
    result : xarray.Dataset or Optimum
        The result of an analysis or a sweep.
    path : str or path
        The file to write. Its name must end in `.html` or `.htm`. An existing file is replaced.
    units : {"SI", "US"}, default "SI"
        "SI" gives kPa, l/s and so on; "US" gives psi, gpm and so on.
    model : Plant or District, optional
        The inputs to list. The default is the plant or district that the result came from. A result that was read
        from a file does not know it, so pass it here.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import ghxlab as gx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "wehrli.html"
    ...     gx.report(gx.design(gx.example("wehrli")), path)
    ...     print("Key figures" in path.read_text(encoding="utf-8"))
    True
    """
    # Imported here, because matplotlib would slow down every start.
    from ghxlab.reports.page import report_page

    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The name of a report's file must end in .html, not {quoted(Path(path).suffix)}.")
    if not isinstance(model, Plant | District | None):
        raise InputError(f"model must be a Plant or a District, not a {type(model).__name__}.")
    write_file(path, report_page(result, units, model).encode())
