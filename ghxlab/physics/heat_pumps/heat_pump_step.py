"""The heat pumps ("units") on a loop and the building zones that they serve, for one time step.

The model of the units follows Gagné-Boisvert (2017, chapter 7). A unit either meets a given load by running for a share
of the step, or is switched on and off by the thermostat of its zone. A zone has one room temperature.

These functions are compiled into `plant_stepping.advance`. They keep what changes in the array `state`, of [row, unit].
The constants below name its rows, and those of the arrays in `HeatPumpArrays`.
"""

from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined

# The rows of `HeatPumpArrays.performance`. A capacity is in W, and an input is 1 / COP.
HEATING_CAPACITY, HEATING_INPUT, COOLING_CAPACITY, COOLING_INPUT = range(4)

# The rows of `HeatPumpArrays.rooms`.
ROOM_ROWS = range(7)
(
    IS_SWITCHED,  # 1 if a thermostat switches the unit, and otherwise 0
    HEAT_LOSS,  # W/K, the zone's heat loss coefficient UA
    DECAY_FACTOR,  # exp(-Δt UA / C), for the time step Δt and the zone's thermal capacity C
    HEATING_SET_POINT,  # °C
    COOLING_SET_POINT,  # °C
    DEAD_BAND,  # K
    AUXILIARY,  # W, the capacity of the auxiliary heater
) = ROOM_ROWS

# The rows of `state`.
STATE_ROWS = range(6)
(
    HEATING,  # W, the heating demand; UNLIMITED while a thermostat calls for heating
    COOLING,  # W, the cooling demand, likewise
    ROOM,  # °C, the room temperature
    BACKUP,  # W, the power of an auxiliary heater that the thermostat has switched on
    RUNNING_SHARE,  # the share of the step in which the unit runs (the part-load ratio)
    INLET,  # °C, the temperature of the fluid that enters the unit
) = STATE_ROWS

UNLIMITED = 1e30  # W

_TOLERANCE = 1e-3  # K
_MAX_ITERATIONS = 300


class HeatPumpArrays(NamedTuple):
    """The constant data of all units. Each unit is the same heat pump, scaled by its size."""

    performance: FloatArray  # [row, inlet temperature], for size 1, at evenly spaced temperatures
    lowest: float  # °C, the first of those temperatures
    per_kelvin: float  # 1/K, the number of columns of `performance` per kelvin
    sizes: FloatArray  # [unit]
    circulator_heat: FloatArray  # W, [unit]: the heat that its circulator gives to the fluid while it runs
    part_load: FloatArray  # the coefficients of the input as a cubic in the part-load ratio; empty if it is linear
    rooms: FloatArray  # [row, unit]: the zones and their thermostats
    in_series: bool  # whether the units are on a one-pipe loop
    unit_flow: float  # m³/s, the flow of a unit of size 1
    flow_sensitivity: float  # the inlet counts as colder by this share of the ΔT beyond the ΔT at `rated_flow`
    rated_flow: float  # m³/s


class HeatFlows(NamedTuple):
    """The mean powers in a time step, of one unit or of all together."""

    extracted: float  # W, the heat taken from the fluid; negative for heat injection
    power: float  # W, electric
    heating: float  # W, delivered to the zones
    cooling: float  # W, removed from the zones


@inlined
def lookup(table: FloatArray, row: int, position: float) -> float:
    """Interpolate in a row at a fractional column number. Beyond the ends, return the first or last value."""
    position = min(max(position, 0.0), table.shape[1] - 1.000001)
    before = int(position)
    return float(table[row, before] + (position - before) * (table[row, before + 1] - table[row, before]))


@inlined
def _apply_thermostat(state: FloatArray, rooms: FloatArray, unit: int) -> None:
    """Switch heating, cooling and the auxiliary heater on or off, if the room temperature has left their dead bands.

    A dead band is centred on its set point. That of the auxiliary heater lies one dead band below that for heating.
    """
    dead_band = rooms[DEAD_BAND, unit]
    too_cold = (rooms[HEATING_SET_POINT, unit] - state[ROOM, unit]) / dead_band
    too_warm = (state[ROOM, unit] - rooms[COOLING_SET_POINT, unit]) / dead_band
    for row, deviation in ((HEATING, too_cold), (COOLING, too_warm), (BACKUP, too_cold - 1)):
        if abs(deviation) > 0.5:
            state[row, unit] = (deviation > 0) * (rooms[AUXILIARY, unit] if row == BACKUP else UNLIMITED)


@inlined
def set_demands(units: HeatPumpArrays, state: FloatArray, loads: FloatArray, hour: int, switching: bool) -> None:
    """Set each unit's heating and cooling demand, from its thermostat or from `loads`.

    `loads` is [heating or cooling, unit, hour] in W, and repeats. Without `switching`, all units follow it.
    """
    for unit in range(len(units.sizes)):
        if switching and units.rooms[IS_SWITCHED, unit] > 0:
            _apply_thermostat(state, units.rooms, unit)
        else:
            state[HEATING, unit] = loads[0, unit, hour % loads.shape[2]]
            state[COOLING, unit] = loads[1, unit, hour % loads.shape[2]]


@inlined
def _run_unit(units: HeatPumpArrays, state: FloatArray, unit: int, inlet: float, is_switched: bool) -> HeatFlows:
    """Return the heat flows of one unit at an inlet temperature, and note its running share and inlet in `state`.

    The part-load ratio is PLR = demand / capacity (eq. 7.18). Heating comes first, and cooling gets the rest of the
    step. The electric power is EIR × capacity / COP, where EIR is the cubic in PLR (eq. 7.19), or else PLR itself.
    The heat extraction follows from the energy balance, with the circulator's heat (eq. 7.15).
    """
    position = (inlet - units.lowest) * units.per_kelvin
    running_share = power = heating = cooling = 0.0
    for row, demand in ((HEATING_CAPACITY, state[HEATING, unit]), (COOLING_CAPACITY, state[COOLING, unit])):
        if demand > 0:
            capacity = units.sizes[unit] * lookup(units.performance, row, position)
            load_ratio = min(demand / capacity, 1 - running_share)
            running_share += load_ratio
            input_ratio = load_ratio
            if len(units.part_load) and not is_switched and load_ratio > 0:
                a = units.part_load
                input_ratio = a[0] + load_ratio * (a[1] + load_ratio * (a[2] + load_ratio * a[3]))
            # The row of each input follows that of its capacity.
            power += input_ratio * capacity * lookup(units.performance, row + 1, position)
            if row == HEATING_CAPACITY:
                heating = load_ratio * capacity
            else:
                cooling = load_ratio * capacity
    state[RUNNING_SHARE, unit] = running_share
    state[INLET, unit] = inlet
    extracted = heating - cooling - power - running_share * units.circulator_heat[unit]
    return HeatFlows(extracted, power, heating, cooling)


@inlined
def run_units(
    units: HeatPumpArrays,
    state: FloatArray,
    delivered: FloatArray,
    supply: float,
    capacity_rate: float,
    volume_flow: float,
    switching: bool,
) -> HeatFlows:
    """Return the heat flows of all units together, and write each unit's heating less its cooling into `delivered`.

    The main pipe brings fluid at the `supply` temperature, with ṁ cp in W/K and a volume flow in m³/s. On a one-pipe
    loop, each unit receives the fluid that the units before it have cooled or warmed.
    """
    extracted = power = heating = cooling = 0.0
    for unit in range(len(units.sizes)):
        is_switched = switching and units.rooms[IS_SWITCHED, unit] > 0
        inlet = supply - extracted / capacity_rate if units.in_series else supply
        own = _run_unit(units, state, unit, inlet, is_switched)
        own_flow = units.sizes[unit] * units.unit_flow
        if units.in_series and own_flow > volume_flow:
            # A circulator that draws more than the main pipe carries takes in some of its own outflow.
            mixed_inlet = inlet - own.extracted / capacity_rate * (1 - volume_flow / own_flow)
            own = _run_unit(units, state, unit, mixed_inlet, is_switched)
        delivered[unit] = own.heating - own.cooling
        extracted += own.extracted
        power += own.power
        heating += own.heating
        cooling += own.cooling
    return HeatFlows(extracted, power, heating, cooling)


@inlined
def solve_units(
    units: HeatPumpArrays,
    state: FloatArray,
    delivered: FloatArray,
    first_guess: float,
    unloaded_supply: float,
    drop_per_watt: float,
    capacity_rate: float,
    volume_flow: float,
    switching: bool,
) -> HeatFlows:
    """Return `run_units` at the supply temperature that the units' own heat extraction causes.

    It solves T = unloaded_supply - drop_per_watt × Q(T), where T is the supply temperature in °C and Q the heat
    extraction in W. The method is the secant method, with bisection as a safeguard. If it fails, Q is NaN.
    """
    supply = first_guess
    supply_before = residual_before = 0.0
    low, high = -np.inf, np.inf
    flows = HeatFlows(0.0, 0.0, 0.0, 0.0)
    for iteration in range(_MAX_ITERATIONS):
        flows = run_units(units, state, delivered, supply, capacity_rate, volume_flow, switching)
        residual = unloaded_supply - drop_per_watt * flows.extracted - supply
        low, high = (supply, high) if residual > 0 else (low, supply)
        if abs(residual) < _TOLERANCE or high - low < 1e-9:
            return flows
        has_secant = iteration > 0 and residual != residual_before
        secant_factor = (supply - supply_before) / (residual_before - residual) if has_secant else 1.0
        supply_before, residual_before = supply, residual
        supply += residual * (min(secant_factor, 3.0 + iteration) if secant_factor > 0 else 1.0 + iteration)
        is_bracketed = high - low < np.inf
        if is_bracketed and (not low < supply < high or (iteration > 8 and iteration % 2 == 0)):
            supply = (low + high) / 2
    return HeatFlows(np.nan, flows.power, flows.heating, flows.cooling)


@inlined
def advance_zones(
    units: HeatPumpArrays,
    state: FloatArray,
    delivered: FloatArray,
    outdoor: FloatArray,
    gains: FloatArray,
    hours: float,
    switching: bool,
) -> tuple[float, float]:
    """Advance the room temperatures by one step. Return the auxiliary heaters' power and the unmet load, in W.

    A zone follows C dT/dt = Q - UA (T - T_outdoor), where T is the room temperature, and Q the heat from the unit, the
    auxiliary heater and the internal gains. For constant Q and T_outdoor, the exact solution approaches
    T_outdoor + Q / UA exponentially.

    `outdoor` is [hour] in °C, `gains` is [unit, hour of the day] in W, and `hours` is the time at the step's middle.
    """
    auxiliary = unmet = 0.0
    for unit in range(len(units.sizes)):
        if switching and units.rooms[IS_SWITCHED, unit] > 0:
            # An hourly temperature holds at the middle of its hour.
            before = int(hours + 0.5) - 1
            earlier = outdoor[before % len(outdoor)]
            later = outdoor[(before + 1) % len(outdoor)]
            outdoor_now = earlier + (hours - 0.5 - before) * (later - earlier)
            heat = delivered[unit] + state[BACKUP, unit] + gains[unit, int(hours) % 24]
            equilibrium = outdoor_now + heat / units.rooms[HEAT_LOSS, unit]
            state[ROOM, unit] = equilibrium + (state[ROOM, unit] - equilibrium) * units.rooms[DECAY_FACTOR, unit]
            auxiliary += state[BACKUP, unit]
        elif state[RUNNING_SHARE, unit] >= 1:
            shortfall = state[HEATING, unit] - state[COOLING, unit] - delivered[unit]
            heater = min(max(shortfall, 0.0), units.rooms[AUXILIARY, unit])
            auxiliary += heater
            unmet = unmet + abs(shortfall) - heater
    return auxiliary, unmet
