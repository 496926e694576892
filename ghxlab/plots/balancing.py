"""The picture of a balanced field: before and after, circuit by circuit, and against the pump."""

from collections.abc import Mapping

import xarray as xr
from matplotlib.figure import Figure

from ghxlab.files.tabulate import shown
from ghxlab.plots.field import draw_loops, draw_network, label_rows, part_patches, rows_of
from ghxlab.plots.pump import draw_curves
from ghxlab.plots.style import BLUE, FONT_SIZE, GREY, dress, reused_axes

_ROW = 0.43, 0.49
_BOXES = [(left, _ROW[0], width, _ROW[1]) for left, width in ((0.01, 0.2), (0.35, 0.17), (0.55, 0.2), (0.78, 0.2))]


def draw_balancing(
    figure: Figure, before: xr.Dataset, after: xr.Dataset, curves: Mapping[str, xr.Dataset], units: str
) -> None:
    network, flows, *stacks, pump = reused_axes(figure, [*_BOXES, (0.1, 0.07, 0.6, 0.26)])
    rows = rows_of(after)
    draw_network(network, after, rows)
    for ax, (title, result, colour) in zip(stacks, (("before", before, GREY), ("after", after, BLUE)), strict=True):
        values, unit = shown(result["volume_flow"], units)
        flows.plot(values.values[rows.heads], range(len(rows.heads)), "o", color=colour, label=title, markersize=5)
        draw_loops(ax, result, rows, units, names=False)
        ax.text(0, -0.6, f" {title}", va="bottom", fontsize=FONT_SIZE)
    widest = max(ax.get_xlim()[1] for ax in stacks)
    for ax in stacks:
        ax.set_xlim(0, widest)
    flows.set_xlabel(f"Flow ({unit})")
    flows.locator_params(axis="x", nbins=3)
    dress(flows, grid="x")
    label_rows(flows, rows, names=False)
    above = {"frameon": False, "fontsize": FONT_SIZE - 2, "handlelength": 1, "columnspacing": 0.8, "handletextpad": 0.4}
    flows.legend(loc="lower left", bbox_to_anchor=(-0.1, 1.02), ncols=2, **above)
    stacks[0].legend(handles=part_patches(), loc="lower left", bbox_to_anchor=(-0.05, 1.02), ncols=5, **above)
    draw_curves(pump, after, curves, units)
    pump.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=FONT_SIZE - 1)
