"""The variants of a district in which its pipes must keep the limits, and their simulation."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.simulation.simulate import simulate
from ghxlab.arrays import BoolArray
from ghxlab.errors import InputError, quoted, require, suggestion
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District, has_constant_inputs, links_of, source_names, sources_of
from ghxlab.physics.hydraulics.pipe_graph import PipeGraph
from ghxlab.size_limits import MAX_OUTAGES

_ALL = "all"
_HOUR = 3600.0  # s


class Variant(NamedTuple):
    """The district as it is given, or with one change such as an outage."""

    description: str  # continues "gradient" or "velocity"
    change: Callable[[District], District]
    concerns: BoolArray  # [pipe]: whether its limits count in this variant
    opens_pipes: bool = False


def flags_of_pipes(district: District) -> tuple[BoolArray, BoolArray]:
    """Return which pipes lie in an open ring, and which are closed or cut off, in the order of their entries."""
    pipes = PipeArrays(district)
    is_idle = pipes.is_closed | pipes.is_cut_off[pipes.near_node]
    in_ring = np.zeros_like(is_idle)
    if pipes.has_rings:
        resistance = np.where(pipes.is_closed, np.inf, 1.0)
        in_ring[PipeGraph(pipes.near_node, pipes.far_node, len(pipes.nodes), resistance).in_rings] = True
    places = np.argsort([link.pipe for link in links_of(district)])
    return (in_ring & ~is_idle)[places], is_idle[places]


def variants_of(
    district: District, outages: object, in_ring: BoolArray, is_idle: BoolArray, is_kept: BoolArray
) -> list[Variant]:
    """Return the district as it is, then its outages, and then with all pipes open if an idle pipe needs a size."""
    pipes = {pipe.label: number for number, pipe in enumerate(district.pipes)}
    holder, *others = source_names(district)
    given = outages if isinstance(outages, Iterable) and not isinstance(outages, str) else [outages]
    names = list(dict.fromkeys(str(name) for name in given if name is not None))
    if len(names) == 1 and names[0].lower() == _ALL and names[0] not in {*pipes, *others}:
        names = [*(label for label, number in pipes.items() if in_ring[number]), *others]
        require(bool(names), 'outages is "all", but the network has no open ring and no further source as a reserve.')
    require(
        len(names) <= MAX_OUTAGES,
        f"outages: there are {len(names):,}, but at most {MAX_OUTAGES:,} are allowed. Name the ones that matter most.",
    )
    variants = [Variant("", lambda sized: sized, ~is_idle)]
    for name in names:
        is_ring_pipe = name in pipes and in_ring[pipes[name]]
        if is_ring_pipe:
            closing = partial(_with_closed, closed={pipes[name]: True})
            variants.append(Variant(f"with {quoted(name)} closed", closing, ~is_idle))
        if name in others:
            variants.append(Variant(f"with {quoted(name)} off", partial(_without_source, name=name), ~is_idle))
        elif name == holder and not is_ring_pipe:
            raise InputError(f"outages: the source {quoted(name)} holds the pressure, so it cannot be out of use.")
        elif name in pipes and not is_ring_pipe:
            raise InputError(
                f"outages: the pipe {quoted(name)} is in no open ring, so no other pipe can take its flow."
            )
        elif not is_ring_pipe:
            raise InputError(f"outages: {quoted(name)} is no pipe and no source; {suggestion(name, [*pipes, *others])}")
    if (lacks_size := is_idle & ~is_kept).any():
        opening = partial(_with_closed, closed=dict.fromkeys(np.flatnonzero(is_idle).tolist(), False))
        variants.append(Variant("with all pipes open", opening, lacks_size, opens_pipes=True))
    return variants


def _with_closed(district: District, closed: dict[int, bool]) -> District:
    # A key such as "pipes.3.closed" would mean the pipe with the name "3", if there is one.
    pipes = [pipe.given() | ({"closed": closed[n]} if n in closed else {}) for n, pipe in enumerate(district.pipes)]
    return District.from_data(district.given() | {"pipes": pipes})


def _without_source(district: District, name: str) -> District:
    remaining = [source for source in sources_of(district) if source.name != name]
    return District.from_data(district.given() | {"sources": remaining})


def simulated(district: District) -> xr.Dataset:
    """Return the simulation that gives the design flows. A result of any size keeps the series of the flows."""
    changes: dict[str, object] = {}
    if district.simulation.initial_temperature is not None:
        changes["simulation.initial_temperature"] = None  # a cold start opens all valves fully, which no design is for
    times = district.simulation
    has_no_length = times.duration is None and times.years is None
    if has_no_length and not is_cold_network(district) and has_constant_inputs(district):
        changes |= {"simulation.duration": times.step or _HOUR, "simulation.step": times.step or _HOUR}
    return simulate(district.replace(changes) if changes else district)
