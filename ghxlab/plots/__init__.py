"""Figures of results. Matplotlib loads only when the first one is drawn."""

from typing import TYPE_CHECKING

import xarray as xr

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot(
    result: xr.Dataset,
    variable: str | None = None,
    *,
    kind: str = "lines",
    units: str = "SI",
    ax: "Axes | None" = None,
) -> "Figure":
    """One variable over its one or two dimensions, as bars or lines, or with `kind="map"` as a map.

    Without `variable`: the losses of a design, or the pressure drop of a sweep. Pick from
    further dimensions with `result.sel(...)`. Draw on it through `figure.axes[0]`.
    """
    from ghxlab.plots.style import figure_of, new_axes
    from ghxlab.plots.variables import draw_variable

    ax = new_axes() if ax is None else ax
    draw_variable(ax, result, variable, kind, units)
    return figure_of(ax)
