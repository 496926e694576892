"""Takes a district through its steps, and records its temperatures, flows and pressures."""

from copy import deepcopy

import numpy as np

from ghxlab.analysis.district.cooling import refuse_cooling
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.pressures import Pressures
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.district.thermal_model import ThermalModel, Water
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError, SolverError, prefixed
from ghxlab.model.district.district import District
from ghxlab.physics.pipes import district_stepping as net
from ghxlab.physics.pipes import pipe_pairs as pairs

_VALUES_AT_ONCE, MAX_NODE_STEPS = 400_000, 5_000_000
_ROUNDS_AT_ONCE, _MAX_ROUNDS_TO_SETTLE = 5, 500
_SETTLED, _NEARLY_SETTLED = 1e-6, 0.02  # K
_Advanced = tuple[FloatArray, FloatArray, FloatArray]  # what was given, the totals, the temperatures


class Run:
    """`complete` fills `series` and `sums`."""

    def __init__(self, district: District) -> None:
        self.district, self.results = district, Results(district)
        self.schedule, self.pipes = Schedule(district, self.results), PipeArrays(district)
        self.properties = PropertyTable(district.fluid, self.results)
        refuse_cooling(self.schedule, self.properties.freezing_point, self.results)
        self.water = water = self._water()
        self.thermal = ThermalModel(self.pipes, water, self.schedule, self.results)
        coldest = max(self.properties.freezing_point, -100) + 1 if np.isfinite(self.properties.freezing_point) else 1.0
        self.consumers = net.Consumers(
            self.pipes.consumer_node, self.schedule.most_flows(water.heat_capacity, self.results), coldest, net.KELVINS
        )
        self.pressures = Pressures(self.pipes, self.schedule, self.properties, self.results)
        self.series: dict[str, FloatArray] = {}
        self.sums = np.zeros((4, len(self.schedule.names)))  # MOVED, TAKEN, UNMET and UNSETTLED
        self.is_starved = False
        if "pipe_model" not in district.simulation.given():
            self.results.assume("The pipes' walls and insulation store heat, and the soil does not.")
        self.results.assume("Heat is carried with constant properties, and each step with its mean flows.")

    def complete(self) -> tuple[float, float, float]:
        """The heat supplied, lost and stored, in kg K."""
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
                at_instants, _, temperatures = self._at_instants(pieces, self.consumers, of_instants, part[1:])
                given[:, net.UNSETTLED] = np.maximum(given[:, net.UNSETTLED], at_instants[:, net.UNSETTLED])
            self.sums += given.sum(axis=0)
            totals += heat.sum(axis=0)
            watts = self.water.heat_capacity / self.schedule.step
            powers = {"heat_loss": watts * heat[:, net.LOST], "unmet_load": watts * given[:, net.UNMET].sum(axis=1)}
            self._record(slice(first + 1, first + len(part)), temperatures, powers)
        stored = 0.0 if pieces.is_steady else content.values[content.status[0], :, :, pairs.STORED].sum() - before
        if not np.isfinite(totals).all():
            raise SolverError("the network's temperatures did not stay finite")
        self.series["heat_loss"][0] = self.series["heat_loss"][1]
        return float(totals[net.SUPPLIED]), float(totals[net.LOST]), float(stored)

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
        conductivities = fluid.conductivity(both) if fluid.knows("conductivity") else np.full(2, 0.6)
        return Water(fluid.density(both), self.mean_heat_capacity(*both), fluid.viscosity(both), conductivities)

    def mean_heat_capacity(self, one: float, other: float) -> float:
        """The difference in enthalpy between two temperatures, over the difference in temperature."""
        middles = one + (other - one) * (np.arange(20) + 0.5) / 20
        return float(np.interp(middles, self.properties.temperatures, self.properties.heat_capacity).mean())

    def _start(self, pieces: pairs.Pieces) -> pairs.Content:
        initial, schedule = self.district.simulation.initial_temperature, self.schedule
        content = pairs.uniform(
            pieces, len(schedule.names), float(schedule.supply.at(floats(0.0))) if initial is None else initial
        )
        if initial is None or pieces.is_steady:
            self.results.assume("The run starts from the steady state of its first instant.")
            temperatures = self._settle(content)
        else:
            temperatures = np.full((1, 2, len(self.pipes.nodes)), initial)
            temperatures[0, pairs.SUPPLY, 0] = schedule.supply.at(floats(0.0))
        self._record(slice(0, 1), temperatures, {"heat_loss": np.zeros(1), "unmet_load": np.zeros(1)})
        return content

    def _settle(self, content: pairs.Content) -> FloatArray:
        """Fills the pipes with the steady state of the first instant, and returns its temperatures."""
        pieces, strict = self.thermal.pieces(None), self.consumers._replace(tolerance=_SETTLED / 100)
        for _ in range(_MAX_ROUNDS_TO_SETTLE // _ROUNDS_AT_ONCE):
            given, _, temperatures = self._at_instants(pieces, strict, content, np.zeros(_ROUNDS_AT_ONCE))
            if (change := np.abs(temperatures[-1] - temperatures[-2]).max()) < _SETTLED:
                break
        template = (
            "The search for the steady state at the start did not converge, so the first results are uncertain. "
            "Give a simulation.initial_temperature, or a bypass_flow to consumers with very small loads."
        )
        self.results.flag("not_converged", change > _NEARLY_SETTLED or given[-1, net.UNSETTLED].any(), template)
        return temperatures[-1:]

    def _over_steps(self, pieces: pairs.Pieces, content: pairs.Content, times: FloatArray) -> _Advanced:
        schedule = self.schedule
        fine, values, starts = schedule.supply.refined(times)
        source = floats([(fine - times[0]) / schedule.step, values])
        source[0, starts] = np.arange(len(starts))
        return self._advance(
            pieces, self.consumers, content, source, starts, schedule.ambient(times, True), schedule.asked(times, True)
        )

    def _at_instants(
        self, pieces: pairs.Pieces, consumers: net.Consumers, content: pairs.Content, times: FloatArray
    ) -> _Advanced:
        """Each instant is held for a step, at whose start the supply jumps to it."""
        schedule, count = self.schedule, len(times)
        held = schedule.supply.at(times).repeat(2)
        source = floats([np.arange(2 * count + 1) // 2, np.append(held[0], held)])
        ambient, asked = schedule.ambient(times, False), schedule.asked(times, False)
        return self._advance(pieces, consumers, content, source, 2 * np.arange(count + 1), ambient, asked)

    def _advance(
        self,
        pieces: pairs.Pieces,
        consumers: net.Consumers,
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
        net.advance(pieces, consumers, content, step, source, starts, ambient, asked, given, totals, temperatures)
        return given, totals, temperatures

    def _record(self, place: slice, temperatures: FloatArray, found: dict[str, FloatArray]) -> None:
        """The flows are those of the instant, not the step's means."""
        load, flow, back, spread, bypass = self.schedule.asked(self.schedule.times[place], False).transpose(1, 0, 2)
        arriving = temperatures[:, pairs.SUPPLY, self.pipes.consumer_node]
        drop = np.where(np.isnan(spread), arriving - back, np.minimum(spread, arriving - self.consumers.coldest_return))
        needed = np.minimum(load / (self.water.heat_capacity * np.maximum(drop, 1e-9)), self.consumers.most_flow)
        flows = np.where(np.isnan(load), flow, needed) + bypass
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
            if not name.startswith("node") or count * len(self.pipes.nodes) <= MAX_NODE_STEPS:
                if name not in self.series:
                    self.series[name] = np.empty((count, *values.shape[1:]))
                self.series[name][place] = values
