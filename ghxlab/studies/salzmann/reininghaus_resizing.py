"""An open question of the thesis: which pipe sizes suit the low temperatures of case 6?"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.arrays import FloatArray
from ghxlab.model.district.insulated_pipe import catalogue_size
from ghxlab.model.schema import units
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE, ORANGE
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels
from ghxlab.studies.reproduction.parameters import Number
from ghxlab.studies.rows import statement
from ghxlab.studies.salzmann.reininghaus import published_results
from ghxlab.studies.salzmann.reininghaus_cases import (
    FLUID,
    LOAD,
    ROUGHNESS,
    STANET,
    Setup,
    setup_of,
    simulated,
    temperature_parameter,
)

_NETWORK_PARAMETERS = (temperature_parameter(6), LOAD, ROUGHNESS, FLUID)
PARAMETERS = (
    Number("maximum_gradient", "Maximum pressure gradient", 150, 30, 600, 10, units.PRESSURE_GRADIENT, "Pa/m"),
    Number("maximum_velocity", "Maximum velocity", 2.5, 0.5, 4, 0.1, units.VELOCITY, "m/s"),
    *_NETWORK_PARAMETERS,
)
_BEFORE = ("Published sizes", ORANGE)
_AFTER = ("Resized", BLUE)


class Resized(NamedTuple):
    """The catalogue size of each pipe, in the order of the district's pipes, and the result with these sizes."""

    sizes: tuple[str, ...]
    run: xr.Dataset


@lru_cache(maxsize=2)
def resized(setup: Setup, maximum_gradient: float, maximum_velocity: float) -> Resized:
    """Return the smallest catalogue sizes that keep the limits, which are in Pa/m and m/s."""
    # With any size of the catalogue, a pipe gets the casing of its chosen size, and not the published insulation.
    district = setup.district().replace({"pipes.*.size": "DN 50", "pipes.*.casing_diameter": None})
    sized = gx.size_pipes(district, gradient=maximum_gradient, velocity=maximum_velocity)
    return Resized(tuple(str(pipe.size) for pipe in sized.pipes), gx.simulate(sized))


def resizing(case: Case) -> Figure:
    """Return a figure of the pipes and of the network's key figures, before and after resizing."""
    setup = setup_of(case, 6, _NETWORK_PARAMETERS)
    before = case.record(simulated(setup), "With the published sizes")
    sizes, after = resized(setup, case["maximum_gradient"], case["maximum_velocity"])
    case.record(after, "After resizing")
    pipes = setup.district().pipes
    names = [str(pipe.name) for pipe in pipes]

    figure, (diameter, gradient, velocity, pressure, energy, supply) = panels(2, 3, height=8, height_ratios=(5, 2))
    old_diameters = 1e3 * np.array([pipe.inner_diameter for pipe in pipes])
    new_diameters = 1e3 * np.array([catalogue_size(size)["inner_diameter"] for size in sizes])
    _draw_pipes(diameter, "Inner diameter (mm)", old_diameters, new_diameters)
    diameter.set_yticks(range(len(names)), [f"{name}: {size}" for name, size in zip(names, sizes, strict=True)])
    diameter.set_ylabel("Pipe, with its size after resizing")
    for ax, variable, limit, label in (
        (gradient, "highest_gradient", case["maximum_gradient"], "Maximum gradient (Pa/m)"),
        (velocity, "highest_velocity", case["maximum_velocity"], "Maximum velocity (m/s)"),
    ):
        _draw_pipes(ax, label, *(run[variable].sel(pipe=names).to_numpy() for run in (before, after)))
        ax.axvline(limit, color=BLACK, linestyle="--", linewidth=1, label="Limit")

    def both(variable: str, unit_size: float = 1) -> list[float]:
        return [float(run[variable]) / unit_size for run in (before, after)]

    pressures = both("highest_pressure_drop", 1e5)
    electricity = both("pump_electricity", 3.6e9)
    losses = both("heat_lost", 3.6e9)
    temperatures = both("lowest_supply_temperature")
    _draw_totals(pressure, "Pressure (bar)", {"Pump, at the peak": pressures})
    _draw_totals(energy, "In two weeks (MWh)", {"Pump\nelectricity": electricity, "Heat\nloss": losses})
    _draw_totals(supply, "Temperature (°C)", {"Minimum supply": temperatures})
    legend_below(figure)

    for quantity, unit, values in (
        ("Pump pressure", "bar", pressures),
        ("Pump electricity", "MWh", electricity),
        ("Heat lost", "MWh", losses),
        ("Minimum supply temperature", "°C", temperatures),
    ):
        case.state(f"{quantity}, resized", unit, values[1])
    case.state("Pump electricity, published sizes", "MWh", electricity[0])
    case.state("Heat lost, published sizes", "MWh", losses[0])
    case.state("Minimum supply temperature, published sizes", "°C", temperatures[0])
    published_pressure = published_results(6)["highest pressure (bar)"][STANET.name]
    case.compare(
        statement(
            "Pump pressure before and after resizing",
            f"falls from {published_pressure:g} bar",
            f"{pressures[0]:.1f} and {pressures[1]:.1f} bar",
            pressures[1] < pressures[0],
        )
    )
    return figure


def _draw_pipes(ax: Axes, label: str, before: FloatArray, after: FloatArray) -> None:
    places = np.arange(len(before))
    for offset, values, (name, colour) in ((-0.2, before, _BEFORE), (0.2, after, _AFTER)):
        ax.barh(places + offset, values, height=0.4, color=colour, label=name)
    ax.set(xlabel=label, yticks=[], ylim=(len(places) - 0.4, -0.6))
    ax.grid(False, axis="y")


def _draw_totals(ax: Axes, label: str, pairs: dict[str, list[float]]) -> None:
    places = np.arange(len(pairs))
    for side, (offset, (_, colour)) in enumerate(((-0.21, _BEFORE), (0.21, _AFTER))):
        bars = ax.bar(places + offset, [pair[side] for pair in pairs.values()], width=0.4, color=colour)
        ax.bar_label(bars, fmt="%.1f", fontsize=FONT_SIZE - 2)
    ax.set_xticks(places, list(pairs))
    ax.set_ylabel(label)
    ax.margins(y=0.2)
    ax.grid(False, axis="x")
