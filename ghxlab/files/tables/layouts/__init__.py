"""This package recognizes the files that known programs write.

Each program has a module whose function `table` returns the table in a grid, or None if the grid has another layout.
"""

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.layouts import dwd, energyplus, iesve, modelica, npro, pvgis, trnsys
from ghxlab.files.tables.table import Table

_RECOGNIZERS = (energyplus.table, trnsys.table, modelica.table, iesve.table, npro.table, dwd.table, pvgis.table)


def known_table(grid: Grid) -> Table | None:
    """Return the table in a grid if a known program wrote it, or else None."""
    tables = (recognize(grid) for recognize in _RECOGNIZERS)
    return next((table for table in tables if table and table.rows), None)
