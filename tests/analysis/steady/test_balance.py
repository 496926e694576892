"""`balance` and `optimize_flows`, against `design` and against a general optimizer."""

from itertools import pairwise

import numpy as np
import pytest
from helpers import assert_same_as_a_loop, codes, field_of, message, pipe
from hypothesis import given, settings
from hypothesis import strategies as st
from random_fields import circuits, fields, path_losses
from scipy.optimize import minimize

import ghxlab as gx

VALVES = {"valve": "STAD 25"}


@pytest.mark.parametrize("name", ["setting", "kv"])
@given(fields(valve="STAD 25"))
def test_the_settings_give_back_the_target_flows(name, plant):
    balanced = gx.balance(plant)
    again = gx.design(plant.replace({f"boreholes.*.{name}": balanced[name]}))
    np.testing.assert_allclose(again.volume_flow, balanced.wanted_flow, rtol=1e-6)
    assert again.pressure_drop.item() == pytest.approx(balanced.pressure_drop.item(), rel=1e-6)
    assert balanced.setting.max() == pytest.approx(4)


def test_a_valve_has_a_pressure_drop_of_one_bar_at_its_kv_scaled_by_density():
    plant = field_of([{"setting": 2}], flow=3.64 / 3600, borehole=VALVES, fluid={"density": 900, "viscosity": 0.002})
    assert gx.design(plant).valve_loss.item() == pytest.approx(0.9e5)


def test_without_target_flows_the_flow_follows_the_depth():
    result = gx.balance(field_of([{"depth": 100}, {"depth": 300}, {"volume_flow": 2e-4}], borehole=VALVES))
    assert result.volume_flow.values == pytest.approx([2e-4, 6e-4, 2e-4])


def test_target_flows_that_miss_the_total_are_scaled_with_a_finding(oslo):
    result = gx.balance(oslo.replace({"operation.volume_flow": "6.28 l/s"}))
    assert result.volume_flow[0] == pytest.approx(0.00036)
    assert "50.0 %" in message(result, "flows_scaled")
    assert gx.balance(oslo.replace({"operation.volume_flow": None})).total_volume_flow == pytest.approx(0.01256)


def test_a_target_flow_of_zero_shuts_the_valve():
    result = gx.balance(field_of([{"volume_flow": 0}, {}], borehole=VALVES))
    assert result.setting.values.tolist() == [0, 4]
    assert result.index_borehole == "B2"


def test_a_valve_below_its_lowest_setting_is_a_finding_that_a_smaller_valve_fixes():
    plant = field_of([{"volume_flow": 5e-5}, {"depth": 300}], borehole=VALVES)
    assert "B1" in message(gx.balance(plant), "valve_too_tight")
    small = {"name": "small", "settings": [1, 2, 3], "kv": [0.05, 0.2, 1]}
    assert "valve_too_tight" not in codes(gx.balance(plant.replace({"valves": [small], "boreholes.B1.valve": "small"})))


def test_only_a_field_that_needs_throttling_needs_valves(wehrli):
    assert gx.balance(wehrli).pressure_drop.item() == pytest.approx(gx.design(wehrli).pressure_drop.item())
    with pytest.raises(gx.InputError, match=r"boreholes\.B1: valve is missing"):
        gx.balance(wehrli.replace({"boreholes.B1.depth": 100}))


def test_a_sweep_of_balance_equals_a_loop(oslo):
    axes = {
        "operation.temperature": [-9, 0, 4],
        "operation.volume_flow": [0, 0.003, 0.014],
        "boreholes.RB1.depth": [90, 500],
    }
    assert_same_as_a_loop(gx.balance, oslo, axes)


@pytest.mark.slow
@settings(max_examples=100)
@given(fields(most=8, valve="STAD 25"), st.sampled_from([0.02, 0.2, 0.6]), st.randoms())
def test_no_other_flows_within_the_bounds_need_less_head(plant, freedom, random):
    wanted = gx.balance(plant).wanted_flow
    best = gx.optimize_flows(plant, lower=wanted * (1 - freedom), upper=wanted * (1 + freedom))
    assert (abs(best.volume_flow - wanted) <= freedom * wanted * (1 + 1e-9)).all()
    assert best.total_volume_flow == pytest.approx(plant.operation.volume_flow)
    names = [string[0].name for string in circuits(plant) if wanted.sel(borehole=string[0].name) > 0]
    aim, kv = wanted.sel(borehole=names).values, dict.fromkeys(names, 8.59)

    def losses(shares):
        flows = dict.fromkeys(wanted.borehole.values, 0.0) | dict(zip(names, shares * aim, strict=True))
        return np.array(path_losses(plant, flows, kv)) / best.pressure_drop.item()

    rival = minimize(
        lambda x: x[-1],
        [*np.ones(len(aim)), losses(1).max()],
        method="SLSQP",
        bounds=[(1 - freedom, 1 + freedom)] * len(aim) + [(0, None)],
        constraints=[
            {"type": "eq", "fun": lambda x: x[:-1] @ aim / aim.sum() - 1},
            {"type": "ineq", "fun": lambda x: x[-1] - losses(x[:-1])},
        ],
        options={"maxiter": 25},
    ).x[:-1]
    assert losses(rival * aim.sum() / (rival @ aim)).max() >= 1 - 2e-4


def test_without_bounds_the_minimum_head_is_that_of_open_valves(oslo):
    np.testing.assert_allclose(gx.optimize_flows(oslo).volume_flow, gx.design(oslo).volume_flow, rtol=1e-5)


def test_ties_go_to_the_target_flows():
    boreholes = [{"depth": 400, "volume_flow": 5e-4}, {"volume_flow": 2e-4}, {"volume_flow": 3e-4}]
    best = gx.optimize_flows(field_of(boreholes, borehole=VALVES), lower={"B1": "0.4 l/s"})
    assert best.volume_flow.values == pytest.approx([4e-4, 2.5e-4, 3.5e-4], rel=1e-5)


def test_a_minimum_reynolds_number_holds_in_every_u_tube(oslo):
    assert gx.optimize_flows(oslo).reynolds.min() < 5200
    assert gx.optimize_flows(oslo, minimum_reynolds=5200).reynolds.min() == pytest.approx(5200, rel=1e-5)


def test_bounds_labelled_by_borehole_may_come_in_any_order(oslo):
    lower = gx.balance(oslo).wanted_flow * 0.95
    shuffled = gx.optimize_flows(oslo, lower=lower.sortby("borehole"))
    assert shuffled.pressure_drop == gx.optimize_flows(oslo, lower=lower.values).pressure_drop


def test_a_borehole_without_a_valve_keeps_its_natural_share():
    plant = field_of([{"valve": "none"}, {"depth": 50}, {"depth": 200}], borehole=VALVES)
    best = gx.optimize_flows(plant, upper={"B2": 2e-4})
    np.testing.assert_allclose(
        gx.design(plant.replace({"boreholes.*.kv": best.kv})).volume_flow, best.volume_flow, rtol=1e-5
    )
    with pytest.raises(gx.InputError, match="B1: valve is missing"):
        gx.optimize_flows(plant, upper={"B1": 1e-4})


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ({"lower": "0.8 l/s"}, "lower bounds add up to 14.4 l/s, more than the plant's flow of 12.56 l/s"),
        ({"upper": "0.6 l/s"}, "upper bounds add up to 10.8 l/s"),
        ({"lower": {"RB1": 8e-4}, "upper": 7.5e-4}, "lower bound of RB1"),
        ({"minimum_reynolds": 9000}, "with minimum_reynolds = 9000"),
        ({"lower": [1e-4, 2e-4]}, "one for each of the 18"),
        ({"lower": {"RB9": 1e-4}}, "is not the name of a borehole"),
        ({"lower": float("nan")}, "not a finite number"),
        ({"upper": "1 kg/s"}, "not a unit of volume flow"),
    ],
)
def test_impossible_bounds_are_refused_with_the_reason(oslo, bounds, words):
    with pytest.raises(gx.InputError, match=words):
        gx.optimize_flows(oslo, **bounds)


@pytest.mark.parametrize("transition", ["blend", "step"])
@pytest.mark.parametrize("seed", range(6))
def test_headers_around_the_transition_find_flows_no_worse_than_the_target_flows(seed, transition):
    random = np.random.default_rng(seed)
    nodes = ["plant", *(f"N{number}" for number in range(8))]
    pipes = [
        pipe(*ends, random.uniform(2, 60), random.uniform(0.03, 0.05), reverse_return=True) for ends in pairwise(nodes)
    ]
    boreholes = [{"node": nodes[1 + number % 8], "depth": random.uniform(60, 300)} for number in range(24)]
    plant = field_of(boreholes, pipes, 24 * 1.2e-4, borehole=VALVES, hydraulics={"transition": transition})
    wanted = gx.balance(plant)
    best = gx.optimize_flows(plant, lower=wanted.volume_flow * random.uniform(0.1, 0.95, 24))
    assert best.pressure_drop <= wanted.pressure_drop
    again = gx.design(plant.replace({"boreholes.*.kv": best.kv}))
    np.testing.assert_allclose(again.volume_flow, best.volume_flow, rtol=1e-5)
