"""The g-function of a simulation: at one wall temperature, or with each borehole's own flow and wall."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from ghxlab.analysis.loop import Loop
from ghxlab.analysis.over_time.field_resistance import Fed, FieldResistance
from ghxlab.analysis.over_time.ground_response import GroundResponse
from ghxlab.analysis.results import Results
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import require
from ghxlab.model.loads import AUTOMATIC, MIXED_INLET
from ghxlab.size_limits import MOST_MIXED

if TYPE_CHECKING:
    from ghxlab.physics.mixed_inlet import MixedInlet

# Between these spreads of depth or flow one model fades into the other, so that no sweep jumps.
_ALIKE, _UNLIKE = 0.02, 0.1
_NOTABLE_UNEVENNESS = 0.05


@dataclass(frozen=True)
class GroundModel:
    """`fed` are the boreholes at the typical flow."""

    ground: GroundResponse
    loop: Loop
    tables: FieldResistance
    fed: Fed
    horizon: float

    def stretched(self, scale: float) -> Self:
        geometry = self.ground.geometry
        deeper = replace(geometry, depth=tuple(scale * each for each in geometry.depth))
        return replace(self, ground=replace(self.ground, geometry=deeper))

    def g(self, times: FloatArray, results: Results) -> FloatArray:
        share, lost = self._mixed_share(), self._lost(times)
        g = share * self.mixed.g(times) if share else np.zeros_like(times)
        if share < 1:
            g += (1 - share) * (self.ground.g(times, self.horizon, results) + lost)
        if share == 0:
            results.assume("Boreholes that are fed alike share one wall temperature.")
        elif share == 1:
            results.assume("Each borehole has its own wall temperature; they cool each other as at the typical flow.")
        else:
            results.assume("The boreholes differ little: the ground is between a uniform wall and a mixed inlet.")
        more = lost.max() / (g.max() - lost.max())
        estimated = "This is only estimated, and may be optimistic; balancing" if share < 1 else "Balancing"
        results.flag(
            "uneven_flow",
            more > _NOTABLE_UNEVENNESS,
            f"The boreholes' flows fit their depths so badly that the ground cools about {100 * more:.0f} % more. "
            f"{estimated} would avoid it.",
        )
        return g

    @cached_property
    def mixed(self) -> "MixedInlet":
        # Imported here: it would slow every start.
        from ghxlab.physics.mixed_inlet import Feeding, MixedInlet

        is_open, ground = self.loop.is_open, self.ground
        place, circuit = self.loop.duty.field.wiring.place_in_series[is_open], self.loop.circuit[is_open]
        upstream = (circuit[:, None] == circuit) & (place[:, None] > place)
        feeding = Feeding(self.fed.capacity_rate[:, 0], self.fed.local[:, 0], self.fed.internal[:, 0], upstream)
        return MixedInlet(ground.geometry, ground.conductivity, ground.diffusivity, self.horizon, feeding)

    def _mixed_share(self) -> float:
        chosen, depth = self.loop.duty.plant.simulation.ground_model, floats(self.ground.geometry.depth)
        if chosen == MIXED_INLET:
            template = f"each borehole's own heat is computed for {MOST_MIXED} open boreholes, not {len(depth)}"
            require(len(depth) <= MOST_MIXED, template)
        if chosen != AUTOMATIC or len(depth) > MOST_MIXED:
            return float(chosen == MIXED_INLET)
        spread = max(float(np.ptp(each) / each.mean()) for each in (depth, self.fed.capacity_rate))
        return float(np.interp(spread, [_ALIKE, _UNLIKE], [0, 1]))

    def _lost(self, times: FloatArray) -> FloatArray:
        """An estimate of what the g-function at one wall temperature gains, because boreholes are not fed alike."""
        samples = np.geomspace(times.min(), times.max() * 1.001, 60)
        per_g = 1 / (2 * np.pi * self.ground.conductivity)
        lost = self.tables.unevenness(self.fed, self.ground.own_g(samples) * per_g) / per_g
        return floats(np.interp(np.log(times), np.log(samples), lost)) if np.abs(lost).max() > 1e-6 else np.zeros(1)
