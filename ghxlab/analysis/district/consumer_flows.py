"""The consumers as the kernel takes them, and their flows at single instants."""

import numpy as np

from ghxlab.analysis.district.schedule import Schedule
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.physics.pipes.consumer_stepping import TEMPERATURE_TOLERANCE, Consumers

_MET_SHARE = 0.95  # at an instant, a load counts as met if the arriving water can deliver this share of it


def kernel_consumers(
    schedule: Schedule, nodes: IntArray, freezing_point: float, heat_capacity: float, results: Results
) -> Consumers:
    """Return the consumers at these nodes for the kernel. The fluid's values are in °C and J/(kg K)."""
    # A consumer with a ΔT cools the water to no less than 1 K above its freezing point. It warms it without a limit.
    coldest_return = max(freezing_point, -100) + 1.0 if np.isfinite(freezing_point) else 1.0
    return_limit = np.inf if schedule.cools else coldest_return
    maximum_flows = schedule.maximum_flows(heat_capacity, results)
    return Consumers(nodes, maximum_flows, return_limit, TEMPERATURE_TOLERANCE, schedule.heat_sign)


def flows_at_instants(
    consumers: Consumers, demands: FloatArray, arriving: FloatArray, heat_capacity: float
) -> tuple[FloatArray, bool]:
    """Return the mass flows with bypass, in kg/s, as [time, consumer], and whether some load is not met.

    `demands` is a `Schedule.demand_table`, and `arriving` holds the supply temperatures in °C, as [time, consumer].
    """
    load, given_flow, return_temperature, given_delta_t, bypass = demands.transpose(1, 0, 2)
    possible_delta_t = np.minimum(given_delta_t, consumers.heat_sign * (arriving - consumers.return_limit))
    delta_t = np.where(np.isnan(given_delta_t), consumers.heat_sign * (arriving - return_temperature), possible_delta_t)
    flow_for_load = np.minimum(load / (heat_capacity * np.maximum(delta_t, 1e-9)), consumers.fully_open_flow)
    delivered = heat_capacity * flow_for_load * np.maximum(delta_t, 0)
    has_shortfall = bool((delivered < _MET_SHARE * load).any())
    return floats(np.where(np.isnan(load), given_flow, flow_for_load) + bypass), has_shortfall
