"""Any variable of any result as bars, lines or a map."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, suggestion
from ghxlab.files.result_tables import shown, variable
from ghxlab.model.results.findings import checked_result
from ghxlab.model.schema.units import significant
from ghxlab.plots.style import BLUE, FONT_SIZE, axis_label, dress, figure_of, line_styles, plain

MAX_LINES = 16
_MAX_NAMES, _MAX_POINTS_FOR_BOLD_LINES = 30, 2000


def draw_variable(ax: Axes, result: xr.Dataset, name: str | None, kind: str, units: str) -> None:
    if name is None and "time" in checked_result(result).dims:
        name = next(
            each for each in ("g", "fluid_temperature", "supply_temperature", "time") if each in result.variables
        )
    elif name is None and "excess" in result:
        name = "excess"
    elif name is None and "ashrae_depth" in result:
        name = "depth" if result["depth"].dims else "borehole_depth"
    elif name is None and "pressure_drop" not in result:
        raise InputError(f"name the variable to plot; {suggestion('', map(str, result.data_vars))}")
    elif name is None:
        name = "pressure_drop" if variable(result, "pressure_drop").dims else "loss"
    values = variable(result, name)
    if values.dtype.kind not in "fiub":
        raise InputError(f"{name} is text, and cannot be plotted")
    if values.ndim > 2:
        values = values.squeeze()
    if values.ndim not in ((2,) if kind == "map" else (1, 2)):
        needs = "two dimensions for a map" if kind == "map" else "one or two dimensions"
        has = ", ".join(map(str, values.dims)) or "none"
        raise InputError(f"a plot of {name} needs {needs}, and it has {has}; pick with .sel, or sweep more")
    # The horizontal axis is the one with most numbers on it.
    values = values.transpose(*sorted(values.dims, key=lambda dim: (_is_numeric(values[dim]), values.sizes[dim])))
    values = values.sortby([dim for dim in values.dims if _is_numeric(values[dim])])
    if kind == "map":
        _draw_map(ax, values, units)
    elif values.ndim == 1 and not _is_numeric(values[values.dims[0]]):
        draw_bars(ax, values, units)
    else:
        _draw_lines(ax, values, units)


def draw_bars(ax: Axes, values: xr.DataArray, units: str) -> None:
    dimension, lengths = values.dims[0], floats(shown(values, units)[0].values)
    colours = [BLUE]
    if dimension in ("fluid", "fluid.name"):
        colours = [style["color"] for style in line_styles(str(dimension), list(values[dimension].values))]
    places = _place(ax.yaxis, values[dimension], units)
    bars = ax.barh(places, np.nan_to_num(lengths), color=colours)
    if len(lengths) <= _MAX_NAMES:
        ax.bar_label(bars, [significant(length, 3) for length in lengths], padding=3, fontsize=FONT_SIZE - 1)
    ax.set(xlabel=axis_label(values, units), ylabel="", ylim=(len(lengths) - 0.4, -0.6))
    ax.margins(x=0.15)
    dress(ax, grid="x")


def _draw_lines(ax: Axes, values: xr.DataArray, units: str) -> None:
    across = values[values.dims[-1]]
    x, rows = _place(ax.xaxis, across, units), np.atleast_2d(floats(shown(values, units)[0].values))
    if len(rows) > MAX_LINES:
        raise InputError(f'{len(rows)} lines are too many to tell apart; take at most {MAX_LINES}, or kind="map"')
    series = values[values.dims[0]] if values.ndim == 2 else xr.DataArray([""])
    lines = []
    for row, style in zip(rows, line_styles(str(series.name), list(series.values)), strict=True):
        # A point between two impossible ones has no line to show it.
        known = np.pad(np.isfinite(row), 1)
        is_alone = known[1:-1] & ~known[:-2] & ~known[2:]
        if len(x) > _MAX_POINTS_FOR_BOLD_LINES:
            style = style | {"linewidth": 0.6}
        lines += ax.plot(x, row, marker="o" if is_alone.any() or not _is_numeric(across) else "", **style)
    if values.ndim == 2:
        labels, unit = shown(series, units)
        texts = [f"{significant(each)} {unit}" if _is_numeric(series) else plain(each) for each in labels.values]
        title = plain(series.attrs.get("long_name", series.name))
        ax.legend(
            lines,
            texts,
            title=title,
            alignment="left",
            fontsize=FONT_SIZE - 1,
            title_fontsize=FONT_SIZE - 1,
            ncols=1 + len(rows) // 9,
        )
    ax.set_ylabel(axis_label(values, units))
    dress(ax)


def _draw_map(ax: Axes, values: xr.DataArray, units: str) -> None:
    up, across = (values[dim] for dim in values.dims)
    x, y, z = (
        _place(ax.xaxis, across, units),
        _place(ax.yaxis, up, units),
        floats(shown(values, units)[0].values),
    )
    mesh = ax.pcolormesh(x, y, np.ma.masked_invalid(z), cmap="viridis", shading="nearest")
    is_continuous = _is_numeric(up) and _is_numeric(across) and min(z.shape) > 2
    if is_continuous and np.isfinite(z).any() and np.nanmax(z) > np.nanmin(z) and values.dtype.kind != "b":
        # White would vanish at the bright end of the colours.
        inks = ListedColormap(["white", "white", "black"])
        contours = ax.contour(x, y, z, levels=7, cmap=inks, norm=mesh.norm, linewidths=1)
        ax.clabel(contours, fmt=significant, fontsize=FONT_SIZE - 1)
    ax.set_facecolor("#eeeeee")
    dress(ax, grid=None)
    bar = figure_of(ax).colorbar(mesh, ax=ax)
    bar.set_label(axis_label(values, units), fontsize=FONT_SIZE)
    bar.ax.tick_params(labelsize=FONT_SIZE - 1)


def _is_numeric(coordinate: xr.DataArray) -> bool:
    return coordinate.dtype.kind in "fiu"


def _place(axis: Axis, coordinate: xr.DataArray, units: str) -> FloatArray:
    """Label the axis, and say where on it each value stands."""
    axis.set_label_text(axis_label(coordinate, units) if _is_numeric(coordinate) else "")
    if _is_numeric(coordinate):
        return floats(shown(coordinate, units)[0].values)
    places, every = floats(np.arange(coordinate.size)), -(-coordinate.size // _MAX_NAMES)
    axis.set_ticks(places[::every], [plain(label, 26) for label in coordinate.values[::every]])
    if axis.axis_name == "x" and coordinate.size > 5:  # type: ignore[attr-defined]
        axis.set_tick_params(labelrotation=90)
    return places
