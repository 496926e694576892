"""Simultaneity: consumers do not all need their peak at once, so a pipe that serves many carries less than the sum."""

from collections.abc import Callable

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats

_MOST_CONSUMERS_OF_WINTER = 200
_STANDING_SHARE = 1e-7  # of the largest flow; a smaller flow is taken for a rounding error, and has no direction


def winter_factor(consumers: float) -> float:
    """Return the simultaneity factor of a heat network's pipe that serves n consumers.

    f = 0.4497 + 0.5512 / (1 + (n / 53.84)^1.763), for 1 < n ≤ 200 (Winter et al. 2001, as quoted by the program
    Sophena). Above 200 consumers, the factor keeps its last value.

    >>> round(winter_factor(100), 3)
    0.588
    """
    count = min(consumers, _MOST_CONSUMERS_OF_WINTER)
    return float(min(0.449677646267461 + 0.551234688 / (1 + (count / 53.84382392) ** 1.762743268), 1.0))


def simultaneous_flows(
    ends: tuple[IntArray, IntArray],
    flows: FloatArray,
    fed: FloatArray,
    consumer_node: IntArray,
    demands: FloatArray,
    bypasses: FloatArray,
    factor: Callable[[float], float],
) -> FloatArray:
    """Return the size of each pipe's flow, reduced by the factor for the number of consumers that it serves.

    `flows` are [pipe], positive from the first to the second of the `ends`, and `fed` is what the sources feed, as
    [node]. `demands` and `bypasses` are [consumer]. All have one unit.

    Where flows join, each serves its share of everything beyond. A pipe keeps the whole of its bypass flows. It also
    keeps at least its share of the largest consumer, and of the largest pipe, that it feeds.
    """
    sizes = np.abs(flows)
    upstream, downstream = np.where(flows > 0, ends, ends[::-1])
    moving = np.flatnonzero(sizes > _STANDING_SHARE * sizes.max())

    def at_nodes(nodes: IntArray, values: FloatArray) -> FloatArray:
        return floats(np.bincount(nodes, values, len(fed)))

    inflow = (fed + at_nodes(downstream[moving], sizes[moving])).tolist()
    served = at_nodes(consumer_node, floats(demands > 0)).tolist()
    bypassed = at_nodes(consumer_node, bypasses).tolist()
    largest_demands = np.zeros(len(fed))
    np.maximum.at(largest_demands, consumer_node, demands)
    largest = largest_demands.tolist()
    arriving: list[list[tuple[int, int]]] = [[] for _ in fed]
    for pipe, start, end in zip(moving.tolist(), upstream[moving].tolist(), downstream[moving].tolist(), strict=True):
        arriving[end].append((pipe, start))

    # Go against the flow. A node is finished when all pipes that leave it are.
    unfinished = np.bincount(upstream[moving], minlength=len(fed)).tolist()
    finished = [node for node, count in enumerate(unfinished) if not count]
    reduced = sizes.tolist()
    for node in finished:
        for pipe, start in arriving[node]:
            share = reduced[pipe] / inflow[node]
            bypass = share * bypassed[node]
            demand = max(factor(max(share * served[node], 1.0)) * (reduced[pipe] - bypass), share * largest[node])
            reduced[pipe] = demand + bypass
            served[start] += share * served[node]
            bypassed[start] += bypass
            largest[start] = max(largest[start], demand)
            unfinished[start] -= 1
            if not unfinished[start]:
                finished.append(start)
    return floats(reduced)
