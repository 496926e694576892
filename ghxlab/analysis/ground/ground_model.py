"""The g-function of a simulation: at one wall temperature, or with each borehole's own flow and wall."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from ghxlab.analysis.ground.field_resistance import Fed, FieldResistance
from ghxlab.analysis.ground.ground_response import GroundResponse
from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.plant.loads import AUTOMATIC, MIXED_INLET
from ghxlab.physics.ground.borehole_resistance import crowding_at_the_top
from ghxlab.size_limits import MAX_MIXED

if TYPE_CHECKING:
    from ghxlab.physics.ground.mixed_inlet import MixedInlet

# Between these spreads of depth or flow one model fades into the other, so that no sweep jumps.
_ALIKE, _UNLIKE = 0.02, 0.1
_NOTABLE_UNEVENNESS = 0.05
# At a trickle the heat enters so near the top that it no longer has the shape of the typical flow's.
_MAX_CROWDING = 3.0


@dataclass(frozen=True)
class GroundModel:
    """The ground's response as a simulation sees it.

    `fed` describes the boreholes at the typical flow and the `undisturbed` temperature, and `horizon` is the longest
    time that is asked for, in seconds.
    """

    ground: GroundResponse
    loop: Loop
    tables: FieldResistance
    fed: Fed
    undisturbed: float
    horizon: float

    def stretched(self, scale: float) -> Self:
        """The same field with all depths multiplied by `scale`."""
        geometry = self.ground.geometry
        deeper = replace(geometry, depth=tuple(scale * each for each in geometry.depth))
        return replace(self, ground=replace(self.ground, geometry=deeper))

    def g(self, times: FloatArray) -> FloatArray:
        """The g-function at the typical flow."""
        share = self.mixed_share
        g = share * self.mixed.g(times) if share else np.zeros_like(times)
        if share < 1:
            g += (1 - share) * (self.ground.g(times, self.horizon) + self._lost(times))
        return g

    @property
    def follows_the_flow(self) -> bool:
        """Whether the g-function has a part that `crowding` scales with the flow."""
        return self.mixed_share == 1 and self._has_computed_resistance

    def crowding(self, mass_flow: FloatArray) -> FloatArray:
        """How strongly the heat crowds at the top of the boreholes at these flows of the field; 1 at the typical flow.

        A load counts for `mixed.g_of_short_circuit` with this factor, and the fluid feels the result with it too.
        """
        log_flows = np.linspace(self.tables.table.log_flow[0], self.tables.table.log_flow[-1], 60)
        factors = np.sqrt(self._crowded(self.tables.fed(self.undisturbed, log_flows)) / self._crowded(self.fed))
        asked = np.log(mass_flow / self.tables.viscosity(self.undisturbed))
        return floats(np.minimum(np.exp(np.interp(asked, log_flows, np.log(factors))), _MAX_CROWDING))

    def describe(self, duration: float, results: Results) -> None:
        """Notes which model this is, and warns if uneven flows cool the ground much more within the duration."""
        share, times = self.mixed_share, np.geomspace(3600, duration, 60)
        if share == 0:
            results.assume("All boreholes have the same wall temperature (uniform wall).")
        elif share == 1:
            results.assume("All circuits share one inlet temperature, and each borehole has its own wall temperature.")
        else:
            results.assume("The boreholes differ little: the ground is between a uniform wall and a mixed inlet.")
        lost = self._lost(times).max()
        more = lost / (self.g(times).max() - lost)
        estimated = "This is only estimated, and may be optimistic; balancing" if share < 1 else "Balancing"
        results.flag(
            "uneven_flow",
            more > _NOTABLE_UNEVENNESS,
            f"The boreholes' flows fit their depths so badly that the ground cools about {100 * more:.0f} % more. "
            f"{estimated} would avoid it.",
        )

    @cached_property
    def mixed(self) -> "MixedInlet":
        # Imported here: it would slow every start.
        from ghxlab.physics.ground.mixed_inlet import Feeding, MixedInlet

        is_open, ground = self.loop.is_open, self.ground
        place, circuit = self.loop.operating_point.field.wiring.place_in_series[is_open], self.loop.circuit[is_open]
        upstream = (circuit[:, None] == circuit) & (place[:, None] > place)
        feeding = Feeding(self.fed.capacity_rate[:, 0], self.fed.local[:, 0], self.fed.internal[:, 0], upstream)
        return MixedInlet(ground.geometry, ground.conductivity, ground.diffusivity, self.horizon, feeding)

    @cached_property
    def mixed_share(self) -> float:
        """1 for the mixed inlet, and 0 for the uniform wall."""
        chosen, depth = self.loop.operating_point.plant.simulation.ground_model, floats(self.ground.geometry.depth)
        if chosen != AUTOMATIC:
            return float(chosen == MIXED_INLET)
        if self._has_computed_resistance:
            return 1.0
        # An imposed Rb* is defined at a uniform wall, so that model is kept unless the boreholes differ.
        if len(depth) > MAX_MIXED:
            return 0.0
        spread = max(float(np.ptp(each) / each.mean()) for each in (depth, self.fed.capacity_rate))
        return float(np.interp(spread, [_ALIKE, _UNLIKE], [0, 1]))

    @property
    def _has_computed_resistance(self) -> bool:
        return bool(np.isfinite(self.fed.internal).any())

    def _crowded(self, fed: Fed) -> FloatArray:
        depth = floats(self.ground.geometry.depth)[:, None]
        each = crowding_at_the_top(fed.local, fed.internal, depth, fed.capacity_rate)
        return floats(np.average(each, axis=0, weights=fed.capacity_rate))

    def _lost(self, times: FloatArray) -> FloatArray:
        """An estimate of what the g-function at one wall temperature gains, because boreholes are not fed alike."""
        samples = np.geomspace(times.min(), times.max() * 1.001, 60)
        per_g = 1 / (2 * np.pi * self.ground.conductivity)
        lost = self.tables.unevenness(self.fed, self.ground.own_g(samples) * per_g) / per_g
        return floats(np.interp(np.log(times), np.log(samples), lost)) if np.abs(lost).max() > 1e-6 else np.zeros(1)
