"""Figures 4-5 to 4-7 and A-1 to A-13: the outlet temperature of one pipe after a step of temperature or of flow."""

from dataclasses import dataclass
from math import ceil
from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import BLACK, BLUE, GREEN, GREY, SKY, VERMILLION
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.rows import compare, published, statement
from ghxlab.studies.salzmann.pipe_case import (
    BURIED,
    MINUTES_AT_MAXIMUM,
    MINUTES_AT_MINIMUM,
    MODELS,
    PLUG_FLOW,
    WALL,
    chosen_pipe,
    flow_range,
    time_of_reaching,
)
from ghxlab.studies.salzmann.pipes import LENGTHS, MINUTES_TOLERANCE, u_value_of

STEP_TIME = 12 * 3600  # s after the start
INITIAL_TEMPERATURE = 10  # °C, of water, pipe and soil
INLET_BEFORE = 65  # °C
GIVEN_U = "plug flow with the U of table 4-8 (TYPE 31)"
# Several curves lie on top of each other, so the one behind is wider and the one in front is dashed.
STYLES: dict[str, dict[str, Any]] = {
    GIVEN_U: {"color": SKY, "linewidth": 6, "alpha": 0.6},
    PLUG_FLOW: {"color": BLUE, "linewidth": 2},
    WALL: {"color": VERMILLION, "linewidth": 2},
    BURIED: {"color": GREEN, "linewidth": 2.5, "linestyle": (0, (3, 3))},
}
_TIME_STEPS = (1, 2, 5, 10, 30)  # s
_STEPS_IN_TRAVEL_TIME = 25  # at least, to draw a front
_SETTLED = 0.99  # the outlet counts as constant after this share of its change
_INVISIBLE = 0.1  # K; a smaller difference cannot be seen beside a step of 30 K
_SETTLING_MINUTES = 20  # section 4.1.2, for TYPE 604a and 400 m


@dataclass(frozen=True)
class _Response:
    """What each model gives for one step."""

    outlets: pd.DataFrame  # °C, with a column for each model, over the minutes since the step
    travel_minutes: float  # at the flow after the step

    @property
    def before(self) -> "pd.Series[float]":
        """Each model's outlet temperature just before the step, in °C."""
        return self.outlets[self.outlets.index < 0].iloc[-1]

    @property
    def change(self) -> "pd.Series[float]":
        """By how much each model's outlet temperature has risen at the end, in K."""
        return self.outlets.iloc[-1] - self.before

    def minutes_to(self, share: float, model: str) -> float:
        """Return when a model's outlet temperature has made a share of its change."""
        after = self.outlets[model].loc[0.0:]
        return time_of_reaching(after.index, after, self.before[model] + share * self.change[model])


def step_series(before: float, after: float, end: float) -> "pd.Series[float]":
    """Return an input that jumps after 12 hours, up to a time in s."""
    return pd.Series([before, before, after, after], [0, STEP_TIME, STEP_TIME, end])


def _respond(case: Case, inlets: tuple[float, float], flows: tuple[float, float], span: float) -> _Response:
    """Simulate every model up to `span` travel times after a step. The pairs are the values before and after it."""
    pipe = chosen_pipe(case, case["size"]).replace({"pipes.0.length": case["length"], "simulation.duration": 10})
    given_resistance = _resistance_of_table_4_8(gx.simulate(pipe), case["size"])
    pipe = pipe.replace({"pipe.insulation_conductivity": case["insulation_conductivity"]})
    final_state = pipe.replace({"source.supply_temperature": inlets[1], "consumer.mass_flow": flows[1]})
    travel_time = gx.simulate(final_state).mean_travel_time.item()
    step = max(each for each in _TIME_STEPS if each <= max(travel_time / _STEPS_IN_TRAVEL_TIME, 1))
    end = STEP_TIME + step * ceil(span * travel_time / step)
    stepped = pipe.replace(
        {
            "simulation": {"duration": end, "step": step, "initial_temperature": INITIAL_TEMPERATURE},
            "source.supply_temperature": step_series(*inlets, end),
            "consumer.mass_flow": step_series(*flows, end),
        }
    )
    models = {GIVEN_U: MODELS[PLUG_FLOW] | {"pipe.resistance": given_resistance}, **MODELS}
    shown = slice(STEP_TIME - max(0.4 * travel_time, 2 * step), end)
    outlets = pd.DataFrame(
        {
            label: case.record(gx.simulate(stepped.replace(changes)), label)
            .supply_temperature[:, 0]
            .loc[shown]
            .to_series()
            for label, changes in models.items()
        }
    )
    return _Response(outlets.set_axis((outlets.index - STEP_TIME) / 60), travel_time / 60)


def _resistance_of_table_4_8(result: xr.Dataset, size: str) -> float:
    """Return the resistance per metre, in m K/W, at which a simulated pipe would have the published U-value."""
    by_thesis = published("salzmann-2017-table-4-8")["U (W/(m2 K))"][size]
    return float(u_value_of(result, size) / by_thesis / result.loss_coefficient.item())


def _draw_outlets(ax: Axes, response: _Response) -> None:
    for label, style in STYLES.items():
        ax.plot(response.outlets[label], label=label, **style)


def _compare_travel_time(case: Case, ax: Axes, response: _Response, by_thesis: float, share: float) -> None:
    """Compare and mark the travel time of table 4-7. The marker stands at a share of the change of plug flow."""
    case.compare(compare("Travel time", "min", by_thesis, response.travel_minutes, within=MINUTES_TOLERANCE))
    height = response.before[PLUG_FLOW] + share * response.change[PLUG_FLOW]
    mark_published(ax, [by_thesis], [height], label="published travel time (table 4-7)")


def temperature_step(case: Case, *, length: int, is_discussed: bool) -> Figure:
    """Draw a step of the inlet temperature. `is_discussed` says whether section 4.1.2 describes this figure."""
    inlets = INLET_BEFORE, case["temperature"]
    flow = flow_range(case["size"], case["flow"])[0]
    response = _respond(case, inlets, (flow, flow), span=3.2)
    figure, (ax,) = panels()
    minutes = response.outlets.index
    ax.plot([minutes[0], 0, 0, minutes[-1]], [inlets[0], *inlets, inlets[1]], color=GREY, linewidth=1.2, label="inlet")
    _draw_outlets(ax, response)
    ax.set(xlabel="Time since the step (min)", ylabel="Temperature (°C)")

    _compare_travel_time(case, ax, response, MINUTES_AT_MINIMUM[LENGTHS.index(length)], share=0.5)
    case.state("Half of the step, with the wall", "min", response.minutes_to(0.5, WALL))
    settling = "99 % of the step, with the wall", "min"
    if length == LENGTHS[-1]:
        row = compare(*settling, _SETTLING_MINUTES, response.minutes_to(_SETTLED, WALL), percent=25)
        case.compare(row.differs(recorded=9.07, drift=0.2))
        mark_published(
            ax, [_SETTLING_MINUTES], [response.outlets[WALL].iloc[-1]], BLACK, "published: TYPE 604a is constant", "s"
        )
    else:
        case.state(*settling, response.minutes_to(_SETTLED, WALL))
    case.state("Cooling in the pipe at the end", "K", inlets[1] - response.outlets[PLUG_FLOW].iloc[-1])
    if is_discussed:
        gap = (response.outlets[GIVEN_U] - response.outlets[PLUG_FLOW]).abs().max()
        lead = response.minutes_to(0.5, WALL) - response.minutes_to(0.5, BURIED)
        case.compare(
            statement(
                "TYPE 31 against TYPE 709",
                "no visible difference",
                f"{gap:.3f} K apart",
                gap <= _INVISIBLE,
                tolerance=f"at most {_INVISIBLE} K",
            ),
            statement("TYPE 952 against TYPE 604a", "earlier", f"{lead:.2f} min earlier", lead > 0),
        )
    legend_below(figure, columns=2)
    return figure


def flow_step(case: Case, *, length: int) -> Figure:
    """Draw a step from the minimum to the maximum flow, at a constant inlet temperature."""
    inlet = case["temperature"]
    flows = flow_range(case["size"], case["flow"])
    response = _respond(case, (inlet, inlet), flows, span=3.2)
    figure, (ax, flow_ax) = panels(2, height=5.6, sharex=True, height_ratios=(4, 1))
    minutes = response.outlets.index
    ax.plot([minutes[0], minutes[-1]], [inlet, inlet], color=GREY, linewidth=1.2, label="inlet")
    _draw_outlets(ax, response)
    ax.set_ylabel("Temperature (°C)")
    ax.ticklabel_format(axis="y", useOffset=False)
    tonnes_per_hour = [3.6 * flow for flow in (flows[0], *flows, flows[1])]
    flow_ax.plot([minutes[0], 0, 0, minutes[-1]], tonnes_per_hour, color=BLACK, linewidth=1.5)
    flow_ax.set(xlabel="Time since the step (min)", ylabel="Flow (t/h)", ylim=(0, 1.2 * tonnes_per_hour[-1]))

    _compare_travel_time(case, ax, response, MINUTES_AT_MAXIMUM[LENGTHS.index(length)], share=1.0)
    case.state("Cooling before the step", "K", inlet - response.before[PLUG_FLOW])
    case.state("Cooling after the step", "K", inlet - response.outlets[PLUG_FLOW].iloc[-1])
    case.state("Cooling after the step, in soil", "K", inlet - response.outlets[BURIED].iloc[-1])
    legend_below(figure, columns=2)
    return figure
