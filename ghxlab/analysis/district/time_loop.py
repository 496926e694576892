"""Takes a district through its time steps, and records its temperatures, flows and pressures.

The compiled kernel counts heat in kg K, which is the heat in J divided by the fluid's specific heat capacity.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.district.consumer_flows import flows_at_instants, kernel_consumers
from ghxlab.analysis.district.feeding import connected_demands, cut_off_loads, source_series
from ghxlab.analysis.district.kernel_inputs import kernel_inputs
from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.pressures import NetworkPressures
from ghxlab.analysis.district.ring_steps import DIVISION_TOLERANCE, STEADY_DIVISION_TOLERANCE, RingStepper
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.district.series_store import SeriesStore
from ghxlab.analysis.district.thermal_model import ConstantProperties, ThermalModel
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import portion
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import SolverError, error_prefix
from ghxlab.model.district.district import District, has_constant_inputs, source_key
from ghxlab.physics.pipes import pipe_pairs
from ghxlab.physics.pipes.consumer_stepping import UNMET, UNSETTLED
from ghxlab.physics.pipes.district_arrays import Inputs, Network, Outputs
from ghxlab.physics.pipes.pipe_pairs import RETURN, STORED, SUPPLY, VERSION, Content, Pieces
from ghxlab.physics.pipes.source_stepping import FED_HEAT, NOT_FOUND, SHARE_NOT_FED

_VALUES_AT_ONCE = 140_000  # limits the memory of the intermediate arrays; larger ones are slower, too
_FEWEST_STEPS = 32  # at once; with fewer, the hydraulic solver takes longer for each
_WATER_CONDUCTIVITY = 0.6  # W/(m K), for a fluid whose conductivity is not given

# The search for the steady state at the start.
_ITERATIONS_AT_ONCE = 5
_MAX_ITERATIONS = 500
_STEADY_TOLERANCE = 1e-6  # K
_STEADY_TOLERANCE_IN_RINGS = 1e-3  # K
_ACCEPTED_CHANGE = 0.02  # K; a larger change in the last iteration is a finding


class HeatBalance(NamedTuple):
    """The network's heat over the whole run."""

    supplied: float  # J, by all sources
    lost: float  # J, to the surroundings
    stored: float  # J; how much more the pipes hold at the end than at the start


class _Instants(NamedTuple):
    """What the kernel has found for some instants. The heat is in kg K, and is that of the step before each."""

    temperatures: FloatArray  # °C, [time, side, node]
    lost: FloatArray  # [time]
    unmet: FloatArray  # [time, consumer]
    coldest_outlet: FloatArray  # °C, [time]
    circulations: FloatArray | None  # an estimate of those of `RingStepper`

    @staticmethod
    def after(output: Outputs, circulations: FloatArray | None, *, is_steady: bool) -> "_Instants":
        """Return the ends of some steps."""
        if circulations is not None and not is_steady:
            # These are of the steps, and each instant lies between two of them.
            circulations = (circulations + np.append(circulations[1:], circulations[-1:], axis=0)) / 2
        unmet = output.by_consumer[:, UNMET]
        return _Instants(output.temperatures, output.lost, unmet, output.coldest_outlet, circulations)

    def with_time_zero(self, temperatures: FloatArray) -> "_Instants":
        """Put the instant with these temperatures in front. No step ends there, so it repeats the first heat loss."""
        return _Instants(
            np.concatenate([temperatures, self.temperatures]),
            np.append(self.lost[0], self.lost),
            np.concatenate([np.zeros_like(self.unmet[:1]), self.unmet]),
            np.append(np.inf, self.coldest_outlet),
            None if self.circulations is None else np.concatenate([self.circulations[:1], self.circulations]),
        )


class DistrictRun:
    """One simulation of a district. Creating it checks the inputs, and `simulate` then fills those from `series` on.

    Attributes
    ----------
    district : the heat network that is simulated.
    results : its findings and assumptions.
    schedule : its time steps, and the inputs that change with time.
    pipes : its pipes as arrays.
    properties : the fluid's properties over temperature, which the pressures use.
    fluid : the constant properties with which heat is carried.
    thermal_model : the pipes' thermal resistances and capacities.
    pressures : the hydraulic model, which keeps the highest gradients and velocities.
    series : the result variables, with the time as their first axis, and a few more that serve only the checks.
    consumer_totals : the kernel's rows for each consumer, summed over all steps, as [row, consumer].
    source_totals : the same for each source, as [row, source]. What it did not feed is in the unit of its offer.
    source_offers : the load in kg K, or the mass in kg, that each further source should feed in all, as [source].
    pipe_losses : the heat that each pipe lost, in kg K, from its own inflow, outflow and storage, as [pipe].
    division_errors : the error in the division of the flow, for each step in which it stayed above its tolerance.
    has_shortfall_at_an_instant : whether the water was ever too cold for a load at the end of a step.
    """

    def __init__(self, district: District) -> None:
        self.district = district
        self.results = Results(district)
        self.schedule = Schedule(district, self.results)
        self.pipes = PipeArrays(district)
        self.properties = PropertyTable(district.fluid, self.results)
        freezing_point = self.properties.freezing_point
        self.schedule.check_delta_t(freezing_point, self.results)
        self.fluid = self._constant_properties()
        flows = NetworkFlows(self.pipes)
        self.thermal_model = ThermalModel(self.pipes, flows, self.fluid, self.schedule, self.results)
        is_reversed = bool(self.schedule.demands[0].load_or_flow.values.min() < 0)
        self._stepper = RingStepper(self.pipes, flows, self.properties, has_reversed_consumer=is_reversed)
        self._consumers = kernel_consumers(
            self.schedule, self.pipes.consumer_node, freezing_point, self.fluid.heat_capacity, self.results
        )
        self.pressures = NetworkPressures(self.pipes, self.properties, self.results, network=flows)
        self.series = SeriesStore(self.pipes, len(self.schedule.times))
        self.consumer_totals = np.zeros((4, len(self.schedule.names)))
        self.source_totals = np.zeros((4, len(self.pipes.source_node)))
        self.source_offers = np.zeros(len(self.pipes.source_node))
        self.pipe_losses = np.zeros(len(self.pipes.labels))
        self.division_errors = np.zeros(0)
        self.has_shortfall_at_an_instant = False
        if "pipe_model" not in district.simulation.given():
            self.results.assume(
                "The water, the pipe walls and the insulation have thermal capacity. The soil has none."
            )
        self.results.assume("Heat is carried with constant fluid properties, and with the mean flows of each step.")

    def simulate(self) -> HeatBalance:
        """Run through all time steps, record the series, and return the heat balance."""
        times = self.schedule.times
        network = self._network(self.schedule.step)
        pieces = network.pieces
        with portion(0, 0):  # the search for the first state has no known length
            content, first_temperatures = self._initial_state(network)
        # Pipes without thermal capacity have no memory of the last step, so each instant is solved on its own.
        instant_content = content.copy() if pieces.is_steady and not has_constant_inputs(self.district) else None
        stored_at_start = _stored_heat(pieces, content)
        lost = 0.0
        per_step = len(self.pipes.labels) + 1 + len(self.schedule.names)
        steps_at_once = self._stepper.whole_blocks(max(_VALUES_AT_ONCE // per_step, _FEWEST_STEPS))
        starts = range(0, len(times) - 1, steps_at_once)
        all_edges = [times[start : start + steps_at_once + 1] for start in starts]
        all_inputs = pairwise(chain((self._inputs(edges, as_means=True) for edges in all_edges), [None]))
        # While the kernel goes on, other threads compute the pressures of the last steps and the flows of the next.
        with ThreadPoolExecutor(2, "ghxlab-hydraulics") as helper:
            recording = None
            for start, edges, (inputs, following) in zip(starts, all_edges, all_inputs, strict=True):
                assert inputs is not None
                with portion(edges[0] / times[-1], edges[-1] / times[-1]):
                    if pieces.is_steady:
                        output = self._solve_steady_steps(network, content, instant_content, inputs, edges)
                    else:
                        output = self._stepper.advance(network, content, inputs, helper=helper, following=following)
                self._add_to_totals(inputs, output, edges)
                lost += output.lost.sum()
                if recording is not None:
                    recording.result()
                steps = _Instants.after(output, self._stepper.circulations, is_steady=pieces.is_steady)
                if start == 0:
                    steps = steps.with_time_zero(first_temperatures)
                instants = slice(start + 1 if start else 0, start + len(edges))
                if edges[-1] < times[-1]:
                    recording = helper.submit(self._record, instants, steps)
                else:
                    self._record(instants, steps)
        if not np.isfinite(lost):
            raise SolverError("The simulation of the network failed, because its temperatures did not stay finite.")
        stored = _stored_heat(pieces, content) - stored_at_start
        self.pipe_losses -= stored
        heat = self.source_totals[FED_HEAT].sum(), lost, stored.sum()
        return HeatBalance(*(self.fluid.heat_capacity * float(each) for each in heat))

    def mean_heat_capacity(self, one: float, other: float) -> float:
        """Return the fluid's mean specific heat capacity between two temperatures in °C, in J/(kg K)."""
        midpoints = one + (other - one) * (np.arange(20) + 0.5) / 20
        return float(np.interp(midpoints, self.properties.temperatures, self.properties.heat_capacity).mean())

    def _constant_properties(self) -> ConstantProperties:
        fluid = self.properties.fluid
        for number, supply in enumerate(self.schedule.supplies):
            with error_prefix(f"{source_key(self.district, number)}.supply_temperature: "):
                fluid.density(floats([supply.values.min(), supply.values.max()]))  # refuses what is out of range
        typical = np.clip(self.schedule.typical_temperatures(), *self.properties.temperatures[[0, -1]])
        conductivities = fluid.conductivity(typical) if fluid.knows("conductivity") else np.full(2, _WATER_CONDUCTIVITY)
        heat_capacity = self.mean_heat_capacity(*typical)
        return ConstantProperties(fluid.density(typical), heat_capacity, fluid.viscosity(typical), conductivities)

    def _network(self, step: float) -> Network:
        """Return the network for the kernel, with the pieces for a step in s. If it is infinite, they are steady."""
        pieces = self.thermal_model.pieces(step)
        return Network(self._stepper.graph, pieces, self._consumers, self.pipes.source_node, self.schedule.step)

    def _inputs(self, times: FloatArray, *, as_means: bool) -> Inputs:
        return kernel_inputs(self.pipes, self.schedule, times, self.fluid.heat_capacity, as_means=as_means)

    def _initial_state(self, network: Network) -> tuple[Content, FloatArray]:
        """Return what the pipes hold at time 0, and the temperatures of that instant as [1, side, node]."""
        initial = self.district.simulation.initial_temperature
        supply = float(self.schedule.supply.at(floats(0.0)))
        counts = len(self.schedule.names), len(self.pipes.nodes)
        content = pipe_pairs.uniform(network.pieces, *counts, supply if initial is None else initial)
        if initial is None or network.pieces.is_steady:
            self.results.assume("The simulation starts from the steady state of its inputs at time 0.")
            temperatures = self._find_steady_state(content)
        else:
            temperatures = np.full((1, 2, len(self.pipes.nodes)), initial)
            temperatures[0, SUPPLY, 0] = supply
        return content, temperatures

    def _find_steady_state(self, content: Content) -> FloatArray:
        """Fill the pipes with the steady state of time 0, and return its temperatures as [1, side, node]."""
        consumers = self._consumers._replace(tolerance=_STEADY_TOLERANCE / 100)
        network = self._network(np.inf)._replace(consumers=consumers)
        has_rings = self.pipes.has_rings  # then each iteration has a hydraulic solution of its own
        inputs = self._inputs(np.zeros(1 if has_rings else _ITERATIONS_AT_ONCE), as_means=False)
        content.temperatures[RETURN] = self.schedule.typical_temperatures()[1]
        for _ in range(_MAX_ITERATIONS // _ITERATIONS_AT_ONCE):
            before = content.temperatures.copy()
            output = self._stepper.advance(network, content, inputs)
            change = np.abs(output.temperatures[-1] - (before if has_rings else output.temperatures[-2])).max()
            if change < (_STEADY_TOLERANCE_IN_RINGS if has_rings else _STEADY_TOLERANCE):
                break
        self.results.flag(
            "not_converged",
            change > _ACCEPTED_CHANGE
            or output.by_consumer[-1, UNSETTLED].any()
            or output.by_source[-1, NOT_FOUND].any()
            or output.division_errors[-1] > DIVISION_TOLERANCE,
            "The search for the steady state at the start did not converge, so the first results are uncertain. "
            "Give a simulation.initial_temperature, or give consumers with very small loads a bypass_flow.",
        )
        return output.temperatures[-1:]

    def _solve_steady_steps(
        self, network: Network, content: Content, instant_content: Content | None, inputs: Inputs, edges: FloatArray
    ) -> Outputs:
        """Simulate the steps between these times for pipes without thermal capacity.

        The temperatures at the ends of the steps are solved on the `instant_content`. It is None if no input changes,
        because each end is then the same as its step.
        """
        if instant_content is None:
            return self._stepper.advance(network, content, inputs, STEADY_DIVISION_TOLERANCE)
        with portion(0, 0.5):
            output = self._stepper.advance(network, content, inputs)
        with portion(0.5, 1):
            held = self._inputs(edges[1:], as_means=False)
            at_instants = self._stepper.advance(network, instant_content, held, STEADY_DIVISION_TOLERANCE)
        for failures, at_instant in (
            (output.by_consumer[:, UNSETTLED], at_instants.by_consumer[:, UNSETTLED]),
            (output.by_source[:, NOT_FOUND], at_instants.by_source[:, NOT_FOUND]),
            (output.division_errors, at_instants.division_errors),
        ):
            np.maximum(failures, at_instant, out=failures)
        return output._replace(temperatures=at_instants.temperatures, coldest_outlet=at_instants.coldest_outlet)

    def _add_to_totals(self, inputs: Inputs, output: Outputs, edges: FloatArray) -> None:
        """Add the steps between these times to the totals. The output gains the loads that are cut off."""
        if self.pipes.is_cut_off.any():
            loads = cut_off_loads(self.pipes, self.schedule, edges, self.fluid.heat_capacity)
            output.by_consumer[:, UNMET] += loads * self.schedule.step
        offers = np.nansum(inputs.feeds, axis=1) * self.schedule.step
        output.by_source[:, SHARE_NOT_FED] *= offers
        self.source_offers += offers.sum(axis=0)
        self.source_totals += output.by_source.sum(axis=0)
        self.consumer_totals += output.by_consumer.sum(axis=0)
        self.pipe_losses += output.left_in_pipes
        errors = output.division_errors
        self.division_errors = np.append(self.division_errors, errors[errors > DIVISION_TOLERANCE])

    def _record(self, instants: slice, found: _Instants) -> None:
        """Compute the flows and pressures of some instants, and write them into `series`."""
        temperatures, lost, unmet, coldest_outlet, circulations = found
        to_watts = self.fluid.heat_capacity / self.schedule.step
        arriving = temperatures[:, SUPPLY, self.pipes.consumer_node]
        times = self.schedule.times[instants]
        flows = self._consumer_flows(times, arriving)
        sources = source_series(self.pipes, self.schedule, times, flows, temperatures, self.fluid.heat_capacity)
        recorded = {
            "heat_loss": to_watts * lost,
            "unmet_load": to_watts * unmet.sum(axis=1),
            "cut_off_load": to_watts * unmet[:, self.pipes.is_cut_off[self.pipes.consumer_node]].sum(axis=1),
            **self.pressures.at(flows, temperatures, sources["source_flow"][:, 1:], circulations=circulations),
            **sources,
            "supply_temperature": arriving,
            "consumer_flow": flows,
            "mass_flow": sources["source_flow"][:, 0],
            "source_supply_temperature": sources["source_outlet_temperature"][:, 0],
            "return_temperature": temperatures[:, RETURN, 0],
            "node_supply_temperature": temperatures[:, SUPPLY],
            "node_return_temperature": temperatures[:, RETURN],
            # Water can freeze in a pipe that is closed or almost at rest, while the nodes at its ends are warm.
            "coldest_temperature": np.minimum(temperatures.min(axis=(1, 2)), coldest_outlet),
            "hottest_temperature": temperatures.max(axis=(1, 2)),
        }
        self.series.record(instants, recorded)

    def _consumer_flows(self, times: FloatArray, arriving: FloatArray) -> FloatArray:
        """Return the mass flows with bypass, in kg/s, as [time, consumer], and note a load that is not met.

        These are the flows of the instants, for the temperatures that arrive then, and not the means of the steps.
        """
        demands = connected_demands(self.pipes, self.schedule, times, as_means=False)
        flows, has_shortfall = flows_at_instants(self._consumers, demands, arriving, self.fluid.heat_capacity)
        self.has_shortfall_at_an_instant |= has_shortfall
        return flows


def _stored_heat(pieces: Pieces, content: Content) -> FloatArray:
    """Return the heat that each pipe holds, counted from 0 °C, in kg K. Pipes in a steady state count as empty."""
    by_piece = content.values[content.status[VERSION], :, :, STORED].sum(axis=0) * (not pieces.is_steady)
    return floats(np.add.reduceat(by_piece, pieces.first[:-1]))
