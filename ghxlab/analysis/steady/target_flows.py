"""The target flow of each circuit, which balancing aims for."""

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.errors import InputError, require


def target_flows(loop: Loop) -> tuple[FloatArray, FloatArray]:
    """Return the target flows in m³/s, [circuit, point], and the factor [point] by which the given ones were scaled.

    The target flows add up to the plant's total flow. Circuits without a `volume_flow` share what the others leave,
    in proportion to their depth. Only if every circuit has one are the given flows scaled to the total.
    """
    operating_point = loop.operating_point
    borehole_flow = operating_point.field.column("volume_flow")
    circuit_flow = loop.per_circuit(np.fmax, borehole_flow, np.nan)
    operating_point.field.require(
        ~(borehole_flow < circuit_flow[loop.circuit]) | ~loop.is_open[:, None],
        "boreholes in series carry the same flow, but their volume_flow differs. Give it only for the first of them.",
    )
    is_missing = np.isnan(circuit_flow)
    given = np.nan_to_num(circuit_flow)
    given_total = given.sum(axis=0)
    total = operating_point.stated_flow()
    if total is None:
        if is_missing.any():
            raise InputError("operation.mass_flow is missing; give it, or give volume_flow or delta_t instead.")
        total = given_total
    if not is_missing.any():
        require((given_total > 0) | (total == 0), "The volume_flow of every borehole is 0. Give at least one a flow.")
        return floats(given * ratio(total, given_total)), ratio(total, given_total, 1.0)
    require(
        (given_total < total) | (given_total == 0),
        "The boreholes' volume_flow adds up to {given:.4g} l/s, and the plant's flow is {total:.4g} l/s. That leaves "
        "nothing for the boreholes without a volume_flow. Raise the plant's flow, or lower that of the boreholes.",
        given=1000 * given_total,
        total=1000 * total,
    )
    depth = loop.per_circuit(np.add, operating_point.depth, 0.0) * is_missing
    return floats(given + (total - given_total) * depth / depth.sum(axis=0)), np.ones(operating_point.points)
