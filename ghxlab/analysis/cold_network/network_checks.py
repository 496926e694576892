"""The findings on a cold network as a whole: frost, parts without flow, the pipe model and the iteration."""

import numpy as np

from ghxlab.analysis.cold_network.network import ColdNetwork
from ghxlab.analysis.cold_network.network_run import NetworkRun
from ghxlab.analysis.cold_network.recording import Recording
from ghxlab.analysis.district.input_checks import check_cut_off
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray
from ghxlab.errors import named_items, quoted
from ghxlab.model.district.district import SOIL
from ghxlab.model.schema.units import significant

_NOTABLE_MISMATCH = 0.5  # K; it changes a COP by about 1 %
_NOTABLE_IMBALANCE = 1e-4  # of all heat that is moved
_IMPLAUSIBLE_HEAD = 6e5  # Pa, as in a plant
_JOULES_PER_KWH = 3.6e6


def check_network(run: NetworkRun, recording: Recording) -> None:
    """Add the findings, and remove the series that serve only these checks."""
    network, series = run.network, recording.series
    results, timeline = network.results, network.timeline
    timed_results = timeline.collector(results, np.arange(timeline.step_count))
    _check_fluid(network, series.pop("coldest_temperature"), series.pop("hottest_temperature"), timed_results)
    _check_soil(network, recording, timed_results)
    _check_cut_off(network, series["unmet_load"], timed_results)
    _check_solution(run, recording, timed_results)
    recording.pressures.check(series, timed_results)
    worst = int(recording.highest_head.argmax())
    results.flag(
        "high_pressure",
        recording.highest_head[worst] > _IMPLAUSIBLE_HEAD,
        f"The circulator of the consumer {{name}} needs {significant(recording.highest_head[worst] / 1e5, 3)} bar, far "
        "more than is usual. Enlarge the pipes, raise delta_t, or connect more boreholes in parallel.",
        name=quoted(network.heat_pumps.each[worst].name),
    )
    if network.pipes.has_rings or network.is_passive.sum() > 1:
        results.assume("The flow divides in the same way in the supply and in the return, at their mean viscosity.")
    if 0 not in network.plants and (run.source_flows[:, 0] < 0).any():
        results.assume(
            "Where the other sources feed more than the consumers take, the rest flows backwards through the first "
            "source, which leaves its temperature unchanged."
        )
    results.flag(
        "no_flow",
        not run.source_flows.any() and not network.plants,
        "No fluid flows, because no consumer that the source reaches has a load.",
    )


def _check_fluid(network: ColdNetwork, coldest: FloatArray, hottest: FloatArray, timed_results: Results) -> None:
    """Flag frost, and temperatures at which the fluid is not known. The extremes are in °C, as [step]."""
    properties = network.properties
    freezing_point = properties.freezing_point
    if np.isfinite(freezing_point - coldest.min()):
        network.results.add(frost_margin=coldest.min() - freezing_point)
    date = network.timeline.date(int(coldest.argmin()))
    timed_results.flag(
        "frost",
        coldest < freezing_point,
        f"The fluid would freeze: it falls to {coldest.min():.1f} °C in {date}, "
        f"and its freezing point is {round(freezing_point, 1) + 0:.1f} °C. Freezing itself is not simulated. Use more "
        "antifreeze, a smaller delta_t, or a stronger source.",
    )
    if not properties.is_constant:
        low, high = properties.temperatures[[0, -1]]
        timed_results.flag(
            "fluid_range",
            (hottest > high) | ((coldest < low) & (low > freezing_point)),
            f"The fluid leaves the range from {low:.4g} to {high:.4g} °C in which its properties are known. "
            "The properties at the nearer end of this range are used.",
        )


def _check_soil(network: ColdNetwork, recording: Recording, timed_results: Results) -> None:
    """Flag soil that freezes around the pipes, and bare pipes whose heat gain is only roughly described."""
    pipes, results = network.pipes, network.results
    coldest = recording.coldest_surface
    frozen = [quoted(pipes.labels[pipe]) for pipe in np.argsort(coldest) if coldest[pipe] < 0]
    timed_results.flag(
        "soil_frost",
        recording.series.pop("coldest_surface") < 0,
        f"The soil freezes around {{pipes}}, where it falls to {coldest.min():.1f} °C. Frozen soil can heave, and can "
        "freeze water pipes nearby. The heat that freezing releases is not counted.",
        pipes=named_items("pipe", frozen),
    )
    is_bare = pipes.touches_surroundings & (pipes.length > 0)
    is_bare &= pipes.column("casing_diameter") <= pipes.column("outer_diameter")
    results.flag(
        "ground_model",
        is_bare.any() and not pipes.is_buried.any(),
        "The bare pipes lie in no soil, so their outer surface has the temperature of the surroundings. That makes "
        "their heat gain far too high. Give surroundings.soil_conductivity, soil_volumetric_heat_capacity and depth.",
    )
    if (is_bare & pipes.is_buried).any() and pipes.district.simulation.pipe_model != SOIL:
        results.assume(
            "The soil has its steady resistance, so the bare pipes give less heat at short peaks than with "
            'simulation.pipe_model "soil".'
        )


def _check_cut_off(network: ColdNetwork, unmet: FloatArray, timed_results: Results) -> None:
    check_cut_off(network.pipes, 0.0, network.results)
    missed = significant(network.results.value("heat_unmet") / _JOULES_PER_KWH, 3)
    is_idle = network.is_passive & network.pipes.is_cut_off[network.pipes.source_node]
    advice = " A borefield on their side serves them only if it is the first source." * bool(is_idle.any())
    timed_results.flag(
        "unmet_load",
        unmet > 0,
        f"The consumers behind closed pipes miss {missed} kWh of heating and cooling. Open a pipe that leads to them."
        + advice,
    )


def _check_solution(run: NetworkRun, recording: Recording, timed_results: Results) -> None:
    results = run.network.results
    timed_results.flag(
        "not_converged",
        run.mismatch > _NOTABLE_MISMATCH,
        f"In some steps, the temperatures differ by up to {run.mismatch.max():.1f} K from those at which the COP and "
        "the fluid's properties were taken. This happens where the flow keeps changing between laminar and turbulent. "
        'Set hydraulics.transition of the borefield to "blend", or change the flow.',
    )
    heat = [results.value(name) for name in ("heat_delivered", "heat_lost", "heat_stored")]
    moved = run.network.timeline.step * (recording.extracted.sum() + recording.rejected.sum()) + np.abs(heat[1:]).sum()
    imbalance = abs(results.value("heat_supplied") - sum(heat))
    results.flag(
        "not_converged",
        imbalance > _NOTABLE_IMBALANCE * moved + 1.0,
        f"The heat balance is off by {100 * imbalance / (moved + 1.0):.2g} %, because the flows round a ring were not "
        "found exactly. Treat the totals as uncertain by that much.",
    )
