"""The layers of the ground, entered in a real browser."""

import pytest
from playwright.sync_api import expect

import ghxlab as gx

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_layers_are_entered_and_survive_a_reload(visitor):
    page = visitor.open("ground-and-loads").page
    visitor.unfold("Layers of the ground")
    rows = page.locator(".gx-ground-layers-table .gx-unlabelled")
    for count in (1, 2):
        visitor.click("Add layer")
        expect(rows).to_have_count(count)
    for row, conductivity in enumerate(("1", "4")):
        box = rows.nth(row).locator("input").nth(4)
        box.fill(conductivity)
        box.press("Enter")
    expect(visitor.headlines).to_contain_text("3.62 W/(m K)")  # 19 m and 131 m of the active length
    visitor.reload()
    expect(visitor.headlines).to_contain_text("3.62 W/(m K)")
    assert [layer.conductivity for layer in gx.load(visitor.download("Save project")).ground.layers] == [1, 4]
