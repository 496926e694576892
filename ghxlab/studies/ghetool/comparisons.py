"""The numbers and statements of the course's chapter, as comparisons that the validation and the figures share."""

from collections.abc import Iterator
from typing import SupportsFloat

import numpy as np
import xarray as xr

from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.model.schema.units import RUNNING_TIME
from ghxlab.studies.ghetool.cases import CRITICAL_REYNOLDS
from ghxlab.studies.rows import Row, bounded, compare, kwh, statement

# The two points that the text reads from its first graph: the flow in l/s and the pressure drop in kPa.
INJECTION_POINT = (1.0, 40.0)
EXTRACTION_POINT = (0.5, 18.0)
# The pump's yearly energy in kWh, by the kind of flow.
HOURLY_ENERGY = {"constant": 224.0, "variable": 17.0}
MONTHLY_ENERGY = {"constant": 100.0, "variable": 37.0}

_ASSUMED = "The load is assumed, and the borehole wall temperature is uniform."
_MARCH_TO_NOVEMBER = slice(59 * 24, 334 * 24)  # hours of the year


def injection_row(quantity: str, result: xr.Dataset) -> Row:
    """Compare the pressure drop during heat injection at 1 l/s."""
    row = compare(quantity, "kPa", INJECTION_POINT[1], result.pressure_drop / 1e3, percent=5)
    return row.calibrated("the single U-tube is chosen because it gives this pressure drop.")


def extraction_row(quantity: str, result: xr.Dataset) -> Row:
    """Compare the pressure drop during heat extraction at 0.5 l/s."""
    return compare(quantity, "kPa", EXTRACTION_POINT[1], result.pressure_drop / 1e3, percent=20)


def transition_row(quantity: str, volume_flow: SupportsFloat) -> Row:
    """Compare the flow, in m³/s, at which the flow turns turbulent during heat injection."""
    return compare(quantity, "l/s", 0.5, 1e3 * float(volume_flow), percent=5)


def turbulent_below_laminar_row(quantity: str, injection: xr.Dataset, extraction: xr.Dataset, note: str = "") -> Row:
    """Check that the turbulent flow of heat injection has a lower pressure drop than the laminar one of extraction."""
    regimes_differ = injection.reynolds.min() > CRITICAL_REYNOLDS > extraction.reynolds.max()
    return statement(
        quantity,
        "loses less",
        f"{injection.pressure_drop / 1e3:.1f} and {extraction.pressure_drop / 1e3:.1f} kPa",
        bool(regimes_differ & (injection.pressure_drop < extraction.pressure_drop)),
        note,
    )


def is_laminar(result: xr.Dataset) -> xr.DataArray:
    """Tell, for each hour of a simulation, whether the pump runs and the flow is laminar."""
    return (result["mass_flow"] > 0) & (result["least_reynolds"] < CRITICAL_REYNOLDS)


def switching_row(quantity: str, result: xr.Dataset) -> Row:
    """Check that the flow changes between laminar and turbulent in winter only."""
    running = np.flatnonzero(result.mass_flow > 0)
    switches = np.zeros(result.sizes["time"], dtype=bool)
    switches[running[1:]] = np.diff(is_laminar(result).values[running])
    in_mean_year = switches.reshape(-1, HOURS_IN_A_YEAR).mean(axis=0)
    per_year = float(in_mean_year.sum())
    outside_winter = float(in_mean_year[_MARCH_TO_NOVEMBER].sum())
    return statement(
        quantity,
        "in winter",
        f"{per_year:.0f} times a year, {outside_winter:.0f} of them from March to November",
        per_year > 0 and outside_winter == 0,
        tolerance="only from December to February",
        numbers=(per_year, outside_winter),
    ).differs(recorded=(112, 85), drift=5, remark="The load and the ground properties are assumed.")


def always_turbulent_row(quantity: str, result: xr.Dataset) -> Row:
    """Check that the flow is never laminar."""
    hours = int(is_laminar(result).sum())
    return statement(quantity, "stays turbulent", f"laminar for {hours} h", hours == 0, _ASSUMED)


def energy_rows(constant: xr.Dataset, variable: xr.Dataset) -> Iterator[Row]:
    """Compare the pump's yearly energy at constant and at variable flow, and the saving."""
    energy = kwh(constant.pump_energy)
    yield compare("Pump energy, constant flow", "kWh/a", HOURLY_ENERGY["constant"], energy, percent=25, note=_ASSUMED)
    energy = kwh(variable.pump_energy)
    row = compare("Pump energy, variable flow", "kWh/a", HOURLY_ENERGY["variable"], energy, percent=25)
    yield row.calibrated("this value depends on the peak load, which is set to what 0.8 kg/s carries at a ΔT of 4 K.")
    saving = 100 * (1 - variable.pump_energy / constant.pump_energy)
    row = bounded("Saving by variable flow", "%", 92.0, saving, low=80)
    yield row.calibrated("this value follows from the calibrated pump energy at variable flow.")


def full_load_row(result: xr.Dataset) -> Row:
    """Compare the yearly sum of each month's energy divided by its peak load."""
    hours = RUNNING_TIME.convert(float(result.full_load_time), "h")
    return compare("Full-load hours", "h", 3333, hours, percent=5).calibrated(
        "the peak loads are fitted to this value."
    )


def monthly_rows(constant: xr.Dataset, variable: xr.Dataset) -> Iterator[Row]:
    """Check that the monthly estimate is too low at constant flow, and too high at variable flow."""
    for name, result, side in (("constant", constant, "under"), ("variable", variable, "over")):
        monthly = kwh(result.monthly_pump_energy)
        hourly = kwh(result.pump_energy)
        yield statement(
            f"Monthly estimate against the hourly result, {name} flow",
            f"{MONTHLY_ENERGY[name]:g} against {HOURLY_ENERGY[name]:g} kWh/a",
            f"{monthly:.1f} against {hourly:.1f} kWh/a",
            (monthly < hourly) == (side == "under"),
            tolerance=f"{side} the hourly result",
        ).calibrated("the monthly estimate depends on the fitted full-load hours.")
