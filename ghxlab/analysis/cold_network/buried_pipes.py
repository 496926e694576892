"""The pipes of a cold network and their surroundings, and the circuit that they form with consumers and sources."""

from typing import Any

import numpy as np

from ghxlab.analysis.cold_network.time_steps import NetworkTimeline, StepMeans
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.pipe_layers import PipeLayers
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.model.district.district import SOIL, STEADY
from ghxlab.physics.ground.borehole_resistance import pipe_convective_resistance
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.numerics.superposition import superposer
from ghxlab.physics.pipes import circuit_stepping as rows
from ghxlab.physics.pipes import convection, insulation
from ghxlab.physics.pipes.circuit_stepping import Circuit

_MAX_DECAY_IN_A_PIECE = 0.25  # at its typical flow, a pipe's excess temperature falls by at most exp(-0.25) in a piece
_MAX_PIECES = 8
_NEGLIGIBLE_MUTUAL_SHARE = 1e-3  # of the own resistance; a weaker effect of the other pipe within a step is left out
_NEGLIGIBLE_TERM = 2e-4  # of the own resistance within a step
_DAY = 86400.0  # s


class BuriedPipes:
    """The heat transfer of the pipes, whether they are bare, insulated or in air. Arrays are [pipe] or [step, pipe]."""

    def __init__(
        self,
        pipes: PipeArrays,
        timeline: NetworkTimeline,
        means: StepMeans,
        properties: PropertyTable,
        results: Results,
    ) -> None:
        self._pipes, self._timeline, self._properties = pipes, timeline, properties
        self._own_ambient = pipes.column("surroundings_temperature")
        self._layers: PipeLayers | None = None
        self._ambient = np.zeros((timeline.step_count, 2))  # °C, [step, in the soil or in the air]
        if not pipes.length.any():
            return
        if (np.isnan(self._own_ambient) & (pipes.length > 0)).any():
            self._ambient = _ambient_temperatures(pipes, timeline, means, results)
        has_film = pipes.is_computed.any()
        self._conductivity = properties.fluid.conductivity(properties.temperatures) if has_film else properties.density
        self._prandtl = properties.viscosity * properties.heat_capacity / self._conductivity
        laminar = pipe_convective_resistance(convection.LAMINAR_NUSSELT * self._conductivity.mean(), 1.0)
        self._layers = PipeLayers(pipes, timeline.step, float(laminar), results)

    def ambient(self, steps: IntArray) -> FloatArray:
        """Return the undisturbed temperature around each pipe in these steps, in °C."""
        is_in_air = ~self._pipes.touches_surroundings & self._pipes.is_computed
        common = self._ambient[steps][:, is_in_air.astype(np.intp)]
        return np.ascontiguousarray(np.where(np.isnan(self._own_ambient), common, self._own_ambient))

    def convection(self, flows: FloatArray, viscosity: FloatArray, property_rows: IntArray) -> FloatArray:
        """Return the convective resistance in m K/W, at flows in kg/s and viscosities in Pa s, for any flow regime."""
        if self._layers is None:
            return np.zeros(flows.shape)
        reynolds = np.abs(flows) / viscosity * (4 / np.pi / self._pipes.inner_diameter)
        # The correlation's powers are several times quicker in single precision, which is plenty for it.
        single: Any = np.float32
        nusselt = convection.nusselt(reynolds.astype(single), self._prandtl.astype(single)[property_rows], 0.0, "blend")
        return np.ascontiguousarray(pipe_convective_resistance(nusselt * self._conductivity[property_rows], 1.0))

    def loss_coefficients(self, flows: FloatArray, temperature: float) -> FloatArray:
        """Return the steady heat loss of one pipe in W/(m K), with supply and return at one temperature in °C."""
        if self._layers is None:
            return np.zeros(len(flows))
        row, share = self._properties.locate(np.full(len(flows), temperature))
        film = self.convection(flows, between(self._properties.viscosity, row, share), row)
        return self._layers.steady_conductance(film)

    def circuit(
        self, typical_flows: FloatArray, temperature: float, ground_kept: FloatArray, ground_gain: FloatArray
    ) -> Circuit:
        """Return the kernel's circuit. The pipes' typical flows in kg/s and temperature in °C decide their pieces."""
        pipes, properties = self._pipes, self._properties
        place = properties.locate(floats(temperature))
        heat_capacity = between(properties.heat_capacity, *place)
        decay = ratio(self.loss_coefficients(typical_flows, temperature) * pipes.length, typical_flows * heat_capacity)
        counts = np.ceil(decay / _MAX_DECAY_IN_A_PIECE).clip(1, _MAX_PIECES).astype(np.intp)
        pipe = np.tile(np.repeat(np.arange(len(counts)), counts), 2)
        pieces = np.zeros((rows.OF_SOIL + 1, len(pipe)))
        pieces[rows.LENGTH] = (pipes.length / counts)[pipe]
        pieces[rows.OWN] = 1.0  # stays only if no pipe has a length
        soil_kept, soil_gain = np.zeros(0), np.zeros((len(counts), 2, 0))
        if (layers := self._layers) is not None:
            model = pipes.district.simulation.pipe_model
            resistance, soil_kept, soil_gain = layers.resistances_in_a_step(self._timeline.step)
            resistance[resistance[:, 1] < _NEGLIGIBLE_MUTUAL_SHARE * resistance[:, 0], 1] = 0.0
            of_soil = soil_gain.sum(axis=2) if model == SOIL else layers.steady_soil_resistance
            # The slowest terms hardly begin to act within the simulated time.
            reached = np.abs(soil_gain).max(axis=1) * np.minimum(1 / (1 - soil_kept), self._timeline.step_count)
            matters = (reached > _NEGLIGIBLE_TERM * resistance[:, :1]).any(axis=0)
            soil_kept, soil_gain = soil_kept[matters], soil_gain[:, :, matters]
            pieces[[rows.OWN, rows.MUTUAL]] = resistance[pipe].T
            pieces[[rows.OWN_SHARE, rows.MUTUAL_SHARE]] = layers.convection_weight[pipe].T
            pieces[rows.OF_SOIL] = of_soil[pipe, 0]
            if model != STEADY:
                of_fluid = cross_section(pipes.inner_diameter) * between(properties.density, *place) * heat_capacity
                pieces[rows.CAPACITY] = (of_fluid + layers.wall_capacity())[pipe] * pieces[rows.LENGTH]
                pieces[rows.CAPACITY] /= self._timeline.step
        start, end, stand_in = _junctions(pipes, counts)
        others = len(counts) + np.arange(len(start) - len(pipe))
        soil_gain = np.ascontiguousarray(soil_gain[pipe].transpose(2, 1, 0))
        return Circuit(
            start, end, np.append(pipe, others), stand_in, pieces, soil_kept, soil_gain, ground_kept, ground_gain
        )


def _junctions(pipes: PipeArrays, counts: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """Return `start`, `end` and `stand_in` of the circuit whose pipes have these numbers of pieces.

    The first junctions are the nodes of the supply, and then those of the return. The others lie between two pieces.
    """
    nodes, pieces = len(pipes.nodes), int(counts.sum())
    last = np.cumsum(counts) - 1
    is_inner = np.ones(pieces, dtype=bool)
    is_inner[last] = False
    inner = np.flatnonzero(is_inner)
    near, far = np.zeros((2, 2, pieces), dtype=np.intp)  # [supply or return, piece]
    of_side = np.array([[0], [1]])
    far[:, inner] = near[:, inner + 1] = 2 * nodes + of_side * len(inner) + np.arange(len(inner))
    near[:, last - counts + 1] = pipes.near_node + of_side * nodes
    far[:, last] = pipes.far_node + of_side * nodes
    start = np.concatenate([near[0], far[1], pipes.consumer_node, pipes.source_node + nodes])
    end = np.concatenate([far[0], near[1], pipes.consumer_node + nodes, pipes.source_node])

    # At rest, a node has the temperature of the pipe that leads to it. The first node has that of its source.
    stand_in = np.full((2, nodes), len(start) - len(pipes.source_node))
    for pipe in range(nodes - 1):
        has_length = pipes.length[pipe] > 0
        stand_in[:, pipe + 1] = (
            last[pipe] + of_side[:, 0] * pieces if has_length else stand_in[:, pipes.near_node[pipe]]
        )
    return start, end, np.concatenate([stand_in.ravel(), inner, inner + pieces])


def _ambient_temperatures(
    pipes: PipeArrays, timeline: NetworkTimeline, means: StepMeans, results: Results
) -> FloatArray:
    """Return the undisturbed temperature in °C at the depth of the pipes and in the air, as [step, 2]."""
    site = pipes.district.surroundings
    key = "surroundings.temperature"
    given = means.of(needed(site.temperature, key, "the pipes' heat gain depends on it"), key)
    steps = np.arange(timeline.step_count)
    since_coldest = timeline.step * (steps + 0.5) - _DAY * site.coldest_day
    at_surface = given.at(steps)
    in_air = at_surface + site.yearly_amplitude * insulation.seasonal_swing(since_coldest, 0.0, 1.0)
    is_constant = not (site.yearly_amplitude or np.ptp(given.values))
    if is_constant or site.soil_conductivity is None or site.depth is None:
        return np.column_stack([in_air, in_air])
    purpose = "it sets how much the soil damps the seasons"
    capacity = needed(site.soil_volumetric_heat_capacity, "surroundings.soil_volumetric_heat_capacity", purpose)
    diffusivity = site.soil_conductivity / capacity
    in_soil = site.yearly_amplitude * insulation.seasonal_swing(since_coldest, site.depth, diffusivity)
    if np.ptp(given.values):
        first_year = at_surface[: timeline.steps_per_year]
        before = first_year if len(first_year) == timeline.steps_per_year else first_year[:0]
        changes = np.append(before, at_surface) - first_year.mean()
        times = timeline.step * np.arange(1.0, len(changes) + 1)
        response = insulation.surface_response(times, site.depth, diffusivity)
        at_surface = first_year.mean() + superposer(response)(changes)[len(before) :]
        results.assume(
            "The series in surroundings.temperature is that of the ground's surface, and the soil damps it. Before the "
            f"start, the surface {'went through its first year once' if len(before) else 'had its mean temperature'}."
        )
    return np.column_stack([in_soil + at_surface, in_air])
