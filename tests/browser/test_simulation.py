import pytest
from playwright.sync_api import expect

import ghxlab as gx

pytestmark = pytest.mark.xdist_group("browser")


def test_own_loads_are_shown_simulated_and_saved(visitor, tmp_path):
    visitor.open("simulation")
    expect(visitor.headlines).to_contain_text("102.1 m")
    visitor.type("Years", "5")
    expect(visitor.page.locator(".gx-progress")).to_be_visible()
    expect(visitor.headlines).not_to_contain_text("102.1 m")

    (tmp_path / "mine.csv").write_text("Kühlen;Heizen\n" + "0;2,5\n" * 8760, encoding="cp1252")
    visitor.upload(tmp_path / "mine.csv", button="Open loads")
    expect(visitor.banner).to_contain_text('"Heizen" has no unit')
    visitor.type("Unit", "kW")
    expect(visitor.page.locator(".gx-inputs table")).to_contain_text("21900")
    expect(visitor.banner).to_have_count(0)
    saved = gx.load(visitor.download("Save project"))
    expect(visitor.headlines).to_contain_text(f"{gx.size(saved).depth.item():.4g} m")

    visitor.type("Years", "many")
    expect(visitor.banner).to_contain_text("simulation.years")
