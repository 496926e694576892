"""The geometry of a layout: positions on any polygon, and the shortest routes around its obstacles."""

from math import hypot

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from plots_of_land import length, rectangle
from scipy.spatial.distance import pdist

import ghxlab as gx
from ghxlab.analysis.layout.arrangement import Arranger
from ghxlab.analysis.layout.drilling_area import DrillingArea
from ghxlab.analysis.layout.pipe_routes import Router
from ghxlab.model.plant.land import Land


def arranger(corners, spacing=5.0, holes=()):
    return Arranger(DrillingArea(shapely.Polygon(corners, holes), spacing), lambda distances: 1 / (1 + distances))


@st.composite
def stars(draw):
    """The corners of a polygon around one point, which may be very concave, and far from the origin."""
    radii = np.array(draw(st.lists(st.floats(4, 25), min_size=3, max_size=9)))
    angles = draw(st.floats(0, 6)) + np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]) + draw(st.sampled_from([0, 5432100.123]))


@settings(max_examples=8)
@given(stars(), st.floats(0.1, 1))
def test_positions_keep_any_polygon_and_the_spacing_whatever_the_order_of_its_corners(corners, share):
    one, other = arranger(corners), arranger(np.roll(corners[::-1], 2, axis=0))
    count = max(round(share * one.at_most(1000)), 1)
    for points in one.options(count):
        assert len(points) == count
        assert shapely.covers(shapely.Polygon(corners), shapely.points(points)).all()
        assert pdist(points).min(initial=np.inf) >= 5 - 1e-8
    np.testing.assert_array_equal(one.options(count)[0], other.options(count)[0])


@pytest.mark.parametrize(
    ("width", "height", "at_least"),
    [(5, 5, 4), (20, 10, 15), (40, 3, 11), (3, 3, 1), (50, 43.4, 116)],
    ids=["corners", "square grid", "zigzag of 3, 4 and 5 m", "one", "triangular grid"],
)
def test_there_is_room_for_the_known_packings(width, height, at_least):
    assert at_least <= arranger(rectangle(width, height)).at_most(1000) <= 1.05 * at_least


def test_four_boreholes_stand_in_the_corners_of_a_square():
    assert sorted(arranger(rectangle(30, 30)).options(4)[0].tolist()) == sorted(rectangle(30, 30))


def test_a_route_takes_the_shorter_way_around_a_building():
    router = Router(Land(boundary=rectangle(100, 100), no_go=[rectangle(20, 30, 40, 40)]))
    around, straight = router.routes(np.array([10.0, 50]), np.array([[90.0, 50], [90, 10]]))
    assert around.tolist() == [[10, 50], [40, 40], [60, 40], [90, 50]]
    assert straight.tolist() == [[10, 50], [90, 10]]


def test_a_route_around_a_circle_has_the_length_of_two_tangents_and_an_arc():
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    circle = 10 * np.column_stack([np.cos(angles), np.sin(angles)])
    router = Router(Land(boundary=rectangle(60, 60, -30, -30), no_go=[circle.tolist()]))
    (route,) = router.routes(np.array([-20.0, 0]), np.array([[20.0, 0]]))
    assert length(route) == pytest.approx(2 * np.sqrt(300) + 10 * np.pi / 3, rel=1e-4)


def test_a_route_stays_on_a_plot_that_is_shaped_like_a_u():
    boundary = [[0, 0], [30, 0], [30, 30], [20, 30], [20, 10], [10, 10], [10, 30], [0, 30]]
    (route,) = Router(Land(boundary=boundary)).routes(np.array([5.0, 25]), np.array([[25.0, 25]]))
    assert length(route) == pytest.approx(10 + 2 * hypot(5, 15))


def test_pipes_follow_the_plan_of_a_field_in_series(house):
    plant = gx.route_pipes(
        house.replace({"field.in_series": 2, "land.plant_room": [-8, 0], "borehole.lead_length": 50})
    )
    assert [each.lead_length for each in plant.boreholes] == [8, 6, 10, 6]
    assert "boreholes.*.lead_length" in plant.assumed


def test_a_manifold_stands_among_its_boreholes(house):
    main = {"from": "plant", "to": "shaft", "length": 1, "inner_diameter": 0.05}
    plant = gx.route_pipes(house.replace({"pipes": [main], "borehole.node": "shaft", "land.plant_room": [3, -17]}))
    assert [each.lead_length for each in plant.boreholes] == pytest.approx([hypot(3, 3)] * 4, abs=0.4)
    assert plant.pipes[0].length == pytest.approx(20, abs=0.4)


def test_headers_and_missing_positions_are_refused(house):
    with pytest.raises(gx.InputError, match="part of a header"):
        gx.route_pipes(house.replace({"field.header": "direct return", "field.header_inner_diameter": 0.05}))
    with pytest.raises(gx.InputError, match=r"field\.spacing is missing"):
        gx.route_pipes(house.replace({"field.spacing": None}))


def test_main_pipes_whose_names_are_numbers_get_their_own_lengths(house):
    def lengths(*names):
        mains = [
            {"name": name, "from": "plant", "to": node, "length": 1, "inner_diameter": 0.05}
            for name, node in zip(names, "ab", strict=True)
        ]
        changes = {"pipes": mains, "boreholes.*.node": list("aabb"), "land.plant_room": [-9, -17]}
        return [pipe.length for pipe in gx.route_pipes(house.replace(changes)).pipes]

    assert lengths("1", "0") == lengths("A", "B") != lengths("A", "B")[::-1]
