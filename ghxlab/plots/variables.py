"""Plots of any variable of a result, as bars, lines or a colour map."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, suggestion
from ghxlab.files.result_tables import shown, variable
from ghxlab.model.results.terms import PART_NAMES
from ghxlab.model.schema.units import significant
from ghxlab.plots.legends import show_legend
from ghxlab.plots.named_rows import label_rows
from ghxlab.plots.readouts import describe, labelled
from ghxlab.plots.style import (
    BLUE,
    FLUID_DIMENSIONS,
    FONT_SIZE,
    MAX_NAMES,
    axis_label,
    figure_of,
    line_styles,
    safe_label,
    style_axes,
)

MAX_LINES = 16
_MAX_POINTS_FOR_BOLD_LINES = 2000
# The numbers of dimensions that each kind of plot can show, and the same in words.
_DIMENSION_COUNTS = {"lines": ((1, 2), "one or two dimensions"), "map": ((2,), "two dimensions for a map")}


def draw_variable(ax: Axes, result: xr.Dataset, name: str | None, kind: str, units: str) -> None:
    """Draw the variable `name`, or the result's main variable, as lines or bars, or as a map if `kind` says so."""
    name = main_variable(result) if name is None else name
    values = variable(result, name)
    if values.dtype.kind not in "fiub":
        raise InputError(f"{name} is text, so it cannot be plotted. Use gx.table to see it.")
    if values.ndim > 2:
        values = values.squeeze()
    dimension_counts, needed = _DIMENSION_COUNTS[kind]
    if values.ndim not in dimension_counts:
        present = ", ".join(map(str, values.dims)) or "none"
        raise InputError(
            f"A plot of {name} needs {needed}, but it has {present}. "
            "Remove a dimension with result.sel(...), or add one with a sweep."
        )
    # The longest numeric dimension comes last, and so becomes the horizontal axis.
    values = values.transpose(*sorted(values.dims, key=lambda dim: (_is_numeric(values[dim]), values.sizes[dim])))
    if unsorted := [dim for dim in values.dims if _is_numeric(values[dim]) and not _is_rising(values[dim])]:
        values = values.sortby(unsorted)
    if kind == "map":
        _draw_map(ax, values, units)
    elif values.ndim == 1 and not _is_numeric(values[values.dims[0]]):
        draw_bars(ax, values, units)
    else:
        draw_lines(ax, values, units)


def main_variable(result: xr.Dataset) -> str:
    """Return the name of the variable that is plotted if the user names none."""
    if "time" in result.dims:
        candidates = ("g", "fluid_temperature", "supply_temperature", "time")
        return next(name for name in candidates if name in result.variables)
    if "boundary_cooling" in result:  # a sweep of ground maps
        return "boundary_cooling"
    if "excess" in result:  # a trade-off curve
        return "excess"
    if "heating_limit" in result and "backup_heating_peak" in result:  # a sweep of `size_hybrid`
        return "backup_heating_peak" if result["backup_heating_peak"].max() > 0 else "backup_cooling_peak"
    if "ashrae_depth" in result:  # a sizing
        return "depth" if result["depth"].dims else "borehole_depth"
    if "source_depth" in result:  # a sizing of a cold network
        return "depth" if result["depth"].dims else "source_depth"
    if "pipe_heat_share" in result:  # a sweep of a cold network
        return "lowest_supply_temperature"
    if "pressure_drop" not in result:
        raise InputError(f"Give the name of the variable to plot; {suggestion('', map(str, result.data_vars))}")
    return "pressure_drop" if result["pressure_drop"].dims else "loss"


def draw_bars(ax: Axes, values: xr.DataArray, units: str) -> None:
    """Draw a variable with one dimension as horizontal bars."""
    dimension = values.dims[0]
    lengths = floats(shown(values, units)[0].values)
    colours = [BLUE]
    if dimension in FLUID_DIMENSIONS:
        colours = [style["color"] for style in line_styles(str(dimension), list(values[dimension].values))]
    positions = _set_up_axis(ax.yaxis, values[dimension], units)
    bars = ax.barh(positions, np.nan_to_num(lengths), color=colours)
    bars.datavalues = lengths  # a missing value has no length, but it must not be read as 0
    if len(lengths) <= MAX_NAMES:
        ax.bar_label(bars, [significant(length, 3) for length in lengths], padding=3, fontsize=FONT_SIZE - 1)
    ax.set(xlabel=axis_label(values, units), ylabel="", ylim=(len(lengths) - 0.4, -0.6))
    ax.margins(x=0.15)
    style_axes(ax, grid="x")


def draw_lines(ax: Axes, values: xr.DataArray, units: str, legend: Mapping[str, Any] | None = None) -> None:
    """Draw the values against their last dimension, with one line for each label of the other dimension, if any.

    `legend` holds matplotlib's options for the legend, in place of the usual ones.
    """
    horizontal = values[values.dims[-1]]
    x = _set_up_axis(ax.xaxis, horizontal, units)
    rows = np.atleast_2d(floats(shown(values, units)[0].values))
    if len(rows) > MAX_LINES:
        raise InputError(f'{len(rows)} lines are too many for one plot. Select at most {MAX_LINES}, or use kind="map".')
    series = values[values.dims[0]] if values.ndim == 2 else xr.DataArray([""])
    lines = []
    for row, style in zip(rows, line_styles(str(series.name), list(series.values)), strict=True):
        # A point whose two neighbours are missing is on no line, so it needs a marker.
        is_known = np.pad(np.isfinite(row), 1)
        is_isolated = is_known[1:-1] & ~is_known[:-2] & ~is_known[2:]
        if len(x) > _MAX_POINTS_FOR_BOLD_LINES:
            style = style | {"linewidth": 0.6}
        lines += ax.plot(x, row, marker="o" if is_isolated.any() or not _is_numeric(horizontal) else "", **style)
    if values.ndim == 2:
        if _is_numeric(series):
            numbers, unit = shown(series, units)
            labels = [f"{significant(number)} {unit}" for number in numbers.values]
        else:
            labels = [safe_label(name) for name in _display_names(series)]
        for line, label in zip(lines, labels, strict=True):
            line.set_label(label)
        usual = {
            "title": safe_label(series.attrs.get("long_name", series.name)),
            "alignment": "left",
            "fontsize": FONT_SIZE - 1,
            "title_fontsize": FONT_SIZE - 1,
            "ncols": 1 + len(rows) // 9,
        }
        show_legend(ax, lines, **(legend or usual))
    ax.set_ylabel(axis_label(values, units))
    style_axes(ax)


def _draw_map(ax: Axes, values: xr.DataArray, units: str) -> None:
    vertical, horizontal = (values[dim] for dim in values.dims)
    x = _set_up_axis(ax.xaxis, horizontal, units)
    y = _set_up_axis(ax.yaxis, vertical, units)
    z = floats(shown(values, units)[0].values)
    mesh = ax.pcolormesh(x, y, np.ma.masked_invalid(z), cmap="viridis", shading="nearest")
    z_words, x_words, y_words = (_value_words(each, units) for each in (values, horizontal, vertical))
    describe(mesh, lambda cell: ["", z_words(cell), x_words(cell % len(x)), y_words(cell // len(x))])
    is_continuous = _is_numeric(vertical) and _is_numeric(horizontal) and min(z.shape) > 2
    if is_continuous and np.isfinite(z).any() and np.nanmax(z) > np.nanmin(z) and values.dtype.kind != "b":
        # White contours would not be visible at the bright end of the colour scale.
        contour_colours = ListedColormap(["white", "white", "black"])
        contours = ax.contour(x, y, z, levels=7, cmap=contour_colours, norm=mesh.norm, linewidths=1)
        ax.clabel(contours, fmt=significant, fontsize=FONT_SIZE - 1)
    ax.set_facecolor("#eeeeee")
    style_axes(ax, grid=None)
    colour_bar = figure_of(ax).colorbar(mesh, ax=ax)
    colour_bar.set_label(axis_label(values, units), fontsize=FONT_SIZE)
    colour_bar.ax.tick_params(labelsize=FONT_SIZE - 1)


def _is_numeric(coordinate: xr.DataArray) -> bool:
    return coordinate.dtype.kind in "fiu"


def _is_rising(coordinate: xr.DataArray) -> bool:
    return bool(np.all(coordinate.values[1:] > coordinate.values[:-1]))


def _value_words(values: xr.DataArray, units: str) -> Callable[[int], str]:
    """Return a function from an index of the flattened values to that value as text, with its name and unit."""
    if values.dtype.kind not in "fiub":
        return _display_names(values).__getitem__
    label, numbers = axis_label(values, units), floats(shown(values, units)[0].values)
    return lambda index: labelled(label, numbers.flat[index])


def _display_names(coordinate: xr.DataArray) -> list[str]:
    """Return a coordinate's labels as a plot shows them: the parts of the loop get their usual terms."""
    labels = [str(label) for label in coordinate.values]
    return [PART_NAMES.get(label, label) for label in labels] if coordinate.name == "part" else labels


def _set_up_axis(axis: Axis, coordinate: xr.DataArray, units: str) -> FloatArray:
    """Label the axis for this coordinate, and return the position of each of its values on the axis."""
    if _is_numeric(coordinate):
        axis.set_label_text(axis_label(coordinate, units))
        return floats(shown(coordinate, units)[0].values)
    axis.set_label_text("")
    positions = floats(np.arange(coordinate.size))
    label_rows(axis, _display_names(coordinate), MAX_NAMES, max_length=26)
    if axis.axis_name == "x" and coordinate.size > 5:  # type: ignore[attr-defined]
        axis.set_tick_params(labelrotation=90)
    return positions
