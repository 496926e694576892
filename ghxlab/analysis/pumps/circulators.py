"""The public functions for a circulator's efficiency and its energy efficiency index, with their input checked."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument, read_numbers
from ghxlab.model.schema.fields import Choice, Quantity
from ghxlab.physics.pumps import circulators

_FROM_ELECTRIC_POWER = "COSTIC electric"
_POWER_RANGES = circulators.CLASS_RANGES | {_FROM_ELECTRIC_POWER: (0.0, 1000.0)}  # W


def circulator_efficiency(
    power: ArrayLike, efficiency_class: str = "high", *, flow_ratio: ArrayLike = 1.0
) -> FloatArray:
    """Return the wire-to-water efficiency of a circulator of a given size and class (Gagné-Boisvert 2017).

    The wire-to-water efficiency is the hydraulic power (flow × pressure rise) divided by the electric power.

    Parameters
    ----------
    power : float, str or array_like
        The hydraulic power, in W or as a text with its unit. For "COSTIC electric" it is the electric power.
    efficiency_class : str, default "high"
        - "best", "high" or "low": circulators of 2016, up to 300 W.
        - "COSTIC": circulators of 2003, up to 300 W.
        - "COSTIC electric": the same, from an electric power of up to 1000 W.
        - "reference": the reference circulator of the European regulation, from 1 to 2500 W.
    flow_ratio : float or array_like, default 1
        The flow divided by the circulator's nominal flow, from 0.75 to 1.25. The efficiency is highest at 1.

    Returns
    -------
    float or numpy.ndarray
        The efficiency, from 0 to 1.

    Examples
    --------
    >>> import ghxlab as gx
    >>> gx.circulator_efficiency([25, 80], "best").round(2).tolist()
    [0.54, 0.6]
    """
    class_name = read_argument(Choice(_POWER_RANGES), "efficiency_class", efficiency_class)
    watts = read_numbers(Quantity(units.POWER, *_POWER_RANGES[class_name]), "power", power)
    relative_flow = read_numbers(Quantity(units.SHARE, *circulators.OFF_NOMINAL_RANGE), "flow_ratio", flow_ratio)
    if class_name == _FROM_ELECTRIC_POWER:
        best_efficiency = circulators.costic_from_electric(watts)
    else:
        best_efficiency = circulators.class_efficiency(watts, class_name)
    return floats(best_efficiency * circulators.off_nominal_factor(relative_flow))[()]


def energy_efficiency_index(hydraulic_power: float | str, part_load_powers: Sequence[float | str]) -> float:
    """Return the European energy efficiency index (EEI) of a circulator. A lower index means less electricity.

    The index compares a weighted mean of the electric power at four flows with the power of a reference circulator
    of the same size (Gagné-Boisvert 2017, eqs. 2.3 to 2.5).

    Parameters
    ----------
    hydraulic_power : float or str
        The circulator's maximum hydraulic power, from 1 to 2500 W. A text may give another unit.
    part_load_powers : sequence of four floats or texts
        The electric power, in W, at 100, 75, 50 and 25 % of the flow at which the hydraulic power has its maximum.

    Returns
    -------
    float
        The index, which has no unit.

    Examples
    --------
    >>> import ghxlab as gx
    >>> round(gx.energy_efficiency_index(25.4, [50, 36, 24, 15]), 2)
    0.19
    """
    hydraulic = read_argument(Quantity(units.POWER, *_POWER_RANGES["reference"]), "hydraulic_power", hydraulic_power)
    electric = read_numbers(Quantity(units.POWER, 0.5, 1e5), "part_load_powers", part_load_powers)
    if electric.shape != (4,):
        raise InputError("part_load_powers must be a list of four powers, at 100, 75, 50 and 25 % of the flow.")
    require(
        electric[0] > hydraulic and electric[0] == np.max(electric),
        f"part_load_powers starts with {electric[0]:g} W. This is the power at full flow, so it must be the largest "
        f"of the four, and above the hydraulic power of {hydraulic:g} W.",
    )
    return float(circulators.efficiency_index(hydraulic, electric))
