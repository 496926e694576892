"""The g-function of a borefield: the finite line source at uniform wall temperature."""

from functools import lru_cache
from math import ceil, log, pi, sqrt

import numpy as np
from pygfunction.borefield import Borefield
from pygfunction.utilities import segment_ratios
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree
from scipy.special import exp1, k0

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.ground.field_geometry import Geometry, Groups, rough_resistances
from ghxlab.physics.ground.segment_responses import segments_of

# Before a Fourier number of 25, pygfunction's steps may diverge; by then heat has reached 30 radii.
_FIRST_FOURIER, _FIRST_REACH = 25.0, 30.0
_MAX_FOR_SIMILARITIES, _MAX_UNEQUAL, _FEW_KINDS = 12, 18, 4
_SAMPLES_PER_DECADE = 100
# pygfunction's own eight segments, so that large and small fields mean the same by a uniform wall.
_EDGES = (0.0, *np.cumsum(segment_ratios(8)).tolist())


def g_function(geometry: Geometry, diffusivity: float, times: FloatArray, horizon: float) -> FloatArray:
    """At times from 1 s to the horizon. A load of q W/m lowers the walls by q g / (2π λ)."""
    return floats(np.interp(np.log(times), *_sampled(geometry, diffusivity, horizon)))


@lru_cache(maxsize=64)
def _sampled(geometry: Geometry, diffusivity: float, horizon: float) -> tuple[FloatArray, FloatArray]:
    """Infinite line sources, corrected by what finite ones give on a geometric grid of times."""
    first = _FIRST_FOURIER * max(geometry.radius) ** 2 / diffusivity
    # The more boreholes, the more their loads shift with time, and the finer the steps must be.
    growth = 1.6 if len(geometry.depth) <= 6 else 1.25
    grid = first * growth ** np.arange(max(ceil(log(horizon / first) / log(growth)), 3) + 1)
    correction = _finite_line_sources(geometry, diffusivity, grid) - _line_sources(geometry, diffusivity, grid)
    times = np.logspace(0, np.log10(grid[-1]), ceil(_SAMPLES_PER_DECADE * np.log10(grid[-1])))
    # At first only the boreholes' ends matter, and they do so with the root of time.
    corrections = CubicSpline(np.log(grid), correction)(np.log(np.maximum(times, first)))
    lines = _line_sources(geometry, diffusivity, times)
    early = np.minimum(np.sqrt(times / first) * lines / np.interp(first, times, lines), 1.0)
    g = lines + corrections * early
    if not np.isfinite(g).all() or g.min() < 0 or (g < 0.995 * np.maximum.accumulate(g)).any():
        raise SolverError(
            "the g-function of this field does not rise steadily; are wide boreholes very near each other?"
        )
    return np.log(times), np.maximum.accumulate(g)


def _line_sources(geometry: Geometry, diffusivity: float, times: FloatArray) -> FloatArray:
    """The mean over the boreholes of ½ E₁(r² / 4αt), from each itself and from its near neighbours."""
    places, weights = np.column_stack([geometry.x, geometry.y]), floats(geometry.depth) / sum(geometry.depth)
    one, other = KDTree(places).query_pairs(_FIRST_REACH * max(geometry.radius), output_type="ndarray").T
    distances = np.concatenate([geometry.radius, np.linalg.norm(places[one] - places[other], axis=1).round(2)])
    distinct, which = np.unique(distances, return_inverse=True)
    shares = np.bincount(which, np.concatenate([weights, weights[one] + weights[other]]))
    return floats(exp1(distinct**2 / (4 * diffusivity * times[:, None])) @ shares / 2)


def _finite_line_sources(geometry: Geometry, diffusivity: float, times: FloatArray) -> FloatArray:
    sizes = np.array([geometry.depth, geometry.buried_depth, geometry.radius])
    count, kinds = sizes.shape[1], np.unique(sizes, axis=1).shape[1]
    options: dict[str, int]
    if count <= _MAX_FOR_SIMILARITIES or (count <= _MAX_UNEQUAL and kinds > _FEW_KINDS):
        method, options = "similarities", {"approximate_FLS": True}
    elif kinds == 1:
        method, options = "equivalent", {"kClusters": 8}
    else:
        # For many unequal boreholes, pygfunction's exact method is slow, and its quick one errs by several per cent.
        return _by_transforms(geometry, diffusivity, times)
    x, y = floats(geometry.x) - geometry.x[0], floats(geometry.y) - geometry.y[0]
    return floats(Borefield(*sizes, x, y).evaluate_g_function(diffusivity, times, method=method, options=options))


def _by_transforms(geometry: Geometry, diffusivity: float, times: FloatArray) -> FloatArray:
    """At each rate, the heat that all boreholes give together while their walls are held 1 K below the ground."""
    depth, radius = floats(geometry.depth), floats(geometry.radius)
    late = np.linalg.solve(rough_resistances(geometry, 1.0, sqrt(diffusivity * times[-1])), np.ones(len(depth)))
    groups = Groups.of_alike(geometry, depth / np.log(_FIRST_REACH * radius.max() / radius), [floats(late)], [])
    segments = segments_of(geometry, groups, _EDGES, diffusivity, radius.max() ** 2 / diffusivity, float(times[-1]))
    heat = floats([np.linalg.solve(each, np.ones(len(each))).sum() for each in segments.cooling])
    transform = 2 * pi * depth.sum() / heat
    # Exponentials follow the difference from an infinite line source much better than the whole response.
    rest = segments.weights(transform - k0(np.sqrt(segments.rates / diffusivity) * radius.max()))
    return floats(exp1(radius.max() ** 2 / (4 * diffusivity * times)) / 2 + segments.at(rest, times))
