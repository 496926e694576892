"""`optimize`, against brute force and against what its constraints must mean."""

import numpy as np
import pytest
from helpers import codes, message
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx

FLOW, FLOWS = "operation.mass_flow", (0.3, 1.8)
HEAT_PUMP = {"cop": 4, "cop_slope": 0.1, "cooling_cop": 20, "rated_flow": "1 l/s", "flow_sensitivity": 1}


@pytest.fixture(scope="module")
def plant(house):
    return house.replace({"loads.side": "building", "heat_pump": HEAT_PUMP, "limits": {}, "borehole.probe": "single U"})


def minimum_of_a_sweep(plant, values, frost_margin=3.0, cost=lambda swept: swept.total_energy):
    swept = gx.sweep(gx.simulate, plant, values, keep=["total_energy", "frost_margin"], progress=False)
    is_broken = swept.flagged.sel(finding=["limit_exceeded", "pump_too_small"]).any("finding")
    return cost(swept).where((swept.frost_margin >= frost_margin) & ~is_broken).min().item()


@pytest.mark.slow
@settings(max_examples=4)
@given(
    efficiency=st.floats(0.1, 0.8),
    transition=st.sampled_from(["blend", "step"]),
    fluid=st.sampled_from(["MPG 35 %", "MEG 25 %", "ethanol 20 %"]),
)
def test_no_flow_of_a_sweep_does_better(plant, efficiency, transition, fluid):
    plant = plant.replace({"pump.efficiency": efficiency, "hydraulics.transition": transition, "fluid": fluid})
    found = gx.optimize(plant, {FLOW: FLOWS}).result.total_energy.item()
    assert 0.995 < found / minimum_of_a_sweep(plant, {FLOW: np.geomspace(*FLOWS, 30)}) < 1.0003


@pytest.mark.slow
def test_flow_concentration_and_pipe_size_together_match_a_sweep_and_reach_the_frost_margin(plant):
    sizes = {"borehole.pipe_size": ["32 x 3.0", "40 x 3.7"]}
    best = gx.optimize(plant, {FLOW: FLOWS, "fluid.concentration": ("5 %", "30 %")} | sizes, frost_margin="9 K")
    grid = {FLOW: np.geomspace(*FLOWS, 9), "fluid.concentration": np.linspace(0.05, 0.3, 9)} | sizes
    assert 0.99 < best.result.total_energy / minimum_of_a_sweep(plant, grid, 9.0) < 1.0003
    assert "frost margin" in best.result.binding.item()

    again, before = gx.simulate(best.plant), gx.simulate(plant).total_energy.item()
    assert 9 <= again.frost_margin < 9.1
    assert best.plant == plant.replace(best.choices)
    assert best.result.saving.item() == pytest.approx(before - again.total_energy.item())


def test_the_life_cycle_cost_is_drilling_plus_an_annuity_and_least_at_the_best_depth(plant):
    terms = {"price_per_kwh": 1.5, "price_per_metre": 10, "lifetime": 25, "discount_rate": "3 %"}
    best, annuity = gx.optimize(plant, {"depth": ("50 m", "250 m")}, **terms), (1 - 1.03**-25) / 0.03

    def cost(swept):
        return 10 * 4 * swept["borehole.depth"] + 1.5 * annuity * swept.total_energy / 3.6e6

    least = minimum_of_a_sweep(plant, {"borehole.depth": np.linspace(50, 250, 21)}, cost=cost)
    assert 0.999 < best.result.life_cycle_cost / least < 1.0001
    assert best.result.binding == "nothing"


def test_where_drilling_is_expensive_the_depth_is_that_of_sizing(plant):
    limited = plant.replace({"limits.minimum": 2})
    best = gx.optimize(limited, {"depth": (50, 250)}, price_per_kwh=0.1, price_per_metre=100)
    assert best.choices["depth"] == pytest.approx(gx.size(limited).depth.item(), rel=0.005)
    assert best.result.binding == "minimum temperature"


def test_a_small_pump_limits_the_flow_at_its_operating_point(plant):
    curve = [{"volume_flow": 0, "pressure": "12 kPa"}, {"volume_flow": "1 l/s", "pressure": "6 kPa"}]
    best = gx.optimize(plant.replace({"pump.curve": curve}), {FLOW: FLOWS})
    assert best.result.binding == "pump"
    assert "pump_too_small" not in codes(gx.simulate(best.plant))
    assert "pump_too_small" in codes(gx.simulate(best.plant.replace({FLOW: 1.01 * best.choices[FLOW]})))
    assert "pump" in message(best, "present_plant")


def test_the_curve_is_that_of_simulations_and_a_flat_optimum_is_drawn_flat(plant):
    best = gx.optimize(plant, {"operation.delta_t": ("2 K", "4 K")})
    curve = best.curves["operation.delta_t"]
    at_the_end = gx.simulate(plant.replace({"operation.delta_t": 4})).total_energy
    assert curve.excess[-1].item() == pytest.approx((at_the_end / best.result.total_energy).item() - 1)
    assert curve.excess.min() == 0
    assert "within 1 %" in message(best, "flat_optimum")
    assert gx.plot(best).axes[0].get_ylim()[1] >= 5


def test_valve_strategies_set_the_flows_that_they_name():
    oslo, flows = gx.example("oslo-year").replace({"simulation.years": 1}), {}
    for strategy in ("balanced", "by depth", "least head", "open"):
        best = gx.optimize(oslo, {"valve_strategy": [strategy]})
        flows[strategy] = gx.design(best.plant.replace({"heat_pump": None}))
    wanted = gx.balance(gx.example("oslo")).wanted_flow
    np.testing.assert_allclose(flows["balanced"].volume_flow, wanted, rtol=1e-5)
    np.testing.assert_allclose(flows["by depth"].volume_flow / flows["by depth"].depth, 12.56e-3 / 5_000, rtol=0.1)
    assert np.ptp((flows["by depth"].volume_flow / flows["by depth"].depth).values) < 1e-10
    assert flows["open"].pressure_drop < flows["least head"].pressure_drop < flows["balanced"].pressure_drop


@pytest.mark.parametrize("changes", [{"heat_pump.cop_slope": None}, {"heat_pump.flow_sensitivity": None}])
def test_a_heat_pump_that_does_not_respond_to_the_flow_is_a_finding(plant, changes):
    assert "blind_objective" in codes(gx.optimize(plant.replace(changes), {FLOW: [0.5, 0.8, 1.2]}))


@pytest.mark.parametrize("in_steps", [{}, {"simulation.warm_up_years": 1}])
def test_flow_sensitivity_shifts_the_inlet_by_the_delta_t_beyond_the_rated_one(plant, in_steps):
    fluid = {"density": 1000, "viscosity": 0.002, "heat_capacity": 4000, "conductivity": 0.5, "freezing_point": -20}
    steady = plant.replace({"loads.heating": np.full(8760, 8000.0), "loads.cooling": None, "fluid": fluid} | in_steps)
    last = gx.simulate(steady.replace({FLOW: 0.4})).isel(time=-1)
    seen = last.outlet_temperature - last.ground_load / 4000 * (1 / 0.4 - 1 / 1.0)
    assert last.heat_pump_power.item() == pytest.approx(8000 / (4 + 0.1 * seen.item()), rel=1e-3)


def test_an_option_that_has_no_result_is_a_finding(plant):
    best = gx.optimize(
        plant, {"borehole.pipe_size": ["32 x 3.0", "40 x 3.7"], "borehole.diameter": ["140 mm", "45 mm"]}
    )
    assert "borehole.diameter = 0.045" in message(best.result, "not_judged")


def test_hours_that_switch_between_laminar_and_turbulent_still_add_up_to_the_buildings_heat():
    oslo = gx.example("oslo-year").replace({"heat_pump.cop_slope": 0.12, "limits": None})
    run = gx.simulate(gx.optimize(oslo, {"valve_strategy": ["least head"]}).plant)
    assert "between laminar and turbulent" in message(run, "not_converged")
    given = (run.ground_load + run.heat_pump_power).sum() / oslo.simulation.years
    assert given == pytest.approx(np.sum(oslo.loads.heating), rel=1e-3)


def test_progress_rises_and_its_exception_ends_the_search(plant):
    shares = []

    def stop_midway(share):
        shares.append(share)
        if len(shares) == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        gx.optimize(plant, progress=stop_midway)
    assert 0 <= shares[0] < shares[-1] < 1
    assert shares == sorted(shares)


@pytest.mark.parametrize(
    ("changes", "free", "options", "words"),
    [
        ({"limits.minimum": 9.5}, {FLOW: [0.5, 1]}, {}, r"violates: minimum temperature \(by"),
        ({"pump": None}, {FLOW: FLOWS}, {}, "pump.efficiency is missing"),
        ({}, {"operation.mass_flw": FLOWS}, {}, 'did you mean "mass_flow"'),
        ({}, {FLOW: FLOWS, "operation.delta_t": (2, 5)}, {}, "alternatives"),
        ({}, {"valve_strategy": ["open"]}, {}, "has no valves"),
        ({}, {FLOW: FLOWS}, {"price_per_kwh": 0.2}, "needs both"),
        ({}, {FLOW: list(np.linspace(0.1, 1, 201))}, {}, "200 are allowed"),
        ({}, {}, {}, "Call it as"),
    ],
)
def test_what_cannot_be_optimized_is_named(plant, changes, free, options, words):
    with pytest.raises(gx.InputError, match=words):
        gx.optimize(plant.replace(changes), free, **options)


def test_a_search_that_ends_before_it_has_settled_carries_a_warning(plant, monkeypatch):
    assert "not_converged" not in codes(gx.optimize(plant, {FLOW: FLOWS}, progress=False))
    monkeypatch.setattr("ghxlab.analysis.optimization.search._MAX_ROUNDS", 0)
    assert "optimize again" in message(gx.optimize(plant, {FLOW: FLOWS}, progress=False), "not_converged")
