"""The publications' dashboards in a real browser."""

import pytest
from playwright.sync_api import expect

import ghxlab as gx

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_a_reader_picks_a_table_moves_away_from_the_published_case_and_resets(visitor):
    page = visitor.page
    page.goto(f"{visitor.address}/voila/render/index.ipynb")
    page.get_by_role("link", name="Lundgård (2022)").click()
    visitor.plot.wait_for()
    assert visitor.download("Download the figure as PNG").read_bytes().startswith(b"\x89PNG")

    names = list(gx.reproduce("Lundgård")["item"])
    visitor.box("Figure or table").select_option(index=names.index("table 4.4"))
    expect(page.locator(".gx-wide")).to_contain_text("185.5")  # kPa, published for -3 °C
    expect(page.get_by_text("This is the published case.")).to_be_visible()
    published_case = visitor.headlines.text_content()
    visitor.drag("Pipe roughness (mm)", to=1)
    expect(page.get_by_text("This is not the published case")).to_be_visible()
    expect(visitor.headlines).not_to_have_text(published_case)
    assert "not the published case" in visitor.download("Download the table as CSV").read_text(encoding="utf-8-sig")
    visitor.click("Reset to the published case")
    expect(visitor.headlines).to_have_text(published_case)
