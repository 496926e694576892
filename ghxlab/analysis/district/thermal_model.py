"""The thermal resistances and capacities of a district's pipes, cut into the pieces that the kernel steps.

Supply and return pipe may warm each other, in a shared casing (a twin pipe) or through the soil. Such a pair has two
resistances. The *symmetric* one applies when both pipes are equally warm. The *antisymmetric* one applies when one is
as much above the surroundings as the other is below. For pipes that do not affect each other, the two are equal.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from math import ceil

import numpy as np

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, Floats, IntArray, floats, ratio
from ghxlab.errors import require
from ghxlab.model.district.district import PLUG_FLOW, SOIL, STEADY
from ghxlab.physics.ground.borehole_resistance import pipe_convective_resistance, wall_resistance
from ghxlab.physics.ground.step_responses import as_exponentials, sample_times
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.pipes import convection, insulation, pipe_wall
from ghxlab.physics.pipes.pipe_pairs import CONVECTION_TABLE_SPACING, SUPPLY, Pieces

DEFAULT_MATERIALS = {
    "wall_conductivity": 55.2,  # W/(m K), of steel
    "wall_volumetric_heat_capacity": 3.611e6,  # J/(m³ K), of steel
    "insulation_volumetric_heat_capacity": 70e3,  # J/(m³ K), of foam
}
_CONDUCTIVITY_WITHOUT_SOIL = 10.0  # W/(m K); so high that the casing of a twin pipe has one temperature all round
_TYPICAL_SOIL_CAPACITY = 2e6  # J/(m³ K); it stands in only where just the soil's steady resistance is used
_STEADY_SOIL_TIME = 3e10  # s; after about a thousand years, the soil has reached its steady state

_MINIMUM_LENGTH = 1e-3  # m; a pipe without a length is simulated with this one
_PIECE_LENGTH = 500.0  # m; a twin or buried pipe gets one piece for each such length
_MAX_EQUAL_PIECES = 8
_MAX_DECAY_IN_A_PIECE = 0.1  # the excess temperature should fall by no more than the factor exp(-0.1) in one piece
_LOG_FLOW_RATIOS = CONVECTION_TABLE_SPACING * np.arange(
    1200
)  # the rows of the convection table: ln(flow / highest laminar flow)


@dataclass(frozen=True)
class ConstantProperties:
    """The fluid's properties with which heat is carried. They are held constant for the whole run."""

    densities: FloatArray  # kg/m³, [supply or return]
    heat_capacity: float  # J/(kg K); the mean between the typical supply and return temperatures
    viscosities: FloatArray  # Pa s, [supply or return]
    conductivities: FloatArray  # W/(m K), [supply or return]


class ThermalModel:
    """The thermal description of each pipe. Arrays are [pipe] unless stated otherwise.

    Resistances are in m K/W, for one metre of one pipe. They leave out the convection inside the pipe, which the kernel
    adds at each step's flow.
    """

    def __init__(self, pipes: PipeArrays, fluid: ConstantProperties, schedule: Schedule, results: Results) -> None:
        self._pipes = pipes
        self._fluid = fluid
        self._schedule = schedule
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
        if any(np.isnan(pipes.column(key)).any() for key in DEFAULT_MATERIALS):
            results.assume(
                "Where no other values are given, the pipe wall is steel with 55.2 W/(m K) and 3.611 MJ/(m³ K), and "
                "the insulation has a volumetric heat capacity of 70 kJ/(m³ K)."
            )
        if (pipes.touches_surroundings & ~self._is_buried).any():
            results.assume("Without an outer_film or soil, the casing has the temperature of the surroundings.")
        if (self._is_buried & np.isnan(self._spacing)).any():
            results.assume("Without a spacing, buried supply and return pipes do not warm each other.")

        self._convection_table = _convection_table(fluid)
        # The highest mass flow that is still laminar, in kg/s, as [side, pipe].
        self._laminar_flow = floats(CRITICAL_REYNOLDS * np.pi / 4 * fluid.viscosities[:, None] * pipes.inner_diameter)
        peak_flows = pipes.pipe_flows((schedule.peak_flows(fluid.heat_capacity) + schedule.peak_bypass_flows())[None])[
            0
        ]
        log_flow_ratios = np.log(np.maximum(peak_flows / self._laminar_flow[SUPPLY], 1))
        self._convection_at_peak = np.interp(log_flow_ratios, _LOG_FLOW_RATIOS, self._convection_table[SUPPLY])

        wall = wall_resistance(pipes.inner_diameter, self._outer_diameter, self._material("wall_conductivity"))
        wall = np.nan_to_num(wall)
        # A plate that is warmed from one side has its mean temperature behind a third of its resistance.
        self._resistance_into_wall = wall / 3
        self._symmetric, self._antisymmetric, self._convection_weight = self._resistances_without_soil(wall)

    def loss_coefficients(self) -> FloatArray:
        """Return the steady heat loss of one pipe in W/(m K), at its peak flow, with supply and return equally warm."""
        convective = self._convection_weight.sum(axis=1) * self._convection_at_peak
        return floats(1 / (self._symmetric + convective + self._steady_soil_resistance.sum(axis=1)))

    def pieces(self, step: float) -> Pieces:
        """Return the pipes as the kernel takes them, for a time step in s. An infinite step gives the steady state."""
        pipes = self._pipes
        counts, length_shares = self._division
        pipe_of_piece = np.repeat(np.arange(len(counts)), counts)
        # Soil with thermal capacity is a sum of exponentials. The part that acts within one step is a plain resistance.
        soil_decay = np.zeros(0)
        soil_gains = np.zeros((len(counts), 2, 0))
        soil_resistance = self._steady_soil_resistance
        if self._pipe_model == SOIL and self._is_buried.any():
            weights, time_constants = self._soil_exponentials
            soil_decay = np.exp(-step / time_constants)
            soil_gains = weights * (1 - soil_decay)
            soil_resistance = soil_gains.sum(axis=2)
        resistance = _own_and_mutual(self._symmetric, self._antisymmetric) + soil_resistance

        # From here on, arrays are [piece]. The kernel divides all heat by the fluid's specific heat capacity, so the
        # wall's thermal capacity becomes the mass of fluid that would store as much.
        length = np.maximum(pipes.length, _MINIMUM_LENGTH)[pipe_of_piece] * length_shares
        length_over_capacity = length / self._fluid.heat_capacity
        wall_mass = self._wall_capacity()[pipe_of_piece] * length_over_capacity
        transfer_units = self._highest_transfer_units[pipe_of_piece]
        cells = np.ceil(pipe_wall.cell_count(transfer_units) * length_shares - 1e-9).clip(1).astype(np.intp)
        share_in_cells = pipe_wall.share_in_cells(transfer_units * length_shares, cells)
        fluid_mass = self._fluid.densities[:, None] * cross_section(pipes.inner_diameter[pipe_of_piece]) * length
        return Pieces(
            parent=pipes.near_node,
            first=np.append(0, np.cumsum(counts)),
            laminar_flow=self._laminar_flow,
            convection_table=self._convection_table,
            per_kelvin=length_over_capacity,
            fluid_mass=fluid_mass + (1 - share_in_cells) * wall_mass,
            cells=cells * (wall_mass > 0),
            cell_mass=share_in_cells * wall_mass / cells,
            cell_exchange=share_in_cells**2 * length_over_capacity / cells,
            into_wall=self._resistance_into_wall[pipe_of_piece],
            resistance=np.ascontiguousarray(resistance[pipe_of_piece]),
            convective_share=self._convection_weight[pipe_of_piece],
            own_ambient=pipes.column("surroundings_temperature")[pipe_of_piece],
            soil_kept=soil_decay,
            soil_gain=np.ascontiguousarray(soil_gains[pipe_of_piece] / length_over_capacity[:, None, None]),
            is_steady=step == np.inf or self._pipe_model == STEADY,
        )

    def _material(self, key: str) -> FloatArray:
        return self._pipes.column(key, DEFAULT_MATERIALS[key])

    def _resistances_without_soil(self, wall: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the symmetric and antisymmetric resistances of wall, insulation and outer convection.

        The third array is [pipe, own or mutual], and says how much of the inner convective resistance must be added.
        """
        pipes = self._pipes
        conductivity = pipes.column("insulation_conductivity")
        symmetric = wall + np.nan_to_num(wall_resistance(self._outer_diameter, self._casing_diameter, conductivity))
        antisymmetric = symmetric.copy()
        convection_weight = np.outer(self._is_computed, [1.0, 0.0])
        laminar = self._convection_table.max()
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

    @cached_property
    def _division(self) -> tuple[IntArray, FloatArray]:
        """The number of pieces of each pipe, and each piece's share of its pipe's length.

        The other pipe and the soil see only a piece's mean temperature. So where they matter, pieces are short, and
        shorter still near the inlet of a pipe whose flow is at times so slow that it cools much on its way.
        """
        pipes = self._pipes
        is_divided = self._is_twin | self._is_buried
        counts = np.clip(pipes.length // _PIECE_LENGTH * is_divided, 1, _MAX_EQUAL_PIECES).astype(np.intp)
        shares = [np.full(count, 1 / count) for count in counts]
        is_coupled = self._is_twin | (self._is_buried & (~np.isnan(self._spacing) | (self._pipe_model == SOIL)))
        if is_coupled.any():
            # The antisymmetric resistance is the lower of the two, so it gives the fastest cooling.
            antisymmetric_soil = self._steady_soil_resistance @ [1, -1]
            resistance = (
                self._antisymmetric + antisymmetric_soil + self._convection_weight[:, 0] * self._convection_at_peak
            )
            exponents = ratio(pipes.length / resistance, self._first_and_slow_flows() * self._fluid.heat_capacity)
            for pipe in np.flatnonzero(is_coupled & (exponents.max(axis=0) > _MAX_DECAY_IN_A_PIECE * counts)):
                at_first_flow, at_slow_flow = exponents[:, pipe]
                # Pieces that suit the first flow also suit one that is not much slower.
                relevant = (at_first_flow, at_slow_flow) if at_slow_flow > 2 * at_first_flow else (at_first_flow,)
                graded_edges = [_graded_edges(exponent) for exponent in relevant if exponent]
                shares[pipe] = np.diff(np.unique(np.concatenate([np.linspace(0, 1, counts[pipe] + 1), *graded_edges])))
        return np.array([len(each) for each in shares], dtype=np.intp), np.concatenate(shares)

    def _first_and_slow_flows(self) -> FloatArray:
        """Return two rows of mass flows in kg/s: that at time 0, and that exceeded for 90 % of the time with a flow."""
        flows = self._pipes.pipe_flows(self._schedule.sampled_flows(self._fluid.heat_capacity))
        standstills = (flows <= 0).sum(axis=0)
        rank = np.minimum(standstills + (len(flows) - standstills) // 10, len(flows) - 1)
        return floats([flows[0], np.take_along_axis(np.sort(flows, axis=0), rank[None], axis=0)[0]])

    @cached_property
    def _highest_transfer_units(self) -> FloatArray:
        """The number of transfer units (NTU) between water and wall, at the non-laminar flow where it is highest."""
        rows = slice(None, None, 25)
        flows = self._laminar_flow[SUPPLY, :, None] * np.exp(_LOG_FLOW_RATIOS[rows])
        resistances = self._convection_table[SUPPLY, rows] + self._resistance_into_wall[:, None]
        length = np.maximum(self._pipes.length, _MINIMUM_LENGTH)
        return floats(length / ((flows * resistances).min(axis=1) * self._fluid.heat_capacity))

    def _wall_capacity(self) -> FloatArray:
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
    def _steady_soil_resistance(self) -> FloatArray:
        """The soil's resistance in the steady state, as [pipe, own or mutual]."""
        return self._soil_resistance(floats([_STEADY_SOIL_TIME]))[:, :, 0]

    @cached_property
    def _soil_exponentials(self) -> tuple[FloatArray, FloatArray]:
        """The soil's resistance as exponentials: weights as [pipe, own or mutual, term], and time constants in s."""
        times = sample_times(self._schedule.step, _STEADY_SOIL_TIME)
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


def _graded_edges(exponent: float) -> FloatArray:
    """Return where pieces begin, as shares of a pipe along which the excess temperature falls by exp(-exponent).

    The excess falls as exp(-x), and equal steps in exp(-x / 3) spread the error evenly.
    """
    span = -np.expm1(-exponent / 3)
    steps = np.linspace(0, span, ceil(3 * span / _MAX_DECAY_IN_A_PIECE), endpoint=False)
    return floats(-3 * np.log1p(-steps) / exponent)


def _own_and_mutual(symmetric: Floats, antisymmetric: Floats) -> FloatArray:
    """Return a pipe's resistance to its own heat loss and to that of the other pipe, along a new last axis."""
    return floats(np.stack([symmetric + antisymmetric, np.maximum(symmetric - antisymmetric, 0)], axis=-1) / 2)


def _convection_table(fluid: ConstantProperties) -> FloatArray:
    """Return the convective resistance as [side, row]. At a given Reynolds number, it is the same for any diameter."""
    prandtl = fluid.viscosities * fluid.heat_capacity / fluid.conductivities
    nusselt = convection.nusselt(CRITICAL_REYNOLDS * np.exp(_LOG_FLOW_RATIOS), prandtl[:, None], 0.0, "blend")
    return floats(pipe_convective_resistance(nusselt * fluid.conductivities[:, None], 1.0))
