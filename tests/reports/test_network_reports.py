"""The reports of rings, several sources, outages, cooling networks and cold networks."""

import re
from html import unescape

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.analysis.review.cold_network_review import review_cold_network
from ghxlab.analysis.review.cold_network_years import energies, limited_temperatures
from ghxlab.analysis.review.district_review import review_district
from ghxlab.analysis.review.network_peaks import Connections, PipePeaks
from ghxlab.cli import main
from ghxlab.reports.drawings import drawings_chapter
from ghxlab.reports.inputs import inputs_html
from ghxlab.reports.page import report_page

# Without heat loss, the sources supply exactly the 500 kW of the loads.
RING = gx.District(
    fluid="water",
    simulation={"duration": "2 h", "step": "1 h", "pipe_model": "steady"},
    surroundings={"temperature": 10},
    sources=[{"name": "Peak", "node": "B", "load": "200 kW"}, {"name": "Main", "supply_temperature": 80}],
    pipe={"size": "DN 80", "resistance": 1e6},
    consumer={"delta_t": 30},
    pipes=[
        {"name": "one", "from": "A", "to": "plant", "length": 100},
        {"name": "two", "from": "plant", "to": "B", "length": 100},
        {"name": "across", "from": "A", "to": "B", "length": 100},
        {"name": "spur", "from": "A", "to": "C", "length": 50},
    ],
    consumers=[{"name": "flats", "node": "A", "load": "400 kW"}, {"name": "shop", "node": "C", "load": "100 kW"}],
)
COLD = gx.example("cold-network").replace({"simulation.duration": "960 h"})


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr("ghxlab.reports.blocks.figure", lambda drawn, caption, *more: caption)
    for module in ("district_chapters", "cold_network_chapters"):
        monkeypatch.setattr(f"ghxlab.reports.{module}.drawings_chapter", lambda *all: all[-1].left_out("", "", ""))


def words(page):
    return " ".join(unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.S)).split())


def test_the_report_of_a_ring_counts_all_sources():
    text = words(report_page(gx.simulate(RING), "SI"))
    assert "2 sources supply 2 consumers along 350 m of route, which forms 1 ring." in text
    assert "with a peak of 500 kW" in text
    assert re.search(r"Main plant holds the pressure \S+ 300 .* Peak B feeds a load \S+ 200 ", text)
    assert "sources.Main.return_pressure is missing" in text


def test_each_pipe_is_listed_in_the_direction_of_its_highest_flow():
    simulation = gx.simulate(RING)
    peaks = PipePeaks.of(RING, simulation)
    labels = simulation["pipe"].values.tolist()
    ends = dict(zip(labels, zip(peaks.upstream, peaks.downstream, strict=True), strict=True))
    assert (ends["one"], ends["across"], ends["spur"]) == (("plant", "A"), ("B", "A"), ("A", "C"))
    flow, reynolds = (each[labels.index("spur")] for each in (peaks.mass_flow, peaks.reynolds))
    assert flow == pytest.approx(100e3 / (4185 * 30), rel=3e-3)
    assert reynolds == pytest.approx(4 * flow / (np.pi * 0.0825 * 3.54e-4), rel=0.01)  # water at 80 °C


def test_an_outage_is_named_and_decides_the_verdict():
    open_ring = RING.replace({"pipes.across.closed": True})
    assert Connections.of(open_ring) == (0, ["across"], [], [])
    text = words(report_page(RING.replace({"pipes.spur.closed": True}), "SI"))
    assert "The network does not meet all of its loads." in text
    assert "The pipe “spur” is closed for the whole simulation. This cuts off “shop”." in text
    assert "spur (closed)" in text


def test_cooling_is_reported_as_a_positive_number():
    consumers = [{"node": "A", "cooling_load": "400 kW"}, {"node": "C", "cooling_load": "100 kW"}]
    cooling = RING.replace({"sources.Main.supply_temperature": 6, "consumer.delta_t": 8, "consumers": consumers})
    assert review_district(cooling).results.source_power == pytest.approx(500e3, rel=1e-4)
    text = words(report_page(cooling, "SI"))
    assert re.search(r"supply (1000 kWh|1\.?0* MWh) of cooling, with a peak of 500 kW", text)
    assert "at no more than 6" in text


def test_the_command_lists_each_source(tmp_path, capsys):
    gx.save(RING, tmp_path / "ring.toml")
    assert main(["run", str(tmp_path / "ring.toml")]) == 0
    assert re.search(r"Main +plant +0.60*\n +Peak +B +0.40*", capsys.readouterr().out)


def test_the_months_of_a_cold_network_add_up_to_its_totals():
    result = gx.simulate(COLD)
    months = energies(result, COLD, by_month=True)
    assert months.starts.tolist() == [0, 31 * 24]
    assert months.heat["boreholes"].sum() == pytest.approx(result["heat_supplied"].item())
    assert months.heat["pipes"].sum() == pytest.approx(-result["heat_lost"].item())
    assert months.electricity["circulators"].sum() == pytest.approx(result["pump_electricity"].item())
    (limited,) = limited_temperatures(result, COLD)
    assert limited.margins[0].extreme == pytest.approx(result["lowest_supply_temperature"].item())
    assert len(gx.plot(result, units="US").axes) == 3


@pytest.mark.slow
@pytest.mark.parametrize("applies_to", ["mean fluid", "heat pump inlet"])
def test_the_report_of_a_sizing_just_reaches_the_limit(applies_to):
    district = COLD.replace({"source.borefield.limits.applies_to": applies_to, "source.borefield.borehole.depth": None})
    review = review_cold_network(district)
    assert review.is_at_required_depth
    assert 0 <= review.temperatures[0].margins[0].margin < 0.02
    text = words(report_page(review.sizing, "SI"))
    assert "keeps its temperature limits at the required depth" in text
    assert "a mean year" not in text.partition("Assumptions")[0]


def test_a_cold_network_that_passes_its_limit_or_lacks_an_input_says_so():
    too_cold = gx.simulate(COLD.replace({"source.borefield.borehole.depth": 100}))
    assert "The network does not keep its temperature limits." in words(report_page(too_cold, "US"))
    text = words(report_page(COLD.replace({"consumer.heat_pump": None}), "SI"))
    assert "The network is not simulated. consumers.house 1.heat_pump is missing." in text


def test_a_cold_network_without_pipes_has_a_whole_report(monkeypatch):
    monkeypatch.setattr("ghxlab.reports.cold_network_chapters.drawings_chapter", drawings_chapter)
    alone = COLD.replace({"pipes": None, "nodes": None, "consumers": [{"node": "plant"}]})
    text = words(report_page(gx.simulate(alone), "SI"))
    assert "serves the heat pumps of 1 consumer. It has 1 borefield with 14 boreholes." in text
    assert "Hydraulic schematic" in text
    assert "Not included" not in text


def test_the_inputs_of_listed_borefields_have_their_own_tables():
    field = gx.example("school").replace({"fluid": None, "assumed": {"ground.conductivity": "a guess"}})
    text = words(inputs_html(COLD.replace({"sources": [{"name": "West", "borefield": field}]}), "SI"))
    assert "sources.West.borefield.boreholes" in text
    assert "2.4 W/(m K) (assumed)" in text
    assert "Borehole(" not in text
