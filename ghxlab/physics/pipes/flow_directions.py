"""How much water moves through each pipe of a network in one time step, and in which order the pipes are passed.

The first pipes form a tree, in which node p + 1 is the far end of pipe p. If the tree alone carried the water, its
flows would follow from what the nodes draw. Rings add a *circulation* to these tree flows, which brings as much to each
node as it takes away. So mass is conserved for any circulation. The right one comes from the hydraulic solver, which
has solved each step beforehand for estimated flows of the consumers. `division_error` says how good the estimate was.

A mass is positive if it moves from the near to the far node in the supply, and from the far to the near in the return.
"""

from typing import NamedTuple

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.pipes.pipe_pairs import SUPPLY

_ROUNDING = 1e-12  # a smaller share of the network's flow counts as no flow
_NEGLIGIBLE_FLOW = 1e-4  # in rings that carry less than this share of the network's flow, errors count for less
# Friction factors depend on the Reynolds number. These two are typical values of how much the division then changes.
_ERROR_PER_CHANGE_OF_FLOW = 0.05  # if all flows change in the same ratio
_ERROR_PER_KELVIN = 5e-4  # if the water has another temperature, and so another viscosity

# The rows of `Routes.sums`.
_SCALE, _ESTIMATED, _DEVIATION, _CARRIED = range(4)


class Graph(NamedTuple):
    """How the pipes are joined. A *mesh* is a group of rings that touch each other."""

    ends: IntArray  # [near or far, pipe]: the node at each end
    pipes_at: IntArray  # the pipes at node 0, then those at node 1, and so on
    first_at: IntArray  # [node + 1]: where the pipes of each node begin in `pipes_at`, and then its length
    mesh: IntArray  # [pipe]: the number of its mesh, or -1 if it lies on no ring
    has_rings: bool
    is_one_way: bool  # whether the supply always flows from near to far, as in a tree with one source


class Division(NamedTuple):
    """The hydraulic solution of some time steps, and the estimates that it rests on. It is empty without rings."""

    circulation: FloatArray  # kg/s, [step, side, pipe]
    tree_flows: FloatArray  # kg/s, [step, pipe]: for the estimated flows of the consumers and sources
    temperatures: FloatArray  # °C, [step, side, node]: the estimates that gave the viscosities
    tried_flows: FloatArray  # kg/s, [step, consumer or source]: their flows in the last trial of the step, or NaN

    def part(self, steps: slice) -> "Division":
        """Return a view of some of the steps."""
        return Division(*(array[steps] for array in self))


class Routes(NamedTuple):
    """The movement of the water in the present step, and the arrays that are needed to find it."""

    drawn: FloatArray  # kg, [node]: what the node draws from the supply; `divide_flow` adds that of all nodes beyond it
    moved: FloatArray  # kg, [side, pipe]
    order: IntArray  # [side, place]: the pipes, each after all those that bring water to it
    ordered_for: FloatArray  # [side, pipe]: the sign of `moved` for which that order was found, or NaN
    waiting: IntArray  # [node]: how many of its inflows are not yet in that order
    ready: IntArray  # the nodes that wait for none
    sums: FloatArray  # [row, mesh]


@inlined
def inlet_end(side: int, moved: float) -> int:
    """Return 0 if the water enters a pipe at its near end, and 1 if it enters at its far end."""
    return 1 - side if moved < 0 else side


@inlined
def divide_flow(graph: Graph, division: Division, number: int, step: float, total: float, routes: Routes) -> None:
    """Fill `routes.moved` from `routes.drawn`, for the step with this number. The consumers draw `total` kg."""
    drawn, moved, sums = routes.drawn, routes.moved, routes.sums
    tree_pipes = len(drawn) - 1
    for pipe in range(tree_pipes - 1, -1, -1):
        drawn[graph.ends[0, pipe]] += drawn[pipe + 1]
        moved[0, pipe] = moved[1, pipe] = drawn[pipe + 1]
    if graph.is_one_way:
        return
    # If a mesh carries more water than was estimated, its circulation grows in the same ratio.
    for mesh in range(sums.shape[1]):
        sums[_SCALE, mesh] = sums[_ESTIMATED, mesh] = 0.0
    for pipe in range(tree_pipes):
        if graph.mesh[pipe] >= 0:
            sums[_SCALE, graph.mesh[pipe]] += abs(drawn[pipe + 1])
            sums[_ESTIMATED, graph.mesh[pipe]] += abs(division.tree_flows[number, pipe]) * step
    for mesh in range(sums.shape[1]):
        sums[_SCALE, mesh] = sums[_SCALE, mesh] / sums[_ESTIMATED, mesh] if sums[_ESTIMATED, mesh] > 0 else 0.0
    for side in range(2):
        for pipe in range(moved.shape[1]):
            mass = drawn[pipe + 1] if pipe < tree_pipes else 0.0
            if graph.mesh[pipe] >= 0:
                mass += sums[_SCALE, graph.mesh[pipe]] * division.circulation[number, side, pipe] * step
            moved[side, pipe] = mass if abs(mass) > _ROUNDING * total else 0.0


@inlined
def division_error(
    graph: Graph, division: Division, number: int, step: float, total: float, temperatures: FloatArray, routes: Routes
) -> float:
    """Estimate by what share the flows in the pipes of a mesh are wrong on average, and return that of the worst mesh.

    What the nodes drew beyond the estimate went through the tree alone, and counts in full as an error.
    `temperatures` are those that the step gave, as [side, node].
    """
    sums = routes.sums
    for mesh in range(sums.shape[1]):
        sums[_DEVIATION, mesh] = sums[_CARRIED, mesh] = 0.0
    for pipe in range(len(graph.mesh)):
        mesh = graph.mesh[pipe]
        if mesh < 0:
            continue
        if pipe < len(routes.drawn) - 1:
            actual, estimated = routes.drawn[pipe + 1], division.tree_flows[number, pipe] * step
            sums[_DEVIATION, mesh] += abs(actual - sums[_SCALE, mesh] * estimated)
            sums[_DEVIATION, mesh] += _ERROR_PER_CHANGE_OF_FLOW * abs(actual - estimated)
        for side in range(2):
            carried = abs(routes.moved[side, pipe]) / 2
            sums[_CARRIED, mesh] += carried
            for end in range(2):
                node = graph.ends[end, pipe]
                kelvins = abs(temperatures[side, node] - division.temperatures[number, side, node])
                sums[_DEVIATION, mesh] += _ERROR_PER_KELVIN * carried * kelvins / 2
    error = 0.0
    for mesh in range(sums.shape[1] if total > 0 else 0):
        error = max(error, sums[_DEVIATION, mesh] / (sums[_CARRIED, mesh] + _NEGLIGIBLE_FLOW * total))
    return error


@inlined
def order_pipes(graph: Graph, side: int, routes: Routes) -> None:
    """Put the pipes of one side into the order of the flow (Kahn's algorithm). Pipes without a flow come first."""
    moved, order, waiting, ready = routes.moved[side], routes.order[side], routes.waiting, routes.ready
    signs, changes = routes.ordered_for[side], 0
    for pipe in range(len(moved)):
        changes += signs[pipe] != (moved[pipe] > 0) - (moved[pipe] < 0)
    while changes:
        placed = found = 0
        for node in range(len(waiting)):
            waiting[node] = 0
        for count in range(len(moved)):
            pipe = count if side == SUPPLY else len(moved) - 1 - count
            signs[pipe] = (moved[pipe] > 0) - (moved[pipe] < 0)
            if moved[pipe] == 0:
                order[placed] = pipe
                placed += 1
            else:
                waiting[graph.ends[1 - inlet_end(side, moved[pipe]), pipe]] += 1
        for node in range(len(waiting)):
            if waiting[node] == 0:
                ready[found] = node
                found += 1
        while found:
            found -= 1
            node = ready[found]
            for place in range(graph.first_at[node], graph.first_at[node + 1]):
                pipe = graph.pipes_at[place]
                inlet = inlet_end(side, moved[pipe])
                if moved[pipe] != 0 and graph.ends[inlet, pipe] == node:
                    order[placed] = pipe
                    placed += 1
                    outlet = graph.ends[1 - inlet, pipe]
                    waiting[outlet] -= 1
                    if waiting[outlet] == 0:
                        ready[found] = outlet
                        found += 1
        if placed == len(moved):
            return
        _stop_a_circle(graph, side, moved, waiting, ready)


@inlined
def _stop_a_circle(graph: Graph, side: int, moved: FloatArray, waiting: IntArray, inflow: IntArray) -> None:
    """Find water that flows in a circle among the waiting nodes, and take the smallest of its flows from them all.

    Friction allows no such flow, but a poor estimate can give one where a ring is almost at rest.
    """
    node = 0
    for pipe in range(len(moved)):
        inlet = inlet_end(side, moved[pipe])
        if moved[pipe] != 0 and waiting[graph.ends[inlet, pipe]]:
            node = graph.ends[1 - inlet, pipe]
            inflow[node] = pipe
    # A walk against the flow has entered a circle after as many pipes as there are nodes.
    for _ in range(len(waiting)):
        node = graph.ends[0, inflow[node]] + graph.ends[1, inflow[node]] - node
    start, smallest = node, abs(moved[inflow[node]])
    for is_subtracting in (False, True):
        while True:
            pipe = inflow[node]
            if is_subtracting:
                moved[pipe] -= smallest if moved[pipe] > 0 else -smallest
            elif abs(moved[pipe]) < smallest:
                smallest = abs(moved[pipe])
            node = graph.ends[0, pipe] + graph.ends[1, pipe] - node
            if node == start:
                break
