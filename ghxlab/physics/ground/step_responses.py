"""Step responses of the ground in forms that a stepping kernel can use."""

from math import ceil, log10, pi

import numpy as np
from scipy.special import exp1, kve

from ghxlab.arrays import FloatArray, floats

_TERMS_PER_DECADE, _TALBOT_NODES = 4, 16


def line_source(fourier: FloatArray) -> FloatArray:
    """g = ½ E₁(1 / 4 Fo), at the radius r in Fo = a t / r²."""
    return floats(exp1(1 / (4 * fourier)) / 2)


def cylinder_source(fourier: FloatArray) -> FloatArray:
    """g at the wall of a hollow cylinder (Carslaw and Jaeger 1959), by Talbot's inversion of K₀(√s) / (s^1.5 K₁(√s)).

    >>> (cylinder_source(np.array([0.1, 1.0, 10.0])) / (2 * pi)).round(3).tolist()
    [0.05, 0.128, 0.263]
    """
    angle = pi * np.arange(1, _TALBOT_NODES) / _TALBOT_NODES
    cotangent, radius = 1 / np.tan(angle), 2 * _TALBOT_NODES / (5 * fourier[:, None])
    s = radius * np.append(1, angle * (cotangent + 1j))
    weights = np.append(0.5, 1 + 1j * (angle + (angle * cotangent - 1) * cotangent))
    transform = kve(0, np.sqrt(s)) / (s**1.5 * kve(1, np.sqrt(s)))
    return floats((radius / _TALBOT_NODES * np.exp(s * fourier[:, None]) * transform * weights).real.sum(axis=1))


def sample_times(shortest: float, longest: float) -> FloatArray:
    return np.geomspace(shortest, longest, ceil(30 * log10(longest / shortest)) + 2)


def as_exponentials(times: FloatArray, response: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Weights w and time constants τ for which Σ w (1 - exp(-t / τ)) is the response at `sample_times`.

    Each term needs only its last value, so a step costs the same however long the history is.
    """
    decades = log10(16 * times[-1] / times[0])
    constants = np.geomspace(times[0] / 4, 4 * times[-1], ceil(_TERMS_PER_DECADE * decades))
    basis = -np.expm1(-times[:, None] / constants)
    # A slight penalty keeps neighbouring terms from cancelling each other in huge weights.
    damped = np.vstack([basis, 1e-4 * np.eye(len(constants))])
    return floats(np.linalg.lstsq(damped, np.append(response, np.zeros(len(constants))))[0]), constants
