"""Decorators that compile the time-stepping loops to machine code with numba.

A kernel is a compiled function that Python calls. Compiled code takes only numbers, arrays and tuples. That is why the
kernels keep their data in arrays whose rows are named by constants, and write their results into arrays that they are
given. Steady analyses never import this module, so they do not wait for numba.
"""

import ast
import hashlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def kernel(function: Kernel) -> Kernel:
    """Compile a function that Python calls. It is cached on disk until a source file that it may use changes."""
    try:
        compiled: Any = njit(cache=True, nogil=True, error_model="numpy")(function)
        # numba checks only the kernel's own file, although the helpers and constants of other files are compiled
        # into it. It has no public way to add files. Should these names change, the kernel is not cached at all.
        index = compiled._cache._cache_file
        index._source_stamp = (index._source_stamp, _digest_of_sources(function.__module__))
    except (RuntimeError, AttributeError, OSError):  # RuntimeError: no folder for the cache can be written
        compiled = njit(nogil=True, error_model="numpy")(function)
    return cast(Kernel, compiled)


def inlined(function: Kernel) -> Kernel:
    """Compile a function that only kernels call. It cannot allocate arrays.

    numba's reference counting is switched off, so that a call costs no more than its arithmetic.
    """
    return cast(Kernel, njit(error_model="numpy", _nrt=False, forceinline=True)(function))  # type: ignore[call-overload]


def _digest_of_sources(module: str) -> str:
    """Return a hash of a module's source and of all modules of this package that it imports, even indirectly."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and (file := getattr(sys.modules.get(name), "__file__", None)):
            sources[name] = Path(file).read_bytes()
            waiting += [imported for imported in _imports(sources[name]) if imported.startswith("ghxlab.")]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()


def _imports(source: bytes) -> Iterator[str]:
    """Yield the full names that a module imports at its top. A name after `from ... import` may be a module, too."""
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            yield str(statement.module)
            yield from (f"{statement.module}.{alias.name}" for alias in statement.names)
