"""A tree of supply and return pipes, step by step.

Pipes are numbered so that each comes after the one that feeds it; node p + 1 is the far end of pipe p, and node 0
the source. A pipe is one or more pieces. Heat is counted in kg K, that is, over the fluid's heat capacity.
"""

from math import exp, expm1
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.compiled import inlined, kernel
from ghxlab.physics.plug_flow import SCRATCH, fill_steadily, kept_after, lag, push, wall_decay
from ghxlab.physics.polylines import TOLERANCE, copy, integral, level, mix, thin

SUPPLY, RETURN = 0, 1
IN_A_STEP, _CROWDED, _THINNED = 48, 128, 96
IN_A_PIECE = _CROWDED + IN_A_STEP + 2
# The rows of what a step asks of each consumer, and of what it gives.
LOAD, FLOW, RETURN_TEMPERATURE, SPREAD = range(4)
MOVED, TAKEN, UNMET, ARRIVING = range(4)
SUPPLIED, LOST = range(2)
WALL, MEAN, STORED = range(3)

_MOST_ROUNDS, _KELVINS = 60, 0.01


class Pieces(NamedTuple):
    """Masses are [side, piece], with the wall as the fluid that would store as much. Conductances are in kg/s."""

    parent: IntArray  # the near node of each pipe
    first: IntArray  # piece of each pipe, and then the count of pieces
    fluid_mass: FloatArray
    wall_mass: FloatArray
    outward: FloatArray
    across: FloatArray  # to the other side of a twin pipe
    own_ambient: FloatArray  # NaN where the common one holds
    soil_kept: FloatArray  # [term]
    soil_gain: FloatArray  # [piece, own or the other side's heat, term]
    is_steady: bool


class Consumers(NamedTuple):
    node: IntArray
    most_flow: FloatArray
    coldest_return: float


class Content(NamedTuple):
    """Arrays start with [version, side, piece]: a step reads one and writes the other, so it can be repeated."""

    lines: FloatArray
    counts: IntArray
    values: FloatArray  # WALL, MEAN and STORED
    soil: FloatArray  # [side, piece, term]
    flows: FloatArray  # of the consumers, in the last step
    status: IntArray  # the current version, and whether the flow runs backwards


def uniform(pieces: Pieces, consumers: int, temperature: float) -> Content:
    shape = (2, *pieces.fluid_mass.shape)
    lines, values = np.zeros((*shape, 2, IN_A_PIECE)), np.full((*shape, 3), temperature)
    lines[..., 0, 1], lines[..., 1, :2] = pieces.fluid_mass, temperature
    values[..., STORED] *= pieces.fluid_mass + pieces.wall_mass
    soil = np.zeros((*shape[1:], len(pieces.soil_kept)))
    return Content(lines, np.full(shape, 2), values, soil, np.zeros(consumers), np.zeros(2, dtype=np.intp))


@inlined
def _outside(pieces: Pieces, content: Content, side: int, piece: int, ambient: float) -> float:
    """The temperature that the casing would have if no more heat came."""
    outside = ambient if np.isnan(pieces.own_ambient[piece]) else pieces.own_ambient[piece]
    for term in range(len(pieces.soil_kept)):
        outside += content.soil[side, piece, term] * pieces.soil_kept[term]
    return float(outside)


@inlined
def _through_piece(
    pieces: Pieces,
    content: Content,
    side: int,
    piece: int,
    moved: float,
    step: float,
    ambient: float,
    work: FloatArray,
    count: int,
) -> int:
    """`work[0]` holds the inflow, and then the outflow."""
    old, new = content.status[0], 1 - content.status[0]
    mass, wall_mass, line = (
        pieces.fluid_mass[side, piece],
        pieces.wall_mass[side, piece],
        content.lines[new, side, piece],
    )
    conductance = pieces.outward[piece] + pieces.across[piece]
    ambient = _outside(pieces, content, side, piece, ambient)
    ambient += (content.values[old, 1 - side, piece, MEAN] - ambient) * pieces.across[piece] / conductance
    decay, wall = conductance * step / (mass + wall_mass), content.values[old, side, piece, WALL]
    if pieces.is_steady:
        exponent = min(conductance * step / moved, 700.0) if moved > 0 else 700.0
        inlet = integral(work[0], count) if moved > 0 else ambient
        for point in range(count):
            work[0, 1, point] = ambient + (work[0, 1, point] - ambient) * exp(-exponent)
        held = fill_steadily(line, mass, inlet, ambient, exponent * mass / (mass + wall_mass))
        wall, mean = work[0, 1, count - 1], ambient - (inlet - ambient) * expm1(-exponent) / exponent
    else:
        held = content.counts[old, side, piece]
        if moved > 0:
            held, count = push(
                content.lines[old, side, piece], held, work[0], count, moved, decay, ambient, line, work[1]
            )
            held = thin(line, held, _THINNED, TOLERANCE) if held > _CROWDED else held
            if wall_mass > 0:
                turnovers = moved / wall_mass
                count = lag(work[1], count, wall, turnovers, wall_decay(turnovers, decay), ambient, work[0])
            else:
                copy(work[1], count, work[0])
            count = thin(work[0], count, IN_A_STEP, TOLERANCE)
            wall = work[0, 1, count - 1]
        else:
            copy(content.lines[old, side, piece], held, line)
            kept = kept_after(decay)
            for point in range(held):
                line[1, point] = ambient + (line[1, point] - ambient) * kept
            wall = ambient + (wall - ambient) * kept if wall_mass > 0 else line[1, 0]
            count = level(work[0], wall)
        mean = np.nan
    stored = integral(line, held) + wall_mass * wall
    content.counts[new, side, piece], content.values[new, side, piece, WALL] = held, wall
    content.values[new, side, piece, MEAN] = mean if pieces.is_steady else stored / (mass + wall_mass)
    content.values[new, side, piece, STORED] = stored
    return count


@inlined
def _through_pipe(
    pieces: Pieces,
    content: Content,
    side: int,
    pipe: int,
    moved: float,
    step: float,
    ambient: float,
    work: FloatArray,
    count: int,
) -> int:
    first, end = pieces.first[pipe], pieces.first[pipe + 1]
    for number in range(end - first):
        piece = first + number if side == content.status[1] else end - 1 - number
        count = _through_piece(pieces, content, side, piece, moved, step, ambient, work, count)
    return count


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


@inlined
def _turn_round(content: Content) -> None:
    version = content.status[0]
    for side in range(2):
        for piece in range(content.counts.shape[2]):
            line, count = content.lines[version, side, piece], content.counts[version, side, piece]
            mass = line[0, count - 1]
            for point in range((count + 1) // 2):
                other = count - 1 - point
                line[0, point], line[0, other] = mass - line[0, other], mass - line[0, point]
                line[1, point], line[1, other] = line[1, other], line[1, point]
    content.status[1] = 1 - content.status[1]


@inlined
def _warm_soil(pieces: Pieces, content: Content, ambient: float) -> None:
    values = content.values[content.status[0]]
    for piece in range(len(pieces.outward)):
        supply = pieces.outward[piece] * (
            values[SUPPLY, piece, MEAN] - _outside(pieces, content, SUPPLY, piece, ambient)
        )
        back = pieces.outward[piece] * (values[RETURN, piece, MEAN] - _outside(pieces, content, RETURN, piece, ambient))
        for term in range(len(pieces.soil_kept)):
            own, other, kept = (
                pieces.soil_gain[piece, 0, term],
                pieces.soil_gain[piece, 1, term],
                pieces.soil_kept[term],
            )
            content.soil[SUPPLY, piece, term] = kept * content.soil[SUPPLY, piece, term] + own * supply + other * back
            content.soil[RETURN, piece, term] = kept * content.soil[RETURN, piece, term] + own * back + other * supply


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
    for attempt in range(_MOST_ROUNDS):
        work.moved[:] = 0.0
        for consumer in range(len(flows)):
            work.moved[consumers.node[consumer]] += flows[consumer] * step
        for pipe in range(len(pieces.parent) - 1, -1, -1):
            work.moved[pieces.parent[pipe]] += work.moved[pipe + 1]
        for pipe in range(len(pieces.parent)):
            near = pieces.parent[pipe]
            count = copy(work.at_nodes[SUPPLY, near], work.counts[SUPPLY, near], work.lines[0])
            count = _through_pipe(pieces, content, SUPPLY, pipe, work.moved[pipe + 1], step, ambient, work.lines, count)
            work.counts[SUPPLY, pipe + 1] = copy(work.lines[0], count, work.at_nodes[SUPPLY, pipe + 1])
        if attempt == _MOST_ROUNDS - 1 or _adjust(consumers, content, asked, work, attempt):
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
                is_enough = lack < _KELVINS and (lack > -_KELVINS or attempt > _MOST_ROUNDS // 2)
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
        taken = wanted if wanted - available <= 1.001 * _KELVINS * moved and available > 0 else available
        for point in range(count):
            drop = work.lines[1, 1, point] * taken / available if available > 0 else 0.0
            work.lines[0, 0, point], work.lines[0, 1, point] = line[0, point], line[1, point] - drop
        given[MOVED, consumer], given[TAKEN, consumer], given[UNMET, consumer] = moved, taken, wanted - taken
        given[ARRIVING, consumer] = line[1, count - 1]
        _gather(work, node, moved, count)
    for pipe in range(len(pieces.parent) - 1, -1, -1):
        count = copy(work.at_nodes[RETURN, pipe + 1], work.counts[RETURN, pipe + 1], work.lines[0]) or level(
            work.lines[0], ambient
        )
        count = _through_pipe(pieces, content, RETURN, pipe, work.moved[pipe + 1], step, ambient, work.lines, count)
        _gather(work, pieces.parent[pipe], work.moved[pipe + 1], count)


@inlined
def _backwards(
    pieces: Pieces, content: Content, asked: FloatArray, step: float, ambient: float, work: _Work, given: FloatArray
) -> None:
    """A single consumer feeds the supply pipe at its return temperature; the source lets the water pass."""
    moved, fed = -content.flows[0] * step, asked[RETURN_TEMPERATURE, 0]
    work.counts[SUPPLY, 1] = level(work.at_nodes[SUPPLY, 1], fed)
    count = _through_pipe(pieces, content, SUPPLY, 0, moved, step, ambient, work.lines, level(work.lines[0], fed))
    for side in (SUPPLY, RETURN):
        work.counts[side, 0] = copy(work.lines[0], count, work.at_nodes[side, 0])
    count = _through_pipe(pieces, content, RETURN, 0, moved, step, ambient, work.lines, count)
    work.counts[RETURN, 1], work.moved[0] = copy(work.lines[0], count, work.at_nodes[RETURN, 1]), -moved
    given[MOVED, 0], given[TAKEN, 0] = -moved, moved * (integral(work.lines[0], count) - fed)
    given[UNMET, 0], given[ARRIVING, 0] = 0.0, fed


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
                    content.status[0], SUPPLY, max(pieces.first[consumers.node[consumer]] - 1, 0), WALL
                ]
                last = last if consumers.node[consumer] else at_nodes[SUPPLY, 0, 1, 0]
                drop = max(_drop(asked[number], consumer, last, consumers.coldest_return), 1e-9)
                flows[consumer] = min(load / drop, consumers.most_flow[consumer])
        if flows[0] != 0 and (flows[0] < 0) != content.status[1]:
            _turn_round(content)
        if flows[0] < 0:
            _backwards(pieces, content, asked[number], step, ambient[number], work, given[number])
        else:
            _send_out(pieces, consumers, content, asked[number], step, ambient[number], work)
            _bring_back(pieces, consumers, content, asked[number], step, ambient[number], work, given[number])
        old, content.status[0] = content.status[0], 1 - content.status[0]
        _warm_soil(pieces, content, ambient[number])
        spread = integral(at_nodes[SUPPLY, 0], counts[SUPPLY, 0]) - integral(at_nodes[RETURN, 0], counts[RETURN, 0])
        stored = content.values[1 - old, :, :, STORED].sum() - content.values[old, :, :, STORED].sum()
        totals[number, SUPPLIED] = work.moved[0] * spread
        totals[number, LOST] = (
            work.moved[0] * spread - given[number, TAKEN].sum() - (0.0 if pieces.is_steady else stored)
        )
        for side in range(2):
            for node in range(nodes):
                count = counts[side, node]
                temperatures[number, side, node] = at_nodes[side, node, 1, count - 1] if count else ambient[number]
