"""The picture of a simulation: temperatures over all years, and the last year in detail."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.arrays import FloatArray, floats
from ghxlab.files.result_tables import last_year, shown
from ghxlab.model.schema.units import TEMPERATURE
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS
from ghxlab.plots.style import BLUE, FONT_SIZE, GREY, VERMILLION, dress, reused_axes

_BOXES = [
    (0.09, 0.72, 0.89, 0.26),
    *((left, bottom, 0.39, 0.25) for bottom in (0.39, 0.075) for left in (0.09, 0.59)),
]
_DAYS, _MAX_BANDS = 365, 1040
_MONTH_TICKS = {0: "Jan", 90: "Apr", 181: "Jul", 273: "Oct", 365: "Jan"}


def draw_years(figure: Figure, runs: Mapping[str, xr.Dataset], limits: list[float], units: str) -> None:
    """The first of the runs is the plant's own. Bands span what the values do while the pump runs."""
    history, load, regime, pressure, energy = reused_axes(figure, _BOXES)
    own = next(iter(runs.values()))
    years = shown(own["time"], units)[0].values[-1]
    bands = round(years) * (_DAYS if years * _DAYS <= _MAX_BANDS else 73 if years * 73 <= 2 * _MAX_BANDS else 12)
    for (label, run), colour in zip(runs.items(), (BLUE, VERMILLION), strict=False):
        year = last_year(run)
        _band(history, run, "fluid_temperature", "Mean fluid", years, bands, colour, units)
        _band(regime, year, "least_reynolds", "Reynolds number", _DAYS, _DAYS, colour, units)
        _band(pressure, year, "pressure_drop", "Pressure drop", _DAYS, _DAYS, colour, units)
        if "cumulative_pump_energy" in year:
            total, unit = shown(run["cumulative_pump_energy"], units)
            since = np.append(0.0, total.values)[-year.sizes["time"] - 1 :][:: year.sizes["time"] // _DAYS]
            energy.plot(np.arange(_DAYS + 1), since - since[0], color=colour, linewidth=2, label=label)
            energy.set_ylabel(f"Pump energy ({unit})")
        else:
            energy.plot([], [], color=colour, linewidth=2, label=label)
    _band(load, last_year(own), "ground_load", "Heat drawn", _DAYS, _DAYS, GREY, units)
    for limit in limits:
        history.axhline(float(TEMPERATURE.shown(limit, units)), color="black", linestyle="--", linewidth=1)
    regime.axhline(CRITICAL_REYNOLDS, color="black", linestyle="--", linewidth=1)
    regime.annotate("laminar below", (_DAYS, CRITICAL_REYNOLDS), (0, -13), textcoords="offset points", ha="right")
    energy.legend(loc="upper left", fontsize=FONT_SIZE - 1, frameon=False)
    history.set(xlabel="Years", xlim=(0, years))
    history.locator_params(axis="x", integer=True)
    history.xaxis.labelpad = 0
    for ax in (load, regime, pressure, energy):
        ax.set_xticks(list(_MONTH_TICKS), list(_MONTH_TICKS.values()))
        ax.set(xlim=(0, _DAYS), xlabel="The last year" if ax in (pressure, energy) else "")
    for ax in figure.axes:
        dress(ax)


def _band(ax: Axes, run: xr.Dataset, name: str, title: str, end: float, count: int, colour: str, units: str) -> None:
    values, unit = shown(run[name], units)
    running: FloatArray = floats(np.where(run["mass_flow"].values > 0, values.values, np.nan)).reshape(count, -1)
    low, high = np.fmin.reduce(running, axis=1), np.fmax.reduce(running, axis=1)
    ax.fill_between((np.arange(count) + 0.5) * end / count, low, high, color=colour, alpha=0.55, linewidth=1)
    ax.set_ylabel(f"{title} ({unit})" if unit else title)
