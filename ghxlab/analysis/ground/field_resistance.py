"""The whole field as one effective resistance, from the mean of its inlet and outlet to the walls."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.ground.u_tubes import UTubes
from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.physics.ground import borehole_resistance as borehole
from ghxlab.physics.hydraulics.flow_table import FlowTable
from ghxlab.physics.pipes import convection

_SPACING = 1.5  # K
_TRICKLE = 1e-12  # of the whole flow, in a borehole where it turns round


class Fed(NamedTuple):
    """The open boreholes at their flows, as [borehole, point]: ṁ cp, Rb, Ra and Rb*."""

    capacity_rate: FloatArray
    local: FloatArray
    internal: FloatArray
    effective: FloatArray


class FieldResistance:
    """A table over the flow table's nodes and over temperature; a row is filled when it is first needed."""

    def __init__(self, loop: Loop, table: FlowTable, properties: PropertyTable, u_tubes: UTubes) -> None:
        self._loop, self.table, self._fluid, self._probes = loop, table, properties.fluid, u_tubes
        low, high = properties.temperatures[[0, -1]]
        self._temperatures = np.linspace(low, high, ceil((high - low) / _SPACING) + 1)
        self._rows_per_fine_row = (len(self._temperatures) - 1) / (len(properties.temperatures) - 1)
        self._logs = np.full((len(self._temperatures), len(table.log_flow)), np.nan)
        self._flows = np.ones((len(loop.is_open), len(table.log_flow)))
        self._flows[loop.is_open] = np.maximum(np.abs(table.u_tube_flows), _TRICKLE * np.exp(table.log_flow))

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

    def fed(self, temperature: Floats, log_flow: FloatArray) -> Fed:
        """At the fluid's mean temperature and ln u."""
        node, along = self.table.locate(log_flow)
        shares = self._flows / np.exp(self.table.log_flow)
        shares = shares[:, node] + np.clip(along, 0, 1) * (shares[:, node + 1] - shares[:, node])
        return self._fed(floats(np.clip(temperature, *self._temperatures[[0, -1]])), shares * np.exp(log_flow))

    def viscosity(self, temperature: float) -> float:
        """The dynamic viscosity μ, by which a mass flow ṁ gives the table's u = ṁ / μ."""
        return float(self._fluid.viscosity(np.clip(temperature, *self._temperatures[[0, -1]])))

    def unevenness(self, fed: Fed, own_ground: FloatArray) -> FloatArray:
        """What the field's resistance grows by, once each borehole has cooled its own ground by this resistance.

        For boreholes that are fed alike it is 0; one without flow ends up as if it were closed.
        """
        return self._of_the_field(fed, own_ground) - own_ground - self._of_the_field(fed, floats([0.0]))

    def closed_shares(self, fed: Fed, beyond: Floats = 0.0) -> FloatArray:
        """The share of the gap between its inlet and its wall that each borehole closes."""
        depth = self._loop.operating_point.depth[self._loop.is_open]
        closed = depth / ((fed.effective + beyond) * fed.capacity_rate + depth / 2)
        # An imposed resistance may overshoot, and a series would swing on that.
        return floats(
            np.minimum(closed, 1.0) if self._loop.operating_point.field.wiring.place_in_series.any() else closed
        )

    def _fill(self, rows: range) -> None:
        for row in rows:
            if np.isnan(self._logs[row, 0]):
                fed = self._fed(self._temperatures[row], self._flows)
                self._logs[row] = np.log(self._of_the_field(fed, floats([0.0])))

    def _of_the_field(self, fed: Fed, beyond: FloatArray) -> FloatArray:
        loop, is_open, closed = self._loop, self._loop.is_open, self.closed_shares(fed, beyond)
        left, in_circuit = np.ones((2, loop.circuit_ranges.circuits, closed.shape[1]))
        places, circuit = loop.operating_point.field.wiring.place_in_series[is_open], loop.circuit[is_open]
        for place in range(places.max() + 1):
            left[circuit[places == place]] *= 1 - closed[places == place]
        in_circuit[circuit] = fed.capacity_rate
        length, whole_rate = loop.operating_point.depth[is_open].sum(), in_circuit.sum(axis=0)
        return floats(np.maximum(length / np.sum(in_circuit * (1 - left), axis=0) - length / (2 * whole_rate), 1e-6))

    def _fed(self, temperature: Floats, flows: FloatArray) -> Fed:
        loop, u_tubes = self._loop, self._probes
        # At ρ = ν = 1 a flow is ṁ / μ.
        per_flow = self._fluid.viscosity(temperature) * self._fluid.heat_capacity(temperature)
        local, internal, effective = u_tubes.imposed, floats(np.inf), u_tubes.imposed
        if u_tubes.is_computed.any():
            inner, depth = loop.operating_point.field.column("pipe_inner_diameter"), loop.operating_point.depth
            conductivity = self._fluid.conductivity(temperature)
            reynolds = flows * loop.unthrottled.reynolds_per_flow[loop.u_tubes]
            nusselt = convection.nusselt(
                reynolds, per_flow / conductivity, inner / (2 * depth), loop.unthrottled.transition
            )
            film = borehole.film_resistance(nusselt * conductivity / inner, inner)
            own, between = u_tubes.resistances(film, with_multipoles=True)
            # Legs that exchange heat only by way of the wall have Ra = 4 Rb.
            between = np.where(u_tubes.has_geometry, between, 4 * own)
            computed = own, between, borehole.effective_resistance(own, between, depth, flows * per_flow)
            local, internal, effective = (
                np.where(u_tubes.is_computed, *pair)
                for pair in zip(computed, (local, internal, effective), strict=True)
            )
        columns = flows * per_flow, local, internal, effective
        return Fed(*(np.broadcast_to(each, flows.shape)[loop.is_open] for each in columns))
