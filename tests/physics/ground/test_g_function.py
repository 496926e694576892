"""The g-function and the borehole resistance, against exact solutions and pygfunction's detailed methods."""

import numpy as np
import pygfunction as gt
import pytest
from helpers import CONSTANT_FLUID, codes
from scipy.special import exp1

import ghxlab as gx

DIFFUSIVITY, YEAR = 2 / 2.4e6, 8760 * 3600
STEADY = {"loads": {"heating": np.full(8760, 4000.0)}, "fluid": CONSTANT_FLUID}


def test_at_first_a_borehole_is_an_infinite_line_source(house):
    times = np.array([600, 3600, 6 * 3600, 86400])
    np.testing.assert_allclose(gx.g_function(house, times).g, exp1(0.075**2 / (4 * DIFFUSIVITY * times)) / 2, rtol=3e-3)


@pytest.mark.parametrize(("count", "width", "tolerance"), [(5, 15, 0.005), (20, 30, 0.015), (4, 2, 0.015)])
def test_free_coordinates_and_unequal_depths_give_pygfunctions_g(house, count, width, tolerance):
    random = np.random.default_rng(count)
    x, y = np.linspace(0, width, count), random.uniform(0, width, count)
    depth = random.choice([60, 80, 100, 130, 150, 180], count)
    plant = house.replace({"boreholes": [{"x": a, "y": b, "depth": h} for a, b, h in zip(x, y, depth, strict=True)]})
    times = np.geomspace(4e5, 30 * YEAR, 40)
    options = {"approximate_FLS": True}
    exact = gt.borefield.Borefield(depth, 1, 0.075, x, y).evaluate_g_function(
        DIFFUSIVITY, times, "detailed", "UBWT", options
    )
    np.testing.assert_allclose(gx.g_function(plant, times).g, exact, rtol=tolerance)


def test_a_dense_field_of_wide_boreholes_has_a_rising_g(house):
    piles = house.replace(
        {"field": {"rows": 6, "columns": 6, "spacing": 1.5}, "borehole.diameter": 0.6, "borehole.depth": 20}
    )
    g = gx.g_function(piles).g.values
    assert (np.diff(g) >= 0).all()
    assert 0 <= g[0] < 1 < g[-1] < 50


def test_the_walls_follow_the_sum_of_the_steps(house):
    result = gx.simulate(house.replace({"simulation.ground_model": "uniform wall"}))
    g, changes = gx.g_function(house, result.time.values).g.values, np.diff(result.ground_load, prepend=0)
    for step in (0, 100, 8759):
        cooled = changes[: step + 1] @ g[step::-1] / (2 * np.pi * 2 * 480)
        assert result.wall_temperature[step] == pytest.approx(10 - cooled, abs=2e-3)


def test_a_gradient_raises_the_fluid_temperature_by_its_mean_along_the_boreholes(house):
    plant = house.replace(STEADY | {"boreholes": [{"x": 0, "y": 0, "depth": 100}, {"x": 8, "y": 0, "depth": 300}]})
    lift = (
        gx.simulate(plant.replace({"ground.gradient": 0.03})).fluid_temperature - gx.simulate(plant).fluid_temperature
    )
    np.testing.assert_allclose(lift, 0.03 * (100 * 51 + 300 * 151) / 400)


def u_tube(loops, depth, x=0, y=0):
    """Return pygfunction's model of the test borehole, with laminar flow and the downward pipes opposite each other."""
    bore = gt.boreholes.Borehole(depth, 1, 0.075, x, y)
    in_pipe = 1 / (np.pi * 4.36 * 0.5) + np.log(32 / 26) / (2 * np.pi * 0.4)
    places = [(0.04, 0), (-0.04, 0), (0, 0.04), (0, -0.04)][: 2 * loops]
    return gt.pipes.MultipleUTube(places, 0.013, 0.016, bore, 2.0, 1.5, in_pipe, loops)


@pytest.mark.parametrize("flow", [0.008, 0.02, 0.09])
@pytest.mark.parametrize(("probe", "loops"), [("single U", 1), ("double U", 2)])
def test_the_effective_resistance_is_pygfunctions(house, probe, loops, flow):
    result = gx.simulate(house.replace(STEADY | {"borehole.probe": probe, "operation.mass_flow": 4 * flow}))
    exact = u_tube(loops, 120).effective_borehole_thermal_resistance(flow, 4000)
    np.testing.assert_allclose(result.borehole_resistance, exact, rtol=2e-3)


def test_a_series_beside_a_single_borehole_is_pygfunctions_network(house):
    boreholes = [{"depth": 80}, {"depth": 150, "after": "B1"}, {"depth": 120}]
    boreholes = [each | {"x": 7 * number, "y": 0} for number, each in enumerate(boreholes)]
    plant = house.replace(STEADY | {"boreholes": boreholes, "operation.mass_flow": 0.2})
    flows = 1000 * gx.design(plant).volume_flow.values[[1, 2]]
    pipes = [u_tube(2, each["depth"]) for each in boreholes]
    network = gt.networks.Network([each.b for each in pipes], pipes, [-1, 0, -1])
    last = gx.simulate(plant).isel(time=-1)
    heat = network.get_network_heat_extraction_rate(
        last.inlet_temperature.item(), last.wall_temperature.item(), flows, 4000, 1
    )
    assert heat == pytest.approx(4000, rel=2e-3)


def test_a_borehole_with_almost_no_flow_counts_as_a_closed_one(house):
    square = house.replace({"simulation.years": 10})
    starved, closed = (gx.size(square.replace({"boreholes.B1.kv": kv})) for kv in (0.001, 0))
    assert starved.depth == pytest.approx(closed.depth.item(), rel=0.01)
    assert "uneven_flow" in codes(starved) - codes(closed)


@pytest.mark.parametrize("depths", [(120, 120, 120, 120), (50, 100, 150, 250)])
def test_double_u_tubes_under_a_constant_load_have_pygfunctions_mixed_inlet_temperature(house, depths):
    boreholes = [{"depth": depth, "x": 6 * (n % 2), "y": 6 * (n // 2)} for n, depth in enumerate(depths)]
    plant = house.replace(STEADY | {"boreholes": boreholes, "operation.mass_flow": 0.3, "simulation.years": 5})
    plant = plant.replace({"simulation.ground_model": "mixed inlet"})
    pipes = [u_tube(2, each["depth"], each["x"], each["y"]) for each in boreholes]
    network, flows = gt.networks.Network([each.b for each in pipes], pipes), 1000 * gx.design(plant).volume_flow.values
    options = {"nSegments": 20, "segment_ratios": None, "profiles": True, "approximate_FLS": True}
    times = np.geomspace(8e4, 5 * YEAR, 30)
    field = gt.gfunction.gFunction(
        network, DIFFUSIVITY, times, "similarities", "MIFT", m_flow_borehole=flows, cp_f=4000.0, options=options
    )
    walls = 10 - 4000 / (2 * np.pi * 2 * sum(depths)) * field.solver.T_b[:, -1]
    per_inlet, per_wall = network.coefficients_network_heat_extraction_rate(flows, 4000.0, 20)
    inlet = ((4000 - per_wall @ walls) / per_inlet).item()
    assert gx.simulate(plant).inlet_temperature[-1] == pytest.approx(inlet, abs=0.1)
