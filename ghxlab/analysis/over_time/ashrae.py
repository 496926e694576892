"""The depth by ASHRAE's three pulses, from the loads and resistances of a simulation."""

from dataclasses import replace

import numpy as np

from ghxlab.analysis.over_time.coupling import Coupling, State
from ghxlab.analysis.over_time.limits import approaches
from ghxlab.model.loads import MEAN_FLUID
from ghxlab.model.series import YEAR
from ghxlab.physics.ground import three_pulse_length

_PEAK, _MONTH = 6 * 3600.0, YEAR / 12
_NEAR_ENOUGH, _MOST_STEPS = 0.03, 30


def ashrae_depth(coupling: Coupling, state: State, bounds: tuple[float, float]) -> float:
    """NaN if the equation has no answer within the bounds. It is implicit, since g depends on the depth."""
    depth = own = float(np.mean(coupling.ground.geometry.depth))
    before: tuple[float, float] | None = None
    for _ in range(_MOST_STEPS):
        lack = _needed(coupling, state, depth / own) - depth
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


def _needed(coupling: Coupling, state: State, scale: float) -> float:
    timeline, limits, ground = coupling.timeline, coupling.plant.limits, coupling.ground
    depths = np.array(ground.geometry.depth)
    scaled = replace(ground, geometry=replace(ground.geometry, depth=tuple((scale * depths).tolist())))
    times = np.array([timeline.years * YEAR + _MONTH + _PEAK, _MONTH + _PEAK, _PEAK])
    g = scaled.g(times, coupling.horizon)
    gradient = coupling.plant.ground.gradient if coupling.plant.ground else 0.0
    undisturbed = coupling.undisturbed + gradient * (scale - 1) * (depths @ depths / depths.sum()) / 2
    loads = np.zeros(timeline.steps)
    loads[coupling.demand.steps] = state.load
    starts = np.append(timeline.month_starts, timeline.steps)
    lengths = []
    for each in approaches(limits, state):
        peak = int((each.sign * state.load).argmax())
        month = np.searchsorted(starts, coupling.demand.steps[peak], side="right")
        # Years that work against the peak have not yet done so in the first of them.
        yearly = max(each.sign * loads.mean(), 0.0)
        pulses = yearly, each.sign * loads[starts[month - 1] : starts[month]].mean(), abs(state.load[peak])
        to_mean = 0.0 if limits.applies_to == MEAN_FLUID else abs(state.half_spread[peak])
        span = each.sign * (undisturbed - each.limit) + to_mean
        resistance = state.resistance[each.sign * state.load >= 0.999 * pulses[2]].max()
        lengths.append(
            three_pulse_length(pulses, (g[0], g[1], g[2]), ground.conductivity, resistance, span)
            if span > 0
            else np.inf
        )
    return float(max(lengths) / len(depths))
