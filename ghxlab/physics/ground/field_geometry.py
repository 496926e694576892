"""Where the boreholes of a field stand, and which of them behave so much alike that they can be solved as one."""

from dataclasses import dataclass
from math import pi
from typing import Self

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

from ghxlab.arrays import FloatArray, floats

_FEWEST_GROUPS, _MAX_GROUPS = 20, 64
# Chosen on random fields, so that grouping changes the g-function by about 1 % at most.
_DEVIATION, _WEIGHT_OF_DEPTH = 0.04, 1.5
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Geometry:
    """One value in metres for each borehole. They are tuples, so that the whole geometry can be a cache's key."""

    depth: tuple[float, ...]
    buried_depth: tuple[float, ...]
    radius: tuple[float, ...]
    x: tuple[float, ...]
    y: tuple[float, ...]

    def distances(self) -> FloatArray:
        """The distances between the axes of all pairs of boreholes."""
        places = np.column_stack([self.x, self.y])
        return floats(cdist(places, places))


@dataclass(frozen=True)
class Groups:
    """For each borehole, the number of its group and its share of that group's heat."""

    member: tuple[int, ...]
    share: tuple[float, ...]

    @classmethod
    def singles(cls, count: int) -> Self:
        """Each borehole is a group of its own."""
        return cls(tuple(range(count)), (1.0,) * count)

    @classmethod
    def of_alike(
        cls, geometry: Geometry, conductance: FloatArray, heats: list[FloatArray], traits: list[FloatArray]
    ) -> Self:
        """Groups of boreholes whose heat develops alike, found by Ward's clustering.

        Within a group, the heat is shared in proportion to the `conductance`. So its members should agree in how the
        estimates in `heats` compare with that, in the depths of their ends, and in the further `traits`, where a
        difference of 1 is a large one. Mirror images always share a group; others do so only in a large field.
        """
        depth, top = floats(geometry.depth), floats(geometry.buried_depth)
        if len(depth) == 1:
            return cls.singles(1)
        nominal = conductance / conductance.sum()
        ratios = [2 * each / (np.abs(each) + nominal * np.abs(each).sum()) for each in heats]
        ends = _WEIGHT_OF_DEPTH * np.array([top, top + depth]) / depth.mean()
        tree = linkage(np.column_stack([*ratios, *ends, *traits]), "ward")
        distinct = 1 + np.count_nonzero(tree[:, 2] > _ROUNDING)
        # Each merger adds half the square of its height to the sum of the squared deviations within the groups.
        enough = 1 + np.count_nonzero(np.cumsum(tree[:, 2] ** 2 / 2) > len(depth) * _DEVIATION**2)
        clusters = fcluster(tree, min(int(distinct), max(int(enough), _FEWEST_GROUPS), _MAX_GROUPS), "maxclust")
        # Numbered by their first borehole, the same groups always give the same key of the cache.
        _, firsts, cluster = np.unique(clusters, return_index=True, return_inverse=True)
        member = np.argsort(np.argsort(firsts))[cluster]
        share = conductance / np.bincount(member, conductance)[member]
        return cls(tuple(member.tolist()), tuple(share.round(12).tolist()))

    @property
    def count(self) -> int:
        return max(self.member) + 1


def rough_resistances(geometry: Geometry, conductivity: float, reach: float) -> FloatArray:
    """A rough estimate, in K/W, of how much each borehole cools each other one once heat has spread by `reach` metres.

    Each borehole is one line source that acts where the two lie side by side. It only serves to find the groups.
    """
    top, depth = floats(geometry.buried_depth), floats(geometry.depth)
    side_by_side = np.maximum(np.minimum.outer(top + depth, top + depth) - np.maximum.outer(top, top), 0)
    distances = geometry.distances() + np.diag(geometry.radius)
    g = np.log1p((reach / distances) ** 2) / 2
    return floats(g * side_by_side / (2 * pi * conductivity * np.outer(depth, depth)))
