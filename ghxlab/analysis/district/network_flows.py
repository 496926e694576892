"""The flow in each pipe of a district, from the flows that its consumers take and its sources feed."""

from dataclasses import replace
from functools import cached_property
from math import ceil

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.arrays import BoolArray, FloatArray, Floats, IntArray, floats
from ghxlab.physics.hydraulics import friction_table
from ghxlab.physics.hydraulics.elements import Elements
from ghxlab.physics.hydraulics.flow_split import TOLERANCE
from ghxlab.physics.hydraulics.pipe_graph import PipeGraph

_VALUES_AT_ONCE = 32_000  # pipes times instants; arrays of this size stay in the processor's cache
_FEWEST_INSTANTS_AT_ONCE = 32


class NetworkFlows:
    """Divides the flow among the pipes of one side of a district, the supply or the return.

    Pipes without a length or fittings have no pressure drop. Where they form a ring among themselves, they divide their
    flow as if each were equally short.
    """

    def __init__(self, pipes: PipeArrays) -> None:
        self._pipes = pipes
        self._divisions: list[_Division] = []
        if pipes.has_rings:
            zeta = pipes.column("zeta", 0.0) / 2  # each side has half of the fittings
            self._divisions.append(_Division(pipes, pipes.length, zeta, ~pipes.is_closed))
            is_joint = (pipes.length == 0) & (zeta == 0) & ~pipes.is_closed
            if is_joint.any():
                self._divisions.append(_Division(pipes, np.ones(len(zeta)), zeta, is_joint))

    def solve(
        self,
        withdrawals: FloatArray,
        density: Floats,
        viscosity: Floats,
        guess: FloatArray | None = None,
        *,
        tolerance: float = TOLERANCE,
    ) -> FloatArray:
        """Return the mass flows in kg/s, as [time, pipe], positive from the near to the far node.

        `withdrawals` are in kg/s, as [time, node], and negative where a source feeds. Node 0 takes the rest, and a node
        that is cut off gets nothing. The density in kg/m³ and the dynamic viscosity in Pa s broadcast to [time, pipe].
        `guess` are flows near the solution, as [time, pipe]. `tolerance` is the relative error of the flows' division.
        Mass is conserved to rounding at any tolerance.
        """
        flows = self._pipes.tree_flows(withdrawals)
        for division in self._divisions:
            division.divide(flows, density, viscosity, guess, tolerance)
        return flows

    def solve_both_sides(
        self, withdrawals: FloatArray, density: FloatArray, viscosity: FloatArray, guess: FloatArray | None,
        tolerance: float,
    ) -> FloatArray:  # fmt: skip
        """Do what `solve` does, with the fluid's properties, the guess and the result as [time, side, pipe].

        The water of the return is more or less viscous than that of the supply, so it divides differently.
        """
        flows = self._pipes.tree_flows(withdrawals).repeat(2, axis=0)
        for division in self._divisions:
            near = None if guess is None else guess.reshape(flows.shape)
            division.divide(flows, density.reshape(flows.shape), viscosity.reshape(flows.shape), near, tolerance)
        return flows.reshape(density.shape)

    def meshes(self) -> IntArray:
        """Number the groups of rings that touch each other. Return each pipe's group, or -1 if no water can circle."""
        pipes = self._pipes
        meshes = np.full(len(pipes.labels), -1, dtype=np.intp)
        if self._divisions:
            rows = np.concatenate([division.in_rings for division in self._divisions])
            rows = rows[~pipes.is_cut_off[pipes.near_node[rows]]]
            ends = pipes.near_node[rows].astype(np.int32), pipes.far_node[rows].astype(np.int32)
            joined = csr_array((np.ones(len(rows)), ends), shape=(len(pipes.nodes),) * 2)
            meshes[rows] = np.unique(connected_components(joined, directed=False)[1][ends[0]], return_inverse=True)[1]
        return meshes


class _Division:
    """The rings that some of a district's pipes form."""

    def __init__(self, pipes: PipeArrays, length: FloatArray, zeta: FloatArray, is_used: BoolArray) -> None:
        self._hydraulics = hydraulics = pipes.district.hydraulics
        roughness = pipes.column("roughness", hydraulics.roughness)
        self._sizes = np.array([length, pipes.inner_diameter, roughness, zeta])[:, :, None]
        resistance = np.where(is_used, self._elements(1.0, 1.0).typical_resistance[:, 0], np.inf)
        self._graph = PipeGraph(pipes.near_node, pipes.far_node, len(pipes.nodes), resistance)
        self.in_rings = self._graph.in_rings
        self._sizes = self._sizes[:, self.in_rings]

    def divide(
        self, flows: FloatArray, density: Floats, viscosity: Floats, guess: FloatArray | None, tolerance: float
    ) -> None:
        """Add to the `flows`, [time, pipe], those round the rings. The arguments are those of `NetworkFlows.solve`."""
        rows = self.in_rings
        if not rows.size:
            return

        def part(values: Floats, instants: slice) -> FloatArray:
            if np.shape(values) != flows.shape:
                values = np.broadcast_to(values, flows.shape)
            return np.ascontiguousarray(floats(values)[instants].T[rows])

        table = self._table if tolerance >= friction_table.ACCURACY else None
        # The blocks are interleaved, so that each instant can start from the one before it, in the block before.
        blocks = ceil(len(flows) / max(_VALUES_AT_ONCE // len(rows), _FEWEST_INSTANTS_AT_ONCE))
        shares = None  # the flows of the block before, divided by their scale
        for block in range(blocks):
            instants = slice(block, None, blocks)
            elements = replace(self._elements(part(density, instants), part(viscosity, instants)), table=table)
            of_tree = part(flows, instants)
            if guess is not None:
                solved = self._graph.divide(elements, of_tree, part(guess, instants), tolerance)
            else:
                scale = np.abs(of_tree).sum(axis=0)
                near = None if shares is None else shares[:, : len(scale)] * scale
                solved = self._graph.divide(elements, of_tree, near, tolerance)
                shares = _shares(solved, scale)
            flows.T[rows, instants] = solved

    @cached_property
    def _table(self) -> friction_table.FrictionTable | None:
        _, diameter, roughness, _ = self._sizes[:, :, 0]
        relative = roughness / diameter
        if self._hydraulics.transition != "blend" or len(np.unique(relative)) > friction_table.MOST_ROUGHNESSES:
            return None
        return friction_table.FrictionTable(self._hydraulics.friction, relative)

    def _elements(self, density: Floats, viscosity: Floats) -> Elements:
        length, diameter, roughness, zeta = self._sizes
        law, transition = self._hydraulics.friction, self._hydraulics.transition
        return Elements.of_pipes(
            length, diameter, roughness, zeta, density=density, viscosity=viscosity, law=law, transition=transition
        )


def _shares(flows: FloatArray, scale: FloatArray) -> FloatArray | None:
    """Return the flows, [pipe, time], divided by their scale. An instant without flow takes those of another."""
    running = np.flatnonzero(scale)
    if not running.size:
        return None
    taken = running[np.minimum(np.searchsorted(running, np.arange(len(scale))), len(running) - 1)]
    return flows.take(taken, axis=1) / scale[taken]
