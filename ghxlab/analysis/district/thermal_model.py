"""The resistances and capacities of a district's pipes, as the pieces that the kernel steps."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, Floats, IntArray, floats, ratio
from ghxlab.errors import require
from ghxlab.model.district.district import PLUG_FLOW, SOIL, STEADY
from ghxlab.physics.ground import borehole_resistance as borehole
from ghxlab.physics.ground.step_responses import as_exponentials, sample_times
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.pipes import convection, insulation, pipe_wall
from ghxlab.physics.pipes.pipe_pairs import FILM_SPACING, SUPPLY, Pieces

_STEEL = {"wall_conductivity": 55.2, "wall_volumetric_heat_capacity": 3.611e6}
_FOAM_CAPACITY = 70e3
_SHORTEST, _LONGEST_PIECE, _MAX_EQUAL_PIECES = 1e-3, 500.0, 8
_COOLING_IN_A_PIECE = 0.1  # the exponent by which the excess temperature may fall
_FILM_ROWS = FILM_SPACING * np.arange(1200)  # the logarithm of the flow over the largest laminar one
_FOR_EVER = 3e10  # s


@dataclass(frozen=True)
class Water:
    """The constant properties with which heat is carried. Each array has those of supply and return."""

    densities: FloatArray
    heat_capacity: float
    viscosities: FloatArray
    conductivities: FloatArray


class ThermalModel:
    """Resistances are per metre of one pipe, and without the convective one, which the kernel adds at each step."""

    def __init__(self, pipes: PipeArrays, water: Water, schedule: Schedule, results: Results) -> None:
        peaks = schedule.peak_flows(water.heat_capacity) + schedule.largest_bypass_flows()
        peak_flows, self._schedule = pipes.carried(peaks[None])[0], schedule
        self._pipes, self._water, self._site = pipes, water, pipes.district.surroundings
        self._model, inner = pipes.district.simulation.pipe_model, pipes.inner
        stated = pipes.column("resistance")
        self._is_stated, self._has_wall = ~np.isnan(stated), self._model not in (STEADY, PLUG_FLOW)
        self._is_twin, self._spacing = (pipes.column("twin", 0) == 1) & ~self._is_stated, pipes.column("spacing")
        purpose = "the heat loss depends on it; or give a size, or the resistance"
        self._outer = pipes.needed("outer_diameter", purpose, ~self._is_stated | self._has_wall)
        self._casing = pipes.needed(
            "casing_diameter",
            "the heat loss depends on it; or give the insulation_thickness, a size, or the resistance",
            ~self._is_stated,
        )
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
        self._films, self._laminar_flow = _film_table(water), _laminar_flows(water, inner)
        self._peak_film = np.interp(
            np.log(np.maximum(peak_flows / self._laminar_flow[SUPPLY], 1)), _FILM_ROWS, self._films[SUPPLY]
        )
        conductivity = pipes.column("wall_conductivity", _STEEL["wall_conductivity"])
        wall = np.nan_to_num(borehole.wall_resistance(inner, self._outer, conductivity))
        # A plate that is warmed from one side has its mean temperature behind a third of its resistance.
        self._into_wall = wall / 3
        self._alike = wall + np.nan_to_num(borehole.wall_resistance(self._outer, self._casing, foam))
        self._opposed = self._alike.copy()
        self._film_weight = np.outer(~self._is_stated, [1.0, 0.0])
        laminar, beyond = self._films.max(), self._site.soil_conductivity or 10.0
        for pipe in np.flatnonzero(self._is_twin):
            casing, outer, spacing = (float(each[pipe]) for each in (self._casing, self._outer, self._spacing))
            without, with_film = (
                floats(insulation.twin_resistances(casing, outer, spacing, wall[pipe] + film, foam[pipe], beyond))
                for film in (0.0, laminar)
            )
            self._alike[pipe], self._opposed[pipe] = without
            self._film_weight[pipe] = _own_and_mutual(*(with_film - without)) / laminar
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

    def loss_coefficients(self) -> FloatArray:
        """In W/(m K), of one pipe when both are equally warm, in the steady state at the peak flow."""
        film = self._film_weight.sum(axis=1) * self._peak_film
        return floats(1 / (self._alike + film + self._steady_soil.sum(axis=1)))

    def pieces(self, step: float | None) -> Pieces:
        """Without a step, those of the steady state that the run starts from."""
        pipes, water, (counts, shares) = self._pipes, self._water, self._division
        each = np.repeat(np.arange(len(counts)), counts)
        weights, kept = np.zeros((len(counts), 2, 0)), np.zeros(0)
        direct = self._steady_soil
        if self._model == SOIL and self._is_buried.any():
            weights, constants = self._soil_terms
            kept = np.zeros_like(constants) if step is None else np.exp(-step / constants)
            direct = (weights := weights * (1 - kept)).sum(axis=2)
        length = np.maximum(pipes.length, _SHORTEST)[each] * shares
        # The kernel counts heat per piece, and in units of the fluid's heat capacity.
        per_kelvin = length / water.heat_capacity
        wall_mass = self._wall_capacity()[each] * per_kelvin
        units = self._most_transfer_units[each]
        cells = np.ceil(pipe_wall.cell_count(units) * shares - 1e-9).clip(1).astype(np.intp)
        in_cells = pipe_wall.share_in_cells(units * shares, cells)
        water_mass = water.densities[:, None] * cross_section(pipes.inner[each]) * length
        return Pieces(
            parent=pipes.parent,
            first=np.append(0, np.cumsum(counts)),
            laminar_flow=self._laminar_flow,
            films=self._films,
            per_kelvin=per_kelvin,
            fluid_mass=water_mass + (1 - in_cells) * wall_mass,
            cells=cells * (wall_mass > 0),
            cell_mass=in_cells * wall_mass / cells,
            cell_exchange=in_cells**2 * per_kelvin / cells,
            into_wall=self._into_wall[each],
            resistance=np.ascontiguousarray((_own_and_mutual(self._alike, self._opposed) + direct)[each]),
            film_weight=self._film_weight[each],
            own_ambient=pipes.column("surroundings_temperature")[each],
            soil_kept=kept,
            soil_gain=np.ascontiguousarray(weights[each] / per_kelvin[:, None, None]),
            is_steady=step is None or self._model == STEADY,
        )

    @cached_property
    def _division(self) -> tuple[IntArray, FloatArray]:
        """How many pieces each pipe has, and each piece's share of its pipe's length.

        The other pipe and the soil see only a piece's mean temperature. So where they matter, pieces are short, and
        shorter still near the inlet of a pipe whose flow is at times so slow that it cools much on its way.
        """
        pipes, is_coupled = self._pipes, self._is_twin | self._is_buried
        counts = np.clip(pipes.length // _LONGEST_PIECE * is_coupled, 1, _MAX_EQUAL_PIECES).astype(np.intp)
        shares = [np.full(count, 1 / count) for count in counts]
        is_felt = self._is_twin | (self._is_buried & (~np.isnan(self._spacing) | (self._model == SOIL)))
        if is_felt.any():
            least = self._opposed + self._steady_soil @ [1, -1] + self._film_weight[:, 0] * self._peak_film
            exponents = ratio(pipes.length / least, self._slow_flows() * self._water.heat_capacity)
            for pipe in np.flatnonzero(is_felt & (exponents.max(axis=0) > _COOLING_IN_A_PIECE * counts)):
                first, slow = exponents[:, pipe]
                # Pieces that suit the first flow also suit one that is not much slower.
                ends = [_graded(each) for each in ((first, slow) if slow > 2 * first else (first,)) if each]
                shares[pipe] = np.diff(np.unique(np.concatenate([np.linspace(0, 1, counts[pipe] + 1), *ends])))
        return np.array([len(each) for each in shares], dtype=np.intp), np.concatenate(shares)

    def _slow_flows(self) -> FloatArray:
        """[the first flow, or that which is exceeded for nine tenths of the time with a flow; pipe]."""
        flows = self._pipes.carried(self._schedule.sampled_flows(self._water.heat_capacity))
        standing = (flows <= 0).sum(axis=0)
        rank = np.minimum(standing + (len(flows) - standing) // 10, len(flows) - 1)
        return floats([flows[0], np.take_along_axis(np.sort(flows, axis=0), rank[None], axis=0)[0]])

    @cached_property
    def _most_transfer_units(self) -> FloatArray:
        """Between water and wall, at the flow beyond the laminar range that has most of them."""
        rows = slice(None, None, 25)
        flows = self._laminar_flow[SUPPLY, :, None] * np.exp(_FILM_ROWS[rows])
        least = (flows * (self._films[SUPPLY, rows] + self._into_wall[:, None])).min(axis=1)
        return floats(np.maximum(self._pipes.length, _SHORTEST) / (least * self._water.heat_capacity))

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
        return floats([weights for weights, _ in fits])[which.ravel()].reshape(len(self._alike), 2, -1), fits[0][1]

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


def _graded(exponent: float) -> FloatArray:
    """Where pieces begin, as shares of a pipe along which the excess temperature falls by exp(-exponent).

    The excess falls as exp(-x), and equal steps in exp(-x / 3) spread the error evenly.
    """
    span = -np.expm1(-exponent / 3)
    steps = np.linspace(0, span, ceil(3 * span / _COOLING_IN_A_PIECE), endpoint=False)
    return floats(-3 * np.log1p(-steps) / exponent)


def _own_and_mutual(alike: Floats, opposed: Floats) -> FloatArray:
    """A pair's resistances along the last axis, from those with equal and with opposite excess temperatures."""
    return floats(np.stack([alike + opposed, np.maximum(alike - opposed, 0)], axis=-1) / 2)


def _laminar_flows(water: Water, inner: FloatArray) -> FloatArray:
    """The largest mass flow that is laminar, as [side, pipe]."""
    return floats(CRITICAL_REYNOLDS * np.pi / 4 * water.viscosities[:, None] * inner)


def _film_table(water: Water) -> FloatArray:
    """The convective resistance as [side, row]. At a given Reynolds number it is the same for any diameter."""
    prandtl = water.viscosities * water.heat_capacity / water.conductivities
    nusselt = convection.nusselt(CRITICAL_REYNOLDS * np.exp(_FILM_ROWS), prandtl[:, None], 0.0, "blend")
    return floats(borehole.film_resistance(nusselt * water.conductivities[:, None], 1.0))
