"""Simplified polylines, against numpy's interpolation."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ghxlab.physics.numerics.polylines import TOLERANCE, simplify


@given(st.integers(2, 12), st.sampled_from([0.1, 0.5, 1.0, 30.0]), st.sampled_from([1.0, 500.0]), st.integers(0, 1000))
def test_a_simplified_polyline_keeps_its_ends_and_passes_every_point_within_the_tolerance(count, spread, width, seed):
    random = np.random.default_rng(seed)
    x = width * np.sort([0, 1, *random.random(count - 2)])
    points = np.column_stack([x, 60 + 3 * x / width + TOLERANCE * random.uniform(-spread, spread, count)])
    line = points.copy()
    kept = line[: simplify(line, count, count, TOLERANCE)]
    assert kept[[0, -1]].tolist() == points[[0, -1]].tolist()
    assert np.abs(np.interp(x, *kept.T) - points[:, 1]).max() <= TOLERANCE * (1 + 1e-9)
    assert len(kept) == 2 or spread > 0.1
