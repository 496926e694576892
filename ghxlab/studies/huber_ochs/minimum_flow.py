"""Equation 3-18: the minimum flow of a borehole, which itself depends on the flow."""

import numpy as np
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.plots.style import BLACK, BLUE, GREEN, GREY, VERMILLION, draw_limit
from ghxlab.studies.huber_ochs import cases
from ghxlab.studies.huber_ochs.cases import SECONDS_IN_AN_HOUR
from ghxlab.studies.huber_ochs.flow_series import over_flows
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.drawing import legend_below, panels

PARAMETERS = (cases.FLUID, cases.TEMPERATURE, cases.FLOW, cases.DEPTH, cases.PIPE_SIZE)

_FLOWS = np.linspace(1000, 7000, 601)  # kg/h; the last is above the minimum for every value of the parameters


def minimum_flow_figure(case: Case) -> Figure:
    """Draw the minimum flow and the fluid temperatures over the flow that the plant really has."""
    plant = cases.plant_of(case, PARAMETERS)
    result = case.record(gx.design(plant))
    series = case.record(over_flows(plant, _FLOWS), "Along the curves")
    flow = SECONDS_IN_AN_HOUR * case["flow"]
    minimum_at_flow = SECONDS_IN_AN_HOUR * float(result.minimum_mass_flow.sum())
    minimum = SECONDS_IN_AN_HOUR * series.minimum_mass_flow.sum("borehole").values
    is_too_low = minimum > _FLOWS
    # The minimum jumps up where the flow turns turbulent, so a laminar flow can meet it while a higher flow does not.
    last_too_low = np.flatnonzero(is_too_low)[-1]
    around = [last_too_low, last_too_low + 1]
    solution = np.interp(0, (_FLOWS - minimum)[around], _FLOWS[around])
    case.state("Minimum flow at the plant's Rb", "kg/h", minimum_at_flow)
    case.state("Plant's flow, as a share of it", "%", 100 * flow / minimum_at_flow)
    case.state("Every flow is enough from", "kg/h", solution)
    case.state("Borehole resistance Rb", "m K/W", result.borehole_resistance[0])

    figure, (flows, temperatures) = panels(2, sharex=True, height=6.4)
    flows.plot(_FLOWS, minimum, color=GREEN, linewidth=2, label="minimum flow H / (cp Rb)")
    flows.plot(_FLOWS, _FLOWS, color=GREY, linewidth=1.5, label="the flow itself")
    flows.set(ylabel="Flow of both boreholes (kg/h)")
    temperatures.plot(_FLOWS, series.source_temperature, color=VERMILLION, linewidth=2, label="from the ground")
    temperatures.plot(_FLOWS, series.return_temperature, color=BLUE, linewidth=2, label="to the ground (return)")
    draw_limit(temperatures, float(result.freezing_point), "freezing point")
    temperatures.set(xlabel="Total flow (kg/h)", ylabel="Fluid temperature (°C)", xlim=(_FLOWS[0], _FLOWS[-1]))
    for ax in (flows, temperatures):
        ax.axvline(flow, color=BLACK, linestyle=":", label="the plant's flow")
        ax.fill_between(
            _FLOWS,
            0,
            1,
            where=is_too_low.tolist(),
            transform=ax.get_xaxis_transform(),
            color=GREY,
            alpha=0.15,
            linewidth=0,
            label="below the minimum",
        )
    legend_below(figure)
    return figure
