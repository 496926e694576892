"""The thermal resistance of each borehole at its flow."""

import numpy as np

from ghxlab.analysis.losses import Flowing
from ghxlab.analysis.results import Results
from ghxlab.arrays import FloatArray, Floats
from ghxlab.physics import borehole, convection

_PURPOSE = "a borehole resistance from the geometry needs it"


def borehole_resistance(
    flowing: Flowing, capacity_rate: FloatArray, ground_conductivity: Floats, results: Results
) -> tuple[FloatArray, FloatArray]:
    """Rb without and with the short circuit between the down and up pipes.

    It comes from the first of these that is given: `effective_resistance`, `grout_resistance`,
    the geometry (`pipe_offset`, `grout_conductivity`), the typical grout resistance.
    """
    duty = flowing.loop.duty
    field, inner = duty.field, duty.field.column("pipe_inner_diameter")
    imposed, grout = field.column("effective_resistance"), field.column("grout_resistance")
    offset, grout_conductivity = field.column("pipe_offset"), field.column("grout_conductivity")
    is_computed = np.isnan(imposed)
    has_geometry = is_computed & ~(np.isnan(offset) & np.isnan(grout_conductivity))
    if (is_computed & ~has_geometry & np.isnan(grout)).any():
        results.assume("The grout's resistance is 0.08 m K/W, typical of a double U; that of a single U is higher.")
    film: Floats = np.nan
    if is_computed.any():
        film = borehole.film_resistance(_film_coefficient(flowing, inner, results), inner)
    local = np.where(np.isnan(grout), borehole.TYPICAL_GROUT_RESISTANCE, grout) + film / (2 * field.loops)
    short_circuit = np.zeros(1)
    if has_geometry.any():
        outer = field.needed("pipe_outer_diameter", _PURPOSE, has_geometry)
        wall = borehole.wall_resistance(inner, outer, field.needed("pipe_conductivity", _PURPOSE, has_geometry))
        from_geometry, internal = borehole.line_source_resistances(
            loops=field.loops,
            bore_radius=field.needed("diameter", _PURPOSE, has_geometry) / 2,
            pipe_radius=outer / 2,
            offset=field.needed("pipe_offset", _PURPOSE, has_geometry),
            pipe_resistance=film + wall,
            grout_conductivity=field.needed("grout_conductivity", _PURPOSE, has_geometry),
            ground_conductivity=ground_conductivity,
        )
        local = np.where(has_geometry & np.isnan(grout), from_geometry, local)
        short_circuit = np.where(
            has_geometry, borehole.short_circuit_resistance(duty.depth, capacity_rate, internal), 0
        )
    if (is_computed & ~has_geometry).any():
        results.assume("No heat passes from the up to the down pipe; give the probe's geometry to include it.")
    local = np.where(is_computed, local, imposed)
    results.add("borehole", borehole_resistance=local + short_circuit)
    return local, local + short_circuit


def _film_coefficient(flowing: Flowing, inner_diameter: FloatArray, results: Results) -> FloatArray:
    loop, duty = flowing.loop, flowing.loop.duty
    conductivity = duty.fluid.conductivity(duty.temperature)
    prandtl = duty.viscosity * duty.fluid.heat_capacity(duty.temperature) / conductivity
    reynolds, transition = flowing.reynolds[loop.probes], duty.plant.hydraulics.transition
    nusselt = convection.nusselt(reynolds, prandtl, inner_diameter / (2 * duty.depth), transition)
    film_coefficient = nusselt * conductivity / inner_diameter
    results.add("borehole", nusselt=nusselt, film_coefficient=film_coefficient)
    low, high = convection.PRANDTL_RANGE
    results.flag(
        "thermal_range",
        (prandtl < low) | (prandtl > high),
        f"The film coefficient holds for Prandtl numbers of {low:g} to {high:g}, not {{prandtl:.3g}}.",
        prandtl=prandtl,
    )
    return film_coefficient
