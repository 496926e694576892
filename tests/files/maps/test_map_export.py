"""The GeoJSON files of heat networks and their results, and the positions of the nodes."""

import json

import numpy as np
import pytest
from network_maps import content, read_files

import ghxlab as gx
from ghxlab.cli import main
from ghxlab.files.export import exported
from ghxlab.files.project import parse_project, project_file
from ghxlab.model.district.positions import node_positions, nodes_without_position, pipe_paths

RING = gx.example("ring").replace(
    {"simulation.duration": "3 h", "simulation.step": "1 h", "pipes.R2.corners": "(400, 340.125), (500, 350) m"}
)


@pytest.fixture(scope="module")
def result():
    return gx.simulate(RING.replace({"pipes.to baths.closed": True}))


def written(thing, units="SI"):
    return json.loads(exported(thing, ".geojson", units), parse_constant=pytest.fail)


def properties(collection, role, name):
    everything = (feature["properties"] for feature in collection["features"])
    return next(each for each in everything if (each["role"], each["name"]) == (role, name))


def test_positions_and_corners_are_saved_and_make_the_paths():
    assert parse_project(project_file(RING)) == RING
    assert pipe_paths(RING)["R2"].tolist() == [[250, 260], [400, 340.125], [500, 350], [650, 300]]


def test_a_network_with_only_some_positions_is_valid_but_has_no_map():
    partly = RING.replace({"nodes.park": None})
    assert (node_positions(partly), nodes_without_position(partly)) == (None, ["park"])
    with pytest.raises(gx.InputError, match='does not list "park"'):
        written(partly)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"nodes.park.name": "west"}, "listed twice"),
        ({"map.origin": None}, "needs an origin"),
        ({"map.crs": None}, "needs its coordinate system"),
        ({"map": {"crs": 2056}}, "outside the area"),
        ({"pipes.R1.corners": "(1, 2), (3, 4)"}, "with their unit"),
    ],
)
def test_unclear_positions_are_refused(changes, words):
    with pytest.raises(gx.InputError, match=words):
        RING.replace(changes)


def test_nodes_come_from_a_table(tmp_path):
    (tmp_path / "nodes.csv").write_text("Name;Rechtswert (m);Hochwert (m)\nplant;500000,5;5400000\n")
    assert gx.read_entries(tmp_path / "nodes.csv", "nodes") == [{"name": "plant", "x": 500000.5, "y": 5.4e6}]


def test_features_carry_inputs_totals_and_extremes(result):
    collection = written(result)
    pipe, school = properties(collection, "pipe", "R1"), properties(collection, "consumer", "school")
    flows = result.pipe_mass_flow.sel(pipe="R1").values * 3600
    assert (pipe["size"], pipe["length_m"], pipe["insulation_conductivity_W/(m K)"]) == ("DN 125", 360, 0.027)
    assert [pipe[f"pipe_mass_flow_{end}_kg/h"] for end in ("min", "max")] == pytest.approx([flows.min(), flows.max()])
    assert school["consumer_heat_MWh"] == pytest.approx(result.consumer_heat.sel(consumer="school").item() / 3.6e9)
    assert properties(collection, "pipe", "to baths")["to_node_supply_pressure_max_bar"] is None
    assert any("baths" in finding for finding in collection["ghxlab"]["findings"])


def test_one_time_in_us_units(result):
    instant = result.sel(time=7200)
    school = properties(written(instant, "US"), "consumer", "school")
    fahrenheit = instant.supply_temperature.sel(consumer="school").item() * 1.8 + 32
    assert (school["consumer_supply_temperature_degF"], school["time_h"]) == (pytest.approx(fahrenheit), 2)


@pytest.mark.parametrize("units", ["SI", "US"])
@pytest.mark.parametrize("changes", [{}, {"map": None}, {"map": {"crs": 2056, "origin": [2.6e6, 1.2e6]}}])
def test_what_is_written_reads_back(changes, units):
    district = RING.replace({"pipes.R3.length": 0, "pipes.R4.closed": True} | changes)
    collection = written(district, units)
    assert read_files({"a.geojson": json.dumps(collection, indent=1, sort_keys=True).encode()}) == district

    # A GIS drops the member "ghxlab", so the features alone must give the same pipes.
    again = read_files({"a.geojson": content(collection["features"])})
    assert "lost the series" in again.map.warning
    for pipe in district.pipes:
        twin = next(each for each in again.pipes if each.name == pipe.name)
        assert (twin.start, twin.end, twin.size, twin.closed) == (pipe.start, pipe.end, pipe.size, pipe.closed)
        assert twin.length == pytest.approx(pipe.length, abs=0.011)
    assert {(each.name, each.node, each.share) for each in again.consumers} == {
        (each.name, each.node, each.share) for each in district.consumers
    }


@pytest.mark.parametrize("selection", [{}, {"time": 3600}])
def test_an_edited_file_keeps_its_series_and_takes_the_edit(result, selection):
    collection = written(result.sel(selection), "US")
    properties(collection, "pipe", "to baths")["closed"] = False
    edited = gx.simulate(read_files({"a.geojson": json.dumps(collection).encode()}))
    expected = gx.simulate(RING)
    flows = edited.pipe_mass_flow.sel(pipe=expected["pipe"])
    assert np.allclose(flows, expected.pipe_mass_flow, rtol=1e-4, atol=1e-4)
    assert [each.code for each in gx.findings(edited)] == [each.code for each in gx.findings(expected)]


def test_what_has_no_map_is_refused_by_name(tmp_path, capsys):
    swept = gx.sweep(gx.simulate, RING, {"pipes.R1.length": [300, 400]})
    for refused in (swept, swept.isel({"pipes.R1.length": 0})):
        with pytest.raises(gx.InputError, match="sweep"):
            written(refused)
    with pytest.raises(gx.InputError, match="use save"):
        gx.export(RING, tmp_path / "ring.csv")
    assert main(["run", "street", "-o", str(tmp_path / "street.geojson")]) == 2
    assert "[[nodes]]" in capsys.readouterr().err
