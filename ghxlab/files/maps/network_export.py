"""Writes a heat network, with or without its results, as GeoJSON."""

from collections.abc import Iterator, Mapping, Sequence
from math import isfinite
from typing import Any

import numpy as np
import xarray as xr

from ghxlab.arrays import floats
from ghxlab.errors import InputError
from ghxlab.files.geojson import LINE, OWN_MEMBER, PLAN_DECIMALS, POINT, Shape, geojson_file, with_points
from ghxlab.files.maps.features import CONSUMER, PIPE, SOURCE
from ghxlab.files.maps.layers import Plan
from ghxlab.files.maps.options import listed
from ghxlab.files.maps.properties import FIXED_LENGTH, ROLE
from ghxlab.files.maps.saved_network import NOT_SHOWN, is_plain, own_member
from ghxlab.files.result_tables import swept_dimensions
from ghxlab.model.district.consumers import Consumer
from ghxlab.model.district.district import District, consumer_names, sources_of
from ghxlab.model.district.insulated_pipe import InsulatedPipe
from ghxlab.model.district.positions import map_frame, node_positions, nodes_without_position, pipe_paths
from ghxlab.model.district.sources import ListedSource
from ghxlab.model.geometry.map_frame import LONGITUDE_AND_LATITUDE, converted
from ghxlab.model.results.findings import MODEL, checked_result, findings
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.section import Section, slots
from ghxlab.model.schema.units import KINDS, RUNNING_TIME, Kind
from ghxlab.size_limits import LARGEST_FILE

_DECIMALS_OF_A_DEGREE = 9  # about 0.1 mm
_INPUT_DIGITS, _RESULT_DIGITS = 12, 7
_SAME_LENGTH = 0.01  # m
_NAMES_OF_NODES = ("near_node", "far_node", "consumer_node", "source_node")  # the inputs give these already

_Properties = dict[str, Any]


def district_of(thing: object) -> District | None:
    """Return the network itself, or the network of a result. For anything else, return None."""
    model = thing.plant if isinstance(thing, Optimum) else thing
    model = model.encoding.get(MODEL) if isinstance(model, xr.Dataset) else model
    return model if isinstance(model, District) else None


def check_positions_for_a_map(district: District) -> None:
    """Raise `InputError` unless the network can be written as a map."""
    if node_positions(district) is None:
        missing = nodes_without_position(district)
        which = f"but [[nodes]] does not list {listed(missing)}" if district.nodes and missing else "in [[nodes]]"
        raise InputError(f"nodes: a GeoJSON file needs the x and y of every node, {which}.")


def network_geojson(district: District, source: object, units: str) -> bytes:
    """Return the content of a network's GeoJSON file. If `source` is a result, the features have its values too."""
    check_positions_for_a_map(district)
    result = xr.Dataset() if source is district else checked_result(source)  # type: ignore[arg-type]
    if swept_dimensions(result) or "error" in result:  # a point of a sweep has other inputs than its network
        raise InputError("A GeoJSON file cannot hold a sweep or a point of one. Simulate that case, and export it.")
    if result.sizes.get("time") == 0:
        raise InputError("This result has been cut so that it has no time left.")
    shapes = [*_pipes(district, result, units), *_points(district, result, units)]
    points = np.concatenate([shape.parts[0] for shape in shapes])
    decimals, about = PLAN_DECIMALS, {"coordinates": "x and y in m on the network's plan, which has no place on a map"}
    if frame := map_frame(district):
        points = converted(frame.to_map(points), frame.crs, LONGITUDE_AND_LATITUDE)
        points[:, 0] = (points[:, 0] + 180) % 360 - 180
        decimals, about = _DECIMALS_OF_A_DEGREE, {}
    shapes = with_points(shapes, np.round(points, decimals) + 0.0)
    member = about | _whole_network(result, units)

    def content(member: Mapping[str, Any]) -> bytes:
        return geojson_file(shapes, None, {"name": district.name or "heat network", OWN_MEMBER: member}, decimals)

    complete = content(member | own_member(district, shapes))
    # With long series, the file could not be opened again. The features then say which values it lacks.
    return complete if len(complete) <= LARGEST_FILE else content(member)


def _pipes(district: District, result: xr.Dataset, units: str) -> Iterator[Shape]:
    paths = pipe_paths(district) or {}
    routes = Plan(map_frame(district)).lengths(list(paths.values())) if paths else []
    of_pipes, of_nodes = _results(result, "pipe", units), _results(result, "node", units)
    for pipe, route in zip(district.pipes, routes, strict=True):
        values = {"name": pipe.label, **pipe.given(), **pipe.inherited(district.pipe), "closed": pipe.closed}
        if "size" in values and values.keys() & {"inner_diameter", "outer_diameter"}:
            values |= pipe.with_defaults(district.pipe) | {"size": None, "insulation_thickness": None}
        properties = {ROLE: PIPE} | _inputs(InsulatedPipe, values | {"corners": None}, units)
        properties[FIXED_LENGTH] = abs(pipe.length - route) > _SAME_LENGTH
        properties |= of_pipes.get(pipe.label, {})
        for end, node in (("from", pipe.start), ("to", pipe.end)):
            properties |= {f"{end}_{name}": value for name, value in of_nodes.get(node, {}).items()}
        yield Shape(LINE, [paths[pipe.label]], properties)


def _points(district: District, result: xr.Dataset, units: str) -> Iterator[Shape]:
    positions = node_positions(district) or {}
    sources = [each.given() for each in sources_of(district)]
    consumers = [
        {"name": name, **consumer.with_defaults(district.consumer)}
        for name, consumer in zip(consumer_names(district), district.consumers, strict=True)
    ]
    for role, section, entries in ((SOURCE, ListedSource, sources), (CONSUMER, Consumer, consumers)):
        results = _results(result, role, units)
        for number, values in enumerate(entries):
            node = sources_of(district)[number].node if role == SOURCE else values["node"]
            inputs = _inputs(section, {"name": values["name"], "node": node, **values}, units)
            yield Shape(POINT, [floats([positions[node]])], {ROLE: role} | inputs | results.get(values["name"], {}))


def _inputs(section: type[Section], values: Mapping[str, Any], units: str) -> _Properties:
    """Return an entry's values as properties, each with its unit in its name."""
    properties = {}
    for key, value in values.items():
        if is_plain(value):
            kind: Kind | None = getattr(slots(section)[key].reader, "kind", None)
            shown = _number(kind.shown(value, units), _INPUT_DIGITS) if kind else value
            properties[_with_unit(key, kind, units)] = shown
    others = [key for key, value in values.items() if not is_plain(value) and value is not None and value != ()]
    return properties | ({NOT_SHOWN: ", ".join(others)} if others else {})


def _results(result: xr.Dataset, dimension: str, units: str) -> dict[str, _Properties]:
    """Return the results of each pipe, node, consumer or source. A series gives its lowest and its highest value."""
    if dimension not in result.coords:
        return {}
    if dimension not in result.dims:  # only one item has been selected, and its variables cannot be told from others
        raise InputError(f'For a GeoJSON file, select a {dimension} with a list, as in .sel({dimension}=["name"]).')
    columns: dict[str, Sequence[Any]] = {}
    for name, values in result.data_vars.items():
        if dimension not in values.dims or not {*values.dims} <= {dimension, "time"} or name in _NAMES_OF_NODES:
            continue
        kind = _kind_of(values)
        full_name = f"{dimension}_{str(name).removeprefix(f'{dimension}_')}"
        numbers = values.transpose(dimension, ...).values
        if "time" not in values.dims:
            columns[_with_unit(full_name, kind, units)] = _column(numbers, kind, units)
        elif numbers.dtype.kind in "fiu":
            for word, extreme in (("min", np.fmin), ("max", np.fmax)):
                heading = _with_unit(f"{full_name}_{word}", kind, units)
                columns[heading] = _column(extreme.reduce(numbers, axis=1), kind, units)
    if dimension != "node" and "time" in result.coords and "time" not in result.dims:
        time = _column(np.full(result.sizes[dimension], result["time"].item()), RUNNING_TIME, units)
        columns[_with_unit("time", RUNNING_TIME, units)] = time
    labels = result[dimension].values.tolist()
    return {label: {name: column[row] for name, column in columns.items()} for row, label in enumerate(labels)}


def _whole_network(result: xr.Dataset, units: str) -> dict[str, Any]:
    """Return the results that belong to no single feature, with the findings and the assumptions."""
    if not result.data_vars:
        return {}
    single = {
        _with_unit(str(name), _kind_of(values), units): _column(values.values[None], _kind_of(values), units)[0]
        for name, values in result.data_vars.items()
        if not values.dims and name != "findings"
    }
    found = [f"{each.severity}: {each.message}" for each in findings(result)] if "findings" in result else []
    return {"results": single, "findings": found, "assumptions": result.attrs.get("assumptions", "").splitlines()}


def _kind_of(values: xr.DataArray) -> Kind | None:
    """Return a variable's kind of quantity. One that the user has derived has none, whatever its attributes say."""
    return KINDS.get(values.attrs.get("quantity", "")) if values.attrs.get("variable") == values.name else None


def _column(values: Any, kind: Kind | None, units: str) -> list[Any]:
    if values.dtype.kind not in "fiu":
        return [each if is_plain(each) and each == each else None for each in values.tolist()]
    shown = floats(kind.shown(floats(values), units) if kind else values)
    return [_number(each, _RESULT_DIGITS) for each in shown.tolist()]


def _number(value: Any, digits: int) -> float | None:
    return float(f"{value:.{digits}g}") + 0.0 if isfinite(value) else None


def _with_unit(name: str, kind: Kind | None, units: str) -> str:
    return f"{name}_{kind.shown_unit(units)}" if kind and kind.shown_unit(units) else name
