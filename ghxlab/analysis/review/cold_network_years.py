"""The simulation of a cold network by months and years, and its temperatures against the borefields' limits."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from ghxlab.analysis.review.temperatures import LimitMargin
from ghxlab.analysis.simulation.temperature_limits import LimitCheck
from ghxlab.analysis.simulation.timeline import Timeline
from ghxlab.arrays import BoolArray, FloatArray, IntArray, floats
from ghxlab.model.district.district import District, source_names, sources_of
from ghxlab.model.plant.loads import MEAN_FLUID, Limits
from ghxlab.model.schema.hourly_series import YEAR

FROM_BOREHOLES, FROM_OTHERS, FROM_PIPES = "boreholes", "other sources", "pipes"
TO_HEAT_PUMPS = "taken by the heat pumps"
HEAT_PUMPS, CIRCULATORS = "heat pumps", "circulators"

_SERIES = (
    "heat_loss", "supply_temperature", "consumer_flow", "consumer_load",
    "source_flow", "source_power", "source_inlet_temperature", "source_outlet_temperature",
)  # fmt: skip


def is_cold_simulation(result: xr.Dataset) -> bool:
    """Tell whether this is one simulation of a cold network, with every step from its start."""
    if "pipe_heat_share" not in result or result["pipe_heat_share"].dims or not result.sizes.get("time"):
        return False
    if not all(name in result and result[name].ndim == 1 + (name != "heat_loss") for name in _SERIES):
        return False
    times = result["time"].values
    return bool(times[0] <= 3600 and abs(times[-1] - times[0] * len(times)) < 1)  # each time is the end of a step


def has_whole_years(simulation: xr.Dataset) -> bool:
    """Tell whether the simulation ends with a year. If not, its values per year are scaled from a part of one."""
    return bool(round(simulation["time"].values[-1]) % YEAR == 0)


def timeline_of(simulation: xr.Dataset) -> Timeline:
    """Return the time steps of the years that the simulation touches."""
    times = simulation["time"].values
    return Timeline(int(np.ceil(round(times[-1]) / YEAR)), round(3600 / times[0]))


class LimitedTemperature(NamedTuple):
    """The temperature to which the limits of one borefield apply. Its series are NaN while nothing flows."""

    source: str  # the borefield's name, or an empty text if the network has none
    limits: Limits
    low: FloatArray  # °C, [time]; of the inlets of all heat pumps, the coldest
    high: FloatArray
    margins: list[LimitMargin]  # for each limit that is given, and that applies in at least one step


def limited_temperatures(simulation: xr.Dataset, district: District | None) -> list[LimitedTemperature]:
    """Return the limited temperature of each borefield. Without any, return the heat pumps' inlets without limits."""
    sources = zip(source_names(district), sources_of(district), strict=True) if district else ()
    limits = {name: each.borefield.limits for name, each in sources if each.borefield is not None}
    limits = {name: each for name, each in limits.items() if name in simulation["source"].values}
    without_limits = {"": Limits(applies_to="heat pump inlet")}
    return [_limited(simulation, name, each) for name, each in (limits or without_limits).items()]


def _limited(simulation: xr.Dataset, name: str, limits: Limits) -> LimitedTemperature:
    if limits.applies_to == MEAN_FLUID:
        field = simulation[list(_SERIES[4:])].sel(source=[name])
        values = (field["source_inlet_temperature"].values + field["source_outlet_temperature"].values) / 2
        flows, loads = field["source_flow"].values, field["source_power"].values
    else:
        values, flows, loads = (simulation[each].values for each in _SERIES[1:4])

    def extreme(sign: int, counts: BoolArray) -> FloatArray:
        return floats((np.fmin if sign > 0 else np.fmax).reduce(values, axis=1, where=counts, initial=np.nan))

    timeline = timeline_of(simulation)
    margins = []
    for which, sign, limit in (("minimum", 1, limits.minimum), ("maximum", -1, limits.maximum)):
        temperatures = extreme(sign, sign * loads > 0)
        if limit is not None and np.isfinite(temperatures).any():
            check = LimitCheck(which, sign, limit, np.isfinite(temperatures), temperatures)
            year = check.worst * timeline.years // timeline.step_count + 1
            excess = round(check.excess, 5)  # a long series is stored with only seven digits
            margins.append(LimitMargin(which, limit, check.extreme, 0.0 - excess, timeline.date(check.worst), year))
    return LimitedTemperature(name, limits, extreme(1, flows != 0), extreme(-1, flows != 0), margins)


class Energies(NamedTuple):
    """The energies of each of several periods, in J, by name. Only what the network has is listed."""

    starts: IntArray  # the first step of each period
    heat: dict[str, FloatArray]  # the net heat that enters the fluid, by where it comes from
    taken: FloatArray  # the net heat that the heat pumps take from it
    electricity: dict[str, FloatArray]


def energies(simulation: xr.Dataset, district: District | None, *, by_month: bool) -> Energies:
    """Return the energies of each year, or of each month of the last year. The last period may be incomplete."""
    timeline, count = timeline_of(simulation), simulation.sizes["time"]
    months = timeline.month_starts[timeline.month_starts < count]
    starts = months[-12:] if by_month else months[::12]

    def summed(powers: FloatArray) -> FloatArray:
        return floats(timeline.step * np.add.reduceat(powers, starts, dtype=float))

    powers = simulation["source_power"].values
    if district is None:
        heat = {"sources": summed(powers.sum(axis=1))}
    else:
        pairs = zip(source_names(district), sources_of(district), strict=True)
        is_field = np.isin(simulation["source"].values, [name for name, each in pairs if each.borefield is not None])
        kinds = {FROM_BOREHOLES: is_field, FROM_OTHERS: ~is_field}
        heat = {name: summed(powers[:, chosen].sum(axis=1)) for name, chosen in kinds.items() if chosen.any()}
    heat[FROM_PIPES] = 0.0 - summed(simulation["heat_loss"].values)
    variables = {HEAT_PUMPS: "heat_pump_power", CIRCULATORS: "pump_power"}
    electricity = {name: summed(simulation[each].values) for name, each in variables.items() if each in simulation}
    return Energies(starts, heat, summed(simulation["consumer_load"].values.sum(axis=1, dtype=float)), electricity)
