"""The map of a heat network and the diagrams along a route, read back from their figures."""

import io
import itertools
from dataclasses import asdict

import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import same_color

import ghxlab as gx
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.files.export import exported
from ghxlab.plots.drawings.district_drawings import _two_pipe_sheet
from ghxlab.plots.drawings.subject import subject_of
from ghxlab.plots.network.overlays import Arrows, Labels, ScaleBar
from ghxlab.plots.network.shown_result import ShownResult
from ghxlab.plots.network.sketch import Sketch
from ghxlab.plots.readouts import description
from ghxlab.plots.style import BLUE, VERMILLION

FOOT, PSI = 0.3048, 6894.757


@pytest.fixture(scope="module")
def ring():
    return gx.simulate(gx.example("ring").replace({"simulation.duration": "12 h"}))


def drawn(ax, name):
    return next(each for each in ax.collections if each.get_gid() == name)


def overlay(ax, kind):
    return next(each for each in ax.artists if isinstance(each, kind))


def network(links, **sections):
    pipes = [{"name": f"p{number}", "from": a, "to": b, "length": 100} for number, (a, b) in enumerate(links)]
    return gx.District(source={"node": min(min(links))}, pipe={"size": "DN 50"}, pipes=pipes, **sections)


def places(district):
    sketch = Sketch.of_pipes(PipeArrays(district))
    return dict(zip(sketch.graph.names["node"], sketch.positions, strict=True))


def grid_links(columns, rows):
    cells = itertools.product(range(columns), range(rows), [(0, 1), (1, 0)])
    return [(f"{x} {y}", f"{x + dx} {y + dy}") for x, y, (dx, dy) in cells if x + dx < columns and y + dy < rows]


def test_a_network_with_coordinates_is_to_scale_and_follows_its_corners():
    nodes = [{"name": "a", "x": 500_000, "y": 5_200_000}, {"name": "b", "x": 500_300, "y": 5_200_100}]
    pipes = [{"from": "b", "to": "a", "length": 400, "size": "DN 50", "corners": [[500_300, 5_200_000]]}]
    district = gx.District(source={"node": "a"}, nodes=nodes, pipes=pipes)
    figure = gx.plot(district, kind="plan", units="US")
    figure.draw_without_rendering()
    (ax,) = figure.axes
    (path,) = drawn(ax, "pipes").get_segments()
    np.testing.assert_allclose(path * FOOT - [500_000, 5_200_000], [[0, 0], [300, 0], [300, 100]], atol=1e-6)
    across, up = np.ptp(ax.transData.transform(path), axis=0)
    assert across / up == pytest.approx(3, rel=0.01)
    assert overlay(ax, ScaleBar).length in (100, 200, 500)
    assert "not" not in ax.get_title()


def test_a_ring_without_coordinates_is_round_and_says_that_it_is_not_to_scale():
    district = network([(f"n{number}", f"n{(number + 1) % 9}") for number in range(9)])
    radii = np.hypot(*np.array(list(places(district).values())).T)
    assert np.ptp(radii) < 0.01 * radii.mean()
    assert "not to scale" in gx.plot(district, kind="plan").axes[0].get_title()


@pytest.mark.parametrize(("columns", "rows"), [(5, 3), (20, 12)])
def test_a_street_grid_is_a_grid_whatever_the_order_of_its_pipes(columns, rows):
    links = grid_links(columns, rows)
    at = places(network(links))
    grid = np.array([[at[f"{x} {y}"] for y in range(rows)] for x in range(columns)])
    right, down = np.diff(grid, axis=0), np.diff(grid, axis=1)
    assert (right[..., 0] > 4 * abs(right[..., 1])).all()
    assert (-down[..., 1] > 4 * abs(down[..., 0])).all()
    shuffled = places(network([link[::-1] for link in reversed(links)]))
    assert all(np.array_equal(shuffled[name], at[name]) for name in at)


def test_parallel_pipes_lie_apart():
    ax = gx.plot(network([("a", "b"), ("b", "a"), ("a", "b")]), kind="plan").axes[0]
    middles = [path[1:3].mean(axis=0) for path in drawn(ax, "pipes").get_segments()]
    assert all(np.hypot(*(one - other)) > 0.03 for one, other in itertools.combinations(middles, 2))


def test_closed_pipes_and_the_part_behind_them_are_marked():
    district = gx.example("ring").replace({"pipes.R2.closed": True, "pipes.R3.closed": True})
    ax = gx.plot(district, kind="plan").axes[0]
    closed, cut_off = (description(drawn(ax, name)) for name in ("closed", "cut off"))
    assert {closed(0)[0], closed(1)[0], cut_off(0)[0]} == {"pipe R2", "pipe R3", "pipe to terraces"}
    assert len(drawn(ax, "pipes").get_segments()) == 7
    assert len(drawn(ax, "source").get_offsets()) == 2


def test_names_are_text_cover_no_other_and_appear_with_a_zoom():
    links = [(rf"${a}\x{{$", rf"${b}\x{{$") for a, b in grid_links(14, 9)]
    figure = gx.plot(network(links), kind="plan")
    ax, counts = figure.axes[0], []
    for limits in ({}, {"xlim": (-3, 3), "ylim": (-2, 2)}):
        ax.set(adjustable="box", **limits)
        figure.draw_without_rendering()
        boxes = [box for _, box in overlay(ax, Labels).written]
        assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
        counts.append(len(boxes))
    assert counts[0] == 1  # the source
    assert counts[1] >= 9


def test_arrows_point_to_the_lower_supply_pressure_and_meet_at_the_lowest_of_the_ring(ring):
    ax = gx.plot(ring, time="3 h").axes[0]
    node_at = {(node.x, node.y): node.name for node in gx.example("ring").nodes}
    pressures = ring["node_supply_pressure"].sel(time=3 * 3600).to_series()
    arrows = [[node_at[tuple(end)] for end in segment] for segment in overlay(ax, Arrows).segments]
    assert len(arrows) >= 9
    assert all(pressures[start] > pressures[end] for start, end in arrows)
    (meeting,) = drawn(ax, "flows meet").get_offsets()
    assert node_at[tuple(meeting)] == pressures[["west", "school", "market", "east", "hospital", "park"]].idxmin()


def test_the_colour_scale_has_units_and_stays_while_the_time_moves(ring):
    speeds = abs(ring["pipe_velocity"]) / FOOT
    for time in (0, 8 * 3600):
        ax = gx.plot(ring, "pipe_velocity", kind="network", time=time, units="US").axes[0]
        (bar,) = ax.child_axes
        assert bar.get_ylim() == pytest.approx((speeds.values.min(), speeds.values.max()))
        assert bar.get_ylabel().endswith("(ft/s)")
        name, *lines = description(drawn(ax, "pipes"))(0)
        assert name == "pipe main"
        assert any(line.endswith(f"{speeds.sel(time=time, pipe='main').item():.4g} ft/s") for line in lines)


@pytest.mark.parametrize("name", ["pipe_heat_lost", "node_return_temperature", "travel_time", "source_power"])
def test_a_variable_of_any_kind_of_item_colours_the_map(ring, name):
    ax = gx.plot(ring, name, kind="network").axes[0]
    items = drawn(ax, {"travel_time": "consumers", "source_power": "source"}.get(name, "pipes"))
    colours = items.get_facecolor() if len(items.get_facecolor()) else items.get_edgecolor()
    assert len(np.unique(colours, axis=0)) > 1


def test_the_pressure_diagram_has_the_pressures_of_the_nodes_on_the_route(ring):
    ax = gx.plot(ring, "pressure", route=["plant", "park", "east"], time="8 h", units="US").axes[0]
    along = ring.sel(time=8 * 3600, node=["plant", "west", "park", "hospital", "east"])
    for line, side in zip(ax.lines, ("supply", "return"), strict=True):
        np.testing.assert_allclose(line.get_xdata() * FOOT, [0, 200, 580, 1000, 1410])
        np.testing.assert_allclose(line.get_ydata() * PSI, along[f"node_{side}_pressure"], rtol=1e-6)
    sources, consumers = ([np.ptp(gap[:, 1]) * PSI for gap in each.get_segments()] for each in ax.collections)
    np.testing.assert_allclose(sources + consumers, along["node_pressure_difference"][[0, 2, 3, 4]], rtol=1e-6)
    assert ax.get_title() == "Route from boiler house to flats; time: day 1, 08:00 (8 h)"


def test_the_route_is_marked_on_the_map(ring):
    assert len(drawn(gx.plot(ring, route=["factory", "baths"]).axes[0], "route").get_segments()) == 4


def test_the_supply_of_a_cooling_network_is_blue():
    result = gx.simulate(gx.example("chilled-water").replace({"simulation.duration": "2 h"}))
    supply, back = gx.plot(result, "temperature", kind="route").axes[0].lines
    assert same_color(supply.get_color(), BLUE)
    assert (supply.get_ydata() < back.get_ydata()).all()


def test_a_point_of_a_sweep_is_drawn_with_its_own_closed_pipes():
    district = gx.example("ring").replace({"simulation.duration": "20 min"})
    swept = gx.sweep(gx.simulate, district, {"pipes.R1.closed": [False, True]})
    ax = gx.plot(swept.isel({"pipes.R1.closed": 1}), "pipe_mass_flow", kind="network").axes[0]
    assert description(drawn(ax, "closed"))(0)[0] == "pipe R1"
    with pytest.raises(gx.InputError, match="a sweep has many"):
        gx.plot(swept, kind="network")
    # A file must not show the pipes from before the sweep, which were all open.
    read = xr.load_dataset(io.BytesIO(exported(swept.isel({"pipes.R1.closed": 1}), ".nc")), engine="h5netcdf")
    with pytest.raises(gx.InputError, match="does not know its district"):
        gx.plot(read, kind="network")


def test_one_instant_of_a_tree_is_drawn_without_its_district():
    instant = gx.simulate(gx.example("street").replace({"simulation.duration": "1 h"})).isel(time=3)
    instant.encoding = {}
    assert gx.plot(instant, "pressure", route="flats").axes[0].lines[0].get_xdata().tolist() == [0, 200, 350]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "13 h"}, "only the times from 0 h to 12 h"),
        ({"time": "3 m"}, "time = .3 m"),
        ({"variable": "mass_flow", "kind": "network"}, "cannot colour the network"),
        ({"time": 0, "kind": "map"}, 'kind="network"'),
        ({"route": "nowhere"}, "no node, consumer or source"),
    ],
)
def test_wrong_options_are_refused(ring, options, message):
    with pytest.raises(gx.InputError, match=message):
        gx.plot(ring, **options)


def test_a_plant_has_no_route(wehrli):
    with pytest.raises(gx.InputError, match="simulating a heat network"):
        gx.plot(wehrli, route="B1")


@pytest.mark.parametrize("closed", [[], ["R1"], ["R1", "R3"]])
def test_a_ring_from_a_netcdf_file_has_the_same_graph_and_diagram(closed, tmp_path):
    changes = {"simulation.duration": "1 h"} | {f"pipes.{name}.closed": True for name in closed}
    result = gx.simulate(gx.example("ring").replace(changes))
    gx.export(result, tmp_path / "ring.nc")
    read = xr.load_dataset(tmp_path / "ring.nc")
    restored, original = (asdict(ShownResult(each).graph) for each in (read, result))
    np.testing.assert_equal(restored, original)
    if not closed:
        lines = [gx.plot(each, "pressure", route=["market", "hospital"]).axes[0].lines[0] for each in (read, result)]
        np.testing.assert_array_equal(*(line.get_xydata() for line in lines))


@pytest.mark.parametrize(
    ("consumer", "source", "colour"),
    [
        ({"load": 1e4, "return_temperature": 12}, {"supply_temperature": 6}, BLUE),
        ({"cooling_load": 1e4}, {}, BLUE),
        ({"load": 1e4, "return_temperature": 50}, {"supply_temperature": 80}, VERMILLION),
    ],
)
def test_the_schematic_draws_the_warm_side_red(consumer, source, colour):
    district = network(["ab"], consumers=[{"node": "b"} | consumer]).replace({"source": {"node": "a"} | source})
    sheet = _two_pipe_sheet(subject_of(district, "SI"))
    assert sheet.supply == colour != sheet.returning
