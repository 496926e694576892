"""The cells of a pipe's wall, against a numerical solution of their equations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from ghxlab.physics.pipes import pipe_wall

AMBIENT = 10.0


def rates_of(turnovers, decay, effectiveness):
    rates = np.zeros(pipe_wall.CELL_RATES)
    pipe_wall.find_cell_rates(turnovers, decay, effectiveness, rates)
    return rates


def all_at_once(inflow, walls, is_reversed, rates):
    after, outflow = np.full(len(walls), np.nan), np.full(inflow.shape, np.nan)
    is_quiet = pipe_wall.advance_quiet_cells(
        inflow, len(inflow), walls, after, len(walls), is_reversed, rates, AMBIENT, outflow
    )
    return is_quiet, outflow, after


def one_by_one(inflow, walls, is_reversed, rates):
    after = walls.copy()
    for cell in np.arange(len(walls))[:: -1 if is_reversed else 1]:
        outflow, segments = np.zeros((2, 2000, 2))
        count, after[cell] = pipe_wall.advance_cell(
            inflow, len(inflow), walls[cell], rates, AMBIENT, outflow, segments, False
        )
        inflow = outflow[:count]
    return inflow, after


@given(
    shares=st.lists(st.sampled_from([0.0, 0.01, 0.3, 0.7, 1.0]), max_size=5),  # equal ones make jumps
    spread=st.sampled_from([0.003, 0.03, 3.0]),
    turnovers=st.sampled_from([0.05, 2.0, 100.0]),
    effectiveness=st.floats(0.05, 1),
    cells=st.integers(1, 8),
    is_reversed=st.integers(0, 1),
    seed=st.integers(0, 1000),
)
def test_the_quick_way_through_all_cells_is_taken_just_when_no_cell_adds_a_point(
    shares, spread, turnovers, effectiveness, cells, is_reversed, seed
):
    random = np.random.default_rng(seed)
    inflow = np.column_stack([[0, *sorted(shares), 1], random.normal(70, spread, len(shares) + 2)])
    walls, rates = random.normal(70, spread, cells), rates_of(turnovers, 1e-4 * turnovers, effectiveness)
    is_quiet, outflow, after = all_at_once(inflow, walls, is_reversed, rates)
    expected_outflow, expected_after = one_by_one(inflow, walls, is_reversed, rates)
    assert is_quiet == (len(expected_outflow) == len(inflow))
    if is_quiet:
        np.testing.assert_allclose(outflow, expected_outflow, atol=1e-9, rtol=0)
        np.testing.assert_allclose(after, expected_after, atol=1e-9, rtol=0)


def test_quiet_cells_follow_their_differential_equations():
    turnovers, decay, effectiveness = 0.2, 0.02, 0.4
    factor = pipe_wall.inflow_factor(decay / turnovers, effectiveness)
    inflow, walls = np.array([[0, 70.0], [0.4, 70.2], [1, 69.9]]), np.array([63.0, 57.0, 51.5])

    def entering_and_leaving(share, excesses):
        passing = [np.interp(share, *inflow.T) - AMBIENT]
        for excess in excesses:
            passing.append((1 - effectiveness) * factor * passing[-1] + effectiveness * excess)
        return np.array(passing)

    def change(share, excesses):
        entering = entering_and_leaving(share, excesses)[:-1]
        return effectiveness * turnovers * (factor * entering - excesses) - decay * excesses

    solved = solve_ivp(change, (0, 1), walls - AMBIENT, rtol=1e-10, atol=1e-10).y[:, -1]
    is_quiet, outflow, after = all_at_once(inflow, walls, 0, rates_of(turnovers, decay, effectiveness))
    assert is_quiet
    assert after == pytest.approx(AMBIENT + solved, abs=1e-3)
    assert outflow[-1, 1] == pytest.approx(AMBIENT + entering_and_leaving(1, solved)[-1], abs=1e-3)
