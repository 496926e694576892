"""The whole field as one effective resistance, from the mean of its inlet and outlet to the walls."""

from math import ceil

import numpy as np

from ghxlab.analysis.loop import Loop
from ghxlab.analysis.over_time.properties import Properties
from ghxlab.analysis.probes import Probes
from ghxlab.arrays import FloatArray, floats
from ghxlab.physics import borehole, convection
from ghxlab.physics.flow_table import FlowTable

_SPACING = 1.5  # K
_TRICKLE = 1e-12  # of the whole flow, in a borehole where it turns round


class FieldResistance:
    """A table over the flow table's nodes and over temperature; a row is filled when it is first needed."""

    def __init__(self, loop: Loop, table: FlowTable, properties: Properties, probes: Probes) -> None:
        self._loop, self.table, self._fluid, self._probes = loop, table, properties.fluid, probes
        low, high = properties.temperatures[[0, -1]]
        self._temperatures = np.linspace(low, high, ceil((high - low) / _SPACING) + 1)
        self._rows_per_fine_row = (len(self._temperatures) - 1) / (len(properties.temperatures) - 1)
        self._logs = np.full((len(self._temperatures), len(table.log_flow)), np.nan)
        self._flows = np.ones((len(loop.is_open), len(table.log_flow)))
        self._flows[loop.is_open] = np.maximum(np.abs(table.probe_flows), _TRICKLE * np.exp(table.log_flow))

    def at(self, fine_place: FloatArray, log_flow: FloatArray) -> FloatArray:
        """At a place in the table of properties, and ln u."""
        place, (node, share) = fine_place * self._rows_per_fine_row, self.table.locate(log_flow)
        row = np.minimum(place.astype(np.intp), len(self._temperatures) - 2)
        self._fill(range(row.min(), row.max() + 2))
        logs, first = self._logs.ravel(), row * self._logs.shape[1] + node
        colder, warmer = logs[first], logs[self._logs.shape[1] :][first]
        colder += share * (logs[1:][first] - colder)
        warmer += share * (logs[self._logs.shape[1] + 1 :][first] - warmer)
        return floats(np.exp(colder + (place - row) * (warmer - colder)))

    def whole(self) -> FloatArray:
        """ln Rb* as [temperature, node], evenly over the fluid's range."""
        self._fill(range(len(self._temperatures)))
        return self._logs

    def unevenness(self, temperature: float, log_flow: float, own_ground: FloatArray) -> FloatArray:
        """What the field's resistance grows by, once each borehole has cooled its own ground by this resistance.

        For boreholes that are fed alike it is 0; one without flow ends up as if it were closed.
        """
        node = int(np.abs(self.table.log_flow - log_flow).argmin())
        flows = self._flows[:, [node]] * np.exp(log_flow - self.table.log_flow[node])
        within = float(np.clip(temperature, *self._temperatures[[0, -1]]))
        return self._computed(within, flows, own_ground) - own_ground - self._computed(within, flows, floats([0.0]))

    def _fill(self, rows: range) -> None:
        for row in rows:
            if np.isnan(self._logs[row, 0]):
                self._logs[row] = np.log(self._computed(self._temperatures[row], self._flows, floats([0.0])))

    def _computed(self, temperature: float, flows: FloatArray, beyond: FloatArray) -> FloatArray:
        """Each borehole closes a share of the gap between its inlet and the wall; a series does so in turn."""
        loop, fluid, is_open = self._loop, self._fluid, self._loop.is_open
        # At ρ = ν = 1 a flow is ṁ / μ.
        per_flow = fluid.viscosity(temperature) * fluid.heat_capacity(temperature)
        capacity_rate, depth = flows * per_flow + 0 * beyond, loop.duty.depth
        each = self._of_each_borehole(temperature, float(per_flow), flows) + beyond
        closed = (depth / (each * capacity_rate + depth / 2))[is_open]
        if loop.duty.field.wiring.place_in_series.any():
            closed = np.minimum(closed, 1.0)  # an imposed resistance may overshoot, and a series would swing on that
        left, in_circuit = np.ones((2, loop.spans.circuits, capacity_rate.shape[1]))
        places, circuit = loop.duty.field.wiring.place_in_series[is_open], loop.circuit[is_open]
        for place in range(places.max() + 1):
            left[circuit[places == place]] *= 1 - closed[places == place]
        in_circuit[circuit] = capacity_rate[is_open]
        length, whole_rate = depth[is_open].sum(), in_circuit.sum(axis=0)
        return floats(np.maximum(length / np.sum(in_circuit * (1 - left), axis=0) - length / (2 * whole_rate), 1e-6))

    def _of_each_borehole(self, temperature: float, per_flow: float, flows: FloatArray) -> FloatArray:
        loop, probes = self._loop, self._probes
        if not probes.is_computed.any():
            return probes.imposed
        inner, depth = loop.duty.field.column("pipe_inner_diameter"), loop.duty.depth
        conductivity = self._fluid.conductivity(temperature)
        reynolds = flows * loop.unthrottled.reynolds_per_flow[loop.probes]
        nusselt = convection.nusselt(
            reynolds, per_flow / conductivity, inner / (2 * depth), loop.unthrottled.transition
        )
        film = borehole.film_resistance(nusselt * conductivity / inner, inner)
        local, internal = probes.resistances(film, with_multipoles=True)
        # Legs that exchange heat only by way of the wall have Ra = 4 Rb.
        internal = np.where(probes.has_geometry, internal, 4 * local)
        effective = borehole.effective_resistance(local, internal, depth, flows * per_flow)
        return np.where(probes.is_computed, effective, probes.imposed)
