"""Tells what each shape on a map is: a pipe, a consumer, a source or a junction."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError, prefixed, quoted, suggestion
from ghxlab.files.geojson import LINE, POINT, POLYGON, Shape
from ghxlab.files.maps.doubts import warn_of_doubled_consumers
from ghxlab.files.maps.layers import Layer, Plan
from ghxlab.files.maps.options import MapOptions, Remarks, counted, listed, shortened
from ghxlab.files.maps.properties import ROLE, PropertyReader, is_empty
from ghxlab.files.tables.headings import LONGEST_HEADING, plain_words
from ghxlab.model.district.consumers import Consumer
from ghxlab.model.district.insulated_pipe import InsulatedPipe
from ghxlab.model.district.sources import ListedSource
from ghxlab.model.schema.section import Section
from ghxlab.size_limits import LONGEST_NAME, MAX_CONSUMERS, MAX_NODES, MAX_PIPES

PIPE, CONSUMER, SOURCE, JUNCTION = "pipe", "consumer", "source", "junction"
DEMANDS = frozenset({"load", "cooling_load", "mass_flow", "share"})

_RETURN = "return"
# These patterns match the text of `plain_words`.
_ROLE_PROPERTY = " ((node|point|feature|object|pipe|line) ?)?(role|type|typ|kind|art|category|class|layer|funktion) "
_SOURCE_FLAG = " is (source|plant|producer|supply( heating)?) "
_WORDS = {
    CONSUMER: "consumers?|buildings?|customers?|houses?|substations?|verbraucher|abnehmer|geba?e?ude|kunden?|haus"
    "|hausanschlu(ss|sse|esse)|ue?bergabestation(en)?",
    SOURCE: "((district )?(heat|heating|cooling|power|energy|chp|peak|main|boiler|central) ?)?"
    "(sources?|plants?|producers?|supply|supplies|generators?|generation)|heat(ing)? (station|cent(re|er))"
    "|energy cent(re|er)|boiler( house)?|chp|feed ?in|borefield|(wa?e?rme)?(erzeuger|erzeugung|quellen?)"
    "|einspeis(er|ung|epunkt)|(heiz|heizkraft|kraft)werke?|(heiz|energie)?zentrale|heizhaus|bhkw|hkw",
    JUNCTION: "junctions?|forks?|nodes?|joints?|tees?|t ?(stuck|stueck|piece)|bends?|valves?|manholes?|knoten|abzweige?"
    "|scha?e?chte?|armatur(en)?|schieber|ventile?",
    _RETURN: "return( pipes?| lines?)?|rue?cklauf(leitung)?|rl",
}
# Within a longer name or type, these words only suggest a source.
_LIKE_A_SOURCE = (
    "(heiz|kraft)werk |(heiz|energie)zentrale | (heizhaus|bhkw|hkw|chp|boiler house|(heat|heating|power) plant) "
)
_SECTIONS: dict[str, type[Section]] = {PIPE: InsulatedPipe, CONSUMER: Consumer, SOURCE: ListedSource}


@dataclass
class Line:
    """A line that stands for a pipe. Its points start at the end with the lower x, however it was drawn."""

    points: FloatArray
    keys: dict[str, Any]
    is_reversed: bool = False  # whether it was drawn from its last point
    feature: object = None  # the same for the lines of one MultiLineString


@dataclass
class Place:
    """A point or a polygon that stands for a consumer, a source or a junction."""

    role: str
    shape: Any  # of shapely
    keys: dict[str, Any]
    site: int | None = None  # where it is joined to the lines
    name: str = ""
    holds_pressure: bool = False


@dataclass
class _Feature:
    layer: Layer
    shapes: list[Shape]
    role: str | None = None
    kinds: list[str] = field(default_factory=list)  # what its properties call it, if that is no known role
    name: str | None = None

    def keys(self, reader: PropertyReader, role: str) -> dict[str, Any]:
        first = self.shapes[0]
        if role == JUNCTION:
            return {"name": shortened(self.name, LONGEST_NAME)} if self.name else {}
        try:
            return reader.keys_of(first.properties, _SECTIONS[role], first.kind == POLYGON)
        except InputError as error:
            raise prefixed(error, f"{self.layer.file_name}: {first.label}: ") from None


def read_features(
    layers: Sequence[Layer], plan: Plan, options: MapOptions, source_names: Iterable[str], remarks: Remarks
) -> tuple[list[Line], list[Place]]:
    """Return the lines and the places, in an order that does not depend on that of the files.

    The points called by one of `source_names` are sources, whatever their properties say.
    """
    stated = options.properties or {}
    reader = PropertyReader(stated, (shape.properties for layer in layers for shape in layer.shapes))
    features = [feature for layer in layers for feature in _features(layer, stated, reader)]
    lines = _lines([each for each in features if each.shapes[0].kind == LINE], reader, remarks)
    others = [each for each in features if each.shapes[0].kind != LINE]
    _find_sources(others, set(source_names), options.source is not None, remarks)
    places = _places(others, reader, remarks)
    for noun, count, most in (("lines", len(lines), MAX_PIPES), ("points and buildings", len(places), MAX_NODES)):
        if count > most:
            raise InputError(f"the map has more than the {most} {noun} that are allowed.")
    if sum(place.role == CONSUMER for place in places) > MAX_CONSUMERS:
        raise InputError(f"the map has more than the {MAX_CONSUMERS} consumers that are allowed.")
    reader.add_remarks(remarks)
    lines.sort(key=lambda line: (line.points.tolist(), repr(sorted(line.keys.items())), line.is_reversed))
    places.sort(key=lambda place: (place.shape.bounds, place.role, repr(sorted(place.keys.items()))))
    warn_of_doubled_consumers([(each.shape, each.keys) for each in places if each.role == CONSUMER], plan, remarks)
    return lines, places


def no_source_error(name: Any, known: Iterable[str]) -> InputError:
    """Return the error for a map without a source, or without the one that the option `source` names."""
    if name is not None:
        return InputError(
            f"source = {quoted(name)}: nothing on the map has this name; {suggestion(name, sorted(known))}"
        )
    return InputError(
        'the map has no source. Add a point with the property type = "source", or give the option source: the name of '
        "a point, or the map coordinates of the source."
    )


def _features(layer: Layer, stated: Mapping[str, str], reader: PropertyReader) -> list[_Feature]:
    """Return the features of a file, each with the role that its properties or the file's name give it."""
    shapes: dict[tuple[int, str], list[Shape]] = defaultdict(list)
    for shape in layer.shapes:
        shapes[shape.feature, shape.kind].append(shape)
    has_lines = any(kind == LINE for _, kind in shapes)
    words = plain_words(f"{layer.title[:LONGEST_HEADING]} {PureWindowsPath(layer.file_name).stem}")
    in_the_name = [role for role, pattern in _WORDS.items() if re.search(f" ({pattern}) ?[0-9]* ", words)]
    features = []
    for (_, kind), own in shapes.items():
        possible = [_RETURN] if kind == LINE else [SOURCE, CONSUMER, JUNCTION]
        feature = _Feature(layer, own)
        roles = set()
        for name, value in own[0].properties.items():
            meaning = (ROLE if stated[name] == ROLE else None) if name in stated else _role_meaning(name)
            if meaning and not is_empty(value):
                role = _role_named(str(value)) if meaning == ROLE else _flagged(value)
                roles.add(role)
                feature.kinds += [str(value)] * (role is None and meaning == ROLE)
                reader.mark_used([name] if role in possible or kind != LINE or value == PIPE else [])
        # A file's name says nothing if it holds the whole network, or if it names two things.
        if not roles & {*possible} and len(in_the_name) == 1 and (kind == LINE or not has_lines):
            is_supply_too = kind == LINE and re.search(" (vorlauf|vl) ", words)
            roles = set() if is_supply_too else set(in_the_name)
        feature.role = next((role for role in possible if role in roles), None)
        feature.name = None if kind == LINE else reader.name_of(own[0].properties)
        features.append(feature)
    return features


@lru_cache(maxsize=1024)
def _role_meaning(name: str) -> str | None:
    """Return ROLE for a property that names a feature's role, and SOURCE for one that is true at a source."""
    words = plain_words(name[:LONGEST_HEADING])
    return ROLE if re.fullmatch(_ROLE_PROPERTY, words) else SOURCE if re.fullmatch(_SOURCE_FLAG, words) else None


def _flagged(value: Any) -> str | None:
    return SOURCE if str(value).lower() in ("true", "1", "1.0", "yes", "ja") else None


@lru_cache(maxsize=1024)
def _role_named(text: str) -> str | None:
    words = plain_words(text[:LONGEST_HEADING])
    return next((role for role, pattern in _WORDS.items() if re.fullmatch(f" ({pattern}) ?[0-9]* ?", words)), None)


def _find_sources(features: Sequence[_Feature], names: set[str], is_stated: bool, remarks: Remarks) -> None:
    """Mark the sources that the user has named. If there is still none, a name such as "Plant" shows it."""
    for feature in features:
        if feature.name in names:
            feature.role = SOURCE
    if is_stated or any(feature.role == SOURCE for feature in features):
        return
    found = [each for each in features if each.role is None and _role_named(each.name or "") == SOURCE]
    for feature in found:
        feature.role = SOURCE
    if found:
        remarks.notes.append(f"By its name, {listed(each.name for each in found)} is taken to be a source.")


def _lines(features: Sequence[_Feature], reader: PropertyReader, remarks: Remarks) -> list[Line]:
    supplies = [each for each in features if each.role != _RETURN] or features
    if returns := len(features) - len(supplies):
        remarks.notes.append(
            f"The return is drawn as {counted(returns, 'line')}. These were left out, because each pipe stands for "
            "supply and return together."
        )
    lines = []
    for feature in supplies:
        keys = feature.keys(reader, PIPE)
        for shape in feature.shapes:
            points = shape.parts[0] if len(shape.parts[0]) > 1 else np.repeat(shape.parts[0], 2, axis=0)
            is_reversed = points[::-1].tolist() < points.tolist()
            lines.append(Line(points[::-1] if is_reversed else points, keys, is_reversed, id(feature)))
    if not lines:
        raise InputError("the map has no lines, so there are no pipes. Give the file with the lines too.")
    return lines


def _places(features: Sequence[_Feature], reader: PropertyReader, remarks: Remarks) -> list[Place]:
    """Return the places. Beside consumers that are points, a polygon without a role or a load is only background."""
    import shapely

    has_points = any(each.role in (None, CONSUMER) and each.shapes[0].kind == POINT for each in features)
    places, background = [], 0
    kinds: set[str] = set()
    likely_sources: list[str] = []
    for feature in features:
        role, first = feature.role or CONSUMER, feature.shapes[0]
        if role == JUNCTION and DEMANDS & feature.keys(reader, CONSUMER).keys():
            role = CONSUMER  # a file of nodes, some of which have a load
        keys = feature.keys(reader, role)
        if first.kind == POLYGON and role == CONSUMER and has_points and not DEMANDS & keys.keys():
            background += 1
            continue
        if feature.role is None:
            kinds.update(feature.kinds)
            texts = (*feature.kinds, feature.name or "")
            likely_sources += [each for each in texts if re.search(_LIKE_A_SOURCE, plain_words(each[:LONGEST_HEADING]))]
        if first.kind == POLYGON:
            rings = [np.resize(shape.parts[0], (max(len(shape.parts[0]), 4), 2)) for shape in feature.shapes]
            places.append(Place(role, shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings]), keys))
        elif len(feature.shapes) > 1 and DEMANDS & keys.keys():
            raise InputError(
                f"{feature.layer.file_name}: {first.label} has several points and one load or flow, which could hold "
                "for each or for all together. Give each point a feature of its own."
            )
        else:
            places += [Place(role, shapely.Point(shape.parts[0][0]), keys) for shape in feature.shapes]
    if background:
        remarks.notes.append(
            f"The consumers on the map are points, so {counted(background, 'polygon')} without a load had no effect."
        )
    if kinds:
        remarks.notes.append(f"What has the type {listed(kinds, most=12)} is taken to be a consumer.")
    if likely_sources:
        remarks.warnings.append(
            f"What is called {listed(likely_sources)} sounds like a source, but is taken to be a consumer. "
            'Give it the property type = "source" or type = "consumer".'
        )
    return places
