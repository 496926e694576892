"""The losses of a loop at given flows, part by part."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import Duty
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
class Flowing:
    """A loop with its flows. Arrays are [element, point]."""

    loop: Loop
    total: FloatArray
    flows: FloatArray
    reynolds: FloatArray
    pressure_drop: FloatArray


def component_losses(duty: Duty, total: FloatArray) -> dict[str, FloatArray]:
    """Of all that carries the whole flow, by name. `duty.temperature` is that at the heat pump's inlet."""
    machine, losses = duty.machine, {}
    factor = machine.loss_factor(duty.temperature) if duty.plant.components else 1.0
    # The correction holds the density already.
    density = 1000.0 if duty.plant.corrections.head_loss else duty.density
    for each in duty.plant.components:
        if each.pressure_drop is None:
            kv: Any = each.kv if each.cv is None else hydraulics.KV_PER_CV * each.cv
            loss = hydraulics.valve_coefficient(kv, density) * total**2
        else:
            rated: Any = each.volume_flow if each.mass_flow is None else each.mass_flow / duty.density
            loss = floats(hydraulics.component_loss(total, rated, each.pressure_drop))
        losses[each.name + " (component)" * (each.name in (*PATH_PARTS, _HEAT_PUMP))] = floats(loss * factor)
    if not duty.plant.heat_pumps and (own := machine.pressure_drop(total, duty.temperature)) is not None:
        losses[_HEAT_PUMP] = floats(own)
    return losses


def report_losses(loop: Loop, total: FloatArray, circuit_flows: FloatArray, results: Results) -> Flowing:
    network, duty = loop.unthrottled, loop.duty
    flows = loop.spans.carried(circuit_flows)
    signed_square = flows * np.abs(flows)
    factor = network.friction_factor(flows)
    friction, minor = factor * network.friction * signed_square, network.quadratic * signed_square
    in_mains = friction + minor
    in_mains[: loop.mains.start] = 0.0
    own = {
        "valve_loss": loop.valve_coefficients() * signed_square[loop.probes],
        "lead_loss": (friction + minor)[loop.leads],
        "probe_loss": friction[loop.probes],
        "fitting_loss": minor[loop.probes],
    }
    per_circuit = {"main_loss": loop.spans.along_paths(in_mains)}
    per_circuit |= {name: loop.spans.leading(len(loss)).along_paths(loss) for name, loss in own.items()}
    throttling = own["valve_loss"] - loop.opened().valve_coefficients() * signed_square[loop.probes]
    unthrottled = sum(per_circuit.values()) - loop.spans.leading(len(throttling)).along_paths(throttling)
    need = np.where((circuit_flows != 0) | (total == 0), unthrottled, -np.inf)
    field_drop, pressure_drop = _report_worst_path(loop, total, per_circuit, need, results)

    reynolds = np.abs(flows) * network.reynolds_per_flow
    results.add(
        pressure_drop=pressure_drop,
        field_pressure_drop=field_drop,
        pump_head=hydraulics.head(pressure_drop, duty.density),
        total_volume_flow=total,
        mass_flow=total * duty.density,
        hydraulic_power=total * pressure_drop,
    )
    results.label("borehole", duty.field.names)
    results.add(
        "borehole",
        depth=duty.depth,
        volume_flow=flows[loop.probes],
        velocity=flows[loop.probes] / loop.area[loop.probes],
        reynolds=reynolds[loop.probes],
        friction_factor=factor[loop.probes],
        pressure_gradient=own["probe_loss"] / (2 * duty.depth),
        main_loss=per_circuit["main_loss"][loop.circuit] * loop.is_open[:, None],
        **own,
    )
    if duty.field.pipes:
        count = len(duty.field.pipes)
        supply = slice(loop.mains.start, loop.mains.start + count)
        pipe_loss = np.zeros((count, duty.points))
        np.add.at(pipe_loss, loop.pipe_of_run, in_mains[loop.mains])
        results.label("pipe", [pipe.label for pipe in duty.field.pipes])
        velocity = flows[supply] / loop.area[supply]
        results.add("pipe", pipe_flow=flows[supply], pipe_velocity=velocity, pipe_reynolds=reynolds[supply])
        results.add("pipe", pipe_loss=pipe_loss)
    return Flowing(loop, total, flows, reynolds, pressure_drop)


def _report_worst_path(
    loop: Loop, total: FloatArray, per_circuit: dict[str, FloatArray], need: FloatArray, results: Results
) -> tuple[FloatArray, FloatArray]:
    """All open paths lose the same; the worst is the one that needs most with its valve fully open."""
    duty = loop.duty
    is_worst = need >= need.max(axis=0) * (1 - 1e-7)
    candidates = is_worst[loop.circuit] & loop.is_open[:, None]
    # Among equals the longest probe counts, so that the order of the entries does not.
    borehole = np.where(candidates, per_circuit["probe_loss"][loop.circuit].round(3), -np.inf).argmax(axis=0)
    place = loop.circuit[borehole], np.arange(duty.points)
    path = np.array([per_circuit[name][place] for name in PATH_PARTS.values()])
    named = component_losses(duty, total)
    components = floats([each + np.zeros(duty.points) for each in named.values()]).reshape(-1, duty.points)
    results.label("part", [*named, *PATH_PARTS])
    results.add("part", loss=np.concatenate([components, path]))
    results.add(index_borehole=duty.field.labels[borehole, 0])
    return path.sum(axis=0), path.sum(axis=0) + components.sum(axis=0)
