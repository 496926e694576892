"""What any kind of network is made of, and the highest flow of each of its pipes in a simulation."""

from itertools import compress
from typing import NamedTuple

import numpy as np
import xarray as xr

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.model.district.district import District, consumer_names, source_names

_NOTABLE_REVERSAL = 0.01  # a flow against the main direction counts if it is above this share of the peak


class Connections(NamedTuple):
    """How the pipes of a network are joined."""

    ring_count: int  # of the rings that have no closed pipe
    closed_pipes: list[str]
    cut_off_consumers: list[str]  # those to which only closed pipes lead
    cut_off_sources: list[str]

    @classmethod
    def of(cls, district: District) -> "Connections":
        if not district.pipes:  # a cold network needs none
            return cls(0, [], [], [])
        pipes = PipeArrays(district)
        is_in_service = ~pipes.is_closed & ~pipes.is_cut_off[pipes.far_node]
        return cls(
            int(is_in_service.sum() - (~pipes.is_cut_off).sum() + 1),
            list(compress(pipes.labels, pipes.is_closed)),
            list(compress(consumer_names(district), pipes.is_cut_off[pipes.consumer_node])),
            list(compress(source_names(district), pipes.is_cut_off[pipes.source_node])),
        )


class PipePeaks(NamedTuple):
    """Each pipe at its highest flow, in the order of the result. A value that the result lacks is NaN."""

    upstream: list[str]  # the node from which that flow comes in the supply pipe
    downstream: list[str]
    length: FloatArray  # m
    is_closed: BoolArray
    mass_flow: FloatArray  # kg/s
    reynolds: FloatArray
    reverses: BoolArray  # whether the fluid also flows the other way at times

    @classmethod
    def of(cls, district: District, simulation: xr.Dataset) -> "PipePeaks":
        pipes = PipeArrays(district)
        count = len(pipes.labels)
        forward = backward = reynolds = np.full(count, np.nan)
        if "pipe_mass_flow" in simulation:
            flows = simulation["pipe_mass_flow"].values
            highest, lowest = flows.max(axis=0), flows.min(axis=0)
            forward, backward = np.where(pipes.direction > 0, [highest, -lowest], [-lowest, highest])
            if "pipe_reynolds" in simulation:
                instants = np.where(highest >= -lowest, flows.argmax(axis=0), flows.argmin(axis=0))
                reynolds = simulation["pipe_reynolds"].values[instants, np.arange(count)]
        is_backward = backward > forward
        nodes = np.array(pipes.nodes, dtype=object)
        peak = np.maximum(forward, backward) + 0.0
        return cls(
            nodes[np.where(is_backward, pipes.far_node, pipes.near_node)].tolist(),
            nodes[np.where(is_backward, pipes.near_node, pipes.far_node)].tolist(),
            pipes.length,
            pipes.is_closed,
            floats(peak),
            floats(reynolds),
            np.minimum(forward, backward) > _NOTABLE_REVERSAL * peak,
        )
