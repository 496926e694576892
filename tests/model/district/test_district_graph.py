"""The order of a district's pipes and sources."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components, dijkstra

import ghxlab as gx
from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.model.district.district import source_names


@st.composite
def routes(draw):
    count = draw(st.integers(2, 7))
    node = st.integers(0, count - 1)
    ends = [(draw(st.integers(0, far - 1)), far) for far in range(1, count)]
    ends += draw(st.lists(st.tuples(node, node).filter(lambda pair: pair[0] != pair[1]), max_size=4))
    return [
        {
            "name": f"P{n}",
            "from": str(a),
            "to": str(b),
            "length": draw(st.integers(1, 4)),
            "closed": draw(st.booleans()),
        }
        for n, (a, b) in enumerate(ends)
    ]


def arrays(pipes):
    return PipeArrays(gx.District(source={"node": "0"}, pipe={"size": "DN 50"}, pipes=pipes))


@given(routes(), st.randoms())
def test_the_tree_holds_the_shortest_open_routes_in_any_order_of_the_entries(pipes, random):
    ours = arrays(pipes)
    lengths = np.full((len(ours.nodes),) * 2, np.inf)
    for pipe in pipes:
        if not pipe["closed"]:
            ends = int(pipe["from"]), int(pipe["to"])
            lengths[ends] = min(lengths[ends], pipe["length"])
    distances = np.where(ours.is_cut_off, np.inf, ours.distances)
    assert distances.tolist() == dijkstra(lengths, directed=False, indices=0)[[*map(int, ours.nodes)]].tolist()

    turned = arrays([pipe | {"from": pipe["to"], "to": pipe["from"]} for pipe in random.sample(pipes, len(pipes))])
    assert (turned.labels, turned.nodes) == (ours.labels, ours.nodes)
    assert (turned.direction == -ours.direction).all()


@given(routes())
def test_a_mesh_holds_the_pipes_whose_ends_stay_joined_without_them(pipes):
    ours = arrays([pipe | {"length": pipe["length"] - 1} for pipe in pipes])  # some have no length
    near, far, numbers = ours.near_node, ours.far_node, np.arange(len(pipes))

    def parts(is_used):
        joined = np.zeros((len(ours.nodes),) * 2)
        joined[near[is_used], far[is_used]] = 1
        return connected_components(joined, directed=False)[1]

    is_open = ~ours.is_closed & ~ours.is_cut_off[near]
    is_on_ring = is_open & [
        np.ptp(parts(is_open & (numbers != pipe))[[near[pipe], far[pipe]]]) == 0 for pipe in numbers
    ]
    meshes = NetworkFlows(ours).meshes()
    assert (meshes >= 0).tolist() == is_on_ring.tolist()
    found, expected = meshes[is_on_ring], parts(is_on_ring)[near[is_on_ring]]
    assert (np.equal.outer(found, found) == np.equal.outer(expected, expected)).all()


@pytest.mark.parametrize(
    ("sources", "consumer", "first"),
    [
        ([{"mass_flow": 1}, {}], {}, "S2"),
        ([{}, {"load": 1e5}], {"share": 1}, "S1"),
        ([{"load": 1e6}], {}, "S1"),
        ([{"mass_flow": 1}, {"load": 1e6}], {"share": 1}, "S2"),
        ([{"load": 1e5}, {"load": 1e6, "return_pressure": 2e5}], {"share": 1}, "S2"),
    ],
)
def test_the_source_that_holds_the_pressure_comes_first(sources, consumer, first):
    assert source_names(gx.District(sources=sources, consumer=consumer))[0] == first


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"sources": [{}, {}]}, "only one source can hold the pressure"),
        ({"sources": [{"mass_flow": 1}, {"load": 1e5}]}, "none is left to hold the pressure"),
        ({"sources": [{}, {"mass_flow": 1, "return_pressure": 2e5}]}, "sources.S2.return_pressure"),
        ({"sources": [{}, {"mass_flow": 1, "node": "far"}]}, "sources.S2: no pipe connects"),
        ({"sources": [{"name": "A"}, {"name": "A", "load": 1}]}, "used 2 times"),
        ({"sources": [{}], "source": {"height": 1}}, "give source or sources"),
    ],
)
def test_sources_that_contradict_each_other_are_refused(sections, words):
    with pytest.raises(gx.InputError, match=words):
        gx.District(**sections)
