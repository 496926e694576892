"""Figures of results. Matplotlib is imported only when the first figure is drawn."""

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
    """Plot one variable of a result, the pipe network, or the trade-off curves of an optimum.

    Parameters
    ----------
    result : xarray.Dataset or Optimum
        The result of an analysis or a sweep, or what `optimize` returns.
    variable : str, optional
        The name of a variable with one or two dimensions. If it has more, select from them first with
        `result.sel(...)`. By default, the plot shows the main variable of the result: the pressure drop of each part
        of a design, the pressure drop of a sweep, the fluid or supply temperature of a simulation, the depths of a
        sizing, or the g-function. For an optimum, the default is all trade-off curves, and the key of one choice
        selects its curve.
    kind : {"lines", "map", "network", "loops"}, default "lines"
        "lines" draws lines, or bars if the variable's only dimension has names and not numbers.
        "map" draws a variable with two dimensions as a colour map.
        "network" draws the pipes of one design, with the index circuit in red, or of a heat network at one time.
        "loops" draws the pressure drop of each borehole circuit of one design as a stacked bar.
        The last two do not use `variable`.
    units : {"SI", "US"}, default "SI"
        The units on the axes: kPa, l/s and °C, or psi, gpm and °F, and so on.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Add to it through `figure.axes[0]`, and save it with `figure.savefig`.

    Examples
    --------
    >>> import ghxlab as gx
    >>> flows = {"operation.mass_flow": ["1500 kg/h", "2000 kg/h", "2700 kg/h"]}
    >>> figure = gx.plot(gx.sweep(gx.design, gx.example("wehrli"), flows), "pressure_drop")
    >>> figure.axes[0].lines[0].get_ydata().round(1).tolist()  # kPa
    [19.4, 32.5, 56.0]
    """
    from ghxlab.plots import district, field, trade_off
    from ghxlab.plots.style import figure_of, new_axes
    from ghxlab.plots.variables import draw_variable

    kind = read_argument(Choice(("lines", "map", "network", "loops")), "kind", kind)
    if isinstance(result, Optimum) and (variable is None or variable in result.curves):
        return trade_off.trade_off_figure(result, variable, units, ax)
    result = checked_result(result)
    ax = new_axes() if ax is None else ax
    if kind == "network" and "distance" in result:
        district.draw_tree(ax, result, whole_run=result, units=units)
    elif kind == "network":
        field.draw_network(ax, result, field.circuit_layout(result))
    elif kind == "loops":
        field.draw_circuit_pressure_drops(ax, result, field.circuit_layout(result), units)
        ax.legend(handles=field.part_patches(), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    else:
        draw_variable(ax, result, variable, kind, units)
    return figure_of(ax)
