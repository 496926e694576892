"""Pinning a design in a real browser."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_a_design_is_pinned_by_keyboard_and_stays_pinned_in_another_view_and_after_a_reload(visitor):
    page = visitor.open("balancing").page
    pin = page.get_by_role("button", name="Pin this design")
    pin.press("Enter")
    expect(visitor.headlines).to_contain_text("no change")
    visitor.type("Volume flow (l/s)", "2.4")
    expect(page.locator(".gx-pinned")).to_contain_text("Volume flow: 2.4 l/s (pinned: 3.2 l/s)")
    visitor.click("3 Hydraulics")
    expect(visitor.headlines).to_contain_text("Hydraulic power")
    visitor.reload()
    expect(visitor.headlines).to_contain_text("kPa (-")
    page.get_by_role("button", name="Go back to the pinned design").press("Enter")
    expect(visitor.box("Volume flow (l/s)")).to_have_value("3.2")
    page.get_by_role("button", name="Unpin").press("Enter")
    expect(visitor.headlines).not_to_contain_text("pinned")
    expect(pin).to_be_focused()
