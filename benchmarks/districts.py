"""A heat network against pandapipes' transient mode, and its growth with pipes and steps."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import ghxlab as gx
from benchmarks.timing import Ratio, isolated, peak_megabytes, seconds


def measure() -> Iterator[Ratio]:
    district = gx.example("reininghaus")
    coefficients = gx.simulate(district).loss_coefficient
    given = {
        "nodes": ["plant", *(pipe.end for pipe in district.pipes)],
        "pipes": [
            (
                p.start,
                p.end,
                p.length,
                p.inner_diameter,
                coefficients.sel(pipe=p.name).item() / (np.pi * p.inner_diameter),
            )
            for p in district.pipes
        ],
        "consumers": [(each.node, each.share) for each in district.consumers],
        "loads": np.asarray(district.source.load.values).tolist(),
    }
    command = [*isolated("pandapipes==0.16.0", "numba"), str(Path(__file__).with_name("pandapipes_transient.py"))]
    output = subprocess.run(command, input=json.dumps(given), stdout=subprocess.PIPE, text=True, check=True).stdout
    yield Ratio(
        "Two weeks of Reininghaus, against pandapipes",
        seconds(lambda: gx.simulate(district)),
        float(output.split()[-1]),
        100,
    )
    small = seconds(lambda: gx.simulate(town(100, 5)), 3)
    for name, large in (("pipes", town(1000, 5)), ("steps", town(100, 50))):
        yield Ratio(
            f"Ten times the {name}, against ten times the time",
            seconds(lambda d=large: gx.simulate(d), 1),
            10 * small,
            0.7,
        )
    memory = peak_megabytes("from benchmarks.districts import town; gx.simulate(town(1000, 365))")
    yield Ratio("Peak memory of a year of 1,000 consumers, against its budget", memory, 2000, 1, "MB")


def town(houses: int, days: int) -> gx.District:
    """Streets of twenty houses along one trunk, in steps of 15 minutes."""
    pipes = []
    for number in range(houses):
        street, place = divmod(number, 20)
        if not place:
            pipes.append(
                {"from": f"T{street - 1}" if street else "plant", "to": f"T{street}", "length": 80, "size": "DN 250"}
            )
        pipes.append(
            {"from": f"H{number - 1}" if place else f"T{street}", "to": f"H{number}", "length": 20, "size": "DN 50"}
        )
    hours = np.arange(24 * days + 1)
    load = houses * (6000 + 3500 * np.cos(hours * 2 * np.pi / 8760) + 2000 * np.cos(hours * 2 * np.pi / 24))
    changes = {"pipes": pipes, "consumers": [{"node": f"H{n}", "share": 1 / houses} for n in range(houses)]}
    return gx.example("reininghaus").replace(
        changes | {"source.load": pd.Series(load, 3600 * hours), "simulation.duration": 86400 * days}
    )
