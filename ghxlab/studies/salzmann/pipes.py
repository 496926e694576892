"""Salzmann (2017), section 4.1: single pipes under steps of temperature and flow."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import ghxlab as gx
from ghxlab.model.insulated_pipe import catalogue_size
from ghxlab.studies.rows import Row, compare, published, statement

_LENGTHS = range(50, 401, 50)
_MINUTES = {61.6: (0.4, 0.9, 1.3, 1.8, 2.2, 2.6, 3.1, 3.5), 30.8: (0.9, 1.8, 2.6, 3.5, 4.4, 5.3, 6.2, 7.0)}  # table 4-7


def rows() -> Iterator[Row]:
    pipe = gx.example("single-pipe").replace(
        {"surroundings": {"temperature": 10}, "simulation.pipe_model": "plug flow"}
    )
    sizes = published("salzmann-2017-table-4-8")
    for size, row in sizes.iterrows():
        run = gx.simulate(pipe.replace({"pipe.size": size, "consumer.mass_flow": f"{row['least flow (t/h)']} t/h"}))
        on_the_wall = run.loss_coefficient[0] / (np.pi * catalogue_size(str(size))["inner_diameter"])
        yield compare(f"Table 4-8: U of {size}", "W/(m² K)", row["U (W/(m2 K))"], on_the_wall, percent=2)
    district = gx.example("reininghaus").replace({"simulation.duration": 900})
    coefficients = gx.simulate(district).loss_coefficient
    for name, (value,) in published("salzmann-2017-table-4-14").iterrows():
        inner = next(each.inner_diameter for each in district.pipes if each.name == name)
        yield compare(
            f"Table 4-14: U of {name}", "W/(m² K)", value, coefficients.sel(pipe=name) / (np.pi * inner), percent=2
        )
    for flow, minutes in _MINUTES.items():
        runs = (gx.simulate(pipe.replace({"pipes.0.length": n, "consumer.mass_flow": f"{flow} t/h"})) for n in _LENGTHS)
        found = tuple(round(float(run.mean_travel_time) / 60, 1) for run in runs)
        yield statement(
            f"Table 4-7: minutes through 50 to 400 m at {flow} t/h",
            str(minutes)[1:-1],
            str(found)[1:-1],
            np.allclose(found, minutes, rtol=0, atol=0.101),
        )
    errors = [
        _steps(pipe, str(size), row["least flow (t/h)"], row["most flow (t/h)"]) for size, row in sizes.iterrows()
    ]
    for name, worst in zip(("temperature", "flow"), np.max(errors, axis=0), strict=True):
        quantity = f"Plug flow after a step of {name}, 8 sizes × 8 lengths"
        yield statement(
            quantity,
            "the exact delay and decay",
            f"within {max(worst, 0.001):.3f} K",
            worst < 0.005,
        )


def _steps(pipe: gx.District, size: str, least: float, most: float) -> tuple[float, float]:
    """The largest errors against exp(-age / τ), with the eight lengths as one row of pipes."""
    ends, times = [str(length) for length in _LENGTHS], [0, 600, 600, 3600]
    row = {
        "pipe.size": size,
        "simulation.step": 60,
        "pipes": [{"from": a, "to": b, "length": 50} for a, b in zip(["plant", *ends], ends, strict=False)],
        "consumers": [{"node": ends[-1]}],
    }
    errors = []
    for warmer, faster in ((95, least), (65, most)):
        supply, flow = (
            pd.Series([65, 65, warmer, warmer], times),
            pd.Series([least, least, faster, faster], times) / 3.6,
        )
        run = gx.simulate(pipe.replace(row | {"source.supply_temperature": supply, "consumer.mass_flow": flow}))
        per_metre = 1000 * np.pi / 4 * catalogue_size(size)["inner_diameter"] ** 2
        passed = np.interp(run.time, [0, 600, 3600], np.cumsum([0, 600 * least, 3000 * faster]) / 3.6)[:, None]
        at_entry = passed - per_metre * run.distance.values[1:] - 600 * least / 3.6
        entered = 600 + 3.6 * at_entry / np.where(at_entry > 0, faster, least)
        decay = np.exp(-(run.time.values[:, None] - entered) * run.loss_coefficient.values / (4190 * per_metre))
        exact = 10 + (np.where(entered > 600, warmer, 65) - 10) * decay
        errors.append(float(np.abs(run.node_supply_temperature.values[:, 1:] - exact).max()))
    return errors[0], errors[1]
