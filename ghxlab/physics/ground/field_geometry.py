"""The geometry of a borefield, and groups of boreholes that behave so similarly that they can be solved as one."""

from dataclasses import dataclass
from math import pi
from typing import Self

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

from ghxlab.arrays import FloatArray, floats

_MIN_GROUPS, _MAX_GROUPS = 20, 64
# These two were chosen on random fields, so that grouping changes the g-function by about 1 % at most.
_DEVIATION = 0.04  # the allowed root-mean-square distance of the boreholes' features from their groups' means
_WEIGHT_OF_DEPTH = 1.5
_ROUNDING = 1e-7  # boreholes whose features differ by less are identical


@dataclass(frozen=True)
class Geometry:
    """The size and position of each borehole. The fields are tuples, so that a geometry can be the key of a cache."""

    depth: tuple[float, ...]  # m, [borehole]: the active length
    buried_depth: tuple[float, ...]  # m, [borehole]: from the surface to the top of the active length
    radius: tuple[float, ...]  # m, [borehole]
    x: tuple[float, ...]  # m, [borehole]
    y: tuple[float, ...]  # m, [borehole]

    def distances(self) -> FloatArray:
        """Return the distances between the boreholes' axes in m, as [borehole, borehole]."""
        places = np.column_stack([self.x, self.y])
        return floats(cdist(places, places))


@dataclass(frozen=True)
class Groups:
    """A division of the boreholes into groups. The members of a group share their unknowns in the ground solver."""

    member: tuple[int, ...]  # [borehole]: the number of its group
    share: tuple[float, ...]  # [borehole]: its share of that group's heat flow

    @classmethod
    def singles(cls, count: int) -> Self:
        """Return a division in which each borehole is a group of its own."""
        return cls(tuple(range(count)), (1.0,) * count)

    @classmethod
    def of_alike(
        cls, geometry: Geometry, conductance: FloatArray, heats: list[FloatArray], traits: list[FloatArray]
    ) -> Self:
        """Return groups of boreholes whose heat flows develop similarly, found by Ward's clustering.

        All arrays are [borehole]. Within a group, heat is shared in proportion to the `conductance`. Boreholes are
        compared by three kinds of features: how each estimate of their heat flows in `heats` differs from that
        proportion, the depths of their two ends, and the further `traits`, in which a difference of 1 is large.

        Mirror images always share a group; other boreholes do so only in a large field. This is plain numerics.
        """
        depth, top = floats(geometry.depth), floats(geometry.buried_depth)
        if len(depth) == 1:
            return cls.singles(1)
        nominal = conductance / conductance.sum()
        heat_ratios = [2 * each / (np.abs(each) + nominal * np.abs(each).sum()) for each in heats]
        ends = _WEIGHT_OF_DEPTH * np.array([top, top + depth]) / depth.mean()
        tree = linkage(np.column_stack([*heat_ratios, *ends, *traits]), "ward")
        distinct_count = 1 + np.count_nonzero(tree[:, 2] > _ROUNDING)
        # Each merger adds half the square of its height to the sum of the squared deviations within the groups.
        sufficient_count = 1 + np.count_nonzero(np.cumsum(tree[:, 2] ** 2 / 2) > len(depth) * _DEVIATION**2)
        count = min(int(distinct_count), max(int(sufficient_count), _MIN_GROUPS), _MAX_GROUPS)
        clusters = fcluster(tree, count, "maxclust")
        # Numbered by their first borehole, the same groups always give the same key of the cache.
        _, firsts, cluster = np.unique(clusters, return_index=True, return_inverse=True)
        member = np.argsort(np.argsort(firsts))[cluster]
        share = conductance / np.bincount(member, conductance)[member]
        return cls(tuple(member.tolist()), tuple(share.round(12).tolist()))

    @property
    def count(self) -> int:
        return max(self.member) + 1


def rough_resistances(geometry: Geometry, conductivity: float, reach: float) -> FloatArray:
    """Return a rough estimate of how much each borehole cools each other one, in K/W, as [borehole, borehole].

    R_ij = g L_ij / (2π λ H_i H_j), with g = ½ ln(1 + (reach / d)²). H are the two depths, L_ij the length over which
    the boreholes lie side by side, d their distance (the radius, for i = j), and λ the conductivity in W/(m K). `reach`
    is the distance that heat has spread, in m. The estimate is ghxlab's own, and only serves to find the groups.
    """
    top, depth = floats(geometry.buried_depth), floats(geometry.depth)
    side_by_side = np.maximum(np.minimum.outer(top + depth, top + depth) - np.maximum.outer(top, top), 0)
    distances = geometry.distances() + np.diag(geometry.radius)
    g = np.log1p((reach / distances) ** 2) / 2
    return floats(g * side_by_side / (2 * pi * conductivity * np.outer(depth, depth)))
