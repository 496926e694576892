"""The flows for which the pipes are sized in one state of the network, taken from its simulation."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np
import xarray as xr

from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.model.district.district import District, links_of, sources_of
from ghxlab.model.district.signals import samples
from ghxlab.physics.hydraulics.friction import darcy_factor
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.hydraulics.simultaneity import simultaneous_flows

Simultaneity = Callable[[float], float]  # the factor for a number of consumers

_MOST_INSTANTS = 12
_NEAR_THE_PEAK = 0.98  # an instant stands for the peak of each pipe whose flow reaches this share of it
_LARGEST_CORRECTION = 2.0  # a larger one comes from a ring pipe that is almost standing, and says nothing


class _Demands(NamedTuple):
    """The mass flows at the consumers and sources in some cases, in kg/s."""

    own: FloatArray  # [case, consumer], without the bypass
    bypass: FloatArray  # [case, consumer]
    fed: FloatArray  # [case, source], without the first source
    temperature: FloatArray  # °C, [case]; that of the fluid's properties


class DesignCases:
    """The few instants of a simulation at which the pipes carry most, solved again for any diameters.

    These cases have one temperature for the whole network. So each pipe has a correction, with which they give exactly
    the simulation's highest gradient and velocity at the simulated sizes. Pipes count in the order of their entries.

    Attributes
    ----------
    roughness : in m, as [pipe].
    """

    def __init__(self, district: District, simulation: xr.Dataset, factor: Simultaneity | None) -> None:
        self._pipes = pipes = PipeArrays(district)
        self._entries = np.array([link.pipe for link in links_of(district)])
        self._places = np.argsort(self._entries)
        self._properties = PropertyTable(district.fluid, Results())
        _, *others = sources_of(district)
        self._has_given_feed = np.array([(each.load, each.mass_flow) != (None, None) for each in others], dtype=bool)
        self.roughness = pipes.column("roughness", district.hydraulics.roughness)[self._places]

        everything = _simulated_demands(district, simulation)
        instants = _critical_instants(np.abs(simulation["pipe_mass_flow"].values), everything.temperature)
        self._demands = _Demands(*(floats(values[instants]) for values in everything))
        self._factor: Simultaneity | None = None
        self._corrections = np.ones((2, len(self._entries)))
        diameters = pipes.inner_diameter[self._places]
        computed = self.highest(self.flows(diameters), diameters)
        simulated = floats(
            [simulation[name].sel(pipe=pipes.labels) for name in ("highest_gradient", "highest_velocity")]
        )
        corrections = ratio(simulated[:, self._places], computed, 1.0)
        self._corrections = np.clip(corrections, 1 / _LARGEST_CORRECTION, _LARGEST_CORRECTION)
        if factor is not None:
            self._factor = factor
            with_peaks = zip(self._demands, self._all_at_their_peaks(everything), strict=True)
            self._demands = _Demands(*(np.concatenate(pair) for pair in with_peaks))

    def flows(self, diameters: FloatArray) -> FloatArray:
        """Return the size of the design flows with these inner diameters in m, in kg/s, as [case, pipe]."""
        pipes = copy(self._pipes)
        pipes.inner_diameter = diameters[self._entries]
        solver = NetworkFlows(pipes)
        own, bypass, fed, _ = self._demands
        flows, fed_at_nodes = self._solve(solver, own + bypass, fed)
        if self._factor is None:
            return floats(np.abs(flows)[:, self._places])
        ends = pipes.near_node, pipes.far_node
        reduced = floats(
            [
                simultaneous_flows(ends, flow, fed_at_node, pipes.consumer_node, demand, bypassed, self._factor)
                for flow, fed_at_node, demand, bypassed in zip(flows, fed_at_nodes, own, bypass, strict=True)
            ]
        )
        if self._has_given_feed.any():
            # A source's given flow does not fall with the demand, so it reaches farther into the network.
            lower = own * floats([self._factor(max(count, 1)) for count in (own > 0).sum(axis=1)])[:, None] + bypass
            in_proportion = fed * ratio(lower.sum(axis=1), (own + bypass).sum(axis=1))[:, None]
            at_lower_demand, _ = self._solve(solver, lower, np.where(self._has_given_feed, fed, in_proportion))
            reduced = np.maximum(reduced, np.abs(at_lower_demand))
        return floats(reduced[:, self._places])

    def highest(self, flows: FloatArray, diameters: FloatArray) -> FloatArray:
        """Return the highest gradients in Pa/m and velocities in m/s of these `flows`, as [2, pipe]."""
        hydraulics = self._pipes.district.hydraulics
        density, viscosity = self._density_and_viscosity()
        mass_flux = flows / cross_section(diameters)
        reynolds = mass_flux * diameters / viscosity
        friction = darcy_factor(reynolds, self.roughness / diameters, hydraulics.friction, hydraulics.transition)
        gradient = friction / diameters * mass_flux**2 / (2 * density)
        return floats(self._corrections * [gradient.max(axis=0), (mass_flux / density).max(axis=0)])

    def _density_and_viscosity(self) -> tuple[FloatArray, FloatArray]:
        """Return both as [case, 1], in kg/m³ and Pa s."""
        table, temperature = self._properties, self._demands.temperature[:, None]
        density = np.interp(temperature, table.temperatures, table.density)
        return floats(density), floats(np.interp(temperature, table.temperatures, table.viscosity))

    def _solve(self, solver: NetworkFlows, drawn: FloatArray, fed: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the flows in the pipes, and what all sources feed at each node. They feed no more than is drawn."""
        pipes = self._pipes
        total = drawn.sum(axis=1)
        fed = fed * np.minimum(ratio(total, fed.sum(axis=1)), 1)[:, None]
        at_nodes = pipes.at_nodes(np.column_stack([total - fed.sum(axis=1), fed]), pipes.source_node)
        withdrawals = pipes.at_nodes(drawn, pipes.consumer_node) - at_nodes
        return solver.solve(withdrawals, *self._density_and_viscosity(), tolerance=1e-6), at_nodes

    def _all_at_their_peaks(self, simulated: _Demands) -> _Demands:
        """Return the cases in which every consumer has its peak, while the sources feed their least and their most."""
        own, bypass = simulated.own.max(axis=0), simulated.bypass.max(axis=0)
        totals = (simulated.own + simulated.bypass).sum(axis=1)
        busiest = totals.argmax()
        in_proportion = simulated.fed[busiest] * ratio((own + bypass).sum(), totals[busiest])
        extremes = [simulated.fed.min(axis=0), simulated.fed.max(axis=0)][: 1 + self._has_given_feed.any()]
        fed = np.where(self._has_given_feed, extremes, in_proportion)
        temperature = np.full(len(fed), simulated.temperature[busiest])
        return _Demands(np.tile(own, (len(fed), 1)), np.tile(bypass, (len(fed), 1)), fed, temperature)


def _simulated_demands(district: District, series: xr.Dataset) -> _Demands:
    """Return the demands at every instant of a simulation."""
    drawn = np.abs(series["consumer_flow"].values)
    bypass = np.zeros_like(drawn)
    for number, consumer in enumerate(district.consumers):
        if (given := consumer.with_defaults(district.consumer).get("bypass_flow")) is not None:
            # A consumer that is cut off has no flow at all.
            bypass[:, number] = np.minimum(np.interp(series["time"].values, *samples(given)), drawn[:, number])
    fed = series["source_flow"].values[:, 1:] if len(sources_of(district)) > 1 else drawn[:, :0]
    temperature = (series["source_supply_temperature"].values + series["return_temperature"].values) / 2
    return _Demands(drawn - bypass, bypass, fed, temperature)


def _critical_instants(flows: FloatArray, temperature: FloatArray) -> IntArray:
    """Return a few instants among which each pipe comes near its peak. `flows` are [time, pipe].

    Of equally good instants, the coldest is taken, because the fluid is then most viscous.
    """
    coldest_first = np.argsort(temperature, kind="stable")
    is_near = (flows >= _NEAR_THE_PEAK * flows.max(axis=0))[coldest_first]
    instants: list[int] = []
    while is_near.size and len(instants) < _MOST_INSTANTS:
        instants.append(best := int(is_near.sum(axis=1).argmax()))
        is_near = is_near[:, ~is_near[best]]
    return coldest_first[instants]
