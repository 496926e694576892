"""The picture of one design: where the pressure is lost, and what another flow would do."""

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ghxlab.files.result_tables import shown
from ghxlab.plots.style import BLUE, FONT_SIZE, VERMILLION, dress, reused_axes
from ghxlab.plots.variables import draw_bars

_BOXES = [(0.17, 0.59, 0.31, 0.39), (0.6, 0.59, 0.38, 0.39), (0.1, 0.09, 0.38, 0.39), (0.6, 0.09, 0.38, 0.39)]
_TITLES = {"pressure_drop": "Pressure drop", "pump_share": "Pump share", "frost_margin": "Frost margin"}


def draw_loop(figure: Figure, result: xr.Dataset, over_flow: xr.Dataset, limits: dict[str, float], units: str) -> None:
    """`over_flow` is a sweep of the volume flow; `limits` are drawn as dashed lines."""
    bars, *panels = reused_axes(figure, _BOXES)
    draw_bars(
        bars,
        result["loss"].isel(part=result["loss"].values != 0) if result["loss"].any() else result["loss"],
        units,
    )
    bars.xaxis.set_major_locator(MaxNLocator(4))
    flow, flow_unit = shown(over_flow["operation.volume_flow"], units)
    for ax, (name, title) in zip(panels, _TITLES.items(), strict=True):
        ax.set_visible(name in result)
        if name not in result:
            continue
        curve, unit = shown(over_flow[name], units)
        operating_point = shown(result["total_volume_flow"], units)[0].item(), shown(result[name], units)[0].item()
        ax.plot(flow.values, curve.values, color=BLUE, linewidth=2)
        ax.plot(*operating_point, "o", color=VERMILLION, markersize=9)
        ax.annotate("this design", operating_point, (8, -16), textcoords="offset points", fontsize=FONT_SIZE - 1)
        if name in limits:
            ax.axhline(
                shown(result[name].copy(data=limits[name]), units)[0].item(),
                color="black",
                linestyle="--",
                linewidth=1,
            )
        ax.set(xlabel=f"Volume flow ({flow_unit})", ylabel=f"{title} ({unit})")
        ax.locator_params(nbins=5)
        dress(ax)
