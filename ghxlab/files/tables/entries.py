"""Tables of boreholes, pipes or consumers, from CSV or XLSX."""

import re
from pathlib import Path
from typing import Any

from ghxlab.errors import InputError, prefixed, quoted
from ghxlab.files.tables.coordinates import coordinate_grid
from ghxlab.files.tables.entry_columns import (
    BLANKS,
    RADIUS,
    TILT,
    Column,
    check_columns,
    columns_of,
    with_implied_units,
    with_units_below,
)
from ghxlab.files.tables.grids import TOTALS, Cell, Grid, UncalculatedFormula, grids
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Choice, Quantity, squeezed
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.section import Section, slots
from ghxlab.size_limits import MAX_BOREHOLES, MAX_CONSUMERS, MAX_PIPES
from ghxlab.storage import PathLike, decode, read_file

# Each kind of table: its model, its key there, and headings that it might have.
KINDS: dict[str, tuple[type[Section], str, str]] = {
    "boreholes": (Plant, "boreholes", "name, x (m), y (m) and depth (m)"),
    "pipes": (Plant, "pipes", "from, to, length (m) and inner_diameter (mm)"),
    "district pipes": (District, "pipes", "from, to, length (m) and size"),
    "consumers": (District, "consumers", "name, node and load (kW)"),
}
_MAX_ENTRIES = {"boreholes": MAX_BOREHOLES, "pipes": MAX_PIPES, "consumers": MAX_CONSUMERS}
_SHORT_NAME = re.compile(r"[^\W\d]{0,10}[ _-]?\d+[a-z]?")
_ROWS_BEFORE_HEADINGS = 50
# The mark before the last of the comments at the top of a text file.
_LAST_COMMENT_MARK = re.compile(r"\A((?:[ \t]*(?:#[^\n]*)?\r?\n)*)[ \t]*#+ *")


def read_entries(path: PathLike, kind: str = "boreholes", *, sheet: str | None = None) -> list[dict[str, Any]]:
    """The "boreholes", "pipes", "district pipes" or "consumers" in a table, for `plant.replace({"boreholes": ...})`.

    The headings are the keys of a project file, with units: `name, node, depth (m)`. A coordinate file of pygfunction
    is read as it is.
    """
    kind = read_argument(Choice(KINDS), "kind", kind)
    try:
        return parse_entries(read_file(Path(path).expanduser()), kind, sheet)
    except InputError as error:
        raise prefixed(error, f"{path}: ") from None


def parse_entries(content: bytes, kind: str, sheet: str | None = None) -> list[dict[str, Any]]:
    section = slots(KINDS[kind][0])[KINDS[kind][1]].section
    assert section is not None
    most = _MAX_ENTRIES[KINDS[kind][1]]
    first_rows = 2 * most  # room for titles, totals and repeated headings
    too_many = InputError(f"has more than the {most} {KINDS[kind][1]} that are allowed")
    grid, start, columns = _find_table(content, sheet, first_rows, section, kind)
    if len(grid.rows) == first_rows:
        raise too_many
    rows = grid.rows[start + 1 :]
    if rows and (with_units := with_units_below(columns, rows[0][1], section)):
        columns, rows = with_units, rows[1:]
    columns = with_implied_units(columns)
    check_columns(columns, section)
    entries = []
    for number, cells in rows:
        try:
            if cells != grid.rows[start][1] and (entry := _entry(grid, cells, columns, section)):
                entries.append(entry)
        except InputError as error:
            raise prefixed(error, f"row {number}: ") from None
    if len(entries) > most:
        raise too_many
    if not entries:
        raise InputError("has headings but no rows")
    return entries


def _find_table(
    content: bytes, sheet: str | None, first_rows: int, section: type[Section], kind: str
) -> tuple[Grid, int, list[Column]]:
    """The reading of the file that holds the table, the position of its row of headings, and its columns."""
    readings = grids(content, sheet, first_rows)
    text = "" if content.startswith(b"PK\3\4") else decode(content)
    if kind == "boreholes" and (coordinates := coordinate_grid(text, first_rows)):
        readings = [coordinates]
    found = _tables(readings, section, kind)
    if not found and _LAST_COMMENT_MARK.match(text):  # numpy writes the headings as a comment
        found = _tables(grids(_LAST_COMMENT_MARK.sub(r"\1", text).encode(), sheet, first_rows), section, kind)
    if not found:
        raise InputError(
            f"has no row of headings for {kind}; add a first row that names each column and its unit, "
            f"such as {KINDS[kind][2]}"
        )
    if len(sheets := [quoted(grid.sheet) for _, grid, _, _ in found if grid.sheet]) > 1:
        raise InputError(
            f'the sheets {" and ".join(sheets)} could each hold the {kind}; name one of them "{KINDS[kind][1]}"'
        )
    return max(found, key=lambda each: each[0])[1:]


def _tables(readings: list[Grid], section: type[Section], kind: str) -> list[tuple[int, Grid, int, list[Column]]]:
    """For each reading, the row with most known headings, and their number before it."""
    named = [grid for grid in readings if squeezed(grid.sheet or "") == KINDS[kind][1]]
    found = []
    for grid in named or readings:
        rows = [columns_of(cells, section) for _, cells in grid.rows[:_ROWS_BEFORE_HEADINGS]]
        scores = [len({column.key for column in row} - {None}) for row in rows]
        if max(scores, default=0) >= 2:
            start = scores.index(max(scores))
            found.append((max(scores), grid, start, rows[start]))
    return found


def _entry(grid: Grid, cells: list[Cell], columns: list[Column], section: type[Section]) -> dict[str, Any]:
    if len(cells) > len(columns):
        raise InputError("has more cells than there are headings; is a decimal comma taken for a separator?")
    if grid.separator == " " and len(cells) < len(columns):
        raise InputError("has fewer cells than there are headings; write - for a blank")
    entry = {}
    for cell, column in zip(cells, columns, strict=False):
        if cell is None or cell in BLANKS:
            continue
        try:
            if column.term == TILT:
                _check_vertical(cell)
            elif column.key is not None:
                entry[column.key] = _value(grid, cell, column, section)
        except InputError as error:
            raise prefixed(error, f"{column.heading if column.term else column.key} = {quoted(cell)}: ") from None
    is_note = len(entry) == 1 and len(cells) == 1 and not _SHORT_NAME.fullmatch(str(cells[0]))
    if squeezed(str(entry.get("name"))) in TOTALS or is_note:
        raise InputError(f'{quoted(cells[0])} looks like a total or a note; remove it, or start the row with "# "')
    return section.from_data(entry, from_file=True).given() if entry else entry


def _check_vertical(tilt: str | float) -> None:
    if split_number(str(tilt))[0] != 0:
        raise InputError("tilted boreholes cannot be computed, so the tilt from the vertical must be 0")


def _value(grid: Grid, cell: str | float, column: Column, section: type[Section]) -> str | float:
    if isinstance(cell, UncalculatedFormula):
        raise InputError("this formula has no stored result; open the workbook in a spreadsheet program and save it")
    if column.key == "pipe_size" and not re.search(r'(?i)mm|(?<![a-z])in(?:ch)?\b|["″”]', str(cell)):
        return f"{cell} {column.unit}".strip()
    if not isinstance(slots(section)[str(column.key)].reader, Quantity):
        return f"{cell:g}" if isinstance(cell, float) else cell
    # An exponent marks a workbook's number as one that needs no guessing.
    text = grid.unambiguous(cell) if isinstance(cell, str) else re.sub(r"(\.\d{3})$", r"\1e0", repr(cell))
    text = text if split_number(text)[1] else f"{text} {column.unit}".strip()
    return f"{2 * units.DIAMETER.parse(text):.12e} m" if column.term == RADIUS else text
