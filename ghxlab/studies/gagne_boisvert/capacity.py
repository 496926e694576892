"""Gagné-Boisvert (2017), chapter 5: the thermal capacity of the borehole, and heat pumps that cycle on and off."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

import ghxlab as gx
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.studies.rows import UNIFORM_WALL, Row, bounded, compare, listed, statement

BASIS = """
The reference is the thesis's simulation in the program TRNSYS. Its borehole model takes the thermal response of the
ground from g-functions. These usually assume a uniform borehole wall temperature, so the ground model is "uniform
wall". The weather, the building, the fluid and the ground temperature of 10 °C are assumed. The heat loss coefficient
of the building and the COP are calibrated to the published annual heat and electricity.

"Capacity" means the thermal capacity of the borehole. B is the thesis's base borehole. A is narrower and has more
conductive grout and ground, and B′ has wider pipes. "Pulses" are heat extractions of 2, 4 and 8 kW for one hour each.
Coverage is the capacity of the heat pump divided by the peak load of the building.

The correction factor of figure 5.4 is the simulated depth divided by the depth from ASHRAE's sizing equation, as
`size` reports it. Rb is computed for both depths. The thesis gives numbers only for the highest and the lowest
factor, and describes the others in words.
"""

_WITHOUT_CAPACITY = {"simulation.borehole_capacity": False}
_ASSUMED = "The weather and the building are assumed, and the borehole wall temperature is uniform."
_SERIES = "two B in series"
_PARALLEL = "two B in parallel"
# How each borehole of the thesis differs from borehole B, which is that of the example.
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
_LOW_FLOW = "4.5 gpm"
_HIGH_FLOW = "9 gpm"
_COVERAGES = (50, 150)  # %; the two ends of figure 5.4
# With a thermostat, `size` finds the depth only to 0.5 %, so a smaller difference between two factors means nothing.
_RESOLUTION = 0.005
_DRIFT = 0.01  # how far a factor that is known to differ may move before its row fails
_Factors = Mapping[tuple[str, str, int], float]  # correction factors by (borehole, flow, coverage)


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = gx.example("cycling").replace(UNIFORM_WALL)
    yield from _resistances(plant)
    yield from _pulses(plant)
    yield from _lengths(plant)
    yield from _correction_factors(plant)


def local_resistance(plant: gx.Plant) -> float:
    """Return Rb in m K/W without the heat transfer between the U-tube's legs, which is negligible at 10 m depth."""
    return float(gx.design(plant.replace({"borehole.depth": 10})).borehole_resistance[0])


def _resistances(plant: gx.Plant) -> Iterator[Row]:
    found = {name: local_resistance(plant.replace(_BOREHOLES[name])) for name in ("A", "B", "B′")}
    for name, resistance in (("B", 0.182), ("A", 0.074)):
        row = compare(f"Resistance of borehole {name}", "m K/W", resistance, found[name], percent=2)
        yield row.calibrated("the distance of the pipes from the borehole axis is fitted to this value.")
    yield compare("Resistance of borehole B′", "m K/W", 0.22, found["B′"], percent=2).differs(
        recorded=0.2015,
        drift=0.002,
        remark="The outer diameter of the pipes is assumed, and the two pipes are placed so that they touch.",
    )


def with_pulses(plant: gx.Plant) -> gx.Plant:
    """Return the plant of figure 5.2, with heat extractions of 2, 4 and 8 kW for one hour each."""
    loads = {"heating": np.pad([2e3, 4e3, 8e3], (0, HOURS_IN_A_YEAR - 3))}
    changes = {"building": None, "loads": loads, "borehole.depth": 180, "simulation": {"years": 1, "step": 120}}
    return plant.replace(changes).replace(UNIFORM_WALL)


def _pulses(plant: gx.Plant) -> Iterator[Row]:
    pulsed = with_pulses(plant)
    with_capacity = gx.simulate(pulsed.replace({"simulation.borehole_capacity": True}))
    without_capacity = gx.simulate(pulsed.replace(_WITHOUT_CAPACITY))
    at_3_h = with_capacity.sel(time=3 * 3600)
    at_6_h = with_capacity.sel(time=6 * 3600)
    row = compare("Pulses: outlet at 3 h, with capacity", "°C", 4, at_3_h.outlet_temperature, within=0.7)
    yield row.calibrated("chapter 5 gives no ground temperature, and 10 °C is chosen because it matches this value.")
    row = compare(
        "Pulses: outlet at 3 h, without", "°C", 1, without_capacity.outlet_temperature.sel(time=3 * 3600), within=0.7
    )
    cause = (
        "without thermal capacity, ghxlab models the borehole as a line source. "
        "With a cylindrical source, the outlet is 0.9 K colder at 3 h."
    )
    yield row.differs(recorded=1.83, drift=0.03, cause=cause)
    yield compare("Pulses: heat from the ground at 3 h", "kW", 4.4, at_3_h.wall_heat_flow / 1e3, within=0.5)
    yield compare("Pulses: heat from the ground at 6 h", "kW", 0.7, at_6_h.wall_heat_flow / 1e3, within=0.2)


def _lengths(plant: gx.Plant) -> Iterator[Row]:
    without_capacity = gx.size(plant.replace(_WITHOUT_CAPACITY))
    with_capacity = gx.size(plant)
    lengths = {
        "with capacity": (131, with_capacity.depth),
        "without": (156, without_capacity.depth),
        "by ASHRAE": (180, with_capacity.ashrae_depth),
    }
    for name, (published, found) in lengths.items():
        yield compare(f"Table 5.2: length {name}", "m", published, found, percent=15, note=_ASSUMED)
    depths = [float(found) for _, found in lengths.values()]
    holds = all(first < second for first, second in pairwise(depths))
    computed = listed(depths, ".0f") + " m"
    yield statement("Table 5.2: the three lengths", "131, 156, 180 m", computed, holds, tolerance="the same order")
    longer = gx.simulate(plant.replace({"borehole.depth": without_capacity.depth}))
    rise = longer.lowest_outlet_temperature - without_capacity.lowest_outlet_temperature
    yield compare("Table 5.2: capacity lifts the lowest inlet by", "K", 1.5, rise, within=1)
    saving = 100 * float(1 - longer.heat_pump_energy / without_capacity.heat_pump_energy)
    yield bounded("Table 5.2: capacity cuts the heat pump's energy by", "%", 7.0, saving, low=2, high=10)


def with_coverage(plant: gx.Plant, borehole: str, flow: str, coverage: int) -> gx.Plant:
    """Return a case of figure 5.4: the house is scaled so that the heat pump covers `coverage` % of its peak load."""
    scale = 100 / coverage
    house = {"building.heat_loss": 165 * scale, "building.thermal_mass": 6e6 * scale}
    house["building.auxiliary"] = max(7900 * (scale - 1), 0)
    return plant.replace({**_BOREHOLES[borehole], **house, "operation.volume_flow": flow})


def _correction_factors(plant: gx.Plant) -> Iterator[Row]:
    cases = sorted([*product(_BOREHOLES, (_LOW_FLOW, _HIGH_FLOW), _COVERAGES), ("B", _HIGH_FLOW, 100)])
    found = {case: float(gx.size(with_coverage(plant, *case)).ashrae_correction) for case in cases}
    for name, flow in product(_BOREHOLES, (_LOW_FLOW, _HIGH_FLOW)):
        curve = {case[2]: factor for case, factor in found.items() if case[:2] == (name, flow)}
        quantity = f"Figure 5.4: {name}, {flow}, at {', '.join(map(str, curve))} % coverage"
        yield _falling(quantity, "falls", list(curve.values()))
    highest = compare("Figure 5.4: highest factor (A, 4.5 gpm, 50 %)", "", 1.24, found["A", _LOW_FLOW, 50], within=0.15)
    remark = "The thesis does not give its weather. With the thesis's Rb in ASHRAE's equation, ghxlab gives 1.075."
    yield highest.differs(recorded=1.013, drift=_DRIFT, remark=remark)
    yield compare("Figure 5.4: lowest factor (B′, 9 gpm, 150 %)", "", 0.69, found["B′", _HIGH_FLOW, 150], within=0.15)
    yield from _order_of_boreholes(found)
    yield from _two_boreholes(found)


def _order_of_boreholes(found: _Factors) -> Iterator[Row]:
    def order(flow: str, coverage: int) -> Row:
        factors = [found[name, flow, coverage] for name in ("A", "B", "B′")]
        return _falling(f"Figure 5.4: A, B and B′, {flow}, {coverage} %", "A > B > B′", factors)

    laminar = "with the assumed fluid, the flow in the wide pipes of B′ is laminar. With 12 % glycol, the order holds."
    yield order(_LOW_FLOW, 50).differs(recorded=(1.013, 1.012, 1.094), drift=_DRIFT)
    yield order(_LOW_FLOW, 150).differs(recorded=(0.845, 0.800, 0.881), drift=_DRIFT, cause=laminar)
    yield order(_HIGH_FLOW, 50).differs(recorded=(1.007, 1.005, 1.002), drift=_DRIFT)
    yield order(_HIGH_FLOW, 150)


def _two_boreholes(found: _Factors) -> Iterator[Row]:
    gap = max(
        abs(found[_SERIES, flow, end] - found["B", flow, end])
        for flow, end in product((_LOW_FLOW, _HIGH_FLOW), _COVERAGES)
    )
    quantity = "Figure 5.4: two B in series against one, largest difference"
    yield bounded(quantity, "", "little", gap, high=0.02)
    for flow, published, first, second, recorded in (
        (_HIGH_FLOW, "parallel > one", _PARALLEL, "B", (1.011, 1.005, 0.795, 0.791)),
        (_LOW_FLOW, "one > parallel", "B", _PARALLEL, (1.012, 1.006, 0.800, 0.795)),
    ):
        curves = [[found[name, flow, end] for name in (first, second)] for end in _COVERAGES]
        row = _falling(f"Figure 5.4: two B in parallel against one, {flow}, at 50 and at 150 %", published, *curves)
        remark = "ghxlab finds almost no difference."
        yield replace(row, note=remark).differs(recorded=recorded, drift=_DRIFT, remark=remark)


def _falling(quantity: str, published: str, *series: list[float]) -> Row:
    """Return a row that passes if, in each series, every factor is clearly below the one before it."""
    holds = all(before - after > _RESOLUTION * before for factors in series for before, after in pairwise(factors))
    computed = "; ".join(listed(factors, ".3f") for factors in series)
    numbers = [each for factors in series for each in factors]
    return statement(quantity, published, computed, holds, tolerance="each step over 0.5 %", numbers=numbers)
