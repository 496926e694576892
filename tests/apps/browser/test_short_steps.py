from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


@pytest.mark.parametrize(
    ("app", "shown", "box", "value", "named"),
    [
        ("cycling", "146 %", "Heat loss coefficient (W/K)", "150", "building.heat_loss"),
        ("antifreeze", "ethylene glycol 25 %", "Minimum frost margin", "15 K", "The frost margin"),
        ("building-loop", "26.4 MWh", "Design pressure gradient (Pa/m)", "400", "building_loop.pressure_gradient"),
        ("hybrid-plant", "21.1 MWh", "Borehole depth (m)", "120", "borehole.depth"),
        ("pipe-lab", "7.02 min", "Mass flow (kg/h)", "20000", "consumer.mass_flow"),
        ("heat-network", "26.9 MWh", "Supply temperature (°C)", "80", "source.supply_temperature"),
    ],
)
def test_an_input_moves_the_answer_and_nonsense_shows_the_banner(visitor, app, shown, box, value, named):
    visitor.open(app)
    expect(visitor.headlines).to_contain_text(shown)
    visitor.type(box, value)
    expect(visitor.headlines).not_to_contain_text(shown)
    visitor.type(box, "much")
    expect(visitor.banner).to_contain_text(named)


def test_the_map_of_a_ring_follows_the_time_the_colour_and_the_route_without_any_other_host(visitor):
    page, hosts = visitor.page, set()
    page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    visitor.open("heat-network").open_example("ring")
    expect(visitor.headlines).to_contain_text("terraces")
    flows = page.locator("details", has_text="Flow in each pipe")
    flows.locator("summary").click()
    for act in (
        lambda: page.get_by_role("slider").first.press("PageUp"),
        lambda: visitor.choose("Colour the map by", "Mass flow in the supply pipe"),
        lambda: visitor.choose("Show the route to consumer", "baths"),
    ):
        before = visitor.picture()
        act()
        visitor.wait_for_other_picture(before)
    expect(flows.get_by_text("R6", exact=True)).to_be_visible()
    page.mouse.click(*visitor.place(0, 0.56, 0.25))
    expect(visitor.box("Or a route through these nodes")).to_have_value("plant, market")
    assert hosts - {None} == {"127.0.0.1"}
