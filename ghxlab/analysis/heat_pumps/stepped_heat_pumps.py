"""A plant's heat pumps as the stepping kernel takes them, and what is found about them afterwards."""

import numpy as np

from ghxlab.analysis.heat_pumps.zones import Zone, check_step
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.building_loop import circulator_heat
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, floats
from ghxlab.model.plant.building_loop import ONE_PIPE, BuildingLoop
from ghxlab.model.plant.loads import HEAT_PUMP_INLET
from ghxlab.physics.heat_pumps import heat_pump_step as hp
from ghxlab.physics.hydraulics.building_pipes import PART_LOAD_INPUT

_INLETS = np.linspace(-50, 100, 1501)
_NOTABLE_DISCOMFORT = 2.0  # dead bands


def heat_pump_arrays(
    inputs: SimulationInputs, zones: list[Zone], serves_plain_loads: bool, results: Results
) -> hp.HeatPumpArrays:
    """Plain loads are met in full; the units of rooms and of a building loop end at their capacity."""
    plant, performance, rows = inputs.plant, inputs.performance, []
    on_the_ground = serves_plain_loads and plant.loads is not None and plant.loads.side == "ground"
    for row, prefix in enumerate(("", "cooling_")):
        is_used = any(zone.loads[row].any() or (row and zone.room and zone.room.cooling_set_point) for zone in zones)
        capacity, cop = performance.at(f"{prefix}capacity", _INLETS), performance.at(f"{prefix}cop", _INLETS)
        if is_used and not on_the_ground:
            needed(cop, f"heat_pump.{prefix}cop", "the building's loads pass through it")
        if is_used and not serves_plain_loads:
            needed(capacity, f"heat_pump.{prefix}capacity", "how long the heat pump runs depends on it")
        rows.append((1e-9 if capacity is None else capacity) if not serves_plain_loads else 1e-9 * hp.UNLIMITED)
        rows.append(0.0 if on_the_ground or cop is None else 1 / cop)
    table = floats([each + 0 * _INLETS for each in rows])
    strongest = max(
        np.interp(inputs.undisturbed, _INLETS, table[row]) for row in (hp.HEATING_CAPACITY, hp.COOLING_CAPACITY)
    )
    for zone in sorted(zones, key=lambda zone: -zone.size / ((zone.room and zone.room.thermal_mass) or np.inf)):
        check_step(zone, zone.size * float(strongest), inputs.timeline.step)
    loop, sizes = plant.building_loop or BuildingLoop(), floats([zone.size for zone in zones])
    has_losses = bool(plant.heat_pumps) and loop.part_load_losses
    if has_losses and not all(zone.is_switched for zone in zones):
        results.assume("Cycling within a step costs what Henderson and others (2000) found for a good unit.")
    return hp.HeatPumpArrays(
        performance=table,
        lowest=float(_INLETS[0]),
        per_kelvin=float(1 / (_INLETS[1] - _INLETS[0])),
        sizes=sizes,
        circulator_heat=circulator_heat(inputs, sizes),
        part_load=floats(PART_LOAD_INPUT if has_losses else ()),
        rooms=floats([_room(zone, inputs.timeline.step, bool(plant.heat_pumps)) for zone in zones]).T.copy(),
        in_series=bool(plant.heat_pumps) and loop.layout == ONE_PIPE,
        unit_flow=loop.unit_flow or 0.0,
        flow_sensitivity=inputs.flow_effect[0],
        rated_flow=inputs.flow_effect[1],
    )


def _room(zone: Zone, step: float, is_in_a_loop: bool) -> list[float]:
    room, row = zone.room, [0.0] * len(hp.ROOM_ROWS)
    # In a building loop, heating beyond a unit's capacity comes from a heater of any size.
    row[hp.AUXILIARY] = hp.UNLIMITED if is_in_a_loop and not zone.is_switched else 0.0
    if zone.auxiliary is not None:
        row[hp.AUXILIARY] = zone.auxiliary
    if room is not None and zone.is_switched and room.heat_loss and room.thermal_mass:
        row[hp.IS_SWITCHED], row[hp.HEAT_LOSS], row[hp.DEAD_BAND] = 1.0, room.heat_loss, room.dead_band
        row[hp.KEPT] = float(np.exp(-step * room.heat_loss / room.thermal_mass))
        row[hp.HEATING_SET_POINT], row[hp.COOLING_SET_POINT] = room.set_point, room.cooling_set_point or np.inf
    return row


def check_heat_pumps(
    inputs: SimulationInputs, zones: list[Zone], by_unit: dict[str, FloatArray], unmet: FloatArray, results: Results
) -> None:
    """`results` takes findings on all steps."""
    inlets, is_on = by_unit["unit_inlet_temperature"], by_unit["running_share"] > 0
    keys = [key for row, key in enumerate(("cop", "cooling_cop")) if any(zone.loads[row].any() for zone in zones)]
    # The coldest inlet belongs to heating, and the warmest to cooling.
    for key, extreme, start in zip((keys[0], keys[-1]), (np.min, np.max), (np.inf, -np.inf), strict=True):
        inlet = extreme(inlets, axis=0, where=is_on, initial=start)
        low, high = inputs.performance.heat_pump.known_range(key)
        is_beyond = inlet < low if extreme is np.min else inlet > high
        inputs.performance.check_range(key, inlet, is_on.any(axis=0) & is_beyond, results)
    limits = inputs.plant.limits
    if len(zones) > 1 and limits.applies_to == HEAT_PUMP_INLET:
        low, high = (
            -np.inf if limits.minimum is None else limits.minimum,
            np.inf if limits.maximum is None else limits.maximum,
        )
        results.flag(
            "heat_pump_range",
            is_on & (inlets[0] >= low) & (inlets[0] <= high) & ((inlets < low) | (inlets > high)),
            "The limits hold where the fluid leaves the field; along the pipe, {name} gets {inlet:.1f} °C.",
            name=np.array([zone.name for zone in zones], dtype=object)[:, None],
            inlet=inlets,
            worst=np.maximum(low - inlets, inlets - high),
        )
    template = f"The heat pumps fall short of the load by up to {unmet.max() / 1e3:.3g} kW, which is left unmet."
    results.flag("unmet_load", unmet > 1e-6, template)
    switched = [(number, zone.name, zone.room) for number, zone in enumerate(zones) if zone.room and zone.is_switched]
    for sign, words in ((1, "falls to"), (-1, "rises to")):
        gaps, temperatures, names = [], [], []
        for number, name, room in switched:
            if (aim := room.set_point if sign == 1 else room.cooling_set_point) is not None:
                temperatures.append(by_unit["room_temperature"][number])
                gaps.append(sign * (aim - temperatures[-1]) / room.dead_band)
                names.append(f" of {name}" * (len(zones) > 1))
        if gaps:
            worst = int(np.argmax([each.max() for each in gaps]))
            reached = temperatures[worst][gaps[worst].argmax()]
            template = f"The room{{name}} {words} {reached:.1f} °C: the heat pump cannot meet its load."
            results.flag("unmet_load", np.max(gaps, axis=0) > _NOTABLE_DISCOMFORT, template, name=names[worst])
