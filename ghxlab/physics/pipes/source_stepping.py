"""What the further sources of a network feed in one time step. The first source holds the pressure and gives the rest.

A further source takes water from the return at its node, and feeds it into the supply at its own supply temperature.
Its flow is given, or it is ṁ = load / (cp ΔT). ΔT depends on the return temperature, which depends on ṁ, so
`district_stepping` moves the water and calls `adjust_offers` in turns. Heat is divided by cp, so that it is in kg K.
"""

from math import isnan
from typing import NamedTuple

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.pipes.consumer_stepping import FLOW, LOAD, TEMPERATURE_TOLERANCE, Consumers

# The rows of `fed`: the mass that a source fed in kg; its heat in kg K, negative in cooling; the share of its load or
# flow that it did not feed; and 1 if the iteration did not converge.
FED_MASS, FED_HEAT, SHARE_NOT_FED, NOT_FOUND = range(4)

SMALLEST_DELTA_T = 1.0  # K; below this, the flow of a load falls again, and it ends where ΔT is zero
MAX_SOURCE_ITERATIONS = 60


class Sources(NamedTuple):
    """The sources in the present step."""

    node: IntArray  # [source]
    lines: FloatArray  # [source, point, coordinate]: the polyline of its supply temperature
    counts: IntArray  # [source]: the number of points in each of those
    delta_t: FloatArray  # K, [source]: its mean supply temperature less the mean return temperature at its node
    offered: FloatArray  # kg/s, [source]: the flow that it would feed if the consumers drew enough; 0 for the first
    relaxation: FloatArray  # [source]: the relaxation factor in the iteration of that flow
    last_change: FloatArray  # kg/s, [source]: the correction that the last iteration asked for


@inlined
def offered_flow(feeds: FloatArray, source: int, delta_t: float) -> float:
    """Return a source's given flow, or that of its load, in kg/s. `delta_t` is positive if the source can work.

    `feeds` has the rows LOAD, in kg K/s, and FLOW, in kg/s. One of the two is NaN.
    """
    if isnan(feeds[LOAD, source]):
        return float(feeds[FLOW, source])
    bounded = max(delta_t, SMALLEST_DELTA_T)
    return float(feeds[LOAD, source] * max(delta_t, 0.0) / (bounded * bounded))


@inlined
def curtail(sources: Sources, drawn: float, step: float, fed: FloatArray) -> None:
    """Write the mass that each source feeds while the consumers draw `drawn` kg.

    If the further sources offer more than that, all of them are curtailed in the same ratio.
    """
    offered = 0.0
    for source in range(1, len(sources.node)):
        offered += sources.offered[source] * step
    accepted = min(max(drawn, 0.0), offered)
    share = accepted / offered if offered > 0 else 1.0
    fed[FED_MASS, 0] = drawn - accepted
    for source in range(1, len(sources.node)):
        fed[FED_MASS, source] = share * sources.offered[source] * step
        fed[SHARE_NOT_FED, source] = 1 - share


@inlined
def adjust_offers(sources: Sources, consumers: Consumers, feeds: FloatArray, fed: FloatArray, iteration: int) -> bool:
    """Complete `fed`, and return whether each offered flow suits its load. If not, correct these flows."""
    all_found = True
    tolerance = consumers.tolerance / 2 if iteration < MAX_SOURCE_ITERATIONS // 2 else 5 * TEMPERATURE_TOLERANCE
    for source in range(len(sources.node)):
        fed[FED_HEAT, source] = fed[FED_MASS, source] * sources.delta_t[source]
        load = feeds[LOAD, source]
        if source == 0 or not load > 0:
            continue
        delta_t = consumers.heat_sign * sources.delta_t[source]
        if delta_t < SMALLEST_DELTA_T:
            fed_share = (1 - fed[SHARE_NOT_FED, source]) * sources.offered[source] * max(delta_t, 0.0) / load
            fed[SHARE_NOT_FED, source] = 1 - min(fed_share, 1.0)
        change = offered_flow(feeds, source, delta_t) - sources.offered[source]
        bounded = max(delta_t, SMALLEST_DELTA_T)
        is_found = abs(change) * bounded * bounded <= tolerance * load
        fed[NOT_FOUND, source] = not is_found
        all_found &= is_found
        if iteration == 0:
            sources.relaxation[source] = 1.0
        elif change * sources.last_change[source] < 0 and abs(change) > 0.3 * abs(sources.last_change[source]):
            sources.relaxation[source] *= 0.5
        elif abs(change) > 0.7 * abs(sources.last_change[source]):
            sources.relaxation[source] = min(1.3 * sources.relaxation[source], 1.0)
        sources.last_change[source] = change
        sources.offered[source] += sources.relaxation[source] * change
    return all_found or iteration >= MAX_SOURCE_ITERATIONS - 1
