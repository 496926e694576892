"""Each borehole's heat, against pygfunction's networks, symmetry and the conservation of energy."""

import numpy as np
import pygfunction as gt
import pytest
from helpers import CONSTANT_FLUID
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import exp1

import ghxlab as gx

DIFFUSIVITY, YEAR = 2 / 2.4e6, 8760 * 3600
UNEQUAL = [
    {"depth": h, "x": 6 * (n % 2), "y": 6 * (n // 2), "name": f"B{n}"} for n, h in enumerate((50, 100, 150, 250))
]
THROTTLED = [{"x": 5 * (n % 3), "y": 5 * (n // 3), "kv": kv} for n, kv in enumerate((0.1, 0.2, 0.3, 0.5, 1, 5))]
IN_SERIES = [UNEQUAL[0], UNEQUAL[1] | {"after": "B0"}, *UNEQUAL[2:]]


def steady(house, boreholes, flow=0.4, load=4000.0, **changes):
    fixed = {"loads": {"heating": np.full(8760, load)}, "fluid": CONSTANT_FLUID, "borehole.probe": "single U"}
    return house.replace(
        fixed | {"boreholes": boreholes, "operation.mass_flow": flow, "simulation.years": 10} | changes
    )


def by_pygfunction(plant, times):
    """Return the field's outlet, and each borehole's heat and outlet, under 4 kW. A low flow needs many segments."""
    design, offsets = gx.design(plant.replace({"heat_pump": {"capacity": 5000, "cop": 5}})), [(-0.04, 0), (0.04, 0)]
    boreholes = [gt.boreholes.Borehole(each.depth or 120, 1, 0.075, each.x, each.y) for each in plant.boreholes]
    in_pipes = 1 / (np.pi * 0.026 * design.film_coefficient.values) + np.log(32 / 26) / (2 * np.pi * 0.4)
    pipes = [
        gt.pipes.SingleUTube(offsets, 0.013, 0.016, b, 2.0, 1.5, r) for b, r in zip(boreholes, in_pipes, strict=True)
    ]
    feeders = [int(each.after[1]) if each.after else -1 for each in plant.boreholes]
    network = gt.networks.Network(boreholes, pipes, feeders)
    flows, ratios = 1000 * design.volume_flow.values[np.array(feeders) < 0], gt.utilities.segment_ratios(20)
    options = {"nSegments": 20, "profiles": True, "approximate_FLS": True}
    field = gt.gfunction.gFunction(
        network, DIFFUSIVITY, times, "similarities", "MIFT", m_flow_borehole=flows, cp_f=4000.0, options=options
    )
    per_g = 4000 / (2 * np.pi * 2 * sum(each.H for each in boreholes))
    walls, state = 10 - per_g * field.solver.T_b[:, -1], (flows, 4000.0, 20, ratios)
    circuits, mixing = network.coefficients_network_heat_extraction_rate(*state)
    inlet = ((4000 - mixing @ walls) / circuits).item()
    outlets = network.get_outlet_temperature(inlet, walls, *state)
    heat = network.get_borehole_heat_extraction_rate(inlet, walls, *state)
    return inlet + 4000 / (4000 * flows.sum()), heat.reshape(-1, 20).sum(axis=1), outlets


@pytest.mark.slow
@pytest.mark.parametrize("boreholes", [UNEQUAL, THROTTLED, IN_SERIES], ids=["depths", "flows", "series"])
@pytest.mark.parametrize(("flow", "hours"), [(0.2, 240), (0.2, 87600), (2.0, 87600)])
def test_outlets_and_heat_are_those_of_pygfunctions_mixed_inlet_network(house, boreholes, flow, hours):
    plant = steady(house, boreholes, flow)
    outlet, heat, outlets = by_pygfunction(plant, np.geomspace(8e4, hours * 3600, 30))
    found = gx.borehole_heat(plant).isel(time=hours - 1)
    assert found.outlet_temperature == pytest.approx(outlet, abs=0.1)
    assert gx.simulate(plant).outlet_temperature[hours - 1] == pytest.approx(outlet, abs=0.1)
    np.testing.assert_allclose(found.borehole_outlet_temperature, outlets, atol=0.1)
    np.testing.assert_allclose(found.borehole_load, heat, rtol=0.02)


@pytest.mark.parametrize("hours", [48, 87600])
def test_a_very_low_flow_through_a_long_series_agrees_with_pygfunction_too(house, hours):
    series = [UNEQUAL[0] | {"depth": 143}, UNEQUAL[1] | {"depth": 367, "after": "B0"}]
    plant = steady(house, series, 0.08)
    outlet = by_pygfunction(plant, np.geomspace(2e4, hours * 3600, 30))[0]
    assert gx.simulate(plant).outlet_temperature[hours - 1] == pytest.approx(outlet, abs=0.1)


@settings(max_examples=10)
@given(
    depths=st.lists(st.integers(30, 400), min_size=1, max_size=5),
    kvs=st.lists(st.floats(0.01, 5), min_size=5, max_size=5),
    flow=st.sampled_from([{"mass_flow": 0.3}, {"volume_flow": 2e-3}, {"delta_t": 4}]),
    gradient=st.sampled_from([0, 0.03]),
)
def test_the_boreholes_add_up_to_the_field(house, depths, kvs, flow, gradient):
    boreholes = [{"depth": h, "x": 5 * n, "y": n % 2, "kv": kvs[n]} for n, h in enumerate(depths)]
    result = gx.borehole_heat(house.replace({"boreholes": boreholes, "operation": flow, "ground.gradient": gradient}))
    np.testing.assert_allclose(result.borehole_load.sum("borehole"), result.ground_load, atol=1e-6)
    net = (result.heat_extracted - result.heat_injected).sum()
    assert net == pytest.approx(3600 * (np.sum(house.loads.heating) - np.sum(house.loads.cooling)))
    running = result.isel(time=result.mass_flow.values > 0)
    assert (running.borehole_outlet_temperature.min("borehole") <= running.outlet_temperature + 0.01).all()
    assert (running.borehole_outlet_temperature.max("borehole") >= running.outlet_temperature - 0.01).all()


@pytest.mark.parametrize("changes", [{}, {"simulation.borehole_capacity": True}, {"simulation.warm_up_years": 3}])
def test_the_middle_of_a_square_gives_the_least_heat_and_is_cooled_most(house, changes):
    nine = house.replace({"field.rows": 3, "field.columns": 3, "operation.mass_flow": 2} | changes)
    result = gx.borehole_heat(nine.replace({"loads.cooling": None}))
    corner, edge, middle = (result.sel(borehole=name) for name in ("B1", "B2", "B5"))
    assert corner.heat_share > edge.heat_share > middle.heat_share
    assert corner.neighbour_cooling < edge.neighbour_cooling < middle.neighbour_cooling
    np.testing.assert_allclose(result.heat_share.sel(borehole=["B3", "B7", "B9"]), corner.heat_share)
    np.testing.assert_allclose(result.borehole_load.sum("borehole"), result.ground_load, atol=1e-6)


def test_a_warm_up_leaves_the_boreholes_as_those_years_would(house):
    plant = steady(house, UNEQUAL, **{"simulation.years": 4})
    warmed = gx.borehole_heat(plant.replace({"simulation.years": 1, "simulation.warm_up_years": 3}))
    np.testing.assert_allclose(warmed.borehole_load, gx.borehole_heat(plant).borehole_load[-8760:], rtol=2e-3)


def test_a_very_deep_neighbour_cools_as_an_infinite_line_source(house):
    pair = [{"depth": 3000, "x": x, "y": 0} for x in (0, 6)]
    result = gx.borehole_heat(steady(house, pair, flow=30, load=1.2e5, **{"simulation.years": 2}))
    line = 20 / (4 * np.pi * 2) * exp1(36 / (4 * DIFFUSIVITY * np.linspace(YEAR, 2 * YEAR, 500))).mean()
    assert result.influence.sel(borehole="B1", neighbour="B2") == pytest.approx(line, rel=0.01)
    np.testing.assert_allclose(result.neighbour_cooling, line, rtol=0.01)


def test_with_a_gradient_the_deep_borehole_warms_the_shallow_one(house):
    pair = [{"depth": 100, "x": 0, "y": 0}, {"depth": 300, "x": 500, "y": 0}]
    changes = {"ground.gradient": 0.03, "borehole.effective_resistance": 0.1, "simulation.years": 1}
    shallow, deep = gx.borehole_heat(steady(house, pair, flow=40, load=1.0, **changes)).borehole_load[239]
    # Their means are 3 K apart, with ground and borehole of each in series.
    each = 0.1 + exp1(0.075**2 / (4 * DIFFUSIVITY * 240 * 3600)) / (4 * np.pi * 2)
    assert deep == pytest.approx(3 / (each / 100 + each / 300), rel=0.03)
    assert shallow + deep == pytest.approx(1.0)


def test_with_an_imposed_resistance_the_automatic_ground_passes_from_one_model_to_the_other_smoothly(house):
    listed = house.replace({"boreholes.B1.depth": 120, "simulation.years": 5, "borehole.effective_resistance": 0.1})
    values = {"simulation.ground_model": ["uniform wall", "automatic", "mixed inlet"]}
    values["boreholes.B1.depth"] = [120.1, 123, 127, 135]
    uniform, automatic, mixed = gx.sweep(
        lambda p: gx.simulate(p).lowest_temperature.item(), listed, values
    ).value.values
    assert automatic[[0, -1]].tolist() == [uniform[0], mixed[-1]]
    assert (np.diff((automatic - uniform) / (mixed - uniform)) > 0).all()
    np.testing.assert_allclose(mixed, uniform, atol=0.1)


def test_closed_boreholes_are_left_out_and_the_result_can_be_written(house, tmp_path):
    result = gx.borehole_heat(house.replace({"boreholes.B2.closed": True}))
    assert list(result.borehole) == list(result.neighbour) == ["B1", "B3", "B4"]
    for suffix in ("csv", "xlsx", "nc"):
        gx.export(result.isel(time=slice(48)), tmp_path / f"heat.{suffix}")
    assert "borehole_load[B3] (kW)" in (tmp_path / "heat.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"field.rows": 51}, "100 open boreholes, not 102"), ({"field.rows": 50, "simulation.years": 30}, "20,000,000")],
)
def test_too_many_boreholes_or_steps_are_refused(house, changes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.borehole_heat(house.replace(changes))
