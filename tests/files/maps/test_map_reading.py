"""The coordinates, the properties and the files from which a heat network is read."""

import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_maps import COMPLETION, building, content, lengths, line, point, read, read_files, source
from pyproj import Geod, Transformer

import ghxlab as gx
from ghxlab.cli import main
from ghxlab.files.project import parse_upload
from ghxlab.model.district.district import source_names
from ghxlab.resources import shipped

MAIN = line((0, 0), (100, 0))
RING = shipped("data") / "examples" / "ring.geojson"
WGS84 = Geod(ellps="WGS84")


def route_from(longitude, latitude):
    """Return the corners of a route whose legs are geodesics of 700, 1300 and 500 m."""
    corners = [(longitude, latitude)]
    for bearing, metres in ((80, 700), (10, 1300), (130, 500)):
        corners.append(WGS84.fwd(*corners[-1], bearing, metres)[:2])
    return corners


def in_system(crs, corners):
    return list(Transformer.from_crs("EPSG:4326", crs, always_xy=True).itransform(corners))


@pytest.mark.parametrize(
    ("crs", "place", "tolerance"),
    [
        ("EPSG:4326", (179.995, -17), 0.002),
        ("EPSG:25832", (9.0, 48.8), 0.002),  # the grid is 0.04 % too short here
        ("EPSG:25833", (5.3, 60.4), 0.002),  # and 0.3 % too long here
        ("EPSG:3857", (10.7, 59.9), 0.002),  # and twice too long here
        ("EPSG:2263", (-73.9, 40.7), 0.002),  # US survey feet
        ("EPSG:2056", (7.2, 46.1), 0.1),  # the ellipsoids of older datums are up to 0.003 % off
        ("EPSG:31467", (9.2, 48.8), 0.1),  # north before east
        ("EPSG:27700", (-1.5, 53.8), 0.1),
    ],
)
def test_lengths_are_geodesics_and_the_export_lies_where_the_map_did(crs, place, tolerance, tmp_path):
    corners = in_system(crs, route_from(*place))
    features = [line(*corners), source(*corners[0]), point(*corners[-1])]
    district = read_files({"net.geojson": content(features, crs=f"urn:ogc:def:crs:{crs.replace(':', '::')}")})
    assert district.pipes[0].length == pytest.approx(2500, abs=tolerance)
    assert read(*features, crs=crs) == district
    gx.export(district, tmp_path / "out.geojson")
    written = json.loads((tmp_path / "out.geojson").read_text())
    assert "crs" not in written
    assert np.allclose(written["features"][0]["geometry"]["coordinates"], route_from(*place), rtol=0, atol=1e-7)


@settings(max_examples=10)
@given(st.floats(-180, 180), st.floats(-80, 80))
def test_degrees_give_geodesic_lengths_anywhere(longitude, latitude):
    corners = route_from(longitude, latitude)
    district = read(line(*corners), source(*corners[0]), point(*corners[1]))
    assert sorted(pipe.length for pipe in district.pipes) == pytest.approx([700, 1800], abs=0.003)


def test_plain_lengths_are_metres_or_the_stated_unit():
    assert "metres" in read(MAIN, source()).map.note
    assert (lengths(read(MAIN, source())), lengths(read(MAIN, source(), unit="ft"))) == ([100], [30.48])


def test_each_file_may_have_its_own_system_and_its_name_tells_what_its_points_are():
    corners = route_from(9.1, 54.2)
    files = {
        "producers.geojson": content([point(*corners[0])]),
        "b.geojson": content([point(*in_system("EPSG:25832", corners)[-1])], crs="EPSG:25832", name="buildings"),
        "c.geojson": content([line(*in_system("EPSG:4647", corners))], crs="EPSG:4647"),
    }
    district = read_files(files)
    assert (district.source.node, district.consumers[0].node, lengths(district)) == ("S1", "C1", [2500])
    assert read_files(dict(reversed(files.items()))) == district


@pytest.mark.parametrize(
    ("properties", "key", "value"),
    [
        ({"DN": 80.0}, "size", "DN 80"),
        ({"Nennweite": "DN080"}, "size", "DN 80"),
        ({"diameter": "DN 80"}, "size", "DN 80"),
        ({"Durchmesser_mm": 80}, "size", "DN 80"),
        ({"DN": 80, "inner_diameter_mm": 82.5}, "size", "DN 80"),
        ({"DN": 80, "diameter": 0.0825}, "size", "DN 80"),
        ({"diameter_mm": 82.5}, "inner_diameter", 0.0825),
        ({"Innendurch": "82,5 mm"}, "inner_diameter", 0.0825),
        ({"DI_MM": 80}, "inner_diameter", 0.08),
        ({"d_i [mm]": 80}, "inner_diameter", 0.08),
        ({"outerDiameter (in)": 4}, "outer_diameter", 0.1016),
        ({"geschlossen": "ja"}, "closed", True),
        ({"id": 7, "Name": None}, "name", "7"),
        ({"id": 7, "Bezeichnung": "Ost"}, "name", "Ost"),
        ({"DN": "NULL"}, "size", None),
    ],
)
def test_properties_of_lines(properties, key, value):
    assert getattr(read(line((0, 0), (100, 0), **properties), source()).pipes[0], key) == value


@pytest.mark.parametrize(
    ("properties", "key", "value"),
    [
        *(({name: 1.25}, "load", 1250) for name in ("load_kW", "LOAD_KW", "loadKW", "Heizlast [kW]", "P_kW", "kW")),
        *(({name: 1.25}, "load", 1.25e6) for name in ("peak_load_MW", "load_mw")),
        ({"Anschlussl": "12,5 kW"}, "load", 12500),
        ({"heat_demand_kWh": 9000}, "load", None),
        ({"Wärmebedarf (MWh/a)": 9}, "load", None),
        ({"Kühllast_kW": 9}, "cooling_load", 9000),
        ({"mass_flow_kg_h": 3600}, "mass_flow", 1),
        ({"T_return_C": 40}, "return_temperature", 40),
        ({"elevation_m": 412}, "height", 412),
        ({"heating": "gas"}, "load", None),
        ({"height": 12}, "height", None),
    ],
)
def test_properties_of_points(properties, key, value):
    district = read(MAIN, source(), point(100, 0, **properties))
    assert getattr(district.consumers[0], key) == value
    assert (f'not used: "{next(iter(properties))}"' in district.map.note) == (value is None)


def test_other_names_are_stated_as_an_option():
    features = [line((0, 0), (100, 0), L=120, D=50), point(0, 0, Nutzung="Heizwerk"), point(100, 0, X1=3, load=7)]
    stated = {"L": "length (m)", "D": "size", "Nutzung": "role", "X1": "load (kW)", "load": None}
    district = read(*features, properties=stated)
    assert (district.pipes[0].length, district.pipes[0].size, district.consumers[0].load) == (120, "DN 50", 3000)


def test_a_stated_length_is_compared_with_the_route():
    for properties, is_reported in (({"length_m": 150}, True), ({"Laenge": 150}, True), ({"length": 328}, False)):
        district = read(line((0, 0), (100, 0), **properties), source(), point(100, 0))
        assert (lengths(district), "150" in district.map.warning) == ([100], is_reported)


def test_the_source_is_found_by_its_name_or_stated():
    points = [point(0, 0, name="Heizwerk"), point(100, 0, name="school")]
    assert read(MAIN, *points).source.node == "Heizwerk"
    assert read(MAIN, *points, source="school").source.node == "school"
    assert lengths(read(MAIN, source=(40, 0.2))) == [40, 60]


def test_a_further_source_without_a_flow_feeds_nothing_and_says_so():
    features = [MAIN, source(name="A", Leistung_kW=900), source(100, 0, name="B")]
    district = read(*features, source="B")
    assert (source_names(district), district.sources[1].mass_flow) == (["B", "A"], 0)
    assert '"A", so the mass_flow there was set to 0' in district.map.warning


@pytest.mark.parametrize(
    ("features", "options", "words"),
    [
        ([MAIN, point(100, 0)], {}, "has no source"),
        ([source()], {"unit": "m"}, "has no lines"),
        ([MAIN, source(0, 9)], {}, r'source "plant" at \(0.0, 9.0\), 9.00 m'),
        ([MAIN, source()], {"source": "plnt"}, 'did you mean "plant"'),
        ([MAIN, source(), point(100, 0, load=50)], {}, r"feature 3: load = 50: the unit is not clear.*load \(kW\)"),
        ([MAIN, source(), building(90, 0, 99, 9, P_heat_max=5)], {}, "the unit is not clear"),
        ([line((0, 0), (100, 0), diameter=0.1), source()], {}, "the unit is not clear"),
        ([line((0, 0), (100, 0), DN=77), source()], {}, "feature 1: DN = 77"),
        ([MAIN, source(), point(100, 0, load_kW=5, Leistung_kW=6)], {}, "both .* give load"),
        ([MAIN, source(), point(100, 0, load_kW="1,250")], {}, "could mean"),
        ([MAIN, source()], {"properties": {"nme": "name"}}, 'did you mean "name"'),
        ([MAIN, source()], {"properties": {"name": "load (m)"}}, "not a key with a unit that fits"),
        ([MAIN, source()], {"join": "-1 m"}, "join"),
        ([line((5e5, 5.4e6), (5.001e5, 5.4e6)), source(5e5, 5.4e6)], {}, "does not name its coordinate system"),
        ([line((1, 1), (3, 2)), source(1, 1)], {}, "could be degrees or lengths"),
        ([line((9, 48), (9.01, 48)), source(9, 48)], {"crs": "EPSG:25832"}, "outside the area"),
        ([line((9, 48), (9.01, 48)), source(9, 48), point(0, 0)], {"crs": 4326}, "feature 3 lies 5,3.. km"),
    ],
)
def test_an_unclear_map_is_refused_with_its_cause(features, options, words):
    with pytest.raises(gx.InputError, match=words):
        read(*features, **options)


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just(10**400),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


def slots_in(thing):
    """Yield each container in a JSON value with each of its keys."""
    for key in thing if isinstance(thing, dict) else range(len(thing)) if isinstance(thing, list) else ():
        yield thing, key
        yield from slots_in(thing[key])


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 999), JSON_VALUES), min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_refused(damages):
    features = [line((0, 0), (100, 0), DN=50, length=100, zeta=2, to="a"), source(), building(99, 0, 109, 9, kW=5)]
    collection = json.loads(content(features, name="net", ghxlab={}))
    for number, value in damages:
        places = list(slots_in(collection))
        container, key = places[number % len(places)]
        container[key] = value
    with suppress(gx.InputError):
        assert read_files({"net.geojson": json.dumps(collection).encode()}).pipes


def test_the_example_map_is_the_example_ring():
    district, ring = gx.load(RING), gx.example("ring")
    assert (len(district.pipes), source_names(district)) == (len(ring.pipes), source_names(ring))
    assert not district.map.warning
    ring_length = sum(pipe.length for pipe in district.pipes if pipe.size == "DN 125")
    assert ring_length == pytest.approx(sum(pipe.length for pipe in ring.pipes if pipe.size == "DN 125"), rel=0.01)
    result = gx.simulate(district.replace(COMPLETION | {"sources.boiler house.supply_temperature": 80}))
    assert result.heat_delivered == pytest.approx(3000e3 * 7200, rel=1e-4)
    assert '"built"' in result.attrs["assumptions"]


PROJECT = """format = 1
kind = "district"
source.supply_temperature = "80 degC"
[pipes]
file = ["maps/lines.geojson", "maps/points.geojson"]
join = "1 m"
properties = { P = "load (kW)" }
[[consumers]]
name = "school"
mass_flow = { file = "flow.csv", column = "flow" }
"""


def test_a_project_file_completes_its_map():
    files = {
        "lines.geojson": content([MAIN]),
        "points.geojson": content([source(name="works"), point(50, 0.9, name="school", P=9), point(100, 0, P=4)]),
        "flow.csv": b"time (h),flow (kg/s)\n0,1\n1,2\n",
    }
    district = parse_upload(PROJECT.encode(), files)
    school, other = district.consumers
    assert (district.source.node, district.source.supply_temperature, lengths(district)) == ("works", 80, [50, 50])
    assert (school.load, list(np.asarray(school.mass_flow.values)), other.load) == (None, [1, 2], 4000)
    with pytest.raises(gx.InputError, match='did you mean "school"'):
        parse_upload(PROJECT.replace("school", "scool").encode(), files)


def test_the_command_names_what_is_loose_and_writes_a_project(tmp_path, capsys):
    path = tmp_path / "net.geojson"
    path.write_bytes(content([MAIN, point(100, 0), point(50, 7, name="farm")]))
    command = ["map", str(path), "--source-at", "0", "0"]
    assert main(command) == 2
    assert "farm" in capsys.readouterr().err
    assert main([*command, "--leave-out-loose", "-o", str(tmp_path / "net.toml")]) == 0
    assert 'The consumer "farm"' in capsys.readouterr().out
    assert gx.load(tmp_path / "net.toml") == gx.read_network(path, source=(0, 0), leave_out_loose=True)
