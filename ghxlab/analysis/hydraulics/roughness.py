"""The check that a pipe's roughness lies within the range of the friction laws."""

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.arrays import FloatArray
from ghxlab.errors import require
from ghxlab.physics.hydraulics.friction import HIGHEST_RELATIVE_ROUGHNESS

_ROUNDING = 1e-9


def check_roughness(relative_roughness: FloatArray, key: ArrayLike, pipe: ArrayLike) -> None:
    """Raise `InputError` unless every roughness is between 0 and 5 % of its pipe's inner diameter.

    For the message, `key` names the input that gave each roughness, and `pipe` names each pipe.
    """
    require(
        (relative_roughness >= 0) & (relative_roughness <= HIGHEST_RELATIVE_ROUGHNESS * (1 + _ROUNDING)),
        "{key} is {percent:.3g} % of the inner diameter of {pipe}, but the friction laws hold only from 0 to "
        f"{100 * HIGHEST_RELATIVE_ROUGHNESS:g} %. Check the value and its unit.",
        key=np.asarray(key),
        percent=100 * relative_roughness,
        pipe=np.asarray(pipe),
    )
