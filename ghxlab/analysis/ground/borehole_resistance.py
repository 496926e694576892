"""The thermal resistance of each borehole at its flow."""

import numpy as np

from ghxlab.analysis.ground.u_tubes import UTubes, check_prandtl
from ghxlab.analysis.hydraulics.loop_losses import LoopFlow
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, Floats
from ghxlab.physics.ground import borehole_resistance as borehole
from ghxlab.physics.pipes import convection


def borehole_resistance(
    flowing: LoopFlow, capacity_rate: FloatArray, ground_conductivity: Floats, results: Results
) -> tuple[FloatArray, FloatArray]:
    """Rb without and with the short circuit between the down and up pipes."""
    operating_point = flowing.loop.operating_point
    u_tubes, inner = (
        UTubes(operating_point.field, ground_conductivity),
        operating_point.field.column("pipe_inner_diameter"),
    )
    u_tubes.note_defaults(results)
    film: Floats = np.nan
    if u_tubes.is_computed.any():
        film = borehole.film_resistance(_film_coefficient(flowing, inner, results), inner)
    local, internal = u_tubes.resistances(film)
    local = np.where(u_tubes.is_computed, local, u_tubes.imposed)
    short_circuit = np.where(
        u_tubes.has_geometry, borehole.short_circuit_resistance(operating_point.depth, capacity_rate, internal), 0
    )
    results.add("borehole", borehole_resistance=local + short_circuit)
    return local, local + short_circuit


def _film_coefficient(flowing: LoopFlow, inner_diameter: FloatArray, results: Results) -> FloatArray:
    loop, operating_point = flowing.loop, flowing.loop.operating_point
    conductivity = operating_point.fluid.conductivity(operating_point.temperature)
    prandtl = (
        operating_point.viscosity * operating_point.fluid.heat_capacity(operating_point.temperature) / conductivity
    )
    reynolds, transition = flowing.reynolds[loop.u_tubes], operating_point.plant.hydraulics.transition
    nusselt = convection.nusselt(reynolds, prandtl, inner_diameter / (2 * operating_point.depth), transition)
    film_coefficient = nusselt * conductivity / inner_diameter
    results.add("borehole", nusselt=nusselt, film_coefficient=film_coefficient)
    check_prandtl(prandtl, results)
    return film_coefficient
