"""Figures 4-15 to 4-34 and tables 4-12 and 4-13: a week of measurements in Pongau, and the pipe models against it."""

from dataclasses import replace

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.errors import require
from ghxlab.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, VERMILLION
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels
from ghxlab.studies.rows import Row, compare, measurement_file, side_by_side, statement
from ghxlab.studies.salzmann.measured import (
    MINIMUM_DRAW,
    PONGAU_FILE,
    PONGAU_POINTS,
    PongauWeek,
    errors_while_drawing,
    point_errors,
    read_pongau,
    thesis_errors,
)
from ghxlab.studies.salzmann.measured_variants import (
    COUNTERPARTS,
    STANET,
    TWIN_FLOWING,
    TWIN_STANDING,
    TYPE_709,
    TYPE_9952,
    Variant,
    simulated,
)

RATED, RAISED = 0.024, 0.052  # W/(m K): the insulation's conductivity by its maker, and as the thesis raises it
_TOLERANCE = 0.5  # K, for a mean error of the thesis
_SMOOTHER = 0.8  # a curve counts as smoothed if it changes by at most this share of what plug flow does
_COLOURS = {"1": BLACK, "2": BLUE, "3": GREEN, "4": VERMILLION, "outdoor": GREY}
_HOUR = 3600  # s
# ghxlab's own mean errors in K at the three points. A row that differs from the thesis must still agree with these.
_RECORDED = {
    (STANET, RATED): (1.86, 1.71, 3.09),
    (TYPE_709, RATED): (0.99, 1.13, 3.94),
    (TYPE_709, RAISED): (8.64, 10.45, 12.43),
    (TYPE_9952, RATED): (1.36, 1.30, 3.92),
    (TYPE_9952, RAISED): (5.80, 7.24, 9.48),
    (TWIN_STANDING, RATED): (1.24, 1.23, 3.88),
    (TWIN_STANDING, RAISED): (6.05, 7.39, 9.53),
    (TWIN_FLOWING, RATED): (1.87, 1.80, 4.10),
    (TWIN_FLOWING, RAISED): (4.54, 5.66, 7.95),
}
_DRIFT = 0.1  # K


def _week() -> PongauWeek:
    return read_pongau(measurement_file(PONGAU_FILE))


def _chosen_days(case: Case) -> PongauWeek:
    """Return the measurements from the first to the last chosen day."""
    first, last = case["first_day"], case["last_day"]
    require(first <= last, "The first day must not come after the last day.")
    days = slice((first - 1) * 24 * _HOUR, last * 24 * _HOUR - 1)
    return PongauWeek(*(readings.loc[days] for readings in _week()))


def _mark_readings(ax: Axes, readings: "pd.Series[float]", colour: str, label: str) -> None:
    ax.plot(readings.index / _HOUR, readings, ".", color=colour, markersize=4, label=label)


def measured_temperatures(case: Case) -> Figure:
    """Draw figure 4-15. The upper panel enlarges the range in which water flows."""
    temperatures, flows = _chosen_days(case)
    figure, (enlarged, whole) = panels(2, height=6.2, sharex=True)
    labels = {"1": "point 1 (source)", **{point: f"point {point}" for point in PONGAU_POINTS}, "outdoor": "outdoor air"}
    for name, label in labels.items():
        _mark_readings(whole, temperatures[name], _COLOURS[name], label)
        _mark_readings(enlarged, temperatures[name], _COLOURS[name], label)
    enlarged.set(ylabel="Temperature,\nenlarged (°C)", ylim=(80, 106))
    whole.set(xlabel="Time (h)", ylabel="Temperature (°C)")
    for point in PONGAU_POINTS:
        cooling = (temperatures["1"] - temperatures[point])[flows[point] > MINIMUM_DRAW]
        case.state(f"Mean cooling from the source to point {point}, while it draws", "K", cooling.mean())
    case.state("Lowest reading at point 4", "°C", temperatures["4"].min())
    legend_below(figure, columns=5)
    return figure


def measured_flows(case: Case) -> Figure:
    """Draw figure 4-16."""
    flows = _chosen_days(case).flows
    figure, (ax,) = panels()
    for point in PONGAU_POINTS:
        _mark_readings(ax, flows[point], _COLOURS[point], f"point {point}")
        case.state(f"Mean flow at point {point}", "kg/s", flows[point].mean())
    ax.axhline(MINIMUM_DRAW, color=BLACK, linestyle="--", linewidth=1, label="below this line: standstill")
    ax.set(xlabel="Time (h)", ylabel="Mass flow (kg/s)")
    case.state("Share of the time in which point 4 stands still", "%", 100 * (flows["4"] <= MINIMUM_DRAW).mean())
    legend_below(figure, columns=4)
    return figure


def _run(case: Case, variant: Variant) -> xr.Dataset:
    label = f"{COUNTERPARTS[variant.model].capitalize()} at {variant.conductivity:g} W/(m K)"
    return case.record(simulated(measurement_file(PONGAU_FILE), variant), label)


def _mean_errors(result: xr.Dataset, week: PongauWeek) -> "pd.Series[float]":
    return errors_while_drawing(result, week).abs().mean()


def _compare_error(quantity: str, model: str, conductivity: float, point: str, found: float) -> Row:
    """Return a mean error beside that of the thesis, for a model and a conductivity of its tables."""
    row = compare(quantity, "K", thesis_errors(model, conductivity)[point], found, within=_TOLERANCE)
    return row.differs(recorded=_RECORDED[model, conductivity][PONGAU_POINTS.index(point)], drift=_DRIFT)


def week_at_point(case: Case, *, model: str, conductivity: float) -> Figure:
    """Draw one model against the readings of one point. `conductivity` is that of the published case."""
    week = _week()
    point = case["point"]
    variant = Variant(model, case["insulation_conductivity"], case["network"], case["flow"])
    if model == TWIN_FLOWING:
        variant = replace(variant, return_temperature=case["temperature"])
    result = _run(case, variant)
    arriving = result.supply_temperature.sel(consumer=point)

    figure, (ax, flow_ax) = panels(2, height=5.6, sharex=True, height_ratios=(3, 1))
    _mark_readings(ax, week.temperatures["1"], ORANGE, "measured at the source")
    _mark_readings(ax, week.temperatures[point], GREY, f"measured at point {point}")
    ax.plot(result.time / _HOUR, arriving, color=BLUE, linewidth=1.4, label=f"computed: {COUNTERPARTS[model]}")
    ax.set_ylabel("Supply temperature (°C)")
    _mark_readings(flow_ax, week.flows[point], GREY, f"measured at point {point}")
    flow_ax.set(xlabel="Time (h)", ylabel="Measured\nflow (kg/s)", ylim=(-0.01, 0.2))
    legend_below(figure)

    error = _mean_errors(result, week)[point]
    case.compare(_compare_error("Mean error while it draws", model, conductivity, point, error))
    bias = point_errors(result, week)[point].mean()
    if (model, conductivity) == (TYPE_709, RATED):
        row = statement("Computed minus measured", "above 0", f"{bias:+.2f} K", bias > 0, numbers=[bias])
        case.compare(row.differs(recorded=0, drift=_DRIFT))
    else:
        case.state("Computed minus measured", "K", bias)
    if (model, point) == (STANET, "4"):
        case.compare(compare("Lowest temperature", "°C", 10, arriving.min(), within=0.05))
    else:
        note = "The published value is the lowest reading."
        case.compare(
            side_by_side("Lowest temperature", "°C", week.temperatures[point].min(), float(arriving.min()), note)
        )
    if conductivity == RAISED and model in (TYPE_709, TYPE_9952):
        case.compare(_closer_than_rated(case, variant, week, error))
    if model == TWIN_FLOWING:
        standing = _run(case, Variant(TWIN_STANDING, variant.conductivity, variant.network, variant.flow))
        gain = float((arriving - standing.supply_temperature.sel(consumer=point)).mean())
        case.compare(statement("Effect of the return flow on the supply", "warmer", f"{gain:+.2f} K", gain > 0))
    if model not in (STANET, TYPE_709):
        case.compare(_smoother_than_plug_flow(case, variant, week, arriving))
    return figure


def _closer_than_rated(case: Case, variant: Variant, week: PongauWeek, error: float) -> Row:
    """Return the thesis's statement that the raised conductivity fits better than the maker's."""
    point = case["point"]
    at_rated = _mean_errors(_run(case, replace(variant, conductivity=RATED)), week)[point]
    quantity = f"Mean error against that at {RATED} W/(m K)"
    row = statement(quantity, "smaller", f"{error:.1f} against {at_rated:.1f} K", error < at_rated, numbers=[error])
    return row.differs(recorded=_RECORDED[variant.model, RAISED][PONGAU_POINTS.index(point)], drift=_DRIFT)


def _smoother_than_plug_flow(case: Case, variant: Variant, week: PongauWeek, arriving: xr.DataArray) -> Row:
    """Return the thesis's statement that the soil smooths the temperature, judged by its change between readings."""

    def mean_change(temperature: xr.DataArray) -> float:
        return float(abs(temperature.sel(time=week.flows.index.to_numpy()).diff("time")).mean())

    plug_flow = _run(case, Variant(TYPE_709, variant.conductivity, variant.network, variant.flow))
    share = mean_change(arriving) / mean_change(plug_flow.supply_temperature.sel(consumer=case["point"]))
    return statement(
        "Change between readings, against plug flow",
        "strongly smoothed",
        f"{100 * share:.0f} %",
        share <= _SMOOTHER,
        tolerance=f"at most {100 * _SMOOTHER:.0f} %",
        numbers=[share],
    ).differs(recorded=0.95, drift=0.1)


def stanet_errors(case: Case) -> pd.DataFrame:
    """Return table 4-12, with the mean of the errors with their signs, and the number of readings."""
    week = _week()
    variant = Variant(STANET, case["insulation_conductivity"], case["network"], case["flow"])
    result = _run(case, variant)
    found = _mean_errors(result, week)
    case.compare(*(_compare_error(f"Point {point}", STANET, RATED, point, found[point]) for point in PONGAU_POINTS))
    columns = {
        "published mean error (K)": thesis_errors(STANET, RATED),
        "computed mean error (K)": found,
        "computed minus measured (K)": errors_while_drawing(result, week).mean(),
        "readings used": errors_while_drawing(result, week).count(),
    }
    return pd.DataFrame(columns).rename_axis("point")


def trnsys_errors(case: Case) -> pd.DataFrame:
    """Return table 4-13."""
    week = _week()
    chosen = {RATED: case["insulation_conductivity"], RAISED: case["raised_conductivity"]}
    table = []
    rows: dict[str, list[Row]] = {point: [] for point in PONGAU_POINTS}
    for model, conductivity in (key for key in _RECORDED if key[0] != STANET):
        found = _mean_errors(_run(case, Variant(model, chosen[conductivity], case["network"], case["flow"])), week)
        cells = {"model": model, "conductivity (W/(m K))": chosen[conductivity]}
        for point, by_thesis in thesis_errors(model, conductivity).items():
            cells |= {f"published, point {point} (K)": by_thesis, f"computed, point {point} (K)": found[point]}
            quantity = f"{model}, {'rated' if conductivity == RATED else 'raised'} conductivity, point {point}"
            rows[point].append(_compare_error(quantity, model, conductivity, point, found[point]))
        table.append(cells)
    case.compare(*(row for point in PONGAU_POINTS for row in rows[point]))
    return pd.DataFrame(table).set_index("model")
