"""Section 7.6 with figures 7.10 and 7.11: heat pumps that cycle, against the hourly part-load method."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.model.plant.building_loop import ONE_PIPE, REVERSE
from ghxlab.plots.style import BLUE, GREEN, PURPLE, VERMILLION
from ghxlab.studies.gagne_boisvert.building_loop_cases import (
    COMPARED_HOURS,
    STEPS_PER_HOUR,
    TwoMethods,
    compared_energy,
    cycling_office,
    two_methods,
)
from ghxlab.studies.gagne_boisvert.building_loop_settings import adjusted
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels
from ghxlab.studies.rows import Row, bounded, compare

# The energies of section 7.6, in kWh.
_HEATING = 482
_CYCLING_ELECTRICITY = {ONE_PIPE: 136, REVERSE: 128}
_HOURLY_ELECTRICITY = {ONE_PIPE: 134, REVERSE: 127}


def _runs(case: Case, layout: str) -> TwoMethods:
    plant = cycling_office(layout, case["outdoor_temperature"], case["thermal_mass"])
    runs = two_methods(adjusted(plant, case, "fluid", "temperature", "flow"))
    case.record(runs.cycling, f"{layout.capitalize()}, cycling")
    case.record(runs.hourly, f"{layout.capitalize()}, hourly")
    return runs


def _rows(layout: str, runs: TwoMethods) -> Iterator[Row]:
    cycling = compared_energy(runs.cycling.heat_pump_power)
    hourly = compared_energy(runs.hourly.heat_pump_power)
    yield bounded("Difference of the methods", "%", "under 1.5", 100 * abs(hourly / cycling - 1), high=3)
    yield compare("Electricity with cycling", "kWh", _CYCLING_ELECTRICITY[layout], cycling, percent=15)
    yield compare("Electricity by the hourly method", "kWh", _HOURLY_ELECTRICITY[layout], hourly, percent=15)
    heating = compare("Heating", "kWh", _HEATING, compared_energy(runs.cycling.heating_delivered), percent=2)
    yield heating.calibrated("the outdoor temperature is fitted to this value.")


def thirty_hours(case: Case, layout: str) -> Figure:
    """Draw the powers and the borefield's temperatures of one layout by both methods."""
    runs = _runs(case, layout)
    figure, (power, temperature) = panels(2, sharex=True)
    _draw_both(power, runs, "heating_delivered", PURPLE, "heating", scale=1e-3)
    _draw_both(power, runs, "heat_pump_power", GREEN, "electric power of the heat pumps", scale=1e-3)
    _draw_both(temperature, runs, "outlet_temperature", VERMILLION, "outlet of the borefield")
    _draw_both(temperature, runs, "inlet_temperature", BLUE, "inlet of the borefield")
    power.set(ylabel="Power (kW)", ylim=(0, None))
    temperature.set(xlabel="Time (h)", ylabel="Temperature (°C)", xlim=(0, COMPARED_HOURS))
    # These empty lines explain the three kinds of line in the legend.
    temperature.plot([], [], color="black", linewidth=0.8, alpha=0.4, label="cycling, every 3 minutes")
    temperature.plot([], [], color="black", linewidth=1.2, linestyle="--", label="cycling, moving mean of an hour")
    temperature.plot([], [], color="black", linewidth=2.4, label="hourly part-load method")
    legend_below(figure, columns=2)
    case.compare(*_rows(layout, runs))
    return figure


def _draw_both(ax: Axes, runs: TwoMethods, variable: str, colour: str, label: str, scale: float = 1.0) -> None:
    cycling: xr.DataArray = scale * runs.cycling[variable]
    hours = cycling.time / 3600
    ax.plot(hours, cycling, color=colour, linewidth=0.8, alpha=0.35)
    ax.plot(hours, cycling.rolling(time=STEPS_PER_HOUR, center=True).mean(), "--", color=colour, linewidth=1.2)
    hourly = scale * runs.hourly[variable].values
    edges = np.arange(COMPARED_HOURS + 1)
    ax.plot(edges, np.append(hourly[0], hourly), drawstyle="steps-pre", color=colour, linewidth=2.4, label=label)


def method_table(case: Case) -> pd.DataFrame:
    """Return the energies of both methods for one pipe and for reverse return."""
    by_layout = {layout: list(_rows(layout, _runs(case, layout))) for layout in (ONE_PIPE, REVERSE)}
    for same_quantity in zip(*by_layout.values(), strict=True):
        for layout, row in zip(by_layout, same_quantity, strict=True):
            case.compare(replace(row, quantity=f"{row.quantity}, {layout}"))
    table = pd.DataFrame({"unit": {row.quantity: row.unit for row in by_layout[ONE_PIPE]}})
    for layout, (_, *energies) in by_layout.items():
        by_thesis = 100 * abs(_HOURLY_ELECTRICITY[layout] / _CYCLING_ELECTRICITY[layout] - 1)
        table[f"{layout}, computed"] = [row.computed for row in by_layout[layout]]
        table[f"{layout}, published"] = [by_thesis, *(row.published for row in energies)]
    return table.rename_axis("quantity")
