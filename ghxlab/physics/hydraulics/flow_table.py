"""A table that holds the solution of a pipe network for all flows and temperatures.

Let V be the total flow, ρ the density and ν the kinematic viscosity. With one fluid at one temperature throughout,
every Reynolds number depends only on u = V / ν, in m. So does the flow split, and every pressure drop is ρ ν² times a
function of u. This follows from the pressure drop of `flow_split.Network`.

The network is therefore solved once, for ρ = ν = 1, at a list of values of ln u (the nodes). The nodes lie closer
together where the solution bends or jumps. A simulation then interpolates in this table at every time step.
"""

from dataclasses import dataclass
from math import ceil, log

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.hydraulics.flow_split import Network, natural_split
from ghxlab.physics.pipes.channels import Channels

_COARSEST, _FINEST = 0.12, 2e-8  # distances between nodes, in ln u
# The allowed interpolation errors in the logarithms of the pressure drop and of the convective resistance.
_TOLERANCES = np.array([1e-4, 5e-4])[:, None]
_TYPICAL_PRANDTL = 30.0
_PARTS = 4  # an interval that is too wide is divided into this many
_MAX_VALUES = 400_000  # nodes times elements
_NODES_ALWAYS_ALLOWED = 400


@dataclass(frozen=True)
class FlowTable:
    """The solution of a network at the nodes, for ρ = ν = 1."""

    log_flow: FloatArray  # [node]: ln u, rising
    log_loss: FloatArray  # [node]: ln(Δp / (ρ ν²)), where Δp is the network's pressure drop
    u_tube_flows: FloatArray  # m, [open borehole, node]: the borehole's flow divided by ν

    def locate(self, log_flow: FloatArray) -> tuple[IntArray, FloatArray]:
        """Return the node before each ln u, and the share of the way from there to the next node.

        Outside the table, the share is below 0 or above 1, so that `between` extrapolates.
        """
        node = np.searchsorted(self.log_flow[1:-1], log_flow)
        return node, (log_flow - self.log_flow[node]) / np.diff(self.log_flow)[node]


def between(values: FloatArray, node: IntArray, share: FloatArray) -> FloatArray:
    """Interpolate linearly between `values[node]`, at a share of 0, and `values[node + 1]`, at a share of 1."""
    before = values[node]
    return floats(before + share * (values[node + 1] - before))


def tabulate(network: Network, u_tubes: IntArray, minimum: float, maximum: float) -> FlowTable:
    """Return the table of a network for u = V / ν from `minimum` to `maximum`, in m.

    `network` has one point, with ρ = ν = 1. `u_tubes` are the indices of the elements that are open boreholes.
    The intervals with the largest estimated interpolation error are divided, until all meet the tolerances or the
    table has reached its maximum size.
    """
    nodes = np.linspace(log(minimum), log(maximum) + 0.01, ceil(log(maximum / minimum) / _COARSEST) + 3)
    curves, flows = _solve_at(network, u_tubes, nodes)
    max_nodes = max(_MAX_VALUES // len(network.friction), _NODES_ALWAYS_ALLOWED)
    while len(nodes) < max_nodes:
        # How far each node lies off the line between its neighbours.
        share = (nodes[1:-1] - nodes[:-2]) / (nodes[2:] - nodes[:-2])
        deviation = curves[:, 1:-1] - curves[:, :-2] - share * (curves[:, 2:] - curves[:, :-2])
        bend = np.pad((np.abs(deviation) / (4 * _TOLERANCES)).max(axis=0) / (4 * share * (1 - share)), 1)
        widths = np.diff(nodes)
        double_widths = np.pad(nodes[2:] - nodes[:-2], 1, constant_values=np.inf)
        error = (
            2 * widths * np.maximum(bend[:-1] / double_widths[:-1], bend[1:] / double_widths[1:]) * (widths > _FINEST)
        )
        # The error is in units of the tolerance. Each round divides only the worst intervals.
        worst = np.argsort(-error)[: min(np.count_nonzero(error > 1), max_nodes // (8 * _PARTS))]
        if not worst.size:
            break
        added = (nodes[worst, None] + widths[worst, None] * np.arange(1, _PARTS) / _PARTS).ravel()
        order = np.argsort(np.concatenate([nodes, added]))
        pieces = zip((nodes, curves, flows), (added, *_solve_at(network, u_tubes, added)), strict=True)
        nodes, curves, flows = (np.concatenate(each, axis=-1)[..., order] for each in pieces)
    return FlowTable(nodes, curves[0], flows)


def _solve_at(network: Network, u_tubes: IntArray, nodes: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the two curves that decide where nodes are needed, [curve, node], and the flows of the U-tubes.

    The curves are the logarithms of the pressure drop and of the mean 1/Nu, to which the convective resistance is
    proportional.
    """
    at_nodes = network.at_points(np.zeros(len(nodes), dtype=np.intp))
    carried = at_nodes.carried(natural_split(at_nodes, np.exp(nodes)))
    pressure_drop = network.circuit_ranges.along_paths(at_nodes.losses(carried)).mean(axis=0)
    channels = network.channels or Channels(int(u_tubes.max()) + 1)
    reynolds = np.abs(carried[: channels.count]) * network.reynolds_per_flow[: channels.count]
    nusselt = channels.nusselt(reynolds, _TYPICAL_PRANDTL, 0.0, network.transition)
    convective_resistance = np.mean(1 / nusselt[u_tubes], axis=0)
    return np.log([pressure_drop, convective_resistance]), carried[u_tubes]
