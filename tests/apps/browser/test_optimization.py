import pytest
from playwright.sync_api import expect

import ghxlab as gx

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_a_search_shows_its_progress_can_be_cancelled_and_ends_in_a_report(visitor):
    visitor.open("optimization")
    progress = visitor.page.locator(".gx-search progress")
    visitor.box("Concentration").check()
    expect(progress).to_be_visible()
    expect(visitor.headlines).to_be_hidden()
    expect(progress).not_to_have_attribute("value", "0.00")
    visitor.click("Cancel")
    expect(visitor.page.locator(".gx-search")).to_contain_text("Cancelled")
    expect(visitor.headlines).to_be_hidden()

    visitor.box("Concentration").uncheck()
    visitor.type("Flow, upper bound (l/s)", "9")
    expect(visitor.page.locator(".gx-results")).to_contain_text("the upper end of volume flow", timeout=180_000)
    assert gx.load(visitor.download("Save the best plant")).operation.volume_flow == 0.009
    assert "These are the inputs of the best plant" in visitor.download("Report").read_text(encoding="utf-8")
