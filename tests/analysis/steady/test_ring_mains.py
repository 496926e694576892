"""Plants whose main pipes close rings, against equivalent trees and the solver's other topology."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from pipe_networks import DENSITY, VISCOSITY, Side, pipe

import ghxlab as gx
from ghxlab.physics.hydraulics import ring_mains
from ghxlab.plots.drawings import field_pipes
from ghxlab.plots.drawings.symbols import LEFT, RETURN, RIGHT, SUPPLY

BOREHOLE = {"probe": "single U", "pipe_inner_diameter": 0.0326, "depth": 150, "valve": "STAD 25"}


def plant_of(pipes, nodes, flow=0.002, **hydraulics):
    return gx.Plant(
        fluid={"density": DENSITY, "viscosity": VISCOSITY},
        hydraulics={"roughness": 1e-4, **hydraulics},
        borehole=BOREHOLE,
        boreholes=[{"node": node} for node in nodes],
        pipes=[each | {"name": f"P{number}"} for number, each in enumerate(pipes)],
        operation={"volume_flow": flow},
    )


def ring(far_length=30):
    ends = [("plant", "a", 40), ("b", "a", 20), ("b", "plant", far_length)]
    return plant_of([pipe(*each, 0.04) for each in ends], "aabb")


def test_a_symmetric_ring_equals_the_tree_without_its_far_pipe():
    closed = gx.design(ring(40))
    tree = gx.design(plant_of([pipe("plant", node, 40, 0.04) for node in "ab"], "aabb"))
    assert closed.pressure_drop.item() == pytest.approx(tree.pressure_drop.item(), rel=1e-8)
    assert closed.pipe_flow.values == pytest.approx([0.001, 0, 0.001], abs=1e-11)
    assert "form a ring" in closed.assumptions


def test_two_parallel_mains_in_laminar_flow_simulate_as_one_of_half_the_length(house):
    def run(*lengths):
        pipes = [pipe("plant", "m", length, 0.04, name=f"P{number}") for number, length in enumerate(lengths)]
        return gx.simulate(house.replace({"hydraulics.friction": "laminar", "pipes": pipes, "borehole.node": "m"}))

    both, one = run(60, 60), run(30)
    assert both.pressure_drop.values == pytest.approx(one.pressure_drop.values, rel=2e-4)
    assert both.pump_energy.item() == pytest.approx(one.pump_energy.item(), rel=2e-4)


def test_the_valves_from_balance_give_the_target_flows_in_a_ring():
    plant = ring(400)
    assert np.ptp(gx.design(plant).volume_flow.values) > 1e-5
    balanced = plant.replace({"boreholes.*.kv": gx.balance(plant).kv})
    assert gx.design(balanced).volume_flow.values == pytest.approx([0.0005] * 4, rel=1e-7)


def test_a_sweep_passes_through_the_reversal_of_a_pipe():
    lengths = [0, 10, 40, 400]
    swept = gx.sweep(gx.design, ring(), {"pipes.P2.length": lengths})
    singles = [gx.design(ring(length)) for length in lengths]
    assert swept.pressure_drop.values == pytest.approx([each.pressure_drop.item() for each in singles], rel=1e-8)
    across = swept.pipe_flow.sel(pipe="P1").values
    assert across[0] * across[-1] < 0
    # The sign of a flow means the same at every length.
    assert across == pytest.approx([each.pipe_flow.sel(pipe="P1").item() for each in singles], abs=1e-11)


def test_a_sweep_in_several_blocks_gives_the_same_flows(monkeypatch):
    values = {"operation.volume_flow": [0.0002, 0.001, 0.002]}
    whole = gx.sweep(gx.design, ring(), values)
    monkeypatch.setattr(ring_mains, "_MAX_MATRIX_ENTRIES", 8)
    assert gx.sweep(gx.design, ring(), values).pipe_flow.values == pytest.approx(whole.pipe_flow.values, rel=1e-9)


def fed_backwards(**of_the_last):
    """Return a ring in which the flow in P1 runs from b to a, since the pipe to a is narrow."""
    ends = [("plant", "a", 20, 0.02), ("a", "b", 20, 0.06), ("b", "c", 30, 0.06)]
    return plant_of([*(pipe(*each) for each in ends), pipe("c", "plant", 60, 0.08, **of_the_last)], "abc")


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        (fed_backwards, []),
        (lambda: gx.design(fed_backwards()), [(LEFT, SUPPLY), (RIGHT, RETURN)]),
        (lambda: gx.design(fed_backwards(return_inner_diameter=0.01)), [(LEFT, SUPPLY)]),
    ],
)
def test_the_schematic_has_arrows_on_a_ring_only_where_the_direction_is_known(monkeypatch, subject, expected):
    arrows = []
    monkeypatch.setattr(field_pipes, "arrow", lambda _, point, *style: arrows.append((point[0], style)))
    figure = gx.plot(subject(), kind="schematic")
    assert [style for x, style in arrows if x == max(x for x, _ in arrows)] == expected  # those of P1
    assert 'Not drawn: the pipe "P2"' in " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def test_the_network_plot_keeps_a_ring_off_the_other_pipes():
    (lines,) = gx.plot(gx.design(fed_backwards()), kind="network").axes[0].collections
    arches = [points for points in lines.get_segments() if len(points) > 3]
    assert len(arches) == 1
    assert np.diff(arches[0], axis=0).all()  # no piece is level or upright


def test_what_cannot_take_a_ring_names_the_pipe_that_closes_it():
    plant = ring().replace({"boreholes.*.x": [0, 9, 18, 27], "boreholes.*.y": [0] * 4})
    for analysis in (gx.optimize_flows, gx.route_pipes):
        with pytest.raises(gx.InputError, match='the pipe "P1" closes a ring'):
            analysis(plant)


@settings(max_examples=25)
@given(seed=st.integers(0, 2**32), transition=st.sampled_from(["blend", "step"]), count=st.sampled_from([1, 5, 45]))
def test_random_rings_carry_what_a_district_would_and_all_circuits_have_one_drop(seed, transition, count):
    random = np.random.default_rng(seed)
    ends = [(random.integers(node), node) for node in range(1, 7)]
    ends += [random.choice(7, 2, replace=False) for _ in range(random.integers(1, 5))]
    pipes = [pipe(*each, random.uniform(5, 80) * (random.random() > 0.2), random.choice([0.03, 0.08])) for each in ends]
    names = {str(node): str(node or "plant") for node in range(7)}
    mains = [each | {"from": names[each["from"]], "to": names[each["to"]]} for each in pipes]
    nodes = random.integers(7, size=count)
    total = count * 10 ** random.uniform(-5, -3.3)
    result = gx.design(plant_of(mains, [names[str(node)] for node in nodes], total, transition=transition))

    assert result.volume_flow.sum().item() == pytest.approx(total, rel=1e-12)
    drops = result.main_loss + result.lead_loss + result.probe_loss + result.fitting_loss + result.valve_loss
    assert drops.values == pytest.approx(result.field_pressure_drop.item(), rel=1e-6)
    expected = Side(pipes, transition=transition).flows(DENSITY * np.bincount(nodes, result.volume_flow.values, 7))[0]
    direction = np.where(result.near_node.values == [each["from"] for each in mains], 1, -1)
    assert DENSITY * direction * result.pipe_flow.values == pytest.approx(expected, abs=1e-3 * DENSITY * total)


def test_the_report_explains_the_minus_sign_of_a_ring(tmp_path):
    gx.report(fed_backwards(), tmp_path / "ring.html")
    assert "A minus sign means" in (tmp_path / "ring.html").read_text(encoding="utf-8")
