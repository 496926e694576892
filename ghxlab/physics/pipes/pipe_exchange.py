"""How quickly the pieces of a heat network's pipes exchange heat, at the flows of one time step.

A piece loses heat to its surroundings and exchanges heat with the other side. Per metre, each side follows

    T - T_outside = R_own q + R_mutual q_other

where T is the water's temperature, q and q_other are the heat losses of the two sides in W/m, and R are resistances in
m K/W. T_outside is the ambient temperature plus the warming of the soil by earlier heat losses. The soil's response is
a sum of exponentials, as in `step_responses.as_exponentials`. The terms and the units are those of `pipe_pairs`.
"""

from math import isnan, log

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.pipes.pipe_pairs import (
    CONVECTION_TABLE_SPACING,
    MEAN,
    MUTUAL,
    MUTUAL_CONDUCTANCE,
    OWN,
    OWN_CONDUCTANCE,
    RETURN,
    SUPPLY,
    VERSION,
    Content,
    Pieces,
)
from ghxlab.physics.pipes.pipe_wall import CELL_RATES, cell_effectiveness, find_cell_rates
from ghxlab.physics.pipes.plug_flow import decay_factor

# A piece's rates are those of its wall cells, and then the temperature in °C toward which it cools, its `decay` as in
# `plug_flow`, and exp(-decay).
AROUND, DECAY, KEPT, RATES = range(CELL_RATES, CELL_RATES + 4)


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
def find_rates(
    pieces: Pieces, content: Content, side: int, moved: FloatArray, step: float, ambient: float, convective: FloatArray,
    rates: FloatArray,
) -> None:  # fmt: skip
    """Fill the `rates` of one side, as [piece, rate], and the conductances in the new version of the content.

    `moved` is the mass in kg that moves in the step of `step` seconds, and `convective` is room for the convective
    resistances, both as [side, pipe]. The loops are short and apart, so that the processor can work on several pieces
    at once.
    """
    old = content.status[VERSION]
    for each_side in range(2):
        for pipe in range(moved.shape[1]):
            if each_side == side or pieces.resistance[pieces.first[pipe], MUTUAL]:
                flow = abs(moved[each_side, pipe]) / step
                convective[each_side, pipe] = _convective_resistance(pieces, each_side, pipe, flow)
    for piece in range(len(pieces.pipe)):
        pipe = pieces.pipe[piece]
        other_side = 1 - side if pieces.resistance[piece, MUTUAL] else side
        own, mutual = _conductances(pieces, piece, convective[side, pipe], convective[other_side, pipe])
        around = _outside_temperature(pieces, content, side, piece, ambient)
        if mutual:
            # The other side, at its mean temperature of the step before, acts like warmer surroundings.
            other_outside = _outside_temperature(pieces, content, 1 - side, piece, ambient)
            around += (content.values[old, 1 - side, piece, MEAN] - other_outside) * mutual / own
        decay = own * step / (pieces.fluid_mass[side, piece] + pieces.cells[piece] * pieces.cell_mass[piece])
        rates[piece, AROUND], rates[piece, DECAY], rates[piece, KEPT] = around, decay, decay_factor(decay)
        content.values[1 - old, side, piece, OWN_CONDUCTANCE] = own
        content.values[1 - old, side, piece, MUTUAL_CONDUCTANCE] = mutual
    for piece in range(len(pieces.pipe)):
        if pieces.cells[piece]:
            pipe = pieces.pipe[piece]
            mass = abs(moved[side, pipe])
            resistance = convective[side, pipe] + pieces.into_wall[piece]
            effectiveness = cell_effectiveness(pieces.cell_exchange[piece] * step / (mass * resistance))
            find_cell_rates(mass / pieces.cell_mass[piece], rates[piece, DECAY], effectiveness, rates[piece])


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
