"""Ground, flow and heat pump solved together.

The walls' temperature follows from all earlier loads. From there to the fluid lies a resistance that
depends on the flow's regime, and so on the fluid's own temperature: each step solves for that.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ghxlab.analysis.duty import Duty, check_shared_values, depth_of
from ghxlab.analysis.loop import Loop, loop_of
from ghxlab.analysis.over_time.demand import Demand
from ghxlab.analysis.over_time.field_resistance import FieldResistance
from ghxlab.analysis.over_time.flow_control import FlowControl
from ghxlab.analysis.over_time.ground_response import PURPOSE, GroundResponse
from ghxlab.analysis.over_time.properties import Properties
from ghxlab.analysis.over_time.timeline import Timeline
from ghxlab.analysis.probes import Probes
from ghxlab.analysis.results import Results
from ghxlab.analysis.site import undisturbed_temperature
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError, SolverError
from ghxlab.model.plant import Plant, borefield_of
from ghxlab.model.series import YEAR
from ghxlab.model.site import Ground
from ghxlab.physics.fixed_points import Chosen, nearest_fixed_points
from ghxlab.physics.flow_table import FlowTable, between, tabulate
from ghxlab.physics.ground import ground_resistance

_KELVINS, _LOAD_TOLERANCE = 1e-4, 2e-5
_FRESH_ROUNDS, _UNDAMPED_ROUNDS, _MOST_ROUNDS = 3, 8, 200
_LEAST_SHARE_OF_FLOW = 1e-7
_STEPS_AT_ONCE = 16384  # so that the arrays stay in the processor's cache


@dataclass(frozen=True)
class State:
    """Of the steps in which the pump runs, but `wall` of all. Loads are positive when heat is drawn."""

    load: FloatArray
    wall: FloatArray
    mean: FloatArray
    half_spread: FloatArray
    mass_flow: FloatArray
    resistance: FloatArray
    log_flow: FloatArray  # ln u, as in the flow table

    @property
    def outlet(self) -> FloatArray:
        return self.mean + self.half_spread

    @property
    def inlet(self) -> FloatArray:
        return self.mean - self.half_spread


class Coupling:
    """One plant over its years. `loop` is its network at ρ = ν = 1."""

    def __init__(self, plant: Plant, results: Results) -> None:
        field = borefield_of(plant)
        if plant.simulation.borehole_capacity:
            raise InputError(
                "simulation.borehole_capacity must be false: this version has no heat stored in a borehole"
            )
        self.plant, self.timeline = plant, Timeline.of(plant.simulation, results)
        self.demand = Demand.of(plant, self.timeline, results)
        self.properties = Properties(plant.fluid, results)
        check_shared_values(field, results)
        field.needed("depth", "a simulation needs it, and `size` finds it")
        one = floats(1.0)
        duty = Duty(plant, field, 1, self.properties.fluid, 0.0, one, one, None, None, depth_of(field, None))
        self.loop: Loop = loop_of(duty)
        self.ground = GroundResponse.of(plant.ground, field, duty.depth, results)
        each = undisturbed_temperature(duty, plant.ground or Ground(), PURPOSE, results)
        self.undisturbed = float(np.sum((each * duty.depth)[field.is_open])) / self.ground.length
        self.control = FlowControl.of(duty, self.properties, self.timeline, self.demand.steps, results)
        self.probes = Probes(field, self.ground.conductivity)
        self.probes.note_defaults(results)
        self._first_load = self.demand.on_the_ground(np.full(len(self.demand.steps), self.undisturbed))

    @property
    def horizon(self) -> float:
        """A little past the end, so that the three pulses of ASHRAE's equation share the g-function."""
        return (self.timeline.years + 0.1) * YEAR

    @cached_property
    def table(self) -> FlowTable:
        amounts = np.abs(self._first_load) if self.control.amounts is None else self.control.amounts
        per_amount = self.control.factors / self.properties.viscosity
        room = 4 if self.demand.follows_temperature else 1
        most = room * max(amounts.max(), 1e-9) * per_amount.max()
        least = max(amounts.min(), self.control.least_share * amounts.max()) * per_amount.min() / room / 1.5
        network, probes = self.loop.network(), np.flatnonzero(self.loop.is_open)
        return tabulate(network, probes, max(least, _LEAST_SHARE_OF_FLOW * most), most)

    @cached_property
    def _resistance(self) -> FieldResistance:
        return FieldResistance(self.loop, self.table, self.properties, self.probes)

    def solve(self) -> State:
        # Imported here: it would slow every start.
        from ghxlab.physics.superposition import superposer

        g = self.ground.g(self.timeline.ends, self.horizon)
        cooled = superposer(floats(ground_resistance(g, self.ground.conductivity)) / self.ground.length)
        load, everywhere = self._first_load, np.zeros(self.timeline.steps)
        gap = np.zeros_like(load)
        for number in range(_MOST_ROUNDS):
            everywhere[self.demand.steps] = load
            state = self._state(load, self.undisturbed - cooled(everywhere), gap)
            if not self.demand.follows_temperature:
                return state
            change = self.demand.on_the_ground(state.outlet) - load
            if np.abs(change).max() <= _LOAD_TOLERANCE * np.abs(load).max():
                return state
            load = load + change * (1 if number < _UNDAMPED_ROUNDS else 0.5)
            # Where both regimes are possible, starting from the last answer keeps a step from changing sides.
            gap = np.abs(state.wall[self.demand.steps] - state.mean) * (number >= _FRESH_ROUNDS)
        raise SolverError("the heat pump's COP and the ground's temperature did not converge")

    def _state(self, load: FloatArray, wall: FloatArray, gap: FloatArray) -> State:
        control, own_wall = self.control, wall[self.demand.steps]
        amounts = np.abs(load) if control.amounts is None else control.amounts
        floor = 1e-3 * _LEAST_SHARE_OF_FLOW * max(amounts.max(), 1e-9) * control.factors.min()
        if control.least_share:
            peaks: IntArray = np.flatnonzero(amounts >= amounts.max() * control.factors.min() / control.factors.max())
            largest = self._steps(load[peaks], own_wall[peaks], amounts[peaks], gap[peaks], floor)[0].max()
            floor = max(floor, control.least_share * largest)
        parts = (slice(start, start + _STEPS_AT_ONCE) for start in range(0, len(load), _STEPS_AT_ONCE))
        solved = [self._steps(load[each], own_wall[each], amounts[each], gap[each], floor) for each in parts]
        mass_flow, resistance, log_flow = np.concatenate(solved, axis=1)
        mean = own_wall - load / self.ground.length * resistance
        capacity_rate = mass_flow * between(self.properties.heat_capacity, *self.properties.locate(mean))
        return State(load, wall, mean, load / (2 * capacity_rate), mass_flow, resistance, log_flow)

    def _steps(
        self, load: FloatArray, wall: FloatArray, amounts: FloatArray, gap: FloatArray, floor: float
    ) -> FloatArray:
        """The mass flow, the resistance and ln u. The unknown is the gap between wall and fluid."""
        properties, found = self.properties, np.empty((3, len(load)))
        sign, per_length = np.sign(load), np.abs(load) / self.ground.length

        def gap_at(gap: FloatArray, chosen: Chosen) -> FloatArray:
            row, share = properties.locate(wall[chosen] - sign[chosen] * gap)
            mass_flow = np.maximum(amounts[chosen] * between(self.control.factors, row, share), floor)
            log_flow = np.log(mass_flow / between(properties.viscosity, row, share))
            resistance = self._resistance.at(row + share, *self.table.locate(log_flow))
            found[:, chosen] = mass_flow, resistance, log_flow
            return floats(per_length[chosen] * resistance)

        nearest_fixed_points(gap_at, gap, _KELVINS)
        return found
