"""The compiled loop that takes a heat network through time.

Each time step of `advance` does the following.

1. The supply water goes from the sources to the consumers, pipe by pipe in the order of `flow_directions`. This is
   repeated until the consumers' flows meet their loads (see `consumer_stepping`).
2. The consumers cool the water, and it flows back to the sources. If a further source has a load, both parts are
   repeated until its flow is found too (see `source_stepping`).
3. The soil is advanced, and the step is recorded.

Streams that meet at a node mix at once. The temperature at a node is a polyline over the share of the time step (see
`plug_flow`). As in `pipe_pairs`, heat is divided by the specific heat capacity cp, so that it is in kg K.
"""

from math import inf, isnan

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined, run_steps, short_loop_kernel
from ghxlab.physics.numerics.polylines import (
    TOLERANCE,
    T,
    X,
    copy,
    integral,
    mix,
    restore_integral,
    set_constant,
    simplify,
)
from ghxlab.physics.pipes.consumer_stepping import (
    BYPASS,
    MOVED,
    RETURN_TEMPERATURE,
    TAKEN,
    TEMPERATURE_TOLERANCE,
    UNMET,
    UNSETTLED,
    adjust_flows,
    guess_flow,
    take_heat,
)
from ghxlab.physics.pipes.district_arrays import Inputs, Network, Outputs, Workspace
from ghxlab.physics.pipes.flow_directions import (
    Division,
    divide_flow,
    division_error,
    inlet_end,
    order_pipes,
)
from ghxlab.physics.pipes.pipe_exchange import advance_soil, find_rates
from ghxlab.physics.pipes.pipe_pairs import (
    MAX_FLOW_POINTS,
    RETURN,
    SUPPLY,
    VERSION,
    Content,
    largest_coupled_change,
    stored_heat,
)
from ghxlab.physics.pipes.pipe_stepping import advance_pipe, inlet_temperature
from ghxlab.physics.pipes.source_stepping import FED_HEAT, FED_MASS, adjust_offers, curtail, offered_flow

_FAR_BELOW = -1e4  # °C; with this base, `restore_integral` moves all points by nearly the same amount


@inlined
def _mix_in(work: Workspace, side: int, node: int, moved: float, count: int, keeps_heat: bool) -> None:
    """Mix `moved` kg with the temperatures in `work.scratch[0]` into the flow at a node.

    The mixture is simplified, which changes its mean temperature a little unless `keeps_heat` is set.
    """
    at_node, mixture = work.at_nodes[side, node], work.scratch[1]
    if work.mixed[side, node] <= 0:
        work.counts[side, node] = copy(work.scratch[0], count, at_node)
    elif moved > 0:
        share = moved / (moved + work.mixed[side, node])
        count = mix(at_node, work.counts[side, node], work.scratch[0], count, share, mixture)
        mean = integral(mixture, count) if keeps_heat else 0.0
        count = simplify(mixture, count, MAX_FLOW_POINTS, TOLERANCE)
        if keeps_heat and abs(integral(mixture, count) - mean) > 1e-10:
            count = restore_integral(mixture, count, mean, _FAR_BELOW)
        work.counts[side, node] = copy(mixture, count, at_node)
    work.mixed[side, node] += moved


@inlined
def _start_step(
    network: Network, content: Content, inputs: Inputs, division: Division, number: int, work: Workspace
) -> None:
    """Set the sources' supply temperatures, and guess all flows from a trial of this step or from the last step."""
    consumers, sources, line = network.consumers, work.sources, work.scratch[0]
    for source in range(len(sources.node)):
        first = inputs.starts[number, source]
        count = inputs.starts[number + 1, source] - first + 1
        for point in range(count):
            line[point, X] = inputs.supply[0, first + point] - inputs.supply[0, first]
            line[point, T] = inputs.supply[1, first + point]
        count = sources.counts[source] = copy(line, simplify(line, count, MAX_FLOW_POINTS, 1e-9), sources.lines[source])
        if source:
            delta_t = integral(line, count) - content.temperatures[RETURN, sources.node[source]]
            sources.offered[source] = offered_flow(inputs.feeds[number], source, consumers.heat_sign * delta_t)
    for consumer in range(len(content.flows)):
        node = consumers.node[consumer]
        arriving = content.temperatures[SUPPLY, node] if node else sources.lines[0, 0, T]
        content.flows[consumer] = guess_flow(consumers, inputs.demands[number], consumer, arriving)
    if network.graph.has_rings and not isnan(division.tried_flows[number, 0]):
        for consumer in range(len(content.flows)):
            content.flows[consumer] = division.tried_flows[number, consumer]
        for source in range(1, len(sources.node)):
            sources.offered[source] = division.tried_flows[number, len(content.flows) + source]


@inlined
def _sum_withdrawals(
    network: Network, flows: FloatArray, demands: FloatArray, fed: FloatArray, work: Workspace
) -> float:
    """Write what each source feeds and each node draws, and return the mass that passes the consumers, in kg."""
    drawn = work.routes.drawn
    for node in range(len(drawn)):
        drawn[node] = 0.0
    total = 0.0
    for consumer in range(len(flows)):
        mass = (flows[consumer] + demands[BYPASS, consumer]) * network.step
        drawn[network.consumers.node[consumer]] += mass
        total += mass
    curtail(work.sources, total, network.step, fed)
    for source in range(1, len(network.source_node)):
        drawn[network.source_node[source]] -= fed[FED_MASS, source]
    return abs(total)


@inlined
def _feed(
    network: Network, side: int, flows: FloatArray, demands: FloatArray, outcomes: FloatArray, fed: FloatArray,
    work: Workspace,
) -> None:  # fmt: skip
    """Empty the nodes of one side, and let in what enters there from the sources or from the consumers.

    A consumer with a negative flow feeds the supply at its return temperature. The first source passes that water on.
    """
    consumers, sources, line = network.consumers, work.sources, work.scratch[0]
    for node in range(work.mixed.shape[1]):
        work.mixed[side, node] = 0.0
        work.counts[side, node] = 0
    source_count = len(sources.node)
    is_reversed = flows[0] < 0  # possible only with a single consumer
    for item in range(source_count + (len(flows) if side == RETURN or is_reversed else 0)):
        if item < source_count:
            node, moved = sources.node[item], fed[FED_MASS, item]
            if side == SUPPLY and (moved > 0 or (item == 0 and moved == 0)):
                count = copy(sources.lines[item], sources.counts[item], line)
            elif side == RETURN and moved < 0:
                moved, count = -moved, copy(work.at_nodes[SUPPLY, 0], work.counts[SUPPLY, 0], line)
            else:
                continue
        else:
            consumer = item - source_count
            node, flow = consumers.node[consumer], flows[consumer]
            if side == SUPPLY:
                moved, count = -flow * network.step, set_constant(line, demands[RETURN_TEMPERATURE, consumer])
            elif is_reversed:
                continue
            else:
                arriving, count = work.at_nodes[SUPPLY, node], work.counts[SUPPLY, node]
                moved = take_heat(
                    consumers, demands, consumer, flow, network.step, arriving, count, work.scratch, outcomes
                )
        _mix_in(work, side, node, moved, count, not network.graph.is_one_way)


@inlined
def _pass_pipes(network: Network, content: Content, side: int, ambient: float, work: Workspace) -> None:
    """Move the water through all pipes of one side, and mix it at the nodes."""
    graph, pieces, routes, line = network.graph, network.pieces, work.routes, work.scratch[0]
    if not graph.is_one_way:
        order_pipes(graph, side, routes)
    find_rates(pieces, content, side, routes.moved, network.step, ambient, work.convective, work.rates)
    content.used[1 - content.status[VERSION], side] = 0
    for place in range(routes.order.shape[1]):
        pipe = routes.order[side, place]
        moved = routes.moved[side, pipe]
        inlet = inlet_end(side, moved)
        upstream = graph.ends[inlet, pipe]
        is_fed = work.counts[side, upstream] > 0
        count = copy(work.at_nodes[side, upstream], work.counts[side, upstream], line)
        if not is_fed:  # a dead end, or standing water
            count = set_constant(line, ambient)
        entering = integral(line, count)
        count = advance_pipe(pieces, content, side, pipe, moved, work.rates, work.scratch, count)
        work.left_in_pipes[side, pipe] = abs(moved) * (entering - integral(line, count))
        work.outlets[side, pipe] = line[count - 1, T]
        # A node that no water reaches takes its temperature from the pipes of the tree.
        if moved != 0 or pipe < len(routes.drawn) - 1:
            _mix_in(work, side, graph.ends[1 - inlet, pipe], abs(moved), count, not graph.is_one_way)
            if not (is_fed or graph.is_one_way):
                standing = inlet_temperature(pieces, content, side, pipe)
                work.counts[side, upstream] = set_constant(work.at_nodes[side, upstream], standing)


@inlined
def _solve_step(
    network: Network, content: Content, inputs: Inputs, division: Division, number: int, outputs: Outputs,
    work: Workspace,
) -> float:  # fmt: skip
    """Move the water through supply and return until all flows are found. Return the consumers' mass, in kg."""
    pieces, consumers, sources, flows = network.pieces, network.consumers, work.sources, content.flows
    demands, outcomes, fed = inputs.demands[number], outputs.by_consumer[number], outputs.by_source[number]
    lines, counts = work.at_nodes[SUPPLY], work.counts[SUPPLY]
    total = 0.0
    for iteration in range(network.max_iterations):
        for side in range(2):
            for attempt in range(network.max_iterations):
                if side == SUPPLY:
                    total = _sum_withdrawals(network, flows, demands, fed, work)
                    divide_flow(network.graph, division, number, network.step, total, work.routes)
                _feed(network, side, flows, demands, outcomes, fed, work)
                _pass_pipes(network, content, side, inputs.ambient[number], work)
                if side == RETURN or attempt == network.max_iterations - 1:
                    break
                if adjust_flows(
                    consumers, flows, demands, lines, counts, work.scratch[1], work.relaxation, work.last_shortfall,
                    attempt, network.graph.has_rings,
                ):  # fmt: skip
                    break
        for source in range(len(sources.node)):
            node = sources.node[source]
            returning = integral(work.at_nodes[RETURN, node], work.counts[RETURN, node])
            sources.delta_t[source] = integral(sources.lines[source], sources.counts[source]) - returning
        is_settled = adjust_offers(sources, consumers, inputs.feeds[number], fed, iteration)
        if pieces.is_steady:
            # Supply and return act on each other with their previous temperatures, so a steady state must be iterated.
            content.status[VERSION] = 1 - content.status[VERSION]
            is_settled &= largest_coupled_change(pieces, content) < TEMPERATURE_TOLERANCE
        if is_settled:
            break
        if iteration == network.max_iterations - 1:
            for consumer in range(len(flows)):
                outcomes[UNSETTLED, consumer] = 1.0
    if flows[0] < 0:
        node = consumers.node[0]
        arriving = integral(work.at_nodes[RETURN, node], work.counts[RETURN, node])
        outcomes[MOVED, 0] = -total
        outcomes[TAKEN, 0] = total * (arriving - demands[RETURN_TEMPERATURE, 0])
        outcomes[UNMET, 0] = fed[FED_HEAT, 0] = 0.0
    return total


@short_loop_kernel
def _advance_steps(
    first_step: int,
    end_step: int,
    network: Network,
    content: Content,
    inputs: Inputs,
    division: Division,
    tolerance: float,
    outputs: Outputs,
    work: Workspace,
) -> None:
    """Do the work of `advance` from its first step up to, but not including, the end step."""
    graph, pieces = network.graph, network.pieces
    for number in range(first_step, end_step if work.steps_done[0] == first_step else first_step):
        ambient, temperatures = inputs.ambient[number], outputs.temperatures[number]
        _start_step(network, content, inputs, division, number, work)
        total = _solve_step(network, content, inputs, division, number, outputs, work)
        for side in range(2):
            for node in range(temperatures.shape[1]):
                count = work.counts[side, node]
                temperatures[side, node] = work.at_nodes[side, node, count - 1, T] if count else ambient
        if graph.has_rings:
            error = division_error(graph, division, number, network.step, total, temperatures, work.routes)
            outputs.division_errors[number] = error
            for consumer in range(len(content.flows)):
                division.tried_flows[number, consumer] = content.flows[consumer]
            for source in range(1, len(network.source_node)):
                division.tried_flows[number, len(content.flows) + source] = work.sources.offered[source]
            if error > tolerance:
                return

        lost = 0.0
        if not pieces.is_steady:
            lost += stored_heat(content)
            content.status[VERSION] = 1 - content.status[VERSION]
            lost -= stored_heat(content)
        advance_soil(pieces, content, ambient)
        for source in range(len(network.source_node)):
            lost += outputs.by_source[number, FED_HEAT, source]
        for consumer in range(len(content.flows)):
            lost -= outputs.by_consumer[number, TAKEN, consumer]
        outputs.lost[number] = lost
        outputs.coldest_outlet[number] = inf
        for side in range(2):
            for node in range(temperatures.shape[1]):
                content.temperatures[side, node] = temperatures[side, node]
            for pipe in range(len(graph.mesh)):
                outputs.left_in_pipes[pipe] += work.left_in_pipes[side, pipe]
            for pipe in range(temperatures.shape[1] - 1 if graph.is_one_way else 0, len(graph.mesh)):
                outputs.coldest_outlet[number] = min(outputs.coldest_outlet[number], work.outlets[side, pipe])
        work.steps_done[0] = number + 1


def advance(
    network: Network, content: Content, inputs: Inputs, division: Division, tolerance: float, outputs: Outputs,
    work: Workspace,
) -> int:  # fmt: skip
    """Simulate the steps of the `inputs`, change `content` in place, fill `outputs`, and return the number of steps.

    It stops early, before the first step whose `division_error` is above the tolerance.
    """
    work.steps_done[0] = 0
    run_steps(_advance_steps, len(inputs.ambient), network, content, inputs, division, tolerance, outputs, work)
    return int(work.steps_done[0])
