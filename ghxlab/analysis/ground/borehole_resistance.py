"""The thermal resistance of each borehole at its flow."""

import numpy as np

from ghxlab.analysis.ground.u_tubes import Probes, check_prandtl
from ghxlab.analysis.hydraulics.loop_losses import Flowing
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, Floats
from ghxlab.physics.ground import borehole_resistance as borehole
from ghxlab.physics.pipes import convection


def borehole_resistance(
    flowing: Flowing, capacity_rate: FloatArray, ground_conductivity: Floats, results: Results
) -> tuple[FloatArray, FloatArray]:
    """Rb without and with the short circuit between the down and up pipes."""
    duty = flowing.loop.duty
    probes, inner = Probes(duty.field, ground_conductivity), duty.field.column("pipe_inner_diameter")
    probes.note_defaults(results)
    film: Floats = np.nan
    if probes.is_computed.any():
        film = borehole.film_resistance(_film_coefficient(flowing, inner, results), inner)
    local, internal = probes.resistances(film)
    local = np.where(probes.is_computed, local, probes.imposed)
    short_circuit = np.where(
        probes.has_geometry, borehole.short_circuit_resistance(duty.depth, capacity_rate, internal), 0
    )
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
    check_prandtl(prandtl, results)
    return film_coefficient
