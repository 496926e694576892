import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_the_control_moves_the_power_and_a_slow_pump_is_too_small(visitor):
    visitor.open("pump-selection")
    expect(visitor.headlines).not_to_contain_text("100 %")
    visitor.choose("Pump control", "throttle")
    expect(visitor.headlines).to_contain_text("100 %")
    visitor.type("Maximum pump speed (%)", "70")
    expect(visitor.page.locator(".gx-finding.danger")).to_contain_text("cannot reach the required flow")
    visitor.type("Pumps in series", "two")
    expect(visitor.banner).to_contain_text('pump.in_series = "two"')
