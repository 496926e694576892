"""The flow in each step: constant, by a constant spread, or from a series."""

from dataclasses import dataclass, replace

import numpy as np

from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.hydraulics.loop_network import loop_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs
from ghxlab.analysis.simulation.timeline import Timeline
from ghxlab.analysis.steady.design import total_flow
from ghxlab.analysis.steady.operating_point import OperatingPoint
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError, require

_OPERATING_POINTS = 40


@dataclass(frozen=True)
class FlowControl:
    """The mass flow is an amount for each step, times a factor for each row of the table of properties.

    Without `amounts`, the size of the ground's load is the amount.
    """

    amounts: FloatArray | None
    factors: FloatArray
    least_share: float = 0.0
    is_constant: bool = False

    @classmethod
    def of(cls, inputs: SimulationInputs, steps: IntArray | None, results: Results) -> "FlowControl":
        """For these steps; without them, the amounts are one for each hour, or one for all."""
        operating_point, properties, timeline = inputs.loop.operating_point, inputs.properties, inputs.timeline
        count = 1 if steps is None else len(steps)
        operation, ones = operating_point.plant.operation, np.ones_like(properties.density)
        if operation.delta_t is not None:
            if "minimum_flow" not in operation.given():
                results.assume("The flow follows the load down to nothing; operation.minimum_flow sets a floor.")
            return cls(None, 1 / (operation.delta_t * properties.heat_capacity), operation.minimum_flow)
        results.flag("unused_input", operation.minimum_flow > 0, "operation.minimum_flow acts only with delta_t.")
        for key, factors in (("mass_flow", ones), ("volume_flow", properties.density)):
            if (series := getattr(operation, f"{key}_series")) is not None:
                if steps is None:
                    return cls(np.array(series), factors)
                flows = timeline.spread(series)
                check_series(flows, f"operation.{key}_series", timeline, steps, results)
                return cls(flows[steps], factors)
            if (flow := getattr(operation, key)) is not None:
                require(flow > 0, f"operation.{key} is 0, so the loads cannot reach the ground")
                return cls(np.full(count, flow), factors, is_constant=True)
        return cls(np.ones(count), _unstated(operating_point, properties, results), is_constant=True)


def check_series(flows: FloatArray, key: str, timeline: Timeline, steps: IntArray, results: Results) -> None:
    if not flows[steps].all():
        raise InputError(f"{key} is 0 in {timeline.date(int(steps[flows[steps].argmin()]))}, an hour with a load")
    is_idle = flows > 0
    is_idle[steps] = False
    everywhere = timeline.collector(results, np.arange(len(flows)))
    everywhere.flag("unused_input", is_idle, f"{key} has flow in hours without a load, in which the pump stands.")


def _unstated(operating_point: OperatingPoint, properties: PropertyTable, results: Results) -> FloatArray:
    """The mass flow that a steady design would take, over temperature."""
    temperatures = np.linspace(properties.temperatures[0], properties.temperatures[-1], _OPERATING_POINTS)
    density, viscosity = properties.fluid.density(temperatures), properties.fluid.viscosity(temperatures)
    steady = replace(
        operating_point, points=len(temperatures), temperature=temperatures, density=density, viscosity=viscosity
    )
    flows = total_flow(loop_of(steady), results)
    require(flows.all(), "the boreholes' volume_flow is 0, so the loads cannot reach the ground")
    return floats(np.interp(properties.temperatures, temperatures, flows) * properties.density)
