"""What is rounded or left out when a heat network's result, sweep or workbook would be too large."""

from functools import partial

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.analysis.district import time_loop
from ghxlab.analysis.district.series_store import SeriesStore
from ghxlab.analysis.sweeps import assembly
from ghxlab.files import result_tables
from ghxlab.model.results.detail_series import DETAIL_SERIES
from tests.support.district_cases import FOAM, one_pipe

NETWORK = one_pipe(FOAM | {"size": "DN 50"}, {"load": 1e5, "delta_t": 30})
TEMPERATURES = {"source.supply_temperature": [70, 80]}


def test_large_series_are_rounded_and_then_left_out_and_the_result_says_so(monkeypatch):
    whole = gx.simulate(NETWORK)
    assert "precision" not in whole.assumptions
    monkeypatch.setattr(time_loop, "SeriesStore", partial(SeriesStore, large=1))
    rounded = gx.simulate(NETWORK)
    assert set(rounded) == set(whole)
    assert rounded.node_supply_pressure.dtype == np.float32
    assert rounded.node_supply_pressure.values == pytest.approx(whole.node_supply_pressure.values, rel=1e-7)
    assert "single precision" in rounded.assumptions

    monkeypatch.setattr(time_loop, "SeriesStore", partial(SeriesStore, large=1, budget=0))
    reduced = gx.simulate(NETWORK)
    missing = set(whole) - set(reduced)
    assert {"node_supply_pressure", "pipe_gradient"} <= missing
    assert "pipe_mass_flow" not in missing
    assert all(name in reduced.assumptions.partition("are left out")[2] for name in missing)
    assert reduced.highest_gradient == whole.highest_gradient


def test_a_sweep_leaves_out_the_details_before_it_refuses(monkeypatch):
    whole = gx.sweep(gx.simulate, NETWORK, TEMPERATURES)
    without_details = whole.drop_vars(DETAIL_SERIES)
    monkeypatch.setattr(assembly, "MAX_SWEPT_VALUES", sum(each.size for each in without_details.values()))
    reduced = gx.sweep(gx.simulate, NETWORK, TEMPERATURES)
    assert reduced.equals(without_details)
    assert "pipe_mass_flow" in reduced.assumptions
    assert "pipe_mass_flow" in gx.sweep(gx.simulate, NETWORK, TEMPERATURES, keep="pipe_mass_flow")


def test_the_section_source_can_be_swept_as_a_whole():
    swept = gx.sweep(gx.simulate, NETWORK, {"source": [{"supply_temperature": 70}, {"supply_temperature": 80}]})
    assert swept.source_outlet_temperature.isel(time=0).values.tolist() == [70, 80]
    assert gx.table(swept).index.name == "source"


def test_a_workbook_continues_on_further_sheets_and_leaves_out_the_details_before_it_refuses(monkeypatch):
    result = gx.simulate(NETWORK)
    whole = result_tables.sheets(result, "SI")["times"]
    assert whole["pipe_mass_flow[main] (kg/h)"].values == pytest.approx(3600 * 1e5 / (4183 * 30), rel=2e-3)

    monkeypatch.setattr(result_tables, "MAX_SHEET_COLUMNS", 10)
    parts = [frame for title, frame in result_tables.sheets(result, "SI").items() if title.startswith("times")]
    assert {frame.columns[0] for frame in parts} == {whole.columns[0]}
    assert max(frame.shape[1] for frame in parts) == 10
    assert [name for frame in parts for name in frame.columns[1:]] == list(whole.columns[1:])

    monkeypatch.undo()
    monkeypatch.setattr(result_tables, "MAX_CELLS", whole.size)
    reduced = result_tables.sheets(result, "SI")
    assert not any(name.startswith("pipe_") for name in reduced["times"])
    assert "pipe_mass_flow" in reduced["about"]["text"].iloc[-1]
