"""The thermal resistance of each borehole at the flow of a steady design."""

import numpy as np

from ghxlab.analysis.ground.u_tubes import UTubes, check_prandtl
from ghxlab.analysis.hydraulics.loop_losses import LoopFlow
from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import FloatArray, Floats
from ghxlab.physics.ground.borehole_resistance import pipe_convective_resistance, short_circuit_resistance
from ghxlab.physics.pipes import convection


def borehole_resistance(
    loop_flow: LoopFlow, capacity_rate: FloatArray, ground_conductivity: Floats, results: Results
) -> tuple[FloatArray, FloatArray]:
    """Return the borehole resistance Rb and the effective resistance Rb*, in m K/W, as [borehole, point].

    Rb* includes the thermal short circuit between the down and up pipes, where the U-tube's geometry is given.
    `capacity_rate` is each borehole's mass flow times the fluid's specific heat capacity, in W/K.
    """
    operating_point = loop_flow.loop.operating_point
    u_tubes = UTubes(operating_point.field, ground_conductivity)
    u_tubes.note_defaults(results)
    convective_resistance: Floats = np.nan
    if u_tubes.is_computed.any():
        convective_resistance = _convective_resistance(loop_flow, results)
    computed, internal = u_tubes.resistances(convective_resistance)
    local = np.where(u_tubes.is_computed, computed, u_tubes.imposed)
    short_circuit = short_circuit_resistance(operating_point.depth, capacity_rate, internal)
    effective = local + np.where(u_tubes.has_geometry, short_circuit, 0)
    results.add("borehole", borehole_resistance=effective)
    return local, effective


def _convective_resistance(loop_flow: LoopFlow, results: Results) -> Floats:
    """Return the resistance between the fluid and the inner wall of one pipe, in m K/W, and report its coefficient."""
    operating_point = loop_flow.loop.operating_point
    fluid = operating_point.fluid
    diameter = operating_point.field.column("pipe_inner_diameter")
    conductivity = fluid.conductivity(operating_point.temperature)
    prandtl = operating_point.viscosity * fluid.heat_capacity(operating_point.temperature) / conductivity
    reynolds = loop_flow.reynolds[loop_flow.loop.u_tubes]
    diameter_over_length = diameter / (2 * operating_point.depth)
    nusselt = convection.nusselt(reynolds, prandtl, diameter_over_length, operating_point.plant.hydraulics.transition)
    coefficient = nusselt * conductivity / diameter
    results.add("borehole", nusselt=nusselt, film_coefficient=coefficient)
    check_prandtl(prandtl, results)
    return pipe_convective_resistance(coefficient, diameter)
