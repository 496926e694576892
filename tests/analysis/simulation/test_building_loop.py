"""Four heat pumps of 3 tons, 20 m apart on a line, with loads and pressure drops that can be worked by hand."""

import numpy as np
import pandas as pd
import pytest
from helpers import CONSTANT_FLUID, codes
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx

LAYOUTS = ["one pipe", "reverse return", "direct return"]
FLOW, GRADIENT = 5e-4, 200


@pytest.fixture(scope="module")
def line(house):
    def plant(loads, layout, sizes=(1, 1, 1, 1), **loop):
        heat_pumps = [
            {
                "x": 20 * (n + 1),
                "y": 0,
                "size": size,
                "loads": {"heating" if load > 0 else "cooling": np.full(8760, abs(load))},
            }
            for n, (load, size) in enumerate(zip(loads, sizes, strict=True))
        ]
        ratings = {"capacity": 8000, "cop": 4, "cooling_capacity": 9000, "cooling_cop": 5}
        plain = {"unit_flow": FLOW, "pressure_gradient": GRADIENT, "field_loss": "gradient", "drive_losses": False}
        sections = {"heat_pumps": heat_pumps, "heat_pump": ratings, "building_loop": plain | {"layout": layout} | loop}
        return house.replace(
            sections | {"loads": None, "fluid": CONSTANT_FLUID, "operation": {}, "borehole.depth": 300}
        )

    return plant


def by_cv(*coefficients):
    """Return the pressure drop of valves in series at FLOW, in Pa. Each drops 1 psi at a flow of Cv gpm."""
    return sum(6894.76 * (FLOW / 6.30902e-5 / each) ** 2 for each in coefficients)


def test_with_the_first_and_third_heat_pump_on_the_pressure_drop_follows_equation_7_11(line):
    now = gx.simulate(line([4000, 0, 2000, 0], "reverse return")).isel(time=100)
    to_third = 20 * ((2 / 4) ** 2 + (1 / 3) ** 2 + (1 / 2) ** 2) + 20 * (2 / 3) ** 2 + 80 * (2 / 4) ** 2
    to_first = 20 * (2 / 4) ** 2 + 20 * (1 + (1 / 2) ** 2 + (2 / 3) ** 2) + 80 * (2 / 4) ** 2
    expected = GRADIENT * (max(to_first, to_third) + 600 / 4) + by_cv(8, 23.5, 23.5, 25)
    assert now.pressure_drop == pytest.approx(expected, rel=2e-3)
    assert now.supply_flow.values == pytest.approx(FLOW * np.array([2, 1, 1, 0]))
    assert (now.operating_share, now.pump_running_share) == pytest.approx((0.5, 3 / 8))
    assert now.pump_power == pytest.approx(2 * FLOW * expected / 0.7 * 3 / 8, rel=2e-3)


def test_what_one_heat_pump_leaves_of_the_minimum_flow_is_bypassed(line):
    now = gx.simulate(line([0, 4000, 0, 0], "direct return")).isel(time=100)
    assert (now.total_volume_flow, now.bypass_flow) == pytest.approx((1.2 * FLOW, 0.2 * FLOW))
    expected = GRADIENT * (40 / 16 + 40 / 9 + 600 * 0.09) + by_cv(8, 23.5, 23.5, 25, 5.2)
    assert now.pressure_drop == pytest.approx(expected, rel=2e-3)


def test_one_pipe_cools_from_one_heat_pump_to_the_next_and_speeds_up_near_the_limit(line):
    run = gx.simulate(line([8000, 8000, 8000, 8000], "one pipe"))
    on = run.isel(time=slice(100, None))
    share = 1 - 0.7 * ((on.outlet_temperature - 2) / 6).clip(0, 1)
    np.testing.assert_allclose(on.total_volume_flow, 4 * FLOW * share, rtol=5e-3)
    fall = on.ground_load / 4 / (on.mass_flow * 4000)
    np.testing.assert_allclose(on.unit_inlet_temperature[:, 3], on.outlet_temperature - 3 * fall, atol=5e-3)
    hydraulic = FLOW * by_cv(8, 23.5, 21)
    assert on.circulator_power[0] == pytest.approx(4 * hydraulic / (0.321 * hydraulic**0.115), rel=2e-3)


@settings(max_examples=10)
@given(st.lists(st.sampled_from([-12000, -3000, 500, 5000, 11000]), min_size=4, max_size=4), st.sampled_from(LAYOUTS))
def test_loads_are_met_by_heat_pump_and_heater_or_reported_and_the_heat_adds_up(line, loads, layout):
    sizes, loads = np.array([1, 2, 0.5, 1]), np.array(loads)
    run = gx.simulate(line(loads, layout, sizes))
    now, capacity = run.isel(time=50), sizes * np.where(loads > 0, 8000, 9000)
    ratio = np.minimum(abs(loads) / capacity, 1)
    drawn = np.polyval([0.01514, -0.1053, 1.080, 0.009881], ratio) * capacity / np.where(loads > 0, 4, 5)
    assert now.heat_pump_power == pytest.approx(drawn.sum())
    assert now.heating_delivered + now.auxiliary_power == pytest.approx(loads.clip(0).sum())
    assert ("unmet_load" in codes(run)) == (-loads > capacity).any()
    balance = now.heating_delivered - now.cooling_delivered - now.heat_pump_power - now.ground_load
    assert -1e-6 <= balance <= now.get("circulator_power", 0) + 1e-6


def test_heat_pumps_without_loads_share_those_of_the_plant_and_all_is_saved_and_exported(line, tmp_path):
    own = line([1000, 2000, 1000, 1000], "one pipe", (1, 2, 1, 1))
    shared = own.replace({"heat_pumps.*.loads": None, "loads": {"heating": np.full(8760, 5000)}})
    assert gx.simulate(shared).total_energy == pytest.approx(gx.simulate(own).total_energy.item())
    gx.save(own, tmp_path / "own.toml")
    assert gx.load(tmp_path / "own.toml") == own
    gx.export(gx.simulate(own), tmp_path / "run.csv")
    assert pd.read_csv(tmp_path / "run.csv")["running_share[HP2] (%)"].tolist() == [12.5] * 8760


def test_a_building_loop_is_sized(line):
    plant = line([3000, 4000, -2000, 5000], "one pipe")
    sized = gx.size(plant)
    assert sized.lowest_temperature == pytest.approx(2, abs=0.01)


def test_a_cooling_cop_that_runs_away_counts_as_boreholes_that_are_too_short(line):
    plant = line([-8000] * 4, "one pipe").replace({"heat_pump.cooling_cop": 7.1, "heat_pump.cooling_cop_slope": -0.13})
    assert "limit_exceeded" in codes(gx.simulate(plant.replace({"borehole.depth": 40})))
    assert gx.size(plant.replace({"limits.maximum": 32})).highest_temperature == pytest.approx(32, abs=0.01)


def test_a_stated_backup_heater_limits_heat_pumps_with_shared_loads(line):
    shared = line([1] * 4, "reverse return").replace(
        {"heat_pumps.*.loads": None, "loads": {"heating": np.full(8760, 4e4)}}
    )
    assert "heat_pump_too_small" in codes(gx.simulate(shared))
    limited = gx.simulate(shared.replace({"building.auxiliary": 1000}))
    assert limited.auxiliary_power.max() == pytest.approx(1000)
    assert "unmet_load" in codes(limited)


def test_the_building_zone_of_a_heat_pump_is_reached_by_its_key():
    assert gx.example("office").replace({"heat_pumps.core 2.building.gains": 5}).heat_pumps[5].building.gains == 5
