"""How the lines and points of a map are joined, and what is said about the rest."""

from itertools import pairwise, product
from math import hypot

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_maps import COMPLETION, building, feature, lengths, line, point, read, ring_count, source

import ghxlab as gx

MAIN = line((0, 0), (100, 0), name="main", DN=50)


def position(district, node):
    return next((each.x, each.y) for each in district.nodes if each.name == node)


@settings(max_examples=25)
@given(st.integers(2, 4), st.integers(2, 4), st.randoms(use_true_random=True))
def test_a_sloppily_drawn_grid_is_the_grid_in_any_order(columns, rows, random):
    """The streets run through the crossings, and the lanes end near them. Euler's formula gives the rings."""

    def near(x, y):
        return 40 * x + random.uniform(-0.17, 0.17), 30 * y + random.uniform(-0.17, 0.17)

    features = [source(*near(0, 0))]
    for y in range(rows):
        stops = [0, *(x for x in range(1, columns - 1) if random.random() < 0.5), columns - 1]
        features += [line(near(west, y), near(east, y)) for west, east in pairwise(stops)]
    for x, y in product(range(columns), range(rows - 1)):
        features += [line(*[near(x, y), near(x, y + 1)][:: random.choice([1, -1])]), point(*near(x, y + 0.5))]
    district = read(*features)
    lanes = columns * (rows - 1)
    assert (ring_count(district), len(district.consumers)) == ((columns - 1) * (rows - 1), lanes)
    assert all(min(abs(pipe.length - true) for true in (40, 15, 0)) < 1 for pipe in district.pipes)
    total = 40 * (columns - 1) * rows + 30 * lanes
    assert sum(lengths(district)) == pytest.approx(total, abs=0.5 * len(features))
    assert not district.map.loose
    random.shuffle(features)
    assert read(*features) == district


@settings(max_examples=25)
@given(st.lists(st.floats(0.02, 1.0), min_size=1, max_size=8), st.randoms(use_true_random=True))
def test_pipes_shorter_than_the_joining_distance_stay(steps, random):
    stops = [0, 20, *(20 + sum(steps[: n + 1]) for n in range(len(steps))), 50]
    features = [line((west, 0), (east, 0)) for west, east in pairwise(stops)]
    random.shuffle(features)
    district = read(*features, source(), point(50, 0))
    assert sorted(pipe.length for pipe in district.pipes) == pytest.approx(
        sorted([20, *steps, 30 - sum(steps)]), abs=2e-3
    )


@settings(max_examples=40)
@given(
    st.lists(st.lists(st.tuples(*[st.integers(0, 12).map(lambda n: n / 4)] * 2), min_size=1, max_size=4), max_size=8),
    st.sampled_from([0, 0.3, 1]),
    st.randoms(use_true_random=True),
)
def test_in_any_tangle_each_consumer_is_connected_or_named(routes, join, random):
    features = [line((-20, 0), (1, 1)), source(-20, 0), *(line(*route) for route in routes)]
    features += [point(*route[-1], name=f"house {number}") for number, route in enumerate(routes)]
    district = read(*features, join=join, leave_out_loose=True)
    loose = {part.name for part in district.map.loose}
    connected = {consumer.name for consumer in district.consumers}
    for name in (f"house {number}" for number in range(len(routes))):
        assert (name in connected) != (f'the consumer "{name}"' in loose)
    random.shuffle(features)
    assert read(*features, join=join, leave_out_loose=True) == district


@pytest.mark.parametrize("gap", [0, 0.4, -0.4])
def test_an_end_near_the_middle_of_a_line_splits_it(gap):
    district = read(MAIN, line((30, gap), (30, 20)), source(), point(30, 20), point(100, 0))
    assert lengths(district) == [20, 30, 70]
    assert {pipe.name: pipe.size for pipe in district.pipes} == {"main (1)": "DN 50", "main (2)": "DN 50", "P1": None}


def test_a_short_stub_does_not_collapse_into_its_main():
    district = read(MAIN, line((30, 0), (30, 0.3)), source(), point(30, 0.3, name="house"), point(100, 0))
    assert (lengths(district), position(district, "house")) == ([0.3, 30, 70], (30, 0.3))


def test_lines_that_only_cross_are_not_joined():
    with pytest.raises(gx.InputError, match=r'"lane" at \(50.0, 0.0\), 0.00 m.*only cross'):
        read(MAIN, line((50, -20), (50, 0), (50, 20), name="lane"), source())
    district = read(MAIN, line((100, 0), (50, 20), (50, -20)), source())
    assert ring_count(district) == 0
    assert "cross without a joint at 1 place, such as (50.0, 0.0)" in district.map.note


def test_closed_lines_and_lassos_are_rings():
    square = [(100, 0), (150, 0), (150, 50), (100, 50)]
    for end, total in (((100, 0), 300), ((100, 0.3), 300), ((120, 0.2), 250 + hypot(20, 50))):
        district = read(MAIN, line(*square, end), source())
        assert (ring_count(district), sum(lengths(district))) == (1, pytest.approx(total, abs=0.31))


def test_the_parts_of_a_multiline_share_its_fittings_and_its_stated_length():
    parts = feature("MultiLineString", [[[0, 0, 400], [30, 0, 401]], [[30, 0, 401], [30, 10, 402]]], zeta=8, length=40)
    district = read(parts, source(), point(30, 10))
    assert [(pipe.length, pipe.zeta) for pipe in district.pipes] == [(30, 6), (10, 2)]
    assert not district.map.warning
    assert "heights" in district.map.note


def test_a_line_that_is_drawn_twice_counts_once_unless_it_differs():
    branch = [line((30, 0), (30, 20)), source(), point(30, 20), point(100, 0)]
    for copy in (line((100, 0), (0, 0), DN=50), line((0, 0.2), (60, 0.2), DN=50), line((10, 0), (60, 0), DN=50)):
        district = read(MAIN, copy, *branch)
        assert (ring_count(district), sum(lengths(district))) == (0, pytest.approx(120, abs=0.3))
        assert "count only once" in district.map.warning
    district = read(MAIN, line((0, 0), (100, 0), DN=80), source(), point(100, 0))
    assert {pipe.size for pipe in district.pipes} == {"DN 50", "DN 80"}
    assert "parallel pipes" in district.map.warning


def test_copies_count_once_though_consumers_cut_only_one():
    square = line((100, 0), (150, 0), (150, 50), (100, 50), (100, 0))
    district = read(MAIN, MAIN, square, square, source(), point(20, 0), point(70, 0), point(150, 10))
    assert (ring_count(district), sum(lengths(district))) == (1, 300)


def test_a_consumer_that_is_drawn_twice_is_a_warning():
    district = read(MAIN, source(), *[point(100, 0, name="school", load_kW=50)] * 2)
    assert "1 may be copies, the first at (100.0, 0.0)" in district.map.warning


def test_the_return_is_no_second_pipe():
    district = read(MAIN, line((0, 1), (100, 1), Typ="Rücklauf"), source(), point(100, 0))
    assert lengths(district) == [100]
    assert "return" in district.map.note


def test_what_stays_loose_is_refused_or_named_with_its_place_and_distance():
    features = [MAIN, source(), point(100, 0, load_kW=50), line((40, 0.8), (40, 30), name="lane")]
    features += [point(40, 30, name="school", load_kW=50), point(70, -12, name="farm", load_kW=50)]
    with pytest.raises(gx.InputError, match=r'"lane" at \(40.0, 0.8\), 0.80 m .*"farm" at \(70.0, -12.0\), 12.00 m'):
        read(*features)
    district = read(*features, leave_out_loose=True)
    assert [(part.name, part.x, part.y, part.distance) for part in district.map.loose] == [
        ('the pipe "lane"', 40, 0.8, 0.8),
        ('the consumer "farm"', 70, -12, 12),
        ('the consumer "school"', 40, 30, 30),
    ]
    result = gx.simulate(district.replace(COMPLETION | {"source.supply_temperature": 80}))
    assert "school" in next(each.message for each in gx.findings(result) if each.code == "doubtful_map")
    repaired = read(*features, join="1 m", service_length="15 m")
    assert (lengths(repaired), repaired.map.warning) == ([12, 30, 30, 30, 40], "")


def test_a_gap_in_a_ring_is_a_warning_but_a_dead_end_is_not():
    district = read(MAIN, line((100, 0), (100, 50), (20, 50), (20, 2)), line((60, 0), (60, -3)), source())
    assert [(part.x, part.y, part.distance, part.left_out) for part in district.map.loose] == [
        (20, 2, 2, False),
        (60, -3, 3, False),
    ]
    assert "(20.0, 2.0)" in district.map.warning
    assert "(60.0, -3.0)" in district.map.note


def test_a_feature_without_a_geometry_is_named():
    ghost = {"type": "Feature", "properties": {"name": "school", "load_kW": 80}, "geometry": None}
    assert '"school"' in read(MAIN, source(), ghost).map.warning


def test_a_building_takes_the_pipe_that_ends_in_it_and_a_plant_takes_all():
    district = read(
        line((5, 0), (100, 0)),
        line((0, 5), (0, 60)),
        line((50, 0), (50, 8)),
        building(-6, -6, 6, 6, type="plant", name="works"),
        building(40, 0.2, 60, 20, name="school", load_kW=80),
        building(-20, 60, 20, 80, name="flats", load_kW=80),
    )
    assert (position(district, "school"), position(district, "flats")) == ((50, 8), (0, 60))
    assert sum("works" in (pipe.start, pipe.end) for pipe in district.pipes) == 2


def test_buildings_beside_points_are_only_background():
    district = read(MAIN, source(), point(100, 0, load_kW=5), building(95, -5, 105, 5), building(0, 50, 9, 60))
    assert len(district.consumers) == 1
    assert "2 polygons" in district.map.note


def test_named_nodes_decide_where_they_fit_the_geometry():
    ends = [("plant", "a", 0, 50), ("a", "b", 50, 50), ("b", "c", 50, 90)]
    features = [line((west, 0), (east, 0), from_node=start, to_node=end) for start, end, west, east in ends]
    district = read(*features, point(50, 0, node="b"))
    assert (lengths(district), district.consumers[0].node) == ([0, 40, 50], "b")
    halves = [line((west, 0), (west + 50, 0), **{"from": "plant", "to": "a"}) for west in (0, 50)]
    assert ring_count(read(*halves, source())) == 0
