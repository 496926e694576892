"""The flow split against pandapipes, its growth with the field, and the speed of optimizing."""

import math
import tracemalloc
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

import ghxlab as gx
from benchmarks.timing import Ratio, in_turns, pandapipes, seconds


def measure() -> Iterator[Ratio]:
    oslo = gx.example("oslo")
    plants = {18: oslo, 2000: _grown(oslo, 2000)}
    with pandapipes("pandapipes_peer.py") as ask:
        for size, plant in plants.items():
            peer = partial(ask, _for_pandapipes(plant))
            apart = abs(gx.design(plant).field_pressure_drop.item() / peer()["pressure_drop"] - 1)
            times = in_turns(partial(seconds, partial(gx.design, plant), 31), lambda p=peer: p()["seconds"], 15)
            yield Ratio(f"{size} boreholes, against pandapipes (results {apart:.2%} apart)", *times, 10)

    for shape, make in (("manifolds", lambda n: _grown(oslo, n)), ("one header in reverse return", _header)):
        small, large = make(1000), make(10_000)
        for what, measured, unit in (
            ("Time", lambda p: seconds(lambda: gx.design(p)), "s"),
            ("Memory", _megabytes, "MB"),
        ):
            name = f"{what} of 10,000 boreholes on {shape}, against ten times that of 1,000"
            yield Ratio(name, measured(large), 10 * measured(small), 0.7, unit)

    optimizing = seconds(lambda: gx.optimize_flows(oslo, lower=0.0006, upper=0.00074))
    yield Ratio("Optimizing Oslo, against a slider's budget", optimizing, 0.1, 1)


def _grown(oslo: gx.Plant, count: int) -> gx.Plant:
    """Manifolds of 20 unequal boreholes, ten manifolds to a trunk."""
    random, pipes = np.random.default_rng(1), []
    for number in range(count // 20):
        trunk = f"T{number // 10}"
        if number % 10 == 0:
            pipes.append({"from": "plant", "to": trunk, "length": random.uniform(20, 200), "inner_diameter": 0.35})
        pipes.append({"from": trunk, "to": f"M{number}", "length": random.uniform(10, 90), "inner_diameter": 0.12})
    boreholes = [
        {
            "node": f"M{n // 20}",
            "depth": random.uniform(180, 310),
            "lead_length": random.uniform(2, 35),
            "lead_zeta": 0.5,
        }
        for n in range(count)
    ]
    return oslo.replace({"pipes": pipes, "boreholes": boreholes, "operation.volume_flow": 0.0007 * count})


def _header(count: int) -> gx.Plant:
    field = {"columns": count, "spacing": 6, "header": "reverse return", "header_inner_diameter": count**0.6 / 90}
    return gx.example("wehrli").replace({"field": field, "operation.volume_flow": 0.0005 * count})


def _megabytes(plant: gx.Plant) -> float:
    tracemalloc.start()
    gx.design(plant)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def _for_pandapipes(plant: gx.Plant) -> dict:
    """The same network, with its supply and return mains, and each valve as a loss coefficient."""
    junctions: dict[str, int] = defaultdict(lambda: len(junctions), {"plant": 0, "back plant": 1})
    pipes = [
        (junctions[side + p.start], junctions[side + p.end], p.length, p.inner_diameter, p.zeta / 2)
        for p in plant.pipes
        for side in ("", "back ")
    ]
    shared = plant.borehole
    for number, each in enumerate(plant.boreholes):
        head, diameter = junctions[f"head {number}"], each.pipe_inner_diameter or shared.pipe_inner_diameter
        open_valve = 200 * (3600 / 8.59 * math.pi / 4 * diameter**2) ** 2
        pipes.append((junctions[each.node], head, 2 * each.lead_length, shared.lead_inner_diameter, each.lead_zeta))
        pipes.append((head, junctions[f"back {each.node}"], 2 * each.depth, diameter, shared.zeta + open_valve))
    density = plant.fluid.density(0)
    fluid = {"density": density, "viscosity": plant.fluid.viscosity(0), "roughness": plant.hydraulics.roughness}
    return fluid | {"pipes": pipes, "mass_flow": density * plant.operation.volume_flow}
