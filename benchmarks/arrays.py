"""Arrays against loops: friction factors and sweeps."""

from collections.abc import Iterator
from itertools import product

import fluids
import numpy as np

import ghxlab as gx
from benchmarks.timing import Ratio, seconds


def measure() -> Iterator[Ratio]:
    random = np.random.default_rng(1)
    reynolds, roughness = 10 ** random.uniform(3.7, 7, 10**6), 10 ** random.uniform(-6, -2, 10**6)
    pairs = list(zip(reynolds.tolist(), roughness.tolist(), strict=True))
    ours = seconds(lambda: gx.friction_factor(reynolds, roughness))
    for peer in (fluids.Colebrook, fluids.friction_factor):
        looped = seconds(lambda peer=peer: [peer(*pair) for pair in pairs], repeats=1)
        yield Ratio(f"A million Colebrook factors, against a loop over fluids.{peer.__name__}", ours, looped, 10)

    for name, flow in (("wehrli", 0.00075), ("oslo", 0.01256)):
        plant = gx.example(name).replace({"fluid": "ethanol 20 %"})
        axes = {
            "operation.temperature": np.linspace(-5, 20, 100),
            "operation.volume_flow": flow * np.linspace(0.3, 1.5, 100),
        }
        # The loop is timed on every 11th point, which meets every flow and every temperature.
        sample = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())][::11]
        looped = seconds(lambda p=plant, s=sample: [gx.design(p.replace(each)) for each in s], 1) * 10_000 / len(sample)
        swept = seconds(lambda p=plant, a=axes: gx.sweep(gx.design, p, a, progress=False))
        yield Ratio(f"A sweep of 10,000 designs of {name}, against a loop", swept, looped, 20)
