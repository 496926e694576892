"""The lean compiler against plain Python, and what a watcher sees of a compilation."""

from concurrent.futures import CancelledError
from threading import Event

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import event

from ghxlab.physics.numerics import compiled
from ghxlab.physics.numerics.checkpoints import watched


def without_cache(function):
    return numba.njit(nogil=True, **compiled._OPTIONS)(function)


@compiled.inlined
def scaled(row, index, factor):
    return factor * row[index]


@without_cache
def shuffle(values, counts, i, j, k):
    total = 0  # it becomes a float
    total += values[i, j, k] + scaled(values[i, j], k, 2) + scaled(values[i, j], -1, 0.5)
    values[0, j, -1] = total
    values[i, 0, k] = total > 10
    counts[j] += 1
    return total


def test_the_locked_numba_gets_the_lean_compiler():
    assert compiled.HAS_LEAN_COMPILER, "Try lean_compiler.py with this release, and then name it in compiled.py."


@pytest.mark.parametrize("order", ["C", "F"])
@given(i=st.integers(-2, 1), j=st.integers(-3, 2), k=st.integers(-5, 4))
def test_compiled_code_reads_and_writes_the_same_elements_as_python(order, i, j, k):
    ours, pythons = ((np.arange(30.0).reshape(2, 3, 5).copy(order), np.arange(3)) for _ in range(2))
    assert shuffle(*ours, i, j, k) == shuffle.py_func(*pythons, i, j, k)
    for array, expected in zip(ours, pythons, strict=True):
        np.testing.assert_array_equal(array, expected)


def test_a_helper_of_a_kernel_with_short_loops_still_counts_from_the_end_in_other_kernels():
    @compiled.inlined
    def element(values, index):
        return values[index]

    def read(values, index):
        return element(values, index)

    values = np.arange(6.0)[2:5]
    short = numba.njit(**compiled._OPTIONS | {"pipeline_class": compiled.ShortLoopCompiler})(read)
    assert (short(values, 1), without_cache(read)(values, -1)) == (3, 4)


def test_a_cancelled_compilation_goes_on_and_serves_the_next_run():
    @without_cache
    def count(first_step, end_step, visits):
        for step in range(first_step, end_step):
            visits[step] += 1

    class HeldBack(event.Listener):
        def on_start(self, _):
            is_cancelled.wait(60)

        def on_end(self, _):
            pass

    def cancel(share, activity):
        if (share, activity) == (None, compiled.COMPILING):
            raise CancelledError

    is_cancelled = Event()
    visits = np.zeros(1000)
    with event.install_listener("numba:compile", HeldBack()):
        with watched(cancel), pytest.raises(CancelledError):
            compiled.run_steps(count, len(visits), visits)
        assert not visits.any()
        is_cancelled.set()
        with watched(lambda share, activity: None):
            compiled.run_steps(count, len(visits), visits)
    assert (visits == 1).all()
    assert sum(count.stats.cache_misses.values()) == 1
