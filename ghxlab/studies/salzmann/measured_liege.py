"""Figures 4-10 to 4-13: the pipe models against the outlet temperature that was measured in Liège."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import ghxlab as gx
from ghxlab.plots.style import BLACK, GREY, ORANGE, PURPLE
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels
from ghxlab.studies.rows import Row, compare, measurement_file, root_mean_square, statement
from ghxlab.studies.salzmann import measured
from ghxlab.studies.salzmann.pipe_case import BURIED, MODELS, PLUG_FLOW, WALL, time_of_reaching
from ghxlab.studies.salzmann.pipe_steps import STYLES

_STEADY = "steady"
_CHANGES: dict[str, dict[str, Any]] = {
    **MODELS,
    _STEADY: {"simulation.pipe_model": "steady", "simulation.initial_temperature": None},
    # The depth is that of section 4.2.1.
    BURIED: MODELS[BURIED]
    | {"surroundings.depth": 2.0, "pipes.0.outer_film": None, "pipes.0.wall_volumetric_heat_capacity": None},
}
_COLOURS = {label: style["color"] for label, style in STYLES.items()} | {_STEADY: PURPLE}
_PLATEAU_TOLERANCE = 0.3  # K
_SIMILAR_RISE = 25  # %; rise times that differ by less count as similar
_MAX_MARKERS = 300  # more would merge into a line


@dataclass(frozen=True)
class _Outlet:
    """The features of an outlet temperature that the thesis discusses. Shares are those of the measured rise."""

    half_rise: float  # s; when it has risen by 50 %
    rise_time: float  # s; from 10 % to 90 %
    highest: float  # °C


@dataclass(frozen=True)
class _Comparison:
    """One model beside the measurement."""

    computed: _Outlet
    by_sensor: _Outlet
    errors: "pd.Series[float]"  # K, computed minus measured


def _features(times: ArrayLike, outlet: Any, readings: pd.DataFrame) -> _Outlet:
    start = readings.outlet.iloc[0]
    rise = readings.outlet.max() - start
    first, half, nearly_all = (time_of_reaching(times, outlet, start + share * rise) for share in (0.1, 0.5, 0.9))
    return _Outlet(half, nearly_all - first, float(outlet.max()))


def _draw(case: Case, *models: str) -> tuple[Figure, list[_Comparison]]:
    """Simulate the chosen test run with each model, and draw the temperatures above the errors."""
    readings = measured.read_liege(measurement_file(measured.liege_file(case["run"])))
    rig = measured.liege_rig(readings).replace(
        {
            "consumers.0.mass_flow": case["flow"] * readings.mass_flow,
            "pipes.0.insulation_thickness": case["insulation_thickness"],
            "surroundings.temperature": case["temperature"],
        }
    )
    figure, (ax, error_ax) = panels(2, height=5.8, sharex=True, height_ratios=(3, 1))
    marked = readings[:: len(readings) // _MAX_MARKERS + 1]
    ax.plot(marked.inlet, ".", color=ORANGE, markersize=4, label="measured inlet")
    ax.plot(marked.outlet, "o", color=GREY, markerfacecolor="none", markersize=5, label="measured outlet")
    by_sensor = _features(readings.index, readings.outlet, readings)
    comparisons = []
    for model in models:
        result = case.record(gx.simulate(rig.replace(_CHANGES[model])), model)
        outlet = result.supply_temperature[:, 0]
        errors = measured.outlet_errors(result, readings)
        ax.plot(result.time, outlet, color=_COLOURS[model], linewidth=2, label=model)
        error_ax.plot(errors, color=_COLOURS[model], linewidth=1.5)
        comparisons.append(_Comparison(_features(result.time, outlet, readings), by_sensor, errors))
    error_ax.axhline(0, color=BLACK, linewidth=0.8)
    ax.set_ylabel("Water temperature (°C)")
    error_ax.set(xlabel="Time (s)", ylabel="Computed −\nmeasured (K)")
    legend_below(figure, columns=2 + len(models))
    return figure, comparisons


def _same_level(found: _Comparison) -> Row:
    """Return the statement of section 4.2.3 that every model meets the measured temperature where it is constant."""
    highest = found.by_sensor.highest, found.computed.highest
    return compare("Highest outlet temperature", "°C", *highest, within=_PLATEAU_TOLERANCE)


def _earlier(found: _Comparison) -> Row:
    """Return the statement of section 5.2 that every model tends to react too early."""
    lead = found.by_sensor.half_rise - found.computed.half_rise
    arrival = f"{abs(lead):.1f} s {'earlier' if lead > 0 else 'later'}"
    return statement("Half of the rise", "earlier than measured", arrival, lead > 0, numbers=[lead])


def _steeper(found: _Comparison) -> Row:
    """Return the statement of section 4.2.2 that a model without the wall rises too steeply."""
    rise_times = f"{found.computed.rise_time:.0f} s against {found.by_sensor.rise_time:.0f} s"
    is_steeper = found.computed.rise_time < found.by_sensor.rise_time
    return statement("Rise from 10 to 90 %", "faster than measured", rise_times, is_steeper)


def stanet(case: Case) -> Figure:
    """Draw figure 4-10, with both models that have no thermal capacity in the pipe's wall."""
    figure, (plug_flow, steady) = _draw(case, PLUG_FLOW, _STEADY)
    case.state("RMSE of plug flow", "K", root_mean_square(plug_flow.errors))
    case.state("RMSE of the steady model", "K", root_mean_square(steady.errors))
    case.compare(_steeper(plug_flow), _earlier(plug_flow), _same_level(plug_flow))
    return figure


def wall(case: Case) -> Figure:
    """Draw figure 4-11."""
    figure, (found,) = _draw(case, WALL)
    rise_times = found.by_sensor.rise_time, found.computed.rise_time
    case.compare(
        measured.error_at_most("RMSE", measured.liege_tolerance(case["run"]), root_mean_square(found.errors)),
        measured.error_at_most("Largest error", measured.LARGEST_ERROR_IN_LIEGE, found.errors.abs().max()),
        compare("Rise from 10 to 90 %", "s", *rise_times, percent=_SIMILAR_RISE),
        _earlier(found).differs(recorded=-0.9, drift=0.5),
        _same_level(found),
    )
    return figure


def plug_flow(case: Case) -> Figure:
    """Draw figure 4-12."""
    figure, (found,) = _draw(case, PLUG_FLOW)
    case.state("RMSE", "K", root_mean_square(found.errors))
    case.state("Largest error", "K", found.errors.abs().max())
    case.compare(_steeper(found), _earlier(found), _same_level(found))
    return figure


def soil(case: Case) -> Figure:
    """Draw figure 4-13."""
    figure, (found,) = _draw(case, BURIED)
    rise_times = found.by_sensor.rise_time, found.computed.rise_time
    case.state("RMSE", "K", root_mean_square(found.errors))
    case.state("Largest error", "K", found.errors.abs().max())
    case.compare(compare("Rise from 10 to 90 %", "s", *rise_times, percent=_SIMILAR_RISE).differs(recorded=25, drift=1))
    case.compare(_earlier(found), _same_level(found))
    return figure
