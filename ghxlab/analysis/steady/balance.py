"""Balancing: the valve settings that give each borehole a chosen flow."""

import numpy as np
import xarray as xr

from ghxlab.analysis.hydraulics.loop_network import Loop, loop_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.design import report_steady_state
from ghxlab.analysis.steady.operating_point import operating_point_of
from ghxlab.analysis.steady.target_flows import target_flows
from ghxlab.analysis.sweeps.batching import evaluates_batches
from ghxlab.arrays import BoolArray, FloatArray, floats, ratio
from ghxlab.model.plant.plant import Plant
from ghxlab.physics.hydraulics.pressure_losses import valve_coefficient

_NEGLIGIBLE_SURPLUS = 1e-6


def _balance(plant: Plant, points: int) -> Results:
    results = Results(plant)
    loop = loop_of(operating_point_of(plant, points, results)).opened()
    wanted, scale = target_flows(loop)
    if np.isnan(loop.operating_point.field.column("volume_flow")).any():
        results.assume("Boreholes without a volume_flow of their own get flows in proportion to their depth.")
    template = "The boreholes' volume_flow does not add up to the plant's flow, so each is scaled to {percent:.1f} %."
    results.flag("flows_scaled", abs(scale - 1) > 1e-3, template, percent=100 * scale)
    report_throttled(loop, wanted, wanted, results)
    return results


@evaluates_batches(_balance)
def balance(plant: Plant) -> xr.Dataset:
    """The plant with its valves throttled to the wanted flows; that of the index borehole stays fully open.

    Put the settings into a plant with `plant.replace({"boreholes.*.setting": result.setting})`.

    >>> import ghxlab as gx
    >>> gx.balance(gx.example("oslo")).index_borehole.item()
    'EBC1'
    """
    return _balance(plant, 1).dataset()


def adjustable(loop: Loop) -> BoolArray:
    """For each borehole, whether its valve is the one that balances its circuit: the first in the series."""
    field = loop.operating_point.field
    place = np.where(field.has_valve, field.wiring.place_in_series, np.inf)[:, None]
    return np.asarray(
        (place == loop.per_circuit(np.minimum, place, np.inf)[loop.circuit, :1])[:, 0] & field.has_valve & loop.is_open
    )


def report_throttled(loop: Loop, flows: FloatArray, wanted: FloatArray, results: Results) -> None:
    """Each valve of the opened loop takes what its path loses less than the worst."""
    operating_point, network = loop.operating_point, loop.network()
    paths = loop.circuit_ranges.along_paths(network.losses(loop.circuit_ranges.carried(flows)))
    head = np.where(flows > 0, paths, 0.0).max(axis=0)
    surplus, own_flow = (head - paths)[loop.circuit], flows[loop.circuit]
    is_adjustable = adjustable(loop)[:, None]
    has_valve = loop.per_circuit(np.maximum, floats(is_adjustable), 0.0)[loop.circuit] > 0
    operating_point.field.require(
        has_valve | ~loop.is_open[:, None] | ((surplus <= _NEGLIGIBLE_SURPLUS * head) & ((own_flow > 0) | (head == 0))),
        "valve is missing; the flow of {name} must be throttled by {surplus:.3g} kPa. "
        'Name one, as in valve = "STAD 25"',
        surplus=surplus / 1000,
    )
    # Losses add, and a loss goes with 1 / Kv².
    added = ratio(surplus, valve_coefficient(1.0, operating_point.density) * own_flow**2)
    throttled = np.where(own_flow > 0, ratio(1.0, np.sqrt(loop.kv**-2.0 + np.maximum(added, 0)), np.inf), 0.0)
    kv = np.where(is_adjustable & (head > 0), throttled, loop.kv)
    results.add("borehole", wanted_flow=wanted[loop.circuit] * loop.is_open[:, None])
    report_steady_state(loop.with_kv(kv), flows.sum(axis=0), flows, results, with_valves=True)
