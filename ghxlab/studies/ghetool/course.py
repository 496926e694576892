"""The GHEtool course's chapter on pressure drop, pump power and pump energy."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.model.units import RUNNING_TIME
from ghxlab.studies.rows import UNIFORM_WALL, Row, compare, kwh, statement

VARIABLE_FLOW = {"operation.delta_t": "4 K", "operation.minimum_flow": "30 %"}
_ASSUMED = "The load is assumed."
_SUMMER = slice(171 * 24, 265 * 24)  # 21 June to 22 September


def rows() -> Iterator[Row]:
    plant = gx.example("course").replace(UNIFORM_WALL)
    constant = gx.simulate(plant)
    yield from _steady(plant)
    yield from _regimes(plant, constant)
    yield from _energies(constant, gx.simulate(plant.replace(VARIABLE_FLOW)))


def _steady(plant: gx.Plant) -> Iterator[Row]:
    def at(flow: str, temperature: float) -> xr.Dataset:
        return gx.design(plant.replace({"operation.volume_flow": flow, "operation.temperature": temperature}))

    note = "The chapter names a double U, but its figures fit a single U."
    yield compare("1 l/s at 18 °C", "kPa", 40, at("1 l/s", 18).pressure_drop / 1e3, percent=5, note=note)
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


def _laminar_hours(result: xr.Dataset) -> xr.DataArray:
    """[year, hour]"""
    return xr.DataArray(((result.mass_flow > 0) & (result.least_reynolds < 2300)).values.reshape(-1, 8760))


def _regimes(plant: gx.Plant, constant: xr.Dataset) -> Iterator[Row]:
    laminar = _laminar_hours(constant)
    whole, summer = float(laminar.mean() * 8760), int(laminar[:, _SUMMER].sum())
    computed = f"laminar for {whole:.0f} h a year, {summer} h from 21 June to 22 September"
    note = f"{_ASSUMED} Under it the regime switches in spring and autumn too."
    yield statement("0.8 kg/s: the regime switches", "in winter, not in summer", computed, whole > 0 == summer, note)
    hours = int(_laminar_hours(gx.simulate(plant.replace({"operation.mass_flow": 1.6}))).sum())
    yield statement("1.6 kg/s: the regime switches", "never", f"laminar for {hours} h", hours == 0, _ASSUMED)
    highest = float(gx.simulate(plant.replace({"borehole.probe": "double U"})).least_reynolds.max())
    yield statement("0.8 kg/s in a double U", "would be laminar all year", f"Re up to {highest:.0f}", highest < 2300)


def _energies(constant: xr.Dataset, variable: xr.Dataset) -> Iterator[Row]:
    yield compare("Pump energy, constant flow", "kWh/a", 224, kwh(constant.pump_energy), percent=25, note=_ASSUMED)
    row = compare("Pump energy, variable flow", "kWh/a", 17, kwh(variable.pump_energy), percent=25)
    yield row.calibrated("It hangs on the assumed peak, here what 0.8 kg/s carries at 4 K; two thirds of it give 12.")
    saving = 100 * float(1 - variable.pump_energy / constant.pump_energy)
    yield statement("Saving by variable flow", "92 %; at least 80", f"{saving:.0f} %", saving >= 80, _ASSUMED)
    hours = RUNNING_TIME.convert(float(constant.full_load_time), "h")
    yield compare("Full-load hours", "h", 3333, hours, percent=5).calibrated("The assumed load's peaks were set to it.")
    for name, result, published, side in (("constant", constant, 100, "under"), ("variable", variable, 37, "over")):
        monthly, hourly = kwh(result.monthly_pump_energy), kwh(result.pump_energy)
        yield statement(
            f"Monthly estimate, {name} flow",
            f"{published} kWh/a, {side} the hourly figure",
            f"{monthly:.1f} against {hourly:.1f} kWh/a",
            (monthly < hourly) == (side == "under"),
            _ASSUMED,
        )
