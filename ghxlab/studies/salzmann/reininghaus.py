"""Salzmann (2017), section 4.4: two weeks of the planned network of Reininghaus, in seven cases."""

from collections.abc import Iterator, Mapping

import xarray as xr

import ghxlab as gx
from ghxlab.model.district import PIPE_MODELS
from ghxlab.studies.rows import Row, compare, published, statement

_LONG_MAIN = {"pipes.L1_2.length": 3000}
_LONG = _LONG_MAIN | {"pipes.L12.length": 2500, "pipes.L18.length": 1000, "pipes.L19.length": 2000}
_CURVE = {
    "source.supply_curve": [
        {"outdoor_temperature": -12, "supply_temperature": 100},
        {"outdoor_temperature": 15, "supply_temperature": 80},
    ],
    "consumer.delta_t": 30,
}
CASES: dict[int, Mapping[str, object]] = {
    1: {},
    2: _LONG_MAIN,
    3: _LONG,
    4: {**_LONG_MAIN, **_CURVE},
    5: {**_LONG, **_CURVE},
    6: {**_LONG, "source.supply_temperature": 35, "consumer.return_temperature": 25},
    7: {**_LONG, "source.supply_temperature": {"times": [0, 86400, 86400, 336 * 3600], "values": [68, 68, 88, 88]}},
}
_SECOND_WEEK = {1: (66.0, 66.5), 2: (65.4, 65.9), 3: (60.0, 61.9), 6: (33.0, 33.6), 7: (71.4, 75.0)}  # table 4-19
_SOIL = {
    "surroundings.soil_conductivity": 1.0,
    "surroundings.soil_volumetric_heat_capacity": 2e6,
    "surroundings.depth": 1.3,
}
# At the pipes' depth this is near 3.25 °C in early February.
_SEASONS = {"surroundings.temperature": 6.7, "surroundings.yearly_amplitude": 10, "surroundings.coldest_day": -11}
_TREE = "The tree and the shares of the load are inferred to match it."


def rows() -> Iterator[Row]:
    district, table = gx.example("reininghaus"), published("salzmann-2017-tables-4-21-to-4-27")
    for case, changes in CASES.items():
        own, theirs = district.replace(changes), table.loc[[case]].set_index("program")
        runs = {
            model: gx.simulate(own.replace({"simulation.pipe_model": model} | (_SOIL if model == "soil" else {})))
            for model in PIPE_MODELS
        }
        run, name = runs["wall"], f"Reininghaus {case}"
        if case in _SECOND_WEEK:
            lost, mass, peak = theirs.loc[["STANET-IWT"]].to_numpy(float)[0, :3]
            yield compare(f"{name}: heat lost", "MWh", lost, run.heat_lost / 3.6e9, percent=5)
            yield compare(
                f"{name}: total mass",
                "t",
                mass,
                run.total_mass / 1e3,
                percent=2 if case == 7 else 0.7,
                note="The load's profile is assumed.",
            )
            if case != 7:
                yield compare(f"{name}: peak flow", "t/h", peak, 3.6 * run.highest_mass_flow, percent=1.5)
            (low, high), mean = _SECOND_WEEK[case], _second_week(run)
            span = statement(
                f"{name}: second week at the farthest consumer",
                f"{low:g} to {high:g} °C, ±1",
                f"{mean:.1f} °C",
                low - 1 <= mean <= high + 1,
            )
            yield span.calibrated(_TREE)
        else:
            yield compare(
                f"{name}: total mass",
                "t",
                30_855,
                run.total_mass / 1e3,
                percent=0.5,
                note="The supply curve is assumed.",
            )
        error = max(map(_imbalance, runs.values()))
        theirs_worst = f"up to {theirs['balance error (%)'].max():g} %; 0.01"
        yield statement(
            f"{name}: energy balance, all four models",
            theirs_worst,
            "under 0.01 %" if error < 1e-4 else f"{error:.2%}",
            error < 1e-4,
        )
        if case == 3:
            seasonal = gx.simulate(own.replace({"simulation.pipe_model": "soil", **_SOIL, **_SEASONS}))
            apart = abs(_second_week(seasonal) - _second_week(runs["soil"]))
            yield statement(
                f"{name}: constant against seasonal soil",
                "under 0.5 K apart",
                f"{apart:.2f} K",
                apart < 0.5,
                "The soil and its seasons are assumed.",
            )


def _second_week(run: xr.Dataset) -> float:
    return float(run.supply_temperature.sel(consumer=run.farthest_consumer.item(), time=slice(168 * 3600, None)).mean())


def _imbalance(run: xr.Dataset) -> float:
    return abs(float((run.heat_delivered + run.heat_lost + run.heat_stored) / run.heat_supplied) - 1)
