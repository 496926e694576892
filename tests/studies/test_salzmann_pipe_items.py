"""The drawn curves and table cells of Salzmann's single pipes and measurements, against values from outside ghxlab."""

import numpy as np
import pandas as pd
import pytest

import ghxlab as gx
from ghxlab.physics.pipes import insulation
from ghxlab.studies.rows import MissingMeasurement
from ghxlab.studies.salzmann import measured_variants as variants
from ghxlab.studies.salzmann.measured import PONGAU_FILE, read_pongau
from ghxlab.studies.salzmann.pipe_case import BURIED, PLUG_FLOW, WALL
from ghxlab.studies.salzmann.pipe_run_time import divided
from ghxlab.studies.salzmann.pipes import single_pipe
from tests.support.helpers import measured

# DN 100, from tables 4-3, 4-5 and 4-8.
WATER = 1000 * np.pi / 4 * 0.1071**2  # kg/m
STEEL = 7850 * 460 * np.pi / 4 * (0.1143**2 - 0.1071**2)  # J/(m K)
LOSS = 0.9222 * np.pi * 0.1071  # W/(m K)
LOW, HIGH = 30.75 / 3.6, 61.6 / 3.6  # kg/s


def curves(item, **changes):
    figure = gx.reproduce("Salzmann", item, changes=changes)
    return {line.get_label(): line.get_xydata().T for line in figure.axes[0].lines}


def mean_delay(minutes, outlet):
    """The mean delay of a step at time 0 is the area above its normalized response."""
    share = (outlet - outlet[0]) / (outlet[-1] - outlet[0])
    return np.trapezoid(1 - share[minutes >= 0], minutes[minutes >= 0])


@pytest.mark.parametrize("share", [1.0, 0.5])
def test_a_step_of_temperature_is_delayed_by_the_water_and_then_by_the_steel(share):
    drawn = curves("figure 4-7", flow=share)
    travel = 400 * WATER / (share * LOW) / 60
    minutes, outlet = drawn[PLUG_FLOW]
    exact = 10 + np.where(minutes > travel, 85, 55) * np.exp(-400 * LOSS / (share * LOW * 4190))
    np.testing.assert_allclose(outlet, exact, atol=0.002)
    # The insulation adds another 1 % to the thermal capacity.
    assert mean_delay(*drawn[WALL]) == pytest.approx(travel * (1 + STEEL / (4190 * WATER)), rel=0.015)


def test_after_a_step_of_flow_the_outlet_follows_the_age_of_its_water():
    minutes, outlet = curves("figure A-9")[PLUG_FLOW]
    since = np.clip(60 * minutes, 0, 200 * WATER / HIGH)
    age = since + (200 * WATER - HIGH * since) / LOW
    np.testing.assert_allclose(outlet, 10 + 55 * np.exp(-age * LOSS / (4190 * WATER)), atol=3e-4)


def test_soil_adds_the_resistance_of_a_buried_cylinder():
    table = gx.reproduce("Salzmann", "table 4-8", changes={"surroundings": "buried 0.8 m deep"})
    soil = np.arccosh(2 * 0.8 / 0.1935) / (2 * np.pi * 1.0)
    found = table.loc["DN 100", "computed heat loss coefficient (W/(m K))"]
    assert found == pytest.approx(1 / (1 / LOSS + soil), rel=0.002)


def test_the_rows_of_short_pipes_that_are_timed_are_the_same_pipe():
    result = gx.simulate(divided(single_pipe(), 400, 30))
    assert result.sizes["pipe"] == 30
    assert result.mean_travel_time == pytest.approx(400 * WATER / (30.8 / 3.6))


def test_insulation_hides_the_soil_from_the_front_in_liege():
    measured("PipeDataULg150801.mos")
    np.testing.assert_allclose(curves("figure 4-13")[BURIED], curves("figure 4-12")[PLUG_FLOW], atol=0.15)


def test_the_wall_model_is_drawn_through_the_readings_of_the_file():
    readings = np.loadtxt(measured("PipeDataULg151202.mos"), delimiter=",", skiprows=2)
    drawn = curves("figure 4-11", run="151202", insulation_thickness="13 mm")
    np.testing.assert_allclose(drawn["measured outlet"], readings[:, [0, 3]].T)
    assert np.sqrt(np.mean((np.interp(readings[:, 0], *drawn[WALL]) - readings[:, 3]) ** 2)) < 0.75


def test_table_4_12_has_the_errors_of_equation_3_18():
    readings = np.loadtxt(measured(PONGAU_FILE), delimiter=",", skiprows=2)[13:]
    source, point_2, flow_2, flow_3, flow_4 = readings[:, [1, 2, 6, 7, 8]].T
    length_over_flow = 135 / (flow_2 + flow_3 + flow_4) + 20 / (flow_2 + flow_3) + 76 / flow_2
    # The insulation of table 4-10 alone gives 0.214 W/(m K), and the convection inside the pipe lowers that a little.
    arriving = 283.15 + (source - 283.15) * np.exp(-0.213 * length_over_flow / 4210)
    table = gx.reproduce("Salzmann", "table 4-12")
    by_hand = np.abs(arriving - point_2)[flow_2 > 0.01].mean()
    assert table.loc["2", "computed mean error (K)"] == pytest.approx(by_hand, abs=0.05)


def test_the_stand_in_for_a_standing_return_leaves_the_supply_only_its_own_resistance():
    week = read_pongau(measured(PONGAU_FILE))
    steady_week = week._replace(
        temperatures=pd.DataFrame({"1": 100.0, "outdoor": 0.0}, week.flows.index), flows=0 * week.flows + 0.2
    )
    network = variants.network_of(variants.Variant(variants.TWIN_STANDING, 0.024), steady_week)
    result = gx.simulate(network.replace({"simulation.duration": 900}))
    # Without a heat flow from the return, the supply has the mean of the symmetric and the antisymmetric resistance.
    own = np.mean(insulation.twin_resistances(0.25, 0.0889, 0.1139, 0.0, 0.024, 1.0))
    own += np.arccosh(2 * 0.8 / 0.25) / (2 * np.pi)
    cooling = -100 * np.expm1(-(135 / 0.6 + 20 / 0.4 + 76 / 0.2) / (own * 4215))
    assert 100 - result.supply_temperature.sel(consumer="2")[-1] == pytest.approx(cooling, rel=0.02)


@pytest.mark.slow
@pytest.mark.xdist_group("Sal")
def test_the_makers_conductivity_fits_better_than_the_raised_one_with_every_model():
    measured(PONGAU_FILE)
    table = gx.reproduce("Salzmann", "table 4-13").filter(like="computed").to_numpy()
    assert (table[::2] < table[1::2]).all()


def test_days_in_the_wrong_order_are_refused():
    with pytest.raises(gx.InputError, match="first day"):
        gx.reproduce("Salzmann", "figure 4-16", changes={"first_day": 5, "last_day": 2})


@pytest.mark.parametrize("item", ["figure 4-11", "figure 4-15", "figure 4-33", "table 4-13"])
def test_without_the_files_an_item_says_how_to_get_them(item, monkeypatch, tmp_path):
    monkeypatch.setenv("GHXLAB_DATA", str(tmp_path))
    with pytest.raises(MissingMeasurement, match="ghxlab download"):
        gx.reproduce("Salzmann", item)
