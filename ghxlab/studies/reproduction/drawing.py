"""What the reproduced figures share: their size and style, and the markers for published values."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ghxlab.plots.style import BLACK, FONT_SIZE, PALETTE, NotebookFigure, style_axes

WIDTH = 9.0  # inches
_WIDEST_LEGEND = 0.96  # of the figure's width


def panels(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """Return a new figure and its styled axes, row by row. `sharing` is `sharex`, `height_ratios` and the like."""
    figure = NotebookFigure(figsize=(WIDTH, height or 2.4 + 2.2 * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for ax in axes:
        style_axes(ax)
        ax.set_prop_cycle(color=PALETTE)
    return figure, axes


def mark_published(
    ax: Axes, x: ArrayLike, y: ArrayLike, colour: str = BLACK, label: str = "", marker: str = "o"
) -> None:
    """Draw published values as open markers, which leave a computed line visible behind them."""
    ax.plot(
        x, y, marker, color=colour, markerfacecolor="none", markeredgewidth=1.8, markersize=8, label=label, zorder=5
    )


def legend_below(figure: Figure, columns: int = 3) -> None:
    """Give the figure one legend below its axes, where it hides no curve. A label that repeats appears once."""
    entries = {
        label: handle for ax in figure.axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    style: dict[str, Any] = {"loc": "outside lower center", "frameon": False, "fontsize": FONT_SIZE - 1}
    legend = figure.legend(entries.values(), entries.keys(), ncols=columns, **style)
    if columns > 1 and legend.get_window_extent().width > _WIDEST_LEGEND * figure.bbox.width:
        legend.remove()
        legend_below(figure, columns - 1)
