"""The picture of a balanced field: before and after, circuit by circuit, and against the pump."""

from collections.abc import Mapping, Sequence

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ghxlab.files.result_tables import shown
from ghxlab.plots.field import PARTS, draw_loops, draw_network, label_rows, rows_of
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
        flows.plot(values.values[rows.heads], range(len(rows.heads)), "o", color=colour, markersize=5)
        draw_loops(ax, result, rows, units, names=False)
        ax.text(0, -0.6, f" {title}", va="bottom", fontsize=FONT_SIZE)
    widest = max(ax.get_xlim()[1] for ax in stacks)
    for ax in stacks:
        ax.set_xlim(0, widest)
    flows.set_xlabel(f"Flow ({unit})")
    flows.locator_params(axis="x", nbins=3)
    dress(flows, grid="x")
    label_rows(flows, rows, names=False)
    for ax in (flows, *stacks):
        ax.xaxis.set_label_coords(0.5, -0.075)  # an automatic place measures every tick again
    _key(flows, [("before", GREY, "o"), ("after", BLUE, "o")], 0.5)
    _key(stacks[0], [(label, colour, "s") for label, colour in PARTS.values()], 0.44)
    draw_curves(pump, after, curves, units)
    pump.legend(loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=FONT_SIZE - 1)


def _key(ax: Axes, entries: Sequence[tuple[str, str, str]], spacing: float) -> None:
    """A legend in one row above the axes. A real one is laid out anew in each redraw, which is slow."""
    for number, (label, colour, marker) in enumerate(entries):
        x = 0.02 + number * spacing
        ax.add_artist(Line2D([x], [1.08], color=colour, marker=marker, transform=ax.transAxes, clip_on=False))
        ax.text(x + 0.06, 1.08, label, va="center", fontsize=FONT_SIZE - 2, transform=ax.transAxes)
