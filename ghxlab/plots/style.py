"""The look that all plots share."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.files.result_tables import shown
from ghxlab.model.fluids.fluid_names import split_name

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
BLUE, VERMILLION, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY = PALETTE = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#777777",
)  # fmt: skip
FONT_SIZE = 12

_FLUID_COLOURS = {
    "water": BLUE,
    "EWSDruck water": BLUE,
    "ethylene glycol": GREEN,
    "Antifrogen N 25": GREEN,
    "Antifrogen N 33": GREEN,
    "propylene glycol": VERMILLION,
    "Antifrogen L 25": VERMILLION,
    "Antifrogen L 33": VERMILLION,
    "ethanol": ORANGE,
    "methanol": PURPLE,
    "HX24": SKY,
    "HX35": BLACK,
}
_DASHES = ("-", "--", ":", "-.")


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return png(self)


def png(figure: Figure, dpi: float | None = None) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi or figure.dpi, pil_kwargs={"compress_level": 1})
    return buffer.getvalue()


def new_axes() -> Axes:
    return Picture(figsize=(8, 4.6), layout="constrained").add_subplot()


def reused_axes(figure: Figure, boxes: Sequence[tuple[float, float, float, float]]) -> list[Axes]:
    """Empty axes at fixed places. An automatic layout, or `clear` with its new ticks, would double a redraw's time."""
    if len(figure.axes) != len(boxes):
        figure.clear()
        for box in boxes:
            figure.add_axes(box).set_title("", y=1)  # with no fixed place, even an empty title measures every tick
    for ax in figure.axes:
        for artist in (*ax.lines, *ax.patches, *ax.texts, *ax.collections):
            artist.remove()
        ax.containers.clear()
        ax.relim()
        ax.set_autoscale_on(True)
    return figure.axes


def figure_of(ax: Axes) -> Figure:
    return ax.figure.figure


def dress(ax: Axes, grid: str | None = "both") -> None:
    ax.tick_params(labelsize=FONT_SIZE - 1)
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    ax.xaxis.label.set_fontsize(FONT_SIZE)
    ax.yaxis.label.set_fontsize(FONT_SIZE)
    ax.grid(False)
    if grid:
        ax.grid(True, axis=grid, color="#e3e3e3")  # type: ignore[arg-type]


def plain(text: object, longest: int = 40) -> str:
    """A user's text for a label: matplotlib would read what stands between dollar signs as mathematics."""
    label = str(text)
    return (label if len(label) <= longest else label[: longest - 1] + "…").replace("$", r"\$")


def axis_label(values: xr.DataArray, units: str, width: int = 42) -> str:
    name, unit = str(values.attrs.get("long_name", values.name)), shown(values, units)[1]
    text = name[:1].upper() + name[1:] + (f" ({unit.replace(' ', chr(160))})" if unit else "")
    return textwrap.fill(plain(text, 120), width)


def line_styles(dimension: str, labels: Sequence[Any]) -> list[dict[str, Any]]:
    """A fluid keeps its colour in every plot; lines of one colour differ in their dashes."""
    if dimension in ("fluid", "fluid.name"):
        colours = [_FLUID_COLOURS.get(split_name(str(label))[0], GREY) for label in labels]
    else:
        colours = [PALETTE[number % len(PALETTE)] for number in range(len(labels))]
    return [
        {"color": colour, "linestyle": _DASHES[colours[:number].count(colour) % len(_DASHES)], "linewidth": 2}
        for number, colour in enumerate(colours)
    ]
