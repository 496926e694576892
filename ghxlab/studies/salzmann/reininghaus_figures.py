"""The figures on Reininghaus: temperatures and flows over two weeks, and profiles along the longest route."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.plots.style import BLACK, BLUE, GREY, VERMILLION
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, mark_published, panels
from ghxlab.studies.reproduction.parameters import Parameter
from ghxlab.studies.rows import Row, compare, statement
from ghxlab.studies.salzmann.reininghaus import FITTED_LAYOUT, SCALED_LOAD, published_results, second_week_row
from ghxlab.studies.salzmann.reininghaus_cases import (
    FLUID,
    HOUR,
    INSULATION,
    LOAD,
    ROUGHNESS,
    SECOND_WEEK,
    STANET,
    STEP_TIME,
    TRNSYS,
    TRNSYS_CONSTANT_SOIL,
    Program,
    Setup,
    coldest_instant,
    farthest_supply,
    pipe_model_parameter,
    recorded_run,
    setup_of,
    simulated,
    temperature_parameter,
)
from ghxlab.studies.salzmann.reininghaus_differences import compare_in_case

BOTH = (STANET, TRNSYS)
_DAY = 24 * HOUR
_TIME_STEP = 15  # minutes; no instant is known more closely
_TIME_LABEL = "Time since 1 February, 0:00 (days)"
_COLOURS = {STANET: BLUE, TRNSYS: VERMILLION, TRNSYS_CONSTANT_SOIL: VERMILLION}
_MARKERS = {STANET: "o", TRNSYS: "s", TRNSYS_CONSTANT_SOIL: "s"}
_SHORT_NAMES = {STANET: "steady", TRNSYS: "soil", TRNSYS_CONSTANT_SOIL: "constant soil"}
_FARTHEST = {1: "M", 2: "M", 3: "O", 4: "M", 5: "O", 6: "O", 7: "O"}  # as the captions name it
# What section 4.4.4 says about the delay in a case: it is longer or shorter than in another case.
_DELAY_ORDER = {3: ("longer", 2), 4: ("longer", 3), 5: ("longer", 3), 6: ("shorter", 5)}
_ALL_CASES_SCALE = (30, 100)  # °C


def parameters(number: int, programs: tuple[Program, ...], *, pressures: bool) -> tuple[Parameter, ...]:
    """Return the parameters of a figure. The pipe model of the last program can be chosen."""
    hydraulic = (ROUGHNESS,) if pressures else ()
    model = pipe_model_parameter(programs[-1].pipe_model)
    if len(programs) > 1:
        model = replace(model, help="This model is compared with the steady one.")
    return (temperature_parameter(number), LOAD, INSULATION, *hydraulic, FLUID, model)


class _Curve:
    """A run of ghxlab that stands for one of the thesis's programs, with that program's published results."""

    def __init__(self, case: Case, setup: Setup, program: Program) -> None:
        self.run = recorded_run(case, setup)
        self.coldest = coldest_instant(self.run)
        self.program = program
        self.published = published_results(setup.number).T[program.name]
        self.colour = _COLOURS[program]
        self.label = f'Computed, pipe model "{setup.pipe_model}"'
        is_counterpart = setup.pipe_model == program.pipe_model
        self.name = _SHORT_NAMES[program] if is_counterpart else f"chosen model ({setup.pipe_model})"

    def mark(self, ax: Axes, x: float, y: float) -> None:
        mark_published(ax, [x], [y], self.colour, f"Published, {self.program.name}", _MARKERS[self.program])

    def mark_extremes(self, ax: Axes, unit: str, *quantities: str) -> None:
        for quantity in quantities:
            self.mark(ax, self.published[f"time of {quantity} (h)"] / 24, self.published[f"{quantity} ({unit})"])

    def minimum_supply_row(self) -> Row:
        expected = self.published["lowest supply temperature (degC)"]
        row = compare(f"Minimum supply, {self.name}", "°C", expected, farthest_supply(self.coldest), within=1)
        return row.calibrated(FITTED_LAYOUT)

    def flow_rows(self) -> Iterator[Row]:
        for name, column, flow in (
            ("Peak flow", "peak flow (t/h)", self.run.highest_mass_flow),
            ("Minimum flow", "lowest flow (t/h)", self.run.lowest_mass_flow),
        ):
            row = compare(f"{name}, {self.name}", "t/h", self.published[column], 3.6 * flow, percent=1.5)
            yield row.calibrated(SCALED_LOAD)

    def coldest_time_row(self) -> Row:
        expected = self.published["time of lowest supply temperature (h)"]
        hour = self.coldest.time / HOUR
        return compare(f"Time of the minimum supply, {self.name}", "h", expected, hour, within=_TIME_STEP / 60)


def _curves(case: Case, number: int, programs: tuple[Program, ...], *, pressures: bool) -> list[_Curve]:
    chosen = setup_of(case, number, parameters(number, programs, pressures=pressures))
    fixed = [_Curve(case, replace(chosen, pipe_model=program.pipe_model), program) for program in programs[:-1]]
    return [*fixed, _Curve(case, chosen, programs[-1])]


def _farthest_row(number: int, run: xr.Dataset) -> Row:
    name = run.farthest_consumer.item()
    row = statement("Farthest consumer", _FARTHEST[number], name, name == _FARTHEST[number])
    return row.imposed("the network layout is inferred from this statement.")


def all_consumers(program: Program, case: Case) -> Figure:
    """Return figure 4-37 or 4-40: every consumer's supply temperature, and the return and the flow at the source."""
    (curve,) = _curves(case, 1, (program,), pressures=False)
    run = curve.run
    days = run.time / _DAY
    farthest = run.farthest_consumer.item()
    figure, (supply, back, flow) = panels(3, height=7, sharex=True, height_ratios=(3, 2, 2))
    supply.plot(days, run.source_supply_temperature, "--", color=BLACK, label="Supply at the source")
    others = run.supply_temperature.drop_sel(consumer=farthest)
    supply.plot(days, others, color=GREY, linewidth=0.6)[0].set_label(f"The other {others.consumer.size} consumers")
    supply.plot(days, farthest_supply(run), color=curve.colour, label=curve.label)
    back.plot(days, run.return_temperature, color=curve.colour)
    flow.plot(days, 3.6 * run.mass_flow, color=curve.colour)
    curve.mark_extremes(supply, "degC", "lowest supply temperature")
    curve.mark_extremes(back, "degC", "lowest return temperature", "highest return temperature")
    curve.mark_extremes(flow, "t/h", "lowest flow", "peak flow")
    supply.set_ylabel(f"Supply at {farthest} and at\nthe other consumers (°C)")
    back.set_ylabel("Return at\nthe source (°C)")
    flow.set(xlabel=_TIME_LABEL, ylabel="Flow at\nthe source (t/h)")
    legend_below(figure, 2)

    coldest = str(run.supply_temperature.min("time").idxmin().item())
    rows = [curve.minimum_supply_row(), *curve.flow_rows()]
    for name, side in (("Minimum", "lowest"), ("Maximum", "highest")):
        expected = curve.published[f"{side} return temperature (degC)"]
        rows.append(
            compare(f"{name} return, {curve.name}", "°C", expected, run[f"{side}_return_temperature"], within=1)
        )
    hour = run.mass_flow.idxmin() / HOUR
    when = compare(
        "Time of the minimum flow", "h", curve.published["time of lowest flow (h)"], hour, within=_TIME_STEP / 60
    )
    rows += [
        statement("Coldest consumer", "M", coldest, coldest == "M").calibrated(FITTED_LAYOUT),
        when.imposed("the assumed load has its minimum at this time."),
        curve.coldest_time_row(),
    ]
    compare_in_case(case, 1, rows)
    return figure


def farthest_consumer(number: int, case: Case) -> Figure:
    """Return the supply temperature at the farthest consumer and the flow at the source, in two pipe models."""
    curves = _curves(case, number, BOTH, pressures=False)
    steady, dynamic = curves
    figure, axes = panels(3 if number == 7 else 2, height=7.6 if number == 7 else 6)
    supply, flow = axes[:2]
    days = steady.run.time / _DAY
    supply.plot(days, steady.run.source_supply_temperature, "--", color=BLACK, label="Supply at the source")
    for curve in curves:
        width = 2.4 if curve is steady else 1.3  # so that both show where they coincide
        supply.plot(days, farthest_supply(curve.run), color=curve.colour, linewidth=width, label=curve.label)
        flow.plot(days, 3.6 * curve.run.mass_flow, color=curve.colour, linewidth=width)
        curve.mark_extremes(supply, "degC", "lowest supply temperature")
        curve.mark_extremes(flow, "t/h", "lowest flow", "peak flow")
    supply.set_ylabel(f"Supply at\nconsumer {steady.run.farthest_consumer.item()} (°C)")
    flow.set(xlabel=_TIME_LABEL, ylabel="Flow at\nthe source (t/h)")

    rows = [curve.minimum_supply_row() for curve in curves]
    rows += [*dynamic.flow_rows(), *steady.flow_rows()]
    rows += [second_week_row(number, f"Second week's mean, {curve.name}", curve.run) for curve in curves]
    rows.append(_farthest_row(number, steady.run))
    if number == 7:
        rows += _draw_step(axes[2], steady, dynamic)
    legend_below(figure, 2)
    compare_in_case(case, number, rows)
    return figure


def _draw_step(ax: Axes, steady: _Curve, dynamic: _Curve) -> list[Row]:
    """Draw the hours around the step of case 7, and return the comparisons with what the text says about them."""
    hours = slice(STEP_TIME - 2 * HOUR, STEP_TIME + 10 * HOUR)
    rises = []
    for curve in (steady, dynamic):
        temperature = farthest_supply(curve.run).sel(time=hours)
        ax.plot((temperature.time - STEP_TIME) / HOUR, temperature, color=curve.colour, linewidth=2)
        rises.append(float(temperature.diff("time").max()))
    ax.set(xlabel="Time since the step at the source (h)", ylabel="Supply at O,\nenlarged (°C)")
    flows = 3.6 * steady.run.mass_flow
    before = float(flows.sel(time=slice(0, STEP_TIME - 1)).mean())
    after = float(flows.sel(time=slice(STEP_TIME + 1, 2 * STEP_TIME)).mean())
    return [
        statement(
            "Steepest rise in one time step",
            "steeper in STANET than in TRNSYS",
            f"{rises[0]:.1f} K against {rises[1]:.1f} K",
            rises[0] > rises[1],
            numbers=[rises[1]],
        ),
        statement(
            "Mean flow on the days before and after the step",
            "falls",
            f"{before:.0f} and {after:.0f} t/h",
            after < before,
        ),
    ]


def route_profile(
    number: int, programs: tuple[Program, ...], case: Case, *, pressures: bool = True, wide_scale: bool = False
) -> Figure:
    """Return the supply temperature and the pressure difference along the route to the farthest consumer."""
    curves = _curves(case, number, programs, pressures=pressures)
    run = curves[0].run
    route = _route(run)
    distances = run.distance.sel(node=route).to_numpy()
    figure, axes = panels(2 if pressures else 1, height=6.2 if pressures else 4.4, sharex=True)
    rows = [curve.minimum_supply_row() for curve in curves]
    for curve in curves:
        style: dict[str, Any] = {
            "color": curve.colour,
            "marker": ".",
            "linestyle": "--" if curve is not curves[0] else "-",
        }
        label = f"{curve.label}; coldest on {_date(float(curve.coldest.time))}"
        axes[0].plot(distances, curve.coldest.node_supply_temperature.sel(node=route), label=label, **style)
        curve.mark(axes[0], distances[-1], curve.published["lowest supply temperature (degC)"])
        if pressures:
            slowest = curve.run.sel(time=float(curve.run.mass_flow.sel(time=SECOND_WEEK).idxmin()))
            axes[1].plot(distances, slowest.node_pressure_difference.sel(node=route) / 1e5, **style)
            expected = curve.published["lowest pressure (bar)"]
            curve.mark(axes[1], 0, expected)
            if curve.program == STANET:  # the pressures of TRNSYS leave out the consumer
                row = compare(
                    "Pressure difference at the source", "bar", expected, slowest.pressure_drop / 1e5, percent=10
                )
                rows.append(row.calibrated(FITTED_LAYOUT))
    axes[0].set_ylabel("Supply temperature at\nthe coldest instant (°C)")
    if wide_scale:
        axes[0].set_ylim(min(_ALL_CASES_SCALE[0], axes[0].get_ylim()[0]), _ALL_CASES_SCALE[1])
    if pressures:
        axes[1].set_ylabel("Pressure difference at\nthe minimum flow (bar)")
        axes[1].set_ylim(0, 1.06 * axes[1].get_ylim()[1])
    axes[-1].set_xlabel(f"Distance from the source on the route to consumer {run.farthest_consumer.item()} (m)")
    legend_below(figure, 1)

    rows += _delay_rows(number, *curves) if len(curves) > 1 else [curves[0].coldest_time_row()]
    compare_in_case(case, number, [*rows, _farthest_row(number, run)])
    return figure


def _route(run: xr.Dataset) -> list[str]:
    """Return the nodes from the source to the farthest consumer."""
    upstream = dict(zip(run.far_node.values, run.near_node.values, strict=True))
    nodes = [run.consumer_node.sel(consumer=run.farthest_consumer.item()).item()]
    while nodes[0] in upstream:
        nodes.insert(0, upstream[nodes[0]])
    return nodes


def _date(seconds: float) -> str:
    """Return a time of the simulation, which starts on 1 February, as a date."""
    days, minutes = divmod(round(seconds / 60), 24 * 60)
    return f"{days + 1} February, {minutes // 60}:{minutes % 60:02}"


def _delay_rows(number: int, steady: _Curve, dynamic: _Curve) -> list[Row]:
    """Compare how much later the farthest consumer is coldest with thermal capacity than without."""
    column = "time of lowest supply temperature (h)"
    expected = 60 * (dynamic.published[column] - steady.published[column])
    delay = float(dynamic.coldest.time - steady.coldest.time) / 60
    rows = [compare("Delay of the minimum", "min", expected, delay, within=_TIME_STEP)]
    if number in _DELAY_ORDER:
        word, other = _DELAY_ORDER[number]
        times = [float(coldest_instant(simulated(Setup(other, program.pipe_model))).time) for program in BOTH]
        other_delay = float(np.diff(times)[0]) / 60
        holds = delay > other_delay if word == "longer" else delay < other_delay
        computed = f"{delay:.0f} against {other_delay:.0f} min"
        rows.append(statement(f"Delay against case {other}", word, computed, holds, numbers=[delay]))
    return rows
