"""Reads a plot of land from a GeoJSON file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ghxlab.errors import InputError, error_prefix
from ghxlab.files.geojson import OWN_MEMBER, MapFile, parse_geojson
from ghxlab.files.land_shapes import land_shapes
from ghxlab.model.geometry.map_frame import MapFrame
from ghxlab.model.geometry.outlines import Point, as_outlines
from ghxlab.model.plant.land import PLACE_KEYS, Land, on_the_plan
from ghxlab.size_limits import WIDEST_LAND
from ghxlab.storage import PathLike, read_file

_SAME_PLACE = 0.001  # m


def read_land(path: PathLike, *, crs: str | None = None, unit: str | None = None) -> dict[str, Any]:
    """Read the boundary and the no-go zones of a plot from a GeoJSON file.

    A polygon is the boundary or a no-go zone if its property "role" says "boundary" or "no-go". Otherwise the outer
    polygon is the boundary, and the polygons and holes inside it are no-go zones. Map coordinates are converted to a
    plan in true metres, and the land keeps its place on the map.

    Parameters
    ----------
    path : str or path
        The GeoJSON file, in longitude and latitude, in a projected system, or in plain lengths.
    crs : str, optional
        The coordinate reference system, such as "EPSG:25832", if the file does not name it.
    unit : str, optional
        The unit of coordinates that are plain lengths. The default is "m".

    Returns
    -------
    dict
        The keys of the section `[land]`. Use them as in ``plant.replace({"land": land, "land.setback": "3 m"})``.

    Raises
    ------
    InputError
        If the file is not GeoJSON, a polygon is not valid, or the boundary or the kind of coordinates is unclear.

    Examples
    --------
    >>> import json, pathlib, tempfile
    >>> import ghxlab as gx
    >>> corners = [[14.300, 48.300], [14.301, 48.300], [14.301, 48.301], [14.300, 48.300]]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plot.geojson")
    ...     _ = path.write_text(json.dumps({"type": "Polygon", "coordinates": [corners]}))
    ...     land = gx.read_land(path)
    >>> land["origin"], [round(metres) for metres in land["boundary"][2]]
    ((14.3, 48.3), [74, 111])
    """
    with error_prefix(f"{path}: "):
        options = {key: value for key, value in (("crs", crs), ("unit", unit)) if value is not None}
        return parse_land(read_file(Path(path).expanduser()), options).given()


def parse_land(
    content: bytes, options: Mapping[str, Any], borehole: Point | None = None, from_file: bool = False
) -> Land:
    """Return the land in a GeoJSON file, completed by the other keys of its section.

    Any `no_go` and `plant_room` among these `options` are in the file's coordinates. `borehole` is the position of one
    of the plant's boreholes in m. If that is a map coordinate, the plan gets the map's origin, so that the two agree.
    """
    if "boundary" in options:
        raise InputError("give file or boundary, not both.")
    file = parse_geojson(content)
    shapes = land_shapes(file.shapes)
    saved = _saved_land(file)
    is_saved_plan = saved is not None and saved.crs is None and "crs" not in options and file.crs is None
    crs = None if is_saved_plan else file.system(np.concatenate(shapes.parcels), options.get("crs"), "unit" in options)
    with error_prefix("no_go: "):
        zones = [*shapes.zones, *as_outlines(options.get("no_go", ()))]
    section = {"plant_room": shapes.plant_room, **options, "boundary": shapes.parcels, "no_go": zones or None}
    notes = [options.get("note"), shapes.note]
    if crs is not None:
        origin = saved.origin if saved and saved.crs == crs else _map_origin(crs, shapes.parcels[0][0], borehole)
        section = on_the_plan({"origin": origin, **section, "crs": crs})
        if "unit" in options:
            notes.append(f"The land's file is in {crs}, which has its own unit, so the given unit is not used.")
    elif is_saved_plan or "unit" not in options:
        section["unit"] = "m"
        notes.append(None if is_saved_plan else "The coordinates in the land's file are taken to be metres.")
    section["note"] = " ".join(map(str, filter(None, notes))) or None
    land = Land.from_data(section, from_file=from_file)
    if saved is None:
        return land
    # The saved section has the exact numbers, unless the shapes have been edited since.
    kept = {key: value for key, value in saved.given().items() if key not in PLACE_KEYS or _is_same_place(land, saved)}
    stated = {key: value for key, value in land.given().items() if key not in PLACE_KEYS}
    return Land.from_data(land.given() | kept | stated)


def _saved_land(file: MapFile) -> Land | None:
    member = file.members.get(OWN_MEMBER)
    if not isinstance(member, dict) or "land" not in member:
        return None
    with error_prefix(f'the member "{OWN_MEMBER}": '):
        return Land.from_data(member["land"], from_file=True)


def _map_origin(crs: str, corner: Any, borehole: Point | None) -> Point | None:
    """Return the map's own origin if the borehole's position is a map coordinate near the corner, or else None."""
    frame = MapFrame.through(crs, (0.0, 0.0), corner)
    if borehole is None or frame.is_in_degrees or np.hypot(*np.subtract(frame.near, borehole)) > WIDEST_LAND:
        return None
    return frame.origin


def _is_same_place(one: Land, other: Land) -> bool:
    import shapely

    if (one.crs, one.origin) != (other.crs, other.origin):
        return False
    rooms = [land.plant_room_position() for land in (one, other)]
    for first, second in (
        (one.parcels(), other.parcels()),
        (one.zones(), other.zones()),
        tuple([] if room is None else [room[None]] for room in rooms),
    ):
        if list(map(len, first)) != list(map(len, second)):
            return False
        # Rounding can change which corner comes first, so the corners are compared as sets.
        for corners, others in zip(first, second, strict=True):
            if shapely.MultiPoint(corners).hausdorff_distance(shapely.MultiPoint(others)) > _SAME_PLACE:
                return False
    return True
