"""Gagné-Boisvert (2017), chapter 5: the thermal capacity of the borehole, and heat pumps that cycle on and off."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product

import xarray as xr

import ghxlab as gx
from ghxlab.studies.gagne_boisvert.capacity_cases import (
    BOREHOLES,
    END_COVERAGES,
    FLOWS,
    HIGH_FLOW,
    HOUR,
    LOW_FLOW,
    PARALLEL,
    SERIES,
    SINGLE_BOREHOLES,
    Sizings,
    house,
    pulse_runs,
    sized,
    sizings,
    with_coverage,
    with_pulses,
)
from ghxlab.studies.rows import Row, bounded, compare, listed, published, statement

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

TABLE_5_2 = "gagne-boisvert-2017-table-5-2"
# The only two factors of figure 5.4 that the text gives, by (borehole, flow, coverage).
PUBLISHED_FACTORS = {("A", LOW_FLOW, 50): 1.24, ("B′", HIGH_FLOW, 150): 0.69}
_ASSUMED = "The weather and the building are assumed, and the borehole wall temperature is uniform."
# With a thermostat, `size` finds the depth only to 0.5 %, so a smaller difference between two factors means nothing.
_RESOLUTION = 0.005
_DRIFT = 0.01  # how far a factor that is known to differ may move before its row fails
Factors = Mapping[tuple[str, str, int], float]  # correction factors by (borehole, flow, coverage)


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = house()
    yield from _resistances(plant)
    yield from pulse_rows(*pulse_runs(with_pulses(plant))).values()
    yield from length_rows(sizings(plant)).values()
    cases = sorted([*product(BOREHOLES, FLOWS, END_COVERAGES), ("B", HIGH_FLOW, 100)])
    found = {case: float(sized(with_coverage(plant, *case)).ashrae_correction) for case in cases}
    for row in (*trend_rows(found), *extreme_rows(found), *order_rows(found), *two_borehole_rows(found)):
        yield replace(row, quantity=f"Figure 5.4: {row.quantity}")


def local_resistance(plant: gx.Plant) -> float:
    """Return Rb in m K/W without the heat transfer between the U-tube's legs, which is negligible at 10 m depth."""
    return float(gx.design(plant.replace({"borehole.depth": 10})).borehole_resistance[0])


def _resistances(plant: gx.Plant) -> Iterator[Row]:
    found = {name: local_resistance(plant.replace(BOREHOLES[name])) for name in SINGLE_BOREHOLES}
    for name, resistance in (("B", 0.182), ("A", 0.074)):
        row = compare(f"Resistance of borehole {name}", "m K/W", resistance, found[name], percent=2)
        yield row.calibrated("the distance of the pipes from the borehole axis is fitted to this value.")
    yield compare("Resistance of borehole B′", "m K/W", 0.22, found["B′"], percent=2).differs(
        recorded=0.2015,
        drift=0.002,
        remark="The outer diameter of the pipes is assumed, and the two pipes are placed so that they touch.",
    )


def pulse_rows(with_capacity: xr.Dataset, without_capacity: xr.Dataset) -> dict[str, Row]:
    """Return the comparisons of figure 5.2, by the names that they have beside the figure."""
    at_3_h = with_capacity.sel(time=3 * HOUR)
    at_6_h = with_capacity.sel(time=6 * HOUR)
    steady_at_3_h = without_capacity.sel(time=3 * HOUR)
    fitted = "chapter 5 gives no ground temperature, and 10 °C is chosen because it matches this value."
    cause = (
        "without thermal capacity, ghxlab models the borehole as a line source. "
        "With a cylindrical source, the outlet is 0.9 K colder at 3 h."
    )
    return {
        "Outlet at 3 h, with capacity": compare(
            "Pulses: outlet at 3 h, with capacity", "°C", 4, at_3_h.outlet_temperature, within=0.7
        ).calibrated(fitted),
        "Outlet at 3 h, without capacity": compare(
            "Pulses: outlet at 3 h, without", "°C", 1, steady_at_3_h.outlet_temperature, within=0.7
        ).differs(recorded=1.83, drift=0.03, cause=cause),
        "Heat from the ground at 3 h": compare(
            "Pulses: heat from the ground at 3 h", "kW", 4.4, at_3_h.wall_heat_flow / 1e3, within=0.5
        ),
        "Heat from the ground at 6 h": compare(
            "Pulses: heat from the ground at 6 h", "kW", 0.7, at_6_h.wall_heat_flow / 1e3, within=0.2
        ),
    }


def length_rows(runs: Sizings) -> dict[str, Row]:
    """Return the comparisons of table 5.2, by the names that they have beside the table."""
    table = published(TABLE_5_2)
    lengths = table["length (m)"]

    def length(quantity: str, case: str, found: xr.DataArray) -> Row:
        return compare(f"Table 5.2: {quantity}", "m", lengths[case], found, percent=15, note=_ASSUMED)

    found = {
        "Length with capacity": length("length with capacity", "with capacity", runs.with_capacity.depth),
        "Length without capacity": length("length without", "without capacity", runs.without_capacity.depth),
        "Length by ASHRAE": length("length by ASHRAE", "ASHRAE equation", runs.with_capacity.ashrae_depth),
    }
    depths = [float(row.computed) for row in found.values()]
    found["Order of the three lengths"] = statement(
        "Table 5.2: the three lengths",
        listed([float(row.published) for row in found.values()], ".0f") + " m",
        listed(depths, ".0f") + " m",
        all(first < second for first, second in pairwise(depths)),
        tolerance="the same order",
    )
    rise = runs.same_length.lowest_outlet_temperature - runs.without_capacity.lowest_outlet_temperature
    published_rise = table["minimum inlet (degC)"]["with capacity, same length"]
    found["Rise of the minimum inlet"] = compare(
        "Table 5.2: capacity lifts the lowest inlet by", "K", published_rise, rise, within=1
    )
    saving = 100 * float(1 - runs.same_length.heat_pump_energy / runs.without_capacity.heat_pump_energy)
    found["Electricity saved at the same length"] = bounded(
        "Table 5.2: capacity cuts the heat pump's energy by", "%", 7.0, saving, low=2, high=10
    )
    return found


def trend_rows(found: Factors) -> Iterator[Row]:
    """Yield, for each computed curve of figure 5.4, whether it falls with the coverage."""
    for name, flow in product(BOREHOLES, FLOWS):
        if curve := {case[2]: factor for case, factor in found.items() if case[:2] == (name, flow)}:
            yield falling(f"{name}, {flow}, at {', '.join(map(str, curve))} % coverage", "falls", list(curve.values()))


def extreme_rows(found: Factors) -> Iterator[Row]:
    """Yield the highest and the lowest factor of figure 5.4, if their cases are computed."""
    highest, lowest = PUBLISHED_FACTORS
    if highest in found:
        row = compare("highest factor (A, 4.5 gpm, 50 %)", "", PUBLISHED_FACTORS[highest], found[highest], within=0.15)
        remark = "The thesis does not give its weather. With the thesis's Rb in ASHRAE's equation, ghxlab gives 1.075."
        yield row.differs(recorded=1.011, drift=_DRIFT, remark=remark)
    if lowest in found:
        yield compare("lowest factor (B′, 9 gpm, 150 %)", "", PUBLISHED_FACTORS[lowest], found[lowest], within=0.15)


def order_rows(found: Factors) -> Iterator[Row]:
    """Yield the order of boreholes A, B and B′ at both flows and at both ends of figure 5.4."""

    def order(flow: str, coverage: int) -> Row:
        factors = [found[name, flow, coverage] for name in SINGLE_BOREHOLES]
        return falling(f"A, B and B′, {flow}, {coverage} %", "A > B > B′", factors)

    yield order(LOW_FLOW, 50).differs(recorded=(1.011, 1.011, 0.985), drift=_DRIFT)
    yield order(LOW_FLOW, 150)
    yield order(HIGH_FLOW, 50).differs(recorded=(1.006, 1.005, 1.001), drift=_DRIFT)
    yield order(HIGH_FLOW, 150)


def two_borehole_rows(found: Factors) -> Iterator[Row]:
    """Yield how two boreholes B, in series and in parallel, compare with one at both ends of figure 5.4."""
    gap = max(abs(found[SERIES, flow, end] - found["B", flow, end]) for flow, end in product(FLOWS, END_COVERAGES))
    yield bounded("two B in series against one, largest difference", "", "little", gap, high=0.02)
    for flow, stated, first, second, recorded in (
        (HIGH_FLOW, "parallel > one", PARALLEL, "B", (1.011, 1.005, 0.795, 0.791)),
        (LOW_FLOW, "one > parallel", "B", PARALLEL, (1.012, 1.006, 0.800, 0.795)),
    ):
        curves = [[found[name, flow, end] for name in (first, second)] for end in END_COVERAGES]
        row = falling(f"two B in parallel against one, {flow}, at 50 and at 150 %", stated, *curves)
        remark = "ghxlab finds almost no difference."
        yield replace(row, note=remark).differs(recorded=recorded, drift=_DRIFT, remark=remark)


def falling(quantity: str, stated: str, *series: list[float]) -> Row:
    """Return a row that passes if, in each series, every factor is clearly below the one before it."""
    holds = all(before - after > _RESOLUTION * before for factors in series for before, after in pairwise(factors))
    computed = "; ".join(listed(factors, ".3f") for factors in series)
    numbers = [each for factors in series for each in factors]
    return statement(quantity, stated, computed, holds, tolerance="each step over 0.5 %", numbers=numbers)
