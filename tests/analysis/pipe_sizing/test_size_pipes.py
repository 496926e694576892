"""`size_pipes` against sizes found with the library fluids, and against the simulation of its result."""

import numpy as np
import pandas as pd
import pytest
from district_cases import FOAM, HOUR, jump
from fluids.friction import one_phase_dP
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.analysis.district.series_store import SeriesStore
from ghxlab.analysis.pipe_sizing.size_pipes import pipe_sizing
from ghxlab.model.district.insulated_pipe import size_names, values_of_size
from ghxlab.physics.hydraulics.simultaneity import simultaneous_flows

FLUID = {"density": 980, "heat_capacity": 4200, "viscosity": 5e-4, "conductivity": 0.6}
STEEL = size_names()
RING = [("plant", "a", 200), ("a", "b", 150), ("b", "c", 300), ("c", "plant", 250)]


def network(pipes, flows, changes=None):
    """Pipes without sizes, as (from, to, length), and consumers as (node, flow in kg/s)."""
    return gx.District(
        fluid=FLUID,
        source={"supply_temperature": 80},
        surroundings={"temperature": 10},
        pipe=FOAM,
        consumer={"delta_t": 30},
        pipes=[{"name": f"P{n}", "from": a, "to": b, "length": length} for n, (a, b, length) in enumerate(pipes)],
        consumers=[{"node": node, "mass_flow": flow} for node, flow in flows],
    ).replace(changes or {})


def one_pipe(flow, changes=None):
    return network([("plant", "a", 100)], [("a", flow)], changes)


def sizes(district):
    return [pipe.size for pipe in district.pipes]


def by_hand(flow, gradient=150, velocity=2, names=STEEL, roughness=1e-4):
    for name in names:
        diameter = values_of_size(name)["inner_diameter"]
        is_slow = flow / (980 * np.pi / 4 * diameter**2) <= velocity
        if is_slow and one_phase_dP(flow, 980, 5e-4, diameter, roughness, L=1) <= gradient:
            return name
    return None


def use_of_limits(district, gradient=150, velocity=2):
    """The largest share of a limit that a simulation finds in any pipe."""
    if district.simulation.duration is None:
        district = district.replace({"simulation.duration": HOUR, "simulation.step": HOUR})
    run = gx.simulate(district)
    return max(float(run.highest_gradient.max()) / gradient, float(run.highest_velocity.max()) / velocity)


def one_smaller(district):
    for number, size in enumerate(sizes(district)):
        if size != STEEL[0]:
            yield district.replace({f"pipes.{number}.size": STEEL[STEEL.index(size) - 1]})


@pytest.mark.parametrize(("gradient", "velocity"), [(150, 2), (60, 3), (1000, 1)])
def test_each_pipe_of_a_tree_gets_the_smallest_size_that_keeps_both_limits(gradient, velocity):
    flows = np.geomspace(0.03, 300, 17)
    pipes = [("plant", "hub", 0), *((f"n{n}", "hub", 50) for n in range(17)), ("hub", "dead end", 20)]
    star = network(pipes, [(f"n{n}", flow) for n, flow in enumerate(flows)])
    sized = gx.size_pipes(star, gradient=f"{gradient} Pa/m", velocity=velocity)
    assert sizes(sized) == [*(by_hand(flow, gradient, velocity) for flow in (flows.sum(), *flows)), "DN 15"]


@pytest.mark.slow
@pytest.mark.parametrize("example", ["street", "chilled-water", "ring"])
def test_the_simulation_confirms_the_limits_and_that_no_pipe_could_be_smaller(example):
    sized = gx.size_pipes(gx.example(example).replace({"simulation.duration": "20 h", "simulation.step": "30 min"}))
    assert use_of_limits(sized) <= 1
    assert all(use_of_limits(smaller) > 1 for smaller in one_smaller(sized))


def test_the_flow_for_the_heat_that_is_lost_on_the_way_is_included():
    # Without a loss, 26 kW over 20 K need 0.31 kg/s. With it, 80 - 70 exp(-L / (R m cp)) gives the flow below.
    changes = {"consumers.0.load": 26e3, "consumer.return_temperature": 60, "pipes.0.length": 1500}
    sizing = pipe_sizing(one_pipe(1, changes | {"pipe.resistance": 5}))
    flow = sizing.flow[0]
    assert 4200 * flow * (10 + 70 * np.exp(-1500 / (5 * flow * 4200)) - 60) == pytest.approx(26e3, rel=1e-3)
    assert sizes(sizing.district) == [by_hand(flow)] != [by_hand(0.31)]


@pytest.mark.slow
@settings(max_examples=4)
@given(st.integers(0, 10**6))
def test_any_mesh_keeps_the_limits_has_no_pipe_too_large_and_ignores_the_order_of_entries(seed):
    random = np.random.default_rng(seed)
    nodes = ["plant", *"abcd"]
    ends = [(nodes[random.integers(n)], nodes[n]) for n in range(1, 5)]
    ends += [tuple(map(str, random.choice(nodes, 2, replace=False))) for _ in range(3)]
    pipes = [(*pair, int(random.integers(5, 400))) for pair in ends]
    mesh = network(
        pipes, [(node, 10 ** random.uniform(-1, 1.7)) for node in nodes], {"simulation.pipe_model": "steady"}
    )
    sized = gx.size_pipes(mesh)
    assert use_of_limits(sized) <= 1 + 1e-6
    assert all(use_of_limits(smaller) > 1 - 1e-6 for smaller in one_smaller(sized))
    backward = gx.size_pipes(sized.replace({"pipes": sized.pipes[::-1]}))
    assert sizes(backward)[::-1] == sizes(sized)


def test_a_ring_that_is_sized_for_outages_keeps_the_limits_in_each():
    ring = network(RING, [("a", 6), ("b", 1), ("c", 6)])
    plain, safe = pipe_sizing(ring), pipe_sizing(ring, outages="all")
    # With its neighbour closed, a pipe carries all that lies beyond it.
    assert sizes(safe.district) == [by_hand(flow) for flow in (13, 7, 7, 13)]
    assert safe.reasons[0] == 'gradient with "P3" closed'
    assert use_of_limits(plain.district.replace({"pipes.P0.closed": True})) > 1
    assert sizes(gx.size_pipes(ring, outages=["P0"]))[3] == by_hand(13)


def test_a_ring_pipe_without_a_flow_gets_the_smallest_allowed_size_and_a_note():
    ring = network([("plant", "a", 100), ("a", "b", 100), ("b", "plant", 100)], [("a", 5), ("b", 5)])
    sizing = pipe_sizing(ring, sizes=["DN 80", "dn25", 50])
    assert sizes(sizing.district) == ["DN 80", "DN 25", "DN 80"]
    assert '"P1"' in sizing.notes[0]


def two_plants(feed):
    line = network([("plant", "a", 100), ("a", "works", 100)], [("a", 10)] * 4, {"source": None})
    sources = [{"name": "main", "supply_temperature": 80}, {"name": "works", "node": "works", "mass_flow": feed}]
    return line.replace({"sources": sources, "simulation.duration": 6 * HOUR, "simulation.step": HOUR})


@pytest.mark.parametrize(
    ("feed", "options", "flows"),
    [
        (16, {}, [24, 16]),
        (jump(0, 16), {}, [40, 16]),
        (16, {"outages": "works"}, [40, 16]),
        (jump(0, 16), {"simultaneity": 0.5}, [20, 16]),
    ],
)
def test_a_further_source_counts_when_it_is_off_and_when_it_feeds_its_most(feed, options, flows):
    assert pipe_sizing(two_plants(feed), **options).flow == pytest.approx(flows)


def test_a_closed_pipe_keeps_its_size_or_is_sized_for_the_flow_that_it_has_when_open():
    pipes = [*RING, ("b", "d", 50), ("d", "e", 50)]
    closed = {"pipes.P3.closed": True, "pipes.P3.size": "DN 200", "pipes.P4.closed": True}
    sized = gx.size_pipes(network(pipes, [("c", 6), ("e", 2)], closed))
    assert sizes(sized) == [by_hand(6)] * 3 + ["DN 200"] + [by_hand(2)] * 2
    assert [pipe.closed for pipe in sized.pipes] == [False, False, False, True, True, False]


@pytest.mark.parametrize(
    ("simultaneity", "factor"),
    [(0.7, 0.7), ("70 %", 0.7), ({1: 1, 199: 0.5}, 0.75), ("10: 0.9; 50: 0,6", 0.6), ("Winter", 0.5882)],
)
def test_the_factor_reduces_the_sum_but_neither_a_single_consumer_nor_a_bypass(simultaneity, factor):
    consumers = [("a", 0.2)] * 97 + [("b", 0.2), ("c", 5), ("c", 0.01)]
    street = network([("plant", "a", 100), ("a", "b", 10), ("a", "c", 10)], consumers, {"consumer.bypass_flow": 0.01})
    flows = pipe_sizing(street, simultaneity=simultaneity).flow
    assert flows == pytest.approx([factor * 24.61 + 1, 0.21, 5.02], rel=3e-3)


def test_without_a_factor_peaks_coincide_only_as_in_the_series():
    times = {"simulation.duration": 6 * HOUR, "simulation.step": HOUR}
    shifts = network([("plant", "a", 100)], [("a", jump(4, 1)), ("a", jump(1, 4))], times)
    assert [pipe_sizing(shifts, simultaneity=each).flow[0] for each in (None, 1, 0.75)] == pytest.approx([5, 8, 6])


def test_two_pipes_that_feed_one_node_each_serve_their_share_of_the_consumers():
    ends = np.array([0, 1]), np.array([1, 0])
    consumers = np.ones(8, dtype=int), np.ones(8), np.zeros(8)
    flows = simultaneous_flows(ends, np.array([6.0, -2.0]), np.array([8.0, 0]), *consumers, lambda n: 1 - n / 20)
    assert flows == pytest.approx([6 * 0.7, 2 * 0.9])


OLD = {"inner_diameter": 0.04, "outer_diameter": 0.05}


@pytest.mark.parametrize("section", ["pipe", "pipes.0"])
@pytest.mark.parametrize(
    ("keys", "casing", "spacing"),
    [
        ({"size": "DN 40"}, 193.5, None),
        ({"size": "DN 40", "casing_diameter": 0.1483}, 214.3, None),
        (OLD | {"casing_diameter": 0.05, "outer_film": 10}, 114.3, None),
        ({"insulation_thickness": 0.02, "spacing": 0.4}, 154.3, 400),
        ({"size": "DN 40", "spacing": 0.15}, 193.5, 293.5),
        (OLD | {"twin": True, "spacing": 0.07, "casing_diameter": 0.18}, 308.6, 134.3),
        ({"twin": True, "spacing": 0.07, "insulation_thickness": 0.03}, 308.6, 134.3),
    ],
)
def test_insulation_and_spacing_follow_the_size(section, keys, casing, spacing):
    changes = {f"{section}.{key}": value for key, value in (keys | {"zeta": 3}).items()}
    sizing = pipe_sizing(one_pipe(9, changes))
    values = sizing.district.pipes[0].with_defaults(sizing.district.pipe)
    assert (values["size"], values["zeta"]) == ("DN 100", 3)
    assert 1000 * values["casing_diameter"] == pytest.approx(casing)
    assert 1000 * values.get("spacing", 0) == pytest.approx(spacing or 0)
    assert not gx.findings(sizing.simulation)
    assert gx.size_pipes(sizing.district) == sizing.district


@pytest.mark.parametrize(
    ("size", "flow", "expected"),
    [
        ("PE 20 x 2.0", 4, "PE 90 x 8.2"),
        ("PE 40 SDR 17", 4, "PE 90 x 5.4"),
        ("PE 110 x 6.6", 25, "PE 160 x 9.5"),
        ("1 in SDR 11", 4, "PE 3 in SDR 11"),
    ],
)
def test_a_plastic_pipe_keeps_its_material_and_its_pressure_rating(size, flow, expected, tmp_path):
    sized = gx.size_pipes(one_pipe(flow, {"pipe.size": size}))
    assert sizes(sized) == [expected] == [by_hand(flow, names=[expected], roughness=7e-6)]
    gx.save(sized, tmp_path / "sized.toml")
    assert gx.load(tmp_path / "sized.toml") == sized


@pytest.mark.parametrize(
    ("district", "options", "words"),
    [
        (one_pipe(2000), {}, 'too small for the pipe "P0" .2,?000 kg/s gives .* in DN 1000'),
        (network([("plant", "a", 100)] * 2, [("a", 90)]), {"sizes": ["DN 50", "DN 100"]}, '"P0".*"P1"'),
        (one_pipe(1), {"gradient": "2 m/s"}, "gradient"),
        (one_pipe(1), {"velocity": 0}, "velocity"),
        (one_pipe(1), {"gradient": None, "velocity": None}, "Give a limit"),
        (one_pipe(1), {"simultaneity": 70}, "simultaneity"),
        (one_pipe(1), {"simultaneity": [0.5, 0.4]}, "each point of a curve"),
        (one_pipe(1), {"simultaneity": pd.Series([0.5, 0.4], [3, 3])}, "two factors"),
        (one_pipe(1), {"outages": ["P0"]}, "in no open ring"),
        (one_pipe(1), {"outages": "all"}, "no open ring and no further source"),
        (one_pipe(1), {"outages": "p0"}, "no pipe and no source.*P0"),
        (two_plants(1), {"outages": "main"}, "holds the pressure"),
        (one_pipe(1), {"sizes": ["DN 50", "PE 63 x 5.8"]}, "all of steel"),
        (one_pipe(1), {"sizes": []}, "empty"),
        (one_pipe(1, {"pipe.casing_diameter": 0.2}), {}, "P0.insulation_thickness is missing"),
        (gx.Plant(), {}, "needs a District"),
    ],
)
def test_what_cannot_be_sized_is_refused_by_name(district, options, words):
    with pytest.raises(gx.InputError, match=words):
        gx.size_pipes(district, **options)


@pytest.mark.slow
def test_a_cold_network_without_sizes_gets_polyethylene_that_keeps_the_limits_with_brine():
    unsized = {"pipe.size": None, "pipes.*.size": None, "simulation.duration": "240 h"}
    sized = gx.size_pipes(gx.example("cold-network").replace(unsized), gradient=100)
    assert all(size.startswith("PE ") for size in sizes(sized))
    assert 0.8 < use_of_limits(sized, gradient=100) <= 1


def test_a_rough_pipe_gets_no_size_that_is_too_narrow_for_the_friction_law():
    assert sizes(gx.size_pipes(one_pipe(0.01, {"hydraulics.roughness": "1 mm"}))) == ["DN 20"]


def test_a_closed_pipe_keeps_the_diameters_that_it_had_from_the_shared_size():
    ring = network(RING, [("b", 6)], {"pipe.size": "DN 50", "pipes.P3.closed": True, "pipes.P3.inner_diameter": 0.05})
    sized = gx.size_pipes(ring)
    before, after = (each.pipes[3].with_defaults(each.pipe) for each in (ring, sized))
    assert after | {"size": "DN 50"} == before


def test_an_outage_closes_the_right_pipe_where_the_names_are_numbers():
    ring = network(RING, [("a", 6), ("b", 1), ("c", 6)], {"pipes.*.name": ["3", "2", "1", "0"]})
    assert pipe_sizing(ring, outages=["3"]).flow[1:] == pytest.approx([6, 7, 13])


def test_a_network_is_sized_although_its_result_leaves_out_series(monkeypatch):
    monkeypatch.setattr(SeriesStore.__init__, "__kwdefaults__", {"large": 0, "budget": 0, "more": None})
    sizing = pipe_sizing(one_pipe(9))
    assert "pipe_gradient" not in sizing.simulation
    assert sizes(sizing.district) == [by_hand(9)]


def test_sizes_for_a_load_that_is_not_met_come_with_a_warning():
    district = network([("plant", "a", 100)], [("a", 1)]).replace({"consumers": [{"node": "a", "load": 3e5}]})
    assert not pipe_sizing(district).warning
    with pytest.warns(UserWarning, match="A load is not met in the network. The sizes suit only"):
        gx.size_pipes(district.replace({"consumer.maximum_flow": 1}))


def test_an_outage_that_leaves_a_load_unmet_is_named():
    # Without the hotter source, the first one's water is too cold for the return temperature.
    sources = [
        {"name": "first", "node": "plant", "supply_temperature": 50},
        {"name": "hot", "node": "a", "supply_temperature": 90, "mass_flow": 5},
    ]
    changes = {"sources": sources, "consumer": {"return_temperature": 55}, "consumers": [{"node": "b", "load": 1e5}]}
    district = network(RING[:2], [("b", 1)]).replace(changes)
    assert not pipe_sizing(district).warning
    assert 'A load is not met in the network with "hot" off.' in pipe_sizing(district, outages=["hot"]).notes[0]
