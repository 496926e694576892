"""The friction factor as users call it, with its input checked."""

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.analysis.hydraulics.roughness import check_roughness
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.plant.operation import FRICTION_LAW, TRANSITION
from ghxlab.model.schema.arguments import read_argument
from ghxlab.physics.hydraulics.friction import darcy_factor

_FITS_IN_CACHE = 8192


def friction_factor(
    reynolds: ArrayLike,
    relative_roughness: ArrayLike = 0.0,
    *,
    law: str = "colebrook",
    transition: str = "blend",
) -> FloatArray:
    """Darcy's friction factor at any Reynolds number, on arrays.

    It is 64/Re up to Re 2300, and 0 at standstill. From there it jumps to the turbulent `law`
    (`transition="step"`) or joins it at Re 4000 (`"blend"`). The laws are "colebrook", "haaland",
    and for smooth pipe "petukhov", "blasius" and "konakov". "churchill" has its own transition,
    and "laminar" has none.

    >>> friction_factor([1000, 1e5], 1e-4).round(4).tolist()
    [0.064, 0.0185]
    """
    law, transition = read_argument(FRICTION_LAW, "law", law), read_argument(TRANSITION, "transition", transition)
    try:
        re, roughness = floats(reynolds), floats(relative_roughness)
        shape = np.broadcast_shapes(re.shape, roughness.shape)
    except (TypeError, ValueError) as error:
        raise InputError(f"reynolds and relative_roughness must be numbers of matching shape: {error}") from None
    require((re >= 0) & (re < np.inf), "reynolds = {re:g}: must be finite and not negative", re=re)
    check_roughness(roughness, "relative_roughness", "the pipe")
    re, roughness = np.broadcast_to(re, shape).ravel(), np.broadcast_to(roughness, shape).ravel()
    factors = np.empty(re.size)
    for start in range(0, re.size, _FITS_IN_CACHE):
        part = slice(start, start + _FITS_IN_CACHE)
        factors[part] = darcy_factor(re[part], roughness[part], law, transition)
    return factors.reshape(shape)[()]
