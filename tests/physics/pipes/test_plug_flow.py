"""One step of plug flow, against the conservation of heat."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ghxlab.physics.pipes.plug_flow import decay_factor, push


@given(mass=st.sampled_from([1e-15, 1e-6, 1.0, 100.0, 1e4]), temperatures=st.tuples(*[st.floats(5, 95)] * 4))
def test_a_piece_of_any_size_stays_full_and_conserves_heat(mass, temperatures):
    moved, (new, outflow) = 100.0, np.full((2, 8, 2), np.nan)
    old, inflow = np.column_stack([[0, mass], temperatures[:2]]), np.column_stack([[0, 1], temperatures[2:]])
    staying, leaving = push(old, 2, inflow, 2, moved, 0.0, 1.0, 10.0, new, outflow)
    new, outflow = new[:staying], outflow[:leaving]
    assert (new[[0, -1], 0].tolist(), outflow[[0, -1], 0].tolist()) == ([0, mass], [0, 1])

    def heat(line):
        return np.trapezoid(line[:, 1], line[:, 0])

    assert heat(new) + moved * heat(outflow) == pytest.approx(heat(old) + moved * heat(inflow), rel=1e-12)


@given(st.floats(0, 0.2))
def test_the_series_for_small_exponents_gives_the_exponential_function(exponent):
    assert decay_factor(exponent) == pytest.approx(np.exp(-exponent), abs=5e-10 if exponent < 0.01 else 1e-14)
