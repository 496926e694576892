"""Boreholes that share one inlet temperature, each with its own flow and its own wall (Cimmino 2015, 2019).

In transforms there is no history to sum: each rate is one linear system for the heat of all segments.
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi

import numpy as np
from scipy.special import exp1, k0

from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.errors import SolverError
from ghxlab.physics.g_function import Geometry
from ghxlab.physics.segments import SEGMENTS, SHARES, Segments, segments_of

# At a low flow through a long series, the first hours' g ripples by up to this: 0.1 K at 40 W/m.
_RIPPLE = 0.03


@dataclass(frozen=True)
class Feeding:
    """For each borehole: ṁ cp, Rb and Ra. `upstream[i, j]` says whether the fluid passes j before i."""

    capacity_rate: FloatArray
    local: FloatArray
    internal: FloatArray
    upstream: BoolArray


@dataclass(frozen=True)
class MixedInlet:
    """Answers to a step of the field's load, at constant flows. Weights are those of `Segments.weights`."""

    geometry: Geometry
    conductivity: float
    diffusivity: float
    horizon: float
    feeding: Feeding

    @cached_property
    def segments(self) -> Segments:
        return segments_of(self.geometry, self.diffusivity, self.horizon)

    def g(self, times: FloatArray) -> FloatArray:
        """By how much the inlet falls below where it began, as a g-function."""
        depth, radius = floats(self.geometry.depth), floats(self.geometry.radius)
        grown = 1 / self._per_kelvin.sum(axis=1) - 1 / self._at_first.sum()
        # The first hours are each borehole's own line source, which a few exponentials would follow badly.
        own = self._at_first.reshape(-1, SEGMENTS) / self._at_first.sum()
        shares = (own**2 / SHARES).sum(axis=1) * depth.sum() / depth
        lines = k0(np.sqrt(self.segments.rates[:, None] / self.diffusivity) * radius) @ shares
        rest = self.segments.weights(2 * pi * self.conductivity * depth.sum() * grown - lines)
        samples = np.geomspace(1.0, self.horizon, 1000)
        g = exp1(radius**2 / (4 * self.diffusivity * samples[:, None])) @ shares / 2
        g += self.segments.at(rest, samples) * np.minimum(g / 0.1, 1)
        if not np.isfinite(g).all() or (g < 0.99 * np.maximum.accumulate(g) - _RIPPLE).any():
            raise SolverError("the response of this field does not rise steadily; are boreholes very near each other?")
        return floats(np.interp(np.log(times), np.log(samples), np.maximum.accumulate(g)))

    def cooling(self) -> FloatArray:
        """Weights of how much the wall of i is cooled by j, in K for each W of the field: [term, i, j]."""
        return self.segments.weights(self._cooling_by(self._per_kelvin / self._per_kelvin.sum(axis=1, keepdims=True)))

    def warmth(self, gradient: float, times: FloatArray) -> FloatArray:
        """The walls without any load, against the surface, as [borehole, time]. The fluid evens them out."""
        depth, buried = floats(self.geometry.depth)[:, None], floats(self.geometry.buried_depth)[:, None]
        undisturbed = gradient * (buried + depth * (np.cumsum(SHARES) - SHARES / 2))
        heat = self._solved(undisturbed.ravel())
        heat -= self._per_kelvin * (heat.sum(axis=1) / self._per_kelvin.sum(axis=1))[:, None]
        evened = self.segments.at(self.segments.weights(self._cooling_by(heat).sum(axis=2)), times)
        return floats((self._sensed * undisturbed).sum(axis=1, keepdims=True) - evened)

    def _cooling_by(self, heat: FloatArray) -> FloatArray:
        count = len(self.geometry.depth)
        between = self.segments.cooling.reshape(-1, count, SEGMENTS, count, SEGMENTS)
        each = np.einsum("piajb,pjb->piaj", between, heat.reshape(-1, count, SEGMENTS))
        return floats(np.einsum("ia,piaj->pij", self._sensed, each) / self.conductivity)

    @cached_property
    def _within(self) -> FloatArray:
        """From each borehole's inlet to its walls, in K/W, as [borehole, segment, segment].

        Heat passing between the legs makes the mean of both lag by ∫ min(z, z') q dz' / (Ra ṁ² cp²).
        """
        depth = floats(self.geometry.depth)[:, None, None]
        rate, local, internal = (
            each[:, None, None] for each in (self.feeding.capacity_rate, self.feeding.local, self.feeding.internal)
        )
        middles = np.cumsum(SHARES) - SHARES / 2
        shallower = np.minimum.outer(middles, middles) - np.diag(SHARES) / 6
        return floats(local / depth * np.diag(1 / SHARES) + depth * shallower / (internal * rate**2) + 0.5 / rate)

    @cached_property
    def _sensed(self) -> FloatArray:
        """How much each segment's wall counts for its borehole's fluid."""
        conductances = np.linalg.inv(self._within).sum(axis=1)
        return floats(conductances / conductances.sum(axis=1, keepdims=True))

    @cached_property
    def _resistances(self) -> FloatArray:
        whole = np.kron(self.feeding.upstream / self.feeding.capacity_rate, np.ones((SEGMENTS, SEGMENTS)))
        for first, block in zip(range(0, len(whole), SEGMENTS), self._within, strict=True):
            whole[first : first + SEGMENTS, first : first + SEGMENTS] = block
        return floats(whole)

    @cached_property
    def _at_first(self) -> FloatArray:
        return floats(np.linalg.solve(self._resistances, np.ones(len(self._resistances))))

    @cached_property
    def _per_kelvin(self) -> FloatArray:
        """The heat of each segment while the inlet is held 1 K below the ground, as [rate, segment]."""
        return self._solved(np.ones(len(self._resistances)))

    def _solved(self, warmer: FloatArray) -> FloatArray:
        systems = (each / self.conductivity + self._resistances for each in self.segments.cooling)
        return floats([np.linalg.solve(system, warmer) for system in systems])
