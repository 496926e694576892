"""A district's supply and return in pandapipes' transient mode. Reads JSON, and prints its seconds."""

import json
import sys
import time

import pandapipes as pp

given = json.load(sys.stdin)
net = pp.create_empty_network(fluid="water")
supply = {node: pp.create_junction(net, 10, 341.15) for node in given["nodes"]}
back = {node: pp.create_junction(net, 5, 316.15) for node in given["nodes"]}
for near, far, length, inner, coefficient in given["pipes"]:
    for start, end in ((supply[near], supply[far]), (back[far], back[near])):
        pp.create_pipe_from_parameters(
            net,
            start,
            end,
            length / 1000,
            inner_diameter_mm=1000 * inner,
            k_mm=0.1,
            u_w_per_m2k=coefficient,
            text_k=276.4,
        )
for node, share in given["consumers"]:
    pp.create_heat_consumer(net, supply[node], back[node], qext_w=share * given["loads"][0], deltat_k=25)
pp.create_circ_pump_const_pressure(net, back["plant"], supply["plant"], 10, 5, 341.15)

shares = [share for _, share in given["consumers"]]
pp.pipeflow(net, mode="sequential", transient=True, dt=900, simulation_time_step=0, iter=50)
start = time.perf_counter()
for step, load in enumerate(given["loads"][1:], start=1):
    net.heat_consumer["qext_w"] = [share * load for share in shares]
    pp.pipeflow(net, mode="sequential", transient=True, dt=900, simulation_time_step=step, iter=50)
print(time.perf_counter() - start)
