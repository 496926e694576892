"""The synthetic heat networks of the benchmarks. Their loads follow the seasons and the hours of the day."""

from itertools import pairwise, product

import numpy as np
import pandas as pd

import ghxlab as gx

_PEAK_LOAD = 15e3  # W, of one house
_DELTA_T = 30.0  # K


def ringed_town(scale: int = 1) -> gx.District:
    """Mains that form six rings, with two plants: 1,428 pipes and 680 houses, times the scale.

    Each pipe of the mains ends at a street of ten houses, and each house has a pipe of its own.
    """
    pipes, houses = [], []
    for one, other in _streets(3, 4):
        stops = [one, *(f"{one} to {other} {number}" for number in range(1, 4 * scale)), other]
        for start, end in pairwise(stops):
            pipes.append(_pipe(start, end, 100 + len(pipes) % 41, "DN 200" if scale == 1 else "DN 700"))
            street = [end, *(f"S{len(pipes)} {number}" for number in range(10))]
            for near, far in pairwise(street):
                houses.append(f"house {far}")
                pipes += [_pipe(near, far, 20, "DN 40"), _pipe(far, houses[-1], 8 + len(houses) % 7, "DN 20")]
    return _district(pipes, houses, "2/3")


def street_grid(side: int = 27) -> gx.District:
    """A square grid with a consumer at each crossing, and two plants. A side of 27 has 1,404 pipes and 676 rings."""
    mains = {str(number) for number in (*range(0, side, 9), side - 1)}
    pipes = []
    for one, other in _streets(side, side):
        is_main = any(a == b and a in mains for a, b in zip(one.split("/"), other.split("/"), strict=True))
        size = ("DN 200" if side <= 27 else "DN 500") if is_main else "DN 40"
        pipes.append(_pipe(one, other, 50 + len(pipes) * 7 % 31, size))
    houses = [f"{row}/{column}" for row, column in product(range(side), repeat=2)]
    return _district(pipes, houses, houses[-1])


def tree_town(houses: int) -> gx.District:
    """Streets of twenty houses along one trunk, with one plant."""
    pipes = []
    for number in range(houses):
        street, place = divmod(number, 20)
        if not place:
            pipes.append(_pipe(f"T{street - 1}" if street else "0/0", f"T{street}", 80, "DN 250"))
        pipes.append(_pipe(f"H{number - 1}" if place else f"T{street}", f"H{number}", 20, "DN 50"))
    return _district(pipes, [f"H{number}" for number in range(houses)], None)


def over_time(district: gx.District, days: int, step: float = 900) -> gx.District:
    """Return the network with a load that changes, and with the default pipe model."""
    hours = np.arange(24 * days + 1)
    shape = 0.52 + 0.3 * np.cos(hours * 2 * np.pi / 8760) + 0.18 * np.cos(hours * 2 * np.pi / 24)
    load = pd.Series(_PEAK_LOAD * len(district.consumers) * shape, 3600 * hours)
    key = "sources.0.load" if district.sources else "source.load"
    return district.replace({key: load, "simulation": {"duration": 86400 * days, "step": step}})


def with_changing_supply(district: gx.District, days: int) -> gx.District:
    """Return `over_time` with a return temperature, and a supply temperature that swings by 10 K each day.

    The flows then depend on the temperatures that arrive, so each step must be iterated.
    """
    hours = np.arange(24 * days + 1)
    supply = pd.Series(80 + 5 * np.cos(hours * 2 * np.pi / 24), 3600 * hours)
    changes = {"consumer.delta_t": None, "consumer.return_temperature": 50, "sources.0.supply_temperature": supply}
    return over_time(district, days).replace(changes)


def _district(pipes: list[dict], houses: list[str], second_plant: str | None) -> gx.District:
    """Return one steady step at the peak load. The second plant feeds a fifth of the peak flow."""
    load = _PEAK_LOAD * len(houses)
    first = {"node": "0/0", "supply_temperature": 80, "load": load, "pump_efficiency": 0.7}
    second = {"node": second_plant, "supply_temperature": 75, "mass_flow": 0.2 * load / (4190 * _DELTA_T)}
    sources = {"sources": [first | {"name": "main"}, second | {"name": "second"}]}
    return gx.District(
        fluid="water",
        simulation={"duration": 900, "step": 900, "pipe_model": "steady"},
        surroundings={"temperature": 8},
        pipe={"insulation_conductivity": 0.027},
        consumer={"delta_t": _DELTA_T, "share": 1 / len(houses)},
        pipes=pipes,
        consumers=[{"node": node} for node in houses],
        **(sources if second_plant else {"source": first}),
    )


def _streets(rows: int, columns: int) -> list[tuple[str, str]]:
    """Return the pairs of neighbouring crossings in a grid."""
    return [
        (f"{row}/{column}", f"{row + down}/{column + right}")
        for row, column, (down, right) in product(range(rows), range(columns), ((0, 1), (1, 0)))
        if row + down < rows and column + right < columns
    ]


def _pipe(start: str, end: str, length: float, size: str) -> dict:
    return {"from": start, "to": end, "length": length, "size": size}
