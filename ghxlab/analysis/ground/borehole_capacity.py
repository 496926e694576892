"""The heat that a metre of the field's mean borehole stores, and the resistances between its parts."""

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs
from ghxlab.arrays import FloatArray, floats
from ghxlab.physics.ground import borehole_resistance as borehole
from ghxlab.physics.ground.borehole_capacity import Ladder, ladder
from ghxlab.physics.ground.step_responses import cylinder_source, line_source
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.pipes.convection import LAMINAR_NUSSELT

_PURPOSE = "simulation.borehole_capacity needs it"
_POLYETHYLENE_CAPACITY, _POLYETHYLENE_CONDUCTIVITY = 1.8e6, 0.4
_TURBULENT_FILM = 0.008  # m K/W, of one pipe


def ladder_of(inputs: SimulationInputs, results: Results) -> Ladder:
    field, fluid, u_tubes = inputs.loop.operating_point.field, inputs.properties.fluid, inputs.u_tubes
    is_open, pipes = field.is_open[:, None], 2 * field.loops

    def mean(values: FloatArray) -> float:
        return float(np.average(values[field.is_open], weights=inputs.loop.operating_point.depth[field.is_open]))

    inner, bore = field.column("pipe_inner_diameter"), field.column("diameter")
    outer = field.needed("pipe_outer_diameter", _PURPOSE, is_open)
    grout_capacity = field.needed("grout_volumetric_heat_capacity", _PURPOSE, is_open)
    if np.isnan(field.column("pipe_volumetric_heat_capacity") + field.column("pipe_conductivity")).any():
        results.assume("What is not given of the pipe's wall is that of PE: 1.8 MJ/(m³ K) and 0.4 W/(m K).")
    wall = borehole.wall_resistance(inner, outer, field.column("pipe_conductivity", _POLYETHYLENE_CONDUCTIVITY)) / pipes
    local = np.where(
        u_tubes.is_computed, u_tubes.resistances(_TURBULENT_FILM, with_multipoles=True)[0], u_tubes.imposed
    )
    grout = np.maximum(local - wall - _TURBULENT_FILM / pipes, 0.1 * local)
    # The grout's shells begin where a ring of its conductivity would have this resistance.
    widest = np.log(bore / (outer * np.sqrt(pipes)))
    spread = np.fmin(2 * np.pi * field.column("grout_conductivity") * grout, widest)
    temperature = np.clip(inputs.undisturbed, *inputs.properties.temperatures[[0, -1]])
    results.assume("The boreholes store heat as their mean one does, and the leads and mains store none.")
    return ladder(
        fluid=mean(
            floats(pipes * cross_section(inner) * fluid.density(temperature) * fluid.heat_capacity(temperature))
        ),
        pipe=mean(
            pipes
            * floats(cross_section(outer) - cross_section(inner))
            * field.column("pipe_volumetric_heat_capacity", _POLYETHYLENE_CAPACITY)
        ),
        grout=mean((cross_section(bore) - pipes * cross_section(outer)) * grout_capacity),
        wall=mean(wall),
        grout_resistance=mean(grout),
        spread=mean(spread),
        still_film=mean(
            floats(borehole.film_resistance(LAMINAR_NUSSELT * fluid.conductivity(temperature) / inner, inner) / pipes)
        ),
    )


def hollow_correction(inputs: SimulationInputs, rungs: Ladder, times: FloatArray) -> FloatArray:
    """From a line in solid ground to a hollow cylinder, since the ladder now holds what the bore stores.

    It fades as the bore stores less than half of what ground in its place would, and so the steady model is its limit.
    """
    ground, radius = inputs.ground, float(np.mean(inputs.ground.geometry.radius))
    in_its_place = np.pi * radius**2 * ground.conductivity / ground.diffusivity
    fourier = ground.diffusivity * times / radius**2
    share = min(2 * float(rungs.capacities.sum()) / in_its_place, 1.0)
    return share * (cylinder_source(fourier) - line_source(fourier))
