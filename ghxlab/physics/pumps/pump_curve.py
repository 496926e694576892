"""A pump curve from a few datasheet points, and the affinity laws for other speeds.

At the relative speed s (1 is full speed), the affinity laws scale the flow with s, the pressure rise with s² and the
power with s³. They assume that the efficiency does not change, which is optimistic at low speeds.
"""

from dataclasses import dataclass

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats, ratio

_SAMPLES = 2001
_OVERSHOOT = 0.005  # by how much a parabola may leave the range of its points, relative to their largest value


@dataclass(frozen=True)
class PumpCurve:
    """The curve of one pump at full speed, finely sampled from zero flow to zero pressure rise.

    The methods take and return flows in m³/s, pressures in Pa, and the relative speed s.
    """

    flow: FloatArray  # m³/s, [sample], rising
    pressure: FloatArray  # Pa, [sample]
    power: FloatArray  # W, [sample]; NaN if the datasheet gives none

    def pressure_at(self, flow: Floats, speed: Floats) -> FloatArray:
        """Return the pressure rise s² Δp(V / s) at the flow V, where Δp is the curve at full speed."""
        return floats(speed**2 * np.interp(ratio(flow, speed), self.flow, self.pressure))

    def power_at(self, flow: Floats, speed: Floats) -> FloatArray:
        """Return the power s³ P(V / s) in W at the flow V, where P is the curve at full speed."""
        return floats(speed**3 * np.interp(ratio(flow, speed), self.flow, self.power))

    def flow_at(self, pressure: Floats, speed: Floats) -> FloatArray:
        """Return the flow at a pressure rise. If a curve with a hump has two such flows, return the larger."""
        falling = np.maximum.accumulate(self.pressure[::-1])
        return floats(speed * np.interp(ratio(pressure, speed**2), falling, self.flow[::-1]))

    def speed_for(self, flow: Floats, pressure: Floats) -> FloatArray:
        """Return the relative speed at which the pump delivers the flow V at the pressure rise Δp.

        V and √Δp are both proportional to the speed. In their plane, a change of speed thus moves an operating point
        along a ray from the origin. The speed is the point's radius, divided by that of the curve on the same ray.
        """

        def polar(flow: Floats, pressure: Floats) -> tuple[FloatArray, FloatArray]:
            across, up = flow / self.flow[-1], np.sqrt(pressure / self.pressure.max())
            return np.arctan2(across, up), np.hypot(across, up)

        angle, radius = polar(flow, pressure)
        return floats(radius / np.interp(angle, *polar(self.flow, self.pressure)))


def fit_curve(flow: FloatArray, pressure: FloatArray, power: FloatArray, efficiency: FloatArray) -> PumpCurve:
    """Return the pump curve through datasheet points. The way of interpolating is ghxlab's choice.

    The arrays are [point], sorted by flow: flow in m³/s, pressure rise in Pa, power in W, and efficiency from 0 to 1.
    A power or efficiency that is not given is NaN. The pressure must fall between the last two points.

    Two points give the parabola Δp = Δp₀ - k V², where V is the flow and Δp₀ the pressure rise at zero flow. More
    points are joined by `_interpolate`. The power is never taken to be less than the hydraulic power V Δp.
    """
    if len(flow) == 2:
        k = (pressure[0] - pressure[1]) / (flow[1] ** 2 - flow[0] ** 2)
        samples = np.linspace(0, np.sqrt(pressure[0] / k + flow[0] ** 2), _SAMPLES)
        pressures = pressure[0] - k * (samples**2 - flow[0] ** 2)
    else:
        near_end = _interpolate(flow, pressure, flow[-1] * np.array([1 - 1e-6, 1.0]))
        tangent_slope = -np.diff(near_end)[0] / (1e-6 * flow[-1])
        chord_slope = (pressure[-2] - pressure[-1]) / (flow[-1] - flow[-2])
        end_slope = max(tangent_slope, chord_slope)
        samples = np.linspace(0, flow[-1] + pressure[-1] / end_slope, _SAMPLES)
        # Past the last point the curve goes on straight; before the first it is taken as level.
        inside = _interpolate(flow, pressure, np.clip(samples, flow[0], flow[-1]))
        pressures = inside - end_slope * np.maximum(samples - flow[-1], 0)
    pressures = np.maximum(pressures, 0.0)
    power = np.where(np.isnan(power), ratio(flow * pressure, efficiency, np.nan), power)
    known = power > 0
    if known.sum() < 2:
        return PumpCurve(samples, pressures, np.full(_SAMPLES, np.nan))
    powers = _interpolate(flow[known], power[known], np.clip(samples, flow[known][0], flow[known][-1]))
    return PumpCurve(samples, pressures, np.maximum(powers, samples * pressures))


def _interpolate(x: FloatArray, y: FloatArray, at: FloatArray) -> FloatArray:
    """Interpolate by a line or parabola. If that overshoots, or for more than three points, use a monotone spline."""
    if len(x) <= 3:
        parabola = np.polynomial.Polynomial.fit(x, y, len(x) - 1)
        between = parabola(np.linspace(x[0], x[-1], 101))
        if np.abs(between - np.clip(between, y.min(), y.max())).max() <= _OVERSHOOT * y.max():
            return floats(parabola(at))
    # Imported here: it would slow every start.
    from scipy.interpolate import PchipInterpolator

    return floats(PchipInterpolator(x, y)(at))


def proportional_pressure(flow: Floats, set_flow: Floats, set_pressure: Floats) -> Floats:
    """Return the pressure rise, in Pa, that proportional-pressure control asks for at the flow V.

    Δp = Δp_set (1 + V / V_set) / 2, with the flows in m³/s. This is the usual control line: the set pressure Δp_set at
    the set flow V_set, and half of it at zero flow.
    """
    return set_pressure * (1 + flow / set_flow) / 2
