"""A borefield as a source of a cold network. Its ground and its boreholes are those of a plant's simulation."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ghxlab.analysis.cold_network.time_steps import NetworkTimeline, Repeating
from ghxlab.analysis.hydraulics.loop_losses import component_losses
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.errors import InputError
from ghxlab.model.plant.plant import Plant
from ghxlab.physics.ground.step_responses import as_exponentials
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.physics.numerics.fixed_points import Chosen, nearest_fixed_points

# The network's consumers and its `[simulation]` take the place of these keys of a plant.
_REPLACED = (
    "loads", "weather", "building", "heat_pump", "heat_pumps", "building_loop", "operation", "pump", "simulation.years",
    "simulation.step", "corrections.capacity", "corrections.power",
)  # fmt: skip
_CROWDING_SAMPLES = 300
_TEMPERATURE_TOLERANCE = 1e-4  # K
_CONSTANT_FLOW = 0.02  # a flow counts as constant if it varies by less than this share


@contextmanager
def about(key: str) -> Iterator[None]:
    """Put the key of a borefield before the message of any `InputError`, whose own keys are those of a plant."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def without_consumer(plant: Plant, key: str) -> Plant:
    """Return the part of a plant that serves as a source, and refuse what a source cannot do."""
    in_the_network = "in a cold network. Remove it, and give its heat as the loads of a consumer."
    if plant.added_loads:
        raise InputError(f"{key}.{plant.added_loads[0]} cannot be part of a borefield {in_the_network}")
    if plant.simulation.borehole_capacity:
        raise InputError(
            f"{key}.simulation.borehole_capacity cannot be used in a cold network. Set it to false, which overstates "
            "the effect of short peaks."
        )
    if plant.simulation.warm_up_years:
        raise InputError(
            f"{key}.simulation.warm_up_years cannot be used in a cold network. Add them to simulation.years instead."
        )
    with about(key):
        return plant.replace(dict.fromkeys(_REPLACED if plant.components else (*_REPLACED, "corrections.head_loss")))


class FieldSource:
    """One borefield. Flows are in kg/s without their sign, and arrays are [step].

    Attributes
    ----------
    number : that of its source.
    key : the dotted key of the borefield.
    results : its own assumptions and findings.
    inputs : its fluid, pipes and ground.
    resistance : the tables of its effective resistance and of its pressure drop, once `tabulate` was called.
    ground_model : its g-function, once `set_typical_flow` was called.
    unloaded_temperature : that of its walls without any load, in °C, from then on too.
    """

    def __init__(self, plant: Plant, number: int, key: str, timeline: NetworkTimeline) -> None:
        self.number, self.key = number, key
        self.results = Results(plant)
        with about(key):
            self.inputs = inputs = SimulationInputs(plant.replace({"simulation.years": timeline.years}), self.results)
        inputs.timeline = timeline
        self._factors = np.ones_like(inputs.properties.viscosity)

    def tabulate(self, lowest: float, highest: float) -> None:
        """Tabulate the resistance and the pressure drop for this range of flows."""
        with about(self.key):
            self.resistance = self.inputs.field_resistance(lowest, highest, self._factors)

    def set_typical_flow(self, flow: float, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Choose the ground model for this flow, and return it as exponentials that fit at these times in s.

        The weights are in K/W, as [fixed or crowded part, term], and the time constants are in s.
        """
        inputs = self.inputs
        with about(self.key):
            self.ground_model = model = inputs.ground_model(self.resistance, flow, self._factors)
            g = model.g(times)
        viscosity = self.resistance.viscosity(inputs.undisturbed_temperature)
        lowest, highest = self.resistance.flow_table.log_flow[[0, -1]] + np.log(viscosity)
        self._log_flows = np.linspace(lowest, highest, _CROWDING_SAMPLES)
        self._log_crowding = np.zeros_like(self._log_flows)
        crowded = np.zeros_like(g)
        if model.follows_the_flow:
            crowded = model.mixed_inlet.g_of_short_circuit(times)
            self._log_crowding = np.log(model.crowding(np.exp(self._log_flows)))
        gain = model.gradient_gain(inputs.gradient, inputs.timeline.end_times)
        self.unloaded_temperature = Repeating(inputs.undisturbed_temperature + (np.zeros(1) if gain is None else gain))
        fits = [as_exponentials(times, part) for part in (g - crowded, crowded)]
        return inputs.ground.resistance_per_g * floats([fit[0] for fit in fits]), fits[0][1]

    def crowding(self, flow: FloatArray) -> FloatArray:
        """Return the factor of `GroundModel.crowding`, which is 1 without a flow."""
        log_crowding = np.interp(np.log(np.maximum(flow, 1e-300)), self._log_flows, self._log_crowding)
        return floats(np.exp(log_crowding * (flow > 0)))

    def effective_resistance(self, flow: FloatArray, load_per_metre: FloatArray, wall: FloatArray) -> FloatArray:
        """Return Rb* in m K/W, at the fluid temperature that this load in W/m gives with this wall temperature in °C.

        Where the flow may be laminar or turbulent, the solution nearest to the wall's temperature is taken, as in a
        plant. Without a flow, the result has no meaning.
        """
        properties = self.inputs.properties
        runs = np.flatnonzero(flow > 0)
        resistances, solved = np.ones(len(flow)), np.ones(len(runs))
        flow, load_per_metre, wall = flow[runs], load_per_metre[runs], wall[runs]

        def resulting_gap(gap: FloatArray, chosen: Chosen) -> FloatArray:
            row, share = properties.locate(wall[chosen] - np.sign(load_per_metre[chosen]) * gap)
            log_flow = np.log(flow[chosen] / between(properties.viscosity, row, share))
            solved[chosen] = self.resistance.at(row + share, log_flow)
            return floats(np.abs(load_per_metre[chosen]) * solved[chosen])

        if runs.size:
            nearest_fixed_points(resulting_gap, np.zeros(len(runs)), _TEMPERATURE_TOLERANCE)
        resistances[runs] = solved
        return resistances

    def loss_factor(self, flow_over_viscosity: FloatArray) -> FloatArray:
        """Return Δp ρ / ṁ² of the field's pipes, in 1/m⁴, which depends on ṁ / μ alone."""
        log_flow = np.log(np.maximum(flow_over_viscosity, 1e-30))
        table = self.resistance.flow_table
        return floats(np.exp(between(table.log_loss, *table.locate(log_flow)) - 2 * log_flow))

    def component_coefficient(self, temperature: FloatArray) -> FloatArray:
        """Return Δp / ṁ² of the plant's components, in Pa s²/kg², at these fluid temperatures in °C."""
        density, viscosity = self.density_and_viscosity(temperature)
        points = replace(
            self.inputs.loop.operating_point,
            points=len(density),
            temperature=temperature,
            density=density,
            viscosity=viscosity,
        )
        return floats(sum(component_losses(points, 1 / density).values(), np.zeros(len(density))))

    def pressure_drop(self, flow: FloatArray, temperature: FloatArray) -> FloatArray:
        """Return the pressure drop in Pa, at these mean fluid temperatures in °C. It has the sign of the flow."""
        density, viscosity = self.density_and_viscosity(temperature)
        coefficient = self.loss_factor(np.abs(flow) / viscosity) / density + self.component_coefficient(temperature)
        return floats(coefficient * flow * np.abs(flow))

    def density_and_viscosity(self, temperature: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the fluid's density in kg/m³ and its dynamic viscosity in Pa s."""
        properties = self.inputs.properties
        place = properties.locate(temperature)
        return between(properties.density, *place), between(properties.viscosity, *place)

    def state(
        self, flow: FloatArray, inlet: FloatArray, outlet: FloatArray, wall: FloatArray, load: FloatArray
    ) -> SimulationState | None:
        """Return the run as that of a plant, or None if nothing ever flows. Temperatures are in °C, the load in W."""
        steps = np.flatnonzero(flow)
        if not steps.size:
            return None
        flow, fluid = np.abs(flow[steps]), (inlet + outlet)[steps] / 2
        log_flow = np.log(flow / self.density_and_viscosity(fluid)[1])
        row, share = self.inputs.properties.locate(fluid)
        return SimulationState(
            running_steps=steps,
            ground_load=load[steps],
            wall_temperature=wall,
            fluid_temperature=fluid,
            half_delta_t=(outlet - inlet)[steps] / 2,
            mass_flow=flow,
            borehole_resistance=self.resistance.at(row + share, log_flow),
            log_flow=log_flow,
            field_resistance=self.resistance,
            ground_model=self.ground_model,
            has_constant_flow=bool(ratio(np.ptp(flow), flow.max()) < _CONSTANT_FLOW),
        )
