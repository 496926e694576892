"""Drawings that are computed from a plant or a district: its hydraulic schematic, its plan and its cross-sections."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.errors import InputError, quoted
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.results.optimum import Optimum
from ghxlab.plots.drawings.borehole_section import borehole_section
from ghxlab.plots.drawings.pipe_section import pipe_section
from ghxlab.plots.drawings.plan import plant_plan
from ghxlab.plots.drawings.plant_schematic import plant_schematic
from ghxlab.plots.drawings.sheet import room_of
from ghxlab.plots.drawings.subject import DistrictSubject, subject_of

_WIDE = 1.7  # width over height of axes that have room for a side view beside a cross-section
# The sections that neither a plan nor a cross-section shows, unless the depth is computed from them.
_NOT_IN_SCALE_DRAWINGS = {
    *("name", "assumed", "fluid", "operation", "hydraulics", "building", "heat_pump", "corrections", "weather"),
    *("pump", "loads", "simulation", "limits", "components", "source"),
    *("hot_water", "passive_cooling", "regeneration", "dry_cooler"),
}


def draw(
    source: Plant | District | xr.Dataset | Optimum, name: str | None, kind: str, units: str, ax: Axes | None
) -> Figure:
    """Return the "schematic", "plan" or "cross-section" of a model or of a result's model. `name` selects a part."""
    # The drawing of a network uses this package's sheet and symbols, so it cannot be imported before them.
    from ghxlab.plots.drawings.district_drawings import district_plan, district_schematic

    subject = subject_of(source, units)
    if kind == "cross-section":
        has_room = ax is None or (room := room_of(ax)).width >= _WIDE * room.height
        if isinstance(subject, DistrictSubject):
            return pipe_section(subject, name, with_burial=has_room).figure(ax)
        return borehole_section(subject, name, with_side_view=has_room).figure(ax)
    if name is not None and (kind == "schematic" or isinstance(subject, DistrictSubject)):
        raise InputError(
            f"The {kind} shows the whole model, so leave out {quoted(name)}. "
            'To choose another drawing, write kind="plan" or kind="cross-section".'
        )
    if isinstance(subject, DistrictSubject):
        return district_plan(subject, ax) if kind == "plan" else district_schematic(subject, ax)
    return plant_plan(subject, name, ax) if kind == "plan" else plant_schematic(subject).figure(ax)


def drawn_sections(model: Plant | District, kind: str) -> dict[str, Any]:
    """Return the sections on which a drawing of the model may depend. While they stay the same, so does the drawing."""
    has_computed_depth = (
        isinstance(model, Plant) and np.isfinite(borefield_of(model).column("specific_extraction")).any()
    )
    if kind == "schematic" or has_computed_depth:
        return model.given()
    not_shown = _NOT_IN_SCALE_DRAWINGS | ({"ground", "surroundings"} if kind == "plan" else set())
    if isinstance(model, District) and kind == "plan":
        not_shown.discard("source")  # the plan has its symbol
    if isinstance(model, Plant) and model.ground is not None and model.ground.darcy_velocity:
        not_shown.discard("ground")  # the plan has an arrow for the groundwater
    return {key: section for key, section in model.given().items() if key not in not_shown}
