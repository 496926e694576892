"""Pictures that set runs of one plant side by side."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ghxlab.files.result_tables import shown
from ghxlab.model.schema.units import TEMPERATURE, significant
from ghxlab.plots.style import FONT_SIZE, PALETTE, dress, line_styles, plain, reused_axes

_TWO_BY_TWO = [(left, bottom, 0.39, 0.37) for bottom in (0.6, 0.11) for left in (0.09, 0.59)]
_STACKED = [(0.1, bottom, 0.88, 0.25) for bottom in (0.7, 0.395, 0.09)]
_PARTS = {
    "heat_pump_energy": "heat pumps",
    "auxiliary_energy": "backup heat",
    "pump_energy": "main pump",
    "circulator_energy": "circulators",
}
_HOURS_SHOWN = 8


def draw_cycles(figure: Figure, runs: Mapping[str, xr.Dataset], limit: float | None, units: str) -> None:
    """The hours around the first run's coldest inlet."""
    inlet, heat, room = axes = reused_axes(figure, _STACKED)
    first = next(iter(runs.values()))
    coldest = first["outlet_temperature"].where(first["mass_flow"] > 0).idxmin().item()
    for (label, run), colour in zip(runs.items(), PALETTE, strict=False):
        near = run.sel(time=slice(coldest - 1800 * _HOURS_SHOWN, coldest + 1800 * _HOURS_SHOWN))
        near = near.isel(heat_pump=0, missing_dims="ignore")
        hours = (near["time"].values - coldest) / 3600
        series = {
            inlet: ("Heat pump's inlet", near["outlet_temperature"]),
            heat: ("Heat from the ground", near.get("wall_heat_flow", near["ground_load"])),
            room: ("Room", near["room_temperature"])
            if "room_temperature" in near
            else ("Walls", near["wall_temperature"]),
        }
        for ax, (title, values) in series.items():
            converted, unit = shown(values, units)
            ax.plot(hours, converted.values, color=colour, linewidth=2, label=label)
            ax.set(ylabel=f"{title}\n({unit})", xlim=(-_HOURS_SHOWN / 2, _HOURS_SHOWN / 2))
    if limit is not None:
        inlet.axhline(float(TEMPERATURE.shown(limit, units)), color="black", linestyle="--", linewidth=1)
    inlet.legend(loc="lower center", bbox_to_anchor=(0.5, 0.97), ncols=2, frameon=False, fontsize=FONT_SIZE - 1)
    room.set_xlabel("Hours from the coldest inlet")
    for ax in axes:
        dress(ax)


def draw_fluids(figure: Figure, swept: xr.Dataset, energy: str, margin: float, units: str) -> None:
    """`swept` is over fluids and then flows."""
    axes = reused_axes(figure, _TWO_BY_TWO)
    fluids, flows = swept[energy].dims
    across, unit = shown(swept[flows], units)
    styles = line_styles("fluid", list(swept[fluids].values))
    panels = {energy: "Electricity a year", "frost_margin": "Frost margin", "critical_pressure_drop": "Pressure drop"}
    for ax, (name, title) in zip(axes, panels.items(), strict=False):
        values, own_unit = shown(swept[name], units)
        for label, row, style in zip(swept[fluids].values, values.values, styles, strict=True):
            ax.plot(across.values, row, marker="o", markersize=4, label=plain(label), **style)
        ax.set(xlabel=f"{str(swept[flows].attrs['long_name']).capitalize()} ({unit})", ylabel=f"{title} ({own_unit})")
        dress(ax)
    line = shown(swept["frost_margin"].copy(data=np.full(swept["frost_margin"].shape, margin)), units)[0].values.flat[0]
    axes[1].axhline(line, color="black", linestyle="--", linewidth=1)
    axes[3].set_axis_off()
    axes[3].legend(
        *axes[0].get_legend_handles_labels(),
        loc="center",
        frameon=False,
        fontsize=FONT_SIZE - 2,
        ncols=1 + len(styles) // 13,
    )


def draw_layouts(
    figure: Figure, runs: Mapping[str, xr.Dataset], places: Mapping[str, tuple[float, float]], units: str
) -> None:
    """`places` are the heat pumps' in shown units, in the order of the pipe."""
    plan, bars, pumps, flow = axes = reused_axes(figure, _TWO_BY_TWO)
    x, y = np.array([(0, 0), *places.values(), (0, 0)]).T
    plan.plot(x, y, "o-", color=PALETTE[-1], linewidth=2)
    plan.plot(0, 0, "s", color="black", markersize=10)
    for name, place in list(places.items())[:30]:
        plan.annotate(plain(name, 14), place, (4, 5), textcoords="offset points", fontsize=FONT_SIZE - 3)
    plan.margins(0.15)
    plan.set(xlabel=f"Plan ({'ft' if units == 'US' else 'm'}); the square is the plant room")
    left, names = np.zeros(len(runs)), [name.replace(" ", "\n") for name in runs]
    for (name, label), colour in zip(_PARTS.items(), PALETTE[3:], strict=False):
        widths = np.array([shown(run[name], units)[0].item() / 1000 if name in run else 0 for run in runs.values()])
        bars.barh(range(len(runs)), widths, left=left, color=colour, label=label, height=0.6)
        left += widths
    for row, total in enumerate(left):
        bars.annotate(significant(total, 3), (total, row), (4, -4), textcoords="offset points")
    bars.set_yticks(range(len(runs)), names)
    bars.set(xlabel="Electricity a year (MWh)", ylim=(len(runs) - 0.5, -1.4), xlim=(0, 1.15 * np.nanmax([*left, 1e-3])))
    bars.legend(loc="upper left", ncols=2, frameon=False, fontsize=FONT_SIZE - 3)
    for (label, run), colour in zip(runs.items(), PALETTE, strict=False):
        for ax, name, title in ((pumps, "pressure_drop", "Main pump's head"), (flow, "total_volume_flow", "Main flow")):
            values, unit = shown(run[name], units)
            ranked = np.quantile(values.values, np.linspace(1, 0, 201))
            ax.plot(np.linspace(0, 8760, 201), ranked, color=colour, linewidth=2, label=label)
            ax.set(xlabel="Hours a year at or above", ylabel=f"{title} ({unit})", xlim=(0, 8760))
    flow.legend(frameon=False, fontsize=FONT_SIZE - 2)
    for ax in axes:
        dress(ax, "x" if ax is bars else "both")
