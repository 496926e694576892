"""The flows in the pipes and through the sources of a cold network, which the consumers' circulators drive.

Supply and return are taken as mirror images of each other, so one side is solved, with half of each borefield's
pressure drop. The middles of all sources without a given flow then have the same pressure, and form one more node.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ghxlab.analysis.cold_network.field_source import FieldSource
from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.physics.hydraulics.elements import Elements
from ghxlab.physics.hydraulics.pipe_graph import PipeGraph

_TOLERANCE = 1e-4  # of the division of the flows
_ROUNDING = 1e-10  # of the highest flow; a smaller flow is no flow
_VALUES_AT_ONCE = 32_000


class FlowDivision:
    """Divides the consumers' flows among the pipes and the sources. Flows are in kg/s."""

    def __init__(self, pipes: PipeArrays, fields: Sequence[FieldSource], is_passive: BoolArray, flow: float) -> None:
        """`is_passive` tells for each source that it has no given flow, and `flow` is a typical one of the network."""
        self._pipes = pipes
        self._network = NetworkFlows(pipes)
        self._passive = np.flatnonzero(is_passive & ~pipes.is_cut_off[pipes.source_node])
        if len(self._passive) == 1:
            return
        # The elements are the pipes and then the passive sources, which start as pipes without a pressure drop.
        count = len(self._passive)
        by_number = {field.number: field for field in fields}
        rows = enumerate(self._passive.tolist(), len(pipes.length))
        fields_by_row = {row: by_number[number] for row, number in rows if number in by_number}
        roughness = pipes.column("roughness", pipes.district.hydraulics.roughness)
        of_pipes = [pipes.length, pipes.inner_diameter, roughness, pipes.column("zeta", 0.0) / 2]
        self._sizes = np.hstack([of_pipes, np.outer([0, 1, 0, 0], np.ones(count))])[:, :, None]
        resistance = self._pipe_elements(floats(1000.0), floats(1.0)).typical_resistance[:, 0]
        resistance[np.flatnonzero(pipes.is_closed | pipes.is_cut_off[pipes.far_node])] = np.inf
        for row, field in fields_by_row.items():
            drop = field.pressure_drop(floats([flow]), floats([field.inputs.undisturbed_temperature]))
            resistance[row] = drop[0] / 2 / flow**2
        start = np.append(pipes.near_node + 1, np.zeros(count, dtype=np.intp))
        end = np.append(pipes.far_node, pipes.source_node[self._passive]) + 1
        self._graph = PipeGraph(start, end, len(pipes.nodes) + 1, resistance)
        in_rings = self._graph.in_rings.tolist()
        self._sizes = self._sizes[:, in_rings]
        self._fields = {in_rings.index(row): field for row, field in fields_by_row.items() if row in in_rings}

    def solve(
        self,
        consumer_flows: FloatArray,
        given_flows: FloatArray,
        pipe_properties: tuple[FloatArray, FloatArray],
        source_temperatures: FloatArray,
        guess: FloatArray | None,
    ) -> FloatArray:
        """Return the flows of the pipes, the consumers and the sources side by side, as [step, column].

        `given_flows` are [step, source], with 0 for a passive source. The density in kg/m³ and the viscosity in Pa s
        are [step, pipe], and the sources' mean temperatures in °C are [step, source]. `guess` is a nearby result.
        """
        pipes = self._pipes
        pipe_count = len(pipes.length)
        withdrawals = pipes.at_nodes(consumer_flows, pipes.consumer_node) - pipes.at_nodes(
            given_flows, pipes.source_node
        )
        source_flows = given_flows.copy()
        if len(self._passive) == 1:
            near = None if guess is None else guess[:, :pipe_count]
            pipe_flows = self._network.solve(withdrawals, *pipe_properties, near, tolerance=_TOLERANCE)
            source_flows[:, 0] = consumer_flows.sum(axis=1) - given_flows.sum(axis=1)
        else:
            columns = np.append(np.arange(pipe_count), self._passive + pipe_count + consumer_flows.shape[1])
            near = None if guess is None else guess[:, columns]
            flows = self._with_several(withdrawals, pipe_properties, source_temperatures, near)
            pipe_flows, source_flows[:, self._passive] = flows[:, :pipe_count], flows[:, pipe_count:]
        noise = _ROUNDING * np.maximum(consumer_flows.max(axis=1), given_flows.max(axis=1))[:, None]
        pipe_flows, source_flows = (each * (np.abs(each) > noise) for each in (pipe_flows, source_flows))
        return np.ascontiguousarray(np.hstack([pipe_flows, consumer_flows, source_flows]))

    def _with_several(
        self,
        withdrawals: FloatArray,
        pipe_properties: tuple[FloatArray, FloatArray],
        source_temperatures: FloatArray,
        guess: FloatArray | None,
    ) -> FloatArray:
        """Return the flows of the pipes and of the passive sources, as [step, element]."""
        graph, rows = self._graph, self._graph.in_rings
        flows = graph.tree.flows(np.vstack([np.zeros(len(withdrawals)), withdrawals.T]))
        pipe_rows = np.minimum(rows, len(self._pipes.length) - 1)  # the rows of the sources are replaced below
        size = max(_VALUES_AT_ONCE // len(rows), 16)
        for first in range(0, len(withdrawals), size):
            steps = slice(first, first + size)
            elements = self._pipe_elements(*(each[steps].T[pipe_rows] for each in pipe_properties))
            for row, field in self._fields.items():
                temperature = source_temperatures[steps, field.number]
                density, viscosity = field.density_and_viscosity(temperature)
                elements.reynolds_per_flow[row] = 1 / viscosity
                elements.friction[row] = 0.5 / density
                elements.quadratic[row] = 0.5 * field.component_coefficient(temperature)
            elements = replace(elements, own_laws=tuple((row, each.loss_factor) for row, each in self._fields.items()))
            near = None if guess is None else guess[steps].T[rows]
            flows[rows, steps] = graph.divide(elements, np.ascontiguousarray(flows[rows, steps]), near, _TOLERANCE)
        return flows.T

    def _pipe_elements(self, density: FloatArray, viscosity: FloatArray) -> Elements:
        hydraulics = self._pipes.district.hydraulics
        length, diameter, roughness, zeta = self._sizes
        law, transition = hydraulics.friction, hydraulics.transition
        return Elements.of_pipes(
            length, diameter, roughness, zeta, density=density, viscosity=viscosity, law=law, transition=transition
        )
