"""Supply and return pipes as rows of pieces: what they hold, and what a step does to them and to their soil.

Heat is counted in kg K, that is, over the fluid's heat capacity.
"""

from math import exp, expm1
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.compiled import inlined
from ghxlab.physics.plug_flow import fill_steadily, kept_after, lag, push, wall_decay
from ghxlab.physics.polylines import TOLERANCE, copy, integral, level, thin

SUPPLY, RETURN = 0, 1
IN_A_STEP, _CROWDED, _THINNED = 48, 128, 96
IN_A_PIECE = _CROWDED + IN_A_STEP + 2
WALL, MEAN, STORED = range(3)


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
def through_pipe(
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
def turn_round(content: Content) -> None:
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
def warm_soil(pieces: Pieces, content: Content, ambient: float) -> None:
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
