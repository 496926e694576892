"""The pump's operating point and energy: figures 4.2 and 4.11, table 4.3, and whether the installed pump suffices."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import BLACK, FONT_SIZE, SKY, VERMILLION, draw_limit, style_axes
from ghxlab.studies.lundgard.cases import CASES, COMMISSIONED, FLOW, plant_of, solve_all
from ghxlab.studies.lundgard.circuits import CASE_COLOURS
from ghxlab.studies.lundgard.comparisons import POWER_TOLERANCE, power_rows, pressure_row, saving
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import Row, compare, published, side_by_side, statement

_SEASON = 5568  # h, the heating season in Oslo
_PRESSURE_DROPS = dict(zip(CASES, (250_985, 243_000, 238_000, 208_700), strict=True))  # Pa, with the evaporator
_ENERGY_SAVINGS = {"scenario 1": 3.2, "scenario 2": 5.5, "scenario 3": 17.0}  # %
_INSTALLED_PUMP_LIMIT = 230  # kPa at 12.56 l/s, which the thesis reads from the manufacturer's chart
_KNOWN_DIFFERENCES = {"scenario 1": 242.2, "scenario 2": 235.2}  # kPa
_FLOW_KEY = "operation.volume_flow"


def _total_row(name: str, result: xr.Dataset) -> Row:
    row = pressure_row(f"Pressure drop, {name}", _PRESSURE_DROPS[name], result.pressure_drop)
    if name not in _KNOWN_DIFFERENCES:
        return row
    remark = "The published value is also higher than the one that follows from the thesis's own saving."
    return row.differs(recorded=_KNOWN_DIFFERENCES[name], drift=0.2, remark=remark)


def operating_points(case: Case, names: tuple[str, ...]) -> Figure:
    """Draw the system curves of some cases against the installed pump's curve (figures 4.2 and 4.11)."""
    plant = plant_of(case, "oslo-pump")
    results = solve_all(case, plant, names)
    flows = case[FLOW.name] * np.linspace(0.6, 1.2, 13)
    figure, (ax,) = panels(height=5)
    for name, result in results.items():
        with_settings = plant.replace({"boreholes.*.kv": result.kv})
        curve = case.record(gx.sweep(gx.design, with_settings, {_FLOW_KEY: flows}, progress=False), "System curve")
        colour = CASE_COLOURS[name]
        ax.plot(1000 * flows, curve.pressure_drop / 1000, color=colour, linewidth=2, label=f"{name}, computed")
        ax.plot(1000 * result.total_volume_flow, result.pressure_drop / 1000, ".", color=colour, markersize=9)
        mark_published(ax, [FLOW.published], [_PRESSURE_DROPS[name] / 1000], colour, f"{name}, published")
    available = curve.available_pressure / 1000
    ax.plot(1000 * flows, available, "--", color=BLACK, linewidth=2, label="pump, assumed")
    mark_published(ax, [FLOW.published], [_INSTALLED_PUMP_LIMIT], label="pump, published", marker="s")
    ax.set(xlabel="Total volume flow (l/s)", ylabel="Pressure difference (kPa)")
    legend_below(figure, columns=4 if len(names) > 1 else 2)
    case.compare(*(_total_row(name, result) for name, result in results.items()), *power_rows(results))
    for name, result in results.items():
        case.state(f"Maximum flow of the installed pump, {name}", "l/s", 1000 * result.operating_flow)
    return figure


def energy_table(case: Case) -> pd.DataFrame:
    """Tabulate the pump's power, and its energy over the heating season (table 4.3)."""
    results = solve_all(case, plant_of(case), CASES)
    printed = published("lundgard-2022-table-4-3")
    power = pd.Series({name: result.pump_power.item() / 1000 for name, result in results.items()})
    savings = {name: saving(results, name, "pump_power") for name in CASES}
    case.compare(*power_rows(results))
    for name, share in _ENERGY_SAVINGS.items():
        case.compare(side_by_side(f"Energy saving, {name}", "%", share, savings[name], "It follows from the powers."))
    for name in CASES:
        row = compare(
            f"Energy, {name}", "kWh", printed["energy (kWh)"][name], power[name] * _SEASON, percent=POWER_TOLERANCE
        )
        case.compare(row.calibrated("the pump efficiency is fitted to this case.") if name == COMMISSIONED else row)
    columns = {
        "computed power (kW)": power,
        "published power (kW)": printed["power (kW)"],
        "computed energy (MWh)": power * _SEASON / 1000,
        "published energy (MWh)": printed["energy (kWh)"] / 1000,
        "computed saving (%)": pd.Series(savings),
        "published saving (%)": pd.Series({COMMISSIONED: 0.0} | _ENERGY_SAVINGS),
    }
    return pd.DataFrame(columns).rename_axis("case")


def installed_pump(case: Case) -> Figure:
    """Draw what each case needs against what the installed pump gives, as a pressure and as a flow."""
    results = solve_all(case, plant_of(case, "oslo-pump"), CASES)
    commissioned = results[COMMISSIONED]
    figure, (pressure_ax, flow_ax) = panels(1, 2)
    for ax, variable, factor in ((pressure_ax, "pressure_drop", 1e-3), (flow_ax, "operating_flow", 1e3)):
        values = [factor * result[variable].item() for result in results.values()]
        bars = ax.bar(range(len(CASES)), values, width=0.65, color=SKY, label="computed")
        ax.bar_label(bars, fmt="%.1f", label_type="center", fontsize=FONT_SIZE)
        ax.set_xticks(range(len(CASES)), CASES, rotation=20)
        style_axes(ax, grid="y")
    mark_published(
        pressure_ax, range(len(CASES)), [drop / 1000 for drop in _PRESSURE_DROPS.values()], label="published"
    )
    available = commissioned.available_pressure.item() / 1000
    pressure_ax.axhline(available, color=VERMILLION, linewidth=2, label="pressure that the pump gives")
    pressure_ax.set_ylabel("Pressure drop at the required flow (kPa)")
    draw_limit(flow_ax, 1000 * case[FLOW.name], "required flow")
    flow_ax.set_ylabel("Flow with the pump at full speed (l/s)")
    legend_below(figure, columns=4)

    is_enough = [name for name, result in results.items() if not result.flagged.sel(finding="pump_too_small")]
    found = ", ".join(is_enough) or "none"
    case.compare(statement("The pump suffices for", "scenario 3", found, is_enough == ["scenario 3"]))
    case.compare(_total_row(COMMISSIONED, commissioned))
    case.state("Pressure that the pump gives", "kPa", available)
    case.state("Maximum flow, commissioned", "l/s", 1000 * commissioned.operating_flow)
    case.compare(_total_row("scenario 3", results["scenario 3"]))
    return figure
