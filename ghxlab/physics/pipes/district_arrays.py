"""The arrays that the kernel of `district_stepping` reads, works in and writes.

Heat is divided by the specific heat capacity cp, so that it is in kg K.
"""

from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.pipes.consumer_stepping import MAX_ITERATIONS, Consumers
from ghxlab.physics.pipes.flow_directions import Graph, Routes
from ghxlab.physics.pipes.pipe_exchange import RATES
from ghxlab.physics.pipes.pipe_pairs import (
    MAX_CONTENT_POINTS,
    MAX_FLOW_POINTS,
    Pieces,
)
from ghxlab.physics.pipes.plug_flow import SCRATCH_POINTS
from ghxlab.physics.pipes.source_stepping import Sources


class Network(NamedTuple):
    """What the kernel knows about a network that does not change in time."""

    graph: Graph
    pieces: Pieces
    consumers: Consumers
    source_node: IntArray  # [source]
    step: float  # s
    max_iterations: int = MAX_ITERATIONS  # of the flows in a step; a run that only gives estimates needs fewer


class Inputs(NamedTuple):
    """What is given for some time steps."""

    supply: FloatArray  # [coordinate, point]: one polyline for each source, of its supply temperature over the steps
    starts: IntArray  # [step + 1, source]: the point in `supply` at which each step starts, and then the last point
    ambient: FloatArray  # °C, [step]
    demands: FloatArray  # [step, row, consumer], as in `consumer_stepping`
    feeds: FloatArray  # [step, row, source], as in `source_stepping`

    def part(self, steps: slice) -> "Inputs":
        """Return the inputs of some of the steps."""
        starts = self.starts[steps.start : steps.stop + 1]
        return Inputs(self.supply, starts, self.ambient[steps], self.demands[steps], self.feeds[steps])


class Outputs(NamedTuple):
    """What the kernel gives for some time steps."""

    by_consumer: FloatArray  # [step, row, consumer]: the `outcomes` of `consumer_stepping`
    by_source: FloatArray  # [step, row, source]: `fed` of `source_stepping`
    lost: FloatArray  # kg K, [step]: the heat that was supplied, less what was taken and stored
    temperatures: FloatArray  # °C, [step, side, node]: at the end of the step
    coldest_outlet: FloatArray  # °C, [step]: of all pipes; in a one-way tree, only of the closed ones beside it
    division_errors: FloatArray  # [step]: see `division_error`
    left_in_pipes: FloatArray  # kg K, [pipe]: the heat that flowed in less the heat that flowed out, over all steps

    def part(self, steps: slice) -> "Outputs":
        """Return a view of the outputs of some of the steps."""
        return Outputs._make([*(array[steps] for array in self[:-1]), self.left_in_pipes])


class Workspace(NamedTuple):
    """The arrays for the intermediate results of a time step. They are allocated once."""

    routes: Routes
    sources: Sources
    scratch: FloatArray  # [3, point, coordinate]: as in `pipe_stepping`
    convective: FloatArray  # m K/W, [side, pipe]: the convective resistance
    rates: FloatArray  # [piece, rate]: those of `pipe_exchange`, for the side that is being passed
    at_nodes: FloatArray  # [side, node, point, coordinate]: the polyline of the temperature at each node
    counts: IntArray  # [side, node]: the number of points in each of those
    mixed: FloatArray  # kg, [side, node]: the mass that has been mixed into it so far
    left_in_pipes: FloatArray  # kg K, [side, pipe]: as in `Outputs`, for this step
    outlets: FloatArray  # °C, [side, pipe]: the temperature at its outlet at the end of the step
    relaxation: FloatArray  # [consumer]: the relaxation factor in the iteration of its flow
    last_shortfall: FloatArray  # K, [consumer]: the needed less the possible ΔT, in the last iteration
    steps_done: IntArray  # [1]


def empty_outputs(network: Network, steps: int) -> Outputs:
    """Return the arrays into which `advance` writes the results of this many steps."""
    return Outputs(
        by_consumer=np.zeros((steps, 4, len(network.consumers.node))),
        by_source=np.zeros((steps, 4, len(network.source_node))),
        lost=np.zeros(steps),
        temperatures=np.zeros((steps, 2, len(network.graph.first_at) - 1)),
        coldest_outlet=np.zeros(steps),
        division_errors=np.zeros(steps),
        left_in_pipes=np.zeros(len(network.graph.mesh)),
    )


def workspace(network: Network, inputs: Inputs, earlier: Workspace | None) -> Workspace:
    """Return the arrays in which the kernel works on these inputs. An `earlier` one of the network may be reused."""
    scratch_points = max(SCRATCH_POINTS + MAX_CONTENT_POINTS, np.diff(inputs.starts, axis=0).max() + 1)
    if earlier and earlier.scratch.shape[1] >= scratch_points:
        return earlier
    nodes, pipes = len(network.graph.first_at) - 1, len(network.graph.mesh)
    consumers, sources = len(network.consumers.node), len(network.source_node)
    routes = Routes(
        drawn=np.zeros(nodes),
        moved=np.zeros((2, pipes)),
        order=np.array([np.arange(pipes), np.arange(pipes)[::-1]]),
        ordered_for=np.full((2, pipes), np.nan),
        waiting=np.zeros(nodes, dtype=np.intp),
        ready=np.zeros(nodes, dtype=np.intp),
        sums=np.zeros((4, network.graph.mesh.max() + 1)),
    )
    supply_lines, supply_counts = np.zeros((sources, MAX_FLOW_POINTS, 2)), np.zeros(sources, dtype=np.intp)
    return Workspace(
        routes=routes,
        sources=Sources(network.source_node, supply_lines, supply_counts, *np.zeros((4, sources))),
        scratch=np.zeros((3, scratch_points, 2)),
        convective=np.zeros((2, pipes)),
        rates=np.zeros((len(network.pieces.pipe), RATES)),
        at_nodes=np.zeros((2, nodes, MAX_FLOW_POINTS, 2)),
        counts=np.zeros((2, nodes), dtype=np.intp),
        mixed=np.zeros((2, nodes)),
        left_in_pipes=np.zeros((2, pipes)),
        outlets=np.zeros((2, pipes)),
        relaxation=np.zeros(consumers),
        last_shortfall=np.zeros(consumers),
        steps_done=np.zeros(1, dtype=np.intp),
    )
