"""What the headings of a table of boreholes, pipes or consumers mean."""

import re
from dataclasses import dataclass, replace
from functools import cache

from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.files.tables.grids import Cell
from ghxlab.model.plant.borehole import Borehole
from ghxlab.model.schema.fields import Quantity, squeezed
from ghxlab.model.schema.section import Section, slots
from ghxlab.model.schema.unit_spelling import unit_factor

BLANKS = {"-", "–", "—"}
RADIUS, TILT = "radius", "tilt"
_ORIENTATION, _LENGTH, _SYMBOL_H, _SYMBOL_D = "orientation", "length", "H", "D"
_OTHER_HEADINGS = {
    "name": "id borehole well pipe bohrung sonde navn brønn nom naam nombre",
    "node": "manifold verteiler samlekum collecteur",
    "x": "easting rechtswert xcoordinate",
    "y": "northing hochwert ycoordinate",
    "depth": "boreholedepth boreholelength activelength tiefe bohrtiefe sondenlänge dybde profondeur diepte "
    "profundidad",
    "buried_depth": "burialdepth",
    "diameter": "boreholediameter borediameter bohrdurchmesser",
    "size": "pipesize dn nennweite",
    "volume_flow": "flow wantedflow volumenstrom durchfluss volumstrøm débit debiet caudal",
    "length": "länge lengde longueur lengte longitud",
    "from": "von fra",
    "to": "nach til",
}
# Columns of a table of boreholes that are no key, or whose key depends on the other columns.
_BOREHOLE_TERMS = {
    RADIUS: "rb radius boreholeradius",
    TILT: "tilt inclination neigung",
    _ORIENTATION: "orientation azimuth azimut",
    _LENGTH: "length l",
    _SYMBOL_H: "h",
    _SYMBOL_D: "d",
}
_MEANINGS = {
    _LENGTH: "depth (the active length of the borehole) or lead_length (of its connecting pipes)",
    _SYMBOL_H: "depth (the active length of the borehole) or the height of the site",
    _SYMBOL_D: "buried_depth (of the borehole's top), depth (its active length) or diameter",
}
_IGNORED = {"", "no", "nr", "note", "notes", "comment", "comments", "remark", "remarks"}


@dataclass(frozen=True)
class Column:
    """`key` is the key that the column gives, if any. `term` is set if its heading is one of `_BOREHOLE_TERMS`."""

    heading: str
    key: str | None = None
    unit: str = ""
    term: str | None = None


def columns_of(cells: list[Cell], section: type[Section]) -> list[Column]:
    """The columns, if this row holds the headings."""
    columns = [_column("" if cell is None else str(cell)[:200], section) for cell in cells]
    return [_with_symbol_settled(column, columns) for column in columns]


@cache
def _known_headings(section: type[Section]) -> dict[str, str]:
    keys = {squeezed(key): key for key in slots(section)}
    return keys | {word: key for key in slots(section) for word in _OTHER_HEADINGS.get(key, "").split()}


def _column(heading: str, section: type[Section]) -> Column:
    """A heading is a key, and then perhaps its unit: depth (m), Depth [m], depth in m, depth_m, depth / m."""
    if heading.startswith("#"):
        return Column(heading)
    terms = {word: term for term, words in _BOREHOLE_TERMS.items() for word in words.split() if section is Borehole}
    splits = [match.start() for match in re.finditer(r"[ _(\[/,]", heading)]
    for end in [len(heading), *reversed(splits)]:
        word = "" if "%" in heading[:end] else squeezed(heading[:end])
        unit = re.sub(r"^[ _/,]*(?:in (?=\S))?", "", heading[end:])
        unit = (unit[1:-1].strip() if unit[:1] + unit[-1:] in ("()", "[]") else unit).removeprefix("-")
        key, term = _known_headings(section).get(word), terms.get(word)
        is_length = bool(term or key == "pipe_size") and (not unit or unit_factor(unit, "m") is not None)
        if key == "size" and unit.lower() in ("dn", "mm"):
            return Column(heading, key)
        if key and (not unit or is_length or isinstance(slots(section)[key].reader, Quantity)):
            return Column(heading, key, unit)
        if term in (TILT, _ORIENTATION) or (term and is_length):  # "Rb (m K/W)" is no radius
            return Column(heading, "diameter" if term == RADIUS else None, unit, term)
    return Column(heading)


def _with_symbol_settled(column: Column, columns: list[Column]) -> Column:
    """H and D are the active length and the buried depth, as in pygfunction, where nothing else is likely."""
    has_diameter = any(other.key == "diameter" for other in columns)
    has_depth = any(other.key == "depth" or other.term == _SYMBOL_H for other in columns)
    if column.term == _SYMBOL_H and (column.heading.startswith("H") or has_diameter):
        return replace(column, key="depth")
    if column.term == _SYMBOL_D and has_diameter and has_depth:
        is_in_a_unit_of_diameters = column.unit and (unit_factor(column.unit, "m") or 1) < 0.1
        return replace(column, key=None if is_in_a_unit_of_diameters else "buried_depth")
    return column


def with_units_below(columns: list[Column], cells: list[Cell], section: type[Section]) -> list[Column] | None:
    """The columns with the units of this row, if it is a row of units."""
    updated, is_units = list(columns), False
    for number, (column, cell) in enumerate(zip(columns, cells, strict=False)):
        reader = slots(section)[column.key].reader if column.key else None
        unit = "-" if cell is None else str(cell).strip("()[]")
        if column.key == "pipe_size" and unit in ("mm", "in", "inch"):
            updated[number] = replace(column, unit=unit)
        if isinstance(reader, Quantity) and unit not in BLANKS:
            if not reader.kind.needs_unit and not re.search(r"\d", unit):
                continue
            try:
                if reader.kind.scale(unit) != reader.kind.scale(column.unit or unit):
                    return None
            except InputError:
                return None
            updated[number], is_units = replace(column, unit=unit), True
    return [_with_symbol_settled(column, updated) for column in updated] if is_units else None


def with_implied_units(columns: list[Column]) -> list[Column]:
    """pygfunction's headings x, y, H, D and r_b state no unit, and mean m."""
    has_symbols = {column.term for column in columns} >= {_SYMBOL_H, _SYMBOL_D, RADIUS}
    lengths = [column for column in columns if column.key in ("x", "y", "depth", "buried_depth", "diameter")]
    if not has_symbols or any(column.unit for column in lengths):
        return columns
    return [replace(column, unit="m") if column in lengths else column for column in columns]


def check_columns(columns: list[Column], section: type[Section]) -> None:
    """Refuse a column that would otherwise be left out or guessed."""
    leave_out = "To leave it out, start its heading with #"
    has_tilt = any(column.term == TILT for column in columns)
    for column in columns:
        heading = quoted(column.heading)
        if column.key is None:
            if column.term in _MEANINGS:
                raise InputError(f"the column {heading} could be {_MEANINGS[column.term]}; rename it. {leave_out}")
            # Each row's tilt must be 0, and a vertical borehole has no orientation.
            is_needless = has_tilt and column.term in (TILT, _ORIENTATION)
            if not (is_needless or squeezed(column.heading) in _IGNORED or column.heading.startswith("#")):
                hint = suggestion(re.sub(r"\s*[(\[].*", "", column.heading), slots(section))
                raise InputError(f"the column {heading} is unknown; {hint} {leave_out}")
        elif len(rivals := [quoted(other.heading) for other in columns if other.key == column.key]) > 1:
            raise InputError(f"more than one column gives {column.key}: {rivals[0]} and {rivals[1]}")
        elif column.unit and isinstance(reader := slots(section)[column.key].reader, Quantity):
            try:
                reader.kind.scale(column.unit)
            except InputError as error:
                raise prefixed(error, f"the column {heading}: ") from None
