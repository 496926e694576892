"""Small maps of heat networks for the tests, and what the tests compare of them."""

import json
import tempfile
from pathlib import Path

import ghxlab as gx

# What a network from a map lacks for a simulation.
COMPLETION = {
    "fluid": "water",
    "simulation": {"duration": "2 h", "step": "1 h", "pipe_model": "steady"},
    "surroundings.temperature": "8 degC",
    "pipe.insulation_conductivity": "0.027 W/(m K)",
    "consumer.return_temperature": "45 degC",
}


def feature(kind, coordinates, /, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def line(*points, **properties):
    return feature("LineString", [list(point) for point in points], **properties)


def point(x, y, **properties):
    return feature("Point", [x, y], **properties)


def building(west, south, east, north, **properties):
    corners = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return feature("Polygon", [corners], **properties)


def source(x=0, y=0, **properties):
    return point(x, y, **{"type": "source", "name": "plant"} | properties)


def content(features, crs=None, **members):
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **named, **members, "features": features}).encode()


def read_files(contents, **options):
    """Return the network in files that are given by their names."""
    with tempfile.TemporaryDirectory() as folder:
        for name, each in contents.items():
            Path(folder, name).write_bytes(each)
        return gx.read_network([Path(folder, name) for name in contents], **options)


def read(*features, **options):
    return read_files({"net.geojson": content(features)}, **options)


def lengths(district):
    return sorted(round(pipe.length, 2) for pipe in district.pipes)


def ring_count(district):
    return len(district.pipes) - len(district.nodes) + 1
