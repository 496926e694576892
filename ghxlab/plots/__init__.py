"""Figures of results and drawings of models. Matplotlib is imported only when the first figure is drawn."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import xarray as xr

from ghxlab.errors import InputError
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import MODEL, checked_result
from ghxlab.model.results.layout import Layout
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Choice

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PLOTS = ("lines", "map", "network", "route", "loops", "duration")
_DRAWINGS = ("schematic", "plan", "cross-section")


def plot(
    result: xr.Dataset | Optimum | Plant | District,
    variable: str | None = None,
    *,
    kind: str = "lines",
    time: float | str | None = None,
    route: str | Sequence[str] | None = None,
    units: str = "SI",
    ax: "Axes | None" = None,
) -> "Figure":
    """Plot one variable of a result or the trade-off curves of an optimum, or draw a plant or a district.

    Parameters
    ----------
    result : xarray.Dataset, Optimum, Plant or District
        The result of an analysis or a sweep, or what `optimize` returns. A plant or district can only be drawn, and
        gives its schematic by default.
    variable : str, optional
        The name of a variable with one or two dimensions. If it has more, select from them first with
        `result.sel(...)`. By default, the plot shows the main variable of the result: the pressure drop of each part
        of a design, the pressure drop of a sweep, the fluid or supply temperature of a simulation, the depths of a
        sizing, or the g-function. A result of `size_hybrid` shows its load duration curves and its fluid temperature,
        and a sweep of it over the borehole length shows the backup and the coverage.
        A cold network shows its temperatures against the limits, and the heat and electricity of each month.
        For an optimum, the default is all trade-off curves, and the key of one choice
        selects its curve. For a cross-section, it is the name of a borehole or pipe; the default is the first. For
        the plan of a plant with a building loop, "boreholes" or "heat_pumps" selects one of the two plans.
        A layout shows its plan beside the total length for each number of boreholes, and
        "borehole_count" selects that curve.
        A response test gives the fit, the residuals and the estimate against the test's length, or on `ax` the fit.
    kind : str, default "lines"
        "lines" draws lines, or bars if the variable's only dimension has names and not numbers.
        "map" draws a variable with two dimensions as a colour map.
        "network" draws the pipes of one design, with the index circuit in red, or the map of a heat network at one
        time, coloured by any `variable` over its pipes, nodes, consumers or sources.
        "route" draws that map with the pressures and temperatures along a route. With `ax`, or with "pressure" or
        "temperature" as the `variable`, it draws one of these diagrams alone.
        "loops" draws the pressure drop of each borehole circuit of one design as a stacked bar.
        "duration" draws the load duration curves of a plant or of one result, with the part that a backup serves.
        "schematic" draws the hydraulic schematic. That of a result also shows its flows and pressure drops.
        "plan" draws the boreholes and their land to scale, or a heat network, to scale if it has coordinates.
        "cross-section" draws one borehole or one insulated pipe to scale.
        The last three take a plant, a district, or the result of one analysis, which is drawn as it was computed.
    time : float or str, optional
        The time at which a heat network is drawn, in s or as in "36 h". The nearest time step is taken. The default is
        the one with the highest flow.
    route : str or sequence of str, optional
        A route through a heat network: one consumer or node, which is reached from the first source, or a list of the
        nodes to pass, from the start to the end. The default leads to the index consumer.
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
    >>> figure = gx.plot(gx.example("house"), "B3", kind="cross-section")
    >>> any(text.get_text() == "Cross-section of borehole B3: double U-tube" for text in figure.axes[0].texts)
    True
    """
    from ghxlab.plots import district, drawings, field, layout, trade_off
    from ghxlab.plots.own_figures import own_figure
    from ghxlab.plots.style import figure_of, new_axes
    from ghxlab.plots.variables import draw_variable

    kind = read_argument(Choice((*_PLOTS, *_DRAWINGS)), "kind", kind)
    if kind == "lines" and variable in _DRAWINGS:  # as in plot(plant, "plan"); no variable has such a name
        kind, variable = variable, None
    has_place_or_time = time is not None or route is not None
    if kind == "lines" and has_place_or_time:
        kind = "network" if route is None else "route"
    if kind in ("network", "route") and (network := _network_result(result)) is not None:
        return district.network_figure(network, variable, kind, time, route, units, ax)
    if kind == "route" or has_place_or_time:
        raise InputError(
            'time and route need the result of simulating a heat network, and kind="network" or kind="route". '
            "Of any other result, select a time with result.sel(time=...)."
        )
    if kind in _DRAWINGS:
        return drawings.draw(result, variable, kind, units, ax)
    if kind == "duration":
        from ghxlab.plots import hybrid

        durations = hybrid.durations_of(result.result if isinstance(result, Optimum) else result)
        hybrid.draw_durations(ax := new_axes() if ax is None else ax, durations, units)
        return figure_of(ax)
    if isinstance(result, Plant | District):
        if kind != "lines" or variable is not None:
            raise InputError(
                f"A {type(result).__name__} has no results to plot. Pass a result, such as that of design or simulate, "
                'or choose a drawing with kind="schematic", "plan" or "cross-section".'
            )
        return drawings.draw(result, None, "schematic", units, ax)
    if isinstance(result, Layout):
        if kind == "lines" and (variable is None or variable in result.curves):
            return layout.layout_figure(result, variable, units, ax)
    elif isinstance(result, Optimum) and (variable is None or variable in result.curves):
        return trade_off.trade_off_figure(result, variable, units, ax)
    result = checked_result(result)
    if variable is None and (own := own_figure(result, kind)) is not None:
        return own(result, units, ax)
    ax = new_axes() if ax is None else ax
    if kind == "network":
        field.draw_network(ax, result, field.circuit_layout(result), units)
    elif kind == "loops":
        field.draw_circuit_pressure_drops(ax, result, field.circuit_layout(result), units)
        ax.legend(handles=field.part_patches(), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    else:
        draw_variable(ax, result, variable, kind, units)
    return figure_of(ax)


def _network_result(subject: xr.Dataset | Optimum | Plant | District) -> xr.Dataset | None:
    """Return the Dataset of a heat network's result or optimum, or None for anything else."""
    if isinstance(subject, Plant | District):
        return None
    result = checked_result(subject)
    return result if "consumer_node" in result or isinstance(result.encoding.get(MODEL), District) else None
