"""The hydraulic power of a circulator, and its grade: figure 4.2, and tables 4.1 and 4.2."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.plots.style import BLACK, BLUE, FONT_SIZE
from ghxlab.studies.gagne_boisvert import circulators
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import published

_MAX_FLOW = 5.0  # l/s, the right end of figure 4.2
_MAX_HEAD = 20.0  # m, its upper end
_LEVELS = (10, 50, 100, 150, 200, 300)  # W
_GRADED = np.arange(900, 4001) / 100  # W of pump power per kW of capacity; the limits are searched among these


def _fluid_loop(case: Case, flow: float | str) -> gx.Plant:
    """Return a loop of the case's fluid, with a pressure drop of 50 kPa at this flow."""
    return circulators.bare_loop(flow, 50e3, case["fluid"]).replace({"operation.temperature": case["temperature"]})


def _at_head(case: Case, flow: float | str, head: float) -> xr.Dataset:
    """Return the design of a loop that needs this head, in m of the case's fluid, at this flow."""
    loop = _fluid_loop(case, flow)
    trial = gx.design(loop)
    pressure_drop = float(trial.pressure_drop * head / trial.pump_head)
    return gx.design(loop.replace({"components.loop.pressure_drop": pressure_drop}))


def _in_unit(size: float) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    """Return the conversions to and from a second axis, whose unit has this size on the first axis."""
    return lambda value: value / size, lambda value: value * size


def power_chart(case: Case) -> Figure:
    """Draw figure 4.2: lines of equal hydraulic power over flow and head."""
    # Each loop runs along its own system curve, and together they cover the chart. Their pipes stand for no real ones,
    # so their findings are not recorded.
    grid = gx.sweep(
        gx.design,
        _fluid_loop(case, "0.1 l/s"),
        {
            "operation.volume_flow": np.geomspace(2e-5, 1.02e-3 * _MAX_FLOW, 60),
            "components.loop.pressure_drop": np.geomspace(0.1, 2e6, 140),
        },
    )
    figure, (ax,) = panels(height=5.6)
    lines = ax.contour(1e3 * grid.total_volume_flow, grid.pump_head, grid.hydraulic_power, _LEVELS, colors=BLUE)
    ax.set(xlabel="Flow (l/s)", ylabel="Head (m of the fluid)", xlim=(0, _MAX_FLOW), ylim=(0, _MAX_HEAD))
    # The labels stand where the lines cross the chart's diagonal.
    off_diagonal = [abs(line[:, 0] / _MAX_FLOW - line[:, 1] / _MAX_HEAD) for (line,) in lines.allsegs]
    places = [line[distance.argmin()] for (line,), distance in zip(lines.allsegs, off_diagonal, strict=True)]
    ax.clabel(lines, fmt="%g W", fontsize=FONT_SIZE - 1, manual=places)
    ax.plot([], [], color=BLUE, label="equal hydraulic power")
    gallon_per_minute = 1e3 * units.VOLUME_FLOW.parse("1 gpm")  # l/s
    foot = units.LENGTH.parse("1 ft")
    top = ax.secondary_xaxis("top", _in_unit(gallon_per_minute))
    top.set_xlabel("Flow (gpm)", fontsize=FONT_SIZE)
    right = ax.secondary_yaxis("right", _in_unit(foot))
    right.set_ylabel("Head (ft)", fontsize=FONT_SIZE)

    pumps = published("gagne-boisvert-2017-table-4-2")
    flows = [*(1e3 * units.VOLUME_FLOW.parse(f"{flow} m3/h") for flow in pumps.index), 30 * gallon_per_minute]
    heads = [*pumps["head (m)"], 50 * foot]
    mark_published(ax, flows, heads, label="published, with water")
    for flow, head, power in zip(flows, heads, [*pumps["hydraulic power (W)"], 283], strict=True):
        ax.annotate(f"{power:g} W", (flow, head), (-4, -17), textcoords="offset points", ha="center")
    point = _at_head(case, case["flow"], case["head"])
    ax.plot(1e3 * case["flow"], case["head"], "x", color=BLACK, markersize=7, label="key number, computed")
    legend_below(figure)

    case.state("Hydraulic power", "W", point.hydraulic_power)
    case.state("Pressure rise", "kPa", point.pressure_drop / 1e3)
    case.compare(circulators.hydraulic_power_example())
    case.compare(*(row for row in circulators.catalogue_pump_rows() if row.unit == "W"))
    return figure


def catalogue_pumps(case: Case) -> pd.DataFrame:
    """Compute table 4.2: the hydraulic power of three circulators, and their efficiency by a class."""
    table = []
    for flow, (head, power, electric, percent) in published("gagne-boisvert-2017-table-4-2").iterrows():
        computed = float(_at_head(case, f"{flow} m3/h", head).hydraulic_power)
        efficiency = float(gx.circulator_efficiency(computed, case["efficiency_class"]))
        table.append(
            {
                "flow (m³/h)": flow,
                "head (m)": head,
                "computed hydraulic power (W)": computed,
                "published hydraulic power (W)": power,
                "electric power by the class (W)": computed / efficiency,
                "published electric power (W)": electric,
                "efficiency by the class (%)": 100 * efficiency,
                "published efficiency (%)": percent,
            }
        )
        power_row = circulators.catalogue_power_row(f"Hydraulic power, {flow} m³/h", power, computed)
        efficiency_row = circulators.catalogue_efficiency_row(f"Efficiency, {flow} m³/h", percent, efficiency)
        case.compare(power_row, efficiency_row)
    return pd.DataFrame(table).set_index("flow (m³/h)")


def grades(case: Case) -> pd.DataFrame:
    """Compute table 4.1: the limit of each grade, and the power and pressure drop that it allows in one plant."""
    kilowatts = case["capacity"] / 1e3
    plant = circulators.bare_loop(case["flow"], 1.0).replace({"heat_pump": {"capacity": case["capacity"], "cop": 4}})
    # The grades depend on no other input, and the findings of these trial loops mean nothing.
    by_power = gx.sweep(gx.design, plant, {"pump.power": kilowatts * _GRADED})
    largest_drop = float(kilowatts * _GRADED[-1] / gx.design(plant).hydraulic_power)  # Pa; the plant has 1 Pa
    by_drop = gx.sweep(gx.design, plant, {"components.loop.pressure_drop": largest_drop * _GRADED / _GRADED[-1]})
    limits = published("gagne-boisvert-2017-table-4-1")
    table = []
    for letter, (hydraulic_limit, electric_limit) in limits.iterrows():
        electric = float(by_power.pump_power.where(by_power.pump_grade == letter).max())
        has_grade = by_drop.hydraulic_grade == letter
        table.append(
            {
                "grade": letter,
                "computed hydraulic limit (W/kW)": float(by_drop.hydraulic_power.where(has_grade).max()) / kilowatts,
                "published hydraulic limit (W/kW)": hydraulic_limit,
                "computed electric limit (W/kW)": electric / kilowatts,
                "published electric limit (W/kW)": electric_limit,
                "maximum pressure drop (kPa)": float(by_drop.pressure_drop.where(has_grade).max()) / 1e3,
                "maximum electric power (W)": electric,
            }
        )
    power = case["pump_power"]
    letters = gx.sweep(gx.design, plant, {"pump.power": [power, power / 2]}).pump_grade.values
    case.state("Grade of this pump", "", letters[0])
    case.state("Grade at twice the efficiency", "", letters[1])
    case.state("Pump power per capacity", "W/kW", power / kilowatts)
    case.state("Pressure drop for grade A", "kPa", table[0]["maximum pressure drop (kPa)"])
    case.compare(*circulators.grade_rows())
    return pd.DataFrame(table).set_index("grade")
