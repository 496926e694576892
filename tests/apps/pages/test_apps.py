"""The apps without a browser: every input, in far more states than the browser tests visit."""

import itertools

import ipywidgets as widgets
import numpy as np
import pytest
from exports import COOLING, HEATING, HOT_WATER, OUTDOOR, ROOM, csv, energyplus
from widget_tree import banner, descendants, find, opened, table_rows, upload

import ghxlab as gx
from ghxlab.apps.pages.sweep_explorer import RESULTS
from ghxlab.apps.widgets.answer import VALVES, Table
from ghxlab.apps.widgets.inputs.sweep_inputs import FLUID, RANGES
from ghxlab.files.project import example_names


@pytest.mark.slow
@pytest.mark.parametrize("name", example_names(gx.Plant))
@pytest.mark.parametrize("view", ["loop-design", "sweep-explorer", "balancing", "pump-selection"])
def test_every_example_opens_and_switching_units_changes_nothing(view, name):
    app = opened(view, gx.example(name))
    units = next(each for each in descendants(app.widget) if isinstance(each, widgets.ToggleButtons))
    for system in ("US", "SI"):
        units.value = system
        assert banner(app) == ""
    assert app.draft.checked() == gx.example(name)


def test_nonsense_in_any_box_is_named_kept_and_can_be_taken_back(wehrli):
    app = opened("loop-design")
    boxes = [each for each in descendants(app.widget) if isinstance(each, widgets.Text) and each.value]
    numbers = [box for box in boxes if box.value[0].isdigit()]
    assert len(numbers) > 25
    for box in numbers[::3]:
        before, box.value = box.value, "<b>"
        assert "&lt;b&gt;" in banner(app)
        assert (box.value, app.view.current) == ("<b>", None)
        box.value = before
    assert app.draft.checked() == wehrli


def test_own_fluid_values_come_back_after_a_look_at_another_fluid(wehrli):
    app = opened("loop-design")
    find(app, "Fluid").value = "ethanol"
    find(app, "Concentration (%)").value = "30 vol%"
    find(app, "Fluid").value = "water"
    find(app, "Fluid").value = "propylene glycol"
    assert app.draft.checked().fluid == gx.fluid("MPG 30 vol%")
    find(app, "Fluid").value = "own values"
    assert app.draft.checked() == wehrli


def test_components_can_be_added_edited_and_removed():
    app = opened("loop-design")
    find(app, "Add component").click()
    rows = table_rows(app, "components")
    rows[4].children[1].value, rows[4].children[2].value = "10", "2700"
    rows[0].children[-1].click()
    assert app.view.current.result.loss.sel(part="component 5") == pytest.approx(10_000)
    assert "evaporator" not in app.view.current.result.part


def test_a_fault_shows_a_banner_without_the_servers_paths(monkeypatch):
    app = opened("loop-design")
    monkeypatch.setattr(gx, "design", lambda plant: open("/secret/place"))  # noqa: PTH123, SIM115
    find(app, "Mean fluid temperature (°C)").value = "5"
    assert "fault in ghxlab" in banner(app)
    assert "secret" not in banner(app)


def test_the_explorer_draws_every_pair_of_things_and_every_result(wehrli):
    app = opened("sweep-explorer", wehrli.replace({"fluid": "MEG 20 %"}))
    results = itertools.cycle(RESULTS.values())
    for number, (first, second) in enumerate(itertools.combinations([FLUID, *RANGES], 2)):
        find(app, "Second parameter").value, find(app, "First parameter").value = second, first
        find(app, "Result to plot").value, find(app, "Type of plot").value = next(results), ["lines", "map"][number % 2]
        assert banner(app) == ""
        assert app.view.current.result.pressure_drop.ndim == 2


def test_kept_settings_make_before_equal_after():
    app = opened("balancing")
    find(app, "Aim of the balancing").value = True
    best = app.view.current.result
    find(app, "Keep these settings").click()
    assert gx.design(app.draft.checked()).volume_flow.values == pytest.approx(best.volume_flow.values, rel=1e-6)


def test_a_rectangle_is_listed_given_own_valves_and_pipes_and_balanced(wehrli):
    app = opened("balancing", wehrli)
    find(app, "List the boreholes").click()
    find(app, "Add pipe").click()
    table_rows(app, "boreholes")[1].children[1].value = "pipe 1"
    assert "valve is missing" in banner(app)
    find(app, "Add valve").click()
    table_rows(app, "valves")[0].children[2].value = "0,5; 2; 4; 9"
    find(app, "Valve type").value = "valve 1"
    assert app.view.current.result.kv.sel(borehole="B2") == 9
    assert app.view.current.result.setting.sel(borehole="B1") < 4


def test_a_pump_curve_can_be_typed_point_by_point(wehrli):
    app = opened("pump-selection", wehrli)
    for flow, head in (("0", "8"), ("4 m3/h", "5")):
        find(app, "Add point").click()
        row = table_rows(app, "pump.curve")[-1]
        row.children[0].value, row.children[1].value = flow, head
    assert app.view.current.result.available_pressure.item() == pytest.approx(
        9806.65 * (8 - 3 * (2.7 / 4) ** 2), rel=1e-5
    )


def test_the_explorer_sweeps_a_balanced_field(oslo):
    app = opened("sweep-explorer", oslo)
    find(app, "Valve settings").value = gx.balance
    assert "wanted_flow" in app.view.current.result


@pytest.mark.parametrize("changes", [{}, {"operation.delta_t": 4, "pump": None}, {"limits.minimum": 11}])
def test_the_simulation_app_answers_in_both_systems_and_keeps_the_plant(house, changes):
    app = opened("simulation", house.replace(changes))
    next(each for each in descendants(app.widget) if isinstance(each, widgets.ToggleButtons)).value = "US"
    assert banner(app) == ""
    assert ("Required depth" in app.view.current.headlines) == ("limits.minimum" not in changes)
    assert app.draft.checked() == house.replace(changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("view", "name"),
    [
        ("cycling", "house"),
        ("cycling", "office"),
        ("simulation", "three-ton"),
        ("simulation", "office"),
        ("building-loop", "office"),
        ("antifreeze", "course"),
        ("optimization", "three-ton"),
    ],
)
def test_the_apps_that_simulate_take_each_others_plants(view, name):
    plant = gx.example(name).replace({"simulation.years": 1})
    app = opened(view, plant)
    assert banner(app) == ""
    assert app.draft.checked() == plant


@pytest.mark.parametrize("name", example_names(gx.District))
def test_every_district_opens_in_its_app_and_in_no_other(name):
    district = gx.example(name)
    if district.simulation.years:
        district = district.replace({"simulation.years": 1})
    app = opened("heat-network", district)
    next(each for each in descendants(app.widget) if isinstance(each, widgets.ToggleButtons)).value = "US"
    assert (banner(app), app.draft.checked()) == ("", district)
    with pytest.raises(gx.InputError, match="takes a Plant, not a District"):
        opened("loop-design", district)


def test_a_bare_number_in_a_views_own_box_has_the_unit_of_the_page():
    app = opened("pipe-lab", gx.example("single-pipe").replace({"simulation.duration": "1 h"}))
    next(each for each in descendants(app.widget) if isinstance(each, widgets.ToggleButtons)).value = "US"
    find(app, "Inlet temperature after the step").value = "176"
    assert app.view.current.result["source_supply_temperature"].isel(time=-1).values == pytest.approx(80)


def test_the_report_leaves_out_a_table_by_its_key_whatever_its_title():
    app = opened("balancing")
    valves = app.view.current.tables[VALVES].frame
    app.view.current.tables = {VALVES: Table("A new title", valves), "other": Table("Valve settings", valves)}
    report = app.view.panel.report().decode()
    assert "A new title" not in report
    assert "<h3>Valve settings</h3>" in report


def test_the_valve_table_has_the_settings_but_no_columns_to_fill_in():
    headings = [name.partition(" (")[0] for name in opened("balancing").view.current.tables[VALVES].frame]
    assert headings == ["borehole", "node", "valve", "setting", "kv", "volume_flow", "valve_loss"]


def texts_of(app, css_class):
    values = (getattr(each, "value", "") for each in descendants(app.widget))
    return "".join(value for value in values if isinstance(value, str) and f'class="{css_class}"' in value)


@pytest.fixture
def quick_simulation(house):
    return opened("simulation", house.replace({"simulation.years": 1, "limits": {"minimum": None, "maximum": None}}))


def test_an_unclear_table_of_loads_brings_a_question_with_a_preview_of_each_column(quick_simulation):
    app, before = quick_simulation, quick_simulation.draft.plant
    table = {"Heizen [kW]": HEATING, "Net [kW]": COOLING - HOT_WATER, "<b>Pool</b> [kW]": 0.5}
    upload(app, "Open loads", "mine.csv", csv(table).encode())
    assert (banner(app), app.draft.plant) == ("", before)
    assert "still those of the earlier loads" in texts_of(app, "gx-question")
    assert "&lt;b&gt;Pool&lt;/b&gt; [kW]" in texts_of(app, "gx-help")
    preview = "The unit is kW. The energy is 4,380 kWh per year, and the load ranges from 0.5 to 0.5 kW."
    assert preview in texts_of(app, "gx-help")
    find(app, "Net [kW]").label = "both, by sign"
    find(app, "Positive values are").value = "cooling"
    find(app, "Use these columns").click()
    assert "Choose what" in banner(app)
    find(app, "Mark the rest as not used").click()
    find(app, "Use these columns").click()
    assert banner(app) == texts_of(app, "gx-question") == ""
    loads = app.draft.plant.loads
    np.testing.assert_allclose(loads.heating, 1000 * (HEATING + (HOT_WATER - COOLING).clip(0)), atol=1e-6)
    np.testing.assert_allclose(loads.cooling, 1000 * (COOLING - HOT_WATER).clip(0), atol=1e-6)


def test_the_many_zones_of_one_variable_are_marked_as_one(quick_simulation):
    app, variables = quick_simulation, {"Zone Air System Sensible Heating Rate": 90, "Baseboard Total Heating Rate": 50}
    columns = {f"Z{n}:{name} [W](Hourly)": size * HEATING for name, size in variables.items() for n in range(11)}
    upload(app, "Open loads", "eplusout.csv", energyplus(columns).encode())
    find(app, "Baseboard Total Heating Rate [W](Hourly), the sum of 11 columns").label = "heating"
    find(app, "Mark the rest as not used").click()
    find(app, "Use these columns").click()
    np.testing.assert_allclose(app.draft.plant.loads.heating, 550 * HEATING, atol=1e-6)


def test_an_unclear_weather_file_brings_a_choice_of_one_column(quick_simulation):
    app = quick_simulation
    upload(app, "Open weather", "logger.csv", csv({"T1 [°C]": ROOM, "T2 [°C]": OUTDOOR}).encode())
    assert (banner(app), app.draft.plant.weather) == ("", None)
    assert "Which column is the outdoor air?" in texts_of(app, "gx-question")
    assert "The mean is 9.5 °C, and the values range from -2.5 to 21.5 °C" in texts_of(app, "gx-help")
    for column in ("T1 [°C]", "T2 [°C]"):
        find(app, column).label = "outdoor air"
    find(app, "Use this column").click()
    np.testing.assert_allclose(app.draft.plant.weather.temperature, OUTDOOR)
    assert "the weather does not change its results" in texts_of(app, "gx-help")


def test_sizing_draws_and_heads_with_the_temperature_to_which_the_limits_apply(house):
    plant = house.replace({"simulation.years": 1, "limits.applies_to": "heat pump inlet"})
    view, coldest = opened("simulation", plant).view, gx.simulate(plant).lowest_outlet_temperature.item()
    band = view.panel.plot.figure.axes[0].collections[0]
    assert band.get_paths()[0].vertices[:, 1].min() == pytest.approx(coldest)
    assert view.current.headlines["Minimum heat pump inlet temperature"] == pytest.approx(coldest)


def test_the_columns_of_a_file_go_when_its_loads_are_undone(quick_simulation):
    app = quick_simulation
    upload(app, "Open loads", "mine.csv", csv({"Heizen [kW]": HEATING}).encode())
    assert "Heizen" in texts_of(app, "gx-help")
    find(app, "Undo").click()
    assert "Heizen" not in texts_of(app, "gx-help")
