"""This module tells which key each column gives, in a table of boreholes, pipes or consumers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from ghxlab.errors import InputError, error_prefix, quoted, suggestion
from ghxlab.files.tables.grids import Cell, cell_text
from ghxlab.files.tables.headings import LONGEST_HEADING
from ghxlab.model.plant.borehole import PIPE_SIZE_KEYS, Borehole
from ghxlab.model.schema.fields import Quantity, normalized_name
from ghxlab.model.schema.section import Section, slots
from ghxlab.model.schema.unit_spelling import NOMINAL_SIZE_UNITS, PIPE_SIZE_UNITS, unit_after_key, unit_factor

BLANKS = {"-", "–", "—"}  # cells that count as empty
# Other headings that stand for a key, in lower case and without spaces.
_SYNONYMS = {
    "name": "id borehole well pipe bohrung sonde navn brønn nom naam nombre",
    "node": "manifold verteiler samlekum collecteur",
    "x": "easting rechtswert xcoordinate",
    "y": "northing hochwert ycoordinate",
    "depth": "boreholedepth boreholelength activelength tiefe bohrtiefe sondenlänge dybde profondeur diepte "
    "profundidad",
    "buried_depth": "burialdepth",
    "tilt": "inclination neigung helning",
    "azimuth": "azimut asimut bearing",
    "diameter": "boreholediameter borediameter bohrdurchmesser",
    "size": "pipesize dn nennweite",
    "volume_flow": "flow wantedflow volumenstrom durchfluss volumstrøm débit debiet caudal",
    "length": "länge lengde longueur lengte longitud",
    "from": "von fra",
    "to": "nach til",
}

# The terms are the columns of a table of boreholes that are not keys, or whose key depends on the other columns.
RADIUS = "radius"
ORIENTATION = "orientation"  # pygfunction measures it anticlockwise from the +x axis
_LENGTH = "length"
_SYMBOL_H = "H"
_SYMBOL_D = "D"
_BOREHOLE_TERMS = {
    RADIUS: "rb radius boreholeradius",
    ORIENTATION: "orientation",
    _LENGTH: "length l",
    _SYMBOL_H: "h",
    _SYMBOL_D: "d",
}
_POSSIBLE_MEANINGS = {
    _LENGTH: "depth (the active length of the borehole) or lead_length (of its connecting pipes)",
    _SYMBOL_H: "depth (the active length of the borehole) or the height of the site",
    _SYMBOL_D: "buried_depth (of the borehole's top), depth (its active length) or diameter",
}
_IGNORED_HEADINGS = {"", "no", "nr", "note", "notes", "comment", "comments", "remark", "remarks"}


@dataclass(frozen=True)
class Column:
    """This is one column of a table of entries, with what its heading means."""

    heading: str  # as it stands in the file
    key: str | None = None  # the key that the column gives, if any
    unit: str = ""  # for the cells that have none of their own
    term: str | None = None  # set if the heading is one of `_BOREHOLE_TERMS`


def columns_of(cells: list[Cell], section: type[Section]) -> list[Column]:
    """Interpret a row of cells as headings. `section` is the class of one entry."""
    columns = [column_of(cell_text(cell)[:LONGEST_HEADING], section) for cell in cells]
    return [_with_symbol_settled(column, columns) for column in columns]


@cache
def _known_headings(section: type[Section]) -> dict[str, str]:
    """Return the key for each heading that is known for this kind of entry."""
    keys = {normalized_name(key): key for key in slots(section)}
    return keys | {word: key for key in slots(section) for word in _SYNONYMS.get(key, "").split()}


def column_of(heading: str, section: type[Section], more_headings: Mapping[str, str] | None = None) -> Column:
    """Interpret one heading, which is a key and then perhaps its unit: depth (m), depth in m, depth_m or depth / m.

    The longest start of the heading that is a key counts, so "depth_m" and "buried_depth" are both understood.
    `more_headings` gives the keys for further headings, which are in lower case and without spaces.
    """
    if heading.startswith("#"):
        return Column(heading)
    terms = {word: term for term, words in _BOREHOLE_TERMS.items() for word in words.split() if section is Borehole}
    splits = [match.start() for match in re.finditer(r"[ _(\[/,°]", heading)]
    for end in [len(heading), *reversed(splits)]:
        word = "" if re.search(r"%|°[)\]]?$|[(\[]$", heading[:end]) else normalized_name(heading[:end])
        unit = unit_after_key(heading[end:])
        key = (more_headings or {}).get(word) or _known_headings(section).get(word)
        term = terms.get(word)
        is_length = bool(term or key in PIPE_SIZE_KEYS) and (not unit or unit_factor(unit, "m") is not None)
        if key == "size" and unit.lower() in NOMINAL_SIZE_UNITS:
            return Column(heading, key)
        if key and (not unit or is_length or isinstance(slots(section)[key].reader, Quantity)):
            return Column(heading, key, unit)
        if term == ORIENTATION or (term and is_length):  # "Rb (m K/W)" is not a radius
            return Column(heading, "diameter" if term == RADIUS else None, unit, term)
    return Column(heading)


def _with_symbol_settled(column: Column, columns: list[Column]) -> Column:
    """Take H for the active length and D for the buried depth, as in pygfunction, if nothing else is likely."""
    has_diameter = any(other.key == "diameter" for other in columns)
    has_depth = any(other.key == "depth" or other.term == _SYMBOL_H for other in columns)
    if column.term == _SYMBOL_H and (column.heading.startswith("H") or has_diameter):
        return replace(column, key="depth")
    if column.term == _SYMBOL_D and has_diameter and has_depth:
        # A D in mm, cm or inches is more likely a diameter.
        has_small_unit = column.unit and (unit_factor(column.unit, "m") or 1) < 0.1
        return replace(column, key=None if has_small_unit else "buried_depth")
    return column


def with_units_below(columns: list[Column], cells: list[Cell], section: type[Section]) -> list[Column] | None:
    """Return the columns with the units in this row, or None if it is not a row of units that fit the headings."""
    updated = list(columns)
    has_units = False
    for number, (column, cell) in enumerate(zip(columns, cells, strict=False)):
        reader = slots(section)[column.key].reader if column.key else None
        unit = "-" if cell is None else str(cell).strip("()[]")
        if column.key in PIPE_SIZE_KEYS and unit in PIPE_SIZE_UNITS:
            updated[number] = replace(column, unit=unit)
        if isinstance(reader, Quantity) and unit not in BLANKS:
            if not reader.kind.needs_unit and not re.search(r"\d", unit):
                continue
            try:
                if reader.kind.scale(unit) != reader.kind.scale(column.unit or unit):
                    return None
            except InputError:
                return None
            updated[number] = replace(column, unit=unit)
            has_units = True
    return [_with_symbol_settled(column, updated) for column in updated] if has_units else None


def has_symbols(columns: list[Column]) -> bool:
    """Tell whether the table has pygfunction's headings H, D and r_b."""
    return {column.term for column in columns} >= {_SYMBOL_H, _SYMBOL_D, RADIUS}


def with_implied_units(columns: list[Column]) -> list[Column]:
    """Return the columns in m and rad if they have pygfunction's headings x, y, H, D and r_b, which state no unit."""
    lengths = [column for column in columns if column.key in ("x", "y", "depth", "buried_depth", "diameter")]
    if not has_symbols(columns) or any(column.unit for column in lengths):
        return columns
    columns = [replace(column, unit="m") if column in lengths else column for column in columns]
    if not any(column.term == ORIENTATION for column in columns):
        return columns
    columns = [replace(column, key="azimuth") if column.term == ORIENTATION else column for column in columns]
    angles = [column for column in columns if column.key in ("tilt", "azimuth")]
    if any(column.unit for column in angles):
        return columns
    return [replace(column, unit="rad") if column in angles else column for column in columns]


def check_columns(columns: list[Column], section: type[Section]) -> None:
    """Refuse a column that would otherwise be left out or guessed."""
    leave_out = 'To leave it out, start its heading with "#".'
    has_tilt = any(column.key == "tilt" for column in columns)
    for column in columns:
        heading = quoted(column.heading)
        if column.key is None:
            if column.term in _POSSIBLE_MEANINGS:
                meanings = _POSSIBLE_MEANINGS[column.term]
                raise InputError(f"the column {heading} could be {meanings}. Rename it. {leave_out}")
            # A vertical borehole has no orientation. For a tilted one, the reader of the rows refuses this column.
            is_needless = has_tilt and column.term == ORIENTATION
            if not (
                is_needless or normalized_name(column.heading) in _IGNORED_HEADINGS or column.heading.startswith("#")
            ):
                hint = suggestion(re.sub(r"\s*[(\[].*", "", column.heading), slots(section))
                raise InputError(f"the column {heading} is unknown; {hint} {leave_out}")
        elif len(rivals := [quoted(other.heading) for other in columns if other.key == column.key]) > 1:
            raise InputError(f"more than one column gives {column.key}: {rivals[0]} and {rivals[1]}. Keep only one.")
        elif column.unit and isinstance(reader := slots(section)[column.key].reader, Quantity):
            with error_prefix(f"the column {heading}: "):
                reader.kind.scale(column.unit)
