"""The flows, Reynolds numbers and valve settings of the scenarios: figures 4.6 to 4.10, and tables 4.1 and 4.2."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import FONT_SIZE, draw_limit
from ghxlab.studies.lundgard.cases import (
    CASES,
    INDEX_BOREHOLE,
    SCENARIOS,
    commissioned_flows,
    flow_bounds,
    flow_scale,
    freedom_of,
    plant_of,
    published_flows,
    solve_all,
    with_flows,
)
from ghxlab.studies.lundgard.circuits import CASE_COLOURS, label_boreholes, single_circuits
from ghxlab.studies.lundgard.comparisons import KV_TOLERANCE, index_row, published_kv
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import Row, bounded, compare

TURBULENT_REYNOLDS = 4000  # the thesis requires at least this in every U-tube
_FLOW_TOLERANCE = 0.001  # l/s, the last digit of table 4.1
_MAIN_PIPES = ["to A", "to B", "to C", "onward", "main"]  # sections 37 to 41 of the thesis
_NOT_UNIQUE = "the optimum is not unique. The flows of the thesis give the same pressure drop as those of ghxlab."
_MISPRINT = "With 0.640 l/s for EBB3, the printed flows add up to 12.60 l/s. Its Kv and the total both need 0.600 l/s."
# In each scenario, one manifold can share its flow in many ways. The numbers are the largest differences from the
# thesis that result: that of a flow in l/s, and that of a Kv in percent.
_FREE_MANIFOLD = {"scenario 1": "B", "scenario 2": "B", "scenario 3": "C"}
_FLOW_DIFFERENCE = {"scenario 1": 0.0114, "scenario 2": 0.0431, "scenario 3": 0.0017}
_KV_DIFFERENCE = {"scenario 1": 12.6, "scenario 2": 16.6}


def corrected_flows(name: str) -> xr.DataArray:
    """Return the flows of table 4.1 in m³/s, with the one value corrected that contradicts the total and table 4.2."""
    flows = published_flows(name)
    return flows.where(flows.borehole != "EBB3", 0.6e-3) if name == "scenario 1" else flows


def _index_flow_row(name: str, result: xr.Dataset) -> Row:
    printed, computed = (flow.sel(borehole=INDEX_BOREHOLE) for flow in (published_flows(name), result.volume_flow))
    return compare(f"Flow of EBC1, {name}", "l/s", 1000 * printed, 1000 * computed, within=_FLOW_TOLERANCE)


def _flow_rows(name: str, result: xr.Dataset) -> Iterator[Row]:
    differences = 1000 * abs(result.volume_flow - published_flows(name))
    for manifold in "ABC":
        largest = differences.where(result.node == manifold).max()
        quantity = f"Largest difference from the published flows at manifold {manifold}, {name}"
        row = bounded(quantity, "l/s", "", largest, high=_FLOW_TOLERANCE)
        if manifold == _FREE_MANIFOLD[name]:
            remark = _MISPRINT if name == "scenario 1" else ""
            row = row.differs(recorded=_FLOW_DIFFERENCE[name], drift=0.0005, cause=_NOT_UNIQUE, remark=remark)
        yield row


def optimal_flows(case: Case, name: str) -> Figure:
    """Draw the flows of one scenario between their bounds (figures 4.6 to 4.8)."""
    plant = plant_of(case)
    result = solve_all(case, plant, (name,))[name]
    lower, upper = flow_bounds(plant, name, freedom_of(case))
    figure, (ax,) = panels()
    x = np.arange(result.sizes["borehole"])
    ax.bar(x, 1000 * (upper - lower), bottom=1000 * lower, width=0.7, color="#dddddd", label="allowed range")
    ax.hlines(1000 * result.volume_flow, x - 0.35, x + 0.35, color=CASE_COLOURS[name], linewidth=3, label="computed")
    mark_published(ax, x, 1000 * published_flows(name), label="published")
    ax.use_sticky_edges = False
    ax.set(xlabel="Borehole", ylabel="Volume flow (l/s)")
    label_boreholes(ax, result)
    legend_below(figure)
    case.state("Pressure drop of the field", "kPa", result.field_pressure_drop / 1000)
    case.compare(_index_flow_row(name, result))
    case.state("Minimum flow", "l/s", 1000 * result.volume_flow.min())
    case.state("Maximum flow", "l/s", 1000 * result.volume_flow.max())
    case.compare(*_flow_rows(name, result))
    return figure


def flow_table(case: Case) -> pd.DataFrame:
    """Tabulate the flows of the three scenarios (table 4.1)."""
    results = solve_all(case, plant_of(case), SCENARIOS)
    columns = {"commissioned (l/s)": commissioned_flows() * flow_scale(case)}
    case.state("Pressure drop, scenario 3", "kPa", results["scenario 3"].field_pressure_drop / 1000)
    case.compare(*(_index_flow_row(name, result) for name, result in results.items()))
    for name, result in results.items():
        columns[f"{name}, computed (l/s)"] = result.volume_flow
        columns[f"{name}, published (l/s)"] = published_flows(name)
        case.compare(*_flow_rows(name, result))
    return pd.DataFrame({heading: 1000 * flows.to_series() for heading, flows in columns.items()})


def reynolds_numbers(case: Case) -> Figure:
    """Draw the Reynolds number of each of the 41 pipe sections (figure 4.9)."""
    plant = plant_of(case)
    figure, axes = panels(1, 3, width_ratios=(18, 18, 7))
    minima = []
    for (name, result), marker in zip(solve_all(case, plant, CASES).items(), "osD^", strict=True):
        groups = (
            result.reynolds,
            single_circuits(case, plant, result).reynolds,
            result.pipe_reynolds.sel(pipe=_MAIN_PIPES),
        )
        for ax, reynolds, first in zip(axes, groups, (1, 19, 37), strict=True):
            sections = first + np.arange(reynolds.size)
            ax.plot(sections, reynolds, marker=marker, markersize=4, color=CASE_COLOURS[name], label=name)
            ax.set_xticks(sections[::2])
        minima.append([group.min().item() for group in groups])
    titles = ("U-tubes", "Connecting pipes", "Main pipes")
    top = 1.08 * max(ax.dataLim.ymax for ax in axes[:2])
    for ax, title, lowest in zip(axes, titles, np.min(minima, axis=0), strict=True):
        draw_limit(ax, TURBULENT_REYNOLDS, "required: 4000")
        ax.set_title(title, fontsize=FONT_SIZE)
        ax.set(xlabel="Pipe section", ylim=(0, None if ax is axes[2] else max(top, 1.1 * TURBULENT_REYNOLDS)))
        case.compare(bounded(f"Minimum Re: {title}", "", "over 4000", lowest, low=TURBULENT_REYNOLDS))
    axes[0].set_ylabel("Reynolds number (–)")
    legend_below(figure, columns=5)
    return figure


def _kv_differences(name: str, result: xr.Dataset) -> "pd.Series[float]":
    """Return the difference of each Kv from table 4.2 in percent, without the index valve, which is simply open."""
    ratios = pd.Series(result["kv"].values / published_kv()[name].to_numpy(), index=result["borehole"].values)
    return (100 * (ratios - 1)).abs().drop(INDEX_BOREHOLE)


def _compare_valves(case: Case, plant: gx.Plant, results: dict[str, xr.Dataset]) -> None:
    for name, result in results.items():
        case.state(f"Mean setting, {name}", "turns", result.setting.mean())
    for name, result in results.items():
        row = bounded(
            f"Largest difference in Kv, {name}", "%", "", _kv_differences(name, result).max(), high=KV_TOLERANCE
        )
        if name in _KV_DIFFERENCE:
            row = row.differs(recorded=_KV_DIFFERENCE[name], drift=0.2, cause=_NOT_UNIQUE)
            imposed = gx.balance(with_flows(plant, corrected_flows(name) * flow_scale(case)))
            largest = _kv_differences(name, case.record(imposed, f"Published flows of {name}")).max()
            at_published = bounded(
                f"Largest difference in Kv at the published flows, {name}", "%", "", largest, high=KV_TOLERANCE
            )
            case.compare(
                at_published.imposed("the flows are those of table 4.1, with 0.600 l/s for EBB3 in scenario 1.")
            )
        case.compare(row, index_row(result, f"Index borehole, {name}"))


def valve_settings(case: Case) -> Figure:
    """Draw the handwheel setting of each valve in the three scenarios (figure 4.10)."""
    plant = plant_of(case)
    results = solve_all(case, plant, SCENARIOS)
    figure, (ax,) = panels(height=5)
    for (name, result), marker in zip(results.items(), "sD^", strict=True):
        x = np.arange(result.sizes["borehole"])
        ax.plot(x, result.setting, color=CASE_COLOURS[name], linewidth=2, label=f"{name}, computed")
        # The text gives only the Kv values, so the valve's table turns them into settings.
        as_published = gx.design(plant.replace({"boreholes.*.kv": published_kv()[name].to_numpy()}))
        settings = case.record(as_published, f"Published Kv of {name}").setting
        mark_published(ax, x, settings, CASE_COLOURS[name], f"{name}, published", marker)
    ax.set(xlabel="Borehole", ylabel="Handwheel setting (turns; 4 is fully open)")
    label_boreholes(ax, results["scenario 1"])
    legend_below(figure)
    _compare_valves(case, plant, results)
    return figure


def kv_table(case: Case) -> pd.DataFrame:
    """Tabulate the Kv of each valve in the three scenarios (table 4.2)."""
    plant = plant_of(case)
    results = solve_all(case, plant, SCENARIOS)
    columns = {}
    for name, result in results.items():
        columns[f"{name}, computed Kv (m³/h)"] = result.kv.to_series()
        columns[f"{name}, published Kv (m³/h)"] = published_kv()[name]
    _compare_valves(case, plant, results)
    return pd.DataFrame(columns)
