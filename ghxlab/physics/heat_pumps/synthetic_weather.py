"""A synthetic year of outdoor temperatures, and the heat that a building zone needs in it."""

from math import pi

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats

_YEAR = 8760  # h
_COLDEST_HOUR = 24 * 24 + 5  # before dawn on 25 January
_SPELLS_A_YEAR = np.array([13, 23, 37, 59, 83])  # the frequencies of the cold and warm spells
_DAYTIME = slice(8, 18)  # hours of the day


def synthetic_year(mean: float, yearly_amplitude: float, daily_amplitude: float, lowest: float) -> FloatArray:
    """Return 8760 hourly outdoor temperatures in °C. The model is ghxlab's own, and describes no real place.

    T = mean - A_year cos φ - A_day cos(365 φ) - A_spell s(φ). The angle φ runs through 2π in a year, from the coldest
    hour, and the amplitudes A are in K. s is the mean of five cosines with periods of 4 to 28 days, and is twice as
    strong in winter as in summer. All waves are lowest in the coldest hour, and A_spell is set so that T is `lowest`
    then. This needs `lowest` ≤ mean - A_year - A_day.
    """
    angle = 2 * pi * (np.arange(_YEAR) - _COLDEST_HOUR) / _YEAR
    spells = np.cos(angle[:, None] * _SPELLS_A_YEAR).mean(axis=1) * (0.75 + 0.25 * np.cos(angle))
    spell_amplitude = mean - yearly_amplitude - daily_amplitude - lowest
    return floats(
        mean - yearly_amplitude * np.cos(angle) - daily_amplitude * np.cos(365 * angle) - spell_amplitude * spells
    )


def gains_of_a_day(always: float, by_day: float) -> FloatArray:
    """Return the internal heat gains, in W, for 24 hours: `always`, plus `by_day` from 08:00 to 18:00."""
    gains = np.full(24, always)
    gains[_DAYTIME] += by_day
    return gains


def steady_heating_load(heat_loss: float, set_point: float, outdoor: FloatArray, gains: Floats) -> FloatArray:
    """Return the heating power, in W, that holds a zone at its set point. It is negative if the zone needs cooling.

    Q = UA (T_set - T_outdoor) - gains is the steady heat balance. UA is the `heat_loss` coefficient in W/K.
    """
    return floats(heat_loss * (set_point - outdoor) - gains)
