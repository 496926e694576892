"""Checks on the studies' examples that repeat a row of the validation, or that have no published value behind them."""

import numpy as np
import pandas as pd
import pytest
from helpers import codes, measured

import ghxlab as gx
from ghxlab.model.district.district import PIPE_MODELS
from ghxlab.model.district.insulated_pipe import catalogue_size
from ghxlab.studies.gagne_boisvert import antifreeze, building_loops
from ghxlab.studies.lundgard.oslo import scenarios
from ghxlab.studies.others import sandbox
from ghxlab.studies.rows import root_mean_square
from ghxlab.studies.salzmann import pipes, reininghaus_cases
from ghxlab.studies.salzmann.measured import liege_errors


def test_the_sheets_total_follows_from_each_way_of_entering_the_plant(wehrli):
    assert gx.design(wehrli.replace({"operation.delta_t": 3.195})).pressure_drop == pytest.approx(55_940, abs=5)
    from_catalogue = gx.design(wehrli.replace({"fluid": "EWSDruck water", "borehole.pipe_size": "32 mm"}))
    assert from_catalogue.pressure_drop == pytest.approx(55_940, rel=0.003)
    assert gx.design(wehrli).pump_head == pytest.approx(5.70, rel=0.003)
    assert gx.design(wehrli.replace({"borehole.specific_extraction": 30})).depth[0] == pytest.approx(168, abs=1)


@pytest.mark.parametrize("flow", [1500, 2000, 2500, 2700, 3000])
def test_the_wehrli_plant_falls_as_far_short_of_the_measurement_as_the_sheet(wehrli, flow):
    by_gauge, by_sheet, short = (gx.published(f"huber-ochs-2007-table-4-{n}").loc[flow] for n in (1, 2, 3))
    result = gx.design(wehrli.replace({"operation.mass_flow": f"{flow} kg/h"}))
    for column, loss in (("probe", result.loss.sel(part="probe")), ("total", result.pressure_drop)):
        assert loss.item() / 100 == pytest.approx(by_sheet[column], abs=1)
        assert by_gauge[column] - loss.item() / 100 == pytest.approx(short[column], abs=1)


@pytest.mark.parametrize(("conductivity", "limit"), [(1.5, 40), (2.0, 50), (3.0, 55), (3.5, 80)])
def test_the_ground_is_overloaded_above_the_limits_of_huber_and_ochs(wehrli, conductivity, limit):
    loads = np.arange(30.0, 91.0)
    swept = gx.sweep(gx.design, wehrli, {"ground.conductivity": conductivity, "borehole.specific_extraction": loads})
    assert loads[~swept.flagged.sel(finding="ground_overload").values.ravel()].max() == limit


def test_the_frost_warning_comes_only_below_freezing(wehrli):
    assert "frost" in codes(gx.design(wehrli.replace({"borehole.depth": 100})))
    assert "frost" not in codes(gx.design(wehrli))


def test_the_pump_energies_in_oslo_are_its_powers_over_5568_hours(oslo):
    results = scenarios(oslo)
    for case, energy in gx.published("lundgard-2022-table-4-3")["energy (kWh)"].items():
        assert results[case].pump_power.item() / 1000 * 5568 == pytest.approx(energy, rel=0.02)


@pytest.mark.parametrize(("fluid", "temperature"), [("HX24", 0), ("HX35", 0), ("water", 1)])
def test_both_tables_of_fluids_in_oslo_hold_the_commissioned_field(oslo, fluid, temperature):
    found = gx.balance(oslo.replace({"fluid": fluid, "operation.temperature": temperature})).field_pressure_drop
    assert found == pytest.approx(gx.published("lundgard-2022-table-4-4")[fluid][temperature], rel=0.003)
    assert found == pytest.approx(gx.published("lundgard-2022-table-4-5")[fluid][0.1], rel=0.003)


def test_oslo_with_free_flows_and_with_open_valves_matches_a_separate_calculation(oslo):
    free, natural = gx.optimize_flows(oslo, lower="0.60 l/s", upper="0.74 l/s"), gx.design(oslo)
    assert free.field_pressure_drop == pytest.approx(135_200, rel=0.003)
    assert natural.field_pressure_drop == pytest.approx(114_400, rel=0.003)
    assert [natural.volume_flow.min(), natural.volume_flow.max()] == pytest.approx([0.54e-3, 0.88e-3], abs=5e-6)


def test_the_classes_of_circulators_are_in_the_order_of_their_names():
    efficiencies = [gx.circulator_efficiency(50, name) for name in ("best", "high", "low", "COSTIC")]
    assert (np.diff(efficiencies) < 0).all()


def test_a_pump_that_always_draws_the_reference_power_has_an_index_of_0_49():
    drawn = float(50 / gx.circulator_efficiency(50, "reference"))
    assert gx.energy_efficiency_index(50, [drawn] * 4) == pytest.approx(0.49, abs=0.001)


@pytest.mark.parametrize(("power", "grade"), [(190, "B"), (250, "C"), (360, "D"), (361, "F")])
def test_a_grade_holds_up_to_its_limit_in_table_4_1(wehrli, power, grade):
    assert gx.design(wehrli.replace({"heat_pump.capacity": "10 kW", "pump.power": power})).pump_grade == grade


@pytest.mark.parametrize("case", ["water at 4.5 gpm", "water at 9 gpm", "water at 9 gpm in parallel"])
def test_water_would_freeze_in_the_three_ton_house(case):
    assert "frost" in codes(gx.simulate(antifreeze.cases()[case]))


@pytest.mark.parametrize(("case", "head"), [(3, 48e3), (4, 44e3)])
def test_the_long_office_has_the_circulators_of_the_square_one(case, head):
    run = gx.simulate(building_loops.cases()[case, "one pipe"])
    assert run.circulator_pressure_drop == pytest.approx(head, rel=0.02)


def test_the_sandbox_needs_the_thermal_capacity_of_the_borehole():
    path = measured(sandbox.FILE)
    assert root_mean_square(sandbox.errors(path, sandbox.WITHOUT_CAPACITY)) > 1


def test_the_pipe_in_liege_needs_the_thermal_capacity_of_its_wall():
    assert root_mean_square(liege_errors(measured("PipeDataULg150801.mos"), "plug flow")) > 2.5


@pytest.mark.parametrize("step_of", ["temperature", "flow"])
@pytest.mark.parametrize("size", gx.published("salzmann-2017-table-4-8").index)
def test_plug_flow_has_the_exact_delay_and_decay_after_a_step(size, step_of):
    """The eight lengths are one row of pipes, in which the water cools as exp(-age / τ)."""
    least, most = gx.published("salzmann-2017-table-4-8").loc[size, ["least flow (t/h)", "most flow (t/h)"]] / 3.6
    warmer, faster = (95, least) if step_of == "temperature" else (65, most)
    ends, times = [str(length) for length in pipes.LENGTHS], [0, 600, 600, 3600]
    row = {
        "pipe.size": size,
        "simulation.step": 60,
        "pipes": [{"from": a, "to": b, "length": 50} for a, b in zip(["plant", *ends], ends, strict=False)],
        "consumers": [{"node": ends[-1]}],
        "source.supply_temperature": pd.Series([65, 65, warmer, warmer], times),
        "consumer.mass_flow": pd.Series([least, least, faster, faster], times),
    }
    run = gx.simulate(pipes.single_pipe().replace(row))
    mass_per_metre = 1000 * np.pi / 4 * catalogue_size(size)["inner_diameter"] ** 2
    passed = np.interp(run.time, [0, 600, 3600], np.cumsum([0, 600 * least, 3000 * faster]))[:, None]
    after_the_step = passed - mass_per_metre * run.distance.values[1:] - 600 * least
    entered = 600 + after_the_step / np.where(after_the_step > 0, faster, least)
    decay = np.exp(-(run.time.values[:, None] - entered) * run.loss_coefficient.values / (4190 * mass_per_metre))
    exact = 10 + (np.where(entered > 600, warmer, 65) - 10) * decay
    np.testing.assert_allclose(run.node_supply_temperature.values[:, 1:], exact, rtol=0, atol=0.005)


@pytest.mark.parametrize("model", PIPE_MODELS)
@pytest.mark.parametrize("case", reininghaus_cases.CASES)
def test_reininghaus_conserves_energy(case, model):
    changes = {**reininghaus_cases.CASES[case], **(reininghaus_cases.SOIL if model == "soil" else {})}
    run = gx.simulate(gx.example("reininghaus").replace(changes | {"simulation.pipe_model": model}))
    assert run.heat_delivered + run.heat_lost + run.heat_stored == pytest.approx(run.heat_supplied.item(), rel=1e-4)
