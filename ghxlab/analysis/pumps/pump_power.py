"""How the pump meets the duty, and the electric power that this takes."""

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.pumps.pump_set import PumpSet, held_pressure, operating_flow, pump_set_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint, needed
from ghxlab.arrays import BoolArray, FloatArray, Floats, floats, ratio
from ghxlab.model.plant.pump import BYPASS, THROTTLE, Pump
from ghxlab.physics.pumps import circulators

_SLACK = 1 + 1e-4


def report_pump(
    operating_point: OperatingPoint, flow: FloatArray, lost: FloatArray, results: Results, loop: Loop | None = None
) -> Floats | None:
    """The pump's electric power, if the plant says enough about it; a curve gives NaN beyond its reach.

    With the loop, also the point at which the unthrottled pump would run.
    """
    pump, pumps = operating_point.plant.pump, pump_set_of(operating_point)
    if pump is None:
        return None
    held = held_pressure(pump, flow)
    pressure, power = floats(lost if held is None else held + 0 * lost), None
    if pumps is not None:
        reached = None if loop is None else operating_flow(loop, pumps)
        flow, pressure, speed, is_short = _on_the_curve(pumps, flow, lost, pressure, reached, results)
        power = None if np.isnan(pumps.curve.power[0]) else np.where(is_short, np.nan, pumps.power_at(flow, speed))
    else:
        if pump.control in (THROTTLE, BYPASS) or "speed" in pump.given():
            needed(None, "pump.curve", "a throttle, a bypass or a given speed needs it")
        is_short = lost > pressure * _SLACK
        template = "The loop needs {lost:.4g} kPa, but the pump is set to hold {held:.4g} kPa."
        results.flag("pump_too_small", is_short, template, lost=lost / 1e3, held=pressure / 1e3, worst=lost)
    # An efficiency still tells what a pump that did reach the duty would draw.
    pressure = np.where(is_short, lost, pressure)
    stated = _stated_power(pump, flow, flow * pressure, results)
    if stated is not None and power is not None:
        results.assume("The pump's stated efficiency or power takes the place of its curve's.")
    if (chosen := power if stated is None else stated) is None:
        return None
    results.add(pump_power=chosen, pump_efficiency=ratio(flow * pressure, chosen))
    return chosen


def _on_the_curve(
    pumps: PumpSet, flow: FloatArray, lost: FloatArray, asked: FloatArray, reached: FloatArray | None, results: Results
) -> tuple[FloatArray, FloatArray, FloatArray, BoolArray]:
    """The pumps' own flow, pressure and speed, and where they cannot reach the duty."""
    pump, available = pumps.pump, pumps.available(flow)
    is_short, delivers = lost > available * _SLACK, ""
    if reached is None:
        reached = flow
    else:
        is_short &= flow > reached * _SLACK
        delivers = " It delivers {reached:.4g} l/s."
        results.add(operating_flow=reached, operating_pressure=pumps.available(reached))
    if pump.control in (THROTTLE, BYPASS):
        speed = pump.speed + np.zeros_like(flow)
    else:
        speed = np.clip(pumps.speed_for(flow, asked), pump.minimum_speed, pump.speed)
    own_flow = np.maximum(pumps.flow_at(lost, speed), flow) if pump.control == BYPASS else flow
    pressure = pumps.pressure_at(own_flow, speed)
    results.add(
        available_pressure=available,
        pump_pressure=np.where(is_short, np.nan, pressure),
        pump_speed=np.where(is_short, np.nan, speed),
    )
    is_strong_enough = lost <= pumps.pressure_at(flow, pump.speed)
    for applies, cause in (
        (~is_strong_enough, "The pump cannot reach the duty"),
        (is_strong_enough, "pump.set_pressure is too low for the duty"),
    ):
        results.flag(
            "pump_too_small",
            is_short & applies,
            cause + ": at {flow:.4g} l/s it gives {available:.4g} kPa, and the loop needs {lost:.4g} kPa." + delivers,
            flow=flow * 1e3,
            available=available / 1e3,
            lost=lost / 1e3,
            reached=reached * 1e3,
            worst=lost - available,
        )
    # The datasheet must cover the duty or, where that is out of reach, the operating point.
    like = np.where(is_short, reached / pump.speed, ratio(own_flow, speed)) / pump.in_parallel
    has_power = not np.isnan(pumps.curve.power[0])
    flows = [p.volume_flow for p in pump.curve if not has_power or p.power or (p.efficiency and p.volume_flow)]
    results.flag(
        "pump_range",
        (flow > 0) & ((like * _SLACK < min(flows)) | (like > max(flows) * _SLACK)),
        "Scaled to full speed, each pump runs at {like:.3g} l/s, beyond its datasheet: the curve is extended.",
        like=like * 1e3,
    )
    results.assume(
        f"The pump's curve holds for {pump.curve_density:g} kg/m³ and is scaled by density, but not by viscosity. "
        "At other speeds it follows the affinity laws, with no loss of efficiency."
    )
    if "control" not in pump.given():
        results.assume("The pump's speed is lowered until it just meets the duty.")
    return own_flow, pressure, speed, is_short


def _stated_power(pump: Pump, flow: FloatArray, hydraulic: FloatArray, results: Results) -> Floats | None:
    if pump.power is not None:
        results.assume("pump.power is a reading at one duty, and is not scaled to others.")
        template = (
            "The duty takes {hydraulic:.4g} W of hydraulic power, more than the {power:.4g} W that the pump draws."
        )
        results.flag(
            "pump_too_small", hydraulic > pump.power, template, hydraulic=hydraulic, power=pump.power, worst=hydraulic
        )
        return pump.power
    efficiency: Floats | None = pump.efficiency
    if pump.efficiency_class is not None:
        each = hydraulic / (pump.in_series * pump.in_parallel)
        low, high = circulators.CLASS_RANGES[pump.efficiency_class]
        # Beyond its range a regression would rise without bound; there it keeps its last value.
        efficiency = circulators.class_efficiency(np.minimum(each, high), pump.efficiency_class)
        template = f"This class is known for {low:g} to {high:g} W of hydraulic power, not {{each:.4g}} W."
        results.flag("pump_range", (each > high) | ((each > 0) & (each < low)), template, each=each, worst=each)
    if efficiency is None:
        return None
    if pump.nominal_flow is not None:
        share, (low, high) = flow / pump.in_parallel / pump.nominal_flow, circulators.OFF_NOMINAL_RANGE
        efficiency = efficiency * circulators.off_nominal_factor(share)
        results.assume("The pump loses 6.5 % of its efficiency at 75 % of its nominal flow, and 4.5 % at 125 %.")
        template = "The pump runs at {percent:.0f} % of its nominal flow; its efficiency is known from 75 to 125 %."
        results.flag("pump_range", (share * _SLACK < low) | (share > high * _SLACK), template, percent=100 * share)
    return ratio(hydraulic, efficiency)
