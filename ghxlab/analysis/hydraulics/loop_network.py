"""A plant's boreholes, leads and mains as a hydraulic network."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ghxlab.analysis.hydraulics.roughness import check_roughness
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import require
from ghxlab.model.plant.borefield import stacked
from ghxlab.model.plant.connections import RETURN_PIPE, SUPPLY
from ghxlab.physics.hydraulics import pressure_losses as hydraulics
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges
from ghxlab.physics.hydraulics.flow_split import Network

_KV_OF_A_SHUT_VALVE = 1e-4  # where balancing shuts one, the network keeps its circuit
_PURPOSE = "the pressure drop depends on it"


@dataclass(frozen=True)
class Loop:
    """The network's elements are every probe, then every lead, then the runs of the mains.

    Only open circuits are numbered: what is closed carries an empty span, and so no flow.
    """

    operating_point: OperatingPoint
    unthrottled: Network  # without any valve
    kv: FloatArray
    area: FloatArray  # of all the parallel pipes of each element
    labels: NDArray[np.object_]  # of each element, as a column
    pipe_of_run: IntArray

    @property
    def u_tubes(self) -> slice:
        return slice(0, len(self.kv))

    @property
    def leads(self) -> slice:
        return slice(len(self.kv), 2 * len(self.kv))

    @property
    def mains(self) -> slice:
        return slice(2 * len(self.kv), None)

    @property
    def circuit_ranges(self) -> CircuitRanges:
        return self.unthrottled.circuit_ranges

    @property
    def circuit(self) -> IntArray:
        """The circuit of each borehole; that of a closed one means nothing."""
        return np.minimum(self.circuit_ranges.first[self.u_tubes], self.circuit_ranges.circuits - 1)

    @property
    def is_open(self) -> BoolArray:
        return self.operating_point.field.is_open

    def valve_coefficients(self) -> FloatArray:
        kv = np.where(self.is_open[:, None], np.maximum(self.kv, _KV_OF_A_SHUT_VALVE), np.inf)
        return floats(hydraulics.valve_coefficient(kv, self.operating_point.density))

    def network(self) -> Network:
        quadratic = self.unthrottled.quadratic.copy()
        quadratic[self.u_tubes] += self.valve_coefficients()
        return replace(self.unthrottled, quadratic=quadratic)

    def with_kv(self, kv: FloatArray) -> "Loop":
        return replace(self, kv=kv)

    def opened(self) -> "Loop":
        """Every valve fully open. A Kv without a valve type is a fixed orifice, and stays."""
        field = self.operating_point.field
        return self.with_kv(np.where(field.has_valve[:, None], field.open_kv, np.where(field.kv > 0, field.kv, np.inf)))

    def per_circuit(self, combine: np.ufunc, values: FloatArray, start: float) -> FloatArray:
        """The open boreholes' values, combined along each series."""
        combined = np.full((self.circuit_ranges.circuits, self.operating_point.points), start)
        combine.at(combined, self.circuit[self.is_open], values[self.is_open])
        return combined


def loop_of(operating_point: OperatingPoint) -> Loop:
    field, plant = operating_point.field, operating_point.plant
    require(field.is_open.any(), "all valves are closed, so nothing can flow; open at least one")
    loops = field.needed("probe", 'give "single U" or "double U"')
    bore = field.needed("pipe_inner_diameter", f"{_PURPOSE}; or give pipe_size")
    fittings = (
        field.column("zeta", 0.0)
        + hydraulics.BEND_ZETA * field.column("bends", 0.0)
        + hydraulics.SLEEVE_ZETA * field.column("sleeves", 0.0)
    )
    lead_loops = np.where(field.column("joined_at_head", 0.0) == 1, 1.0, loops)
    lead = (
        field.column("lead_length", 0.0),
        field.column("lead_inner_diameter", bore),
        field.column("lead_zeta", 0.0),
    )
    first, end, pipe_of_run, main_geometry = _mains(operating_point)
    groups = [
        (2 * operating_point.depth, bore, fittings, loops),
        (2 * lead[0], lead[1], lead[2], lead_loops),
        main_geometry,
    ]
    length, diameter, zeta, parallel = (
        np.concatenate(
            [
                part if part.shape[1] == operating_point.points else part.repeat(operating_point.points, 1)
                for part in parts
            ]
        )
        for parts in zip(*groups, strict=True)
    )
    pipe_labels = np.array([f"pipe {pipe.label}" for pipe in field.pipes], dtype=object)
    labels = np.concatenate(["probe " + field.labels, "lead " + field.labels, pipe_labels[pipe_of_run, None]])

    relative_roughness = plant.hydraulics.roughness / diameter
    check_roughness(relative_roughness, "hydraulics.roughness", labels)
    area = parallel * hydraulics.cross_section(diameter)
    dynamic = hydraulics.fitting_coefficient(1.0, diameter, operating_point.density) / parallel**2
    network = Network(
        _open_spans(operating_point, first, end),
        reynolds_per_flow=operating_point.density * diameter / (operating_point.viscosity * area),
        relative_roughness=relative_roughness,
        friction=length / diameter * dynamic,
        quadratic=zeta * dynamic,
        law=plant.hydraulics.friction,
        transition=plant.hydraulics.transition,
    )
    return Loop(operating_point, network, field.kv, area, labels, pipe_of_run)


def _mains(operating_point: OperatingPoint) -> tuple[IntArray, IntArray, IntArray, tuple[FloatArray, ...]]:
    """The span and pipe of each run, and its length, diameter, zeta and number of parallel pipes."""
    pipes = operating_point.field.pipes
    pipe, first, end, role, sized_like = operating_point.field.wiring.runs.T
    length = stacked([each.length for each in pipes])[pipe]
    stated = stacked([each.return_inner_diameter for each in pipes])[np.where(role == RETURN_PIPE, sized_like, pipe)]
    usual = stacked([each.inner_diameter for each in pipes])[sized_like]
    diameter = np.where((role == SUPPLY)[:, None] | np.isnan(stated), usual, stated)
    zeta = stacked([each.zeta for each in pipes])[pipe] / 2 * (role != RETURN_PIPE)[:, None]
    return first, end, pipe, (length, diameter, zeta, np.ones((len(pipe), 1)))


def _open_spans(operating_point: OperatingPoint, main_first: IntArray, main_end: IntArray) -> CircuitRanges:
    circuit = operating_point.field.wiring.circuit
    is_open = np.zeros(circuit.max() + 2, dtype=np.intp)
    is_open[circuit[operating_point.field.is_open] + 1] = 1
    open_before = np.cumsum(is_open)
    first = np.concatenate([circuit, circuit, main_first])
    end = np.concatenate([circuit + 1, circuit + 1, main_end])
    return CircuitRanges(open_before[first], open_before[end], int(open_before[-1]))
