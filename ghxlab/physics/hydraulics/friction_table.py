"""A table of `friction.darcy_factor` with the transition "blend", for networks that are solved thousands of times.

It holds f Re as a parabola in each of many narrow cells of Re. That is exact in laminar and transitional flow. The
cells are those of the leading bits of a floating-point number, so finding one needs no logarithm.
"""

import numpy as np

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.hydraulics.friction import darcy_factor

ACCURACY = 1e-5  # the relative error of f stays below this
MOST_ROUGHNESSES = 300  # each takes 37 kB

_UNIT = 100.0  # of Re; with it, both ends of the transition fall on borders of cells
_LOWEST, _HIGHEST = 2.0**3, 2.0**27  # in that unit; beyond them, f Re stays as it is there
_DROPPED_BITS = 46  # of the 52 after the binary point, which leaves 64 cells for each doubling


class FrictionTable:
    """The friction factors of one law, for each of the relative roughnesses, [element]."""

    def __init__(self, law: str, relative_roughness: FloatArray) -> None:
        distinct, kind = np.unique(relative_roughness, return_inverse=True)
        first, last = _cell(np.array([_LOWEST, _HIGHEST]))
        borders = (np.arange(first, last + 2) << _DROPPED_BITS).view(np.float64)
        left, right = borders[:-1], borders[1:]
        middle = (left + right) / 2

        def product(places: FloatArray) -> FloatArray:
            reynolds = np.tile(_UNIT * places, (len(distinct), 1))
            return reynolds * darcy_factor(reynolds, distinct[:, None], law, "blend")

        at_borders, at_middle = product(borders), product(middle)
        at_left, at_right = at_borders[:, :-1], at_borders[:, 1:]
        square = 2 * (at_left + at_right - 2 * at_middle) / (right - left) ** 2
        linear = (at_right - at_left) / (right - left) - 2 * square * middle
        constant = at_middle - (linear + square * middle) * middle
        self._coefficients = constant.ravel(), linear.ravel(), square.ravel()
        self._offset: IntArray = (kind * len(middle) - first)[:, None]

    def at(self, reynolds: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return f Re, and the derivative of f Re² by Re, at Reynolds numbers that are [element, point]."""
        place = np.clip(reynolds * (1 / _UNIT), _LOWEST, _HIGHEST)
        cell = _cell(place) + self._offset
        constant, linear, square = (each.take(cell) for each in self._coefficients)
        linear *= place
        square *= place * place
        product = constant + linear + square
        return product, product + linear + 2 * square


def _cell(places: FloatArray) -> IntArray:
    return places.view(np.int64) >> _DROPPED_BITS
