"""Takes a district through its time steps, and records its temperatures, flows and pressures.

The compiled kernel counts heat in kg K, which is the heat in J divided by the fluid's specific heat capacity.
"""

from copy import deepcopy
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.district.consumer_flows import flows_at_instants, kernel_consumers
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.pressures import NetworkPressures
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.district.series_store import SeriesStore
from ghxlab.analysis.district.thermal_model import ConstantProperties, ThermalModel
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.progress import portion
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import SolverError, error_prefix
from ghxlab.model.district.district import District
from ghxlab.physics.pipes import district_stepping, pipe_pairs
from ghxlab.physics.pipes.consumer_stepping import LOAD, UNMET, UNSETTLED, Consumers
from ghxlab.physics.pipes.district_stepping import LOST, SUPPLIED
from ghxlab.physics.pipes.pipe_pairs import RETURN, STORED, SUPPLY, Content, Pieces

_VALUES_AT_ONCE = 400_000  # limits the memory of the intermediate arrays
_WATER_CONDUCTIVITY = 0.6  # W/(m K), for a fluid whose conductivity is not given

# The search for the steady state at the start.
_ITERATIONS_AT_ONCE = 5
_MAX_ITERATIONS = 500
_STEADY_TOLERANCE = 1e-6  # K
_ACCEPTED_CHANGE = 0.02  # K; a larger change in the last iteration is a finding


class HeatBalance(NamedTuple):
    """The network's heat over the whole run."""

    supplied: float  # J, by the source
    lost: float  # J, to the surroundings
    stored: float  # J; how much more the pipes hold at the end than at the start


class _KernelOutput(NamedTuple):
    """What the kernel gives for some steps. `district_stepping` names the rows."""

    by_consumer: (
        FloatArray  # [step, row, consumer]: mass in kg, delivered and unmet heat in kg K, and 1 if not converged
    )
    heat: FloatArray  # kg K, [step, supplied or lost]
    temperatures: FloatArray  # °C, [step, side, node]; at the end of the step


class DistrictRun:
    """One simulation of a district. Creating it checks the inputs, and `simulate` then fills the last three attributes.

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
        self.thermal_model = ThermalModel(self.pipes, self.fluid, self.schedule, self.results)
        self._consumers = kernel_consumers(
            self.schedule, self.pipes.consumer_node, freezing_point, self.fluid.heat_capacity, self.results
        )
        self.pressures = NetworkPressures(self.pipes, self.properties, self.results)
        self.series = SeriesStore(self.pipes, len(self.schedule.times))
        self.consumer_totals = np.zeros((4, len(self.schedule.names)))
        self.has_shortfall_at_an_instant = False
        if "pipe_model" not in district.simulation.given():
            self.results.assume(
                "The water, the pipe walls and the insulation have thermal capacity. The soil has none."
            )
        self.results.assume("Heat is carried with constant fluid properties, and with the mean flows of each step.")

    def simulate(self) -> HeatBalance:
        """Run through all time steps, record the series, and return the heat balance."""
        times = self.schedule.times
        pieces = self.thermal_model.pieces(self.schedule.step)
        with portion(0, 0):  # the search for the first state has no known length
            content = self._initial_content(pieces)
        # Pipes without thermal capacity have no memory of the last step, so each instant is solved on its own.
        instant_content = deepcopy(content) if pieces.is_steady else None
        stored_at_start = _stored_heat(content)
        heat = np.zeros(2)
        to_watts = self.fluid.heat_capacity / self.schedule.step
        steps_at_once = max(_VALUES_AT_ONCE // (len(self.pipes.nodes) + len(self.schedule.names)), 1)
        for start in range(0, len(times) - 1, steps_at_once):
            edges = times[start : start + steps_at_once + 1]
            with portion(edges[0] / times[-1], edges[-1] / times[-1]):
                output = self._solve_steps(pieces, content, instant_content, edges)
            self.consumer_totals += output.by_consumer.sum(axis=0)
            heat += output.heat.sum(axis=0)
            heat_loss = to_watts * output.heat[:, LOST]
            unmet_load = to_watts * output.by_consumer[:, UNMET].sum(axis=1)
            self._record(slice(start + 1, start + len(edges)), output.temperatures, heat_loss, unmet_load)
        if not np.isfinite(heat).all():
            raise SolverError("The simulation of the network failed, because its temperatures did not stay finite.")
        self.series["heat_loss"][0] = self.series["heat_loss"][1]  # no step ends at time 0
        stored = 0.0 if pieces.is_steady else _stored_heat(content) - stored_at_start
        return HeatBalance(*(self.fluid.heat_capacity * float(each) for each in (heat[SUPPLIED], heat[LOST], stored)))

    def mean_heat_capacity(self, one: float, other: float) -> float:
        """Return the fluid's mean specific heat capacity between two temperatures in °C, in J/(kg K)."""
        midpoints = one + (other - one) * (np.arange(20) + 0.5) / 20
        return float(np.interp(midpoints, self.properties.temperatures, self.properties.heat_capacity).mean())

    def _constant_properties(self) -> ConstantProperties:
        fluid = self.properties.fluid
        supply = self.schedule.supply.values
        with error_prefix("source.supply_temperature: "):
            fluid.density(floats([supply.min(), supply.max()]))  # refuses a temperature outside the fluid's range
        typical = np.clip(self.schedule.typical_temperatures(), *self.properties.temperatures[[0, -1]])
        conductivities = fluid.conductivity(typical) if fluid.knows("conductivity") else np.full(2, _WATER_CONDUCTIVITY)
        heat_capacity = self.mean_heat_capacity(*typical)
        return ConstantProperties(fluid.density(typical), heat_capacity, fluid.viscosity(typical), conductivities)

    def _initial_content(self, pieces: Pieces) -> Content:
        """Return what the pipes hold at time 0, and record that instant."""
        initial = self.district.simulation.initial_temperature
        supply = float(self.schedule.supply.at(floats(0.0)))
        content = pipe_pairs.uniform(pieces, len(self.schedule.names), supply if initial is None else initial)
        if initial is None or pieces.is_steady:
            self.results.assume("The simulation starts from the steady state of its inputs at time 0.")
            temperatures = self._find_steady_state(content)
        else:
            temperatures = np.full((1, 2, len(self.pipes.nodes)), initial)
            temperatures[0, SUPPLY, 0] = supply
        self._record(slice(0, 1), temperatures, heat_loss=np.zeros(1), unmet_load=np.zeros(1))
        return content

    def _find_steady_state(self, content: Content) -> FloatArray:
        """Fill the pipes with the steady state of time 0, and return its temperatures as [1, side, node]."""
        pieces = self.thermal_model.pieces(step=np.inf)
        consumers = self._consumers._replace(tolerance=_STEADY_TOLERANCE / 100)
        for _ in range(_MAX_ITERATIONS // _ITERATIONS_AT_ONCE):
            output = self._solve_instants(pieces, consumers, content, np.zeros(_ITERATIONS_AT_ONCE))
            if (change := np.abs(output.temperatures[-1] - output.temperatures[-2]).max()) < _STEADY_TOLERANCE:
                break
        self.results.flag(
            "not_converged",
            change > _ACCEPTED_CHANGE or output.by_consumer[-1, UNSETTLED].any(),
            "The search for the steady state at the start did not converge, so the first results are uncertain. "
            "Give a simulation.initial_temperature, or give consumers with very small loads a bypass_flow.",
        )
        return output.temperatures[-1:]

    def _solve_steps(
        self, pieces: Pieces, content: Content, instant_content: Content | None, edges: FloatArray
    ) -> _KernelOutput:
        """Simulate the steps between these times. With an `instant_content`, the temperatures are solved on it."""
        if instant_content is None:
            return self._advance_through_steps(pieces, content, edges)
        with portion(0, 0.5):
            output = self._advance_through_steps(pieces, content, edges)
        with portion(0.5, 1):
            at_instants = self._solve_instants(pieces, self._consumers, instant_content, edges[1:])
        unsettled = np.maximum(output.by_consumer[:, UNSETTLED], at_instants.by_consumer[:, UNSETTLED])
        output.by_consumer[:, UNSETTLED] = unsettled
        return output._replace(temperatures=at_instants.temperatures)

    def _advance_through_steps(self, pieces: Pieces, content: Content, edges: FloatArray) -> _KernelOutput:
        """Simulate the steps between these times, each with its mean demands and the exact course of its supply."""
        schedule = self.schedule
        times, supply_temperatures, step_starts = schedule.supply.merged_with(edges)
        times_in_steps = (times - edges[0]) / schedule.step
        times_in_steps[step_starts] = np.arange(len(step_starts))  # removes rounding errors
        supply = floats([times_in_steps, supply_temperatures])
        ambient = schedule.ambient(edges, as_means=True)
        demands = schedule.demand_table(edges, as_means=True)
        return self._call_kernel(pieces, self._consumers, content, supply, step_starts, ambient, demands)

    def _solve_instants(
        self, pieces: Pieces, consumers: Consumers, content: Content, times: FloatArray
    ) -> _KernelOutput:
        """Simulate one step for each of these times, with all inputs held at their values of that instant."""
        schedule = self.schedule
        # The supply temperature jumps at the start of each step, so it takes two points for each.
        held = schedule.supply.at(times).repeat(2)
        supply = floats([np.arange(2 * len(times) + 1) // 2, np.append(held[0], held)])
        step_starts = 2 * np.arange(len(times) + 1)
        ambient = schedule.ambient(times, as_means=False)
        demands = schedule.demand_table(times, as_means=False)
        return self._call_kernel(pieces, consumers, content, supply, step_starts, ambient, demands)

    def _call_kernel(
        self,
        pieces: Pieces,
        consumers: Consumers,
        content: Content,
        supply: FloatArray,
        step_starts: IntArray,
        ambient: FloatArray,
        demands: FloatArray,
    ) -> _KernelOutput:
        """Advance the `content`. `supply` has two rows: times counted in steps, and the supply temperatures at them."""
        demands[:, LOAD] /= self.fluid.heat_capacity
        output = _KernelOutput(
            by_consumer=np.zeros((len(demands), *self.consumer_totals.shape)),
            heat=np.zeros((len(demands), 2)),
            temperatures=np.zeros((len(demands), 2, len(self.pipes.nodes))),
        )
        step = self.schedule.step
        district_stepping.advance(pieces, consumers, content, step, supply, step_starts, ambient, demands, *output)
        return output

    def _record(self, instants: slice, temperatures: FloatArray, heat_loss: FloatArray, unmet_load: FloatArray) -> None:
        """Write some instants into `series`. The heat loss and unmet load, in W, are the means of the steps before."""
        arriving = temperatures[:, SUPPLY, self.pipes.consumer_node]
        flows = self._consumer_flows(self.schedule.times[instants], arriving)
        recorded = {
            "heat_loss": heat_loss,
            "unmet_load": unmet_load,
            **self.pressures.at(flows, temperatures),
            "supply_temperature": arriving,
            "consumer_flow": flows,
            "mass_flow": flows.sum(axis=1),
            "source_supply_temperature": temperatures[:, SUPPLY, 0],
            "return_temperature": temperatures[:, RETURN, 0],
            "node_supply_temperature": temperatures[:, SUPPLY],
            "node_return_temperature": temperatures[:, RETURN],
            "coldest_temperature": temperatures.min(axis=(1, 2)),
            "hottest_temperature": temperatures.max(axis=(1, 2)),
        }
        self.series.record(instants, recorded)

    def _consumer_flows(self, times: FloatArray, arriving: FloatArray) -> FloatArray:
        """Return the mass flows with bypass, in kg/s, as [time, consumer], and note a load that is not met.

        These are the flows of the instants, for the temperatures that arrive then, and not the means of the steps.
        """
        demands = self.schedule.demand_table(times, as_means=False)
        flows, has_shortfall = flows_at_instants(self._consumers, demands, arriving, self.fluid.heat_capacity)
        self.has_shortfall_at_an_instant |= has_shortfall
        return flows


def _stored_heat(content: Content) -> float:
    """Return the heat that all pipes hold, counted from 0 °C, in kg K."""
    current_version = content.status[0]
    return float(content.values[current_version, :, :, STORED].sum())
