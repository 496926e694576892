"""Wire-to-water efficiency of circulators, and grades of pumping (Gagné-Boisvert 2017, chapters 2 and 4)."""

import numpy as np
from numpy.typing import NDArray

from ghxlab.arrays import FloatArray, Floats, floats, ratio

# η = a P^b with P the hydraulic power in W: equations 4.4 to 4.6, and 2.2 for circulators of 2003.
_REGRESSIONS = {"best": (0.404, 0.0886), "high": (0.321, 0.115), "low": (0.118, 0.249), "COSTIC": (0.0646, 0.344)}
# The hydraulic powers, in W, for which each class holds.
CLASS_RANGES = {**dict.fromkeys(_REGRESSIONS, (0.0, 300.0)), "reference": (1.0, 2500.0)}
OFF_NOMINAL_RANGE = (0.75, 1.25)

# The highest W of pump per kW of heat pump for grades A to D (table 4.1, after Kavanaugh and Rafferty 2015).
HYDRAULIC_GRADES, ELECTRIC_GRADES = (10.5, 16, 21, 32), (13, 19, 25, 36)


def class_efficiency(hydraulic_power: Floats, name: str) -> FloatArray:
    """At the best point of a circulator of this size and class.

    >>> class_efficiency(50.0, "COSTIC").round(2).item()
    0.25
    """
    if name == "reference":
        return ratio(hydraulic_power, reference_power(hydraulic_power))
    factor, exponent = _REGRESSIONS[name]
    return floats(factor * hydraulic_power**exponent)


def costic_from_electric(electric_power: Floats) -> FloatArray:
    """η = 0.0211 P^0.467, with P the electric power, below 1000 W (eq. 2.1)."""
    return floats(0.0211 * electric_power**0.467)


def reference_power(hydraulic_power: Floats) -> FloatArray:
    """P_ref = 1.7 P + 17 (1 - exp(-0.3 P)), in W: the yardstick of the European rule (eq. 2.3)."""
    return floats(1.7 * hydraulic_power + 17 * (1 - np.exp(-0.3 * hydraulic_power)))


def efficiency_index(hydraulic_power: Floats, part_load_powers: FloatArray) -> FloatArray:
    """EEI, from the electric powers at 100, 75, 50 and 25 % of the flow (eqs. 2.4 and 2.5)."""
    return floats(0.49 * np.dot([0.06, 0.15, 0.35, 0.44], part_load_powers) / reference_power(hydraulic_power))


def off_nominal_factor(flow_ratio: Floats) -> FloatArray:
    """The share of the best efficiency that is left at another flow.

    Section 4.4.2 finds 4 to 9 % lost at 75 % of the nominal flow, and 1 to 8 % at 125 %.
    Parabolas through the middles of these spans, and a floor of one tenth, are assumed.
    """
    loss = np.where(flow_ratio < 1, 0.065, 0.045) * ((flow_ratio - 1) / 0.25) ** 2
    return floats(np.maximum(1 - loss, 0.1))


def grade(pump_power: Floats, heat_pump_capacity: Floats, limits: tuple[float, ...]) -> NDArray[np.object_]:
    """A, B, C, D or F; empty where the power is not known."""
    per_kilowatt = np.atleast_1d(1000 * pump_power / heat_pump_capacity)
    letters = np.array([*"ABCDF", ""], dtype=object)
    return letters[np.searchsorted([*limits, np.inf], per_kilowatt)]
