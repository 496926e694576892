"""Mass, energy and the range of the temperatures on random networks with rings, sources and closed pipes."""

import numpy as np
import pandas as pd
import pytest
from district_cases import FOAM, HOUR
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx

SOIL = {"temperature": 10, "soil_conductivity": 1, "soil_volumetric_heat_capacity": 2e6, "depth": 0.8}


def random_network(seed, model):
    """Return up to eight nodes with temperatures between 10 and 90 °C, and with demands that stop and start."""
    random = np.random.default_rng(seed)

    def series(low, high, zeros=0.0):
        return pd.Series(random.uniform(low, high, 5) * (random.random(5) >= zeros), 2 * HOUR * np.arange(5))

    def demand(kilowatts):
        load, flow = series(0, 1e3 * kilowatts, 0.3), series(0, kilowatts / 120, 0.3)
        return {"node": f"n{random.integers(nodes)}"} | (
            {"load": load} if random.random() < 0.6 else {"mass_flow": flow}
        )

    nodes = random.integers(2, 9)
    ends = [(random.integers(node), node) for node in range(1, nodes)]
    ends += [random.choice(nodes, 2, replace=False) for _ in range(random.integers(5))]
    pipes = [
        {"name": f"P{number}", "from": f"n{start}", "to": f"n{end}", "size": f"DN {random.choice([32, 50, 65])}"}
        | {"length": random.uniform(5, 600) * (random.random() > 0.1), "closed": bool(random.random() < 0.1)}
        | ({"twin": True, "spacing": 0.1, "casing_diameter": 0.225} if random.random() < 0.2 else {})
        for number, (start, end) in enumerate(map(random.permutation, ends))
    ]
    further = [demand(100) | {"name": f"S{number}"} for number in range(random.integers(3))]
    return gx.District(
        fluid="water",
        simulation={"duration": 8 * HOUR, "step": 1200, "pipe_model": model}
        | ({"initial_temperature": 20} if random.random() < 0.3 else {}),
        surroundings=SOIL,
        pipe=FOAM,
        pipes=pipes,
        sources=[each | {"supply_temperature": series(60, 90)} for each in [{"name": "first", "node": "n0"}, *further]],
        consumers=[demand(150) | {"return_temperature": series(25, 45)} for _ in range(random.integers(1, 6))],
    )


@pytest.mark.parametrize("model", ["steady", "plug flow", "wall", "soil"])
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6))
def test_mass_and_energy_are_conserved_and_temperatures_stay_in_range(model, seed):
    district = random_network(seed, model)
    result = gx.simulate(district)

    surplus = {node: np.zeros(result.sizes["time"]) for node in result.node.values}
    for pipe in district.pipes:
        flow = result.pipe_mass_flow.sel(pipe=pipe.label).values
        surplus[pipe.start] -= flow
        surplus[pipe.end] += flow
    for nodes, flows in ((result.source_node, result.source_flow), (result.consumer_node, -result.consumer_flow)):
        for node, flow in zip(nodes.values, flows.values.T, strict=True):
            surplus[node] += flow
    np.testing.assert_allclose(list(surplus.values()), 0, atol=1e-9)
    assert result.source_flow.min() >= 0

    # Each pipe's loss comes from its own inflow, outflow and storage, so this holds only if the nodes mix rightly.
    gained = result.source_heat.sum() - result.consumer_heat.sum() - result.heat_stored
    carried = np.abs(result.source_heat).sum() + np.abs(result.heat_stored)
    assert result.pipe_heat_lost.sum().item() == pytest.approx(gained.item(), abs=1e-4 * carried.item() + 1)

    for temperatures in (result.node_supply_temperature, result.node_return_temperature):
        assert 9.95 < temperatures.min() <= temperatures.max() < 90.05
