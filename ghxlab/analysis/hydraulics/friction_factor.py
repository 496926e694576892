"""The public function for the Darcy friction factor, with its input checked."""

import numpy as np
from numpy.typing import ArrayLike

from ghxlab.analysis.hydraulics.roughness import check_roughness
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.plant.operation import FRICTION_LAW, TRANSITION
from ghxlab.model.schema.arguments import read_argument
from ghxlab.physics.hydraulics.friction import darcy_factor

_CHUNK_SIZE = 8192  # this many values fit in the processor's cache, which makes long arrays faster


def friction_factor(
    reynolds: ArrayLike,
    relative_roughness: ArrayLike = 0.0,
    *,
    law: str = "colebrook",
    transition: str = "blend",
) -> FloatArray:
    """Return the Darcy friction factor f of a round pipe, for laminar, transitional or turbulent flow.

    A pipe of length L and inner diameter D has the pressure drop Δp = f (L / D) ρ v² / 2, where ρ is the fluid's
    density and v its mean velocity. Up to Re 2300 the flow is laminar, and f = 64 / Re. Without flow, f is 0.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number Re, 0 or more.
    relative_roughness : float or array_like, default 0
        The roughness of the wall divided by the inner diameter, from 0 to 0.05.
    law : str, default "colebrook"
        The friction law for turbulent flow:

        - "colebrook" or "haaland": for smooth and rough pipes.
        - "petukhov", "blasius" or "konakov": for smooth pipes. They ignore the roughness.
        - "churchill": one formula for all Reynolds numbers. It ignores `transition`.
        - "laminar": 64 / Re at all Reynolds numbers. It ignores `transition` too.
    transition : {"blend", "step"}, default "blend"
        With "blend", f changes linearly from the laminar value at Re 2300 to the turbulent value at Re 4000. With
        "step", it jumps to the turbulent value at Re 2300.

    Returns
    -------
    float or numpy.ndarray
        The friction factor, which has no unit. Its shape is that of the two inputs, broadcast together.

    Examples
    --------
    >>> import ghxlab as gx
    >>> gx.friction_factor([1000, 1e5], relative_roughness=1e-4).round(4).tolist()
    [0.064, 0.0185]
    """
    law = read_argument(FRICTION_LAW, "law", law)
    transition = read_argument(TRANSITION, "transition", transition)
    try:
        re = floats(reynolds)
        roughness = floats(relative_roughness)
        shape = np.broadcast_shapes(re.shape, roughness.shape)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"reynolds and relative_roughness must be numbers, or arrays of matching shape ({str(error).strip(' .')})."
        ) from None
    require((re >= 0) & (re < np.inf), "reynolds = {re:g}: it must be a finite number, 0 or more.", re=re)
    check_roughness(roughness, "relative_roughness", "the pipe")
    re = np.broadcast_to(re, shape).ravel()
    roughness = np.broadcast_to(roughness, shape).ravel()
    factors = np.empty(re.size)
    for start in range(0, re.size, _CHUNK_SIZE):
        chunk = slice(start, start + _CHUNK_SIZE)
        factors[chunk] = darcy_factor(re[chunk], roughness[chunk], law, transition)
    return factors.reshape(shape)[()]
