"""Solves a cold network, one block of some months after another.

If the flows, the loads and the resistances are known, the kernel `step_circuit` gives all temperatures. But the COP,
the viscosity and the borehole resistance depend on those temperatures. So a block is repeated, each time with the
temperatures that it gave before, until they settle. It starts from those of earlier years, so once is often enough.
"""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.cold_network.field_source import FieldSource
from ghxlab.analysis.cold_network.flow_division import FlowDivision
from ghxlab.analysis.cold_network.heat_pumps import Draw
from ghxlab.analysis.cold_network.network import ColdNetwork
from ghxlab.analysis.heat_pumps.ground_loads import GivenLoads
from ghxlab.analysis.results.progress import checkpoint, portion
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.errors import SolverError
from ghxlab.model.plant.plant import Plant
from ghxlab.physics.ground.step_responses import sample_times
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.numerics.compiled import run_steps
from ghxlab.physics.pipes import circuit_stepping as kernel
from ghxlab.physics.pipes.circuit_stepping import INLET, OUTLET, POWER, WALL, Conditions, Record, State

SIMULATING = "Simulating the cold network"
TOLERANCE = 0.01  # K, between the temperatures that a step was computed with and those that it gives
_LOOSER_FOR_PIPES = 5  # a factor on the tolerance, because a pipe's temperature sets only the viscosity in it
_TYPICAL_RESISTANCE = 0.1  # m K/W; it turns a borefield's load into a temperature, to which the tolerance applies
_FLOW_MARGIN = 4  # the factor by which a borefield's tables allow for flows that change with the COP
_PASSES_BEFORE_DAMPING = 4
_MAX_PASSES = 40
_MAX_REMEMBERED = 10_000_000  # values of one year


class Guess(NamedTuple):
    """The values from which the properties of a step follow. They are columns of one array, in °C unless stated."""

    inlet: FloatArray  # [step, consumer]; see `HeatPumps.equivalent_inlets`
    pipes: FloatArray  # [step, pipe]; the mean of supply and return
    network: FloatArray  # [step, 1]; the mean of the sources, which sets the specific heat capacity everywhere
    sources: FloatArray  # [step, source]; the mean of inlet and outlet
    walls: FloatArray  # [step, source]
    loads: FloatArray  # K, [step, source]; the heat per metre of borehole, times `_TYPICAL_RESISTANCE`


class Block(NamedTuple):
    """Some solved steps."""

    steps: IntArray
    asked: list[GivenLoads]  # of each consumer
    guess: Guess  # what the steps were computed with
    draw: Draw
    density: FloatArray  # kg/m³, [step]
    given: Conditions
    record: Record


class NetworkRun:
    """One simulation of a cold network, with given borefields.

    Attributes
    ----------
    fields : the sources that are borefields.
    source_flows : in kg/s, as [step, source]; negative if the fluid flows from the supply to the return.
    sources : the temperatures and powers of the sources, as `Record.sources` has them.
    extreme_inlets : in °C, as [2, step]: the coldest inlet of any heat pump that takes heat, and the warmest of any
        that rejects heat. They are infinite if there is no such heat pump.
    mismatch : in K, as [step]: how far the temperatures were from having settled.
    heat_stored : how much more heat the pipes hold than at the start, in J.
    """

    def __init__(self, network: ColdNetwork, plants: Mapping[int, Plant], tolerance: float = TOLERANCE) -> None:
        self.network = network
        timeline, pipes = network.timeline, network.pipes
        self.fields = [
            FieldSource(plant, number, network.borefield_key(number), timeline) for number, plant in plants.items()
        ]
        start = network.given_temperatures(np.arange(timeline.step_count)).mean(axis=0)
        for field in self.fields:
            start[field.number] = field.inputs.undisturbed_temperature
        self._start = float(start[0])
        typical_flows = self._prepare_flows()

        times = sample_times(timeline.step, max(timeline.end_times[-1], 100 * timeline.step))
        fits = {}
        for field in self.fields:
            checkpoint()
            fits[field.number] = field.set_typical_flow(typical_flows[field.number - len(start)], times)
        kept = np.exp(-timeline.step / next((constants for _, constants in fits.values()), np.zeros(0)))
        gain = np.zeros((len(start), 2, len(kept)))
        for number, (weights, _) in fits.items():
            gain[number] = weights * (1 - kept)
        self._circuit = network.buried_pipes.circuit(typical_flows[: len(pipes.length)], self._start, kept, gain)

        self.source_flows = np.zeros((timeline.step_count, len(start)))
        self.sources = np.zeros((POWER + 1, *self.source_flows.shape))
        self.extreme_inlets = np.zeros((2, timeline.step_count))
        self.mismatch = np.zeros(timeline.step_count)
        self.heat_stored = 0.0
        widths = [len(pipes.consumer_node), len(pipes.length), 1, *[len(start)] * 3]
        self._splits = np.cumsum(widths)[:-1]
        self._first_guess = np.repeat([*[self._start] * 5, 0.0], widths)
        self._tolerances = np.repeat([tolerance, _LOOSER_FOR_PIPES * tolerance, *[tolerance] * 4], widths)

    def simulate(self, on_block: Callable[[Block], None] = lambda _: None) -> None:
        """Solve all steps, and pass each solved block to a function."""
        network, timeline = self.network, self.network.timeline
        capacity = self._circuit.pieces[kernel.CAPACITY]
        initial = network.district.simulation.initial_temperature
        ambient = network.buried_pipes.ambient(np.zeros(1, dtype=np.intp))[0, self._circuit.column[: len(capacity)]]
        at_start = ambient if initial is None else np.full(len(capacity), initial)
        state = kernel.at_rest(self._circuit, at_start)
        remembers = timeline.steps_per_year * len(self._first_guess) <= _MAX_REMEMBERED
        earlier: dict[int, tuple[FloatArray, FloatArray, FloatArray]] = {}  # by a block's first step within its year
        for steps in network.blocks():
            checkpoint(steps[0] / timeline.step_count, SIMULATING)
            year, place = divmod(int(steps[0]), timeline.steps_per_year)
            guess, flows = np.tile(self._first_guess, (len(steps), 1)), None
            if place in earlier:
                last, change, flows = (each[: len(steps)] for each in earlier[place])
                guess = last + change * (year - 1) / year  # the ground cools about as the logarithm of the time
            with portion(0, 0):
                block, state, found = self._settle(steps, state, guess, flows)
            if remembers and year + 1 < timeline.years:
                earlier[place] = found, found - (earlier[place][0] if year else found), block.given.flows
            self._keep(block)
            on_block(block)
        self.heat_stored = timeline.step * float(capacity @ (state.elements[kernel.MEAN, : len(capacity)] - at_start))

    def _prepare_flows(self) -> FloatArray:
        """Tabulate the borefields, and return the typical flows in kg/s, as one row of `Conditions.flows`."""
        network = self.network
        expected = network.expected_flows(self._start)
        lowest, highest = expected.passive_range
        # A passive flow comes near 0 if another source can take its place.
        lowest *= len(network.is_passive) == 1
        own = np.zeros(len(network.is_passive))
        for number in np.flatnonzero(~network.is_passive):
            own[number] = given.mean() if (given := network.given_flow_values(int(number))).size else 0.0
        for field in self.fields:
            given = network.given_flow_values(field.number)
            low, high = (given.min(), given.max()) if given.size else (lowest, highest or 1.0)
            field.tabulate(low / _FLOW_MARGIN, high * _FLOW_MARGIN)
        self._division = FlowDivision(network.pipes, self.fields, network.is_passive, expected.typical_passive or 1.0)

        start = np.full((1, len(own)), self._start)
        properties = self._pipe_properties(np.full((1, len(network.pipes.length)), self._start))[:2]
        flows = np.abs(self._division.solve(expected.typical[None], 0 * start, properties, start, None)[0])
        of_sources = flows[-len(own) :]
        shares = ratio(of_sources, of_sources.sum(), 1.0)
        # A field that hardly gets any flow still needs a ground model.
        of_sources[:] = np.maximum(np.where(network.is_passive, shares * expected.typical_passive, own), 1e-3)
        return floats(flows)

    def _pipe_properties(self, temperatures: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
        """Return the fluid's density and viscosity, and the nearest row of its table."""
        properties = self.network.properties
        row, share = properties.locate(temperatures)
        return properties.density[row], between(properties.viscosity, row, share), row

    def _settle(
        self, steps: IntArray, start: State, guess: FloatArray, flows: FloatArray | None
    ) -> tuple[Block, State, FloatArray]:
        """Repeat a block until it settles. Return it, the state at its end, and the `Guess` that it gives."""
        asked = self.network.heat_pumps.asked(steps)
        relaxation = np.ones(len(steps))
        last_change = np.zeros_like(guess)
        for passes in range(1, _MAX_PASSES + 1):
            state = deepcopy(start)
            block = self._one_pass(steps, asked, Guess(*np.split(guess, self._splits, axis=1)), flows, state)
            found = self._resulting_guess(block)
            change = found - guess
            mismatch = (np.abs(change) / self._tolerances).max(axis=1)
            if not np.isfinite(mismatch).all():
                raise SolverError("The temperatures of the cold network are not finite. Check the loads and flows.")
            if (mismatch * relaxation).max() <= 1:
                break
            if passes >= _PASSES_BEFORE_DAMPING:
                # A step may turn laminar with its turbulent temperatures, and the reverse. It comes to rest in between.
                relaxation[(np.einsum("ij,ij->i", change, last_change) < 0) & (mismatch > 1)] /= 2
            guess, last_change, flows = guess + relaxation[:, None] * change, change, block.given.flows
        self.mismatch[steps] = mismatch * self._tolerances[0]
        return block, state, found

    def _one_pass(
        self, steps: IntArray, asked: list[GivenLoads], guess: Guess, near_flows: FloatArray | None, state: State
    ) -> Block:
        """Advance the state through a block, with the properties at the guessed temperatures."""
        network = self.network
        pipe_count, source_count = guess.pipes.shape[1], guess.sources.shape[1]
        heat_capacity, density = network.heat_capacity_and_density(guess.network[:, 0])
        draw = network.heat_pumps.draw(asked, guess.inlet, heat_capacity, density)
        pipe_density, viscosity, rows = self._pipe_properties(guess.pipes)
        given_flows = network.given_flows(steps)
        flows = self._division.solve(draw.flows, given_flows, (pipe_density, viscosity), guess.sources, near_flows)
        sources = np.zeros((kernel.CROWDING + 1, len(steps), source_count))
        sources[kernel.UNDISTURBED] = network.given_temperatures(steps)
        for field in self.fields:
            number = field.number
            flow = np.abs(flows[:, number - source_count])
            per_metre = guess.loads[:, number] / _TYPICAL_RESISTANCE
            resistance = field.effective_resistance(flow, per_metre, guess.walls[:, number])
            sources[kernel.UNDISTURBED, :, number] = field.unloaded_temperature.at(steps)
            sources[kernel.RESISTANCE, :, number] = resistance / field.inputs.ground.total_length
            sources[kernel.CROWDING, :, number] = field.crowding(flow)
        convection = network.buried_pipes.convection(flows[:, :pipe_count], viscosity, rows)
        given = Conditions(flows, heat_capacity, convection, network.buried_pipes.ambient(steps), draw.loads, sources)
        record = kernel.empty_record(given, 2 * len(network.pipes.nodes))
        run_steps(kernel.step_circuit, len(steps), self._circuit, given, state, record)
        return Block(steps, asked, guess, draw, density, given, record)

    def _resulting_guess(self, block: Block) -> FloatArray:
        """Return the columns of `Guess` at the temperatures that a block gives."""
        network, record = self.network, block.record
        pipes = network.pipes
        inlet = record.junctions[:, pipes.consumer_node]
        inlet = network.heat_pumps.equivalent_inlets(inlet, block.draw, block.given.heat_capacity, block.density)
        sources = (record.sources[INLET] + record.sources[OUTLET]) / 2
        weights = np.abs(block.given.flows[:, -sources.shape[1] :]) + 1e-30
        mean = np.average(sources, axis=1, weights=weights, keepdims=True)
        in_pipes = record.pipes[kernel.TEMPERATURE] / (2 * np.maximum(pipes.length, 1e-300))
        in_pipes[:, pipes.length == 0] = mean
        loads = np.zeros_like(sources)
        for field in self.fields:
            per_metre = record.sources[POWER, :, field.number] / field.inputs.ground.total_length
            loads[:, field.number] = per_metre * _TYPICAL_RESISTANCE
        return np.hstack(Guess(inlet, in_pipes, mean, sources, record.sources[WALL], loads))

    def _keep(self, block: Block) -> None:
        """Keep the series that the temperature limits need."""
        steps, loads = block.steps, block.draw.loads
        self.source_flows[steps] = block.given.flows[:, -self.source_flows.shape[1] :]
        self.sources[:, steps] = block.record.sources
        inlet = block.record.junctions[:, self.network.pipes.consumer_node]
        self.extreme_inlets[0, steps] = np.where(loads > 0, inlet, np.inf).min(axis=1)
        self.extreme_inlets[1, steps] = np.where(loads < 0, inlet, -np.inf).max(axis=1)
