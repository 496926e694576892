"""The workbench's inputs for several sources, closed pipes and cold networks, and the cold network view."""

import pytest
from event_loop import run, until
from widget_tree import banner, descendants, find, html_buttons, opened, press, show, sought, upload

import ghxlab as gx
from ghxlab.apps.widgets.key_locations import keys_not_shown
from ghxlab.apps.workbenches.stored_project import PartWriter, read_parts
from ghxlab.files.project import project_file

pytestmark = pytest.mark.usefixtures("no_drawing")
COLD = gx.example("cold-network").replace({"simulation.duration": "720 h"})
FOOT = 0.3048  # m


def cell(app, heading, noun, row):
    """Return the last box with this label, which for consumers is that of a cold network's table."""
    label = f"{heading}, {noun} {row} on this page"
    return [each for each in descendants(app.widget) if getattr(each, "description", "") == label][-1]


def test_a_second_source_keeps_all_values_of_the_first(no_answers):
    street = gx.example("street").replace({"source.height": 12, "source.return_pressure": "2 bar"})
    app = opened("heat-network", street)
    find(app, "Add a second source").click()
    first, second = app.draft.plant.sources
    assert first.given() == street.source.given() | {"name": "source 1"}
    assert (second.node, second.mass_flow) == ("end", 0)
    cell(app, "Load", "source", 2).value = "100"
    find(app, "Source whose values are shown").value = "source 2"
    find(app, "Supply temperature (°C)").value = "75"
    cell(app, "Closed (yes or no)", "pipe", 2).value = "yes"
    assert app.draft.plant.sources[0] == first
    assert app.draft.plant.sources[1].given() == {
        "name": "source 2",
        "node": "end",
        "load": 1e5,
        "supply_temperature": 75,
    }
    assert app.draft.plant.pipes[1].closed


def test_a_source_may_have_dots_in_its_name_and_its_series_is_shown_in_the_unit_of_the_column(no_answers):
    app = opened("heat-network", gx.example("ring").replace({"sources.factory.name": "Mill 2.0"}))
    assert cell(app, "Load", "source", 2).value == "a series from 0 to 1500"
    find(app, "Source whose values are shown").value = "Mill 2.0"
    find(app, "Pump efficiency (%)").value = "50"
    assert [each.pump_efficiency for each in app.draft.plant.sources] == [0.7, 0.5]


def test_heat_pumps_and_borefields_are_edited_in_us_units_and_stored(no_answers):
    app = opened("cold-network", COLD)
    assert not keys_not_shown(app.view.input_groups, COLD)
    app.react(lambda: setattr(app.draft, "units", "US"))
    find(app, "Add a second source").click()
    find(app, "Source whose values are shown").value = "source 2"
    find(app, "Borehole depth (ft)").value = "500"
    cell(app, "COP", "consumer", 1).value = "5"
    cell(app, "Peak cooling", "consumer", 13).value = "40 kW"
    plant = app.draft.plant
    assert [each.borefield.borehole.depth for each in plant.sources] == pytest.approx([200, 500 * FOOT])
    assert (plant.consumers[0].heat_pump.cop, plant.consumers[12].loads.peak_cooling) == (5, 40e3)
    assert plant.consumers[12].loads.yearly_heating == COLD.consumers[12].loads.yearly_heating
    cell(app, "COP", "consumer", 1).value = ""
    assert app.draft.plant.consumers[0] == COLD.consumers[0]

    find(app, "Borehole depth (ft)").value = "deep"
    restored = read_parts(gx.District, PartWriter().parts(app.draft))
    assert (restored.plant, restored.pending) == (
        app.draft.plant,
        {"sources.source 2.borefield.borehole.depth": "deep"},
    )
    find(app, "Source whose values are shown").value = "source 1"
    press(app, "Go to: Borehole depth")
    assert sought(app).value == "deep"


def test_a_plant_becomes_the_borefield_with_the_fluid_of_the_network(no_answers):
    school = gx.example("school")
    app = opened("cold-network", COLD)
    upload(app, "Open a plant as the borefield", "school.toml", project_file(school))
    assert app.draft.plant == COLD.replace({"source.borefield": school.replace({"fluid": None})})
    upload(app, "Open a plant as the borefield", "network.toml", project_file(COLD))
    assert "describes a network" in banner(app)


@pytest.mark.slow
def test_in_a_kernel_the_sizing_runs_in_the_background_and_is_then_applied():
    async def scenario():
        app = opened("cold-network", COLD)
        find(app, "Size the boreholes").click()
        assert app.draft.plant == COLD
        await until(lambda: app.draft.plant != COLD and not app.view.is_behind)
        assert app.view.shown_result()["lowest_supply_temperature"].item() == pytest.approx(3, abs=0.02)

    run(scenario)


def test_the_button_sizes_the_boreholes_and_undo_takes_it_back():
    shallow = COLD.replace({"source.borefield.borehole.depth": 100})
    app = opened("cold-network", shallow)
    assert "Go to: Borehole depth" in html_buttons(app)
    find(app, "Size the boreholes").click()
    assert app.draft.plant.source.borefield.borehole.depth > 100
    assert app.view.shown_result()["lowest_supply_temperature"].item() == pytest.approx(3, abs=0.02)
    find(app, "Undo").click()
    assert app.draft.plant == shallow
    show(app, "pipe-lab")
    assert "is a cold network" in banner(app)
