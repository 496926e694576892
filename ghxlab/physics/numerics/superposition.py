"""The sum of the responses to all earlier loads, without aggregating them."""

from collections.abc import Callable

import numpy as np
from scipy import fft

from ghxlab.arrays import FloatArray, floats


def superposer(step_response: FloatArray) -> Callable[[FloatArray], FloatArray]:
    """From loads that are constant over each step to the response at each step's end.

    >>> superposer(np.array([1.0, 1.5, 1.75]))(np.array([2.0, 2.0, 0.0])).round(9).tolist()
    [2.0, 3.0, 1.5]
    """
    steps = len(step_response)
    size = fft.next_fast_len(2 * steps, real=True)
    pulse = fft.rfft(np.diff(step_response, prepend=0.0), size)
    return lambda loads: floats(fft.irfft(fft.rfft(loads, size) * pulse, size)[:steps])
