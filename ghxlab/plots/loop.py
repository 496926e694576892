"""The figure of the loop design app: the pressure drop of each part, and the effect of another flow."""

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ghxlab.files.result_tables import shown
from ghxlab.plots.style import BLUE, FONT_SIZE, VERMILLION, draw_limit, reused_axes
from ghxlab.plots.variables import draw_bars

_BOXES = [(0.24, 0.59, 0.25, 0.39), (0.6, 0.59, 0.38, 0.39), (0.1, 0.09, 0.38, 0.39), (0.6, 0.09, 0.38, 0.39)]
_TITLES = {"pressure_drop": "Pressure drop", "pump_share": "Pump share of\nelectricity", "frost_margin": "Frost margin"}
_LIMIT_LABELS = {"pump_share": "recommended maximum", "frost_margin": "freezing point"}


def draw_loop(figure: Figure, result: xr.Dataset, over_flow: xr.Dataset, limits: dict[str, float], units: str) -> None:
    """Draw the pressure drop of each part of a design, and three of its results against the volume flow.

    `over_flow` is a sweep of the volume flow. `limits` holds values in SI by variable name, drawn as dashed lines.
    """
    bar_ax, *curve_axes = reused_axes(figure, _BOXES)
    drops = result["loss"]
    draw_bars(bar_ax, drops.isel(part=drops.values != 0) if drops.any() else drops, units)
    bar_ax.set_xlabel(f"Pressure drop ({shown(drops, units)[1]})")  # the full description is too long for this panel
    bar_ax.xaxis.set_major_locator(MaxNLocator(4))
    flows, flow_unit = shown(over_flow["operation.volume_flow"], units)
    for ax, (name, title) in zip(curve_axes, _TITLES.items(), strict=True):
        ax.set_visible(name in result)
        if name not in result:
            continue
        curve, unit = shown(over_flow[name], units)
        operating_point = shown(result["total_volume_flow"], units)[0].item(), shown(result[name], units)[0].item()
        ax.plot(flows.values, curve.values, color=BLUE, linewidth=2)
        ax.plot(*operating_point, "o", color=VERMILLION, markersize=9)
        ax.annotate("this design", operating_point, (8, -16), textcoords="offset points", fontsize=FONT_SIZE - 1)
        if name in limits:
            draw_limit(ax, shown(result[name].copy(data=limits[name]), units)[0].item(), _LIMIT_LABELS[name])
            ax.legend(fontsize=FONT_SIZE - 2)
        ax.set(xlabel=f"Volume flow ({flow_unit})", ylabel=f"{title} ({unit})")
        ax.locator_params(nbins=5)
