"""The g-function of a borefield: the finite line source at uniform wall temperature, from pygfunction."""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, log

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree
from scipy.special import exp1

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import SolverError

# Before a Fourier number of 25, pygfunction's steps may diverge; by then heat has reached 30 radii.
_FIRST_FOURIER, _FIRST_REACH = 25.0, 30.0
_MOST_FOR_SIMILARITIES, _MOST_UNEQUAL, _DEPTH_CLASSES = 12, 18, 4
_SAMPLES_PER_DECADE = 100


@dataclass(frozen=True)
class Geometry:
    """One value for each borehole, as tuples so that the whole geometry is a cache's key."""

    depth: tuple[float, ...]
    buried_depth: tuple[float, ...]
    radius: tuple[float, ...]
    x: tuple[float, ...]
    y: tuple[float, ...]


def g_function(geometry: Geometry, diffusivity: float, times: FloatArray, horizon: float) -> FloatArray:
    """At times from 1 s to the horizon. A load of q W/m lowers the walls by q g / (2π λ)."""
    return floats(np.interp(np.log(times), *_sampled(geometry, diffusivity, horizon)))


def has_depth_classes(geometry: Geometry) -> bool:
    """Whether boreholes of like depth are taken as equal, which large fields need to stay quick."""
    kinds = set(zip(geometry.depth, geometry.buried_depth, geometry.radius, strict=True))
    return len(geometry.depth) > _MOST_UNEQUAL and len(kinds) > _DEPTH_CLASSES


@lru_cache(maxsize=64)
def _sampled(geometry: Geometry, diffusivity: float, horizon: float) -> tuple[FloatArray, FloatArray]:
    """Infinite line sources, corrected by what pygfunction finds on a geometric grid of times."""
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
    from pygfunction.borefield import Borefield

    sizes = np.array([geometry.depth, geometry.buried_depth, geometry.radius])
    count, kinds = sizes.shape[1], np.unique(sizes, axis=1).shape[1]
    if has_depth_classes(geometry):
        sizes = _in_classes(sizes)
    is_small = count <= _MOST_FOR_SIMILARITIES or (count <= _MOST_UNEQUAL and kinds > _DEPTH_CLASSES)
    # pygfunction's default of one further group errs by up to 15 % where depths differ.
    grouping = {"kClusters": 8 if kinds == 1 else 16}
    method, options = ("similarities", {"approximate_FLS": True}) if is_small else ("equivalent", grouping)
    x, y = floats(geometry.x) - geometry.x[0], floats(geometry.y) - geometry.y[0]
    return floats(Borefield(*sizes, x, y).evaluate_g_function(diffusivity, times, method=method, options=options))


def _in_classes(sizes: FloatArray) -> FloatArray:
    """Each borehole takes the mean sizes of those nearest to it in depth (Lloyd's method)."""
    depth = sizes[0]
    centres = np.linspace(depth.min(), depth.max(), 2 * _DEPTH_CLASSES + 1)[1::2]
    for _ in range(10):
        member = np.unique(np.abs(depth[:, None] - centres).argmin(axis=1), return_inverse=True)[1]
        centres = floats(np.bincount(member, depth) / np.bincount(member))
    return floats([(np.bincount(member, each) / np.bincount(member))[member] for each in sizes])
