"""The losses of a loop at given flows, part by part."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import FloatArray, floats
from ghxlab.physics.hydraulics import pressure_losses as hydraulics

_HEAT_PUMP = "heat pump unit"
PATH_PARTS = {
    "mains": "main_loss",
    "valve": "valve_loss",
    "lead": "lead_loss",
    "probe": "probe_loss",
    "fittings": "fitting_loss",
}


@dataclass(frozen=True)
class LoopFlow:
    """A loop with its flows. Arrays are [element, point]."""

    loop: Loop
    total: FloatArray
    flows: FloatArray
    reynolds: FloatArray
    pressure_drop: FloatArray


def component_losses(operating_point: OperatingPoint, total: FloatArray) -> dict[str, FloatArray]:
    """Of all that carries the whole flow, by name. `duty.temperature` is that at the heat pump's inlet."""
    performance, losses = operating_point.performance, {}
    factor = performance.loss_factor(operating_point.temperature) if operating_point.plant.components else 1.0
    # The correction holds the density already.
    density = 1000.0 if operating_point.plant.corrections.head_loss else operating_point.density
    for each in operating_point.plant.components:
        if each.pressure_drop is None:
            kv: Any = each.kv if each.cv is None else hydraulics.KV_PER_CV * each.cv
            loss = hydraulics.valve_coefficient(kv, density) * total**2
        else:
            rated: Any = each.volume_flow if each.mass_flow is None else each.mass_flow / operating_point.density
            loss = floats(hydraulics.component_loss(total, rated, each.pressure_drop))
        losses[each.name + " (component)" * (each.name in (*PATH_PARTS, _HEAT_PUMP))] = floats(loss * factor)
    if (
        not operating_point.plant.heat_pumps
        and (own := performance.pressure_drop(total, operating_point.temperature)) is not None
    ):
        losses[_HEAT_PUMP] = floats(own)
    return losses


def report_losses(loop: Loop, total: FloatArray, circuit_flows: FloatArray, results: Results) -> LoopFlow:
    network, operating_point = loop.unthrottled, loop.operating_point
    flows = loop.circuit_ranges.carried(circuit_flows)
    signed_square = flows * np.abs(flows)
    factor = network.friction_factor(flows)
    friction, minor = factor * network.friction * signed_square, network.quadratic * signed_square
    in_mains = friction + minor
    in_mains[: loop.mains.start] = 0.0
    own = {
        "valve_loss": loop.valve_coefficients() * signed_square[loop.u_tubes],
        "lead_loss": (friction + minor)[loop.leads],
        "probe_loss": friction[loop.u_tubes],
        "fitting_loss": minor[loop.u_tubes],
    }
    per_circuit = {"main_loss": loop.circuit_ranges.along_paths(in_mains)}
    per_circuit |= {name: loop.circuit_ranges.leading(len(loss)).along_paths(loss) for name, loss in own.items()}
    throttling = own["valve_loss"] - loop.opened().valve_coefficients() * signed_square[loop.u_tubes]
    unthrottled = sum(per_circuit.values()) - loop.circuit_ranges.leading(len(throttling)).along_paths(throttling)
    need = np.where((circuit_flows != 0) | (total == 0), unthrottled, -np.inf)
    field_drop, pressure_drop = _report_worst_path(loop, total, per_circuit, need, results)

    reynolds = np.abs(flows) * network.reynolds_per_flow
    results.add(
        pressure_drop=pressure_drop,
        field_pressure_drop=field_drop,
        pump_head=hydraulics.head(pressure_drop, operating_point.density),
        total_volume_flow=total,
        mass_flow=total * operating_point.density,
        hydraulic_power=total * pressure_drop,
    )
    results.label("borehole", operating_point.field.names)
    results.add(
        "borehole",
        depth=operating_point.depth,
        volume_flow=flows[loop.u_tubes],
        velocity=flows[loop.u_tubes] / loop.area[loop.u_tubes],
        reynolds=reynolds[loop.u_tubes],
        friction_factor=factor[loop.u_tubes],
        pressure_gradient=own["probe_loss"] / (2 * operating_point.depth),
        main_loss=per_circuit["main_loss"][loop.circuit] * loop.is_open[:, None],
        **own,
    )
    if operating_point.field.pipes:
        count = len(operating_point.field.pipes)
        supply = slice(loop.mains.start, loop.mains.start + count)
        pipe_loss = np.zeros((count, operating_point.points))
        np.add.at(pipe_loss, loop.pipe_of_run, in_mains[loop.mains])
        results.label("pipe", [pipe.label for pipe in operating_point.field.pipes])
        velocity = flows[supply] / loop.area[supply]
        results.add("pipe", pipe_flow=flows[supply], pipe_velocity=velocity, pipe_reynolds=reynolds[supply])
        results.add("pipe", pipe_loss=pipe_loss)
    return LoopFlow(loop, total, flows, reynolds, pressure_drop)


def _report_worst_path(
    loop: Loop, total: FloatArray, per_circuit: dict[str, FloatArray], need: FloatArray, results: Results
) -> tuple[FloatArray, FloatArray]:
    """All open paths lose the same; the worst is the one that needs most with its valve fully open."""
    operating_point = loop.operating_point
    is_worst = need >= need.max(axis=0) * (1 - 1e-7)
    candidates = is_worst[loop.circuit] & loop.is_open[:, None]
    # Among equals the longest probe counts, so that the order of the entries does not.
    borehole = np.where(candidates, per_circuit["probe_loss"][loop.circuit].round(3), -np.inf).argmax(axis=0)
    place = loop.circuit[borehole], np.arange(operating_point.points)
    path = np.array([per_circuit[name][place] for name in PATH_PARTS.values()])
    named = component_losses(operating_point, total)
    components = floats([each + np.zeros(operating_point.points) for each in named.values()]).reshape(
        -1, operating_point.points
    )
    results.label("part", [*named, *PATH_PARTS])
    results.add("part", loss=np.concatenate([components, path]))
    results.add(index_borehole=operating_point.field.labels[borehole, 0])
    return path.sum(axis=0), path.sum(axis=0) + components.sum(axis=0)
