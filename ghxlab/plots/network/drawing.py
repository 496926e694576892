"""Draws a heat network: its pipes, symbols, names, arrows, colour bar and legend."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.model.schema.units import LENGTH
from ghxlab.plots.drawings.sheet import room_of, text_width
from ghxlab.plots.legends import show_legend
from ghxlab.plots.network.contents import Colouring, Contents, ItemWords
from ghxlab.plots.network.overlays import Arrows, Labels, ScaleBar, Thinning
from ghxlab.plots.network.sketch import AUTOMATIC, ROWS, TO_SCALE, Sketch
from ghxlab.plots.readouts import describe
from ghxlab.plots.style import (
    BLACK,
    BLUE,
    FONT_SIZE,
    GREY,
    VERMILLION,
    NotebookFigure,
    figure_of,
    style_axes,
)

_WIDTHS = (2.2, 6.5)  # points, of a very thin pipe and of the widest
_USUAL_WIDTH = 4.0
_PALE = "#BBBBBB"
_ROUTE_COLOUR = "#BFE3F7"
_LEGEND_SIZE = FONT_SIZE - 2
_MARGIN = 0.09  # of the size of the network
_COLOUR_BARS: WeakKeyDictionary[Axes, object] = WeakKeyDictionary()  # all that can be seen of each
_LAYOUT_WORDS = {ROWS: "Distances along the pipes (not a map)", AUTOMATIC: "Automatic layout (not to scale)"}


def draw_network(ax: Axes, sketch: Sketch, contents: Contents, units: str) -> None:
    """Draw the network into the axes, with a legend below them and a colour bar beside them."""
    _Drawing(ax, sketch, contents, units).draw()


def network_axes(sketch: Sketch, has_notes: bool = False) -> Axes:
    """Return the axes of a new figure whose shape suits the network."""
    width, height = np.ptp(sketch.points, axis=0)
    inches = 3 + (0.8 if has_notes else 0.3) * height if sketch.has_axis else 1.8 + 6.4 * height / max(width, 1e-9)
    return NotebookFigure(figsize=(9, np.clip(inches + 0.6 * has_notes, 3.8, 7.5)), layout="constrained").add_subplot()


def drawn_positions(sketch: Sketch, units: str) -> FloatArray:
    """Return where each node is drawn, in the units of the axes, as [node, x and y]."""
    return sketch.positions * _scales(sketch, units)


def _scales(sketch: Sketch, units: str) -> FloatArray:
    per_metre = float(LENGTH.shown(1.0, units))
    return floats({TO_SCALE: (per_metre, per_metre), ROWS: (per_metre, 1), AUTOMATIC: (1, 1)}[sketch.layout])


class _Drawing:
    def __init__(self, ax: Axes, sketch: Sketch, contents: Contents, units: str) -> None:
        self.ax, self.sketch, self.graph, self.contents, self.units = ax, sketch, sketch.graph, contents, units
        self.scales = _scales(sketch, units)
        self.positions = drawn_positions(sketch, units)
        self.words = ItemWords(sketch, contents, units)
        self.is_dry: BoolArray = self.graph.is_closed | self.graph.is_cut_off[self.graph.near_node]
        diameters = sketch.inner_diameter
        shares = diameters / diameters.max()
        self.widths = (
            _WIDTHS[0] + np.ptp(_WIDTHS) * shares if np.ptp(shares) > 0 else np.full(len(shares), _USUAL_WIDTH)
        )
        self.scale = None if contents.colouring is None else _colour_scale(contents.colouring)
        self.shrinking: list[Collection] = []
        self.legend: dict[str, dict[str, Any]] = {}

    def draw(self) -> None:
        ax, sketch = self.ax, self.sketch
        self._set_up_axes()
        self._draw_pipes()
        self._draw_sources()
        self._draw_consumers()
        self._draw_dry_pipes()
        main_segments = sketch.main_segments * self.scales
        flows = np.where(self.is_dry, 0, 0 if self.contents.flows is None else np.nan_to_num(self.contents.flows))
        meetings = self._mark_meeting_flows(flows)
        self._draw_route()
        thinning = Thinning(ax, main_segments, self.shrinking, sketch.layout == ROWS)
        if flows.any():
            downstream = np.where((flows > 0)[:, None, None], main_segments, main_segments[:, ::-1])
            Arrows(ax, downstream[flows != 0], self.widths[flows != 0], thinning)
            self.legend["supply flow"] = {"marker": ">", "mfc": "white"}
        labels, sources = self.words.labels(self.positions, main_segments), self.positions[self.graph.source_node]
        Labels(ax, labels, sketch.segments[0] * self.scales, [(self.positions, 2.0), (sources, 6.0), (meetings, 5.5)])
        if sketch.layout == TO_SCALE:
            ScaleBar(ax, LENGTH.label(self.units), sketch.has_north)
        self._add_colour_bar()
        self._add_legend()

    def _set_up_axes(self) -> None:
        ax, points = self.ax, self.sketch.points * self.scales
        low, high = points.min(axis=0), points.max(axis=0)
        if self.sketch.layout == ROWS:
            rows = max(0.7, 0.1 * high[1])
            ax.set(xlim=floats([-0.05, 1.08]) * (high[0] or 1), ylim=(high[1] + rows, -rows), yticks=[])
            ax.set_xlabel(f"Distance from the source ({LENGTH.label(self.units)})")
            style_axes(ax, grid=None)
            ax.spines["left"].set_visible(False)
        else:
            margins = _MARGIN * np.maximum(high - low, 0.5 * (high - low).max())
            room_for_the_scale = floats([0, 0.7 * (self.sketch.layout == TO_SCALE)])
            ax.update_datalim([low - margins * (1 + room_for_the_scale), high + margins])
            ax.margins(0)
            ax.set_aspect("equal", adjustable="datalim")
            ax.set_axis_off()
            ax.set_xlabel(f"{low} to {high}")  # it is not shown, but a live plot ends its zoom when a label changes
        parts = filter(None, [_LAYOUT_WORDS.get(self.sketch.layout), self.contents.title])
        title = "; ".join(parts)
        ax.set_title(title[:1].upper() + title[1:], fontsize=FONT_SIZE, y=1)

    def _colours(self, dimension: str, otherwise: str) -> Any:
        """Return a colour for each item of this dimension."""
        colouring = self.contents.colouring
        if self.scale is None or colouring is None or colouring.dimension != dimension:
            return np.full(len(self.graph.names[dimension]), otherwise)
        return self.scale.to_rgba(colouring.values)

    def _add_lines(self, lines: Sequence[FloatArray] | FloatArray, pipes: IntArray, **style: Any) -> None:
        collection = LineCollection([line * self.scales for line in lines], joinstyle="round", **style)
        self.shrinking.append(self.ax.add_collection(collection, autolim=False))
        words = self.words
        describe(collection, lambda number: words.of_pipe(int(pipes[number])))

    def _add_symbols(self, places: FloatArray, **style: Any) -> PathCollection:
        symbols = self.ax.scatter(places[:, 0], places[:, 1], **style)
        describe(symbols, None)  # the pointer reads their node or pipe instead
        return symbols

    def _draw_pipes(self) -> None:
        colouring = self.contents.colouring
        lines: Sequence[FloatArray] | FloatArray
        if colouring is not None and self.scale is not None and colouring.at_pipe_ends is not None:
            pieces, pipes, shares = self.sketch.pieces
            is_wet = ~self.is_dry[pipes]
            lines, pipes, shares = pieces[is_wet], pipes[is_wet], shares[is_wet]
            near, far = colouring.at_pipe_ends[:, pipes]
            colours = self.scale.to_rgba(near + shares * (far - near))
        else:
            pipes = np.flatnonzero(~self.is_dry)
            lines = [self.sketch.paths[pipe] for pipe in pipes]
            colours = self._colours("pipe", BLUE if colouring is None else _PALE)[pipes]
        self._add_lines(lines, pipes, colors=colours, linewidths=self.widths[pipes], capstyle="round", gid="pipes")
        describe(self._add_symbols(self.positions, s=0, gid="nodes"), self.words.of_node)  # unseen, but read

    def _draw_dry_pipes(self) -> None:
        is_closed = self.graph.is_closed
        for name, is_drawn, colour, dashes in (
            ("closed", is_closed, GREY, (0, (2.5, 1.5))),
            ("cut off", self.is_dry & ~is_closed, "#999999", (0, (1, 1.3))),
        ):
            if len(pipes := np.flatnonzero(is_drawn)):
                paths = [self.sketch.paths[pipe] for pipe in pipes]
                self._add_lines(paths, pipes, colors=colour, linewidths=2.2, linestyles=[dashes], gid=name)
                self.legend[name] = {"color": colour, "linestyle": dashes, "linewidth": 2}
        if is_closed.any():
            middles = self.sketch.main_segments[is_closed].mean(axis=1) * self.scales
            self._add_symbols(middles, s=110, marker="X", c=VERMILLION, ec="white", lw=0.7, zorder=3.5)
            self.legend["closed"] |= {"marker": "X", "mfc": VERMILLION, "mec": "white", "markersize": 10}

    def _draw_sources(self) -> None:
        colours = self._colours("source", "white")
        for name, marker, is_drawn in (
            ("source", "s", ~self.sketch.is_borefield),
            ("borefield", "v", self.sketch.is_borefield),
        ):
            if is_drawn.any():
                style: dict[str, Any] = {"s": 150, "marker": marker, "ec": BLACK, "lw": 1.8, "zorder": 4, "gid": name}
                self._add_symbols(self.positions[self.graph.source_node[is_drawn]], c=colours[is_drawn], **style)
                self.legend[name] = {"marker": marker, "mfc": "white", "mew": 1.6, "markersize": 9}

    def _draw_consumers(self) -> None:
        nodes, colouring = self.graph.consumer_node, self.contents.colouring
        if not len(nodes):
            return
        is_coloured = colouring is not None and colouring.dimension == "consumer"
        colours = self._colours("consumer", BLACK)
        if not is_coloured:
            colours = np.where(self.graph.is_cut_off[nodes], "white", colours)
        edges = np.where(self.graph.is_cut_off[nodes] | is_coloured, BLACK, "white")
        style: dict[str, Any] = {"s": 95 if is_coloured else 46, "lw": 0.7, "zorder": 4.5, "gid": "consumers"}
        dots = self._add_symbols(self.positions[nodes], c=colours, ec=edges, **style)
        # Consumers that share a node stand around it, so that each can be seen.
        if (np.bincount(nodes) > 1).any():
            dots.set_paths(_dots_side_by_side(nodes))
        self.shrinking.append(dots)
        name = "heat pump" if self.sketch.is_cold else "consumer"
        self.legend[name] = {"marker": "o", "mfc": "white" if is_coloured else BLACK}

    def _mark_meeting_flows(self, flows: FloatArray) -> FloatArray:
        """Mark and return the places that water enters from several sides, and leaves only through spurs."""
        graph = self.graph
        ends = np.where(flows > 0, [graph.near_node, graph.far_node], [graph.far_node, graph.near_node])[:, flows != 0]
        ends = np.unique(ends, axis=1)  # parallel pipes come from one side
        arriving = np.bincount(ends[1], minlength=graph.node_count)
        leaving = np.bincount(ends[0], ~graph.is_on_a_spur[ends[1]], minlength=graph.node_count)
        if (meets := (arriving > 1) & (leaving == 0)).any():
            style: dict[str, Any] = {"s": 210, "fc": "none", "ec": BLACK, "lw": 1, "zorder": 4, "gid": "flows meet"}
            self.shrinking.append(self._add_symbols(self.positions[meets], **style))
            self.legend["flows meet"] = {"marker": "o", "mfc": "none", "markersize": 12}
        return floats(self.positions[meets])

    def _draw_route(self) -> None:
        if (route := self.contents.route) is not None and len(route.pipes):
            paths = [self.sketch.paths[pipe] * self.scales for pipe in route.pipes]
            style: dict[str, Any] = {"capstyle": "round", "joinstyle": "round", "zorder": 1, "gid": "route"}
            band = LineCollection(paths, colors=_ROUTE_COLOUR, linewidths=self.widths.max() + 8, **style)
            describe(self.ax.add_collection(band, autolim=False), None)
            self.legend["route"] = {"color": _ROUTE_COLOUR, "linestyle": "-", "linewidth": 9, "solid_capstyle": "butt"}

    def _add_colour_bar(self) -> None:
        """Add the colour bar. Axes that are reused keep theirs if it is the same, since building one is slow."""
        colouring = self.contents.colouring
        look = colouring and (colouring.limits, colouring.label, colouring.colours, colouring.extend)
        if (earlier := _COLOUR_BARS.get(self.ax)) and self.ax.child_axes:
            if earlier == look:
                return
            self.ax.child_axes[-1].remove()
        _COLOUR_BARS[self.ax] = look
        if self.scale is None or colouring is None:
            return
        beside = self.ax.inset_axes((1.015, 0.03, 0.022, 0.94))
        bar = figure_of(self.ax).colorbar(self.scale, cax=beside, extend=colouring.extend)
        bar.set_label(colouring.label, fontsize=FONT_SIZE - 1)
        bar.ax.tick_params(labelsize=FONT_SIZE - 2)
        bar.ax.ticklabel_format(useOffset=False, style="plain")

    def _add_legend(self) -> None:
        ax = self.ax
        plain: dict[str, Any] = {"linestyle": "none", "color": BLACK}
        handles = [Line2D([], [], label=name, **(plain | style)) for name, style in self.legend.items()]
        room = room_of(ax).width * 72 / figure_of(ax).dpi
        needed = sum(text_width(name, _LEGEND_SIZE) + 3.6 * _LEGEND_SIZE for name in self.legend)
        columns = -(-len(handles) // int(needed // room + 1))
        below = 3.6 if self.sketch.layout == ROWS else 0.2  # in heights of its letters; the axis needs room
        spacing: dict[str, Any] = {"borderaxespad": below, "columnspacing": 1.1, "handletextpad": 0.5, "borderpad": 0.2}
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": columns}
        show_legend(ax, handles, frameon=False, fontsize=_LEGEND_SIZE, **place, **spacing)


def _colour_scale(colouring: Colouring) -> ScalarMappable:
    # The brightest colours are left out, because a thin yellow line is hard to see on white.
    colours = ListedColormap(colormaps[colouring.colours](np.linspace(0, 0.88, 128))).with_extremes(bad=_PALE)
    return ScalarMappable(Normalize(*colouring.limits), colours)


def _dots_side_by_side(nodes: IntArray) -> list[Path]:
    """Return a circle for each consumer. Those of one node lie on a spiral, which is at most four circles wide."""
    counts = np.bincount(nodes)
    seen: dict[int, int] = defaultdict(int)
    dots = []
    for node in nodes.tolist():
        size = min(1.0, 2.4 / np.sqrt(counts[node]))
        centre = (counts[node] > 1) * 0.62 * size * np.sqrt(seen[node] + 0.5) * np.exp(2.4j * seen[node])
        dots.append(Path.circle((centre.real, centre.imag), size / 2))
        seen[node] += 1
    return dots
