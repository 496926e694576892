"""The GHEtool course's chapter on pressure drop, pump power and pump energy."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.model.schema.units import RUNNING_TIME
from ghxlab.studies.rows import UNIFORM_WALL, Row, bounded, compare, kwh, statement

BASIS = """
The reference is the chapter's calculation with GHEtool, which gives all boreholes one wall temperature, so the ground
model is "uniform wall". The chapter names a double U, but the study takes a single U, because only that fits its
pressure drops. The chapter publishes neither its ground nor its load. Both are assumed, and the load's peaks are
calibrated.
"""

VARIABLE_FLOW = {"operation.delta_t": "4 K", "operation.minimum_flow": "30 %"}
_ASSUMED = "The load is assumed, and the wall temperature is uniform."
_MARCH_TO_NOVEMBER = slice(59 * 24, 334 * 24)


def rows() -> Iterator[Row]:
    plant = gx.example("course").replace(UNIFORM_WALL)
    constant = gx.simulate(plant)
    yield from _steady(plant)
    yield from _regimes(plant, constant)
    yield from _energies(constant, gx.simulate(plant.replace(VARIABLE_FLOW)))


def _steady(plant: gx.Plant) -> Iterator[Row]:
    def at(flow: str, temperature: float) -> xr.Dataset:
        return gx.design(plant.replace({"operation.volume_flow": flow, "operation.temperature": temperature}))

    row = compare("1 l/s at 18 °C", "kPa", 40, at("1 l/s", 18).pressure_drop / 1e3, percent=5)
    yield row.calibrated("the single U is chosen because it gives this figure.")
    yield compare("0.5 l/s at 0 °C", "kPa", 18, at("0.5 l/s", 0).pressure_drop / 1e3, percent=20)
    flows = np.linspace(0.0003, 0.0008, 501)
    warm = gx.sweep(gx.design, plant.replace({"operation.temperature": 18}), {"operation.volume_flow": flows})
    yield compare("Transition at 18 °C", "l/s", 0.5, 1e3 * flows[np.diff(warm.pressure_drop).argmax()], percent=5)
    injection, extraction = at("0.55 l/s", 18), at("0.55 l/s", 0)
    holds = injection.reynolds.min() > 2300 > extraction.reynolds.max()
    yield statement(
        "0.55 l/s: turbulent injection against laminar extraction",
        "loses less",
        f"{injection.pressure_drop / 1e3:.1f} and {extraction.pressure_drop / 1e3:.1f} kPa",
        bool(holds & (injection.pressure_drop < extraction.pressure_drop)),
    )


def regime_switches(result: xr.Dataset) -> xr.DataArray:
    """Whether the flow is in another regime than when the pump last ran, by year and hour of the year."""
    running = np.flatnonzero(result.mass_flow > 0)
    switches = np.zeros(result.sizes["time"], dtype=bool)
    switches[running[1:]] = np.diff(result.least_reynolds.values[running] < 2300)
    return xr.DataArray(switches.reshape(-1, 8760), dims=("year", "hour"))


def _regimes(plant: gx.Plant, constant: xr.Dataset) -> Iterator[Row]:
    switches = regime_switches(constant).mean("year")
    in_all, outside_winter = float(switches.sum()), float(switches[_MARCH_TO_NOVEMBER].sum())
    yield statement(
        "0.8 kg/s: the regime switches",
        "in winter",
        f"{in_all:.0f} times a year, {outside_winter:.0f} of them from March to November",
        in_all > 0 and outside_winter == 0,
        tolerance="only from December to February",
        numbers=(in_all, outside_winter),
    ).differs(recorded=(112, 85), drift=5, remark="The load and the ground are assumed.")
    doubled = gx.simulate(plant.replace({"operation.mass_flow": 1.6}))
    hours = int(((doubled.mass_flow > 0) & (doubled.least_reynolds < 2300)).sum())
    yield statement("1.6 kg/s: the flow", "stays turbulent", f"laminar for {hours} h", hours == 0, _ASSUMED)
    highest = gx.simulate(plant.replace({"borehole.probe": "double U"})).least_reynolds.max()
    yield bounded("0.8 kg/s in a double U: highest Reynolds number", "", "over 2300", highest, low=2300).differs(
        recorded=1514, drift=15, cause="each pipe of a double U has half the flow. A single U is turbulent in summer."
    )


def _energies(constant: xr.Dataset, variable: xr.Dataset) -> Iterator[Row]:
    yield compare("Pump energy, constant flow", "kWh/a", 224, kwh(constant.pump_energy), percent=25, note=_ASSUMED)
    row = compare("Pump energy, variable flow", "kWh/a", 17, kwh(variable.pump_energy), percent=25)
    yield row.calibrated("it depends on the load's peak, which is set to what 0.8 kg/s carries at 4 K.")
    saving = 100 * (1 - variable.pump_energy / constant.pump_energy)
    yield bounded("Saving by variable flow", "%", 92.0, saving, low=80).calibrated("it follows from the row above.")
    hours = RUNNING_TIME.convert(float(constant.full_load_time), "h")
    yield compare("Full-load hours", "h", 3333, hours, percent=5).calibrated("the load's peaks are fitted to it.")
    for name, result, published, side in (
        ("constant", constant, "100 against 224 kWh/a", "under"),
        ("variable", variable, "37 against 17 kWh/a", "over"),
    ):
        monthly, hourly = kwh(result.monthly_pump_energy), kwh(result.pump_energy)
        yield statement(
            f"Monthly estimate against the hourly result, {name} flow",
            published,
            f"{monthly:.1f} against {hourly:.1f} kWh/a",
            (monthly < hourly) == (side == "under"),
            tolerance=f"{side} the hourly result",
        ).calibrated("it rests on the fitted full-load hours.")
