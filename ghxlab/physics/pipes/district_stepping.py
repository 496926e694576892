"""A tree of pipes with its consumers, step by step.

Pipes are numbered so that each comes after the one that feeds it; node p + 1 is the far end of pipe p, and node 0
the source. Heat is counted in kg K.
"""

from typing import NamedTuple, cast

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined, kernel
from ghxlab.physics.numerics.polylines import TOLERANCE, copy, integral, level, mix, thin
from ghxlab.physics.pipes.pipe_pairs import (
    IN_A_PIECE,
    IN_A_STEP,
    OUTLET,
    RETURN,
    STORED,
    SUPPLY,
    Content,
    Pieces,
    largest_coupled_change,
    through_pipe,
    turn_round,
    warm_soil,
)
from ghxlab.physics.pipes.plug_flow import SCRATCH

# The rows of what a step asks of each consumer, and of what it gives.
LOAD, FLOW, RETURN_TEMPERATURE, SPREAD, BYPASS = range(5)
MOVED, TAKEN, UNMET, UNSETTLED = range(4)  # the last is 1 if the search for the flow failed
SUPPLIED, LOST = range(2)

KELVINS, _MAX_ROUNDS = 0.01, 200
# numba compiles a function anew for each plain constant that is passed to it, but not for numpy's.
_OUT, _BACK, _ONLY_PIPE = (cast(int, np.intp(number)) for number in (SUPPLY, RETURN, 0))
_FLOW_TOLERANCE = 0.01  # a flow that misses its load by less than this share counts as found


class Consumers(NamedTuple):
    node: IntArray
    most_flow: FloatArray
    coldest_return: float
    tolerance: float  # K, to which the flows of loads must give their return temperatures


@inlined
def _drop(asked: FloatArray, consumer: int, arriving: float, coldest: float) -> float:
    """How far the consumer can cool what arrives."""
    if np.isnan(asked[SPREAD, consumer]):
        return float(max(arriving - asked[RETURN_TEMPERATURE, consumer], 0.0))
    return float(max(min(asked[SPREAD, consumer], arriving - coldest), 0.0))


@inlined
def _mean_drop(
    asked: FloatArray, consumer: int, line: FloatArray, count: int, coldest: float, drops: FloatArray
) -> float:
    for point in range(count):
        drops[0, point], drops[1, point] = line[0, point], _drop(asked, consumer, line[1, point], coldest)
    return integral(drops, count)


class _Work(NamedTuple):
    lines: FloatArray  # scratch
    at_nodes: FloatArray  # [side, node, x or y, point]
    counts: IntArray  # [side, node]
    moved: FloatArray  # through each node in the step
    gathered: FloatArray  # of that, what has been mixed into the node's return
    search: FloatArray  # [boldness or the last lack, consumer]


@inlined
def _send_out(
    pieces: Pieces, consumers: Consumers, content: Content, asked: FloatArray, step: float, ambient: float, work: _Work
) -> None:
    """The supply, with the flows that meet the loads. They depend on what arrives, which depends on them."""
    flows = content.flows
    for attempt in range(_MAX_ROUNDS):
        work.moved[:] = 0.0
        for consumer in range(len(flows)):
            work.moved[consumers.node[consumer]] += (flows[consumer] + asked[BYPASS, consumer]) * step
        for pipe in range(len(pieces.parent) - 1, -1, -1):
            work.moved[pieces.parent[pipe]] += work.moved[pipe + 1]
        for pipe in range(len(pieces.parent)):
            near = pieces.parent[pipe]
            count = copy(work.at_nodes[SUPPLY, near], work.counts[SUPPLY, near], work.lines[0])
            count = through_pipe(pieces, content, _OUT, pipe, work.moved[pipe + 1], step, ambient, work.lines, count)
            work.counts[SUPPLY, pipe + 1] = copy(work.lines[0], count, work.at_nodes[SUPPLY, pipe + 1])
        if attempt == _MAX_ROUNDS - 1 or _adjust(consumers, content, asked, work, attempt):
            return


@inlined
def _adjust(consumers: Consumers, content: Content, asked: FloatArray, work: _Work, attempt: int) -> bool:
    """Whether every load is met or has its valve fully open; if not, the flows are moved."""
    flows, are_right = content.flows, True
    for is_moving in (False, True):
        for consumer in range(len(flows)):
            load, node, flow = asked[LOAD, consumer], consumers.node[consumer], flows[consumer]
            if not load > 0:
                continue
            line, count = work.at_nodes[SUPPLY, node], work.counts[SUPPLY, node]
            drop = _mean_drop(asked, consumer, line, count, consumers.coldest_return, work.lines[1])
            lack = load / flow - drop
            if not is_moving:
                # Late in the search, a little too much flow will do: the water only returns warmer.
                is_early = attempt < _MAX_ROUNDS // 4
                tolerance = min(consumers.tolerance, _FLOW_TOLERANCE * load / flow) if is_early else KELVINS
                is_enough = lack < tolerance and (lack > -tolerance or attempt > _MAX_ROUNDS // 2)
                are_right &= is_enough or (lack > 0 and flow >= consumers.most_flow[consumer])
                continue
            # More flow also brings warmer water, so the plain step overshoots; it is shortened each time it turns.
            boldness = 1.0 if attempt == 0 else work.search[0, consumer]
            if attempt and lack * work.search[1, consumer] < 0 and abs(lack) > 0.3 * abs(work.search[1, consumer]):
                boldness *= 0.5
            elif attempt and abs(lack) > 0.7 * abs(work.search[1, consumer]):
                boldness = min(1.3 * boldness, 1.0)
            work.search[0, consumer], work.search[1, consumer] = boldness, lack
            factor = min(max(load / flow / max(drop, 1e-9), 0.25), 4.0)
            flows[consumer] = min(flow * (factor if boldness == 1 else factor**boldness), consumers.most_flow[consumer])
        if are_right:
            return True
    return False


@inlined
def _gather(work: _Work, node: int, moved: float, count: int) -> None:
    """Mixes `lines[0]` into the return at the node."""
    if work.gathered[node] <= 0:
        work.counts[RETURN, node] = copy(work.lines[0], count, work.at_nodes[RETURN, node])
    elif moved > 0:
        share = moved / (moved + work.gathered[node])
        count = mix(work.at_nodes[RETURN, node], work.counts[RETURN, node], work.lines[0], count, share, work.lines[1])
        count = thin(work.lines[1], count, IN_A_STEP, TOLERANCE)
        work.counts[RETURN, node] = copy(work.lines[1], count, work.at_nodes[RETURN, node])
    work.gathered[node] += moved


@inlined
def _bring_back(
    pieces: Pieces,
    consumers: Consumers,
    content: Content,
    asked: FloatArray,
    step: float,
    ambient: float,
    work: _Work,
    given: FloatArray,
) -> None:
    work.gathered[:], work.counts[RETURN, :] = 0.0, 0
    for consumer in range(len(content.flows)):
        node, moved = consumers.node[consumer], content.flows[consumer] * step
        line, count = work.at_nodes[SUPPLY, node], work.counts[SUPPLY, node]
        available = moved * _mean_drop(asked, consumer, line, count, consumers.coldest_return, work.lines[1])
        wanted = asked[LOAD, consumer] * step
        if np.isnan(wanted):
            wanted = available if np.isnan(asked[SPREAD, consumer]) else moved * asked[SPREAD, consumer]
        taken = wanted if wanted - available <= 1.001 * KELVINS * moved and available > 0 else available
        with_bypass = moved + asked[BYPASS, consumer] * step
        cooled = taken / available * moved / with_bypass if available > 0 else 0.0
        for point in range(count):
            drop = work.lines[1, 1, point] * cooled
            work.lines[0, 0, point], work.lines[0, 1, point] = line[0, point], line[1, point] - drop
        given[MOVED, consumer], given[TAKEN, consumer], given[UNMET, consumer] = with_bypass, taken, wanted - taken
        is_missed = abs(available - wanted) > max(1.001 * KELVINS * moved, _FLOW_TOLERANCE * wanted)
        is_fully_open = available < wanted and content.flows[consumer] >= consumers.most_flow[consumer]
        given[UNSETTLED, consumer] = asked[LOAD, consumer] > 0 and is_missed and not is_fully_open
        _gather(work, node, with_bypass, count)
    for pipe in range(len(pieces.parent) - 1, -1, -1):
        count = copy(work.at_nodes[RETURN, pipe + 1], work.counts[RETURN, pipe + 1], work.lines[0]) or level(
            work.lines[0], ambient
        )
        count = through_pipe(pieces, content, _BACK, pipe, work.moved[pipe + 1], step, ambient, work.lines, count)
        _gather(work, pieces.parent[pipe], work.moved[pipe + 1], count)


@inlined
def _backwards(
    pieces: Pieces, content: Content, asked: FloatArray, step: float, ambient: float, work: _Work, given: FloatArray
) -> None:
    """A single consumer feeds the supply pipe at its return temperature; the source lets the water pass."""
    moved, fed = -content.flows[0] * step, asked[RETURN_TEMPERATURE, 0]
    work.counts[SUPPLY, 1] = level(work.at_nodes[SUPPLY, 1], fed)
    count = level(work.lines[0], fed)
    for side in range(2):
        # The last of these copies, between the supply and the return pipe, is the one that stays.
        for at_source in range(2):
            work.counts[at_source, 0] = copy(work.lines[0], count, work.at_nodes[at_source, 0])
        count = through_pipe(pieces, content, side, _ONLY_PIPE, moved, step, ambient, work.lines, count)
    work.counts[RETURN, 1], work.moved[0] = copy(work.lines[0], count, work.at_nodes[RETURN, 1]), -moved
    given[MOVED, 0], given[TAKEN, 0] = -moved, moved * (integral(work.lines[0], count) - fed)
    given[UNMET, 0] = given[UNSETTLED, 0] = 0.0


@kernel
def advance(
    pieces: Pieces,
    consumers: Consumers,
    content: Content,
    step: float,
    source: FloatArray,
    source_starts: IntArray,
    ambient: FloatArray,
    asked: FloatArray,
    given: FloatArray,
    totals: FloatArray,
    temperatures: FloatArray,
) -> None:
    """`source` is the supply temperature over time in steps, and each step has points from `source_starts` on.

    `asked` and `given` are [step, row, consumer], `totals` [step, row], and `temperatures` [step, side, node].
    """
    nodes, flows = len(pieces.parent) + 1, content.flows
    at_nodes, counts = np.zeros((2, nodes, 2, IN_A_STEP)), np.zeros((2, nodes), dtype=np.intp)
    lines = np.zeros((2, 2, max(SCRATCH + IN_A_PIECE, source.shape[1])))
    work = _Work(lines, at_nodes, counts, np.zeros(nodes), np.zeros(nodes), np.zeros((2, len(flows))))
    for number in range(len(ambient)):
        count = source_starts[number + 1] - source_starts[number] + 1
        for point in range(count):
            lines[0, 0, point] = source[0, source_starts[number] + point] - number
            lines[0, 1, point] = source[1, source_starts[number] + point]
        counts[SUPPLY, 0] = copy(lines[0], thin(lines[0], count, IN_A_STEP, 1e-9), at_nodes[SUPPLY, 0])
        for consumer in range(len(flows)):
            load, flows[consumer] = asked[number, LOAD, consumer], asked[number, FLOW, consumer]
            if not np.isnan(load):
                last = content.values[
                    content.status[0], SUPPLY, max(pieces.first[consumers.node[consumer]] - 1, 0), OUTLET
                ]
                last = last if consumers.node[consumer] else at_nodes[SUPPLY, 0, 1, 0]
                drop = max(_drop(asked[number], consumer, last, consumers.coldest_return), 1e-9)
                flows[consumer] = min(load / drop, consumers.most_flow[consumer])
        if flows[0] != 0 and (flows[0] < 0) != content.status[1]:
            turn_round(content)
        stored_before = content.values[content.status[0], :, :, STORED].sum()
        for attempt in range(_MAX_ROUNDS):
            if flows[0] < 0:
                _backwards(pieces, content, asked[number], step, ambient[number], work, given[number])
            else:
                _send_out(pieces, consumers, content, asked[number], step, ambient[number], work)
                _bring_back(pieces, consumers, content, asked[number], step, ambient[number], work, given[number])
            content.status[0] = 1 - content.status[0]
            # Supply and return see each other as they were a round before, which a steady state must not remember.
            if not pieces.is_steady or largest_coupled_change(pieces, content) < KELVINS:
                break
            if attempt == _MAX_ROUNDS - 1:
                given[number, UNSETTLED, :] = 1.0
        warm_soil(pieces, content, ambient[number])
        spread = integral(at_nodes[SUPPLY, 0], counts[SUPPLY, 0]) - integral(at_nodes[RETURN, 0], counts[RETURN, 0])
        stored = content.values[content.status[0], :, :, STORED].sum() - stored_before
        totals[number, SUPPLIED] = work.moved[0] * spread
        totals[number, LOST] = (
            work.moved[0] * spread - given[number, TAKEN].sum() - (0.0 if pieces.is_steady else stored)
        )
        for side in range(2):
            for node in range(nodes):
                count = counts[side, node]
                temperatures[number, side, node] = at_nodes[side, node, 1, count - 1] if count else ambient[number]
