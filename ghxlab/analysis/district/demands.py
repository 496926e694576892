"""A function of time, and the demands of the consumers as such functions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray, IntArray, floats

# The keys of a consumer that may be series, in the order of the rows that the kernel takes.
DEMAND_KEYS = ("load", "mass_flow", "return_temperature", "delta_t", "bypass_flow")
_MINIMUM_DESIGN_DELTA_T = 5.0  # K; keeps the flow of the peak load finite if the supply is at times too cold


@dataclass(frozen=True)
class Curve:
    """A function of time that is linear between its samples. With a single sample, it is a constant."""

    times: FloatArray  # s, [sample]; a time that appears twice marks a jump
    values: FloatArray  # in SI units, [sample]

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


class Demand(NamedTuple):
    """What one consumer asks for: a load or a mass flow, and a return temperature or a temperature difference ΔT."""

    name: str  # of the consumer
    curves: dict[str, Curve]  # by the consumer's keys; with a share, "load" is the whole load of the source
    share: float  # the factor on the load; 1 unless the consumer has a `share`
    says_cooling: bool  # whether it has a cooling_load or a temperature_rise, which are its "load" and "delta_t"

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


class DemandTable:
    """The demands of all consumers as arrays. A curve that several of them share is evaluated only once.

    Attributes
    ----------
    lowest, highest : the extremes of each curve's samples, as [key, consumer], with the keys of `DEMAND_KEYS`.
    """

    def __init__(self, demands: Sequence[Demand]) -> None:
        # Consumers of one kind share their dictionary of curves.
        kinds = {id(demand.curves): demand.curves for demand in demands}
        curves = list({id(curve): curve for kind in kinds.values() for curve in kind.values()}.values())
        # Each curve has a column of values. Column 0 holds NaN and column 1 holds 0, for the keys that are not given.
        column_of = {id(curve): column for column, curve in enumerate(curves, start=2)}
        by_kind = [
            [column_of[id(kind[key])] if key in kind else int(key == "bypass_flow") for kind in kinds.values()]
            for key in DEMAND_KEYS
        ]
        numbers = {kind: number for number, kind in enumerate(kinds)}
        self._columns: IntArray = np.array(by_kind, np.intp).take([numbers[id(each.curves)] for each in demands], 1)
        self._constants = floats([np.nan, 0.0, *(curve.values[0] for curve in curves)])
        self._series = {column_of[id(curve)]: curve for curve in curves if len(curve.times) > 1}
        self._shares = floats([demand.share for demand in demands])
        self.lowest, self.highest, self._mean = self._evaluated(3, _lowest_highest_and_mean)

    def at(self, times: FloatArray) -> FloatArray:
        """Return the demands at these times, as [time, key, consumer]."""
        return self._evaluated(len(times), lambda curve: curve.at(times))

    def means(self, times: FloatArray) -> FloatArray:
        """Return the mean demands between each time and the next, as [time, key, consumer]."""
        return self._evaluated(len(times) - 1, lambda curve: curve.means(times))

    def mean_return_temperatures(self, supply_temperature: float, heat_sign: float) -> FloatArray:
        """Return the mean of the return temperatures that each consumer gives with this supply, in °C."""
        _, _, returning, delta_t, _ = self._mean
        return floats(np.where(np.isnan(returning), supply_temperature - heat_sign * delta_t, returning))

    def peak_flows(self, coldest: float, warmest: float, heat_capacity: float, heat_sign: float) -> FloatArray:
        """Return the mass flows without bypass, in kg/s, if each peak load came together with the smallest ΔT.

        `coldest` and `warmest` are the extremes of the supply temperature, in °C.
        """
        _, lowest_flow, lowest_return, lowest_delta_t, _ = self.lowest
        peak_load, highest_flow, highest_return, _, _ = self.highest
        if heat_sign > 0:
            to_return = np.maximum(coldest - highest_return, _MINIMUM_DESIGN_DELTA_T)
        else:
            # Chilled water may be designed for less than the minimum.
            minimum = np.clip(highest_return - coldest, 0.5, _MINIMUM_DESIGN_DELTA_T)
            to_return = np.maximum(lowest_return - warmest, minimum)
        delta_t = np.where(np.isnan(to_return), np.maximum(lowest_delta_t, 1.0), to_return)
        given_flow = np.maximum(highest_flow, -lowest_flow)
        return floats(np.where(np.isnan(peak_load), given_flow, peak_load / (heat_capacity * delta_t)))

    def _evaluated(self, count: int, evaluate: Callable[[Curve], FloatArray]) -> FloatArray:
        """Return `count` values of each demand. For a constant, each is that constant."""
        values = np.tile(self._constants, (count, 1))
        for column, curve in self._series.items():
            values[:, column] = evaluate(curve)
        table = values.take(self._columns, axis=1)
        table[:, DEMAND_KEYS.index("load")] *= self._shares
        return table


def _lowest_highest_and_mean(curve: Curve) -> FloatArray:
    return floats([curve.values.min(), curve.values.max(), curve.values.mean()])
