"""The thermal capacity of the boreholes, against the steady model and the conservation of energy."""

import numpy as np
import pytest
from helpers import CONSTANT_FLUID
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx

HOURS = np.arange(8760)
STORES = {"simulation.borehole_capacity": True}
ON_AND_OFF = {"loads": {"heating": 6000.0 * (HOURS % 24 < 8), "cooling": 3000.0 * (HOURS % 24 == 14)}}
SERIES = {"field.in_series": 2}
UNEQUAL = {"boreholes": [{"x": 0, "y": 0, "depth": 90}, {"x": 7, "y": 0, "depth": 200}]}


@pytest.mark.parametrize("changes", [{}, SERIES, UNEQUAL, {"operation.delta_t": 3, "operation.minimum_flow": 0.4}])
def test_without_capacities_it_is_the_steady_model(house, changes):
    light = {"borehole.grout_volumetric_heat_capacity": 1e3, "borehole.pipe_volumetric_heat_capacity": 1e3}
    flow = {"fluid": CONSTANT_FLUID | {"density": 300, "heat_capacity": 500}, "operation.mass_flow": 6}
    plant = house.replace(ON_AND_OFF | light | flow).replace(changes)
    stored, steady = gx.simulate(plant.replace(STORES)), gx.simulate(plant)
    running = steady.mass_flow > 0
    for name in ("inlet_temperature", "outlet_temperature"):
        np.testing.assert_allclose(stored[name][running], steady[name][running], atol=0.02)
    assert stored.pump_energy == pytest.approx(steady.pump_energy.item(), rel=1e-3)


@pytest.mark.parametrize(
    "changes", [{}, {"loads.side": "building", "heat_pump": {"cop": 3.5, "cop_slope": 0.08, "cooling_cop": 6}}]
)
def test_a_warm_up_is_the_first_years_of_a_longer_run(house, changes):
    plant = house.replace(changes)
    whole, last = (
        gx.simulate(plant.replace({"simulation": each})) for each in ({"years": 6}, {"years": 1, "warm_up_years": 5})
    )
    np.testing.assert_allclose(last.fluid_temperature, whole.fluid_temperature[-8760:], atol=0.01)


@settings(max_examples=12)
@given(
    st.sampled_from([120, 900, 3600]),
    st.sampled_from([0.01, 0.2, 5.0]),
    st.floats(1e5, 5e6),
    st.sampled_from([{}, SERIES]),
)
def test_energy_is_conserved_and_nothing_overshoots(house, step, flow, grout, layout):
    pulse = {
        "loads": {"heating": 2000.0 * flow**0.5 * (HOURS < 5)},
        "fluid": CONSTANT_FLUID,
        "operation.mass_flow": flow,
    }
    run = gx.simulate(
        house.replace(
            pulse | STORES | layout | {"simulation.step": step, "borehole.grout_volumetric_heat_capacity": grout}
        )
    )
    assert run.wall_heat_flow.sum() == pytest.approx(run.ground_load.sum().item(), rel=1e-3)
    on = run.mass_flow > 0
    np.testing.assert_allclose((run.outlet_temperature - run.inlet_temperature)[on] * flow * 4000, run.ground_load[on])
    assert run.outlet_temperature.max() <= 10 + 1e-6
    assert run.fluid_temperature[-1] == pytest.approx(10, abs=1e-3)


def test_a_well_insulated_borehole_cools_by_the_heat_over_its_capacity(house):
    insulated = {"ground.conductivity": 0.005, "ground.volumetric_heat_capacity": 1e3, "fluid": CONSTANT_FLUID}
    run = gx.simulate(house.replace(insulated | STORES | {"loads": {"heating": 5000.0 * (HOURS < 2)}}))
    fluid, pipes = np.pi * 0.026**2, np.pi * (0.032**2 - 0.026**2)
    capacity = 480 * (4e6 * fluid + 1.8e6 * pipes + 3e6 * (np.pi * 0.075**2 - fluid - pipes))
    lost = 3600 * run.wall_heat_flow[:12].sum().item()
    assert 10 - run.fluid_temperature[11] == pytest.approx((5000 * 7200 - lost) / capacity, rel=0.01)


def test_results_converge_as_the_step_shrinks(house):
    plant = house.replace(ON_AND_OFF | STORES)
    runs = [gx.simulate(plant.replace({"simulation.step": step})) for step in (3600, 240, 120, 60, 30)]
    *coarse, finest = (run.outlet_temperature.sel(time=3600.0 * np.arange(1, 100)) for run in runs)
    errors = [abs(each - finest).max().item() for each in coarse]
    assert errors == sorted(errors, reverse=True)
    assert errors[0] < 0.1
    assert errors[-1] < errors[-2] / 2.5


def test_a_missing_grout_capacity_is_named(house):
    with pytest.raises(gx.InputError, match="grout_volumetric_heat_capacity is missing"):
        gx.simulate(house.replace(STORES | {"borehole.grout_volumetric_heat_capacity": None}))
