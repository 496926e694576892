"""The thermal resistances and capacities of one metre of a district's pipes: wall, insulation and soil.

Supply and return pipe may warm each other, in a shared casing (a twin pipe) or through the soil. Such a pair has two
resistances. The *symmetric* one applies when both pipes are equally warm. The *antisymmetric* one applies when one is
as much above the surroundings as the other is below. For pipes that do not affect each other, the two are equal.
"""

from functools import cache, cached_property

import numpy as np

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.errors import require
from ghxlab.model.district.district import PLUG_FLOW, SOIL, STEADY
from ghxlab.physics.ground.borehole_resistance import pipe_convective_resistance, wall_resistance
from ghxlab.physics.ground.step_responses import as_exponentials, sample_times
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.pipes import insulation

DEFAULT_MATERIALS = {
    "wall_conductivity": 55.2,  # W/(m K), of steel
    "wall_volumetric_heat_capacity": 3.611e6,  # J/(m³ K), of steel
    "insulation_volumetric_heat_capacity": 70e3,  # J/(m³ K), of foam
}
_CONDUCTIVITY_WITHOUT_SOIL = 10.0  # W/(m K); so high that the casing of a twin pipe has one temperature all round
_TYPICAL_SOIL_CAPACITY = 2e6  # J/(m³ K); it stands in only where just the soil's steady resistance is used
_STEADY_SOIL_TIME = 3e10  # s; after about a thousand years, the soil has reached its steady state


class PipeLayers:
    """The layers around the fluid in each pipe. Arrays are [pipe] unless stated otherwise.

    Resistances are in m K/W, for one metre of one pipe. They leave out the convection inside the pipe.
    """

    def __init__(self, pipes: PipeArrays, step: float, laminar_resistance: float, results: Results) -> None:
        """Check the pipes, for a time step in s and the convective resistance of laminar flow in m K/W."""
        self._pipes = pipes
        self._step = step
        self._site = pipes.district.surroundings
        self._pipe_model = pipes.district.simulation.pipe_model
        self._has_wall_capacity = self._pipe_model not in (STEADY, PLUG_FLOW)
        self._is_computed = pipes.is_computed
        self._is_twin = (pipes.column("twin", 0) == 1) & self._is_computed
        self._spacing = pipes.column("spacing")
        self._is_buried = pipes.is_buried

        self._outer_diameter = pipes.needed(
            "outer_diameter",
            "the heat loss depends on it, so give it, a size, or the resistance",
            self._is_computed | self._has_wall_capacity,
        )
        self._casing_diameter = pipes.needed(
            "casing_diameter",
            "the heat loss depends on it, so give it, the insulation_thickness, a size, or the resistance",
            self._is_computed,
        )
        pipes.needed(
            "insulation_conductivity",
            "the heat loss depends on it, so give it or the resistance",
            self._is_computed & (self._casing_diameter > self._outer_diameter),
        )
        pipes.needed("spacing", "a twin pipe needs the distance between its two axes", self._is_twin)
        is_bare = self._casing_diameter <= self._outer_diameter
        if any((np.isnan(pipes.column(key)) & ~(is_bare & ("insulation" in key))).any() for key in DEFAULT_MATERIALS):
            results.assume(
                "Where no other values are given, the pipe wall is steel with 55.2 W/(m K) and 3.611 MJ/(m³ K), and "
                "the insulation has a volumetric heat capacity of 70 kJ/(m³ K)."
            )
        if (pipes.touches_surroundings & ~self._is_buried).any():
            results.assume("Without an outer_film or soil, the casing has the temperature of the surroundings.")
        if (self._is_buried & np.isnan(self._spacing)).any():
            results.assume("Without a spacing, buried supply and return pipes do not warm each other.")

        wall = wall_resistance(pipes.inner_diameter, self._outer_diameter, self._material("wall_conductivity"))
        wall = np.nan_to_num(wall)
        # A plate that is warmed from one side has its mean temperature behind a third of its resistance.
        self._resistance_into_wall = wall / 3
        self._symmetric, self._antisymmetric, self.convection_weight = self._resistances_without_soil(
            wall, laminar_resistance
        )

    def steady_conductance(self, convection: FloatArray) -> FloatArray:
        """Return one pipe's steady heat loss in W/(m K) at this convective resistance, if both are equally warm."""
        convective = self.convection_weight.sum(axis=1) * convection
        return floats(1 / (self._symmetric + convective + self.steady_soil_resistance.sum(axis=1)))

    def resistances_in_a_step(self, step: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the resistances that act within a time step in s, and the soil's memory of earlier steps.

        The resistances are [pipe, own or mutual]. Then follow the share of each term of the soil's warming that is
        left after a step, and what a step adds to that term, in K per W/m, as [pipe, own or mutual, term].
        """
        # Soil with thermal capacity is a sum of exponentials. The part that acts within one step is a plain resistance.
        soil_decay = np.zeros(0)
        soil_gains = np.zeros((len(self._is_buried), 2, 0))
        soil_resistance = self.steady_soil_resistance
        if self._pipe_model == SOIL and self._is_buried.any():
            weights, time_constants = self._soil_exponentials
            soil_decay = np.exp(-step / time_constants)
            soil_gains = weights * (1 - soil_decay)
            soil_resistance = soil_gains.sum(axis=2)
        resistance = _own_and_mutual(self._symmetric, self._antisymmetric) + soil_resistance
        return resistance, soil_decay, soil_gains

    def _material(self, key: str) -> FloatArray:
        return self._pipes.column(key, DEFAULT_MATERIALS[key])

    def _resistances_without_soil(self, wall: FloatArray, laminar: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the symmetric and antisymmetric resistances of wall, insulation and outer convection.

        The third array is [pipe, own or mutual], and says how much of the inner convective resistance must be added.
        """
        pipes = self._pipes
        conductivity = pipes.column("insulation_conductivity")
        symmetric = wall + np.nan_to_num(wall_resistance(self._outer_diameter, self._casing_diameter, conductivity))
        antisymmetric = symmetric.copy()
        convection_weight = np.outer(self._is_computed, [1.0, 0.0])
        outside = self._site.soil_conductivity or _CONDUCTIVITY_WITHOUT_SOIL
        for pipe in np.flatnonzero(self._is_twin):
            sizes = float(self._casing_diameter[pipe]), float(self._outer_diameter[pipe]), float(self._spacing[pipe])
            # The resistances are taken as linear in the convective one, between none and that of laminar flow.
            at_none = floats(insulation.twin_resistances(*sizes, wall[pipe], conductivity[pipe], outside))
            at_laminar = floats(insulation.twin_resistances(*sizes, wall[pipe] + laminar, conductivity[pipe], outside))
            symmetric[pipe], antisymmetric[pipe] = at_none
            convection_weight[pipe] = _own_and_mutual(*(at_laminar - at_none)) / laminar
        # The heat of both pipes of a twin passes through one casing, but what they exchange stays inside it.
        outer_convection = np.nan_to_num(pipe_convective_resistance(pipes.column("outer_film"), self._casing_diameter))
        symmetric += outer_convection * (1 + self._is_twin)
        symmetric = np.where(self._is_computed, symmetric, pipes.column("resistance"))
        return symmetric, np.where(self._is_twin, antisymmetric, symmetric), convection_weight

    def wall_capacity(self) -> FloatArray:
        """Return the thermal capacity of the pipe wall and the warm part of the insulation, in J/(m K)."""
        if not self._has_wall_capacity:
            return np.zeros_like(self._pipes.length)
        wall_area = cross_section(self._outer_diameter) - cross_section(self._pipes.inner_diameter)
        equivalent_insulation_area = np.nan_to_num(
            insulation.equivalent_insulation_area(self._outer_diameter, self._casing_diameter)
        )
        of_insulation = (
            self._material("insulation_volumetric_heat_capacity") / (1 + self._is_twin) * equivalent_insulation_area
        )
        return floats(self._material("wall_volumetric_heat_capacity") * wall_area + of_insulation)

    @cached_property
    def steady_soil_resistance(self) -> FloatArray:
        """The soil's resistance in the steady state, as [pipe, own or mutual]."""
        return self._soil_resistance(floats([_STEADY_SOIL_TIME]))[:, :, 0]

    @cached_property
    def _soil_exponentials(self) -> tuple[FloatArray, FloatArray]:
        """The soil's resistance as exponentials: weights as [pipe, own or mutual, term], and time constants in s."""
        times = sample_times(self._step, _STEADY_SOIL_TIME)
        responses = self._soil_resistance(times).reshape(-1, len(times))
        distinct, index_of_distinct = np.unique(responses, axis=0, return_inverse=True)
        fits = [as_exponentials(times, response) for response in distinct]
        weights = floats([fit[0] for fit in fits])[index_of_distinct.ravel()]
        return weights.reshape(len(self._is_buried), 2, -1), fits[0][1]

    def _soil_resistance(self, times: FloatArray) -> FloatArray:
        """Return the soil's resistance at these times after a step of heat, as [pipe, own or mutual, time].

        The own one is to the pipe's own heat loss, and the mutual one to that of the other pipe of its pair.
        """
        site = self._site
        responses = np.zeros((len(self._is_buried), 2, len(times)))
        if not self._is_buried.any():
            return responses
        purpose = 'the pipe_model "soil" needs it'
        conductivity = needed(site.soil_conductivity, "surroundings.soil_conductivity", purpose)
        depth = needed(site.depth, "surroundings.depth", "give the depth of the buried pipes' axes")
        if self._pipe_model == SOIL:
            needed(site.soil_volumetric_heat_capacity, "surroundings.soil_volumetric_heat_capacity", purpose)
        largest_radius = self._casing_diameter[self._is_buried].max() / 2
        require(
            depth > largest_radius,
            f"surroundings.depth is {depth:.3g} m, but it must be more than the radius of the largest buried casing, "
            f"{largest_radius:.3g} m.",
        )
        soil = depth, conductivity, conductivity / (site.soil_volumetric_heat_capacity or _TYPICAL_SOIL_CAPACITY)

        @cache
        def own_and_mutual_response(casing: float, spacing: float, is_twin: bool) -> tuple[FloatArray, FloatArray]:
            own = insulation.buried_response(times, casing, *soil)
            if is_twin:
                return own, own
            return own, insulation.neighbour_response(times, spacing, *soil) if spacing else np.zeros_like(own)

        spacings = np.nan_to_num(self._spacing)
        for pipe in np.flatnonzero(self._is_buried):
            responses[pipe] = own_and_mutual_response(self._casing_diameter[pipe], spacings[pipe], self._is_twin[pipe])
        return responses


def _own_and_mutual(symmetric: Floats, antisymmetric: Floats) -> FloatArray:
    """Return a pipe's resistance to its own heat loss and to that of the other pipe, along a new last axis."""
    return floats(np.stack([symmetric + antisymmetric, np.maximum(symmetric - antisymmetric, 0)], axis=-1) / 2)
