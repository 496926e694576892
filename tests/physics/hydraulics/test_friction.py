"""Friction factors against the library fluids, and their behaviour in the laminar-turbulent transition."""

import fluids
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ghxlab as gx

LAWS = ["colebrook", "haaland", "churchill", "petukhov", "blasius", "konakov", "laminar"]
roughnesses = st.just(0.0) | st.floats(1e-7, 0.05)


@given(st.floats(4000, 1e8), roughnesses)
def test_rough_pipe_laws_agree_with_fluids(reynolds, roughness):
    oracles = {"colebrook": fluids.Clamond, "haaland": fluids.Haaland, "churchill": fluids.Churchill_1977}
    for law, oracle in oracles.items():
        assert gx.friction_factor(reynolds, roughness, law=law) == pytest.approx(oracle(reynolds, roughness), rel=1e-11)


@given(st.floats(1, 4000), roughnesses)
def test_churchill_agrees_with_fluids_through_the_transition(reynolds, roughness):
    expected = fluids.Churchill_1977(reynolds, roughness)
    assert gx.friction_factor(reynolds, roughness, law="churchill") == pytest.approx(expected, rel=1e-11)


def test_blasius_agrees_with_fluids():
    assert gx.friction_factor(2e4, law="Blasius") == pytest.approx(fluids.Blasius(2e4))


@pytest.mark.parametrize("law", ["petukhov", "konakov"])
def test_smooth_laws_stay_near_prandtls(law):
    for reynolds in (1e4, 1e5, 1e6):
        expected = fluids.friction.Prandtl_von_Karman_Nikuradse(reynolds)
        assert gx.friction_factor(reynolds, law=law) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("transition", ["step", "blend"])
@pytest.mark.parametrize("law", LAWS)
def test_the_pressure_drop_starts_at_zero_follows_poiseuille_and_always_rises(law, transition):
    reynolds = np.concatenate([[0], np.geomspace(1e-9, 1e7, 3000)])
    factor = gx.friction_factor(reynolds, 1e-3, law=law, transition=transition)
    slow = (reynolds > 0) & (reynolds < 1000)
    assert factor[0] == 0
    np.testing.assert_allclose(factor[slow] * reynolds[slow], 64, rtol=1e-6)
    assert (np.diff(factor * reynolds**2) > 0).all()


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("edge", [2300, 4000])
def test_the_blend_has_no_jump(law, edge):
    below, above = gx.friction_factor([edge - 1e-3, edge + 1e-3], 1e-3, law=law)
    assert below == pytest.approx(above, rel=1e-5)


def test_the_step_jumps_at_2300():
    assert gx.friction_factor([2299, 2301], transition="step") == pytest.approx([64 / 2299, fluids.Clamond(2301, 0)])


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((-1,), {}, "reynolds = -1"),
        ((np.nan,), {}, "reynolds = nan"),
        ((1e4, 0.1), {}, "relative_roughness is 10 % of the inner diameter"),
        (("fast",), {}, "must be numbers"),
        ((1e4,), {"law": "colbrook"}, 'did you mean "colebrook"'),
    ],
)
def test_bad_input_is_named(arguments, options, words):
    with pytest.raises(gx.InputError, match=words):
        gx.friction_factor(*arguments, **options)
