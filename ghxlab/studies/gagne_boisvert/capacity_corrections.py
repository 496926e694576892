"""Figures 5.4 and 5.5 of Gagné-Boisvert (2017): how the heat pump's size changes the error of the ASHRAE equation."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, product

import xarray as xr
from matplotlib.figure import Figure

from ghxlab.model.results.terms import capitalized
from ghxlab.plots.style import BLACK, BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILLION, draw_limit
from ghxlab.studies.gagne_boisvert import capacity
from ghxlab.studies.gagne_boisvert import capacity_parameters as parameters
from ghxlab.studies.gagne_boisvert.capacity_cases import (
    BOREHOLES,
    DAY,
    END_COVERAGES,
    FLOWS,
    HIGH_FLOW,
    HOUR,
    LOW_FLOW,
    PARALLEL,
    SERIES,
    SINGLE_BOREHOLES,
    at_sized_depth,
    house,
    sized,
    with_coverage,
)
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.reproduction.parameters import Options
from ghxlab.studies.rows import Row, bounded, compare

# The boreholes and the flows of each choice of curves.
_CURVES = {
    "all": (tuple(BOREHOLES), FLOWS),
    "one borehole": (SINGLE_BOREHOLES, FLOWS),
    "one or two B": (("B", SERIES, PARALLEL), FLOWS),
    "B at both flows": (("B",), FLOWS),
    "B at 9 gpm": (("B",), (HIGH_FLOW,)),
}
_COVERAGES = {"50 %": (50, 100, 150), "25 %": (50, 75, 100, 125, 150)}  # by the step between them
_LINES = {"A": (VERMILLION, "-"), "B": (BLUE, "-"), "B′": (GREEN, "-"), SERIES: (ORANGE, "--"), PARALLEL: (PURPLE, ":")}
# The factors at 4.5 and 9 gpm, at 50 % and then at 150 %, of the boreholes that are known to differ from the thesis.
_FLOWS_OUT_OF_ORDER = {"A": (1.011, 1.006, 0.841, 0.832), "B′": (0.985, 1.001, 0.742, 0.767)}
_FLOW_TITLES = {LOW_FLOW: "Total flow 4.5 gpm (0.28 l/s)", HIGH_FLOW: "Total flow 9 gpm (0.57 l/s)"}

CORRECTION_PARAMETERS = (
    Options("curves", "Curves", "all", tuple(_CURVES), "Each point is one sizing, so fewer curves come much sooner."),
    Options("coverage_step", "Step of the coverage", "50 %", tuple(_COVERAGES)),
    parameters.FLUID,
    parameters.TEMPERATURE,
    parameters.GROUT,
    parameters.MEAN_OUTDOOR,
)
HOUSE_LOAD_PARAMETERS = (parameters.COVERAGE, parameters.MEAN_OUTDOOR, parameters.TEMPERATURE, parameters.FLUID)


def correction_factors(case: Case) -> Figure:
    """Draw figure 5.4: the simulated depth divided by that of the ASHRAE equation, over the coverage."""
    plant = parameters.changed(house(), case, CORRECTION_PARAMETERS)
    boreholes, flows = _CURVES[case["curves"]]
    coverages = _COVERAGES[case["coverage_step"]]
    found = {}
    for name, flow, coverage in product(boreholes, flows, coverages):
        sizing = case.record(sized(with_coverage(plant, name, flow, coverage)), f"{name}, {flow}, {coverage} %")
        found[name, flow, coverage] = float(sizing.ashrae_correction)
    case.compare(*map(_capitalized, capacity.extreme_rows(found)))
    for coverage in END_COVERAGES:
        case.state(f"Factor of B, 9 gpm, {coverage} %", "", found["B", HIGH_FLOW, coverage])
    case.compare(*map(_capitalized, _statement_rows(found, boreholes, flows)))

    figure, axes = panels(1, len(flows), height=5.2, sharey=True)
    for ax, flow in zip(axes, flows, strict=True):
        for name in boreholes:
            colour, dashes = _LINES[name]
            factors = [found[name, flow, coverage] for coverage in coverages]
            label = f"Borehole {name}" if name in SINGLE_BOREHOLES else capitalized(name)
            ax.plot(coverages, factors, dashes, color=colour, linewidth=2, label=label)
        draw_limit(ax, 1, "ASHRAE equation is exact")
        for (name, its_flow, coverage), factor in capacity.PUBLISHED_FACTORS.items():
            if its_flow == flow and name in boreholes:
                mark_published(ax, coverage, factor, _LINES[name][0], f"Published, {name}")
        ax.set(title=_FLOW_TITLES[flow], xlabel="Coverage: capacity / peak load (%)", xticks=coverages)
    axes[0].set_ylabel("Correction factor:\nsimulated depth / ASHRAE depth (–)")
    legend_below(figure, 3)
    return figure


def _statement_rows(found: capacity.Factors, boreholes: tuple[str, ...], flows: tuple[str, ...]) -> Iterator[Row]:
    """Yield a row for each statement of section 5.5 whose curves are computed."""
    oversized = max(factor for (_, _, coverage), factor in found.items() if coverage >= 125)
    yield bounded("Highest factor of an oversized heat pump", "", "below 1", oversized, high=1)
    yield from capacity.trend_rows(found)
    if flows == FLOWS:
        for name in (each for each in boreholes if each in SINGLE_BOREHOLES):
            ends = [[found[name, flow, end] for flow in FLOWS] for end in END_COVERAGES]
            row = capacity.falling(f"{name}, both flows, at 50 and at 150 %", "4.5 gpm > 9 gpm", *ends)
            yield row.differs(recorded=_FLOWS_OUT_OF_ORDER[name], drift=0.01) if name in _FLOWS_OUT_OF_ORDER else row
    if "A" in boreholes:
        yield from capacity.order_rows(found)
    if SERIES in boreholes:
        yield from capacity.two_borehole_rows(found)


def _capitalized(row: Row) -> Row:
    return replace(row, quantity=capitalized(row.quantity))


def house_load(case: Case) -> Figure:
    """Draw figure 5.5: the load of the house in January, and how much of it the heat pump supplies."""
    plant = parameters.changed(house(), case, HOUSE_LOAD_PARAMETERS)
    plant = with_coverage(plant, "B", HIGH_FLOW, round(100 * case["coverage"], 6))
    sizing = case.record(sized(plant), "Sizing")
    # At part load, and with a backup heater that is never too small, the heat supplied equals the load in every hour.
    hourly = {"building.control": "part load", "simulation.step": HOUR, "building.auxiliary": float(sizing.peak_load)}
    january = case.record(at_sized_depth(plant.replace(hourly), sizing), "Hourly simulation")
    supplied = january.heating_delivered / 1e3
    load = supplied + january.auxiliary_power / 1e3
    capacity_at_limit = float(january.coverage * january.peak_load) / 1e3
    case.compare(
        bounded(
            "Longest time above the capacity", "h", "more than 100", _longest_spell(load > capacity_at_limit), low=100
        ),
        compare("Longest run without a stop", "h", 100, _longest_spell(january.running_share >= 1), percent=50).differs(
            recorded=304, drift=5, remark="It depends strongly on the weather, which the thesis does not give."
        ),
    )
    case.state("Peak load", "kW", load.max())
    case.compare(compare("Heat pump capacity at 0 °C", "kW", 8, capacity_at_limit, within=0.5))
    case.state("Required depth", "m", sizing.depth)
    case.state("Correction factor", "", sizing.ashrae_correction)

    figure, (ax,) = panels()
    days = january.time / DAY
    ax.plot(days, load, color=BLACK, linewidth=1.5, label="Load of the house")
    draw_limit(ax, capacity_at_limit, "Heat pump capacity at an inlet of 0 °C")
    ax.fill_between(days, supplied, color=SKY, alpha=0.6, linewidth=0, label="Supplied by the heat pump")
    ax.fill_between(days, supplied, load, color=ORANGE, alpha=0.6, linewidth=0, label="Supplied by the backup heater")
    mark_published(ax, days[int(load.values.argmax())], 8, BLACK, "Published capacity at the peak")
    ax.set(xlabel="Time since 1 January of the eleventh year (days)", ylabel="Heating power (kW)", xlim=(0, 31))
    ax.set_ylim(bottom=0)
    legend_below(figure, 2)
    return figure


def _longest_spell(hourly: xr.DataArray) -> float:
    """Return the greatest number of consecutive hours in which a condition holds."""
    return float(max((len(list(hours)) for holds, hours in groupby(hourly.values) if holds), default=0))
