"""Boreholes that share one inlet temperature, each with its own flow and its own wall (Cimmino 2015, 2019).

In transforms there is no history to sum: each rate is one linear system for the heat of all segments.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi, sqrt

import numpy as np
from scipy.linalg import block_diag
from scipy.special import exp1, k0

from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.ground.field_geometry import Geometry, Groups, rough_resistances
from ghxlab.physics.ground.segment_responses import Segments, segments_of

# As shares of the depth. Heat crowds at both ends of a borehole, and at a low flow most of it enters near the top.
_EDGES = (0.0, 0.005, 0.015, 0.04, 0.085, 0.16, 0.27, 0.43, 0.64, 0.83, 0.94, 0.985, 1.0)
_LENGTHS = np.diff(_EDGES)
_SEGMENTS, _MIDDLES = len(_LENGTHS), np.cumsum(_LENGTHS) - _LENGTHS / 2
# At a low flow through a long series, the first hours' g ripples by up to this: 0.1 K at 40 W/m.
_RIPPLE = 0.03
_WEIGHT_OF_CENTRE = 5.0


@dataclass(frozen=True)
class Feeding:
    """For each borehole: ṁ cp, Rb and Ra. `upstream[i, j]` says whether the fluid passes j before i."""

    capacity_rate: FloatArray
    local: FloatArray
    internal: FloatArray
    upstream: BoolArray


@dataclass(frozen=True)
class MixedInlet:
    """How a field answers a step of its load, at constant flows. Weights are those of `Segments.weights`.

    `cooling` and `warmth` tell the boreholes apart, so they need `Groups.singles` as `given_groups`.
    """

    geometry: Geometry
    conductivity: float
    diffusivity: float
    horizon: float
    feeding: Feeding
    given_groups: Groups | None = None

    @cached_property
    def segments(self) -> Segments:
        shortest = 0.1 * min(self.geometry.radius) ** 2 / self.diffusivity
        return segments_of(self.geometry, self._groups, _EDGES, self.diffusivity, shortest, self.horizon)

    def g(self, times: FloatArray) -> FloatArray:
        """By how much the inlet falls below where it began, as a g-function."""
        return floats(np.interp(np.log(times), *self._sampled_g))

    @cached_property
    def without_short_circuit(self) -> "MixedInlet":
        """The same field, if the heat between the down and the up pipes only raised Rb to Rb* at every depth."""
        to_the_inlet = 1 / self._conductances.sum(axis=1)
        effective = floats(self.geometry.depth) * (to_the_inlet - 0.5 / self.feeding.capacity_rate)
        feeding = replace(self.feeding, local=effective, internal=np.full_like(effective, np.inf))
        return replace(self, feeding=feeding, given_groups=self._groups)

    def g_of_short_circuit(self, times: FloatArray) -> FloatArray:
        """The part of `g` that arises because heat between the pipes shifts the load toward the top."""
        return self.g(times) - self.without_short_circuit.g(times)

    def depth_felt(self, times: FloatArray) -> FloatArray:
        """The depth, in m below the surface, whose undisturbed temperature the fluid takes without any load."""
        per_kelvin, per_gradient = self._heats.sum(axis=2)
        depth = per_gradient / per_kelvin
        return floats(depth[0] + self.segments.at(self.segments.weights(depth - depth[0]), times))

    def cooling(self) -> FloatArray:
        """Weights of how much the wall of i is cooled by j, in K for each W of the field: [term, i, j]."""
        per_kelvin = self._heats[0]
        return self.segments.weights(self._cooling_by(per_kelvin / per_kelvin.sum(axis=1, keepdims=True)))

    def warmth(self, gradient: float, times: FloatArray) -> FloatArray:
        """The walls without any load, against the surface, as [borehole, time]. The fluid evens them out."""
        per_kelvin, per_gradient = self._heats
        heat = per_gradient - per_kelvin * (per_gradient.sum(axis=1) / per_kelvin.sum(axis=1))[:, None]
        evened = self.segments.at(self.segments.weights(self._cooling_by(heat).sum(axis=2)), times)
        return floats(gradient * ((self._sensed * self._middles).sum(axis=1, keepdims=True) - evened))

    @cached_property
    def _sampled_g(self) -> tuple[FloatArray, FloatArray]:
        depth, groups, ones = floats(self.geometry.depth), self._groups, np.ones(len(self._resistances))
        given, felt = (np.linalg.solve(each, ones) for each in (self._resistances, self._resistances.T))
        grown = 1 / self._heats[0].sum(axis=1) - 1 / given.sum()
        # The first hours are each borehole's own line source, which a few exponentials would follow badly. A segment
        # counts with the heat that it gives, times how much the outlet feels its wall; in a series the two differ.
        of_groups = (given * felt).reshape(-1, _SEGMENTS) @ (1 / _LENGTHS) / given.sum() ** 2
        radius, kind = np.unique(self.geometry.radius, return_inverse=True)
        shares = np.bincount(kind, of_groups[list(groups.member)] * floats(groups.share) ** 2 * depth.sum() / depth)
        transform = k0(np.sqrt(self.segments.rates[:, None] / self.diffusivity) * radius) @ shares
        rest = self.segments.weights(2 * pi * self.conductivity * depth.sum() * grown - transform)
        samples = np.geomspace(1.0, self.horizon, 1000)
        lines = exp1(radius**2 / (4 * self.diffusivity * samples[:, None])) / 2
        g = lines @ shares + self.segments.at(rest, samples) * np.minimum(lines[:, 0] / 0.1, 1)
        if not np.isfinite(g).all() or (g < 0.99 * np.maximum.accumulate(g) - _RIPPLE).any():
            raise SolverError("the response of this field does not rise steadily; are boreholes very near each other?")
        return np.log(samples), np.maximum.accumulate(g)

    def _cooling_by(self, heat: FloatArray) -> FloatArray:
        count = len(self.geometry.depth)
        between = self.segments.cooling.reshape(-1, count, _SEGMENTS, count, _SEGMENTS)
        each = np.einsum("piajb,pjb->piaj", between, heat.reshape(-1, count, _SEGMENTS))
        return floats(np.einsum("ia,piaj->pij", self._sensed, each) / self.conductivity)

    @cached_property
    def _groups(self) -> Groups:
        if self.given_groups is not None:
            return self.given_groups
        geometry, own = self.geometry, self._conductances.sum(axis=1)
        to_the_walls = np.diag(1 / own) + self._along_the_series
        late = to_the_walls + rough_resistances(geometry, self.conductivity, sqrt(self.diffusivity * self.horizon))
        # In a series, the first borehole gives most heat, but the outlet feels the last one most.
        systems = [late, late.T, to_the_walls, to_the_walls.T] if self.feeding.upstream.any() else [late]
        heats = [np.linalg.solve(each, np.ones(len(own))) for each in systems]
        centre_of_heat, place_in_series = self._sensed @ _MIDDLES, self.feeding.upstream.sum(axis=1)
        return Groups.of_alike(geometry, own, heats, [_WEIGHT_OF_CENTRE * centre_of_heat, place_in_series])

    @cached_property
    def _middles(self) -> FloatArray:
        """How deep each segment lies, as [borehole, segment]."""
        return floats(floats(self.geometry.buried_depth)[:, None] + np.outer(self.geometry.depth, _MIDDLES))

    @cached_property
    def _members(self) -> FloatArray:
        """Each borehole's share of each group, as [group, borehole]."""
        groups = self._groups
        return floats((np.arange(groups.count)[:, None] == groups.member) * floats(groups.share))

    @cached_property
    def _within(self) -> FloatArray:
        """From each borehole's inlet to its walls, in K/W, as [borehole, segment, segment].

        Heat passing between the legs makes the mean of both lag by ∫ min(z, z') q dz' / (Ra ṁ² cp²).
        """
        depth = floats(self.geometry.depth)[:, None, None]
        rate, local, internal = (
            each[:, None, None] for each in (self.feeding.capacity_rate, self.feeding.local, self.feeding.internal)
        )
        shallower = np.minimum.outer(_MIDDLES, _MIDDLES) - np.diag(_LENGTHS) / 6
        return floats(local / depth * np.diag(1 / _LENGTHS) + depth * shallower / (internal * rate**2) + 0.5 / rate)

    @cached_property
    def _conductances(self) -> FloatArray:
        """The heat of each [borehole, segment] while that borehole's inlet is 1 K below its wall."""
        return floats(np.linalg.inv(self._within).sum(axis=1))

    @cached_property
    def _sensed(self) -> FloatArray:
        """How much each segment's wall counts for its borehole's fluid."""
        return floats(self._conductances / self._conductances.sum(axis=1, keepdims=True))

    @property
    def _along_the_series(self) -> FloatArray:
        """By how much the heat of borehole j warms the inlet of borehole i, in K/W."""
        return floats(self.feeding.upstream / self.feeding.capacity_rate)

    @cached_property
    def _resistances(self) -> FloatArray:
        in_series = self._members @ self._along_the_series @ self._members.T
        within = np.tensordot(self._members**2, self._within, 1)
        return floats(np.kron(in_series, np.ones((_SEGMENTS, _SEGMENTS))) + block_diag(*within))

    @cached_property
    def _heats(self) -> FloatArray:
        """The heat of each segment in two cases, as [case, rate, segment].

        In the first, the inlet is held 1 K below uniform ground. In the second, it is held at the temperature of the
        surface, and the ground warms by 1 K for each metre of depth.
        """
        depths = (self._members @ self._middles).ravel()
        warmer = np.column_stack([np.ones_like(depths), depths])
        systems = (each / self.conductivity + self._resistances for each in self.segments.cooling)
        return floats([np.linalg.solve(system, warmer) for system in systems]).transpose(2, 0, 1)
