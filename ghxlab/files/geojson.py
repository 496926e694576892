"""Reads and writes the points, lines and polygons of GeoJSON files. What they stand for is left to the caller."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, error_prefix, quoted
from ghxlab.model.geometry.map_frame import LONGITUDE_AND_LATITUDE, MapFrame, system_code
from ghxlab.model.geometry.outlines import Point, point
from ghxlab.size_limits import MAX_MAP_POINTS, WIDEST_LAND
from ghxlab.storage import decode

POINT, LINE, POLYGON = "Point", "LineString", "Polygon"
OWN_MEMBER = "ghxlab"  # of a file that ghxlab has written; it holds sections as a project file does

# For each type of geometry, in lower case: the kind of its shapes, and whether it lists several.
_GEOMETRIES = {
    f"{'multi' * is_multiple}{kind.lower()}": (kind, is_multiple)
    for kind in (POINT, LINE, POLYGON)
    for is_multiple in (False, True)
}
PLAN_DECIMALS = 4  # of a metre
_LARGEST_COORDINATE = 1e8
# Sizes in the file's own numbers, from which `MapFile.system` tells what they are.
_WIDEST_IN_DEGREES = 0.5  # no site is as small as this in metres
_NARROWEST_IN_METRES = 5.0
_LARGEST_ON_A_PLAN = 10 * WIDEST_LAND


class Shape(NamedTuple):
    """One point, line or polygon. A feature with several gives one shape for each."""

    kind: str  # POINT, LINE or POLYGON
    parts: Sequence[FloatArray]  # each is [point, 2]; only a polygon has several: its outline, and then its holes
    properties: Mapping[str, Any]
    feature: int = 0  # its number in the file, from 1

    @property
    def label(self) -> str:
        """Return what a message calls the shape: its feature's number, and its name if it has one."""
        return _label(self.feature, self.properties)


class MapFile(NamedTuple):
    """The content of a GeoJSON file."""

    shapes: list[Shape]
    crs: str | None  # the coordinate reference system that the file names
    members: Mapping[str, Any]  # all members of its outermost object
    without_geometry: Sequence[str] = ()  # the labels of the features that have no shape
    has_heights: bool = False  # whether any point has a third coordinate other than 0

    def system(self, points: FloatArray, crs: Any, has_unit: bool) -> str | None:
        """Return the code of the file's coordinate system, or None if its coordinates are plain lengths.

        The `points` are the corners of the site. `crs` is the system that the user has stated, and `has_unit` tells
        whether the user has stated a unit of length. GeoJSON is meant to be in degrees, but CAD programs also write it
        in metres. A site is so small in degrees that the two can be told apart. Where they cannot, this raises
        `InputError`.
        """
        if crs is not None:
            with error_prefix("crs: "):
                code = system_code(crs)
            if self.crs not in (None, code):
                raise InputError(f"the file says that it is in {self.crs}, but crs is {code}. Leave crs out.")
            return code
        if self.crs is not None:
            return self.crs
        width = np.ptp(points, axis=0).max()
        could_be_degrees = bool((np.abs(points) <= (360, 90)).all())
        across_the_180th_meridian = np.ptp(np.column_stack([points[:, 0] % 360, points[:, 1]]), axis=0).max()
        if (min(width, across_the_180th_meridian) if could_be_degrees else width) < _WIDEST_IN_DEGREES:
            return LONGITUDE_AND_LATITUDE
        if not has_unit and could_be_degrees and width < _NARROWEST_IN_METRES:
            raise InputError(
                f"the coordinates span only {width:.2g}, so they could be degrees or lengths. "
                f'Give crs = "{LONGITUDE_AND_LATITUDE}" for degrees, or unit = "m" for metres.'
            )
        if not has_unit and np.abs(points).max() > _LARGEST_ON_A_PLAN:
            raise InputError(
                "the coordinates seem to be those of a map, but the file does not name its coordinate system. "
                'Give it, as in crs = "EPSG:25832". If they are true metres, you can give unit = "m" instead.'
            )
        return None


def parse_geojson(content: bytes) -> MapFile:
    """Return the shapes in a FeatureCollection, a Feature or a bare geometry. Heights are left out."""
    try:
        top = json.loads(decode(content))
    except RecursionError:
        raise InputError("the file is nested too deeply to be GeoJSON.") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"the file is not valid GeoJSON; see line {error.lineno}, column {error.colno}. "
            "Export it as GeoJSON from your GIS or CAD program."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the file has a number with too many digits.") from None
    members = top if isinstance(top, dict) else {}
    if "spatialReference" in members and not _type_of(top):
        raise InputError("the file is Esri JSON. Export it again, with the option for GeoJSON.")
    features: Any = members.get("features") if _type_of(top) == "featurecollection" else top
    shapes, points_left = [], MAX_MAP_POINTS
    names, without_geometry, has_heights = [members.get("crs")], [], False
    for number, feature in enumerate(features if isinstance(features, list) else [features], start=1):
        is_feature = _type_of(feature) == "feature"
        geometry = feature.get("geometry") if is_feature else feature
        properties = feature["properties"] if is_feature and isinstance(feature.get("properties"), dict) else {}
        names += [each.get("crs") for each in (feature, geometry) if isinstance(each, dict)]
        with error_prefix(f"feature {number}: "):
            for kind, parts in () if is_feature and geometry is None else _geometries(geometry):
                if (points_left := points_left - sum(map(len, parts))) < 0:
                    raise InputError(f"the file has more than the {MAX_MAP_POINTS} points that are allowed.")
                shapes.append(
                    Shape(kind, [floats([_point(each) for each in part]) for part in parts], properties, number)
                )
                has_heights = has_heights or any(len(each) > 2 and each[2] for part in parts for each in part)
        if not shapes or shapes[-1].feature != number:
            without_geometry.append(_label(number, properties))
    if not shapes:
        raise InputError("the file has no points, lines or polygons.")
    systems = sorted({_named_system(name) for name in names if name is not None})
    if len(systems) > 1:
        raise InputError(f"the file mixes the coordinate systems {' and '.join(systems)}. Export it in one system.")
    return MapFile(shapes, systems[0] if systems else None, members, without_geometry, has_heights)


def shape_of(kind: str, points: ArrayLike, **properties: Any) -> Shape:
    """Return a point, a line, or a polygon without holes, for `geojson_file`."""
    return Shape(kind, [floats(points).reshape(-1, 2)], properties)


def with_points(shapes: Sequence[Shape], points: FloatArray) -> list[Shape]:
    """Return the shapes with other coordinates. `points` has those of all their parts, one after another."""
    parts = iter(np.split(points, np.cumsum([len(part) for shape in shapes for part in shape.parts])))
    return [shape._replace(parts=[next(parts) for _ in shape.parts]) for shape in shapes]


def geojson_file(
    shapes: Iterable[Shape], frame: MapFrame | None, members: Mapping[str, Any], decimals: int = PLAN_DECIMALS
) -> bytes:
    """Return a FeatureCollection of shapes on a plan in m, with one line of text for each.

    With a `frame`, they are written in its map coordinates, and without one with so many `decimals`. `members` are
    further members of the collection.
    """
    head: dict[str, Any] = {"type": "FeatureCollection"}
    if frame is not None and frame.crs != LONGITUDE_AND_LATITUDE:
        authority, code = frame.crs.split(":")
        head["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:{authority}::{code}"}}
    lines = []
    for shape in shapes:
        on_map = [part if frame is None else frame.to_map(part) for part in shape.parts]
        parts = [(np.round(part, frame.decimals if frame else decimals) + 0.0).tolist() for part in on_map]
        coordinates = {POINT: parts[0][0], LINE: parts[0], POLYGON: [[*part, part[0]] for part in parts]}[shape.kind]
        geometry = {"type": shape.kind, "coordinates": coordinates}
        lines.append(_json({"type": "Feature", "properties": shape.properties, "geometry": geometry}))
    features = ",\n".join(lines)
    return f'{_json(head | dict(members))[:-1]},\n"features": [\n{features}\n]}}\n'.encode()


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _type_of(thing: Any) -> str:
    return str(thing.get("type", "")).lower() if isinstance(thing, dict) else ""


def _geometries(geometry: Any) -> Iterator[tuple[str, list[list[Any]]]]:
    """Yield the kind and the lists of points of each single shape in a geometry."""
    waiting = [geometry]
    while waiting:
        each = waiting.pop()
        if _type_of(each) == "geometrycollection":
            waiting += reversed(_listed(each.get("geometries")))
            continue
        if _type_of(each) not in _GEOMETRIES:
            found = f"has the type {quoted(each['type'])}" if _type_of(each) else "has no type"
            raise InputError(f"this is no GeoJSON geometry, such as a Polygon, because it {found}.")
        kind, is_multiple = _GEOMETRIES[_type_of(each)]
        coordinates = _listed(each.get("coordinates"))
        for single in map(_listed, coordinates if is_multiple else [coordinates]):
            parts = [_listed(part) for part in {POINT: [[single]], LINE: [single], POLYGON: single}[kind]]
            if single and all(parts):
                yield kind, parts
            elif single and any(parts):
                raise InputError("a ring of this polygon has no points.")


def _label(feature: int, properties: Mapping[str, Any]) -> str:
    names = [value for key, value in properties.items() if key.lower() == "name" and value]
    return f"feature {feature}" + (f" ({quoted(names[0])})" if names else "")


def _point(position: Any) -> Point:
    """Return a position without its height, and without the fourth number that surveying programs put after that."""
    if not isinstance(position, list) or not 2 <= len(position) <= 4:
        return point(position)
    x, y = position[:2]
    # A large file is read much faster if ordinary numbers skip the full check.
    is_ordinary = type(x) is type(y) is float and abs(x) + abs(y) < _LARGEST_COORDINATE
    return (x, y) if is_ordinary else point(position[:3])


def _listed(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"its coordinates are not nested as its type requires: {quoted(value)} is not a list.")
    return value


def _named_system(member: Any) -> str:
    """Return the code in a member `crs`, which GeoJSON had until 2016 and many programs still write."""
    properties = member.get("properties") if isinstance(member, dict) else None
    with error_prefix("the file's crs: "):
        if not isinstance(properties, dict):
            return system_code(member)
        return system_code(properties.get("name") or properties.get("code") or properties.get("href"))
