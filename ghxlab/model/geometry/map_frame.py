"""The place of a plan on the map. This module converts between map coordinates and the plan's own metres."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, quoted
from ghxlab.model.geometry.outlines import Point
from ghxlab.model.schema.fields import Reader

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

LONGITUDE_AND_LATITUDE = "EPSG:4326"

# A surveyor's system, such as UTM, keeps lengths to within this share. Its grid then serves as the plan's grid.
_TRUE_SCALE = 0.002
_BEYOND_THE_AREA_OF_USE = 3.0  # degrees
_BEYOND_A_UTM_ZONE = 14.0  # degrees of longitude; Norway uses zone 33 for the whole country
_FURTHEST_FROM_THE_ORIGIN = 50_000  # m; up to here, the plan's own projection keeps lengths to 0.003 %
# Only a code is accepted, because the other forms that PROJ reads can name files.
_CODE = re.compile(r"(?i)(?:.*\W)?(EPSG|ESRI)(?:[:/]+[0-9.]*[:/]|[:/ ]+|\.xml#)?([0-9]{4,6})|([0-9]{4,6})")
_HEIGHT_SYSTEM = re.compile(r"(?i)(?<=[0-9])(?:\+(?:EPSG:)?|,crs:EPSG:[0-9.]*:)[0-9]{4,6}$")  # after a plan's code
_NAMED_SYSTEMS = {
    r"CRS:?84h?|WGS[ -]?84": LONGITUDE_AND_LATITUDE,
    r"CRS:?83": "EPSG:4269",
    r"ETRS89_UTM32": "EPSG:25832",  # the names of the German cadastre
    r"ETRS89_UTM33": "EPSG:25833",
}


@dataclass(frozen=True)
class SystemReader(Reader):
    """The field type of a coordinate reference system. It is stored as its code, such as "EPSG:25832"."""

    def read(self, value: Any, from_file: bool) -> str:
        return system_code(value)


def system_code(name: Any) -> str:
    """Return the code of a coordinate reference system, from any usual way to write it.

    >>> system_code("urn:ogc:def:crs:EPSG::25832"), system_code(2056), system_code("WGS 84")
    ('EPSG:25832', 'EPSG:2056', 'EPSG:4326')
    """
    text = _HEIGHT_SYSTEM.sub("", str(name).strip()[:200])
    for pattern, code in _NAMED_SYSTEMS.items():
        if re.fullmatch(rf"(?i)(?:.*\W)?(?:{pattern})", text):
            return code
    if not (found := _CODE.fullmatch(text)):
        raise InputError(
            f"{quoted(name)} is not the code of a coordinate system. "
            f'Write, for example, "EPSG:25832", or "{LONGITUDE_AND_LATITUDE}" for longitude and latitude.'
        )
    code = f"{(found[1] or 'EPSG').upper()}:{int(found[2] or found[3])}"
    _system(code)
    return code


@dataclass(frozen=True)
class MapFrame:
    """A plan's grid of true metres, and where it lies on the map.

    Map coordinates are always east before north, as in GeoJSON: longitude and latitude, or easting and northing.
    The plan's y points to the north of the map's grid. If that grid distorts lengths, as degrees and Web Mercator
    do, the plan is a transverse Mercator projection around its origin, and y points to true north.

    Attributes
    ----------
    crs
        The code of the map's coordinate reference system.
    origin
        The map coordinates of the plan's point (0, 0), in the unit of that system.
    near
        The plan coordinates of a point of the site, in m. The map's scale is judged there.
    """

    crs: str
    origin: Point
    near: Point = (0.0, 0.0)

    @classmethod
    def around(cls, crs: str, points: ArrayLike) -> Self:
        """Return a frame whose origin is a round coordinate just south-west of these map points."""
        on_map = floats(points).reshape(-1, 2)
        _check_place(crs, on_map)
        steps = 1e5 if _system(crs).is_geographic else 1.0
        east, north = (np.floor(np.round(on_map.min(axis=0) * steps, 6)) / steps).tolist()
        return cls(crs, (east, north))

    @classmethod
    def through(cls, crs: str, origin: Point, site: Point) -> Self:
        """Return the frame with this origin, for a site of which one map point is given."""
        x, y = ((floats(site) - origin) * _system(crs).axis_info[0].unit_conversion_factor).tolist()
        return cls(crs, origin, (x, y))

    @property
    def is_in_degrees(self) -> bool:
        """Tell whether the map coordinates are longitude and latitude."""
        return bool(_system(self.crs).is_geographic)

    @property
    def name(self) -> str:
        """Return the system's name with its code, as in "ETRS89 / UTM zone 32N (EPSG:25832)"."""
        return f"{_system(self.crs).name} ({self.crs})"

    @property
    def unit(self) -> str:
        """Return the name of the unit of the map coordinates, such as "metre" or "US survey foot"."""
        return str(_system(self.crs).axis_info[0].unit_name)

    @property
    def decimals(self) -> int:
        """Return how many decimals of a map coordinate fix a point to about 0.1 mm."""
        return 9 if self.is_in_degrees else 4

    def check(self) -> None:
        """Raise `InputError` if the site lies where the system is not used."""
        on_grid = self.origin if self.is_in_degrees else self._on_grid(self.near)
        _check_place(self.crs, floats(on_grid)[None])
        if self._projection is not None and np.hypot(*self.near) > _FURTHEST_FROM_THE_ORIGIN:
            raise InputError(f"{self.name} distorts lengths, so the origin must lie near the site. Move it there.")

    def to_plan(self, points: ArrayLike) -> FloatArray:
        """Return map points as plan coordinates in m; shape [point, 2]."""
        on_map = floats(points).reshape(-1, 2)
        _check_place(self.crs, on_map)
        if self._projection is None:
            return (on_map - self.origin) * self._metres_per_unit
        return _transformed(self._projection, on_map)

    def to_map(self, points: ArrayLike) -> FloatArray:
        """Return plan points, in m, as map coordinates; shape [point, 2]."""
        on_plan = floats(points).reshape(-1, 2)
        if self._projection is None:
            return self._on_grid(on_plan)
        on_map = _transformed(self._projection, on_plan, "INVERSE")
        if self.is_in_degrees:  # a site on the 180th meridian stays in one piece
            on_map[:, 0] -= 360 * np.round((on_map[:, 0] - self.origin[0]) / 360)
        return on_map

    @property
    def _metres_per_unit(self) -> float:
        return float(_system(self.crs).axis_info[0].unit_conversion_factor)

    def _on_grid(self, points: ArrayLike) -> FloatArray:
        return floats(points) / self._metres_per_unit + floats(self.origin)

    @cached_property
    def _projection(self) -> "Transformer | None":
        """Return the conversion from the map to the plan, or None if the plan is only a shift of the map's grid."""
        from pyproj import Transformer
        from pyproj.crs import ProjectedCRS
        from pyproj.crs.coordinate_operation import TransverseMercatorConversion

        if not self.is_in_degrees and self._is_true_to_scale():
            return None
        longitude, latitude = _transformed(_to_degrees(self.crs), floats([self.origin]))[0]
        conversion = TransverseMercatorConversion(latitude, longitude)
        plan = ProjectedCRS(conversion, geodetic_crs=_degrees_of(self.crs))
        return Transformer.from_crs(_system(self.crs), plan, always_xy=True)

    def _is_true_to_scale(self) -> bool:
        """Tell whether steps along and across the map's grid are as long on the ground, with east right of north."""
        steps = floats([(0, 0), (100, 0), (0, 100), (60, 80)])
        longitudes, latitudes = _transformed(_to_degrees(self.crs), self._on_grid(steps + self.near)).T
        ellipsoid = _system(self.crs).get_geod()
        assert ellipsoid is not None
        bearings, _, lengths = ellipsoid.inv(longitudes[[0, 0, 0]], latitudes[[0, 0, 0]], longitudes[1:], latitudes[1:])
        is_upright = abs((bearings[0] - 90 + 180) % 360 - 180) < 45 and abs(bearings[1]) < 45
        return bool(is_upright and np.abs(lengths / 100 - 1).max() <= _TRUE_SCALE)


def converted(points: FloatArray, crs: str, to_crs: str) -> FloatArray:
    """Return map points, as [point, 2], in another system. Points outside the area of theirs raise `InputError`."""
    _check_place(crs, points)
    return points if crs == to_crs else _transformed(_conversion(crs, to_crs), points)


def distances_on_the_ground(crs: str, starts: FloatArray, ends: FloatArray) -> FloatArray:
    """Return the distances on the ellipsoid, in m, between map points that are given as [point, 2]."""
    ellipsoid = _system(crs).get_geod()
    assert ellipsoid is not None
    one, other = (_transformed(_to_degrees(crs), points).T.tolist() for points in (starts, ends))
    return floats(ellipsoid.inv(one[0], one[1], other[0], other[1])[2])


@cache
def _system(code: str) -> "CRS":
    import pyproj

    # A change of datum is more exact with a grid file, which PROJ could fetch. This makes sure that it does not.
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        system = pyproj.CRS.from_user_input(code).to_2d()
    except pyproj.exceptions.CRSError:
        raise InputError(f"the coordinate system {code} is unknown. Check its code.") from None
    if not (system.is_projected or (system.is_geographic and system.axis_info[0].unit_name.startswith("degree"))):
        raise InputError(f"{code} ({system.name}) has neither eastings and northings nor degrees. Use another system.")
    return system


@cache
def _degrees_of(code: str) -> "CRS":
    """Return the system of longitude and latitude, in degrees from Greenwich, on the ellipsoid of a system."""
    from pyproj import CRS

    ellipsoid = _system(code).get_geod()
    assert ellipsoid is not None
    return CRS(proj="longlat", a=ellipsoid.a, b=ellipsoid.b)


@cache
def _to_degrees(code: str) -> "Transformer":
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(_system(code), _degrees_of(code), always_xy=True)
    except ProjError:
        raise InputError(f"the coordinates of {code} cannot be converted. Use another system.") from None


@cache
def _conversion(code: str, to_code: str) -> "Transformer":
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(_system(code), _system(to_code), always_xy=True)
    except ProjError:
        raise InputError(f"the coordinates of {code} cannot be converted to {to_code}. Use another system.") from None


def _transformed(transformer: "Transformer", points: FloatArray, direction: str = "FORWARD") -> FloatArray:
    first, second = points.T.tolist()
    return np.column_stack(transformer.transform(first, second, direction=direction))


def _check_place(code: str, points: FloatArray) -> None:
    """Raise `InputError` if a point lies far outside the area for which its system is meant."""
    system = _system(code)
    degrees = points if system.is_geographic else _transformed(_to_degrees(code), points)
    longitude, latitude = np.nan_to_num(degrees, nan=999, posinf=999, neginf=999).T
    is_valid = (np.abs(longitude) <= 360) & (np.abs(latitude) <= 90)
    if area := system.area_of_use:
        margin = _BEYOND_THE_AREA_OF_USE
        width = area.east - area.west + (360 if area.east < area.west else 0)
        sideways = _BEYOND_A_UTM_ZONE if system.utm_zone else margin
        is_valid &= (longitude - area.west + sideways) % 360 <= width + 2 * sideways
        is_valid &= (latitude >= area.south - margin) & (latitude <= area.north + margin)
    if not is_valid.all():
        east, north = points[is_valid.argmin()]
        order = "longitude before the latitude" if system.is_geographic else "easting before the northing"
        raise InputError(
            f"the point ({east:.10g}, {north:.10g}) lies outside the area of {system.name} ({code}). "
            f"Check the coordinate system, and give the {order}."
        )
