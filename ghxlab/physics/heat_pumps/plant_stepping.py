"""Rooms, heat pumps, flow, boreholes and ground, step by step."""

from math import exp, log
from typing import NamedTuple

import numpy as np

from ghxlab.arrays import FloatArray
from ghxlab.physics.ground.borehole_capacity import (
    CELLS,
    COEFFICIENTS,
    NODES,
    Ladder,
    fold_past,
    pass_through,
    set_coefficients,
)
from ghxlab.physics.heat_pumps import heat_pump_step as hp
from ghxlab.physics.heat_pumps.heat_pump_step import HeatPumpArrays, Totals, lookup, run_all, switch
from ghxlab.physics.numerics.compiled import inlined, kernel

BY_AMOUNT, BY_SPREAD, BY_UNITS, BY_TEMPERATURE = range(4)
VISCOSITY, HEAT_CAPACITY, DENSITY, FLOW_FACTOR = range(4)
# The rows of the record: first those that stand at the step's end, and from DRAWN on its means.
WALL, INLET, OUTLET, MEAN, MASS_FLOW, DRAWN, WALL_HEAT, POWER, HEATING, COOLING, AUXILIARY, UNMET = RECORD_ROWS = range(
    12
)
UNIT_SHARE, UNIT_INLET, UNIT_ROOM = UNIT_ROWS = range(3)

_KELVINS, _MAX_ITERATIONS = 1e-3, 300
_DRIFT_BEFORE_UPDATE = 0.02  # K


class Top(NamedTuple):
    """The part of the ground's response that follows the flow; without `weights` there is none.

    The one row of `crowding` holds its factor at evenly spaced values of ln ṁ, from `lowest` to `highest`.
    """

    weights: FloatArray
    crowding: FloatArray
    lowest: float
    highest: float


class Field(NamedTuple):
    """The ground is a sum of exponentials in K/W. The table of ln Rb* is [temperature, ln u]."""

    length: float
    undisturbed: float
    weights: FloatArray
    time_constants: FloatArray
    log_flows: FloatArray
    log_resistances: FloatArray
    stores_heat: bool
    rungs: Ladder
    top: Top


class Flow(NamedTuple):
    """The mass flow is an amount times the liquid's FLOW_FACTOR. The tables of `liquid` and Rb* span one range."""

    liquid: FloatArray
    lowest: float
    highest: float
    control: int
    amounts: FloatArray  # hourly, or one
    least: float  # in kg/s BY_SPREAD, and else a share
    band: tuple[float, float, float]  # BY_TEMPERATURE: the flow is full at the first two, and least this far inside


class Drive(NamedTuple):
    """Hourly series that repeat. `loads` are [heating or cooling, unit, hour], and `gains` [unit, hour]."""

    loads: FloatArray
    gains: FloatArray
    outdoor: FloatArray


class Memory(NamedTuple):
    """What one run hands to the next."""

    ground: FloatArray
    top: FloatArray
    nodes: FloatArray
    units: FloatArray
    temperatures: FloatArray  # the outlet, that of the fluid's properties, and what the flow control senses


def at_rest(field: Field, rooms: FloatArray) -> Memory:
    units = np.zeros((len(hp.STATE_ROWS), len(rooms)))
    units[hp.ROOM] = rooms
    nodes = np.full((CELLS, NODES), field.undisturbed)
    ground, top = np.zeros(len(field.weights)), np.zeros(len(field.top.weights))
    return Memory(ground, top, nodes, units, np.full(3, field.undisturbed))


@inlined
def _resistance(field: Field, share_of_range: float, log_flow: float) -> float:
    nodes, table = field.log_flows, field.log_resistances
    low, high = 0, len(nodes) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if nodes[middle] < log_flow else (low, middle)
    along, place = (log_flow - nodes[low]) / (nodes[high] - nodes[low]), share_of_range * (len(table) - 1.000001)
    row = int(place)
    colder = table[row, low] + along * (table[row, high] - table[row, low])
    warmer = table[row + 1, low] + along * (table[row + 1, high] - table[row + 1, low])
    return exp(colder + (place - row) * (warmer - colder))


@inlined
def _crowding(top: Top, mass_flow: float) -> float:
    share_of_range = (log(mass_flow) - top.lowest) / (top.highest - top.lowest)
    return lookup(top.crowding, 0, share_of_range * (top.crowding.shape[1] - 1))


@inlined
def _mass_flow(
    flow: Flow, units: HeatPumpArrays, memory: Memory, given: FloatArray, hour: int, place: float, switching: bool
) -> float:
    asking = everyone = 0.0
    for unit in range(len(units.sizes)):
        everyone += units.sizes[unit]
        asking += units.sizes[unit] * (memory.units[hp.HEATING, unit] + memory.units[hp.COOLING, unit] > 0)
    if asking == 0:
        return 0.0
    factor = lookup(flow.liquid, FLOW_FACTOR, place)
    if flow.control == BY_SPREAD:
        drawn = run_all(units, memory.units, given, memory.temperatures[0], 1.0, 1.0, switching).drawn
        # At part load the spread holds while the heat pump runs; given loads have no such share.
        running = memory.units[hp.RUNNING_SHARE, 0]
        return float(max(abs(drawn) * factor / (running if running > 1e-9 else 1.0), flow.least))
    share = 1.0
    if flow.control == BY_UNITS:
        share = max(asking / everyone, flow.least)
    elif flow.control == BY_TEMPERATURE:
        (coldest, warmest, band), sensed = flow.band, memory.temperatures[2]
        share = 1 - (1 - flow.least) * min(max(min(sensed - coldest, warmest - sensed) / band, 0.0), 1.0)
    return float(share * flow.amounts[hour % len(flow.amounts)] * factor)


@inlined
def _meet(
    units: HeatPumpArrays,
    memory: Memory,
    given: FloatArray,
    free: float,
    per_watt: float,
    rate: float,
    volume: float,
    switching: bool,
) -> Totals:
    """The heat pumps at the outlet temperature that they cause: free - per_watt × the heat drawn."""
    outlet, before, residual_before = memory.temperatures[0], 0.0, 0.0
    totals, low, high = Totals(0.0, 0.0, 0.0, 0.0), -np.inf, np.inf
    for iteration in range(_MAX_ITERATIONS):
        totals = run_all(units, memory.units, given, outlet, rate, volume, switching)
        residual = free - per_watt * totals.drawn - outlet
        low, high = (outlet, high) if residual > 0 else (low, outlet)
        if abs(residual) < _KELVINS or high - low < 1e-9:
            return totals
        stretch = (outlet - before) / (residual_before - residual) if iteration and residual != residual_before else 1.0
        before, residual_before = outlet, residual
        outlet += residual * (min(stretch, 3.0 + iteration) if stretch > 0 else 1.0 + iteration)
        if high - low < np.inf and (not low < outlet < high or (iteration > 8 and iteration % 2 == 0)):
            outlet = (low + high) / 2
    return Totals(np.nan, totals.power, totals.heating, totals.cooling)


@inlined
def _ask(units: HeatPumpArrays, drive: Drive, state: FloatArray, hour: int, switching: bool) -> None:
    for unit in range(len(units.sizes)):
        if switching and units.rooms[hp.IS_SWITCHED, unit] > 0:
            switch(state, units.rooms, unit)
        else:
            state[hp.HEATING, unit] = drive.loads[0, unit, hour % drive.loads.shape[2]]
            state[hp.COOLING, unit] = drive.loads[1, unit, hour % drive.loads.shape[2]]


@inlined
def _warm_rooms(
    units: HeatPumpArrays, drive: Drive, state: FloatArray, given: FloatArray, hours: float, switching: bool
) -> tuple[float, float]:
    """Moves the rooms on. Gives the backup heaters' power, and the heating and cooling that were asked in vain."""
    backup = asked = 0.0
    for unit in range(len(units.sizes)):
        if switching and units.rooms[hp.IS_SWITCHED, unit] > 0:
            # An hourly temperature holds at the middle of its hour.
            before, count = int(hours + 0.5) - 1, len(drive.outdoor)
            earlier, later = drive.outdoor[before % count], drive.outdoor[(before + 1) % count]
            outdoor = earlier + (hours - 0.5 - before) * (later - earlier)
            heat = given[unit] + state[hp.BACKUP, unit] + drive.gains[unit, int(hours) % 24]
            balance = outdoor + heat / units.rooms[hp.HEAT_LOSS, unit]
            state[hp.ROOM, unit] = balance + (state[hp.ROOM, unit] - balance) * units.rooms[hp.KEPT, unit]
            backup += state[hp.BACKUP, unit]
        elif state[hp.RUNNING_SHARE, unit] >= 1:
            lack = state[hp.HEATING, unit] - state[hp.COOLING, unit] - given[unit]
            heater = min(max(lack, 0.0), units.rooms[hp.AUXILIARY, unit])
            backup, asked = backup + heater, asked + abs(lack) - heater
    return backup, asked


@kernel
def advance(
    field: Field,
    flow: Flow,
    units: HeatPumpArrays,
    drive: Drive,
    memory: Memory,
    switching: bool,
    per_hour: int,
    parts: int,
    first_hour: int,
    record: FloatArray,
    unit_record: FloatArray,
) -> None:
    """Fills the records, [row, step] and [row, unit, step]. Each step is taken in `parts` implicit ones."""
    step = 3600 / (per_hour * parts)
    kept = np.exp(-step / field.time_constants)
    gained = field.weights * (1 - kept)
    top, gained_at_top = memory.top, field.top.weights * (1 - kept[: len(memory.top)])
    direct_evenly, direct_at_top, crowding = gained.sum(), gained_at_top.sum(), 1.0
    coefficients, given = np.zeros(COEFFICIENTS), np.zeros(len(units.sizes))
    ground, nodes, temperatures = memory.ground, memory.nodes, memory.temperatures
    known_flow, known_temperature = -1.0, np.inf
    rate = effective = place = outlet_in = heat_in = outlet_wall = heat_wall = 0.0
    for number in range(record.shape[1] * parts):
        hour, column = first_hour + number // (per_hour * parts), number // parts
        has_drifted = abs(temperatures[1] - known_temperature) > _DRIFT_BEFORE_UPDATE
        if has_drifted:
            known_temperature = temperatures[1]
            share_of_range = min(max((known_temperature - flow.lowest) / (flow.highest - flow.lowest), 0.0), 1.0)
            place = share_of_range * (flow.liquid.shape[1] - 1)
        _ask(units, drive, memory.units, hour, switching)
        mass_flow = _mass_flow(flow, units, memory, given, hour, place, switching)
        if mass_flow != known_flow or (has_drifted and mass_flow > 0):
            known_flow, rate = mass_flow, mass_flow * lookup(flow.liquid, HEAT_CAPACITY, place)
            crowding = _crowding(field.top, mass_flow) if len(top) and mass_flow > 0 else 1.0
            if mass_flow > 0:
                log_flow = log(mass_flow / lookup(flow.liquid, VISCOSITY, place))
                effective = _resistance(field, place / (flow.liquid.shape[1] - 1), log_flow)
            if field.stores_heat:
                set_coefficients(coefficients, field.rungs, field.length, step, rate, effective)
                outlet_in, heat_in = pass_through(nodes, coefficients, 0.0, 1.0, 0.0, False)
                outlet_wall, heat_wall = pass_through(nodes, coefficients, 0.0, 0.0, 1.0, False)

        untouched = field.undisturbed
        for term in range(len(ground)):
            ground[term] *= kept[term]
            untouched -= ground[term]
        for term in range(len(top)):
            top[term] *= kept[term]
            untouched -= crowding * top[term]
        direct = direct_evenly + crowding**2 * direct_at_top
        # All is linear in the inlet, so the outlet is free - per_watt × the heat drawn.
        wall_free, wall_in, free, per_watt = untouched, 0.0, untouched, 0.0
        if field.stores_heat:
            fold_past(nodes, coefficients)
            outlet_past, heat_past = pass_through(nodes, coefficients, 1.0, 0.0, 0.0, False)
            wall_free = (untouched - direct * heat_past) / (1 + direct * heat_wall)
            wall_in = -direct * heat_in / (1 + direct * heat_wall)
            passed = outlet_in + outlet_wall * wall_in
            free = (outlet_past + outlet_wall * wall_free) / (1 - passed)
            per_watt = passed / (1 - passed) / rate if rate > 0 else 0.0
        elif rate > 0:
            per_watt = direct + effective / field.length - 0.5 / rate

        totals = Totals(0.0, 0.0, 0.0, 0.0)
        if rate > 0:
            volume = mass_flow / lookup(flow.liquid, DENSITY, place)
            seems_colder = units.flow_sensitivity * (1 - volume / units.rated_flow) / rate
            totals = _meet(units, memory, given, free, per_watt + seems_colder, rate, volume, switching)
        else:
            for unit in range(len(given)):
                given[unit] = memory.units[hp.RUNNING_SHARE, unit] = 0.0
                memory.units[hp.INLET, unit] = free
        outlet = free - per_watt * totals.drawn
        inlet = outlet - totals.drawn / rate if rate > 0 else outlet
        wall, wall_heat, mean = untouched - direct * totals.drawn, totals.drawn, (inlet + outlet) / 2
        if field.stores_heat:
            wall = wall_free + wall_in * inlet
            wall_heat = pass_through(nodes, coefficients, 1.0, inlet, wall, True)[1]
            if rate == 0:
                inlet = nodes[0, 0]
                mean = (inlet + outlet) / 2
        for term in range(len(ground)):
            ground[term] += gained[term] * wall_heat
        for term in range(len(top)):
            top[term] += gained_at_top[term] * crowding * wall_heat
        if rate > 0 or field.stores_heat:
            temperatures[0], temperatures[1] = outlet, mean
            temperatures[2] += (outlet - temperatures[2]) / 2
        hours = first_hour + (number + 0.5) * step / 3600
        backup, unmet = _warm_rooms(units, drive, memory.units, given, hours, switching)

        record[WALL, column], record[INLET, column], record[OUTLET, column] = wall, inlet, outlet
        record[MEAN, column], record[MASS_FLOW, column] = mean, mass_flow
        means = totals.drawn, wall_heat, totals.power, totals.heating, totals.cooling, backup, unmet
        for row in range(len(means)):
            record[DRAWN + row, column] += means[row] / parts
        for unit in range(len(given)):
            unit_record[UNIT_SHARE, unit, column] = memory.units[hp.RUNNING_SHARE, unit]
            unit_record[UNIT_INLET, unit, column] = memory.units[hp.INLET, unit]
            unit_record[UNIT_ROOM, unit, column] = memory.units[hp.ROOM, unit]
