"""`explore` without a browser. Outside a notebook, each move of a slider is computed at once."""

import base64

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from widget_tree import descendants

import ghxlab as gx
from ghxlab.apps.exploring import explorer
from ghxlab.apps.exploring.key_controls import key_controls

WEHRLI = gx.example("wehrli")
FLOW = "operation.mass_flow"
FLOWS = {FLOW: ("1000 kg/h", "3000 kg/h")}


def page(widget):
    return "".join(each.value for each in descendants(widget) if isinstance(each, widgets.HTML))


@pytest.fixture
def drawn(monkeypatch):
    """The figures that are shown, the latest last."""
    figures = []
    monkeypatch.setattr(explorer, "png", lambda figure, dpi: figures.append(figure) or b"picture")
    return figures


def line(figure, label):
    return next(each for each in figure.axes[0].lines if each.get_label() == label).get_data()


def test_a_slider_gives_the_published_pressure_drops(drawn):
    published = gx.published("huber-ochs-2007-table-4-2")["total"]  # mbar, by kg/h
    widget = gx.explore(gx.design, WEHRLI, FLOWS, show="pressure_drop")
    slider = widget.controls[FLOW]
    assert isinstance(slider, widgets.FloatSlider)
    assert (slider.description, slider.value) == ("Mass flow (kg/h)", 2700)
    for flow, total in published.items():
        slider.value = flow
        assert widget.result.pressure_drop / 100 == pytest.approx(total, abs=1)
        assert widget.model.operation.mass_flow == pytest.approx(flow / 3600)
        assert np.ravel(line(drawn[-1], "present inputs")) == pytest.approx([flow, total / 10], abs=0.1)
    assert np.interp(published.index, *line(drawn[-1], "along the slider")) == pytest.approx(published / 10, abs=0.1)
    assert "67.8 kPa" in page(widget)


def test_an_analysis_of_ones_own_gets_its_curve_point_by_point(drawn):
    gx.explore(lambda plant: {"area": plant.borehole.depth**2}, WEHRLI, {"borehole.depth": (100, 180)})
    depths, areas = line(drawn[-1], "along the slider")
    assert (depths.min(), depths.max()) == (100, 180)
    assert len(depths) >= 3
    assert areas == pytest.approx(depths**2)


def test_the_curve_of_the_start_stays_for_comparison_and_reset_returns_to_it(drawn):
    widget = gx.explore(gx.design, WEHRLI, FLOWS | {"borehole.probe": ["single U", "double U"]}, show="pump_power")
    assert widget.controls["borehole.probe"].value == "double U"
    start = line(drawn[-1], "along the slider")
    widget.controls["borehole.probe"].value = "single U"
    widget.controls[FLOW].value = 2000
    assert np.array_equal(line(drawn[-1], "at the start"), start)
    assert widget.result.equals(gx.design(WEHRLI.replace({"borehole.probe": "single U", FLOW: "2000 kg/h"})))
    next(each for each in descendants(widget) if isinstance(each, widgets.Button)).click()
    assert widget.result.equals(gx.design(WEHRLI))


def test_a_flow_starts_at_the_plants_own_although_that_is_given_by_another_key(drawn):
    widget = gx.explore(gx.design, WEHRLI, {"operation.volume_flow": ("0.1 l/s", "2 l/s")})
    assert widget.controls["operation.volume_flow"].value == pytest.approx(2700 / 3600)


def test_an_analysis_may_return_a_series(drawn):
    widget = gx.explore(lambda plant: pd.Series({"metres": 2 * plant.borehole.depth}), WEHRLI, FLOWS)
    assert widget.result.metres == 336


def test_an_impossible_input_is_a_message_and_no_old_number_stays():
    values = {"operation.temperature": (-5, 10), "fluid": ["water", "MPG 25 %"]}
    widget = gx.explore(gx.design, WEHRLI, values, show="pressure_drop")
    widget.controls["operation.temperature"].value = -3
    assert widget.result is None
    assert 'class="gx-banner"' in page(widget)
    assert "-3" in page(widget).partition('class="gx-banner"')[2]
    assert "<img" not in page(widget)
    assert "image/png" not in widget._repr_mimebundle_()
    widget.controls["fluid"].value = "MPG 25 %"
    assert 'class="gx-banner"' not in page(widget)
    assert "The flow is laminar" in page(widget)


def test_it_may_start_at_an_impossible_input(drawn):
    widget = gx.explore(gx.design, WEHRLI.replace({"fluid": "water"}), {"operation.temperature": (-9, -1)})
    assert widget.result is None
    assert 'class="gx-banner"' in page(widget)


def test_a_fault_in_the_users_function_is_raised_at_the_start_and_shown_later():
    with pytest.raises(ZeroDivisionError):
        gx.explore(lambda plant: 1 / 0, WEHRLI, FLOWS)
    widget = gx.explore(lambda plant: 1 / (plant.borehole.depth - 100), WEHRLI, {"borehole.depth": (100, 200)})
    widget.controls["borehole.depth"].value = 100
    assert "ZeroDivisionError" in page(widget)


def with_pyplot(result):
    plt.plot(result.loss)
    plt.show()


@pytest.mark.parametrize(
    "show",
    [gx.plot, with_pyplot, lambda result, ax: ax.plot(result.loss), lambda result: gx.plot(result).axes[0]],
    ids=["figure", "pyplot", "axes given", "axes returned"],
)
def test_a_function_may_draw_in_any_usual_way(show, drawn):
    open_before = plt.get_fignums()
    widget = gx.explore(gx.design, WEHRLI, FLOWS, show=show)
    widget.controls[FLOW].value = 1500
    assert len(drawn) == 2
    assert drawn[0] is not drawn[1]
    assert drawn[1].axes[0].has_data()
    assert plt.get_fignums() == open_before


def test_a_function_may_return_a_table():
    widget = gx.explore(gx.design, WEHRLI, FLOWS, show=lambda result: gx.table(result, ["loss"]))
    assert "<td>29.9</td>" in page(widget)  # kPa in the U-tube; Huber and Ochs have 29.85


@pytest.mark.parametrize(
    ("analysis", "example", "values", "text"),
    [
        (gx.balance, "oslo", {"hydraulics.roughness": (0, 0.0005)}, "Pipe roughness (mm)"),
        (gx.simulate, "street", {"source.supply_temperature": ("140 degF", "200 degF", "2 degF")}, "(°F)"),
        (gx.simulate, "street", {"pipes.*.length": (10, 300)}, "Length of all pipes (m)"),
        (gx.design, "wehrli", {"field.columns": (1, 6)}, "Columns of boreholes"),
        (gx.design, "wehrli", {"operation.volume_flow": ("5 gpm", "15 gpm")}, "Volume flow (gpm)"),
        (gx.design, "wehrli", {"borehole.joined_at_head": [True, False]}, "Borehole joined at head"),
        (gx.design, "wehrli", {"fluid": ("water", "ethanol 20 %")}, "Fluid"),
        (gx.design, "wehrli", {"borehole.depth": np.array([100.0, 150.0])}, "Borehole depth"),
    ],
)
def test_any_kind_of_key_can_be_moved(analysis, example, values, text, drawn):
    widget = gx.explore(analysis, gx.example(example), values)
    (control,) = widget.controls.values()
    assert text in control.description
    before = widget.result
    if isinstance(control, widgets.Dropdown):
        control.index = 1 - control.index
    else:
        control.value = control.max
    assert not widget.result.equals(before)
    assert len(drawn) == 2


@settings(max_examples=25)
@given(st.floats(1e-5, 1e-2), st.floats(1.01, 50), st.sampled_from(["SI", "US"]))
def test_the_ends_of_a_slider_are_the_values_that_were_given(minimum, factor, system):
    key = "operation.volume_flow"
    (slider,) = key_controls(WEHRLI, {key: (minimum, minimum * factor)}, system)
    for position, expected in ((slider.widget.min, minimum), (slider.widget.max, minimum * factor)):
        assert WEHRLI.replace({key: slider.value(position)}).operation.volume_flow == pytest.approx(expected, rel=1e-9)
    assert 50 * (1 - 1e-6) <= (slider.widget.max - slider.widget.min) / slider.widget.step <= 125


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ({"borehole.dept": (1, 2)}, {}, 'did you mean "depth"'),
        ({"borehole.depth": (200, 100)}, {}, "the minimum must come first"),
        ({"borehole.depth": (1, 2, 3, 4)}, {}, "For options, give a list"),
        ({"borehole.depth": (100, 200, 0)}, {}, "the step must be more than 0"),
        ({"borehole.depth": ("1 kg", "2 kg")}, {}, "not a unit of length"),
        ({"hydraulics.roughness": (0.1, 0.5)}, {}, "a plain number is in m"),
        ({"operation.volume_flow": ("0.5 l/s", 2)}, {}, "with its unit, such as l/s"),
        (FLOWS, {"show": "pump_speed"}, "does not give this variable for this model"),
        ({"fluid": []}, {}, "give from 1 to"),
        (FLOWS | {"operation.delta_t": (2, 5)}, {}, "are alternatives"),
        ({}, {}, "a dictionary of ranges"),
        (FLOWS, {"show": "pump_powr"}, 'did you mean "pump_power"'),
        (FLOWS, {"show": lambda result: None}, "has drawn nothing"),
        (FLOWS, {"units": "imperial"}, "units"),
    ],
)
def test_a_mistake_in_the_call_is_an_error_that_names_it(values, options, message):
    with pytest.raises(gx.InputError, match=message):
        gx.explore(gx.design, WEHRLI, values, **options)


def test_without_a_kernel_a_still_picture_is_left_and_names_stay_text():
    name = "<script>$x^$"
    plant = WEHRLI.replace({"components": [{"name": name, "kv": 5}]})
    bundle = gx.explore(gx.design, plant, {f"components.{name}.kv": (2, 10)}, show="pump_power")._repr_mimebundle_()
    assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert "&lt;script&gt;" in bundle["text/html"]
    assert "<script>" not in bundle["text/html"]
