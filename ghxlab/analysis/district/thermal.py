"""The resistances and capacities of a district's pipes, as the pieces that the kernel steps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ghxlab.analysis.district.pipework import Pipework
from ghxlab.analysis.duty import needed
from ghxlab.analysis.results import Results
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import require
from ghxlab.model.district import PLUG_FLOW, SOIL, STEADY
from ghxlab.physics import borehole, convection, insulation
from ghxlab.physics.hydraulics import cross_section
from ghxlab.physics.pipe_pairs import Pieces
from ghxlab.physics.responses import as_exponentials, sample_times

_STEEL = {"wall_conductivity": 55.2, "wall_volumetric_heat_capacity": 3.611e6}
_FOAM_CAPACITY = 70e3
_SHORTEST, _LONGEST_PIECE, _MOST_PIECES = 1e-3, 500.0, 8
_FOR_EVER = 3e10  # s


@dataclass(frozen=True)
class Water:
    """The constant properties with which heat is carried; the densities are those of supply and return."""

    densities: FloatArray
    heat_capacity: float
    viscosity: float
    conductivity: float


class Thermal:
    """Resistances are per metre of one pipe."""

    def __init__(self, pipes: Pipework, water: Water, consumer_peaks: FloatArray, results: Results) -> None:
        peak_flows = pipes.carried(consumer_peaks[None])[0]
        self._pipes, self._water, self._site = pipes, water, pipes.district.surroundings
        self._model, inner = pipes.district.simulation.pipe_model, pipes.inner
        stated = pipes.column("resistance")
        self._is_stated, self._has_wall = ~np.isnan(stated), self._model not in (STEADY, PLUG_FLOW)
        self._is_twin, self._spacing = (pipes.column("twin", 0) == 1) & ~self._is_stated, pipes.column("spacing")
        purpose = "the heat loss depends on it; or give a size, or the resistance"
        self._outer = pipes.needed("outer_diameter", purpose, ~self._is_stated | self._has_wall)
        self._casing = pipes.needed("casing_diameter", purpose, ~self._is_stated)
        foam = pipes.needed(
            "insulation_conductivity",
            "the heat loss depends on it; or give the resistance",
            ~self._is_stated & (self._casing > self._outer),
        )
        pipes.needed("spacing", "a twin pipe needs the distance between its two axes", self._is_twin)
        if any(np.isnan(pipes.column(key)).any() for key in (*_STEEL, "insulation_volumetric_heat_capacity")):
            results.assume(
                "What is not given is that of steel, 55.2 W/(m K) and 3.611 MJ/(m³ K), and of foam, 70 kJ/(m³ K)."
            )
        reynolds = 4 * peak_flows / (np.pi * inner * water.viscosity)
        nusselt = convection.nusselt(reynolds, water.viscosity * water.heat_capacity / water.conductivity, 0.0, "blend")
        self._film = floats(borehole.film_resistance(nusselt * water.conductivity / inner, inner))
        self._transfer_units = pipes.length / (self._film * np.maximum(peak_flows, 1e-9) * water.heat_capacity)
        inside = self._film + borehole.wall_resistance(
            inner, self._outer, pipes.column("wall_conductivity", _STEEL["wall_conductivity"])
        )
        self._alike = inside + np.nan_to_num(borehole.wall_resistance(self._outer, self._casing, foam))
        self._opposed = self._alike.copy()
        for pipe in np.flatnonzero(self._is_twin):
            sizes = (float(each[pipe]) for each in (self._casing, self._outer, self._spacing, inside, foam))
            self._alike[pipe], self._opposed[pipe] = insulation.twin_resistances(
                *sizes, self._site.soil_conductivity or 10.0
            )  # type: ignore[call-arg]
        in_air = pipes.column("outer_film")
        self._is_buried = (
            np.isnan(in_air) & ~self._is_stated & (self._site.soil_conductivity is not None or self._model == SOIL)
        )
        self._alike += np.nan_to_num(borehole.film_resistance(in_air, self._casing)) * (1 + self._is_twin)
        self._opposed = np.where(self._is_twin, self._opposed, self._alike)
        self._alike, self._opposed = (np.where(self._is_stated, stated, each) for each in (self._alike, self._opposed))
        if (np.isnan(in_air) & ~self._is_stated & ~self._is_buried).any():
            results.assume("Without an outer_film or soil, the casing has the surroundings' temperature.")
        if (self._is_buried & np.isnan(self._spacing)).any():
            results.assume("Without a spacing, buried supply and return pipes do not warm each other.")

    @cached_property
    def counts(self) -> IntArray:
        """Of each pipe's pieces. Half as many as transfer units spread a front as the real wall does."""
        is_coupled = self._is_twin | self._is_buried
        wanted = np.maximum(self._transfer_units / 2 * self._has_wall, self._pipes.length / _LONGEST_PIECE * is_coupled)
        return np.asarray(np.clip(np.floor(wanted), 1, _MOST_PIECES), dtype=np.intp)

    def loss_coefficients(self) -> FloatArray:
        """In W/(m K), of one pipe when both are equally warm, in the steady state."""
        return floats(1 / (self._alike + self._steady_soil.sum(axis=1)))

    def pieces(self, step: float | None) -> Pieces:
        """Without a step, those of the steady state that the run starts from."""
        pipes, water, each = self._pipes, self._water, np.repeat(np.arange(len(self.counts)), self.counts)
        weights, kept = np.zeros((len(self.counts), 2, 0)), np.zeros(0)
        direct = self._steady_soil
        if self._model == SOIL and self._is_buried.any():
            weights, constants = self._soil_terms
            kept = np.zeros_like(constants) if step is None else np.exp(-step / constants)
            direct = (weights := weights * (1 - kept)).sum(axis=2)
        alike = self._alike + direct.sum(axis=1)
        opposed = self._opposed + (direct[:, 0] - direct[:, 1])
        length = np.maximum(pipes.length, _SHORTEST) / self.counts
        per_kelvin = length / water.heat_capacity
        # The kernel counts heat per piece, and in units of the fluid's heat capacity.
        gains = weights / per_kelvin[:, None, None]
        return Pieces(
            parent=pipes.parent,
            first=np.append(0, np.cumsum(self.counts)),
            fluid_mass=np.ascontiguousarray((water.densities[:, None] * cross_section(pipes.inner) * length)[:, each]),
            wall_mass=np.tile((self._wall_capacity() * per_kelvin)[each], (2, 1)),
            outward=(per_kelvin / alike)[each],
            across=(per_kelvin * np.maximum(1 / opposed - 1 / alike, 0) / 2)[each],
            own_ambient=pipes.column("surroundings_temperature")[each],
            soil_kept=kept,
            soil_gain=np.ascontiguousarray(gains[each]),
            is_steady=step is None or self._model == STEADY,
        )

    def _wall_capacity(self) -> FloatArray:
        pipes = self._pipes
        if not self._has_wall:
            return np.zeros_like(pipes.length)
        steel = pipes.column("wall_volumetric_heat_capacity", _STEEL["wall_volumetric_heat_capacity"])
        foam = pipes.column("insulation_volumetric_heat_capacity", _FOAM_CAPACITY) / (1 + self._is_twin)
        warm = np.nan_to_num(insulation.warm_area(self._outer, self._casing))
        return floats(steel * (cross_section(self._outer) - cross_section(pipes.inner)) + foam * warm)

    @cached_property
    def _steady_soil(self) -> FloatArray:
        return self._soil(floats([_FOR_EVER]))[:, :, 0]

    @cached_property
    def _soil_terms(self) -> tuple[FloatArray, FloatArray]:
        times = sample_times(self._pipes.district.simulation.step or 1.0, _FOR_EVER)
        distinct, which = np.unique(self._soil(times).reshape(-1, len(times)), axis=0, return_inverse=True)
        fits = [as_exponentials(times, response) for response in distinct]
        return floats([weights for weights, _ in fits])[which.ravel()].reshape(len(self.counts), 2, -1), fits[0][1]

    def _soil(self, times: FloatArray) -> FloatArray:
        """The soil's resistance as [pipe, to its own heat or to the other side's, time]."""
        responses, site = np.zeros((len(self._alike), 2, len(times))), self._site
        if not self._is_buried.any():
            return responses
        conductivity = needed(site.soil_conductivity, "surroundings.soil_conductivity", "the soil model needs it")
        depth = needed(site.depth, "surroundings.depth", "give that of the pipes' axes")
        capacity = site.soil_volumetric_heat_capacity
        if self._model == SOIL:
            needed(capacity, "surroundings.soil_volumetric_heat_capacity", "the soil model needs it")
        require(
            2 * depth > self._casing[self._is_buried].max(), "surroundings.depth is less than the radius of a casing"
        )
        soil, known = (depth, conductivity, conductivity / (capacity or 2e6)), {}
        for pipe in np.flatnonzero(self._is_buried):
            casing, spacing, is_twin = kind = (
                float(self._casing[pipe]),
                float(np.nan_to_num(self._spacing[pipe])),
                self._is_twin[pipe],
            )
            if kind not in known:
                own = insulation.buried_response(times, casing, *soil)
                known[kind] = (
                    own,
                    own if is_twin else insulation.neighbour_response(times, spacing, *soil) if spacing else 0 * own,
                )
            responses[pipe] = known[kind]
        return responses
