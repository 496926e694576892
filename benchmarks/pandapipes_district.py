"""Solves heat networks with pandapipes, in an environment of its own. Reads JSON, and prints times and results."""

import json
import sys
import time
from contextlib import redirect_stdout
from statistics import median

import numpy as np
import pandapipes as pp

KELVIN = 273.15


def build(given: dict) -> pp.pandapipesNet:
    """Junction n is the supply of node n, and the return's junctions follow. The same holds for the pipes."""
    net = pp.create_empty_network(fluid="water")
    count = given["node_count"]
    hot = given["supply_temperatures"][0] + KELVIN
    pp.create_junctions(net, count, 16, hot)
    pp.create_junctions(net, count, 6, hot - given["delta_t"])
    starts, ends, lengths, diameters, coefficients = map(np.array, zip(*given["pipes"], strict=True))
    for start, end in ((starts, ends), (ends + count, starts + count)):
        pp.create_pipes_from_parameters(
            net, start, end, lengths / 1000, inner_diameter_mm=1000 * diameters, k_mm=0.1,
            u_w_per_m2k=coefficients / (np.pi * diameters), text_k=given["surroundings"] + KELVIN,
        )  # fmt: skip
    nodes = np.array(given["consumer_nodes"])
    loads = np.array(given["shares"]) * given["loads"][0]
    returning = given["return_temperature"]
    cooling = {"treturn_k": returning + KELVIN} if returning else {"deltat_k": given["delta_t"]}
    pp.create_heat_consumers(net, nodes, nodes + count, qext_w=loads, **cooling)
    pp.create_circ_pump_const_pressure(net, count, 0, 16, 10, hot)
    for node, flow, temperature in given["feeds"]:
        # With the type "t", this pump sets the temperature but holds no pressure.
        pp.create_circ_pump_const_mass_flow(net, node + count, node, None, flow, temperature + KELVIN, type="t")
    return net


def steady(given: dict) -> dict:
    net = build(given)
    times = []
    for _ in range(6):
        start = time.perf_counter()
        pp.pipeflow(net, mode="sequential", iter=100, **given["options"])
        times.append(time.perf_counter() - start)
    return {
        "seconds": median(times[1:]),
        "flows": net.res_pipe.mdot_from_kg_per_s[: len(given["pipes"])].tolist(),
        "temperatures": (net.res_junction.t_k - KELVIN).tolist(),
    }


def transient(given: dict) -> dict:
    """Return the mean time of a step, for one step with each load after the first."""
    net = build(given)
    shares = np.array(given["shares"])
    mode = "bidirectional" if given["return_temperature"] else "sequential"  # the flows depend on the temperatures
    options = {"mode": mode, "transient": True, "dt": given["step"], "iter": 100} | given["options"]
    pp.pipeflow(net, simulation_time_step=0, **options)
    start = time.perf_counter()
    for step, load in enumerate(given["loads"][1:], start=1):
        net.heat_consumer.loc[: len(shares) - 1, "qext_w"] = shares * load
        net.circ_pump_pressure.loc[0, "t_flow_k"] = given["supply_temperatures"][step] + KELVIN
        pp.pipeflow(net, simulation_time_step=step, **options)
    return {"seconds": (time.perf_counter() - start) / (len(given["loads"]) - 1)}


if __name__ == "__main__":
    for line in sys.stdin:
        given = json.loads(line)
        with redirect_stdout(sys.stderr):
            answer = (transient if len(given["loads"]) > 1 else steady)(given)
        print(json.dumps(answer), flush=True)
