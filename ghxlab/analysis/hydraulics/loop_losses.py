"""The pressure drop of a ground loop at given flows, part by part."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import FloatArray, floats
from ghxlab.physics.hydraulics import pressure_losses

_HEAT_PUMP_LABEL = "heat pump unit"
CIRCUIT_PARTS = ("mains", "valve", "lead", "probe", "fittings")  # their labels in the result `loss`
_MAINS, _PROBE = CIRCUIT_PARTS.index("mains"), CIRCUIT_PARTS.index("probe")
_WATER_DENSITY = 1000.0  # kg/m³, as in the definition of Kv
_EQUAL_PRESSURE_DROPS = 1e-7  # relative difference below which two circuits count as equal


@dataclass(frozen=True)
class LoopFlow:
    """A loop together with its flows. `Loop` says in which order the elements come."""

    loop: Loop
    total: FloatArray  # m³/s, [point]; the flow through the whole field
    flows: FloatArray  # m³/s, [element, point]
    reynolds: FloatArray  # [element, point]
    pressure_drop: FloatArray  # Pa, [point]; of the whole loop


def component_losses(operating_point: OperatingPoint, total: FloatArray) -> dict[str, FloatArray]:
    """Return the pressure drop in Pa of each component and of the heat pump, by label, at the total flow in m³/s."""
    plant = operating_point.plant
    performance = operating_point.performance
    antifreeze_factor = operating_point.loss_factor
    # With the antifreeze factor, a rating holds for water. The factor includes the effect of the density.
    density = _WATER_DENSITY if plant.corrections.head_loss else operating_point.density
    drops = {}
    for component in plant.components:
        if component.pressure_drop is None:
            kv: Any = component.kv if component.cv is None else pressure_losses.KV_PER_CV * component.cv
            drop = pressure_losses.valve_coefficient(kv, density) * total**2
        else:
            rated_flow: Any = component.volume_flow if component.mass_flow is None else component.mass_flow / density
            drop = floats(pressure_losses.component_loss(total, rated_flow, component.pressure_drop))
        is_name_taken = component.name in (*CIRCUIT_PARTS, _HEAT_PUMP_LABEL)
        drops[f"{component.name} (component)" if is_name_taken else component.name] = floats(drop * antifreeze_factor)
    # Heat pumps in a building loop each carry only a part of the flow, so that loop accounts for them.
    rated_drop = None if plant.heat_pumps else performance.rated_pressure_drop(total, operating_point.temperature)
    if rated_drop is not None:
        drops[_HEAT_PUMP_LABEL] = floats(rated_drop * antifreeze_factor)
    return drops


def report_losses(loop: Loop, total: FloatArray, circuit_flows: FloatArray, results: Results) -> LoopFlow:
    """Add the flows and pressure drops of the loop, of each borehole and of each main pipe to the results.

    The flows are in m³/s: `total` is [point], and `circuit_flows` is [circuit, point].
    """
    operating_point = loop.operating_point
    network = loop.unthrottled
    flows = network.carried(circuit_flows)
    flow_squared = flows * np.abs(flows)  # keeps the sign of the flow
    friction_factor = network.friction_factor(flows)
    friction_drop = friction_factor * network.friction * flow_squared
    fitting_drop = network.quadratic * flow_squared
    main_drop = friction_drop + fitting_drop
    main_drop[: loop.main_pipes.start] = 0.0
    per_borehole = {  # in the order of `CIRCUIT_PARTS`
        "valve_loss": loop.valve_coefficients * flow_squared[loop.u_tubes],
        "lead_loss": friction_drop[loop.connecting_pipes] + fitting_drop[loop.connecting_pipes],
        "probe_loss": friction_drop[loop.u_tubes] + loop.of_centre_pipes(friction_drop),
        "fitting_loss": fitting_drop[loop.u_tubes] + loop.of_centre_pipes(fitting_drop),
    }
    throttling = per_borehole["valve_loss"] - loop.with_open_valves().valve_coefficients * flow_squared[loop.u_tubes]
    # All parts are summed along the circuits at once, side by side.
    side_by_side = np.concatenate([*per_borehole.values(), throttling], axis=1)
    summed = loop.circuit_ranges.leading(len(loop.kv)).along_paths(side_by_side)
    summed = summed.reshape(len(summed), len(per_borehole) + 1, -1).swapaxes(0, 1)
    per_circuit = np.concatenate([loop.circuit_ranges.along_paths(main_drop)[None], summed[:-1]])
    unthrottled_drop = per_circuit.sum(axis=0) - summed[-1]
    # A circuit without flow cannot be the index circuit, unless nothing flows at all.
    unthrottled_drop = np.where((circuit_flows != 0) | (total == 0), unthrottled_drop, -np.inf)
    field_drop, pressure_drop = _report_index_circuit(loop, total, per_circuit, unthrottled_drop, results)

    reynolds = np.abs(flows) * network.reynolds_per_flow
    results.add(
        pressure_drop=pressure_drop,
        field_pressure_drop=field_drop,
        pump_head=pressure_losses.head(pressure_drop, operating_point.density),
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
        friction_factor=friction_factor[loop.u_tubes],
        pressure_gradient=per_borehole["probe_loss"] / (2 * operating_point.depth),
        main_loss=per_circuit[_MAINS].take(loop.circuit, axis=0) * loop.is_open[:, None],
        **per_borehole,
    )
    if (is_coaxial := operating_point.field.is_coaxial).any():
        results.add(
            "borehole",
            annulus_loss=np.where(is_coaxial, friction_drop[loop.u_tubes], np.nan),
            centre_pipe_loss=loop.of_centre_pipes(friction_drop, np.nan),
            centre_pipe_velocity=loop.of_centre_pipes(flows / loop.area, np.nan),
            centre_pipe_reynolds=loop.of_centre_pipes(reynolds, np.nan),
        )
    if pipes := operating_point.field.pipes:
        supply = slice(loop.main_pipes.start, loop.main_pipes.start + len(pipes))
        pipe_loss = np.zeros((len(pipes), operating_point.points))
        np.add.at(pipe_loss, loop.pipe_of_run, main_drop[loop.main_pipes])
        results.label("pipe", [pipe.label for pipe in pipes])
        results.add(
            "pipe",
            pipe_flow=flows[supply],
            pipe_velocity=flows[supply] / loop.area[supply],
            pipe_reynolds=reynolds[supply],
            pipe_loss=pipe_loss,
        )
    return LoopFlow(loop, total, flows, reynolds, pressure_drop)


def _report_index_circuit(
    loop: Loop, total: FloatArray, per_circuit: FloatArray, unthrottled_drop: FloatArray, results: Results
) -> tuple[FloatArray, FloatArray]:
    """Add the pressure drop of each part of the index circuit. Return that of the field and of the whole loop, in Pa.

    All open circuits have the same pressure drop. The index circuit is the one whose `unthrottled_drop`, the pressure
    drop at the same flow with its valve fully open, is highest. `per_circuit` is [part, circuit, point].
    """
    operating_point = loop.operating_point
    points = operating_point.points
    is_highest = unthrottled_drop >= unthrottled_drop.max(axis=0) * (1 - _EQUAL_PRESSURE_DROPS)
    is_candidate = is_highest.take(loop.circuit, axis=0) & loop.is_open[:, None]
    # Among equal circuits the friction in the U-tubes decides, so that the order of the boreholes has no effect.
    friction = np.rint(1000 * per_circuit[_PROBE].take(loop.circuit, axis=0))  # mPa
    index_borehole = np.where(is_candidate, friction, -np.inf).argmax(axis=0)
    circuit_drops = per_circuit[:, loop.circuit[index_borehole], np.arange(points)]
    components = component_losses(operating_point, total)
    component_drops = floats([drop + np.zeros(points) for drop in components.values()]).reshape(-1, points)
    results.label("part", [*components, *CIRCUIT_PARTS])
    results.add("part", loss=np.concatenate([component_drops, circuit_drops]))
    results.add(index_borehole=operating_point.field.labels[index_borehole, 0])
    field_drop = circuit_drops.sum(axis=0)
    return field_drop, field_drop + component_drops.sum(axis=0)
