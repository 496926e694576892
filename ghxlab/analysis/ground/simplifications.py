"""Findings for the simplifications of the ground model that may change the required depth by more than 2 %.

Each is estimated for the coldest and the warmest step alone, which costs far less than a second simulation.
"""

from dataclasses import dataclass, replace

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.simulation.temperature_limits import approaches
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import SolverError
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.physics.ground.borehole_resistance import effective_resistance
from ghxlab.physics.ground.peak_load_response import ground_resistance

NOTABLE_COST = 0.02
# In large fields, the depth changes by up to a third more than the fluid's distance from the undisturbed temperature.
USUAL_LEVERAGE = 4 / 3
MODEL_ERROR = 0.05  # K; about what separates this model from others of its kind
# Against a solution of every segment in every hour, up to this share of the correction for a changing flow was wrong.
_ERROR_OF_CHANGING_FLOW = 1 / 3
_NOTABLE_CHANGE_OF_FLOW = 0.1
# Without the geometry Ra is taken as 4 Rb, but a double U-tube may have half of that.
_LOWEST_INTERNAL_SHARE = 0.5


@dataclass(frozen=True)
class _Extreme:
    """The coldest step in which heat is drawn (`sign` 1), or the warmest in which it is put in (-1).

    `index` counts the steps in which the pump runs. `gap` is the fluid's distance from the undisturbed temperature, and
    `allowed` is that of the limit, both in K.
    """

    sign: int
    index: int
    gap: float
    allowed: float


def check_simplifications(inputs: SimulationInputs, state: SimulationState, results: Results, leverage: float) -> None:
    """`leverage` is the relative change of the depth that makes up for a relative change of the `gap`."""
    extremes = _extremes(inputs, state)
    if not extremes:
        return
    estimates = _Estimates(inputs, state)

    def flag(colder: list[float], is_signed: bool, cause: str, remedy: str) -> None:
        errors = [each.sign * by if is_signed else abs(by) for each, by in zip(extremes, colder, strict=True)]
        present = max(each.gap / each.allowed for each in extremes)
        needed, error = max(((each.gap + by) / each.allowed, by) for each, by in zip(extremes, errors, strict=True))
        cost = leverage * (needed / present - 1)
        if abs(cost) > NOTABLE_COST and abs(error) > MODEL_ERROR:
            direction = ("too optimistic" if cost > 0 else "too pessimistic") if is_signed else "uncertain"
            effect = f"The fluid's extreme temperature is {direction} by about {abs(error):.1f} K"
            results.flag(
                "ground_model",
                True,
                f"{cause} {effect}, and the required depth by about {100 * abs(cost):.0f} %. {remedy}",
            )

    model, u_tubes = state.ground_model, inputs.u_tubes
    try:
        if model.mixed_share < 1:
            flag(
                [estimates.of_uniform_wall(each) for each in extremes],
                True,
                "The ground model gives all boreholes the same wall temperature, but real boreholes share only their "
                "inlet temperature.",
                'Set simulation.ground_model to "mixed inlet", unless you compare with a tool that has a uniform wall.',
            )
        else:
            flag(
                [estimates.of_changing_flow(each) for each in extremes],
                False,
                "The flow is low and changes with time, which the ground model follows only approximately.",
                "Raise the flow at part load, or allow for this in the depth.",
            )
        if inputs.plant.ground and (gradient := inputs.plant.ground.gradient):
            flag(
                [gradient * estimates.of_gradient(each) for each in extremes],
                True,
                "The ground model takes the mean undisturbed temperature along the boreholes, but with this gradient "
                "and flow the fluid feels some depths more than others.",
                "Allow for this in the depth. A higher flow through equal boreholes reduces it.",
            )
    except SolverError as error:
        results.flag("ground_model", True, f"The simplifications of the ground model could not be checked: {error}")
    if (u_tubes.is_computed & ~u_tubes.has_geometry).any():
        flag(
            [estimates.of_unknown_geometry(each) for each in extremes],
            False,
            "The flow is low enough for heat to pass between the legs of the U-tubes, but their position is not given.",
            "Give borehole.pipe_offset and borehole.grout_conductivity.",
        )


def _extremes(inputs: SimulationInputs, state: SimulationState) -> list[_Extreme]:
    ground = inputs.undisturbed
    found = [
        _Extreme(each.sign, each.worst, each.sign * (ground - each.extreme), each.sign * (ground - each.limit))
        for each in approaches(inputs.plant.limits, state)
    ]
    if not found or min(each.allowed for each in found) <= 0:
        # Without usable limits, the extreme that lies further from the undisturbed temperature counts.
        gaps = {sign: np.where(sign * state.load > 0, sign * (ground - state.mean), 0.0) for sign in (1, -1)}
        found = [_Extreme(sign, int(gap.argmax()), float(gap.max()), 1.0) for sign, gap in gaps.items()]
    return [each for each in found if each.gap > 0]


class _Estimates:
    """By how much colder the fluid would be at an extreme without a simplification, in K unless stated otherwise."""

    def __init__(self, inputs: SimulationInputs, state: SimulationState) -> None:
        self._inputs, self._state, self._model = inputs, state, state.ground_model
        step = inputs.timeline.step
        self._lags = np.unique(np.ceil(np.geomspace(1, inputs.duration / step, 200))) * step

    def of_uniform_wall(self, extreme: _Extreme) -> float:
        return self._cooling(extreme, self._state.load, self._model.mixed.g(self._lags) - self._model.g(self._lags))

    def of_changing_flow(self, extreme: _Extreme) -> float:
        """Without a sign. It has a part for the heat along each borehole, and one for its split among the boreholes."""
        state, model, index = self._state, self._model, [extreme.index]
        if state.has_constant_flow:
            return 0.0
        along = among = 0.0
        if model.follows_the_flow:
            crowding = model.crowding(state.mass_flow)
            g = model.mixed.g_of_short_circuit(self._lags)
            along = crowding[extreme.index] * self._cooling(extreme, crowding * state.load, g)
        there = replace(model, fed=state.tables.fed(state.mean[index], state.log_flow[index]))
        if np.abs(there.fed.capacity_rate / model.fed.capacity_rate - 1).max() > _NOTABLE_CHANGE_OF_FLOW:
            at_extreme, typical = (each.mixed.without_short_circuit.g(self._lags) for each in (there, model))
            among = self._cooling(extreme, state.load, at_extreme - typical)
        return _ERROR_OF_CHANGING_FLOW * abs(along) + abs(among)

    def of_gradient(self, extreme: _Extreme) -> float:
        """For each K/m of the gradient, and so in m."""
        geometry = self._inputs.ground.geometry
        mean_depth = np.average(floats(geometry.buried_depth) + floats(geometry.depth) / 2, weights=geometry.depth)
        since_the_start = self._time(extreme) + self._inputs.plant.simulation.warm_up_years * YEAR
        return float(mean_depth - self._model.mixed.depth_felt(floats([since_the_start]))[0])

    def of_unknown_geometry(self, extreme: _Extreme) -> float:
        inputs, state, index = self._inputs, self._state, [extreme.index]
        fed, depth = state.tables.fed(state.mean[index], state.log_flow[index]), floats(inputs.ground.geometry.depth)
        is_unknown = (inputs.u_tubes.is_computed & ~inputs.u_tubes.has_geometry)[inputs.loop.is_open, 0]
        rate, local, internal, effective = (each[is_unknown, 0] for each in fed)
        more = np.zeros_like(depth)
        more[is_unknown] = effective_resistance(local, _LOWEST_INTERNAL_SHARE * internal, depth[is_unknown], rate)
        more[is_unknown] -= effective
        heat_share = fed.capacity_rate[:, 0] * state.tables.closed_shares(fed)[:, 0]
        return float(np.average(more, weights=heat_share) * state.load[extreme.index] / inputs.ground.length)

    def _time(self, extreme: _Extreme) -> float:
        return float(self._inputs.timeline.ends[self._state.steps[extreme.index]])

    def _cooling(self, extreme: _Extreme, load: FloatArray, g: FloatArray) -> float:
        """What the earlier loads do through a g-function at `_lags`. The years of a warm-up are like the first."""
        timeline, ground = self._inputs.timeline, self._inputs.ground
        in_each_step = np.bincount(self._state.steps + 1, load, timeline.steps + 1)
        ends, heat = np.append(0, timeline.ends), np.cumsum(in_each_step) * timeline.step
        lags = np.append(0, self._lags)
        times = np.maximum(self._time(extreme) - lags, -self._inputs.plant.simulation.warm_up_years * YEAR)
        years_before = np.minimum(times // YEAR, 0)
        until_then = np.interp(times - years_before * YEAR, ends, heat) + years_before * np.interp(YEAR, ends, heat)
        mean_loads = -np.diff(until_then) / np.diff(lags)
        return float(ground_resistance(mean_loads @ np.diff(g, prepend=0.0), ground.conductivity)) / ground.length
