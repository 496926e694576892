"""The thermal capacity of the fluid, pipes and grout in a borefield, for one implicit time step at a time.

The fluid's path through the whole field is a row of well-mixed cells. From each cell, a chain of resistances and
capacities (the "ladder") leads to the borehole wall:

    fluid -- pipe -- grout -- grout -- grout -- borehole wall
    node 0   node 1  node 2   node 3   node 4

The temperatures are an array `nodes` of [cell, node], in °C. Each node j follows the implicit Euler step

    C_j (T_j - T_j,old) / Δt = G_(j-1) (T_(j-1) - T_j) + G_j (T_(j+1) - T_j)

C is the capacity in J/K, Δt the time step, and G_j the conductance to the next node outward in W/K. For the fluid,
T_(j-1) is the temperature of the cell upstream, and G_(j-1) is the capacity rate ṁ cp.

The system is tridiagonal. Eliminating it from the wall inward (the Thomas algorithm) leaves

    T_j = F_j + INNER_j T_(j-1) + WALL_j T_wall,  with  F_j = PAST_j T_j,old + OUTER_j F_(j+1)

`set_coefficients` computes the four coefficients, `eliminate_inward` the F, and `pass_through` the new temperatures.
The model is ghxlab's own. It treats all boreholes as one mean borehole with one wall temperature.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined

CELLS = 8
GROUT_SHELLS = 3
NODES = 2 + GROUT_SHELLS
# The rows of the array of coefficients, [row, node]. It is the same for every cell.
_PAST, _OUTER, _INNER, _WALL, _CONDUCTANCE = range(5)
COEFFICIENTS_SHAPE = (5, NODES)


class Ladder(NamedTuple):
    """The capacities and resistances between the fluid and the wall, for one metre of borehole."""

    capacities: FloatArray  # J/(m K), [node]
    resistances: FloatArray  # m K/W, [node]: to the next node outward, without the convective resistance
    standstill_resistance: float  # m K/W, the convective resistance while the fluid stands still


def ladder(
    fluid: float,
    pipe: float,
    grout: float,
    wall: float,
    grout_resistance: float,
    spread: float,
    standstill_resistance: float,
) -> Ladder:
    """Return the ladder of one metre of borehole.

    `fluid`, `pipe` and `grout` are thermal capacities in J/(m K). `wall` (of the pipes), `grout_resistance` and
    `standstill_resistance` are resistances in m K/W, for all pipes together.

    The grout is divided into concentric shells of equal resistance, each with its node in the middle. `spread` is
    ln(outer radius / inner radius) of all shells together. The grout between the pipes belongs to the first shell.
    """
    area_within = np.exp(2 * spread * np.linspace(-1, 0, GROUT_SHELLS + 1))[1:]  # relative to the whole borehole
    area_shares = np.diff(area_within, prepend=0.0)
    shell = grout_resistance / GROUT_SHELLS
    resistances = [wall / 2, wall / 2 + shell / 2, *[shell] * (GROUT_SHELLS - 1), shell / 2]
    return Ladder(np.array([fluid, pipe, *(grout * area_shares)]), np.array(resistances), standstill_resistance)


@inlined
def set_coefficients(
    out: FloatArray, chain: Ladder, length: float, step: float, capacity_rate: float, effective_resistance: float
) -> None:
    """Fill `out` with the coefficients for a time step of `step` seconds.

    `length` is the total length L of all boreholes in m, `capacity_rate` the field's ṁ cp in W/K, and
    `effective_resistance` its Rb* in m K/W.

    In the steady state, Rb* leaves the share 1 - L / (Rb* ṁ cp + L / 2) of the difference between inlet and wall at the
    outlet. The resistance next to the fluid is chosen so that the row of cells does exactly the same.
    """
    cell_length = length / CELLS
    solid_resistance = 0.0
    for node in range(NODES):
        solid_resistance += chain.resistances[node]
    total_resistance = solid_resistance + chain.standstill_resistance
    if capacity_rate > 0:
        left_at_outlet = max(1 - length / (effective_resistance * capacity_rate + length / 2), 1e-12)
        total_resistance = cell_length / (capacity_rate * (exp(-log(left_at_outlet) / CELLS) - 1))
    # If pipe and grout alone exceed that total, they are scaled down so that the convective part stays positive.
    scale = min(1.0, 0.99 * total_resistance / solid_resistance)
    for node in range(NODES):
        convective = total_resistance - scale * solid_resistance if node == 0 else 0.0
        out[_CONDUCTANCE, node] = cell_length / (scale * chain.resistances[node] + convective)

    # The elimination starts at the wall, which depends only on itself.
    inner_weight, wall_weight = 0.0, 1.0
    for node in range(NODES - 1, -1, -1):
        storage = cell_length * chain.capacities[node] / step
        outward = out[_CONDUCTANCE, node]
        inward = out[_CONDUCTANCE, node - 1] if node else capacity_rate
        per_diagonal = 1 / (storage + inward + outward * (1 - inner_weight))
        inner_weight = inward * per_diagonal
        wall_weight = outward * wall_weight * per_diagonal
        out[_PAST, node] = storage * per_diagonal
        out[_OUTER, node] = outward * per_diagonal
        out[_INNER, node] = inner_weight
        out[_WALL, node] = wall_weight


@inlined
def eliminate_inward(nodes: FloatArray, coefficients: FloatArray) -> None:
    """Begin a time step: replace each old temperature by F, the part of the new one that comes from the past."""
    for cell in range(CELLS):
        outer = 0.0
        for node in range(NODES - 1, -1, -1):
            outer = coefficients[_PAST, node] * nodes[cell, node] + coefficients[_OUTER, node] * outer
            nodes[cell, node] = outer


@inlined
def pass_through(
    nodes: FloatArray, coefficients: FloatArray, past_weight: float, inlet: float, wall: float, store: bool
) -> tuple[float, float]:
    """Return the outlet temperature, and the heat flow in W from the ground through the wall, at the end of the step.

    Both are linear in F, which `nodes` holds, and in the `inlet` and `wall` temperatures. A `past_weight` of 0 leaves
    F out, so that the caller can find each of the three effects alone. `store` ends the step: it writes the new
    temperatures into `nodes`.
    """
    fluid = inlet
    sum_of_differences = 0.0
    for cell in range(CELLS):
        temperature = fluid
        for node in range(NODES):
            temperature = (
                past_weight * nodes[cell, node]
                + coefficients[_INNER, node] * temperature
                + coefficients[_WALL, node] * wall
            )
            if store:
                nodes[cell, node] = temperature
            if node == 0:
                fluid = temperature
        sum_of_differences += wall - temperature
    return fluid, sum_of_differences * coefficients[_CONDUCTANCE, NODES - 1]
