"""The places at which the lines of a map meet, and the pieces into which these cut the lines. All lengths are in m."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import accumulate, pairwise, product
from math import dist
from typing import Any, NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.model.geometry.outlines import Point

SAME_PLACE = 0.002
SHORT_ROUTE = 3  # joining distances


class Piece(NamedTuple):
    """The part of a line between two neighbouring nodes."""

    line: int
    start: int
    end: int
    points: FloatArray  # its route, from the position of `start` to that of `end`; [point, 2]


class Foot(NamedTuple):
    """The point of a line's segment that is nearest to something."""

    distance: float
    line: int
    offset: float  # along the line
    position: Point


class LineSites:
    """Lines with the places on them that are joined.

    A *site* is a place on one or more lines: an end, or a cut in the middle. Sites that are joined form a *node*, which
    has the number of one of them. A *stop* is a site together with its offset along one line.

    `lines` are [point, 2]. At first, only ends at the same position share a site. If `labels` names the start and the
    end of each line, ends with the same label do so instead.
    """

    def __init__(self, lines: Sequence[FloatArray], join: float, labels: Sequence[str] | None) -> None:
        self.lines: list[FloatArray] = []
        self._join, self._is_labelled = max(join, SAME_PLACE), labels is not None
        self._offsets: list[list[float]] = []  # of each line's points
        self._stops: list[list[tuple[float, int]]] = []  # of each line: its start, its end, and then its cuts
        self._lines_at: dict[int, list[tuple[int, float]]] = defaultdict(list)  # each node's lines, with its offsets
        ends = floats([(line[0], line[-1]) for line in lines]).reshape(-1, 2)
        keys = ends @ [1, 1j] if labels is None else np.array(labels)
        _, first, site_of_end = np.unique(keys, return_index=True, return_inverse=True)
        self._positions: list[Point] = [(x, y) for x, y in ends[first].tolist()]
        self._parent = list(range(len(first)))
        for line, (start, end) in zip(lines, site_of_end.reshape(-1, 2).tolist(), strict=True):
            self._add_line(line, start, end)

    def node(self, site: int) -> int:
        """Return the node to which a site belongs."""
        while self._parent[site] != site:
            self._parent[site] = self._parent[self._parent[site]]
            site = self._parent[site]
        return site

    def position(self, site: int) -> Point:
        """Return the position of a site's node."""
        return self._positions[self.node(site)]

    def end_nodes(self, line: int) -> tuple[int, int]:
        """Return the nodes at the start and the end of a line."""
        (_, start), (_, end) = self._stops[line][:2]
        return self.node(start), self.node(end)

    def pieces(self) -> list[Piece]:
        """Return the pieces of all lines, in their order. Lines on top of each other are cut at the same nodes."""
        self._halve_loops()
        if not self._is_labelled:
            for line in range(len(self.lines)):
                self._share_cuts(line)
            self._halve_loops()
        return [
            self._piece(line, first, last)
            for line in range(len(self.lines))
            for first, last in pairwise(self._stops_in_order(line))
            if self.node(first[1]) != self.node(last[1])
        ]

    def _stops_in_order(self, line: int) -> list[tuple[float, int]]:
        start, end, *cuts = self._stops[line]
        return [start, *sorted(cuts), end]

    def _halve_loops(self) -> None:
        """Cut each stretch that returns to its start in half, since a pipe needs two different nodes."""
        for line in range(len(self.lines)):
            for (first, start), (last, end) in pairwise(self._stops_in_order(line)):
                if self.node(start) == self.node(end) and last - first > SAME_PLACE:
                    middle = (first + last) / 2
                    self._add_stop(line, middle, self._new_site(self._point_at(line, middle)))

    def _share_cuts(self, line: int) -> None:
        """Repeat a line's cuts on each other line that follows it from one common node to the next."""
        import shapely

        if len(stops := self._stops_in_order(line)) == 2:
            return
        # For each other line: the number of each stop that it shares, and its own offset there.
        common: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for number, (_, site) in enumerate(stops):
            for other, offset in self._lines_at[self.node(site)]:
                common[other] += [(number, offset)] * (other != line)
        for other, meetings in common.items():
            for (first, _), (last, _) in pairwise(meetings):
                if last - first < 2:
                    continue
                own = self._stretch(line, stops[first][0], stops[last][0])
                # On a closed line, a node has two offsets.
                starts, ends = ([at for number, at in meetings if number == each] for each in (first, last))
                for low, high in (sorted(pair) for pair in product(starts, ends)):
                    if own.hausdorff_distance(stretch := self._stretch(other, low, high)) <= self._join:
                        for offset, site in stops[first + 1 : last]:
                            x, y = self._point_at(line, offset)
                            at = low + stretch.project(shapely.Point(x, y))
                            self._merge(site, self._site_at(Foot(0.0, other, at, (x, y))))
                        break

    def _point_at(self, line: int, offset: float) -> Point:
        x, y = (float(np.interp(offset, self._offsets[line], each)) for each in self.lines[line].T)
        return x, y

    def _stretch(self, line: int, low: float, high: float) -> Any:
        """Return a line between two offsets as a shapely line."""
        import shapely

        inner = self._points_between(line, low, high)
        return shapely.LineString([self._point_at(line, low), *inner, self._point_at(line, high)])

    def _piece(self, line: int, first: tuple[float, int], last: tuple[float, int]) -> Piece:
        inner = self._points_between(line, first[0], last[0])
        # An end moves to its node. But where that is far, as inside a building, the line is extended.
        head, tail = (
            [self._positions[site]] if dist(self._positions[site], self.position(site)) > 2 * self._join else []
            for _, site in (first, last)
        )
        points = floats([self.position(first[1]), *head, *inner, *tail, self.position(last[1])])
        return Piece(line, self.node(first[1]), self.node(last[1]), points)

    def _within_a_short_route(self, site: int) -> dict[int, float]:
        """Return the nodes to which a short route along the lines leads from a site, each with that route's length."""
        reached: dict[int, float] = {}
        waiting = [(0.0, self.node(site))]
        while waiting:
            length, node = heappop(waiting)
            if node in reached:
                continue
            reached[node] = length
            for line, here in self._lines_at[node]:
                for there, stop in self._stops[line]:
                    if (further := length + abs(there - here)) <= SHORT_ROUTE * self._join:
                        heappush(waiting, (further, self.node(stop)))
        return reached

    def _site_at(self, foot: Foot) -> int:
        """Return the site at this place of a line, and make one if there is none."""
        gap, site = min((abs(offset - foot.offset), site) for offset, site in self._stops[foot.line])
        if gap > SAME_PLACE:
            self._add_stop(foot.line, foot.offset, site := self._new_site(foot.position))
        return site

    def _new_site(self, position: Point) -> int:
        self._positions.append(position)
        self._parent.append(len(self._parent))
        return self._parent[-1]

    def _add_stop(self, line: int, offset: float, site: int) -> None:
        self._stops[line].append((offset, site))
        self._lines_at[self.node(site)].append((line, offset))

    def _merge(self, staying: int, moving: int) -> None:
        staying, moving = self.node(staying), self.node(moving)
        if staying != moving:
            self._parent[moving] = staying
            self._lines_at[staying] += self._lines_at.pop(moving)

    def _is_open(self, site: int) -> bool:
        """Tell whether a site is the end of one line, and meets no other."""
        (line, _), *others = self._lines_at[self.node(site)]
        return not others and self.node(site) in self.end_nodes(line)

    def _add_line(self, points: FloatArray, start: int, end: int) -> None:
        self.lines.append(points)
        self._offsets.append([0.0, *accumulate(dist(*ends) for ends in pairwise(points.tolist()))])
        self._stops.append([])
        self._add_stop(len(self.lines) - 1, 0.0, start)
        self._add_stop(len(self.lines) - 1, self._offsets[-1][-1], end)

    def _points_between(self, line: int, low: float, high: float) -> list[Point]:
        offsets = self._offsets[line]
        return list(
            self.lines[line][bisect_right(offsets, low + SAME_PLACE) : bisect_left(offsets, high - SAME_PLACE)].tolist()
        )
