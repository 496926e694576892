"""How near the fluid comes to the plant's temperature limits."""

from dataclasses import dataclass

import numpy as np

from ghxlab.analysis.simulation.simulation_inputs import SimulationState
from ghxlab.arrays import BoolArray, FloatArray
from ghxlab.model.plant.loads import MEAN_FLUID, Limits


@dataclass(frozen=True)
class Approach:
    """The minimum holds while heat is drawn (`sign` 1), and the maximum while it is put in (-1)."""

    name: str
    sign: int
    limit: float
    applies: BoolArray
    temperatures: FloatArray

    @property
    def excesses(self) -> FloatArray:
        return np.where(self.applies, self.sign * (self.limit - self.temperatures), -np.inf)

    @property
    def worst(self) -> int:
        return int(self.excesses.argmax())

    @property
    def extreme(self) -> float:
        return float(self.temperatures[self.worst])

    @property
    def excess(self) -> float:
        return self.sign * (self.limit - self.extreme)


def approaches(limits: Limits, state: SimulationState) -> list[Approach]:
    """One for each limit that the loads push toward."""
    temperatures = state.mean if limits.applies_to == MEAN_FLUID else state.outlet
    return [
        Approach(name, sign, limit, applies, temperatures)
        for name, sign, limit in (("minimum", 1, limits.minimum), ("maximum", -1, limits.maximum))
        if limit is not None and (applies := sign * state.load > 0).any()
    ]
