"""A synthetic year of outdoor temperatures, and what a room needs in it."""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats

_COLDEST_HOUR, _YEAR = 24 * 24 + 5, 8760  # before dawn on 25 January
_SPELLS_A_YEAR = np.array([13, 23, 37, 59, 83])
_DAYTIME = slice(8, 18)


def synthetic_year(mean: float, yearly_amplitude: float, daily_amplitude: float, lowest: float) -> FloatArray:
    """Waves of a year and a day, and five of some days that are strongest in winter. All meet at the lowest."""
    angle = 2 * pi * (np.arange(_YEAR) - _COLDEST_HOUR) / _YEAR
    spells = np.cos(angle[:, None] * _SPELLS_A_YEAR).mean(axis=1) * (0.75 + 0.25 * np.cos(angle))
    depth = mean - yearly_amplitude - daily_amplitude - lowest
    return floats(mean - yearly_amplitude * np.cos(angle) - daily_amplitude * np.cos(365 * angle) - depth * spells)


def gains_of_a_day(always: float, by_day: float) -> FloatArray:
    gains = np.full(24, always)
    gains[_DAYTIME] += by_day
    return gains


def steady_need(heat_loss: float, set_point: float, outdoor: FloatArray, gains: Floats) -> FloatArray:
    """The heat that holds the set point; negative where cooling would."""
    return floats(heat_loss * (set_point - outdoor) - gains)
