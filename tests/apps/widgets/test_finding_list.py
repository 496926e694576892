"""The way from a finding or an error to the input that causes it."""

import re
from pathlib import Path

import pytest
from widget_tree import banner, find, html_buttons, opened, press, show, sought, table_rows

import ghxlab as gx
from ghxlab.apps.widgets.finding_causes import _BY_WORDS, _OF_DISTRICTS, _OF_PLANTS, FLOW, cause_of
from ghxlab.apps.widgets.finding_list import finding_list
from ghxlab.apps.widgets.inputs.catalogue import groups_by_view
from ghxlab.apps.widgets.key_locations import DOTTED_WORDS, is_key, place_of
from ghxlab.apps.workbenches.views import TABS
from ghxlab.model.results.finding_codes import FINDING_CODES

pytestmark = pytest.mark.usefixtures("no_drawing")
STEADY = ["loop-design", "balancing", "pump-selection", "sweep-explorer"]
SIMULATING = ["simulation", "antifreeze", "optimization", "cycling"]


def source(*folders):
    root = Path(gx.__file__).parent
    return "".join(path.read_text(encoding="utf-8") for folder in folders for path in (root / folder).rglob("*.py"))


@pytest.fixture(scope="module")
def views():
    """Every view, built but not computed."""
    built = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ghxlab.apps.widgets.view.View.update", lambda *arguments: None)
        patch.setattr("ghxlab.apps.widgets.inputs.key_inputs.running_loop", lambda: True)
        for model, plant in ((gx.Plant, gx.example("house")), (gx.District, gx.example("single-pipe"))):
            app = opened(next(iter(TABS[model])), plant)
            for name in TABS[model]:
                show(app, name)
                built[name] = app.view
    return built


def keys_of(groups):
    return {each.key for group in groups for each in group.inputs if hasattr(each, "key")}


def test_every_code_leads_to_an_input(views):
    codes = {*FINDING_CODES, *re.findall(r'Finding\(\s*"(\w+)"', source("apps", "model"))}
    assert codes == {*_OF_PLANTS, *_OF_DISTRICTS}
    for model, causes in ((gx.Plant, _OF_PLANTS), (gx.District, _OF_DISTRICTS)):
        guides = [views[name].guide for name in TABS[model]]
        for code, cause in causes.items():
            # The cause of this code is always a key in its message.
            finding = gx.Finding(code, "note", "hydraulics.friction has no effect." * (code == "unused_input"))
            assert any(guide.places_of_finding(finding) for guide in guides), code
            assert not re.search(r"[`\[_]", cause_of(finding, model()).remedy), code
            for key in set(cause.keys) - {FLOW}:
                assert is_key(key, model) or any(guide.place(key) for guide in guides), key


def test_the_words_that_tell_messages_apart_are_still_in_them():
    text = re.sub(r'"\s+f?"', "", source("analysis"))
    assert [words for _, words in _BY_WORDS if words not in text] == []


def test_the_view_to_which_a_button_switches_has_the_input(views):
    for view in (views["loop-design"], views["pipe-lab"]):
        for name, groups in groups_by_view(view).items():
            assert keys_of(groups) <= keys_of(views[name].input_groups), name


@pytest.mark.parametrize(
    ("folders", "names", "not_needed"),
    [
        (["steady", "hydraulics", "pumps"], STEADY, set()),
        (["simulation", "sizing", "heat_pumps", "pumps", "ground"], SIMULATING, {"building_loop.unit_flow"}),
        (["district"], ["heat-network", "pipe-lab"], set()),
    ],
)
def test_a_view_has_an_input_for_each_key_that_its_analysis_may_miss(views, folders, names, not_needed):
    text = source(*(f"analysis/{folder}" for folder in folders))
    asked = re.findall(r'needed\([^"]*"([a-z_]+\.[a-z_]+)"|"([a-z_]+\.[a-z_]+) is missing', text)
    keys = {first or second for first, second in asked} - not_needed
    assert len(keys) > 4
    for name in names:
        needed = {key for key in keys if name != "antifreeze" or not key.startswith("limits.")}
        assert needed - keys_of(views[name].input_groups) == set(), name


@pytest.mark.parametrize(
    ("flow", "label"),
    [({"mass_flow": 0.25}, "Mass flow"), ({"volume_flow": 2.5e-4}, "Volume flow"), ({"delta_t": 9}, "Temperature")],
)
def test_a_finding_leads_to_the_key_that_the_plant_gives(wehrli, flow, label):
    app = opened("loop-design", wehrli.replace({"operation": flow | {"temperature": 4}}))
    first = next(iter(html_buttons(app)))
    assert first.startswith(f"Go to: {label}")
    press(app, first)
    assert sought(app).description.startswith(label)
    shown = finding_list(app.view.current.findings, app.view.guide, app.draft)
    assert f"“{label}" in shown
    assert not DOTTED_WORDS.search(re.sub("<.*?>", "", shown))


def test_a_finding_leads_to_the_cell_of_the_borehole_that_it_names(house, no_answers):
    listed = house.replace({"field.rows": 5, "field.columns": 5}).replace({"boreholes.B23.depth": 60})
    app = opened("balancing", listed)
    (place,) = app.view.guide.places_of_finding(gx.Finding("x", "note", "In borehole B23, raise borehole.depth."))
    app.react(lambda: app.view.guide.reveal(place.key))
    assert (place.label, sought(app).value) == ("Depth of B23", "60")
    (place,) = app.view.guide.places_of_finding(gx.Finding("x", "note", "In borehole B2, raise borehole.depth."))
    assert place.key == "borehole.depth"


def test_an_error_leads_to_its_cell_and_to_another_view(oslo, no_answers):
    app = opened("balancing", oslo)
    cell = table_rows(app, "boreholes")[2].children[3]
    cell.value = "-5"
    press(app, f"Go to: Depth of {oslo.boreholes[2].name}")
    assert sought(app) is cell
    find(app, "Undo").click()
    show(app, "simulation")
    find(app, "Minimum temperature (°C)").value = "cold"
    show(app, "balancing")
    assert "limits.minimum" in banner(app)
    press(app, "Go to: Minimum temperature (in another view)")
    assert (app.view_name, sought(app).value) == ("simulation", "cold")


def test_a_key_without_an_input_is_called_a_key_of_the_project_file(views):
    view = views["simulation"]
    findings = [gx.Finding("unused_input", "warning", "operation.mass_flow_series has no effect on <b>.")] * 3
    shown = finding_list(findings, view.guide, view.draft)
    assert place_of("operation.mass_flow_series", view.input_groups, view.draft) is None
    assert "It is a key of the project file" in shown
    assert "3 warnings" in shown
    assert "&lt;b&gt;" in shown
