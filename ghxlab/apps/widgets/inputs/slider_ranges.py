"""The keys that have a slider, and the range that each slider offers.

A range only says what is worth exploring. It checks nothing, and it widens to hold any value that is typed.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from math import floor, radians
from typing import Any

import xarray as xr

from ghxlab.errors import InputError
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District, sources_of
from ghxlab.model.schema.hourly_series import YEAR
from ghxlab.model.schema.keys import value_at

_MWH = 3.6e9  # J
_MARGIN = 0.2  # a widened range ends this share of its length beyond the value


@dataclass(frozen=True)
class SliderRange:
    """The range of one slider. All numbers are in SI units, with temperatures in °C."""

    low: float
    high: float
    start: float  # where the handle stands if the key has no value, and nothing in `like` has one
    is_relative: bool = False  # `low` and `high` are multiples of the value, so the range suits a plant of any size
    is_logarithmic: bool = False  # the steps grow with the value, and the first one is zero
    like: tuple[str, ...] = ()  # dotted keys or result variables whose value suits the plant better than `start`

    def ends(self, value: float, usual: float) -> tuple[float, float]:
        """Return the ends of a range that holds `value`. `usual` sets the size of a relative range around zero."""
        low, high = self.low, self.high
        if self.is_relative:
            size = abs(value) or usual
            low, high = low * size, high * size
        if self.is_logarithmic:
            return min(low, value or low), max(high, 2 * value)
        margin = _MARGIN * (max(high, value) - min(low, value))
        return (value - margin if value < low else low), (value + margin if value > high else high)

    def usual_value(self, plant: Any, result: xr.Dataset | None) -> float | None:
        """Return the first value of `like` that the plant or its result has. Of a series, this is the maximum."""
        for name in self.like:
            if "." in name:
                value = value_at(plant, name)
            else:
                value = float(abs(result[name]).max()) if result is not None and name in result else None
            if isinstance(value, float) and value > 0:
                return value
        return None


def between(low: float, high: float, start: float) -> SliderRange:
    """Return a range with fixed ends."""
    return SliderRange(low, high, start)


def around(start: float, *like: str, low: float = 0.2, high: float = 2.0) -> SliderRange:
    """Return a range from `low` to `high` times the value."""
    return SliderRange(low, high, start, is_relative=True, like=like)


def _diameter(start: float, *like: str) -> SliderRange:
    return around(start, *like, low=0.6, high=1.6)


def _heat(*like: str) -> SliderRange:
    return around(10e3, *like, low=0)


_FLUID_TEMPERATURE = "operation.temperature"
_ROUGHNESS = SliderRange(1e-6, 2e-3, 7e-6, is_logarithmic=True)
_EFFICIENCY = between(0.05, 0.9, 0.4)
_GROUND_CONDUCTIVITY = between(0.5, 5, 2)
_HEAT_CAPACITY = between(1e6, 4e6, 2.2e6)
_OUTDOOR_MEAN = between(-5, 25, 10)
_TOTAL_FLOW = around(1e-3, "total_volume_flow")

_RANGES = {
    "operation.mass_flow": around(1.0, "mass_flow"),
    "operation.volume_flow": _TOTAL_FLOW,
    "operation.volume_flow_per_borehole": around(5e-4, "volume_flow"),
    "operation.delta_t": between(1, 10, 3),
    "operation.minimum_flow": between(0, 1, 0),
    _FLUID_TEMPERATURE: between(-15, 30, 5),
    "operation.peak_duration": between(86400, 30 * 86400, 5 * 86400),
    "fluid.concentration": between(0, 0.6, 0.25),
    "fluid.density": between(900, 1300, 1000),
    "fluid.kinematic_viscosity": around(2e-6, high=3),
    "fluid.viscosity": around(2e-3, high=3),
    "fluid.heat_capacity": between(2500, 4500, 4000),
    "fluid.conductivity": between(0.2, 0.7, 0.5),
    "fluid.freezing_point": between(-40, 0, -10),
    "hydraulics.roughness": _ROUGHNESS,
    "land.setback": between(0, 10, 0),
    "land.minimum_spacing": between(3, 20, 6),
    "land.minimum_depth": between(20, 200, 50),
    "land.maximum_depth": between(30, 300, 150),
    "field.rows": between(1, 20, 1),
    "field.columns": between(1, 20, 1),
    "field.spacing": between(3, 20, 6),
    "field.header_inner_diameter": _diameter(0.05),
    "borehole.depth": between(30, 300, 100),
    "borehole.specific_extraction": between(10, 80, 40),
    "borehole.tilt": between(0, radians(45), 0),
    "borehole.azimuth": between(0, radians(360), 0),
    "borehole.diameter": between(0.1, 0.2, 0.14),
    "borehole.pipe_inner_diameter": _diameter(0.026),
    "borehole.pipe_outer_diameter": _diameter(0.032),
    "borehole.grout_resistance": between(0.02, 0.2, 0.08),
    "borehole.lead_length": around(25, low=0, high=3),
    "borehole.lead_inner_diameter": _diameter(0.026, "borehole.pipe_inner_diameter"),
    "borehole.lead_zeta": between(0, 30, 0),
    "borehole.zeta": between(0, 30, 0),
    "borehole.buried_depth": between(0, 10, 1),
    "borehole.pipe_offset": _diameter(0.04),
    "borehole.pipe_conductivity": between(0.2, 1, 0.4),
    "borehole.outer_pipe_inner_diameter": _diameter(0.079),
    "borehole.outer_pipe_outer_diameter": _diameter(0.09),
    "borehole.outer_pipe_conductivity": between(0.2, 1, 0.4),
    "borehole.rib_height": between(0, 0.002, 0),
    "borehole.rib_pitch": between(0.005, 0.1, 0.015),
    "borehole.rib_angle": between(radians(30), radians(90), radians(45)),
    "borehole.grout_conductivity": between(0.5, 3, 1.5),
    "borehole.grout_volumetric_heat_capacity": between(1e6, 4.5e6, 3e6),
    "borehole.effective_resistance": replace(between(0.04, 0.3, 0.1), like=("borehole_resistance",)),
    "borehole.volume_flow": around(5e-4, "volume_flow"),
    "ground.conductivity": _GROUND_CONDUCTIVITY,
    "ground.volumetric_heat_capacity": _HEAT_CAPACITY,
    "ground.surface_temperature": between(0, 25, 10),
    "ground.air_temperature": _OUTDOOR_MEAN,
    "ground.gradient": between(0, 0.06, 0),
    "ground.darcy_velocity": between(0, 50 / YEAR, 0),
    "ground.flow_azimuth": between(0, radians(360), 0),
    "loads.yearly_heating": around(50 * _MWH),
    "loads.peak_heating": around(25e3),
    "loads.hot_water_share": between(0, 0.6, 0),
    "loads.yearly_cooling": around(10 * _MWH, "loads.yearly_heating", low=0),
    "loads.peak_cooling": _heat("loads.peak_heating"),
    "loads.heating_limit": _heat("heating_limit", "loads.peak_heating", "ground_load"),
    "loads.cooling_limit": _heat("cooling_limit", "loads.peak_cooling", "ground_load"),
    "hot_water.yearly_energy": around(10 * _MWH, "loads.yearly_heating", low=0),
    "hot_water.hours_per_day": between(1, 24, 4),
    "hot_water.cop": between(1.5, 5, 2.6),
    "hot_water.cop_slope": between(0, 0.15, 0),
    "passive_cooling.maximum_temperature": between(8, 24, 16),
    "passive_cooling.cop": between(10, 100, 30),
    "regeneration.yearly_energy": around(20 * _MWH, "loads.yearly_heating", low=0),
    "regeneration.hours_per_day": between(1, 24, 24),
    "dry_cooler.capacity": around(30e3, "heat_pump.capacity", "ground_load"),
    "dry_cooler.rated_difference": between(3, 20, 10),
    "dry_cooler.rated_flow": _TOTAL_FLOW,
    "dry_cooler.ua": around(3000),
    "dry_cooler.effectiveness": between(0.1, 1, 0.5),
    "dry_cooler.minimum_difference": between(0, 15, 3),
    "dry_cooler.fan_power": around(500, low=0),
    "dry_cooler.minimum_temperature": between(-10, 15, 0),
    "dry_cooler.maximum_temperature": between(15, 45, 25),
    "limits.minimum": between(-10, 10, 0),
    "limits.maximum": between(15, 45, 30),
    "simulation.years": between(1, 50, 20),
    "heat_pump.capacity": around(10e3, "building.heating", "ground_load"),
    "heat_pump.cop": between(2, 7, 4),
    "heat_pump.cop_slope": between(0, 0.2, 0),
    "heat_pump.cop_factor": between(0.5, 1.5, 1),
    "heat_pump.cooling_capacity": around(10e3, "heat_pump.capacity", "ground_load"),
    "heat_pump.cooling_cop": between(2, 10, 5),
    "heat_pump.cooling_cop_slope": between(-0.3, 0, 0),
    "heat_pump.pressure_drop": between(0, 100e3, 0),
    "heat_pump.rated_flow": _TOTAL_FLOW,
    "heat_pump.flow_sensitivity": between(0, 1, 0),
    "building.heating": _heat("heat_pump.capacity"),
    "building.hot_water": _heat("building.heating", "heat_pump.capacity"),
    "building.other": _heat("building.heating", "heat_pump.capacity"),
    "building.heat_loss": around(250),
    "building.thermal_mass": around(20e6, high=3),
    "building.set_point": between(15, 25, 21),
    "building.cooling_set_point": between(20, 30, 26),
    "building.dead_band": between(0.2, 4, 1),
    "building.gains": _heat("heat_pump.capacity"),
    "building.daytime_gains": _heat("heat_pump.capacity"),
    "building.auxiliary": _heat("heat_pump.capacity"),
    "weather.mean": _OUTDOOR_MEAN,
    "weather.yearly_amplitude": between(0, 25, 10),
    "weather.daily_amplitude": between(0, 10, 0),
    "weather.lowest": between(-40, 5, -15),
    "pump.efficiency": _EFFICIENCY,
    "pump.power": around(200, "pump_power"),
    "pump.speed": between(0.3, 1.2, 1),
    "pump.minimum_speed": between(0, 0.8, 0),
    "pump.set_pressure": around(100e3, "pressure_drop"),
    "pump.set_flow": _TOTAL_FLOW,
    "pump.nominal_flow": _TOTAL_FLOW,
    "building_loop.unit_flow": around(5e-4),
    "building_loop.pressure_gradient": between(50, 500, 196),
    "building_loop.minimum_flow": between(0.05, 1, 0.3),
    "building_loop.control_band": between(1, 15, 6),
    "building_loop.distance_to_field": between(0, 200, 0),
    "response_test.start": between(3600, 40 * 3600, 10 * 3600),
    # Heat networks
    "source.supply_temperature": between(30, 130, 80),
    "source.outdoor_temperature": between(-20, 20, 0),
    "source.load": around(500e3),
    "source.return_pressure": between(0, 10e5, 2e5),
    "source.pump_efficiency": between(0.2, 0.9, 0.7),
    "consumer.return_temperature": between(20, 80, 45),
    "consumer.delta_t": between(5, 60, 30),
    "consumer.load": around(20e3),
    "consumer.cooling_load": around(20e3),
    "consumer.temperature_rise": between(2, 15, 8),
    "consumer.load_factor": between(0, 3, 1),
    "consumer.pump_efficiency": _EFFICIENCY,
    "consumer.mass_flow": around(0.5),
    "consumer.maximum_flow": around(1.0, "mass_flow"),
    "consumer.bypass_flow": SliderRange(1e-3, 1.0, 0, is_logarithmic=True),
    "consumer.pressure_difference": between(0, 200e3, 0),
    "pipes.*.length": around(100, high=3),
    "pipe.inner_diameter": _diameter(0.05),
    "pipe.outer_diameter": _diameter(0.06),
    "pipe.casing_diameter": _diameter(0.14),
    "pipe.insulation_thickness": between(0.01, 0.15, 0.04),
    "pipe.insulation_conductivity": between(0.015, 0.06, 0.027),
    "pipe.spacing": _diameter(0.3),
    "pipe.outer_film": between(2, 30, 10),
    "pipe.roughness": _ROUGHNESS,
    "surroundings.temperature": between(-10, 30, 10),
    "surroundings.yearly_amplitude": between(0, 20, 0),
    "surroundings.soil_conductivity": between(0.3, 3, 1.5),
    "surroundings.soil_volumetric_heat_capacity": _HEAT_CAPACITY,
    "surroundings.depth": between(0.4, 3, 1),
}
# These ranges suit cooling networks and cold networks.
_AT_LOW_TEMPERATURE = {
    "source.supply_temperature": between(0, 25, 6),
    "consumer.return_temperature": between(5, 30, 14),
    "consumer.delta_t": between(1, 12, 3),
}


def _is_at_low_temperature(district: District) -> bool:
    """Tell whether the network is a cold one, or has a cooling demand."""
    sections: list[Any] = [*sources_of(district), district.consumer, *district.consumers]
    cools = any(each.given().keys() & {"cooling_load", "temperature_rise"} for each in sections)
    return cools or is_cold_network(district)


def has_slider(key: str) -> bool:
    """Return whether the box of this key has a slider beside it."""
    return key.removeprefix(_holder_of(key)) in _RANGES


def _holder_of(key: str) -> str:
    """Return the start of a network's key that leads to a key of a plant, or an empty text for any other key."""
    found = re.match(r"source\.borefield\.|consumer\.(?=loads\.|heat_pump\.)", key)
    return found[0] if found else ""


def slider_range(key: str, plant: Any) -> SliderRange:
    """Return the range of a key's slider for this plant or district."""
    holder = _holder_of(key)
    found = _RANGES[key.removeprefix(holder)]
    if holder:
        return replace(
            found, like=tuple(holder + name for name in found.like if _holder_of(holder + name) and "." in name)
        )
    if key in _AT_LOW_TEMPERATURE and _is_at_low_temperature(plant):
        return _AT_LOW_TEMPERATURE[key]
    if key == _FLUID_TEMPERATURE and plant.fluid is not None:
        with suppress(InputError):  # the user's own fluid may have no freezing point
            coldest = max(found.low, floor(plant.fluid.freezing_point) + 1)
            return replace(found, low=coldest, high=max(found.high, coldest + 20), start=max(found.start, coldest))
    return found
