"""The U-tubes, connecting pipes and main pipes of a plant as one hydraulic network."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ghxlab.analysis.hydraulics.borehole_channels import channel_size, channels_of
from ghxlab.analysis.hydraulics.roughness import check_roughness
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.errors import InputError, quoted, require
from ghxlab.model.plant.borefield import Borefield, stacked
from ghxlab.model.plant.connections import RETURN_PIPE, SUPPLY
from ghxlab.physics.hydraulics import pressure_losses
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges
from ghxlab.physics.hydraulics.flow_split import Network
from ghxlab.physics.pipes.channels import Channels

# A valve that balancing shuts keeps this tiny Kv, so that its circuit stays in the network.
_KV_OF_A_SHUT_VALVE = 1e-4
_SHORTEST_IN_A_RING = 1e-6  # m; without any length, nothing would decide the flow round a ring


@dataclass(frozen=True)
class Loop:
    """The hydraulic network of a borefield, with its valves.

    A circuit is one borehole, or several in series. Only open circuits are numbered. The elements of the network come
    in this order: the U-tubes or the annulus of each borehole, the connecting pipes of each borehole, the centre pipe
    of each coaxial borehole, and the runs of the main pipes. A run is a single pipe, either the supply or the return.
    The supply runs come first.
    """

    operating_point: OperatingPoint
    unthrottled: Network  # the pipes and fittings, without any valve
    kv: FloatArray  # m³/h at 1 bar, [borehole, point]; infinite where there is no valve
    area: FloatArray  # m², [element, point]; the cross-section of all parallel pipes of an element
    labels: NDArray[np.object_]  # [element, 1]; the words with which a message names each element
    pipe_of_run: IntArray  # [run]; the index of the entry in `pipes` to which each run belongs

    @property
    def u_tubes(self) -> slice:
        """The rows of the U-tubes in an array [element, point]. For a coaxial borehole, the row is its annulus."""
        return slice(0, len(self.kv))

    @property
    def connecting_pipes(self) -> slice:
        """The rows of the connecting pipes in an array [element, point]."""
        return slice(len(self.kv), 2 * len(self.kv))

    @property
    def centre_pipes(self) -> slice:
        """The rows of the coaxial boreholes' centre pipes in an array [element, point]."""
        return slice(2 * len(self.kv), self.main_pipes.start)

    @property
    def main_pipes(self) -> slice:
        """The rows of the main pipes' runs in an array [element, point]."""
        return slice(len(self.labels) - len(self.pipe_of_run), None)

    @property
    def channels(self) -> Channels:
        """The kind of channel in each borehole: a smooth pipe, an annulus, a ribbed pipe or a measured one."""
        return self.unthrottled.channels or Channels(len(self.kv))

    def of_centre_pipes(self, values: FloatArray, otherwise: float = 0.0) -> FloatArray:
        """Return the centre pipes' rows of an array [element, point] as [borehole, point], filled up for U-tubes."""
        by_borehole = np.full((len(self.kv), values.shape[1]), otherwise)
        if len(of_coaxial := values[self.centre_pipes]):
            by_borehole[self.operating_point.field.is_coaxial[:, 0]] = of_coaxial
        return by_borehole

    @property
    def circuit_ranges(self) -> CircuitRanges:
        """The circuits whose flow each element carries."""
        return self.unthrottled.circuit_ranges

    @cached_property
    def circuit(self) -> IntArray:
        """The circuit of each borehole. For a closed borehole the number is a valid index, but has no meaning."""
        return np.minimum(self.circuit_ranges.first[self.u_tubes], self.circuit_ranges.circuits - 1)

    @property
    def is_open(self) -> BoolArray:
        """Whether fluid can flow through each borehole."""
        return self.operating_point.field.is_open

    @cached_property
    def valve_coefficients(self) -> FloatArray:
        """k in Δp = k × flow² for each borehole's valve, in Pa s²/m⁶, [borehole, point]."""
        kv = np.where(self.is_open[:, None], np.maximum(self.kv, _KV_OF_A_SHUT_VALVE), np.inf)
        return floats(pressure_losses.valve_coefficient(kv, self.operating_point.density))

    def network(self) -> Network:
        """Return the network with the resistance of the valves included."""
        quadratic = self.unthrottled.quadratic.copy()
        quadratic[self.u_tubes] += self.valve_coefficients
        return replace(self.unthrottled, quadratic=quadratic)

    def with_kv(self, kv: FloatArray) -> "Loop":
        """Return the same loop with other Kv values."""
        return replace(self, kv=kv)

    def with_open_valves(self) -> "Loop":
        """Return the loop with every valve fully open. A Kv without a valve type is a fixed orifice, and stays."""
        field = self.operating_point.field
        orifice_kv = np.where(field.kv > 0, field.kv, np.inf)
        return self.with_kv(np.where(field.has_valve[:, None], field.open_kv, orifice_kv))

    def per_circuit(self, combine: np.ufunc, values: FloatArray, start: float) -> FloatArray:
        """Reduce values [borehole, point] to [circuit, point] with a function such as `np.add`, from `start`."""
        combined = np.full((self.circuit_ranges.circuits, self.operating_point.points), start)
        combine.at(combined, self.circuit[self.is_open], values[self.is_open])
        return combined


class Geometry(NamedTuple):
    """The dimensions of some elements. Each array is [element, point], or [element, 1] if all points share it."""

    length: FloatArray  # m of pipe that the fluid passes through
    diameter: FloatArray  # m, inner
    zeta: FloatArray  # the sum of the loss coefficients of the fittings
    parallel_pipes: FloatArray  # the number of equal pipes that share the element's flow


class _Layout(NamedTuple):
    """What a network has at every operating point. The arrays are [element, point] or [element, 1], as in `Loop`."""

    geometry: Geometry  # with the boreholes at a depth of 0
    passes: FloatArray  # how often the first elements run along their borehole's depth
    borehole: IntArray  # that borehole, for each of these elements
    area: FloatArray
    labels: NDArray[np.object_]
    pipe_of_run: IntArray
    circuit_ranges: CircuitRanges
    rings: FloatArray | None
    channels: Channels | None


_LAYOUTS: WeakKeyDictionary[Borefield, _Layout] = WeakKeyDictionary()


def loop_of(operating_point: OperatingPoint) -> Loop:
    """Build the hydraulic network of a plant at its operating point, with the valves at their given settings."""
    field = operating_point.field
    hydraulics = operating_point.plant.hydraulics
    if field not in _LAYOUTS:
        _LAYOUTS[field] = _layout_of(field)
    layout = _LAYOUTS[field]
    length, diameter, zeta, parallel_pipes, area = (
        each.repeat(operating_point.points // each.shape[1], axis=1) for each in (*layout.geometry, layout.area)
    )
    length[: len(layout.passes)] += layout.passes * operating_point.depth.take(layout.borehole, axis=0)
    relative_roughness = hydraulics.roughness / diameter
    check_roughness(relative_roughness, "hydraulics.roughness", layout.labels)
    # The dynamic pressure ρ v² / 2, divided by the square of the element's flow.
    dynamic_pressure = pressure_losses.fitting_coefficient(1.0, diameter, operating_point.density) / parallel_pipes**2
    network = Network(
        layout.circuit_ranges,
        layout.rings,
        reynolds_per_flow=operating_point.density * diameter / (operating_point.viscosity * area),
        relative_roughness=relative_roughness,
        friction=length / diameter * dynamic_pressure,
        quadratic=zeta * dynamic_pressure,
        law=hydraulics.friction,
        transition=hydraulics.transition,
        channels=layout.channels,
    )
    return Loop(operating_point, network, field.kv, area, layout.labels, layout.pipe_of_run)


def _layout_of(field: Borefield) -> _Layout:
    require(field.is_open.any(), "Nothing can flow, because all valves are closed. Open at least one borehole.")
    u_tubes = _u_tube_geometry(field, np.zeros((len(field.names), 1)))
    pipe_of_run, first_circuit, end_circuit, main_pipes = _main_runs(field)
    is_coaxial = field.is_coaxial[:, 0]
    size = channel_size(field)
    # The fittings of a coaxial borehole count with the velocity in its centre pipe.
    along_the_wall = Geometry(u_tubes.length, size.diameter, u_tubes.zeta * ~field.is_coaxial, size.parallel_pipes)
    centre_pipes = Geometry(*(each[is_coaxial] for each in u_tubes))
    groups = (along_the_wall, _connecting_pipe_geometry(field, u_tubes), centre_pipes, main_pipes)
    geometry = Geometry(*map(_join_rows, zip(*groups, strict=True)))
    rings = None
    if field.topology.ring_pipes:
        rings = np.pad(field.topology.rings, ((len(geometry.length) - len(pipe_of_run), 0), (0, 0)))
        geometry = geometry._replace(
            length=np.maximum(geometry.length, _SHORTEST_IN_A_RING * np.abs(rings).max(axis=1, keepdims=True))
        )
    pipe_labels = np.array([f"the main pipe {pipe.label}" for pipe in field.pipes], dtype=object)
    labels = np.concatenate(
        [
            np.where(field.is_coaxial, "the annulus of ", "the U-tube of ").astype(object) + field.labels,
            "the connecting pipes of " + field.labels,
            "the centre pipe of " + field.labels[is_coaxial],
            pipe_labels[pipe_of_run, None],
        ]
    )
    boreholes = np.arange(len(field.names))
    channels = channels_of(field)
    return _Layout(
        geometry,
        passes=np.concatenate([size.passes, 0 * size.passes, size.passes[is_coaxial]]),
        borehole=np.concatenate([boreholes, boreholes, boreholes[is_coaxial]]),
        area=geometry.parallel_pipes * pressure_losses.cross_section(geometry.diameter),
        labels=labels,
        pipe_of_run=pipe_of_run,
        circuit_ranges=_open_circuit_ranges(field, first_circuit, end_circuit),
        rings=rings,
        channels=None if channels.are_smooth_pipes else channels,
    )


def refuse_rings(field: Borefield, action: str) -> None:
    """Raise `InputError` if the main pipes close a ring. The words of the `action` begin the message."""
    if closing := field.topology.ring_pipes:
        label = quoted(field.pipes[closing[0]].label)
        raise InputError(f"{action} only for main pipes that branch like a tree, but the pipe {label} closes a ring.")


def pipe_geometry(field: Borefield, depth: FloatArray) -> tuple[Geometry, Geometry, Geometry]:
    """Return the dimensions of the U-tubes or centre pipes, of the connecting pipes, and of the main pipes' runs."""
    u_tubes = _u_tube_geometry(field, depth)
    return u_tubes, _connecting_pipe_geometry(field, u_tubes), _main_runs(field)[-1]


def _u_tube_geometry(field: Borefield, depth: FloatArray) -> Geometry:
    passes = channel_size(field).passes
    zeta = (
        field.column("zeta", 0.0)
        + pressure_losses.BEND_ZETA * field.column("bends", 0.0)
        + pressure_losses.SLEEVE_ZETA * field.column("sleeves", 0.0)
    )
    return Geometry(passes * depth, field.column("pipe_inner_diameter"), zeta, field.loops)


def _connecting_pipe_geometry(field: Borefield, u_tubes: Geometry) -> Geometry:
    return Geometry(
        length=2 * field.column("lead_length", 0.0),  # supply and return
        diameter=field.column("lead_inner_diameter", u_tubes.diameter),
        zeta=field.column("lead_zeta", 0.0),
        parallel_pipes=np.where(field.column("joined_at_head", 0.0) == 1, 1.0, u_tubes.parallel_pipes),
    )


def _main_runs(field: Borefield) -> tuple[IntArray, IntArray, IntArray, Geometry]:
    """Return, for each run of the main pipes, its pipe, the start and end of its range of circuits, and its size."""
    pipe, first_circuit, end_circuit, role, sized_like = field.topology.runs.T
    length = stacked([entry.length for entry in field.pipes])[pipe]
    return_sized_like = np.where(role == RETURN_PIPE, sized_like, pipe)
    return_diameter = stacked([entry.return_inner_diameter for entry in field.pipes])[return_sized_like]
    supply_diameter = stacked([entry.inner_diameter for entry in field.pipes])[sized_like]
    diameter = np.where((role == SUPPLY)[:, None] | np.isnan(return_diameter), supply_diameter, return_diameter)
    # Supply and return each get half of a pipe's zeta. The extra pipe of a reverse return gets none.
    zeta = stacked([entry.zeta for entry in field.pipes])[pipe] / 2 * (role != RETURN_PIPE)[:, None]
    return pipe, first_circuit, end_circuit, Geometry(length, diameter, zeta, np.ones((len(pipe), 1)))


def _join_rows(arrays: tuple[FloatArray, ...]) -> FloatArray:
    """Join arrays [element, point] below each other. An array with one column is repeated for all points."""
    points = max(array.shape[1] for array in arrays)
    return np.concatenate([array if array.shape[1] == points else array.repeat(points, 1) for array in arrays])


def _open_circuit_ranges(field: Borefield, main_first: IntArray, main_end: IntArray) -> CircuitRanges:
    """Return the range of circuits of every element, with only the open circuits numbered.

    A closed borehole gets an empty range, and therefore no flow.
    """
    circuit = field.topology.circuit
    is_open = np.zeros(circuit.max() + 2, dtype=np.intp)
    is_open[circuit[field.is_open] + 1] = 1
    open_before = np.cumsum(is_open)  # the number of open circuits before each circuit
    unshared = np.concatenate([circuit, circuit, circuit[field.is_coaxial[:, 0]]])
    first = np.concatenate([unshared, main_first])
    end = np.concatenate([unshared + 1, main_end])
    return CircuitRanges(open_before[first], open_before[end], int(open_before[-1]))
