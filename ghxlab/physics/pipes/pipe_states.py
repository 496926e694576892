"""Compiled loops over the pipes of a heat network at many instants: the fluid's properties and the pressure drops.

Arrays are [time, side, pipe] or [time, side, node], where the side is supply or return. The pipes of a tree come first,
and node p + 1 is the far end of pipe p.
"""

from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import kernel, run_whole
from ghxlab.physics.pipes.pipe_pairs import SUPPLY


class PipeSizes(NamedTuple):
    """What the pressure drop of each pipe depends on, beside its flow."""

    near_node: IntArray
    length: FloatArray  # m
    diameter: FloatArray  # m
    area: FloatArray  # m²
    zeta: FloatArray  # of one side


class Drops(NamedTuple):
    """The pressure drops at some instants, and the velocities and gradients that go with them."""

    to_node: FloatArray  # Pa, [time, side, node]; from node 0 to the node in the supply, and back in the return
    velocity: FloatArray  # m/s, [time, pipe]; in the supply, from near to far
    gradient: FloatArray  # Pa/m, [time, pipe]; in the supply, from friction, and never negative
    highest_by_pipe: FloatArray  # [gradient or velocity, pipe], of both sides
    highest_by_time: FloatArray  # [gradient or velocity, time], of both sides of all pipes that have a length


def mean_properties(
    temperatures: FloatArray, near: IntArray, far: IntArray, table: tuple[FloatArray, FloatArray, FloatArray]
) -> tuple[FloatArray, FloatArray]:
    """Return the density and the viscosity in each pipe, at the mean of the temperatures at its two ends.

    The `table` holds evenly spaced temperatures, and the density and viscosity at them. Beyond it, its ends hold.
    """
    density, viscosity = np.empty((2, len(temperatures), 2, len(near)))
    run_whole(_look_up, np.ascontiguousarray(temperatures), near, far, *table, density, viscosity)
    return density, viscosity


def pressure_drops(
    sizes: PipeSizes, node_count: int, flows: FloatArray, density: FloatArray, friction: FloatArray
) -> Drops:
    """Return the pressure drops Δp = (f L / D + ζ) ρ v |v| / 2, summed along the tree.

    f is the Darcy friction factor, L the length, D the inner diameter, ζ the fittings' loss coefficient, ρ the density
    and v the velocity. The mass `flows`, in kg/s, may have one side only, which then stands for both.
    """
    count, _, pipe_count = density.shape
    drops = Drops(
        to_node=np.zeros((count, 2, node_count)),
        velocity=np.empty((count, pipe_count)),
        gradient=np.empty((count, pipe_count)),
        highest_by_pipe=np.zeros((2, pipe_count)),
        highest_by_time=np.zeros((2, count)),
    )
    run_whole(_add_up_drops, sizes, np.ascontiguousarray(flows), density, np.ascontiguousarray(friction), drops)
    return drops


@kernel
def _look_up(
    temperatures: FloatArray,
    near: IntArray,
    far: IntArray,
    rows: FloatArray,
    densities: FloatArray,
    viscosities: FloatArray,
    density: FloatArray,
    viscosity: FloatArray,
) -> None:
    last = len(rows) - 1
    rows_per_kelvin = last / (rows[last] - rows[0])
    for time in range(len(temperatures)):
        for side in range(2):
            for pipe in range(len(near)):
                mean = (temperatures[time, side, near[pipe]] + temperatures[time, side, far[pipe]]) / 2
                position = (mean - rows[0]) * rows_per_kelvin
                position = min(position, last * (1 - 1e-15)) if position > 0 else 0.0
                row = int(position)
                share = position - row
                density[time, side, pipe] = densities[row] + share * (densities[row + 1] - densities[row])
                viscosity[time, side, pipe] = viscosities[row] + share * (viscosities[row + 1] - viscosities[row])


@kernel
def _add_up_drops(sizes: PipeSizes, flows: FloatArray, density: FloatArray, friction: FloatArray, out: Drops) -> None:
    for time in range(len(density)):
        for side in range(2):
            side_of_flow = min(side, flows.shape[1] - 1)
            steepest, fastest = out.highest_by_time[0, time], out.highest_by_time[1, time]
            for pipe in range(len(sizes.length)):
                mass_flux = flows[time, side_of_flow, pipe] / sizes.area[pipe]
                velocity = mass_flux / density[time, side, pipe]
                dynamic_pressure = velocity * abs(mass_flux) / 2
                gradient = friction[time, side, pipe] / sizes.diameter[pipe] * dynamic_pressure
                if pipe + 1 < out.to_node.shape[2]:
                    drop = gradient * sizes.length[pipe] + sizes.zeta[pipe] * dynamic_pressure
                    out.to_node[time, side, pipe + 1] = out.to_node[time, side, sizes.near_node[pipe]] + drop
                if side == SUPPLY:
                    out.velocity[time, pipe] = velocity
                    out.gradient[time, pipe] = abs(gradient)
                out.highest_by_pipe[0, pipe] = max(out.highest_by_pipe[0, pipe], abs(gradient))
                out.highest_by_pipe[1, pipe] = max(out.highest_by_pipe[1, pipe], abs(velocity))
                if sizes.length[pipe] > 0:
                    steepest, fastest = max(steepest, abs(gradient)), max(fastest, abs(velocity))
            out.highest_by_time[0, time], out.highest_by_time[1, time] = steepest, fastest
