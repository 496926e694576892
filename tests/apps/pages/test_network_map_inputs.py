"""Reading a map in the view of a heat network, and downloading its results."""

import json

from network_maps import content, lengths, line, point, source
from widget_tree import banner, descendants, find, opened, upload

import ghxlab as gx

STREET = gx.example("street").replace({"simulation.duration": "1 h", "consumer.return_temperature": "40 degC"})
FEATURES = [
    line((0, 0), (100, 0), DN=50),
    line((40, 0.8), (40, 30), DN=32),
    source(),
    point(100, 0, name="flats", load_kW=90),
    point(40, 30, name="<b>school</b>", load_kW=50),
]


def page(app):
    return " ".join(value for each in descendants(app.widget) if isinstance(value := getattr(each, "value", ""), str))


def test_a_map_replaces_the_pipes_shows_what_is_loose_and_gives_its_results(monkeypatch):
    app = opened("heat-network", STREET)
    upload(app, "Open GeoJSON files", "net.geojson", b"no map")
    assert "your network is unchanged" in banner(app)
    assert app.draft.plant == STREET

    upload(app, "Open GeoJSON files", "net.geojson", content(FEATURES))
    assert app.draft.plant.source.supply_temperature == STREET.source.supply_temperature
    assert "doubtful_map" in [finding.code for finding in app.view.current.findings]
    assert "What stayed loose" in page(app)
    assert "&lt;b&gt;school" in page(app)
    assert "<b>school" not in page(app)

    find(app, "Joining distance").value = "1"
    find(app, "Read the map again").click()
    assert (lengths(app.draft.plant), app.draft.plant.map.loose) == ([30, 40, 60], ())

    files = []
    monkeypatch.setattr(app, "download", lambda suffix, content: files.append(json.loads(content)))
    for button in ("Results as GeoJSON", "This time as GeoJSON"):
        find(app, button).click()
    extremes, instant = (file["features"][0]["properties"] for file in files)
    assert extremes["pipe_velocity_min_m/s"] <= instant["pipe_velocity_m/s"] <= extremes["pipe_velocity_max_m/s"]
