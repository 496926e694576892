"""What a district's source, surroundings and consumers do at each time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.district.district import District, consumer_names
from ghxlab.model.district.signals import Signal, samples
from ghxlab.physics.pipes.insulation import seasonal_swing
from ghxlab.size_limits import MAX_CONSUMER_STEPS, MAX_STEPS

_KEYS = ("load", "mass_flow", "return_temperature", "delta_t", "bypass_flow")
_SPARE_FLOW, _LEAST_SPREAD = 3.0, 5.0
_FLOW_SAMPLES = 102  # 101 intervals: a prime number, so that the samples do not all fall on one hour of the day


@dataclass(frozen=True)
class Curve:
    """Linear between its samples."""

    times: FloatArray
    values: FloatArray

    def at(self, times: FloatArray) -> FloatArray:
        return floats(np.interp(times, self.times, self.values))

    def within(self, start: float, end: float) -> "Curve":
        part = slice(np.searchsorted(self.times, start, "right"), np.searchsorted(self.times, end, "left"))
        return Curve(self.times[part], self.values[part])

    def refined(self, times: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
        """At these times and at its own between them, and where among those the given ones stand."""
        own = self.within(times[0], times[-1])
        order = np.argsort(np.concatenate([own.times, times]), kind="stable")
        places = np.flatnonzero(order >= len(own.times))
        return np.concatenate([own.times, times])[order], np.concatenate([own.values, self.at(times)])[order], places

    def means(self, times: FloatArray) -> FloatArray:
        """Between each time and the next."""
        if len(self.times) == 1:
            return np.full(len(times) - 1, self.values[0])
        fine, values, places = self.refined(times)
        return floats(np.add.reduceat(np.diff(fine) * (values[1:] + values[:-1]) / 2, places[:-1]) / np.diff(times))


@dataclass(frozen=True)
class Demand:
    """What one consumer asks for: a load or a mass flow, and a return temperature or a temperature difference."""

    amount: Curve  # of a share, the load that is shared
    is_load: bool
    setting: Curve
    has_return_temperature: bool


_NOTHING = Curve(np.zeros(1), np.zeros(1))


class Schedule:
    def __init__(self, district: District, results: Results) -> None:
        run, self._district, self._curves = district.simulation, district, dict[Any, Curve]()
        self.dates: dict[str, str] = {}  # of the first sample of each dated series
        self.step = needed(run.step, "simulation.step", 'give one, such as "15 min"')
        self.duration = needed(run.duration, "simulation.duration", 'give one, such as "24 h"')
        steps = round(self.duration / self.step)
        require(
            steps > 0 and abs(steps * self.step / self.duration - 1) < 1e-9,
            "simulation.duration must be a whole number of steps",
        )
        require(bool(district.consumers), "consumers is missing; a network needs at least one")
        count = steps * len(district.consumers)
        require(steps <= MAX_STEPS, f"simulation: {steps:,} steps are more than the {MAX_STEPS:,} that are allowed")
        require(
            count <= MAX_CONSUMER_STEPS,
            f"consumers times steps make {count:,}, and {MAX_CONSUMER_STEPS:,} are allowed",
        )
        self.times = floats(self.step * np.arange(steps + 1))
        self.names = consumer_names(district)
        self.consumers = [each.with_defaults(district.consumer) for each in district.consumers]
        self.supply = self._supply()
        self._asked = [self._asked_of(name, values) for name, values in zip(self.names, self.consumers, strict=True)]
        shares = sum(values.get("share", 0) for values in self.consumers)
        template = f"The consumers' shares add up to {100 * shares:.4g} % of source.load."
        results.flag("unused_input", district.source.load is not None and abs(shares - 1) > 0.005, template)

    def asked(self, times: FloatArray, as_means: bool) -> FloatArray:
        """[time or step, key, consumer], with NaN for what a consumer does not state, but 0 for no bypass."""
        asked, known = np.full((len(_KEYS), len(self.names), len(times) - as_means), np.nan), dict[int, FloatArray]()
        asked[4] = 0.0
        for consumer, rows in enumerate(self._asked):
            for row, (curve, factor) in rows.items():
                if id(curve) not in known:
                    known[id(curve)] = curve.means(times) if as_means else curve.at(times)
                asked[row, consumer] = factor * known[id(curve)]
        return np.ascontiguousarray(asked.transpose(2, 0, 1))

    def demands(self) -> list[tuple[str, Curve]]:
        """Each distinct load or flow, under the key of a consumer that has it."""
        distinct = {
            id(rows[row][0]): (f"consumers.{name}.{_KEYS[row]}", rows[row][0])
            for name, rows in zip(self.names, self._asked, strict=True)
            for row in rows.keys() & {0, 1, 4}
        }
        return list(distinct.values())

    def each_demand(self) -> Iterator[Demand]:
        for rows in self._asked:
            amount, factor = rows[0] if 0 in rows else rows[1]
            yield Demand(amount if factor else _NOTHING, 0 in rows, rows[2 if 2 in rows else 3][0], 2 in rows)

    def ambient(self, times: FloatArray, as_means: bool) -> FloatArray:
        site = self._district.surroundings
        curve = self._curve(
            needed(site.temperature, "surroundings.temperature", "the pipes lose heat to it"),
            "surroundings.temperature",
        )
        depth, diffusivity = 0.0, 1.0
        if site.yearly_amplitude and site.soil_conductivity is not None and site.depth is not None:
            capacity = needed(
                site.soil_volumetric_heat_capacity, "surroundings.soil_volumetric_heat_capacity", "it damps the seasons"
            )
            depth, diffusivity = site.depth, site.soil_conductivity / capacity
        middles = (times[1:] + times[:-1]) / 2 if as_means else times
        swing = seasonal_swing(middles - 86400 * site.coldest_day, depth, diffusivity)
        return (curve.means(times) if as_means else curve.at(times)) + site.yearly_amplitude * swing

    def typical(self) -> tuple[float, float]:
        """The supply and return temperatures at which the fluid's constant properties are taken."""
        supply = float(self.supply.means(self.times[[0, -1]])[0])
        returns = [rows[2][0].values.mean() if 2 in rows else supply - rows[3][0].values.mean() for rows in self._asked]
        return supply, float(np.mean(returns))

    def peak_flows(self, heat_capacity: float) -> FloatArray:
        """Of each consumer, if its peak came with the coolest supply."""
        peaks, coolest = [], self.supply.at(self.times).min()
        for rows in self._asked:
            spread = (
                max(coolest - rows[2][0].values.max(), _LEAST_SPREAD)
                if 2 in rows
                else max(rows[3][0].values.min(), 1.0)
            )
            curve, factor = rows[0] if 0 in rows else rows[1]
            peaks.append(factor * np.abs(curve.values).max() / (heat_capacity * spread if 0 in rows else 1))
        return floats(peaks)

    def sampled_flows(self, heat_capacity: float) -> FloatArray:
        """[time, consumer] at some times from the start on, with bypass, if the water arrived as warm as it is sent."""
        times = np.linspace(0, self.duration, _FLOW_SAMPLES)
        load, flow, back, spread, bypass = self.asked(times, False).transpose(1, 0, 2)
        spread = np.where(np.isnan(spread), self.supply.at(times)[:, None] - back, spread)
        return floats(np.where(np.isnan(load), np.abs(flow), load / (heat_capacity * np.maximum(spread, 1.0))) + bypass)

    def largest_bypass_flows(self) -> FloatArray:
        return floats([rows[4][0].values.max() if 4 in rows else 0.0 for rows in self._asked])

    def most_flows(self, heat_capacity: float, results: Results) -> FloatArray:
        stated = floats([values.get("maximum_flow", np.nan) for values in self.consumers])
        if any(0 in rows and np.isnan(each) for rows, each in zip(self._asked, stated, strict=True)):
            results.assume("A consumer's valve passes at most three times the flow that its peak load needs.")
        return np.where(np.isnan(stated), _SPARE_FLOW * self.peak_flows(heat_capacity) + 1e-12, stated)

    def _curve(self, value: Signal | float, key: str) -> Curve:
        if isinstance(value, Signal) and value.start:
            self.dates[key] = value.start
        if value not in self._curves:
            times, values = samples(value)
            if isinstance(value, Signal) and (times[0] > 0 or times[-1] < self.duration * (1 - 1e-9)):
                span = f"{times[0] / 3600:.6g} to {times[-1] / 3600:.6g} h"
                require(
                    False,
                    "{key} runs from " + span + f", but the simulation from 0 to {self.duration / 3600:.6g} h",
                    key=key,
                )
            self._curves[value] = Curve(times, values)
        return self._curves[value]

    def _supply(self) -> Curve:
        source = self._district.source
        if not source.supply_curve:
            key = "source.supply_temperature"
            return self._curve(needed(source.supply_temperature, key, "give it, or a supply_curve"), key)
        key = "source.outdoor_temperature"
        times, outdoor, _ = self._curve(
            needed(source.outdoor_temperature, key, "the supply_curve follows it"), key
        ).refined(self.times)
        rows = sorted((row.outdoor_temperature, row.supply_temperature) for row in source.supply_curve)
        return Curve(times, floats(np.interp(outdoor, *floats(rows).T)))

    def _asked_of(self, name: str, values: dict[str, Any]) -> dict[int, tuple[Curve, float]]:
        rows = {
            row: (self._curve(values[key], f"consumers.{name}.{key}"), 1.0)
            for row, key in enumerate(_KEYS)
            if key in values
        }
        if "share" in values:
            load = needed(self._district.source.load, "source.load", f"consumers.{name}.share is a share of it")
            rows[0] = self._curve(load, "source.load"), values["share"]
        needed(rows.get(0) or rows.get(1), f"consumers.{name}.load", "give it, or mass_flow, or share")
        needed(rows.get(2) or rows.get(3), f"consumers.{name}.return_temperature", "give it, or delta_t")
        is_single = len(self._district.pipes) == len(self.names) == 1 and values["node"] != self._district.source.node
        if 1 in rows and rows[1][0].values.min() < 0 and not (is_single and 2 in rows):
            raise InputError(
                f"consumers.{name}.mass_flow is negative; only a single pipe takes reversed flow, "
                "which its one consumer feeds at its return_temperature"
            )
        if 1 in rows and 4 in rows and rows[1][0].values.min() < 0 and rows[4][0].values.any():
            raise InputError(f"consumers.{name}: a bypass_flow cannot be combined with a negative mass_flow")
        return rows
