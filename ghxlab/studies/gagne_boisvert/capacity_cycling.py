"""Figures 5.2 and 5.3 and table 5.2 of Gagné-Boisvert (2017): one borehole with and without its thermal capacity."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from ghxlab.plots.style import BLACK, BLUE, GREEN, VERMILLION, draw_limit
from ghxlab.studies.gagne_boisvert import capacity_parameters as parameters
from ghxlab.studies.gagne_boisvert.capacity import TABLE_5_2, length_rows, pulse_rows
from ghxlab.studies.gagne_boisvert.capacity_cases import (
    BOREHOLES,
    DAY,
    HOUR,
    WITHOUT_CAPACITY,
    at_sized_depth,
    house,
    pulse_runs,
    sizings,
    with_pulses,
)
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import Row, compare, kwh, published

_SHARED_PARAMETERS = (parameters.FLUID, parameters.FLOW, parameters.TEMPERATURE, parameters.GROUT)
PULSE_PARAMETERS = (*_SHARED_PARAMETERS, parameters.DEPTH, parameters.BOREHOLE)
CYCLING_PARAMETERS = (*_SHARED_PARAMETERS, parameters.DEAD_BAND)
_COLDEST_DAY = 24 * DAY  # s; the start of 25 January
_COLDEST_HOURS = (5, 10)  # of that day


def pulses(case: Case) -> Figure:
    """Draw figure 5.2: the heat from the ground and the outlet temperature under three pulses of heat extraction."""
    plant = parameters.changed(with_pulses(house()).replace(BOREHOLES[case["borehole"]]), case, PULSE_PARAMETERS)
    with_capacity, without_capacity = pulse_runs(plant)
    case.record(with_capacity, "With capacity")
    case.record(without_capacity, "Without capacity")
    rows = _renamed(pulse_rows(with_capacity, without_capacity))
    outlet, steady_outlet, heat_at_3_h, heat_at_6_h = (float(row.published) for row in rows)
    from_storage = (with_capacity.ground_load - with_capacity.wall_heat_flow).sel(time=slice(0, 3 * HOUR))
    stored = kwh(from_storage.sum() * plant.simulation.step)
    case.compare(*rows, compare("Heat from the fluid and grout in the first 3 h", "kWh", 9, stored, within=1))

    figure, (top, bottom) = panels(2, sharex=True)
    hours = with_capacity.time / HOUR
    steady_label = "Without thermal capacity (equal to the heat pump's extraction)"
    top.plot(hours, without_capacity.ground_load / 1e3, color=VERMILLION, drawstyle="steps-pre", label=steady_label)
    top.plot(hours, with_capacity.wall_heat_flow / 1e3, color=BLUE, linewidth=2, label="With thermal capacity")
    mark_published(top, [3, 6], [heat_at_3_h, heat_at_6_h], BLUE, "Published, with capacity")
    bottom.plot(hours, without_capacity.outlet_temperature, color=VERMILLION)
    bottom.plot(hours, with_capacity.outlet_temperature, color=BLUE, linewidth=2)
    mark_published(bottom, 3, outlet, BLUE)
    mark_published(bottom, 3, steady_outlet, VERMILLION, "Published, without capacity")
    top.set_ylabel("Heat from the ground (kW)")
    bottom.set(xlabel="Time (h)", ylabel="Borehole outlet (°C)")
    legend_below(figure, 2)
    return figure


def cycles(case: Case) -> Figure:
    """Draw figure 5.3: the heat pump's inlet temperature in five hours around the peak load."""
    plant = parameters.changed(house(), case, CYCLING_PARAMETERS)
    runs = sizings(plant)
    first, last = (_COLDEST_DAY + hour * HOUR for hour in _COLDEST_HOURS)
    without_length = f"{float(runs.without_capacity.depth):.0f} m"
    curves = {
        f"Without capacity, {without_length}": at_sized_depth(plant.replace(WITHOUT_CAPACITY), runs.without_capacity),
        f"With capacity, same length of {without_length}": runs.same_length,
        f"With capacity, shortened to {float(runs.with_capacity.depth):.0f} m": at_sized_depth(
            plant, runs.with_capacity
        ),
    }
    mornings = [case.record(run, label).sel(time=slice(first, last)) for label, run in curves.items()]
    case.compare(*_cycle_rows(*mornings[:2]))
    case.compare(*(row for row in _renamed(length_rows(runs)) if row.unit == "K"))

    figure, (ax,) = panels()
    published_minima = published(TABLE_5_2)["minimum inlet (degC)"].iloc[:3]
    colours = VERMILLION, GREEN, BLUE
    for label, morning, colour, minimum in zip(curves, mornings, colours, published_minima, strict=True):
        hours = (morning.time - _COLDEST_DAY) / HOUR
        ax.plot(hours, morning.outlet_temperature, color=colour, linewidth=2, label=label)
        # The text gives no time for a minimum, so its marker stands at the computed one.
        mark_published(ax, hours[int(morning.outlet_temperature.values.argmin())], minimum, colour)
    mark_published(ax, [], [], BLACK, "Published minimum")
    draw_limit(ax, float(plant.limits.minimum or 0), "Temperature limit")
    ax.set(xlabel="Hour of 25 January in the eleventh year (h)", ylabel="Heat pump inlet (°C)")
    legend_below(figure, 2)
    return figure


def _cycle_rows(without_capacity: xr.Dataset, with_capacity: xr.Dataset) -> list[Row]:
    """Return the comparisons of the oscillations in the five hours of figure 5.3."""
    steady_swing, swing = (np.ptp(run.outlet_temperature.values) for run in (without_capacity, with_capacity))
    starts = np.count_nonzero(np.diff(with_capacity.running_share) > 0)
    starts_per_hour = starts / (_COLDEST_HOURS[1] - _COLDEST_HOURS[0])
    cause = "the assumed thermostat makes longer cycles. With a dead band of 0.5 K, the published value is met."
    return [
        compare("Oscillation without capacity", "K", 5.5, steady_swing, within=1),
        compare("Oscillation with capacity", "K", 1, swing, within=0.5).differs(recorded=1.56, drift=0.05, cause=cause),
        compare("Starts per hour", "", 2, starts_per_hour, within=0.5).differs(recorded=1.2, drift=0.25, cause=cause),
    ]


def lengths(case: Case) -> pd.DataFrame:
    """Return table 5.2: the required length and the heat pump's electricity, with and without thermal capacity."""
    plant = parameters.changed(house(), case, CYCLING_PARAMETERS)
    runs = sizings(plant)
    table = published(TABLE_5_2)
    for name, run in zip(table.index, runs, strict=False):
        case.record(run, name.capitalize())
    steady_length = float(runs.without_capacity.depth)
    length = float(runs.with_capacity.depth)
    energies = np.array([*(kwh(run.heat_pump_energy) for run in runs), np.nan])  # the equation gives no energy

    rows = _renamed(length_rows(runs))
    saved = compare("Length saved by the capacity", "%", 16, 100 * (1 - length / steady_length), within=4)
    case.compare(*rows[:3], saved.differs(recorded=8.9, drift=0.7), *rows[3:])
    first, *others = (
        compare(f"Electricity {name}", "kWh", table["energy (kWh)"][name], energy, percent=4)
        for name, energy in zip(table.index[:3], energies, strict=False)
    )
    case.compare(first.calibrated("the heat pump's COP is fitted to this value."), *others)

    minimum_inlets = [*(float(run.lowest_outlet_temperature) for run in runs), plant.limits.minimum]
    return pd.DataFrame(
        {
            "computed length (m)": [steady_length, steady_length, length, float(runs.with_capacity.ashrae_depth)],
            "published length (m)": table["length (m)"],
            "computed minimum inlet (°C)": minimum_inlets,
            "published minimum inlet (°C)": table["minimum inlet (degC)"],
            "computed electricity (kWh)": energies,
            "published electricity (kWh)": table["energy (kWh)"],
            "computed relative electricity": energies / energies[0],
            "published relative electricity": table["relative energy"],
        }
    )


def _renamed(rows: dict[str, Row]) -> list[Row]:
    return [replace(row, quantity=name) for name, row in rows.items()]
