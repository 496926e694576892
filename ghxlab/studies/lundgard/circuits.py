"""The pressure drop of each circuit part by part, and what the scenarios save: figures 4.1 and 4.3 to 4.5."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import BLUE, FONT_SIZE, GREEN, GREY, ORANGE, SKY, VERMILLION, style_axes
from ghxlab.studies.lundgard.cases import (
    CASES,
    COMMISSIONED,
    DISCARDED,
    INDEX_BOREHOLE,
    SCENARIOS,
    plant_of,
    solve_all,
    with_flows,
)
from ghxlab.studies.lundgard.comparisons import (
    FIELD_PRESSURE_DROPS,
    SAVINGS,
    SHARE_TOLERANCE,
    index_row,
    pressure_row,
    saving_row,
)
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import compare, statement

CASE_COLOURS = dict(zip(CASES, (GREY, BLUE, ORANGE, GREEN), strict=True))
_PART_COLOURS = {"pipe friction": BLUE, "fittings": VERMILLION, "open valve": SKY, "throttling": ORANGE}
_MINOR_LOSS_SHARES = dict(zip(CASES, (2.53, 2.66, 2.81, 3.32), strict=True))  # %, sections 4.1 and 4.2.1
_WITHOUT_FITTINGS = {"borehole.zeta": 0, "boreholes.*.lead_zeta": 0, "pipes.*.zeta": 0}
_FULLY_OPEN = 3.995  # a handwheel setting that rounds to the valve's 4.00


def label_boreholes(ax: Axes, result: xr.Dataset) -> None:
    """Name the boreholes along the horizontal axis, and draw a line between the manifolds."""
    nodes = result.node.values
    ax.set_xticks(range(len(nodes)), result.borehole.values, rotation=90)
    ax.set_xlim(-0.6, len(nodes) - 0.4)
    for last in np.flatnonzero(nodes[1:] != nodes[:-1]):
        ax.axvline(last + 0.5, color=GREY, linewidth=0.8, linestyle=":")
    style_axes(ax, grid="y")


def single_circuits(case: Case, plant: gx.Plant, result: xr.Dataset) -> xr.Dataset:
    """Return, for the flow of each borehole, the state of a single connecting pipe with a fully open valve."""
    pipe = {"depth": 1, "probe": "single U", "pipe_inner_diameter": plant.borehole.lead_inner_diameter}
    single = gx.Plant(fluid=plant.fluid, operation=plant.operation, borehole=pipe | {"valve": plant.borehole.valve})
    flows, position = np.unique(result.volume_flow.values, return_inverse=True)
    swept = gx.sweep(gx.design, single, {"operation.volume_flow": flows}, progress=False)
    return case.record(swept, "Connecting pipes").isel({"operation.volume_flow": position, "borehole": 0})


def _without_fittings(case: Case, plant: gx.Plant, result: xr.Dataset) -> xr.Dataset:
    """Return the field at the flows of a result, but with pipe friction alone."""
    return case.record(gx.balance(with_flows(plant, result.volume_flow).replace(_WITHOUT_FITTINGS)), "Without fittings")


def pipe_drops(result: xr.Dataset) -> xr.DataArray:
    """Return the pressure drop of each circuit without its valve, in Pa."""
    return result["main_loss"] + result["lead_loss"] + result["probe_loss"] + result["fitting_loss"]


def circuit_parts(case: Case, plant: gx.Plant, result: xr.Dataset) -> pd.DataFrame:
    """Return the pressure drop of each circuit in Pa, split into the four parts that the thesis shows."""
    friction = pipe_drops(_without_fittings(case, plant, result))
    open_valve = single_circuits(case, plant, result).valve_loss.values
    parts = (friction, pipe_drops(result) - friction, open_valve, result.valve_loss - open_valve)
    return pd.DataFrame(dict(zip(_PART_COLOURS, map(np.asarray, parts), strict=True)), index=result.borehole.values)


def _draw_circuits(ax: Axes, parts: pd.DataFrame, result: xr.Dataset, name: str) -> None:
    bottom = np.zeros(len(parts))
    for part, colour in _PART_COLOURS.items():
        ax.bar(range(len(parts)), parts[part] / 1000, bottom=bottom, color=colour, label=part)
        bottom = bottom + parts[part].to_numpy() / 1000
    if name in FIELD_PRESSURE_DROPS:
        mark_published(
            ax, [list(parts.index).index(INDEX_BOREHOLE)], [FIELD_PRESSURE_DROPS[name] / 1000], label="published"
        )
    ax.set_ylabel("Pressure drop (kPa)")
    label_boreholes(ax, result)


def one_case(case: Case, name: str) -> Figure:
    """Draw the circuits of the commissioned field (figure 4.1) or of the discarded scenario (figure 4.5)."""
    plant = plant_of(case)
    result = solve_all(case, plant, (name,))[name]
    parts = circuit_parts(case, plant, result)
    figure, (ax,) = panels()
    _draw_circuits(ax, parts, result, name)
    ax.set_xlabel("Borehole of the circuit")
    legend_below(figure, columns=5)
    case.compare(pressure_row("Pressure drop of the field", FIELD_PRESSURE_DROPS[name], result.field_pressure_drop))
    if name == DISCARDED:
        case.compare(compare("Fully open valves", "", 3, (result.setting >= _FULLY_OPEN).sum()))
    else:
        case.compare(index_row(result))
    case.state("Maximum throttling", "kPa", parts["throttling"].max() / 1000)
    return figure


def three_scenarios(case: Case) -> Figure:
    """Draw the circuits of the three scenarios (figure 4.3)."""
    plant = plant_of(case)
    results = solve_all(case, plant, SCENARIOS)
    parts = {name: circuit_parts(case, plant, result) for name, result in results.items()}
    figure, axes = panels(3, height=8, sharex=True, sharey=True)
    for ax, (name, result) in zip(axes, results.items(), strict=True):
        _draw_circuits(ax, parts[name], result, name)
        ax.set_title(name.capitalize(), loc="left", fontsize=FONT_SIZE)
    axes[-1].set_xlabel("Borehole of the circuit")
    legend_below(figure, columns=5)

    for name in SCENARIOS[:2]:
        case.state(name.capitalize(), "kPa", results[name].field_pressure_drop / 1000)
    third = results["scenario 3"].field_pressure_drop
    case.compare(pressure_row("Scenario 3", FIELD_PRESSURE_DROPS["scenario 3"], third))
    least = min(SCENARIOS, key=lambda name: parts[name]["throttling"].sum())
    largest = ", ".join(sorted({str(each.sum().idxmax()) for each in parts.values()}))
    case.compare(
        statement("Least throttling", "scenario 3", least, least == "scenario 3"),
        statement("Largest part, over all circuits", "pipe friction", largest, largest == "pipe friction"),
        *(index_row(result, f"Index borehole, {name}") for name, result in results.items()),
    )
    return figure


def savings(case: Case) -> Figure:
    """Draw the pressure drop of the commissioned field and of each scenario (figure 4.4)."""
    results = solve_all(case, plant_of(case), CASES)
    figure, (ax,) = panels()
    drops = [result.field_pressure_drop.item() / 1000 for result in results.values()]
    bars = ax.bar(CASES, drops, width=0.6, color=SKY, label="computed")
    ax.bar_label(bars, fmt="%.1f kPa", label_type="center", fontsize=FONT_SIZE)
    start = FIELD_PRESSURE_DROPS[COMMISSIONED]
    mark_published(ax, [0, 3], [start / 1000, FIELD_PRESSURE_DROPS["scenario 3"] / 1000], label="published")
    from_savings = [start / 1000 * (1 - SAVINGS[name] / 100) for name in SCENARIOS[:2]]
    mark_published(ax, [1, 2], from_savings, label="from the published saving", marker="s")
    ax.set_ylabel("Pressure drop of the field (kPa)")
    style_axes(ax, grid="y")
    legend_below(figure)
    case.compare(pressure_row("Commissioned", start, results[COMMISSIONED].field_pressure_drop))
    case.compare(*(saving_row(results, name) for name in SCENARIOS))
    return figure


def minor_losses(case: Case) -> pd.DataFrame:
    """Tabulate the pressure drop of the fittings, in the index circuit and summed over all 41 pipe sections."""
    plant = plant_of(case)
    table = {}
    for name, result in solve_all(case, plant, CASES).items():
        bare = _without_fittings(case, plant, result)
        in_circuit = (pipe_drops(result) - pipe_drops(bare)).sel(borehole=result.index_borehole.item()).item()
        in_boreholes = (result.fitting_loss + result.lead_loss - bare.lead_loss).sum().item()
        in_all = in_boreholes + (result.pipe_loss - bare.pipe_loss).sum().item()
        field = result.field_pressure_drop.item()
        table[name] = {
            "pressure drop of the field (kPa)": field / 1000,
            "fittings of the index circuit (kPa)": in_circuit / 1000,
            "share of the index circuit's fittings (%)": 100 * in_circuit / field,
            "fittings of all sections (kPa)": in_all / 1000,
            "share of all fittings (%)": 100 * in_all / field,
            "published share (%)": _MINOR_LOSS_SHARES[name],
        }
    own_share = table[COMMISSIONED]["share of the index circuit's fittings (%)"]
    row = compare(
        "Share in the index circuit", "%", _MINOR_LOSS_SHARES[COMMISSIONED], own_share, within=SHARE_TOLERANCE
    )
    cause = "the published share is met by adding the fittings of all 41 sections, also those of parallel circuits."
    case.compare(row.differs(recorded=0.72, drift=0.02, cause=cause))
    for name, share in _MINOR_LOSS_SHARES.items():
        computed = table[name]["share of all fittings (%)"]
        case.compare(compare(f"All fittings, {name}", "%", share, computed, within=SHARE_TOLERANCE))
    return pd.DataFrame(table).T.round(2).rename_axis("case")
