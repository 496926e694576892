"""Turns the properties of a map's features into the keys of pipes, consumers and sources."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.files.maps.options import Remarks, listed
from ghxlab.files.maps.saved_network import NOT_SHOWN
from ghxlab.files.tables.entry_columns import BLANKS, column_of
from ghxlab.files.tables.grids import Grid
from ghxlab.files.tables.headings import LONGEST_HEADING
from ghxlab.model.district.consumers import Consumer
from ghxlab.model.district.insulated_pipe import InsulatedPipe, size_names
from ghxlab.model.district.sources import ListedSource
from ghxlab.model.schema.fields import Quantity, normalized_name
from ghxlab.model.schema.numbers import split_number
from ghxlab.model.schema.section import Section, slots
from ghxlab.model.schema.unit_spelling import is_small_load_unit
from ghxlab.model.schema.units import Kind

ROLE = "role"  # what a feature is; `features.py` reads it
FIXED_LENGTH = "fixed_length"  # true if a line's property `length` holds, and not the length of its route

# The properties that give a name, the best first.
_NAMES = (
    "name", "bezeichnung", "bezeichnun", "label", "title", "idfull", "pipeid", "buildingid", "id", "address", "adresse",
    "fid", "objectid",
)  # fmt: skip
# Further headings for each key, beside those of tables; in lower case and without spaces.
_HEADINGS = {
    "from": "fromnode startnode vonknoten",
    "to": "tonode endnode nachknoten",
    "length": "len laenge lange pipelength shapelength trassenlänge trassenlaenge",
    "size": "nominaldiameter nominalsize nominalwidth nenndurchmesser nw dimension pipedn rohrdn",
    "inner_diameter": "di dint din dinner innerd insidediameter internaldiameter innendurchmesser",
    "outer_diameter": "da dext dout douter od outsidediameter externaldiameter außendurchmesser aussendurchmesser",
    "casing_diameter": "manteldurchmesser",
    "insulation_thickness": "dämmdicke daemmdicke dämmstärke daemmstaerke",
    "roughness": "rauheit rauigkeit rauhigkeit",
    "closed": "isclosed geschlossen",
    "height": "elevation altitude geländehöhe gelaendehoehe",
    "mass_flow": "massenstrom mdot",
    "return_temperature": "returntemp treturn rücklauftemperatur ruecklauftemperatur",
    "supply_temperature": "supplytemp tsupply vorlauftemperatur",
    "delta_t": "dt spreizung",
}
# At a source, such words mostly give its capacity, and not what it feeds.
_HEADINGS_OF_CONSUMERS = {
    "load": "heatload heatingload peakload designload maxload loadmax demand heatdemand peakdemand peak power capacity "
    "heat heating p q pmax qmax pheatmax last heizlast leistung heizleistung wärmeleistung waermeleistung "
    "anschlussleistung anschlusswert wärmebedarf waermebedarf",
    "cooling_load": "cooling coolingdemand kühllast kuehllast kälteleistung kaelteleistung",
}
_ANY_DIAMETER = ("diameter", "diam", "dia", "d", "pipediameter", "durchmesser")  # which one, it does not say
_NEEDED = ("load", "cooling_load", "mass_flow", "inner_diameter")  # without a unit, these are refused
_RESULTS = ("pipe_", "consumer_", "source_", "from_node_", "to_node_", "time_")  # as an export names them
_SHAPEFILE_WIDTH = 10  # characters, to which a shapefile cuts the name of a property
_EMPTY = {*BLANKS, "", "null", "<null>", "none", "nan", "n/a"}
_UNITS_IN_ONE_CASE = {"MM": "mm", "mw": "MW"}  # databases change the case of a property's name
_YES_AND_NO = {"ja": "yes", "nein": "no", "wahr": "yes", "falsch": "no"}
_SECTIONS: tuple[type[Section], ...] = (InsulatedPipe, Consumer, ListedSource)


@dataclass(frozen=True)
class _Meaning:
    """What one property gives."""

    key: str
    unit: str = ""
    rank: int = 0  # of several properties for one key, the lowest holds; the user's own choice has -1
    is_any_diameter: bool = False


class PropertyReader:
    """Reads the properties of one feature after another, and remembers what the user should be told.

    `stated` gives the key, with its unit, for properties of other names. `features` are the properties of all.
    """

    def __init__(self, stated: Mapping[str, str], features: Iterable[Mapping[str, Any]]) -> None:
        self._stated = stated
        self._values: dict[str, list[Any]] = defaultdict(list)
        for properties in features:
            for name, value in properties.items():
                self._values[name] += [] if is_empty(value) else [value]
        self._meanings: dict[tuple[str, type[Section], bool], _Meaning | None] = {}
        self._read: dict[tuple[_Meaning, Any], Any] = {}
        self._columns: dict[str, tuple[Grid, bool]] = {}
        self._used: set[str] = set(stated)
        self._without_unit: set[str] = set()
        self._notes: set[str] = set()
        for name, heading in stated.items():
            if name not in self._values:
                raise InputError(f"properties: no feature has {quoted(name)}; {suggestion(name, sorted(self._values))}")
            if heading not in ("", ROLE) and not any(_meaning_of(heading, section) for section in _SECTIONS):
                keys = dict.fromkeys([ROLE, *(key for section in _SECTIONS for key in slots(section))])
                hint = suggestion(re.sub(r"\s*[(\[].*", "", heading), keys)
                raise InputError(f"properties: {quoted(heading)} is not a key with a unit that fits it; {hint}")

    def mark_used(self, names: Iterable[str]) -> None:
        """Keep these properties out of the list of the unused ones."""
        self._used.update(names)

    def name_of(self, properties: Mapping[str, Any]) -> str | None:
        """Return the name that a feature's properties give it, if any."""
        meanings = {name: self._meaning(name, Consumer, False) for name, raw in properties.items() if not is_empty(raw)}
        ranks = {name: meaning.rank for name, meaning in meanings.items() if meaning and meaning.key == "name"}
        if not ranks:
            return None
        self._used.add(best := min(ranks, key=ranks.__getitem__))
        return " ".join(_as_text(properties[best]).split())

    def keys_of(
        self, properties: Mapping[str, Any], section: type[Section], is_polygon: bool = False
    ) -> dict[str, Any]:
        """Return a feature's values by key, in SI units. A length without a unit is left under "bare_length"."""
        found: dict[str, tuple[int, str, Any]] = {}
        unclear: list[tuple[str, _Meaning]] = []
        for name, raw in properties.items():
            if is_empty(raw) or (meaning := self._meaning(name, section, is_polygon)) is None:
                continue
            try:
                key, value = self._key_and_value(name, meaning, raw, section)
            except InputError as error:
                raise prefixed(error, f"{name} = {quoted(raw)}: ") from None
            if value is None:
                unclear.append((name, meaning))
                continue
            rank, rival, rival_value = found.get(key, (meaning.rank + 1, "", None))
            if meaning.rank < rank:
                found[key] = meaning.rank, name, value
            elif meaning.rank == rank and value != rival_value and key != "bare_length":
                raise InputError(
                    f"both {quoted(rival)} and {quoted(name)} give {key}. "
                    f'Leave one out, with the option properties: {name} = "".'
                )
        for name, meaning in unclear:
            is_needless = meaning.key in found or (meaning.key.endswith("er_diameter") and "size" in found)
            if meaning.rank < 0 or (meaning.key in _NEEDED and not is_needless):
                raise _unclear_unit(name, properties[name], meaning, section)
            self._without_unit.update([] if is_needless else [name])
        if "size" in found:  # it stands in place of the two diameters, unless both are given
            diameters = ("inner_diameter", "outer_diameter")
            for key in ["size"] if all(each in found for each in diameters) else diameters:
                if unused := found.pop(key, None):
                    self._notes.add(
                        f"The property {quoted(unused[1])} is not used where a line has "
                        f"{'both diameters' if key == 'size' else 'a size'}."
                    )
        self._used.update(name for _, name, _ in found.values())
        keys = {key: value for key, (_, _, value) in found.items()}
        is_chosen = found.get("length", (0,))[0] < 0
        if "length" in keys and (is_chosen or str(properties.get(FIXED_LENGTH)).lower() in ("true", "1")):
            keys[FIXED_LENGTH] = True
        return keys

    def add_remarks(self, remarks: Remarks) -> None:
        """Say which properties were not used, and how unclear ones were read."""
        remarks.notes += sorted(self._notes)
        if self._without_unit:
            remarks.warnings.append(
                f"The properties {listed(self._without_unit)} were not used, because they have no unit. "
                'State it with the option properties, as in elevation = "height (m)".'
            )
        known = self._used | self._without_unit | {FIXED_LENGTH, NOT_SHOWN}
        unused = {name for name, values in self._values.items() if values and name not in known}
        if FIXED_LENGTH in self._values and (results := {name for name in unused if name.startswith(_RESULTS)}):
            unused -= results  # they are so many that they would hide the user's own properties
            remarks.notes.append(f"The results in the file were not used: {listed(results, most=2)}.")
        if unused:
            remarks.notes.append(f"These properties on the map were not used: {listed(unused, most=40)}.")

    def _meaning(self, name: str, section: type[Section], is_polygon: bool) -> _Meaning | None:
        if (name, section, is_polygon) not in self._meanings:
            self._meanings[name, section, is_polygon] = self._find_meaning(name, section, is_polygon)
        return self._meanings[name, section, is_polygon]

    def _find_meaning(self, name: str, section: type[Section], is_polygon: bool) -> _Meaning | None:
        if name in self._stated:
            meaning = _meaning_of(self._stated[name], section)
            return meaning and _Meaning(meaning.key, meaning.unit, -1)
        if normalized_name(name) in _NAMES:
            return _Meaning("name", rank=_NAMES.index(normalized_name(name)))
        meaning = _meaning_of(name, section)
        if meaning is None or meaning.key == "name":
            return None
        if meaning.key == "height" and name.lower().startswith("height") and (is_polygon or not meaning.unit):
            return None  # on a map, this is mostly the height of a building, and not its elevation
        if meaning.key in ("load", "cooling_load") and re.search(r"/(?!\s*hr?\b)", meaning.unit):
            return None  # a demand in MWh/a would give the mean of the year, which is no load to design for
        has_numbers = (re.search(r"\d", str(value)) for value in self._values[name])
        if _kind_of(meaning.key, section) and not meaning.unit and not any(has_numbers):
            return None  # such as heating = "gas"
        if meaning.is_any_diameter and meaning.unit == "mm":
            sizes = {size.removeprefix("DN ") for size in size_names()}
            if all(_as_text(value) in sizes for value in self._values[name]):
                return _Meaning("size", rank=1, is_any_diameter=True)
        return meaning

    def _key_and_value(self, name: str, meaning: _Meaning, raw: Any, section: type[Section]) -> tuple[str, Any]:
        """Return the key that a property gives and its value, which is None if its unit is not known."""
        if not isinstance(raw, str | int | float):
            raise InputError("the value must be a number or a text.")
        if meaning.is_any_diameter and re.match(r"(?i)\s*(DN|NW)|.*\d ?[x×] ?\d", str(raw)):
            meaning = _Meaning("size", rank=1)
        kind = _kind_of(meaning.key, section)
        if kind and isinstance(raw, str):
            raw = self._unambiguous(name, raw.strip(), meaning.unit)
        if kind and kind.needs_unit and not meaning.unit and not (isinstance(raw, str) and split_number(raw)[1]):
            if meaning.key == "length" and meaning.rank >= 0:
                return "bare_length", split_number(raw)[0] if isinstance(raw, str) else Quantity(kind).number(raw)
            return meaning.key, None
        if meaning.is_any_diameter:
            taken = "the nominal size (DN), since all its values are" if meaning.key == "size" else "the inner diameter"
            self._notes.add(f"The property {quoted(name)} is taken to be {taken}{' such sizes' * (not kind)}.")
        if (meaning, raw) not in self._read:
            self._read[meaning, raw] = _value(meaning, raw, section)
        return meaning.key, self._read[meaning, raw]

    def _unambiguous(self, name: str, text: str, unit: str) -> str:
        """Settle a text such as "1.200" by the other values of its property, as in a table."""
        if name not in self._columns:
            texts = [value.strip() for value in self._values[name] if isinstance(value, str)]
            # A program that writes three decimals does not write "850" beside "1.200".
            has_whole_numbers = any(re.match(r"[1-9]\d*(?![\d.,])", each) for each in texts)
            self._columns[name] = Grid([(1, [*texts])]), has_whole_numbers
        column, has_whole_numbers = self._columns[name]
        return column.unambiguous(text, may_be_thousands=has_whole_numbers or is_small_load_unit(unit))


def is_empty(value: Any) -> bool:
    """Tell whether a property's value is one of the ways in which a GIS writes that there is none."""
    return value is None or value != value or (isinstance(value, str) and value.strip().lower() in _EMPTY)


def _unclear_unit(name: str, raw: Any, meaning: _Meaning, section: type[Section]) -> InputError:
    unit = getattr(_kind_of(meaning.key, section), "metric", "")
    or_size = f', or {name} = "size" for a DN' * meaning.is_any_diameter
    return InputError(
        f"{name} = {quoted(raw)}: the unit is not clear. State it with the option properties, as in "
        f'{name} = "{meaning.key} ({unit})"{or_size}. To leave the property out, give {name} = "".'
    )


def _meaning_of(heading: str, section: type[Section]) -> _Meaning | None:
    """Return the key and the unit that a heading gives, or None if it gives none of this section."""
    headings = _HEADINGS | (_HEADINGS_OF_CONSUMERS if section is Consumer else {})
    known = {word: key for key in slots(section) for word in [normalized_name(key), *headings.get(key, "").split()]}
    known |= dict.fromkeys(_ANY_DIAMETER if section is InsulatedPipe else (), "inner_diameter")
    heading = re.sub(r"(?<=[a-z]{2})(kW|KW|MW|Kw|Mm|MM)$", r"_\1", heading[:LONGEST_HEADING].strip())
    heading = "load_kW" if heading.lower() == "kw" and section is Consumer else heading
    whole_words = [word for word in known if word.startswith(normalized_name(heading))]
    if len(heading) == _SHAPEFILE_WIDTH and len({known[word] for word in whole_words}) == 1:
        heading = whole_words[0]
    column = column_of(heading, section, known)
    if column.key in (None, "corners") or slots(section)[column.key].section:
        return None
    is_any = any(normalized_name(heading[:end]) in _ANY_DIAMETER for end in _ends_of_words(heading))
    is_any = is_any and column.key == "inner_diameter" and not re.match(r"(?i)d[ _]i", heading)
    if not column.unit or not (kind := _kind_of(column.key, section)):
        return _Meaning(column.key, column.unit, int(is_any), is_any)
    spelled = _UNITS_IN_ONE_CASE.get(column.unit, column.unit)
    for unit in (spelled, spelled.replace("_per_", "/").replace("_", "/")):
        with suppress(InputError):
            kind.scale(unit)
            return _Meaning(column.key, unit, int(is_any), is_any)
    return None  # such as load_profile, or a yearly demand_kWh


def _ends_of_words(heading: str) -> list[int]:
    return [word.end() for word in re.finditer(r"[^\W_]+", heading)]


def _kind_of(key: str, section: type[Section]) -> Kind | None:
    return getattr(slots(section)[key].reader, "kind", None)


def _value(meaning: _Meaning, raw: str | float, section: type[Section]) -> Any:
    """Return a property's value as the model stores it."""
    reader, kind = slots(section)[meaning.key].reader, _kind_of(meaning.key, section)
    assert reader is not None
    if kind is None:
        text = _as_text(raw)
        is_switch = meaning.key in ("closed", "twin")
        return reader.read(
            _YES_AND_NO.get(text.lower(), text) if is_switch else f"{text} {meaning.unit}".strip(), False
        )
    if isinstance(raw, str):
        return reader.read(raw if split_number(raw)[1] else f"{raw} {meaning.unit}".strip(), False)
    return reader.read(f"{Quantity(kind).number(raw):.16e} {meaning.unit}".strip(), False)


def _as_text(value: Any) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value).strip()
