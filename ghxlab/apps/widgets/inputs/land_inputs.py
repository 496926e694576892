"""The inputs of the land: its corners as text, its GeoJSON file, and its limits for the boreholes."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
import xarray as xr

from ghxlab.apps.widgets.draft import Draft, label_with_unit
from ghxlab.apps.widgets.inputs import notes
from ghxlab.apps.widgets.inputs.app_inputs import ActionButton, text_box
from ghxlab.apps.widgets.inputs.key_inputs import (
    Group,
    Host,
    Input,
    Remark,
    TextBox,
    find_key,
    set_class,
    take_files,
    with_help,
)
from ghxlab.arrays import floats
from ghxlab.errors import InputError, error_prefix
from ghxlab.files.land_file import parse_land
from ghxlab.model.geometry.outlines import as_outlines
from ghxlab.model.geometry.typed_corners import typed_outlines
from ghxlab.model.plant.land import PLACE_KEYS
from ghxlab.model.plant.land_editing import unit_for_points
from ghxlab.model.plant.plant import borefield_of
from ghxlab.model.schema.units import LENGTH

_PLANT_ROOM = "land.plant_room"
_DECIMALS = 8  # enough for degrees


def land_groups(host: Host, *answer_buttons: Input) -> list[Group]:
    """Return the groups for the land's limits with the view's buttons, for its corners, and for its map."""

    def clear() -> None:
        host.draft.edit({f"land.{key}": None for key in PLACE_KEYS})

    limits: list[Input] = [
        TextBox("land.minimum_spacing", "Minimum spacing"),
        TextBox("land.minimum_depth", "Minimum depth"),
        TextBox("land.maximum_depth", "Maximum depth", "The drilling rig, the geology or the permit sets this."),
        TextBox("land.setback", "Setback", "The distance from the boundary and from the no-go zones."),
    ]
    of_the_file = text_box(
        "Coordinate system or unit of the file",
        help_text="This is needed only if the file does not say it. Type a code such as EPSG:25832, or m or ft.",
    )
    corners: list[Input] = [
        _LandFile(of_the_file),
        of_the_file,
        Remark(_remark_on_the_map),
        Corners("land.boundary", "Boundary", "Type or paste x and y of one corner in each line, in their order.", 6),
        Corners("land.no_go", "No-go zones", "Leave an empty line between two zones.", 6),
        Corners(_PLANT_ROOM, "Plant room", "The x and y at which the pipes enter the building.", 1),
        ActionButton("Start a new site", clear, "", when=lambda draft: draft.value("land.boundary") is not None),
    ]
    on_the_map: list[Input] = [
        TextBox(
            "land.crs",
            "Coordinate system",
            "A code such as EPSG:25832, or EPSG:4326 for longitude and latitude. Without an origin, the corners are "
            "taken as map coordinates, and are converted to a plan.",
        ),
        Corners("land.origin", "Origin", "The map coordinates of x = 0, y = 0, with east before north.", 1, False),
    ]
    return [
        Group("Spacing and depth", [*limits, *answer_buttons], is_open=True),
        Group("Land", corners, is_open=True),
        Group("Place on the map", on_the_map),
    ]


def _remark_on_the_map(draft: Draft) -> str:
    land = draft.plant.land
    frame = land.map_frame() if land else None
    place = f"The plan has its place on the map, in {frame.name}." if frame else ""
    return f"{place} {land.note if land else ''}".strip()


@dataclass
class Corners:
    """A box with one point in each line. It shows lengths in the displayed unit, whichever unit the land keeps."""

    key: str
    label: str
    help: str
    rows: int  # 1 is for a single point
    is_length: bool = True

    def build(self, host: Host) -> list[Any]:
        self._box = widgets.Text() if self.rows == 1 else widgets.Textarea(rows=self.rows).add_class("gx-corners")
        self._box.continuous_update = False
        self._box.description = self.label
        host.on_change(self._box, partial(self._enter, host.draft))
        return [self._box, widgets.HTML(notes.help_text(self.help))]

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        value = draft.value(self.key)
        self._box.description = label_with_unit(self.label, LENGTH if self.is_length else None, draft.units)
        if value is None or isinstance(value, str):
            self._box.value = value or ""
        else:
            outlines = as_outlines([value] if self.rows == 1 else value)
            shown = [np.round(floats(each) * self._factor(draft), self._decimals(draft)) + 0.0 for each in outlines]
            self._box.value = "\n\n".join("\n".join(f"{x:.15g}, {y:.15g}" for x, y in each) for each in shown)
        set_class(self._box, "gx-invalid", bool(find_key(self.key, error)))

    def _enter(self, draft: Draft) -> None:
        text = self._box.value.strip()
        value: Any = text or None  # a text that cannot be read stays in the box, and the model says what is wrong
        try:
            outlines = [np.round(floats(each) / self._factor(draft), _DECIMALS) for each in typed_outlines(text)]
        except InputError:
            outlines = []
        if outlines and self.rows > 1:
            value = [each.tolist() for each in outlines]
        elif [len(each) for each in outlines] == [1]:
            value = outlines[0][0].tolist()
        draft.edit({self.key: value} | ({"land.unit": self._unit(draft)} if self.is_length else {}))

    def _unit(self, draft: Draft) -> str:
        return str(draft.pending.get("land.unit") or unit_for_points(draft.plant.land, draft.units))

    def _factor(self, draft: Draft) -> float:
        """Return the factor from the unit that the land keeps to the unit that is shown."""
        return float(LENGTH.shown(LENGTH.scale(self._unit(draft))[0], draft.units)) if self.is_length else 1.0

    def _decimals(self, draft: Draft) -> int:
        return _DECIMALS if np.isclose(self._factor(draft), 1) else 3


class _LandFile:
    """The button that reads the boundary and the zones from a GeoJSON file. The land's limits stay."""

    label = "Open a GeoJSON file"
    key = "land.unit"  # the file sets it; the boxes convert from it, so it needs no input of its own

    def __init__(self, coordinates: Any) -> None:
        self._coordinates = coordinates

    def build(self, host: Host) -> list[Any]:
        upload = widgets.FileUpload(description=self.label, accept=".geojson,.json")
        host.on_change(upload, partial(self._read, upload, host.draft))
        return with_help(upload, "The outer polygon is the boundary, and the polygons inside it are no-go zones.")

    def show(self, draft: Draft, result: xr.Dataset | None, error: str) -> None:
        """The button does not change."""

    def _read(self, upload: Any, draft: Draft) -> None:
        for name, content in take_files(upload).items():
            stated = self._coordinates.value.strip()
            options = {"crs" if any(map(str.isdigit, stated)) else "unit": stated} if stated else {}
            x, y = (borefield_of(draft.plant).values(key)[0] for key in "xy")
            with error_prefix(f"{name} was not opened, and your land is unchanged: "):
                land = parse_land(content, options, None if x is None or y is None else (x, y))
            read = {key: land.given().get(key) for key in PLACE_KEYS} | land.written()
            draft.edit({f"land.{key}": value for key, value in read.items()})
