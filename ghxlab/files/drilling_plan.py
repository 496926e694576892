"""The drilling plan: where each borehole is drilled, how deep, and how it is connected, as a table and as GeoJSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError
from ghxlab.files import land_shapes as roles
from ghxlab.files.geojson import LINE, OWN_MEMBER, POINT, POLYGON, Shape, geojson_file, shape_of
from ghxlab.files.result_tables import swept_dimensions
from ghxlab.model.geometry.map_frame import MapFrame
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.land import Land
from ghxlab.model.plant.plant import Plant, borefield_of, has_only_land
from ghxlab.model.plant.positions import bottoms_of, positions_of
from ghxlab.model.results.findings import MODEL, checked_result
from ghxlab.model.results.layout import Layout, PipesOnPlan
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.units import ANGLE, DIAMETER, KV, LENGTH, NUMBER, Kind

_DECIMALS = 4
_SHOWN_DECIMALS = {"depth": 1, "buried_depth": 1, "diameter": 1, "tilt": 1, "azimuth": 1, "lead_length": 1}
_TERMS = {
    "lead_length": "connecting pipe",
    "buried_depth": "buried depth",
    "after": "in series after",
}


@dataclass(frozen=True)
class DrillingPlan:
    """The boreholes of a plant as they are to be built.

    Attributes
    ----------
    plant
        The plant, which gives the positions, the connections and the land.
    depths, settings
        Each borehole's active length in m, and its valve setting or NaN; shape [borehole].
    pipes
        Where the manifolds and the pipes lie, if that is known.
    """

    plant: Plant
    depths: FloatArray
    settings: FloatArray
    pipes: PipesOnPlan | None = None

    @classmethod
    def of(cls, source: Plant | xr.Dataset | Optimum, pipes: PipesOnPlan | None = None) -> Self:
        """Return the plan of a plant. The depths and valve settings of a result replace those of its plant."""
        result = xr.Dataset()
        plant: object = source.plant if isinstance(source, Optimum) else source
        if isinstance(source, xr.Dataset):
            result = checked_result(source)
            plant = None if swept_dimensions(result) or "error" in result else result.encoding.get(MODEL)
        if not isinstance(plant, Plant):
            raise InputError("A drilling plan needs one plant, or the result of one analysis of a plant.")
        field = borefield_of(plant)

        def values(key: str, *variables: str) -> FloatArray:
            found = [result[name] for name in variables if name in result and result[name].dims == ("borehole",)]
            given = field.column(key)[:, 0]
            computed = floats(found[0].reindex(borehole=field.names)) if found else given
            return np.where(np.isnan(computed), given, computed)

        # A valve that is given by its Kv has no setting of its own, unless the balancing has found one.
        settings = values("setting", *["setting"] * ("wanted_flow" in result))
        pipes = PipesOnPlan.of(source) if isinstance(source, Layout) else pipes
        return cls(plant, values("depth", "borehole_depth", "depth"), settings, pipes)

    @property
    def field(self) -> Borefield:
        return borefield_of(self.plant)

    @property
    def frame(self) -> MapFrame | None:
        return self.plant.land.map_frame() if self.plant.land else None

    def table(self, units: str) -> pd.DataFrame:
        """Return a row for each borehole, for `read_entries`. That skips the map coordinates, because of their #."""
        columns = {f"{key} ({unit})" if unit else key: values for key, unit, values in self._columns(units)}
        if frame := self.frame:
            names = ("longitude", "latitude") if frame.is_in_degrees else ("easting", "northing")
            on_map = np.round(frame.to_map(positions_of(self.field)), frame.decimals)
            columns |= {
                f"# {name} ({frame.unit} in {frame.crs})": values.tolist()
                for name, values in zip(names, on_map.T, strict=True)
            }
        return pd.DataFrame(columns)

    def readable_table(self, units: str) -> pd.DataFrame:
        """Return the same table for people: as texts to the centimetre, and without the columns that say nothing."""
        columns = {}
        for heading, values in self.table(units).items():
            key, _, unit = str(heading).removeprefix("# ").partition(" ")
            if values.isna().all() or (key == "tilt" and not values.any()):
                continue
            is_on_the_map = str(heading).startswith("#")
            decimals = 7 if key in ("longitude", "latitude") else _SHOWN_DECIMALS.get(key, 2)
            texts = [
                "" if pd.isna(each) else each if isinstance(each, str) else f"{each:z.{decimals}f}" for each in values
            ]
            columns[f"{_TERMS.get(key, key)} {unit * (not is_on_the_map)}".strip()] = texts
        return pd.DataFrame(columns)

    def geojson(self, units: str) -> bytes:
        """Return the land, the pipes and the boreholes as GeoJSON, in the land's map coordinates or else in m."""
        land = self.plant.land
        shapes = [*self._land_shapes(land or Land()), *self._pipe_shapes(units)]
        if not has_only_land(self.plant):
            shapes += self._borehole_shapes(units)
        members = {"name": self.plant.name or "drilling plan", OWN_MEMBER: {"land": land.written() if land else {}}}
        return geojson_file(shapes, self.frame, members)

    def _columns(self, units: str) -> Iterator[tuple[str, str, list[Any]]]:
        """Yield the key, the unit and the values of each column. A value that is not known is None."""
        field, positions = self.field, positions_of(self.field)
        if has_only_land(self.plant):
            raise InputError("The plant has no boreholes on its land yet. Place them with lay_out, or list them.")
        if not field.is_listed and np.isnan(positions).any():
            raise InputError("field.spacing is missing; a drilling plan needs the positions of the boreholes.")
        for key, values in (*zip("xy", positions.T, strict=True), ("depth", self.depths)):
            field.refuse_missing(np.isnan(values)[:, None], key, "a drilling plan needs it")

        def numbers(key: str, kind: Kind, values: FloatArray | None = None) -> tuple[str, str, list[Any]]:
            values = field.column(key)[:, 0] if values is None else values
            shown = np.round(floats(kind.shown(values, units)), _DECIMALS) + 0.0
            return key, kind.shown_unit(units), [None if np.isnan(each) else each for each in shown.tolist()]

        def texts(key: str, values: Any) -> tuple[str, str, list[Any]]:
            return key, "", [str(each) or None for each in np.ravel(values)]

        follows_another = field.upstream_names != ""
        optional = [
            numbers("buried_depth", LENGTH),
            texts("after", field.upstream_names),
            numbers("kv", KV, np.where(np.isnan(self.settings), field.column("kv")[:, 0], np.nan)),
            texts("closed", np.where(field.column("closed", 0.0) == 1, "yes", "")),
        ]
        yield from [
            texts("name", field.names),
            numbers("x", LENGTH, positions[:, 0]),
            numbers("y", LENGTH, positions[:, 1]),
            numbers("depth", LENGTH, self.depths),
            numbers("diameter", DIAMETER),
            numbers("tilt", ANGLE, field.column("tilt", 0.0)[:, 0]),
            numbers("azimuth", ANGLE),
            texts("manifold", np.where(follows_another, "", field.node_names)),
            numbers("lead_length", LENGTH),
            texts("valve", field.valve_names),
            numbers("setting", NUMBER, self.settings),
            *(column for column in optional if any(each is not None for each in column[2])),
        ]

    def _land_shapes(self, land: Land) -> Iterator[Shape]:
        yield from (shape_of(POLYGON, corners, role=roles.BOUNDARY) for corners in land.parcels())
        yield from (shape_of(POLYGON, corners, role=roles.NO_GO) for corners in land.zones())
        if (room := land.plant_room_position()) is not None:
            yield shape_of(POINT, room, role=roles.PLANT_ROOM)
        elif self.pipes is not None:
            yield shape_of(POINT, self.pipes.plant_room, role=roles.ASSUMED_PLANT_ROOM)

    def _pipe_shapes(self, units: str) -> Iterator[Shape]:
        if self.pipes is None:
            return
        for route in self.pipes.routes:
            length = np.hypot(*np.diff(route.points, axis=0).T).sum()
            properties = {f"route_length_{LENGTH.shown_unit(units)}": round(float(LENGTH.shown(length, units)), 2)}
            role = roles.MAIN_PIPE if route.is_main else roles.CONNECTING_PIPE
            if len(route.points) > 1:
                yield shape_of(LINE, route.points, role=role, to=route.name, **properties)
        for name, position in self.pipes.manifolds.items():
            yield shape_of(POINT, position, role=roles.MANIFOLD, name=name)

    def _borehole_shapes(self, units: str) -> Iterator[Shape]:
        columns = {f"{key}_{unit}" if unit else key: values for key, unit, values in self._columns(units)}
        heads, bottoms = positions_of(self.field), bottoms_of(self.field, self.depths)[:, :2]
        for number, (head, bottom) in enumerate(zip(heads, bottoms, strict=True)):
            yield shape_of(POINT, head, role=roles.BOREHOLE, **{key: each[number] for key, each in columns.items()})
            if np.hypot(*(bottom - head)) > 0:
                yield shape_of(LINE, [head, bottom], role=roles.TILTED_PATH, name=self.field.names[number])
