import re
from itertools import pairwise

import numpy as np
import pytest
from cold_cases import borefield, street
from drawn import assert_legible, lines_of, separate_networks, shapes, table_row, texts, words
from helpers import ROOT, field_of, pipe
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from random_fields import fields

import ghxlab as gx
from ghxlab.files.project import example_names
from ghxlab.plots.drawings.district_drawings import has_two_pipe_schematic
from ghxlab.plots.drawings.symbols import INDEX_COLOUR, RETURN, SUPPLY
from ghxlab.plots.style import png

EXAMPLES = re.findall(
    r'`"(.+?)"`', (ROOT / "docs/reference.md").read_text("utf-8").split("### Examples")[1].split("###")[0]
)


def boreholes_in(figure):
    """The boreholes that are drawn, plus those that are counted."""
    counted = [int(text.split()[0]) for text in texts(figure) if re.fullmatch(r"\d+\nmore", text)]
    return len(shapes(figure, "borehole")) + sum(counted)


def assert_connected(figure):
    assert separate_networks(figure, SUPPLY) == separate_networks(figure, RETURN) == 1


def test_the_reference_lists_the_examples():
    assert sorted(EXAMPLES) == sorted(example_names())


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_legible_schematic_and_cross_section(name):
    schematic = gx.plot(gx.example(name))
    assert_legible(schematic)
    if isinstance(gx.example(name), gx.Plant) or has_two_pipe_schematic(gx.example(name)):
        assert_connected(schematic)
    assert_legible(gx.plot(gx.example(name), kind="cross-section", units="US"))


def test_the_depths_are_in_proportion(oslo):
    figure = gx.plot(oslo)
    depths = {borehole.name: borehole.depth for borehole in oslo.boreholes}
    drawn = np.array([path.get_extents().height for path in shapes(figure, "borehole")])
    given_depths = np.array([depths[name] for name in table_row(figure, "borehole")])
    np.testing.assert_allclose(drawn / drawn.max(), given_depths / 310)
    assert len(drawn) == 18


def test_a_result_adds_its_flows_and_pressure_drops(wehrli):
    # 2700 kg/h of water in two equal boreholes; the flow meter is rated at 4.5 kPa for that flow.
    figure = gx.plot(gx.design(wehrli), kind="schematic")
    assert table_row(figure, "flow (l/s)") == ["0.375", "0.375"]
    assert "flow meter: 4.50 kPa" in texts(figure)
    assert "flow meter" in texts(gx.plot(wehrli))
    in_us_units = gx.plot(gx.design(wehrli), kind="schematic", units="US")
    assert table_row(in_us_units, "depth (ft)") == ["551.2", "551.2"]
    assert "flow meter: 0.653 psi" in texts(in_us_units)


def test_the_index_circuit_is_drawn_and_marked_even_in_a_large_field():
    plant = field_of([{"depth": 300 if number == 57 else 100} for number in range(100)], flow=0.03)
    figure = gx.plot(gx.balance(plant.replace({"borehole.valve": "STAD 25"})), kind="schematic")
    deepest = max((path.get_extents() for path in shapes(figure, "borehole")), key=lambda box: box.height)
    in_the_ground = [line for line in lines_of(figure, INDEX_COLOUR) if line[:, 1].min() < deepest.y1]
    assert [deepest.x0 < line[0, 0] < deepest.x1 for line in in_the_ground] == [True]
    assert "index circuit (B58)" in words(figure)
    assert boreholes_in(figure) == 100
    assert not lines_of(gx.plot(plant), INDEX_COLOUR)


def test_a_balanced_plant_is_drawn_with_the_settings_that_were_found(oslo):
    result = gx.balance(oslo)
    figure = gx.plot(result, kind="schematic")
    found = result.setting.sel(borehole=table_row(figure, "borehole"))
    assert list(map(float, table_row(figure, "valve setting"))) == pytest.approx(found.values, abs=0.005)


def test_a_sized_plant_is_drawn_with_the_depth_that_was_found():
    result = gx.size(gx.example("house").replace({"simulation.years": 1}))
    depths = table_row(gx.plot(result, kind="schematic"), "depth (m)")
    assert list(map(float, depths)) == pytest.approx([result.depth.item()] * 4, abs=0.05)
    assert result.depth < 100  # the plant itself says 120 m


def test_an_optimum_is_drawn_with_its_choices():
    plant = gx.example("house").replace({"simulation.years": 1, "heat_pump": {"cop": 4, "cooling_cop": 5}})
    best = gx.optimize(plant, {"operation.mass_flow": [0.6]}, progress=False)
    assert "flow 2160 kg/h" in words(gx.plot(best, kind="schematic"))


def test_the_depth_follows_from_the_specific_extraction(wehrli):
    # 13 kW (1 - 1 / 4.5) / (2 × 50 W/m)
    assert table_row(gx.plot(wehrli.replace({"borehole.specific_extraction": 50})), "depth (m)") == ["101.1"] * 2


@pytest.mark.parametrize(
    ("layout", "symbols"),
    [
        ("one pipe", {"circulator", "check valve"}),
        ("direct return", {"control valve", "balancing valve"}),
        ("reverse return", {"control valve"}),
    ],
)
def test_each_building_loop_has_its_own_valves_and_pumps(layout, symbols):
    figure = gx.plot(gx.example("office").replace({"building_loop.layout": layout}))
    assert set(texts(figure)) & {"circulator", "check valve", "control valve", "balancing valve"} == symbols
    assert texts(figure).count("HP") == 10
    assert "building zone" in texts(figure)


def test_many_heat_pumps_are_counted():
    figure = gx.plot(gx.example("office").replace({"heat_pumps": [{"x": x, "y": 0} for x in range(40)]}))
    assert f"{40 - texts(figure).count('HP')}\nmore" in texts(figure)
    assert "HP40" in texts(figure)
    assert_legible(figure)


@pytest.mark.parametrize("header", ["manifold", "direct return", "reverse return"])
@pytest.mark.parametrize(("rows", "columns", "in_series"), [(1, 1, 1), (2, 4, 2), (20, 20, 1), (20, 20, 10)])
def test_a_rectangle_accounts_for_every_borehole(wehrli, header, rows, columns, in_series):
    field = {"rows": rows, "columns": columns, "in_series": in_series, "spacing": 6, "header": header}
    figure = gx.plot(wehrli.replace({"field": field | {"header_inner_diameter": 0.05}}))
    assert boreholes_in(figure) == rows * columns
    assert ("third pipe" in words(figure)) == (header == "reverse return" and columns > 1)
    assert figure.get_figwidth() < 14
    assert_connected(figure)


@settings(max_examples=15)
@given(fields(most=40))
def test_a_random_field_is_complete_connected_and_legible(plant):
    figure = gx.plot(gx.design(plant), kind="schematic")
    assert boreholes_in(figure) == len(plant.boreholes)
    assert_connected(figure)
    assert_legible(figure)


def test_a_very_long_chain_of_pipes_is_shortened():
    nodes = ["plant", *(f"n{number}" for number in range(1500))]
    plant = field_of([{"node": nodes[-1]}], [pipe(a, b, 2) for a, b in pairwise(nodes)])
    assert "1500 pipes\n3000 m in all" in texts(gx.plot(plant))


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 2)), min_size=1, max_size=60))
def test_a_random_district_is_complete_connected_and_legible(steps):
    nodes, pipes, consumers = ["plant"], [], []
    for number, (back, consumer_count) in enumerate(steps):
        pipes.append({"from": nodes[max(number - back, 0)], "to": f"n{number}", "length": 50})
        nodes.append(f"n{number}")
        consumers += [{"node": nodes[-1], "load": 1e4}] * consumer_count
    figure = gx.plot(gx.District(pipe={"size": "DN 50"}, pipes=pipes, consumers=consumers))
    labels = " ".join(text for text in texts(figure) if "route" not in text)
    assert labels.count("DN 50") + sum(map(int, re.findall(r"\+ (\d+) pipe", labels))) == len(pipes)
    assert labels.count("10 kW") + sum(map(int, re.findall(r"(?<!\w)(\d+) consumer", labels))) == len(consumers)
    assert_connected(figure)
    assert_legible(figure)


def test_a_district_shows_the_size_and_length_of_its_pipes():
    assert {"main\nØ 107.1 mm\n200 m", "school\n700 kW"} <= set(texts(gx.plot(gx.example("street"))))


def test_long_names_with_dollar_signs_stay_legible_text():
    name = r"$\nonsense{$ and a very long name"
    parts = [{"name": f"{number}{name}", "kv": 10} for number in range(9)]
    boreholes = [{"name": f"{number}{name}", "node": name} for number in range(3)]
    plant = field_of(boreholes, [pipe("plant", name) | {"name": name}], components=parts, name=name * 3)
    figure = gx.plot(gx.design(plant), kind="schematic")
    assert png(figure).startswith(b"\x89PNG")
    assert "4 more components" in texts(figure)
    assert_legible(figure)


def test_a_component_named_manifold_labels_the_manifold_unless_there_are_several(oslo):
    figure = gx.plot(gx.design(gx.example("wehrli")), kind="schematic")
    heights = {
        text.get_text().split(":")[0]: text.get_position()[1] for text in figure.axes[0].texts if ":" in text.get_text()
    }
    assert "manifold: 3.90 kPa" in texts(figure)
    assert heights["manifold"] < 0 < heights["flow meter"]  # the plant room is above y = 0
    assert_legible(figure)
    several = gx.plot(oslo.replace({"components": [{"name": "Manifolds", "kv": 100}]}))
    assert next(text for text in several.axes[0].texts if text.get_text() == "Manifolds").get_position()[1] > 0


def test_the_texts_of_a_schematic_grow_when_it_is_zoomed(oslo):
    figure = gx.plot(oslo)
    ax = figure.axes[0]
    size, (left, right) = ax.texts[0].get_fontsize(), ax.get_xlim()
    for share in (0.5, 1):
        ax.set_xlim(left, left + share * (right - left))
        figure.draw_without_rendering()
        assert ax.texts[0].get_fontsize() == pytest.approx(size / share)


def test_a_schematic_shrinks_with_its_texts_to_fit_given_axes(oslo):
    figure = Figure(figsize=(10, 4))
    ax = figure.subplots(1, 2)[1]
    assert gx.plot(oslo, ax=ax) is figure
    assert_legible(figure)


def test_a_point_of_a_sweep_is_not_drawn_as_the_plant_before_the_sweep(wehrli):
    swept = gx.sweep(gx.design, wehrli, {"borehole.diameter": [0.12, 0.2]})
    for result in (swept, swept.isel({"borehole.diameter": 0}, drop=True)):
        with pytest.raises(gx.InputError, match="a sweep has many"):
            gx.plot(result, kind="cross-section")


def test_what_cannot_be_drawn_is_explained(wehrli):
    with pytest.raises(gx.InputError, match="does not know its inputs"):
        gx.plot(gx.design(wehrli).drop_encoding(), kind="schematic")
    with pytest.raises(gx.InputError, match="A Plant has no results"):
        gx.plot(wehrli, "pressure_drop")
    with pytest.raises(gx.InputError, match="shows the whole model"):
        gx.plot(wehrli, "B1", kind="schematic")
    with pytest.raises(gx.InputError, match="units"):
        gx.plot(wehrli, units="metric")


def test_a_schematic_follows_the_sliders_of_explore(wehrli):
    figures = []

    def show(result):
        figures.append(gx.plot(result, kind="schematic"))
        return figures[-1]

    widget = gx.explore(gx.design, wehrli, {"borehole.depth": (100, 200)}, show=show)
    widget.controls["borehole.depth"].value = 120
    assert widget.result.depth.max() == 120
    assert table_row(figures[-1], "depth (m)") == ["120", "120"]


def test_a_cold_network_without_pipes_has_a_schematic():
    sources = [{"name": "North", "borefield": borefield()}, {"supply_temperature": 20, "mass_flow": 0.2}]
    consumers = [{"node": "plant", "load": 3000, "delta_t": 3}] * 7
    figure = gx.plot(street(pipes=[], sources=sources, consumers=consumers))
    assert {"North", "borefield", "S2", "C5", "pump", "circulator"} <= set(texts(figure))
    assert "Not drawn: 2 consumers." in words(figure)
    assert_legible(figure)
