"""The layouts of known programs. Each module recognises one, and returns None for any other table."""

from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.layouts import dwd, energyplus, iesve, modelica, npro, pvgis, trnsys
from ghxlab.files.tables.table import Table

_RECOGNISERS = (energyplus.table, trnsys.table, modelica.table, iesve.table, npro.table, dwd.table, pvgis.table)


def known_table(grid: Grid) -> Table | None:
    tables = (recognise(grid) for recognise in _RECOGNISERS)
    return next((table for table in tables if table and table.rows), None)
