"""The GHEtool course's chapter on pressure drop, pump power and pump energy."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import ghxlab as gx
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.model.schema.units import RUNNING_TIME
from ghxlab.studies.rows import UNIFORM_WALL, Row, bounded, compare, kwh, statement

BASIS = """
The reference is the calculation with GHEtool in the course's chapter on pressure drop, pump power and pump energy.
GHEtool gives all borehole walls the same temperature, so the ground model is "uniform wall".

The chapter names a double U-tube. This study uses a single U-tube, because only that matches the published pressure
drops. The chapter gives neither its ground properties nor its load. Both are assumed, and the peak loads are
calibrated.

"Transition" is the flow at which laminar flow becomes turbulent, and "the regime switches" means a change between the
two.
"""

VARIABLE_FLOW = {"operation.delta_t": "4 K", "operation.minimum_flow": "30 %"}
_ASSUMED = "The load is assumed, and the borehole wall temperature is uniform."
_MARCH_TO_NOVEMBER = slice(59 * 24, 334 * 24)  # hours of the year
_CRITICAL_REYNOLDS = 2300


def rows() -> Iterator[Row]:
    """Yield the comparisons of this study."""
    plant = gx.example("course").replace(UNIFORM_WALL)
    constant = gx.simulate(plant)
    yield from _steady(plant)
    yield from _regimes(plant, constant)
    yield from _energies(constant, gx.simulate(plant.replace(VARIABLE_FLOW)))


def _steady(plant: gx.Plant) -> Iterator[Row]:
    def design_at(flow: str, temperature: float) -> xr.Dataset:
        return gx.design(plant.replace({"operation.volume_flow": flow, "operation.temperature": temperature}))

    row = compare("1 l/s at 18 °C", "kPa", 40, design_at("1 l/s", 18).pressure_drop / 1e3, percent=5)
    yield row.calibrated("the single U-tube is chosen because it gives this pressure drop.")
    yield compare("0.5 l/s at 0 °C", "kPa", 18, design_at("0.5 l/s", 0).pressure_drop / 1e3, percent=20)
    flows = np.linspace(0.0003, 0.0008, 501)
    warm = gx.sweep(gx.design, plant.replace({"operation.temperature": 18}), {"operation.volume_flow": flows})
    transition_flow = flows[np.diff(warm.pressure_drop).argmax()]  # the pressure drop jumps there
    yield compare("Transition at 18 °C", "l/s", 0.5, 1e3 * transition_flow, percent=5)
    injection = design_at("0.55 l/s", 18)
    extraction = design_at("0.55 l/s", 0)
    regimes_differ = injection.reynolds.min() > _CRITICAL_REYNOLDS > extraction.reynolds.max()
    yield statement(
        "0.55 l/s: turbulent injection against laminar extraction",
        "loses less",
        f"{injection.pressure_drop / 1e3:.1f} and {extraction.pressure_drop / 1e3:.1f} kPa",
        bool(regimes_differ & (injection.pressure_drop < extraction.pressure_drop)),
        "The values are the pressure drops during heat injection at 18 °C and heat extraction at 0 °C.",
    )


def _regime_switches(result: xr.Dataset) -> xr.DataArray:
    """Return, by year and hour, whether the flow has changed between laminar and turbulent since the pump last ran."""
    running = np.flatnonzero(result.mass_flow > 0)
    switches = np.zeros(result.sizes["time"], dtype=bool)
    switches[running[1:]] = np.diff(result.least_reynolds.values[running] < _CRITICAL_REYNOLDS)
    return xr.DataArray(switches.reshape(-1, HOURS_IN_A_YEAR), dims=("year", "hour"))


def _regimes(plant: gx.Plant, constant: xr.Dataset) -> Iterator[Row]:
    switches = _regime_switches(constant).mean("year")
    per_year = float(switches.sum())
    outside_winter = float(switches[_MARCH_TO_NOVEMBER].sum())
    yield statement(
        "0.8 kg/s: the regime switches",
        "in winter",
        f"{per_year:.0f} times a year, {outside_winter:.0f} of them from March to November",
        per_year > 0 and outside_winter == 0,
        tolerance="only from December to February",
        numbers=(per_year, outside_winter),
    ).differs(recorded=(112, 85), drift=5, remark="The load and the ground properties are assumed.")
    doubled = gx.simulate(plant.replace({"operation.mass_flow": 1.6}))
    hours = int(((doubled.mass_flow > 0) & (doubled.least_reynolds < _CRITICAL_REYNOLDS)).sum())
    yield statement("1.6 kg/s: the flow", "stays turbulent", f"laminar for {hours} h", hours == 0, _ASSUMED)
    highest = gx.simulate(plant.replace({"borehole.probe": "double U"})).least_reynolds.max()
    row = bounded("0.8 kg/s in a double U: highest Reynolds number", "", "over 2300", highest, low=_CRITICAL_REYNOLDS)
    cause = "each pipe of a double U-tube carries half the flow. In a single U-tube, the flow is turbulent in summer."
    yield row.differs(recorded=1514, drift=15, cause=cause)


def _energies(constant: xr.Dataset, variable: xr.Dataset) -> Iterator[Row]:
    yield compare("Pump energy, constant flow", "kWh/a", 224, kwh(constant.pump_energy), percent=25, note=_ASSUMED)
    row = compare("Pump energy, variable flow", "kWh/a", 17, kwh(variable.pump_energy), percent=25)
    yield row.calibrated("this value depends on the peak load, which is set to what 0.8 kg/s carries at a ΔT of 4 K.")
    saving = 100 * (1 - variable.pump_energy / constant.pump_energy)
    row = bounded("Saving by variable flow", "%", 92.0, saving, low=80)
    yield row.calibrated("this value follows from the calibrated pump energy at variable flow.")
    hours = RUNNING_TIME.convert(float(constant.full_load_time), "h")
    row = compare("Full-load hours", "h", 3333, hours, percent=5)
    yield row.calibrated("the peak loads are fitted to this value.")
    for name, result, published, side in (
        ("constant", constant, "100 against 224 kWh/a", "under"),
        ("variable", variable, "37 against 17 kWh/a", "over"),
    ):
        monthly = kwh(result.monthly_pump_energy)
        hourly = kwh(result.pump_energy)
        yield statement(
            f"Monthly estimate against the hourly result, {name} flow",
            published,
            f"{monthly:.1f} against {hourly:.1f} kWh/a",
            (monthly < hourly) == (side == "under"),
            tolerance=f"{side} the hourly result",
        ).calibrated("the monthly estimate depends on the fitted full-load hours.")
