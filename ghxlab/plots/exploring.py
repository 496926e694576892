"""The plots of `explore`: a value against one input, with the present input marked and the start in grey."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ghxlab.arrays import FloatArray, floats
from ghxlab.files.result_tables import shown
from ghxlab.model.schema.units import significant
from ghxlab.plots.style import BLUE, FONT_SIZE, GREY, SKY, VERMILLION, axis_label, safe_label, style_axes
from ghxlab.plots.variables import draw_variable

Points = Mapping[float, float]  # a variable's value in SI units, by the position of a slider or the number of an option
_FEW_POINTS = 12  # a curve with no more points than this shows them, since the line between them is only a guide
_START_LABEL = "at the start"


def draw_curve(
    ax: Axes, present: xr.DataArray, position: float, points: Points, start_points: Points, units: str
) -> None:
    """Draw a variable against a slider. `present` is its value at the slider's `position`."""
    if start_points:
        ax.plot(*_shown_points(start_points, present, units), "--", color=GREY, linewidth=1.5, label=_START_LABEL)
    marker = "." if len(points) <= _FEW_POINTS else ""
    ax.plot(*_shown_points(points, present, units), color=BLUE, linewidth=2, marker=marker, label="along the slider")
    value = floats(shown(present, units)[0].values)
    ax.plot(position, value, "D", color=VERMILLION, markersize=9, clip_on=False, zorder=5, label="present inputs")
    ax.set_ylabel(axis_label(present, units))
    style_axes(ax)


def draw_options(
    ax: Axes, present: xr.DataArray, position: float, points: Points, labels: Sequence[str], units: str
) -> None:
    """Draw a variable as one bar for each option of a list. The option at `position` is the chosen one."""
    numbers, lengths = _shown_points(points, present, units)
    for is_chosen, colour, name in ((True, VERMILLION, "present inputs"), (False, SKY, "other options")):
        among = (numbers == position) == is_chosen
        bars = ax.barh(numbers[among], np.nan_to_num(lengths[among]), color=colour, label=name)
        texts = [significant(length, 3) if np.isfinite(length) else "no result" for length in lengths[among]]
        ax.bar_label(bars, texts, padding=3, fontsize=FONT_SIZE - 1)
    ax.set_yticks(range(len(labels)), [safe_label(label, 26) for label in labels])
    ax.set(xlabel=axis_label(present, units), ylim=(len(labels) - 0.4, -0.6))
    ax.margins(x=0.15)
    style_axes(ax, grid="x")


def draw_beside_start(ax: Axes, result: xr.Dataset, start: xr.Dataset | None, name: str, units: str) -> None:
    """Draw a variable that has dimensions. If it is one line or one set of bars, the start is added in grey."""
    draw_variable(ax, result, name, "lines", units)
    if start is None or name not in start or result[name].ndim != 1 or start[name].dims != result[name].dims:
        return
    (dimension,) = result[name].dims
    values = floats(shown(start[name], units)[0].values)
    if ax.lines:
        (line,) = ax.lines
        line.set_label("present result")
        x = floats(shown(start[dimension], units)[0].values)
        ax.plot(x, values, color="#b0b0b0", linewidth=line.get_linewidth(), zorder=1, label=_START_LABEL)
    elif np.array_equal(start[dimension], result[dimension]):
        ax.containers[0].set_label("present result")
        ax.barh(np.arange(len(values)), np.nan_to_num(values), fill=False, edgecolor=GREY, label=_START_LABEL)


def _shown_points(points: Points, like: xr.DataArray, units: str) -> tuple[FloatArray, FloatArray]:
    """Return the positions in order, and the values in the displayed unit of the variable `like`."""
    positions = sorted(points)
    values = xr.DataArray([points[position] for position in positions], name=like.name, attrs=like.attrs)
    return floats(positions), floats(shown(values, units)[0].values)
