"""Converts a plant's heat pumps into the arrays of the stepping kernel, and checks how they ran."""

import numpy as np

from ghxlab.analysis.heat_pumps.ground_loads import NEEDED_FOR_BUILDING_LOADS
from ghxlab.analysis.heat_pumps.zones import Zone, check_thermostat_step
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.building_loop import circulator_heat
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs
from ghxlab.analysis.simulation.temperature_limits import allowed_range
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import BoolArray, FloatArray, floats
from ghxlab.model.plant.loads import GROUND, HEAT_PUMP_INLET, Limits
from ghxlab.physics.heat_pumps import heat_pump_step
from ghxlab.physics.hydraulics.building_pipes import PART_LOAD_INPUT

_TABULATED_INLETS = np.linspace(-50, 100, 1501)  # °C
_NO_CAPACITY = 1e-9  # W; not 0, because the kernel divides by it
_AMPLE_CAPACITY = 1e-9 * heat_pump_step.UNLIMITED  # W; enough for any load
_NOTABLE_DISCOMFORT = 2.0  # dead bands between the room temperature and its set point


def heat_pump_arrays(
    inputs: SimulationInputs, zones: list[Zone], has_given_loads: bool, results: Results
) -> heat_pump_step.HeatPumpArrays:
    """Return the heat pumps, one for each zone, in the form that the kernel takes.

    Given loads are met in full. The heat pumps of building zones and building loops are limited to their capacity.
    """
    plant = inputs.plant
    step = inputs.timeline.step
    table = _performance_table(inputs, zones, has_given_loads)
    capacities = table[[heat_pump_step.HEATING_CAPACITY, heat_pump_step.COOLING_CAPACITY]]
    highest_capacity = max(
        float(np.interp(inputs.undisturbed_temperature, _TABULATED_INLETS, row)) for row in capacities
    )
    # The zone that warms up fastest comes first, so that an error suggests a step that suits all zones.
    for zone in sorted(zones, key=lambda zone: -zone.size / ((zone.building and zone.building.thermal_mass) or np.inf)):
        check_thermostat_step(zone, zone.size * highest_capacity, step)

    is_building_loop = bool(plant.heat_pumps)
    has_part_load_losses = is_building_loop and inputs.building_loop.part_load_losses
    if has_part_load_losses and not all(zone.has_thermostat for zone in zones):
        results.assume(
            "A heat pump that cycles on and off within a step has the part-load losses that Henderson and others "
            "(2000) found for a good heat pump."
        )
    sizes = floats([zone.size for zone in zones])
    return heat_pump_step.HeatPumpArrays(
        performance=table,
        lowest=float(_TABULATED_INLETS[0]),
        per_kelvin=float(1 / (_TABULATED_INLETS[1] - _TABULATED_INLETS[0])),
        sizes=sizes,
        circulator_heat=circulator_heat(inputs, sizes),
        part_load=floats(PART_LOAD_INPUT if has_part_load_losses else ()),
        rooms=floats([_zone_parameters(zone, step, is_building_loop) for zone in zones]).T.copy(),
        in_series=inputs.has_one_pipe_loop,
        unit_flow=inputs.unit_flow,
        flow_sensitivity=inputs.flow_sensitivity,
        rated_flow=inputs.rated_flow,
    )


def _performance_table(inputs: SimulationInputs, zones: list[Zone], has_given_loads: bool) -> FloatArray:
    """Return four rows over the inlet temperature: the capacity in W and 1 / COP, for heating and then for cooling."""
    loads = inputs.plant.loads
    is_ground_side = has_given_loads and loads is not None and loads.side == GROUND
    is_heated = any(zone.heating.any() for zone in zones)
    is_cooled = any(zone.cooling.any() or (zone.building and zone.building.cooling_set_point) for zone in zones)
    rows = []
    for capacity_key, cop_key, is_used in (
        ("capacity", "cop", is_heated),
        ("cooling_capacity", "cooling_cop", is_cooled),
    ):
        capacity = inputs.performance.at(capacity_key, _TABULATED_INLETS)
        cop = inputs.performance.at(cop_key, _TABULATED_INLETS)
        if is_used and not is_ground_side:
            needed(cop, f"heat_pump.{cop_key}", NEEDED_FOR_BUILDING_LOADS)
        if is_used and not has_given_loads:
            needed(capacity, f"heat_pump.{capacity_key}", "the heat pump's running time depends on it")
        rows.append(_AMPLE_CAPACITY if has_given_loads else _NO_CAPACITY if capacity is None else capacity)
        rows.append(0.0 if is_ground_side or cop is None else 1 / cop)
    return floats([np.broadcast_to(row, _TABULATED_INLETS.shape) for row in rows])


def _zone_parameters(zone: Zone, step: float, is_building_loop: bool) -> FloatArray:
    """Return the zone's column of the kernel's table. Without a thermostat, only the backup heater matters."""
    parameters = np.zeros(len(heat_pump_step.ROOM_ROWS))
    if zone.backup_power is not None:
        parameters[heat_pump_step.AUXILIARY] = zone.backup_power
    elif is_building_loop and not zone.has_thermostat:
        # Unless its power is given, the backup heater supplies whatever the heat pump cannot.
        parameters[heat_pump_step.AUXILIARY] = heat_pump_step.UNLIMITED
    building = zone.building
    if building is not None and zone.has_thermostat and building.heat_loss and building.thermal_mass:
        parameters[heat_pump_step.IS_SWITCHED] = 1.0
        parameters[heat_pump_step.HEAT_LOSS] = building.heat_loss
        parameters[heat_pump_step.DEAD_BAND] = building.dead_band
        parameters[heat_pump_step.DECAY_FACTOR] = np.exp(-step * building.heat_loss / building.thermal_mass)
        parameters[heat_pump_step.HEATING_SET_POINT] = building.set_point
        parameters[heat_pump_step.COOLING_SET_POINT] = building.cooling_set_point or np.inf
    return parameters


def check_heat_pumps(
    inputs: SimulationInputs, zones: list[Zone], series: dict[str, FloatArray], unmet_load: FloatArray, results: Results
) -> None:
    """Flag heat pumps that run outside their range or cannot meet their load.

    Each of the `series` is [heat pump, step], and `unmet_load` is in W, as [step].
    """
    inlets = series["unit_inlet_temperature"]
    is_on = series["running_share"] > 0
    # The coldest inlet is checked against the ratings for heating and the warmest against those for cooling, if used.
    cold_key = "cop" if any(zone.heating.any() for zone in zones) else "cooling_cop"
    warm_key = "cooling_cop" if any(zone.cooling.any() for zone in zones) else "cop"
    coldest = inlets.min(axis=0, where=is_on, initial=np.inf)
    warmest = inlets.max(axis=0, where=is_on, initial=-np.inf)
    performance = inputs.performance
    performance.check_range(cold_key, coldest, coldest < performance.heat_pump.known_range(cold_key)[0], results)
    performance.check_range(warm_key, warmest, warmest > performance.heat_pump.known_range(warm_key)[1], results)
    if len(zones) > 1 and inputs.plant.limits.applies_to == HEAT_PUMP_INLET:
        _check_limits_along_the_pipe(inputs.plant.limits, zones, inlets, is_on, results)
    results.flag(
        "unmet_load",
        unmet_load > 1e-6,
        f"The heat pumps cannot meet the load, and up to {unmet_load.max() / 1e3:.3g} kW of it is left unmet. "
        "Raise heat_pump.capacity for heating, or heat_pump.cooling_capacity for cooling.",
    )
    if "room_temperature" in series:
        _check_room_temperatures(zones, series["room_temperature"], results)


def _check_limits_along_the_pipe(
    limits: Limits, zones: list[Zone], inlets: FloatArray, is_on: BoolArray, results: Results
) -> None:
    """Flag a heat pump whose inlet is outside the limits, although that of the first heat pump is within them."""
    minimum, maximum = allowed_range(limits)
    is_outside = (inlets < minimum) | (inlets > maximum)
    results.flag(
        "heat_pump_range",
        is_on & is_outside & ~is_outside[0],
        "The fluid keeps its temperature limits where it leaves the borefield, but further along the pipe it enters "
        'the heat pump "{name}" at {inlet:.1f} °C. Tighten the limits to leave a margin for this.',
        name=np.array([zone.name for zone in zones], dtype=object)[:, None],
        inlet=inlets,
        worst=np.maximum(minimum - inlets, inlets - maximum),
    )


def _check_room_temperatures(zones: list[Zone], temperatures: FloatArray, results: Results) -> None:
    """Flag zones under a thermostat that get much too cold or too warm. The temperatures are [zone, step]."""
    for sign, verb, key in ((1, "falls", "capacity"), (-1, "rises", "cooling_capacity")):
        deviations = {}  # from the set point, in dead bands, by the number of the zone
        for number, zone in enumerate(zones):
            if zone.building and zone.has_thermostat:
                set_point = zone.building.set_point if sign == 1 else zone.building.cooling_set_point
                if set_point is not None:
                    deviations[number] = sign * (set_point - temperatures[number]) / zone.building.dead_band
        if deviations:
            worst = max(deviations, key=lambda number: deviations[number].max())
            reached = temperatures[worst, deviations[worst].argmax()]
            results.flag(
                "unmet_load",
                np.max(list(deviations.values()), axis=0) > _NOTABLE_DISCOMFORT,
                f"The room temperature{{place}} {verb} to {reached:.1f} °C, because the heat pump cannot meet the "
                f"load. Raise heat_pump.{key}.",
                place=f" in the zone of {zones[worst].name}" if len(zones) > 1 else "",
            )
