"""Pumps, in cases that can be worked out by hand.

At the flow V, the pump gives 200 kPa (1 - (V / 2 l/s)²), and the loop has a pressure drop of 100 kPa (V / 1 l/s)².
"""

import numpy as np
import pytest
from helpers import assert_same_as_a_loop, codes, field_of, message

import ghxlab as gx

CURVE = [
    {"volume_flow": 0, "pressure": 2e5, "power": 150},
    {"volume_flow": 1e-3, "pressure": 1.5e5, "power": 250},
    {"volume_flow": 2e-3, "pressure": 0, "power": 350},
]


def plant(flow=1e-3, **pump):
    component = {"name": "loop", "pressure_drop": 1e5, "volume_flow": 1e-3}
    wide = {"pipe_inner_diameter": 1, "depth": 1}
    return field_of([wide], flow=flow, components=[component], pump={"curve": CURVE} | pump)


@pytest.mark.parametrize("series", [1, 2])
@pytest.mark.parametrize("parallel", [1, 3])
@pytest.mark.parametrize("speed", [1, 0.6])
def test_the_operating_point_is_where_the_two_parabolas_meet(series, parallel, speed):
    result = gx.design(plant(None, in_series=series, in_parallel=parallel, speed=speed))
    litres = speed * np.sqrt(200 * series / (100 + 50 * series / parallel**2))
    assert result.total_volume_flow.item() == pytest.approx(litres / 1000, rel=1e-5)
    expected = series * parallel * speed**3 * (150 + 100 * litres / parallel / speed)
    assert result.pump_power.item() == pytest.approx(expected, rel=1e-4)
    assert "pump_too_small" not in codes(result)


def power_for(litres, kilopascals):
    speed = np.sqrt((kilopascals + 50 * litres**2) / 200)
    return speed**3 * (150 + 100 * litres / speed)


@pytest.mark.parametrize(
    ("pump", "watts"),
    [
        ({"control": "speed"}, power_for(0.5, 25)),
        ({"control": "fixed speed"}, 200),
        ({"control": "bypass"}, 150 + 100 * np.sqrt(175 / 50)),
        ({"control": "constant pressure", "set_pressure": 1e5}, power_for(0.5, 100)),
        ({"control": "proportional pressure", "set_pressure": 1e5, "set_flow": 1e-3}, power_for(0.5, 75)),
        ({"minimum_speed": 0.8}, 0.8**3 * (150 + 50 / 0.8)),
        ({"control": "throttle", "efficiency": 0.5}, 0.5 * 187.5 / 0.5),
        ({"control": "constant pressure", "set_pressure": 1e5, "efficiency": 0.5, "curve": None}, 100),
    ],
)
def test_each_control_takes_the_power_worked_out_by_hand(pump, watts):
    assert gx.design(plant(5e-4, **pump)).pump_power.item() == pytest.approx(watts, rel=1e-4)


@pytest.mark.parametrize("flows", [[0, 2], [0.5, 1.5], [0, 0.4, 0.8, 1.2, 1.6, 2]])
def test_few_or_many_points_in_any_order_give_the_same_curve(flows):
    curve = [{"volume_flow": q / 1000, "head": (200 - 50 * q**2) / 9.80665} for q in reversed(flows)]
    assert gx.design(plant(curve=curve)).available_pressure.item() == pytest.approx(1.5e5, rel=2e-3)


def test_a_lighter_fluid_gets_the_same_head_and_so_less_pressure():
    assert gx.design(plant().replace({"fluid.density": 900})).available_pressure.item() == pytest.approx(
        1.35e5, rel=1e-5
    )


def test_a_pump_that_cannot_reach_the_flow_says_what_it_delivers_and_gives_no_power():
    result = gx.design(plant(1.5e-3))
    assert "It delivers 1.155 l/s" in message(result, "pump_too_small")
    assert np.isnan(result.pump_power)
    assert "pump_too_small" in codes(gx.design(plant(control="constant pressure", set_pressure=5e4)))


@pytest.mark.parametrize(
    "pump",
    [
        {"curve": [{"volume_flow": 0, "pressure": 2e5}, {"volume_flow": 5e-4, "pressure": 1.9e5}]},
        {"curve": None, "efficiency_class": "reference", "in_series": 20, "in_parallel": 20},
        {"curve": None, "efficiency": 0.5, "nominal_flow": 2e-3},
    ],
)
def test_leaving_the_known_range_is_a_finding(pump):
    assert "pump_range" not in codes(gx.design(plant()))
    assert "pump_range" in codes(gx.design(plant(**pump)))


def test_a_class_gives_the_published_regression_for_each_pump():
    result = gx.design(plant(curve=None, efficiency_class="High", in_series=2))
    assert result.pump_efficiency.item() == pytest.approx(0.321 * 50**0.115, rel=1e-5)


def test_a_sweep_with_a_curve_equals_a_loop(oslo):
    curve = [
        {"volume_flow": q, "head": h, "efficiency": e} for q, h, e in [(0, 32, 0), (0.01, 28, 0.7), (0.02, 12, 0.6)]
    ]
    axes = {"operation.volume_flow": [0, 0.005, 0.016], "pump.speed": [0.5, 1], "pump.control": ["speed", "bypass"]}
    assert_same_as_a_loop(gx.design, oslo.replace({"pump": {"curve": curve}}), axes)


def test_the_index_weighs_part_load_as_the_rule_says():
    reference = 1.7 * 100 + 17
    assert gx.energy_efficiency_index(100, [reference] * 4) == pytest.approx(0.49)
    assert gx.energy_efficiency_index(100, [200, 100, 60, 25]) == pytest.approx(0.49 * (12 + 15 + 21 + 11) / reference)
    assert gx.circulator_efficiency(100, "reference") == pytest.approx(100 / reference)


@pytest.mark.parametrize(
    ("pump", "words"),
    [
        ({"curve": CURVE[:1]}, "two points or more"),
        ({"curve": [{"volume_flow": 0, "head": 5}, {"volume_flow": 1e-3, "head": 6}]}, "must fall"),
        ({"curve": [CURVE[0], CURVE[1] | {"power": 100}]}, "at 1 l/s the hydraulic power is above"),
        ({"curve": [CURVE[0] | {"power": None}, CURVE[1]]}, "at two points"),
        ({"curve": None, "control": "bypass", "efficiency": 0.5}, "pump.curve is missing"),
        ({"control": "constant pressure"}, "pump.set_pressure is missing"),
    ],
)
def test_a_wrong_pump_is_refused(pump, words):
    with pytest.raises(gx.InputError, match=words):
        gx.design(plant(**pump))


def test_a_class_is_not_stretched_past_its_range():
    with pytest.raises(gx.InputError, match="power = 5000: the value must lie between 0 W and 300 W"):
        gx.circulator_efficiency([50, 5000])


def test_a_curve_through_three_points_never_rises_above_them():
    curve = [{"volume_flow": litres / 1e3, "pressure": kpa * 1e3} for litres, kpa in [(0, 240), (1.8, 230), (2, 150)]]
    assert 230e3 < gx.design(plant(curve=curve)).available_pressure < 240e3


def test_a_set_pressure_that_is_too_low_is_named():
    result = gx.design(plant(control="constant pressure", set_pressure=5e4))
    assert "pump.set_pressure is too low" in message(result, "pump_too_small")
