"""Brings the shapes of one or more GeoJSON files onto one plan in true metres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, error_prefix
from ghxlab.files.geojson import LINE, PLAN_DECIMALS, MapFile, Shape, with_points
from ghxlab.files.maps.options import MapOptions, Remarks
from ghxlab.model.geometry.map_frame import LONGITUDE_AND_LATITUDE, MapFrame, converted, distances_on_the_ground
from ghxlab.model.geometry.outlines import Point
from ghxlab.model.schema import units
from ghxlab.size_limits import WIDEST_NETWORK


class Layer(NamedTuple):
    """One file, with its shapes on the plan."""

    file_name: str
    title: str  # the name that the file gives its collection, or ""
    shapes: list[Shape]


@dataclass(frozen=True)
class Plan:
    """How the coordinates of the files relate to the plan."""

    frame: MapFrame | None  # None if the files have plain lengths
    metres_per_unit: float = 1.0  # of such lengths

    def from_map(self, points: FloatArray) -> FloatArray:
        """Return the files' coordinates as points of the plan; [point, 2]."""
        on_plan = self.frame.to_plan(points) if self.frame else points * self.metres_per_unit
        return np.round(on_plan, PLAN_DECIMALS) + 0.0

    def place(self, position: Point) -> str:
        """Return a point of the plan as a message shows it: in the coordinates of the files."""
        east, north = self.frame.to_map(position)[0] if self.frame else floats(position) / self.metres_per_unit
        decimals = 6 if self.frame and self.frame.is_in_degrees else 1
        return f"({east:z.{decimals}f}, {north:z.{decimals}f})"

    def lengths(self, routes: Sequence[FloatArray]) -> list[float]:
        """Return the true length of each route on the ground, in m. That is free of a map's scale error."""
        points = np.concatenate(routes)
        if self.frame:
            on_map = self.frame.to_map(points)
            steps = distances_on_the_ground(self.frame.crs, on_map[:-1], on_map[1:])
        else:
            steps = np.hypot(*np.diff(points, axis=0).T)
        along = np.concatenate([[0.0], steps.cumsum()])
        counts = np.array([len(route) for route in routes])
        return list(np.round(along[counts.cumsum() - 1] - along[counts.cumsum() - counts], 3).tolist())


def layers_on_a_plan(files: Mapping[str, MapFile], options: MapOptions, remarks: Remarks) -> tuple[list[Layer], Plan]:
    """Return the files with their shapes on one plan, which lies in the coordinate system of the lines."""
    names = sorted(files, key=lambda name: (not any(shape.kind == LINE for shape in files[name].shapes), name))
    points = {name: np.concatenate([part for shape in files[name].shapes for part in shape.parts]) for name in names}
    systems = _systems(files, points, options)
    crs = systems[names[0]]
    for name in names:
        with error_prefix(f"{name}: "):
            if (own := systems[name]) and crs:
                points[name] = converted(points[name], own, crs)
            elif own or crs:
                raise InputError(
                    f"of this file and {names[0]}, only one has map coordinates. Export both in one system."
                )
    if len(used := sorted(set(map(str, systems.values())))) > 1:
        remarks.notes.append(f"The files are in {' and '.join(used)}. All coordinates were converted to {crs}.")
    middle = np.sort(np.concatenate(list(points.values())) @ [1, 1j])[sum(map(len, points.values())) // 2]
    centre = floats([[middle.real, middle.imag]])
    if crs is None:
        with error_prefix("unit: "):
            plan = Plan(None, units.LENGTH.scale(options.unit or "m")[0])
        remarks.notes += ["The coordinates on the map are taken to be metres."] * (options.unit is None)
    else:
        plan = Plan(MapFrame.around(crs, centre))
        remarks.notes += [f"The map is in {crs}, so the given unit is not used."] * (options.unit is not None)
        if plan.frame and plan.frame.is_in_degrees and abs(middle.real) <= 90:
            # The other order would be a place on the earth too, so only the user can notice it.
            remarks.notes.append(
                f"The map lies at {abs(middle.imag):.2f}° {'NS'[int(middle.imag < 0)]}, "
                f"{abs(middle.real):.2f}° {'EW'[int(middle.real < 0)]}. If that is the wrong place, its lengths are "
                "wrong too: the longitude must come before the latitude."
            )
    layers = []
    for name in names:
        with error_prefix(f"{name}: "):
            _check_width(files[name].shapes, points[name], centre, plan)
            title = files[name].members.get("name")
            shapes = with_points(files[name].shapes, plan.from_map(points[name]))
        layers.append(Layer(name, title if isinstance(title, str) else "", shapes))
    return layers, plan


def _systems(
    files: Mapping[str, MapFile], points: Mapping[str, FloatArray], options: MapOptions
) -> dict[str, str | None]:
    """Return the coordinate system of each file. Those that name none are judged together, since one may be a point."""
    named: dict[str, str | None] = {name: file.crs for name, file in files.items() if file.crs}
    others = [name for name in points if name not in named]
    if not others:
        first = next((name for name in points if named[name] == options.crs), next(iter(points)))
        with error_prefix(f"{first}: "):
            files[first].system(points[first], options.crs, False)  # refuses a crs that contradicts the files
        return dict(named)
    is_small = {name: bool((np.abs(points[name]) <= (360, 90)).all()) for name in others}
    if len(files) > 1 and (stated := options.crs or next((named[name] for name in points if name in named), None)):
        if not MapFrame(stated, (0, 0)).is_in_degrees:
            return named | {name: LONGITUDE_AND_LATITUDE if is_small[name] else stated for name in others}
        if all(is_small.values()):
            return dict.fromkeys(others, options.crs or LONGITUDE_AND_LATITUDE) | named
    with error_prefix(f"{', '.join(others)}: "):
        all_points = np.concatenate([points[name] for name in others])
        return {
            **dict.fromkeys(others, files[others[0]].system(all_points, options.crs, options.unit is not None)),
            **named,
        }


def _check_width(shapes: Sequence[Shape], points: FloatArray, centre: FloatArray, plan: Plan) -> None:
    if plan.frame:
        distances = distances_on_the_ground(plan.frame.crs, np.broadcast_to(centre, points.shape), points)
    else:
        distances = np.hypot(*(points - centre).T) * plan.metres_per_unit
    if distances.max() > WIDEST_NETWORK / 2:
        last_points = np.cumsum([sum(map(len, shape.parts)) for shape in shapes])
        stray = shapes[int(np.searchsorted(last_points, distances.argmax(), side="right"))]
        raise InputError(
            f"{stray.label} lies {distances.max() / 1000:,.0f} km from the middle of the network, but at most "
            f"{WIDEST_NETWORK // 2000} km are allowed. Check its coordinates, their order and their system."
        )
