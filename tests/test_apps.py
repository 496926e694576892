"""The apps without a browser: every input, in far more states than the browser tests visit."""

import itertools

import ipywidgets as widgets
import pytest
from widget_tree import banner, descendants, find, table_rows

import ghxlab as gx
from ghxlab.apps.antifreeze_app import Antifreeze
from ghxlab.apps.balancing_app import Balancing
from ghxlab.apps.building_loop_app import BuildingLoops
from ghxlab.apps.cycling_app import Cycling
from ghxlab.apps.district_apps import HeatNetwork
from ghxlab.apps.explorer import RESULTS, SweepExplorer
from ghxlab.apps.loop import LoopDesign
from ghxlab.apps.optimization_app import Optimization
from ghxlab.apps.pump import PumpSelection
from ghxlab.apps.simulation_app import Simulation
from ghxlab.apps.sweep_inputs import FLUID, RANGES
from ghxlab.files.project import example_names


@pytest.mark.parametrize("name", example_names(gx.Plant))
@pytest.mark.parametrize("app_class", [LoopDesign, SweepExplorer, Balancing, PumpSelection])
def test_every_example_opens_and_switching_units_changes_nothing(app_class, name):
    app = app_class(gx.example(name))
    units = next(each for each in descendants(app.widget) if isinstance(each, widgets.ToggleButtons))
    for system in ("US", "SI"):
        units.value = system
        assert banner(app) == ""
    assert app.draft.checked() == gx.example(name)


def test_nonsense_in_any_box_is_named_kept_and_can_be_taken_back(wehrli):
    app = LoopDesign()
    boxes = [each for each in descendants(app.widget) if isinstance(each, widgets.Text) and each.value]
    numbers = [box for box in boxes if box.value[0].isdigit()]
    assert len(numbers) > 25
    for box in numbers[::3]:
        before, box.value = box.value, "<b>"
        assert "&lt;b&gt;" in banner(app)
        assert (box.value, app.current) == ("<b>", None)
        box.value = before
    assert app.draft.checked() == wehrli


def test_own_fluid_values_come_back_after_a_look_at_another_fluid(wehrli):
    app = LoopDesign()
    find(app, "Fluid").value = "ethanol"
    find(app, "Concentration (%)").value = "30 vol%"
    find(app, "Fluid").value = "water"
    find(app, "Fluid").value = "propylene glycol"
    assert app.draft.checked().fluid == gx.fluid("MPG 30 vol%")
    find(app, "Fluid").value = "own values"
    assert app.draft.checked() == wehrli


def test_components_can_be_added_edited_and_removed():
    app = LoopDesign()
    find(app, "Add component").click()
    rows = table_rows(app, "component")
    rows[4].children[1].value, rows[4].children[2].value = "10", "2700"
    rows[0].children[-1].click()
    assert app.current.result.loss.sel(part="component 5") == pytest.approx(10_000)
    assert "evaporator" not in app.current.result.part


def test_a_fault_shows_a_banner_without_the_servers_paths(monkeypatch):
    app = LoopDesign()
    monkeypatch.setattr(gx, "design", lambda plant: open("/secret/place"))  # noqa: PTH123, SIM115
    find(app, "Temperature (°C)").value = "5"
    assert "fault in ghxlab" in banner(app)
    assert "secret" not in banner(app)


def test_the_explorer_draws_every_pair_of_things_and_every_result(wehrli):
    app = SweepExplorer(wehrli.replace({"fluid": "MEG 20 %"}))
    results = itertools.cycle(RESULTS.values())
    for number, (first, second) in enumerate(itertools.combinations([FLUID, *RANGES], 2)):
        find(app, "And vary").value, find(app, "Vary").value = second, first
        find(app, "Show").value, find(app, "As").value = next(results), ["lines", "map"][number % 2]
        assert banner(app) == ""
        assert app.current.result.pressure_drop.ndim == 2


def test_kept_settings_make_before_equal_after():
    app = Balancing()
    find(app, "Aim for").value = True
    best = app.current.result
    find(app, "Keep these settings").click()
    assert gx.design(app.draft.checked()).volume_flow.values == pytest.approx(best.volume_flow.values, rel=1e-6)


def test_a_rectangle_is_listed_given_own_valves_and_pipes_and_balanced(wehrli):
    app = Balancing(wehrli)
    find(app, "List the boreholes").click()
    find(app, "Add pipe").click()
    table_rows(app, "borehole")[1].children[1].value = "pipe 1"
    assert "valve is missing" in banner(app)
    find(app, "Add valve").click()
    table_rows(app, "valve")[0].children[2].value = "0,5; 2; 4; 9"
    find(app, "Valve").value = "valve 1"
    assert app.current.result.kv.sel(borehole="B2") == 9
    assert app.current.result.setting.sel(borehole="B1") < 4


def test_a_pump_curve_can_be_typed_point_by_point(wehrli):
    app = PumpSelection(wehrli)
    for flow, head in (("0", "8"), ("4 m3/h", "5")):
        find(app, "Add point").click()
        row = table_rows(app, "point")[-1]
        row.children[0].value, row.children[1].value = flow, head
    assert app.current.result.available_pressure.item() == pytest.approx(9806.65 * (8 - 3 * (2.7 / 4) ** 2), rel=1e-5)


def test_the_explorer_sweeps_a_balanced_field(oslo):
    app = SweepExplorer(oslo)
    find(app, "Valves").value = gx.balance
    assert "wanted_flow" in app.current.result


@pytest.mark.parametrize("changes", [{}, {"operation.delta_t": 4, "pump": None}, {"limits.minimum": 11}])
def test_the_simulation_app_answers_in_both_systems_and_keeps_the_plant(house, changes):
    app = Simulation(house.replace(changes))
    next(each for each in descendants(app.widget) if isinstance(each, widgets.ToggleButtons)).value = "US"
    assert banner(app) == ""
    assert ("Required depth" in app.current.headlines) == ("limits.minimum" not in changes)
    assert app.draft.checked() == house.replace(changes)


@pytest.mark.parametrize(
    ("app_class", "name"),
    [
        (Cycling, "house"),
        (Cycling, "office"),
        (Simulation, "three-ton"),
        (Simulation, "office"),
        (BuildingLoops, "office"),
        (Antifreeze, "course"),
        (Optimization, "three-ton"),
    ],
)
def test_the_apps_that_simulate_take_each_others_plants(app_class, name):
    plant = gx.example(name).replace({"simulation.years": 1})
    app = app_class(plant)
    assert banner(app) == ""
    assert app.draft.checked() == plant


@pytest.mark.parametrize("name", example_names(gx.District))
def test_every_district_opens_in_its_app_and_in_no_other(name):
    district = gx.example(name)
    app = HeatNetwork(district)
    next(each for each in descendants(app.widget) if isinstance(each, widgets.ToggleButtons)).value = "US"
    assert (banner(app), app.draft.checked()) == ("", district)
    with pytest.raises(gx.InputError, match="takes a Plant, not a District"):
        LoopDesign(district)
