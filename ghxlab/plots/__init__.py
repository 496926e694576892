"""Figures of results. Matplotlib loads only when the first one is drawn."""

from typing import TYPE_CHECKING

import xarray as xr

from ghxlab.model.results.findings import checked_result
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Choice

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot(
    result: xr.Dataset | Optimum,
    variable: str | None = None,
    *,
    kind: str = "lines",
    units: str = "SI",
    ax: "Axes | None" = None,
) -> "Figure":
    """One variable over its one or two dimensions, as bars or lines, or with `kind="map"` as a map.

    Of one design, or one instant of a district, `kind="network"`
    draws the tree of pipes, and `kind="loops"` each circuit's losses.
    Without `variable`: the losses of a design, or the pressure drop of a sweep. Pick from
    further dimensions with `result.sel(...)`. Draw on it through `figure.axes[0]`.
    Of an optimum: its trade-off curves, or that of the choice named as `variable`.
    """
    from ghxlab.plots import district, field, trade_off
    from ghxlab.plots.style import figure_of, new_axes
    from ghxlab.plots.variables import draw_variable

    kind = read_argument(Choice(("lines", "map", "network", "loops")), "kind", kind)
    if isinstance(result, Optimum) and (variable is None or variable in result.curves):
        return trade_off.trade_off_figure(result, variable, units, ax)
    result, ax = checked_result(result), new_axes() if ax is None else ax
    if kind == "network" and "distance" in result:
        district.draw_tree(ax, result, units)
    elif kind == "network":
        field.draw_network(ax, result, field.rows_of(result))
    elif kind == "loops":
        field.draw_loops(ax, result, field.rows_of(result), units)
        ax.legend(handles=field.part_patches(), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    else:
        draw_variable(ax, result, variable, kind, units)
    return figure_of(ax)
