"""Temporal superposition: the sum of the responses to all earlier loads, without load aggregation."""

from collections.abc import Callable

import numpy as np
from scipy import fft

from ghxlab.arrays import FloatArray, floats


def superposer(step_response: FloatArray) -> Callable[[FloatArray], FloatArray]:
    """Return a function that turns a series of loads into the response at the end of each time step.

    y_n = Σ q_k (S_(n-k) - S_(n-k-1)), summed over k ≤ n. q_k is the load, which is constant during step k. S_j is the
    `step_response` to a unit load after j + 1 steps, and S_-1 = 0. With S in K/W and q in W, y is in K.

    The sum is exact for a linear system and equal steps. It is a convolution, computed by FFT; this is plain numerics.

    >>> superposer(np.array([1.0, 1.5, 1.75]))(np.array([2.0, 2.0, 0.0])).round(9).tolist()
    [2.0, 3.0, 1.5]
    """
    steps = len(step_response)
    padded_length = fft.next_fast_len(2 * steps, real=True)
    pulse_spectrum = fft.rfft(np.diff(step_response, prepend=0.0), padded_length)
    return lambda loads: floats(fft.irfft(fft.rfft(loads, padded_length) * pulse_spectrum, padded_length)[:steps])
