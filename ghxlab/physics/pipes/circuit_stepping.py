"""Steps the temperatures of a closed circuit of pipes, heat pumps and borefields through time, at given flows.

The circuit is a graph of *elements* that meet at *junctions*, where their flows mix. The elements are numbered in this
order: the pieces of the supply pipes, those of the return pipes, the heat pumps, and the sources. Within a time step,
each element is linear, T_out = α T_in + β:

- A piece of pipe exchanges heat with its surroundings through the conductance G, and with its own thermal capacity C
  through C / Δt (the implicit Euler method). Then α = exp(-(G + C / Δt) / (ṁ cp)). Supply and return warm each other
  and the soil as in `pipe_pairs`.
- A heat pump takes the heat Q, so α = 1 and β = -Q / (ṁ cp).
- A borefield gives G (T_ground - (T_in + T_out) / 2). G includes the ground's response within the step, and T_ground
  the response to all earlier steps.
- A source with a given temperature has α = 0. If the fluid flows backwards through it, α = 1.

Every loop passes through a source. So one sweep along the flow gives each junction's temperature as a linear function
of the sources' outlet temperatures, and a small system of equations then closes the loops exactly.
"""

from math import expm1
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined, kernel

# The rows of `Circuit.pieces`. Resistances are in m K/W, and the shares say how much of the convective one is added.
LENGTH, CAPACITY, OWN, OWN_SHARE, MUTUAL, MUTUAL_SHARE, OF_SOIL = range(7)
# The rows of `Conditions.sources`.
UNDISTURBED, RESISTANCE, CROWDING = range(3)
# The rows of `Record.pipes`, and of `Record.sources`.
TEMPERATURE, HEAT_LOSS, COLDEST_SURFACE = range(3)
INLET, OUTLET, WALL, POWER = range(4)
# The rows of `State.elements`. Only the first two outlast a step. A source's `MEAN` is its temperature at rest.
MEAN, _LOSS, _OLD_MEAN, _WARMING, _OTHER_LOSS, _RATE, _GAIN, _OFFSET, _CONDUCTANCE, _OUTSIDE = range(10)
_UPSTREAM, _DOWNSTREAM, _ORDER, _DEFERRED = range(4)  # the rows of `State.routes`
_INFLOW, _MISSING, _TEMPERATURE = range(3)  # the rows of `State.junctions`

_MUTUAL_TOLERANCE = 2e-4  # K
_MAX_SWEEPS = 200


class Circuit(NamedTuple):
    """The constant data of the circuit. A piece is one of the supply or of the return."""

    start: IntArray  # [element]: the junction that a positive flow comes from
    end: IntArray  # [element]: the junction that it goes to
    column: IntArray  # [element]: its column in `Conditions.flows`; for a piece, that is the number of its pipe
    stand_in: IntArray  # [junction]: the element whose temperature the junction has while nothing flows into it
    pieces: FloatArray  # [LENGTH to OF_SOIL, piece]; the length is in m, and the capacity is C / Δt in W/K
    soil_kept: FloatArray  # [term]: the share of the soil's warming that is left after a step
    soil_gain: FloatArray  # K per W/m, [term, own or mutual, piece]: the soil's warming in a step
    ground_kept: FloatArray  # [term]: the same share for the ground around the boreholes
    ground_gain: FloatArray  # K/W, [source, fixed or crowded part, term]: the cooling of the walls in a step


class Conditions(NamedTuple):
    """What is given in each step."""

    flows: FloatArray  # kg/s, [step, column]: through the pipes, then the heat pumps, and then the sources
    heat_capacity: FloatArray  # J/(kg K), [step]
    convection: FloatArray  # m K/W, [step, pipe]: the convective resistance inside the pipe
    ambient: FloatArray  # °C, [step, pipe]: the undisturbed temperature around the pipe
    loads: FloatArray  # W, [step, heat pump]: the heat that is taken from the fluid
    # [UNDISTURBED to CROWDING, step, source]: the ground's or the given temperature in °C, the boreholes' resistance in
    # K/W, which is 0 for a given temperature, and the factor on the part of the g-function that follows the flow.
    sources: FloatArray


class State(NamedTuple):
    """What the circuit remembers from step to step, and the working space of a step."""

    elements: FloatArray  # [row, element]
    soil: FloatArray  # K, [term, piece]: the warming of the soil
    ground: FloatArray  # K, [source, fixed or crowded part, term]: the cooling of the borehole walls
    routes: IntArray  # [row, element]
    junctions: FloatArray  # [row, junction]
    waiting: IntArray  # [junction]: the number of its inflows that are not yet in the order
    terms: FloatArray  # [junction, source + 1]: the factors on the sources' outlet temperatures, and a constant
    equations: FloatArray  # [source, source + 1]


class Record(NamedTuple):
    """The results of each step."""

    junctions: FloatArray  # °C, [step, junction]; as many of the first junctions as it has room for
    # [TEMPERATURE to COLDEST_SURFACE, step, pipe]: the temperature summed along supply and return in °C m, their heat
    # loss in W, and the lowest temperature of their outer surfaces in °C.
    pipes: FloatArray
    sources: FloatArray  # [INLET to POWER, step, source], in °C and W


def at_rest(circuit: Circuit, temperatures: FloatArray) -> State:
    """Return the state in undisturbed soil and ground, with these temperatures of the pieces in °C."""
    count, junctions, sources = len(circuit.start), len(circuit.stand_in), len(circuit.ground_gain)
    elements = np.zeros((_OUTSIDE + 1, count))
    elements[MEAN, : len(temperatures)] = temperatures
    routes = np.zeros((_DEFERRED + 1, count), dtype=np.intp)
    routes[_ORDER] = np.arange(count)
    return State(
        elements,
        soil=np.zeros_like(circuit.soil_gain[:, 0]),
        ground=np.zeros_like(circuit.ground_gain),
        routes=routes,
        junctions=np.zeros((_TEMPERATURE + 1, junctions)),
        waiting=np.zeros(junctions, dtype=np.intp),
        terms=np.zeros((junctions, sources + 1)),
        equations=np.zeros((sources, sources + 1)),
    )


def empty_record(given: Conditions, junctions: int) -> Record:
    """Return the record that the kernel fills for these steps, with room for this number of junctions."""
    pipes = np.zeros((COLDEST_SURFACE + 1, *given.ambient.shape))
    pipes[COLDEST_SURFACE] = np.inf
    return Record(np.zeros((len(given.flows), junctions)), pipes, np.zeros((POWER + 1, *given.sources.shape[1:])))


@inlined
def _direct_flows(circuit: Circuit, given: Conditions, step: int, state: State) -> None:
    """Find each element's capacity rate and direction, and put every element after those that feed it."""
    rate, routes, missing = state.elements[_RATE], state.routes, state.junctions[_MISSING]
    remaining = len(rate) - len(state.ground)
    for junction in range(len(missing)):
        state.waiting[junction], missing[junction] = 0, 0.0
    for element in range(len(rate)):
        flow = given.flows[step, circuit.column[element]]
        rate[element] = abs(flow) * given.heat_capacity[step]
        routes[_UPSTREAM, element] = circuit.end[element] if flow < 0 else circuit.start[element]
        routes[_DOWNSTREAM, element] = circuit.start[element] if flow < 0 else circuit.end[element]
        if flow != 0 and element < remaining:
            state.waiting[routes[_DOWNSTREAM, element]] += 1
            missing[routes[_DOWNSTREAM, element]] += rate[element]
    # The order of the last step is nearly always right, and then one round confirms it.
    placed, forced = 0, -1
    while remaining:
        deferred, least = 0, -1
        for position in range(placed, placed + remaining):
            element = routes[_ORDER, position]
            upstream = routes[_UPSTREAM, element]
            if rate[element] > 0 and state.waiting[upstream] and upstream != forced:
                routes[_DEFERRED, deferred] = element
                deferred += 1
                if least < 0 or missing[upstream] < missing[least]:
                    least = upstream
                continue
            routes[_ORDER, placed] = element
            placed += 1
            if rate[element] > 0:
                state.waiting[routes[_DOWNSTREAM, element]] -= 1
                missing[routes[_DOWNSTREAM, element]] -= rate[element]
        for position in range(deferred):
            routes[_ORDER, placed + position] = routes[_DEFERRED, position]
        # A rounding error can send a trace of flow round a ring. That ring is opened where the least is missing.
        forced = least if deferred == remaining else -1
        remaining = deferred


@inlined
def _linearize(circuit: Circuit, given: Conditions, step: int, state: State) -> None:
    """Set α of all elements, and β of the heat pumps and the sources."""
    values, pieces = state.elements, circuit.pieces
    for piece in range(pieces.shape[1]):
        resistance = pieces[OWN, piece] + pieces[OWN_SHARE, piece] * given.convection[step, circuit.column[piece]]
        values[_CONDUCTANCE, piece] = pieces[LENGTH, piece] / resistance
        values[_OLD_MEAN, piece] = values[MEAN, piece]
        if values[_RATE, piece] > 0:
            values[_GAIN, piece] = expm1(
                -(values[_CONDUCTANCE, piece] + pieces[CAPACITY, piece]) / values[_RATE, piece]
            )
    element = pieces.shape[1]
    for heat_pump in range(given.loads.shape[1]):
        values[_OFFSET, element] = -given.loads[step, heat_pump] / values[_RATE, element]
        element += 1
    for source in range(len(state.ground)):
        temperature, resistance = given.sources[UNDISTURBED, step, source], given.sources[RESISTANCE, step, source]
        for part in range(2):
            factor = given.sources[CROWDING, step, source] if part else 1.0
            for term in range(len(circuit.ground_kept)):
                temperature -= factor * state.ground[source, part, term]
                resistance += factor * factor * circuit.ground_gain[source, part, term]
        is_bypass = resistance == 0 and given.flows[step, circuit.column[element]] < 0
        effectiveness = 0.0 if is_bypass else 1 / (0.5 + values[_RATE, element] * resistance) if resistance else 1.0
        values[MEAN, element], values[_CONDUCTANCE, element] = temperature, resistance
        values[_GAIN, element], values[_OFFSET, element] = -effectiveness, effectiveness * temperature
        element += 1


@inlined
def _sweep(circuit: Circuit, state: State) -> None:
    """Find the temperatures of all junctions. `_GAIN` is α - 1, which keeps its digits if α is nearly 1."""
    values, routes, terms, equations = state.elements, state.routes, state.terms, state.equations
    inflow = state.junctions[_INFLOW]
    sources = len(equations)
    first_source = values.shape[1] - sources
    for junction in range(len(inflow)):
        inflow[junction] = 0.0
        for term in range(sources + 1):
            terms[junction, term] = values[MEAN, circuit.stand_in[junction]] if term == sources else 0.0
    for position in range(-sources, first_source):
        element = routes[_ORDER, position] if position >= 0 else first_source + sources + position
        if values[_RATE, element] > 0:
            upstream, downstream = routes[_UPSTREAM, element], routes[_DOWNSTREAM, element]
            inflow[downstream] += values[_RATE, element]
            share = values[_RATE, element] / inflow[downstream]
            for term in range(sources + 1):
                arriving = 1.0 if term == sources + position else 0.0
                if position >= 0:
                    arriving = (1 + values[_GAIN, element]) * terms[upstream, term]
                    arriving += values[_OFFSET, element] if term == sources else 0.0
                terms[downstream, term] += share * (arriving - terms[downstream, term])
    for source in range(sources):
        element = first_source + source
        for term in range(sources + 1):
            kept = (1 + values[_GAIN, element]) * terms[routes[_UPSTREAM, element], term]
            equations[source, term] = (1.0 if term == source else 0.0) - (kept if values[_RATE, element] > 0 else 0.0)
        equations[source, sources] -= values[_OFFSET, element]
    # Gauss-Jordan elimination. Each row is dominated by its diagonal, so no rows have to be swapped.
    for pivot in range(sources):
        for row in range(sources):
            factor = 0.0 if row == pivot else equations[row, pivot] / equations[pivot, pivot]
            for term in range(sources + 1):
                equations[row, term] -= factor * equations[pivot, term]
    for junction in range(len(inflow)):
        temperature = terms[junction, sources]
        for source in range(sources):
            temperature -= terms[junction, source] * equations[source, sources] / equations[source, source]
        state.junctions[_TEMPERATURE, junction] = temperature


@inlined
def _solve_pieces(circuit: Circuit, given: Conditions, step: int, state: State) -> None:
    """Find the temperatures and heat losses of all pieces. Each side is repeated with the other side's last loss."""
    values, pieces = state.elements, circuit.pieces
    count = pieces.shape[1]
    for _ in range(_MAX_SWEEPS):
        for piece in range(count):
            pipe = circuit.column[piece]
            mutual = pieces[MUTUAL, piece] + pieces[MUTUAL_SHARE, piece] * given.convection[step, pipe]
            outside = given.ambient[step, pipe] + values[_WARMING, piece] + mutual * values[_OTHER_LOSS, piece]
            conductance, capacity = values[_CONDUCTANCE, piece], pieces[CAPACITY, piece]
            values[_OUTSIDE, piece] = outside
            if conductance > 0:  # this is the temperature that the fluid takes if it stands still
                values[MEAN, piece] = outside + (values[_OLD_MEAN, piece] - outside) * capacity / (
                    conductance + capacity
                )
            values[_OFFSET, piece] = -values[_GAIN, piece] * values[MEAN, piece]
        _sweep(circuit, state)
        for piece in range(count):
            conductance = values[_CONDUCTANCE, piece]
            if conductance > 0 and values[_RATE, piece] > 0:
                excess = state.junctions[_TEMPERATURE, state.routes[_UPSTREAM, piece]] - values[MEAN, piece]
                given_off = -values[_GAIN, piece] * excess * values[_RATE, piece]
                values[MEAN, piece] += given_off / (conductance + pieces[CAPACITY, piece])
            if conductance > 0:
                values[_LOSS, piece] = (
                    conductance * (values[MEAN, piece] - values[_OUTSIDE, piece]) / pieces[LENGTH, piece]
                )
        change = 0.0
        for piece in range(count):
            other = values[_LOSS, piece + count // 2 if 2 * piece < count else piece - count // 2]
            change = max(change, abs(pieces[MUTUAL, piece] * (other - values[_OTHER_LOSS, piece])))
            values[_OTHER_LOSS, piece] = other
        if change <= _MUTUAL_TOLERANCE:
            break


@inlined
def _finish_pipes(circuit: Circuit, given: Conditions, step: int, state: State, record: Record) -> None:
    """Record the pipes, and add their heat losses to the soil's memory."""
    values, pieces = state.elements, circuit.pieces
    loss, other_loss, warming = values[_LOSS], values[_OTHER_LOSS], values[_WARMING]
    for piece in range(pieces.shape[1]):
        pipe = circuit.column[piece]
        record.pipes[TEMPERATURE, step, pipe] += values[MEAN, piece] * pieces[LENGTH, piece]
        record.pipes[HEAT_LOSS, step, pipe] += loss[piece] * pieces[LENGTH, piece]
        surface = values[_OUTSIDE, piece] + loss[piece] * pieces[OF_SOIL, piece]
        record.pipes[COLDEST_SURFACE, step, pipe] = min(record.pipes[COLDEST_SURFACE, step, pipe], surface)
        warming[piece] = 0.0
    for term in range(len(circuit.soil_kept)):
        kept, soil, own, mutual = (
            circuit.soil_kept[term],
            state.soil[term],
            circuit.soil_gain[term, 0],
            circuit.soil_gain[term, 1],
        )
        for piece in range(len(soil)):
            soil[piece] = kept * (soil[piece] + own[piece] * loss[piece] + mutual[piece] * other_loss[piece])
            warming[piece] += soil[piece]


@inlined
def _finish_sources(circuit: Circuit, given: Conditions, step: int, state: State, record: Record) -> None:
    """Record the sources, and add their heat to the ground's memory."""
    values = state.elements
    for source in range(len(state.ground)):
        element = values.shape[1] - len(state.ground) + source
        inlet = values[MEAN, element]
        if values[_RATE, element] > 0:
            inlet = state.junctions[_TEMPERATURE, state.routes[_UPSTREAM, element]]
        rise = values[_GAIN, element] * (inlet - values[MEAN, element])
        power = values[_RATE, element] * rise
        of_ground = values[_CONDUCTANCE, element] - given.sources[RESISTANCE, step, source]
        record.sources[INLET, step, source], record.sources[OUTLET, step, source] = inlet, inlet + rise
        record.sources[WALL, step, source] = values[MEAN, element] - power * of_ground
        record.sources[POWER, step, source] = power
        for part in range(2):
            heat = power * (given.sources[CROWDING, step, source] if part else 1.0)
            for term in range(len(circuit.ground_kept)):
                cooling = state.ground[source, part, term] + heat * circuit.ground_gain[source, part, term]
                state.ground[source, part, term] = circuit.ground_kept[term] * cooling


@kernel
def step_circuit(first: int, end: int, circuit: Circuit, given: Conditions, state: State, record: Record) -> None:
    """Advance the state through these steps, and fill their part of an `empty_record`."""
    for step in range(first, end):
        _direct_flows(circuit, given, step, state)
        _linearize(circuit, given, step, state)
        _solve_pieces(circuit, given, step, state)
        _finish_pipes(circuit, given, step, state, record)
        _finish_sources(circuit, given, step, state, record)
        for junction in range(record.junctions.shape[1]):
            record.junctions[step, junction] = state.junctions[_TEMPERATURE, junction]
