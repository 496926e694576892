"""Reads a heat network from GeoJSON files."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ghxlab.errors import InputError, error_prefix, quoted
from ghxlab.files.geojson import MapFile, parse_geojson
from ghxlab.files.maps.features import read_features
from ghxlab.files.maps.layers import layers_on_a_plan
from ghxlab.files.maps.merging import MapEntries, source_names_in, stated_source_node
from ghxlab.files.maps.options import MapOptions, Remarks, counted, listed, shortened
from ghxlab.files.maps.saved_network import NOT_SHOWN, SavedNetwork, saved_network
from ghxlab.files.maps.topology import topology
from ghxlab.model.district.district import District
from ghxlab.model.district.network_map import NetworkMap, Node
from ghxlab.size_limits import LONGEST_NAME, MAX_MAP_FILES, MAX_MAP_POINTS
from ghxlab.storage import PathLike, read_file

_EARLIER_WARNING = "Before the file was edited, it had this warning: "


def read_network(
    paths: PathLike | Sequence[PathLike],
    *,
    join: float | str = "0.5 m",
    crs: str | None = None,
    unit: str | None = None,
    source: str | Sequence[float] | None = None,
    properties: Mapping[str, str | None] | None = None,
    service_length: float | str = 0.0,
    leave_out_loose: bool = False,
) -> District:
    """Read a heat network from one or more GeoJSON files.

    Lines become pipes, with their true lengths on the ground. Points and buildings become consumers, or sources if a
    property such as ``type`` or the name of their file says so. Properties such as ``DN`` and ``load_kW`` become keys.
    docs/network-maps.md has the rules. A file that `export` has written gives the network from which it was written.

    Parameters
    ----------
    paths : str, path or a list of them
        The files, in longitude and latitude, in a projected system, or in plain lengths.
    join : float or str, default "0.5 m"
        The joining distance, in m. Ends and points within it are joined to each other, or to the middle of a line.
        Lines that only cross are not joined.
    crs : str, optional
        The coordinate reference system, such as "EPSG:25832", of files that do not name it.
    unit : str, optional
        The unit of coordinates that are plain lengths. The default is "m".
    source : str or pair of float, optional
        The source that holds the pressure: the name of a point, or map coordinates with east before north.
    properties : dict, optional
        The key and the unit for properties of other names, as in ``{"P_max": "load (kW)"}``. None leaves one out.
    service_length : float or str, default 0
        A consumer or source that no line reaches gets a straight pipe to the nearest line, up to this length in m.
    leave_out_loose : bool, default False
        Whether to go on without what is not connected to the source. Each result then has a warning.

    Returns
    -------
    District
        The pipes, consumers, sources and positions. Add the fluid, the temperatures and the rest with `replace`.
        Its ``map.note`` and ``map.warning`` say how the map was read, and ``map.loose`` lists what stayed loose.

    Raises
    ------
    InputError
        If a part is not connected to the source, or if the source, a unit or the kind of coordinates is unclear.

    Examples
    --------
    >>> import json, pathlib, tempfile
    >>> import ghxlab as gx
    >>> def feature(kind, coordinates, **properties):
    ...     return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
    >>> features = [
    ...     feature("LineString", [[14.300, 48.3], [14.302, 48.3]], DN=50),
    ...     feature("Point", [14.300, 48.3], type="source"),
    ...     feature("Point", [14.301, 48.3], name="school", load_kW=120),
    ...     feature("Point", [14.302, 48.3], name="flats", load_kW=80),
    ... ]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "street.geojson")
    ...     _ = path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    ...     network = gx.read_network(path)
    >>> [(pipe.end, round(pipe.length, 1), pipe.size) for pipe in network.pipes]
    [('school', 74.2, 'DN 50'), ('flats', 74.2, 'DN 50')]
    """
    several = [paths] if isinstance(paths, str | os.PathLike) else paths
    if not isinstance(several, Sequence) or not all(isinstance(each, str | os.PathLike) for each in several):
        raise InputError(f"paths = {quoted(paths)}: give the path of a GeoJSON file, or a list of such paths.")
    options = MapOptions(
        join=join,
        crs=crs,
        unit=unit,
        source=source,
        properties=properties,
        service_length=service_length,
        leave_out_loose=leave_out_loose,
    )
    check_file_count(len(several))
    contents = {}
    for path in several:
        with error_prefix(f"{path}: "):
            contents[str(path)] = read_file(Path(path).expanduser())
    return parse_network(contents, options)


def is_map_file(name: object) -> bool:
    """Tell whether the name of a file is that of a GeoJSON file."""
    return str(name).lower().endswith((".geojson", ".json"))


def check_file_count(count: int) -> None:
    """Raise `InputError` unless one network may be read from this many files."""
    if not 0 < count <= MAX_MAP_FILES:
        raise InputError(f"A network is read from at least 1 and at most {MAX_MAP_FILES} files, not from {count}.")


def parse_network(contents: Mapping[str, bytes], options: MapOptions) -> District:
    """Return the network in the contents of GeoJSON files, which are given by their names."""
    files = _parsed(contents)
    saved = _saved(files)
    changes_the_reading = len(files) > 1 or options.source is not None or options.properties
    if saved and saved.is_unchanged and not changes_the_reading:
        return saved.district
    data = _completed(saved.sections() if saved else {}, files, saved, options)
    with error_prefix(f"{', '.join(files)}: "):
        return District.from_data(data, from_file=True)


def with_map(project: Mapping[str, Any], contents: Mapping[str, bytes], options: MapOptions) -> dict[str, Any]:
    """Return the keys of a project file together with those from its map. The project's own values take precedence."""
    files = _parsed(contents)
    saved = _saved(files)
    shared = saved.sections().get("consumer", {}) if saved else {}
    if shared and isinstance(own := project.get("consumer", {}), Mapping):
        project = {**project, "consumer": MapEntries.overridden("consumers", shared, own)}
    return _completed(project, files, saved, options)


def _parsed(contents: Mapping[str, bytes]) -> dict[str, MapFile]:
    check_file_count(len(contents))
    files, points = {}, 0
    for name, content in contents.items():
        with error_prefix(f"{name}: "):
            files[name] = parse_geojson(content)
        if (points := points + sum(len(part) for shape in files[name].shapes for part in shape.parts)) > MAX_MAP_POINTS:
            raise InputError(f"Together, the files have more than the {MAX_MAP_POINTS} points that are allowed.")
    return files


def _saved(files: Mapping[str, MapFile]) -> SavedNetwork | None:
    for name in sorted(files):
        with error_prefix(f"{name}: "):
            if saved := saved_network(files[name]):
                return saved
    return None


def _completed(
    project: Mapping[str, Any], files: Mapping[str, MapFile], saved: SavedNetwork | None, options: MapOptions
) -> dict[str, Any]:
    own_map = project.get("map", {})
    if project.get("nodes") or not isinstance(own_map, Mapping) or own_map.keys() & {"crs", "origin"}:
        raise InputError("the map gives the nodes and their place, so remove [[nodes]], map.crs and map.origin.")
    if options.source is None:
        options = options.model_copy(update={"source": stated_source_node(project)})
    if saved and saved.district.map.crs is None and options.crs is None:
        options = options.model_copy(update={"unit": options.unit or "m"})
    remarks = Remarks()
    _remark_on_the_files(files, saved, remarks)
    layers, plan = layers_on_a_plan(files, options, remarks)
    source_names = [*source_names_in(project), *([options.source] if isinstance(options.source, str) else [])]
    lines, places = read_features(layers, plan, options, source_names, remarks)
    with error_prefix(f"{', '.join(files)}: "):
        network = topology(lines, places, plan, options, remarks)
        entries = MapEntries(network, saved.values_not_shown() if saved else {}, project, remarks)
        keys = entries.keys(is_holder_stated=options.source is not None)
        place = {"crs": plan.frame.crs, "origin": plan.frame.origin} if plan.frame else {}
        network_map = NetworkMap.from_data({**place, **remarks.keys(), "loose": network.loose or None, **own_map})
        nodes = [Node.from_data(node) for node in network.nodes]
    title = {"name": shortened(layers[0].title, LONGEST_NAME)} if layers[0].title else {}
    others = {key: value for key, value in project.items() if key not in ("source", "sources")}
    return {**title, **others, **keys, "nodes": nodes, "map": network_map}


def _remark_on_the_files(files: Mapping[str, MapFile], saved: SavedNetwork | None, remarks: Remarks) -> None:
    if without := [label for file in files.values() for label in file.without_geometry]:
        remarks.warnings.append(
            f"{counted(len(without), 'feature')} without a geometry could not be placed on the map: "
            f"{', '.join(without[:6])}{' and others' * (len(without) > 6)}."
        )
    if saved and (earlier := saved.district.map.warning):  # what was left out then is still missing
        remarks.warnings.append(f"{_EARLIER_WARNING}{earlier.removeprefix(_EARLIER_WARNING)}")
    if any(file.has_heights for file in files.values()):
        remarks.notes.append("The heights in the map's coordinates were not used, so all lengths are horizontal.")
    shapes = (shape for file in files.values() for shape in file.shapes)
    if not saved and (names := [each.properties.get("name") for each in shapes if each.properties.get(NOT_SHOWN)]):
        remarks.warnings.append(
            f"The file has lost the series or sections of {listed(names)}. The property {NOT_SHOWN} names them."
        )
