"""The figure of the sizes that `size_pipes` has chosen, with each pipe's gradient and velocity."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.analysis.pipe_sizing.size_pipes import PipeSizing
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.district.district import District
from ghxlab.model.schema.units import DIAMETER, PRESSURE_GRADIENT, VELOCITY, Kind
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, MAX_NAMES, VERMILLION, safe_label, style_axes


def draw_pipe_sizes(figure: Figure, before: District, sizing: PipeSizing, units: str) -> None:
    """Draw the inner diameters, gradients and velocities side by side, with the largest design flow on top."""
    figure.clear()
    axes = figure.subplots(1, 3, sharey=True, gridspec_kw={"left": 0.24, "right": 0.98, "top": 0.91, "wspace": 0.1})
    order = np.argsort(-sizing.flow, kind="stable")
    rows = np.arange(1, len(order) + 1)
    pipes = [sizing.district.pipes[number] for number in order]
    has_names = len(pipes) <= MAX_NAMES

    def bars(ax: Axes, values: FloatArray, name: str, kind: Kind, label: str) -> None:
        shown = kind.shown(values[order], units)
        if has_names:
            ax.barh(rows, shown, height=0.65, color=BLUE, label=label)
        else:  # thousands of bars would be slow to draw
            ax.stairs(
                shown, np.arange(len(rows) + 1) + 0.5, orientation="horizontal", fill=True, color=BLUE, label=label
            )
        ax.set_xlabel(f"{name} ({kind.label(units)})")
        style_axes(ax, grid="x")

    bars(axes[0], _inner_diameters(sizing.district), "Inner diameter", DIAMETER, "chosen size")
    present = _inner_diameters(before)[order]
    if np.isfinite(present).any():
        marks = {"marker": "D", "markersize": 6 if has_names else 2, "color": VERMILLION, "label": "present size"}
        axes[0].plot(DIAMETER.shown(present, units), rows, linestyle="", **marks)
    limited = (sizing.gradient, "Pressure gradient", PRESSURE_GRADIENT), (sizing.velocity, "Velocity", VELOCITY)
    for ax, limit, (values, name, kind) in zip(axes[1:], sizing.limits, limited, strict=True):
        bars(ax, values, name, kind, "chosen size")
        if np.isfinite(limit):
            ax.axvline(float(kind.shown(limit, units)), color=BLACK, linestyle="--", linewidth=1, label="limit")
    if has_names:
        names = [safe_label(pipe.label, 18) + (f": {pipe.size}" if pipe.size else "") for pipe in pipes]
        axes[0].set_yticks(rows, names, fontsize=FONT_SIZE - 2)
    else:
        axes[0].set_ylabel("Pipes, by falling design flow")
    axes[0].set_ylim(len(rows) + 0.6, 0.4)
    handles = {label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    figure.legend(handles.values(), handles.keys(), loc="upper center", ncols=3, frameon=False, fontsize=FONT_SIZE)


def _inner_diameters(district: District) -> FloatArray:
    return floats([pipe.with_defaults(district.pipe).get("inner_diameter", np.nan) for pipe in district.pipes])
