"""The choices of what is drawn of a heat network's result: the colour, the time and the route."""

import csv
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ghxlab.analysis.district.routes import NetworkRoute
from ghxlab.apps.widgets import markup
from ghxlab.apps.widgets.draft import Draft
from ghxlab.apps.widgets.inputs import notes
from ghxlab.apps.widgets.inputs.key_inputs import Host, set_options, set_visible
from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.plots.district import HISTORY, MAP, Selection, history_kind
from ghxlab.plots.network.drawing import drawn_positions
from ghxlab.plots.network.shown_result import ShownResult, has_pipes, variable_in_words

# The names of the view's options.
_COLOUR, _STEP, _CONSUMER, _ROUTE = "colour", "time step", "consumer", "route"
_OWN_ROUTE = "(the route below)"
_HELP = (
    "Or click a node on the map. Hold Shift to add further nodes, or write their names with commas between them. "
    "A click in the lowest plot chooses the time."
)
_REACH = 0.3  # inches; a click that is farther from every node does nothing
_KEPT = 2  # the present result and the pinned one


class NetworkSelection:
    """The inputs that decide what is drawn. They are options of the view, so no change repeats the simulation."""

    is_option = True

    def __init__(self) -> None:
        self._networks: list[tuple[xr.Dataset, ShownResult]] = []

    def network(self, result: xr.Dataset) -> ShownResult:
        """Return the result prepared for drawing. That is done once, so that the slider is quick."""
        network = next((each for known, each in self._networks if known is result), None) or ShownResult(result)
        self._networks = [*(each for each in self._networks if each[0] is not result), (result, network)][-_KEPT:]
        return network

    def build(self, host: Host) -> list[Any]:
        self._host, self._options = host, host.options
        self._colours: dict[str, str] = {}  # the variable for each entry of the list
        self._slider = widgets.IntSlider(0, 0, 0, description="Time step shown")
        self._time = widgets.HTML()
        self._colour = widgets.Dropdown(description="Colour the map by")
        self._consumer = widgets.Dropdown(description="Show the route to consumer")
        self._route = widgets.Text(description="Or a route through these nodes", continuous_update=False)
        self._problem = widgets.HTML()
        host.on_change(self._slider, lambda: host.options.set(_STEP, self._slider.value))
        host.on_change(self._colour, lambda: host.options.set(_COLOUR, self._colours[self._colour.value]))
        host.on_change(self._consumer, self._choose_consumer)
        host.on_change(self._route, lambda: host.options.set(_ROUTE, self._route.value.strip() or None))
        route = [self._consumer, self._route, self._problem, widgets.HTML(notes.help_text(_HELP))]
        self._widgets = [self._slider, self._time, self._colour, *route]
        return self._widgets

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        set_visible(self._widgets, result is not None and has_pipes(result))
        if result is None or not has_pipes(result):
            return
        network = self.network(result)
        step, colour = self._step(network), self._chosen_colour(network)
        self._slider.max = len(network.times) - 1
        self._slider.value = step
        self._time.value = notes.remark(f"Time shown: {network.time_in_words(step)}")
        self._colours = {variable_in_words(result[name]): name for name in network.colour_choices}
        if colour is not None:
            set_options(self._colour, sorted(self._colours), variable_in_words(result[colour]))
        own_route, problem = self._own_route(network)
        consumers, consumer = network.graph.names["consumer"], self._chosen_consumer(network)
        if own_route is None and consumer is not None:
            set_options(self._consumer, consumers, consumers[consumer])
        else:
            set_options(self._consumer, [*consumers, _OWN_ROUTE], _OWN_ROUTE)
        self._route.value = str(self._options.get(_ROUTE, ""))
        self._problem.value = markup.notice(f"{markup.with_full_stop(problem)} Another route is drawn.") * bool(problem)

    def selection(self, network: ShownResult) -> Selection:
        """Return what is to be drawn. A choice that does not suit this result gives way to the default."""
        route = self._own_route(network)[0] or network.route_to(self._chosen_consumer(network))
        return Selection(self._chosen_colour(network), self._step(network), route)

    def click_action(
        self, result: xr.Dataset, ax: Axes, pixel: FloatArray, has_shift: bool
    ) -> Callable[[], None] | None:
        """Return what a click does: on the map it chooses the route, and in the history the time."""
        network, units = self.network(result), self._host.draft.units
        if ax.get_label() == HISTORY:
            time = ax.transData.inverted().transform(pixel)[0]
            step = int(np.abs(history_kind(result).shown(network.times, units) - time).argmin())
            return partial(self._host.react, partial(self._options.set, _STEP, step))
        distances = np.hypot(*(ax.transData.transform(drawn_positions(network.sketch, units)) - pixel).T)
        if ax.get_label() != MAP or distances.min() > _REACH * ax.figure.dpi:
            return None
        nodes = network.graph.names["node"]
        stops = [nodes[0]]
        if has_shift and self._own_route(network)[0] is not None:
            written = _stops(str(self._options.get(_ROUTE)))
            stops = written if len(written) > 1 else stops + written
        elif has_shift:
            stops.append(nodes[self.selection(network).route.nodes[-1]])
        route = _text([*stops, nodes[distances.argmin()]])
        return partial(self._host.react, partial(self._options.set, _ROUTE, route))

    def _choose_consumer(self) -> None:
        self._options.set(_CONSUMER, self._consumer.value)
        self._options.set(_ROUTE, None)

    def _step(self, network: ShownResult) -> int:
        return int(min(self._options.get(_STEP, network.busiest_step), len(network.times) - 1))

    def _chosen_colour(self, network: ShownResult) -> str | None:
        colour = self._options.get(_COLOUR)
        return str(colour) if colour in network.colour_choices else network.usual_colour

    def _chosen_consumer(self, network: ShownResult) -> int | None:
        """Return the chosen consumer if water reaches it. The default is the farthest."""
        graph, name = network.graph, self._options.get(_CONSUMER)
        names = graph.names["consumer"]
        if name in names and not graph.is_cut_off[graph.consumer_node[names.index(name)]]:
            return names.index(name)
        return network.usual_consumer("farthest_consumer")

    def _own_route(self, network: ShownResult) -> tuple[NetworkRoute | None, str]:
        """Return the route that the user has written, if it is possible, and the reason why a choice is not."""
        graph, text, consumer = network.graph, self._options.get(_ROUTE), self._options.get(_CONSUMER)
        try:
            if text:
                return graph.route(_stops(str(text))), ""
            if consumer in graph.names["consumer"]:
                network.route_to(graph.names["consumer"].index(consumer))
        except InputError as error:
            return None, str(error)
        return None, ""


def _stops(text: str) -> list[str]:
    """Return the names in a list with commas. A name that has a comma itself stands in double quotes."""
    names = next(csv.reader([" ".join(text.splitlines())[: csv.field_size_limit()]], skipinitialspace=True))
    return [name.strip() for name in names if name.strip()]


def _text(stops: Sequence[str]) -> str:
    """Return the text from which `_stops` reads these names."""
    return ", ".join('"' + name.replace('"', '""') + '"' if {",", '"'} & set(name) else name for name in stops)
