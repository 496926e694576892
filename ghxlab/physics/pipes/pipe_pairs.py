"""Supply and return pipes as rows of pieces: what they hold, and what a step does to them and to their soil.

A piece is its water, followed by the cells of its wall. Heat is counted in kg K, that is, over the fluid's
heat capacity.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import TOLERANCE, copy, integral, level, restore_integral, thin
from ghxlab.physics.pipes.pipe_wall import effectiveness_of, kept_before_cell, through_cell
from ghxlab.physics.pipes.plug_flow import MAX_CHORDS, add_cooling_points, fill_steadily, kept_after, push

SUPPLY, RETURN = 0, 1
IN_A_STEP, _CROWDED, _THINNED = 48, 128, 96
IN_A_PIECE = _CROWDED + IN_A_STEP + MAX_CHORDS + 2
OUTLET, MEAN, STORED, OWN_CONDUCTANCE, MUTUAL_CONDUCTANCE = range(5)
OWN, MUTUAL = 0, 1
FILM_SPACING = 0.01  # of the table of convective resistances, in the logarithm of the flow
_STANDING = 1e300  # the exponent of the cooling of water that never arrives


class Pieces(NamedTuple):
    """A wall's mass is that of the fluid that would store as much. Resistances are per metre, in m K/W."""

    parent: IntArray  # the near node of each pipe
    first: IntArray  # piece of each pipe, and then the count of pieces
    laminar_flow: FloatArray  # [side, pipe]: the largest, in kg/s
    films: FloatArray  # [side, row]: the convective resistance, from the largest laminar flow upwards
    per_kelvin: FloatArray  # [piece]: its length over the fluid's heat capacity
    fluid_mass: FloatArray  # [side, piece], with the part of the wall that is not in the cells
    cells: IntArray  # [piece]
    cell_mass: FloatArray  # [piece]
    cell_exchange: FloatArray  # [piece]: over the flow and the resistance to the wall, a cell's transfer units
    into_wall: FloatArray  # [piece]: the resistance from the wall's inner surface to its mean temperature
    resistance: FloatArray  # [piece, OWN or MUTUAL]: the water's excess per heat loss of its own or the other side
    film_weight: FloatArray  # [piece, OWN or MUTUAL]: how much of the convective resistance adds to that
    own_ambient: FloatArray  # NaN where the common one holds
    soil_kept: FloatArray  # [term]
    soil_gain: FloatArray  # [piece, own or the other side's heat, term]
    is_steady: bool


class Content(NamedTuple):
    """Arrays start with [version, side, piece]: a step reads one and writes the other, so it can be repeated."""

    lines: FloatArray
    counts: IntArray
    walls: FloatArray  # the temperature of each cell
    values: FloatArray  # OUTLET and MEAN temperature, STORED heat, and the step's conductances in kg/s
    soil: FloatArray  # [side, piece, term]
    flows: FloatArray  # of the consumers, in the last step
    status: IntArray  # the current version, and whether the flow runs backwards


def uniform(pieces: Pieces, consumers: int, temperature: float) -> Content:
    shape = (2, *pieces.fluid_mass.shape)
    lines, values = np.zeros((*shape, 2, IN_A_PIECE)), np.full((*shape, 5), temperature)
    lines[..., 0, 1], lines[..., 1, :2] = pieces.fluid_mass, temperature
    values[..., STORED] *= pieces.fluid_mass + pieces.cells * pieces.cell_mass
    walls = np.full((*shape, pieces.cells.max()), temperature)
    soil = np.zeros((*shape[1:], len(pieces.soil_kept)))
    return Content(lines, np.full(shape, 2), walls, values, soil, np.zeros(consumers), np.zeros(2, dtype=np.intp))


@inlined
def _film(pieces: Pieces, side: int, pipe: int, flow: float) -> float:
    """The convective resistance at this flow. Standing water has that of laminar flow."""
    if not flow > pieces.laminar_flow[side, pipe]:
        return float(pieces.films[side, 0])
    place = min(log(flow / pieces.laminar_flow[side, pipe]) / FILM_SPACING, pieces.films.shape[1] - 1.000001)
    row = int(place)
    return float(pieces.films[side, row] + (place - row) * (pieces.films[side, row + 1] - pieces.films[side, row]))


@inlined
def _conductances(pieces: Pieces, piece: int, film: float, other_film: float) -> tuple[float, float]:
    """The piece loses the first times its own excess temperature, less the second times that of the other side."""
    own = pieces.resistance[piece, OWN] + pieces.film_weight[piece, OWN] * film
    other = pieces.resistance[piece, OWN] + pieces.film_weight[piece, OWN] * other_film
    mutual = pieces.resistance[piece, MUTUAL] + pieces.film_weight[piece, MUTUAL] * (film + other_film) / 2
    scale = pieces.per_kelvin[piece] / (own * other - mutual * mutual)
    return scale * other, scale * mutual


@inlined
def _outside(pieces: Pieces, content: Content, side: int, piece: int, ambient: float) -> float:
    """The temperature that the casing would have if no more heat came."""
    outside = ambient if np.isnan(pieces.own_ambient[piece]) else pieces.own_ambient[piece]
    for term in range(len(pieces.soil_kept)):
        outside += content.soil[side, piece, term] * pieces.soil_kept[term]
    return float(outside)


@inlined
def _cool(line: FloatArray, count: int, ambient: float, kept: float) -> None:
    for point in range(count):
        line[1, point] = ambient + (line[1, point] - ambient) * kept


@inlined
def _through_water(
    pieces: Pieces, content: Content, side: int, piece: int, moved: float, decay: float, ambient: float,
    work: FloatArray, count: int,
) -> int:  # fmt: skip
    old, new = content.status[0], 1 - content.status[0]
    mass, line, held = pieces.fluid_mass[side, piece], content.lines[new, side, piece], content.counts[old, side, piece]
    if pieces.is_steady:
        exponent = decay * mass / moved if moved > 0 else _STANDING
        held = fill_steadily(line, mass, integral(work[0], count) if moved > 0 else ambient, ambient, exponent)
        _cool(work[0], count, ambient, exp(-exponent))
    elif moved > 0:
        count = add_cooling_points(work[0], count, min(mass / moved, 1.0), decay, work[1])
        held, count = push(content.lines[old, side, piece], held, work[1], count, moved, decay, ambient, line, work[0])
        if held > _CROWDED:
            # In a slow flow, 0.001 K of a whole pipe is more heat than a step loses, so thinning must keep the heat.
            heat = integral(line, held)
            held = restore_integral(line, thin(line, held, _THINNED, TOLERANCE), heat, ambient)
    else:
        copy(content.lines[old, side, piece], held, line)
        _cool(line, held, ambient, kept_after(decay))
        count = level(work[0], line[1, 0])
    content.counts[new, side, piece] = held
    return count


@inlined
def _through_wall(
    pieces: Pieces, content: Content, side: int, piece: int, moved: float, decay: float, ambient: float,
    effectiveness: float, work: FloatArray, count: int,
) -> int:  # fmt: skip
    before, after = content.walls[content.status[0], side, piece], content.walls[1 - content.status[0], side, piece]
    cells, turnovers = pieces.cells[piece], moved / pieces.cell_mass[piece]
    exponent = decay / turnovers if moved > 0 else _STANDING
    kept, holder = kept_before_cell(exponent, effectiveness), 0
    for number in range(cells):
        cell = cells - 1 - number if content.status[1] else number
        if pieces.is_steady:
            entering = kept * (integral(work[0], count) - ambient)
            after[cell] = ambient + entering * effectiveness / (effectiveness + exponent)
            _cool(work[0], count, ambient, exp(-exponent))
        elif moved > 0:
            count = thin(work[holder], count, IN_A_STEP, TOLERANCE) if count > IN_A_STEP else count
            count, after[cell] = through_cell(
                work[holder], count, before[cell], turnovers, decay, effectiveness, kept, ambient, work[1 - holder]
            )
            holder = 1 - holder
        else:
            after[cell] = ambient + (before[cell] - ambient) * kept_after(decay)
            count = level(work[0], after[cell])
    return copy(work[1], count, work[0]) if holder else count


@inlined
def through_pipe(
    pieces: Pieces, content: Content, side: int, pipe: int, moved: float, step: float, ambient: float,
    work: FloatArray, count: int,
) -> int:  # fmt: skip
    """`work[0]` holds the inflow, and then the outflow, whose count is returned. `moved` is the step's mass."""
    first, end, flow = pieces.first[pipe], pieces.first[pipe + 1], moved / step
    old, new, is_backwards = content.status[0], 1 - content.status[0], content.status[1]
    film = _film(pieces, side, pipe, flow)
    other_film = _film(pieces, 1 - side, pipe, flow) if pieces.resistance[first, MUTUAL] else film
    for number in range(end - first):
        piece = first + number if side == is_backwards else end - 1 - number
        own, mutual = _conductances(pieces, piece, film, other_film)
        around = _outside(pieces, content, side, piece, ambient)
        if mutual:
            beside = content.values[old, 1 - side, piece, MEAN] - _outside(pieces, content, 1 - side, piece, ambient)
            around += beside * mutual / own
        mass = pieces.fluid_mass[side, piece] + pieces.cells[piece] * pieces.cell_mass[piece]
        decay = own * step / mass
        for part in range(2):
            if part == is_backwards:
                count = _through_water(pieces, content, side, piece, moved, decay, around, work, count)
            elif pieces.cells[piece]:
                effectiveness = effectiveness_of(
                    pieces.cell_exchange[piece] / (flow * (film + pieces.into_wall[piece]))
                )
                count = _through_wall(pieces, content, side, piece, moved, decay, around, effectiveness, work, count)
            if (part or is_backwards) and not pieces.is_steady:
                count = thin(work[0], count, IN_A_STEP, TOLERANCE)
        stored = integral(content.lines[new, side, piece], content.counts[new, side, piece])
        for cell in range(pieces.cells[piece]):
            stored += pieces.cell_mass[piece] * content.walls[new, side, piece, cell]
        values = content.values[new, side, piece]
        values[OUTLET], values[MEAN], values[STORED] = work[0, 1, count - 1], stored / mass, stored
        values[OWN_CONDUCTANCE], values[MUTUAL_CONDUCTANCE] = own, mutual
    return count


@inlined
def largest_coupled_change(pieces: Pieces, content: Content) -> float:
    """From one version to the other, in the mean temperature of a piece that warms the other side."""
    change = 0.0
    for piece in range(len(pieces.cells)):
        for side in range(2 if pieces.resistance[piece, MUTUAL] else 0):
            change = max(change, abs(content.values[0, side, piece, MEAN] - content.values[1, side, piece, MEAN]))
    return change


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
    if not len(pieces.soil_kept):
        return
    for piece in range(len(pieces.cells)):
        out, home = content.values[content.status[0], SUPPLY, piece], content.values[content.status[0], RETURN, piece]
        supply_excess = out[MEAN] - _outside(pieces, content, SUPPLY, piece, ambient)
        return_excess = home[MEAN] - _outside(pieces, content, RETURN, piece, ambient)
        supply = out[OWN_CONDUCTANCE] * supply_excess - out[MUTUAL_CONDUCTANCE] * return_excess
        back = home[OWN_CONDUCTANCE] * return_excess - home[MUTUAL_CONDUCTANCE] * supply_excess
        for term in range(len(pieces.soil_kept)):
            own, other, kept = (
                pieces.soil_gain[piece, 0, term],
                pieces.soil_gain[piece, 1, term],
                pieces.soil_kept[term],
            )
            content.soil[SUPPLY, piece, term] = kept * content.soil[SUPPLY, piece, term] + own * supply + other * back
            content.soil[RETURN, piece, term] = kept * content.soil[RETURN, piece, term] + own * back + other * supply
