"""The figures of a cold network: its temperatures against the limits, its sources of heat and its electricity."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.analysis.review.cold_network_years import (
    CIRCULATORS,
    FROM_BOREHOLES,
    FROM_PIPES,
    HEAT_PUMPS,
    TO_HEAT_PUMPS,
    Energies,
    LimitedTemperature,
    energies,
    limited_temperatures,
    timeline_of,
)
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.district.district import District
from ghxlab.model.plant.loads import MEAN_FLUID
from ghxlab.model.results.findings import MODEL
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.model.schema.units import ENERGY, HEAT, TEMPERATURE, Kind
from ghxlab.plots.district import time_kind
from ghxlab.plots.plant_review import MONTHS, with_unit
from ghxlab.plots.style import (
    BLACK,
    BLUE,
    FONT_SIZE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILLION,
    NotebookFigure,
    draw_limit,
    figure_of,
    reused_axes,
    safe_label,
)

OVERVIEW_SIZE = (9.6, 7.4)  # inches
_BOXES = [(0.1, 0.6, 0.88, 0.34), (0.1, 0.08, 0.42, 0.34), (0.63, 0.08, 0.35, 0.34)]
_COLOURS = {FROM_BOREHOLES: BLUE, FROM_PIPES: ORANGE, HEAT_PUMPS: GREEN, CIRCULATORS: PURPLE}
_BAND_COLOURS = (BLUE, VERMILLION, GREEN, ORANGE, PURPLE, SKY)
_MAX_INTERVALS = 520


def overview_figure(result: xr.Dataset, units: str, ax: Axes | None) -> Figure:
    """Return the main figure of a cold network's simulation. On given axes, it has only the temperatures."""
    model = result.encoding.get(MODEL) if "error" not in result else None  # a sweep keeps the model from before it
    district = model if isinstance(model, District) else None
    if ax is not None:
        draw_temperatures(ax, result, limited_temperatures(result, district), units)
        return figure_of(ax)
    figure = NotebookFigure(figsize=OVERVIEW_SIZE)
    draw_overview(
        figure, result, limited_temperatures(result, district), energies(result, district, by_month=True), units
    )
    return figure


def draw_overview(
    figure: Figure, simulation: xr.Dataset, temperatures: Sequence[LimitedTemperature], months: Energies, units: str
) -> None:
    """Draw the temperatures of the whole simulation, and below them the heat and the electricity of the last year."""
    temperature_ax, heat_ax, electricity_ax = reused_axes(figure, _BOXES)
    draw_temperatures(temperature_ax, simulation, temperatures, units)
    draw_heat(heat_ax, simulation, months, units)
    draw_electricity(electricity_ax, simulation, months, units)


def draw_temperatures(ax: Axes, simulation: xr.Dataset, temperatures: Sequence[LimitedTemperature], units: str) -> None:
    """Draw the range of each limited temperature as a band, and the limits as dashed lines."""
    times = simulation["time"].values
    if round(times[-1]) >= YEAR:
        clock, clock_label = times / YEAR, "Time (years)"
    else:
        kind = time_kind(simulation)
        clock, clock_label = floats(kind.shown(times, units)), with_unit("Time", kind, units)
    starts = np.unique(np.linspace(0, len(times), _MAX_INTERVALS, endpoint=False).astype(int))
    bands = {_band_label(each, len(temperatures) > 1): each for each in temperatures}
    for (label, band), colour in zip(bands.items(), _BAND_COLOURS * len(bands), strict=False):
        low, high = np.fmin.reduceat(band.low, starts), np.fmax.reduceat(band.high, starts)
        low, high = (floats(TEMPERATURE.shown(each, units)) for each in (low, high))
        ax.fill_between(clock[starts], low, high, color=colour, alpha=0.55, linewidth=1, label=label)
    limits = {limit for each in temperatures for limit in (each.limits.minimum, each.limits.maximum)}
    for limit in sorted(limit for limit in limits if limit is not None):
        draw_limit(ax, float(TEMPERATURE.shown(limit, units)), "temperature limit")
    ax.set(xlabel=clock_label, ylabel=with_unit("Temperature", TEMPERATURE, units), xlim=(0, clock[-1]))
    ax.locator_params(axis="x", integer=clock[-1] >= 2)
    _legend_above(ax, 3)


def draw_heat(ax: Axes, simulation: xr.Dataset, months: Energies, units: str) -> None:
    """Draw the heat that enters the fluid in each month as stacked bars, and what the heat pumps take as markers."""
    unit = _stacked_bars(
        ax, simulation, months, {f"from {name}": each for name, each in months.heat.items()}, HEAT, units
    )
    taken = floats(HEAT.shown(months.taken, units)) / unit[0]
    ax.plot(range(len(taken)), taken, "o", color=BLACK, markersize=4, label=TO_HEAT_PUMPS)
    ax.set_ylabel(f"Net heat into the fluid ({unit[1]})")
    _legend_above(ax, 2)


def draw_electricity(ax: Axes, simulation: xr.Dataset, months: Energies, units: str) -> None:
    """Draw the electricity of the heat pumps and the circulators in each month as stacked bars."""
    ax.set_ylabel(f"Electricity ({_stacked_bars(ax, simulation, months, months.electricity, ENERGY, units)[1]})")
    if months.electricity:
        _legend_above(ax, 2)
    else:
        words = "Needs a COP or\na pump efficiency"
        ax.text(0.5, 0.5, words, transform=ax.transAxes, ha="center", va="center", fontsize=FONT_SIZE - 1)


def _band_label(temperature: LimitedTemperature, has_several: bool) -> str:
    if temperature.limits.applies_to != MEAN_FLUID:
        return "heat pump inlets"
    return f"mean fluid in {safe_label(temperature.source, 20)}" if has_several else "mean fluid in the borefield"


def _stacked_bars(
    ax: Axes, simulation: xr.Dataset, months: Energies, parts: dict[str, FloatArray], kind: Kind, units: str
) -> tuple[float, str]:
    """Stack the positive energies upwards and the negative ones downwards. Return the divisor and the unit shown."""
    shown = {label: floats(kind.shown(values, units)) for label, values in parts.items()}
    is_large = kind.label(units) == "kWh" and any(np.abs(each).max() >= 3000 for each in shown.values())
    divisor, unit = (1000.0, "MWh") if is_large else (1.0, kind.label(units))
    above, below = np.zeros((2, len(months.starts)))
    for label, values in shown.items():
        heights = values / divisor
        colour = _COLOURS.get(label.removeprefix("from "), GREY)
        ax.bar(range(len(heights)), heights, 0.76, np.where(heights < 0, below, above), color=colour, label=label)
        above, below = above + np.maximum(heights, 0), below + np.minimum(heights, 0)
    ax.axhline(0, color=BLACK, linewidth=0.8)
    ax.use_sticky_edges = False
    timeline = timeline_of(simulation)
    numbers = np.searchsorted(timeline.month_starts, months.starts) % 12
    ax.set_xticks(range(len(numbers)), [MONTHS[number][0] for number in numbers])
    ax.set(xlim=(-0.7, 11.7), xlabel="Last twelve months" if timeline.years > 1 else "Month")
    return divisor, unit


def _legend_above(ax: Axes, columns: int) -> None:
    handles, labels = ax.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    ax.legend(
        entries.values(),
        entries,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        borderaxespad=0,
        ncols=columns,
        columnspacing=1,
        handlelength=1.4,
        frameon=False,
        fontsize=FONT_SIZE - 2,
    )
