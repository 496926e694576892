"""Reads the texts, shapes and pipes back from a drawing."""

import itertools

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import same_color


def texts(figure):
    return [text.get_text().replace("\N{NO-BREAK SPACE}", " ") for ax in figure.axes for text in ax.texts]


def words(figure):
    """All texts as one line."""
    return " ".join(" ".join(texts(figure)).split())


def circles(figure, name):
    return [patch for patch in figure.axes[0].patches if patch.get_gid() == name]


def shapes(figure, name):
    return [path for each in figure.axes[0].collections if each.get_gid() == name for path in each.get_paths()]


def table_row(figure, heading):
    """The cells to the right of a heading in the table below the boreholes."""
    all_texts = figure.axes[0].texts
    height = next(text.get_position()[1] for text in all_texts if text.get_text() == heading)
    return [text.get_text() for text in all_texts if text.get_position()[1] == height and text.get_text() != heading]


def assert_legible(figure):
    """No text may cover another, or lie outside the figure."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw_without_rendering()
    boxes = {text: text.get_window_extent(renderer).padded(-1) for ax in figure.axes for text in ax.texts}
    for text, box in boxes.items():
        assert all(figure.bbox.contains(*corner) for corner in box.corners()), text
    for one, other in itertools.combinations(boxes, 2):
        assert not boxes[one].overlaps(boxes[other]), (one, other)


def lines_of(figure, colour):
    collections = (each for each in figure.axes[0].collections if isinstance(each, LineCollection))
    return [line for each in collections if same_color(each.get_color()[0], colour) for line in each.get_segments()]


def separate_networks(figure, colour):
    """The number of groups of pipes of one colour that do not touch, apart from the sample in the legend."""
    lines = lines_of(figure, colour)
    ends = np.array([line[[0, -1]] for line in lines])
    groups = [{number} for number in range(len(lines))]
    for number, line in enumerate(lines):
        for start, end in itertools.pairwise(line):
            detour = np.linalg.norm(ends - start, axis=2) + np.linalg.norm(ends - end, axis=2)
            touching = {number, *np.flatnonzero((detour < np.linalg.norm(end - start) + 1e-6).any(axis=1)).tolist()}
            joined = set().union(*(group for group in groups if group & touching))
            groups = [joined, *(group for group in groups if not group & touching)]
    return len(groups) - 1
