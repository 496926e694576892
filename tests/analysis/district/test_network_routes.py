"""Routes through a heat network, against lengths that are added up by hand and against Floyd and Warshall's method."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.routes import NetworkGraph


def graph_of(district):
    return NetworkGraph.of_pipes(PipeArrays(district))


def pipes_on(graph, stops):
    return [graph.names["pipe"][pipe] for pipe in graph.route(stops).pipes]


@pytest.mark.parametrize(
    ("stops", "pipes"),
    [
        ("market", ["main", "R1", "R2"]),
        ("flats", ["main", "R1", "R2", "R3"]),  # a consumer at the node "east"
        (["factory", "boiler house"], ["factory line", "R3", "R2", "R1", "main"]),
        (["plant", "park", "school"], ["main", "R6", "R5", "R4", "R3", "R2"]),
        (["plant", "market", "school"], ["main", "R6", "R5", "R4", "R3", "R2"]),
        (["west", "school", "west"], ["R1", "R2", "R3", "R4", "R5", "R6"]),
        (["west", "baths", "hospital"], ["R6", "to baths", "to baths", "R5"]),
        (["west", "west"], []),
    ],
)
def test_the_stops_decide_the_way_round_a_ring(stops, pipes):
    assert pipes_on(graph_of(gx.example("ring")), stops) == pipes


def test_a_route_avoids_closed_pipes_or_names_them():
    graph = graph_of(gx.example("ring").replace({"pipes.R1.closed": True, "pipes.to baths.closed": True}))
    assert graph.route("school").distances[-1] == 200 + 380 + 420 + 410 + 400 + 400
    with pytest.raises(gx.InputError, match=r"No route leads from .plant. to .baths.*Open the pipe .to baths"):
        graph.route("baths")


def test_another_network_has_the_same_route_or_none():
    whole, broken = (graph_of(gx.example("ring").replace({"pipes.R2.closed": closed})) for closed in (False, True))
    assert whole.same_route(broken, broken.route("market")).distances[-1] == 200 + 380 + 420 + 410 + 400
    with pytest.raises(gx.InputError, match="do not follow this route"):
        broken.same_route(whole, whole.route("market"))


@pytest.mark.parametrize(("stops", "message"), [("scool", "school"), ([], "give the name"), (1.5, "give the name")])
def test_a_wrong_route_is_refused(stops, message):
    with pytest.raises(gx.InputError, match=message):
        graph_of(gx.example("ring")).route(stops)


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9), st.sampled_from([0, 10, 35, 80])), min_size=1), st.data()
)
def test_a_route_between_two_nodes_is_the_shortest(links, data):
    pipes, count = [], 1
    for one, other, length in links:
        one, other = one % count, other % (count + 1)
        other = count if other == one else other
        count += other == count
        pipes.append({"name": f"p{len(pipes)}", "from": f"n{one}", "to": f"n{other}", "length": length})
    shortest = np.where(np.eye(count), 0, np.inf)
    for pipe in pipes:
        one, other = int(pipe["from"][1:]), int(pipe["to"][1:])
        shortest[one, other] = shortest[other, one] = min(shortest[one, other], pipe["length"])
    for node in range(count):
        shortest = np.minimum(shortest, shortest[:, node, None] + shortest[node])
    graph = graph_of(gx.District(source={"node": "n0"}, pipe={"size": "DN 50"}, pipes=pipes))
    start, end = (data.draw(st.integers(0, count - 1)) for _ in range(2))
    route = graph.route([f"n{start}", f"n{end}"])
    assert route.distances[-1] == shortest[start, end]
    assert [graph.names["node"][node] for node in route.nodes[[0, -1]]] == [f"n{start}", f"n{end}"]
