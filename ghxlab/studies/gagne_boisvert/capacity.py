"""Gagné-Boisvert (2017), chapter 5: heat stored in the borehole, and heat pumps that cycle."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

import ghxlab as gx
from ghxlab.studies.rows import UNIFORM_WALL, Row, bounded, compare, statement

BASIS = """
The reference is the thesis's simulation in TRNSYS. Its borehole model takes the ground's response from g-functions,
which usually hold for one wall temperature, so the ground model is "uniform wall". The weather, the building, the
fluid and the ground's 10 °C are assumed. The building's heat loss and the COP are calibrated on the published yearly
heat and electricity. The correction factor of figure 5.4 is the simulated depth over that by ASHRAE's equation, as
`size` reports it, with the borehole resistance computed in both. The thesis prints only the highest and the lowest
factor, and describes the rest in words.
"""

_STEADY = {"simulation.borehole_capacity": False}
_ASSUMED = "The weather and the building are assumed, and the wall temperature is uniform."
_SERIES, _PARALLEL = "two B in series", "two B in parallel"
# Each borehole's changes from B.
_BOREHOLES: dict[str, Mapping[str, object]] = {
    "A": {
        "ground.conductivity": 3.5,
        "borehole.diameter": 0.1,
        "borehole.grout_conductivity": 2.1,
        "borehole.pipe_offset": 0.0325,
    },
    "B": {},
    "B′": {"borehole.pipe_inner_diameter": 0.038, "borehole.pipe_outer_diameter": 0.046, "borehole.pipe_offset": 0.023},
    _SERIES: {"field": {"columns": 2, "spacing": 6, "in_series": 2}},
    _PARALLEL: {"field": {"columns": 2, "spacing": 6}},
}
_LOW, _HIGH, _ENDS = "4.5 gpm", "9 gpm", (50, 150)
# Under a thermostat `size` finds a depth to 0.5 %, so a smaller difference of two factors shows nothing.
_RESOLUTION = 0.005
_DRIFT = 0.01
_Factors = Mapping[tuple[str, str, int], float]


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
    found = {name: local_resistance(plant.replace(_BOREHOLES[name])) for name in ("A", "B", "B′")}
    for name, resistance in (("B", 0.182), ("A", 0.074)):
        row = compare(f"Resistance of borehole {name}", "m K/W", resistance, found[name], percent=2)
        yield row.calibrated("the distance of the pipes from the axis is fitted to it.")
    yield compare("Resistance of borehole B′", "m K/W", 0.22, found["B′"], percent=2).differs(
        recorded=0.2015,
        drift=0.002,
        remark="The pipes' outer diameter is assumed, and they are placed so that they touch.",
    )


def with_pulses(plant: gx.Plant) -> gx.Plant:
    """The borehole of figure 5.2, from which 2, 4 and 8 kW are drawn for an hour each."""
    loads = {"heating": np.pad([2e3, 4e3, 8e3], (0, 8757))}
    changes = {"building": None, "loads": loads, "borehole.depth": 180, "simulation": {"years": 1, "step": 120}}
    return plant.replace(changes).replace(UNIFORM_WALL)


def _pulses(plant: gx.Plant) -> Iterator[Row]:
    pulsed = with_pulses(plant)
    stored, steady = (gx.simulate(pulsed.replace({"simulation.borehole_capacity": each})) for each in (True, False))
    third, sixth = stored.sel(time=3 * 3600), stored.sel(time=6 * 3600)
    row = compare("Pulses: outlet at 3 h, with capacity", "°C", 4, third.outlet_temperature, within=0.7)
    yield row.calibrated("the ground's 10 °C, which chapter 5 does not give, are taken because they fit.")
    row = compare("Pulses: outlet at 3 h, without", "°C", 1, steady.outlet_temperature.sel(time=3 * 3600), within=0.7)
    cause = "without capacity ghxlab takes the borehole as a line source. As a cylinder it is 0.9 K colder at 3 h."
    yield row.differs(recorded=1.83, drift=0.03, cause=cause)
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
        yield compare(f"Table 5.2: length {name}", "m", published, found, percent=15, note=_ASSUMED)
    holds = all(a[1] < b[1] for a, b in pairwise(lengths.values()))
    computed = ", ".join(f"{float(found):.0f}" for _, found in lengths.values()) + " m"
    yield statement("Table 5.2: the three lengths", "131, 156, 180 m", computed, holds, tolerance="the same order")
    longer = gx.simulate(plant.replace({"borehole.depth": steady.depth}))
    lift = longer.lowest_outlet_temperature - steady.lowest_outlet_temperature
    yield compare("Table 5.2: capacity lifts the lowest inlet by", "K", 1.5, lift, within=1)
    cut = 100 * float(1 - longer.heat_pump_energy / steady.heat_pump_energy)
    yield bounded("Table 5.2: capacity cuts the heat pump's energy by", "%", 7.0, cut, low=2, high=10)


def with_coverage(plant: gx.Plant, borehole: str, flow: str, coverage: int) -> gx.Plant:
    """A case of figure 5.4. The house grows until the heat pump covers `coverage` percent of its peak load."""
    scale = 100 / coverage
    house = {"building.heat_loss": 165 * scale, "building.thermal_mass": 6e6 * scale}
    house["building.auxiliary"] = max(7900 * (scale - 1), 0)
    return plant.replace({**_BOREHOLES[borehole], **house, "operation.volume_flow": flow})


def _corrections(plant: gx.Plant) -> Iterator[Row]:
    cases = sorted([*product(_BOREHOLES, (_LOW, _HIGH), _ENDS), ("B", _HIGH, 100)])
    found = {case: float(gx.size(with_coverage(plant, *case)).ashrae_correction) for case in cases}
    for name, flow in product(_BOREHOLES, (_LOW, _HIGH)):
        curve = {case[2]: factor for case, factor in found.items() if case[:2] == (name, flow)}
        quantity = f"Figure 5.4: {name}, {flow}, at {', '.join(map(str, curve))} % coverage"
        yield _falling(quantity, "falls", list(curve.values()))
    highest = compare("Figure 5.4: highest factor (A, 4.5 gpm, 50 %)", "", 1.24, found["A", _LOW, 50], within=0.15)
    remark = "The thesis's weather is not published. With its stated Rb in ASHRAE's equation, ghxlab has 1.075."
    yield highest.differs(recorded=1.013, drift=_DRIFT, remark=remark)
    yield compare("Figure 5.4: lowest factor (B′, 9 gpm, 150 %)", "", 0.69, found["B′", _HIGH, 150], within=0.15)
    yield from _order_of_boreholes(found)
    yield from _two_boreholes(found)


def _order_of_boreholes(found: _Factors) -> Iterator[Row]:
    def order(flow: str, coverage: int) -> Row:
        factors = [found[name, flow, coverage] for name in ("A", "B", "B′")]
        return _falling(f"Figure 5.4: A, B and B′, {flow}, {coverage} %", "A > B > B′", factors)

    laminar = "the assumed fluid is laminar in the wide pipes of B′. With 12 % of glycol the order holds."
    yield order(_LOW, 50).differs(recorded=(1.013, 1.012, 1.094), drift=_DRIFT)
    yield order(_LOW, 150).differs(recorded=(0.845, 0.800, 0.881), drift=_DRIFT, cause=laminar)
    yield order(_HIGH, 50).differs(recorded=(1.007, 1.005, 1.002), drift=_DRIFT)
    yield order(_HIGH, 150)


def _two_boreholes(found: _Factors) -> Iterator[Row]:
    apart = max(abs(found[_SERIES, flow, end] - found["B", flow, end]) for flow, end in product((_LOW, _HIGH), _ENDS))
    quantity = "Figure 5.4: two B in series against one, largest difference"
    yield bounded(quantity, "", "little", apart, high=0.02)
    for flow, published, first, second, recorded in (
        (_HIGH, "parallel > one", _PARALLEL, "B", (1.011, 1.005, 0.795, 0.791)),
        (_LOW, "one > parallel", "B", _PARALLEL, (1.012, 1.006, 0.800, 0.795)),
    ):
        curves = [[found[name, flow, end] for name in (first, second)] for end in _ENDS]
        row = _falling(f"Figure 5.4: two B in parallel against one, {flow}, at 50 and at 150 %", published, *curves)
        remark = "ghxlab finds almost no difference."
        yield replace(row, note=remark).differs(recorded=recorded, drift=_DRIFT, remark=remark)


def _falling(quantity: str, published: str, *series: list[float]) -> Row:
    holds = all(before - after > _RESOLUTION * before for factors in series for before, after in pairwise(factors))
    computed = "; ".join(", ".join(f"{each:.3f}" for each in factors) for factors in series)
    numbers = [each for factors in series for each in factors]
    return statement(quantity, published, computed, holds, tolerance="each step over 0.5 %", numbers=numbers)
