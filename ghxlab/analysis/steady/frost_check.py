"""The frost check of Huber and Ochs (2007): the coldest fluid at the end of an unbroken peak load."""

import numpy as np

from ghxlab.analysis.ground.borehole_resistance import borehole_resistance
from ghxlab.analysis.ground.ground_properties import ground_heat_capacity, undisturbed_temperature
from ghxlab.analysis.hydraulics.loop_losses import LoopFlow
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint, needed
from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.model.plant.site import Ground
from ghxlab.physics.ground import borehole_resistance as borehole
from ghxlab.physics.ground import peak_load_response as ground

_PURPOSE = "the frost check needs it"
_NOTABLE_MISMATCH, _IMPLAUSIBLE_EXCESS = 5.0, 25.0


def report_frost(flowing: LoopFlow, site: Ground, load: Floats, results: Results) -> None:
    loop, operating_point = flowing.loop, flowing.loop.operating_point
    conductivity = needed(site.conductivity, "ground.conductivity", _PURPOSE)
    heat_capacity = operating_point.fluid.heat_capacity(operating_point.temperature)
    mass_flow = np.abs(flowing.flows[loop.u_tubes]) * operating_point.density
    # A borehole without flow has no part in the balance; NaN keeps it out of every check too.
    capacity_rate = np.where(mass_flow > 0, mass_flow * heat_capacity, np.nan)
    local, effective = borehole_resistance(flowing, capacity_rate, conductivity, results)
    g = _g_function(operating_point, site, conductivity, results)
    undisturbed = undisturbed_temperature(operating_point, site, _PURPOSE, results)
    to_inlet = (
        ground.ground_resistance(g, conductivity)
        + effective
        + borehole.inlet_resistance(operating_point.depth, capacity_rate)
    )

    returning = _return_temperature(operating_point, load, undisturbed, operating_point.depth / to_inlet, capacity_rate)
    spread = ratio(load, flowing.total * operating_point.density * heat_capacity, np.nan)
    least_flow = borehole.minimum_mass_flow(operating_point.depth, heat_capacity, local)
    margin = returning - operating_point.fluid.freezing_point
    results.add(
        return_temperature=returning,
        source_temperature=returning + spread,
        freezing_point=operating_point.fluid.freezing_point,
        frost_margin=margin,
    )
    results.add("borehole", ground_temperature=undisturbed, g_function=g, minimum_mass_flow=least_flow)
    results.flag(
        "frost",
        margin < 0,
        "Frost: the fluid returns to the ground at {t:.1f} °C, {lack:.1f} K below its freezing point.",
        t=returning,
        lack=-margin,
    )
    results.flag(
        "low_flow",
        (mass_flow > 0) & (mass_flow < least_flow),
        "The flow in {name}{others} is {percent:.0f} % of the least that Huber and Ochs advise, H / (cp Rb). "
        "More flow would use the boreholes better.",
        name=operating_point.field.labels,
        percent=100 * mass_flow / least_flow,
        worst=-mass_flow / least_flow,
    )
    results.flag(
        "temperature_mismatch",
        (returning + spread / 2 < operating_point.temperature - _NOTABLE_MISMATCH)
        & np.isfinite(operating_point.fluid.temperature_range[1]),
        "At the end of the peak the fluid averages {mean:.1f} °C, but its properties are taken at {stated:.1f} °C. "
        "Colder fluid loses more pressure: lower operation.temperature.",
        mean=returning + spread / 2,
        stated=operating_point.temperature,
    )
    results.flag(
        "temperature_mismatch",
        (returning > operating_point.temperature + _IMPLAUSIBLE_EXCESS)
        & (operating_point.plant.operation.temperature is not None),
        "The fluid returns at {t:.1f} °C even in the peak, far above operation.temperature. Check the ground's.",
        t=returning,
    )
    results.assume("The frost check takes each borehole alone, in ground that earlier years have not cooled.")


def _g_function(operating_point: OperatingPoint, site: Ground, conductivity: Floats, results: Results) -> FloatArray:
    field, duration = operating_point.field, operating_point.plant.operation.peak_duration
    if "peak_duration" not in operating_point.plant.operation.given():
        results.assume("The peak load lasts 5 days without a break.")
    capacity = ground_heat_capacity(site, results)
    diffusivity, radius = conductivity / capacity, field.needed("diameter", _PURPOSE) / 2
    shortest, longest = ground.short_term_range(diffusivity, radius, operating_point.depth)
    g = ground.short_term_g(duration, diffusivity, radius)
    template = "operation.peak_duration is too short for the frost check, which holds from {hours:.3g} h"
    field.require(g > 0, template, hours=shortest / 3600)
    results.flag(
        "thermal_range",
        (duration < shortest) | (duration > longest),
        "The frost check holds for peaks of {shortest:.3g} to {longest:.0f} h in {name}{others}, not {hours:.4g} h.",
        name=field.labels,
        shortest=shortest / 3600,
        longest=longest / 3600,
        hours=duration / 3600,
    )
    results.flag(
        "thermal_range",
        field.least_distance() < ground.reach(duration, diffusivity),
        "The boreholes are near enough to cool each other during the peak, which the frost check leaves out.",
    )
    return g


def _return_temperature(
    operating_point: OperatingPoint,
    load: Floats,
    undisturbed: Floats,
    conductance: FloatArray,
    capacity_rate: FloatArray,
) -> FloatArray:
    """The common inlet temperature at which the boreholes together give the load.

    Each gives conductance × (its ground - its inlet). For equal boreholes in parallel this is equation 6-19.
    """
    wiring, shape = operating_point.field.wiring, capacity_rate.shape
    conductance, undisturbed = np.nan_to_num(conductance), np.broadcast_to(undisturbed, shape)
    warming = np.nan_to_num(conductance / capacity_rate)
    # Along each series, the next inlet is at offset + gain × the return temperature.
    offset, gain = np.zeros(shape), np.ones(shape)
    heat_at_zero, heat_per_kelvin = np.zeros(operating_point.points), np.zeros(operating_point.points)
    for place in range(wiring.place_in_series.max() + 1):
        here = wiring.place_in_series == place
        circuit = wiring.circuit[here]
        heat_at_zero += np.sum(conductance[here] * (undisturbed[here] - offset[circuit]), axis=0)
        heat_per_kelvin += np.sum(conductance[here] * gain[circuit], axis=0)
        offset[circuit] += warming[here] * (undisturbed[here] - offset[circuit])
        gain[circuit] *= 1 - warming[here]
    return floats(ratio(heat_at_zero - load, heat_per_kelvin, np.nan))
