"""The compiled loop that takes a district heating network through time.

The network is a tree. Node 0 is the source, and node p + 1 is the far end of pipe p. The pipes are numbered so that
each comes after the one that feeds it. Each time step of `advance` does the following.

1. The supply water goes from the source out to the consumers. A consumer with a load needs the flow
   ṁ = load / (cp ΔT). But ΔT depends on the temperature that arrives, which depends on ṁ, so this is iterated.
2. The consumers cool the water. It flows back to the source, and mixes at the nodes.
3. The soil is advanced, and the step is recorded.

The temperature at a node is a polyline over the share of the time step (see `plug_flow`). As in `pipe_pairs`, heat is
divided by the specific heat capacity cp, so that it is in kg K.
"""

from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined, kernel, run_steps
from ghxlab.physics.numerics.polylines import TOLERANCE, copy, integral, mix, set_constant, simplify
from ghxlab.physics.pipes.consumer_stepping import (
    BYPASS,
    MAX_ITERATIONS,
    MOVED,
    RETURN_TEMPERATURE,
    TAKEN,
    TEMPERATURE_TOLERANCE,
    UNMET,
    UNSETTLED,
    Consumers,
    adjust_flows,
    guess_flow,
    take_heat,
)
from ghxlab.physics.pipes.pipe_pairs import (
    IS_REVERSED,
    MAX_CONTENT_POINTS,
    MAX_FLOW_POINTS,
    OUTLET,
    RETURN,
    SUPPLY,
    VERSION,
    Content,
    Pieces,
    advance_pipe,
    advance_soil,
    largest_coupled_change,
    reverse_flow,
    stored_heat,
)
from ghxlab.physics.pipes.plug_flow import SCRATCH_POINTS

# The rows of `totals`: the heat from the source and the network's heat loss, in kg K.
SUPPLIED, LOST = range(2)


class _Workspace(NamedTuple):
    """The arrays for the intermediate results of a time step. They are allocated once."""

    scratch: FloatArray  # [2, coordinate, point]: as in `pipe_pairs`
    at_nodes: FloatArray  # [side, node, coordinate, point]: the polyline of the temperature at each node
    counts: IntArray  # [side, node]: the number of points in each of those
    moved: FloatArray  # kg, [node]: the mass that flows through it in the step
    mixed: FloatArray  # kg, [node]: how much of that has been mixed into its return so far
    relaxation: FloatArray  # [consumer]: the relaxation factor in the iteration of its flow
    last_shortfall: FloatArray  # K, [consumer]: the needed less the possible ΔT, in the last iteration


@inlined
def _advance_supply(
    pieces: Pieces,
    consumers: Consumers,
    content: Content,
    demands: FloatArray,
    step: float,
    ambient: float,
    work: _Workspace,
) -> None:
    """Move the water through the supply pipes, and repeat this until the flows meet the loads."""
    flows = content.flows
    for iteration in range(MAX_ITERATIONS):
        for node in range(len(work.moved)):
            work.moved[node] = 0.0
        for consumer in range(len(flows)):
            work.moved[consumers.node[consumer]] += (flows[consumer] + demands[BYPASS, consumer]) * step
        for pipe in range(len(pieces.parent) - 1, -1, -1):
            work.moved[pieces.parent[pipe]] += work.moved[pipe + 1]
        for pipe in range(len(pieces.parent)):
            near = pieces.parent[pipe]
            moved = work.moved[pipe + 1]
            count = copy(work.at_nodes[SUPPLY, near], work.counts[SUPPLY, near], work.scratch[0])
            count = advance_pipe(pieces, content, SUPPLY, pipe, moved, step, ambient, work.scratch, count)
            work.counts[SUPPLY, pipe + 1] = copy(work.scratch[0], count, work.at_nodes[SUPPLY, pipe + 1])
        lines, counts = work.at_nodes[SUPPLY], work.counts[SUPPLY]
        if iteration == MAX_ITERATIONS - 1 or adjust_flows(
            consumers, flows, demands, lines, counts, work.scratch[1], work.relaxation, work.last_shortfall, iteration
        ):
            return


@inlined
def _mix_into_return(work: _Workspace, node: int, moved: float, count: int) -> None:
    """Mix `moved` kg with the temperatures in `work.scratch[0]` into the return flow at a node."""
    at_node = work.at_nodes[RETURN, node]
    if work.mixed[node] <= 0:
        work.counts[RETURN, node] = copy(work.scratch[0], count, at_node)
    elif moved > 0:
        share = moved / (moved + work.mixed[node])
        count = mix(at_node, work.counts[RETURN, node], work.scratch[0], count, share, work.scratch[1])
        count = simplify(work.scratch[1], count, MAX_FLOW_POINTS, TOLERANCE)
        work.counts[RETURN, node] = copy(work.scratch[1], count, at_node)
    work.mixed[node] += moved


@inlined
def _advance_return(
    pieces: Pieces,
    consumers: Consumers,
    content: Content,
    demands: FloatArray,
    step: float,
    ambient: float,
    work: _Workspace,
    outcomes: FloatArray,
) -> None:
    """Let the consumers take their heat, fill `outcomes`, and move the water back through the return pipes."""
    for node in range(len(work.mixed)):
        work.mixed[node] = 0.0
        work.counts[RETURN, node] = 0
    for consumer in range(len(content.flows)):
        node = consumers.node[consumer]
        line, count = work.at_nodes[SUPPLY, node], work.counts[SUPPLY, node]
        flow = content.flows[consumer]
        moved = take_heat(consumers, demands, consumer, flow, step, line, count, work.scratch, outcomes)
        _mix_into_return(work, node, moved, count)
    for pipe in range(len(pieces.parent) - 1, -1, -1):
        moved = work.moved[pipe + 1]
        count = copy(work.at_nodes[RETURN, pipe + 1], work.counts[RETURN, pipe + 1], work.scratch[0])
        if count == 0:  # a dead end without a consumer
            count = set_constant(work.scratch[0], ambient)
        count = advance_pipe(pieces, content, RETURN, pipe, moved, step, ambient, work.scratch, count)
        _mix_into_return(work, pieces.parent[pipe], moved, count)


@inlined
def _advance_reversed(
    pieces: Pieces,
    content: Content,
    demands: FloatArray,
    step: float,
    ambient: float,
    work: _Workspace,
    outcomes: FloatArray,
) -> None:
    """Advance a single pipe with one consumer whose flow is negative, and fill `outcomes`.

    The consumer feeds the supply pipe at its return temperature. The source passes the water on to the return pipe.
    """
    moved = -content.flows[0] * step
    feed_temperature = demands[RETURN_TEMPERATURE, 0]
    work.counts[SUPPLY, 1] = set_constant(work.at_nodes[SUPPLY, 1], feed_temperature)
    count = set_constant(work.scratch[0], feed_temperature)
    for side in range(2):
        # The last of these copies, between the supply and the return pipe, is the one that stays.
        for at_source in range(2):
            work.counts[at_source, 0] = copy(work.scratch[0], count, work.at_nodes[at_source, 0])
        count = advance_pipe(pieces, content, side, 0, moved, step, ambient, work.scratch, count)
    work.counts[RETURN, 1] = copy(work.scratch[0], count, work.at_nodes[RETURN, 1])
    work.moved[0] = outcomes[MOVED, 0] = -moved
    outcomes[TAKEN, 0] = moved * (integral(work.scratch[0], count) - feed_temperature)
    outcomes[UNMET, 0] = outcomes[UNSETTLED, 0] = 0.0


@inlined
def _set_source(source: FloatArray, first_point: int, last_point: int, number: int, work: _Workspace) -> None:
    """Set the supply temperature at the source to the part of the `source` polyline that lies in this step."""
    line = work.scratch[0]
    count = last_point - first_point + 1
    for point in range(count):
        line[0, point] = source[0, first_point + point] - number
        line[1, point] = source[1, first_point + point]
    work.counts[SUPPLY, 0] = copy(line, simplify(line, count, MAX_FLOW_POINTS, 1e-9), work.at_nodes[SUPPLY, 0])


@inlined
def _guess_flows(pieces: Pieces, consumers: Consumers, content: Content, demands: FloatArray, sent: float) -> None:
    """Set the given flows, and guess that of each load from the temperature that arrived at the end of the last step.

    A consumer at the source itself gets the temperature that is `sent` out.
    """
    flows = content.flows
    for consumer in range(len(flows)):
        node = consumers.node[consumer]
        last_piece = max(pieces.first[node] - 1, 0)
        arriving = content.values[content.status[VERSION], SUPPLY, last_piece, OUTLET] if node else sent
        flows[consumer] = guess_flow(consumers, demands, consumer, arriving)


@kernel
def _advance_steps(
    first_step: int,
    end_step: int,
    pieces: Pieces,
    consumers: Consumers,
    content: Content,
    step: float,
    source: FloatArray,
    source_starts: IntArray,
    ambient: FloatArray,
    demands: FloatArray,
    outcomes: FloatArray,
    totals: FloatArray,
    temperatures: FloatArray,
    work: _Workspace,
) -> None:
    """Do the work of `advance` from its first step up to, but not including, the end step."""
    flows, at_nodes, counts = content.flows, work.at_nodes, work.counts
    for number in range(first_step, end_step):
        demand, outcome, around = demands[number], outcomes[number], ambient[number]
        _set_source(source, source_starts[number], source_starts[number + 1], number, work)
        _guess_flows(pieces, consumers, content, demand, at_nodes[SUPPLY, 0, 1, 0])
        if flows[0] != 0 and (flows[0] < 0) != content.status[IS_REVERSED]:
            reverse_flow(content)

        stored_before = stored_heat(content)
        for iteration in range(MAX_ITERATIONS):
            if flows[0] < 0:
                _advance_reversed(pieces, content, demand, step, around, work, outcome)
            else:
                _advance_supply(pieces, consumers, content, demand, step, around, work)
                _advance_return(pieces, consumers, content, demand, step, around, work, outcome)
            content.status[VERSION] = 1 - content.status[VERSION]
            # Supply and return act on each other with their previous temperatures, so a steady state must be iterated.
            if not pieces.is_steady or largest_coupled_change(pieces, content) < TEMPERATURE_TOLERANCE:
                break
            if iteration == MAX_ITERATIONS - 1:
                for consumer in range(len(flows)):
                    outcome[UNSETTLED, consumer] = 1.0
        advance_soil(pieces, content, around)

        # The heat loss follows from the energy balance of the whole network.
        delta_t = integral(at_nodes[SUPPLY, 0], counts[SUPPLY, 0]) - integral(at_nodes[RETURN, 0], counts[RETURN, 0])
        supplied = work.moved[0] * delta_t
        taken = 0.0
        for consumer in range(len(flows)):
            taken += outcome[TAKEN, consumer]
        stored = 0.0 if pieces.is_steady else stored_heat(content) - stored_before
        totals[number, SUPPLIED] = supplied
        totals[number, LOST] = supplied - taken - stored
        for side in range(2):
            for node in range(counts.shape[1]):
                count = counts[side, node]
                temperatures[number, side, node] = at_nodes[side, node, 1, count - 1] if count else around


def advance(
    pieces: Pieces,
    consumers: Consumers,
    content: Content,
    step: float,
    source: FloatArray,
    source_starts: IntArray,
    ambient: FloatArray,
    demands: FloatArray,
    outcomes: FloatArray,
    totals: FloatArray,
    temperatures: FloatArray,
) -> None:
    """Simulate one time step of `step` seconds for each `ambient` temperature, and change `content` in place.

    `source` is a polyline of the supply temperature over the time, counted in steps. `source_starts` holds the index
    of the point at which each step starts, and then that of the last point. `demands` is [step, row, consumer].

    The results are written into `outcomes`, [step, row, consumer], `totals`, [step, row], and `temperatures`,
    [step, side, node], in °C at the end of each step.
    """
    nodes = len(pieces.parent) + 1
    work = _Workspace(
        scratch=np.zeros((2, 2, max(SCRATCH_POINTS + MAX_CONTENT_POINTS, source.shape[1]))),
        at_nodes=np.zeros((2, nodes, 2, MAX_FLOW_POINTS)),
        counts=np.zeros((2, nodes), dtype=np.intp),
        moved=np.zeros(nodes),
        mixed=np.zeros(nodes),
        relaxation=np.zeros(len(content.flows)),
        last_shortfall=np.zeros(len(content.flows)),
    )
    inputs = pieces, consumers, content, step, source, source_starts, ambient, demands
    run_steps(_advance_steps, len(ambient), *inputs, outcomes, totals, temperatures, work)
