"""The flow that each circuit is meant to get."""

import numpy as np

from ghxlab.analysis.hydraulics.loop_network import Loop
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.errors import require


def target_flows(loop: Loop) -> tuple[FloatArray, FloatArray]:
    """The circuits' flows, which add up to the plant's total, and the factor by which the stated ones were scaled.

    Circuits without a stated flow share what is left in proportion to their depth.
    """
    operating_point, field = loop.operating_point, loop.operating_point.field
    own = field.column("volume_flow")
    highest = loop.per_circuit(np.fmax, own, np.nan)
    field.require(
        ~(own < highest[loop.circuit]) | ~loop.is_open[:, None],
        "boreholes in series carry one flow, but their volume_flow differs",
    )
    stated, is_free = np.nan_to_num(highest), np.isnan(highest)
    total, claimed = operating_point.stated_flow(), stated.sum(axis=0)
    if total is None:
        needed(None if is_free.any() else True, "operation.mass_flow", "give it, or volume_flow, or delta_t")
        total = claimed
    if not is_free.any():
        require((claimed > 0) | (total == 0), "the boreholes' volume_flow is 0 everywhere")
        return floats(stated * ratio(total, claimed)), ratio(total, claimed, 1.0)
    require(
        (claimed < total) | (claimed == 0),
        "the boreholes' volume_flow adds up to {claimed:.4g} l/s of the plant's {total:.4g} l/s, "
        "which leaves nothing for those without one",
        claimed=1000 * claimed,
        total=1000 * total,
    )
    depth = loop.per_circuit(np.add, operating_point.depth, 0.0) * is_free
    return floats(stated + (total - claimed) * depth / depth.sum(axis=0)), np.ones(operating_point.points)
