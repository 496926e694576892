"""The flow split in a borefield, against conservation laws and hand calculations."""

import numpy as np
import pytest
from helpers import codes, field_of, message, pipe
from hypothesis import given, settings
from hypothesis import strategies as st
from random_fields import circuits, fields, path_losses, pipe_loss

import ghxlab as gx


@settings(max_examples=200)
@given(fields())
def test_mass_is_conserved_and_all_open_circuits_have_the_same_pressure_drop(plant):
    result = gx.design(plant)
    flows = result.volume_flow.to_series().to_dict()
    assert sum(flows[string[0].name] for string in circuits(plant)) == pytest.approx(plant.operation.volume_flow)
    for string in circuits(plant):
        assert len({flows[each.name] for each in string}) == 1
        assert (flows[string[0].name] == 0) == any(each.closed for each in string)
    losses = path_losses(plant, flows, {each.name: each.kv for each in plant.boreholes})
    np.testing.assert_allclose(losses, result.pressure_drop.item(), rtol=1e-6)


@given(fields(), st.randoms())
def test_flows_do_not_depend_on_the_order_or_direction_of_entries(plant, random):
    turned = [each.given() | {"from": each.end, "to": each.start} for each in plant.pipes]
    boreholes = random.sample(plant.boreholes, len(plant.boreholes))
    first = gx.design(plant)
    second = gx.design(plant.replace({"boreholes": boreholes, "pipes": random.sample(turned, len(turned))}))
    np.testing.assert_allclose(second.volume_flow.sel(borehole=first.borehole), first.volume_flow, rtol=1e-6)


@pytest.mark.parametrize("transition", ["step", "blend"])
@pytest.mark.parametrize("header", ["direct return", "reverse return"])
def test_a_large_field_converges_all_the_way_through_the_transition(transition, header):
    field = {"rows": 10, "columns": 30, "spacing": 6, "header": header, "header_inner_diameter": 0.06}
    plant = field_of(None, field=field, hydraulics={"transition": transition})
    plant = plant.replace({"boreholes.*.depth": np.random.default_rng(1).uniform(80, 160, 300)})
    result = gx.sweep(gx.design, plant, {"operation.volume_flow": np.linspace(0.02, 0.08, 25)})
    paths = result.main_loss + result.probe_loss
    np.testing.assert_allclose(paths / result.pressure_drop, 1, rtol=1e-5)


def test_laminar_flow_divides_in_inverse_proportion_to_depth():
    result = gx.design(field_of([{"depth": 100}, {"depth": 300}], flow=4e-5))
    assert result.volume_flow.values == pytest.approx([3e-5, 1e-5])


def test_where_a_step_leaves_no_solution_the_branch_rests_at_2300():
    result = gx.design(field_of([{"depth": 100}, {"depth": 200}], flow=1.9e-4, hydraulics={"transition": "step"}))
    assert result.reynolds[0] == pytest.approx(2300, rel=1e-5)
    assert 64 / 2300 < result.friction_factor[0] < gx.friction_factor(2301, transition="step")
    assert result.probe_loss[0] == pytest.approx(result.probe_loss[1].item())
    assert "stays at Re 2300 in the U-tube of B1" in message(result, "transition")


def test_a_pipe_of_zero_length_has_no_effect():
    direct = gx.design(field_of([{"depth": 100}, {"depth": 200}]))
    boreholes = [{"depth": 100, "node": "a"}, {"depth": 200, "node": "b"}]
    through = gx.design(field_of(boreholes, [pipe("plant", "a", 0), pipe("a", "b", 0), pipe("b", "unused")]))
    np.testing.assert_allclose(through.volume_flow, direct.volume_flow)


def test_two_boreholes_in_series_have_the_pressure_drop_of_one_twice_as_deep():
    series = field_of(None, field={"columns": 4, "in_series": 2}, borehole={"valve": "STAD 25"})
    deep = field_of(None, field={"columns": 2}, borehole={"valve": "STAD 25", "depth": 200})
    assert gx.design(series).pressure_drop.item() == pytest.approx(gx.design(deep).pressure_drop.item())


def test_reverse_return_agrees_with_a_hand_calculation():
    sizes = [0.06, 0.05, 0.04]
    nodes = ["plant", "a", "b", "c"]
    pipes = [pipe(nodes[n], nodes[n + 1], 10 * (n + 1), sizes[n], reverse_return=True) for n in range(3)]
    plant = field_of([{"node": "a", "depth": 90}, {"node": "b"}, {"node": "c", "depth": 130}], pipes, 0.002)
    result = gx.design(plant)
    a, b, c = result.volume_flow.values

    def loss(flow, length, diameter):
        return pipe_loss(plant, flow, length, diameter)

    shared = loss(0.002, 10, 0.06) + loss(0.002, 60, 0.06)
    supply_ab, supply_bc = loss(b + c, 20, 0.05), loss(c, 30, 0.04)
    return_ab, return_bc = loss(a, 20, 0.04), loss(a + b, 30, 0.05)
    paths = [
        loss(a, 180, 0.032) + return_ab + return_bc,
        supply_ab + loss(b, 200, 0.032) + return_bc,
        supply_ab + supply_bc + loss(c, 260, 0.032),
    ]
    np.testing.assert_allclose(np.add(paths, shared), result.pressure_drop.item())


def test_reverse_return_is_symmetric_and_more_even_than_direct():
    field = {"columns": 8, "spacing": 6, "header_inner_diameter": 0.05}
    result = gx.sweep(gx.design, field_of(None, flow=0.004, field=field), {"field.header": ["direct", "reverse"]})
    direct, reverse = result.volume_flow.values
    np.testing.assert_allclose(reverse, reverse[::-1])
    assert (np.diff(direct) < 0).all()
    assert np.ptp(reverse) < np.ptp(direct) / 2


def test_a_borehole_that_runs_backwards_is_a_finding():
    pipes = [
        pipe("plant", "a", 1, 0.1, reverse_return=True),
        pipe("a", "b", 300, 0.02, reverse_return=True, return_inner_diameter=0.1),
        pipe("b", "c", 300, 0.1, reverse_return=True, return_inner_diameter=0.02),
    ]
    result = gx.design(field_of([{"node": node, "depth": 30} for node in "abc"], pipes))
    assert result.volume_flow[1] < 0
    assert "reversed_flow" in codes(result)


@pytest.mark.parametrize(
    ("boreholes", "pipes", "words"),
    [
        (
            [{}],
            [pipe("plant", "a"), pipe("a", "b"), pipe("b", "c", reverse_return=True), pipe("c", "a")],
            'b-c.reverse_return: the pipes "a-b", "b-c", "c-a" form a ring',
        ),
        ([{}], [pipe("a", "a")], "starts and ends"),
        ([{}], [pipe("a", "b")], 'pipes.a-b, from "a" to "b", is not connected'),
        ([{"node": "nort"}], [pipe("plant", "north")], 'B1: no pipe connects the node "nort"; did you mean "north"'),
        ([{"name": "x"}, {"name": "x"}], [], '"x" is used 2 times'),
        ([{}], [pipe("plant", "a"), pipe("a", "b", name="plant-a")], '"plant-a" is used 2 times'),
        ([{}], [pipe("plant", "a", diameter=0)], "pipes.plant-a.inner_diameter = 0"),
        ([{}], [pipe("plant", "a", length=-1)], "pipes.plant-a.length = -1"),
        ([{}, {"pipe_outer_diameter": 0.03}], [], "boreholes.B2: pipe_inner_diameter"),
        ([{"closed": True}, {"valve": "STAD 25", "setting": 0}], [], "all valves are closed"),
        ([{"after": "B2"}, {"after": "B1"}], [], "in a loop"),
        ([{}, {"after": "B1"}, {"after": "B1"}], [], "cannot branch"),
        ([{"after": "B9"}], [], "is no borehole"),
        ([{"valve": "STDA 25"}], [], 'did you mean "STAD 25"'),
        ([{"valve": "stad25", "setting": 5}], [], "above the valve's maximum setting of 4"),
        ([{}, {"setting": 2}], [], "boreholes.B2.valve is missing"),
        ([{}], [pipe(*ends, reverse_return=True) for ends in (("plant", "a"), "ab", "ac")], 'forks at "a"'),
    ],
)
def test_a_wrong_network_is_refused_by_name(boreholes, pipes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.design(field_of(boreholes, pipes))
