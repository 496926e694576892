"""Gagné-Boisvert (2017), chapter 7: ten heat pumps on one pipe or two."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.model.building_loop import DIRECT, LAYOUTS, ONE_PIPE, REVERSE
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare, kwh, published, statement

# The places are assumed, to give the published lengths; the warm office is calibrated to 214,300 kWh of cooling.
_CHANGES: dict[str, Mapping[str, object]] = {
    "long": {"heat_pumps.*.x": list(range(0, 100, 10)), "heat_pumps.*.y": 10},
    "cooling": {
        "fluid": "water",
        "ground.surface_temperature": 20,
        "weather": {"mean": 22, "yearly_amplitude": 6, "daily_amplitude": 4},
        "heat_pumps.*.building": None,
        "building.gains": 18_130,
        "building.daytime_gains": 20_000,
        "building.set_point": 0,
    },
}
_LOADS = "The hourly loads and the main pump's efficiency are assumed."
_PLACES = "The heat pumps' places are assumed to give it."


def rows() -> Iterator[Row]:
    office = gx.example("office").replace(UNIFORM_WALL)
    for case, own in published("gagne-boisvert-2017-tables-7-3-to-7-6").groupby(level=0):
        plant = office.replace({**_CHANGES.get(own["building"].iloc[0], {}), **_CHANGES.get(own["loads"].iloc[0], {})})
        runs = {}
        for _, row in own.iterrows():
            name, laid = (
                f"Case {case}, {row['layout']}",
                plant.replace({"building_loop.layout": row["layout"], "borehole.depth": row["depth (m)"]}),
            )
            runs[row["layout"]] = run = gx.simulate(laid).drop_dims("time")
            if row["layout"] == ONE_PIPE:
                full = gx.simulate(laid.replace({"building_loop.minimum_flow": 1}))
                yield compare(
                    f"{name}: head at full flow",
                    "kPa",
                    row["main head (kPa)"],
                    full.critical_pressure_drop / 1e3,
                    percent=2,
                )
                yield compare(
                    f"{name}: circulator",
                    "kPa",
                    row["circulator head (kPa)"],
                    run.circulator_pressure_drop / 1e3,
                    percent=2,
                )
            else:
                yield compare(
                    f"{name}: head", "kPa", row["main head (kPa)"], run.critical_pressure_drop / 1e3, percent=10
                )
            yield compare(
                f"{name}: pipes", "m", row["interior pipes (m)"], run.interior_pipe_length, percent=5
            ).calibrated(_PLACES)
            yield compare(
                f"{name}: all electricity",
                "kWh",
                row["total (kWh)"],
                kwh(run.total_energy),
                percent=15,
                note=_LOADS * (row["layout"] == ONE_PIPE),
            )
        more = 100 * float(runs[ONE_PIPE].total_energy / runs[REVERSE].total_energy - 1)
        yield statement(
            f"Case {case}: one pipe against reverse return", "3 to 5 % more; 1 to 7", f"{more:.1f} %", 1 <= more <= 7
        )
        shares = [100 * float(runs[layout].pump_share) for layout in (ONE_PIPE, REVERSE, DIRECT)]
        computed = ", ".join(f"{each:.1f}" for each in shares) + " %"
        yield statement(
            f"Case {case}: pumping share", "one pipe < reverse < direct", computed, shares == sorted(shares)
        )
    yield from _cycling(office)
    yield from _sweeps(office)


def _cycling(office: gx.Plant) -> Iterator[Row]:
    units = [
        {"x": 20 * number, "y": 0, "building": {"heat_loss": loss, "thermal_mass": 5e6}}
        for number, loss in enumerate((110, 130, 140, 150), 1)
    ]
    changes = {"heat_pumps": units, "building": None, "field.columns": 4, "field.rows": 1, "borehole.depth": 180}
    four = office.replace(changes | {"building_loop.part_load_losses": False})
    hourly = [
        unit | {"building": {"heat_loss": loss, "control": "part load"}}
        for unit, loss in zip(units, (110, 130, 140, 150), strict=True)
    ]
    for layout in (ONE_PIPE, REVERSE):
        cycling = gx.simulate(four.replace({"building_loop.layout": layout, "simulation.step": 180}))
        part_load = gx.simulate(four.replace({"building_loop.layout": layout, "heat_pumps": hourly}))
        apart = 100 * abs(float(part_load.heat_pump_energy / cycling.heat_pump_energy) - 1)
        note = "Over a year, in assumed rooms. Neither run has losses at start-up."
        quantity = f"Section 7.6, {layout}: cycling at 3 min against part load by the hour"
        yield statement(quantity, "under 1.5 % apart; 3", f"{apart:.1f} %", apart < 3, note)


def _totals(office: gx.Plant, key: str, values: list[object], layouts: tuple[str, ...] = LAYOUTS) -> xr.Dataset:
    axes = {"building_loop.layout": layouts, f"building_loop.{key}": values}
    swept = gx.sweep(lambda plant: gx.simulate(plant).drop_dims("time"), office, axes, progress=False)
    return swept.rename({"building_loop.layout": "layout"})


def _sweeps(office: gx.Plant) -> Iterator[Row]:
    bands = [2, 4, 6, 8, 12]
    by_band = _totals(office, "control_band", [*bands], (ONE_PIPE,)).isel(layout=0)
    holds = (np.diff(by_band.pump_energy) > 0).all() and (np.diff(by_band.heat_pump_energy) < 0).all()
    yield statement(
        "Figure 7.12: a wider control band",
        "more pumping, less for the heat pumps",
        "so" if holds else "not so",
        bool(holds),
    )
    totals = by_band.total_energy.values
    flat = f"6 K takes {100 * (totals[bands.index(6)] / totals.min() - 1):.2f} % more; the drive's losses are assumed."
    yield compare("Figure 7.12: best control band", "K", 6, bands[totals.argmin()], within=2, note=flat)

    one, direct, reverse = _totals(office, "pressure_gradient", [98, 392]).total_energy.values
    rises = [kwh(np.diff(each)[0]) for each in (one, reverse, direct)]
    computed = "{:.0f}, {:.0f}, {:.0f} kWh".format(*rises)
    yield statement(
        "Figure 7.15: rise from 1 to 4 ft/100 ft", "one pipe < reverse < direct", computed, rises == sorted(rises)
    )
    yield statement(
        "Figure 7.15: at 4 ft/100 ft, one pipe against direct return",
        "less",
        f"{kwh(one[1] - direct[1]):.0f} kWh",
        one[1] < direct[1],
    )

    one, direct, reverse = _totals(office, "unit_flow", ["4.5 gpm", "6.75 gpm", "9 gpm"]).total_energy.values
    rising = bool((np.diff([direct, reverse]) > 0).all())
    yield statement(
        "Figure 7.16: two pipes at 1.5, 2.25 and 3 gpm/ton",
        "rises",
        ", ".join(f"{kwh(e):.0f}" for e in reverse) + " kWh",
        rising,
    )
    yield statement(
        "Figure 7.16: one pipe", "least at 2.25", ", ".join(f"{kwh(e):.0f}" for e in one) + " kWh", one.argmin() == 1
    )
