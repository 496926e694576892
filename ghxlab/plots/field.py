"""Plots of a borefield with one row for each circuit: the pipe network, and the pressure drops as stacked bars.

A circuit is one borehole, or several boreholes in series.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch

from ghxlab.arrays import FloatArray
from ghxlab.errors import InputError
from ghxlab.files.result_tables import shown, variable
from ghxlab.model.plant.piping import ROOT
from ghxlab.model.results.terms import PART_NAMES, capitalized
from ghxlab.model.schema.units import VOLUME_FLOW
from ghxlab.plots.legends import show_legend
from ghxlab.plots.named_rows import label_rows
from ghxlab.plots.readouts import describe, labelled
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, GREEN, GREY, ORANGE, SKY, VERMILLION, safe_label, style_axes

# The legend label and the colour of each variable that adds to a circuit's pressure drop.
CIRCUIT_PARTS = {
    "main_loss": (PART_NAMES["mains"], GREY),
    "lead_loss": (PART_NAMES["lead"], GREEN),
    "probe_loss": (PART_NAMES["probe"], BLUE),
    "fitting_loss": (PART_NAMES["fittings"], SKY),
    "valve_loss": (PART_NAMES["valve"], ORANGE),
}
_MAX_NAMED_CIRCUITS = 36
_MAX_NAMED_NODES = 12


@dataclass(frozen=True)
class CircuitLayout:
    """The positions of a borefield's circuits and nodes in a plot."""

    circuits: list[list[int]]  # from the top row down: the numbers of each circuit's boreholes, in flow order
    nodes: dict[str, tuple[int, int]]  # by name: (the number of main pipes from the plant, the row)
    names: list[str]  # the label of each circuit, such as "B1 → B2"

    @property
    def first_boreholes(self) -> list[int]:
        return [circuit[0] for circuit in self.circuits]


def circuit_layout(result: xr.Dataset) -> CircuitLayout:
    """Return the layout of one design, in which the circuits of each branch are in neighbouring rows."""
    if variable(result, "node").dims != ("borehole",):
        raise InputError("This kind of plot shows one design. Select one point of the sweep with result.sel(...).")
    names = result["borehole"].values.tolist()
    upstream_names = result["after"].values.tolist()
    next_in_series = {upstream: number for number, upstream in enumerate(upstream_names) if upstream}
    circuits_at = defaultdict(list)
    for number, node in enumerate(result["node"].values.tolist()):
        if not upstream_names[number]:
            circuit = [number]
            while names[circuit[-1]] in next_in_series:
                circuit.append(next_in_series[names[circuit[-1]]])
            circuits_at[node].append(circuit)
    children = defaultdict(list)
    ends = _pipe_ends(result)
    for near, far in (ends[number] for number in _first_pipes(ends).values()):
        children[near].append(far)

    circuits: list[list[int]] = []
    nodes = {}
    to_visit = [(ROOT, 0)]  # depth first, from the plant
    while to_visit:
        node, level = to_visit.pop()
        nodes[node] = level, len(circuits)
        circuits += circuits_at[node]
        to_visit += [(child, level + 1) for child in reversed(children[node])]
    return CircuitLayout(circuits, nodes, [" → ".join(names[number] for number in circuit) for circuit in circuits])


def label_circuits(ax: Axes, layout: CircuitLayout, with_names: bool = True) -> None:
    """Set up the vertical axis with one row for each circuit. In a large field, only some rows get a name."""
    label_rows(ax.yaxis, layout.names, _MAX_NAMED_CIRCUITS if with_names else 0, max_length=14)
    ax.tick_params(axis="y", length=0, labelsize=FONT_SIZE - 2)
    ax.set_ylim(len(layout.names) - 0.4, -1.2)


def draw_network(ax: Axes, result: xr.Dataset, layout: CircuitLayout, units: str = "SI") -> None:
    """Draw the main pipes and the circuits as a tree, in which a wider line has a higher flow.

    The index circuit, which has the highest pressure drop, is red. A closed circuit is grey. Each further pipe to a
    node closes a ring, and is a green arch.
    """
    right_edge = max(level for level, _ in layout.nodes.values()) + 1
    flows = list(result["volume_flow"].values[layout.first_boreholes])
    starts = [layout.nodes[node] for node in result["node"].values[layout.first_boreholes]]
    ends = [(right_edge, row) for row in range(len(starts))]
    colours = [GREY if flow == 0 else BLUE for flow in flows]
    index_borehole = result["borehole"].values.tolist().index(result["index_borehole"].item())
    index_row = next(row for row, circuit in enumerate(layout.circuits) if index_borehole in circuit)
    colours[index_row] = VERMILLION
    names = [f"{name} (index circuit)" if row == index_row else name for row, name in enumerate(layout.names)]

    pipe_flows = result["pipe_flow"].values if "pipe" in result.dims else ()
    first_pipes = _first_pipes(pipe_ends := _pipe_ends(result))
    for number, ((near, far), flow) in enumerate(zip(pipe_ends, pipe_flows, strict=True)):
        if flow:
            starts.append(layout.nodes[near])
            ends.append(layout.nodes[far])
            colours.append(BLUE if first_pipes[far] == number else GREEN)
            flows.append(abs(flow))
            names.append(f"main pipe from {near} to {far}" if flow > 0 else f"main pipe from {far} to {near}")
    elbows = [
        _arch(start, end) if colour == GREEN else [start, (start[0], end[1]), end]
        for start, end, colour in zip(starts, ends, colours, strict=True)
    ]
    total_flow = result["total_volume_flow"].item() or 1.0
    widths = 0.5 + 5 * np.sqrt(np.abs(flows) / total_flow)
    pipes = LineCollection(elbows, colors=colours, linewidths=widths, joinstyle="round")
    ax.add_collection(pipes, autolim=False)
    flow_label = f"Volume flow ({VOLUME_FLOW.label(units)})"
    describe(
        pipes, lambda number: [names[number], labelled(flow_label, float(VOLUME_FLOW.shown(flows[number], units)))]
    )

    if len(layout.nodes) <= _MAX_NAMED_NODES:
        (dots,) = ax.plot(*zip(*layout.nodes.values(), strict=True), "o", color=BLACK, markersize=5)
        describe(dots, lambda number: [f"node {list(layout.nodes)[number]}"])
        for node, (level, row) in layout.nodes.items():
            ax.text(level, row - 0.25, safe_label(node, 9), ha="center", va="bottom", fontsize=FONT_SIZE - 3)
    entries = [Patch(color=VERMILLION, label="index circuit")]
    entries += [Patch(color=GREEN, label="closes a ring")] * (GREEN in colours)
    show_legend(ax, entries, loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False, fontsize=FONT_SIZE - 2)
    ax.set(xlim=(-0.1 * right_edge, right_edge), xticks=[])
    ax.spines[:].set_visible(False)
    ax.grid(False)
    ax.yaxis.tick_right()
    label_circuits(ax, layout)


def draw_circuit_pressure_drops(
    ax: Axes, result: xr.Dataset, layout: CircuitLayout, units: str, with_names: bool = True
) -> None:
    """Draw the pressure drop of each circuit as a stacked bar of its parts."""
    left = np.zeros(len(layout.circuits))
    y = np.arange(len(layout.circuits))
    in_rows = np.concatenate(layout.circuits)
    row_starts = np.cumsum([0, *map(len, layout.circuits[:-1])])
    totals = np.zeros(len(layout.circuits))  # complete when the last part is drawn

    def words(part: str, lengths: FloatArray, row: int) -> list[str]:
        sums = {capitalized(part): lengths[row], "Whole circuit": totals[row]}
        return [layout.names[row], *(labelled(f"{title} ({unit})", drop) for title, drop in sums.items())]

    for name, (label, colour) in CIRCUIT_PARTS.items():
        drops, unit = shown(result[name], units)
        if name == "main_loss":  # boreholes in series share their main pipes, so these count once
            right = left + drops.values[layout.first_boreholes]
        else:
            right = left + np.add.reduceat(drops.values[in_rows], row_starts)
        # One collection for all bars of a part is ten times faster than separate bars.
        corners = np.array([(left, y - 0.4), (right, y - 0.4), (right, y + 0.4), (left, y + 0.4)]).transpose(2, 0, 1)
        bars = PolyCollection(corners, facecolors=colour, linewidths=0)  # type: ignore[arg-type]
        ax.add_collection(bars, autolim=False)
        describe(bars, partial(words, label, right - left) if np.any(right != left) else None)
        left = totals = right
    ax.set(xlabel=f"Pressure drop ({unit})", xlim=(0, 1.03 * left.max() or 1))
    ax.locator_params(axis="x", nbins=4)
    style_axes(ax, grid="x")
    label_circuits(ax, layout, with_names)


def part_patches() -> list[Patch]:
    """Return the legend entries for `draw_circuit_pressure_drops`."""
    return [Patch(color=colour, label=label) for label, colour in CIRCUIT_PARTS.values()]


def _first_pipes(ends: list[tuple[str, str]]) -> dict[str, int]:
    """Return the number of the first pipe that leads to each node. Together, these pipes form a tree."""
    first: dict[str, int] = {}
    for number, (_, far) in enumerate(ends):
        first.setdefault(far, number)
    return first


def _arch(start: tuple[int, int], end: tuple[int, int]) -> list[tuple[float, float]]:
    """Return a curve between two nodes that keeps clear of the level and upright lines of the tree."""
    share = np.linspace(0, 1, 17)[:, None]
    points = np.add(start, share * np.subtract(end, start)) + share * (1 - share) * [1.2, -2.0]
    return [(x, y) for x, y in points.tolist()]


def _pipe_ends(result: xr.Dataset) -> list[tuple[str, str]]:
    """Return the names of the two nodes of each main pipe, the one nearer to the plant first."""
    if "pipe" not in result.dims:
        return []
    return list(zip(result["near_node"].values.tolist(), result["far_node"].values.tolist(), strict=True))
