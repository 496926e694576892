"""Circulator efficiency and the efficiency index as users call them, with their input checked."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument, read_numbers
from ghxlab.model.schema.fields import Choice, Quantity
from ghxlab.physics.pumps import circulators

_FROM_ELECTRIC = "COSTIC electric"


def circulator_efficiency(
    power: ArrayLike, efficiency_class: str = "high", *, flow_ratio: ArrayLike = 1.0
) -> FloatArray:
    """Wire-to-water efficiency at a hydraulic power in W, after Gagné-Boisvert (2017).

    The classes are "best", "high" and "low" of 2016, "COSTIC" of 2003, and the European "reference".
    "COSTIC electric" takes the electric power instead. `flow_ratio` is the flow over the nominal flow.

    >>> circulator_efficiency([25, 80], "best").round(2).tolist()
    [0.54, 0.6]
    """
    ranges = circulators.CLASS_RANGES | {_FROM_ELECTRIC: (0.0, 1000.0)}
    name = read_argument(Choice(ranges), "efficiency_class", efficiency_class)
    watts = read_numbers(Quantity(units.POWER, *ranges[name]), "power", power)
    share = read_numbers(Quantity(units.SHARE, *circulators.OFF_NOMINAL_RANGE), "flow_ratio", flow_ratio)
    best = (
        circulators.costic_from_electric(watts) if name == _FROM_ELECTRIC else circulators.class_efficiency(watts, name)
    )
    return floats(best * circulators.off_nominal_factor(share))[()]


def energy_efficiency_index(hydraulic_power: float | str, part_load_powers: Sequence[float | str]) -> float:
    """The European EEI, from the largest hydraulic power and the electric powers at 100, 75, 50 and 25 % of its flow.

    >>> round(energy_efficiency_index(25.4, [50, 36, 24, 15]), 2)
    0.19
    """
    largest = read_argument(
        Quantity(units.POWER, *circulators.CLASS_RANGES["reference"]), "hydraulic_power", hydraulic_power
    )
    powers = read_numbers(Quantity(units.POWER, 0.5, 1e5), "part_load_powers", part_load_powers)
    if powers.shape != (4,):
        raise InputError("part_load_powers: give four, at 100, 75, 50 and 25 % of the flow")
    require(
        powers[0] > largest and powers[0] == np.max(powers),
        "part_load_powers: the first, at full flow, must be the largest, and above the hydraulic power",
    )
    return float(circulators.efficiency_index(largest, powers))
