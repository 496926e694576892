"""What must hold in any cold network: rings, closed pipes, several sources, and hours without a load."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from tests.support.cold_cases import HEAT_PUMP, PLASTIC, SOIL, borefield, hourly, imbalance, street

HOURS = 30


def random_network(seed):
    """Return the sections of a network of up to eight nodes."""
    random = np.random.default_rng(seed)
    nodes = ["plant", *(f"n{number}" for number in range(random.integers(1, 8)))]
    ends = [(nodes[random.integers(number)], nodes[number]) for number in range(1, len(nodes))]
    ends += [tuple(random.choice(nodes, 2, replace=False).tolist()) for _ in range(random.integers(5))]
    pipes = [
        {"name": f"P{number}", "from": start, "to": end, "length": random.choice([0, 15, 80, 300])}
        | {"closed": bool(random.random() < 0.1), "zeta": random.choice([0, 0, 4])}
        | ({"spacing": 0.15} if random.random() < 0.5 else {})
        for number, (start, end) in enumerate(ends)
    ]
    consumers = []
    for number in range(random.integers(1, 5)):
        loads = random.uniform(0, 4000, (2, HOURS)) * (random.random((2, HOURS)) < [[0.6], [0.25]])
        flow = {"delta_t": 3} if random.random() < 0.6 else {"mass_flow": 0.35}
        consumers.append(
            {"name": f"C{number}", "node": str(random.choice(nodes)), "loads": hourly(*loads, "building")} | flow
        )
    kinds = [
        {"borefield": borefield(2)},
        {"borefield": borefield(3), "mass_flow": 0.4},
        {"supply_temperature": 14, "mass_flow": 0.2},
    ]
    first = {"supply_temperature": 6} if random.random() < 0.25 else {"borefield": borefield()}
    others = [
        kinds[kind] | {"node": str(random.choice(nodes))} for kind in random.choice([0, 0, 1, 2], random.integers(3))
    ]
    return {
        "fluid": "ethylene glycol 25 %",
        "simulation": {
            "duration": 3600 * HOURS,
            "pipe_model": str(random.choice(["steady", "plug flow", "wall", "soil"])),
        },
        "surroundings": SOIL | {"yearly_amplitude": 7},
        "pipe": PLASTIC,
        "pipes": pipes,
        "consumer": {"heat_pump": HEAT_PUMP, "pump_efficiency": 0.4},
        "consumers": consumers,
        "sources": [each | {"name": f"S{number}"} for number, each in enumerate([first, *others])],
    }


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_mass_heat_and_pressure_balance_in_any_graph(seed):
    sections = random_network(seed)
    result = gx.simulate(street(**sections))
    assert imbalance(result) < 1e-6
    assert result.pipe_heat_lost.sum().item() == pytest.approx(result.heat_lost.item(), abs=1)
    for name in ("supply_temperature", "node_return_temperature", "circulator_pressure", "pump_power"):
        assert np.isfinite(result[name]).all()

    inflow = {node: np.zeros(HOURS) for node in result.node.values}
    for pipe in sections["pipes"]:
        flow = result.pipe_mass_flow.sel(pipe=pipe["name"]).values
        inflow[pipe["to"]] += flow
        inflow[pipe["from"]] -= flow
        assert not (pipe["closed"] and flow.any())
    for node, flow in zip(result.source_node.values, result.source_flow.values.T, strict=True):
        inflow[node] += flow
    for node, flow in zip(result.consumer_node.values, result.consumer_flow.values.T, strict=True):
        inflow[node] -= flow
    assert np.abs(list(inflow.values())).max() < 1e-8

    # The buildings' heating less their cooling is the heat from the fluid plus the electricity.
    net = (result.heating_energy - result.cooling_energy).item() * HOURS / 8760
    assert net == pytest.approx((result.heat_delivered + result.consumer_electricity.sum()).item(), abs=100)
    # The pumps' work is all lost to friction, so a network that only circulators drive never helps one of them.
    if all("mass_flow" not in source for source in sections["sources"]):
        assert (result.pressure_difference.fillna(0) <= 1e-3).all()
        assert (result.source_flow >= -1e-4).all()


@pytest.mark.slow
@settings(max_examples=5)
@given(st.integers(0, 10**6))
def test_the_order_and_direction_of_the_entries_do_not_matter(seed):
    sections = random_network(seed)
    turned = [pipe | {"from": pipe["to"], "to": pipe["from"]} for pipe in sections["pipes"][::-1]]
    one = gx.simulate(street(**sections))
    other = gx.simulate(street(**sections | {"pipes": turned, "consumers": sections["consumers"][::-1]}))
    assert np.abs(one.supply_temperature - other.supply_temperature).max() < 0.02
    assert np.abs(one.source_flow - other.source_flow).max() < 1e-3


def test_a_symmetric_ring_is_two_equal_branches():
    def pipes(*ends):
        return [{"name": f"P{n}", "from": start, "to": end, "length": 80} for n, (start, end) in enumerate(ends)]

    ring = street(pipes=pipes(("plant", "a"), ("a", "plant")))
    halves = [{"node": node, "loads": hourly(3000), "mass_flow": 0.25} for node in "ab"]
    tree = gx.simulate(street(pipes=pipes(("plant", "a"), ("plant", "b")), consumers=halves))
    result = gx.simulate(ring)
    assert result.supply_temperature.values[:, 0] == pytest.approx(tree.supply_temperature.values[:, 0], abs=1e-3)
    assert result.circulator_pressure_drop.item() == pytest.approx(tree.circulator_pressure_drop.item(), rel=1e-3)
    assert result.pipe_mass_flow.values[-1] == pytest.approx([0.25, -0.25], rel=1e-3)
