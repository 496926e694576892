"""The function `export`. It stands above the writers in `files`, because only an analysis can find a pipe's route."""

from pathlib import Path

import xarray as xr

from ghxlab.analysis.layout.known_routes import known_pipes
from ghxlab.files.export import exported
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.optimum import Optimum
from ghxlab.storage import PathLike, write_file


def export(result: xr.Dataset | Optimum | Plant | District, path: PathLike, *, units: str = "SI") -> None:
    """Write a result, a drilling plan or a network to a CSV file, an Excel workbook, a netCDF file or a GeoJSON file.

    Parameters
    ----------
    result : xarray.Dataset, Optimum, Layout, Plant or District
        The result of an analysis, such as `design`, `simulate`, `sweep` or `optimize`. A plant, or what `lay_out`
        returns, gives its drilling plan: a row for each borehole, which `read_entries` reads back. A
        district gives its map.
    path : str or path
        The file to write. An existing file is replaced. The ending chooses the format:

        - ``.csv`` is one table. It has a row for each value of a design, each point of a sweep, or each time step.
        - ``.xlsx`` is a workbook with sheets for the whole plant, its boreholes, its pipes and so on.
        - ``.nc`` is the whole dataset in plain SI units, which `xarray.load_dataset` reads back.
        - ``.geojson`` is the drilling plan with the land, in the land's map coordinates. A layout, and a plant
          from one, also give the manifolds and the routes of the pipes. For a district or its result, it is the network
          in longitude and latitude, which `read_network` reads back. Each series gives its lowest and its highest
          value, or its value at one time if you pass ``result.sel(time=...)``.
    units : {"SI", "US"}, default "SI"
        The display units of all but a ``.nc`` file: kPa, l/s and so on, or psi, gpm and so on.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ghxlab as gx
    >>> result = gx.design(gx.example("wehrli"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "design.csv")
    ...     gx.export(result, path, units="US")
    ...     "psi" in path.read_text(encoding="utf-8")
    True
    """
    suffix = Path(path).suffix
    write_file(path, exported(result, suffix, units, known_pipes(result) if suffix.lower() == ".geojson" else None))
