"""How the pump reaches the required flow and pressure, and how much electric power it needs for that."""

from typing import NamedTuple

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.pumps.pump_set import PumpSet, operating_flow, pressure_set_point, pump_set_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import BoolArray, FloatArray, Floats, floats, ratio
from ghxlab.errors import InputError
from ghxlab.model.plant.pump import BYPASS, THROTTLE, Pump
from ghxlab.physics.pumps import circulators

_TOLERANCE = 1 + 1e-4  # a limit counts as exceeded only beyond this factor


class _PumpState(NamedTuple):
    """Where the pumps run on their curve. Every array is [point]."""

    flow: FloatArray  # m³/s through the pumps, including any flow through a bypass
    pressure: FloatArray  # Pa, the pressure rise
    speed: FloatArray  # as a share of the datasheet's speed
    is_too_small: BoolArray  # whether the pumps cannot deliver the loop's flow


def report_pump(
    operating_point: OperatingPoint,
    flow: FloatArray,
    pressure_drop: FloatArray,
    results: Results,
    loop: Loop | None = None,
) -> Floats | None:
    """Add the pump's variables and findings at the loop's flow in m³/s and pressure drop in Pa, both [point].

    Return the electric power in W, or None if the plant gives no efficiency or power. A power from the pump's curve
    is NaN where the pump is too small. If `loop` is given, the flow of the unthrottled pump is reported too.
    """
    pump = operating_point.plant.pump
    if pump is None:
        return None
    pumps = pump_set_of(operating_point)
    set_point = pressure_set_point(pump, flow)
    pressure = floats(pressure_drop if set_point is None else set_point + 0 * pressure_drop)
    curve_power = None
    if pumps is not None:
        maximum_flow = None if loop is None else operating_flow(loop, pumps)
        flow, pressure, speed, is_too_small = _report_curve(pumps, flow, pressure_drop, pressure, maximum_flow, results)
        if pumps.has_power_curve:
            curve_power = np.where(is_too_small, np.nan, pumps.power_at(flow, speed))
    else:
        if pump.control in (THROTTLE, BYPASS) or "speed" in pump.given():
            raise InputError("pump.curve is missing; a pump with a throttle, a bypass or a given speed needs it.")
        is_too_small = pressure_drop > pressure * _TOLERANCE
        results.flag(
            "pump_too_small",
            is_too_small,
            "The pressure drop of the loop is {drop:.1f} kPa, but the pump is set to hold only {set_point:.1f} kPa. "
            "Raise pump.set_pressure.",
            drop=pressure_drop / 1000,
            set_point=pressure / 1000,
            worst=pressure_drop,
        )
    # Where the pump is too small, an efficiency still gives the power of a pump that is large enough.
    hydraulic_power = flow * np.where(is_too_small, pressure_drop, pressure)
    stated_power = _stated_power(pump, flow, hydraulic_power, results)
    if stated_power is not None and curve_power is not None:
        results.assume("The efficiency or power given in [pump] is used instead of the values in pump.curve.")
    power = curve_power if stated_power is None else stated_power
    if power is not None:
        results.add(pump_power=power, pump_efficiency=ratio(hydraulic_power, power))
    return power


def _report_curve(
    pumps: PumpSet,
    flow: FloatArray,
    pressure_drop: FloatArray,
    target_pressure: FloatArray,
    maximum_flow: FloatArray | None,
    results: Results,
) -> _PumpState:
    """Find where the pumps run on their curve, and add the variables and findings that describe it.

    A speed control aims for `target_pressure`. `maximum_flow` is the flow of the unthrottled pumps, if it is known.
    """
    pump = pumps.pump
    available = pumps.available(flow)
    is_too_small = pressure_drop > available * _TOLERANCE
    delivery = ""
    if maximum_flow is None:
        maximum_flow = flow
    else:
        is_too_small &= flow > maximum_flow * _TOLERANCE
        delivery = " It delivers {maximum_flow:.4g} l/s at most."
        results.add(operating_flow=maximum_flow, operating_pressure=pumps.available(maximum_flow))
    if pump.control in (THROTTLE, BYPASS):
        speed = pump.speed + np.zeros_like(flow)
    else:
        speed = np.clip(pumps.speed_for(flow, target_pressure), pump.minimum_speed, pump.speed)
    pump_flow = np.maximum(pumps.flow_at(pressure_drop, speed), flow) if pump.control == BYPASS else flow
    pressure = pumps.pressure_at(pump_flow, speed)
    results.add(
        available_pressure=available,
        pump_pressure=np.where(is_too_small, np.nan, pressure),
        pump_speed=np.where(is_too_small, np.nan, speed),
    )
    is_curve_sufficient = pressure_drop <= pumps.pressure_at(flow, pump.speed)
    shortfall = "At {flow:.4g} l/s the pump gives {available:.1f} kPa, but the loop needs {drop:.1f} kPa." + delivery
    for applies, problem, advice in (
        (~is_curve_sufficient, "The pump cannot reach the required flow.", "Choose a larger pump, or lower the flow."),
        (is_curve_sufficient, "pump.set_pressure is too low for the required flow.", "Raise the set pressure."),
    ):
        results.flag(
            "pump_too_small",
            is_too_small & applies,
            f"{problem} {shortfall} {advice}",
            flow=flow * 1000,
            available=available / 1000,
            drop=pressure_drop / 1000,
            maximum_flow=maximum_flow * 1000,
            worst=pressure_drop - available,
        )
    # By the affinity laws, flow over speed is the matching flow on the datasheet's curve.
    flow_at_full_speed = np.where(is_too_small, maximum_flow / pump.speed, ratio(pump_flow, speed))
    _check_datasheet_range(pumps, flow_at_full_speed / pump.in_parallel, flow > 0, results)
    results.assume(
        f"The pump curve is for a density of {pump.curve_density:g} kg/m³. It is corrected for the fluid's density, "
        "but not for its viscosity. At other speeds it follows the affinity laws, with no loss of efficiency."
    )
    if "control" not in pump.given():
        results.assume("The pump's speed is lowered until it delivers just the required flow.")
    return _PumpState(pump_flow, pressure, speed, is_too_small)


def _check_datasheet_range(pumps: PumpSet, flow: FloatArray, is_running: BoolArray, results: Results) -> None:
    """Add a finding where `flow`, that of one pump at full speed in m³/s, lies outside the points of the datasheet."""
    # An efficiency at zero flow says nothing about the power there.
    known_flows = [
        point.volume_flow
        for point in pumps.pump.curve
        if not pumps.has_power_curve or point.power or (point.efficiency and point.volume_flow)
    ]
    results.flag(
        "pump_range",
        is_running & ((flow * _TOLERANCE < min(known_flows)) | (flow > max(known_flows) * _TOLERANCE)),
        "Scaled to full speed, each pump runs at {flow:.3g} l/s, but its data cover only {lowest:.3g} l/s to "
        "{highest:.3g} l/s. The curve is extrapolated. Add a point near this flow to pump.curve.",
        flow=flow * 1000,
        lowest=min(known_flows) * 1000,
        highest=max(known_flows) * 1000,
    )


def _stated_power(pump: Pump, flow: FloatArray, hydraulic_power: FloatArray, results: Results) -> Floats | None:
    """Return the electric power in W from `pump.power`, `efficiency` or `efficiency_class`, or None without them."""
    if pump.power is not None:
        results.assume("pump.power was measured at one operating point, and is used unchanged at any other.")
        results.flag(
            "pump_too_small",
            hydraulic_power > pump.power,
            "The loop needs {hydraulic:.4g} W of hydraulic power, which is more than the pump's electric power of "
            "{electric:.4g} W. Check pump.power, or choose a larger pump.",
            hydraulic=hydraulic_power,
            electric=pump.power,
            worst=hydraulic_power,
        )
        return pump.power
    efficiency: Floats | None = pump.efficiency
    if pump.efficiency_class is not None:
        power_per_pump = hydraulic_power / (pump.in_series * pump.in_parallel)
        lowest, highest = circulators.CLASS_RANGES[pump.efficiency_class]
        # Above its range the regression would rise without limit, so it keeps its last value there.
        efficiency = circulators.class_efficiency(np.minimum(power_per_pump, highest), pump.efficiency_class)
        results.flag(
            "pump_range",
            (power_per_pump > highest) | ((power_per_pump > 0) & (power_per_pump < lowest)),
            f"pump.efficiency_class is valid for {lowest:g} to {highest:g} W of hydraulic power, but each pump gives "
            "{power:.4g} W. Give pump.efficiency from the datasheet instead.",
            power=power_per_pump,
            worst=power_per_pump,
        )
    if efficiency is None:
        return None
    if pump.nominal_flow is not None:
        flow_ratio = flow / pump.in_parallel / pump.nominal_flow
        lowest, highest = circulators.OFF_NOMINAL_RANGE
        efficiency = efficiency * circulators.off_nominal_factor(flow_ratio)
        results.assume("The pump loses 6.5 % of its efficiency at 75 % of its nominal flow, and 4.5 % at 125 %.")
        results.flag(
            "pump_range",
            (flow_ratio * _TOLERANCE < lowest) | (flow_ratio > highest * _TOLERANCE),
            "The pump runs at {percent:.0f} % of pump.nominal_flow, but its efficiency is known only from 75 to "
            "125 %. Choose a pump whose nominal flow is nearer to this flow.",
            percent=100 * flow_ratio,
        )
    return ratio(hydraulic_power, efficiency)
