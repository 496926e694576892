"""Temperatures, flows, pressures and the energy balance of a district."""

from copy import deepcopy

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ghxlab.analysis.district.inputs import check_inputs
from ghxlab.analysis.district.pipework import Pipework
from ghxlab.analysis.district.pressures import Pressures
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.district.thermal import Thermal, Water
from ghxlab.analysis.over_time.properties import Properties
from ghxlab.analysis.results import Results
from ghxlab.analysis.variables import district_attributes
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.errors import InputError, SolverError, prefixed
from ghxlab.model.district import District
from ghxlab.physics import heat_network as net
from ghxlab.physics import pipe_pairs as pairs

_VALUES_AT_ONCE, _MOST_NODE_STEPS = 400_000, 5_000_000
_ROUNDS_TO_SETTLE = 60
_Advanced = tuple[FloatArray, FloatArray, FloatArray]  # what was given, the totals, the temperatures
_BY_CONSUMER = ("supply_temperature", "consumer_flow", "pressure_difference", "travel_time")


def simulate_district(district: District) -> xr.Dataset:
    return _Run(district).result()


class _Findings(Results):
    """Takes a finding on many times to the results as one, with how long it lasts and when it begins."""

    def __init__(self, results: Results, times: FloatArray) -> None:
        super().__init__(results.model)
        self._results, self._times = results, times

    def flag(self, code: str, applies: ArrayLike, template: str, **values: ArrayLike) -> None:
        if (where := np.flatnonzero(applies)).size:
            hours = min(len(where), len(self._times) - 1) * self._times[1] / 3600
            when = f"This concerns {hours:.4g} h in all, from hour {self._times[where[0]] / 3600:.4g}."
            self._results.flag(code, True, "{message}", message=f"{template.format(**values)} {when}")


class _Run:
    def __init__(self, district: District) -> None:
        self.district, self.results = district, Results(district)
        self.schedule, self.pipes = Schedule(district, self.results), Pipework(district)
        self.properties = Properties(district.fluid, self.results)
        self.water = water = self._water()
        self.thermal = Thermal(self.pipes, water, self.schedule.peak_flows(water.heat_capacity), self.results)
        coldest = max(self.properties.freezing_point, -100) + 1 if np.isfinite(self.properties.freezing_point) else 1.0
        self.consumers = net.Consumers(
            self.pipes.consumer_node, self.schedule.most_flows(water.heat_capacity, self.results), coldest
        )
        self.pressures = Pressures(self.pipes, self.schedule, self.properties, self.results)
        self.series: dict[str, FloatArray] = {}
        self.sums = np.zeros((3, len(self.schedule.names)))  # MOVED, TAKEN and UNMET
        self.is_starved = False
        if "pipe_model" not in district.simulation.given():
            self.results.assume("The pipes' walls and insulation store heat, and the soil does not.")
        self.results.assume("Heat is carried with constant properties, and each step with its mean flows.")

    def result(self) -> xr.Dataset:
        times, pieces = self.schedule.times, self.thermal.pieces(self.schedule.step)
        content = self._start(pieces)
        # What stores nothing has no memory of the last step's flow, so its instants are solved on their own.
        of_instants = deepcopy(content) if pieces.is_steady else None
        before, totals = content.values[content.status[0], :, :, pairs.STORED].sum(), np.zeros(2)
        chunk = max(_VALUES_AT_ONCE // (len(self.pipes.nodes) + len(self.schedule.names)), 1)
        for first in range(0, len(times) - 1, chunk):
            part = times[first : first + chunk + 1]
            given, heat, temperatures = self._over_steps(pieces, content, part)
            if of_instants is not None:
                temperatures = self._at_instants(pieces, of_instants, part[1:])[2]
            self.sums += given.sum(axis=0)
            totals += heat.sum(axis=0)
            watts = self.water.heat_capacity / self.schedule.step
            powers = {"heat_loss": watts * heat[:, net.LOST], "unmet_load": watts * given[:, net.UNMET].sum(axis=1)}
            self._record(slice(first + 1, first + len(part)), temperatures, powers)
        stored = 0.0 if pieces.is_steady else content.values[content.status[0], :, :, pairs.STORED].sum() - before
        if not np.isfinite(totals).all():
            raise SolverError("the network's temperatures did not stay finite")
        self.series["heat_loss"][0] = self.series["heat_loss"][1]
        self._report(float(totals[net.SUPPLIED]), float(totals[net.LOST]), float(stored))
        return self._dataset()

    def _water(self) -> Water:
        fluid, (supply, back) = self.properties.fluid, self.schedule.typical()
        try:
            fluid.density(
                self.schedule.supply.values[
                    [self.schedule.supply.values.argmin(), self.schedule.supply.values.argmax()]
                ]
            )
        except InputError as error:
            raise prefixed(error, "source.supply_temperature: ") from None
        both = np.clip([supply, back], *self.properties.temperatures[[0, -1]])
        conductivity = float(fluid.conductivity(both[0])) if fluid.knows("conductivity") else 0.6
        return Water(
            fluid.density(both), float(fluid.heat_capacity(both.mean())), float(fluid.viscosity(both[0])), conductivity
        )

    def _start(self, pieces: pairs.Pieces) -> pairs.Content:
        initial, schedule = self.district.simulation.initial_temperature, self.schedule
        content = pairs.uniform(
            pieces, len(schedule.names), float(schedule.supply.at(floats(0.0))) if initial is None else initial
        )
        if initial is None or pieces.is_steady:
            self.results.assume("The run starts from the steady state of its first instant.")
            temperatures = self._at_instants(self.thermal.pieces(None), content, np.zeros(_ROUNDS_TO_SETTLE))[2][-1:]
        else:
            temperatures = np.full((1, 2, len(self.pipes.nodes)), initial)
            temperatures[0, pairs.SUPPLY, 0] = schedule.supply.at(floats(0.0))
        self._record(slice(0, 1), temperatures, {"heat_loss": np.zeros(1), "unmet_load": np.zeros(1)})
        return content

    def _over_steps(self, pieces: pairs.Pieces, content: pairs.Content, times: FloatArray) -> _Advanced:
        schedule = self.schedule
        fine, values, starts = schedule.supply.refined(times)
        source = floats([(fine - times[0]) / schedule.step, values])
        source[0, starts] = np.arange(len(starts))
        return self._advance(
            pieces, content, source, starts, schedule.ambient(times, True), schedule.asked(times, True)
        )

    def _at_instants(self, pieces: pairs.Pieces, content: pairs.Content, times: FloatArray) -> _Advanced:
        """Each instant is held for a step, at whose start the supply jumps to it."""
        schedule, count = self.schedule, len(times)
        held = schedule.supply.at(times).repeat(2)
        source = floats([np.arange(2 * count + 1) // 2, np.append(held[0], held)])
        ambient, asked = schedule.ambient(times, False), schedule.asked(times, False)
        return self._advance(pieces, content, source, 2 * np.arange(count + 1), ambient, asked)

    def _advance(
        self,
        pieces: pairs.Pieces,
        content: pairs.Content,
        source: FloatArray,
        starts: IntArray,
        ambient: FloatArray,
        asked: FloatArray,
    ) -> _Advanced:
        step = self.schedule.step
        asked[:, net.LOAD] /= self.water.heat_capacity
        given, totals = np.zeros((len(asked), *self.sums.shape)), np.zeros((len(asked), 2))
        temperatures = np.zeros((len(asked), 2, len(self.pipes.nodes)))
        net.advance(pieces, self.consumers, content, step, source, starts, ambient, asked, given, totals, temperatures)
        return given, totals, temperatures

    def _record(self, place: slice, temperatures: FloatArray, found: dict[str, FloatArray]) -> None:
        """The flows are those of the instant, not the step's means."""
        load, flow, back, spread = self.schedule.asked(self.schedule.times[place], False).transpose(1, 0, 2)
        arriving = temperatures[:, pairs.SUPPLY, self.pipes.consumer_node]
        drop = np.where(np.isnan(spread), arriving - back, np.minimum(spread, arriving - self.consumers.coldest_return))
        needed = np.minimum(load / (self.water.heat_capacity * np.maximum(drop, 1e-9)), self.consumers.most_flow)
        flows = np.where(np.isnan(load), flow, needed)
        self.is_starved |= bool((self.water.heat_capacity * needed * np.maximum(drop, 0) < 0.95 * load).any())
        found |= self.pressures.at(flows, temperatures) | {
            "supply_temperature": arriving,
            "consumer_flow": flows,
            "mass_flow": flows.sum(axis=1),
            "source_supply_temperature": temperatures[:, pairs.SUPPLY, 0],
            "return_temperature": temperatures[:, pairs.RETURN, 0],
            "node_supply_temperature": temperatures[:, pairs.SUPPLY],
            "node_return_temperature": temperatures[:, pairs.RETURN],
            "coldest": temperatures.min(axis=(1, 2)),
            "hottest": temperatures.max(axis=(1, 2)),
        }
        count = len(self.schedule.times)
        for name, values in found.items():
            if not name.startswith("node") or count * len(self.pipes.nodes) <= _MOST_NODE_STEPS:
                if name not in self.series:
                    self.series[name] = np.empty((count, *values.shape[1:]))
                self.series[name][place] = values

    def _report(self, supplied: float, lost: float, stored: float) -> None:
        results, series, joules, pipes = self.results, self.series, self.water.heat_capacity, self.pipes
        timed, names = _Findings(results, self.schedule.times), self.schedule.names
        delivered, unmet = self.sums[net.TAKEN].sum(), self.sums[net.UNMET].sum()
        distance = pipes.along_paths(pipes.length[None])[0]
        farthest = int(distance[pipes.consumer_node].argmax())
        travel = series["travel_time"][:, farthest]
        travel = travel[np.isfinite(travel)] if np.isfinite(travel).any() else floats([np.nan])
        drawn = series["supply_temperature"].min(where=series["consumer_flow"] > 0, initial=np.inf)
        results.add(
            heat_supplied=joules * supplied,
            heat_delivered=joules * delivered,
            heat_lost=joules * lost,
            heat_stored=joules * stored,
            heat_unmet=joules * unmet,
            loss_share=ratio(lost, supplied, np.nan),
            total_mass=self.sums[net.MOVED].sum(),
            lowest_supply_temperature=drawn if np.isfinite(drawn) else np.nan,
            worst_consumer=names[self.pressures.highest_need.argmax()],
            farthest_consumer=names[farthest],
            shortest_travel_time=travel.min(),
            longest_travel_time=travel.max(),
            mean_travel_time=travel.mean(),
        )
        for name in ("pressure_drop", "mass_flow", "return_temperature"):
            results.add(None, **{f"lowest_{name}": series[name].min(), f"highest_{name}": series[name].max()})
        if (efficiency := self.district.source.pump_efficiency) is not None:
            series["pump_power"] = series["hydraulic_power"] / efficiency
            results.add(pump_electricity=np.trapezoid(series["pump_power"], self.schedule.times))
        results.label("consumer", names)
        results.add("consumer", consumer_node=_column([pipes.nodes[n] for n in pipes.consumer_node]))
        results.add(
            "consumer",
            consumer_heat=joules * self.sums[net.TAKEN, :, None],
            consumer_unmet=joules * self.sums[net.UNMET, :, None],
        )
        results.label("pipe", pipes.labels)
        results.add(
            "pipe", near_node=_column([pipes.nodes[n] for n in pipes.parent]), far_node=_column(pipes.nodes[1:])
        )
        results.add(
            "pipe",
            loss_coefficient=self.thermal.loss_coefficients()[:, None],
            highest_gradient=self.pressures.steepest[:, None],
        )
        results.label("node", pipes.nodes)
        results.add("node", distance=distance[:, None])
        self._check(timed, names[self.sums[net.UNMET].argmax()], joules * unmet)

    def _check(self, timed: Results, neediest: str, unmet: float) -> None:
        series, (low, high) = self.series, self.properties.temperatures[[0, -1]]
        template = f"The arriving water cannot meet {unmet / 3.6e6:.4g} kWh of the load, most of it that of {{name}}."
        timed.flag("unmet_load", series["unmet_load"] > 1e-3, template, name=neediest)
        template = (
            "At times the arriving water is too cool for the load, which is then made up within the step. "
            "A shorter simulation.step shows how much is unmet."
        )
        self.results.flag("coarse_step", self.is_starved and not (series["unmet_load"] > 1e-3).any(), template)
        check_inputs(self.district, self.schedule, self.results)
        coldest, hottest = series.pop("coldest"), series.pop("hottest")
        template = f"Frost: the fluid falls to {coldest.min():.1f} °C; freezing itself is not simulated."
        timed.flag("frost", coldest < self.properties.freezing_point, template)
        if not self.properties.is_constant:
            template = (
                f"The fluid is known from {low:.4g} to {high:.4g} °C, and keeps the properties of the nearer end."
            )
            timed.flag(
                "fluid_range", (hottest > high) | ((coldest < low) & (low > self.properties.freezing_point)), template
            )
        self.pressures.check(series, timed)
        if "node_supply_temperature" not in series:
            self.results.assume(f"With over {_MOST_NODE_STEPS:,} nodes times steps, the nodes' series are left out.")

    def _dataset(self) -> xr.Dataset:
        def dims(name: str) -> tuple[str, ...]:
            return (
                ("time", "consumer")
                if name in _BY_CONSUMER
                else ("time", "node")
                if name.startswith("node")
                else ("time",)
            )

        result = self.results.dataset().assign_coords(time=("time", self.schedule.times, district_attributes("time")))
        return result.assign(
            {name: (dims(name), values, district_attributes(name)) for name, values in self.series.items()}
        )


def _column(labels: list[str]) -> ArrayLike:
    return np.array(labels, dtype=object)[:, None]
