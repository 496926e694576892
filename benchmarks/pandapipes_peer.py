"""Solves networks with pandapipes, in an environment of its own. Reads JSON, and prints times and flows."""

import json
import sys
import time
from contextlib import redirect_stdout
from statistics import median

import pandapipes as pp


def solve(network: dict) -> dict:
    fluid = pp.create_constant_fluid(
        "brine", "liquid", density=network["density"], viscosity=network["viscosity"], heat_capacity=4000,
        molar_mass=18, compressibility=1, der_compressibility=0,
    )  # fmt: skip
    net = pp.create_empty_network(fluid=fluid)
    starts, ends, lengths, diameters, zetas = zip(*network["pipes"], strict=True)
    pp.create_junctions(net, max(starts + ends) + 1, pn_bar=10, tfluid_k=273.15)
    pp.create_pipes_from_parameters(
        net, starts, ends, [length / 1000 for length in lengths], inner_diameter_mm=[1000 * d for d in diameters],
        k_mm=1000 * network["roughness"], loss_coefficient=zetas,
    )  # fmt: skip
    pp.create_ext_grid(net, 0, p_bar=10, t_k=273.15)
    pp.create_sink(net, 1, network["mass_flow"])
    times = []
    for _ in range(12):
        start = time.perf_counter()
        pp.pipeflow(net, friction_model="colebrook", max_iter_hyd=100, max_iter_colebrook=100)
        times.append(time.perf_counter() - start)
    drop = 1e5 * (net.res_junction.p_bar[0] - net.res_junction.p_bar[1])
    return {"seconds": median(times[1:]), "pressure_drop": drop}


if __name__ == "__main__":
    for line in sys.stdin:
        with redirect_stdout(sys.stderr):
            answer = solve(json.loads(line))
        print(json.dumps(answer), flush=True)
