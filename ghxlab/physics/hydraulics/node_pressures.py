"""The Newton step of a graph with many rings. Its unknowns are the changes of the pressures at the nodes.

Along their tangents, the elements form a network of linear conductances. Its nodes are removed one by one, and each
leaves conductances between all its neighbours (the star-mesh transformation). This is Gaussian elimination without any
subtraction in the matrix, so it stays accurate when the conductances differ by many powers of ten.

scipy's sparse solver finds the order of the nodes and the pairs that arise, once for the graph. A kernel then repeats
the arithmetic for many points, a few at a time. This module is plain numerics.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ghxlab.arrays import BoolArray, FloatArray, IntArray
from ghxlab.physics.hydraulics.spanning_tree import SpanningTree
from ghxlab.physics.numerics.compiled import inlined, kernel, run_whole, short_loop_kernel

_LANES = 4  # points at a time; with many more, the conductances of a large graph would not fit into the cache
_Four = tuple[float, float, float, float]  # a value for each lane
_ZEROS = (0.0, 0.0, 0.0, 0.0)


class _Rings(NamedTuple):
    """The tree's branches that lie in rings, each after the one that feeds it, and the elements that close the rings.

    The node at the far end of a branch has the branch's number. All roots have the number after the last branch.
    """

    element: IntArray  # [branch]
    direction: FloatArray  # [branch]: +1 if the element runs away from the root, else -1
    parent: IntArray  # [branch]: the node at its near end
    closing: IntArray  # [ring]: the element that closes it
    start: IntArray  # [ring]: the node at which that element starts
    end: IntArray  # [ring]


class _Elimination(NamedTuple):
    """The pairs of unknowns that a conductance joins. The unknowns are numbered in the order of their removal.

    One more unknown, the last, stands for the roots. Its pressure is fixed. Each other unknown is paired with it.
    """

    unknown: IntArray  # [node]; nodes that are joined without any resistance share one
    first_pair: IntArray  # [unknown]: where its pairs with the later unknowns begin
    partner: IntArray  # [pair]: the later unknown, in rising order
    by_partner: IntArray  # [place, 3]: the later unknown, the pair and the earlier unknown, in the order of the later
    pair: IntArray  # [element]: the pair that it joins, or -1 if both its ends have the same unknown


class _Work(NamedTuple):
    """The arrays in which the points of one set of lanes are solved."""

    conductances: FloatArray  # [pair, lane]
    pressures: FloatArray  # [unknown, lane]; at first, the flows that are fed there
    inverse_sums: FloatArray  # [unknown, lane]: 1 over the sum of its conductances to the later unknowns
    pair_with: IntArray  # [unknown]: its pair with the one that is being removed


class NodePressures:
    """The Newton step for the elements `kept`, which are those in the rings that the elements `closing` close."""

    def __init__(
        self, tree: SpanningTree, start: IntArray, end: IntArray, closing: IntArray, kept: IntArray, is_free: BoolArray
    ) -> None:
        fed = tree.order[np.isin(tree.element[tree.order], kept)]
        node = np.full(len(tree.order), len(fed))
        node[fed] = np.arange(len(fed))
        self._rings = rings = _Rings(
            np.searchsorted(kept, tree.element[fed]),
            tree.direction[fed],
            node[tree.parent[fed]],
            np.searchsorted(kept, closing),
            node[start[closing]],
            node[end[closing]],
        )
        group = np.arange(len(fed) + 1)
        for branch in np.flatnonzero(is_free[tree.element[fed]]):
            group[branch] = group[rings.parent[branch]]
        group = np.unique(group, return_inverse=True)[1]
        self._elimination = _plan_elimination(group, node[start[kept]], node[end[kept]])

    def round_rings(self, ring_flows: FloatArray) -> FloatArray:
        """Return the elements' flows, [element, point], if the `ring_flows`, [ring, point], go round the rings."""
        flows = np.empty((len(self._elimination.pair), ring_flows.shape[1]))
        flows[self._rings.closing] = ring_flows
        run_whole(_complete_flows, self._rings, flows, np.zeros((len(self._rings.element) + 1, flows.shape[1])))
        return flows

    def correction(self, losses: FloatArray, slopes: FloatArray) -> FloatArray:
        """Return the changes of the flows, [element, point], from the pressure drops Δp and their slopes dΔp/dV."""
        rings, elimination = self._rings, self._elimination
        points = losses.shape[1]
        losses, slopes = np.ascontiguousarray(losses), np.ascontiguousarray(slopes)
        ring_flows = np.empty((len(rings.closing), points))
        drops = np.zeros((2, len(rings.element) + 1, points))
        unknowns = len(elimination.first_pair)
        pressures, inverse_sums = np.empty((2, unknowns, _LANES))
        conductances = np.empty((len(elimination.partner), _LANES))
        work = _Work(conductances, pressures, inverse_sums, np.empty(unknowns, np.intp))
        run_whole(_find_ring_flows, rings, elimination, losses, slopes, ring_flows, drops, work)
        return self.round_rings(ring_flows)


def _plan_elimination(group: IntArray, start: IntArray, end: IntArray) -> _Elimination:
    """Return the plan for elements between the nodes `start` and `end`. `group` numbers the distinct pressures."""
    size = int(group[-1])
    one, other = group[start], group[end]
    is_inner = (one != other) & (np.maximum(one, other) < size)
    rows, columns = np.append(one[is_inner], other[is_inner]), np.append(other[is_inner], one[is_inner])
    diagonal = np.arange(size)
    pairs = diagonal * (size + 1) + size
    place = np.arange(size + 1)
    if size:
        # Any matrix with this pattern shows the pairs that arise, if none of its entries cancels or underflows.
        entries = np.append(-np.ones(len(rows)), np.bincount(rows, minlength=size) + 1e-9)
        matrix = csc_array((entries, (np.append(rows, diagonal), np.append(columns, diagonal))), shape=(size, size))
        factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, options={"SymmetricMode": True})
        place[:size] = factors.perm_c
        lower = factors.L.tocoo()
        is_pair = (lower.row > lower.col) & (lower.data != 0)
        pairs = np.sort(np.append(pairs, lower.col[is_pair].astype(np.intp) * (size + 1) + lower.row[is_pair]))
    earlier, later = np.minimum(place[one], place[other]), np.maximum(place[one], place[other])
    owner, partner = np.divmod(pairs, size + 1)
    order = np.argsort(partner, kind="stable")
    return _Elimination(
        unknown=place[group],
        first_pair=np.searchsorted(pairs, np.arange(size + 1) * (size + 1)),
        partner=partner,
        by_partner=np.column_stack([partner[order], order, owner[order]]),
        pair=np.where(earlier == later, -1, np.searchsorted(pairs, earlier * (size + 1) + later)),
    )


@kernel
def _complete_flows(rings: _Rings, flows: FloatArray, taken: FloatArray) -> None:
    """Fill in the flows of the tree's branches, so that they balance those of the elements that close the rings."""
    points = flows.shape[1]
    for ring in range(len(rings.closing)):
        element, start, end = rings.closing[ring], rings.start[ring], rings.end[ring]
        for point in range(points):
            taken[start, point] += flows[element, point]
        for point in range(points):
            taken[end, point] -= flows[element, point]
    for branch in range(len(rings.element) - 1, -1, -1):
        element, direction, parent = rings.element[branch], rings.direction[branch], rings.parent[branch]
        for point in range(points):
            flows[element, point] = direction * taken[branch, point]
            taken[parent, point] += taken[branch, point]


@short_loop_kernel
def _find_ring_flows(
    rings: _Rings,
    elimination: _Elimination,
    losses: FloatArray,
    slopes: FloatArray,
    ring_flows: FloatArray,
    drops: FloatArray,
    work: _Work,
) -> None:
    """Write the change of the flow round each ring into `ring_flows`. `drops` must hold zeros."""
    points, conductances, pressures = losses.shape[1], work.conductances, work.pressures
    _sum_round_rings(rings, losses, drops, ring_flows)
    for first in range(0, points, _LANES):
        for unknown in range(len(pressures)):
            _set_row(pressures, unknown, _ZEROS)
        for pair in range(len(conductances)):
            _set_row(conductances, pair, _ZEROS)
        # Spare lanes repeat the last point.
        for element in range(len(elimination.pair)):
            pair = elimination.pair[element]
            for lane in range(_LANES if pair >= 0 else 0):
                conductances[pair, lane] += 1 / slopes[element, min(first + lane, points - 1)]
        for ring in range(len(rings.closing)):
            element = rings.closing[ring]
            start, end = elimination.unknown[rings.start[ring]], elimination.unknown[rings.end[ring]]
            for point in range(first, min(first + _LANES, points) if start != end else first):
                flow = ring_flows[ring, point] / slopes[element, point]
                pressures[start, point - first] += flow
                pressures[end, point - first] -= flow
        _solve_pressures(elimination, work)
        for ring in range(len(rings.closing)):
            element = rings.closing[ring]
            start, end = elimination.unknown[rings.start[ring]], elimination.unknown[rings.end[ring]]
            for point in range(first, min(first + _LANES, points)):
                driving = pressures[start, point - first] - pressures[end, point - first] - ring_flows[ring, point]
                ring_flows[ring, point] = driving / slopes[element, point]


@inlined
def _sum_round_rings(rings: _Rings, losses: FloatArray, drops: FloatArray, sums: FloatArray) -> None:
    """Write the sum of the pressure drops round each ring into `sums`.

    `drops[0]` becomes the pressure drop from the root to each node, and `drops[1]` what rounding has taken from it.
    Without that part, a ring of wide pipes behind a narrow one would be lost in the rounding.
    """
    points = losses.shape[1]
    for branch in range(len(rings.element)):
        element, direction, parent = rings.element[branch], rings.direction[branch], rings.parent[branch]
        for point in range(points):
            before, added = drops[0, parent, point], direction * losses[element, point]
            after = before + added
            kept = after - before
            drops[0, branch, point] = after
            drops[1, branch, point] = drops[1, parent, point] + ((before - (after - kept)) + (added - kept))
    for ring in range(len(rings.closing)):
        element, start, end = rings.closing[ring], rings.start[ring], rings.end[ring]
        for point in range(points):
            along_tree = (drops[0, end, point] - drops[0, start, point]) + (
                drops[1, end, point] - drops[1, start, point]
            )
            sums[ring, point] = losses[element, point] - along_tree


@inlined
def _row(values: FloatArray, row: int) -> _Four:
    return values[row, 0], values[row, 1], values[row, 2], values[row, 3]


@inlined
def _set_row(values: FloatArray, row: int, new: _Four) -> None:
    values[row, 0], values[row, 1], values[row, 2], values[row, 3] = new


@inlined
def _times(one: _Four, other: _Four) -> _Four:
    return one[0] * other[0], one[1] * other[1], one[2] * other[2], one[3] * other[3]


@inlined
def _plus(one: _Four, other: _Four) -> _Four:
    return one[0] + other[0], one[1] + other[1], one[2] + other[2], one[3] + other[3]


@inlined
def _pass_on(conductances: FloatArray, pair: int, share: _Four, target: int) -> None:
    _set_row(conductances, target, _plus(_row(conductances, target), _times(share, _row(conductances, pair))))


@inlined
def _solve_pressures(elimination: _Elimination, work: _Work) -> None:
    """Replace the flow that is fed at each unknown by its pressure.

    The lanes are written out as tuples, so that the compiler can compute all four with one instruction.
    """
    first_pair, partner, by_partner = elimination.first_pair, elimination.partner, elimination.by_partner
    conductances, pressures, inverse_sums, pair_with = work
    roots = len(first_pair) - 1
    place = 0
    for unknown in range(roots):
        for pair in range(first_pair[unknown], first_pair[unknown + 1]):
            pair_with[partner[pair]] = pair
        # Each neighbour that has been removed passes on a share of its flow and of its other conductances.
        fed = _row(pressures, unknown)
        while by_partner[place, 0] == unknown:
            pair, removed = by_partner[place, 1], by_partner[place, 2]
            share = _times(_row(conductances, pair), _row(inverse_sums, removed))
            fed = _plus(fed, _times(share, _row(pressures, removed)))
            other, end = pair + 1, first_pair[removed + 1]
            while other + 3 < end:  # with four targets at a time, a large graph is a quarter quicker
                one, two = pair_with[partner[other]], pair_with[partner[other + 1]]
                three, four = pair_with[partner[other + 2]], pair_with[partner[other + 3]]
                _pass_on(conductances, other, share, one)
                _pass_on(conductances, other + 1, share, two)
                _pass_on(conductances, other + 2, share, three)
                _pass_on(conductances, other + 3, share, four)
                other += 4
            for left in range(other, end):
                _pass_on(conductances, left, share, pair_with[partner[left]])
            place += 1
        _set_row(pressures, unknown, fed)
        total = _ZEROS
        for pair in range(first_pair[unknown], first_pair[unknown + 1]):
            total = _plus(total, _row(conductances, pair))
        _set_row(inverse_sums, unknown, (1 / total[0], 1 / total[1], 1 / total[2], 1 / total[3]))
    _set_row(pressures, roots, _ZEROS)
    for unknown in range(roots - 1, -1, -1):
        total = _row(pressures, unknown)
        for pair in range(first_pair[unknown], first_pair[unknown + 1] - 1):
            total = _plus(total, _times(_row(conductances, pair), _row(pressures, partner[pair])))
        _set_row(pressures, unknown, _times(total, _row(inverse_sums, unknown)))
