"""Hot water and regeneration in a real browser."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


def test_hot_water_and_a_source_are_entered_and_survive_a_reload(visitor):
    visitor.open("ground-and-loads")
    visitor.unfold("Hot water with its own COP")
    visitor.type("Hot water per year (MWh)", "12")
    expect(visitor.headlines).to_contain_text("Hot water per year 12 MWh")
    visitor.unfold("Regeneration from a source")
    visitor.type("Heat of the source per year (MWh)", "20")
    visitor.type("Months of the source", "5-9")
    expect(visitor.box("Months of the source")).to_have_value("May to September")
    expect(visitor.headlines).to_contain_text("Regeneration per year 20 MWh")
    visitor.reload()
    expect(visitor.headlines).to_contain_text("Hot water per year 12 MWh")
