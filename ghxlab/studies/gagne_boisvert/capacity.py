"""Gagné-Boisvert (2017), chapter 5: heat stored in the borehole, and heat pumps that cycle."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

import ghxlab as gx
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare, statement

_STEADY = {"simulation.borehole_capacity": False}
_ASSUMED = "The weather, the room and the fluid are assumed; the COP is calibrated on the table's energy."
# Each borehole's changes from B, and the resistance that the thesis puts into ASHRAE's equation for it.
_BOREHOLES: dict[str, tuple[Mapping[str, object], float]] = {
    "A": (
        {
            "ground.conductivity": 3.5,
            "borehole.diameter": 0.1,
            "borehole.grout_conductivity": 2.1,
            "borehole.pipe_offset": 0.0325,
        },
        0.074,
    ),
    "B": ({}, 0.182),
    "B′": (
        {"borehole.pipe_inner_diameter": 0.038, "borehole.pipe_outer_diameter": 0.046, "borehole.pipe_offset": 0.023},
        0.22,
    ),
    "two B in series": ({"field": {"columns": 2, "spacing": 6, "in_series": 2}}, 0.182),
    "two B in parallel": ({"field": {"columns": 2, "spacing": 6}}, 0.182),
}


def rows() -> Iterator[Row]:
    plant = gx.example("cycling").replace(UNIFORM_WALL)
    yield from _resistances(plant)
    yield from _pulses(plant)
    yield from _lengths(plant)
    yield from _corrections(plant)


def local_resistance(plant: gx.Plant) -> float:
    """So short a borehole has no short circuit."""
    return float(gx.design(plant.replace({"borehole.depth": 10})).borehole_resistance[0])


def _resistances(plant: gx.Plant) -> Iterator[Row]:
    found = {name: local_resistance(plant.replace(_BOREHOLES[name][0])) for name in ("A", "B", "B′")}
    yield compare(
        "Resistance of borehole B", "m K/W", 0.182, found["B"], percent=2, note="An offset of 40 mm is assumed."
    )
    yield compare("Resistance of borehole A", "m K/W", 0.074, found["A"], percent=2).calibrated(
        "The offset is set to it."
    )
    row = compare("Resistance of borehole B′", "m K/W", 0.22, found["B′"], percent=2)
    yield row.explained("No offset gives more: the pipes already touch. Their outer diameter is assumed.")


def _pulses(plant: gx.Plant) -> Iterator[Row]:
    loads = {"heating": np.pad([2e3, 4e3, 8e3], (0, 8757))}
    pulsed = plant.replace(
        {"building": None, "loads": loads, "borehole.depth": 180, "simulation": {"years": 1, "step": 120}}
    ).replace(UNIFORM_WALL)
    stored, steady = (gx.simulate(pulsed.replace({"simulation.borehole_capacity": each})) for each in (True, False))
    third, sixth = stored.sel(time=3 * 3600), stored.sel(time=6 * 3600)
    yield compare("Pulses: outlet at 3 h, with capacity", "°C", 4, third.outlet_temperature, within=0.7)
    row = compare("Pulses: outlet at 3 h, without", "°C", 1, steady.outlet_temperature.sel(time=3 * 3600), within=0.7)
    yield row.explained("The steady model's ground is a line source; a hollow cylinder is 0.9 K colder at 3 h.")
    yield compare("Pulses: heat from the ground at 3 h", "kW", 4.4, third.wall_heat_flow / 1e3, within=0.5)
    yield compare("Pulses: heat from the ground at 6 h", "kW", 0.7, sixth.wall_heat_flow / 1e3, within=0.2)


def _lengths(plant: gx.Plant) -> Iterator[Row]:
    steady, stored = gx.size(plant.replace(_STEADY)), gx.size(plant)
    lengths = {
        "with capacity": (131, stored.depth),
        "without": (156, steady.depth),
        "by ASHRAE": (180, stored.ashrae_depth),
    }
    for name, (published, found) in lengths.items():
        yield compare(
            f"Table 5.2: length {name}", "m", published, found, percent=15, note=_ASSUMED * (name == "without")
        )
    holds = all(a[1] < b[1] for a, b in pairwise(lengths.values()))
    yield statement("Table 5.2: the three lengths", "rise in this order", "they do" if holds else "they do not", holds)
    longer = gx.simulate(plant.replace({"borehole.depth": steady.depth}))
    lift = longer.lowest_outlet_temperature - steady.lowest_outlet_temperature
    yield compare("Table 5.2: capacity lifts the lowest inlet by", "K", 1.5, lift, within=1)
    cut = 100 * float(1 - longer.heat_pump_energy / steady.heat_pump_energy)
    yield statement("Table 5.2: and cuts the heat pump's energy by", "7 %; 2 to 10", f"{cut:.1f} %", 2 <= cut <= 10)


def _correction(plant: gx.Plant, borehole: str, flow: str, coverage: float) -> float:
    """The house grows until the heat pump covers this share of its peak, and a heater covers the rest."""
    changes, resistance = _BOREHOLES[borehole]
    house = {"building.heat_loss": 165 / coverage, "building.thermal_mass": 6e6 / coverage}
    house["building.auxiliary"] = max(7900 / coverage - 7900, 0)
    varied = plant.replace({**changes, **house, "operation.volume_flow": flow})
    return float(
        gx.size(varied).depth / gx.size(varied.replace({"borehole.effective_resistance": resistance})).ashrae_depth
    )


def _corrections(plant: gx.Plant) -> Iterator[Row]:
    cases = [("B", "9 gpm", coverage) for coverage in (0.5, 1.0, 1.5)]
    cases += [(name, "9 gpm", 1.5) for name in _BOREHOLES if name != "B"]
    cases += [("A", "4.5 gpm", 0.5), ("B′", "4.5 gpm", 0.5)]
    found = {case: _correction(plant, *case) for case in cases}

    def falling(quantity: str, published: str, chosen: list[tuple[str, str, float]]) -> Row:
        values = [found[case] for case in chosen]
        return statement(
            quantity, published, ", ".join(f"{each:.2f}" for each in values), values == sorted(values)[::-1]
        )

    yield falling("Figure 5.4: B at 50, 100 and 150 % coverage", "falls", cases[:3])
    yield falling("Figure 5.4: A, B and B′ at 150 %", "falls", [(name, "9 gpm", 1.5) for name in ("A", "B", "B′")])
    single, series, parallel = (found[name, "9 gpm", 1.5] for name in ("B", "two B in series", "two B in parallel"))
    computed, holds = f"{single:.2f}, {series:.2f}, {parallel:.2f}", abs(series - single) < 0.02 and parallel > single
    yield statement(
        "Figure 5.4: one B, two in series, two in parallel", "alike, and higher in parallel", computed, holds
    )
    note = "Of nine cases. As in the thesis, ASHRAE's equation takes each borehole's stated resistance at both flows."
    yield compare("Figure 5.4: highest correction", "", 1.24, max(found.values()), within=0.15, note=note)
    yield compare("Figure 5.4: lowest correction", "", 0.69, min(found.values()), within=0.15)
