"""Given loads on a field that stores no heat, solved for all steps at once.

The walls' temperature follows from all earlier loads. From there to the fluid lies a resistance that
depends on the flow's regime, and so on the fluid's own temperature: each step solves for that.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ghxlab.analysis.heat_pumps.ground_loads import Demand
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.flow_control import FlowControl
from ghxlab.analysis.simulation.simulation_inputs import MINIMUM_FLOW_SHARE, SimulationInputs, SimulationState
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.errors import SolverError
from ghxlab.physics.ground.peak_load_response import ground_resistance
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.numerics.fixed_points import Chosen, nearest_fixed_points
from ghxlab.physics.numerics.superposition import superposer

_KELVINS, _LOAD_TOLERANCE = 1e-4, 2e-5
_FRESH_ROUNDS, _UNDAMPED_ROUNDS, _PATIENT_ROUNDS, _MAX_ROUNDS = 3, 8, 30, 200
_HOVERING_SHARE_OF_HEAT, _HOVERING_SHARE_OF_PEAK = 1e-3, 0.1
_STEPS_AT_ONCE = 16384  # so that the arrays stay in the processor's cache


def solve_superposed(inputs: SimulationInputs, results: Results) -> SimulationState:
    demand = Demand.of(inputs, results)
    state = _Solver(inputs, demand, results).solve(results)
    power = demand.electricity(_as_rated(inputs, state), inputs.timeline.collector(results, state.steps))
    if power is None:
        return state
    everywhere = np.zeros(inputs.timeline.steps)
    everywhere[state.steps] = power
    return replace(state, all_steps={"heat_pump_power": everywhere})


def _as_rated(inputs: SimulationInputs, state: SimulationState) -> FloatArray:
    return inputs.inlet_as_rated(state.mean, state.half_delta_t, state.mass_flow)


def _only_hovers(load: FloatArray, change: FloatArray) -> bool:
    """Steps right at the laminar step tip each other over and never rest; then it is enough that the heat adds up."""
    adds_up = abs((np.sign(load) * change).sum()) <= _HOVERING_SHARE_OF_HEAT * np.abs(load).sum()
    return bool(adds_up and np.abs(change).max() <= _HOVERING_SHARE_OF_PEAK * np.abs(load).max())


def _warn_of_hovering(load: FloatArray, change: FloatArray, tolerance: float, timed: Results) -> None:
    timed.flag(
        "not_converged",
        np.abs(change) > tolerance,
        "The simulation did not converge, because the flow keeps switching between laminar and turbulent. The heat "
        "from the ground is right to 0.1 % in sum, but in single steps it is uncertain by up to "
        f"{100 * np.abs(change).max() / np.abs(load).max():.2g} % of the peak load. "
        'Set hydraulics.transition to "blend", or move the flow away from a Reynolds number of 2300.',
    )


class _Solver:
    def __init__(self, inputs: SimulationInputs, demand: Demand, results: Results) -> None:
        self.inputs, self.demand = inputs, demand
        self.control = control = FlowControl.of(inputs, demand.steps, results)
        self.first_load = demand.on_the_ground(np.full(len(demand.steps), inputs.undisturbed))
        sizes, room = np.abs(self.first_load), 4 if demand.follows_temperature else 1
        amounts = sizes if control.amounts is None else control.amounts
        amounts = np.maximum(amounts, control.least_share * amounts.max())
        self.tables = inputs.tables(amounts.min() / room, amounts.max() * room, control.factors)
        typical_flow = inputs.log_flow(float(ratio(np.sum(amounts * sizes), sizes.sum())), control.factors)
        self.ground_model = inputs.ground_model(self.tables, typical_flow)

    def solve(self, results: Results) -> SimulationState:
        inputs, demand, cooled = self.inputs, self.demand, self._cooling_of_the_walls()
        load, everywhere = self.first_load, np.zeros(inputs.timeline.steps)
        gap, before, boldness = np.zeros_like(load), np.zeros_like(load), np.ones_like(load)
        for number in range(_MAX_ROUNDS):
            everywhere[demand.steps] = load
            state = self._state(load, inputs.undisturbed - cooled(everywhere), gap)
            if not demand.follows_temperature:
                return state
            change = demand.on_the_ground(_as_rated(inputs, state)) - load
            tolerance = _LOAD_TOLERANCE * np.abs(load).max()
            if np.abs(boldness * change).max() <= tolerance and np.abs(change).mean() <= tolerance:
                return state
            if number >= _PATIENT_ROUNDS and _only_hovers(load, change):
                _warn_of_hovering(load, change, tolerance, inputs.timeline.collector(results, demand.steps))
                return state
            if number >= _UNDAMPED_ROUNDS:
                # A step whose load would turn it laminar, and whose laminar load would not, comes to rest between.
                boldness[(change * before < 0) & (np.abs(change) > tolerance)] /= 2
            load, before = load + change * boldness * (1 if number < _UNDAMPED_ROUNDS else 0.5), change
            # Where both regimes are possible, starting from the last answer keeps a step from changing sides.
            gap = np.abs(state.wall[demand.steps] - state.mean) * (number >= _FRESH_ROUNDS)
        raise SolverError("the heat pump's COP and the ground's temperature did not converge")

    def _cooling_of_the_walls(self) -> Callable[[FloatArray], FloatArray]:
        """A function from the load in every step to how far the walls lie below the undisturbed temperature."""
        inputs, model, control, steps = self.inputs, self.ground_model, self.control, self.demand.steps
        per_g = float(ground_resistance(1.0, inputs.ground.conductivity)) / inputs.ground.length
        g = model.g(inputs.timeline.ends)
        if control.is_constant or not model.follows_the_flow:
            return superposer(per_g * g)
        g_of_top = model.mixed.g_of_short_circuit(inputs.timeline.ends)
        evenly, at_the_top = superposer(per_g * (g - g_of_top)), superposer(per_g * g_of_top)
        factor = np.interp(inputs.undisturbed, inputs.properties.temperatures, control.factors)

        def cooled(load: FloatArray) -> FloatArray:
            amounts = np.abs(load[steps]) if control.amounts is None else control.amounts
            least = max(control.least_share, MINIMUM_FLOW_SHARE) * max(amounts.max(), 1e-9)
            crowding = np.ones_like(load)
            crowding[steps] = model.crowding(factor * np.maximum(amounts, least))
            return evenly(load) + crowding * at_the_top(crowding * load)

        return cooled

    def _state(self, load: FloatArray, wall: FloatArray, gap: FloatArray) -> SimulationState:
        control, steps, properties = self.control, self.demand.steps, self.inputs.properties
        amounts, own_wall = np.abs(load) if control.amounts is None else control.amounts, wall[steps]
        floor = 1e-3 * MINIMUM_FLOW_SHARE * max(amounts.max(), 1e-9) * control.factors.min()
        if control.least_share:
            peaks: IntArray = np.flatnonzero(amounts >= amounts.max() * control.factors.min() / control.factors.max())
            largest = self._steps(load[peaks], own_wall[peaks], amounts[peaks], gap[peaks], floor)[0].max()
            floor = max(floor, control.least_share * largest)
        parts = (slice(start, start + _STEPS_AT_ONCE) for start in range(0, len(load), _STEPS_AT_ONCE))
        solved = [self._steps(load[each], own_wall[each], amounts[each], gap[each], floor) for each in parts]
        mass_flow, resistance, log_flow = np.concatenate(solved, axis=1)
        mean = own_wall - load / self.inputs.ground.length * resistance
        half_delta_t = load / (2 * mass_flow * between(properties.heat_capacity, *properties.locate(mean)))
        flow = mass_flow, resistance, log_flow, self.tables, self.ground_model, control.is_constant
        return SimulationState(steps, load, wall, mean, half_delta_t, *flow)

    def _steps(
        self, load: FloatArray, wall: FloatArray, amounts: FloatArray, gap: FloatArray, floor: float
    ) -> FloatArray:
        """The mass flow, the resistance and ln u. The unknown is the gap between wall and fluid."""
        properties, found = self.inputs.properties, np.empty((3, len(load)))
        sign, per_length = np.sign(load), np.abs(load) / self.inputs.ground.length

        def gap_at(gap: FloatArray, chosen: Chosen) -> FloatArray:
            row, share = properties.locate(wall[chosen] - sign[chosen] * gap)
            mass_flow = np.maximum(amounts[chosen] * between(self.control.factors, row, share), floor)
            log_flow = np.log(mass_flow / between(properties.viscosity, row, share))
            resistance = self.tables.at(row + share, log_flow)
            found[:, chosen] = mass_flow, resistance, log_flow
            return floats(per_length[chosen] * resistance)

        nearest_fixed_points(gap_at, gap, _KELVINS)
        return found
