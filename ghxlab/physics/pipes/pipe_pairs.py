"""The supply and return pipes of a heat network: the heat that they hold, and how a time step changes it.

A pipe has two sides, SUPPLY and RETURN, and is cut into pieces along its length. The pieces of all pipes are numbered
in one row, and within a pipe from its near to its far end. In each piece, the water first moves as a plug
(`plug_flow`), and then passes the cells of the wall (`pipe_wall`).

A piece loses heat to its surroundings and exchanges heat with the other side. Per metre, each side follows

    T - T_outside = R_own q + R_mutual q_other

where T is the water's temperature, q and q_other are the heat losses of the two sides in W/m, and R are resistances in
m K/W. T_outside is the ambient temperature plus the warming of the soil by earlier heat losses. The soil's response is
a sum of exponentials, as in `step_responses.as_exponentials`.

Heat is divided by the fluid's specific heat capacity throughout. So heat is in kg K, a heat flow in kg K/s, a
conductance in kg/s, and a thermal capacity in kg.

`scratch` holds three polylines over the share of the time step. `scratch[0]` holds the inflow before a call and the
outflow after it, and the function returns the outflow's count of points. The others hold intermediate results.
"""

from math import exp, isnan, log
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import TOLERANCE, copy, integral, restore_integral, set_constant, simplify
from ghxlab.physics.pipes.pipe_wall import advance_cell, cell_effectiveness, inflow_factor
from ghxlab.physics.pipes.plug_flow import MAX_CHORDS, add_cooling_points, decay_factor, fill_steadily, push

SUPPLY, RETURN = 0, 1

# The number of points in the polyline of a step's flow, and in that of a piece's content.
MAX_FLOW_POINTS = 48
_POINTS_BEFORE_SIMPLIFYING = 128
_POINTS_AFTER_SIMPLIFYING = 96
MAX_CONTENT_POINTS = _POINTS_BEFORE_SIMPLIFYING + MAX_FLOW_POINTS + MAX_CHORDS + 2
_MAX_STEADY_POINTS = MAX_CHORDS + 2  # that `fill_steadily` writes

# The last axis of `Content.values`: a piece's mean temperature in °C, the heat that it holds in kg K,
# and the two conductances of the last step in kg/s.
MEAN, STORED, OWN_CONDUCTANCE, MUTUAL_CONDUCTANCE = range(4)
VERSION = 0  # the entry of `Content.status` that says which version is the current one
OWN, MUTUAL = 0, 1

CONVECTION_TABLE_SPACING = 0.01  # the step in ln(flow) of the table of convective resistances
_STANDING = 1e300  # the cooling exponent of standing water, which in the steady state has cooled completely


class Pieces(NamedTuple):
    """The constant data of all pipes and their pieces."""

    first: IntArray  # [pipe + 1]: the first piece of each pipe, and then the number of pieces
    laminar_flow: FloatArray  # kg/s, [side, pipe]: the largest flow that is laminar
    convection_table: FloatArray  # m K/W, [side, row]: the convective resistance, from `laminar_flow` upward
    per_kelvin: FloatArray  # m kg K/J, [piece]: its length divided by the fluid's specific heat capacity
    fluid_mass: FloatArray  # kg, [side, piece]: the water, plus the wall's capacity that is not in the cells
    cells: IntArray  # [piece]: the number of wall cells; 0 if the wall has no thermal capacity
    cell_mass: FloatArray  # kg, [piece]: the thermal capacity of one cell
    cell_exchange: FloatArray  # m kg K/J, [piece]: a cell's transfer units, times flow and resistance to the wall
    into_wall: FloatArray  # m K/W, [piece]: the resistance from the wall's inner surface to its mean temperature
    resistance: FloatArray  # m K/W, [piece, OWN or MUTUAL]: R_own and R_mutual without convection
    convective_share: FloatArray  # [piece, OWN or MUTUAL]: the share of the convective resistance that adds to them
    own_ambient: FloatArray  # °C, [piece]: its own ambient temperature, or NaN if the common one holds
    soil_kept: FloatArray  # [term]: the share exp(-Δt / τ) of the soil's warming that is left after a step
    soil_gain: FloatArray  # s/kg, [piece, OWN or MUTUAL, term]: the soil's warming in a step, per heat flow
    is_steady: bool  # whether each step is a steady state, without any thermal capacity


class Content(NamedTuple):
    """The state of the network.

    The first four arrays exist in two versions. A step reads the current one and writes the other, so that it can be
    repeated with other flows.
    """

    lines: FloatArray  # [version, side, piece, coordinate, point]: the water's temperatures, as in `plug_flow`
    counts: IntArray  # [version, side, piece]: the number of points in each of those polylines
    walls: FloatArray  # °C, [version, side, piece, cell]
    values: FloatArray  # [version, side, piece, MEAN to MUTUAL_CONDUCTANCE]
    soil: FloatArray  # K, [side, piece, term]: the warming of the soil
    flows: FloatArray  # kg/s, [consumer]: the flows of the last step, without the bypass
    temperatures: FloatArray  # °C, [side, node]: at the end of the last step
    is_reversed: IntArray  # [side, pipe]: 1 if its `lines` are stored for a flow against the usual direction
    status: IntArray  # [VERSION]


def uniform(pieces: Pieces, consumers: int, nodes: int, temperature: float) -> Content:
    """Return the state of a network whose water and walls all have one temperature in °C, in undisturbed soil."""
    shape = (2, *pieces.fluid_mass.shape)
    lines = np.zeros((*shape, 2, _MAX_STEADY_POINTS if pieces.is_steady else MAX_CONTENT_POINTS))
    lines[..., 0, 1] = pieces.fluid_mass
    lines[..., 1, :2] = temperature
    values = np.full((*shape, 4), temperature)
    values[..., STORED] *= pieces.fluid_mass + pieces.cells * pieces.cell_mass
    walls = np.full((*shape, pieces.cells.max()), temperature)
    soil = np.zeros((*shape[1:], len(pieces.soil_kept)))
    return Content(
        lines=lines,
        counts=np.full(shape, 2),
        walls=walls,
        values=values,
        soil=soil,
        flows=np.zeros(consumers),
        temperatures=np.full((2, nodes), temperature),
        is_reversed=np.zeros(pieces.laminar_flow.shape, dtype=np.intp),
        status=np.zeros(1, dtype=np.intp),
    )


@inlined
def _convective_resistance(pieces: Pieces, side: int, pipe: int, flow: float) -> float:
    """Interpolate the convective resistance, in m K/W, at a flow in kg/s. Standing water has that of laminar flow."""
    if not flow > pieces.laminar_flow[side, pipe]:
        return float(pieces.convection_table[side, 0])
    position = min(
        log(flow / pieces.laminar_flow[side, pipe]) / CONVECTION_TABLE_SPACING,
        pieces.convection_table.shape[1] - 1.000001,
    )
    row = int(position)
    return float(
        pieces.convection_table[side, row]
        + (position - row) * (pieces.convection_table[side, row + 1] - pieces.convection_table[side, row])
    )


@inlined
def _conductances(pieces: Pieces, piece: int, convective: float, other_convective: float) -> tuple[float, float]:
    """Return the conductances G_own and G_mutual of a piece, in kg/s, by inverting the matrix of resistances.

    Its heat loss is G_own θ - G_mutual θ_other, where θ is T - T_outside of this side and θ_other that of the other.
    """
    own = pieces.resistance[piece, OWN] + pieces.convective_share[piece, OWN] * convective
    other = pieces.resistance[piece, OWN] + pieces.convective_share[piece, OWN] * other_convective
    mutual = (
        pieces.resistance[piece, MUTUAL] + pieces.convective_share[piece, MUTUAL] * (convective + other_convective) / 2
    )
    scale = pieces.per_kelvin[piece] / (own * other - mutual * mutual)
    return scale * other, scale * mutual


@inlined
def _outside_temperature(pieces: Pieces, content: Content, side: int, piece: int, ambient: float) -> float:
    """Return T_outside: the temperature that the casing would have if the pipes lost no heat in this step."""
    outside = ambient if isnan(pieces.own_ambient[piece]) else pieces.own_ambient[piece]
    for term in range(len(pieces.soil_kept)):
        outside += content.soil[side, piece, term] * pieces.soil_kept[term]
    return float(outside)


@inlined
def _cool(line: FloatArray, count: int, ambient: float, factor: float) -> None:
    """Multiply the excess temperature of every point by the factor."""
    for point in range(count):
        line[1, point] = ambient + (line[1, point] - ambient) * factor


@inlined
def _advance_water(
    pieces: Pieces, content: Content, side: int, piece: int, moved: float, decay: float, ambient: float,
    scratch: FloatArray, count: int,
) -> int:  # fmt: skip
    """Move `moved` kg through the water of one piece, in one step. `decay` is as in `plug_flow`."""
    old = content.status[VERSION]
    new = 1 - old
    mass = pieces.fluid_mass[side, piece]
    old_line = content.lines[old, side, piece]
    line = content.lines[new, side, piece]
    line_count = content.counts[old, side, piece]
    if pieces.is_steady:
        exponent = decay * mass / moved if moved > 0 else _STANDING
        line_count = fill_steadily(line, mass, integral(scratch[0], count) if moved > 0 else ambient, ambient, exponent)
        _cool(scratch[0], count, ambient, exp(-exponent))
    elif moved > 0:
        count = add_cooling_points(scratch[0], count, min(mass / moved, 1.0), decay, scratch[1])
        line_count, count = push(old_line, line_count, scratch[1], count, moved, decay, ambient, line, scratch[0])
        if line_count > _POINTS_BEFORE_SIMPLIFYING:
            # At a low flow, 0.001 K of a whole pipe is more heat than a step loses, so the heat must be restored.
            heat = integral(line, line_count)
            line_count = simplify(line, line_count, _POINTS_AFTER_SIMPLIFYING, TOLERANCE)
            line_count = restore_integral(line, line_count, heat, ambient)
    else:
        copy(old_line, line_count, line)
        _cool(line, line_count, ambient, decay_factor(decay))
        count = set_constant(scratch[0], line[1, 0])
    content.counts[new, side, piece] = line_count
    return count


@inlined
def _advance_wall(
    pieces: Pieces, content: Content, side: int, piece: int, moved: float, decay: float, ambient: float,
    effectiveness: float, is_reversed: int, scratch: FloatArray, count: int,
) -> int:  # fmt: skip
    """Pass `moved` kg along the wall cells of one piece, in one step."""
    before = content.walls[content.status[VERSION], side, piece]
    after = content.walls[1 - content.status[VERSION], side, piece]
    cells = pieces.cells[piece]
    turnovers = moved / pieces.cell_mass[piece]
    exponent = decay / turnovers if moved > 0 else _STANDING
    factor = inflow_factor(exponent, effectiveness)
    current = 0  # the two scratch polylines take turns in holding the flow
    last_count = 0  # a cell only adds points, so the same count means the same points
    for number in range(cells):
        cell = cells - 1 - number if is_reversed else number
        if pieces.is_steady:
            entering = factor * (integral(scratch[0], count) - ambient)
            after[cell] = ambient + entering * effectiveness / (effectiveness + exponent)
            _cool(scratch[0], count, ambient, exp(-exponent))
        elif moved > 0:
            if count > MAX_FLOW_POINTS:
                count, last_count = simplify(scratch[current], count, MAX_FLOW_POINTS, TOLERANCE), 0
            inflow, outflow = scratch[current], scratch[1 - current]
            is_known, last_count = count == last_count, count
            count, after[cell] = advance_cell(
                inflow,
                count,
                before[cell],
                turnovers,
                decay,
                effectiveness,
                factor,
                ambient,
                outflow,
                scratch[2],
                is_known,
            )
            current = 1 - current
        else:
            after[cell] = ambient + (before[cell] - ambient) * decay_factor(decay)
            count = set_constant(scratch[0], after[cell])
    return copy(scratch[1], count, scratch[0]) if current else count


@inlined
def _reverse(pieces: Pieces, content: Content, side: int, pipe: int) -> None:
    """Swap the inlet and the outlet of one side of a pipe, by mirroring its polylines. No water moves."""
    version = content.status[VERSION]
    for piece in range(pieces.first[pipe], pieces.first[pipe + 1]):
        line, count = content.lines[version, side, piece], content.counts[version, side, piece]
        mass = line[0, count - 1]
        for point in range((count + 1) // 2):
            other = count - 1 - point
            line[0, point], line[0, other] = mass - line[0, other], mass - line[0, point]
            line[1, point], line[1, other] = line[1, other], line[1, point]
    content.is_reversed[side, pipe] = 1 - content.is_reversed[side, pipe]


@inlined
def advance_pipe(
    pieces: Pieces, content: Content, side: int, pipe: int, moved: float, other_moved: float, step: float,
    ambient: float, scratch: FloatArray, count: int,
) -> int:  # fmt: skip
    """Move `moved` kg through all pieces of one side of a pipe, in a time step of `step` seconds.

    It is negative against the usual direction, which is from near to far in the supply, and back in the return.
    `other_moved` is the mass that moves on the other side.
    """
    first, end = pieces.first[pipe], pieces.first[pipe + 1]
    if (moved < 0) != content.is_reversed[side, pipe]:
        _reverse(pieces, content, side, pipe)
    moved = abs(moved)
    flow = moved / step
    old = content.status[VERSION]
    new = 1 - old
    is_reversed = content.is_reversed[side, pipe]
    convective = _convective_resistance(pieces, side, pipe, flow)
    other_convective = convective
    if pieces.resistance[first, MUTUAL]:
        other_convective = _convective_resistance(pieces, 1 - side, pipe, abs(other_moved) / step)
    for number in range(end - first):
        piece = first + number if side == is_reversed else end - 1 - number
        own, mutual = _conductances(pieces, piece, convective, other_convective)
        around = _outside_temperature(pieces, content, side, piece, ambient)
        if mutual:
            # The other side, at its mean temperature of the step before, acts like warmer surroundings.
            other_outside = _outside_temperature(pieces, content, 1 - side, piece, ambient)
            other_excess = content.values[old, 1 - side, piece, MEAN] - other_outside
            around += other_excess * mutual / own
        mass = pieces.fluid_mass[side, piece] + pieces.cells[piece] * pieces.cell_mass[piece]
        decay = own * step / mass
        # First the water and then the wall, or the other way round if the flow is reversed.
        for part in range(2):
            if part == is_reversed:
                count = _advance_water(pieces, content, side, piece, moved, decay, around, scratch, count)
            elif pieces.cells[piece]:
                transfer_units = pieces.cell_exchange[piece] / (flow * (convective + pieces.into_wall[piece]))
                effectiveness = cell_effectiveness(transfer_units)
                count = _advance_wall(
                    pieces, content, side, piece, moved, decay, around, effectiveness, is_reversed, scratch, count
                )
            if (part or is_reversed) and not pieces.is_steady:
                count = simplify(scratch[0], count, MAX_FLOW_POINTS, TOLERANCE)
        stored = integral(content.lines[new, side, piece], content.counts[new, side, piece])
        for cell in range(pieces.cells[piece]):
            stored += pieces.cell_mass[piece] * content.walls[new, side, piece, cell]
        values = content.values[new, side, piece]
        values[MEAN] = stored / mass
        values[STORED] = stored
        values[OWN_CONDUCTANCE] = own
        values[MUTUAL_CONDUCTANCE] = mutual
    return count


@inlined
def inlet_temperature(pieces: Pieces, content: Content, side: int, pipe: int) -> float:
    """Return the temperature of the water at the inlet of a pipe that has just been advanced."""
    piece = pieces.first[pipe] if side == content.is_reversed[side, pipe] else pieces.first[pipe + 1] - 1
    new = 1 - content.status[VERSION]
    return float(content.lines[new, side, piece, 1, content.counts[new, side, piece] - 1])


@inlined
def stored_heat(content: Content) -> float:
    """Return the heat that all pipes hold, counted from 0 °C, in kg K."""
    values = content.values[content.status[VERSION]]
    heat = 0.0
    for side in range(2):
        for piece in range(values.shape[1]):
            heat += values[side, piece, STORED]
    return heat


@inlined
def largest_coupled_change(pieces: Pieces, content: Content) -> float:
    """Return the largest change of mean temperature between the versions, in K, among pieces whose sides interact."""
    change = 0.0
    for piece in range(len(pieces.cells)):
        for side in range(2 if pieces.resistance[piece, MUTUAL] else 0):
            change = max(change, abs(content.values[0, side, piece, MEAN] - content.values[1, side, piece, MEAN]))
    return change


@inlined
def advance_soil(pieces: Pieces, content: Content, ambient: float) -> None:
    """Add the heat losses of the step that has just ended to the warming of the soil."""
    if not len(pieces.soil_kept):
        return
    soil = content.soil
    for piece in range(len(pieces.cells)):
        supply_values = content.values[content.status[VERSION], SUPPLY, piece]
        return_values = content.values[content.status[VERSION], RETURN, piece]
        supply_excess = supply_values[MEAN] - _outside_temperature(pieces, content, SUPPLY, piece, ambient)
        return_excess = return_values[MEAN] - _outside_temperature(pieces, content, RETURN, piece, ambient)
        supply_loss = supply_values[OWN_CONDUCTANCE] * supply_excess - supply_values[MUTUAL_CONDUCTANCE] * return_excess
        return_loss = return_values[OWN_CONDUCTANCE] * return_excess - return_values[MUTUAL_CONDUCTANCE] * supply_excess
        for term in range(len(pieces.soil_kept)):
            own = pieces.soil_gain[piece, OWN, term]
            mutual = pieces.soil_gain[piece, MUTUAL, term]
            kept = pieces.soil_kept[term]
            soil[SUPPLY, piece, term] = kept * soil[SUPPLY, piece, term] + own * supply_loss + mutual * return_loss
            soil[RETURN, piece, term] = kept * soil[RETURN, piece, term] + own * return_loss + mutual * supply_loss
