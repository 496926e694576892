"""How the segments of all boreholes cool each other, as Carson transforms (p times the Laplace transform).

The finite line source (Cimmino and Bernier 2014) is an integral over a variable s, from 1 / √(4 a t) to infinity,
where a is the ground's diffusivity and t the time. Each s therefore acts after a delay of 1 / (4 a s²), and the
transform at a rate p is a weighted sum over one grid of s. No steps in time are needed.

The boreholes of a group share their unknowns, but each keeps its own position and depth. This is a Galerkin
projection, so the error of the field's total heat is of second order in the differences within a group.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import ceil, log, log10, pi, sqrt

import numpy as np
from scipy.sparse import csr_array
from scipy.special import erf

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.ground.field_geometry import Geometry, Groups

_RATES_PER_DECADE, _TERMS_PER_DECADE, _SPACING_OF_LN_S = 4.5, 3.5, 0.25
_MAX_LEVELS, _VALUES_AT_ONCE = 64, 2_000_000
_OUT_OF_REACH = 30.0  # exp(-30) is as good as 0


@dataclass(frozen=True)
class Segments:
    """The transforms of a field's response, and the way back to time.

    `cooling` is g / (2π λ) for each watt at a conductivity λ of 1 W/(m K). Its axes are [rate p, segment, segment],
    with the segments of one group after another.
    """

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
def segments_of(
    geometry: Geometry, groups: Groups, edges: tuple[float, ...], diffusivity: float, shortest: float, horizon: float
) -> Segments:
    """The response of a field from the time `shortest` to the `horizon`, both in seconds.

    The `edges` cut each borehole into segments. They are shares of its depth, from 0 at the top to 1 at the bottom.
    """
    longest = 30 * horizon
    decades = log10(longest / shortest)
    rates = 1 / np.geomspace(shortest / 3, longest, ceil(_RATES_PER_DECADE * decades))
    s = np.exp(np.arange(log(rates[-1] / (100 * diffusivity)) / 2, log(5 / min(geometry.radius)), _SPACING_OF_LN_S))
    weights = np.exp(-rates[:, None] / (4 * diffusivity * s**2)) * _SPACING_OF_LN_S / (4 * pi * s)

    from_neighbours = _from_neighbours(geometry, groups, floats(edges), s)
    cooling = np.tensordot(weights[:, : len(from_neighbours)], from_neighbours, 1)
    own = np.arange(groups.count)
    cooling[:, own, :, own] += np.einsum("ps,gsab->gpab", weights, _from_themselves(geometry, groups, floats(edges), s))
    size = groups.count * (len(edges) - 1)
    constants = np.geomspace(shortest, longest, ceil(_TERMS_PER_DECADE * decades))
    return Segments(rates, cooling.reshape(len(rates), size, size), constants)


def _from_themselves(geometry: Geometry, groups: Groups, edges: FloatArray, s: FloatArray) -> FloatArray:
    """The integrand of what each borehole does to its own wall, as [group, s, segment, segment]."""
    sizes, kind = np.unique([geometry.buried_depth, geometry.depth, geometry.radius], axis=1, return_inverse=True)
    in_group = np.zeros((sizes.shape[1], groups.count))
    np.add.at(in_group, (kind.ravel(), np.array(groups.member)), floats(groups.share) ** 2)
    integrand = np.zeros((groups.count, len(s), len(edges) - 1, len(edges) - 1))
    for (top, depth, radius), shares in zip(sizes.T, in_group, strict=True):
        lengths = depth * np.diff(edges)
        along = _along_the_depth(top + depth * edges, s) / np.outer(lengths, lengths)
        for group in np.flatnonzero(shares):
            integrand[group] += shares[group] * np.exp(-((s * radius) ** 2))[:, None, None] * along
    return integrand


def _from_neighbours(geometry: Geometry, groups: Groups, edges: FloatArray, s: FloatArray) -> FloatArray:
    """The integrand of what the boreholes do to each other, as [s, group, segment, group, segment].

    It is a factor across the field, exp(-s² d²) at the distance d, times a factor along the depth. The second is
    computed once, between levels that all boreholes share. The large s, which reach no neighbour, are left out.
    """
    # Boreholes of one group with the same top and depth form a family, whose members differ only across the field.
    families, family = np.unique([groups.member, geometry.buried_depth, geometry.depth], axis=1, return_inverse=True)
    summed = csr_array((floats(groups.share), (family.ravel(), np.arange(len(groups.member)))))
    starts = np.searchsorted(families[0], np.arange(groups.count + 1))
    levels, per_metre = _on_shared_levels(families[1, :, None] + families[2, :, None] * edges)
    squares = geometry.distances() ** 2
    np.fill_diagonal(squares, np.inf)

    s = s[s**2 * squares.min() < _OUT_OF_REACH]
    integrand = np.zeros((len(s), groups.count, len(edges) - 1, groups.count, len(edges) - 1))
    at_once = max(_VALUES_AT_ONCE // max(squares.size, per_metre.size), 1)
    for first in range(0, len(s), at_once):
        part = slice(first, first + at_once)
        across = np.array([summed @ (summed @ _fading(each**2 * squares)).T for each in s[part]])
        sensed = per_metre.reshape(-1, len(levels) - 1) @ _along_the_depth(levels, s[part])
        _sum_pairs(integrand[part], across, sensed.reshape(-1, *per_metre.shape), per_metre, starts)
    return integrand


def _sum_pairs(out: FloatArray, across: FloatArray, sensed: FloatArray, sources: FloatArray, starts: IntArray) -> None:
    """Sums over the families of each pair of groups. The response is reciprocal, so half of the pairs are enough."""
    for group, (first, last) in enumerate(pairwise(starts)):
        arriving = across[:, first:, first:last] @ sources[first:last].reshape(last - first, -1)
        each = sensed[:, first:] @ arriving.reshape(sensed[:, first:].shape).swapaxes(2, 3)
        pairs = np.add.reduceat(each, starts[group:-1] - first, axis=1)
        out[:, group:, :, group] = pairs
        out[:, group, :, group:] = pairs.transpose(0, 3, 1, 2)


def _on_shared_levels(edges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Levels below the surface, and each segment's watt spread between them, in W/m as [family, segment, layer].

    With few different depths, the levels are the edges of the segments themselves, and nothing is lost.
    """
    levels = np.unique(edges)
    if len(levels) > _MAX_LEVELS:
        shares = np.linspace(0, 1, _MAX_LEVELS // 2)
        levels = np.append(np.quantile(levels, shares), levels[0] + np.ptp(levels) * shares)
    levels = np.unique(levels.round(6))
    share_above = np.clip((levels - edges[:, :-1, None]) / np.diff(edges)[:, :, None], 0, 1)
    return levels, floats(np.diff(share_above) / np.diff(levels))


def _along_the_depth(levels: FloatArray, s: FloatArray) -> FloatArray:
    """The factor between the layers within these levels and their images above the surface: [s, layer, layer]."""
    upper, lower = np.triu_indices(len(levels))
    sums = np.empty((len(s), len(levels), len(levels)))
    sums[:, upper, lower] = sums[:, lower, upper] = sum(
        _integral_of_erf(s[:, None] * (levels[lower] + sign * levels[upper])) for sign in (-1.0, 1.0)
    )
    return floats(-np.diff(np.diff(sums, axis=1), axis=2))


def _integral_of_erf(x: FloatArray) -> FloatArray:
    return floats(x * erf(x) + np.expm1(-(x**2)) / sqrt(pi))


def _fading(exponent: FloatArray) -> FloatArray:
    # Numbers that underflow would slow down every product that follows.
    return floats(np.exp(-np.minimum(exponent, 2 * _OUT_OF_REACH)))
