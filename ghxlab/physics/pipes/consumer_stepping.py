"""What the consumers of a network do in one time step: the flow that each one draws, and the heat that it takes.

A consumer with a load needs the flow ṁ = load / (cp ΔT). But ΔT depends on the temperature that arrives, which depends
on ṁ, so `district_stepping` moves the water and calls `adjust_flows` in turns.

A cooling network is the mirror image of a heat network. Its loads and its ΔT are positive too, and
`Consumers.heat_sign` says that its consumers warm the water. Heat is divided by cp, so that it is in kg K.
"""

from math import isnan
from typing import NamedTuple

from ghxlab.arrays import FloatArray, IntArray
from ghxlab.physics.numerics.compiled import inlined
from ghxlab.physics.numerics.polylines import T, X, integral

# The rows of `demands`. A consumer has either a load in kg K/s or a flow in kg/s, and either a return temperature
# in °C or a temperature difference ΔT in K; the other of each pair is NaN. The bypass flow is in kg/s.
LOAD, FLOW, RETURN_TEMPERATURE, TEMPERATURE_DROP, BYPASS = range(5)
# The rows of `outcomes`: the mass that passed a consumer in kg, with its bypass; the heat that it took, negative in
# cooling, and the heating or cooling that it lacked, never negative, in kg K; and 1 if the iteration did not converge.
MOVED, TAKEN, UNMET, UNSETTLED = range(4)

TEMPERATURE_TOLERANCE = 0.01  # K, the tolerance of the iterations
MAX_ITERATIONS = 200
_FLOW_TOLERANCE = 0.01  # a flow that misses its load by less than this share counts as found
_SECANT_ITERATIONS = 12  # where the secant method has not found a flow by then, a slower but safer rule takes over
_LOWEST_SECANT_RELAXATION = 0.05


class Consumers(NamedTuple):
    """What the kernel knows about the consumers that does not change in time, and what holds for all of them."""

    node: IntArray  # [consumer]: the node at which it is connected
    fully_open_flow: FloatArray  # kg/s, [consumer]: the flow with its valve fully open
    return_limit: float  # °C, beyond which a given ΔT does not cool the water or, in a cooling network, warm it
    tolerance: float  # K, within which the flow of a load must give the right return temperature
    heat_sign: float = 1.0  # 1 if the consumers take heat from the water, and -1 if they give heat to it


@inlined
def _possible_delta_t(consumers: Consumers, demands: FloatArray, consumer: int, arriving: float) -> float:
    """Return by how many kelvins a consumer can cool, or warm, the water that arrives at this temperature."""
    given = demands[TEMPERATURE_DROP, consumer]
    if isnan(given):
        return float(max(consumers.heat_sign * (arriving - demands[RETURN_TEMPERATURE, consumer]), 0.0))
    return float(max(min(given, consumers.heat_sign * (arriving - consumers.return_limit)), 0.0))


@inlined
def _mean_possible_delta_t(
    consumers: Consumers, demands: FloatArray, consumer: int, line: FloatArray, count: int, deltas: FloatArray
) -> float:
    """Write `_possible_delta_t` along the supply's polyline into `deltas`, and return its mean over the step."""
    for point in range(count):
        deltas[point, X] = line[point, X]
        deltas[point, T] = _possible_delta_t(consumers, demands, consumer, line[point, T])
    return integral(deltas, count)


@inlined
def guess_flow(consumers: Consumers, demands: FloatArray, consumer: int, arriving: float) -> float:
    """Return a consumer's given flow, or the flow that its load needs at this supply temperature, in kg/s."""
    load = demands[LOAD, consumer]
    if isnan(load):
        return float(demands[FLOW, consumer])
    delta_t = max(_possible_delta_t(consumers, demands, consumer, arriving), 1e-9)
    return float(min(load / delta_t, consumers.fully_open_flow[consumer]))


@inlined
def adjust_flows(
    consumers: Consumers,
    flows: FloatArray,
    demands: FloatArray,
    lines: FloatArray,
    counts: IntArray,
    scratch: FloatArray,
    relaxations: FloatArray,
    last_shortfalls: FloatArray,
    iteration: int,
    uses_secant: bool,
) -> bool:
    """Return whether every load is met or has its valve fully open. If not, correct the `flows` of all loads.

    `lines` and `counts` hold the polyline of the supply temperature at each node, and `scratch` has room for one.
    `relaxations` and `last_shortfalls` keep each consumer's state from one iteration to the next. `uses_secant`
    saves iterations in rings, where the water that arrives depends more strongly on the flows than in a tree.
    """
    all_converged = True
    for is_correcting in (False, True):  # the first pass only checks
        for consumer in range(len(flows)):
            load = demands[LOAD, consumer]
            node = consumers.node[consumer]
            flow = flows[consumer]
            if not load > 0:
                continue
            delta_t = _mean_possible_delta_t(consumers, demands, consumer, lines[node], counts[node], scratch)
            shortfall = load / flow - delta_t
            if not is_correcting:
                # Late in the search, a little too much flow will do: the water only returns with a smaller ΔT.
                is_early = iteration < MAX_ITERATIONS // 4
                tolerance = (
                    min(consumers.tolerance, _FLOW_TOLERANCE * load / flow) if is_early else TEMPERATURE_TOLERANCE
                )
                is_enough = shortfall < tolerance and (shortfall > -tolerance or iteration > MAX_ITERATIONS // 2)
                all_converged &= is_enough or (shortfall > 0 and flow >= consumers.fully_open_flow[consumer])
                continue
            # More flow also brings better water, so the plain correction overshoots. It is relaxed when the
            # iteration oscillates, and strengthened again when the iteration is slow.
            relaxation = 1.0 if iteration == 0 else relaxations[consumer]
            last_shortfall = last_shortfalls[consumer]
            if uses_secant and 0 < iteration < _SECANT_ITERATIONS:
                gained = last_shortfall - shortfall
                if abs(shortfall) > consumers.tolerance / 4 and gained * last_shortfall > 0:
                    relaxation = min(max(relaxation * last_shortfall / gained, _LOWEST_SECANT_RELAXATION), 1.0)
            elif iteration and shortfall * last_shortfall < 0 and abs(shortfall) > 0.3 * abs(last_shortfall):
                relaxation *= 0.5
            elif iteration and abs(shortfall) > 0.7 * abs(last_shortfall):
                relaxation = min(1.3 * relaxation, 1.0)
            relaxations[consumer] = relaxation
            last_shortfalls[consumer] = shortfall
            factor = min(max(load / flow / max(delta_t, 1e-9), 0.25), 4.0)
            corrected = flow * (factor if relaxation == 1 else factor**relaxation)
            flows[consumer] = min(corrected, consumers.fully_open_flow[consumer])
        if all_converged:
            return True
    return False


@inlined
def take_heat(
    consumers: Consumers,
    demands: FloatArray,
    consumer: int,
    flow: float,
    step: float,
    line: FloatArray,
    count: int,
    scratch: FloatArray,
    outcomes: FloatArray,
) -> float:
    """Let a consumer take its heat from the supply's polyline, fill its `outcomes`, and return its mass in kg.

    The mass includes the bypass. Its temperature is written into `scratch[0]`, as a polyline of `count` points.
    """
    moved = flow * step
    deltas = scratch[1]
    available = moved * _mean_possible_delta_t(consumers, demands, consumer, line, count, deltas)
    demanded = demands[LOAD, consumer] * step
    if isnan(demanded):
        given_delta_t = demands[TEMPERATURE_DROP, consumer]
        demanded = available if isnan(given_delta_t) else moved * given_delta_t
    # A demand that is met within the iteration's tolerance counts as met exactly.
    taken = demanded if demanded - available <= 1.001 * TEMPERATURE_TOLERANCE * moved and available > 0 else available
    with_bypass = moved + demands[BYPASS, consumer] * step
    share_of_delta = taken / available * moved / with_bypass if available > 0 else 0.0
    for point in range(count):
        scratch[0, point, X] = line[point, X]
        scratch[0, point, T] = line[point, T] - consumers.heat_sign * deltas[point, T] * share_of_delta
    outcomes[MOVED, consumer] = with_bypass
    outcomes[TAKEN, consumer] = consumers.heat_sign * taken
    outcomes[UNMET, consumer] = demanded - taken
    is_missed = abs(available - demanded) > max(1.001 * TEMPERATURE_TOLERANCE * moved, _FLOW_TOLERANCE * demanded)
    is_fully_open = available < demanded and flow >= consumers.fully_open_flow[consumer]
    outcomes[UNSETTLED, consumer] = demands[LOAD, consumer] > 0 and is_missed and not is_fully_open
    return float(with_bypass)
