"""The parts of a network's drawing that are placed only when it is painted, so that a zoom reveals more of them."""

from collections.abc import Sequence
from itertools import product
from math import floor, log10
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, PathCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.plots.drawings.sheet import text_width
from ghxlab.plots.style import BLACK, FONT_SIZE

NAME_SIZE = FONT_SIZE - 3

_POINTS_PER_INCH = 72
_ROOMY = 28  # points; where a typical pipe is shorter than this, lines and symbols shrink
_SMALLEST = 0.25  # of their full size
_ARROW = floats([(1, 0), (-0.8, 0.75), (-0.4, 0), (-0.8, -0.75)])
_ROOM_FOR_AN_ARROW = 15  # points
_MAX_LABELS = 90  # of one rank in view; more would be a carpet of text
_CELL = 2  # points; the side of the squares in which the room for labels is counted
_HALF_A_LINE = 1.8  # points
# Where a label may stand, as seen from its point, from the best to the worst.
_AROUND = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_ON_THE_POINT = ((0, 0), (0.8, 0), (-0.8, 0), (0, -2))


class Label(NamedTuple):
    """A text that is written beside a point if there is room."""

    at: FloatArray  # x and y
    text: str
    rank: int  # lower ranks get their room first; rank 0 may cover a line
    gap: float = 5.0  # points between the point and the text; with 0, the text stands on the point if it can
    colour: str = BLACK
    is_bold: bool = False


class _Overlay(Artist):
    """Draws in points, counted from the lower left corner of the figure."""

    def __init__(self, ax: Axes, zorder: float) -> None:
        super().__init__()
        self.set(zorder=zorder, in_layout=False)
        self._ax = ax
        ax.add_artist(self)

    def _in_points(self, places: FloatArray) -> FloatArray:
        pixels = self._ax.transData.transform(places.reshape(-1, 2)).reshape(places.shape)
        return floats(pixels * _POINTS_PER_INCH / self._ax.figure.dpi)

    def _frame(self) -> Bbox:
        return Bbox(self._ax.bbox.get_points() * _POINTS_PER_INCH / self._ax.figure.dpi)

    def _is_in_view(self, points: FloatArray) -> BoolArray:
        frame = self._frame().padded(0.5)
        return np.asarray(((points >= frame.min) & (points <= frame.max)).all(axis=-1))

    def _paint(self, artist: Artist, renderer: RendererBase) -> None:
        artist.set_figure(self._ax.figure)
        artist.set_transform(Affine2D().scale(self._ax.figure.dpi / _POINTS_PER_INCH))
        artist.draw(renderer)


class Thinning(_Overlay):
    """Shrinks lines and symbols where the pipes are short on the screen. It draws nothing itself."""

    def __init__(self, ax: Axes, segments: FloatArray, collections: Sequence[Collection], has_rows: bool) -> None:
        super().__init__(ax, zorder=0)
        self._segments = segments
        self._has_rows = has_rows
        self._widths = [(each, floats(each.get_linewidth())) for each in collections]
        self._areas = [(each, floats(each.get_sizes())) for each in collections if isinstance(each, PathCollection)]
        self.factor = 1.0

    def draw(self, renderer: RendererBase) -> None:
        room = np.percentile(np.hypot(*np.diff(self._in_points(self._segments), axis=1)[:, 0].T), 65) or _ROOMY
        if self._has_rows:
            room = min(3 * room, 3 * np.ptp(self._in_points(floats([(0, 0), (0, 1)]))[:, 1]))
        self.factor = float(np.clip(room / _ROOMY, _SMALLEST, 1))
        for collection, widths in self._widths:
            collection.set_linewidth((self.factor * widths).tolist())
        for symbols, areas in self._areas:
            symbols.set_sizes(self.factor**1.6 * areas)


class Arrows(_Overlay):
    """An arrowhead in the middle of each segment that is long enough for one. `widths` are those of the pipes."""

    def __init__(self, ax: Axes, segments: FloatArray, widths: FloatArray, thinning: Thinning) -> None:
        super().__init__(ax, zorder=3)
        self.segments = segments
        self._widths = widths
        self._thinning = thinning

    def draw(self, renderer: RendererBase) -> None:
        points = self._in_points(self.segments)
        along, middles = points[:, 1] - points[:, 0], points.mean(axis=1)
        lengths = np.hypot(*along.T)
        has_room = (lengths >= _ROOM_FOR_AN_ARROW) & self._is_in_view(middles)
        sizes = np.minimum(3.4 + 0.45 * self._thinning.factor * self._widths, 0.2 * lengths)
        forward = (along * (sizes / np.maximum(lengths, 1))[:, None])[has_room, None]
        shapes = middles[has_room, None] + _ARROW[:, :1] * forward + _ARROW[:, 1:] * forward[..., ::-1] * [-1, 1]
        self._paint(PolyCollection(list(shapes), facecolors="white", edgecolors=BLACK, linewidths=0.6), renderer)


class Labels(_Overlay):
    """Writes those labels that cover no other label, no symbol and none of the `segments`.

    Each entry of `symbols` has their places, and their radius in points.

    Attributes
    ----------
    written : the text and the box, in points, of each label in the latest picture.
    """

    def __init__(
        self, ax: Axes, labels: Sequence[Label], segments: FloatArray, symbols: Sequence[tuple[FloatArray, float]] = ()
    ) -> None:
        super().__init__(ax, zorder=6)
        self._labels = labels
        self._segments = segments
        self._symbols = symbols
        self.written: list[tuple[str, Bbox]] = []

    def draw(self, renderer: RendererBase) -> None:
        points = self._in_points(floats([label.at for label in self._labels]).reshape(-1, 2))
        ranks = np.array([label.rank for label in self._labels], dtype=np.intp)
        is_in_view = self._is_in_view(points)
        # A rank counts together with those before it, so that no junction is named where the consumers are not.
        is_tried = is_in_view & (np.cumsum(np.bincount(ranks, is_in_view))[ranks] <= _MAX_LABELS)
        has_ink = self._inked_cells()
        has_text = np.zeros_like(has_ink)
        self.written = []
        for number in sorted(np.flatnonzero(is_tried).tolist(), key=ranks.__getitem__):
            label = self._labels[number]
            box = self._free_box(label, points[number], has_ink)
            is_on_a_line = box is None and not label.rank
            if (box := self._free_box(label, points[number], has_text) if is_on_a_line else box) is None:
                continue
            has_ink[self._cells(box.padded(1))] = has_text[self._cells(box.padded(1))] = True
            self.written.append((label.text, box))
            style: dict[str, Any] = {"color": label.colour, "weight": "bold" if label.is_bold else "normal"}
            if is_on_a_line or not label.gap:
                style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
            x, y = box.get_points().mean(axis=0)
            self._paint(Text(x, y, label.text, size=NAME_SIZE, ha="center", va="center", **style), renderer)

    def _cells(self, box: Bbox) -> tuple[slice, slice]:
        (left, bottom), (right, top) = np.maximum((box.get_points() - self._frame().min) // _CELL, 0).astype(int)
        return slice(left, right + 1), slice(bottom, top + 1)

    def _inked_cells(self) -> BoolArray:
        """Return which cells of the axes hold a line or a symbol, as [column, row]."""
        frame = self._frame()
        has_ink: BoolArray = np.zeros((int(frame.width // _CELL) + 1, int(frame.height // _CELL) + 1), dtype=bool)
        ends = self._in_points(self._segments)
        ends = ends[((ends.max(axis=1) >= frame.min) & (ends.min(axis=1) <= frame.max)).all(axis=1)]
        along = ends[:, 1] - ends[:, 0]
        counts = np.clip(np.hypot(*along.T) / _CELL, 1, 2000).astype(np.intp)
        segment = np.repeat(np.arange(len(ends)), counts)
        shares = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
        outlines = [self._in_points(at) + radius * floats(side) for at, radius in self._symbols for side in _AROUND]
        on_lines = ends[segment, 0] + shares[:, None] * along[segment]
        points = np.concatenate([*(on_lines + _HALF_A_LINE * floats(side) for side in _AROUND[:4]), *outlines])
        cells = ((points - frame.min) // _CELL).astype(int)
        has_ink[tuple(cells[((cells >= 0) & (cells < has_ink.shape)).all(axis=1)].T)] = True
        return has_ink

    def _free_box(self, label: Label, point: FloatArray, is_taken: BoolArray) -> Bbox | None:
        size = floats(
            [text_width(label.text, NAME_SIZE, label.is_bold), 1.15 * NAME_SIZE * (label.text.count("\n") + 1)]
        )
        frame = self._frame()
        for gap, side in product((label.gap, 1.6 * label.gap), floats(_AROUND if label.gap else _ON_THE_POINT)):
            corner = point + side * (gap / max(np.hypot(*side), 1) ** 0.5 + size / 2) - size / 2
            box = Bbox(floats([corner, corner + size]))
            if frame.contains(*box.min) and frame.contains(*box.max) and not is_taken[self._cells(box)].any():
                return box
        return None


class ScaleBar(_Overlay):
    """A bar of a round length in the lower left corner of the axes, and an arrow to the north above it.

    Attributes
    ----------
    length : of the bar in the latest picture, in the unit of the axes.
    """

    def __init__(self, ax: Axes, unit: str, has_north: bool) -> None:
        super().__init__(ax, zorder=7)
        self._unit = unit
        self._upwards = "N" if has_north else "y"
        self.length = 0.0

    def draw(self, renderer: RendererBase) -> None:
        frame, width = self._frame(), float(np.ptp(self._ax.get_xlim()))
        power = 10.0 ** floor(log10(width / 6))
        self.length = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= width / 6)
        left, y = frame.x0 + 32, frame.y0 + 4
        right = left + self.length / width * frame.width
        x = frame.x0 + 6
        for artist in (
            Line2D([left, left, right, right], [y + 4, y, y, y + 4], color=BLACK, linewidth=1.2),
            Text((left + right) / 2, y + 4, f"{self.length:.10g} {self._unit}", size=NAME_SIZE, ha="center"),
            PolyCollection(
                [floats([(0, 15), (-4, 0), (0, 4), (4, 0)]) + floats([x, y - 1])], color=BLACK, linewidths=0
            ),
            Text(x + 6, y + 4, self._upwards, size=NAME_SIZE, weight="bold"),
        ):
            self._paint(artist, renderer)
