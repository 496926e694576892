"""A borefield with heat stored in its fluid, pipes and grout, for one implicit step at a time.

The fluid's path is a row of cells. From each, a ladder of resistances and capacities leads through pipe and
grout to the wall. The first rung is set so that the steady row passes just the heat of the effective resistance.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined

CELLS, GROUT_SHELLS = 8, 3
NODES = 2 + GROUT_SHELLS
# The rows of the coefficients: a node is its own past, its inner neighbour and the wall, in these shares.
_PAST, _OUTER, _INNER, _WALL, _CONDUCTANCE = range(5)
COEFFICIENTS = (5, NODES)


class Ladder(NamedTuple):
    """Per metre of borehole. `resistances[j]` lies outside node j, the first without the film."""

    capacities: FloatArray
    resistances: FloatArray
    still_film: float


def ladder(
    fluid: float, pipe: float, grout: float, wall: float, grout_resistance: float, spread: float, still_film: float
) -> Ladder:
    """From the capacities and resistances of a metre. The grout's shells have equal resistances, and radii
    that grow by the factor exp(`spread`) in all; what lies between the pipes counts to the first.
    """
    areas = np.diff(np.exp(2 * spread * np.linspace(-1, 0, GROUT_SHELLS + 1))[1:], prepend=0.0)
    shell = grout_resistance / GROUT_SHELLS
    resistances = [wall / 2, wall / 2 + shell / 2, *[shell] * (GROUT_SHELLS - 1), shell / 2]
    return Ladder(np.array([fluid, pipe, *(grout * areas)]), np.array(resistances), still_film)


@inlined
def set_coefficients(
    out: FloatArray, rungs: Ladder, length: float, step: float, capacity_rate: float, effective: float
) -> None:
    cell, beyond_film = length / CELLS, 0.0
    for node in range(NODES):
        beyond_film += rungs.resistances[node]
    whole = beyond_film + rungs.still_film
    if capacity_rate > 0:
        # The share of the gap between inlet and wall that is left at the outlet.
        left = max(1 - length / (effective * capacity_rate + length / 2), 1e-12)
        whole = cell / (capacity_rate * (exp(-log(left) / CELLS) - 1))
    scale = min(1.0, 0.99 * whole / beyond_film)
    for node in range(NODES):
        film = whole - scale * beyond_film if node == 0 else 0.0
        out[_CONDUCTANCE, node] = cell / (scale * rungs.resistances[node] + film)
    outer_inner, outer_wall = 0.0, 1.0
    for node in range(NODES - 1, -1, -1):
        stored, outward = cell * rungs.capacities[node] / step, out[_CONDUCTANCE, node]
        inward = out[_CONDUCTANCE, node - 1] if node else capacity_rate
        share = 1 / (stored + inward + outward * (1 - outer_inner))
        outer_inner, outer_wall = inward * share, outward * outer_wall * share
        out[_PAST, node], out[_OUTER, node] = stored * share, outward * share
        out[_INNER, node], out[_WALL, node] = outer_inner, outer_wall


@inlined
def fold_past(nodes: FloatArray, coefficients: FloatArray) -> None:
    """Each temperature becomes what its node would reach with its inner neighbour and the wall at 0."""
    for cell in range(CELLS):
        outer = 0.0
        for node in range(NODES - 1, -1, -1):
            outer = coefficients[_PAST, node] * nodes[cell, node] + coefficients[_OUTER, node] * outer
            nodes[cell, node] = outer


@inlined
def pass_through(
    nodes: FloatArray, coefficients: FloatArray, past: float, inlet: float, wall: float, keep: bool
) -> tuple[float, float]:
    """The outlet and the heat through the wall, with the folded past weighted by `past`; `keep` ends the step."""
    fluid, gaps = inlet, 0.0
    for cell in range(CELLS):
        here = fluid
        for node in range(NODES):
            here = past * nodes[cell, node] + coefficients[_INNER, node] * here + coefficients[_WALL, node] * wall
            if keep:
                nodes[cell, node] = here
            if node == 0:
                fluid = here
        gaps += wall - here
    return fluid, gaps * coefficients[_CONDUCTANCE, NODES - 1]
