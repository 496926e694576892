"""The thermal resistances and capacities of a district's pipes, cut into the pieces that the kernel steps."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from ghxlab.analysis.district.feeding import connected_feeds, fed_flows, withdrawals
from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.pipe_layers import PipeLayers
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.model.district.district import SOIL, STEADY
from ghxlab.physics.ground.borehole_resistance import pipe_convective_resistance
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.pipes import convection, pipe_wall
from ghxlab.physics.pipes.pipe_pairs import CONVECTION_TABLE_SPACING, SUPPLY, Pieces

_MINIMUM_LENGTH = 1e-3  # m; a pipe without a length is simulated with this one
_PIECE_LENGTH = 500.0  # m; a twin or buried pipe gets one piece for each such length
_MAX_EQUAL_PIECES = 8
_SOURCE_SAMPLES = 102  # the instants among which the peak of a further source is sought
_FLOW_TOLERANCE = 0.01  # of the estimated flows, which only choose the pieces and give the loss coefficient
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


class ThermalModel(PipeLayers):
    """The thermal description of each pipe. Arrays are [pipe] unless stated otherwise.

    Resistances are in m K/W, for one metre of one pipe. They leave out the convection inside the pipe, which the kernel
    adds at each step's flow.
    """

    def __init__(
        self, pipes: PipeArrays, flows: NetworkFlows, fluid: ConstantProperties, schedule: Schedule, results: Results
    ) -> None:
        self._fluid = fluid
        self._flows = flows
        self._schedule = schedule
        self._convection_table = _convection_table(fluid)
        super().__init__(pipes, schedule.step, self._convection_table.max(), results)
        # The highest mass flow that is still laminar, in kg/s, as [side, pipe].
        self._laminar_flow = floats(CRITICAL_REYNOLDS * np.pi / 4 * fluid.viscosities[:, None] * pipes.inner_diameter)
        consumer_peaks = schedule.peak_flows(fluid.heat_capacity) + schedule.peak_bypass_flows()
        peak_flows = np.abs(self._supply_flows(consumer_peaks[None])).max(axis=0)
        log_flow_ratios = np.log(np.maximum(peak_flows / self._laminar_flow[SUPPLY], 1))
        self._convection_at_peak = np.interp(log_flow_ratios, _LOG_FLOW_RATIOS, self._convection_table[SUPPLY])

    def loss_coefficients(self) -> FloatArray:
        """Return the steady heat loss of one pipe in W/(m K), at its peak flow, with supply and return equally warm."""
        return self.steady_conductance(self._convection_at_peak)

    def pieces(self, step: float) -> Pieces:
        """Return the pipes as the kernel takes them, for a time step in s. An infinite step gives the steady state."""
        pipes = self._pipes
        counts, length_shares = self._division
        pipe_of_piece = np.repeat(np.arange(len(counts)), counts)
        resistance, soil_decay, soil_gains = self.resistances_in_a_step(step)

        # From here on, arrays are [piece]. The kernel divides all heat by the fluid's specific heat capacity, so the
        # wall's thermal capacity becomes the mass of fluid that would store as much.
        length = np.maximum(pipes.length, _MINIMUM_LENGTH)[pipe_of_piece] * length_shares
        length_over_capacity = length / self._fluid.heat_capacity
        wall_mass = self.wall_capacity()[pipe_of_piece] * length_over_capacity
        transfer_units = self._highest_transfer_units[pipe_of_piece]
        cells = np.ceil(pipe_wall.cell_count(transfer_units) * length_shares - 1e-9).clip(1).astype(np.intp)
        share_in_cells = pipe_wall.share_in_cells(transfer_units * length_shares, cells)
        fluid_mass = self._fluid.densities[:, None] * cross_section(pipes.inner_diameter[pipe_of_piece]) * length
        return Pieces(
            first=np.append(0, np.cumsum(counts)),
            pipe=pipe_of_piece,
            laminar_flow=self._laminar_flow,
            convection_table=self._convection_table,
            per_kelvin=length_over_capacity,
            fluid_mass=fluid_mass + (1 - share_in_cells) * wall_mass,
            cells=cells * (wall_mass > 0),
            cell_mass=share_in_cells * wall_mass / cells,
            cell_exchange=share_in_cells**2 * length_over_capacity / cells,
            into_wall=self._resistance_into_wall[pipe_of_piece],
            resistance=np.ascontiguousarray(resistance[pipe_of_piece]),
            convective_share=self.convection_weight[pipe_of_piece],
            own_ambient=pipes.column("surroundings_temperature")[pipe_of_piece],
            soil_kept=soil_decay,
            soil_gain=np.ascontiguousarray(soil_gains[pipe_of_piece] / length_over_capacity[:, None, None]),
            is_steady=step == np.inf or self._pipe_model == STEADY,
        )

    @cached_property
    def _division(self) -> tuple[IntArray, FloatArray]:
        """The number of pieces of each pipe, and each piece's share of its pipe's length.

        The other pipe and the soil see only a piece's mean temperature. So where they matter, pieces are short, and
        shorter still near the inlet of a pipe whose flow is at times so slow that it cools much on its way.
        """
        pipes = self._pipes
        is_divided = self._is_twin | self._is_buried
        counts = np.clip(pipes.length // _PIECE_LENGTH * is_divided, 1, _MAX_EQUAL_PIECES).astype(np.intp)
        is_coupled = self._is_twin | (self._is_buried & (~np.isnan(self._spacing) | (self._pipe_model == SOIL)))
        if not is_coupled.any():
            return counts, floats(1 / counts.repeat(counts))
        equal_shares = {count: np.full(count, 1 / count) for count in range(1, _MAX_EQUAL_PIECES + 1)}
        shares = [equal_shares[count] for count in counts.tolist()]
        # The antisymmetric resistance is the lower of the two, so it gives the fastest cooling.
        antisymmetric_soil = self.steady_soil_resistance @ [1, -1]
        resistance = self._antisymmetric + antisymmetric_soil + self.convection_weight[:, 0] * self._convection_at_peak
        flows = self._supply_flows(self._schedule.sampled_flows(self._fluid.heat_capacity))
        exponents = ratio(pipes.length / resistance, _first_and_slow(np.abs(flows)) * self._fluid.heat_capacity)
        for pipe in np.flatnonzero(is_coupled & (exponents.max(axis=0) > _MAX_DECAY_IN_A_PIECE * counts)):
            at_first_flow, at_slow_flow = exponents[:, pipe]
            # Pieces that suit the first flow also suit one that is not much slower.
            relevant = (at_first_flow, at_slow_flow) if at_slow_flow > 2 * at_first_flow else (at_first_flow,)
            graded_edges = [_graded_edges(exponent) for exponent in relevant if exponent]
            from_near = graded_edges if flows[:, pipe].max() > 0 else []
            from_far = [1 - edges for edges in graded_edges] if flows[:, pipe].min() < 0 else []
            edges = np.concatenate([np.linspace(0, 1, counts[pipe] + 1), *from_near, *from_far])
            shares[pipe] = np.diff(np.unique(edges))
        return np.array([len(each) for each in shares], dtype=np.intp), np.concatenate(shares)

    def _supply_flows(self, consumer_flows: FloatArray) -> FloatArray:
        """Estimate the flows from near to far, as [time, pipe], from those of the consumers, as [time, consumer].

        The times are evenly spread from 0 to the end. A single row is solved with and without the further sources.
        """
        pipes, schedule, fluid = self._pipes, self._schedule, self._fluid
        times = np.linspace(0, schedule.duration, _SOURCE_SAMPLES if len(consumer_flows) == 1 else len(consumer_flows))
        feeds = connected_feeds(pipes, schedule, times, fluid.heat_capacity, as_means=False)
        sent = np.column_stack([curve.at(times) for curve in schedule.supplies])
        delta_t = schedule.heat_sign * (sent - schedule.typical_temperatures()[1])
        if len(consumer_flows) == 1:
            feeds, delta_t = feeds.max(axis=0) * floats([0, 1])[:, None, None], delta_t.mean(axis=0, keepdims=True)
            consumer_flows = consumer_flows.repeat(2, axis=0)
        consumer_flows = consumer_flows * ~pipes.is_cut_off[pipes.consumer_node]
        drawn = withdrawals(pipes, consumer_flows, fed_flows(feeds, delta_t, consumer_flows.sum(axis=1)))
        return self._flows.solve(drawn, fluid.densities[SUPPLY], fluid.viscosities[SUPPLY], tolerance=_FLOW_TOLERANCE)

    @cached_property
    def _highest_transfer_units(self) -> FloatArray:
        """The number of transfer units (NTU) between water and wall, at the non-laminar flow where it is highest."""
        if not self._has_wall_capacity:
            return np.ones(len(self._pipes.length))  # there are no cells for which it would matter
        rows = slice(None, None, 25)
        flows = self._laminar_flow[SUPPLY, :, None] * np.exp(_LOG_FLOW_RATIOS[rows])
        resistances = self._convection_table[SUPPLY, rows] + self._resistance_into_wall[:, None]
        length = np.maximum(self._pipes.length, _MINIMUM_LENGTH)
        return floats(length / ((flows * resistances).min(axis=1) * self._fluid.heat_capacity))


def _first_and_slow(flows: FloatArray) -> FloatArray:
    """Return two rows of the flows: that at time 0, and that exceeded for 90 % of the time with a flow."""
    standstills = (flows <= 0).sum(axis=0)
    rank = np.minimum(standstills + (len(flows) - standstills) // 10, len(flows) - 1)
    return floats([flows[0], np.take_along_axis(np.sort(flows, axis=0), rank[None], axis=0)[0]])


def _graded_edges(exponent: float) -> FloatArray:
    """Return where pieces begin, as shares of a pipe along which the excess temperature falls by exp(-exponent).

    The excess falls as exp(-x), and equal steps in exp(-x / 3) spread the error evenly.
    """
    span = -np.expm1(-exponent / 3)
    steps = np.linspace(0, span, ceil(3 * span / _MAX_DECAY_IN_A_PIECE), endpoint=False)
    return floats(-3 * np.log1p(-steps) / exponent)


def _convection_table(fluid: ConstantProperties) -> FloatArray:
    """Return the convective resistance as [side, row]. At a given Reynolds number, it is the same for any diameter."""
    prandtl = fluid.viscosities * fluid.heat_capacity / fluid.conductivities
    nusselt = convection.nusselt(CRITICAL_REYNOLDS * np.exp(_LOG_FLOW_RATIOS), prandtl[:, None], 0.0, "blend")
    return floats(pipe_convective_resistance(nusselt * fluid.conductivities[:, None], 1.0))
