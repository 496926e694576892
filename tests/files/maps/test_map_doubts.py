"""What a map can mean in two ways is settled, refused or reported."""

import json

import pytest
from network_maps import COMPLETION, building, content, line, point, read, read_files, source

import ghxlab as gx
from ghxlab.cli import main

MAIN = line((0, 0), (100, 0))


def loads(*texts):
    points = [point(10 * number, 0, load_kW=text) for number, text in enumerate(texts, start=1)]
    return [each.load for each in read(MAIN, source(), *points).consumers]


def test_supply_and_return_without_a_type_are_a_warning():
    pair = [line((0, 0), (2, side), (98, side), (100, 0)) for side in (-0.4, 0.4)]
    assert "beside another: 2 in all" in read(*pair, source(), point(100, 0)).map.warning
    branches = [line((x, 0), (x, 30)) for x in (25, 50, 75)]
    assert not read(MAIN, *branches, source(), point(100, 0)).map.warning


def test_a_point_in_a_building_with_a_load_is_a_warning():
    house = building(95, -5, 105, 5, load_kW=90)
    assert "may count twice" in read(MAIN, source(), house, point(100, 0, load_kW=100)).map.warning
    assert not read(MAIN, source(), house, point(50, 0, load_kW=100)).map.warning


@pytest.mark.parametrize("called", [{"name": "Heizwerk Nord"}, {"type": "Biomasseheizwerk"}, {"name": "CHP east"}])
def test_a_consumer_that_sounds_like_a_source_is_a_warning(called):
    assert "sounds like a source" in read(MAIN, source(), point(100, 0, Leistung_kW=5000, **called)).map.warning
    assert not read(MAIN, source(), point(100, 0, role="consumer", **called)).map.warning


def test_the_other_values_tell_thousands_from_decimals():
    assert loads("1.200", "85,5") == [1200e3, 85.5e3]
    assert loads("1,200", "85.5", "<Null>") == [1200e3, 85.5e3, None]
    assert loads("1.200", "85.500") == [1.2e3, 85.5e3]
    with pytest.raises(gx.InputError, match=r'load_kW = "1\.200": this could mean 1\.2000 or 1200'):
        loads("1.200", "850")


def test_the_note_shows_swapped_degrees():
    assert "9.98° N, 53.55° E" in read(line((53.55, 9.98), (53.55, 9.981)), source(53.55, 9.98)).map.note


def test_a_diameter_beside_a_size_is_named_though_another_line_uses_it():
    district = read(line((0, 0), (50, 0), DN=80, d_i_mm=60), line((50, 0), (90, 0), d_i_mm=50), source())
    assert '"d_i_mm" is not used where a line has a size' in district.map.note


def test_esri_json_is_refused_by_name():
    features = [{"attributes": {}, "geometry": {"paths": [[[0, 0], [9, 0]]]}}]
    with pytest.raises(gx.InputError, match="Esri JSON"):
        read_files({"net.json": json.dumps({"spatialReference": {"wkid": 25832}, "features": features}).encode()})


def test_an_edited_export_keeps_its_warning_and_names_the_added_property(tmp_path):
    points = [source(), point(100, 0, load_kW=50), point(50, 30, name="farm", load_kW=20)]
    district = read(MAIN, *points, leave_out_loose=True)
    district = district.replace(COMPLETION | {"pipe.size": "DN 50", "source.supply_temperature": 80})
    gx.export(gx.simulate(district), path := tmp_path / "out.geojson")
    written = json.loads(path.read_bytes())
    written["features"][0]["properties"]["width"] = "wide"
    edited = read_files({"edited.geojson": json.dumps(written).encode()})
    assert '"farm"' in edited.map.warning
    assert 'on the map were not used: "width".' in edited.map.note


def test_the_command_does_not_write_over_its_input(tmp_path, capsys):
    (path := tmp_path / "net.geojson").write_bytes(before := content([MAIN, source()]))
    assert main(["map", str(path), "-o", str(path)]) == 2
    assert "would replace the input" in capsys.readouterr().err
    assert path.read_bytes() == before
