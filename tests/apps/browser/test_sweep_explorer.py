import pandas as pd
import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_lines_a_map_and_a_banner(visitor):
    visitor.open("sweep-explorer").choose("Second parameter", "nothing")
    visitor.type("Last value (l/s)", "3000 l/h")
    expect(visitor.headlines).to_contain_text("67.8 kPa")

    visitor.type("Number of values", "many")
    expect(visitor.banner).to_contain_text('Number of values = "many"')
    expect(visitor.plot).to_be_hidden()
    visitor.type("Number of values", "5")
    visitor.choose("Second parameter", "roughness")
    visitor.choose("Type of plot", "colour map")
    expect(visitor.page.locator(".gx-finding").filter(has_text="use Colebrook")).to_be_visible()
    assert len(pd.read_csv(visitor.download("Results as CSV"))) == 5 * 6
