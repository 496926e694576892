"""numba for the kernels that go step by step. Steady analyses never import this."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def kernel(function: Kernel) -> Kernel:
    try:
        return cast(Kernel, njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Kernel, njit(nogil=True, error_model="numpy")(function))


def inlined(function: Kernel) -> Kernel:
    """A part of a kernel. Without numba's counting of references, a call costs no more than its arithmetic."""
    return cast(Kernel, njit(error_model="numpy", _nrt=False, forceinline=True)(function))  # type: ignore[call-overload]
