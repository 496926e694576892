"""This module reads tables of boreholes, pipes or consumers. Each row becomes one entry of the model's list."""

import re
from math import degrees
from pathlib import Path
from typing import Any, NamedTuple

from ghxlab.errors import InputError, error_prefix, prefixed, quoted
from ghxlab.files.tables.consumer_rows import ConsumerRow
from ghxlab.files.tables.coordinates import coordinate_grid
from ghxlab.files.tables.entry_columns import (
    BLANKS,
    ORIENTATION,
    RADIUS,
    Column,
    check_columns,
    columns_of,
    has_symbols,
    with_implied_units,
    with_units_below,
)
from ghxlab.files.tables.grids import TOTALS, Cell, Grid, UncalculatedFormula, grids, is_workbook
from ghxlab.model.district.district import District
from ghxlab.model.plant.borehole import PIPE_SIZE_KEYS
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Angle, Choice, Quantity, normalized_name
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.section import Section, slots
from ghxlab.model.schema.unit_spelling import has_pipe_size_unit
from ghxlab.size_limits import MAX_BOREHOLES, MAX_CONSUMERS, MAX_NODES, MAX_PIPES, MAX_SOURCES
from ghxlab.storage import PathLike, decode, read_file


class TableKind(NamedTuple):
    """This describes one kind of table, and the list in a model that it fills."""

    model: type[Section]  # Plant or District
    key: str  # the key of the list in that model
    max_entries: int
    example_headings: str  # for the message about a table without headings

    @property
    def section(self) -> type[Section]:
        """Return the class of one row, such as `Borehole`."""
        if self.key == "consumers":
            return ConsumerRow
        section = slots(self.model)[self.key].section
        assert section is not None
        return section


class _FoundTable(NamedTuple):
    grid: Grid
    heading_row: int  # the index of the row of headings in `grid.rows`
    columns: list[Column]


KINDS = {
    "boreholes": TableKind(Plant, "boreholes", MAX_BOREHOLES, "name, x (m), y (m) and depth (m)"),
    "pipes": TableKind(Plant, "pipes", MAX_PIPES, "from, to, length (m) and inner_diameter (mm)"),
    "district pipes": TableKind(District, "pipes", MAX_PIPES, "from, to, length (m) and size"),
    "consumers": TableKind(District, "consumers", MAX_CONSUMERS, "name, node and load (kW)"),
    "nodes": TableKind(District, "nodes", MAX_NODES, "name, x (m) and y (m)"),
    "sources": TableKind(District, "sources", MAX_SOURCES, "name, node and supply_temperature (degC)"),
}
_SHORT_NAME = re.compile(r"[^\W\d]{0,10}[ _-]?\d+[a-z]?")  # such as B12; other text alone in a row is a note
_GUARD_OF_A_FORMULA = re.compile(r"^'(?=[=+@-])")  # `export` puts it before a name that looks like a formula
_ROWS_BEFORE_HEADINGS = 50
_MINIMUM_KNOWN_HEADINGS = 2
# The mark before the last of the comments at the top of a text file.
_LAST_COMMENT_MARK = re.compile(r"\A((?:[ \t]*(?:#[^\n]*)?\r?\n)*)[ \t]*#+ *")


def read_entries(path: PathLike, kind: str = "boreholes", *, sheet: str | None = None) -> list[dict[str, Any]]:
    """Read a list of boreholes, pipes, consumers, sources or nodes from a table.

    The table has one row for each entry. Its headings are the keys of a project file, in any order, such as
    ``name, node, depth (m)``. A unit may stand in the heading, in a row below it, or in each cell. An empty cell leaves
    that key unset. An unknown column is refused, unless its heading is "note" or starts with #. A coordinate file of
    pygfunction is read as it is.

    Parameters
    ----------
    path : str or path
        A CSV, text or XLSX file, with any usual separator, decimal mark and encoding.
    kind : {"boreholes", "pipes", "district pipes", "consumers", "nodes", "sources"}, default "boreholes"
        What the table lists. The first two belong to a `Plant`, and the others to a `District`.
    sheet : str, optional
        The sheet of a workbook. By default it is the sheet that is named after the list, such as "pipes", or
        else the only sheet that has such a table.

    Returns
    -------
    list of dict
        One dictionary for each row, with its quantities in SI units. Use it as in
        ``plant.replace({"boreholes": entries})``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import ghxlab as gx
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "field.csv")
    ...     _ = path.write_text("name,depth (ft)\\nB1,400\\nB2,500")
    ...     entries = gx.read_entries(path)
    >>> [(entry["name"], entry["depth"]) for entry in entries]
    [('B1', 121.92), ('B2', 152.4)]
    """
    kind = read_argument(Choice(KINDS), "kind", kind)
    with error_prefix(f"{path}: "):
        return parse_entries(read_file(Path(path).expanduser()), kind, sheet)


def parse_entries(content: bytes, kind: str, sheet: str | None = None) -> list[dict[str, Any]]:
    """Return the entries in the content of a file, as `read_entries` does for a path."""
    table_kind = KINDS[kind]
    section = table_kind.section
    max_rows = 2 * table_kind.max_entries  # with space for titles, totals and repeated headings
    too_many = InputError(f"the table has more than the {table_kind.max_entries} {table_kind.key} that are allowed.")
    grid, heading_row, columns = _find_table(content, sheet, max_rows, kind)
    if len(grid.rows) == max_rows:
        raise too_many
    rows = grid.rows[heading_row + 1 :]
    if rows and (with_units := with_units_below(columns, rows[0][1], section)):
        columns, rows = with_units, rows[1:]
    columns = with_implied_units(columns)
    check_columns(columns, section)
    entries = []
    for number, cells in rows:
        with error_prefix(f"row {number}: "):
            if cells != grid.rows[heading_row][1] and (entry := _entry(grid, cells, columns, section)):
                entries.append(entry)
    if len(entries) > table_kind.max_entries:
        raise too_many
    if not entries:
        raise InputError("the table has headings but no rows.")
    if has_symbols(columns) and all(entry.get("tilt") == 0 for entry in entries):
        # pygfunction writes both angles even for a field of vertical boreholes.
        return [{key: value for key, value in entry.items() if key not in ("tilt", "azimuth")} for entry in entries]
    return entries


def _find_table(content: bytes, sheet: str | None, max_rows: int, kind: str) -> _FoundTable:
    """Return the table with the most known headings, among all the ways to read the file."""
    table_kind = KINDS[kind]
    readings = grids(content, sheet, max_rows)
    text = "" if is_workbook(content) else decode(content)
    if kind == "boreholes" and (coordinates := coordinate_grid(text, max_rows)):
        readings = [coordinates]
    tables = _tables_in(readings, table_kind)
    if not tables and _LAST_COMMENT_MARK.match(text):  # numpy writes the headings as a comment
        tables = _tables_in(grids(_LAST_COMMENT_MARK.sub(r"\1", text).encode(), sheet, max_rows), table_kind)
    if not tables:
        raise InputError(
            f"the file has no row of headings for {kind}. Add a first row that names each column and its unit, "
            f"such as {table_kind.example_headings}."
        )
    if len(sheets := [quoted(table.grid.sheet) for table in tables if table.grid.sheet]) > 1:
        raise InputError(
            f'the sheets {" and ".join(sheets)} could each hold the {kind}. Rename the right one to "{table_kind.key}".'
        )
    return max(tables, key=lambda table: _count_known(table.columns))


def _tables_in(readings: list[Grid], table_kind: TableKind) -> list[_FoundTable]:
    """Return the table in each reading that has one. If a sheet is named after the list, only that sheet counts."""
    named = [grid for grid in readings if normalized_name(grid.sheet or "") == table_kind.key]
    tables = []
    for grid in named or readings:
        rows = [columns_of(cells, table_kind.section) for _, cells in grid.rows[:_ROWS_BEFORE_HEADINGS]]
        columns = max(rows, key=_count_known, default=[])
        if _count_known(columns) >= _MINIMUM_KNOWN_HEADINGS:
            tables.append(_FoundTable(grid, rows.index(columns), columns))
    return tables


def _count_known(columns: list[Column]) -> int:
    return len({column.key for column in columns} - {None})


def _entry(grid: Grid, cells: list[Cell], columns: list[Column], section: type[Section]) -> dict[str, Any]:
    """Return the checked values of one row in SI units, or an empty dictionary if the row gives none."""
    if len(cells) > len(columns):
        raise InputError("it has more cells than there are headings. Is a decimal comma taken for a separator?")
    if grid.separator == " " and len(cells) < len(columns):
        raise InputError("it has fewer cells than there are headings. Write - for a blank cell.")
    entry = {}
    for cell, column in zip(cells, columns, strict=False):
        if cell is None or cell in BLANKS:
            continue
        try:
            if column.key is not None:
                entry[column.key] = _cell_value(grid, cell, column, section)
        except InputError as error:
            raise prefixed(error, f"{column.heading if column.term else column.key} = {quoted(cell)}: ") from None
    is_note = len(entry) == 1 and len(cells) == 1 and not _SHORT_NAME.fullmatch(str(cells[0]))
    if normalized_name(str(entry.get("name"))) in TOTALS or is_note:
        raise InputError(f'{quoted(cells[0])} looks like a total or a note. Remove it, or start the row with "# ".')
    if orientation := next((column for column in columns if column.term == ORIENTATION), None):
        entry = _with_azimuth(entry, orientation)
    return section.from_data(entry, from_file=True).given() if entry else entry


def _with_azimuth(entry: dict[str, Any], orientation: Column) -> dict[str, Any]:
    """Turn pygfunction's orientation into an azimuth. In that library, a negative tilt leads the opposite way."""
    angle = Angle(units.ANGLE)
    with error_prefix(f"tilt = {quoted(entry.get('tilt'))}: "):
        tilt = angle.number(entry.get("tilt", 0.0))
    if orientation.key is None:
        if tilt and "azimuth" not in entry:
            raise InputError(
                f"the column {quoted(orientation.heading)} does not say from which axis it is measured. "
                'Give the angle clockwise from the +y axis, and call the column "azimuth".'
            )
        return entry
    if not tilt or "azimuth" not in entry:
        return {key: value for key, value in entry.items() if key != "azimuth"}
    with error_prefix(f"{orientation.heading} = {quoted(entry['azimuth'])}: "):
        azimuth = (90 if tilt > 0 else 270) - degrees(angle.number(entry["azimuth"]))
    return entry | {"tilt": entry["tilt"].lstrip("-−– "), "azimuth": f"{round(azimuth, 6) % 360:.12e} deg"}


def _cell_value(grid: Grid, cell: str | float, column: Column, section: type[Section]) -> str | float:
    """Return a cell as it would be written in a project file, with the column's unit if it has none itself."""
    if isinstance(cell, UncalculatedFormula):
        raise InputError("this formula has no stored result. Open the workbook in a spreadsheet program and save it.")
    if column.key in PIPE_SIZE_KEYS and not has_pipe_size_unit(str(cell)):
        return f"{cell} {column.unit}".strip()
    if not isinstance(slots(section)[str(column.key)].reader, Quantity):
        return f"{cell:g}" if isinstance(cell, float) else _GUARD_OF_A_FORMULA.sub("", str(cell))
    # A workbook's number is never ambiguous. The exponent in 1.250e0 tells that to the reader of numbers.
    text = grid.unambiguous(cell) if isinstance(cell, str) else re.sub(r"(\.\d{3})$", r"\1e0", repr(cell))
    number, unit = split_number(text)
    is_zero_angle = number == 0 and isinstance(slots(section)[str(column.key)].reader, Angle)  # the same in any unit
    text = text if unit else f"{text} {column.unit or 'deg' * is_zero_angle}".strip()
    return f"{2 * units.DIAMETER.parse(text):.12e} m" if column.term == RADIUS else text
