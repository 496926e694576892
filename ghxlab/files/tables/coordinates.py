"""pygfunction's coordinate files: one borehole in each line, as numbers in m with white space between them."""

import re
from itertools import islice

from ghxlab.files.tables.grids import Cell, Grid

# H is the active length, D the buried depth and r_b the radius. The two angles are optional.
HEADINGS = ("x", "y", "H", "D", "r_b", "tilt", "orientation")
_LINE_OF_HEADINGS = re.compile(r"(?i)#+\s*x\W+y\W+h\W+d\W+r_?b(?:\W+tilt\W+orientation)?\s*(?:#.*)?")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# Hardly any borehole is as narrow as 90 mm, so a number below that cannot be a diameter.
_SURE_RADII = (0.03, 0.09)
_SHORTEST_SURE_LENGTH = 10.0


def coordinate_grid(text: str, first_rows: int) -> Grid | None:
    """The table with its headings, if the text is such a file.

    A file without the comment that names the columns is taken only if no other meaning fits its numbers.
    """
    lines = text.splitlines()
    split = ((number, line.partition("#")[0].split(maxsplit=len(HEADINGS))) for number, line in enumerate(lines, 1))
    rows = []
    for number, words in islice(((number, words) for number, words in split if words), first_rows - 1):
        if len(words) not in (5, 7) or not all(map(_NUMBER.fullmatch, words)):
            return None
        rows.append((number, [float(word) for word in words]))
    if len({len(values) for _, values in rows}) != 1:
        return None
    comments = [line.strip() for line in lines[: rows[0][0] - 1] if line.strip()]
    if not any(map(_LINE_OF_HEADINGS.fullmatch, comments)) and (
        comments or not all(_is_surely_a_borehole(*values[2:5]) for _, values in rows)
    ):
        return None
    headings: list[Cell] = list(HEADINGS[: len(rows[0][1])])
    return Grid([(0, headings), *((number, list[Cell](values)) for number, values in rows)])


def _is_surely_a_borehole(length: float, buried_depth: float, radius: float) -> bool:
    is_radius = _SURE_RADII[0] <= radius < _SURE_RADII[1]
    return is_radius and length >= _SHORTEST_SURE_LENGTH and 0 <= buried_depth < length / 2
