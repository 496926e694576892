"""A plant's simulation against steady designs and heat balances, with its findings and errors."""

import exports
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import CONSTANT_FLUID, codes, message
from hypothesis import given, settings
from hypothesis import strategies as st
from random_fields import fields

import ghxlab as gx

HOURS = np.arange(8760)
SINGLE = {"borehole.probe": "single U"}
TABLE = [{"inlet_temperature": -5, "cop": 3, "cooling_cop": 9}, {"inlet_temperature": 20, "cop": 6, "cooling_cop": 5}]


def assert_a_steady_design_agrees(plant, result, steps, rtol=1e-3):
    for step in steps:
        now = result.isel(time=step)
        operating_point = {"operation.mass_flow": now.mass_flow, "operation.temperature": now.fluid_temperature}
        steady = gx.design(plant.replace(operating_point))
        assert now.pressure_drop == pytest.approx(steady.pressure_drop.item(), rel=rtol)
        assert now.least_reynolds == pytest.approx(
            steady.reynolds.where(steady.reynolds > 0).min().item(), rel=5 * rtol
        )
        if "pump_power" in steady:
            assert now.pump_power == pytest.approx(steady.pump_power.item(), rel=rtol)


@settings(max_examples=12)
@given(fields(most=6, transitions=["blend"]), st.sampled_from([2, 6]))
def test_any_network_has_the_pressure_drop_of_its_steady_design_and_conserves_heat(house, field, delta_t):
    boreholes = [each.given() | {"x": 8 * number, "y": 0} for number, each in enumerate(field.boreholes)]
    changes = {"boreholes": boreholes, "pipes": field.pipes, "hydraulics": field.hydraulics, "fluid": "MEG 50 %"}
    plant = house.replace(changes | {"operation.delta_t": delta_t, "borehole.pipe_outer_diameter": 0.045})
    result = gx.simulate(plant)
    running = result.isel(time=result.mass_flow > 0)
    running = running.isel(time=running.fluid_temperature > plant.fluid.freezing_point)
    carried = running.mass_flow * plant.fluid.heat_capacity(running.fluid_temperature)
    np.testing.assert_allclose(
        carried * (running.outlet_temperature - running.inlet_temperature), running.ground_load, 1e-5
    )
    assert_a_steady_design_agrees(plant, running, [0, 700, 2500, 4000])


@pytest.mark.parametrize("transition", ["blend", "step"])
@pytest.mark.parametrize("flow", [0.65, 0.72, 0.8])
def test_at_the_transition_resistance_and_regime_belong_to_the_temperature(house, flow, transition):
    plant = house.replace(SINGLE | {"operation.mass_flow": flow, "hydraulics.transition": transition})
    result = gx.simulate(plant)
    on = result.isel(time=result.mass_flow > 0)
    reynolds = flow / (np.pi * 0.026 * plant.fluid.viscosity(on.fluid_temperature))
    assert reynolds.min() < 2300 < reynolds.max()
    np.testing.assert_allclose(on.least_reynolds, reynolds, rtol=1e-4)
    gap = on.ground_load / 480 * on.borehole_resistance
    np.testing.assert_allclose(on.wall_temperature - on.fluid_temperature, gap, atol=1e-9)
    assert_a_steady_design_agrees(plant, on.isel(time=abs(reynolds - 2300) > 1), range(0, 8000, 1500))


def test_injection_that_fits_neither_regime_rests_at_the_critical_reynolds_number(house):
    plant = house.replace(SINGLE | {"operation.mass_flow": 0.62, "hydraulics.transition": "step"})
    result = gx.simulate(plant)
    resting = result.isel(time=(abs(result.least_reynolds - 2300.001) < 0.001) & (result.ground_load < 0))
    assert resting.sizes["time"] > 10
    assert "transition" in codes(result)


def test_at_standstill_all_is_finite_and_the_fluid_rests_at_the_walls(house):
    result = gx.simulate(house.replace({"loads": {"heating": 5000.0 * (HOURS % 24 < 8)}, "operation.delta_t": 3}))
    assert all(np.isfinite(each).all() for each in result.data_vars.values() if "time" in each.dims)
    still = result.isel(time=HOURS % 24 >= 8)
    assert not still.pump_power.any()
    assert (still.inlet_temperature == still.wall_temperature).all()
    assert result.running_time == 365 * 8 * 3600
    assert result.time[0] == 3600


def test_delta_t_is_held_down_to_the_minimum_flow(house):
    result = gx.simulate(house.replace({"operation.delta_t": 4, "operation.minimum_flow": 0.3}))
    on = result.isel(time=result.mass_flow > 0)
    assert on.mass_flow.min() == pytest.approx(0.3 * on.mass_flow.max())
    free = on.isel(time=on.mass_flow > on.mass_flow.min())
    np.testing.assert_allclose(abs(free.outlet_temperature - free.inlet_temperature), 4, rtol=1e-5)


def test_a_series_of_the_same_flows_gives_the_same_run(house):
    by_delta_t = gx.simulate(house.replace({"operation.delta_t": 4, "operation.minimum_flow": 0.3}))
    by_series = gx.simulate(house.replace({"operation.mass_flow_series": by_delta_t.mass_flow}))
    np.testing.assert_allclose(by_series.fluid_temperature, by_delta_t.fluid_temperature, atol=5e-3)


def test_a_pump_without_a_stated_flow_runs_at_its_operating_point(house):
    plant = house.replace({"operation.mass_flow": None, "pump": gx.example("wehrli-pump").pump})
    now = gx.simulate(plant).isel(time=500)
    steady = gx.design(plant.replace({"operation.temperature": now.fluid_temperature}))
    assert now.mass_flow == pytest.approx(steady.mass_flow.item(), rel=1e-3)
    assert now.pump_power == pytest.approx(steady.pump_power.item(), rel=2e-3)


def test_a_pump_that_is_too_small_says_when(house):
    result = gx.simulate(house.replace({"operation.mass_flow": 3, "pump": gx.example("wehrli-pump").pump}))
    assert message(result, "pump_too_small").endswith("This is so whenever the pump runs.")
    assert np.isnan(result.pump_energy)


@pytest.mark.parametrize("solver", [{}, {"simulation.borehole_capacity": True}], ids=["superposed", "stepped"])
@pytest.mark.parametrize(
    ("heating", "flows", "sentence"),
    [
        (1000.0 * (HOURS % 24 < 8), np.full(8760, 0.1), "This is so whenever the pump runs."),
        (np.full(8760, 1000.0), np.full(8760, 0.1), "This is so throughout the simulation."),
        (
            1000.0 * (HOURS % 24 < 8),
            np.where(HOURS % 24 == 5, 0.1, 3),
            "This happens for 365 h in total, first in year 1, 1 Jan, 06:00.",
        ),
    ],
)
def test_a_finding_says_when_it_applies(house, solver, heating, flows, sentence):
    plant = house.replace({"loads": {"heating": heating}, "operation.mass_flow_series": flows} | solver)
    assert message(gx.simulate(plant), "laminar").endswith(sentence)


@pytest.mark.parametrize("changes", [{}, SINGLE | {"hydraulics.transition": "step"}, {"operation.delta_t": 3}])
def test_the_cop_follows_the_inlet_and_the_energies_add_up(house, changes):
    result = gx.simulate(house.replace(changes | {"loads.side": "building", "heat_pump.table": TABLE}))
    heating, cooling = np.asarray(house.loads.heating), np.asarray(house.loads.cooling)
    share = (result.outlet_temperature + 5) / 25
    np.testing.assert_allclose(result.heat_pump_power, heating / (3 + 3 * share) + cooling / (9 - 4 * share), rtol=1e-9)
    np.testing.assert_allclose(result.ground_load + result.heat_pump_power, heating - cooling, atol=0.2)
    assert result.pump_share == pytest.approx(
        result.pump_power.sum() / (result.pump_power + result.heat_pump_power).sum()
    )


def test_the_monthly_estimates_are_exact_for_an_on_off_load(house):
    plant = house.replace({"loads": {"heating": 5000.0 * (HOURS % 24 < 8)}, "fluid": CONSTANT_FLUID})
    for result in (gx.simulate(plant), gx.simulate(plant.replace({"operation.delta_t": 3}))):
        assert result.full_load_time == pytest.approx(365 * 8 * 3600)
        assert result.monthly_pump_energy == pytest.approx(result.pump_energy.item())


def test_shorter_steps_end_each_hour_where_hourly_ones_do(house):
    fine = gx.simulate(house.replace({"simulation.step": "15 min"}))
    np.testing.assert_allclose(fine.fluid_temperature[3::4], gx.simulate(house).fluid_temperature, atol=1e-6)


def test_a_fluid_that_freezes_says_when_and_by_how_much(house):
    result = gx.simulate(house.replace({"fluid": "water", "borehole.depth": 50}))
    assert f"{-result.inlet_temperature.min():.1f} K below its freezing point" in message(result, "frost")
    assert "first in year 1, " in message(result, "frost")
    assert "limit_exceeded" in codes(result)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"fluid": "HX24"}, "fluid_range"),
        ({"fluid": "ethanol 20 %", "ground.surface_temperature": 45}, "fluid_range"),
        (
            {"heat_pump.table": [{"inlet_temperature": 7, "cop": 4}, {"inlet_temperature": 9, "cop": 5}]},
            "heat_pump_range",
        ),
        ({"heat_pump": {"capacity": 5000, "cop": 4}}, "heat_pump_too_small"),
        ({"operation.minimum_flow": 0.3}, "unused_input"),
        ({"loads": {"heating": np.ones(2 * 8760)}}, "unused_input"),
        ({"operation.mass_flow_series": np.full(8760, 0.8)}, "unused_input"),
        ({"operation.mass_flow": 0.1, "borehole.effective_resistance": 0.1}, "thermal_range"),
        ({"operation.mass_flow": 3, "hydraulics.friction": "konakov"}, "friction_range"),
    ],
)
def test_doubtful_inputs_give_a_finding(house, changes, code):
    assert code in codes(gx.simulate(house.replace(changes))) - codes(gx.simulate(house))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"loads": None}, "loads is missing"),
        ({"loads": {"heating": np.zeros(8760)}}, "no load at all"),
        ({"loads.heating": np.ones(100)}, "whole years"),
        ({"loads.heating": -np.ones(8760)}, "hour 1 is -1"),
        ({"loads.side": "building"}, "heat_pump.cop is missing"),
        ({"borehole.pipe_offset": 0.015}, "overlap"),
        ({"borehole.pipe_offset": 0.07}, "outside the bore"),
        (
            {"boreholes": [{"x": 1, "y": 2}, {"x": 9, "y": 2}, {"x": 1, "y": 2}]},
            "B1 and B3 overlap, because their axes are only 0 m apart",
        ),
        ({"boreholes": [{"x": 1, "y": 2}, {}]}, "boreholes.B2.x is missing"),
        ({"field.spacing": None}, "field.spacing is missing"),
        ({"field.rows": 1001}, "takes at most 2000 boreholes"),
        ({"operation.mass_flow": 0}, "cannot reach the ground"),
        ({"operation.mass_flow_series": 1.0 * (HOURS != 30)}, "is 0 in year 1, 2 Jan, 07:00"),
        ({"simulation": {"years": 20, "step": 60}}, "10,512,000 steps"),
        ({"simulation.step": "7 min"}, "must divide an hour"),
    ],
)
def test_bad_input_is_named(house, changes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.simulate(house.replace(changes))


def test_a_closed_borehole_takes_no_part(house):
    three = [{"x": 0, "y": 0}, {"x": 6, "y": 0}, {"x": 0, "y": 6}]
    results = (gx.simulate(house.replace({"boreholes": each})) for each in (three, [*three, {"closed": True}]))
    xr.testing.assert_allclose(*results)


def test_a_run_is_exported_and_swept(house, tmp_path):
    result = gx.simulate(house)
    for suffix in ("csv", "nc"):
        gx.export(result, tmp_path / f"run.{suffix}")
    np.testing.assert_allclose(pd.read_csv(tmp_path / "run.csv")["pressure_drop (kPa)"], result.pressure_drop / 1000)
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "run.nc").pump_power, result.pump_power)
    swept = gx.sweep(gx.simulate, house, {"operation.mass_flow": [0, 0.8]})
    np.testing.assert_array_equal(swept.pump_energy, [np.nan, result.pump_energy])


def test_an_imposed_resistance_in_series_stays_plausible_at_a_very_low_flow(house):
    result = gx.simulate(
        house.replace({"field.in_series": 2, "operation.delta_t": 3, "borehole.effective_resistance": 0.1})
    )
    assert 0 < result.lowest_temperature < result.highest_temperature < 15


def test_a_run_that_ends_before_its_loads_have_settled_carries_a_warning(house, monkeypatch):
    plant = house.replace({"loads.side": "building", "heat_pump.table": TABLE})
    assert "not_converged" not in codes(gx.simulate(plant))
    monkeypatch.setattr("ghxlab.analysis.simulation.superposition_solver._ITERATIONS_BEFORE_ACCEPTING", 0)
    assert "% of the peak load" in message(gx.simulate(plant), "not_converged")


def test_loads_of_a_building_simulation_are_not_put_on_the_ground_without_a_warning(house, tmp_path):
    (tmp_path / "eplusout.csv").write_text(exports.eplusout(), encoding="utf-8")
    plant = house.replace({"loads": None}).replace({"loads": gx.read_loads(tmp_path / "eplusout.csv")})
    assert "loads.side" in message(gx.simulate(plant), "load_side")
    assert "load_side" not in codes(gx.simulate(plant.replace({"loads.side": "ground"})))


def test_weather_beside_hourly_loads_is_said_to_be_unused(house):
    assert "weather" in message(gx.simulate(house.replace({"weather.temperature": np.full(8760, 5.0)})), "unused_input")
