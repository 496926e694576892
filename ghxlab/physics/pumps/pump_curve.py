"""A pump's curve from a few datasheet points, and the affinity laws."""

from dataclasses import dataclass

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats, ratio

_SAMPLES = 2001
_OVERSHOOT = 0.005


@dataclass(frozen=True)
class PumpCurve:
    """One pump at full speed, finely sampled from no flow to no pressure. `power` is NaN if unknown.

    At the share s of full speed, flow scales with s, pressure with s² and power with s³.
    """

    flow: FloatArray
    pressure: FloatArray
    power: FloatArray

    def pressure_at(self, flow: Floats, speed: Floats) -> FloatArray:
        return floats(speed**2 * np.interp(ratio(flow, speed), self.flow, self.pressure))

    def power_at(self, flow: Floats, speed: Floats) -> FloatArray:
        return floats(speed**3 * np.interp(ratio(flow, speed), self.flow, self.power))

    def flow_at(self, pressure: Floats, speed: Floats) -> FloatArray:
        """Of a curve with a hump, the larger flow."""
        falling = np.maximum.accumulate(self.pressure[::-1])
        return floats(speed * np.interp(ratio(pressure, speed**2), falling, self.flow[::-1]))

    def speed_for(self, flow: Floats, pressure: Floats) -> FloatArray:
        """Similar duties share pressure / flow², which fixes the like point at full speed."""

        def polar(flow: Floats, pressure: Floats) -> tuple[FloatArray, FloatArray]:
            across, up = flow / self.flow[-1], np.sqrt(pressure / self.pressure.max())
            return np.arctan2(across, up), np.hypot(across, up)

        angle, radius = polar(flow, pressure)
        return floats(radius / np.interp(angle, *polar(self.flow, self.pressure)))


def fit_curve(flow: FloatArray, pressure: FloatArray, power: FloatArray, efficiency: FloatArray) -> PumpCurve:
    """From points in the order of their flows, whose pressure falls at the end; NaN marks what a point lacks."""
    if len(flow) == 2:
        drop = (pressure[0] - pressure[1]) / (flow[1] ** 2 - flow[0] ** 2)
        samples = np.linspace(0, np.sqrt(pressure[0] / drop + flow[0] ** 2), _SAMPLES)
        pressures = pressure[0] - drop * (samples**2 - flow[0] ** 2)
    else:
        near_end = _through(flow, pressure, flow[-1] * np.array([1 - 1e-6, 1.0]))
        fall = max(-np.diff(near_end)[0] / (1e-6 * flow[-1]), (pressure[-2] - pressure[-1]) / (flow[-1] - flow[-2]))
        samples = np.linspace(0, flow[-1] + pressure[-1] / fall, _SAMPLES)
        # Past the last point the curve goes on straight; before the first it is taken as level.
        inside = _through(flow, pressure, np.clip(samples, flow[0], flow[-1]))
        pressures = inside - fall * np.maximum(samples - flow[-1], 0)
    pressures = np.maximum(pressures, 0.0)
    power = np.where(np.isnan(power), ratio(flow * pressure, efficiency, np.nan), power)
    known = power > 0
    if known.sum() < 2:
        return PumpCurve(samples, pressures, np.full(_SAMPLES, np.nan))
    powers = _through(flow[known], power[known], np.clip(samples, flow[known][0], flow[known][-1]))
    return PumpCurve(samples, pressures, np.maximum(powers, samples * pressures))


def _through(x: FloatArray, y: FloatArray, at: FloatArray) -> FloatArray:
    """The line or parabola through two or three points; where that overshoots, or through more, a monotone spline."""
    if len(x) <= 3:
        parabola = np.polynomial.Polynomial.fit(x, y, len(x) - 1)
        between = parabola(np.linspace(x[0], x[-1], 101))
        if np.abs(between - np.clip(between, y.min(), y.max())).max() <= _OVERSHOOT * y.max():
            return floats(parabola(at))
    # Imported here: it would slow every start.
    from scipy.interpolate import PchipInterpolator

    return floats(PchipInterpolator(x, y)(at))


def proportional_pressure(flow: Floats, set_flow: Floats, set_pressure: Floats) -> Floats:
    """The usual control line: the set pressure at the set flow, and half of it at no flow."""
    return set_pressure * (1 + flow / set_flow) / 2
