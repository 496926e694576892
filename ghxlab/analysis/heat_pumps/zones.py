"""What each heat pump serves: hourly loads, or a room under the weather."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, floats
from ghxlab.errors import InputError, require
from ghxlab.model.plant.building import THERMOSTAT, Building
from ghxlab.model.plant.building_loop import Unit
from ghxlab.model.plant.loads import GROUND, Loads
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema.hourly_series import HOURS_IN_A_YEAR
from ghxlab.physics.heat_pumps import synthetic_weather as climate


@dataclass(frozen=True)
class Zone:
    """`loads` are [heating or cooling, hour]; those of a room are what would hold its set points."""

    name: str
    size: float
    loads: FloatArray
    room: Building | None = None
    auxiliary: float | None = None  # if stated

    @property
    def is_switched(self) -> bool:
        return self.room is not None and self.room.control == THERMOSTAT


def has_room(plant: Plant) -> bool:
    return plant.building is not None and plant.building.heat_loss is not None


def zones_of(plant: Plant, results: Results) -> tuple[list[Zone], FloatArray]:
    """The zones, and the hourly outdoor temperature, or zeros where no room needs it."""
    if plant.loads is not None and has_room(plant):
        raise InputError("give loads, or a building with its heat_loss, not both")
    units = plant.heat_pumps or (Unit.from_data({"x": 0, "y": 0}),)
    sharing = sum(unit.size for unit in units if unit.loads is None and unit.building is None)
    is_weathered = any(unit.building for unit in units) or (sharing > 0 and has_room(plant))
    outdoor = outdoor_temperatures(plant, results) if is_weathered else np.zeros(HOURS_IN_A_YEAR)
    zones = []
    for number, unit in enumerate(units):
        name, place = unit.name or f"HP{number + 1}", f"heat_pumps.{unit.name or number}." * bool(plant.heat_pumps)
        if unit.loads is not None:
            zones.append(Zone(name, unit.size, _hourly(unit.loads, place, results)))
        elif unit.building is not None:
            zones.append(_room(name, unit.size, unit.building, outdoor, place, results))
        elif plant.building is not None and has_room(plant):
            zones.append(_room(name, unit.size, _share_of(plant.building, unit.size / sharing), outdoor, "", results))
        else:
            loads = needed(plant.loads, "loads", "give them, or a building and its weather")
            share, heater = unit.size / sharing, plant.building.given().get("auxiliary") if plant.building else None
            hourly = _hourly(loads, "" if plant.heat_pumps else None, results) * share
            zones.append(Zone(name, unit.size, hourly, auxiliary=None if heater is None else heater * share))
    if plant.heat_pumps and not sharing and (plant.loads is not None or has_room(plant)):
        results.flag("unused_input", True, "The plant's own loads have no effect, since every heat pump has its own.")
    require(any(zone.loads.any() for zone in zones), "there is no load at all, so there is nothing to simulate")
    return zones, outdoor


def outdoor_temperatures(plant: Plant, results: Results) -> FloatArray:
    weather = needed(plant.weather, "weather", "a building's loads follow from it")
    if weather.temperature is not None:
        results.assume(weather.note or "The weather is the project's hourly series.")
        return np.array(weather.temperature)
    mean = needed(weather.mean, "weather.mean", "give a file, or the numbers of a synthetic climate")
    amplitude = needed(weather.yearly_amplitude, "weather.yearly_amplitude", "a synthetic climate needs it")
    lowest = mean - amplitude - weather.daily_amplitude if weather.lowest is None else weather.lowest
    results.assume("The weather is synthetic: waves of a year, a day and some days, all coldest on 25 January.")
    return climate.synthetic_year(mean, amplitude, weather.daily_amplitude, lowest)


def check_step(zone: Zone, strongest: float, step: float) -> None:
    """In one step, the heat pump or its backup must not carry the room across its whole dead band."""
    if zone.room is None or not zone.is_switched:
        return
    mass = needed(
        zone.room.thermal_mass, "building.thermal_mass", 'a thermostat needs it; or take control = "part load"'
    )
    longest = zone.room.dead_band * mass / max(strongest, zone.room.auxiliary)
    working = 60 / next(
        parts
        for parts in (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, ceil(3600 / longest))
        if parts * longest >= 3600
    )
    advice = (
        f'take simulation.step = "{working:g} min"' if longest >= 30 else "even 30 s is; is the thermal_mass right?"
    )
    require(step <= longest, f"simulation.step of {step / 60:g} min is too long for the thermostat: {advice}")


def _hourly(loads: Loads, place: str | None, results: Results) -> FloatArray:
    if place is not None and loads.side == GROUND and "side" in loads.given():
        raise InputError(f'{place}loads.side must be "building": the heat pumps of a building loop serve its loads')
    if place is not None:
        results.assume("The loads are the building's, and pass through its heat pumps.")
    if loads.note:
        results.assume(loads.note)
    hours = max(len(loads.heating or ()), len(loads.cooling or ()), HOURS_IN_A_YEAR)
    return floats([np.zeros(hours) if each is None else each for each in (loads.heating, loads.cooling)])


def _share_of(building: Building, share: float) -> Building:
    scaled = ("heat_loss", "thermal_mass", "gains", "daytime_gains", "auxiliary")
    return building.model_copy(update={key: share * value for key, value in building.given().items() if key in scaled})


def _room(name: str, size: float, room: Building, outdoor: FloatArray, place: str, results: Results) -> Zone:
    loss = needed(room.heat_loss, f"{place}building.heat_loss", "the room's loads follow from it")
    gains = np.resize(climate.gains_of_a_day(room.gains, room.daytime_gains), len(outdoor))
    heating = climate.steady_need(loss, room.set_point, outdoor, gains)
    cooling = (
        -climate.steady_need(loss, room.cooling_set_point, outdoor, gains) if room.cooling_set_point else 0 * outdoor
    )
    if "set_point" not in room.given():
        results.assume("Rooms are heated to 21 °C.")
    if "dead_band" not in room.given() and room.control == THERMOSTAT:
        results.assume("A thermostat switches 0.5 K below and above its set point.")
    if room.hot_water or room.other:
        results.flag("unused_input", True, "A simulated room leaves out building.hot_water and building.other.")
    results.assume("A room is one temperature, without sun; a heat pump gives its full power as soon as it starts.")
    return Zone(name, size, np.maximum([heating, cooling], 0), room, room.given().get("auxiliary"))
