"""The search for the smallest sizes that keep the limits, while the consumers' and the sources' flows are fixed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.pipe_sizing.design_cases import DesignCases
from ghxlab.analysis.results.progress import checkpoint
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats

MOST_TRIED_PIPES = 600  # in rings; in a larger mesh, a smaller size is not tried in each pipe on its own
_MOST_RELAXATIONS = 30


class State(NamedTuple):
    """One state of the network, such as an outage, in which the limits must hold."""

    cases: DesignCases
    concerns: BoolArray  # [pipe]: whether its limits count in this state


class SizeSearch:
    """Finds each pipe's choice, which is the number of its size among its own candidates."""

    def __init__(self, states: Sequence[State], diameters: FloatArray, limits: FloatArray, in_ring: BoolArray) -> None:
        """`diameters` are [choice, pipe] in m; a short list repeats its last. `limits` are in Pa/m and m/s."""
        self._states = list(states)
        self._diameters = diameters
        self._limits = limits[:, None]
        self._in_ring = in_ring
        self.largest: IntArray = diameters.argmax(axis=0)

    def diameters(self, choices: IntArray) -> FloatArray:
        return floats(np.take_along_axis(self._diameters, choices[None], axis=0)[0])

    def needed(self, choices: IntArray) -> IntArray:
        """Return the smallest choice for the flow that each pipe has with these. Above `largest`, none is enough."""
        is_enough = np.ones(self._diameters.shape, dtype=bool)
        for cases, concerns in self._states:
            flows = cases.flows(self.diameters(choices)) * concerns
            is_enough &= [(cases.highest(flows, row) <= self._limits).all(axis=0) for row in self._diameters]
        checkpoint()
        return np.where(is_enough.any(axis=0), is_enough.argmax(axis=0), self.largest + 1)

    def relaxed(self, choices: IntArray) -> IntArray:
        """Size every pipe for its own flow, again and again, until the flows in the rings have followed."""
        seen: set[bytes] = set()
        while choices.tobytes() not in seen and len(seen) < _MOST_RELAXATIONS:
            seen.add(choices.tobytes())
            choices = np.minimum(self.needed(choices), self.largest)
        return choices

    def enlarged(self, choices: IntArray) -> IntArray:
        """Enlarge pipes until all keep the limits, or until that cannot help any more."""
        while True:
            needed = self.needed(choices)
            larger = np.clip(needed, choices, self.largest)
            if (larger == choices).all() and (self._in_ring & (needed > choices)).any():
                larger = np.minimum(choices + self._in_ring, self.largest)  # only other routes can relieve that pipe
            if (larger == choices).all():
                return choices
            choices = larger

    def trimmed(self, choices: IntArray, order: IntArray) -> IntArray:
        """Reduce one pipe after another, in this order, until no pipe can be one size smaller.

        A pipe in a ring may be smaller than its flow needs, because a smaller pipe passes flow on to the other routes.
        """
        needed = self.needed(choices)
        if (needed > choices).any():
            return choices
        choices = np.where(self._in_ring, choices, needed)
        tried = order[self._in_ring[order]].tolist()
        unchanged = 0
        while unchanged < len(tried) <= MOST_TRIED_PIPES:
            tried.append(pipe := tried.pop(0))
            unchanged += 1
            if choices[pipe]:
                choices[pipe] -= 1
                if self._keeps_limits(choices):
                    unchanged = 0
                else:
                    choices[pipe] += 1
        return choices

    def _keeps_limits(self, choices: IntArray) -> bool:
        checkpoint()
        diameters = self.diameters(choices)
        for number, (cases, concerns) in enumerate(self._states):
            if (cases.highest(cases.flows(diameters) * concerns, diameters) > self._limits).any():
                self._states.insert(0, self._states.pop(number))  # it is likely to decide the next trial too
                return False
        return True
