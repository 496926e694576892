"""How the segments of all boreholes cool each other, as Carson transforms: p times the Laplace transform.

The finite line source (Cimmino and Bernier 2014) is an integral over s from 1 / √(4 a t) on. So each s acts
after a delay of 1 / (4 a s²), and a transform is a weighted sum over one grid of s.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, log, log10, pi, sqrt

import numpy as np
from pygfunction.utilities import segment_ratios
from scipy.special import erf

from ghxlab.arrays import FloatArray, floats
from ghxlab.physics.g_function import Geometry

SEGMENTS = 8
SHARES = floats(segment_ratios(SEGMENTS))  # of the depth; short at the ends, where the load crowds
_RATES_PER_DECADE, _TERMS_PER_DECADE, _SPACING_OF_LN_S = 4.5, 3.5, 0.2


@dataclass(frozen=True)
class Segments:
    """`cooling` is g / (2π λ) per watt at λ = 1, as [rate p, segment, segment], borehole by borehole."""

    rates: FloatArray
    cooling: FloatArray
    time_constants: FloatArray

    def weights(self, transforms: FloatArray) -> FloatArray:
        """The w for which Σ w (1 - exp(-t / τ)) has these transforms; both run along the first axis."""
        basis = 1 / (1 + self.rates[:, None] * self.time_constants)
        return floats(np.tensordot(np.linalg.pinv(basis, rcond=1e-7), transforms, 1))

    def at(self, weights: FloatArray, times: FloatArray) -> FloatArray:
        """The response over time, along the last axis."""
        return floats(np.tensordot(weights, -np.expm1(-times / self.time_constants[:, None]), (0, 0)))


@lru_cache(maxsize=1)
def segments_of(geometry: Geometry, diffusivity: float, horizon: float) -> Segments:
    shortest, longest = 0.1 * min(geometry.radius) ** 2 / diffusivity, 30 * horizon
    decades = log10(longest / shortest)
    rates = 1 / np.geomspace(shortest / 3, longest, ceil(_RATES_PER_DECADE * decades))
    logs = np.arange(log(rates[-1] / (100 * diffusivity)) / 2, log(5 / min(geometry.radius)), _SPACING_OF_LN_S)
    s = np.exp(logs)
    weights = np.exp(-rates[:, None] / (4 * diffusivity * s**2)) * _SPACING_OF_LN_S / (4 * pi * s)

    spans, kind = np.unique([geometry.buried_depth, geometry.depth], axis=1, return_inverse=True)
    edges = spans[0, :, None] + spans[1, :, None] * np.append(0, np.cumsum(SHARES))
    places = np.column_stack([geometry.x, geometry.y])
    distances = np.linalg.norm(places[:, None] - places, axis=2) + np.diag(geometry.radius)
    count, kind = len(places), kind.ravel()
    cooling = np.empty((len(rates), count, SEGMENTS, count, SEGMENTS))
    for number, own in enumerate(edges):
        along = _along_the_depth(own, edges, s)[:, :, kind]
        for one in np.flatnonzero(kind == number):
            across = np.exp(-((s[:, None] * distances[one]) ** 2))
            cooling[:, one] = np.tensordot(weights, along * across[:, None, :, None], 1)
    constants = np.geomspace(shortest, longest, ceil(_TERMS_PER_DECADE * decades))
    return Segments(rates, cooling.reshape(len(rates), count * SEGMENTS, -1), constants)


def _along_the_depth(own: FloatArray, others: FloatArray, s: FloatArray) -> FloatArray:
    """Of sources and their images above the surface, as [s, own segment, other kind of borehole, its segment]."""
    sums = sum(_integral_of_erf(s[:, None, None, None] * (own[:, None, None] + sign * others)) for sign in (-1.0, 1.0))
    return floats(-np.diff(np.diff(sums, axis=1), axis=3) / (np.diff(own)[:, None, None] * np.diff(others)))


def _integral_of_erf(x: FloatArray) -> FloatArray:
    return floats(x * erf(x) + np.expm1(-(x**2)) / sqrt(pi))
