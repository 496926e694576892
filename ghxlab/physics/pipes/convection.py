"""Heat transfer between a fluid and the wall of its pipe."""

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.physics.hydraulics.friction import TRANSITION_ENDS, turbulent_share

LAMINAR_NUSSELT = 4.36  # developed flow at uniform heat flux (Huber and Ochs 2007, eq. 3-16)
PRANDTL_RANGE = (1.5, 500.0)


def turbulent_nusselt(reynolds: Floats, prandtl: Floats, diameter_over_length: Floats) -> FloatArray:
    """Nu = 0.012 (Re^0.87 - 280) Pr^0.4 (1 + (D/L)^(2/3)), for 1.5 < Pr < 500.

    Gnielinski's short form for liquids (Huber and Ochs 2007, eq. 3-17).

    >>> turbulent_nusselt(5724.0, 11.33, 0.026 / 336).round(1).item()
    50.1
    """
    return floats(0.012 * (reynolds**0.87 - 280) * prandtl**0.4 * (1 + diameter_over_length ** (2 / 3)))


def nusselt(reynolds: Floats, prandtl: Floats, diameter_over_length: Floats, transition: str) -> FloatArray:
    """The Nusselt number at any Re ≥ 0, with the same transition as the friction factor."""
    beyond = np.maximum(reynolds, TRANSITION_ENDS[transition])
    share = turbulent_share(reynolds, transition)
    return share * turbulent_nusselt(beyond, prandtl, diameter_over_length) + (1 - share) * LAMINAR_NUSSELT
