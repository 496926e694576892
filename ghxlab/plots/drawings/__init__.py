"""Drawings that are computed from a plant or a district: its hydraulic schematic, its plan and its cross-sections."""

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ghxlab.errors import InputError, quoted
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.optimum import Optimum
from ghxlab.plots.drawings.borehole_section import borehole_section
from ghxlab.plots.drawings.district_drawings import district_plan, district_schematic
from ghxlab.plots.drawings.pipe_section import pipe_section
from ghxlab.plots.drawings.plan import plant_plan
from ghxlab.plots.drawings.plant_schematic import plant_schematic
from ghxlab.plots.drawings.subject import DistrictSubject, subject_of


def draw(
    source: Plant | District | xr.Dataset | Optimum, name: str | None, kind: str, units: str, ax: Axes | None
) -> Figure:
    """Return the "schematic", "plan" or "cross-section" of a model or of a result's model. `name` selects a part."""
    subject = subject_of(source, units)
    if kind == "cross-section":
        if isinstance(subject, DistrictSubject):
            return pipe_section(subject, name, with_burial=ax is None).figure(ax)
        return borehole_section(subject, name, with_side_view=ax is None).figure(ax)
    if name is not None and (kind == "schematic" or isinstance(subject, DistrictSubject)):
        raise InputError(
            f"The {kind} shows the whole model, so leave out {quoted(name)}. "
            'To choose another drawing, write kind="plan" or kind="cross-section".'
        )
    if isinstance(subject, DistrictSubject):
        return district_plan(subject, ax) if kind == "plan" else district_schematic(subject).figure(ax)
    return plant_plan(subject, name, ax) if kind == "plan" else plant_schematic(subject).figure(ax)
