"""The wire-to-water efficiency of circulators, and grades for pumping power.

The wire-to-water efficiency is the hydraulic power divided by the electric power. Equation and table numbers refer to
Gagné-Boisvert (2017).
"""

import numpy as np
from numpy.typing import NDArray

from ghxlab.arrays import FloatArray, Floats, floats, ratio

# The factor a and the exponent b in `class_efficiency`.
_REGRESSIONS = {"best": (0.404, 0.0886), "high": (0.321, 0.115), "low": (0.118, 0.249), "COSTIC": (0.0646, 0.344)}
# The hydraulic powers, in W, for which each class holds.
CLASS_RANGES = {**dict.fromkeys(_REGRESSIONS, (0.0, 300.0)), "reference": (1.0, 2500.0)}
OFF_NOMINAL_RANGE = (0.75, 1.25)  # flow divided by nominal flow

# The maximum pump power for grades A to D, in W per kW of the heat pump's capacity
# (table 4.1, after Kavanaugh and Rafferty 2015).
HYDRAULIC_GRADES = (10.5, 16, 21, 32)
ELECTRIC_GRADES = (13, 19, 25, 36)

_LOAD_PROFILE = (0.06, 0.15, 0.35, 0.44)  # the share of the time at 100, 75, 50 and 25 % of the flow (eq. 2.4)


def class_efficiency(hydraulic_power: Floats, name: str) -> FloatArray:
    """Return the efficiency η, from 0 to 1, of a circulator of the named class at its best efficiency point.

    η = a P^b, where P is the hydraulic power in W, up to 300 W. a and b are regression constants: eqs. 4.4 to 4.6 for
    "best", "high" and "low", and eq. 2.2 for "COSTIC", the circulators of 2003. The class "reference" has
    η = P / `reference_power`, from 1 to 2500 W.

    >>> class_efficiency(50.0, "COSTIC").round(2).item()
    0.25
    """
    if name == "reference":
        return ratio(hydraulic_power, reference_power(hydraulic_power))
    factor, exponent = _REGRESSIONS[name]
    return floats(factor * hydraulic_power**exponent)


def costic_from_electric(electric_power: Floats) -> FloatArray:
    """Return the efficiency η, from 0 to 1, of a circulator of 2003 from its electric power.

    η = 0.0211 P^0.467, where P is the electric power in W, below 1000 W (eq. 2.1).
    """
    return floats(0.0211 * electric_power**0.467)


def reference_power(hydraulic_power: Floats) -> FloatArray:
    """Return the electric power, in W, of the reference circulator of the European regulation.

    P_ref = 1.7 P + 17 (1 - exp(-0.3 P)), where P is the hydraulic power in W, from 1 to 2500 W (eq. 2.3).
    """
    return floats(1.7 * hydraulic_power + 17 * (1 - np.exp(-0.3 * hydraulic_power)))


def efficiency_index(hydraulic_power: Floats, part_load_powers: FloatArray) -> FloatArray:
    """Return the energy efficiency index (EEI) of a circulator. It has no unit, and lower is better.

    EEI = 0.49 (0.06 P100 + 0.15 P75 + 0.35 P50 + 0.44 P25) / P_ref (eqs. 2.4 and 2.5). P100 to P25 are the
    `part_load_powers`: the electric powers in W at 100, 75, 50 and 25 % of the flow. P_ref is the `reference_power`,
    which holds for a hydraulic power from 1 to 2500 W.
    """
    return floats(0.49 * np.dot(_LOAD_PROFILE, part_load_powers) / reference_power(hydraulic_power))


def off_nominal_factor(flow_ratio: Floats) -> FloatArray:
    """Return the efficiency at another flow, divided by the efficiency at the nominal flow.

    The factor is 1 - c ((r - 1) / 0.25)², where r is the flow divided by the nominal flow. Section 4.4.2 finds that the
    efficiency falls by 4 to 9 % at r = 0.75, and by 1 to 8 % at r = 1.25; it has no data beyond these flows. c is the
    middle of each span: 0.065 below r = 1, and 0.045 above. The parabolas and the minimum of 0.1 are ghxlab's choice.
    """
    loss = np.where(flow_ratio < 1, 0.065, 0.045) * ((flow_ratio - 1) / 0.25) ** 2
    return floats(np.maximum(1 - loss, 0.1))


def grade(pump_power: Floats, heat_pump_capacity: Floats, limits: tuple[float, ...]) -> NDArray[np.object_]:
    """Return the grade A, B, C, D or F for the pump power per kW of capacity, or "" where the power is NaN.

    Both powers are in W. `limits` is `HYDRAULIC_GRADES` or `ELECTRIC_GRADES`, to match the kind of pump power.
    """
    per_kilowatt = np.atleast_1d(1000 * pump_power / heat_pump_capacity)
    letters = np.array([*"ABCDF", ""], dtype=object)
    return letters[np.searchsorted([*limits, np.inf], per_kilowatt)]
