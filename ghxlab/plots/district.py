"""Figures of a heat network's result: its map, the diagrams along a route, its history, and the pipe models."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.analysis.district.routes import NetworkRoute
from ghxlab.arrays import FloatArray, floats
from ghxlab.files.result_tables import shown
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Choice
from ghxlab.model.schema.units import DURATION, RUNNING_TIME, TIME_STEP, YEARS, Kind, unit_system
from ghxlab.plots.network import route_diagrams as diagrams
from ghxlab.plots.network.drawing import draw_network, network_axes
from ghxlab.plots.network.route_diagrams import PRESSURE, RETURN, SUPPLY, TEMPERATURE
from ghxlab.plots.network.shown_result import ShownResult
from ghxlab.plots.style import (
    BLACK,
    FONT_SIZE,
    PALETTE,
    NotebookFigure,
    figure_of,
    new_axes,
    reused_axes,
    safe_label,
    style_axes,
)

OVERVIEW_SIZE = (9.6, 9.4)  # inches
MAP, HISTORY = "map", "history"  # the labels of two axes of the overview
_NOTE = "note"

# Left, bottom, width and height of the overview's panels, in inches.
_MAP_BOX = (0.25, 5.3, 8.15, 3.75)
_PRESSURE_BOX = (0.9, 2.45, 4.35, 2.05)
_TEMPERATURE_BOXES = {SUPPLY: (6.3, 3.55, 3.05, 0.95), RETURN: (6.3, 2.45, 3.05, 0.95)}
_HISTORY_BOX = (0.9, 0.52, 8.4, 1.1)
_HISTORY_ALONE = (0.09, 0.5, 0.88, 0.45)  # as shares of the figure
_HISTORY_HEIGHT = 1.9  # with its labels
_AXIS_HEIGHT = 0.45  # the room for the axis of distances below a map that has one
_MAX_POINTS = 1500  # of one line; a longer series is drawn by the extremes of its intervals
_DAY = 86400.0  # s


class Selection(NamedTuple):
    """What the overview shows of a result."""

    colour: str | None  # the variable that colours the map
    step: int
    route: NetworkRoute


def network_figure(
    result: xr.Dataset, variable: str | None, kind: str, time: object, route: object, units: str, ax: Axes | None
) -> Figure:
    """Return the figure of `plot` for the kind "network" or "route"."""
    network, units = ShownResult(result), unit_system(units)
    step = network.step_at(time)
    way = None if route is None else network.graph.route(route)
    if kind == "network":
        contents = network.contents(network.usual_colour if variable is None else variable, step, way, units)
        draw_network(ax := network_axes(network.sketch) if ax is None else ax, network.sketch, contents, units)
        return figure_of(ax)
    if way is None:
        way = network.route_to(network.usual_consumer("worst_consumer"))
    if ax is None and variable not in diagrams.QUANTITIES:
        figure = NotebookFigure(figsize=(OVERVIEW_SIZE[0], OVERVIEW_SIZE[1] - _HISTORY_HEIGHT))
        selection = Selection(network.usual_colour if variable is None else variable, step, way)
        draw_overview(figure, network, selection, units, with_history=False)
        return figure
    quantity = read_argument(Choice(diagrams.QUANTITIES), "variable", PRESSURE if variable is None else variable)
    draw = diagrams.draw_pressures if quantity == PRESSURE else diagrams.draw_temperatures
    draw(ax := new_axes() if ax is None else ax, network, way, step, units)
    title = filter(None, [f"Route {diagrams.route_in_words(network, way)}", network.time_in_words(step)])
    ax.set_title("; time: ".join(title), fontsize=FONT_SIZE, pad=22)
    return figure_of(ax)


def draw_overview(
    figure: Figure, network: ShownResult, selection: Selection, units: str, with_history: bool = True
) -> None:
    """Draw the map and the diagrams along a route at one time, and below them the temperatures of the whole run."""
    colour, step, route = selection
    axes = _overview_axes(figure, network, with_history)
    draw_network(axes[MAP], network.sketch, network.contents(colour, step, route, units), units)
    if PRESSURE in axes:
        diagrams.draw_pressures(axes[PRESSURE], network, route, step, units)
    if SUPPLY in axes:
        for side in (SUPPLY, RETURN):
            diagrams.draw_temperatures(axes[side], network, route, step, units, (side,))
    if _NOTE in axes:
        words = "A diagram along the route is missing,\nbecause a result of this size leaves\nout series of the nodes."
        axes[_NOTE].text(0.5, 0.5, words, ha="center", va="center", fontsize=FONT_SIZE - 1)
    if with_history:
        graph = network.graph
        passed = route.nodes[np.isin(route.nodes, graph.consumer_node)]
        last = graph.names["consumer"][int((graph.consumer_node == passed[-1]).argmax())] if len(passed) else None
        _draw_history(axes[HISTORY], network.result, last, step, units)


def _overview_axes(figure: Figure, network: ShownResult, with_history: bool) -> dict[str, Axes]:
    """Return the empty panels of the overview by their labels. They are reused, so that the time moves quickly."""
    lift = _AXIS_HEIGHT * network.sketch.has_axis
    inches = {MAP: floats(_MAP_BOX) + floats([0, lift, 0, -lift])}
    has_pressures, has_temperatures = (diagrams.has_diagram(network, each) for each in (PRESSURE, TEMPERATURE))
    inches[PRESSURE if has_pressures else _NOTE] = floats(_PRESSURE_BOX)
    if has_temperatures:
        inches |= {side: floats(box) for side, box in _TEMPERATURE_BOXES.items()}
    else:
        inches.setdefault(_NOTE, floats(_TEMPERATURE_BOXES[SUPPLY]))
    if with_history:
        inches[HISTORY] = floats(_HISTORY_BOX)
    drop = floats([0, 0 if with_history else _HISTORY_HEIGHT, 0, 0])
    boxes = [tuple((box - drop) / np.tile(figure.get_size_inches(), 2)) for box in inches.values()]
    axes = dict(zip(inches, reused_axes(figure, boxes, (list(inches), network.sketch.layout)), strict=True))
    for label, ax in axes.items():
        ax.set_label(label)
        for overlay in list(ax.artists):
            overlay.remove()
    if _NOTE in axes:
        axes[_NOTE].set_axis_off()
    if has_temperatures and not (upper := axes[SUPPLY]).get_title():
        upper.set_title("Temperatures at the nodes of the route", fontsize=FONT_SIZE - 2, y=1, pad=5)
        upper.sharex(axes[RETURN])
        upper.tick_params(labelbottom=False)
        upper.xaxis.label.set_visible(False)
        for side in (SUPPLY, RETURN):
            axes[side].locator_params(axis="y", nbins=3)
    return axes


def time_kind(simulation: xr.Dataset) -> Kind:
    """Return the kind of quantity in which the times of this simulation read best: minutes, hours, days or years."""
    duration = simulation["time"].values[-1]
    if duration > 1000 * _DAY:
        return YEARS
    return DURATION if duration > 4 * _DAY else RUNNING_TIME if duration > _DAY / 8 else TIME_STEP


def history_kind(simulation: xr.Dataset) -> Kind:
    """Return the kind of quantity of the overview's axis of time."""
    return RUNNING_TIME if simulation["time"].values[-1] <= 31 * _DAY else time_kind(simulation)


def thinned(times: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return a series with so few points that it is drawn quickly, but with all its peaks."""
    if len(times) <= _MAX_POINTS:
        return times, values
    starts = np.linspace(0, len(times), _MAX_POINTS // 2, endpoint=False).astype(int)
    extremes = np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)])
    return times[starts].repeat(2), extremes.ravel()


def draw_without_pipes(figure: Figure, result: xr.Dataset, units: str) -> None:
    """Draw the temperatures of a cold network whose heat pumps all stand at the source, and which so has no map."""
    figure.clear()
    _draw_history(figure.add_axes(_HISTORY_ALONE), result, None, None, units)


def _draw_history(ax: Axes, result: xr.Dataset, consumer: str | None, step: int | None, units: str) -> None:
    """Draw the temperatures at the first source and at one consumer, and mark a time step."""
    colours = diagrams.side_colours(result)
    source = safe_label(result["source"].values[0], 14) if result.sizes["source"] > 1 else "the source"
    series = [(f"supply at {source}", result["source_supply_temperature"], BLACK)]
    if consumer is not None and "supply_temperature" in result:
        arriving = result["supply_temperature"].sel(consumer=consumer)
        series += [(f"supply at {safe_label(consumer, 14)}", arriving, colours[SUPPLY])]
    series += [(f"return at {source}", result["return_temperature"], colours[RETURN])]
    clock = history_kind(result)
    times = floats(clock.shown(result["time"].values, units))
    for number, (label, temperatures, colour) in enumerate(series):
        values, unit = shown(temperatures, units)
        zorder = 2.5 - 0.1 * number  # over many years, the return is a wide band that would hide the supply
        ax.plot(*thinned(times, values.values), color=colour, linewidth=1.3, label=label, zorder=zorder)
    if step is not None:
        ax.axvline(times[step], color=BLACK, linestyle="--", linewidth=1, label="time shown", zorder=3)
    ax.set(xlabel=f"Time ({clock.label(units)})", ylabel=f"Temperature ({unit})", xlim=(0, times[-1]))
    ax.ticklabel_format(useOffset=False)
    diagrams.legend_above(ax)
    style_axes(ax)


def draw_models(figure: Figure, swept: xr.Dataset, units: str) -> None:
    """Draw the temperature at the farthest consumer and the heat loss, from a sweep of `simulation.pipe_model`."""
    outlet_ax, loss_ax = reused_axes(figure, [(0.09, 0.5, 0.89, 0.48), (0.09, 0.09, 0.89, 0.33)])
    outlet_ax.sharex(loss_ax)  # so that they are zoomed together
    minutes = swept["time"].values / 60
    inlet, unit = shown(swept["source_supply_temperature"][0], units)
    outlet_ax.plot(minutes, inlet.values, color=BLACK, linestyle=":", zorder=3, label="inlet temperature")
    models = swept["simulation.pipe_model"].values
    for model, colour, dashes in zip(models, PALETTE, ("-", "-", "-", "--"), strict=False):
        run = swept.sel({"simulation.pipe_model": model})
        if run["error"].item():
            continue
        style: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 2}
        outlet = run["supply_temperature"].sel(consumer=run["farthest_consumer"].item())
        outlet_ax.plot(minutes, shown(outlet, units)[0].values, label=f"{model} model", **style)
        heat_loss, loss_unit = shown(run["heat_loss"], units)
        loss_ax.plot(minutes, heat_loss.values, label=f"{model} model", **style)
        loss_ax.set(xlabel="Time (min)", ylabel=f"Heat loss ({loss_unit})")
    outlet_ax.set_ylabel(f"Outlet temperature ({unit})")
    outlet_ax.legend(fontsize=FONT_SIZE - 1)
