"""The choices of the heat network view: colour, time and route."""

import pytest
from widget_tree import banner, descendants, find, opened

import ghxlab as gx

ROUTE, CONSUMER = "Or a route through these nodes", "Show the route to consumer"


@pytest.fixture
def app():
    return opened("heat-network", gx.example("ring").replace({"simulation.duration": "3 h"}))


def axes(app, label):
    return next(ax for ax in app.view.panel.plot.figure.axes if ax.get_label() == label)


def route_length(app):
    return axes(app, "pressure").lines[0].get_xdata()[-1]


def page_text(app):
    return " ".join(each.value for each in descendants(app.widget) if isinstance(getattr(each, "value", None), str))


def click(app, label, point, shift=False):
    plot = app.view.panel.plot
    across, up = axes(app, label).transData.transform(point) / plot.figure.bbox.size
    plot.widget._handle_custom_msg({"kind": "click", "at": [across, 1 - up], "shift": shift}, [])


def test_clicks_choose_the_route_and_the_time_without_another_simulation(app):
    result, at = app.view.current.result, {node.name: (node.x, node.y) for node in app.draft.plant.nodes}
    click(app, "map", at["park"])
    click(app, "map", at["school"], shift=True)
    assert (find(app, ROUTE).value, route_length(app)) == ("plant, park, school", 200 + 380 + 420 + 410 + 400 + 400)
    click(app, "history", (1.5, 60))
    assert find(app, "Time step shown").value == 9
    assert "Time shown: 90 min" in page_text(app)
    flows = app.view.current.tables["flows"].frame["pipe_mass_flow (kg/h)"]
    assert flows.tolist() == pytest.approx(3600 * result["pipe_mass_flow"].values[9])
    find(app, "Colour the map by").value = "Pressure gradient in the supply pipe"
    (bar,) = axes(app, "map").child_axes
    assert bar.get_ylabel().endswith("(Pa/m)")
    assert app.view.current.result is result


def test_an_impossible_route_is_explained_and_leaves_the_answer(app):
    find(app, ROUTE).value = "plant, <b>scool"
    assert "&lt;b&gt;scool" in page_text(app)
    assert banner(app) == ""
    find(app, CONSUMER).value = "school"
    assert (find(app, ROUTE).value, route_length(app)) == ("", 560)


def test_a_cold_network_without_pipes_shows_its_temperatures():
    cold = gx.example("cold-network")
    consumer = cold.consumers[0].given() | {"node": cold.source.node}
    app = opened(
        "heat-network", cold.replace({"pipes": [], "nodes": [], "consumers": [consumer], "simulation.years": 1})
    )
    (ax,) = app.view.panel.plot.figure.axes
    assert ax.lines[0].get_ydata().min() == app.view.current.result["source_supply_temperature"].min()


def test_options_that_were_stored_for_another_network_give_way(app):
    for name, value in {"time step": 5000, "consumer": "O", "colour": "depth"}.items():
        app.draft.set_option(f"heat-network/{name}", value)
    app.react(lambda: None)
    assert (banner(app), find(app, "Time step shown").value, find(app, CONSUMER).value) == ("", 18, "flats")
