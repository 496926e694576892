"""`design`, against other libraries and exact solutions, and its findings and errors."""

import re

import fluids
import ht
import numpy as np
import pygfunction
import pytest
from helpers import codes, field_of, message
from scipy.special import exp1

import ghxlab as gx

GEOMETRY = {
    "borehole.grout_resistance": None,
    "borehole.pipe_offset": 0.04,
    "borehole.pipe_conductivity": 0.4,
    "borehole.grout_conductivity": 1.5,
}


@pytest.mark.parametrize(("probe", "loops"), [("single U", 1), ("double U", 2)])
@pytest.mark.parametrize("joined", [False, True])
def test_the_total_is_the_sum_that_fluids_gives(probe, loops, joined):
    own = {"probe": probe, "zeta": 4, "bends": 2, "sleeves": 1, "joined_at_head": joined}
    own |= {"lead_length": 30, "lead_inner_diameter": 0.04, "lead_zeta": 3}
    component = {"name": "meter", "pressure_drop": 5000, "volume_flow": 0.002}
    plant = field_of([own, own], flow=0.003, components=[component], hydraulics={"roughness": 1e-5})

    def loss(flow, diameter, length, zeta):
        friction = fluids.one_phase_dP(1000 * flow, 1000, 0.002, diameter, 1e-5, length)
        return friction + fluids.dP_from_K(zeta, 1000, flow / (np.pi / 4 * diameter**2))

    expected = (
        loss(0.0015 / loops, 0.032, 200, 9) + loss(0.0015 / (1 if joined else loops), 0.04, 60, 3) + 5000 * 1.5**2
    )
    result = gx.design(plant)
    assert result.pressure_drop.item() == pytest.approx(expected)
    assert result.loss.sum().item() == pytest.approx(expected)
    assert result.hydraulic_power.item() == pytest.approx(expected * 0.003)
    assert "pump_power" not in result


def test_the_pressure_drop_of_laminar_flow_follows_poiseuille():
    result = gx.design(field_of([{}], flow=5e-5))
    assert result.pressure_drop.item() == pytest.approx(128 * 0.002 * 200 * 5e-5 / (np.pi * 0.032**4))
    assert "laminar" in codes(result)


def test_zero_flow_has_no_pressure_drop_and_is_a_finding(wehrli):
    result = gx.design(wehrli.replace({"operation.mass_flow": 0}))
    assert result.pressure_drop == result.pump_power == 0
    assert np.isnan(result.return_temperature)
    assert codes(result) == {"no_flow"}


def test_us_units_give_the_same_result(wehrli):
    us = {
        "operation.mass_flow": "5952.481 lb/h",
        "borehole.depth": "551.1811 ft",
        "heat_pump.capacity": "3.696487 ton",
    }
    assert gx.design(wehrli.replace(us)).pump_share.item() == pytest.approx(
        gx.design(wehrli).pump_share.item(), rel=1e-5
    )


def test_every_variable_has_units_and_a_name(wehrli, oslo):
    for plant in (wehrli, oslo):
        assert all({"units", "long_name"} <= values.attrs.keys() for values in gx.design(plant).data_vars.values())


def test_changing_a_result_does_not_change_the_next(wehrli):
    first = gx.design(wehrli)
    first.pressure_drop.attrs["units"], first.depth.values[0] = "bar", 0
    assert (gx.design(wehrli).pressure_drop.units, gx.design(wehrli).depth[0]) == ("Pa", 168)


def test_the_fluid_carries_the_ground_load(wehrli):
    result = gx.design(wehrli)
    assert 0.75 * 4220 * (result.source_temperature - result.return_temperature).item() == pytest.approx(
        13000 * 3.5 / 4.5
    )


def test_the_g_function_is_near_the_infinite_line_source(wehrli):
    exact = exp1(0.075**2 / (4 * 2.5 / 2.08e6 * 432000)) / 2
    assert gx.design(wehrli).g_function[0].item() == pytest.approx(exact, rel=0.002)


def test_the_convective_heat_transfer_coefficient_follows_gnielinski(wehrli):
    result = gx.design(wehrli).isel(borehole=0)
    expected = ht.turbulent_Gnielinski_smooth_2(result.reynolds.item(), 1.604e-3 * 4220 / 0.5974)
    assert result.nusselt.item() == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize(("probe", "loops"), [("single U", 1), ("double U", 2)])
def test_the_resistance_from_geometry_agrees_with_pygfunction(wehrli, probe, loops):
    result = gx.design(wehrli.replace(GEOMETRY | {"borehole.probe": probe})).isel(borehole=0)
    to_outer_wall = 1 / (np.pi * 0.026 * result.film_coefficient.item()) + np.log(32 / 26) / (2 * np.pi * 0.4)
    places = [(0.04, 0), (-0.04, 0), (0, 0.04), (0, -0.04)][: 2 * loops]
    bore = pygfunction.boreholes.Borehole(168, 0, 0.075, 0, 0)
    pipes = pygfunction.pipes.MultipleUTube(places, 0.013, 0.016, bore, 2.5, 1.5, to_outer_wall, loops, J=0)
    expected = pipes.effective_borehole_thermal_resistance(0.375, 4220)
    # Equation 6-19 is the first term of the exact short circuit, and so a little larger.
    assert expected <= result.borehole_resistance.item() <= 1.03 * expected


def test_an_imposed_resistance_shifts_the_return_by_load_times_resistance(wehrli):
    low, high = (gx.design(wehrli.replace({"borehole.effective_resistance": each})) for each in (0.1, 0.2))
    assert (low.return_temperature - high.return_temperature).item() == pytest.approx(0.1 * 10111.11 / 336)


def test_boreholes_in_series_approach_one_exchanger_with_a_wall_of_ground_temperature(wehrli):
    chain = [{"name": str(n), "after": str(n - 1) if n else None} for n in range(40)]
    changes = {
        "boreholes": chain,
        "borehole.depth": 10,
        "borehole.effective_resistance": 0.1,
        "ground.gradient": 0,
    }
    result = gx.design(wehrli.replace(changes))
    transfer_units = 400 / (2.668029 / (2 * np.pi * 2.5) + 0.1) / (0.75 * 4220)
    expected = 10.4 - result.delta_t.item() / (1 - np.exp(-transfer_units))
    assert result.return_temperature.item() == pytest.approx(expected, abs=1e-3)


def test_the_buildings_demand_stands_in_for_a_missing_capacity(wehrli):
    changes = {"heat_pump.capacity": None, "building": {"heating": 10e3, "hot_water": 2e3, "other": 1e3}}
    assert gx.design(wehrli.replace(changes)).ground_load == gx.design(wehrli).ground_load


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"borehole.depth": 100}, "frost", "-2.2 °C"),
        ({"borehole.depth": 80}, "ground_overload", "about 55 W/m"),
        ({"operation.mass_flow": 0.2}, "laminar", "B1"),
        ({"operation.mass_flow": 0.4}, "transition", "uncertain"),
        ({"pump.efficiency": 0.1}, "pump_share", "12.7 %"),
        ({"pump.power": 30}, "pump_too_small", "30 W"),
        ({"building.heating": 26e3}, "heat_pump_too_small", "50 %"),
        ({"hydraulics.friction": "konakov"}, "friction_range", "from Re 10000"),
        ({"hydraulics.friction": "laminar"}, "friction_range", "below Re 2300"),
        ({"hydraulics.roughness": "0.1 mm"}, "roughness_ignored", "use Colebrook"),
        ({"operation.peak_duration": "3 h"}, "thermal_range", "not 3 h"),
        ({"field.spacing": 0.5}, "thermal_range", "cool each other"),
        ({"fluid": "water", "operation.temperature": 25}, "temperature_mismatch", "25.0 °C"),
        ({"operation.mass_flow": 4}, "high_pressure", "bar"),
    ],
)
def test_findings_appear_when_they_apply_and_not_before(wehrli, changes, code, words):
    assert code not in codes(gx.design(wehrli))
    assert words in message(gx.design(wehrli.replace(changes)), code)


@pytest.mark.parametrize(("key", "value"), [("mass_flow", 0.2), ("volume_flow", "0.13 l/s"), ("delta_t", 12)])
def test_the_value_that_the_laminar_finding_recommends_can_be_entered_and_reaches_re_2300(wehrli, key, value):
    advice = message(gx.design(wehrli.replace({f"operation.{key}": value})), "laminar")
    advised = re.search(rf"operation\.{key} to about (.+?), or", advice)[1]
    assert 2300 <= gx.design(wehrli.replace({f"operation.{key}": advised})).reynolds.min() <= 1.01 * 2300


def test_the_flow_that_the_low_flow_finding_recommends_is_the_minimum_at_a_fixed_resistance(wehrli):
    plant = wehrli.replace({"borehole.effective_resistance": 0.1, "operation.delta_t": 5})
    advised = re.search(r"lower operation\.delta_t to about ([\d.]+ K)", message(gx.design(plant), "low_flow"))[1]
    minimum = 2 * 168 / (4220 * 0.1)  # H / (cp Rb) for two boreholes
    assert minimum <= gx.design(plant.replace({"operation.delta_t": advised})).mass_flow <= 1.01 * minimum


def test_boreholes_that_are_far_too_short_get_no_impossible_temperature_in_their_findings(wehrli):
    result = gx.design(wehrli.replace({"borehole.depth": 2}))
    assert "far too short" in message(result, "frost")
    assert not re.search(r"-\d{3}\.\d °C", result.findings.item())


def test_a_design_says_when_it_does_not_check_frost(wehrli):
    assert "Frost is not checked" not in gx.design(wehrli).assumptions
    assert "Frost is not checked" in gx.design(wehrli.replace({"ground": None})).assumptions


def test_the_length_that_the_overload_finding_recommends_is_just_enough(wehrli):
    advice = message(gx.design(wehrli.replace({"borehole.depth": 80})), "ground_overload")
    length = float(re.search(r"at least (\d+) m", advice)[1])
    assert "ground_overload" not in codes(gx.design(wehrli.replace({"borehole.depth": length / 2})))
    assert "ground_overload" in codes(gx.design(wehrli.replace({"borehole.depth": (length - 1) / 2})))


@pytest.mark.parametrize(("count", "others"), [(1, "."), (2, " and in one other pipe."), (4, " and in 3 other pipes.")])
def test_a_finding_names_one_pipe_and_counts_the_others(count, others):
    plant = field_of([{}] * count, flow=count * 3e-4, hydraulics={"friction": "konakov"})
    assert f"the U-tube of B1 (Re 5968){others}" in message(gx.design(plant), "friction_range")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"operation.temperature": -1}, "operation.temperature: -1 °C is below the freezing point"),
        ({"fluid": None}, "fluid is missing"),
        ({"fluid": "water", "operation.temperature": None}, "operation.temperature is missing"),
        ({"operation.mass_flow": None}, "operation.mass_flow is missing"),
        ({"operation.delta_t": 3, "heat_pump": None}, "heat_pump is missing"),
        ({"borehole.depth": None}, "borehole.depth is missing"),
        ({"borehole.probe": None}, "borehole.probe is missing"),
        ({"borehole.diameter": None}, "borehole.diameter is missing"),
        ({"ground.conductivity": None}, "ground.conductivity is missing"),
        ({"fluid.freezing_point": None}, "fluid.freezing_point is missing"),
        ({"borehole.pipe_offset": 0.04}, "borehole.pipe_conductivity is missing"),
        ({"hydraulics.roughness": "7 mm"}, "hydraulics.roughness is 26.9 %"),
    ],
)
def test_a_missing_or_impossible_key_is_named(wehrli, changes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.design(wehrli.replace(changes))


def test_defaults_are_listed_as_assumptions(wehrli):
    assert "0.007 mm" in gx.design(wehrli.replace({"hydraulics": {}})).assumptions
    assert "0.007 mm" not in gx.design(wehrli).assumptions
