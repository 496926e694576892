"""Tables of boreholes, pipes or consumers, from CSV or XLSX."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.files.grids import TOTALS, Cell, Grid, UncalculatedFormula, grids
from ghxlab.model.arguments import read_argument
from ghxlab.model.district import District
from ghxlab.model.fields import Choice, Quantity, squeezed
from ghxlab.model.numbers import split_number
from ghxlab.model.plant import Plant
from ghxlab.model.section import Section, slots
from ghxlab.size_limits import MOST_BOREHOLES, MOST_CONSUMERS, MOST_PIPES
from ghxlab.storage import PathLike, read_file

# Each kind of table: its model, its key there, and headings that it might have.
KINDS: dict[str, tuple[type[Section], str, str]] = {
    "boreholes": (Plant, "boreholes", "name, node and depth (m)"),
    "pipes": (Plant, "pipes", "from, to, length (m) and inner_diameter (mm)"),
    "district pipes": (District, "pipes", "from, to, length (m) and size"),
    "consumers": (District, "consumers", "name, node and load (kW)"),
}
_MOST_ENTRIES = {"boreholes": MOST_BOREHOLES, "pipes": MOST_PIPES, "consumers": MOST_CONSUMERS}
_OTHER_HEADINGS = {
    "name": "id borehole well pipe bohrung sonde navn brønn nom naam nombre",
    "node": "manifold verteiler samlekum collecteur",
    "depth": "tiefe bohrtiefe dybde profondeur diepte profundidad",
    "volume_flow": "flow wantedflow volumenstrom durchfluss volumstrøm débit debiet caudal",
    "length": "länge lengde longueur lengte longitud",
    "from": "von fra",
    "to": "nach til",
}
_IGNORED = {"", "no", "nr", "note", "notes", "comment", "comments", "remark", "remarks"}
_BLANKS = {"-", "–", "—"}
_SHORT_NAME = re.compile(r"[^\W\d]{0,10}[ _-]?\d+[a-z]?")
_ROWS_BEFORE_HEADINGS = 50


@dataclass(frozen=True)
class _Column:
    heading: str
    key: str | None
    unit: str = ""


def read_entries(path: PathLike, kind: str = "boreholes", *, sheet: str | None = None) -> list[dict[str, Any]]:
    """The "boreholes", "pipes", "district pipes" or "consumers" in a table, for `plant.replace({"boreholes": ...})`.

    The headings are the keys of a project file, with units: `name, node, depth (m)`.
    """
    kind = read_argument(Choice(KINDS), "kind", kind)
    try:
        return parse_entries(read_file(Path(path).expanduser()), kind, sheet)
    except InputError as error:
        raise prefixed(error, f"{path}: ") from None


def parse_entries(content: bytes, kind: str, sheet: str | None = None) -> list[dict[str, Any]]:
    section = slots(KINDS[kind][0])[KINDS[kind][1]].section
    assert section is not None
    most = _MOST_ENTRIES[KINDS[kind][1]]
    first_rows = 2 * most  # room for titles, totals and repeated headings
    too_many = InputError(f"has more than the {most} {KINDS[kind][1]} that are allowed")
    grid, start, columns = _find_table(grids(content, sheet, first_rows), section, kind)
    if len(grid.rows) == first_rows:
        raise too_many
    rows = grid.rows[start + 1 :]
    if rows and (with_units := _with_units_below(columns, rows[0][1], section)):
        columns, rows = with_units, rows[1:]
    _check_columns(columns, section)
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


def _find_table(readings: list[Grid], section: type[Section], kind: str) -> tuple[Grid, int, list[_Column]]:
    """The row with most known headings."""
    named = [grid for grid in readings if squeezed(grid.sheet or "") == KINDS[kind][1]]
    found = []
    for grid in named or readings:
        rows = [[_column(cell, section) for cell in cells] for _, cells in grid.rows[:_ROWS_BEFORE_HEADINGS]]
        scores = [len({column.key for column in row} - {None}) for row in rows]
        if max(scores, default=0) >= 2:
            start = scores.index(max(scores))
            found.append((max(scores), grid, start, rows[start]))
    if not found:
        raise InputError(f"has no row of headings for {kind}, such as {KINDS[kind][2]}")
    if len(sheets := [quoted(grid.sheet) for _, grid, _, _ in found if grid.sheet]) > 1:
        raise InputError(
            f'the sheets {" and ".join(sheets)} could each hold the {kind}; name one of them "{KINDS[kind][1]}"'
        )
    return max(found, key=lambda each: each[0])[1:]


def _column(cell: Cell, section: type[Section]) -> _Column:
    """A heading is a key, and then perhaps its unit: depth (m), Depth [m], depth in m, depth_m, depth / m."""
    heading = "" if cell is None else str(cell)[:200]
    keys = {squeezed(key): key for key in slots(section)}
    keys |= {word: key for key, words in _OTHER_HEADINGS.items() if key in slots(section) for word in words.split()}
    if heading.startswith("#"):
        return _Column(heading, None)
    splits = [match.start() for match in re.finditer(r"[ _(\[/,]", heading)]
    for end in [len(heading), *reversed(splits)]:
        key = None if "%" in heading[:end] else keys.get(squeezed(heading[:end]))
        unit = re.sub(r"^[ _/,]*(?:in (?=\S))?", "", heading[end:])
        unit = unit[1:-1].strip() if unit[:1] + unit[-1:] in ("()", "[]") else unit
        if key and (unit in ("", "-") or isinstance(slots(section)[key].reader, Quantity)):
            return _Column(heading, key, unit.removeprefix("-"))
    return _Column(heading, None)


def _with_units_below(columns: list[_Column], cells: list[Cell], section: type[Section]) -> list[_Column] | None:
    """The columns with the units of this row, if it is a row of units."""
    updated, is_units = list(columns), False
    for number, (column, cell) in enumerate(zip(columns, cells, strict=False)):
        reader = slots(section)[column.key].reader if column.key else None
        if isinstance(reader, Quantity) and cell is not None and (unit := str(cell).strip("()[]")) not in _BLANKS:
            if not reader.kind.needs_unit and not re.search(r"\d", unit):
                continue
            try:
                if reader.kind.scale(unit) != reader.kind.scale(column.unit or unit):
                    return None
            except InputError:
                return None
            updated[number], is_units = _Column(column.heading, column.key, unit), True
    return updated if is_units else None


def _check_columns(columns: list[_Column], section: type[Section]) -> None:
    for column in columns:
        heading = quoted(column.heading)
        if column.key is None:
            if squeezed(column.heading) not in _IGNORED and not column.heading.startswith("#"):
                hint = suggestion(column.heading, slots(section))
                raise InputError(f"the column {heading} is unknown; {hint} To leave it out, start its heading with #")
        elif sum(other.key == column.key for other in columns) > 1:
            raise InputError(f"more than one column gives {column.key}, among them {heading}")
        elif column.unit and isinstance(reader := slots(section)[column.key].reader, Quantity):
            try:
                reader.kind.scale(column.unit)
            except InputError as error:
                raise prefixed(error, f"the column {heading}: ") from None


def _entry(grid: Grid, cells: list[Cell], columns: list[_Column], section: type[Section]) -> dict[str, Any]:
    if len(cells) > len(columns):
        raise InputError("has more cells than there are headings; is a decimal comma taken for a separator?")
    if grid.separator == " " and len(cells) < len(columns):
        raise InputError("has fewer cells than there are headings; write - for a blank")
    entry = {}
    for cell, column in zip(cells, columns, strict=False):
        if column.key is not None and cell is not None and cell not in _BLANKS:
            try:
                entry[column.key] = _with_unit(grid, cell, column, section)
            except InputError as error:
                raise prefixed(error, f"{column.key} = {quoted(cell)}: ") from None
    is_note = len(entry) == 1 and len(cells) == 1 and not _SHORT_NAME.fullmatch(str(cells[0]))
    if squeezed(str(entry.get("name"))) in TOTALS or is_note:
        raise InputError(f'{quoted(cells[0])} looks like a total or a note; remove it, or start the row with "# "')
    return section.from_data(entry, from_file=True).given() if entry else entry


def _with_unit(grid: Grid, cell: str | float, column: _Column, section: type[Section]) -> str | float:
    if isinstance(cell, UncalculatedFormula):
        raise InputError("this formula has no stored result; open the workbook in a spreadsheet program and save it")
    if not isinstance(slots(section)[str(column.key)].reader, Quantity):
        return f"{cell:g}" if isinstance(cell, float) else cell
    # An exponent marks a workbook's number as one that needs no guessing.
    text = grid.unambiguous(cell) if isinstance(cell, str) else re.sub(r"(\.\d{3})$", r"\1e0", repr(cell))
    return text if split_number(text)[1] else f"{text} {column.unit}".strip()
