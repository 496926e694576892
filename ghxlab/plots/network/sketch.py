"""Where the nodes and pipes of a heat network lie in a drawing."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.routes import NetworkGraph
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import sources_of
from ghxlab.model.district.positions import map_frame, node_positions, pipe_paths
from ghxlab.plots.network.automatic_layout import automatic_positions

# The layouts: at true coordinates in m; by the distance from the source in m, with a row for each branch; or automatic.
TO_SCALE, ROWS, AUTOMATIC = "to scale", "rows", "automatic"

_GAP_BETWEEN_PARALLELS = (0.25, 0.04)  # at most these shares of their length, and of the whole drawing
_MAX_PIECES = 12  # of one pipe whose colour changes along it
_PIECES_IN_ALL = 1500


@dataclass(frozen=True, eq=False)
class Sketch:
    """A network with a place for each node, and a path for each pipe."""

    graph: NetworkGraph
    layout: str
    positions: FloatArray  # [node, x and y]
    paths: list[FloatArray]  # each as [point, x and y], from the near node to the far one
    inner_diameter: FloatArray  # m, [pipe]; NaN if it is not known
    is_borefield: BoolArray  # [source]
    is_cold: bool = False  # the consumers are heat pumps
    has_north: bool = False  # y points north

    @classmethod
    def of_pipes(cls, pipes: PipeArrays) -> "Sketch":
        """Return the sketch of a district: at its true coordinates if every node has some."""
        district, graph = pipes.district, NetworkGraph.of_pipes(pipes)
        places, routes = node_positions(district), pipe_paths(district)
        if places is not None and routes is not None and len(set(places.values())) > 1:
            layout, positions = TO_SCALE, floats([places[node] for node in pipes.nodes])
            paths = [routes[label][:: int(way)] for label, way in zip(pipes.labels, pipes.direction, strict=True)]
            paths = _with_parallels_apart(paths, positions, graph.names["pipe"])
        else:
            layout, positions, paths = _without_coordinates(graph)
        is_borefield = np.array([source.borefield is not None for source in sources_of(district)])
        has_north = layout == TO_SCALE and map_frame(district) is not None
        return cls(
            graph, layout, positions, paths, pipes.inner_diameter, is_borefield, is_cold_network(district), has_north
        )

    @classmethod
    def of_graph(cls, graph: NetworkGraph) -> "Sketch":
        """Return the sketch of a network of which only the graph is known."""
        no_source = np.zeros(len(graph.source_node), dtype=bool)
        return cls(graph, *_without_coordinates(graph), np.full(len(graph.length), np.nan), no_source)

    @property
    def has_axis(self) -> bool:
        """Whether the drawing has an axis of the distance from the source."""
        return self.layout == ROWS

    @cached_property
    def points(self) -> FloatArray:
        """The points of all paths, one path after the other."""
        return np.concatenate(self.paths)

    @cached_property
    def segments(self) -> tuple[FloatArray, IntArray]:
        """The straight parts of all paths as [segment, start and end, x and y], and the pipe of each."""
        pipes = np.repeat(np.arange(len(self.paths)), [len(path) for path in self.paths])
        starts = np.flatnonzero(pipes[1:] == pipes[:-1])
        return np.stack([self.points[starts], self.points[starts + 1]], axis=1), pipes[starts]

    @cached_property
    def main_segments(self) -> FloatArray:
        """The longest straight part of each pipe, which carries its marks, as [pipe, start and end, x and y]."""
        segments, pipes = self.segments
        by_pipe_and_length = np.lexsort((self._segment_lengths, pipes))
        return segments[by_pipe_and_length[np.cumsum(np.bincount(pipes)) - 1]]

    @cached_property
    def pieces(self) -> tuple[FloatArray, IntArray, FloatArray]:
        """Short parts of the paths, like `segments`, and the share of its pipe that lies before the middle of each."""
        segments, pipes = self.segments
        lengths = self._segment_lengths + 1e-9
        totals = np.bincount(pipes, lengths)
        before = np.cumsum(lengths) - lengths - (np.cumsum(totals) - totals)[pipes]
        per_pipe = np.clip(_PIECES_IN_ALL // len(totals), 2, _MAX_PIECES)
        counts = np.ceil(per_pipe * lengths / totals[pipes]).astype(np.intp)
        segment = np.repeat(np.arange(len(counts)), counts)
        number = np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]
        cuts = (number[:, None] + [0, 1]) / counts[segment, None]
        pieces = segments[segment, :1] + cuts[:, :, None] * np.diff(segments, axis=1)[segment]
        shares = (before[segment] + cuts.mean(axis=1) * lengths[segment]) / totals[pipes[segment]]
        return pieces, pipes[segment], shares

    @cached_property
    def _segment_lengths(self) -> FloatArray:
        steps = np.diff(self.segments[0], axis=1)[:, 0]
        return floats(np.abs(steps[:, 0]) if self.layout == ROWS else np.hypot(*steps.T))


def tree_rows(parents: dict[int, int]) -> IntArray:
    """Return the row of each node, from the parent of each node but the source. The nodes are numbered depth first."""
    # A node stays in the row of the node before it if that is its parent. Otherwise it starts a new row.
    return np.cumsum([0, *(parent != node - 1 for node, parent in parents.items())])


def _without_coordinates(graph: NetworkGraph) -> tuple[str, FloatArray, list[FloatArray]]:
    """Return the layout, the positions and the paths of a network that has no coordinates."""
    if graph.is_tree:
        positions = np.column_stack([graph.distances, tree_rows(dict(enumerate(graph.near_node.tolist(), start=1)))])
        near, far = positions[graph.near_node], positions[graph.far_node]
        return ROWS, positions, list(np.stack([near, np.column_stack([near[:, 0], far[:, 1]]), far], axis=1))
    positions = automatic_positions(graph)
    paths = list(np.stack([positions[graph.near_node], positions[graph.far_node]], axis=1))
    return AUTOMATIC, positions, _with_parallels_apart(paths, positions, graph.names["pipe"])


def _with_parallels_apart(paths: list[FloatArray], positions: FloatArray, names: list[str]) -> list[FloatArray]:
    """Return the paths, with those that would cover each other moved sideways between their ends."""
    groups = defaultdict(list)
    for pipe in np.argsort(names).tolist():
        groups[min(paths[pipe].tobytes(), paths[pipe][::-1].tobytes())].append(pipe)
    apart = list(paths)
    for group in (each for each in groups.values() if len(each) > 1):
        path = paths[group[0]]
        along = path[-1] - path[0]
        if not (length := np.hypot(*along)):
            continue
        gap = np.multiply(_GAP_BETWEEN_PARALLELS, [length / (len(group) - 1), np.ptp(positions, axis=0).max()]).min()
        inner = path[1:-1] if len(path) > 2 else path[0] + np.outer([0.15, 0.85], along)
        for number, pipe in enumerate(group):
            shift = (number - (len(group) - 1) / 2) * gap / length * floats([-along[1], along[0]])
            moved = np.vstack([path[0], inner + shift, path[-1]])
            apart[pipe] = moved if np.array_equal(paths[pipe], path) else moved[::-1]
    return apart
