"""The flow regimes of a network's elements."""

import numpy as np
import pytest

from ghxlab.physics.hydraulics.elements import Elements


@pytest.mark.parametrize("sign", [1, -1])
def test_a_flow_on_the_border_of_two_regimes_belongs_to_the_slower(sign):
    reynolds = np.array([0, 2300, np.nextafter(2300, 4000), 4000, np.nextafter(4000, 5000)])[:, None]
    ones = np.ones_like(reynolds)
    pipes = Elements(
        reynolds_per_flow=ones, relative_roughness=0 * ones, friction=ones, quadratic=ones, law="colebrook",
        transition="blend",
    )  # fmt: skip
    assert (sign * pipes.regimes(sign * reynolds)).ravel().tolist() == [0, 0, 1, 1, 2]
