"""The flows in meshes against EPANET 2.2, which the package wntr brings.

EPANET's Darcy-Weisbach law is that of Swamee and Jain, an approximation of Colebrook's equation. It joins laminar and
turbulent flow by a cubic from Re 2000 to 4000. So the two can agree closely only where few pipes are in that range.
"""

import numpy as np
import pytest
import wntr
from pipe_networks import DENSITY, Side, grid, pipe

VISCOSITY = DENSITY * 1.1e-5 * 0.3048**2  # EPANET's water has 1.1e-5 ft²/s

pytestmark = pytest.mark.filterwarnings("ignore:Changing the headloss formula")


def epanet(pipes, withdrawals, folder):
    model = wntr.network.WaterNetworkModel()
    model.options.hydraulic.headloss = "D-W"
    model.options.hydraulic.accuracy = 1e-7
    model.add_reservoir("0", base_head=500)
    for node, flow in enumerate(withdrawals[1:], start=1):
        model.add_junction(str(node), base_demand=flow / DENSITY)
    for number, each in enumerate(pipes):
        size = each["length"], each["inner_diameter"], 1e-4, each.get("zeta", 0) / 2
        model.add_pipe(f"P{number}", each["from"], each["to"], *size, "CLOSED" if each.get("closed") else "OPEN")
    flows = wntr.sim.EpanetSimulator(model).run_sim(str(folder / "mesh")).link["flowrate"]
    return DENSITY * flows[[f"P{number}" for number in range(len(pipes))]].to_numpy(dtype=float)[0]


def town(random):
    """A tree with six more pipes, of which one is closed, and with fittings."""
    ends = [(random.integers(max(0, node - 8), node), node) for node in range(1, 80)]
    ends += [random.choice(80, 2, replace=False) for _ in range(6)]
    pipes = [
        pipe(*each, random.uniform(20, 300), random.choice([0.1, 0.2]), zeta=random.uniform(0, 6)) for each in ends
    ]
    pipes[-1]["closed"] = True
    return pipes, 80


MESHES = {
    "town": (town, 1.0),
    "grid": (lambda random: (grid(12, random), 144), 2.0),
    "laminar grid": (lambda random: (grid(6, random), 36), 0.005),
}


@pytest.mark.parametrize("name", MESHES)
def test_the_flows_agree_with_epanet_within_half_a_percent(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # EPANET writes scratch files
    random = np.random.default_rng(1)
    make, mean = MESHES[name]
    pipes, node_count = make(random)
    withdrawals = mean * random.uniform(0.5, 1.5, node_count)
    withdrawals[-1] = -0.3 * withdrawals.sum()  # a second source
    expected = epanet(pipes, withdrawals, tmp_path)
    flows = Side(pipes).flows(withdrawals, VISCOSITY)[0]
    # A flow near zero is a difference of large ones, so it is measured against the mean flow.
    assert flows == pytest.approx(expected, rel=0.005, abs=0.002 * np.abs(expected).mean())
