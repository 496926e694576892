"""The cross-section of a district's supply and return pipes to scale, and a smaller view of them in the soil."""

from dataclasses import dataclass

import numpy as np

from ghxlab.analysis.district.pipe_layers import DEFAULT_MATERIALS
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.model.schema.units import DIAMETER, FILM_COEFFICIENT, LENGTH, RESISTANCE
from ghxlab.plots.drawings.sections import (
    LAMBDA_NOTE,
    WALL_COLOUR,
    cut_pipe,
    dimension,
    material_key,
    width_dimension,
    with_conductivity,
)
from ghxlab.plots.drawings.sheet import BACKGROUND, FILL, Point, Sheet
from ghxlab.plots.drawings.subject import DistrictSubject, number_of
from ghxlab.plots.drawings.symbols import GROUND_COLOUR
from ghxlab.plots.style import BLACK, BLUE, GREY, VERMILLION, safe_label

_INSULATION_COLOUR = "#FBF0B4"
_AIR_COLOUR = "#EEF5FA"
_MAX_WIDTH, _MAX_HEIGHT = 290, 190  # of the drawn pipes
_BORDER = 14
_DRAWN_SPACING = 1.2  # casing diameters, for a pair whose spacing is not given


@dataclass(frozen=True)
class _Pair:
    """The dimensions of a supply and a return pipe, in m. The outer and casing diameters are NaN if not given."""

    inner: float
    outer: float
    casing: float
    spacing: float
    is_twin: bool

    @property
    def height(self) -> float:
        return float(np.nanmax([self.inner, self.outer, self.casing]))

    @property
    def width(self) -> float:
        return self.height if self.is_twin else self.spacing + self.height

    def draw(self, sheet: Sheet, centre: Point, scale: float) -> None:
        """Draw both pipes around a centre, with `scale` points for each metre."""
        supply, back = ((centre[0] + side * scale * self.spacing / 2, centre[1]) for side in (-1, 1))
        if self.casing > self.outer:
            for axis in [centre] if self.is_twin else [supply, back]:
                sheet.circle(axis, scale * self.casing / 2, _INSULATION_COLOUR, BLACK, FILL, name="casing")
        for axis, colour, name in ((supply, VERMILLION, "supply"), (back, BLUE, "return")):
            cut_pipe(sheet, axis, scale * self.inner / 2, scale * self.outer / 2, colour, name)


def pipe_section(subject: DistrictSubject, name: str | None, with_burial: bool) -> Sheet:
    """Return the cross-section of the pipe with this name, or of the first in the district's list."""
    pipes, site = subject.pipes, subject.district.surroundings
    listed = [pipe.label for pipe in subject.district.pipes]
    number = pipes.labels.index(listed[number_of(name, listed, "pipe")])
    is_chosen = np.arange(len(listed)) == number

    def value(key: str) -> float:
        return float(pipes.column(key)[number])

    is_twin = value("twin") == 1
    is_computed, is_buried = pipes.is_computed[number], pipes.is_buried[number]
    if is_computed or is_twin:
        pipes.needed("outer_diameter", "a cross-section needs it, or the size", is_chosen)
        pipes.needed("casing_diameter", "a cross-section needs it, the insulation_thickness or the size", is_chosen)
    pipes.needed("spacing", "a twin pipe needs the distance between its two axes", is_chosen & is_twin)
    inner, outer, casing, spacing = map(value, ("inner_diameter", "outer_diameter", "casing_diameter", "spacing"))
    has_spacing = np.isfinite(spacing)
    drawn_spacing = spacing if has_spacing else _DRAWN_SPACING * float(np.nanmax([inner, outer, casing]))
    pair = _Pair(inner, outer, casing, drawn_spacing, is_twin)

    sheet = Sheet()
    scale = min(_MAX_WIDTH / pair.width, _MAX_HEIGHT / pair.height)
    right, top = scale * pair.width / 2 + _BORDER, scale * pair.height / 2 + _BORDER
    outside_colour = GROUND_COLOUR if is_buried else _AIR_COLOUR
    sheet.box(-right, -top, right, top, fill=outside_colour, edge="none", layer=BACKGROUND)
    pair.draw(sheet, (0, 0), scale)
    half_spacing = scale * pair.spacing / 2
    spacing_label = f"spacing {subject.given(spacing, DIAMETER)}" if has_spacing else "spacing assumed"
    width_dimension(sheet, -half_spacing, half_spacing, top + 10, spacing_label)
    if casing > outer:
        axis, radius = 0 if is_twin else -half_spacing, scale * casing / 2
        width_dimension(sheet, axis - radius, axis + radius, -top - 10, f"casing {subject.given(casing, DIAMETER)}")

    key = [(VERMILLION, f"supply water\ninner diameter {subject.given(inner, DIAMETER)}"), (BLUE, "return water")]
    if np.isfinite(outer):
        wall, remark = value("wall_conductivity"), ""
        if np.isnan(wall) and is_computed:
            wall, remark = DEFAULT_MATERIALS["wall_conductivity"], " (assumed)"
        carrier = f"carrier pipe\nouter diameter {subject.given(outer, DIAMETER)}"
        key.append((WALL_COLOUR, with_conductivity(subject, carrier, wall, remark)))
    if casing > outer:
        insulation = with_conductivity(subject, "insulation in its casing", value("insulation_conductivity"))
        key.append((_INSULATION_COLOUR, insulation))
    notes = []
    if is_buried:
        depth = needed(site.depth, "surroundings.depth", "give the depth of the buried pipes' axes")
        soil = with_conductivity(subject, "soil", site.soil_conductivity)
        key.append((outside_colour, f"{soil}\naxes {subject.given(depth, LENGTH)} deep"))
    elif not is_computed:
        key.append((outside_colour, "surroundings"))
        resistance = subject.given(value("resistance"), RESISTANCE)
        notes.append(f"The simulation uses the given resistance of {resistance} in place of these layers.")
    elif np.isfinite(film := value("outer_film")):
        key.append((outside_colour, f"air\nh = {subject.given(film, FILM_COEFFICIENT)}"))
        notes.append("h is the heat transfer coefficient on the casing.")
    else:
        key.append((outside_colour, "surroundings"))
        notes.append("The casing is assumed to have the temperature of the surroundings.")
    material_key(sheet, right + 20, max(top, 100), key)
    if is_buried and with_burial:
        _burial_view(sheet, subject, pair, depth, left=sheet.right + 20)
    if not has_spacing:
        notes.append("The spacing is assumed for this drawing only. The simulated pipes do not warm each other.")
    if any("λ" in text for _, text in key):
        notes.append(LAMBDA_NOTE)
    form = "twin pipe" if is_twin else "pair of single pipes"
    sheet.frame(f"Cross-section of the pipe “{safe_label(pipes.labels[number])}”: {form}", "", [" ".join(notes)])
    return sheet


def _burial_view(sheet: Sheet, subject: DistrictSubject, pair: _Pair, depth: float, left: float) -> None:
    """Draw the pipes below the surface of the soil, at a smaller scale."""
    scale = min(180 / (depth + pair.height / 2), 110 / pair.width)
    surface, width = 100, scale * pair.width + 40
    y = surface - scale * depth
    sheet.box(
        left,
        y - scale * pair.height / 2 - 12,
        left + width,
        surface,
        fill=GROUND_COLOUR,
        edge="none",
        layer=BACKGROUND,
        name="soil",
    )
    sheet.line([(left, surface), (left + width, surface)], width=1.5)
    sheet.text((left + width / 2, surface + 4), "surface", ha="center", va="bottom")
    pair.draw(sheet, (left + 12 + scale * pair.width / 2, y), scale)
    x = left + width - 12
    sheet.line([(x - 14, y), (x + 4, y)], GREY, 0.6)
    dimension(sheet, (x, surface), (x, y))
    sheet.text((left + width + 5, (surface + y) / 2), subject.given(depth, LENGTH))
