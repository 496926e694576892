"""A plant that must be followed step by step: one with stored heat, a room, or a building loop."""

from math import ceil

import numpy as np

from ghxlab.analysis.ground.borehole_capacity import hollow_correction, ladder_of
from ghxlab.analysis.heat_pumps.ground_loads import Demand
from ghxlab.analysis.heat_pumps.stepped_heat_pumps import check_heat_pumps, heat_pump_arrays
from ghxlab.analysis.heat_pumps.zones import Zone, has_room, zones_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.flow_control import FlowControl, check_series
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs, SimulationState
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, floats, ratio
from ghxlab.errors import SolverError, require
from ghxlab.model.plant.building_loop import ONE_PIPE, BuildingLoop
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.physics.ground.borehole_capacity import NODES, Ladder
from ghxlab.physics.ground.peak_load_response import ground_resistance
from ghxlab.physics.ground.step_responses import as_exponentials, sample_times
from ghxlab.physics.heat_pumps import heat_pump_step as hp
from ghxlab.physics.heat_pumps import plant_stepping as stepping
from ghxlab.physics.heat_pumps import synthetic_weather as climate
from ghxlab.physics.hydraulics.flow_table import between
from ghxlab.size_limits import MAX_UNIT_STEPS

_LONGEST_PART = 360.0  # s; an implicit step of an hour would lag behind the grout
_CROWDING_NODES = 300
_NO_LADDER = Ladder(np.zeros(NODES), np.zeros(NODES), 0.0)


def solve_stepped(inputs: SimulationInputs, results: Results) -> SimulationState:
    return _Run(inputs, results).solve()


class _Run:
    def __init__(self, inputs: SimulationInputs, results: Results) -> None:
        self.inputs, self.results, plant = inputs, results, inputs.plant
        self.demand = None if plant.heat_pumps or has_room(plant) else Demand.of(inputs, results)
        self.zones, self.outdoor = zones_of(plant, results)
        count = len(self.zones) * inputs.timeline.steps
        require(count <= MAX_UNIT_STEPS, f"heat pumps times steps make {count:,}, and {MAX_UNIT_STEPS:,} are allowed")
        self.units = heat_pump_arrays(inputs, self.zones, self.demand is not None, results)
        self.drive = self._drive()
        self.flow, self.control, amounts = self._flow()
        self.tables = inputs.tables(amounts[0], amounts[2], self.control.factors)
        self.ground_model = inputs.ground_model(self.tables, inputs.log_flow(amounts[1], self.control.factors))

    def solve(self) -> SimulationState:
        field = self._field()
        record, units = self._run(field, self.flow)
        if self.flow.control == stepping.BY_SPREAD and self.control.least_share:
            least = self.control.least_share * float(record[stepping.MASS_FLOW].max())
            record, units = self._run(field, self.flow._replace(least=least))
        if not np.isfinite(record[stepping.OUTLET, -1]):
            raise SolverError("the heat pumps and the temperature that they cause did not converge")
        return self._state(record, units)

    def _drive(self) -> stepping.Drive:
        hours = int(np.lcm.reduce([zone.loads.shape[1] for zone in self.zones]))
        hours = min(hours, round(self.inputs.duration / 3600))
        loads = floats([[np.resize(zone.loads[row], hours) for zone in self.zones] for row in (0, 1)])
        if self.demand is not None and not self.demand.is_building:
            loads = np.maximum([loads[0] - loads[1], loads[1] - loads[0]], 0)
        gains = [
            climate.gains_of_a_day(z.room.gains, z.room.daytime_gains) if z.room else np.zeros(24) for z in self.zones
        ]
        return stepping.Drive(loads, floats(gains), self.outdoor)

    def _flow(self) -> tuple[stepping.Flow, FlowControl, tuple[float, float, float]]:
        """With the least, the typical and the most amount that the flow may take."""
        inputs, plant, properties = self.inputs, self.inputs.plant, self.inputs.properties
        kind, least, band = stepping.BY_AMOUNT, 0.0, (0.0, 0.0, 1.0)
        if plant.heat_pumps:
            loop = plant.building_loop or BuildingLoop()
            full = (
                needed(loop.unit_flow, "building_loop.unit_flow", "give the flow of a unit of size 1")
                * self.units.sizes.sum()
            )
            control, kind, least = FlowControl(floats([full]), properties.density), stepping.BY_UNITS, loop.minimum_flow
            amounts = least * full, (1 + least) / 2 * full, full
            stated = plant.operation.given().keys() - {"temperature", "peak_duration"}
            self.results.flag(
                "unused_input", bool(stated), "A building loop sets its own flow, not that of [operation]."
            )
            if loop.layout == ONE_PIPE:
                low, high = plant.limits.minimum, plant.limits.maximum
                needed(
                    high if low is None else low, "limits.minimum", "one pipe's flow rises as the fluid nears a limit"
                )
                kind = stepping.BY_TEMPERATURE
                band = -np.inf if low is None else low, np.inf if high is None else high, loop.control_band
        elif (control := FlowControl.of(inputs, None, self.results)).amounts is None:
            kind, most = stepping.BY_SPREAD, self._largest_load()
            # A heat pump under a thermostat runs at its capacity. Given loads count by the heat that they carry.
            sizes = np.abs(self.drive.loads[0] - self.drive.loads[1])
            typical = most / 2 if self.demand is None else float(ratio(np.sum(sizes**2), sizes.sum()))
            amounts, least = (0.0, typical, 4 * most), 1e-9 * most * float(control.factors.min())
        else:
            flowing = control.amounts[control.amounts > 0]
            require(flowing.size > 0, "the flow is 0 in every hour, so the loads cannot reach the ground")
            amounts = flowing.min(), flowing.mean(), flowing.max()
            self._check_series(control.amounts)
        liquid = floats([properties.viscosity, properties.heat_capacity, properties.density, control.factors])
        lowest, highest = properties.temperatures[[0, -1]].tolist()
        each_hour = floats([0.0] if control.amounts is None else control.amounts)
        return stepping.Flow(liquid, lowest, highest, kind, each_hour, float(least), band), control, amounts

    def _largest_load(self) -> float:
        if self.demand is not None:
            return 2 * float(self.drive.loads.max())
        place = round((self.inputs.undisturbed - self.units.lowest) * self.units.per_kelvin)
        return 2 * float(self.units.performance[[hp.HEATING_CAPACITY, hp.COOLING_CAPACITY], place].max())

    def _check_series(self, amounts: FloatArray) -> None:
        timeline = self.inputs.timeline
        if len(amounts) > 1:
            flows = np.resize(amounts, timeline.years * HOURS_IN_A_YEAR).repeat(timeline.per_hour)
            steps = np.arange(timeline.steps) if self.demand is None else self.demand.steps
            check_series(flows, "The series of flows", timeline, steps, self.results)

    def _field(self) -> stepping.Field:
        inputs, ground, stores_heat = (
            self.inputs,
            self.inputs.ground,
            self.inputs.plant.simulation.borehole_capacity,
        )
        times = sample_times(inputs.timeline.step / self._parts(), inputs.duration)
        g, rungs = self.ground_model.g(times), _NO_LADDER
        if stores_heat:
            rungs = ladder_of(inputs, self.results)
            g = g + hollow_correction(inputs, rungs, times)
        per_g = float(ground_resistance(1.0, ground.conductivity)) / ground.length
        weights, constants = as_exponentials(times, per_g * g)
        top = stepping.Top(np.zeros(0), np.ones((1, 2)), 0.0, 1.0)
        if not self.control.is_constant and self.ground_model.follows_the_flow:
            top_weights = as_exponentials(times, per_g * self.ground_model.mixed.g_of_short_circuit(times))[0]
            log_flows = self.tables.table.log_flow[[0, -1]] + np.log(self.tables.viscosity(inputs.undisturbed))
            crowding = self.ground_model.crowding(np.exp(np.linspace(log_flows[0], log_flows[1], _CROWDING_NODES)))
            weights, top = weights - top_weights, stepping.Top(top_weights, crowding[None], *log_flows.tolist())
        tables = self.tables.table.log_flow, self.tables.whole()
        return stepping.Field(ground.length, inputs.undisturbed, weights, constants, *tables, stores_heat, rungs, top)

    def _parts(self) -> int:
        return ceil(self.inputs.timeline.step / _LONGEST_PART)

    def _run(self, field: stepping.Field, flow: stepping.Flow) -> tuple[FloatArray, FloatArray]:
        timeline, count, parts = self.inputs.timeline, len(self.zones), self._parts()
        memory = stepping.at_rest(field, floats([zone.room.set_point if zone.room else 0.0 for zone in self.zones]))

        def advance(
            units: hp.HeatPumpArrays, switching: bool, per_hour: int, parts: int, hour: int, steps: int
        ) -> tuple[FloatArray, FloatArray]:
            records = np.zeros((len(stepping.RECORD_ROWS), steps)), np.zeros((len(stepping.UNIT_ROWS), count, steps))
            stepping.advance(field, flow, units, self.drive, memory, switching, per_hour, parts, hour, *records)
            return records

        # The warm-up ends where the series begin again.
        years, period = self.inputs.plant.simulation.warm_up_years, self.drive.loads.shape[2] * len(flow.amounts)
        for year in range(-years, 0):
            advance(self.units, False, 1, 1, year * HOURS_IN_A_YEAR % period, HOURS_IN_A_YEAR)
        if years:
            self.results.assume(f"{years} years went before, in hourly steps and with the heat pumps at part load.")
        for number, zone in enumerate(self.zones):
            if zone.is_switched:
                memory.units[[hp.HEATING, hp.COOLING], number] = 0.0
        rooms = self.units.rooms.copy()
        rooms[hp.KEPT] **= 1 / parts
        return advance(self.units._replace(rooms=rooms), True, timeline.per_hour, parts, 0, timeline.steps)

    def _state(self, record: FloatArray, units: FloatArray) -> SimulationState:
        inputs, properties = self.inputs, self.inputs.properties
        steps = np.flatnonzero(record[stepping.MASS_FLOW])
        require(steps.size > 0, "the heat pump never runs, so there is nothing to simulate")
        load, mean, mass_flow = (record[row, steps] for row in (stepping.DRAWN, stepping.MEAN, stepping.MASS_FLOW))
        row, share = properties.locate(mean)
        log_flow = np.log(mass_flow / between(properties.viscosity, row, share))
        names = {"inlet_temperature": stepping.INLET, "outlet_temperature": stepping.OUTLET}
        names |= {
            "fluid_temperature": stepping.MEAN,
            "ground_load": stepping.DRAWN,
            "wall_heat_flow": stepping.WALL_HEAT,
        }
        everywhere, by_unit = {name: record[each] for name, each in names.items()}, {}
        outlet = record[stepping.OUTLET, steps]
        if self.demand is None:
            names = {"heat_pump_power": stepping.POWER, "auxiliary_power": stepping.AUXILIARY}
            names |= {"heating_delivered": stepping.HEATING, "cooling_delivered": stepping.COOLING}
            everywhere |= {name: record[each] for name, each in names.items()}
            by_unit = self._by_unit(units, record[stepping.UNMET], everywhere)
        else:
            timed = inputs.timeline.collector(self.results, self.demand.steps)
            inlets = units[stepping.UNIT_INLET, 0, self.demand.steps]
            if (power := self.demand.electricity(inlets, timed)) is not None:
                everywhere["heat_pump_power"] = record[stepping.POWER]
                if not self.demand.is_building:
                    everywhere["heat_pump_power"][self.demand.steps] = power
        flow = mass_flow, self.tables.at(row + share, log_flow), log_flow, self.tables, self.ground_model
        is_constant = self.control.is_constant
        return SimulationState(
            steps, load, record[stepping.WALL], mean, outlet - mean, *flow, is_constant, everywhere, by_unit
        )

    def _by_unit(
        self, units: FloatArray, unmet: FloatArray, everywhere: dict[str, FloatArray]
    ) -> dict[str, FloatArray]:
        timeline, zones = self.inputs.timeline, self.zones
        by_unit = {"running_share": units[stepping.UNIT_SHARE], "unit_inlet_temperature": units[stepping.UNIT_INLET]}
        if any(zone.is_switched for zone in zones):
            units[stepping.UNIT_ROOM, [not zone.is_switched for zone in zones]] = np.nan
            by_unit["room_temperature"] = units[stepping.UNIT_ROOM]
            is_on = by_unit["running_share"][[zone.is_switched for zone in zones]] > 0
            starts = np.count_nonzero(np.diff(is_on, axis=1, prepend=False) & is_on)
            self.results.add(starts=starts / timeline.years / sum(zone.is_switched for zone in zones))
        if any(zone.room for zone in zones):
            hours = np.arange(len(self.outdoor)) + 0.5
            everywhere["outdoor_temperature"] = floats(
                np.interp(timeline.ends / 3600, hours, self.outdoor, period=len(hours))
            )
            self._report_coverage(zones)
        check_heat_pumps(
            self.inputs, zones, by_unit, unmet, timeline.collector(self.results, np.arange(timeline.steps))
        )
        self.results.label("heat_pump", [zone.name for zone in zones])
        return by_unit

    def _report_coverage(self, zones: list[Zone]) -> None:
        capacity = self.inputs.performance.at("capacity", self.inputs.plant.limits.minimum or 0.0)
        peak = max(sum(zone.loads[0].max() for zone in zones), 0.0)
        if capacity is not None and peak > 0:
            self.results.add(peak_load=peak, coverage=ratio(capacity * self.units.sizes.sum(), peak))
