"""Decorators that compile the time-stepping loops to machine code with numba, and the function that runs them.

A kernel is a compiled function that Python calls. Compiled code takes only numbers, arrays and tuples, and it cannot
allocate arrays. That is why the kernels keep their data in arrays whose rows are named by constants, and write their
results into arrays that they are given. Steady analyses never import this module, so they do not wait for numba.

Write plain loops in compiled code. A numpy function or an array expression adds tenths of a second to compiling.
"""

import ast
import gc
import hashlib
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import ceil
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted, register_jitable

from ghxlab.physics.numerics.checkpoints import (
    SECONDS_BETWEEN_CHECKPOINTS,
    announce_wait,
    checkpoint,
    is_watched,
    wait_for,
)

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

COMPILING = "Compiling the solver. This happens only once after the installation"
_COMPILER_THREAD = ThreadPoolExecutor(1, "ghxlab-compiler")
_STEPS_IN_FIRST_PIECE = 8
_MAX_GROWTH = 16  # of a piece, compared with the one before

# With reference counting (`_nrt`) switched off, a call costs no more than its arithmetic.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
HAS_LEAN_COMPILER = numba.version_info.short == (0, 68)
if HAS_LEAN_COMPILER:
    from ghxlab.physics.numerics.lean_compiler import LeanCompiler, ShortLoopCompiler, register_helper

    _OPTIONS["pipeline_class"] = LeanCompiler


def kernel(function: Kernel) -> Kernel:
    """Compile a function that Python calls. It is cached on disk until a source file that it may use changes."""
    return _cached(function, _OPTIONS)


def short_loop_kernel(function: Kernel) -> Kernel:
    """Compile a `kernel` whose inner loops mostly run only two or three times, such as those over a polyline.

    Neither it nor its helpers may use a negative index, because looking for those would take a tenth of its time.
    """
    return _cached(function, _OPTIONS | {"pipeline_class": ShortLoopCompiler} if HAS_LEAN_COMPILER else _OPTIONS)


def _cached(function: Kernel, options: dict[str, Any]) -> Kernel:
    try:
        compiled: Any = numba.njit(cache=True, nogil=True, **options)(function)
        # numba checks only the kernel's own file, although the helpers and constants of other files are compiled
        # into it. It has no public way to add files. Should these names change, the kernel is not cached at all.
        index = compiled._cache._cache_file
        index._source_stamp = (index._source_stamp, _digest_of_sources(function.__module__))
    except (RuntimeError, AttributeError, OSError):  # RuntimeError: no folder for the cache can be written
        compiled = numba.njit(nogil=True, **options)(function)
    return cast(Kernel, compiled)


def inlined(function: Kernel) -> Kernel:
    """Compile a function into the kernels that call it. For Python, it stays an ordinary function."""
    if HAS_LEAN_COMPILER:
        register_helper(function)
    else:
        register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


def run_steps(stepper: Callable[..., None], step_count: int, *arguments: Any) -> None:
    """Run a kernel through its time steps. It takes the first step and the end of its range, and then the `arguments`.

    For a watcher, the range is cut into pieces with a checkpoint after each. No result may depend on these cuts.
    """
    _load_or_compile(stepper, (0, step_count, *arguments))
    done = 0
    piece = _STEPS_IN_FIRST_PIECE if is_watched() else step_count
    while done < step_count:
        end = min(done + piece, step_count)
        started = time.perf_counter()
        stepper(done, end, *arguments)
        seconds = time.perf_counter() - started
        piece = ceil(piece * min(SECONDS_BETWEEN_CHECKPOINTS / max(seconds, 1e-6), _MAX_GROWTH))
        done = end
        checkpoint(done / step_count)


def run_whole(function: Callable[..., None], *arguments: Any) -> None:
    """Run a kernel that is too short to need checkpoints. A watcher still learns of its compilation."""
    _load_or_compile(function, arguments)
    function(*arguments)


def _load_or_compile(stepper: Any, arguments: tuple[Any, ...]) -> None:
    """Make a kernel ready for its first call.

    An exception in the middle of a compilation could leave numba in disorder. So a watcher waits for another thread,
    which finishes its work even if the watcher cancels. The next run then finds the kernel ready.
    """
    if not is_jitted(stepper) or (stepper.overloads and not is_watched()):
        return
    signature: Any = tuple(map(numba.typeof, arguments))
    if signature in stepper.overloads:
        return

    def report() -> None:
        if stepper.stats.cache_misses[signature]:
            announce_wait(COMPILING)
        else:
            checkpoint()

    wait_for(partial(_compile, stepper, signature), _COMPILER_THREAD, report)


def _compile(stepper: Any, signature: tuple[Any, ...]) -> None:
    # The compiler makes millions of objects. Searching them for garbage again and again would take a tenth longer.
    was_collecting = gc.isenabled()
    if was_collecting:
        gc.disable()
    try:
        stepper.compile(signature)
    finally:
        if was_collecting:
            gc.enable()


def _digest_of_sources(module: str) -> str:
    """Return a hash of a module's source and of all modules of this package that it imports, even indirectly."""
    sources: dict[str, bytes] = {}
    waiting = [module, "ghxlab.physics.numerics.lean_compiler"]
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
