"""The pipes and standard symbols of a hydraulic schematic, and the legend that explains those in use."""

from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from ghxlab.plots.drawings.sheet import CROSSING, DETAILS, HIGHLIGHT, PIPES, SYMBOLS, Point, Sheet, text_width
from ghxlab.plots.style import BLACK, BLUE, GREY, PURPLE, VERMILLION

# The colours of a ground loop in heating: the fluid goes to the boreholes cold, and comes back warmer.
SUPPLY, RETURN, BETWEEN, CLOSED = BLUE, VERMILLION, PURPLE, GREY
INDEX_COLOUR = "#F7EE8A"
GROUND_COLOUR = "#EADFCB"
GROUT_COLOUR = "#D4D4D4"
UP, DOWN, LEFT, RIGHT = (0.0, 1.0), (0.0, -1.0), (-1.0, 0.0), (1.0, 0.0)

PIPE_WIDTH = 1.8
LEGEND_ROW = 19


def placed(outline: Sequence[Point], at: Point, direction: Point) -> list[Point]:
    """Return an outline that is given for a flow to the right, turned into `direction` and moved to `at`."""
    dx, dy = direction
    return [(at[0] + along * dx - across * dy, at[1] + along * dy + across * dx) for along, across in outline]


def arrow(sheet: Sheet, at: Point, direction: Point, colour: str) -> None:
    """Draw an arrowhead that shows the direction of the flow in a pipe."""
    sheet.polygon(placed([(3.5, 0), (-3.5, 2.8), (-3.5, -2.8)], at, direction), colour, colour)


class Schematic(Sheet):
    """A sheet with pipes and symbols. It remembers which it has drawn, for its legend."""

    def __init__(self, colour_names: dict[str, str]) -> None:
        super().__init__()
        self._colour_names = colour_names
        self._used_colours: set[str] = set()
        self._legend: dict[str, Callable[[Point], None]] = {}

    def pipe(self, points: Sequence[Point], colour: str, is_dashed: bool = False, crosses: bool = False) -> None:
        """Draw a pipe. One that `crosses` leaves a gap in the pipes that it passes, to show that they do not join."""
        self._used_colours.add(colour)
        if crosses:
            (x0, y0), (x1, y1) = points[:2]
            end_gap = 3 * np.sign(y1 - y0)
            self.line([(x0, y0 + end_gap), (x1, y1 - end_gap)], "white", 3 * PIPE_WIDTH, layer=CROSSING)
        self.line(points, colour, PIPE_WIDTH, is_dashed, CROSSING if crosses else PIPES)

    def junction(self, at: Point, colour: str) -> None:
        """Draw the dot at which pipes join."""
        angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        self.polygon([(at[0] + 2 * np.cos(angle), at[1] + 2 * np.sin(angle)) for angle in angles], colour, colour)

    def manifold(self, left: float, right: float, y: float, colour: str) -> None:
        """Draw the wide pipe from which several circuits start."""
        self.line([(left, y), (right, y)], colour, 5.5, layer=PIPES)
        self._legend["manifold"] = lambda at: self.manifold(at[0] - 11, at[0] + 11, at[1], BLACK)

    def highlight(self, points: Sequence[Point], width: float) -> None:
        """Mark a part of the index circuit."""
        self.line(points, INDEX_COLOUR, width, layer=HIGHLIGHT)
        self._legend["index circuit"] = lambda at: self.highlight(placed([(-11, 0), (11, 0)], at, RIGHT), 11)

    def pump(self, at: Point, direction: Point, name: str = "pump", radius: float = 10) -> None:
        """Draw a pump: a circle with a triangle that points in the direction of the flow."""
        self.circle(at, radius)
        triangle = [(radius, 0), (-radius / 2, 0.85 * radius), (-radius / 2, -0.85 * radius)]
        self.polygon(placed(triangle, at, direction), BLACK if name == "pump" else "white")
        self._legend[name] = lambda at: self.pump(at, RIGHT, name, 7)

    def valve(self, at: Point, direction: Point, name: str = "balancing valve") -> None:
        """Draw a "balancing valve", "control valve", "check valve", "closed valve" or "fixed orifice"."""
        self._legend[name] = lambda at: self.valve(at, RIGHT, name)
        if name == "fixed orifice":
            for side in (-1, 1):
                self.line(placed([(0, 2 * side), (0, 7 * side)], at, direction), width=2)
            return
        fill = BLACK if name == "closed valve" else "white"
        self.polygon(placed([(-6, 4), (-6, -4), (6, 4), (6, -4)], at, direction), fill)
        if name == "balancing valve":
            self.line(placed([(0, 0), (0, -7), (-3, -7), (3, -7)], at, direction))
        elif name == "control valve":
            self.line(placed([(0, 0), (0, -5)], at, direction))
            self.polygon(placed([(-3, -5), (3, -5), (3, -10), (-3, -10)], at, direction))
        elif name == "check valve":
            self.polygon(placed([(0, 0), (6, 4), (6, -4)], at, direction), BLACK, BLACK, DETAILS)

    def component(self, at: Point) -> None:
        """Draw a part of which only the pressure drop is known."""
        self.box(at[0] - 6, at[1] - 6, at[0] + 6, at[1] + 6, fill=GROUT_COLOUR)
        self._legend["part with a pressure drop"] = self.component

    def heat_exchanger(self, at: Point, name: str = "heat exchanger") -> None:
        """Draw a heat exchanger: a rectangle with a diagonal."""
        x, y = at
        self.box(x - 13, y - 7, x + 13, y + 7)
        self.line([(x - 13, y - 7), (x + 13, y + 7)])
        self._legend[name] = lambda at: self.heat_exchanger(at, name)

    def zone(self, foot: Point, name: str = "building zone", size: float = 13) -> None:
        """Draw a house that stands on the point `foot`."""
        outline = [(-1, 0), (1, 0), (1, 1.1), (0, 1.8), (-1, 1.1)]
        self.polygon([(foot[0] + size * x, foot[1] + size * y) for x, y in outline], "#FBE8C0", BLACK, SYMBOLS)
        self._legend[name] = lambda at: self.zone((at[0], at[1] - 7), name, 8)

    def legend(self, left: float, top: float, max_rows: int) -> None:
        """Draw a legend, in as many columns as it needs, of the colours and symbols that have been drawn."""
        entries = list(self._legend_entries().items())
        rows = ceil(len(entries) / ceil(len(entries) / max_rows))
        for first in range(0, len(entries), rows):
            column = entries[first : first + rows]
            for row, (name, draw_sample) in enumerate(column):
                y = top - LEGEND_ROW * (row + 0.5)
                draw_sample((left + 13, y))
                self.text((left + 32, y), name)
            left += 44 + max(text_width(name) for name, _ in column)

    def _legend_entries(self) -> dict[str, Callable[[Point], None]]:
        def sample_of(colour: str) -> Callable[[Point], None]:
            return lambda at: self.pipe(placed([(-11, 0), (11, 0)], at, RIGHT), colour)

        pipes = {name: sample_of(colour) for colour, name in self._colour_names.items() if colour in self._used_colours}
        return pipes | self._legend
