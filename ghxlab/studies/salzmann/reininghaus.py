"""Salzmann (2017), section 4.4: two weeks of the planned network of Reininghaus, in seven cases."""

from collections.abc import Iterator, Mapping

import xarray as xr

import ghxlab as gx
from ghxlab.studies.rows import Row, bounded, compare, published

BASIS = """
The reference is the thesis's simulation of two weeks in seven cases. It is the result of the program STANET (the
column STANET-IWT), except for cases 4 and 5, where it is that of TRNSYS. Nothing was measured.

The thesis gives neither the layout of the network nor the loads. The load is calibrated to the published peak, mean
and minimum, which determines the mass flows. The layout and each consumer's share of the load are calibrated to the
published pressures, travel times and temperatures. The heat loss is therefore the main independent comparison.

"Total mass" is the mass of water that is pumped in the two weeks. The rows for the second week give the mean supply
temperature.
"""

_LONG_MAIN = {"pipes.L1_2.length": 3000}
_LONG_PIPES = _LONG_MAIN | {"pipes.L12.length": 2500, "pipes.L18.length": 1000, "pipes.L19.length": 2000}
_SUPPLY_CURVE = {
    "source.supply_curve": [
        {"outdoor_temperature": -12, "supply_temperature": 100},
        {"outdoor_temperature": 15, "supply_temperature": 80},
    ],
    "consumer.delta_t": 30,
}
CASES: dict[int, Mapping[str, object]] = {
    1: {},
    2: _LONG_MAIN,
    3: _LONG_PIPES,
    4: {**_LONG_MAIN, **_SUPPLY_CURVE},
    5: {**_LONG_PIPES, **_SUPPLY_CURVE},
    6: {**_LONG_PIPES, "source.supply_temperature": 35, "consumer.return_temperature": 25},
    7: {
        **_LONG_PIPES,
        "source.supply_temperature": {"times": [0, 86400, 86400, 336 * 3600], "values": [68, 68, 88, 88]},
    },
}
# Table 4-19: the range of the supply temperature at the farthest consumer in the second week, in °C.
_SECOND_WEEK = {1: (66.0, 66.5), 2: (65.4, 65.9), 3: (60.0, 61.9), 6: (33.0, 33.6), 7: (71.4, 75.0)}
SOIL = {
    "surroundings.soil_conductivity": 1.0,
    "surroundings.soil_volumetric_heat_capacity": 2e6,
    "surroundings.depth": 1.3,
}
# With these seasons, the soil at the depth of the pipes is near 3.25 °C in early February.
_SEASONS = {"surroundings.temperature": 6.7, "surroundings.yearly_amplitude": 10, "surroundings.coldest_day": -11}
_FITTED_LAYOUT = "the network layout and the consumers' shares of the load are fitted to this value."
_SCALED_LOAD = "the assumed load is scaled to this value."
_FIRST_DAY = (
    "the peak occurs on the first day, before the supply temperature is raised, and the assumed load of that day is "
    "too high. With 18 % less load on that day, ghxlab gives 131 t/h and 12.6 bar."
)


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    district, table = gx.example("reininghaus"), published("salzmann-2017-tables-4-21-to-4-27")
    for case, changes in CASES.items():
        run = gx.simulate(district.replace(changes))
        name = f"Reininghaus {case}"
        if case not in _SECOND_WEEK:
            mass = compare(f"{name}: total mass", "t", 30_855, run.total_mass / 1e3, percent=0.5)
            yield mass.calibrated(f"{_SCALED_LOAD} The supply temperature curve is assumed.")
            continue
        by_stanet = table.loc[[case]].set_index("program").loc[["STANET-IWT"]].to_numpy(float)[0]
        lost, total_mass, peak_flow, pressure = by_stanet[:4]
        yield compare(f"{name}: heat lost", "MWh", lost, run.heat_lost / 3.6e9, percent=5)
        mass = compare(f"{name}: total mass", "t", total_mass, run.total_mass / 1e3, percent=2 if case == 7 else 0.7)
        yield mass.calibrated(_SCALED_LOAD)
        flow = compare(f"{name}: peak flow", "t/h", peak_flow, 3.6 * run.highest_mass_flow, percent=1.5)
        drop = compare(f"{name}: highest pressure drop", "bar", pressure, run.highest_pressure_drop / 1e5, percent=10)
        if case == 7:
            yield flow.differs(recorded=157.5, drift=1.5, cause=_FIRST_DAY)
            yield drop.differs(
                recorded=17.1, drift=0.3, cause="the same as in the row above.", remark="TRNSYS gives 13.3 bar."
            )
        else:
            yield from (flow.calibrated(_SCALED_LOAD), drop.calibrated(_FITTED_LAYOUT))
        low, high = _SECOND_WEEK[case]
        quantity = f"{name}: second week at the farthest consumer"
        mean = bounded(quantity, "°C", f"{low:g} to {high:g}", _second_week_mean(run), low=low - 1, high=high + 1)
        yield mean.calibrated(_FITTED_LAYOUT)
    buried = district.replace({**CASES[3], **SOIL, "simulation.pipe_model": "soil"})
    difference = abs(_second_week_mean(gx.simulate(buried.replace(_SEASONS))) - _second_week_mean(gx.simulate(buried)))
    note = "The soil properties and the seasonal soil temperature are assumed."
    yield bounded("Reininghaus 3: constant against seasonal soil", "K", 0.2, difference, high=0.5, note=note)


def _second_week_mean(run: xr.Dataset) -> float:
    """Return the mean supply temperature in °C at the farthest consumer in the second week."""
    return float(run.supply_temperature.sel(consumer=run.farthest_consumer.item(), time=slice(168 * 3600, None)).mean())
