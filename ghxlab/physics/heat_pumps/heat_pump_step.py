"""Heat pumps on a loop, and the rooms that switch them, for one step at a time (Gagné-Boisvert 2017, chapter 7)."""

from typing import NamedTuple

from ghxlab.arrays import FloatArray
from ghxlab.physics.numerics.compiled import inlined

# The rows of `Units.performance`, `Units.rooms`, and of the state of the units.
HEATING_CAPACITY, HEATING_INPUT, COOLING_CAPACITY, COOLING_INPUT = range(4)
IS_SWITCHED, HEAT_LOSS, KEPT, HEATING_SET_POINT, COOLING_SET_POINT, DEAD_BAND, AUXILIARY = ROOM_ROWS = range(7)
HEATING, COOLING, ROOM, BACKUP, RUNNING_SHARE, INLET = STATE_ROWS = range(6)
UNLIMITED = 1e30


class HeatPumpArrays(NamedTuple):
    """`performance` is that of size 1 over inlet temperatures; an input is 1 / COP. Other arrays end in [unit]."""

    performance: FloatArray
    lowest: float
    per_kelvin: float
    sizes: FloatArray
    circulator_heat: FloatArray
    part_load: FloatArray  # the input as a cubic in the part-load ratio, or empty
    rooms: FloatArray
    in_series: bool
    unit_flow: float  # of size 1, in m³/s
    flow_sensitivity: float  # the share of a spread beyond that at `rated_flow` by which the inlet seems colder
    rated_flow: float


class Totals(NamedTuple):
    drawn: float
    power: float
    heating: float
    cooling: float


@inlined
def lookup(table: FloatArray, row: int, place: float) -> float:
    place = min(max(place, 0.0), table.shape[1] - 1.000001)
    before = int(place)
    return float(table[row, before] + (place - before) * (table[row, before + 1] - table[row, before]))


@inlined
def switch(state: FloatArray, rooms: FloatArray, unit: int) -> None:
    """The thermostat. The backup heater starts one dead band later than the heat pump, and stops one earlier."""
    band = rooms[DEAD_BAND, unit]
    lack = (rooms[HEATING_SET_POINT, unit] - state[ROOM, unit]) / band
    surplus = (state[ROOM, unit] - rooms[COOLING_SET_POINT, unit]) / band
    for row, need in ((HEATING, lack), (COOLING, surplus), (BACKUP, lack - 1)):
        if abs(need) > 0.5:
            state[row, unit] = (need > 0) * (rooms[AUXILIARY, unit] if row == BACKUP else UNLIMITED)


@inlined
def _one(units: HeatPumpArrays, state: FloatArray, unit: int, inlet: float, is_switched: bool) -> Totals:
    place, share, power = (inlet - units.lowest) * units.per_kelvin, 0.0, 0.0
    heating = cooling = 0.0
    for row, wanted in ((HEATING_CAPACITY, state[HEATING, unit]), (COOLING_CAPACITY, state[COOLING, unit])):
        if wanted > 0:
            capacity = units.sizes[unit] * lookup(units.performance, row, place)
            ratio = min(wanted / capacity, 1 - share)
            share, taken = share + ratio, ratio
            if len(units.part_load) and not is_switched and ratio > 0:
                a = units.part_load
                taken = a[0] + ratio * (a[1] + ratio * (a[2] + ratio * a[3]))
            power += taken * capacity * lookup(units.performance, row + 1, place)
            heating, cooling = (ratio * capacity, cooling) if row == HEATING_CAPACITY else (heating, ratio * capacity)
    state[RUNNING_SHARE, unit], state[INLET, unit] = share, inlet
    return Totals(heating - cooling - power - share * units.circulator_heat[unit], power, heating, cooling)


@inlined
def run_all(
    units: HeatPumpArrays,
    state: FloatArray,
    given: FloatArray,
    supply: float,
    capacity_rate: float,
    flow: float,
    switching: bool,
) -> Totals:
    """On one pipe each unit takes what the one before left. `given` gets each unit's heating less its cooling."""
    drawn = power = heating = cooling = 0.0
    for unit in range(len(units.sizes)):
        is_switched = switching and units.rooms[IS_SWITCHED, unit] > 0
        inlet = supply - drawn / capacity_rate if units.in_series else supply
        one = _one(units, state, unit, inlet, is_switched)
        own_flow = units.sizes[unit] * units.unit_flow
        if units.in_series and own_flow > flow:
            # A circulator that draws more than the main pipe carries takes in some of its own outflow.
            one = _one(units, state, unit, inlet - one.drawn / capacity_rate * (1 - flow / own_flow), is_switched)
        given[unit] = one.heating - one.cooling
        drawn, power, heating, cooling = (
            drawn + one.drawn,
            power + one.power,
            heating + one.heating,
            cooling + one.cooling,
        )
    return Totals(drawn, power, heating, cooling)
