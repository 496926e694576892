"""The pressures, pumps and pipe results of networks with rings, closed pipes and several sources."""

import numpy as np
import pytest
from fluids.friction import Colebrook
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.physics.pipes.water_age import mean_ages
from tests.support.helpers import codes, message

DENSITY, VISCOSITY = 1000.0, 1e-3
FLUID = {"name": "water", "density": DENSITY, "viscosity": VISCOSITY, "heat_capacity": 4200}
BORE = 0.05  # m
AREA = np.pi * BORE**2 / 4
LAMINAR_DROP = 128 * VISCOSITY / (np.pi * DENSITY * BORE**4)  # Pa for each m and kg/s, after Hagen and Poiseuille


def steady(pipes, consumers, first=None, others=(), **sections):
    """Return the last instant, for pipes as (from, to, length) or with a fourth item of further keys."""
    keys = {
        "fluid": FLUID,
        "simulation": {"duration": 3600, "step": 3600, "pipe_model": "steady"},
        "sources": [{"name": "main", "supply_temperature": 70} | (first or {}), *others],
        "surroundings": {"temperature": 10},
        "pipe": {"inner_diameter": BORE, "resistance": 1e6},
        "consumer": {"delta_t": 20},
        "pipes": [
            {"name": f"P{number}", "from": start, "to": end, "length": length} | dict(*more)
            for number, (start, end, length, *more) in enumerate(pipes)
        ],
        "consumers": consumers,
    }
    return gx.simulate(gx.District(**keys | sections)).isel(time=-1)


def test_two_laminar_pipes_side_by_side_follow_hagen_and_poiseuille():
    house = {"node": "end", "mass_flow": 0.08, "pressure_difference": 5e4}
    run = steady([("plant", "end", 100), ("end", "plant", 300)], [house], {"return_pressure": 2e5})
    run = run.sel(pipe=["P0", "P1"], node=["plant", "end"])
    flows = np.array([0.06, -0.02])
    drop = LAMINAR_DROP * 100 * 0.06
    assert run.pipe_mass_flow.values == pytest.approx(flows)
    assert run.pipe_velocity.values == pytest.approx(flows / DENSITY / AREA)
    assert run.pipe_reynolds.values == pytest.approx(np.abs(flows) * BORE / AREA / VISCOSITY)
    assert run.pipe_gradient.values == pytest.approx([drop / 100, drop / 300])
    assert run.node_supply_pressure.values - 2.5e5 == pytest.approx([2 * drop, drop])
    assert run.node_return_pressure.values - 2e5 == pytest.approx([0, drop])
    # The mean age of what leaves a vessel is its content divided by the flow.
    assert run.travel_time.item() == pytest.approx(DENSITY * AREA * 400 / 0.08)


def test_the_supply_and_the_return_each_have_the_viscosity_of_their_own_temperature():
    house = {"node": "end", "mass_flow": 0.02, "return_temperature": 20}
    pipes = [("plant", "end", 100), ("plant", "end", 100)]
    run = steady(pipes, [house], {"supply_temperature": 80}, fluid="water", consumer={})
    supply, back = np.ptp(run.node_supply_pressure.values), np.ptp(run.node_return_pressure.values)
    assert back / supply == pytest.approx(1.0034 / 0.3643, rel=5e-3)  # IAPWS: mm²/s at 20 and at 80 °C


def line_with_two_plants(first=None, second=None, house=None):
    """The main plant sends 0.03 kg/s over 100 m, and the second 0.05 kg/s over 400 m."""
    house = {"node": "house", "mass_flow": 0.08, "pressure_difference": 1000} | (house or {})
    second = {"name": "second", "node": "far", "mass_flow": 0.05, "supply_temperature": 70} | (second or {})
    return steady([("plant", "house", 100), ("house", "far", 400)], [house], first, [second])


def test_each_pump_lifts_its_own_flow_against_the_pressure_difference_at_its_node():
    run = line_with_two_plants({"pump_efficiency": 0.8}, {"pump_efficiency": 0.5})
    differences = 1000 + 2 * LAMINAR_DROP * np.array([100 * 0.03, 400 * 0.05])
    powers = differences * [0.03, 0.05] / DENSITY
    assert run.source_pressure_difference.values == pytest.approx(differences)
    assert run.hydraulic_power.item() == pytest.approx(powers.sum())
    assert run.pump_electricity.item() == pytest.approx(3600 * (powers / [0.8, 0.5]).sum())
    assert run.travel_time.item() == pytest.approx(DENSITY * AREA * 500 / 0.08)


@pytest.mark.parametrize(("efficiencies", "name"), [((0.5, None), "second"), ((None, 0.5), "main")])
def test_a_pump_without_an_efficiency_is_counted_and_named(efficiencies, name):
    run = line_with_two_plants(*({"pump_efficiency": each} for each in efficiencies))
    assert run.pump_power.item() == pytest.approx(2 * run.hydraulic_power.item())
    assert f'"{name}" has no pump_efficiency' in run.assumptions


def test_the_height_of_a_second_source_counts_in_the_pressure_checks():
    held = {"return_pressure": 2e5, "height": 400}
    assert not codes(line_with_two_plants(held))  # without a height, it stands as high as the first
    on_a_hill = line_with_two_plants(held, {"height": 430})
    assert on_a_hill.lowest_pressure.item() == pytest.approx(2e5 - 30 * 9.81 * DENSITY, abs=300)
    assert "sources.main.return_pressure" in message(on_a_hill, "pressure_range")
    assert "high_pressure" in codes(line_with_two_plants(held, {"height": 150}))


def test_a_source_that_buoyancy_drives_needs_no_pump_and_gives_no_power_back():
    second = {"name": "second", "node": "far", "mass_flow": 0.05, "supply_temperature": 70, "height": -50}
    pipes = [("plant", "house", 100), ("house", "far", 400)]
    run = steady(pipes, [{"node": "house", "mass_flow": 0.08}], others=[second], fluid="water")
    # Water has 988.0 kg/m³ at 50 °C, and 977.8 kg/m³ at 70 °C.
    assert run.source_pressure_difference.sel(source="second") == pytest.approx(-50 * 9.81 * 10.2, rel=0.05)
    assert run.hydraulic_power.item() == pytest.approx(run.pressure_drop.item() * 0.03 / 988, rel=1e-3)
    assert "its pump needs no power" in run.assumptions


def test_a_consumer_that_is_cut_off_has_no_pressure_and_is_never_the_index_consumer():
    consumers = [
        {"name": "lost", "node": "b", "mass_flow": 0.05, "pressure_difference": 9e5, "height": 90},
        {"name": "served", "node": "a", "mass_flow": 0.05},
    ]
    run = steady([("plant", "a", 100), ("a", "b", 900, {"closed": True})], consumers, {"return_pressure": 1e5})
    assert run.worst_consumer == run.farthest_consumer == "served"
    assert run.pressure_drop.item() == pytest.approx(2 * LAMINAR_DROP * 100 * 0.05)
    assert run.lowest_pressure == 1e5
    lost = run.sel(consumer="lost", node="b", pipe="P1")
    assert np.isnan([lost.pressure_difference, lost.travel_time, lost.node_supply_pressure]).all()
    assert lost.pipe_mass_flow == lost.pipe_gradient == 0


@st.composite
def meshes(draw):
    count = draw(st.integers(2, 7))
    node = st.integers(0, count - 1)
    ends = [(draw(st.integers(0, number - 1)), number) for number in range(1, count)]
    ends += draw(st.lists(st.tuples(node, node).filter(lambda pair: pair[0] != pair[1]), max_size=6))
    lengths = [draw(st.sampled_from([0, 30, 200])) for _ in ends]
    flows = draw(st.lists(st.sampled_from([0, 0.05, 3]), min_size=count, max_size=count))
    return ends, lengths, flows, draw(node), draw(st.sampled_from([0, 1, 30]))


@settings(max_examples=15)
@given(meshes())
def test_the_pumps_give_what_the_pipes_and_valves_use_up_in_any_mesh(mesh):
    ends, lengths, flows, feed_node, feed = mesh
    pipes = [(f"n{start}", f"n{end}", length) for (start, end), length in zip(ends, lengths, strict=True)]
    consumers = [{"node": f"n{n}", "mass_flow": flow, "pressure_difference": 3e4} for n, flow in enumerate(flows)]
    others = [{"name": "second", "node": f"n{feed_node}", "mass_flow": feed}] if feed_node else []
    run = steady(pipes, consumers, {"node": "n0"}, others).sel(pipe=[f"P{n}" for n in range(len(pipes))])
    drops = run.pipe_gradient.values * lengths * np.sign(run.pipe_mass_flow.values)
    for name, sign in (("node_supply_pressure", 1), ("node_return_pressure", -1)):
        at_start, at_end = (run[name].sel(node=[each[end] for each in pipes]).values for end in (0, 1))
        assert sign * (at_start - at_end) == pytest.approx(drops, abs=1e-5 * np.abs(drops).max() + 1e-6)
    used_up = 2 * drops @ run.pipe_mass_flow.values + (run.pressure_difference * run.consumer_flow).sum().item()
    assert run.hydraulic_power.item() == pytest.approx(used_up / DENSITY, rel=1e-5)
    assert run.pressure_difference.where(run.consumer_flow > 0, np.inf).min() > 3e4 - 1e-3
    turbulent = run.isel(pipe=run.pipe_reynolds.values > 4000)
    friction = np.array([Colebrook(each, 1e-4 / BORE) for each in turbulent.pipe_reynolds.values.tolist()])
    expected = friction / BORE * DENSITY * turbulent.pipe_velocity.values**2 / 2
    assert turbulent.pipe_gradient.values == pytest.approx(expected, rel=1e-6)


def test_water_that_circles_by_a_rounding_error_still_gets_an_age():
    near, far = np.array([0, 1, 2]), np.array([1, 2, 1])
    ages = mean_ages(near, far, np.array([[2, 2, 1e-9]]), np.array([[20.0, 10, 0]]), np.array([[2.0, 0, 0]]))
    assert ages[0] == pytest.approx([0, 10, 15])


def test_labels_say_which_of_several_sources_is_meant():
    one, two = (gx.simulate(gx.example(name).replace({"simulation.duration": "1 h"})) for name in ("street", "ring"))
    assert one.highest_pressure_drop.long_name.endswith("at the source")
    assert two.highest_pressure_drop.long_name.endswith("at the first source")
    assert [name for name in two if "at the source" in two[name].long_name] == []
