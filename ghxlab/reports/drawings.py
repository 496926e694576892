"""The chapter with the plan, the schematic and the cross-section of a plant or a heat network.

The chapter starts at the top of a page. The sizes and the order of its drawings are chosen so that they fill that page.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import xarray as xr
from matplotlib.figure import Figure

from ghxlab.errors import InputError
from ghxlab.model.district.district import District
from ghxlab.model.district.positions import node_positions
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.results.findings import MODEL
from ghxlab.plots import plot
from ghxlab.plots.plant_review import page_figure
from ghxlab.reports import blocks
from ghxlab.reports.blocks import IN_PART, NOT_INCLUDED, Chapter, Writer

TITLE = "Plan and schematic"
_TITLE_WITHOUT_A_PLAN = "Schematic and cross-section"

# These are inches on the paper. They fit both A4, which is narrower, and Letter, which is shorter.
_WIDTH = 6.85
_HEIGHT = 8.5  # for one drawing with its caption
_HEIGHT_FOR_TWO = 7.9  # for two drawings with their captions, below the chapter's heading
_PLAN_HEIGHTS = (2.2, 3.6)  # the least and the most
_PLAN_HEIGHT_OF_A_ROW = 1.7
_PLAN_WIDTHS = (5.6, _WIDTH)  # of one plan, and of two side by side

_SCALE = 0.72  # larger than that of the plots, because the drawings have smaller letters
_SECTION_SCALE = 0.64
_LEGIBLE_SCALE = 0.58  # a schematic that would be smaller is turned, if that makes it larger


def drawings_chapter(model: Plant | District, result: xr.Dataset | None, state: str, write: Writer) -> Chapter:
    """Return the drawings. The schematic shows the numbers of the result, whose `state` a sentence describes."""
    subject: Plant | District | xr.Dataset = model
    if result is not None:
        subject = result.copy()
        subject.encoding = {MODEL: model}
    gaps = []

    @contextmanager
    def drawing(name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            gaps.append(write.missing(name, str(error)))

    plans = schematic = section = ""
    room_for_the_plan = _HEIGHT_FOR_TWO
    with drawing("the schematic"):
        drawn = plot(subject, kind="schematic", units=write.units)
        width, height = drawn.get_size_inches()
        upright, turned = min(_SCALE, _WIDTH / width, _HEIGHT / height), min(_SCALE, _HEIGHT / width, _WIDTH / height)
        is_turned = upright < _LEGIBLE_SCALE and turned > 1.15 * upright
        caption = f"Hydraulic schematic. {state}".strip()
        schematic = blocks.figure(drawn, caption, turned if is_turned else upright, is_turned)
        room_for_the_plan -= turned * width if is_turned else upright * height
    if isinstance(model, District) and not model.pipes and schematic:  # a cold network, with nothing else to draw
        return Chapter("Schematic", schematic)
    with drawing("the cross-section"):
        which = "first pipe" if isinstance(model, District) else "first borehole" if model.boreholes else "boreholes"
        drawn = plot(model, kind="cross-section", units=write.units)
        section = blocks.figure(drawn, f"Cross-section of the {which}.", _SECTION_SCALE)
    shares_a_page = room_for_the_plan >= _PLAN_HEIGHTS[0]
    plan_height = min(room_for_the_plan, _PLAN_HEIGHTS[1]) if shares_a_page else _PLAN_HEIGHTS[1]
    for parts, name, caption in _plans_of(model):
        with drawing(name):
            plans += blocks.figure(_plan(model, parts, plan_height, write.units), caption, _SCALE)

    figures = plans + (schematic + section if shares_a_page else section + schematic)
    title = TITLE if _plans_of(model) else _TITLE_WITHOUT_A_PLAN
    return Chapter(title, "".join(gaps) + figures, "" if not gaps else IN_PART if figures else NOT_INCLUDED)


def _plans_of(model: Plant | District) -> list[tuple[tuple[str | None, ...], str, str]]:
    """Return the parts that each figure shows side by side, with the figure's name and its caption."""
    if isinstance(model, District):
        scale = "to scale" if node_positions(model) else "not to scale, since it has no coordinates"
        return [((None,), "the plan", f"Plan of the network, {scale}.")]
    field = borefield_of(model)
    of_the_building = (("heat_pumps",), "the plan of the building", "Plan of the building's heat pumps, to scale.")
    if model.land is not None and model.land.boundary is not None:  # the chapter on the land has a larger plan
        return [of_the_building] if model.heat_pumps else []
    if model.heat_pumps and None not in field.values("x") + field.values("y"):
        caption = "Plans of the boreholes and of the building's heat pumps, each to its own scale."
        return [(("boreholes", "heat_pumps"), "the plan", caption)]
    of_the_boreholes = (("boreholes",), "the plan", "Plan of the boreholes, to scale.")
    return [of_the_boreholes, of_the_building] if model.heat_pumps else [of_the_boreholes]


def _plan(model: Plant | District, parts: tuple[str | None, ...], height: float, units: str) -> Figure:
    """Return the plans of these parts side by side, at most this many inches high on the paper."""
    if isinstance(model, Plant) and parts == ("boreholes",):
        field = borefield_of(model)
        if len(set(field.values("y"))) == 1 and not any(field.values("tilt")):
            height = _PLAN_HEIGHT_OF_A_ROW
        if field.values("x") == [None] and not model.boreholes:
            model = model.replace({"boreholes": [{"x": 0, "y": 0}]})  # a single borehole needs no position
    figure, axes = page_figure(height / _SCALE, (1,) * len(parts))
    figure.set_figwidth((_WIDTH if isinstance(model, District) else _PLAN_WIDTHS[len(parts) - 1]) / _SCALE)
    for part, ax in zip(parts, axes, strict=True):
        plot(model, part, kind="plan", units=units, ax=ax)
    return figure
