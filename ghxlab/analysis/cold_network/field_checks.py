"""The temperature limits of a cold network's borefields, and the findings that a plant's field would get."""

from itertools import permutations
from math import dist

import numpy as np

from ghxlab.analysis.cold_network.field_source import FieldSource
from ghxlab.analysis.cold_network.network_run import NetworkRun
from ghxlab.analysis.ground.groundwater_benefit import report_groundwater_benefit
from ghxlab.analysis.ground.simplifications import check_simplifications
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.pump_energy import hydraulic_series
from ghxlab.analysis.simulation.simulate import check_borehole_resistance
from ghxlab.analysis.simulation.simulation_inputs import SimulationState
from ghxlab.analysis.simulation.temperature_limits import LimitCheck
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import quoted
from ghxlab.model.district.district import source_names
from ghxlab.model.district.positions import node_positions
from ghxlab.model.plant.loads import MEAN_FLUID
from ghxlab.physics.ground.step_responses import line_source
from ghxlab.physics.pipes.circuit_stepping import INLET, OUTLET, POWER, WALL

_HIGH_LOAD = 0.5  # of a field's peak load or flow; below both, few heat pumps run, and laminar flow is harmless
_NOTABLE_NEIGHBOUR = 0.1  # K


def limit_checks(run: NetworkRun, field: FieldSource) -> list[LimitCheck]:
    """Return a check over all steps for each of the field's limits that applies in at least one step.

    A limit of the heat pump inlet holds for every heat pump of the network, each by its own load.
    """
    limits = field.inputs.plant.limits
    of_field = run.sources[:, :, field.number]
    checks = []
    for row, (name, sign, limit) in enumerate((("minimum", 1, limits.minimum), ("maximum", -1, limits.maximum))):
        if limits.applies_to == MEAN_FLUID:
            temperatures, applies = (of_field[INLET] + of_field[OUTLET]) / 2, sign * of_field[POWER] > 0
        else:
            temperatures, applies = run.extreme_inlets[row], np.isfinite(run.extreme_inlets[row])
        if limit is not None and applies.any():
            checks.append(LimitCheck(name, sign, limit, applies, temperatures))
    return checks


def report_fields(run: NetworkRun, results: Results, depth_sensitivity: float) -> dict[str, FloatArray]:
    """Report the extremes and the findings of all borefields, and return the series of the first one."""
    states = {field: _state(run, field) for field in run.fields}
    for field, state in states.items():
        if state is None:
            field.results.flag(
                "no_flow",
                True,
                "No fluid flows through this borefield. Check for closed pipes, or give its source a mass_flow.",
            )
        else:
            _check_field(run, field, state, depth_sensitivity)
        results.include(field.results, f"{field.key}: ", in_assumptions=len(run.fields) > 1)
    if running := [state for state in states.values() if state is not None]:
        results.add(
            lowest_temperature=min(each.fluid_temperature.min() for each in running),
            highest_temperature=max(each.fluid_temperature.max() for each in running),
            lowest_outlet_temperature=min(each.outlet_temperature.min() for each in running),
            highest_outlet_temperature=max(each.outlet_temperature.max() for each in running),
        )
    if benefits := [
        field.results.value("groundwater_benefit")
        for field in states
        if field.results.values("groundwater_benefit") is not None
    ]:
        results.add(groundwater_benefit=max(benefits))
    _check_neighbours(run, results)
    if not run.fields:
        return {}
    first = run.fields[0]
    of_first = run.sources[:, :, first.number]
    resistance = np.zeros(of_first.shape[1])
    if (state := states[first]) is not None:
        resistance[state.running_steps] = state.borehole_resistance
    return {
        "ground_load": run.sources[POWER][:, [field.number for field in run.fields]].sum(axis=1),
        "wall_temperature": of_first[WALL].copy(),
        "fluid_temperature": (of_first[INLET] + of_first[OUTLET]) / 2,
        "inlet_temperature": of_first[INLET].copy(),
        "outlet_temperature": of_first[OUTLET].copy(),
        "borehole_resistance": resistance,
    }


def _state(run: NetworkRun, field: FieldSource) -> SimulationState | None:
    return field.state(run.source_flows[:, field.number], *run.sources[[INLET, OUTLET, WALL, POWER], :, field.number])


def _check_field(run: NetworkRun, field: FieldSource, state: SimulationState, depth_sensitivity: float) -> None:
    inputs, results = field.inputs, field.results
    timeline, limits = inputs.timeline, inputs.plant.limits
    timed_results = timeline.collector(results, state.running_steps)
    for check in limit_checks(run, field):
        timed_results.flag(
            "limit_exceeded",
            check.excesses > 0,
            f"The {limits.applies_to} temperature reaches {check.extreme:.2f} °C in {timeline.date(check.worst)}, but "
            f"limits.{check.name} is {check.limit:.4g} °C. Increase borehole.depth, or add boreholes.",
        )
    if "applies_to" not in limits.given() and limits.given():
        results.assume("The temperature limits apply to the mean of the field's inlet and outlet temperatures.")
    check_borehole_resistance(inputs, state, results)
    state.ground_model.report(inputs.duration, results)
    check_simplifications(inputs, state, results, depth_sensitivity)
    report_groundwater_benefit(inputs, state, results)
    load = np.abs(state.ground_load)
    is_high = (load >= _HIGH_LOAD * load.max()) | (state.mass_flow >= _HIGH_LOAD * state.mass_flow.max())
    hydraulic_series(inputs, state, results, regime_matters=is_high)
    results.assume("Laminar flow in the boreholes is reported only at half of their peak load or peak flow, or more.")
    if (run.source_flows[:, field.number] < 0).any():
        results.assume(
            "Where the other sources feed more than the consumers take, the rest flows backwards through here."
        )


def _check_neighbours(run: NetworkRun, results: Results) -> None:
    """Flag a borefield that lies so near to another one that it would notably change that one's temperature."""
    if len(run.fields) < 2:
        return
    results.assume("The borefields do not warm or cool each other through the ground.")
    network = run.network
    names = source_names(network.district)
    duration = network.timeline.end_times[-1:]
    effects = []
    for cause, affected in permutations(run.fields, 2):
        ground = cause.inputs.ground
        distance = _distance(run, cause.number, affected.number)
        # Fields cannot overlap, so their middles are at least this far apart, wherever their nodes are.
        apart = max(distance, _radius(cause) + _radius(affected), 5.0)
        g = line_source(ground.diffusivity * duration / apart**2)[0]
        change = abs(run.sources[POWER, :, cause.number].mean()) * ground.resistance_per_g * g
        effects.append((change, distance, names[cause.number], names[affected.number]))
    change, distance, cause_name, affected_name = max(effects)
    results.flag(
        "ground_model",
        change > _NOTABLE_NEIGHBOUR,
        f"The nodes of the borefields {{cause}} and {{affected}} are at most {distance:.0f} m apart. The first may "
        f"change the temperature of the second by roughly {change:.1f} K through the ground, and this is not "
        "simulated. Enter them as one borefield, or add a margin to the depth.",
        cause=quoted(cause_name),
        affected=quoted(affected_name),
    )


def _radius(field: FieldSource) -> float:
    """Return how far the field's boreholes lie from its middle on average, in m."""
    middles = floats(field.inputs.ground.geometry.middles())
    return float(np.linalg.norm(middles - middles.mean(axis=0), axis=1).mean())


def _distance(run: NetworkRun, one: int, other: int) -> float:
    """Return the distance between two sources' nodes in m: on the map, or else the shortest one along the pipes."""
    pipes = run.network.pipes
    start, end = pipes.source_node[[one, other]]
    if start == end:
        return 0.0
    if (positions := node_positions(run.network.district)) is not None:
        return dist(positions[pipes.nodes[start]], positions[pipes.nodes[end]])
    lengths = np.full(len(pipes.nodes), np.inf)
    lengths[start] = 0.0
    ends, other_ends = np.append(pipes.near_node, pipes.far_node), np.append(pipes.far_node, pipes.near_node)
    while ((onward := lengths[ends] + np.tile(pipes.length, 2)) < lengths[other_ends]).any():
        np.minimum.at(lengths, other_ends, onward)
    return float(lengths[end])
