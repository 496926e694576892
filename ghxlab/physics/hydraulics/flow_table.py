"""A network solved once for all flows and temperatures.

With one fluid throughout, the split depends only on u = V / ν, and every loss is ρ ν² times a
function of u. So the network is solved for ρ = ν = 1, at values of u that crowd where it bends or jumps.
"""

from dataclasses import dataclass
from math import ceil, log

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.hydraulics.flow_split import Network, natural_split
from ghxlab.physics.pipes.convection import nusselt

_COARSEST, _FINEST = 0.12, 2e-8  # distances in ln u
_TOLERANCES = np.array([1e-4, 5e-4])[:, None]  # of the logarithms of the loss and of the film's resistance
_TYPICAL_PRANDTL, _PARTS = 30.0, 4
_MAX_VALUES, _FEWEST_NODES = 400_000, 400


@dataclass(frozen=True)
class FlowTable:
    """Logarithms at rising ln u; the probes' flows are [probe, node]."""

    log_flow: FloatArray
    log_loss: FloatArray
    u_tube_flows: FloatArray

    def locate(self, log_flow: FloatArray) -> tuple[IntArray, FloatArray]:
        """The node before, and the share of the way to the next; beyond the ends, the outer pieces go on."""
        node = np.searchsorted(self.log_flow[1:-1], log_flow)
        return node, (log_flow - self.log_flow[node]) / np.diff(self.log_flow)[node]


def between(values: FloatArray, node: IntArray, share: FloatArray) -> FloatArray:
    before = values[node]
    return floats(before + share * (values[node + 1] - before))


def tabulate(network: Network, probes: IntArray, least: float, most: float) -> FlowTable:
    """`network` has one point, at ρ = ν = 1; `probes` are its open boreholes' elements."""
    nodes = np.linspace(log(least), log(most) + 0.01, ceil(log(most / least) / _COARSEST) + 3)
    measures, flows = _solved(network, probes, nodes)
    most_nodes = max(_MAX_VALUES // len(network.friction), _FEWEST_NODES)
    while len(nodes) < most_nodes:
        # How far each node lies off the line between its neighbours.
        share = (nodes[1:-1] - nodes[:-2]) / (nodes[2:] - nodes[:-2])
        off = measures[:, 1:-1] - measures[:, :-2] - share * (measures[:, 2:] - measures[:, :-2])
        bend = np.pad((np.abs(off) / (4 * _TOLERANCES)).max(axis=0) / (4 * share * (1 - share)), 1)
        widths = np.diff(nodes)
        pairs = np.pad(nodes[2:] - nodes[:-2], 1, constant_values=np.inf)
        error = 2 * widths * np.maximum(bend[:-1] / pairs[:-1], bend[1:] / pairs[1:]) * (widths > _FINEST)
        worst = np.argsort(-error)[: min(np.count_nonzero(error > 1), most_nodes // (8 * _PARTS))]
        if not worst.size:
            break
        added = (nodes[worst, None] + widths[worst, None] * np.arange(1, _PARTS) / _PARTS).ravel()
        order = np.argsort(np.concatenate([nodes, added]))
        pieces = zip((nodes, measures, flows), (added, *_solved(network, probes, added)), strict=True)
        nodes, measures, flows = (np.concatenate(each, axis=-1)[..., order] for each in pieces)
    return FlowTable(nodes, measures[0], flows)


def _solved(network: Network, probes: IntArray, nodes: FloatArray) -> tuple[FloatArray, FloatArray]:
    at_nodes = network.at_points(np.zeros(len(nodes), dtype=np.intp))
    carried = network.circuit_ranges.carried(natural_split(at_nodes, np.exp(nodes)))
    loss = network.circuit_ranges.along_paths(at_nodes.losses(carried)).mean(axis=0)
    reynolds = np.abs(carried[probes]) * network.reynolds_per_flow[probes]
    film = np.mean(1 / nusselt(reynolds, _TYPICAL_PRANDTL, 0.0, network.transition), axis=0)
    return np.log([loss, film]), carried[probes]
