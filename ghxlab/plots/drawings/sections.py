"""What the cross-sections share: dimension lines, pipes that are cut through, and the key of the materials."""

from collections.abc import Sequence

import numpy as np

from ghxlab.model.schema.units import CONDUCTIVITY
from ghxlab.plots.drawings.sheet import DETAILS, LINE_HEIGHT, SYMBOLS, Point, Sheet
from ghxlab.plots.drawings.subject import Subject
from ghxlab.plots.drawings.symbols import placed
from ghxlab.plots.style import BLACK, GREY

WALL_COLOUR = "#333333"
LAMBDA_NOTE = "λ is the thermal conductivity."


def dimension(sheet: Sheet, start: Point, end: Point) -> None:
    """Draw a dimension line, with an arrowhead at each end."""
    sheet.line([start, end], width=0.8)
    length = float(np.hypot(end[0] - start[0], end[1] - start[1]))
    head = min(6, length / 2)
    for tip, tail in ((start, end), (end, start)):
        direction = (tip[0] - tail[0]) / length, (tip[1] - tail[1]) / length
        sheet.polygon(placed([(0, 0), (-head, 1.8), (-head, -1.8)], tip, direction), BLACK, "none", DETAILS)


def width_dimension(sheet: Sheet, left: float, right: float, y: float, label: str) -> None:
    """Draw the distance between two points on the line y = 0 at the height y, with its label on the far side."""
    side = np.sign(y)
    for x in (left, right):
        sheet.line([(x, 0), (x, y + 4 * side)], GREY, 0.6, layer=SYMBOLS - 1)
    dimension(sheet, (left, y), (right, y))
    sheet.text(((left + right) / 2, y + 5 * side), label, ha="center", va="bottom" if y > 0 else "top")


def cut_pipe(sheet: Sheet, centre: Point, inner_radius: float, outer_radius: float, colour: str, name: str) -> None:
    """Draw a pipe's wall, if its `outer_radius` is not NaN, and the fluid in it."""
    if np.isfinite(outer_radius):
        sheet.circle(centre, outer_radius, WALL_COLOUR, "none", name="pipe wall")
    sheet.circle(centre, inner_radius, colour, "none", name=name)


def with_conductivity(subject: Subject, material: str, conductivity: float | None, remark: str = "") -> str:
    """Return a material's name, and on a second line its conductivity if that is known."""
    if conductivity is None or np.isnan(conductivity):
        return material
    return f"{material}\nλ = {subject.given(conductivity, CONDUCTIVITY)}{remark}"


def material_key(sheet: Sheet, left: float, top: float, entries: Sequence[tuple[str, str]]) -> None:
    """Draw a colour and a text for each material, one below the other."""
    for colour, text in entries:
        sheet.box(left, top - 11, left + 16, top, fill=colour, edge=GREY)
        sheet.text((left + 23, top), text, va="top")
        top -= LINE_HEIGHT * (text.count("\n") + 1) + 9
