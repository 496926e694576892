"""The depth by ASHRAE's three pulses, from the loads and resistances of a simulation."""

import numpy as np

from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.simulation.temperature_limits import approaches
from ghxlab.model.plant.loads import MEAN_FLUID
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.physics.ground.peak_load_response import three_pulse_length

_PEAK, _MONTH = 6 * 3600.0, YEAR / 12
_NEAR_ENOUGH, _MAX_STEPS = 0.03, 30


def ashrae_depth(inputs: SimulationInputs, state: SimulationState, bounds: tuple[float, float]) -> float:
    """NaN if the equation has no answer within the bounds. It is implicit, since g depends on the depth."""
    depth = own = float(np.mean(inputs.ground.geometry.depth))
    before: tuple[float, float] | None = None
    for _ in range(_MAX_STEPS):
        lack = _needed(inputs, state, depth / own) - depth
        if not np.isfinite(lack):
            break
        slope = -1.0 if before is None else min((lack - before[1]) / (depth - before[0]), -0.05)
        aim = depth - lack / slope
        if abs(aim - depth) < (_NEAR_ENOUGH if before else _NEAR_ENOUGH**2) * depth:
            return aim if bounds[0] <= aim <= bounds[1] else np.nan
        before, depth = (depth, lack), float(np.clip(aim, *bounds))
        if depth == before[0]:
            break
    return np.nan


def _needed(inputs: SimulationInputs, state: SimulationState, scale: float) -> float:
    timeline, limits, ground = inputs.timeline, inputs.plant.limits, inputs.ground
    depths = np.array(ground.geometry.depth)
    times = np.array([inputs.duration + _MONTH + _PEAK, _MONTH + _PEAK, _PEAK])
    g = state.ground_model.stretched(scale).g(times)
    gradient = inputs.plant.ground.gradient if inputs.plant.ground else 0.0
    undisturbed = inputs.undisturbed + gradient * (scale - 1) * (depths @ depths / depths.sum()) / 2
    loads = np.zeros(timeline.steps)
    loads[state.steps] = state.load
    starts = np.append(timeline.month_starts, timeline.steps)
    months, lengths = np.searchsorted(starts, state.steps, side="right"), []
    for each in approaches(limits, state):
        # A heat pump that switches draws most from warm ground, so its peak is sought in the month that binds.
        sought = (
            np.ones(len(months), dtype=bool)
            if "room_temperature" not in state.by_unit
            else months == months[each.worst]
        )
        peak = int(np.where(sought, each.sign * state.load, -np.inf).argmax())
        month = months[peak]
        # Years that work against the peak have not yet done so in the first of them.
        yearly = max(each.sign * loads.mean(), 0.0)
        pulses = yearly, each.sign * loads[starts[month - 1] : starts[month]].mean(), abs(state.load[peak])
        to_mean = 0.0 if limits.applies_to == MEAN_FLUID else abs(state.half_delta_t[peak])
        span = each.sign * (undisturbed - each.limit) + to_mean
        resistance = state.resistance[np.abs(state.load - state.load[peak]) <= 0.001 * pulses[2]].max()
        lengths.append(
            three_pulse_length(pulses, (g[0], g[1], g[2]), ground.conductivity, resistance, span)
            if span > 0
            else np.inf
        )
    return float(max(lengths) / len(depths))
