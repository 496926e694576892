"""The supply and return pipes of a heat network: their constant data, and the heat that they hold.

A pipe has two sides, SUPPLY and RETURN, and is cut into pieces along its length. The pieces of all pipes are numbered
in one row, and within a pipe from its near to its far end. In each time step, `pipe_exchange` finds how quickly each
piece exchanges heat, and `pipe_stepping` then moves the water.

Heat is divided by the fluid's specific heat capacity throughout. So heat is in kg K, a heat flow in kg K/s, a
conductance in kg/s, and a thermal capacity in kg.
"""

from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import T, X
from ghxlab.physics.pipes.plug_flow import MAX_CHORDS

SUPPLY, RETURN = 0, 1

# The number of points in the polyline of a step's flow, and in that of a piece's content.
MAX_FLOW_POINTS = 48
POINTS_BEFORE_SIMPLIFYING = 128
POINTS_AFTER_SIMPLIFYING = 96
MAX_CONTENT_POINTS = POINTS_BEFORE_SIMPLIFYING + MAX_FLOW_POINTS + MAX_CHORDS + 2
_MAX_STEADY_POINTS = MAX_CHORDS + 2  # that `fill_steadily` writes

# The last axis of `Content.values`: a piece's mean temperature in °C, the heat that it holds in kg K,
# and the two conductances of the last step in kg/s.
MEAN, STORED, OWN_CONDUCTANCE, MUTUAL_CONDUCTANCE = range(4)
VERSION = 0  # the entry of `Content.status` that says which version is the current one
OWN, MUTUAL = 0, 1

CONVECTION_TABLE_SPACING = 0.01  # the step in ln(flow) of the table of convective resistances


class Pieces(NamedTuple):
    """The constant data of all pipes and their pieces."""

    first: IntArray  # [pipe + 1]: the first piece of each pipe, and then the number of pieces
    pipe: IntArray  # [piece]: the pipe that it belongs to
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

    The first six arrays exist in two versions. A step reads the current one and writes the other, so that it can be
    repeated with other flows. The polylines lie directly one after another, in the order in which the step wrote them.
    With a fixed room for each, a large network would spend much of its time waiting for the memory.
    """

    points: FloatArray  # [version, side, point, coordinate]: the polylines of the water, as in `plug_flow`
    used: IntArray  # [version, side]: how many of those points are in use
    starts: IntArray  # [version, side, piece]: where the polyline of each piece begins
    counts: IntArray  # [version, side, piece]: the number of points in each of those polylines
    walls: FloatArray  # °C, [version, side, piece, cell]
    values: FloatArray  # [version, side, piece, MEAN to MUTUAL_CONDUCTANCE]
    soil: FloatArray  # K, [side, piece, term]: the warming of the soil
    flows: FloatArray  # kg/s, [consumer]: the flows of the last step, without the bypass
    temperatures: FloatArray  # °C, [side, node]: at the end of the last step
    is_reversed: IntArray  # [side, pipe]: 1 if its polylines are stored for a flow against the usual direction
    status: IntArray  # [VERSION]

    def copy(self) -> "Content":
        """Return an independent copy, without touching the spare room."""
        points, used = np.empty(self.points.shape), self.used.max()
        points[:, :, :used] = self.points[:, :, :used]
        return Content._make([points, *(array.copy() for array in self[1:])])


def uniform(pieces: Pieces, consumers: int, nodes: int, temperature: float) -> Content:
    """Return the state of a network whose water and walls all have one temperature in °C, in undisturbed soil."""
    shape = (2, *pieces.fluid_mass.shape)
    used = 2 * shape[2]
    points = np.zeros((2, 2, shape[2] * (_MAX_STEADY_POINTS if pieces.is_steady else MAX_CONTENT_POINTS), 2))
    points[:, :, 1:used:2, X] = pieces.fluid_mass
    points[:, :, :used, T] = temperature
    values = np.full((*shape, 4), temperature)
    values[..., STORED] *= pieces.fluid_mass + pieces.cells * pieces.cell_mass
    walls = np.full((*shape, pieces.cells.max()), temperature)
    soil = np.zeros((*shape[1:], len(pieces.soil_kept)))
    return Content(
        points=points,
        used=np.full((2, 2), used),
        starts=np.tile(np.arange(0, used, 2), (2, 2, 1)),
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
