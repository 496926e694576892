import json

import pytest
from network_maps import content, line, point
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_two_uploaded_files_become_a_network_whose_results_come_back_as_a_map(visitor, tmp_path):
    plant, corner, school = (9.18, 48.78), (9.182, 48.78), (9.182, 48.781)
    pipes = [line(plant, corner, DN=80), line((9.182, 48.780007), school, DN=50)]  # with a gap of 0.78 m
    points = [point(*plant, type="plant"), point(*corner, load_kW=200), point(*school, name="school", load_kW=90)]
    (tmp_path / "pipes.geojson").write_bytes(content(pipes))
    (tmp_path / "points.geojson").write_bytes(content(points))
    visitor.open("heat-network")
    visitor.open_example("ring")
    visitor.unfold("Map")
    visitor.upload(*tmp_path.glob("*.geojson"), button="Open GeoJSON files")
    loose = visitor.page.get_by_role("cell", name='The consumer "school"')
    expect(loose).to_be_visible()
    visitor.type("Joining distance", "1")
    visitor.click("Read the map again")
    expect(loose).to_have_count(0)
    features = json.loads(visitor.download("Results as GeoJSON").read_text(encoding="utf-8"))["features"]
    written = next(each for each in features if each["properties"]["name"] == "school")
    assert written["geometry"]["coordinates"] == pytest.approx(school, abs=1e-8)
    assert written["properties"]["consumer_heat_MWh"] == pytest.approx(0.09 * 48, rel=1e-3)
