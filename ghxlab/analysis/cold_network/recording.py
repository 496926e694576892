"""Turns the solved blocks of a cold network into its series: flows, temperatures, pressures and the pumps' power."""

import numpy as np

from ghxlab.analysis.cold_network.network_run import Block, NetworkRun
from ghxlab.analysis.district.pressures import NetworkPressures
from ghxlab.analysis.district.series_store import SeriesStore
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.model.district.district import sources_of
from ghxlab.physics.pipes.circuit_stepping import COLDEST_SURFACE, HEAT_LOSS, INLET, OUTLET, POWER

# Many years of hours are usual here, so single precision begins earlier than for a heat network.
_LARGE_SERIES = 1_000_000  # values
_SERIES_BUDGET = 300e6  # bytes
_DIMENSIONS = {"consumer_load": "consumer", "circulator_pressure": "consumer"}
_VALUES_AT_ONCE = 50_000  # steps times pipes; the pressures are quickest in arrays that fit the processor's cache


class Recording:
    """The series and the sums of one run. Sums are over all steps, and not yet multiplied by the step's length.

    Attributes
    ----------
    results : the assumptions and findings on the pipes and the pumps.
    series : the result's series, and some that only the checks need.
    rated_inlets : in °C, as [consumer, step]: the inlet temperatures at which the COP was taken.
    extracted, rejected : the sum of the heat that each heat pump takes from the fluid and gives to it, in W.
    pipe_losses : the sum of the heat loss, in W, as [pipe].
    pump_powers : the sum of the hydraulic power in W, of each consumer's circulator and then of each source's pump.
    efficiencies : of the same pumps, or None if none is given.
    highest_head : the pressure that each circulator must give, in Pa, as [consumer].
    highest_flows : in kg/s, as [pipe].
    coldest_surface : the lowest temperature of each pipe's outer surface, in °C.
    """

    def __init__(self, run: NetworkRun) -> None:
        network = run.network
        self.results = results = Results()
        pipes, step_count = network.pipes, network.timeline.step_count
        consumers = len(pipes.consumer_node)
        self._run = run
        self.pressures = NetworkPressures(pipes, network.properties, results, counts_pumps=False)
        self.series = SeriesStore(pipes, step_count, large=_LARGE_SERIES, budget=_SERIES_BUDGET, more=_DIMENSIONS)
        self.rated_inlets = np.empty((consumers, step_count), dtype=np.float32)
        self.extracted, self.rejected, self.highest_head = np.zeros((3, consumers))
        self.pipe_losses, self.highest_flows = np.zeros((2, len(pipes.length)))
        self.pump_powers = np.zeros(consumers + len(pipes.source_node))
        self.efficiencies = _efficiencies(run, results)
        self.coldest_surface = np.full(len(pipes.length), np.inf)

    def add(self, block: Block) -> None:
        """Record a solved block."""
        pipes = self._run.network.pipes
        record, (loads, flows) = block.record, block.draw
        steps = slice(int(block.steps[0]), int(block.steps[-1]) + 1)
        temperatures = record.junctions.reshape(len(flows), 2, -1)
        source_flows = block.given.flows[:, -len(pipes.source_node) :]
        inlet = temperatures[:, 0, pipes.consumer_node]
        outlet = inlet - ratio(loads, flows * block.given.heat_capacity[:, None])
        # Whatever flows is counted where it is, and what stands still in a pipe is counted too.
        in_pipes = temperatures[:, :, 1:][:, :, pipes.length[pipes.tree] > 0].reshape(len(flows), -1)
        anywhere = np.hstack([inlet, outlet, in_pipes, record.sources[INLET], record.sources[OUTLET]])
        counts = np.hstack([flows, flows, np.ones_like(in_pipes), source_flows, source_flows]) != 0
        surfaces = np.where(pipes.is_buried & (pipes.length > 0), record.pipes[COLDEST_SURFACE], np.inf)
        is_reversed, entering, leaving = (
            source_flows[:, 0] < 0,
            record.sources[INLET, :, 0],
            record.sources[OUTLET, :, 0],
        )
        self.series.record(
            steps,
            {
                "source_supply_temperature": np.where(is_reversed, entering, leaving),
                "return_temperature": np.where(is_reversed, leaving, entering),
                "mass_flow": source_flows[:, 0],
                "heat_loss": record.pipes[HEAT_LOSS].sum(axis=1),
                "supply_temperature": inlet,
                "consumer_flow": flows,
                "consumer_load": loads,
                "node_supply_temperature": temperatures[:, 0],
                "node_return_temperature": temperatures[:, 1],
                "source_flow": source_flows,
                "source_power": record.sources[POWER],
                "source_inlet_temperature": record.sources[INLET],
                "source_outlet_temperature": record.sources[OUTLET],
                "coldest_temperature": np.where(counts, anywhere, np.inf).min(axis=1),
                "hottest_temperature": np.where(counts, anywhere, -np.inf).max(axis=1),
                "coldest_inlet": np.where(flows > 0, inlet, np.inf).min(axis=1),
                "warmest_inlet": np.where(flows > 0, inlet, -np.inf).max(axis=1),
                "coldest_surface": surfaces.min(axis=1),
            },
        )
        self.rated_inlets[:, steps] = block.guess.inlet.T
        self.extracted += np.maximum(loads, 0).sum(axis=0)
        self.rejected -= np.minimum(loads, 0).sum(axis=0)
        self.pipe_losses += record.pipes[HEAT_LOSS].sum(axis=0)
        self.highest_flows = np.maximum(
            self.highest_flows, np.abs(block.given.flows[:, : len(pipes.length)]).max(axis=0)
        )
        self.coldest_surface = np.minimum(self.coldest_surface, surfaces.min(axis=0))
        self._add_pressures(block, temperatures, source_flows)

    def _add_pressures(self, block: Block, temperatures: FloatArray, source_flows: FloatArray) -> None:
        """Record the pressures. Each pump lifts its flow from the pressure at its inlet to that at its outlet."""
        flows, first_step = block.draw.flows, int(block.steps[0])
        field_drops = np.zeros_like(source_flows)
        for field in self._run.fields:
            mean = block.record.sources[[INLET, OUTLET], :, field.number].mean(axis=0)
            field_drops[:, field.number] = field.pressure_drop(source_flows[:, field.number], mean)
        own_drops = self._own_drops(block, temperatures)
        size = max(_VALUES_AT_ONCE // temperatures.shape[2], 16)
        for first in range(0, len(flows), size):
            part = slice(first, min(first + size, len(flows)))
            series = self.pressures.at(
                flows[part],
                temperatures[part],
                source_flows[part, 1:],
                source_difference=0.0 - field_drops[part, 0],
                pipe_flows=block.given.flows[part, : len(self.pipe_losses)],
            )
            heads = np.where(flows[part] > 0, own_drops[part] - series["pressure_difference"], 0.0)
            has_pump = ~self._run.network.is_passive & (source_flows[part] > 0)
            of_sources = np.where(has_pump, field_drops[part] + series["source_pressure_difference"], 0.0)
            # Where another pump pushes the fluid through, a valve throttles it, and no power is won back.
            lifts = np.maximum(np.hstack([heads, of_sources]), 0)
            powers = lifts * np.hstack([flows[part], source_flows[part]]) / block.density[part, None]
            series |= {
                "pressure_drop": field_drops[part, 0],
                "circulator_pressure": lifts[:, : heads.shape[1]],
                "hydraulic_power": powers.sum(axis=1),
            }
            if self.efficiencies is not None:
                series["pump_power"] = powers @ (1 / self.efficiencies)
            self.series.record(slice(first_step + part.start, first_step + part.stop), series)
            self.pump_powers += powers.sum(axis=0)
            self.highest_head = np.maximum(self.highest_head, heads.max(axis=0))

    def _own_drops(self, block: Block, temperatures: FloatArray) -> FloatArray:
        """Return the pressure drop within each consumer, in Pa, as [step, consumer]."""
        network = self._run.network
        drops = np.zeros_like(block.draw.flows)
        for number, (each, node) in enumerate(zip(network.heat_pumps.each, network.pipes.consumer_node, strict=True)):
            volume_flow = block.draw.flows[:, number] / block.density
            of_heat_pump = each.performance.pressure_drop(volume_flow, temperatures[:, 0, node])
            drops[:, number] = each.own_pressure_drop + (0.0 if of_heat_pump is None else of_heat_pump)
        return drops


def _efficiencies(run: NetworkRun, results: Results) -> FloatArray | None:
    """Return the efficiency of each consumer's and each source's pump, or None if none is given."""
    network = run.network
    given = [each.pump_efficiency for each in network.heat_pumps.each]
    given += [each.pump_efficiency for each in sources_of(network.district)]
    lowest = min((each for each in given if each is not None), default=None)
    if lowest is None:
        return None
    has_pump = [*[True] * len(network.heat_pumps.each), *~network.is_passive]
    if any(each is None and is_used for each, is_used in zip(given, has_pump, strict=True)):
        results.assume(f"A pump without a pump_efficiency has the lowest one of the others, {100 * lowest:.3g} %.")
    return floats([each or lowest for each in given])
