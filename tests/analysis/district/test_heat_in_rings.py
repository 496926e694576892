"""Heat through rings, from several sources and past closed pipes, against exact solutions."""

import threading

import numpy as np
import pandas as pd
import pytest
from district_cases import FOAM, HOUR, jump, passing
from helpers import codes, message

import ghxlab as gx
from ghxlab.analysis.district import ring_steps, time_loop

MODELS = ["steady", "plug flow", "wall", "soil"]
CP = 4000.0
OIL = {"density": 1000, "heat_capacity": CP, "viscosity": 0.1, "conductivity": 0.6}  # its flow is laminar
SOIL = {"temperature": 10, "soil_conductivity": 1, "soil_volumetric_heat_capacity": 2e6, "depth": 0.8}
TIGHT = {"inner_diameter": 0.1, "outer_diameter": 0.11, "resistance": 1e4}
MASS_PER_METRE = 1000 * np.pi / 4 * 0.1**2


def network(pipes, consumers, further=(), supply=70, model="plug flow", step=600, **sections):
    """Six hours of a network. Each pipe is (from, to, length), and may have a dictionary of more keys."""
    sources = [{"name": "first", "node": "plant", "supply_temperature": supply}, *further]
    settings = {"fluid": OIL, "surroundings": {"temperature": 10}, "pipe": TIGHT} | sections
    return gx.District(
        simulation={"duration": 6 * HOUR, "step": step, "pipe_model": model} | settings.pop("simulation", {}),
        sources=sources,
        pipes=[
            {"name": f"P{number}", "from": start, "to": end, "length": length, **dict(*more)}
            for number, (start, end, length, *more) in enumerate(pipes)
        ],
        consumers=[{"name": node, "node": node} | keys for node, keys in consumers.items()],
        **settings,
    )


def run(*arguments, **options):
    return gx.simulate(network(*arguments, **options))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("twin", [{}, {"twin": True, "spacing": 0.09, "casing_diameter": 0.2}])
def test_a_symmetric_ring_equals_a_tree(model, twin):
    def house(factor):
        return {"load": factor * jump(4e4, 1e4), "return_temperature": 40}

    same = {"supply": jump(70, 85, HOUR), "model": model, "surroundings": SOIL, "fluid": "water"}
    same["pipe"] = FOAM | {"size": "DN 50"} | twin
    pipes = [("plant", "a", 200), ("a", "end", 150), ("end", "b", 150), ("b", "plant", 200)]
    ring = run(pipes, {"a": house(1), "b": house(1), "end": house(2)}, **same)
    half = run(pipes[:2], {"a": house(1), "end": house(1)}, **same)
    for name in ("node_supply_temperature", "node_return_temperature"):
        np.testing.assert_allclose(ring[name].sel(node=half.node), half[name], atol=0.02)
    np.testing.assert_allclose(ring.pipe_heat_lost.sel(pipe=["P3", "P2"]), half.pipe_heat_lost, rtol=1e-3)


@pytest.mark.parametrize("step", [60, 2 * HOUR])
def test_two_routes_give_two_sharp_fronts(step):
    # Laminar flow divides inversely to the lengths: 0.75 and 0.25 kg/s.
    consumer = {"end": {"mass_flow": 1, "return_temperature": 0}}
    result = run([("plant", "end", 100), ("end", "plant", 300)], consumer, supply=jump(10, 50, 1000), step=step)
    first, second = 1000 + 100 * MASS_PER_METRE / 0.75, 1000 + 300 * MASS_PER_METRE / 0.25
    exact = 10 + 30 * (result.time > first) + 10 * (result.time > second)
    np.testing.assert_allclose(result.supply_temperature[:, 0], exact, atol=2e-3)
    # The heat depends on when the fronts arrive within their steps. One second would change it by 1e-5 or more.
    heat = CP * (10 * 6 * HOUR + 30 * (6 * HOUR - first) + 10 * (6 * HOUR - second))
    assert result.heat_delivered.item() == pytest.approx(heat, rel=2e-5)


@pytest.mark.parametrize("routes", [1, 2])
def test_a_front_that_is_pushed_in_comes_back_sharp(routes):
    # For an hour, 0.1 kg/s enter each pipe. Then the other source sends 0.07 kg/s back through each.
    other = {"name": "other", "node": "end", "supply_temperature": 30, "mass_flow": routes * jump(0, 0.17, HOUR)}
    consumers = {"plant": passing(routes * 0.14), "end": passing(routes * 0.1)}
    cold_start = {"initial_temperature": 10}
    result = run([("plant", "end", 100)] * routes, consumers, [other], step=300, simulation=cold_start)
    since = (result.time - HOUR).values
    returning = np.select([since < 360 / 0.07, since < 100 * MASS_PER_METRE / 0.07], [70, 10], 30)
    np.testing.assert_allclose(result.supply_temperature.sel(consumer="plant"), (70 + returning) / 2, atol=3e-3)
    assert (result.source_supply_temperature == 70).all()


def test_a_wall_delays_a_front_by_its_capacity_in_either_direction():
    other = {
        "name": "other",
        "node": "end",
        "supply_temperature": jump(10, 50, 2 * HOUR),
        "mass_flow": jump(0, 2, HOUR),
    }
    consumers = {"plant": {"mass_flow": 1, "return_temperature": 0}, "end": passing(1)}
    fluid = OIL | {"viscosity": 4e-4}
    result = run([("plant", "end", 100)], consumers, [other], supply=10, model="wall", fluid=fluid)
    delay = 100 * (MASS_PER_METRE + 3.611e6 / CP * np.pi / 4 * (0.11**2 - 0.1**2))
    assert result.heat_delivered.item() == pytest.approx(CP * (60 * HOUR + 40 * (4 * HOUR - delay)), rel=2e-4)


@pytest.mark.parametrize("model", MODELS[:3])
def test_steady_streams_mix_as_by_hand(model):
    def cooled(temperature, length, flow):
        return 10 + (temperature - 10) * np.exp(-length / (0.5 * flow * CP))

    # With drops of 100 x + 200 (x - 1) = 300 (2 - x) round the ring, x = 4/3 kg/s flow from the plant to a.
    pipes = [("plant", "a", 100), ("a", "b", 200), ("plant", "b", 300)]
    other = {"name": "other", "node": "a", "supply_temperature": 90, "mass_flow": 0.5}
    consumers = {"a": {"mass_flow": 1.5, "return_temperature": 50}, "b": {"mass_flow": 1, "return_temperature": 30}}
    result = run(pipes, consumers, [other], model=model, pipe=TIGHT | {"resistance": 0.5}).isel(time=-1)
    at_a = (4 / 3 * cooled(70, 100, 4 / 3) + 0.5 * 90) / (4 / 3 + 0.5)
    at_b = cooled(at_a, 200, 1 / 3) / 3 + cooled(70, 300, 2 / 3) * 2 / 3
    back_at_a = (1.5 * 50 + cooled(30, 200, 1 / 3) / 3) / (1.5 + 1 / 3)
    back = (4 / 3 * cooled(back_at_a, 100, 4 / 3) + 2 / 3 * cooled(30, 300, 2 / 3)) / 2
    np.testing.assert_allclose(result.supply_temperature, [at_a, at_b], atol=3e-3)
    np.testing.assert_allclose(result.source_inlet_temperature, [back, back_at_a], atol=3e-3)
    powers = CP * np.array([2 * (70 - back), 0.5 * (90 - back_at_a)])
    np.testing.assert_allclose([result.source_power, result.source_heat / (6 * HOUR)], [powers] * 2, rtol=1e-4)


def test_supply_and_return_may_cross_a_bridge_in_the_same_direction():
    # The fitting's drop does not depend on the viscosity. It is the larger one when hot, and the smaller when cold.
    thin = {"inner_diameter": 0.02}
    pipes = [("plant", "a", 0, thin | {"zeta": 60}), ("plant", "b", 10, thin), ("a", "b", 0.1, thin)]
    consumers = {"a": {"mass_flow": 0.008, "return_temperature": 15}, "b": {"mass_flow": 0.008, "delta_t": 65}}
    result = run(pipes, consumers, supply=90, fluid="water", model="steady").isel(time=-1)
    for pressure in (result.node_supply_pressure, result.node_return_pressure):
        assert pressure.sel(node="b") > pressure.sel(node="a")
    assert result.node_return_temperature.sel(node="b").item() == pytest.approx(25, abs=0.01)
    assert result.node_return_temperature.sel(node="a") > 15.5


@pytest.mark.parametrize("model", MODELS[1:3])
def test_each_pipe_loses_its_conductance_times_its_excess_temperature(model):
    wave = pd.Series([70.0, 90, 60, 70], HOUR * np.array([0, 2, 4, 6]))
    other = {"name": "other", "node": "b", "supply_temperature": 75, "mass_flow": jump(0, 3.5)}
    routes = {"x": ("plant", "a", 10), "y": ("a", "b", 6), "z": ("plant", "b", 15)}  # by the node in their middle
    pipes = [(middle, node, length / 2) for middle, (*nodes, length) in routes.items() for node in nodes]
    consumers = {node: {"mass_flow": 2, "delta_t": 20} for node in "ab"}
    result = run(pipes, consumers, [other], wave, model, step=10, pipe=TIGHT | {"resistance": 0.2})
    excess = (result.node_supply_temperature + result.node_return_temperature - 20).integrate("time")
    by_hand = [length / 0.2 * excess.sel(node=middle).item() for middle, (_, _, length) in routes.items()]
    losses = result.pipe_heat_lost.sel(pipe=[f"P{number}" for number in range(6)]).values.reshape(3, 2).sum(axis=1)
    np.testing.assert_allclose(losses, by_hand, rtol=2e-3)
    assert result.heat_lost.item() == pytest.approx(sum(by_hand), rel=1e-3)
    assert result.pipe_mass_flow.sel(pipe="P3").min() < 0 < result.pipe_mass_flow.sel(pipe="P3").max()


def test_the_error_falls_with_the_step():
    ring = gx.example("ring").replace({"simulation.duration": "12 h"})
    hours = HOUR * np.arange(13)
    runs = [gx.simulate(ring.replace({"simulation.step": step})).sel(time=hours) for step in (3600, 900, 225, 60)]
    errors = [np.abs(each.supply_temperature - runs[-1].supply_temperature).mean().item() for each in runs[:-1]]
    assert errors[0] > 2 * errors[1] > 4 * errors[2]


LINE = [("plant", "end", 100)]
HOUSE = {"end": {"mass_flow": 1, "return_temperature": 40}}


@pytest.mark.parametrize("model", MODELS[:3])
def test_a_source_feeds_its_load(model):
    other = {"name": "other", "node": "plant", "supply_temperature": jump(60, 90), "load": 5e4}
    house = {"end": {"load": 1.5e5, "return_temperature": jump(30, 45, 2.5 * HOUR)}}
    result = run(LINE * 2, house, [other], model=model, pipe=TIGHT | {"resistance": 1})
    assert result.source_heat.sel(source="other").item() == pytest.approx(5e4 * 6 * HOUR, rel=3e-4)
    np.testing.assert_allclose(result.source_power.sel(source="other"), 5e4)
    assert result.heat_delivered.item() == pytest.approx(1.5e5 * 6 * HOUR)


def test_sources_that_offer_too_much_are_curtailed_alike():
    further = [
        {"name": "pump", "node": "end", "supply_temperature": 60, "mass_flow": 1.5},
        {"name": "boiler", "node": "end", "supply_temperature": 90, "load": 0.5 * CP * 50},
    ]
    result = run(LINE, HOUSE, further)
    np.testing.assert_allclose(result.source_flow.sel(source=["first", "pump", "boiler"])[-1], [0, 0.75, 0.25])
    assert result.supply_temperature[-1].item() == pytest.approx(67.5)
    assert "cannot feed 16.2 t of water, which is 50 % of its mass_flow" in result.findings.item()
    assert "cannot feed 300 kWh, which is 50 % of its load" in result.findings.item()


@pytest.mark.parametrize(("temperature", "flow"), [(42, 0.25), (40.5, 0.25), (40, 0), (30, 0)])
def test_the_flow_of_a_load_is_bounded_when_the_return_is_nearly_as_warm(temperature, flow):
    result = run(LINE, HOUSE, [{"name": "other", "node": "end", "supply_temperature": temperature, "load": CP / 2}])
    np.testing.assert_allclose(result.source_flow.sel(source="other"), flow, atol=1e-9)
    assert result.source_heat.sel(source="other").item() == pytest.approx(flow * CP * (temperature - 40) * 6 * HOUR)
    assert ("source_curtailed" in codes(result)) == (temperature < 41)


def test_a_source_of_a_cooling_network_takes_heat_out():
    other = {"name": "other", "node": "end", "supply_temperature": 4, "load": 2e4}
    result = run(LINE * 2, {"end": {"cooling_load": 5e4, "return_temperature": 14}}, [other], supply=6)
    np.testing.assert_allclose(result.source_heat / (6 * HOUR), [-3e4, -2e4], rtol=1e-4)
    np.testing.assert_allclose(result.source_flow[-1], [3e4 / (8 * CP), 2e4 / (10 * CP)], rtol=1e-4)


def test_a_ring_with_a_closed_pipe_equals_the_tree():
    tree = [("plant", "a", 100), ("a", "end", 300)]
    options = {"supply": jump(70, 80, HOUR), "model": "wall", "pipe": TIGHT | {"resistance": 2}}
    outage, without = (run(pipes, HOUSE, **options) for pipes in ([*tree, ("end", "plant", 5, {"closed": True})], tree))
    np.testing.assert_allclose(outage.node_supply_temperature, without.node_supply_temperature)
    assert outage.heat_lost.item() == pytest.approx(without.heat_lost.item())
    assert "cut_off" not in codes(outage)


def test_a_part_that_is_cut_off_cools_down_and_is_named():
    pipes = [*LINE, ("end", "a", 50, {"closed": True}), ("a", "b", 80), ("b", "a", 60)]
    consumers = HOUSE | {"a": {"load": 1e4, "delta_t": 20}, "b": {"mass_flow": 0.1, "return_temperature": 45}}
    other = {"name": "other", "node": "b", "supply_temperature": 90, "mass_flow": 1}
    result = run(pipes, consumers, [other], pipe=TIGHT | {"resistance": 1}, simulation={"initial_temperature": 60})
    excess = 50 * np.exp(-result.time.values / (MASS_PER_METRE * CP))
    np.testing.assert_allclose(result.supply_temperature.sel(consumer="b"), 10 + excess)
    lost = 2 * np.array([50, 80, 60]) * MASS_PER_METRE * CP * (50 - excess[-1])
    np.testing.assert_allclose(result.pipe_heat_lost.sel(pipe=["P1", "P2", "P3"]), lost)
    np.testing.assert_allclose(result.consumer_unmet, [0, 1e4 * 6 * HOUR, 0.1 * CP * 25 * 6 * HOUR])
    assert result.source_heat.sel(source="other") == 0
    assert "the consumers 'a', 'b' or the source 'other'" in message(result, "cut_off").replace('"', "'")
    assert "120 kWh" in message(result, "cut_off")
    assert not {"unmet_load", "source_curtailed"} & set(codes(result))


def test_a_division_that_was_not_found_is_flagged_and_still_conserves_energy(monkeypatch):
    # Estimates that are far off make water flow in circles.
    def poor_estimates(self, network, content, inputs):
        drawn, temperatures = estimates(self, network, content, inputs)
        return drawn * np.random.default_rng(1).normal(size=drawn.shape), temperatures

    estimates = ring_steps.RingStepper._first_estimates
    monkeypatch.setattr(ring_steps.RingStepper, "_first_estimates", poor_estimates)
    monkeypatch.setattr(ring_steps, "_MAX_TRIALS_OF_A_STEP", -1)
    result = gx.simulate(gx.example("ring").replace({"simulation.duration": "12 h"}))
    assert "The division of the flow among the rings was not found" in result.findings.item()
    assert result.pipe_heat_lost.sum().item() == pytest.approx(result.heat_lost.item(), rel=1e-8)


def test_interpolated_divisions_agree_with_solved_ones(monkeypatch):
    ring = gx.example("ring")
    solved = gx.simulate(ring)
    monkeypatch.setattr(ring_steps, "_FEWEST_PIPES_TO_INTERPOLATE", 0)
    difference = np.abs(gx.simulate(ring).supply_temperature - solved.supply_temperature)
    assert 0 < difference.mean() < 0.005


@pytest.mark.parametrize("cooling", [{"delta_t": 30}, {"return_temperature": 45}])
def test_blocks_that_are_solved_in_advance_are_as_accurate_as_the_others(cooling, monkeypatch):
    load = pd.Series([2e5, 3e5, 1e5], [0, 3 * HOUR, 6 * HOUR])
    supply = pd.Series([70.0, 70.0, 85.0], [0, 4 * HOUR, 6 * HOUR])
    pipes = [("plant", "a", 100), ("a", "b", 300), ("b", "plant", 200)]
    district = network(pipes, {"a": {"load": load} | cooling, "b": {"load": 1e5} | cooling}, supply=supply, step=120)
    in_turns = gx.simulate(district)
    with monkeypatch.context() as tighter:
        tighter.setattr(ring_steps, "DIVISION_TOLERANCE", 1e-4)
        reference = gx.simulate(district)

    def noting(self, *arguments):
        threads.append(threading.current_thread() is not this_thread)
        return estimate(self, *arguments)

    estimate, threads, this_thread = ring_steps.RingStepper._estimate, [], threading.current_thread()
    monkeypatch.setattr(ring_steps.RingStepper, "_estimate", noting)
    monkeypatch.setattr(ring_steps, "_PIPE_STEPS_IN_A_BLOCK", 1)
    monkeypatch.setattr(time_loop, "_VALUES_AT_ONCE", 1)
    in_advance = gx.simulate(district)
    # Of the 12 blocks, the first two are never solved in advance. With a return temperature, the flows depend on the
    # temperatures, so the first estimate from older ones is too poor, and no other is tried.
    assert sum(threads) == (10 if "delta_t" in cooling else 1)
    errors = [np.abs(each.supply_temperature - reference.supply_temperature).mean() for each in (in_advance, in_turns)]
    assert errors[0] < 1.5 * errors[1] + 0.001
    assert in_advance.pipe_heat_lost.sum().item() == pytest.approx(in_advance.heat_lost.item(), abs=100)  # J


@pytest.mark.parametrize(
    "changing",
    [
        {},
        {"surroundings.temperature": pd.Series([10.0, 30.0], [0, 6 * HOUR])},
        {"surroundings.yearly_amplitude": 10, "surroundings.coldest_day": 90},
        {"consumers.a.load": pd.Series([2e4, 4e4], [0, 6 * HOUR])},
    ],
)
def test_a_steady_network_is_solved_at_its_instants_whichever_input_changes(changing):
    pipes = [("plant", "a", 400), ("plant", "a", 700)]
    lossy = network(pipes, {"a": {"load": 2e4, "delta_t": 20}}, model="steady", pipe=TIGHT | {"resistance": 1})
    district = lossy.replace(changing)
    long_steps, short_steps = (gx.simulate(district.replace({"simulation.step": step})) for step in (6 * HOUR, HOUR))
    np.testing.assert_allclose(long_steps.supply_temperature, short_steps.supply_temperature[[0, -1]], atol=1e-3)
    assert (np.ptp(long_steps.supply_temperature.values) > 0.01) == bool(changing)


def test_frost_in_a_closed_pipe_between_warm_nodes_is_flagged():
    pipes = [*LINE, ("end", "plant", 100, {"closed": True, "resistance": 1})]
    result = run(pipes, HOUSE, fluid="water", surroundings={"temperature": -5})
    assert result.node_return_temperature.min() > 39
    assert "it falls to -5.0 °C" in message(result, "frost")


def test_the_supply_temperature_of_a_further_source_must_suit_the_fluid():
    other = {"name": "other", "node": "end", "supply_temperature": -20, "mass_flow": 0.1}
    with pytest.raises(gx.InputError, match=r"sources\.other\.supply_temperature"):
        run(LINE, HOUSE, [other], fluid="water")


def test_steady_temperatures_belong_to_the_reported_flows_at_every_instant():
    crossings = [(row, column) for row in range(5) for column in range(5)]
    name = {crossing: f"n{number}" if number else "plant" for number, crossing in enumerate(crossings)}
    ends = [
        (one, other) for one in crossings for other in crossings if np.subtract(other, one).tolist() in ([0, 1], [1, 0])
    ]
    pipes = [(name[one], name[other], 50 + 7 * number % 31) for number, (one, other) in enumerate(ends)]
    houses = {node: {"load": 8e3, "return_temperature": 50} for node in name.values()}
    further = [{"name": "other", "node": "n24", "supply_temperature": 75, "mass_flow": 0.5}]
    supply = pd.Series([80.0, 84.0], [0, 6 * HOUR])
    settings = {"fluid": OIL | {"viscosity": 4e-4}, "pipe": TIGHT | {"resistance": 5}}
    result = run(pipes, houses, further, supply=supply, model="steady", **settings)

    excess = result.node_supply_temperature.to_pandas() - 10
    mass, heat = 0 * excess, 0 * excess
    for source, node in enumerate(result.source_node.values):
        mass[node] += result.source_flow.values[:, source]
        heat[node] += result.source_flow.values[:, source] * (result.source_outlet_temperature.values[:, source] - 10)
    flows = result.pipe_mass_flow.to_pandas()
    for number, (start, end, length) in enumerate(pipes):
        flow = flows[f"P{number}"]
        kept = np.exp(-length / (5 * CP * np.abs(flow)))
        for inlet, outlet, inflow in ((start, end, flow.clip(lower=0)), (end, start, (-flow).clip(lower=0))):
            mass[outlet] += inflow
            heat[outlet] += inflow * excess[inlet] * kept
    np.testing.assert_allclose(heat / mass, excess, atol=0.01)


def test_the_shared_load_is_named_if_only_the_order_of_the_sources_decides():
    other = {"name": "other", "node": "end", "load": 1e4}
    district = network(LINE, {"end": {"mass_flow": 1, "delta_t": 20}}, [other])
    assert "listed first" not in str(gx.simulate(district).attrs["assumptions"])
    shared = district.replace({"sources.first.load": 5e4, "consumers": [{"node": "end", "share": 1, "delta_t": 20}]})
    assert "sources.first.load is the total" in str(gx.simulate(shared).attrs["assumptions"])
