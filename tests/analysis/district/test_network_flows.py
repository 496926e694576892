"""The division of the flow in any graph, against exact solutions and the two conservation laws."""

from math import pi

import numpy as np
import pytest
from fluids.friction import Colebrook
from hypothesis import given, settings
from hypothesis import strategies as st
from pipe_networks import DENSITY, VISCOSITY, Side, grid, pipe
from scipy.linalg import null_space

from ghxlab.errors import SolverError
from ghxlab.physics.hydraulics import flow_split, friction_table
from ghxlab.physics.hydraulics.friction import LAWS, darcy_factor


def column(pipes, key):
    return np.array([float(each.get(key, 0)) for each in pipes])


def incidence(pipes, node_count):
    """[node, pipe]: +1 where the pipe ends, and -1 where it starts."""
    nodes = np.arange(node_count)[:, None]
    return 1.0 * (nodes == column(pipes, "to")) - (nodes == column(pipes, "from"))


def drops(pipes, flows, law, transition):
    diameter = column(pipes, "inner_diameter")
    velocity = flows / (DENSITY * pi / 4 * diameter**2)
    factor = darcy_factor(DENSITY * np.abs(velocity) * diameter / VISCOSITY, 1e-4 / diameter, law, transition)
    coefficient = factor * column(pipes, "length") / diameter + column(pipes, "zeta") / 2
    return coefficient * DENSITY * velocity * np.abs(velocity) / 2


@pytest.mark.parametrize("side", [3, 7], ids=["few rings", "many rings"])
def test_laminar_flow_divides_as_current_does_among_resistors(side):
    random = np.random.default_rng(side)
    pipes = grid(side, random, diameters=(0.015, 0.05, 0.3))
    withdrawals = random.uniform(-1, 1, side**2) * 1e-3
    conductance = column(pipes, "inner_diameter") ** 4 / column(pipes, "length")  # Hagen and Poiseuille
    signs = incidence(pipes, side**2)[1:]
    potentials = np.linalg.solve(signs * conductance @ signs.T, withdrawals[1:])
    assert Side(pipes).flows(withdrawals)[0] == pytest.approx(conductance * (potentials @ signs), rel=1e-7, abs=1e-12)


def test_the_flow_in_a_wheatstone_bridge_passes_through_zero_and_reverses():
    def across(length):
        pipes = [pipe(0, 1, 100), pipe(1, 3, 300), pipe(0, 2, 50), pipe(2, 3, length), pipe(1, 2, 20)]
        return Side(pipes).flows([0, 0, 0, 10])[0, -1]

    assert across(150) == pytest.approx(0, abs=1e-9)  # 100 / 300 = 50 / 150
    assert across(149) > 1e-3
    assert across(151) < -1e-3


def test_parallel_pipes_divide_the_flow_by_the_law_of_blasius():
    pipes = [pipe(0, 1, 100, 0.1), pipe(1, 0, 250, 0.08), pipe(0, 1, 40, 0.05)]
    shares = (column(pipes, "inner_diameter") ** 4.75 / column(pipes, "length")) ** (1 / 1.75)
    flows = Side(pipes, friction="blasius").flows([[0, 8], [0, 0], [0, -8]])
    assert flows == pytest.approx(np.outer([8, 0, -8], shares * [1, -1, 1] / shares.sum()), rel=1e-9)


def test_parallel_rough_pipes_have_one_pressure_drop_by_another_librarys_colebrook():
    pipes = [pipe(0, 1, 100, 0.1, roughness=1e-3), pipe(0, 1, 300, 0.2, roughness=1e-5, zeta=8)]
    losses = []
    for each, flow in zip(pipes, Side(pipes).flows([0, 40])[0], strict=True):
        diameter = each["inner_diameter"]
        factor = Colebrook(4 * flow / (pi * diameter * VISCOSITY), each["roughness"] / diameter)
        losses.append((factor * each["length"] / diameter + each.get("zeta", 0) / 2) * flow**2 / diameter**4)
    assert losses[0] == pytest.approx(losses[1], rel=1e-8)


def test_a_pipe_stays_on_the_step_if_neither_law_balances_the_ring():
    critical = 2300 * VISCOSITY * pi / 4 * 0.05
    flows = Side([pipe(0, 1, 100, 0.05), pipe(0, 1, 160, 0.05)], transition="step").flows([0, 1.8 * critical])
    assert flows[0] == pytest.approx([critical, 0.8 * critical], rel=2e-6)


def test_pipes_without_length_take_all_the_flow_and_share_it_as_equally_short_ones():
    joints = [pipe(0, 1, 0), pipe(1, 2, 0), pipe(0, 2, 0)]
    flows = Side([*joints, pipe(0, 2, 1, 1.0)], friction="laminar").flows([0, 0, 3])
    assert flows[0] == pytest.approx([1, 1, 2, 0], abs=1e-12)


def test_closed_pipes_and_parts_without_a_consumer_carry_exactly_nothing():
    fed = [pipe(0, 1), pipe(0, 1)]
    idle = [
        pipe(1, 2),
        pipe(2, 3),
        pipe(3, 1),
        pipe(0, 3, closed=True),
        pipe(3, 4, closed=True),
        pipe(4, 5),
        pipe(4, 5),
    ]
    flows = Side(fed + idle).flows([0, 4, 0, 0, 0, 7])[0]
    assert flows[:2] == pytest.approx([2, 2])
    assert not flows[2:].any()


@pytest.mark.parametrize("side", [2, 7], ids=["few rings", "many rings"])
def test_wide_rings_between_narrow_pipes_divide_their_flow_as_they_do_alone(side):
    wide = grid(side, np.random.default_rng(1), diameters=(0.9, 1.0))
    last = side**2
    moved = [each | {"from": str(int(each["from"]) + 1), "to": str(int(each["to"]) + 1)} for each in wide]
    flows = Side([pipe(0, 1, 3000, 0.015), pipe(0, last, 9000, 0.015), *moved]).flows([0] * last + [1])[0]
    alone = Side(wide).flows([0] * (last - 1) + [flows[0]])[0]
    assert flows[2:] == pytest.approx(alone, rel=1e-7)


@pytest.mark.parametrize("guess", [0.0, 1e9, np.nan])
def test_the_flows_do_not_depend_on_the_guess(guess):
    side, withdrawals = Side(grid(4, np.random.default_rng(2))), np.linspace(-1, 2, 16)
    expected = side.flows(withdrawals)
    assert side.flows(withdrawals, guess=np.full(expected.shape, guess)) == pytest.approx(expected, rel=1e-8)


def test_many_instants_at_a_loose_tolerance_equal_single_ones_and_conserve_mass():
    random = np.random.default_rng(3)
    pipes = grid(7, random)
    withdrawals = random.uniform(-0.3, 1, (1000, 49)) * 10 ** random.uniform(-2, 0, (1000, 1))
    withdrawals[::7] = 0
    side = Side(pipes)
    flows = side.flows(withdrawals, tolerance=1e-4)
    assert np.abs(flows @ incidence(pipes, 49).T - withdrawals)[:, 1:].max() < 1e-12
    for instant in range(0, 1000, 83):
        exact = side.flows(withdrawals[instant])[0]
        assert flows[instant] == pytest.approx(exact, abs=1e-4 * np.abs(exact).max())


@pytest.mark.parametrize("law", LAWS)
def test_the_table_of_friction_factors_keeps_its_accuracy(law):
    roughness = np.array([0, 1e-4, 0.05])
    reynolds = np.tile(np.append(np.geomspace(1, 1e9, 4001), [2299.9, 2300.1, 3999.9, 4000.1]), (3, 1))
    product, _ = friction_table.FrictionTable(law, roughness).at(reynolds)
    exact = reynolds * darcy_factor(reynolds, roughness[:, None], law, "blend")
    assert np.abs(product / exact - 1).max() < friction_table.ACCURACY


def test_a_division_that_does_not_converge_raises(monkeypatch):
    side = Side([pipe(0, 1, 100, 0.1), pipe(0, 1, 50, 0.03)])
    with pytest.raises(SolverError, match="not finite"), np.errstate(invalid="ignore"):
        side.flows([0, np.nan])
    monkeypatch.setattr(flow_split, "_MAX_ITERATIONS", 1)
    with pytest.raises(SolverError, match="did not converge"):
        side.flows([0, 5])


@settings(max_examples=80)
@given(
    seed=st.integers(0, 2**32),
    node_count=st.integers(2, 25),
    rings=st.sampled_from([1, 4, 14, 50]),
    law=st.sampled_from(list(LAWS)),
    transition=st.sampled_from(["blend", "step"]),
    odd_share=st.sampled_from([0, 0.1, 0.5]),
)
def test_mass_is_conserved_and_the_drops_round_every_ring_cancel(seed, node_count, rings, law, transition, odd_share):
    random = np.random.default_rng(seed)
    ends = [(random.integers(node), node) for node in range(1, node_count)]
    ends += [random.choice(node_count, 2, replace=False) for _ in range(rings)]
    pipes = []
    for start, end in ends:
        is_joint, has_fittings, is_closed = random.random(3) < [odd_share, odd_share, odd_share / 2]
        length, diameter = 10 ** random.uniform([0, np.log10(0.015)], [3.3, 0])
        pipes.append(pipe(start, end, length * ~is_joint, diameter, zeta=5.0 * has_fittings, closed=bool(is_closed)))
    withdrawals = random.uniform(-0.5, 1, (6, node_count)) * (random.random((6, node_count)) < 0.6)
    withdrawals *= np.array([0, 1e-4, 1e-2, 0.1, 1, 100])[:, None]
    side = Side(pipes, friction=law, transition=transition)
    flows = side.flows(withdrawals)

    withdrawals[:, side.nodes[side.arrays.is_cut_off]] = 0
    total = np.abs(withdrawals).sum(axis=1, keepdims=True)
    signs, is_open = incidence(pipes, node_count), column(pipes, "closed") == 0
    assert (np.abs(flows @ signs.T - withdrawals)[:, 1:] <= 1e-11 * total).all()
    assert not flows[:, ~is_open].any()
    round_rings = null_space(signs[:, is_open])
    losses = drops(pipes, flows, law, transition)[:, is_open]
    # This is what the rounding of the flows can change. It is large only in a pipe that stays on the step.
    rounding = np.abs(drops(pipes, np.abs(flows) + 1e-11 * total, law, transition)[:, is_open] - np.abs(losses))
    allowed = (1e-7 * np.abs(losses) + rounding).sum(axis=1, keepdims=True)
    # Fittings without a length get a trace of laminar friction, which shows only in creeping flow.
    traces = [each | {"length": 1e-5 * each["zeta"] * each["inner_diameter"], "zeta": 0} for each in pipes]
    allowed += np.abs(drops(traces, flows, law, transition)).sum(axis=1, keepdims=True)
    assert (np.abs(losses @ round_rings) <= allowed).all()
