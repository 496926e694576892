"""Pinning a design, and comparing the present one with it."""

import asyncio
import threading

import numpy as np
import pytest
import xarray as xr
from widget_tree import banner, descendants, find, opened

import ghxlab as gx
from ghxlab.analysis.results.progress import checkpoint
from ghxlab.apps.pages.loop_design import LoopDesign
from ghxlab.apps.widgets.comparing.inputs import differences
from ghxlab.apps.widgets.comparing.results import compared
from ghxlab.plots.pinned.overlay import PINNED


def value(number, quantity):
    return xr.DataArray(number, name="x", attrs={"quantity": quantity, "variable": "x"})


def page_text(app):
    return "".join(each.value for each in descendants(app.widget) if type(each).__name__ == "HTML")


def pinned_lines(app):
    return [line for ax in app.view.panel.plot.figure.axes for line in ax.lines if line.get_gid() == PINNED]


def edit(app, changes):
    app.react(lambda: app.draft.edit(changes))


@pytest.mark.parametrize(
    ("present", "pinned", "quantity", "units", "difference"),
    [
        (60_000.0, 50_000.0, "pressure", "SI", "+10 kPa (+20 %)"),
        (2.0, 4.5, "temperature", "SI", "-2.5 K"),
        (2.0, 4.5, "temperature", "US", "-4.5 °F"),
        (2.0, 4.5, "temperature difference", "SI", "-2.5 K"),
        (0.05, 0.075, "share", "SI", "-2.5 percentage points"),
        (3.6e6 * 12_345.6789, 3.6e6 * 9_876.54321, "energy", "SI", "+2.47 MWh (+25 %)"),
        (5000.0, 0.0, "pressure", "SI", "+5 kPa"),
        (5000.0, -5000.0, "pressure", "SI", "+10 kPa"),
        (0.1 + 0.2, 0.3, "length", "SI", "no change"),
        (np.nan, 3.0, "length", "SI", ""),
        (np.nan, np.nan, "length", "SI", ""),
        ("B1", "B2", "", "SI", ""),
    ],
)
def test_a_difference_has_a_percentage_only_where_that_means_something(present, pinned, quantity, units, difference):
    texts = compared(value(present, quantity), value(pinned, quantity), units)
    assert texts.difference.replace("\N{NO-BREAK SPACE}", " ") == difference


@pytest.mark.parametrize(
    ("changes", "rows"),
    [
        ({"hydraulics.friction": "colebrook", "pump.in_series": 1}, []),
        ({"borehole.depth": "600 ft"}, [("Borehole depth", "492.126 ft", "600 ft")]),
        ({"limits.maximum": None}, [("Maximum fluid temperature", "77 °F", "not given")]),
        ({"boreholes.B2": None}, [("Borehole B2", "included", "not included")]),
        ({"boreholes.B3.x": "10 ft"}, [("Position x of borehole B3", "131.234 ft", "10 ft")]),
        ({"boreholes.*.setting": 2}, [("Valve setting of all 6 boreholes", "not given", "2")]),
        ({"pump.curve.0.power": 300}, [("Power of pump curve point no. 1", "340 W", "300 W")]),
    ],
)
def test_inputs_that_differ_are_put_into_words_and_the_shown_units(changes, rows):
    school = gx.example("school")
    assert differences(school, school.replace(changes), "US") == rows


def test_a_change_that_rounding_or_a_summary_would_hide_is_still_listed():
    school = gx.example("school")
    changes = {
        "loads.heating": np.roll(school.loads.heating, 1),
        "borehole.depth": 150 + 1e-7,
        "boreholes": school.boreholes[::-1],
    }
    found = differences(school, school.replace(changes), "SI")
    assert len(found) == 3
    assert all(each.pinned != each.present for each in found)


def test_the_pin_holds_in_other_views_and_units_and_is_computed_once(monkeypatch):
    pinned = gx.example("wehrli-pump").replace({"name": "<b>mine"})
    app, asked, answer = opened("pump-selection", pinned), [], LoopDesign.answer
    monkeypatch.setattr(LoopDesign, "answer", lambda view, *given: asked.append(given) or answer(view, *given))
    find(app, "Pin this design").click()
    edit(app, {"operation.mass_flow": "2000 kg/h", "name": "other"})
    app.react(lambda: app.show_view("loop-design"))
    edit(app, {"borehole.depth": 170})
    assert asked.count((pinned, "SI")) == 1
    assert "pinned: 56.0 kPa" in page_text(app)  # Huber and Ochs (2007) give 56 kPa
    assert "(pinned: &lt;b&gt;mine)" in page_text(app)
    app.react(lambda: setattr(app.draft, "units", "US"))
    assert "pinned: 8.12 psi" in page_text(app)
    points = [line.get_xydata()[0] for line in pinned_lines(app) if len(line.get_xydata()) == 1]
    assert points[0] == pytest.approx([11.89, 8.12], abs=0.01)  # gpm and psi

    present = app.draft.plant
    find(app, "Go back to the pinned design").click()
    assert app.draft.plant == pinned
    find(app, "Undo").click()
    assert (app.draft.plant, app.draft.pinned) == (present, pinned)
    find(app, "Unpin").click()
    assert (pinned_lines(app), app.view.panel.plot.figure.legends) == ([], [])
    assert "pinned:" not in page_text(app)


def test_a_pinned_design_without_an_answer_or_with_a_danger_says_so(wehrli):
    app = opened("loop-design", wehrli)
    app.react(lambda: setattr(app.draft, "pinned", wehrli.replace({"fluid": None})))
    assert "The pinned design has no result in this view: fluid" in page_text(app)
    assert (banner(app), pinned_lines(app)) == ("", [])
    assert app.view.current is not None
    app.react(lambda: setattr(app.draft, "pinned", wehrli.replace({"borehole.depth": 80})))
    assert "The fluid would freeze" in page_text(app)


def test_two_networks_are_drawn_at_the_same_time_although_their_time_steps_differ():
    street = gx.example("street")
    app = opened("heat-network", street)
    app.react(lambda: setattr(app.draft, "pinned", street.replace({"simulation.step": street.simulation.step / 2})))
    find(app, "Time step shown").value = 20
    # The vertical line of the shown time would be drawn a second time if it differed.
    assert [len(line.get_xydata()) > 2 for line in pinned_lines(app)] == [True] * 7


def test_the_present_answer_does_not_wait_for_the_pinned_one_which_can_be_cancelled(wehrli, monkeypatch):
    may_finish, answer = threading.Event(), LoopDesign.answer

    def slow_if_pinned(view, plant, units):
        while plant == wehrli and not may_finish.wait(0.01):
            checkpoint()
        return answer(view, plant, units)

    async def until(words):
        async with asyncio.timeout(120):
            while words not in page_text(app):
                await asyncio.sleep(0.01)

    async def visit():
        app.react(lambda: setattr(app.draft, "pinned", wehrli))
        edit(app, {"borehole.depth": 200})
        await until("The pinned design is being computed")
        assert not app.view.is_behind
        find(app, "Cancel").click()
        await until("The computation of the pinned design was cancelled")
        assert app.view.current.result.depth[0] == 200
        may_finish.set()
        find(app, "Compute the pinned design").click()
        await until("pinned: 56.0 kPa")

    app = opened("loop-design", wehrli.replace({"borehole.depth": 180}))
    monkeypatch.setattr(LoopDesign, "answer", slow_if_pinned)
    try:
        asyncio.run(visit())
    finally:
        may_finish.set()
