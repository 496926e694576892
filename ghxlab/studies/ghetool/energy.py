"""The pump's efficiency and its yearly energy, from hourly loads and from monthly ones."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.model.schema import units
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.plots.style import BLACK, GREEN, GREY
from ghxlab.studies.ghetool import cases, comparisons
from ghxlab.studies.ghetool.comparisons import HOURLY_ENERGY, MONTHLY_ENERGY
from ghxlab.studies.ghetool.hourly import DAYS, label_months
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.reproduction.parameters import Number
from ghxlab.studies.rows import compare, kwh, side_by_side

PARAMETERS = (cases.FLOW, cases.DELTA_T, cases.MINIMUM_FLOW, cases.FLUID, cases.U_TUBE, cases.PUMP_EFFICIENCY)
EFFICIENCY_PARAMETERS = (
    Number(
        "best_efficiency_flow",
        "pump's flow at its best efficiency",
        0.8,
        0.6,
        1.6,
        0.05,
        units.VOLUME_FLOW,
        "l/s",
        "This is the size of the pump, at full speed.",
    ),
    cases.DELTA_T,
    cases.MINIMUM_FLOW,
    cases.FLUID,
)

# The assumed datasheet, at full speed. Flow, pressure and efficiency are shares of those at the best efficiency point.
_DATASHEET = (
    (0.1, 1.30, 0.19),
    (0.25, 1.28, 0.44),
    (0.5, 1.22, 0.75),
    (0.75, 1.13, 0.94),
    (1.0, 1.00, 1.00),
    (1.25, 0.83, 0.94),
    (1.5, 0.62, 0.75),
)
_BEST_EFFICIENCY_PRESSURE = 35e3  # Pa
_NEAR_THE_HIGHEST_FLOW = 0.9
_COLOURS = {"constant": GREY, "variable": GREEN}
_ENERGY_TOLERANCE = 25  # %; as for the hourly results, because the load is assumed


def cumulative_energy(case: Case) -> Figure:
    """Draw the pump's energy since 1 January of the mean year, at constant and at variable flow."""
    results = _both(case)
    constant, variable = results.values()
    case.compare(*comparisons.energy_rows(constant, variable))
    saving = 100 * (1 - variable.total_energy / constant.total_energy)
    note = "ghxlab's total includes the electricity for cooling, and the chapter's does not."
    case.compare(compare("Saving in all electricity", "%", 4.5, saving, percent=_ENERGY_TOLERANCE, note=note))
    for (name, result), expected in zip(results.items(), (4624, 4417), strict=True):
        row = compare(f"All electricity, {name} flow", "kWh/a", expected, kwh(result.total_energy), percent=5)
        case.compare(row.imposed("the heating demand and the COP are inputs."))

    figure, (ax,) = panels()
    for name, result in results.items():
        mean_year = result.pump_power.values.reshape(-1, HOURS_IN_A_YEAR).mean(axis=0)  # W, and so Wh in each hour
        ax.plot(DAYS, mean_year.cumsum() / 1e3, color=_COLOURS[name], linewidth=2.5, label=f"{name} flow")
        mark_published(ax, DAYS[-1], HOURLY_ENERGY[name], _COLOURS[name])
    mark_published(ax, [], [], label="published")
    label_months(ax, "Month of the mean year")
    ax.set(ylabel="Pump energy since 1 January (kWh)", xlim=(0, DAYS[-1] + 5), ylim=(0, None))
    legend_below(figure)
    return figure


def monthly_table(case: Case) -> pd.DataFrame:
    """Compute the pump's yearly energy from the hourly simulation, and from each month's energy and peak load."""
    results = _both(case)
    constant, variable = results.values()
    at_constant_flow, at_variable_flow = (
        compare(
            f"Monthly estimate, {name} flow",
            "kWh/a",
            MONTHLY_ENERGY[name],
            kwh(result.monthly_pump_energy),
            percent=_ENERGY_TOLERANCE,
        )
        for name, result in results.items()
    )
    saving = 100 * (1 - variable.monthly_pump_energy / constant.monthly_pump_energy)
    monthly = (
        at_constant_flow.calibrated("this value depends on the fitted full-load hours."),
        at_variable_flow.differs(recorded=22.9, drift=0.3, remark="It depends on each month's peak, which is assumed."),
        side_by_side("Saving by the monthly estimate", "%", 63.0, float(saving), "It follows from the two estimates."),
        comparisons.full_load_row(constant),
    )
    hourly = tuple(comparisons.energy_rows(constant, variable))
    case.compare(*monthly, *comparisons.monthly_rows(constant, variable), *hourly)
    lines = [
        (method, quantity, row.unit, row.published, row.computed)
        for method, rows in (("hourly simulation", hourly), ("monthly estimate", monthly))
        for quantity, row in zip(
            ("pump energy, constant flow", "pump energy, variable flow", "saving by variable flow", "full-load hours"),
            rows,
            strict=False,
        )
    ]
    running = float(units.RUNNING_TIME.convert(float(constant.running_time), "h"))
    lines.insert(len(hourly), ("hourly simulation", "running hours", "h", np.nan, running))
    table = pd.DataFrame(lines, columns=["method", "quantity", "unit", "published", "computed"])
    return table.set_index(["method", "quantity"])


def efficiency_curve(case: Case) -> Figure:
    """Draw the efficiency of an assumed pump over the flow, and how long the pump runs at each flow."""
    best_flow = case["best_efficiency_flow"]
    best_efficiency = cases.PUMP_EFFICIENCY.default
    curve = [
        {
            "volume_flow": flow * best_flow,
            "pressure": pressure * _BEST_EFFICIENCY_PRESSURE,
            "efficiency": efficiency * best_efficiency,
        }
        for flow, pressure, efficiency in _DATASHEET
    ]
    changes = {**dict(cases.variable_flow_of(case)), "pump": {"curve": curve}, "simulation.years": 1}
    result = case.record(gx.simulate(cases.plant_of(case, EFFICIENCY_PARAMETERS).replace(changes)))
    running = result.isel(time=np.flatnonzero(result.mass_flow > 0))
    flows = 1e3 * running.total_volume_flow.values
    efficiencies = 100 * (running.hydraulic_power / running.pump_power).values
    case.state("Mean efficiency of the year", "%", 100 * result.hydraulic_energy / result.pump_energy)
    case.state("Efficiency at the highest flow", "%", efficiencies[flows.argmax()])
    case.state("Pump energy", "kWh/a", kwh(result.pump_energy))
    case.state("Time above 90 % of the highest flow", "h", np.sum(flows > _NEAR_THE_HIGHEST_FLOW * flows.max()))

    figure, (efficiency_axes, hours) = panels(2, sharex=True, height=6.2, height_ratios=(3, 2))
    datasheet = pd.DataFrame(curve)
    efficiency_axes.plot(
        1e3 * datasheet["volume_flow"],
        100 * datasheet["efficiency"],
        color=BLACK,
        linewidth=2,
        label="assumed datasheet, at full speed",
    )
    efficiency_axes.plot(flows, efficiencies, ".", color=GREEN, label="each hour, at reduced speed")
    efficiency_axes.set(ylabel="Pump efficiency (%)", ylim=(0, 80))
    hours.hist(flows, bins=np.arange(0, flows.max() + 0.1, 0.05).tolist(), color=GREEN, rwidth=0.9)
    hours.set(xlabel="Total flow (l/s)", ylabel="Hours of the year", xlim=(0, None))
    legend_below(figure)
    return figure


def _both(case: Case) -> dict[str, xr.Dataset]:
    return {
        "constant": cases.at_constant_flow(case, PARAMETERS, "Constant flow"),
        "variable": cases.at_variable_flow(case, PARAMETERS, "Variable flow"),
    }
