"""The inputs of a district that change with time: the supply temperature, the surroundings and the demands."""

from functools import partial
from typing import Any

import numpy as np

from ghxlab.analysis.district.cooling import check_delta_t, decide_cooling
from ghxlab.analysis.district.demands import DEMAND_KEYS, Curve, Demand, DemandTable
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.district.district import District, consumer_names, consumer_values, source_key, sources_of
from ghxlab.model.district.signals import Signal, samples
from ghxlab.physics.pipes.insulation import seasonal_swing
from ghxlab.size_limits import MAX_CONSUMER_STEPS, MAX_STEPS

# Each of these keys takes the row of another, and says that the consumer is cooled.
_COOLING_KEYS = {"cooling_load": "load", "temperature_rise": "delta_t"}
_FEED_KEYS = ("load", "mass_flow")
_VALVE_RESERVE = 3.0  # by default, a fully open valve passes this many times the flow of the peak load
_FLOW_SAMPLES = 102  # 101 intervals: a prime number, so that the samples do not all fall on one hour of the day


class Schedule:
    """The time steps of a district's simulation, and the value of every input at each time.

    Attributes
    ----------
    step : the time step, in s.
    duration : the simulated time, in s.
    times : the instants 0, step, 2 step and so on up to the duration, in s.
    names : the name of each consumer.
    consumers : each consumer's keys and values, including the shared ones.
    demands : what each consumer asks for.
    supply : the supply temperature of the source that holds the pressure, in °C.
    supplies : that of each source, in the order of `sources_of`.
    feeds : what each source feeds, under the key "load" or "mass_flow". The first source has neither.
    cools : whether this is a cooling network.
    heat_sign : 1 if the consumers take heat from the water, and -1 in a cooling network.
    start_dates : the date of the first sample of each dated series, by its key.
    """

    def __init__(self, district: District, results: Results) -> None:
        self._district = district
        self._curves: dict[Signal | float, Curve] = {}  # so that equal series share one curve, and are evaluated once
        self.start_dates: dict[str, str] = {}
        self.step = needed(district.simulation.step, "simulation.step", 'give a time step such as "15 min"')
        self.duration = needed(district.simulation.duration, "simulation.duration", 'give a duration such as "24 h"')
        self.times = floats(self.step * np.arange(self._checked_step_count() + 1))
        self.names = consumer_names(district)
        self.consumers = consumer_values(district)
        sources = sources_of(district)
        self.supply = self._supply_curve(0, results)
        self.supplies = [self.supply, *(self._supply_curve(number, results) for number in range(1, len(sources)))]
        self.feeds = [self._feed(number) for number in range(len(sources))]
        self.demands = self._demands()
        self.cools = decide_cooling(self.demands, self.supply, self.times, results)
        self.heat_sign = -1.0 if self.cools else 1.0
        self._table = DemandTable(self.demands)
        total_share = self.column("share", 0.0).sum()
        results.flag(
            "unused_input",
            sources[0].load is not None and abs(total_share - 1) > 0.005,
            f"The consumers' shares add up to {100 * total_share:.4g} % of {{key}}.load, not to 100 %.",
            key=source_key(district),
        )

    def check_delta_t(self, freezing_point: float, results: Results) -> None:
        """Refuse or flag a ΔT that takes heat from water so cold that it may be meant for cooling."""
        if not self.cools:
            ambient = partial(self.ambient, as_means=False)
            check_delta_t(self.demands, self.supply, self.times, ambient, freezing_point, results)

    def column(self, key: str, default: float = np.nan) -> FloatArray:
        """Return each consumer's value of a key that is a single number, or the default where it is not given."""
        return floats([values.get(key, default) for values in self.consumers])

    def demand_table(self, times: FloatArray, *, as_means: bool) -> FloatArray:
        """Return the demands at these times, or their means between these times, as [time, key, consumer].

        The keys are load, mass_flow, return_temperature, delta_t and bypass_flow, in SI units. A value that is not
        given is NaN, except that the bypass flow is then 0.
        """
        return self._table.means(times) if as_means else self._table.at(times)

    def feed_table(self, times: FloatArray, *, as_means: bool) -> FloatArray:
        """Return what the sources feed at these times, or its means between these times, as [time, key, source].

        The keys are load, in W, and mass_flow, in kg/s. A value that is not given is NaN.
        """
        table = np.full((len(times) - 1 if as_means else len(times), len(_FEED_KEYS), len(self.feeds)), np.nan)
        for number, feed in enumerate(self.feeds):
            for key, curve in feed.items():
                table[:, _FEED_KEYS.index(key), number] = curve.means(times) if as_means else curve.at(times)
        return table

    def loads_and_flows(self) -> list[tuple[str, Curve]]:
        """Return each distinct load, mass flow and bypass flow, with the key of one consumer or source that has it."""
        distinct = {
            id(demand.curves[key]): (f"consumers.{demand.name}.{key}", demand.curves[key])
            for demand in {id(each.curves): each for each in self.demands}.values()
            for key in ("load", "mass_flow", "bypass_flow")
            if key in demand.curves
        }
        for number, feed in enumerate(self.feeds):
            distinct |= {
                id(curve): (f"{source_key(self._district, number)}.{key}", curve) for key, curve in feed.items()
            }
        return list(distinct.values())

    def ambient(self, times: FloatArray, *, as_means: bool) -> FloatArray:
        """Return the temperature around the pipes at these times, or its means between these times, in °C."""
        site = self._district.surroundings
        curve = self._needed_curve(site.temperature, "surroundings.temperature", "the pipes' heat loss depends on it")
        depth = 0.0  # without soil, the seasons are neither damped nor delayed
        diffusivity = 1.0
        if site.yearly_amplitude and site.soil_conductivity is not None and site.depth is not None:
            purpose = "it sets how much the soil damps the seasons"
            capacity = needed(site.soil_volumetric_heat_capacity, "surroundings.soil_volumetric_heat_capacity", purpose)
            depth = site.depth
            diffusivity = site.soil_conductivity / capacity
        instants = (times[1:] + times[:-1]) / 2 if as_means else times
        swing = seasonal_swing(instants - 86400 * site.coldest_day, depth, diffusivity)
        return (curve.means(times) if as_means else curve.at(times)) + site.yearly_amplitude * swing

    def typical_temperatures(self) -> tuple[float, float]:
        """Return the mean supply and return temperatures, in °C, at which the fluid's constant properties are taken.

        Both are means over time. In the return temperature, all consumers count equally.
        """
        supply = float(self.supply.means(self.times[[0, -1]])[0])
        return supply, float(self.mean_return_temperatures(supply).mean())

    def mean_return_temperatures(self, supply_temperature: float) -> FloatArray:
        """Return the mean of the return temperatures that each consumer gives with this supply, in °C."""
        return self._table.mean_return_temperatures(supply_temperature, self.heat_sign)

    def peak_flows(self, heat_capacity: float) -> FloatArray:
        """Return each consumer's mass flow without its bypass, in kg/s, if its peak came with the worst supply."""
        supply = floats([curve.at(self.times) for curve in self.supplies])
        return self._table.peak_flows(supply.min(), supply.max(), heat_capacity, self.heat_sign)

    def peak_bypass_flows(self) -> FloatArray:
        """Return each consumer's highest bypass flow, in kg/s."""
        return floats(self._table.highest[DEMAND_KEYS.index("bypass_flow")])

    def sampled_flows(self, heat_capacity: float) -> FloatArray:
        """Estimate the consumers' mass flows with their bypasses, in kg/s, as [time, consumer].

        The times are evenly spread from 0 to the end. The water is taken to arrive as warm as it leaves the source.
        """
        times = np.linspace(0, self.duration, _FLOW_SAMPLES)
        load, flow, return_temperature, delta_t, bypass = self.demand_table(times, as_means=False).transpose(1, 0, 2)
        to_return = self.heat_sign * (self.supply.at(times)[:, None] - return_temperature)
        delta_t = np.where(np.isnan(delta_t), to_return, delta_t)
        flow_for_load = load / (heat_capacity * np.maximum(delta_t, 1.0))
        return floats(np.where(np.isnan(load), np.abs(flow), flow_for_load) + bypass)

    def maximum_flows(self, heat_capacity: float, results: Results) -> FloatArray:
        """Return the mass flow through each consumer's fully open valve, in kg/s."""
        given = self.column("maximum_flow")
        if (np.isnan(given) & ~np.isnan(self._table.highest[DEMAND_KEYS.index("load")])).any():
            results.assume("A consumer's valve passes at most three times the flow that its peak load needs.")
        return np.where(np.isnan(given), _VALVE_RESERVE * self.peak_flows(heat_capacity) + 1e-12, given)

    def _checked_step_count(self) -> int:
        steps = round(self.duration / self.step)
        consumers = len(self._district.consumers)
        require(
            steps > 0 and abs(steps * self.step / self.duration - 1) < 1e-9,
            f"simulation.duration must be a whole number of steps, but {self.duration:.10g} s is "
            f"{self.duration / self.step:.10g} steps of {self.step:.10g} s.",
        )
        require(consumers > 0, "consumers is missing. A heat network needs at least one consumer.")
        require(
            steps <= MAX_STEPS,
            f"simulation: this duration and this step make {steps:,} steps, but at most {MAX_STEPS:,} are allowed. "
            "Choose a shorter duration or a longer step.",
        )
        require(
            steps * consumers <= MAX_CONSUMER_STEPS,
            f"The number of consumers times the number of steps is {steps * consumers:,}, but at most "
            f"{MAX_CONSUMER_STEPS:,} is allowed. Shorten simulation.duration, or choose a longer simulation.step.",
        )
        return steps

    def _curve(self, value: Signal | float, key: str) -> Curve:
        """Return a constant or a series as a curve, and refuse a series that does not cover the whole duration."""
        if isinstance(value, Signal) and value.start:
            self.start_dates[key] = value.start
        if (curve := self._curves.get(value)) is None:
            times, values = samples(value)
            if isinstance(value, Signal):
                require(
                    times[0] <= 0 and times[-1] >= self.duration * (1 - 1e-9),
                    f"{{key}} runs from {times[0] / 3600:.6g} to {times[-1] / 3600:.6g} h, but it must cover the whole "
                    f"simulation, from 0 to {self.duration / 3600:.6g} h.",
                    key=key,
                )
            curve = self._curves[value] = Curve(times, values)
        return curve

    def _needed_curve(self, value: Signal | float | None, key: str, purpose: str) -> Curve:
        return self._curve(needed(value, key, purpose), key)

    def _supply_curve(self, number: int, results: Results) -> Curve:
        """Return a source's supply temperature, as it is given or as it follows from the outdoor temperature."""
        source = sources_of(self._district)[number]
        key = source_key(self._district, number)
        if not source.supply_curve:
            if number and source.supply_temperature is None:
                results.assume("A source without a supply temperature has that of the source that holds the pressure.")
                return self.supply
            return self._needed_curve(
                source.supply_temperature, f"{key}.supply_temperature", "give it or a supply_curve"
            )
        weather = source.outdoor_temperature
        if weather is None:  # the weather is the same at all sources
            weather = sources_of(self._district)[0].outdoor_temperature
        outdoor = self._needed_curve(weather, f"{key}.outdoor_temperature", "the supply_curve needs it")
        times, outdoor_temperatures, _ = outdoor.merged_with(self.times)
        rows = sorted((row.outdoor_temperature, row.supply_temperature) for row in source.supply_curve)
        return Curve(times, floats(np.interp(outdoor_temperatures, *floats(rows).T)))

    def _feed(self, number: int) -> dict[str, Curve]:
        """Return the load or the mass flow that a source feeds, by its key. The first source feeds the rest."""
        given = sources_of(self._district)[number].given() if number else {}
        source = source_key(self._district, number)
        return {key: self._curve(given[key], f"{source}.{key}") for key in _FEED_KEYS if key in given}

    def _demands(self) -> list[Demand]:
        """Return each consumer's demand. Consumers that differ only in their share have the same curves."""
        keys = (*DEMAND_KEYS, *_COOLING_KEYS)
        first_of_kind: dict[tuple[Any, ...], Demand] = {}
        demands = []
        for name, values in zip(self.names, self.consumers, strict=True):
            kind = ("share" in values, *map(id, map(values.get, keys)))  # equal series may differ in their dates
            if (first := first_of_kind.get(kind)) is None:
                first = first_of_kind[kind] = self._demand(name, values)
            demands.append(Demand(name, first.curves, values.get("share", 1.0), first.says_cooling))
        return demands

    def _demand(self, name: str, values: dict[str, Any]) -> Demand:
        """Return a consumer's demand, and refuse one that is incomplete or has an impossible reversed flow."""
        district = self._district
        consumer = f"consumers.{name}"
        curves = {key: self._curve(values[key], f"{consumer}.{key}") for key in DEMAND_KEYS if key in values}
        cooling = {key: self._curve(values[key], f"{consumer}.{key}") for key in _COOLING_KEYS if key in values}
        if "load" in curves and "cooling_load" in cooling:
            # A table may well have both columns, with zeros in one of them.
            if not cooling["cooling_load"].values.any():
                del cooling["cooling_load"]
            elif curves["load"].values.any():
                raise InputError(
                    f"{consumer} has both a load and a cooling_load, but only a heat pump on a cold network can heat "
                    "and cool. Remove one of them. For a changeover, simulate each season on its own."
                )
        curves |= {_COOLING_KEYS[key]: curve for key, curve in cooling.items()}
        if "share" in values:
            curves["load"] = self._needed_curve(
                sources_of(district)[0].load, f"{source_key(district)}.load", f"{consumer}.share is a share of it"
            )
        needed(
            curves.get("load") or curves.get("mass_flow"),
            f"{consumer}.load",
            "give a load, a cooling_load, a mass_flow or a share",
        )
        needed(
            curves.get("return_temperature") or curves.get("delta_t"),
            f"{consumer}.return_temperature",
            "give a return_temperature or a delta_t",
        )
        if "mass_flow" in curves and curves["mass_flow"].values.min() < 0:
            is_single_pipe = (
                len(district.pipes) == len(self.names) == len(self.supplies) == 1
                and values["node"] != sources_of(district)[0].node
            )
            if not (is_single_pipe and "return_temperature" in curves):
                raise InputError(
                    f"{consumer}.mass_flow is negative, but only a single pipe with one consumer can have a reversed "
                    "flow. That consumer needs a return_temperature, at which it feeds the pipe."
                )
            if "bypass_flow" in curves and curves["bypass_flow"].values.any():
                raise InputError(f"{consumer}: a bypass_flow cannot be combined with a negative mass_flow.")
        return Demand(name, curves, values.get("share", 1.0), says_cooling=bool(cooling))
