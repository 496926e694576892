"""The loop's curve against the pump's, and the pump's power under each control."""

from collections.abc import Mapping
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.files.result_tables import shown
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, GREY, VERMILLION, dress, reused_axes
from ghxlab.plots.variables import draw_variable

FLOW = "operation.volume_flow"


def draw_curves(
    ax: Axes, result: xr.Dataset, loops: Mapping[str, xr.Dataset], units: str, slowed: xr.Dataset | None = None
) -> None:
    """`loops` are sweeps of the flow, the last of which is the result's; `slowed` is one at the duty's speed."""

    def line(sweep: xr.Dataset, name: str, label: str, colour: str, style: str = "-") -> None:
        ax.plot(
            shown(sweep[FLOW], units)[0].values,
            shown(sweep[name], units)[0].values,
            style,
            color=colour,
            label=label,
            lw=2,
        )

    def point(flow: str, pressure: str, label: str, marker: str, colour: str) -> None:
        place = (shown(result[name], units)[0].item() for name in (flow, pressure))
        ax.plot(*place, marker, color=colour, markersize=9, label=label)

    for (label, sweep), colour in zip(loops.items(), (GREY, BLUE)[-len(loops) :], strict=True):
        line(sweep, "pressure_drop", label, colour)
    if "available_pressure" in sweep:
        line(sweep, "available_pressure", "pump", BLACK)
        if slowed is not None:
            line(slowed, "available_pressure", f"pump at {result['pump_speed'].item():.0%} speed", BLACK, "--")
        point("operating_flow", "operating_pressure", "unthrottled", "s", BLACK)
    point("total_volume_flow", "pressure_drop", "duty", "o", VERMILLION)
    pressures, unit = shown(result["pressure_drop"], units)
    highest = shown(sweep.get("available_pressure", sweep["pressure_drop"]), units)[0].max().item()
    ax.set(xlabel=f"Volume flow ({shown(sweep[FLOW], units)[1]})", ylabel=f"Pressure ({unit})")
    ax.set(xlim=(0, None), ylim=(0, 1.15 * max(highest, pressures.item()) or 1))
    ax.locator_params(nbins=5)
    dress(ax)


def draw_pump(figure: Figure, result: xr.Dataset, controls: xr.Dataset, slowed: xr.Dataset | None, units: str) -> None:
    """`controls` is a sweep of pump.control and the flow."""
    curves, powers = reused_axes(figure, [(0.08, 0.33, 0.4, 0.65), (0.58, 0.33, 0.4, 0.65)])
    below: dict[str, Any] = {
        "loc": "upper left",
        "bbox_to_anchor": (0, -0.15),
        "frameon": False,
        "fontsize": FONT_SIZE - 1,
    }
    draw_curves(curves, result, {"loop": controls.isel({"pump.control": 0})}, units, slowed)
    curves.legend(**below)
    powers.set_visible("pump_power" in controls)
    if "pump_power" in controls:
        draw_variable(powers, controls, "pump_power", "lines", units)
        powers.legend(powers.lines, controls["pump.control"].values.tolist(), **below)
        powers.set(xlim=(0, None), ylim=(0, None))
        powers.locator_params(nbins=5)
