"""This module reads pygfunction's coordinate files, which have one borehole in each line, as numbers in m."""

import re
from itertools import islice

from ghxlab.files.tables.grids import Cell, Grid

# H is the active length, D the buried depth and r_b the radius. The two angles are optional.
HEADINGS = ("x", "y", "H", "D", "r_b", "tilt", "orientation")
_LINE_OF_HEADINGS = re.compile(r"(?i)#+\s*x\W+y\W+h\W+d\W+r_?b(?:\W+tilt\W+orientation)?\s*(?:#.*)?")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_COLUMN_COUNTS = (5, 7)  # without and with the angles
# In m. Hardly any borehole is as narrow as 90 mm, so a number below that cannot be a diameter.
_MINIMUM_RADIUS = 0.03
_MAXIMUM_RADIUS = 0.09
_MINIMUM_LENGTH = 10.0


def coordinate_grid(text: str, max_rows: int) -> Grid | None:
    """Return the table with a row of headings added, or None if the text is not a coordinate file.

    A file without the comment that names the columns is taken only if no other meaning fits its numbers.
    """
    lines = text.splitlines()
    split_lines = (
        (number, line.partition("#")[0].split(maxsplit=len(HEADINGS))) for number, line in enumerate(lines, 1)
    )
    rows = []
    for number, words in islice(((number, words) for number, words in split_lines if words), max_rows - 1):
        if len(words) not in _COLUMN_COUNTS or not all(map(_NUMBER.fullmatch, words)):
            return None
        rows.append((number, [float(word) for word in words]))
    if len({len(values) for _, values in rows}) != 1:
        return None
    comments = [line.strip() for line in lines[: rows[0][0] - 1] if line.strip()]
    has_headings = any(map(_LINE_OF_HEADINGS.fullmatch, comments))
    if not has_headings and (comments or not all(_is_surely_a_borehole(*values[2:5]) for _, values in rows)):
        return None
    headings: list[Cell] = list(HEADINGS[: len(rows[0][1])])
    return Grid([(0, headings), *((number, list[Cell](values)) for number, values in rows)])


def _is_surely_a_borehole(length: float, buried_depth: float, radius: float) -> bool:
    is_radius = _MINIMUM_RADIUS <= radius < _MAXIMUM_RADIUS
    return is_radius and length >= _MINIMUM_LENGTH and 0 <= buried_depth < length / 2
