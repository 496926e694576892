"""The figures of a heat network's design report: its series over time, and the path to its critical consumer."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.analysis.review.district_review import DistrictResults
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.schema.units import (
    HEAT_FLOW,
    LARGE_PRESSURE,
    MASS_FLOW,
    TEMPERATURE,
    Kind,
)
from ghxlab.plots.district import thinned
from ghxlab.plots.district import time_kind as time_kind
from ghxlab.plots.network.route_diagrams import PRESSURE, draw_pressures, has_diagram
from ghxlab.plots.network.shown_result import ShownResult
from ghxlab.plots.plant_review import legend_below, page_figure, with_unit
from ghxlab.plots.style import BLACK, BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILLION, safe_label

_SOURCE_COLOURS = (VERMILLION, BLUE, GREEN, ORANGE, PURPLE, SKY)
MAX_SOURCES_DRAWN = len(_SOURCE_COLOURS)


def load_figure(results: DistrictResults, units: str) -> Figure:
    """Return the heating or cooling that the sources supply, and their flow, over time."""
    simulation = results.simulation
    names = results.source_names
    has_several = len(names) > 1
    figure, (power_ax, flow_ax) = page_figure(3.2 if has_several else 2.9, (1, 1))
    supplied = "Cooling supplied" if results.cools else "Heat supplied"
    for ax, values, words, kind, colour in (
        (power_ax, results.sign * simulation["source_power"].values, supplied, HEAT_FLOW, VERMILLION),
        (flow_ax, simulation["source_flow"].values, "Mass flow", MASS_FLOW, BLUE),
    ):
        total = values.sum(axis=1)
        _over_time(
            ax, simulation, total, words, kind, units, color=BLACK if has_several else colour, label="all sources"
        )
        for name, own, own_colour in zip(names * has_several, values.T, _SOURCE_COLOURS, strict=False):
            _over_time(ax, simulation, own, words, kind, units, color=own_colour, label=safe_label(name, 20))
        ax.set_ylim(bottom=min(ax.get_ylim()[0], 0))
    if has_several:
        legend_below(figure, 4)
    return figure


def temperature_figure(results: DistrictResults, units: str) -> Figure:
    """Return the supply and return temperatures at the sources, and the supply at the worst consumer, over time."""
    simulation = results.simulation
    names = results.source_names
    figure, (ax,) = page_figure(3.3 + 0.25 * (min(len(names), MAX_SOURCES_DRAWN) - 1))
    shortfall = np.nan_to_num(results.sign * results.worst_supply_temperatures, nan=np.inf)
    worst = simulation.isel(consumer=int(shortfall.argmin()))
    arriving = np.where(worst["consumer_flow"].values > 0, worst["supply_temperature"].values, np.nan)
    at_the_worst = f"supply at {safe_label(worst['consumer'].item(), 20)}"
    if len(names) == 1:
        lines = [
            ("supply at the source", simulation["source_supply_temperature"].values, BLACK, "--"),
            (at_the_worst, arriving, VERMILLION, "-"),
            ("return at the source", simulation["return_temperature"].values, BLUE, "-."),
        ]
    else:
        lines = [(at_the_worst, arriving, BLACK, "-")]
        for number, (name, colour) in enumerate(zip(names, _SOURCE_COLOURS, strict=False)):
            source = simulation.isel(source=number)
            for side, variable, dashes in (("supply", "outlet", "--"), ("return", "inlet", "-.")):
                values = source[f"source_{variable}_temperature"].where(source["source_flow"] > 0).values
                lines.append((f"{side} at {safe_label(name, 20)}", values, colour, dashes))
    for label, values, colour, dashes in lines:
        _over_time(
            ax, simulation, values, "Temperature", TEMPERATURE, units, color=colour, linestyle=dashes, label=label
        )
    legend_below(figure, 3)
    return figure


def pressure_figure(results: DistrictResults, units: str) -> Figure:
    """Return the source's differential pressure over time, and the pressure diagram of the critical consumer."""
    simulation = results.simulation
    network = ShownResult(simulation)
    has_nodes = has_diagram(network, PRESSURE)  # a very large result has no series for its nodes
    figure, axes = page_figure(3.0, (2, 3) if has_nodes else (1,))
    pressures = simulation["pressure_drop"].values
    _over_time(axes[0], simulation, pressures, "Differential pressure", LARGE_PRESSURE, units, color=BLUE)
    if has_nodes:
        route = network.route_to(network.usual_consumer("worst_consumer"))
        draw_pressures(axes[1], network, route, results.critical_step, units)
    axes[0].set_ylim(bottom=min(axes[0].get_ylim()[0], 0))
    return figure


def heat_loss_figure(results: DistrictResults, units: str) -> Figure:
    """Return the heat loss of all pipes over time, or their heat gain in a cooling network."""
    figure, (ax,) = page_figure(2.3)
    simulation = results.simulation
    words = "Heat gain" if results.cools else "Heat loss"
    _over_time(ax, simulation, results.sign * simulation["heat_loss"].values, words, HEAT_FLOW, units, color=VERMILLION)
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, 0), high + 0.1 * abs(high))
    return figure


def _over_time(
    ax: Axes, simulation: xr.Dataset, values: FloatArray, words: str, kind: Kind, units: str, **style: Any
) -> None:
    clock = time_kind(simulation)
    times = floats(clock.shown(simulation["time"].values, units))
    ax.set(xlabel=with_unit("Time", clock, units), ylabel=with_unit(words, kind, units), xlim=(0, times[-1]))
    ax.ticklabel_format(useOffset=False, style="plain")
    times, values = thinned(times, values)
    ax.plot(times, kind.shown(values, units), linewidth=1.3, **style)
