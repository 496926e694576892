"""The flows, pressure drops and travel times in a district's pipes at given instants."""

import numpy as np

from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.hydraulics.roughness import check_roughness
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import quoted
from ghxlab.physics.hydraulics.friction import LAWS, darcy_factor
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.pipes.pipe_pairs import SUPPLY
from ghxlab.physics.pipes.pipe_states import Drops, PipeSizes, mean_properties, pressure_drops
from ghxlab.physics.pipes.water_age import mean_ages

# The relative error in the division of the flow. With many rings, the solver takes much of the run's time.
_TOLERANCE, _TOLERANCE_WITH_MANY_RINGS = 1e-6, 1e-4
_MANY_RINGS = 100
_STANDING_SHARE = 1e-7  # of the largest flow; a smaller flow in a ring is taken for the solver's rounding error


def properties_in_pipes(
    pipes: PipeArrays, properties: PropertyTable, temperatures: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the density and the viscosity as [time, side, pipe], from the temperatures as [time, side, node]."""
    table = properties.temperatures, properties.density, properties.viscosity
    return mean_properties(temperatures, pipes.near_node, pipes.far_node, table)


class PipeHydraulics:
    """Solves the supply and the return of a district, each with its local temperatures."""

    def __init__(self, pipes: PipeArrays, network: NetworkFlows, properties: PropertyTable, results: Results) -> None:
        self._pipes = pipes
        self._network = network
        self._properties = properties
        ring_count = len(pipes.labels) - pipes.tree.stop
        self._tolerance = _TOLERANCE_WITH_MANY_RINGS if ring_count > _MANY_RINGS else _TOLERANCE
        self._relative_roughness = _relative_roughness(pipes, results)
        self._area = floats(cross_section(pipes.inner_diameter))
        zeta_per_side = pipes.column("zeta", 0.0) / 2
        self._sizes = PipeSizes(pipes.near_node, pipes.length, pipes.inner_diameter, self._area, zeta_per_side)

    def at(
        self,
        withdrawals: FloatArray,
        fed: FloatArray,
        temperatures: FloatArray,
        circulations: FloatArray | None,
        pipe_flows: FloatArray | None,
    ) -> tuple[dict[str, FloatArray], Drops]:
        """Return the series of the pipes and the travel times, and the pressure drops.

        `withdrawals` are what the nodes take in all, and `fed` what the sources feed, in kg/s, as [time, node]. The
        other arguments are those of `NetworkPressures.at`.
        """
        pipes = self._pipes
        hydraulics = pipes.district.hydraulics
        density, viscosity = properties_in_pipes(pipes, self._properties, temperatures)
        if pipe_flows is None:
            flows = self._pipe_flows(withdrawals, density, viscosity, circulations)
        else:
            flows = pipe_flows[:, None]
        reynolds = np.abs(flows) * (pipes.inner_diameter / self._area) / viscosity
        friction = darcy_factor(reynolds, self._relative_roughness, hydraulics.friction, hydraulics.transition)
        drops = pressure_drops(self._sizes, len(pipes.nodes), flows, density, friction)
        drops.to_node[:, :, pipes.is_cut_off] = np.nan
        series = {
            "travel_time": self._travel_times(flows[:, SUPPLY], density[:, SUPPLY], fed),
            "pipe_mass_flow": flows[:, SUPPLY] * pipes.direction + 0.0,  # adding 0 turns -0 into 0
            "pipe_velocity": drops.velocity * pipes.direction + 0.0,
            "pipe_reynolds": reynolds[:, SUPPLY],
            "pipe_gradient": drops.gradient,
        }
        return series, drops

    def _pipe_flows(
        self, withdrawals: FloatArray, density: FloatArray, viscosity: FloatArray, circulations: FloatArray | None
    ) -> FloatArray:
        """Return the mass flows in kg/s, as [time, side, pipe]. Without rings, one side stands for both."""
        tree_flows = self._pipes.tree_flows(withdrawals)
        if not self._pipes.has_rings:
            return tree_flows[:, None]
        guess = None if circulations is None else tree_flows[:, None] + circulations
        return self._network.solve_both_sides(withdrawals, density, viscosity, guess, self._tolerance)

    def _travel_times(self, flows: FloatArray, density: FloatArray, fed: FloatArray) -> FloatArray:
        """Return the mean age of the water that reaches each consumer, in s, from the flows of the supply pipes."""
        pipes = self._pipes
        if pipes.has_rings:
            sizes = np.abs(flows)
            flows = flows * (sizes > _STANDING_SHARE * sizes.max(axis=1, keepdims=True))
        elif len(pipes.source_node) == 1:  # a reversed flow takes as long as it would in the usual direction
            flows, fed = np.abs(flows), np.abs(fed)
        masses = density * (self._area * pipes.length)
        ages = mean_ages(pipes.near_node, pipes.far_node, flows, masses, np.maximum(fed, 0))
        ages[np.isnan(ages[:, 0]), 0] = 0.0  # a consumer at the first source never waits
        return ages.take(pipes.consumer_node, axis=1)


def _relative_roughness(pipes: PipeArrays, results: Results) -> FloatArray:
    """Return each pipe's roughness divided by its inner diameter, and check it."""
    hydraulics = pipes.district.hydraulics
    relative_roughness = pipes.column("roughness", hydraulics.roughness) / pipes.inner_diameter
    has_own_roughness = ~np.isnan(pipes.column("roughness"))
    if "roughness" not in hydraulics.given() and not has_own_roughness.all():
        results.assume("Where no roughness is given, it is 0.1 mm, which is typical of steel pipe in service.")
    results.flag(
        "roughness_ignored",
        LAWS[hydraulics.friction].smooth_only,
        "The friction law in hydraulics.friction is for smooth pipes, so the roughness has no effect. "
        'Set it to "colebrook" to include the roughness.',
    )
    roughest = relative_roughness.argmax()
    label = pipes.labels[roughest]
    key = f"pipes.{label}.roughness" if has_own_roughness[roughest] else "hydraulics.roughness"
    check_roughness(relative_roughness[[roughest]], key, f"the pipe {quoted(label)}")
    return relative_roughness
