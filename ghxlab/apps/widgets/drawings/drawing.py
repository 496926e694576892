"""One drawing of the project: what it shows, and how it fills the figure on the page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import ghxlab as gx
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.plant.land import Land
from ghxlab.model.plant.land_editing import corners_of
from ghxlab.model.plant.plant import borefield_of, has_only_land
from ghxlab.model.plant.positions import Position, outline_of, position_text
from ghxlab.model.schema.units import LENGTH
from ghxlab.plots.drawings import drawn_sections
from ghxlab.plots.drawings.district_drawings import has_two_pipe_schematic
from ghxlab.plots.drawings.land_plan import site_points
from ghxlab.plots.drawings.plan import land_plan
from ghxlab.plots.readouts import describe
from ghxlab.plots.style import BLACK, VERMILLION, png, reused_axes

SCHEMATIC, PLAN, CROSS_SECTION = KINDS = ("schematic", "plan", "cross-section")
LAND = "land"  # the part of a plan that shows the land with its corners, and no boreholes
WIDTH = 9.6  # inches, as for the plots

_HEIGHTS = {SCHEMATIC: 6.2, PLAN: 5.6, CROSS_SECTION: 5.2}  # inches
_TALL = 7.7  # inches
# These are left, bottom, width and height, as shares of the figure. A plan leaves room for a legend and a colour bar.
_WHOLE_FIGURE = (0.0, 0.0, 1.0, 1.0)
_PLAN_BOX = (0.09, 0.165, 0.8, 0.78)
_PLAN_BOX_WITH_LAND = (0.09, 0.205, 0.8, 0.74)  # its legend has two rows
_MAP_BOX = (0.03, 0.14, 0.94, 0.73)  # the schematic of a network with rings has a title of several lines
_PLAN_ASPECT = WIDTH * _PLAN_BOX[2] / (_HEIGHTS[PLAN] * _PLAN_BOX[3])
_USUAL_SPACING = 6.0  # m
_DOWNLOAD_DPI = 200


class Frame(NamedTuple):
    """The part of the site that a plan shows, in m."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, plant: gx.Plant) -> "Frame":
        """Return a frame with room for at least one more row of boreholes on each side."""
        boreholes = borefield_of(plant)
        positions = outline_of(boreholes)
        spacing = np.nan_to_num(boreholes.minimum_borehole_distance().item(), posinf=0.0)
        margin = max(1.3 * spacing, 1.3 * _USUAL_SPACING, 0.12 * np.ptp(positions, axis=0).max())
        site = site_points(plant, None)
        return cls.of(site if len(site) and has_only_land(plant) else np.concatenate([positions, site]), margin)

    @classmethod
    def of(cls, positions: FloatArray, margin: float) -> "Frame":
        """Return a frame in the shape of the plan's axes, with at least this margin around the positions."""
        size = np.ptp(positions, axis=0)
        width, height = size + 2 * margin
        half_height = max(height, width / _PLAN_ASPECT) / 2
        half, middle = floats([_PLAN_ASPECT * half_height, half_height]), positions.min(axis=0) + size / 2
        return cls(*(middle - half).tolist(), *(middle + half).tolist())

    def holds(self, positions: FloatArray) -> bool:
        return bool(np.all((positions >= self[:2]) & (positions <= self[2:])))


@dataclass
class Drawing:
    """All that decides what a drawing looks like. Two that are equal give the same picture."""

    kind: str
    part: str | None  # the second argument of `plot`
    units: str
    model: Any = field(compare=False)
    result: xr.Dataset | None = field(default=None, compare=False)  # of that model
    frame: Frame | None = None
    ring: Position | None = None  # marks the chosen borehole or corner
    sketch: tuple[Position, ...] = ()  # the corners of a polygon that the user is drawing
    is_tall: bool = False  # for a schematic on an upright screen, whose texts would otherwise be too small
    _contents: object = field(init=False)

    def __post_init__(self) -> None:
        self._contents = (drawn_sections(self.model, self.kind), id(self.result))

    def fill(self, figure: Figure) -> None:
        """Draw into the figure, in the place of the drawing that it shows."""
        figure.set_size_inches(WIDTH, _TALL if self.is_tall else _HEIGHTS[self.kind], forward=False)
        # Axes are not reused for a plan that sets its own limits, nor after one with a colour bar.
        is_map = (
            self.kind == SCHEMATIC and isinstance(self.model, gx.District) and not has_two_pipe_schematic(self.model)
        )
        if is_map or (self.kind == PLAN and self.frame is None) or any(ax.child_axes for ax in figure.axes):
            figure.clear()
        has_land = self.part == LAND or getattr(self.model, "land", None) is not None
        box = _WHOLE_FIGURE if self.kind != PLAN else _PLAN_BOX_WITH_LAND if has_land else _PLAN_BOX
        box = _MAP_BOX if is_map else box
        (ax,) = reused_axes(figure, [box], purpose=(self.kind, self.frame is None, box))
        for artist in (*ax.artists, *filter(None, [ax.get_legend()])):
            artist.remove()
        if self.frame is not None:
            left, bottom, right, top = floats(LENGTH.shown(floats(self.frame), self.units))
            ax.set(xlim=(left, right), ylim=(bottom, top))
        if self.part == LAND:
            self._draw_land(ax)
        else:
            self._plot(ax)
        if self.ring is not None:
            x, y = floats(LENGTH.shown(floats(self.ring), self.units))
            style = {"markersize": 17, "markerfacecolor": "none", "markeredgewidth": 2, "color": VERMILLION}
            describe(ax.plot(x, y, "o", zorder=2.9, gid="chosen", **style)[0], None)  # type: ignore[arg-type]

    def png(self) -> bytes:
        """Return the drawing as a PNG file, on a sheet of its own size and without the marks for editing."""
        return png(self._plot(None), _DOWNLOAD_DPI)

    def _plot(self, ax: Axes | None) -> Figure:
        source = self.model if self.result is None else self.result
        if self.part == LAND:
            if not corners_of(self.model.land):
                raise gx.InputError("There is no land to draw yet.")
            return gx.plot(gx.Plant(land=self.model.land), kind=PLAN, units=self.units, ax=ax)
        return gx.plot(source, self.part, kind=self.kind, units=self.units, ax=ax)

    def _draw_land(self, ax: Axes) -> None:
        """Draw the land with a handle on each corner, and the polygon that is not finished yet."""

        def line(positions: Sequence[Position], **style: Any) -> Line2D:
            x, y = floats(LENGTH.shown(floats(positions).reshape(-1, 2), self.units)).T
            return ax.plot(x, y, marker="o", markersize=6, markerfacecolor="white", zorder=3, **style)[0]

        land_plan(ax, self.model.land or Land(), self.units)
        corners = corners_of(self.model.land)
        words = [[name, position_text(corner.position, self.units)] for name, corner in corners.items()]
        positions = [corner.position for corner in corners.values()]
        describe(line(positions, linestyle="none", color=BLACK, gid="corners"), words.__getitem__)
        describe(line(self.sketch, color=VERMILLION, gid="sketch"), None)
