from itertools import combinations

import numpy as np
import pytest
from drawn import assert_legible, circles, shapes, texts, words
from helpers import field_of
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.drawings import drawn_sections


def section(model, name=None, **options):
    return gx.plot(model, name, kind="cross-section", **options)


def test_a_plan_has_the_positions_of_the_boreholes_on_equal_axes():
    ax = gx.plot(gx.example("house"), kind="plan", units="US").axes[0]
    np.testing.assert_allclose(ax.collections[0].get_offsets() * 0.3048, [(0, 0), (6, 0), (0, 6), (6, 6)])
    assert (ax.get_aspect(), ax.get_xlabel()) == (1, "x (ft)")
    assert "spacing 19.69" in ax.get_title()


def test_unequal_depths_get_a_colour_bar():
    plant = gx.example("oslo-year")
    figure = gx.plot(plant, kind="plan")
    assert figure.axes[0].collections[0].get_array().tolist() == [each.depth for each in plant.boreholes]
    assert figure.axes[1].get_ylabel() == "Depth (m)"
    assert texts(figure) == [each.name for each in plant.boreholes]


@settings(max_examples=6)
@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60)), min_size=2, max_size=30, unique=True))
def test_a_random_plan_states_its_minimum_spacing_and_no_names_overlap(positions):
    figure = gx.plot(field_of([{"x": x, "y": y} for x, y in positions]), kind="plan")
    closest = min(np.hypot(*np.subtract(a, b)) for a, b in combinations(positions, 2))
    assert float(figure.axes[0].get_title().split()[-2]) == pytest.approx(closest, rel=1e-3)
    assert_legible(figure)


@pytest.mark.parametrize(("layout", "length"), [("one pipe", 120), ("direct return", 140), ("reverse return", 160)])
def test_the_pipes_of_a_building_loop_follow_the_route(layout, length):
    # A right triangle with sides of 30, 40 and 50 m.
    heat_pumps = [{"x": 30, "y": 0}, {"x": 30, "y": 40}]
    plant = gx.example("office").replace({"heat_pumps": heat_pumps, "building_loop.layout": layout})
    lines = [line for line in gx.plot(plant, "heat_pumps", kind="plan").axes[0].lines if line.get_linestyle() != "None"]
    assert sum(np.hypot(*np.diff(line.get_xydata(), axis=0).T).sum() for line in lines) == pytest.approx(length)
    assert len(gx.plot(plant, kind="plan").axes) == 2


def test_a_district_is_drawn_by_distance_and_says_so():
    ax = gx.plot(gx.example("street"), kind="plan").axes[0]
    assert [segment[-1, 0] for segment in ax.collections[0].get_segments()] == [200, 350]
    assert "not a map" in ax.get_title()


@pytest.mark.parametrize(("probe", "loops"), [("single U", 1), ("double U", 2)])
def test_a_borehole_is_to_scale(probe, loops):
    figure = section(gx.example("house").replace({"borehole.probe": probe}))
    millimetre = circles(figure, "grout")[0].radius / 75
    down, up = circles(figure, "fluid going down"), circles(figure, "fluid going up")
    assert [pipe.radius / millimetre for pipe in down + up] == pytest.approx([13] * 2 * loops)
    assert [wall.radius / millimetre for wall in circles(figure, "pipe wall")] == pytest.approx([16] * 2 * loops)
    assert [np.hypot(*pipe.center) / millimetre for pipe in down + up] == pytest.approx([40] * 2 * loops)
    opposite = down if loops == 2 else down + up  # as in Huber and Ochs (2007, eq. 6-15)
    assert np.add(*(pipe.center for pipe in opposite)) == pytest.approx([0, 0], abs=1e-9)
    assert figure.axes[0].get_aspect() == 1
    assert {"grout\nλ = 1.5 W/(m K)", "depth\n120 m", "buried depth\n1 m"} <= set(texts(figure))
    assert "assume" not in words(figure)


def test_assumed_pipe_positions_are_marked_and_fit_into_the_borehole(wehrli):
    figure = section(wehrli.replace({"borehole.diameter": "80 mm", "borehole.grout_resistance": None}))
    walls = circles(figure, "pipe wall")
    assert all(np.hypot(*wall.center) + wall.radius <= circles(figure, "grout")[0].radius for wall in walls)
    assert all(np.hypot(*np.subtract(a.center, b.center)) >= 2 * a.radius for a, b in combinations(walls, 2))
    assert "pipe offset assumed" in texts(figure)
    assert "assume a grout resistance of 0.08 m K/W" in words(figure)


def test_a_resistance_that_replaces_the_geometry_is_stated():
    assert "given effective borehole resistance of 0.165 m K/W" in words(section(gx.example("sandbox")))
    assert "given resistance of 5.07 m K/W" in words(section(gx.example("pongau"), "C – 2"))


def test_the_second_argument_names_the_borehole_or_pipe(oslo):
    assert "borehole EBA1" in words(section(oslo))
    assert {"Cross-section of borehole EBA6: single U-tube", "depth\n180 m"} <= set(texts(section(oslo, "EBA6")))
    assert "casing 119 mm" in texts(section(gx.example("street"), "branch"))
    with pytest.raises(gx.InputError, match='did you mean "branch"'):
        section(gx.example("street"), "brunch")


def test_given_axes_get_a_side_view_only_if_they_are_wide():
    assert "depth" not in words(section(gx.example("house"), ax=Figure().add_subplot()))
    assert "depth 120 m" in words(section(gx.example("house"), ax=Figure(figsize=(10, 5)).add_subplot()))


def test_a_single_borehole_needs_no_position():
    assert gx.plot(gx.example("cycling"), kind="plan").axes[0].collections[0].get_offsets().tolist() == [[0, 0]]


def test_a_plan_keeps_the_limits_and_the_size_of_given_axes():
    ax = Figure(figsize=(8, 4)).add_axes((0.1, 0.1, 0.8, 0.8), xlim=(-50, 150), ylim=(-30, 70))
    gx.plot(gx.example("oslo-year"), kind="plan", ax=ax).draw_without_rendering()
    assert (*ax.get_xlim(), *ax.get_ylim()) == (-50, 150, -30, 70)
    assert ax.get_position().bounds == pytest.approx((0.1, 0.1, 0.8, 0.8))


@pytest.mark.parametrize("example", ["school", "office", "single-pipe"])
@pytest.mark.parametrize("kind", ["plan", "cross-section"])
def test_a_drawing_depends_only_on_the_sections_that_are_named_for_it(example, kind):
    def pixels(model):
        canvas = FigureCanvasAgg(gx.plot(model, kind=kind, ax=Figure(figsize=(8, 4), dpi=40).add_subplot()))
        canvas.draw()
        return bytes(canvas.buffer_rgba())

    whole = gx.example(example)
    needed = {"source": {"supply_temperature": 33}} if isinstance(whole, gx.District) else {}
    assert pixels(type(whole)(**needed | drawn_sections(whole, kind))) == pixels(whole)


@pytest.mark.parametrize(("is_twin", "spacing", "casings"), [(False, 0.45, 2), (True, 0.14, 1)])
def test_buried_pipes_are_to_scale(is_twin, spacing, casings):
    changes = {"pipe.twin": is_twin, "pipe.spacing": spacing, "pipe.casing_diameter": 0.315}
    figure = section(gx.example("single-pipe").replace(changes))
    assert len(circles(figure, "casing")) == 2 * casings
    # First the large view, and then the one with the soil's surface. DN 100 is 114.3 x 3.6 mm.
    for view, (supply, back) in enumerate(zip(circles(figure, "supply"), circles(figure, "return"), strict=True)):
        metre = 2 * supply.radius / 0.1071
        assert (back.center[0] - supply.center[0]) / metre == pytest.approx(spacing)
        assert 2 * circles(figure, "pipe wall")[2 * view].radius / metre == pytest.approx(0.1143)
        assert 2 * circles(figure, "casing")[casings * view].radius / metre == pytest.approx(0.315)
    (soil,) = shapes(figure, "soil")
    assert (soil.get_extents().y1 - supply.center[1]) / metre == pytest.approx(0.8)
    assert_legible(figure)


def test_the_defaults_of_a_pipe_are_marked_as_assumed():
    drawn = words(section(gx.example("liege")))
    assert "λ = 55.2 W/(m K) (assumed)" in drawn
    assert "spacing assumed" in drawn
    assert "soil" not in drawn


@pytest.mark.parametrize(
    ("example", "changes", "name", "kind", "key"),
    [
        ("wehrli", {"field.spacing": None}, None, "plan", "field.spacing"),
        ("cycling", {"field.columns": 2}, None, "plan", "field.spacing"),
        ("oslo", {}, None, "plan", "boreholes.EBA1.x"),
        ("oslo-year", {"boreholes.RB2.y": None}, None, "plan", "boreholes.RB2.y"),
        ("house", {}, "heat_pumps", "plan", "heat_pumps"),
        ("house", {"borehole.diameter": None}, None, "cross-section", "diameter"),
        ("house", {"borehole.probe": None}, None, "cross-section", "probe"),
        ("street", {"pipes.main.casing_diameter": None}, None, "cross-section", "pipes.main.casing_diameter"),
        ("single-pipe", {"pipe.twin": True}, None, "cross-section", "spacing"),
        ("single-pipe", {"surroundings.depth": None}, None, "cross-section", "surroundings.depth"),
    ],
)
def test_a_missing_input_is_named(example, changes, name, kind, key):
    with pytest.raises(gx.InputError, match=f"{key} is missing"):
        gx.plot(gx.example(example).replace(changes), name, kind=kind)
