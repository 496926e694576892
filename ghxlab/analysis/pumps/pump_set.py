"""The combined curve of a plant's pumps in its fluid, and the point at which it meets the system curve."""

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
    """One or more equal pumps, treated as one.

    Pumps in parallel share the flow, and pumps in series share the pressure rise. Pressure and power are proportional
    to the fluid's density. Flows are in m³/s, pressures in Pa, and a speed of 1 is that of the datasheet.
    """

    pump: Pump  # the plant's `[pump]`
    curve: PumpCurve  # of one pump, at the datasheet's density
    density_ratio: Floats  # the fluid's density over the datasheet's, [point]

    @property
    def has_power_curve(self) -> bool:
        """Whether the datasheet gives the power or the efficiency as well as the head."""
        return not np.isnan(self.curve.power[0])

    def pressure_at(self, flow: Floats, speed: Floats) -> FloatArray:
        """Return the pressure rise at this total flow and speed."""
        return self._pressure_scale * self.curve.pressure_at(flow / self.pump.in_parallel, speed)

    def power_at(self, flow: Floats, speed: Floats) -> FloatArray:
        """Return the electric power of all pumps, in W, at this total flow and speed."""
        return self._pressure_scale * self.pump.in_parallel * self.curve.power_at(flow / self.pump.in_parallel, speed)

    def flow_at(self, pressure: Floats, speed: Floats) -> FloatArray:
        """Return the total flow at this pressure rise and speed."""
        return self.pump.in_parallel * self.curve.flow_at(pressure / self._pressure_scale, speed)

    def speed_for(self, flow: Floats, pressure: Floats) -> FloatArray:
        """Return the speed at which the pumps give this total flow and pressure rise."""
        return self.curve.speed_for(flow / self.pump.in_parallel, pressure / self._pressure_scale)

    def available(self, flow: FloatArray) -> FloatArray:
        """Return the maximum pressure rise that the curve and the control allow at this flow."""
        set_point = pressure_set_point(self.pump, flow)
        return floats(np.minimum(self.pressure_at(flow, self.pump.speed), np.inf if set_point is None else set_point))

    @property
    def _pressure_scale(self) -> Floats:
        return self.pump.in_series * self.density_ratio


def pump_set_of(operating_point: OperatingPoint) -> PumpSet | None:
    """Return the plant's pumps in its fluid, or None if the plant gives no pump curve."""
    pump = operating_point.plant.pump
    if pump is None or not pump.curve:
        return None
    return PumpSet(pump, _fitted_curve(pump.curve, pump.curve_density), operating_point.density / pump.curve_density)


def pressure_set_point(pump: Pump, flow: FloatArray) -> Floats | None:
    """Return the pressure in Pa that the pump's control holds at this flow, or None if it controls no pressure."""
    if pump.control not in (CONSTANT_PRESSURE, PROPORTIONAL_PRESSURE):
        return None
    set_pressure = needed(pump.set_pressure, "pump.set_pressure", f"{pump.control} control needs it")
    if pump.control == CONSTANT_PRESSURE:
        return set_pressure
    set_flow = needed(pump.set_flow, "pump.set_flow", "give the flow at which the pump holds its set pressure")
    return proportional_pressure(flow, set_flow, set_pressure)


def operating_flow(loop: Loop, pumps: PumpSet) -> FloatArray:
    """Return the flow in m³/s, [point], at which the unthrottled pumps give exactly the loop's pressure drop."""
    # Imported here, because it would slow down every `import ghxlab`.
    from scipy.optimize.elementwise import find_root

    network = loop.network()
    points = loop.operating_point.points

    def pressure_surplus(flow: FloatArray, unsolved: IntArray) -> FloatArray:
        # The root finder passes only the points that have not converged, but pumps and components need all points.
        all_flows = np.zeros(points)
        all_flows[unsolved] = flow
        subset = network.at_points(unsolved)
        element_flows = subset.carried(natural_split(subset, flow))
        field_drop = subset.circuit_ranges.along_paths(subset.losses(element_flows)).mean(axis=0)
        component_drop = sum(component_losses(loop.operating_point, all_flows).values(), np.zeros(points))
        # The square roots of both curves are nearly straight lines, which halves the number of iterations.
        return floats(np.sqrt(pumps.available(all_flows)[unsolved]) - np.sqrt(field_drop + component_drop[unsolved]))

    bracket = np.zeros(points), pumps.flow_at(np.zeros(points), pumps.pump.speed)
    root = find_root(pressure_surplus, bracket, args=(np.arange(points),), tolerances={"xrtol": 1e-11, "fatol": 1e-8})
    if not np.all(root.success):
        raise SolverError("The pump's operating point was not found. Check pump.curve, or give a flow in [operation].")
    return floats(root.x)


@lru_cache(maxsize=32)
def _fitted_curve(datasheet: tuple[CurvePoint, ...], density: float) -> PumpCurve:
    """Check the points of a datasheet and fit a curve to them. `density`, in kg/m³, converts a head to a pressure."""
    rows = [
        (row.volume_flow, row.pressure if row.head is None else row.head * density * GRAVITY, row.power, row.efficiency)
        for row in sorted(datasheet, key=lambda row: row.volume_flow)
    ]
    flow, pressure, power, efficiency = np.array(rows, dtype=float).T
    require(
        (pressure[:-1] > 0).all() and pressure[-1] < min(pressure[0], pressure[-2]),
        "pump.curve: the head must fall as the flow rises, and only the last point may have a head of 0.",
    )
    require(
        ~(flow * pressure > power)[:, None],
        "pump.curve: at {flow:.4g} l/s the hydraulic power is above the electric power of {power:.4g} W, which is "
        "impossible. Check the values and units of this point.",
        flow=1000 * flow[:, None],
        power=power[:, None],
    )
    curve = fit_curve(flow, pressure, power, efficiency)
    require(
        (np.isnan(power).all() and np.isnan(efficiency).all()) or not np.isnan(curve.power[0]),
        "pump.curve: give the power or the efficiency at two points or more, or at none. "
        "An efficiency counts only where both the flow and the head are above 0.",
    )
    require(
        (curve.pressure[:-1] > 0).all(),
        "pump.curve: the fitted head falls to zero between the given points. Add a point between them.",
    )
    return curve
