"""Warns of what a map may show twice. All of it counts, since only the user can tell."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ghxlab.files.maps.joining import near_pairs
from ghxlab.files.maps.layers import Plan
from ghxlab.files.maps.options import Remarks, counted

_WIDEST_TRENCH = 2.0  # m, between the axes of supply and return
_SHORTEST_TRENCH = 10.0  # m; a shorter pipe is near others merely because it joins them
_SHARES_OF_A_ROUTE = (0.25, 0.5, 0.75)


def warn_of_pipes_side_by_side(tree: Any, plan: Plan, remarks: Remarks) -> None:
    """Warn of the pipes in an STRtree that have another one beside them, as a drawn return is beside its supply."""
    import shapely

    long = np.flatnonzero(shapely.length(tree.geometries) >= _SHORTEST_TRENCH)
    points = shapely.line_interpolate_point(tree.geometries[long, None], _SHARES_OF_A_ROUTE, normalized=True)
    which, other = near_pairs(tree, points.ravel(), _WIDEST_TRENCH)
    has_neighbour = np.zeros(points.shape, dtype=bool)
    has_neighbour.flat[which[other != long[which // len(_SHARES_OF_A_ROUTE)]]] = True
    if len(middles := points[has_neighbour.all(axis=1), 1]):
        remarks.warnings.append(
            f"Pipes run within {_WIDEST_TRENCH:g} m beside another: {len(middles)} in all, the first at "
            f"{plan.place(middles[0].coords[0])}. Each line stands for supply and return together, so a return that "
            'is drawn too doubles the heat loss. Remove such lines, or give them the property type = "return".'
        )


def warn_of_doubled_consumers(consumers: Sequence[tuple[Any, Mapping[str, Any]]], plan: Plan, remarks: Remarks) -> None:
    """Warn of equal consumers, and of points in buildings. The consumers are sorted pairs of a shape and its keys."""
    import shapely

    if copies := [one[0] for one, other in pairwise(consumers) if one == other]:
        remarks.warnings.append(
            f"Consumers with the same position and the same values all count: {len(copies)} may be copies, the first "
            f"at {plan.place(copies[0].bounds[:2])}."
        )
    shapes = np.array([shape for shape, _ in consumers], dtype=object)
    is_point = shapely.get_dimensions(shapes) == 0
    inside = np.unique(near_pairs(shapely.STRtree(shapes[~is_point]), shapes[is_point], 0.0)[0])
    if len(inside):
        remarks.warnings.append(
            f"A building and a point in it both count as consumers, so a load may count twice. This concerns "
            f"{counted(len(inside), 'point')}, the first at {plan.place(shapes[is_point][inside[0]].coords[0])}."
        )
