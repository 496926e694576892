"""What the drawing of a heat network shows, and the words for its parts."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ghxlab.analysis.district.routes import NetworkRoute
from ghxlab.arrays import FloatArray
from ghxlab.model.plant.positions import position_text
from ghxlab.model.schema.units import DIAMETER, LENGTH
from ghxlab.plots.drawings.sheet import NOTE_COLOUR
from ghxlab.plots.network.overlays import Label
from ghxlab.plots.network.sketch import TO_SCALE, Sketch
from ghxlab.plots.readouts import labelled
from ghxlab.plots.style import BLUE, safe_label

_MAX_READ_OUT = 3  # consumers of one node
_MAX_NAME = 18  # letters


class Colouring(NamedTuple):
    """Values that colour the pipes, the nodes, the consumers or the sources, in the unit that is shown."""

    dimension: str  # "pipe", "node", "consumer" or "source"
    values: FloatArray
    limits: tuple[float, float]  # of the colour scale
    label: str  # as "Name (unit)"
    colours: str = "viridis"
    extend: str = "neither"  # the ends of the scale beyond which there are values: "min", "max" or "both"
    at_pipe_ends: FloatArray | None = None  # for nodes: the values between which a pipe's colour changes, [end, pipe]


@dataclass
class Contents:
    """What a drawing shows beside the network itself."""

    title: str = ""
    colouring: Colouring | None = None
    flows: FloatArray | None = None  # [pipe]; only their signs count, and positive is from the near node to the far one
    route: NetworkRoute | None = None
    words: Callable[[str, int], Sequence[str]] = lambda dimension, number: ()  # more lines for an item's readout
    notes: Callable[[str, int], str] | None = None  # what to write beside a pipe, consumer or source, with its name


class ItemWords:
    """The names that are written into a drawing, and what the pointer reads at its pipes and nodes."""

    def __init__(self, sketch: Sketch, contents: Contents, units: str) -> None:
        self._sketch, self._graph, self._contents, self._units = sketch, sketch.graph, contents, units
        self._at: dict[str, dict[int, list[int]]] = {"source": defaultdict(list), "consumer": defaultdict(list)}
        for dimension, nodes in (("source", sketch.graph.source_node), ("consumer", sketch.graph.consumer_node)):
            for number, node in enumerate(nodes.tolist()):
                self._at[dimension][node].append(number)

    def of_pipe(self, pipe: int) -> list[str]:
        """Return the readout of a pipe."""
        graph, flows = self._graph, self._contents.flows
        near, far = (graph.names["node"][nodes[pipe]] for nodes in (graph.near_node, graph.far_node))
        if graph.is_closed[pipe] or graph.is_cut_off[graph.near_node[pipe]]:
            state = f"Between {near} and {far}; {'closed' if graph.is_closed[pipe] else 'cut off'}"
        elif flows is None or not flows[pipe]:
            state = f"Between {near} and {far}"
        else:
            state = (
                f"The supply flows from {near} to {far}"
                if flows[pipe] > 0
                else f"The supply flows from {far} to {near}"
            )
        diameter = self._sketch.inner_diameter[pipe]
        lines = [
            f"pipe {graph.names['pipe'][pipe]}",
            state,
            f"Length: {LENGTH.describe(graph.length[pipe], self._units)}",
            f"Inner diameter: {DIAMETER.describe(diameter, self._units)}" if diameter > 0 else "",
            *self._values("pipe", pipe),
        ]
        return list(dict.fromkeys(lines))

    def of_node(self, node: int) -> list[str]:
        """Return the readout of a node, with its sources and consumers."""
        graph = self._graph
        lines = [f"node {graph.names['node'][node]}", "Cut off by closed pipes" * bool(graph.is_cut_off[node])]
        if self._sketch.layout == TO_SCALE:
            lines.append(position_text(tuple(self._sketch.positions[node]), self._units))
        lines += self._values("node", node)
        for dimension, at in self._at.items():
            numbers = at.get(node, [])
            for number in numbers[:_MAX_READ_OUT]:
                lines += [
                    f"{dimension.capitalize()} “{graph.names[dimension][number]}”",
                    *self._values(dimension, number),
                ]
            if len(numbers) > _MAX_READ_OUT:
                lines.append(f"and {len(numbers) - _MAX_READ_OUT} more")
        return lines

    def labels(self, positions: FloatArray, main_segments: FloatArray) -> list[Label]:
        """Return the labels: first of the sources and the route's ends, then of consumers, junctions and pipes."""
        route, names = self._contents.route, self._graph.names
        ends = set() if route is None else set(route.nodes[[0, -1]].tolist())
        labels = []
        for node, name in enumerate(names["node"]):
            texts = [self._label(dimension, at[node]) for dimension, at in self._at.items() if node in at]
            if node in self._at["source"]:
                labels.append(Label(positions[node], "\n".join(texts), 0, gap=9, is_bold=True))
            elif texts:
                labels.append(Label(positions[node], texts[0], int(node not in ends), gap=7, is_bold=node in ends))
            else:
                text, rank = safe_label(name, _MAX_NAME), 0 if node in ends else 2
                labels.append(Label(positions[node], text, rank, 5, NOTE_COLOUR, is_bold=node in ends))
        if (notes := self._contents.notes) is not None:
            middles = main_segments.mean(axis=1)
            labels += [Label(middle, notes("pipe", pipe), 3, 7, BLUE) for pipe, middle in enumerate(middles)]
        return labels

    def _label(self, dimension: str, numbers: list[int]) -> str:
        names, notes = self._graph.names[dimension], self._contents.notes
        if len(numbers) > 2:
            return f"{len(numbers)} {dimension}s"
        text = ", ".join(safe_label(names[number], _MAX_NAME) for number in numbers)
        return f"{text}\n{notes(dimension, numbers[0])}".strip() if notes and len(numbers) == 1 else text

    def _values(self, dimension: str, number: int) -> list[str]:
        colouring = self._contents.colouring
        is_coloured = colouring is not None and colouring.dimension == dimension
        own = [labelled(colouring.label, colouring.values[number])] if colouring and is_coloured else []
        return list(dict.fromkeys([*own, *self._contents.words(dimension, number)]))
