"""Hydraulic balancing: the valve settings that give each borehole its target flow."""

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

_NEGLIGIBLE_THROTTLING = 1e-6  # as a share of the index circuit's pressure drop
_NOTABLE_SCALING = 1e-3  # relative change of the target flows


def _balance(plant: Plant, points: int) -> Results:
    results = Results(plant)
    loop = loop_of(operating_point_of(plant, points, results)).with_open_valves()
    targets, scale = target_flows(loop)
    if np.isnan(loop.operating_point.field.column("volume_flow")).any():
        results.assume("Boreholes without their own volume_flow get target flows in proportion to their depth.")
    results.flag(
        "flows_scaled",
        abs(scale - 1) > _NOTABLE_SCALING,
        "The target flows of the boreholes do not add up to the total flow of the plant, so each was scaled to "
        "{percent:.1f} % of its value. Make the boreholes' volume_flow agree with the flow in [operation].",
        percent=100 * scale,
    )
    report_balanced(loop, targets, targets, results)
    return results


@evaluates_batches(_balance)
def balance(plant: Plant) -> xr.Dataset:
    """Find the valve settings that give each borehole its target flow.

    The index circuit is the circuit with the highest pressure drop. Its valve stays fully open, and the other valves
    are throttled until every circuit has the same pressure drop.

    Parameters
    ----------
    plant : Plant
        The plant to balance. The target flow of a borehole is its `volume_flow`. Boreholes without one share the rest
        of the total flow in proportion to their depth. Every circuit that must be throttled needs a `valve`.

    Returns
    -------
    xarray.Dataset
        The variables of `design` for the balanced plant, and for each borehole:

        - `wanted_flow`: the target flow, in m³/s.
        - `setting`: the handwheel setting of the valve.
        - `kv`: the Kv value of the valve, in m³/h at 1 bar.

        `index_borehole` names the borehole of the index circuit.

    Examples
    --------
    >>> import ghxlab as gx
    >>> plant = gx.example("oslo")
    >>> result = gx.balance(plant)
    >>> result.index_borehole.item()
    'EBC1'

    Put the settings into the plant to use them in other analyses:

    >>> balanced = plant.replace({"boreholes.*.setting": result.setting})
    >>> round(1000 * gx.design(balanced).volume_flow.sel(borehole="EBC1").item(), 2)  # l/s
    0.72
    """
    return _balance(plant, 1).dataset()


def has_balancing_valve(loop: Loop) -> BoolArray:
    """Tell for each borehole whether its valve balances its circuit. In a series, that is the first valve."""
    field = loop.operating_point.field
    valve_position = np.where(field.has_valve, field.topology.place_in_series, np.inf)
    first_position = loop.per_circuit(np.minimum, valve_position[:, None], np.inf)[loop.circuit, 0]
    return np.asarray((valve_position == first_position) & field.has_valve & loop.is_open)


def can_be_throttled(loop: Loop) -> BoolArray:
    """Tell for each circuit whether it has a valve, as an array [circuit, point]."""
    return loop.per_circuit(np.maximum, floats(has_balancing_valve(loop))[:, None], 0.0) > 0


def report_balanced(loop: Loop, flows: FloatArray, targets: FloatArray, results: Results) -> None:
    """Throttle the open valves of `loop` so that the circuits get `flows`, and report that state.

    `flows` and `targets` are in m³/s, [circuit, point]. The targets are only reported.
    """
    operating_point = loop.operating_point
    circuit_drops = loop.circuit_ranges.along_paths(loop.network().losses(loop.unthrottled.carried(flows)))
    index_drop = np.where(flows > 0, circuit_drops, 0.0).max(axis=0)
    throttling = (index_drop - circuit_drops)[loop.circuit]  # the pressure drop that each valve must add
    borehole_flow = flows[loop.circuit]
    is_balanced = (throttling <= _NEGLIGIBLE_THROTTLING * index_drop) & ((borehole_flow > 0) | (index_drop == 0))
    operating_point.field.require(
        can_be_throttled(loop)[loop.circuit] | ~loop.is_open[:, None] | is_balanced,
        "valve is missing. To balance the field, the flow through {name} must be throttled by {throttling:.3g} kPa. "
        'Give it a valve, as in valve = "STAD 25".',
        throttling=throttling / 1000,
    )
    # The pressure drop of a valve is proportional to 1 / Kv², so throttling adds to 1 / Kv² of the open valve.
    added_resistance = ratio(throttling, valve_coefficient(1.0, operating_point.density) * borehole_flow**2)
    resistance = loop.kv**-2.0 + np.maximum(added_resistance, 0)
    throttled_kv = np.where(borehole_flow > 0, ratio(1.0, np.sqrt(resistance), np.inf), 0.0)
    kv = np.where(has_balancing_valve(loop)[:, None] & (index_drop > 0), throttled_kv, loop.kv)
    results.add("borehole", wanted_flow=targets[loop.circuit] * loop.is_open[:, None])
    report_steady_state(loop.with_kv(kv), flows.sum(axis=0), flows, results, with_valves=True)
