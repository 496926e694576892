"""The chapter's hourly graphs: the pressure drop, the fluid temperature and the load through one year."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.files.result_tables import last_year
from ghxlab.model.schema import units
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILLION
from ghxlab.studies.ghetool import cases, comparisons
from ghxlab.studies.ghetool.cases import CRITICAL_REYNOLDS
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels
from ghxlab.studies.reproduction.parameters import Number
from ghxlab.studies.rows import compare, statement

_SHARED = (cases.FLUID, cases.ROUGHNESS, cases.GROUND_TEMPERATURE, cases.U_TUBE)
CONSTANT_PARAMETERS = (cases.FLOW, *_SHARED, cases.TRANSITION)
DOUBLED_PARAMETERS = (cases.DOUBLED_FLOW, *_SHARED, cases.TRANSITION)
TEMPERATURE_PARAMETERS = (cases.FLOW, cases.FLUID, cases.GROUND_TEMPERATURE, cases.U_TUBE, cases.TRANSITION)
VARIABLE_PARAMETERS = (cases.DELTA_T, cases.MINIMUM_FLOW, *_SHARED)
LOAD_PARAMETERS = (
    Number("heating", "yearly heating demand", 22, 10, 30, 1, units.HEAT, "MWh"),
    Number("cooling", "yearly cooling demand", 3, 0, 12, 0.5, units.HEAT, "MWh"),
    cases.COP,
)

DAYS = np.arange(1, HOURS_IN_A_YEAR + 1) / 24
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])  # days
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SUMMER = (_MONTH_STARTS[5] < DAYS) & (_MONTH_STARTS[8] >= DAYS)  # June to August
_WINTER = (_MONTH_STARTS[2] >= DAYS) | (_MONTH_STARTS[11] < DAYS)  # December to February
_LAST_YEAR = "Month of the last of 20 years"


def label_months(ax: Axes, label: str = _LAST_YEAR) -> None:
    """Label an axis of days with the names of the months, each between its two grid lines."""
    ax.set_xticks(_MONTH_STARTS, labels=[""] * len(_MONTH_STARTS))
    ax.set_xticks((_MONTH_STARTS[:-1] + _MONTH_STARTS[1:]) / 2, labels=_MONTHS, minor=True)
    ax.tick_params(axis="x", which="minor", length=0, pad=6, labelsize=11)
    ax.set(xlabel=label, xlim=(0, DAYS[-1]))


def seasonal_pressure_drops(result: xr.Dataset) -> tuple[float, float]:
    """Return the mean pressure drop while the pump runs, in kPa, in the winter and in the summer of the last year."""
    drops = _running_pressure_drop(last_year(result))
    return float(drops[_WINTER].mean()), float(drops[_SUMMER].mean())


def at_published_flow(case: Case) -> Figure:
    """Draw the hourly pressure drop at a constant flow that is laminar in some hours and turbulent in others."""
    result = cases.at_constant_flow(case, CONSTANT_PARAMETERS)
    year = last_year(result)
    _state_pressure_drops(case, result)
    case.state("Laminar hours, last year", "h", comparisons.is_laminar(year).sum())
    hours = int(comparisons.is_laminar(year)[_SUMMER].sum())
    found = f"laminar for {hours} h of the last year"
    in_summer = statement("June to August: the flow", "stays turbulent", found, hours == 0, numbers=(hours,))
    case.compare(
        comparisons.switching_row("The regime switches", result),
        in_summer.differs(recorded=2, drift=2, remark="The load and the ground properties are assumed."),
    )
    return _pressure_drop_figure(year)


def at_doubled_flow(case: Case) -> Figure:
    """Draw the hourly pressure drop at a constant flow that is high enough to stay turbulent."""
    result = cases.at_constant_flow(case, DOUBLED_PARAMETERS)
    _state_pressure_drops(case, result)
    case.state("Lowest Reynolds number", "", result.least_reynolds.where(result.mass_flow > 0).min())
    case.compare(comparisons.always_turbulent_row("In 20 years, the flow", result))
    return _pressure_drop_figure(last_year(result))


def at_variable_flow(case: Case) -> Figure:
    """Draw the hourly pressure drop and flow when the flow follows the load, beside those at constant flow."""
    result = cases.at_variable_flow(case, VARIABLE_PARAMETERS, "Variable flow")
    constant = cases.at_constant_flow(case, VARIABLE_PARAMETERS, "Constant flow")
    year = last_year(result)
    reference = last_year(constant)
    _state_pressure_drops(case, result)
    case.state("Highest flow", "kg/s", result.largest_mass_flow)
    means = [float(_running_pressure_drop(each).mean()) for each in (year, reference)]
    in_winter, in_summer = zip(seasonal_pressure_drops(result), seasonal_pressure_drops(constant), strict=True)
    for quantity, (variable_drop, constant_drop) in (("Yearly mean", means), ("Summer mean", in_summer)):
        found = f"{variable_drop:.1f} against {constant_drop:.1f} kPa"
        case.compare(statement(f"{quantity} against constant flow", "lower", found, variable_drop < constant_drop))
    winter_saving, summer_saving = (at_constant - at_variable for at_variable, at_constant in (in_winter, in_summer))
    found = f"{summer_saving:.1f} kPa in summer, {winter_saving:.1f} kPa in winter"
    case.compare(statement("Reduction by variable flow", "largest in summer", found, summer_saving > winter_saving))

    figure, (drops, flows) = panels(2, sharex=True, height=6.2, height_ratios=(3, 2))
    for each, colour, label in ((reference, GREY, "constant flow of 0.8 kg/s"), (year, GREEN, "variable flow")):
        drops.plot(DAYS, _running_pressure_drop(each), color=colour, linewidth=0.9, label=label)
        flows.plot(DAYS, each.mass_flow.where(each.mass_flow > 0), color=colour, linewidth=0.9)
    drops.set(ylabel="Pressure drop (kPa)", ylim=(0, None))
    flows.set(ylabel="Total flow (kg/s)", ylim=(0, None))
    label_months(flows)
    _legend_with_thick_lines(figure)
    return figure


def fluid_temperature(case: Case) -> Figure:
    """Draw the hourly mean fluid temperature at constant flow, in the colour of the flow regime."""
    result = cases.at_constant_flow(case, TEMPERATURE_PARAMETERS)
    year = last_year(result)
    coldest = year.isel(time=int(year.fluid_temperature.values.argmin()))
    case.state("Lowest temperature, last year", "°C", coldest.fluid_temperature)
    case.state("Highest temperature, last year", "°C", year.fluid_temperature.max())
    case.state("Frost margin", "K", result.frost_margin)
    found = f"Reynolds number of {float(coldest.least_reynolds):.0f}"
    case.compare(statement("Flow in the coldest hour", "laminar", found, bool(comparisons.is_laminar(coldest))))
    summer, winter = (float(year.fluid_temperature[season].mean()) for season in (_SUMMER, _WINTER))
    found = f"{summer:.1f} against {winter:.1f} °C"
    case.compare(statement("Summer against winter", "warmer", found, summer > winter))

    figure, (ax,) = panels()
    _draw_by_regime(ax, year, year.fluid_temperature)
    ax.axhline(case["ground_temperature"], color=BLACK, linestyle="--", linewidth=1, label="undisturbed ground")
    ax.set(ylabel="Mean fluid temperature (°C)")
    label_months(ax)
    _legend_with_thick_lines(figure)
    return figure


def building_load(case: Case) -> Figure:
    """Draw the assumed hourly load of the building, and the load that reaches the ground."""
    plant = cases.plant_of(case, LOAD_PARAMETERS)
    assert plant.loads is not None
    loads = {"heating": np.array(plant.loads.heating), "cooling": np.array(plant.loads.cooling)}  # W
    for parameter in LOAD_PARAMETERS[:2]:
        loads[parameter.name] *= case[parameter.name] / parameter.default
    one_year = {"loads.heating": loads["heating"], "loads.cooling": loads["cooling"], "simulation.years": 1}
    result = case.record(gx.simulate(plant.replace(one_year)))
    demand = compare("Heating demand", "MWh/a", 22, loads["heating"].sum() / 1e6, percent=1)
    case.compare(demand.imposed("the assumed load is scaled to this value."))
    case.state("Peak heat extraction", "kW", result.ground_load.max() / 1e3)
    case.state("Peak heat injection", "kW", abs(min(float(result.ground_load.min()), 0)) / 1e3)
    case.compare(comparisons.full_load_row(result))
    peaks = {name: values.max() / 1e3 for name, values in loads.items()}
    found = f"{peaks['cooling']:.1f} against {peaks['heating']:.1f} kW"
    row = statement("Peak load in summer against winter", "lower", found, peaks["cooling"] < peaks["heating"])
    case.compare(row.imposed("the load is assumed."))

    figure, (building, ground) = panels(2, sharex=True, height=6.2)
    building.plot(DAYS, loads["heating"] / 1e3, color=VERMILLION, linewidth=0.7, label="heating")
    building.plot(DAYS, loads["cooling"] / 1e3, color=BLUE, linewidth=0.7, label="cooling")
    building.set(ylabel="Building load (kW)", ylim=(0, None))
    label = "heat extraction (+) and injection (\N{MINUS SIGN})"
    ground.plot(DAYS, result.ground_load / 1e3, color=GREEN, linewidth=0.7, label=label)
    ground.set(ylabel="Ground load (kW)")
    label_months(ground, "Month")
    _legend_with_thick_lines(figure)
    return figure


def _running_pressure_drop(year: xr.Dataset) -> xr.DataArray:
    """Return the pressure drop in kPa, with NaN in the hours without flow, which the chapter's graphs leave out."""
    return year["pressure_drop"].where(year.mass_flow > 0) / 1e3


def _state_pressure_drops(case: Case, result: xr.Dataset) -> None:
    winter, summer = seasonal_pressure_drops(result)
    case.state("Critical pressure drop", "kPa", result.critical_pressure_drop / 1e3)
    case.state("Mean, December to February", "kPa", winter)
    case.state("Mean, June to August", "kPa", summer)


def _pressure_drop_figure(year: xr.Dataset) -> Figure:
    figure, (drops, reynolds) = panels(2, sharex=True, height=6.2, height_ratios=(3, 2))
    _draw_by_regime(drops, year, _running_pressure_drop(year))
    drops.set(ylabel="Pressure drop (kPa)")
    _draw_by_regime(reynolds, year, year.least_reynolds.where(year.mass_flow > 0))
    reynolds.axhline(CRITICAL_REYNOLDS, color=BLACK, linestyle="--", linewidth=1, label="Reynolds number of 2300")
    reynolds.set(ylabel="Reynolds number")
    label_months(reynolds)
    _legend_with_thick_lines(figure)
    return figure


def _draw_by_regime(ax: Axes, year: xr.Dataset, values: xr.DataArray) -> None:
    """Draw hourly values in one colour for laminar flow and in another for turbulent flow."""
    is_laminar = comparisons.is_laminar(year)
    ax.plot(DAYS, values, color="#bbbbbb", linewidth=0.6)  # only the jumps between the two colours remain visible
    ax.plot(DAYS, values.where(~is_laminar), color=PURPLE, linewidth=1, label="turbulent")
    ax.plot(DAYS, values.where(is_laminar), color=ORANGE, linewidth=1, label="laminar")


def _legend_with_thick_lines(figure: Figure) -> None:
    """Add the legend, with lines that are thick enough to show their colour."""
    legend_below(figure)
    for line in figure.legends[0].get_lines():
        if line.get_linestyle() == "-":
            line.set_linewidth(3)
