"""Array types and two small array functions that all layers share.

Wherever several cases are computed at once, the cases ("points") run along the last axis.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.intp]
ComplexArray: TypeAlias = NDArray[np.complex128]
BoolArray: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = float | FloatArray

_SMALL = 100  # values; below this, the number of numpy calls decides the time


def floats(values: ArrayLike) -> FloatArray:
    """Return the values as an array of 64-bit floats, without a copy if they are one already."""
    return np.asarray(values, dtype=np.float64)


def ratio(numerator: ArrayLike, denominator: ArrayLike, otherwise: float = 0.0) -> FloatArray:
    """Return numerator / denominator, or `otherwise` where the denominator is zero.

    >>> ratio([1.0, 1.0], [4.0, 0.0]).tolist()
    [0.25, 0.0]
    """
    top, bottom = floats(numerator), floats(denominator)
    if bottom.size < _SMALL and np.count_nonzero(bottom) == bottom.size:
        return floats(top / bottom)
    return floats(np.divide(top, bottom, out=np.full(np.broadcast(top, bottom).shape, otherwise), where=bottom != 0))
