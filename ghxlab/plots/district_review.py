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
from ghxlab.plots.style import BLACK, BLUE, VERMILLION, safe_label


def load_figure(results: DistrictResults, units: str) -> Figure:
    """Return the heat that the source supplies, and its flow, over time."""
    simulation = results.simulation
    figure, (power_ax, flow_ax) = page_figure(2.9, (1, 1))
    _over_time(power_ax, simulation, results.source_power, "Heat supplied", HEAT_FLOW, units, color=VERMILLION)
    _over_time(flow_ax, simulation, simulation["mass_flow"].values, "Mass flow", MASS_FLOW, units, color=BLUE)
    for ax in (power_ax, flow_ax):
        ax.set_ylim(bottom=min(ax.get_ylim()[0], 0))
    return figure


def temperature_figure(results: DistrictResults, units: str) -> Figure:
    """Return the supply and return temperatures at the source, and the supply at the coldest consumer, over time."""
    simulation = results.simulation
    figure, (ax,) = page_figure(3.3)
    coldest = simulation.isel(consumer=int(np.nan_to_num(results.lowest_supply_temperatures, nan=np.inf).argmin()))
    arriving = np.where(coldest["consumer_flow"].values > 0, coldest["supply_temperature"].values, np.nan)
    for label, values, colour, dashes in (
        ("supply at the source", simulation["source_supply_temperature"].values, BLACK, "--"),
        (f"supply at {safe_label(coldest['consumer'].item(), 20)}", arriving, VERMILLION, "-"),
        ("return at the source", simulation["return_temperature"].values, BLUE, "-."),
    ):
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
    """Return the heat loss of all pipes over time."""
    figure, (ax,) = page_figure(2.3)
    simulation = results.simulation
    _over_time(ax, simulation, simulation["heat_loss"].values, "Heat loss", HEAT_FLOW, units, color=VERMILLION)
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
