"""The pressures and the temperatures along a route through a heat network."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ghxlab.analysis.district.routes import NetworkRoute
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.model.results.key_figures import kind_of_result
from ghxlab.model.schema.units import LENGTH, significant
from ghxlab.plots.legends import show_legend
from ghxlab.plots.network.overlays import Label, Labels
from ghxlab.plots.network.shown_result import ShownResult
from ghxlab.plots.readouts import describe, labelled
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, GREY, VERMILLION, safe_label, style_axes

PRESSURE, TEMPERATURE = QUANTITIES = ("pressure", "temperature")
SUPPLY, RETURN = SIDES = ("supply", "return")

_VARIABLES = {
    PRESSURE: {SUPPLY: "node_supply_pressure", RETURN: "node_return_pressure"},
    TEMPERATURE: {SUPPLY: "node_supply_temperature", RETURN: "node_return_temperature"},
}
_MAX_MARKERS = 60
_SMALLEST_RANGE = 0.05  # in degrees; an axis that spans less would show rounding errors as slopes


def has_diagram(network: ShownResult, quantity: str) -> bool:
    """Tell whether the result has the series of the nodes that this diagram needs. A very large one may lack them."""
    return all(name in network.colour_choices for name in _VARIABLES[quantity].values())


def side_colours(result: xr.Dataset) -> dict[str, str]:
    """Return the colours of supply and return in the figures of a result."""
    return colours_of_sides(kind_of_result(result) == "cooling network")


def colours_of_sides(cools: bool) -> dict[str, str]:
    """Return the colours of supply and return. Red is the warm side, which in a cooling network is the return."""
    return {SUPPLY: BLUE if cools else VERMILLION, RETURN: VERMILLION if cools else BLUE}


def route_in_words(network: ShownResult, route: NetworkRoute) -> str:
    """Return the two ends of a route, as "from A to B"."""
    first, last = (safe_label(_place_name(network, node), 18) for node in route.nodes[[0, -1]])
    return f"from {first} to {last}"


def draw_pressures(ax: Axes, network: ShownResult, route: NetworkRoute, step: int, units: str) -> None:
    """Draw the pressure diagram: both pressures over the distance, and their difference at consumers and sources."""
    x, sides, unit = _draw_sides(ax, network, route, step, units, PRESSURE, SIDES)
    graph = network.graph
    gaps = np.stack([np.column_stack([x, sides[side]]) for side in SIDES], axis=1)
    differences = sides[SUPPLY] - sides[RETURN]
    names = [_place_name(network, node) for node in route.nodes]
    is_source, is_consumer = (np.isin(route.nodes, nodes) for nodes in (graph.source_node, graph.consumer_node))

    def mark(places: Any, **style: Any) -> None:
        if len(places):
            lines = LineCollection(list(gaps[places]), zorder=1.5, **style)
            words = [
                [names[place], labelled(f"Differential pressure ({unit})", differences[place])] for place in places
            ]
            describe(ax.add_collection(lines, autolim=False), words.__getitem__)

    mark(np.flatnonzero(is_source), colors=BLACK, linewidths=2.2, label="source")
    name = "heat pump" if network.sketch.is_cold else "consumer"
    mark(np.flatnonzero(is_consumer & ~is_source), colors=GREY, linewidths=0.9, linestyles=":", label=name)
    is_end = np.isin(np.arange(len(x)), [0, len(x) - 1])
    ranks = np.where(is_source | is_end, 0, np.where(is_consumer, 1, 2))
    places = np.flatnonzero(np.isfinite(differences)).tolist()
    labels = []
    for place in places:
        rank, top = int(ranks[place]), gaps[place, gaps[place, :, 1].argmax()]
        if rank < 2:
            text = f"Δp {significant(differences[place], 3)} {unit}".replace("-", "−")
            labels.append(Label(gaps[place].mean(axis=0), text, rank, gap=0))
        labels.append(Label(top, safe_label(names[place], 14), rank, gap=6, is_bold=not rank))
    curves = [np.stack([gaps[:-1, side], gaps[1:, side]], axis=1) for side in (0, 1)]
    obstacles = np.concatenate(curves)
    ax.margins(x=0.12, y=0.18)
    Labels(ax, labels, obstacles[np.isfinite(obstacles).all(axis=(1, 2))])
    ax.set_ylabel(f"{'Gauge pressure' if 'highest_pressure' in network.result else 'Relative pressure'} ({unit})")
    legend_above(ax)


def draw_temperatures(
    ax: Axes, network: ShownResult, route: NetworkRoute, step: int, units: str, sides: tuple[str, ...] = SIDES
) -> None:
    """Draw the temperatures at the nodes of the route, on both sides or on one."""
    _, _, unit = _draw_sides(ax, network, route, step, units, TEMPERATURE, sides)
    ax.margins(x=0.07, y=0.12)
    low, high = ax.get_ylim()
    if high - low < _SMALLEST_RANGE:
        ax.set_ylim((low + high - _SMALLEST_RANGE) / 2, (low + high + _SMALLEST_RANGE) / 2)
    ax.set_ylabel(f"{'Temperature' if len(sides) > 1 else sides[0].capitalize()} ({unit})")
    if len(sides) > 1:
        legend_above(ax)


def _draw_sides(
    ax: Axes, network: ShownResult, route: NetworkRoute, step: int, units: str, quantity: str, sides: tuple[str, ...]
) -> tuple[FloatArray, dict[str, FloatArray], str]:
    """Draw a line for each side. Return the distances, the values of each side, and their unit."""
    if not has_diagram(network, quantity):
        raise InputError(
            f"The result has no {quantity}s at its nodes, which a very large result leaves out. "
            "Shorten the duration, or choose a longer time step."
        )
    x = floats(LENGTH.shown(route.distances, units))
    x_label = f"Distance along the route ({LENGTH.label(units)})"
    drawn = {}
    for side in sides:
        values, unit = network.values(_VARIABLES[quantity][side], step, units)
        drawn[side] = values[route.nodes]
        style = ("o" if len(x) <= _MAX_MARKERS else "") + ("-" if side == SUPPLY else "--")
        (line,) = ax.plot(
            x, drawn[side], style, color=side_colours(network.result)[side], lw=2, markersize=4, label=side
        )
        label, span = f"{side.capitalize()} {quantity} ({unit})", np.ptp(np.nan_to_num(drawn[side]))
        words = [
            [_place_name(network, node), labelled(label, value, span), labelled(x_label, distance)]
            for node, value, distance in zip(route.nodes, drawn[side], x, strict=True)
        ]
        describe(line, words.__getitem__)
    ax.set_xlabel(x_label)
    ax.ticklabel_format(useOffset=False)
    style_axes(ax)
    return x, drawn, unit


def _place_name(network: ShownResult, node: int) -> str:
    """Return the name of the only source or consumer at a node, as on the map, or else that of the node."""
    graph = network.graph
    for dimension, nodes in (("source", graph.source_node), ("consumer", graph.consumer_node)):
        if len(here := np.flatnonzero(nodes == node)) == 1:
            return graph.names[dimension][int(here[0])]
    return graph.names["node"][node]


def legend_above(ax: Axes) -> None:
    """Add a legend in one row above the axes, where it covers no line."""
    spacing: dict[str, Any] = {
        "borderaxespad": 0,
        "borderpad": 0.2,
        "columnspacing": 1.0,
        "handletextpad": 0.4,
        "handlelength": 1.6,
    }
    show_legend(ax, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, fontsize=FONT_SIZE - 2, **spacing)
