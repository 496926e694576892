"""The picture of an optimum: what each choice costs away from its best."""

from math import ceil

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.files.result_tables import shown
from ghxlab.model.results.optimum import NEAR_THE_BEST, Optimum
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, GREY, VERMILLION, Picture, axis_label, dress, figure_of, plain

# The scale never shrinks to the data, or the flattest optimum would look sharp.
_LEAST_SCALE, _MAX_SCALE = 5.0, 30.0
_NEAR_COLOUR = "#dcefe8"


def trade_off_figure(optimum: Optimum, key: str | None, units: str, ax: Axes | None) -> Figure:
    keys = list(optimum.curves) if key is None else [key]
    if ax is None:
        figure = Picture(figsize=(8 if len(keys) == 1 else 9.6, 0.8 + 3.6 * ceil(len(keys) / 2)))
        draw_trade_offs(figure, optimum, units, keys)
        return figure
    if len(keys) > 1:
        raise InputError(f"one pair of axes takes one curve; name one of {', '.join(keys)}")
    _draw(ax, optimum, keys[0], units)
    ax.legend(handles=_legend(optimum), fontsize=FONT_SIZE - 2)
    return figure_of(ax)


def draw_trade_offs(figure: Figure, optimum: Optimum, units: str, keys: list[str] | None = None) -> None:
    keys = keys or list(optimum.curves)
    figure.clear()
    figure.set_layout_engine("constrained")
    for number, key in enumerate(keys, start=1):
        _draw(figure.add_subplot(ceil(len(keys) / 2), min(len(keys), 2), number), optimum, key, units)
    figure.legend(handles=_legend(optimum), loc="outside upper center", ncols=3, frameon=False, fontsize=FONT_SIZE - 1)


def _names(optimum: Optimum) -> tuple[str, str, str]:
    """Of the whole, and of its two parts."""
    return ("cost", "drilling", "electricity") if _is_cost(optimum) else ("electricity", "pumps", "heat pump")


def _is_cost(optimum: Optimum) -> bool:
    return "life_cycle_cost" in optimum.result


def _first_part(optimum: Optimum, curve: xr.Dataset) -> FloatArray:
    """What it differs by from that of the optimum, in percent of the optimum's whole."""
    best = optimum.result
    if _is_cost(optimum):
        return floats(100 * (curve["drilling_cost"] - best["drilling_cost"]) / best["life_cycle_cost"])
    pumps, least = (each["pump_share"] * each["total_energy"] for each in (curve, best))
    return floats(100 * (pumps - least) / best["total_energy"])


def _draw(ax: Axes, optimum: Optimum, key: str, units: str) -> None:
    curve = optimum.curves[key]
    whole, allowed, first = floats(100 * curve["excess"]), curve["allowed"].values, _first_part(optimum, curve)
    reach = float(np.clip(1.1 * np.nanmax(np.abs([whole, first])[:, allowed]), _LEAST_SCALE, _MAX_SCALE))
    lowest = max(1.1 * float(np.nanmin([whole, first, whole - first, 0 * whole - reach / 10])), -reach)
    title = f"{_names(optimum)[0].capitalize()} over the best (%)"
    if curve[key].dtype.kind == "f":
        x = floats(shown(curve[key], units)[0].values)
        order = np.argsort(x)
        x, whole, allowed, first = x[order], whole[order], allowed[order], first[order]
        ax.axhspan(0, 100 * NEAR_THE_BEST, color=_NEAR_COLOUR, zorder=0)
        ax.plot(x, first, "--", color=BLUE)
        ax.plot(x, whole - first, "-.", color=VERMILLION)
        ax.plot(x, whole, ":", color=GREY, linewidth=2.5)
        ax.plot(x, np.where(allowed, whole, np.nan), color=BLACK, linewidth=2.5, marker="o" if len(x) < 9 else "")
        ax.plot(shown(optimum.result[key], units)[0].item(), 0, "*", color=BLACK, markersize=16, clip_on=False)
        ax.set(xlabel=axis_label(curve[key], units), ylabel=title, ylim=(lowest, reach))
        ax.locator_params(nbins=6)
    else:
        rows = np.arange(len(whole))
        ax.axvspan(0, 100 * NEAR_THE_BEST, color=_NEAR_COLOUR, zorder=0)
        ax.barh(rows, np.nan_to_num(whole), 0.35, color=np.where(allowed, BLACK, "#bbbbbb").tolist())
        ax.plot(first, rows + 0.28, "s", color=BLUE)
        ax.plot(whole - first, rows + 0.28, "D", color=VERMILLION)
        ax.plot(0, np.where(allowed, whole, np.inf).argmin(), "*", color=BLACK, markersize=16)
        faults = [
            "" if ok else f"\n({plain(why, 22) or 'impossible'})"
            for why, ok in zip(curve["broken"].values, allowed, strict=True)
        ]
        ax.set_yticks(rows, [plain(name, 24) + fault for name, fault in zip(curve[key].values, faults, strict=True)])
        ax.set(xlabel=title, xlim=(lowest, reach), ylim=(len(rows) - 0.4, -0.6))
    dress(ax)


def _legend(optimum: Optimum) -> list[Line2D | Patch]:
    whole, first, second = _names(optimum)
    return [
        Line2D([], [], color=BLACK, linewidth=2.5, label=f"all {whole}"),
        Line2D([], [], color=GREY, linewidth=2.5, linestyle=":", label="breaks a constraint"),
        Line2D([], [], color=BLUE, linestyle="--", marker="s", label=f"of it, {first}"),
        Line2D([], [], color=VERMILLION, linestyle="-.", marker="D", label=f"of it, {second}"),
        Line2D([], [], color=BLACK, linestyle="", marker="*", markersize=13, label="the best"),
        Patch(color=_NEAR_COLOUR, label=f"within {100 * NEAR_THE_BEST:g} %"),
    ]
