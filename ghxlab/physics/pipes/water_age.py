"""The mean age of the water at each node of a network, if the flows of one instant lasted for ever.

Water has the age 0 when it leaves a source. In a pipe, it grows older by the residence time M / m, where M is the mass
that the pipe holds and m its mass flow. Where streams meet, the age is the mean of theirs, weighted by their flows.
With a single route, the age is the sum of the residence times along it.
"""

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import kernel, run_steps

_DONE = -1  # in place of the number of pipes for whose water a node still waits


def mean_ages(near: IntArray, far: IntArray, flows: FloatArray, masses: FloatArray, fed: FloatArray) -> FloatArray:
    """Return the mean age in s, as [time, node]. It is NaN at a node that no water reaches.

    `near` and `far` are the nodes at the ends of each pipe. `flows` are in kg/s from near to far, and `masses` in kg,
    both as [time, pipe]. `fed` is the flow of the sources in kg/s, as [time, node].

    Two pipes bring 1 and 3 kg/s, after 100 and 20 s:

    >>> flows, masses, fed = np.array([[1.0, 3.0]]), np.array([[100.0, 60.0]]), np.array([[4.0, 0.0]])
    >>> mean_ages(np.array([0, 0]), np.array([1, 1]), flows, masses, fed).tolist()
    [[0.0, 40.0]]
    """
    node_count = fed.shape[1]
    ends = np.concatenate([near, far])
    by_node = np.argsort(ends, kind="stable")
    first = np.searchsorted(ends[by_node], np.arange(node_count + 1))
    graph = (first, by_node % len(near), np.concatenate([far, near])[by_node], np.where(by_node < len(near), 1.0, -1.0))
    given = (np.ascontiguousarray(flows), np.ascontiguousarray(masses), np.array(fed, order="C"))
    ages = np.zeros(fed.shape)
    waiting, queue = np.zeros((2, node_count), dtype=np.intp)
    run_steps(_follow_the_flow, len(flows), *graph, *given, waiting, queue, ages)
    return ages


@kernel
def _follow_the_flow(
    start: int,
    end: int,
    first: IntArray,
    pipe: IntArray,
    neighbour: IntArray,
    outward: FloatArray,
    flows: FloatArray,
    masses: FloatArray,
    inflow: FloatArray,
    waiting: IntArray,
    queue: IntArray,
    ages: FloatArray,
) -> None:
    """Fill `ages`, visiting each node after all nodes that send it water. Until then, it holds age times flow.

    The pipe ends at node n are `first[n]` to `first[n + 1]`. Each has a `pipe`, the `neighbour` at its other end, and
    the sign of a flow that leaves the node. `inflow` starts with the sources' flows, and the pipes' are added.
    """
    node_count = len(waiting)
    for time in range(start, end):
        queued = 0
        for node in range(node_count):
            waiting[node] = 0
            for at in range(first[node], first[node + 1]):
                if outward[at] * flows[time, pipe[at]] < 0:
                    waiting[node] += 1
            if waiting[node] == 0:
                waiting[node] = _DONE
                queue[queued] = node
                queued += 1
        for visited in range(node_count):
            if visited == queued:
                # Rounding errors let water circle in a ring. Go on where most water has arrived.
                best = -1
                for node in range(node_count):
                    if waiting[node] != _DONE and (best < 0 or inflow[time, node] > inflow[time, best]):
                        best = node
                waiting[best] = _DONE
                queue[queued] = best
                queued += 1
            node = queue[visited]
            has_water = inflow[time, node] > 0
            ages[time, node] = ages[time, node] / inflow[time, node] if has_water else np.nan
            for at in range(first[node], first[node + 1]):
                flow = outward[at] * flows[time, pipe[at]]
                other = neighbour[at]
                if flow > 0 and waiting[other] != _DONE:
                    if has_water:
                        ages[time, other] += flow * ages[time, node] + masses[time, pipe[at]]
                        inflow[time, other] += flow
                    waiting[other] -= 1
                    if waiting[other] == 0:
                        waiting[other] = _DONE
                        queue[queued] = other
                        queued += 1
