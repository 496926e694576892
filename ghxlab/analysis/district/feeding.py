"""What the sources feed at single instants, and which consumers and sources are cut off from the network."""

import numpy as np

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.schedule import Schedule
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.physics.pipes.consumer_stepping import BYPASS, FLOW, LOAD, RETURN_TEMPERATURE, TEMPERATURE_DROP
from ghxlab.physics.pipes.pipe_pairs import RETURN, SUPPLY
from ghxlab.physics.pipes.source_stepping import SMALLEST_DELTA_T


def fed_flows(feeds: FloatArray, delta_t: FloatArray, drawn: FloatArray) -> FloatArray:
    """Return the mass flow of each source in kg/s, as [time, source], by the rules of `source_stepping`.

    `feeds` is [time, row, source], with the loads in kg K/s. `delta_t` is in K, as [time, source], and positive where
    the source can work. `drawn` is the flow of all consumers, as [time].
    """
    for_load = feeds[:, LOAD] * np.maximum(delta_t, 0) / np.maximum(delta_t, SMALLEST_DELTA_T) ** 2
    offered = np.where(np.isnan(for_load), feeds[:, FLOW], for_load)[:, 1:]
    accepted = np.clip(drawn, 0, offered.sum(axis=1))
    return floats(np.column_stack([drawn - accepted, offered * ratio(accepted, offered.sum(axis=1))[:, None]]))


def source_series(
    pipes: PipeArrays, schedule: Schedule, times: FloatArray, flows: FloatArray, temperatures: FloatArray,
    heat_capacity: float,
) -> dict[str, FloatArray]:  # fmt: skip
    """Return the result variables of the sources at these instants, each as [time, source].

    `flows` are the consumers' in kg/s, as [time, consumer], and `temperatures` are in °C, as [time, side, node].
    """
    inlet = temperatures[:, RETURN, pipes.source_node]
    outlet = temperatures[:, SUPPLY, :1]  # a single source lets a reversed flow pass unchanged
    if len(schedule.supplies) > 1:
        outlet = np.column_stack([curve.at(times) for curve in schedule.supplies])
    feeds = connected_feeds(pipes, schedule, times, heat_capacity, as_means=False)
    fed = fed_flows(feeds, schedule.heat_sign * (outlet - inlet), flows.sum(axis=1))
    return {
        "source_flow": fed,
        "source_power": heat_capacity * np.maximum(fed, 0) * (outlet - inlet),
        "source_inlet_temperature": inlet,
        "source_outlet_temperature": outlet,
    }


def withdrawals(pipes: PipeArrays, drawn: FloatArray, fed: FloatArray) -> FloatArray:
    """Return what each node draws, as [time, node], from the flows of the consumers and those of the sources."""
    return pipes.at_nodes(np.hstack([drawn, -fed[:, 1:]]), np.append(pipes.consumer_node, pipes.source_node[1:]))


def connected_feeds(
    pipes: PipeArrays, schedule: Schedule, times: FloatArray, heat_capacity: float, *, as_means: bool
) -> FloatArray:
    """Return the `feed_table` with its loads in kg K/s, and with zeros for the sources that are cut off."""
    feeds = schedule.feed_table(times, as_means=as_means)
    feeds[:, LOAD] /= heat_capacity
    feeds[:, :, pipes.is_cut_off[pipes.source_node]] *= 0
    return feeds


def connected_demands(pipes: PipeArrays, schedule: Schedule, times: FloatArray, *, as_means: bool) -> FloatArray:
    """Return the `demand_table`, in which the consumers that are cut off ask for no water."""
    demands = schedule.demand_table(times, as_means=as_means)
    if pipes.is_cut_off.any():
        for row in (LOAD, FLOW, BYPASS):
            demands[:, row, pipes.is_cut_off[pipes.consumer_node]] *= 0
    return demands


def cut_off_loads(pipes: PipeArrays, schedule: Schedule, edges: FloatArray, heat_capacity: float) -> FloatArray:
    """Return the mean load of each consumer that is cut off, between these times, in kg K/s, as [step, consumer].

    A consumer with a given flow lacks the heat that it would take from the supply temperature of the first source.
    """
    demands = schedule.demand_table(edges, as_means=True)
    to_return = schedule.heat_sign * (schedule.supply.means(edges)[:, None] - demands[:, RETURN_TEMPERATURE])
    delta_t = np.where(np.isnan(to_return), demands[:, TEMPERATURE_DROP], np.maximum(to_return, 0))
    of_flow = np.maximum(demands[:, FLOW], 0) * delta_t
    loads = np.where(np.isnan(of_flow), demands[:, LOAD] / heat_capacity, of_flow)
    return floats(loads * pipes.is_cut_off[pipes.consumer_node])
