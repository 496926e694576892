"""A function of time, and the demand of one consumer as such functions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats

_MINIMUM_DESIGN_DELTA_T = 5.0  # K; keeps the flow of the peak load finite if the supply is at times too cold


@dataclass(frozen=True)
class Curve:
    """A function of time that is linear between its samples. With a single sample, it is a constant."""

    times: FloatArray  # s, [sample]; a time that appears twice marks a jump
    values: FloatArray  # in SI units, [sample]

    @cached_property
    def lowest(self) -> float:
        return self._summary(np.min)

    @cached_property
    def highest(self) -> float:
        return self._summary(np.max)

    @cached_property
    def mean_of_samples(self) -> float:
        return self._summary(np.mean)

    def _summary(self, reduce: Callable[[FloatArray], Any]) -> float:
        # A large network has thousands of constants, for which numpy's reductions are slow.
        return float(self.values[0] if len(self.values) == 1 else reduce(self.values))

    def at(self, times: FloatArray) -> FloatArray:
        return floats(np.interp(times, self.times, self.values))

    def within(self, start: float, end: float) -> "Curve":
        """Return the samples that lie strictly between two times."""
        inside = slice(np.searchsorted(self.times, start, "right"), np.searchsorted(self.times, end, "left"))
        return Curve(self.times[inside], self.values[inside])

    def merged_with(self, times: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
        """Merge these times with the curve's own samples between them.

        Return the merged times, the values at them, and the positions of the given times among them.
        """
        own = self.within(times[0], times[-1])
        all_times = np.concatenate([own.times, times])
        all_values = np.concatenate([own.values, self.at(times)])
        order = np.argsort(all_times, kind="stable")
        return all_times[order], all_values[order], np.flatnonzero(order >= len(own.times))

    def means(self, times: FloatArray) -> FloatArray:
        """Return the exact mean between each time and the next."""
        if len(self.times) == 1:
            return np.full(len(times) - 1, self.values[0])
        merged_times, values, positions = self.merged_with(times)
        areas = np.diff(merged_times) * (values[1:] + values[:-1]) / 2
        return floats(np.add.reduceat(areas, positions[:-1]) / np.diff(times))


@dataclass(frozen=True)
class Demand:
    """What one consumer asks for: a load or a mass flow, and a return temperature or a temperature difference ΔT."""

    name: str  # of the consumer
    curves: dict[str, Curve]  # by the consumer's keys; with a share, "load" is the whole load of the source
    share: float  # the factor on the load; 1 unless the consumer has a `share`
    says_cooling: bool = (
        False  # whether it has a cooling_load or a temperature_rise, which are its "load" and "delta_t"
    )
    heat_sign: float = 1.0  # that of its network: 1 if the consumers take heat from the water, and -1 in cooling

    @property
    def has_load(self) -> bool:
        return "load" in self.curves

    @property
    def has_return_temperature(self) -> bool:
        return "return_temperature" in self.curves

    @property
    def load_or_flow(self) -> Curve:
        """The load in W, before the share is applied, or else the mass flow in kg/s."""
        return self.curves["load" if self.has_load else "mass_flow"]

    @property
    def return_or_delta_t(self) -> Curve:
        """The return temperature in °C, or else ΔT in K."""
        return self.curves["return_temperature" if self.has_return_temperature else "delta_t"]

    def mean_return_temperature(self, supply_temperature: float) -> float:
        """Return the mean of the return temperatures that the consumer gives with this supply, in °C."""
        mean = self.return_or_delta_t.mean_of_samples
        return mean if self.has_return_temperature else supply_temperature - self.heat_sign * mean

    def peak_flow(self, coldest_supply: float, warmest_supply: float, heat_capacity: float) -> float:
        """Return the mass flow without the bypass, in kg/s, if the peak load came together with the smallest ΔT."""
        amount = self.load_or_flow
        peak = self.share * max(amount.highest, -amount.lowest)
        if not self.has_load:
            return peak
        curve = self.return_or_delta_t
        if not self.has_return_temperature:
            delta_t = max(curve.lowest, 1.0)
        elif self.heat_sign > 0:
            delta_t = max(coldest_supply - curve.highest, _MINIMUM_DESIGN_DELTA_T)
        else:
            # Chilled water may be designed for less than the minimum.
            minimum = min(max(curve.highest - coldest_supply, 0.5), _MINIMUM_DESIGN_DELTA_T)
            delta_t = max(curve.lowest - warmest_supply, minimum)
        return float(peak / (heat_capacity * delta_t))
