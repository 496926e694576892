"""The pressure drops and pumps of a building's loop, from what its heat pumps did in each step."""

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.model.plant.building_loop import DIRECT, GRADIENT, ONE_PIPE, REVERSE, BuildingLoop
from ghxlab.model.plant.pump import SPEED
from ghxlab.physics.hydraulics import pressure_losses as hydraulics
from ghxlab.physics.hydraulics.building_pipes import Route, drive_efficiency, two_pipes
from ghxlab.physics.pumps import circulators

_NOTABLE_EXCESS = 1.25


class LoopHydraulics:
    """Series are those of the steps in which the main pump runs."""

    def __init__(self, inputs: SimulationInputs, state: SimulationState, flow: FloatArray, results: Results) -> None:
        self._inputs, self._state, self._flow, self._results = inputs, state, flow, results
        self._loop = loop = inputs.plant.building_loop or BuildingLoop()
        units = inputs.plant.heat_pumps
        self._sizes = floats([unit.size for unit in units])
        self._nominal = self._sizes * (loop.unit_flow or 0.0)
        self._route = Route.through(floats([unit.x for unit in units]), floats([unit.y for unit in units]))
        self._shares = state.by_unit["running_share"][:, state.steps]
        self.series: dict[str, FloatArray] = {"operating_share": np.mean(self._shares > 0, axis=0)}
        self.by_unit: dict[str, FloatArray] = {}
        self.running_share: Floats = 1.0

    def pressure_drop(self, field: FloatArray, components: FloatArray) -> FloatArray:
        """What the main pump must give."""
        loop, route, inlets = (
            self._loop,
            self._route,
            self._state.by_unit["unit_inlet_temperature"][:, self._state.steps],
        )
        squared = (self._flow / self._nominal.sum()) ** 2
        lengths = {ONE_PIPE: route.one_pipe, DIRECT: route.direct_return, REVERSE: route.reverse_return}
        self._results.add(interior_pipe_length=lengths[loop.layout])
        self._results.assume(
            f"The building's pipes run straight from unit to unit, and lose {loop.pressure_gradient:.4g} Pa/m at their "
            "full flow. Hoses and valves grow with a unit's size."
        )
        outside = components + self._outside(field, squared)
        if loop.layout == ONE_PIPE:
            branch = branch_loss(self._inputs, inlets) * (self._shares > 0)
            power = circulator_power(loop, self._nominal[:, None] * branch)[0] * self._shares
            self.series["circulator_power"] = power.sum(axis=0)
            self.by_unit["supply_flow"] = self._flow + 0 * self._shares
            self._results.add(circulator_pressure_drop=branch.max())
            return floats(outside + loop.pressure_gradient * route.one_pipe * squared)
        taken = self._nominal[:, None] * (self._shares > 0)
        self.by_unit["supply_flow"], length = two_pipes(route, self._nominal, taken, loop.layout == REVERSE)
        self.series["bypass_flow"] = np.maximum(self._flow - taken.sum(axis=0), 0)
        # Equation 7.21: the main pump runs for the units' mean share of the step.
        self.running_share = self.series["pump_running_share"] = ratio(self._nominal @ self._shares, taken.sum(axis=0))
        return floats(outside + loop.pressure_gradient * length + branch_loss(self._inputs, self._state.outlet))

    def main_power(self, power: FloatArray, lost: FloatArray) -> FloatArray:
        pump = self._inputs.plant.pump
        if self._loop.drive_losses and pump is not None and pump.power is None and pump.control == SPEED:
            self._results.assume("The main pump's motor and drive lose efficiency below their duty at full flow.")
            share = self._flow / self._nominal.sum()
            pressure_share = lost / np.max(lost / share**2, where=share >= 0.999 * share.max(), initial=0)
            speed = np.sqrt(np.maximum(pressure_share, share**2))
            power = ratio(power, drive_efficiency(share * pressure_share, np.minimum(speed, 1)))
        return floats(power * self.running_share)

    def _outside(self, field: FloatArray, squared: FloatArray) -> FloatArray:
        loop = self._loop
        way_there = 2 * loop.distance_to_field * loop.pressure_gradient * squared
        if loop.field_loss != GRADIENT:
            return floats(field + way_there)
        by_gradient = 2 * max(self._inputs.ground.geometry.depth) * loop.pressure_gradient * squared
        self._results.flag(
            "field_loss",
            field.max() > _NOTABLE_EXCESS * by_gradient.max(),
            f"The field is taken to lose {by_gradient.max() / 1e3:.0f} kPa by the pressure_gradient, but the pipes "
            f"that are entered for it would lose {field.max() / 1e3:.0f} kPa. "
            'To count those, take field_loss = "network".',
        )
        return floats(by_gradient + way_there)


def branch_loss(inputs: SimulationInputs, inlet: Floats) -> FloatArray:
    """Of a heat pump with its hoses and valves (table 7.1); it is the same for every size."""
    loop = inputs.plant.building_loop or BuildingLoop()
    flow, shared = loop.unit_flow or 0.0, [loop.hose_cv, loop.ball_valve_cv]
    two_pipe = [*shared, loop.ball_valve_cv, loop.control_valve_cv]
    valves = {ONE_PIPE: [*shared, loop.check_valve_cv], REVERSE: two_pipe, DIRECT: [*two_pipe, loop.balancing_valve_cv]}
    fittings = (
        np.sum(hydraulics.valve_coefficient(hydraulics.KV_PER_CV * floats(valves[loop.layout]), 1000.0)) * flow**2
    )
    own = inputs.performance.pressure_drop(flow, inlet)
    return floats(
        fittings * inputs.performance.loss_factor(inlet) + (0.0 if own is None else own) + np.zeros_like(inlet)
    )


def circulator_power(loop: BuildingLoop, hydraulic: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The electric power, and the part of it that is lost as heat."""
    within = np.minimum(hydraulic, circulators.CLASS_RANGES[loop.circulator_class][1])
    power = ratio(hydraulic, circulators.class_efficiency(within, loop.circulator_class))
    return power, power - hydraulic


def circulator_heat(inputs: SimulationInputs, sizes: FloatArray) -> FloatArray:
    loop = inputs.plant.building_loop or BuildingLoop()
    if loop.layout != ONE_PIPE or not inputs.plant.heat_pumps:
        return np.zeros_like(sizes)
    return circulator_power(loop, sizes * (loop.unit_flow or 0.0) * branch_loss(inputs, inputs.undisturbed))[1]
