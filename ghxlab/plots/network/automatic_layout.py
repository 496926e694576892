"""Places the nodes of a network with rings that has no coordinates, so that rings and streets keep their shapes.

Two nodes are to lie as far apart as the shortest route between them is long, where each pipe counts with the square
root of its length. Classical scaling of the distances to a few nodes, the pivots, gives a first layout. Each node then
moves repeatedly to where the others would have it. Positions are complex numbers, x + iy.
"""

from collections import defaultdict
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ghxlab.analysis.district.routes import NetworkGraph
from ghxlab.arrays import FloatArray, IntArray, floats

ComplexArray = NDArray[np.complex128]

_LENGTH_RANGE = (0.6, 2.5)  # of a drawn pipe; so a short pipe can be seen, and a long one leaves room
_ALL_PIVOTS_UP_TO = 150  # nodes
_PIVOTS = 40
_ROUNDS = 50
_ROUNDS_OF_A_SMALL_NETWORK = 250
_MAX_NEIGHBOURS = 12  # of one node, which are kept apart from each other
_STEP = 0.9  # a full step would let two nodes swap places for ever
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class _Wishes(NamedTuple):
    """The distances that pairs of nodes should have. Each array is [pair]."""

    moved: IntArray
    placing: IntArray  # the node that keeps the moved one at that distance
    distances: FloatArray
    weights: FloatArray


def automatic_positions(graph: NetworkGraph) -> FloatArray:
    """Return the x and y of each node, as [node, 2]. A typical pipe is 1 long.

    The layout depends neither on the order of the entries, nor on which pipes are closed.
    """
    rank = np.argsort(np.argsort(graph.names["node"]))
    typical = np.median(graph.length[graph.length > 0]) if graph.length.any() else 1.0
    lengths = np.clip(np.sqrt(graph.length / typical), *_LENGTH_RANGE)  # with the root, no triangle is flat
    links: dict[tuple[int, int], float] = {}
    for one, other, length in sorted(zip(*np.sort(rank[[graph.near_node, graph.far_node]], 0), lengths, strict=True)):
        links.setdefault((int(one), int(other)), float(length))
    pivots, distances = _pivot_distances(links, len(rank), int(rank[0]))
    positions, far = _classical_scaling(distances, pivots), _wishes_of_pivots(pivots, distances)
    if len(pivots) == len(rank):
        positions = _relaxed(positions, [far], _ROUNDS_OF_A_SMALL_NETWORK)
    else:
        near = _wishes_of_neighbours(links)
        # The last rounds, without the pivots, straighten the streets that bend around them.
        positions = _relaxed(_relaxed(positions, [far, near], 3 * _ROUNDS), [near], _ROUNDS)
    positions = _upright(positions, np.array(list(links)), int(rank[0]))[rank]
    return np.column_stack([positions.real, positions.imag])


def _pivot_distances(links: dict[tuple[int, int], float], count: int, first: int) -> tuple[IntArray, FloatArray]:
    """Return pivots that are spread over the network, and their distances from all nodes as [pivot, node]."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    graph = csr_array((list(links.values()), tuple(np.array(list(links), dtype=np.int32).T)), shape=(count, count))
    if count <= _ALL_PIVOTS_UP_TO:
        return np.arange(count), dijkstra(graph, directed=False)
    pivots, rows = [first], [dijkstra(graph, directed=False, indices=[first])[0]]
    while len(pivots) < _PIVOTS:
        pivots.append(int(np.min(rows, axis=0).argmax()))
        rows.append(dijkstra(graph, directed=False, indices=pivots[-1:])[0])
    return np.array(pivots), floats(rows)


def _classical_scaling(distances: FloatArray, pivots: IntArray) -> ComplexArray:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, strengths, directions = np.linalg.svd(centred, full_matrices=False)
    x, y = np.sqrt(strengths[:2, None]) * directions[:2]
    positions = x + 1j * y
    drawn = np.abs(positions[pivots, None] - positions)
    # Nodes with the same distances to all pivots would lie on each other, and so have no direction in which to part.
    nudges = 0.05 * np.exp(1j * _GOLDEN_ANGLE * np.arange(len(positions)))
    return np.asarray(positions * (drawn * distances).sum() / (drawn**2).sum() + nudges)


def _wishes_of_pivots(pivots: IntArray, distances: FloatArray) -> _Wishes:
    pivot, moved = np.nonzero(distances)
    wanted = distances[pivot, moved]
    # A distant pivot stands for all the nodes around it.
    region_sizes = np.bincount(distances.argmin(axis=0), minlength=len(pivots))
    return _Wishes(moved, pivots[pivot], wanted, np.clip(wanted / 2, 1, region_sizes[pivot]) / wanted**2)


def _wishes_of_neighbours(links: dict[tuple[int, int], float]) -> _Wishes:
    """Return the wishes of the nodes that are one or two pipes apart."""
    neighbours = defaultdict(list)
    for (one, other), length in links.items():
        neighbours[one].append((other, length))
        neighbours[other].append((one, length))
    near = dict(links)
    for around in neighbours.values():
        for (one, first), (other, second) in combinations(around[:_MAX_NEIGHBOURS], 2):
            near.setdefault((one, other), first + second)
    pairs, lengths = np.array(list(near)), np.repeat(list(near.values()), 2)
    return _Wishes(pairs.ravel(), pairs[:, ::-1].ravel(), lengths, lengths**-2)


def _relaxed(positions: ComplexArray, kinds: list[_Wishes], rounds: int) -> ComplexArray:
    moved, placing, wanted, weights = (np.concatenate(each) for each in zip(*kinds, strict=True))
    shares = _STEP * weights / np.bincount(moved, weights)[moved]
    for _ in range(rounds):
        apart = positions[moved] - positions[placing]
        shifts = apart * (shares * (wanted / np.maximum(np.abs(apart), 1e-9) - 1))
        positions = positions + np.bincount(moved, shifts.real) + 1j * np.bincount(moved, shifts.imag)
    return positions


def _upright(positions: Any, links: IntArray, source: int) -> ComplexArray:
    """Turn a layout so that streets run level and upright, it is wider than high, and the source is at the top left."""
    positions = positions - positions.mean()
    along = np.diff(positions[links], axis=1)
    # The fourth power is the same for the four directions of a grid.
    grid = np.mean(np.exp(4j * np.angle(along)))
    spread = np.mean(positions**2) / np.mean(np.abs(positions) ** 2)
    if abs(grid) > 0.3:
        angle = np.angle(grid) / 4
    else:
        angle = np.angle(spread) / 2 if abs(spread) > 0.05 else np.angle(positions[source])
    positions = positions * np.exp(-1j * angle)
    if np.ptp(positions.imag) > 1.1 * np.ptp(positions.real):
        positions = positions * 1j
    x, y = positions.real, positions.imag
    return np.asarray((-x if x[source] > 0 else x) + 1j * (-y if y[source] < 0 else y))
