"""A plant's pumps together: their curve in this fluid, and where it meets the loop's."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ghxlab.analysis.hydraulics.loop_losses import component_losses
from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.steady.operating_point import OperatingPoint, needed
from ghxlab.arrays import FloatArray, Floats, IntArray, floats
from ghxlab.errors import SolverError, require
from ghxlab.model.plant.pump import CONSTANT_PRESSURE, PROPORTIONAL_PRESSURE, CurvePoint, Pump
from ghxlab.physics.hydraulics.flow_split import natural_split
from ghxlab.physics.hydraulics.pressure_losses import GRAVITY
from ghxlab.physics.pumps.pump_curve import PumpCurve, fit_curve, proportional_pressure


@dataclass(frozen=True)
class PumpSet:
    """Pumps in parallel share the flow, pumps in series the pressure; both scale with the fluid's density."""

    pump: Pump
    curve: PumpCurve
    density_ratio: Floats

    def pressure_at(self, flow: Floats, speed: Floats) -> FloatArray:
        return self._pressure_scale * self.curve.pressure_at(flow / self.pump.in_parallel, speed)

    def power_at(self, flow: Floats, speed: Floats) -> FloatArray:
        return self._pressure_scale * self.pump.in_parallel * self.curve.power_at(flow / self.pump.in_parallel, speed)

    def flow_at(self, pressure: Floats, speed: Floats) -> FloatArray:
        return self.pump.in_parallel * self.curve.flow_at(pressure / self._pressure_scale, speed)

    def speed_for(self, flow: Floats, pressure: Floats) -> FloatArray:
        return self.curve.speed_for(flow / self.pump.in_parallel, pressure / self._pressure_scale)

    def available(self, flow: FloatArray) -> FloatArray:
        """The most pressure that the curve and the control allow at this flow."""
        held = held_pressure(self.pump, flow)
        return floats(np.minimum(self.pressure_at(flow, self.pump.speed), np.inf if held is None else held))

    @property
    def _pressure_scale(self) -> Floats:
        return self.pump.in_series * self.density_ratio


def pump_set_of(operating_point: OperatingPoint) -> PumpSet | None:
    pump = operating_point.plant.pump
    if pump is None or not pump.curve:
        return None
    return PumpSet(pump, _fitted(pump.curve, pump.curve_density), operating_point.density / pump.curve_density)


def held_pressure(pump: Pump, flow: FloatArray) -> Floats | None:
    """What a pressure control asks for at this flow."""
    if pump.control not in (CONSTANT_PRESSURE, PROPORTIONAL_PRESSURE):
        return None
    pressure = needed(pump.set_pressure, "pump.set_pressure", f"{pump.control} control needs it")
    if pump.control == CONSTANT_PRESSURE:
        return pressure
    return proportional_pressure(flow, needed(pump.set_flow, "pump.set_flow", "the set pressure holds there"), pressure)


def operating_flow(loop: Loop, pumps: PumpSet) -> FloatArray:
    """The flow at which the pumps, unthrottled, give just what the loop loses."""
    # Imported here: it would slow every start.
    from scipy.optimize.elementwise import find_root

    network, points = loop.network(), loop.operating_point.points

    def surplus(flow: FloatArray, chosen: IntArray) -> FloatArray:
        everywhere, part = np.zeros(points), network.at_points(chosen)
        everywhere[chosen] = flow
        field = part.circuit_ranges.along_paths(
            part.losses(part.circuit_ranges.carried(natural_split(part, flow)))
        ).mean(axis=0)
        components = sum(component_losses(loop.operating_point, everywhere).values(), np.zeros(points))
        # In square roots both curves are nearly straight, which saves half the steps.
        return floats(np.sqrt(pumps.available(everywhere)[chosen]) - np.sqrt(field + components[chosen]))

    bracket = np.zeros(points), pumps.flow_at(np.zeros(points), pumps.pump.speed)
    root = find_root(surplus, bracket, args=(np.arange(points),), tolerances={"xrtol": 1e-11, "fatol": 1e-8})
    if not np.all(root.success):
        raise SolverError("the pump's operating point was not found")
    return floats(root.x)


@lru_cache(maxsize=32)
def _fitted(points: tuple[CurvePoint, ...], density: float) -> PumpCurve:
    rows = [
        (p.volume_flow, p.pressure if p.head is None else p.head * density * GRAVITY, p.power, p.efficiency)
        for p in sorted(points, key=lambda point: point.volume_flow)
    ]
    flow, pressure, power, efficiency = np.array(rows, dtype=float).T
    require(
        (pressure[:-1] > 0).all() and pressure[-1] < min(pressure[0], pressure[-2]),
        "pump.curve: the head must fall as the flow rises",
    )
    template = "pump.curve: at {flow:.4g} l/s the hydraulic power is above the power of {power:.4g} W"
    require(~(flow * pressure > power)[:, None], template, flow=1000 * flow[:, None], power=power[:, None])
    curve = fit_curve(flow, pressure, power, efficiency)
    require(
        (np.isnan(power).all() and np.isnan(efficiency).all()) or not np.isnan(curve.power[0]),
        "pump.curve: give the power or efficiency at two points with flow and head, or at none",
    )
    require((curve.pressure[:-1] > 0).all(), "pump.curve: the head falls to zero between the points; add one")
    return curve
