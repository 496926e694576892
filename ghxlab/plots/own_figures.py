"""The figures that some kinds of result show if no variable is named."""

from collections.abc import Callable
from typing import NamedTuple

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.analysis.ground.ground_map import is_ground_map
from ghxlab.analysis.review.cold_network_years import is_cold_simulation
from ghxlab.files.result_tables import swept_dimensions
from ghxlab.model.results.key_figures import kind_of_result
from ghxlab.plots import cold_network, district, ground_map, hybrid, measured_response
from ghxlab.plots.network.shown_result import has_pipes
from ghxlab.plots.style import figure_of
from ghxlab.plots.variables import MAX_LINES

Draw = Callable[[xr.Dataset, str, Axes | None], Figure]  # takes the result, the units and the axes


class _OwnFigure(NamedTuple):
    draw: Draw
    suits: Callable[[xr.Dataset], bool]  # a sweep or a selection may lack what the figure needs
    kinds: tuple[str, ...] = ("lines",)  # the values of `kind` for which `plot` gives it


def _response_test(result: xr.Dataset, units: str, ax: Axes | None) -> Figure:
    if ax is None:
        return measured_response.response_figure(result, units)
    measured_response.draw_fit(ax, result, units)
    return figure_of(ax)


def _network(result: xr.Dataset, units: str, ax: Axes | None) -> Figure:
    return district.network_figure(result, None, "network", None, None, units, ax)


def _has_too_many_lines(result: xr.Dataset) -> bool:
    has_map = has_pipes(result) and not swept_dimensions(result)
    return has_map and "time" in result.dims and result.sizes.get("consumer", 0) > MAX_LINES


# By the keys of `KINDS_OF_RESULT`. Any other kind shows its main variable.
_FIGURES = {
    "response test": _OwnFigure(_response_test, measured_response.is_response_test),
    "hybrid sizing": _OwnFigure(
        hybrid.hybrid_figure, lambda result: hybrid.is_hybrid_sizing(result) or hybrid.is_backup_curve(result)
    ),
    "ground map": _OwnFigure(ground_map.ground_map_figure, is_ground_map, ("lines", "map")),
    "cold network": _OwnFigure(cold_network.overview_figure, is_cold_simulation),
    "cooling network": _OwnFigure(_network, _has_too_many_lines),
    "district": _OwnFigure(_network, _has_too_many_lines),
}


def own_figure(result: xr.Dataset, kind: str) -> Draw | None:
    """Return the function that draws this kind of result for this `kind` of plot, or None if there is none."""
    figure = _FIGURES.get(kind_of_result(result) or "")
    return figure.draw if figure is not None and kind in figure.kinds and figure.suits(result) else None
