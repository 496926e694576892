"""Joins the lines and points of a map into a network of nodes and pieces. This is plain geometry, in m.

The smallest gaps are closed first. Two places that a short route already connects are never joined. That keeps a pipe
which is shorter than the joining distance from collapsing into a point.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError
from ghxlab.files.maps.sites import SAME_PLACE, SHORT_ROUTE, Foot, LineSites
from ghxlab.model.geometry.outlines import Point
from ghxlab.size_limits import MAX_NEAR_PAIRS

_QUERIED_AT_ONCE = 50  # so that a query stops soon after it has found too much


class Joints(LineSites):
    """Lines whose ends have been joined within a distance, unless `labels` says which ends belong together."""

    def __init__(self, lines: Sequence[FloatArray], join: float, labels: Sequence[str] | None = None) -> None:
        import shapely

        super().__init__(lines, join, labels)
        points = np.concatenate(lines)
        line_of_point = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        is_segment = line_of_point[1:] == line_of_point[:-1]
        self._segments = np.stack([points[:-1], points[1:]], axis=1)[is_segment]
        self._segment_line = line_of_point[1:][is_segment]
        self._segment_offset = floats([offset for offsets in self._offsets for offset in offsets[:-1]])
        self._tree = shapely.STRtree(np.asarray(shapely.linestrings(self._segments)))
        if labels is None:
            self._join_ends()
            self._join_ends_to_middles()

    def attach(self, shapes: Any, joins_all_ends: Sequence[bool]) -> list[int | None]:
        """Return the site of each shapely point or polygon, or None if no line is within the joining distance.

        A shape takes the nearest node within that distance, and otherwise cuts the nearest line. A polygon prefers the
        open end of a line. With `joins_all_ends`, as for a plant, all open ends that a shape reaches become one node.
        """
        import shapely

        segments_near = defaultdict(list)
        for number, segment in near_pairs(self._tree, shapes, self._join).T.tolist():
            segments_near[number].append(segment)
        sites: list[int | None] = [None] * len(shapes)
        for number, segments in sorted(segments_near.items()):
            shape = shapes[number]
            near = sorted({site for line in self._segment_line[segments].tolist() for _, site in self._stops[line]})
            points = shapely.points([self._positions[site] for site in near])
            gaps, to_centre = (shapely.distance(points, each).tolist() for each in (shape, shape.centroid))
            is_polygon = shape.geom_type != "Point"
            ranked = sorted(
                (is_polygon and not self._is_open(site), gap, off_centre, site)
                for site, gap, off_centre in zip(near, gaps, to_centre, strict=True)
                if gap <= self._join
            )
            sites[number] = own = ranked[0][-1] if ranked else self._site_at(self._nearest_foot(shape, segments)[0])
            for *_, other in ranked[1:] if joins_all_ends[number] else ():
                if self._is_open(other) and self.node(other) not in self._within_a_short_route(own):
                    self._merge(own, other)
        return sites

    def add_branch(self, shape: Any, longest: float) -> int | None:
        """Add a straight line from the nearest line to a shape, if that is short enough, and return its far site."""
        segments = self._tree.query_nearest(shape, max_distance=longest).tolist()
        if not segments:
            return None
        foot, tip = self._nearest_foot(shape, segments)
        gap, start = min((abs(offset - foot.offset), site) for offset, site in self._stops[foot.line])
        start, end = start if gap <= self._join else self._site_at(foot), self._new_site(tip)
        self._add_line(floats([self.position(start), tip]), start, end)
        return end

    def _join_ends(self) -> None:
        import shapely

        positions = floats(self._positions)
        points = np.asarray(shapely.points(positions))
        pairs = near_pairs(shapely.STRtree(points), points, self._join)
        ones, others = pairs[:, pairs[0] < pairs[1]]
        gaps = np.hypot(*(positions[ones] - positions[others]).T)
        ends_at = {site: len(lines) for site, lines in self._lines_at.items()}
        for _, one, other in sorted(zip(gaps.tolist(), ones.tolist(), others.tolist(), strict=True)):
            one, other = sorted((self.node(one), self.node(other)), key=lambda site: (-ends_at[site], site))
            if one != other and other not in self._within_a_short_route(one):
                self._merge(one, other)  # the node lies where most ends are

    def _join_ends_to_middles(self) -> None:
        """Cut the nearest line beside each node. Lines that are equally near, such as duplicates, are all cut."""
        import shapely

        positions = floats(self._positions)
        sites, segments = near_pairs(self._tree, np.asarray(shapely.points(positions)), self._join)
        distances, offsets, feet = self._feet(positions[sites], segments)
        lines = self._segment_line[segments]
        # Most pairs are an end with its own line. This drops them quickly.
        nodes = np.array([self.node(site) for site in range(len(positions))])
        lengths = floats([each[-1] for each in self._offsets])
        to_the_ends = np.column_stack([offsets, lengths[lines] - offsets])
        is_own_end = np.array([self.end_nodes(line) for line in range(len(self.lines))])[lines] == nodes[sites, None]
        kept = ~(is_own_end & (to_the_ends <= SHORT_ROUTE * self._join)).any(axis=1)
        columns = (each[kept].tolist() for each in (distances, sites, lines, offsets, feet))
        gap_of: dict[int, float] = {}
        for distance, site, line, offset, (x, y) in sorted(zip(*columns, strict=True)):
            if distance > gap_of.get(nodes[site], inf) + SAME_PLACE:
                continue
            routes = self._within_a_short_route(site)
            along = min(routes.get(self.node(stop), inf) + abs(at - offset) for at, stop in self._stops[line])
            if along > SHORT_ROUTE * self._join:
                gap_of.setdefault(nodes[site], distance)
                self._merge(self._site_at(Foot(distance, line, offset, (x, y))), site)

    def _feet(self, points: FloatArray, segments: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return each point's distance from its segment, and the offset and the position of the nearest place there."""
        starts = self._segments[segments, 0]
        steps = self._segments[segments, 1] - starts
        lengths = np.hypot(*steps.T)
        shares = np.clip(((points - starts) * steps).sum(axis=1) / np.maximum(lengths**2, 1e-30), 0, 1)
        feet = starts + shares[:, None] * steps
        return np.hypot(*(points - feet).T), self._segment_offset[segments] + shares * lengths, feet

    def _nearest_foot(self, shape: Any, segments: list[int]) -> tuple[Foot, Point]:
        """Return the place on these segments that is nearest to a shape, and the shape's point that faces it."""
        import shapely

        segments = sorted(segments)
        gaps = shapely.shortest_line(self._tree.geometries[segments], shape)
        best = int(shapely.length(gaps).argmin())
        on_line, (x, y) = shapely.get_coordinates(gaps[best]).tolist()
        offset = self._feet(floats([on_line]), np.array([segments[best]]))[1].item()
        return Foot(gaps[best].length, int(self._segment_line[segments[best]]), offset, tuple(on_line)), (x, y)


def near_pairs(tree: Any, shapes: Any, distance: Any) -> IntArray:
    """Return the index of a shape and of a geometry in the STRtree for each pair within a distance; [2, pair]."""
    found, count = [np.empty((2, 0), dtype=int)], 0
    distances = np.broadcast_to(distance, len(shapes))
    for first in range(0, len(shapes), _QUERIED_AT_ONCE):
        some = slice(first, first + _QUERIED_AT_ONCE)
        found.append(tree.query(shapes[some], "dwithin", distances[some]) + np.array([[first], [0]]))
        if (count := count + found[-1].shape[1]) > MAX_NEAR_PAIRS:
            raise InputError(
                f"more than {MAX_NEAR_PAIRS} pairs of ends and lines are near each other. Reduce the joining distance, "
                "check the unit of the coordinates, or remove lines that lie on top of each other."
            )
    return np.concatenate(found, axis=1)
