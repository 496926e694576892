"""Makes the picture of an exploration, from the names of variables or with the user's own function."""

import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ghxlab.apps.exploring.exploration import Curve, Outcome
from ghxlab.apps.exploring.key_controls import Chooser, KeyControl
from ghxlab.errors import InputError
from ghxlab.files.result_tables import variable
from ghxlab.model.results.optimum import Optimum
from ghxlab.plots import exploring
from ghxlab.plots.style import FONT_SIZE, new_axes, safe_label

_WIDTH = 8.6  # inches
_ROW_HEIGHT = 3.5  # inches
_LEGEND_HEIGHT = 0.5  # inches
_LABEL_WIDTH = 30  # characters that fit beside a plot


@dataclass(frozen=True)
class View:
    """Everything that is drawn for one set of inputs."""

    outcome: Outcome
    position: float = 0.0  # of the control on the horizontal axis
    curve: Curve = field(default_factory=dict)
    start_curve: Curve = field(default_factory=dict)  # empty if it is the same curve
    start: xr.Dataset | None = None  # the result at the start; None if the inputs are those of the start


def is_single_number(values: xr.DataArray) -> bool:
    """Tell whether a variable is one number, which is plotted as a curve against an input."""
    return not values.dims and values.dtype.kind in "fiub"


def variables_figure(view: View, names: Sequence[str], control: KeyControl, units: str) -> Figure | None:
    """Return a figure with one plot for each variable, or None if all of them are texts."""
    result = view.outcome.result
    assert result is not None
    plotted = [name for name in names if variable(result, name).dtype.kind in "fiub"]
    if not plotted:
        return None
    columns = min(len(plotted), 2)
    rows = ceil(len(plotted) / columns)
    figure = Figure(figsize=(_WIDTH, rows * _ROW_HEIGHT + _LEGEND_HEIGHT), layout="constrained")
    entries: dict[str, Any] = {}
    for number, name in enumerate(plotted, 1):
        ax = figure.add_subplot(rows, columns, number)
        points = {position: values[name] for position, values in view.curve.items() if name in values}
        if not is_single_number(result[name]):
            exploring.draw_beside_start(ax, result, view.start, name, units)
        elif isinstance(control, Chooser):
            exploring.draw_options(ax, result[name], view.position, points, control.labels, units)
        else:
            start_points = {position: values[name] for position, values in view.start_curve.items() if name in values}
            exploring.draw_curve(ax, result[name], view.position, points, start_points, units)
            if isinstance(control.widget.value, int):
                ax.xaxis.set_major_locator(MaxNLocator(integer=True))
            ax.set_xlim(control.widget.min, control.widget.max)
            ax.set_xlabel(safe_label(control.widget.description, 60))
        ax.set_ylabel(textwrap.fill(ax.get_ylabel(), _LABEL_WIDTH))
        handles, labels = ax.get_legend_handles_labels()
        entries |= {label: handle for handle, label in zip(handles, labels, strict=True) if label not in entries}
    if entries:
        figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=4,
            frameon=False,
            fontsize=FONT_SIZE - 1,
        )
    return figure


def own_picture(draw: Callable[..., Any], outcome: Outcome) -> Figure | pd.DataFrame:
    """Call the user's function, and return the figure that it has drawn or the table that it returns."""
    subject = outcome.returned if outcome.result is None or isinstance(outcome.returned, Optimum) else outcome.result
    parameters = list(inspect.signature(draw).parameters.values())[1:]
    is_required = [each.default is each.empty and each.kind is each.POSITIONAL_OR_KEYWORD for each in parameters]
    with _pyplot_figures() as opened:
        if any(is_required):
            ax = new_axes()
            drawn = draw(subject, ax)
            opened.append(ax.figure.figure)
        else:
            drawn = draw(subject)
    if isinstance(drawn, pd.DataFrame):
        return drawn
    artist = drawn[0] if isinstance(drawn, list | tuple) and drawn else drawn  # `ax.plot` returns a list of lines
    figure = getattr(artist, "figure", None) or next(iter(opened), None)
    if not isinstance(figure, Figure):
        raise InputError("The function given as show has drawn nothing. Let it return a figure or a table.")
    return figure


@contextmanager
def _pyplot_figures() -> Iterator[list[Figure]]:
    """Collect the figures that are opened through pyplot, and keep the notebook from showing them a second time."""
    opened: list[Figure] = []
    pyplot: Any = sys.modules.get("matplotlib.pyplot")
    if pyplot is None:
        yield opened
        return
    before = set(pyplot.get_fignums())
    show = pyplot.show
    pyplot.show = lambda *arguments, **options: None
    try:
        yield opened
    finally:
        pyplot.show = show
        for number in sorted(set(pyplot.get_fignums()) - before):
            opened.append(pyplot.figure(number))
            pyplot.close(number)
