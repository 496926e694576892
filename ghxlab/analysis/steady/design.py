"""Steady design of a ground loop: pressure drop, pump power, pump share and frost margin."""

import numpy as np
import xarray as xr

from ghxlab.analysis.hydraulics.flow_checks import check_flow
from ghxlab.analysis.hydraulics.loop_losses import LoopFlow, report_losses
from ghxlab.analysis.hydraulics.loop_network import Loop, loop_of
from ghxlab.analysis.pumps.pump_power import report_pump
from ghxlab.analysis.pumps.pump_set import operating_flow, pump_set_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.frost_check import report_frost
from ghxlab.analysis.steady.operating_point import needed, operating_point_of
from ghxlab.analysis.steady.target_flows import target_flows
from ghxlab.analysis.steady.valve_results import report_connections, report_valves
from ghxlab.analysis.sweeps.batching import evaluates_batches
from ghxlab.arrays import FloatArray, Floats, ratio
from ghxlab.model.plant.plant import Plant
from ghxlab.physics.ground.peak_load_response import extraction_limit
from ghxlab.physics.hydraulics.flow_split import natural_split
from ghxlab.physics.pumps.circulators import ELECTRIC_GRADES, HYDRAULIC_GRADES, grade

PUMP_SHARE_AIM = 0.10  # Huber and Ochs 2007


def _design(plant: Plant, points: int) -> Results:
    results = Results(plant)
    loop = loop_of(operating_point_of(plant, points, results))
    total = total_flow(loop, results)
    report_steady_state(loop, total, natural_split(loop.network(), total), results)
    return results


def total_flow(loop: Loop, results: Results) -> FloatArray:
    total, operation = loop.operating_point.stated_flow(), loop.operating_point.plant.operation
    if operation.mass_flow_series is not None or operation.volume_flow_series is not None:
        needed(None, "operation.mass_flow", "a steady analysis needs one flow, not a series")
    if total is None and (pumps := pump_set_of(loop.operating_point)):
        total = operating_flow(loop, pumps)
        results.assume("No flow is stated, so the pump runs at its operating point.")
    elif total is None:
        total = target_flows(loop)[0].sum(axis=0)
        results.assume("The plant's flow is the sum of the boreholes' volume_flow.")
    return total


@evaluates_batches(_design)
def design(plant: Plant) -> xr.Dataset:
    """The plant at its steady duty, with the valves as they stand and the flows as they fall.

    >>> import ghxlab as gx
    >>> round(gx.design(gx.example("wehrli")).pressure_drop.item() / 1000)
    56
    """
    return _design(plant, 1).dataset()


def report_steady_state(
    loop: Loop, total: FloatArray, circuit_flows: FloatArray, results: Results, with_valves: bool = False
) -> None:
    operating_point = loop.operating_point
    flowing = report_losses(loop, total, circuit_flows, results)
    check_flow(flowing, results)
    report_connections(loop, results)
    if np.isfinite(loop.kv).any() or with_valves:
        report_valves(loop, results)
    pump_power = report_pump(operating_point, total, flowing.pressure_drop, results, loop)
    if operating_point.heating is not None and operating_point.ground_load is not None:
        _report_heat_pump(flowing, operating_point.heating, operating_point.ground_load, pump_power, results)
        if operating_point.plant.ground is not None and operating_point.plant.ground.given():
            report_frost(flowing, operating_point.plant.ground, operating_point.ground_load, results)


def _report_heat_pump(
    flowing: LoopFlow, heating: Floats, load: Floats, pump_power: Floats | None, results: Results
) -> None:
    operating_point = flowing.loop.operating_point
    extraction = load / np.sum(operating_point.depth[operating_point.field.is_open], axis=0)
    results.add(ground_load=load, heat_pump_power=heating - load, specific_extraction=extraction)
    results.add(hydraulic_grade=grade(flowing.total * flowing.pressure_drop, heating, HYDRAULIC_GRADES))
    if operating_point.fluid.knows("heat_capacity"):
        capacity_rate = (
            flowing.total * operating_point.density * operating_point.fluid.heat_capacity(operating_point.temperature)
        )
        results.add(delta_t=ratio(load, capacity_rate, np.nan))
    if pump_power is not None:
        share = pump_power / (pump_power + heating - load)
        results.add(pump_share=share, pump_grade=grade(pump_power, heating, ELECTRIC_GRADES))
        check_pump_share(share, results)
    if operating_point.plant.ground is not None and operating_point.plant.ground.conductivity is not None:
        limit = extraction_limit(operating_point.plant.ground.conductivity)
        template = "{extraction:.1f} W/m overloads this ground, which gives about {limit:.0f} W/m."
        results.flag("ground_overload", extraction > limit * (1 + 1e-9), template, extraction=extraction, limit=limit)


def check_pump_share(share: Floats, results: Results) -> None:
    template = "The pump takes {percent:.1f} % of all electricity; aim for less than 10 %."
    results.flag("pump_share", share > PUMP_SHARE_AIM, template, percent=100 * share)
