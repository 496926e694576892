"""How the walls of a plant's boreholes answer a load."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ghxlab.analysis.ground.ground_properties import ground_heat_capacity
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray
from ghxlab.errors import require
from ghxlab.model.plant.borefield import Borefield
from ghxlab.model.plant.site import Ground
from ghxlab.size_limits import MAX_SIMULATED_BOREHOLES

if TYPE_CHECKING:
    from ghxlab.physics.ground.field_geometry import Geometry

PURPOSE = "the ground's temperatures depend on it"


@dataclass(frozen=True)
class GroundResponse:
    """Of the open boreholes; closed ones take no part."""

    geometry: "Geometry"
    conductivity: float
    diffusivity: float

    @classmethod
    def of(cls, site: Ground | None, field: Borefield, depth: FloatArray, results: Results) -> "GroundResponse":
        # Imported here: it would slow every start.
        from ghxlab.physics.ground.field_geometry import Geometry

        site, is_open = site or Ground(), field.is_open
        conductivity = needed(site.conductivity, "ground.conductivity", PURPOSE)
        count = np.count_nonzero(is_open)
        require(count > 0, "all valves are closed, so nothing can flow; open at least one")
        require(
            count <= MAX_SIMULATED_BOREHOLES, f"a simulation takes {MAX_SIMULATED_BOREHOLES} boreholes, not {count}"
        )
        radius = field.needed("diameter", PURPOSE, is_open[:, None]) / 2
        columns = depth, field.column("buried_depth", 0.0), radius, *_places(field)
        geometry = Geometry(*(tuple(column[is_open, 0].tolist()) for column in columns))
        _check_apart(field, geometry)
        if np.isnan(field.column("buried_depth")).any():
            results.assume("Boreholes without a buried_depth begin at the surface.")
        results.assume("No groundwater flows.")
        return cls(geometry, conductivity, conductivity / ground_heat_capacity(site, results))

    @property
    def length(self) -> float:
        return sum(self.geometry.depth)

    def g(self, times: FloatArray, horizon: float) -> FloatArray:
        """At one wall temperature for all."""
        from ghxlab.physics.ground.g_function import g_function

        return g_function(self.geometry, self.diffusivity, times, horizon)

    def own_g(self, times: FloatArray) -> FloatArray:
        """By how much more a borehole cools its own wall than that of a typical other one."""
        from scipy.spatial.distance import pdist

        from ghxlab.physics.ground.step_responses import line_source

        if len(self.geometry.x) == 1:
            return np.zeros_like(times)
        apart = np.exp(np.log(pdist(np.column_stack([self.geometry.x, self.geometry.y]))).mean())
        near, far = (line_source(self.diffusivity * times / each**2) for each in (np.mean(self.geometry.radius), apart))
        return near - far


def _places(field: Borefield) -> tuple[FloatArray, FloatArray]:
    if np.count_nonzero(field.is_open) == 1:
        return field.column("x", 0.0), field.column("y", 0.0)
    if not field.is_listed:
        needed(None if np.isnan(field.column("x")).any() else True, "field.spacing", "boreholes cool each other")
    for key in ("x", "y"):
        lacking = np.isnan(field.column(key)) & field.is_open[:, None]
        template = "boreholes.{name}." + key + " is missing; boreholes cool each other, so give each its x and y"
        require(~lacking, template, name=field.labels)
    return field.column("x"), field.column("y")


def _check_apart(field: Borefield, geometry: "Geometry") -> None:
    from scipy.spatial import KDTree

    if len(geometry.x) == 1:
        return
    places, own = np.column_stack([geometry.x, geometry.y]), np.arange(len(geometry.x))
    distances, nearest = map(np.asarray, KDTree(places).query(places, 2))
    other = np.where(nearest[:, 1] == own, nearest[:, 0], nearest[:, 1])
    radius, names = np.array(geometry.radius), field.labels[field.is_open]
    require(
        (distances[:, 1] > radius + radius[other])[:, None],
        "the boreholes {one} and {other} stand on one spot: their axes are {distance:.3g} m apart",
        one=names,
        other=names[other],
        distance=distances[:, 1:],
    )
