"""The search for the smallest sizes that keep the limits, while the consumers' and the sources' flows are fixed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.pipe_sizing.design_cases import DesignCases
from ghxlab.analysis.results.progress import checkpoint
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats

MOST_TRIED_PIPES = 600  # in rings; in a larger mesh, a smaller size is not tried in each pipe on its own
_FEW_PIPES = 50  # in rings; trying so many again takes less time than a further simulation
_FAR_MISS = 1.1  # times a limit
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

    def trimmed(self, choices: IntArray, simulated: IntArray, order: IntArray, misses: FloatArray) -> IntArray:
        """Reduce one pipe after another, in this order, while the limits hold.

        A pipe in a ring may be smaller than its flow needs, because a smaller pipe passes flow on to the other routes.
        `misses` keeps the share of a limit that each pipe's last trial used. In a large mesh, a trial that failed by
        far is repeated only at the end, when the choices are the `simulated` ones.
        """
        needed = self.needed(choices)
        if (needed > choices).any():
            return choices
        choices = np.where(self._in_ring, choices, needed)
        tried = order[self._in_ring[order]]
        if len(tried) > MOST_TRIED_PIPES:
            return choices
        repeats_all = len(tried) <= _FEW_PIPES
        while True:
            is_promising = (misses[tried] < _FAR_MISS) | repeats_all
            if self._try_smaller(choices, tried[is_promising], misses):
                continue
            if (choices != simulated).any() or not self._try_smaller(choices, tried[~is_promising], misses):
                return choices

    def _try_smaller(self, choices: IntArray, pipes: IntArray, misses: FloatArray) -> bool:
        """Reduce each of these pipes by one size if the limits still hold, and tell whether any was reduced."""
        is_reduced = False
        for pipe in pipes[choices[pipes] > 0]:
            choices[pipe] -= 1
            misses[pipe] = self._use_of_limits(choices)
            if misses[pipe] <= 1:
                is_reduced = True
            else:
                choices[pipe] += 1
        return is_reduced

    def _use_of_limits(self, choices: IntArray) -> float:
        """Return the largest share of a limit that a pipe uses. The first state that exceeds one ends the search."""
        checkpoint()
        diameters = self.diameters(choices)
        use = 0.0
        for number, (cases, concerns) in enumerate(self._states):
            use = max(use, float((cases.highest(cases.flows(diameters) * concerns, diameters) / self._limits).max()))
            if use > 1:
                self._states.insert(0, self._states.pop(number))  # it is likely to decide the next trial too
                break
        return use
