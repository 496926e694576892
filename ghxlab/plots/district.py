"""A heat network: its tree coloured by temperature, the way to a consumer, and its pipe models side by side."""

from collections import defaultdict
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ghxlab.errors import InputError
from ghxlab.files.result_tables import shown, variable
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, PALETTE, VERMILLION, dress, figure_of, plain, reused_axes

_MAX_NAMES = 30


def draw_tree(ax: Axes, now: xr.Dataset, units: str, over_all: xr.Dataset | None = None) -> None:
    """At one time. Branches go down in rows; the colours span what `over_all` reaches."""
    if variable(now, "node_supply_temperature").dims != ("node",):
        raise InputError("this plot shows one instant; pick one with .sel(time=...)")
    temperatures, unit = shown(now["node_supply_temperature"], units)
    distances, length_unit = shown(now["distance"], units)
    number, near = _tree(now)
    rows = np.cumsum([0, *(parent != node for node, parent in enumerate(near))])
    x, own = distances.values, range(1, len(rows))
    lines = LineCollection(
        [[(x[p], rows[p]), (x[p], rows[n]), (x[n], rows[n])] for n, p in zip(own, near, strict=True)],
        cmap="plasma",
        linewidths=4,
    )
    lines.set_array(temperatures.values[1:])
    span = shown((now if over_all is None else over_all)["node_supply_temperature"], units)[0]
    lines.set_clim(span.min().item(), span.max().item() + 1e-6)
    ax.add_collection(lines)
    names = defaultdict(list)
    for name, node in zip(now["consumer"].values, now["consumer_node"].values, strict=True):
        names[number[node]].append(str(name))
    ax.plot(x[list(names)], rows[list(names)], "o", color=BLACK, markersize=5)
    for node, here in names.items() if len(names) <= _MAX_NAMES else ():
        ax.annotate(
            plain(", ".join(here), 12),
            (x[node], rows[node]),
            (0, 6),
            textcoords="offset points",
            fontsize=FONT_SIZE - 3,
            rotation=30,
        )
    ax.set(
        xlabel=f"Distance from the source ({length_unit})",
        yticks=[],
        ylim=(rows[-1] + 0.4, -0.8),
        xlim=(-0.02 * x.max(), 1.08 * x.max() + 1e-9),
    )
    dress(ax, grid=None)
    figure_of(ax).colorbar(lines, ax=ax, fraction=0.04, pad=0.01).set_label(f"Supply ({unit})", fontsize=FONT_SIZE)


def draw_district(figure: Figure, result: xr.Dataset, step: int, consumer: str, units: str) -> None:
    figure.clear()
    tree = figure.add_axes((0.04, 0.69, 0.9, 0.29))
    warmth, pressure, history = (
        figure.add_axes(box) for box in ((0.09, 0.39, 0.39, 0.21), (0.59, 0.39, 0.39, 0.21), (0.09, 0.075, 0.89, 0.22))
    )
    now = result.isel(time=step)
    draw_tree(tree, now, units, result)
    number, near = _tree(now)
    path = [number[now["consumer_node"].sel(consumer=consumer).item()]]
    while path[-1]:
        path.append(near[path[-1] - 1])
    distances, length_unit = shown(now["distance"][path], units)
    for ax, name, colour, title in (
        (warmth, "node_supply_temperature", VERMILLION, "Supply"),
        (pressure, "node_pressure_difference", BLUE, "Difference"),
    ):
        values, unit = shown(now[name][path], units)
        ax.plot(distances.values, values.values, "o-", color=colour, linewidth=2, markersize=4)
        ax.set(xlabel=f"On the way to {plain(consumer, 16)} ({length_unit})", ylabel=f"{title} ({unit})")
        ax.ticklabel_format(useOffset=False)
        dress(ax)
    hours = shown(result["time"], units)[0].values
    series = {
        "source": "source_supply_temperature",
        plain(consumer, 16): "supply_temperature",
        "return": "return_temperature",
    }
    for (label, name), colour in zip(series.items(), (BLACK, VERMILLION, BLUE), strict=False):
        values, unit = shown(
            result[name].sel(consumer=consumer) if name == "supply_temperature" else result[name], units
        )
        history.plot(hours, values.values, color=colour, linewidth=1.5, label=label)
    history.axvline(hours[step], color=BLACK, linestyle="--", linewidth=1)
    history.set(xlabel="Hours", ylabel=f"Temperature ({unit})", xlim=(0, hours[-1]))
    history.legend(history.lines[:3], list(series), ncols=3, fontsize=FONT_SIZE - 2, loc="center right")
    dress(history)


def draw_models(figure: Figure, swept: xr.Dataset, units: str) -> None:
    """`swept` is over the pipe models; the consumer is the farthest."""
    outlet, loss = reused_axes(figure, [(0.09, 0.5, 0.89, 0.48), (0.09, 0.09, 0.89, 0.33)])
    minutes = swept["time"].values / 60
    inlet, unit = shown(swept["source_supply_temperature"][0], units)
    outlet.plot(minutes, inlet.values, color=BLACK, linestyle=":", label="inlet")
    for model, colour, dashes in zip(
        swept["simulation.pipe_model"].values, PALETTE, ("-", "-", "-", "--"), strict=False
    ):
        run = swept.sel({"simulation.pipe_model": model})
        if not run["error"].item():
            style: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 2}
            arriving = run["supply_temperature"].sel(consumer=run["farthest_consumer"].item())
            outlet.plot(minutes, shown(arriving, units)[0].values, label=model, **style)
            watts, loss_unit = shown(run["heat_loss"], units)
            loss.plot(minutes, watts.values, **style)
            loss.set(xlabel="Minutes", ylabel=f"Heat loss ({loss_unit})")
    outlet.set_ylabel(f"Outlet ({unit})")
    outlet.legend(fontsize=FONT_SIZE - 1)
    for ax in (outlet, loss):
        dress(ax)


def _tree(result: xr.Dataset) -> tuple[dict[str, int], list[int]]:
    """Each node's number, and that of each pipe's near end."""
    number = {name: place for place, name in enumerate(result["node"].values.tolist())}
    return number, [number[name] for name in result["near_node"].values.tolist()]
