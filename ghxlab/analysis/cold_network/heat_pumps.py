"""The consumers of a cold network: the heat that each heat pump takes from the fluid, and its circulator's flow."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ghxlab.analysis.cold_network.time_steps import NetworkTimeline, Repeating, StepMeans
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.heat_pumps.added_loads import AddedLoads
from ghxlab.analysis.heat_pumps.backup import split_loads
from ghxlab.analysis.heat_pumps.ground_loads import NEEDED_FOR_BUILDING_LOADS, GivenLoads, note_loads
from ghxlab.analysis.heat_pumps.performance import HeatPumpPerformance
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, IntArray, ratio
from ghxlab.errors import InputError, require
from ghxlab.model.district.district import consumer_names, source_key, sources_of
from ghxlab.model.plant.heat_pump import Corrections, HeatPump
from ghxlab.model.plant.loads import BUILDING, Loads


@dataclass(frozen=True)
class NetworkHeatPump:
    """One consumer. Exactly one of `delta_t`, `mass_flow` and the heat pump's rated flow sets its flow."""

    name: str
    performance: HeatPumpPerformance
    heating: Repeating  # W; the part that the network is asked for, before the factor
    cooling: Repeating  # W
    factor: float  # on both loads
    is_building_side: bool  # whether the loads pass through the heat pump; otherwise they act on the fluid
    loads: Loads | None  # the section that gave the loads, if one did
    delta_t: Repeating | None  # K
    mass_flow: Repeating | None  # kg/s
    own_pressure_drop: float  # Pa, while the circulator runs
    pump_efficiency: float | None

    def asked(self, steps: IntArray) -> GivenLoads:
        """Return the loads in these steps."""
        heating, cooling = self.factor * self.heating.at(steps), self.factor * self.cooling.at(steps)
        return GivenLoads(steps, heating, cooling, self.performance, self.is_building_side, AddedLoads())


class Draw(NamedTuple):
    """What the heat pumps take from the network. Both arrays are [step, consumer]."""

    loads: FloatArray  # W; positive where heat is taken from the fluid
    flows: FloatArray  # kg/s


class HeatPumps:
    """All consumers of a cold network.

    Attributes
    ----------
    each : the consumers, in the order of the district's list.
    is_cut_off : whether closed pipes part the consumer from the first source, as [consumer].
    period : a number of steps within which all their series come up once.
    """

    def __init__(
        self,
        pipes: PipeArrays,
        timeline: NetworkTimeline,
        means: StepMeans,
        properties: PropertyTable,
        results: Results,
    ) -> None:
        district = pipes.district
        self._district, self._timeline, self._means, self._results = district, timeline, means, results
        self._fluid = properties.fluid
        self._hourly: dict[int, tuple[Repeating, Repeating]] = {}  # by the identity of a section of loads
        values = [each.with_defaults(district.consumer) for each in district.consumers]
        self.each = [self._read(name, own) for name, own in zip(consumer_names(district), values, strict=True)]
        self.is_cut_off = pipes.is_cut_off[pipes.consumer_node]
        series = [
            one for each in self.each for one in (each.heating, each.cooling, each.delta_t, each.mass_flow) if one
        ]
        self.period = max(len(each.values) * each.steps_per_value for each in series)
        self.period = max(self.period, timeline.steps_per_year)
        total_share = sum(own.get("share", 0.0) for own in values)
        results.flag(
            "unused_input",
            sources_of(district)[0].load is not None and abs(total_share - 1) > 0.005,
            f"The consumers' shares add up to {100 * total_share:.4g} % of {{key}}.load, not to 100 %.",
            key=source_key(district),
        )
        results.assume(
            "Each circulator runs for the whole of every step with a load, and adds no heat to the fluid. Heating and "
            "cooling of one consumer in the same step offset each other."
        )

    def asked(self, steps: IntArray) -> list[GivenLoads]:
        """Return each consumer's loads in these steps."""
        return [each.asked(steps) for each in self.each]

    def draw(self, asked: list[GivenLoads], inlet: FloatArray, heat_capacity: FloatArray, density: FloatArray) -> Draw:
        """Return the loads on the fluid and the flows, at these inlet temperatures in °C, as [step, consumer].

        The fluid's specific heat capacity in J/(kg K) and its density in kg/m³ are [step].
        """
        loads, flows = np.zeros((2, len(self.each), len(inlet)))
        inlets = np.ascontiguousarray(inlet.T)
        for number in np.flatnonzero(~self.is_cut_off):
            heat_pump, given = self.each[number], asked[number]
            loads[number] = load = given.ground_load(inlets[number])
            runs = given.heating + given.cooling > 0 if heat_pump.is_building_side else load != 0
            if heat_pump.delta_t is not None:
                key, setting = "delta_t", heat_pump.delta_t.at(given.running_steps)
                flows[number] = ratio(np.abs(load), heat_capacity * setting)
            elif heat_pump.mass_flow is not None:
                key, setting = "mass_flow", heat_pump.mass_flow.at(given.running_steps)
                flows[number] = runs * setting
            else:
                flows[number] = np.where(runs, density * float(heat_pump.performance.heat_pump.rated_flow or 0.0), 0.0)
                continue
            if (is_wrong := runs & (setting <= 0)).any():
                date = self._timeline.date(int(given.running_steps[is_wrong.argmax()]))
                raise InputError(
                    f"consumers.{heat_pump.name}.{key} is {setting[is_wrong][0]:.3g} in {date}, but it must be above 0 "
                    "in every step with a load."
                )
        return Draw(np.ascontiguousarray(loads.T), flows.T)

    def equivalent_inlets(
        self, inlet: FloatArray, draw: Draw, heat_capacity: FloatArray, density: FloatArray
    ) -> FloatArray:
        """Return the inlet temperatures at which the heat pumps would perform the same at their rated flows."""
        equivalent = inlet.copy()
        for number, each in enumerate(self.each):
            if (rating := each.performance.heat_pump).flow_sensitivity and rating.rated_flow:
                flow = draw.flows[:, number]
                delta_t = ratio(draw.loads[:, number], flow * heat_capacity)
                equivalent[:, number] -= rating.flow_sensitivity * delta_t * (1 - flow / density / rating.rated_flow)
        return equivalent

    def _read(self, name: str, values: dict[str, Any]) -> NetworkHeatPump:
        key = f"consumers.{name}"
        heat_pump: HeatPump = values.get("heat_pump") or HeatPump()
        loads: Loads | None = values.get("loads")
        heating, cooling = self._loads(key, values)
        is_building_side = loads is None or loads.side == BUILDING
        for cop, load in (("cop", heating), ("cooling_cop", cooling)):
            if is_building_side and load.values.any():
                needed(heat_pump.at(cop, 0.0), f"{key}.heat_pump.{cop}", NEEDED_FOR_BUILDING_LOADS)
        if heat_pump.flow_sensitivity or heat_pump.knows("pressure_drop"):
            purpose = "the pressure_drop and the flow_sensitivity refer to this flow"
            needed(heat_pump.rated_flow, f"{key}.heat_pump.rated_flow", purpose)
        delta_t, mass_flow = (
            self._means.of(values[each], f"{key}.{each}") if each in values else None
            for each in ("delta_t", "mass_flow")
        )
        if delta_t is None and mass_flow is None:
            require(
                heat_pump.rated_flow is not None,
                "{key}.delta_t is missing. Give it, a mass_flow or heat_pump.rated_flow, to set the circulator's flow.",
                key=key,
            )
            self._results.assume("A consumer without a delta_t or a mass_flow gets the rated_flow of its heat pump.")
        return NetworkHeatPump(
            name,
            HeatPumpPerformance(heat_pump, Corrections(), self._fluid),
            heating,
            cooling,
            factor=values.get("load_factor", 1.0) * values.get("share", 1.0),
            is_building_side=is_building_side,
            loads=loads,
            delta_t=delta_t,
            mass_flow=mass_flow,
            own_pressure_drop=values.get("pressure_difference", 0.0),
            pump_efficiency=values.get("pump_efficiency"),
        )

    def _loads(self, key: str, values: dict[str, Any]) -> tuple[Repeating, Repeating]:
        """Return a consumer's heating and cooling, whichever of its keys give them."""
        if (loads := values.get("loads")) is not None:
            if id(loads) not in self._hourly:
                heating, cooling = (
                    Repeating(each, self._timeline.steps_per_hour) for each in split_loads(loads).served
                )
                self._hourly[id(loads)] = heating, cooling
                own = Results()
                note_loads(loads, self._timeline, own)
                self._results.include(own, f"{key}: ")
            return self._hourly[id(loads)]
        cooling = self._means.of(values.get("cooling_load", 0.0), f"{key}.cooling_load", is_load=True)
        if "share" in values:
            total = f"{source_key(self._district)}.load"
            load = needed(sources_of(self._district)[0].load, total, f"{key} has a share of it")
            return self._means.of(load, total, is_load=True), cooling
        return self._means.of(values.get("load", 0.0), f"{key}.load", is_load=True), cooling
