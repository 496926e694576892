"""A borefield, one row to each circuit: its tree of pipes, its flows and its stacked losses."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.files.result_tables import shown, variable
from ghxlab.model.plant.piping import ROOT
from ghxlab.plots.style import BLUE, FONT_SIZE, GREEN, GREY, ORANGE, SKY, VERMILLION, dress, plain

PARTS = {
    "main_loss": ("mains", GREY),
    "lead_loss": ("lead", GREEN),
    "probe_loss": ("probe", BLUE),
    "fitting_loss": ("fittings", SKY),
    "valve_loss": ("valve", ORANGE),
}
_MAX_NAMES = 36


@dataclass(frozen=True)
class Rows:
    """The circuits from top to bottom, and where each node stands: (pipes from the plant, row)."""

    circuits: list[list[int]]
    nodes: dict[str, tuple[int, int]]
    names: list[str]

    @property
    def heads(self) -> list[int]:
        return [circuit[0] for circuit in self.circuits]


def rows_of(result: xr.Dataset) -> Rows:
    if variable(result, "node").dims != ("borehole",):
        raise InputError("this plot shows one design; pick one point of the sweep with .sel")
    names, leaders = result["borehole"].values.tolist(), result["after"].values.tolist()
    follower = {leader: number for number, leader in enumerate(leaders) if leader}
    at_node, onward = defaultdict(list), defaultdict(list)
    for number, node in enumerate(result["node"].values.tolist()):
        if not leaders[number]:
            at_node[node].append([number])
            while names[at_node[node][-1][-1]] in follower:
                at_node[node][-1].append(follower[names[at_node[node][-1][-1]]])
    for near, far in _pipe_ends(result):
        onward[near].append(far)
    circuits: list[list[int]] = []
    nodes, waiting = {}, [(ROOT, 0)]
    while waiting:
        node, level = waiting.pop()
        nodes[node] = level, len(circuits)
        circuits += at_node[node]
        waiting += [(far, level + 1) for far in reversed(onward[node])]
    return Rows(circuits, nodes, [" → ".join(names[number] for number in circuit) for circuit in circuits])


def label_rows(ax: Axes, rows: Rows, names: bool = True) -> None:
    every = -(-len(rows.names) // _MAX_NAMES)
    places = range(0, len(rows.names), every) if names else range(0)
    ax.set_yticks(places, [plain(rows.names[place], 14) for place in places])
    ax.tick_params(axis="y", length=0, labelsize=FONT_SIZE - 2)
    ax.set_ylim(len(rows.names) - 0.4, -1.2)


def draw_network(ax: Axes, result: xr.Dataset, rows: Rows) -> None:
    """A line is the wider the more it carries; the worst path's borehole is red, and a closed one grey."""
    edge = max(level for level, _ in rows.nodes.values()) + 1
    flows, total = result["volume_flow"].values[rows.heads], result["total_volume_flow"].item() or 1.0
    starts = [rows.nodes[node] for node in result["node"].values[rows.heads]]
    ends = [(edge, row) for row in range(len(starts))]
    colours = [GREY if flow == 0 else BLUE for flow in flows]
    worst = result["borehole"].values.tolist().index(result["index_borehole"].item())
    colours[next(row for row, circuit in enumerate(rows.circuits) if worst in circuit)] = VERMILLION
    carried = list(flows)
    for (near, far), flow in zip(
        _pipe_ends(result), result["pipe_flow"].values if "pipe" in result.dims else (), strict=True
    ):
        if flow:
            starts.append(rows.nodes[near])
            ends.append(rows.nodes[far])
            colours.append(BLUE)
            carried.append(flow)
    elbows = [[start, (start[0], end[1]), end] for start, end in zip(starts, ends, strict=True)]
    widths = 0.5 + 5 * np.sqrt(np.abs(carried) / total)
    ax.add_collection(LineCollection(elbows, colors=colours, linewidths=widths, joinstyle="round"), autolim=False)
    if len(rows.nodes) <= 12:
        ax.plot(*zip(*rows.nodes.values(), strict=True), "o", color="black", markersize=5)
        for node, (level, row) in rows.nodes.items():
            ax.text(level, row - 0.25, plain(node, 9), ha="center", va="bottom", fontsize=FONT_SIZE - 3)
    ax.set(xlim=(-0.1 * edge, edge), xticks=[])
    ax.spines[:].set_visible(False)
    ax.grid(False)
    ax.yaxis.tick_right()
    label_rows(ax, rows)


def draw_loops(ax: Axes, result: xr.Dataset, rows: Rows, units: str, names: bool = True) -> None:
    """One collection for each part: single bars would take ten times as long."""
    left, y = np.zeros(len(rows.circuits)), np.arange(len(rows.circuits))
    for name, (_, colour) in PARTS.items():
        losses, unit = shown(result[name], units)
        right = left + _per_circuit(floats(losses.values), rows, is_shared=name == "main_loss")
        corners = np.array([(left, y - 0.4), (right, y - 0.4), (right, y + 0.4), (left, y + 0.4)]).transpose(2, 0, 1)
        ax.add_collection(PolyCollection(list(corners), facecolors=colour, linewidths=0), autolim=False)
        left = right
    ax.set(xlabel=f"Loss ({unit})", xlim=(0, 1.03 * left.max() or 1))
    ax.locator_params(axis="x", nbins=4)
    dress(ax, grid="x")
    label_rows(ax, rows, names)


def part_patches() -> list[Patch]:
    return [Patch(color=colour, label=label) for label, colour in PARTS.values()]


def _per_circuit(values: FloatArray, rows: Rows, is_shared: bool) -> FloatArray:
    return values[rows.heads] if is_shared else floats([values[circuit].sum() for circuit in rows.circuits])


def _pipe_ends(result: xr.Dataset) -> list[tuple[str, str]]:
    if "pipe" not in result.dims:
        return []
    return list(zip(result["near_node"].values.tolist(), result["far_node"].values.tolist(), strict=True))
