"""The thermal capacity of the boreholes, as a ladder of capacities and resistances from the fluid to the wall."""

import numpy as np

from ghxlab.analysis.hydraulics.borehole_channels import channel_size, channels_of
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.simulation.simulation_inputs import SimulationInputs
from ghxlab.arrays import FloatArray, Floats, floats
from ghxlab.model.pipes.pipe_sizes import POLYETHYLENE_CAPACITY, POLYETHYLENE_CONDUCTIVITY
from ghxlab.physics.ground.borehole_capacity import Ladder, ladder
from ghxlab.physics.ground.borehole_resistance import pipe_convective_resistance, wall_resistance
from ghxlab.physics.ground.step_responses import cylinder_source, line_source
from ghxlab.physics.hydraulics.pressure_losses import cross_section

_NEEDED_FOR_THE_CAPACITY = "simulation.borehole_capacity needs it"
_TURBULENT_CONVECTION = 0.008  # m K/W; a typical convective resistance of one pipe
_MINIMUM_GROUT_SHARE = 0.1  # of the borehole resistance


def mean_borehole_ladder(inputs: SimulationInputs, results: Results) -> Ladder:
    """Return the capacities and resistances of one metre of borehole, averaged over all open boreholes."""
    field = inputs.loop.operating_point.field
    depths = inputs.loop.operating_point.depth
    fluid = inputs.properties.fluid
    u_tubes = inputs.u_tubes

    def mean(values: Floats) -> float:
        return float(np.average(floats(values)[field.is_open], weights=depths[field.is_open]))

    def of_pipe_in_grout(key: str) -> FloatArray:
        return np.where(field.is_coaxial, field.column(f"outer_{key}"), field.column(key))

    is_open = field.is_open[:, None]
    field.needed("pipe_outer_diameter", _NEEDED_FOR_THE_CAPACITY, is_open)
    field.needed("outer_pipe_outer_diameter", _NEEDED_FOR_THE_CAPACITY, is_open & field.is_coaxial)
    pipe_count = np.where(field.is_coaxial, 1, 2 * field.loops)  # of those that lie in the grout
    bore_diameter = field.column("diameter")
    inner_diameter, outer_diameter = of_pipe_in_grout("pipe_inner_diameter"), of_pipe_in_grout("pipe_outer_diameter")
    grout_capacity = field.needed("grout_volumetric_heat_capacity", _NEEDED_FOR_THE_CAPACITY, is_open)
    pipe_capacity = field.column("pipe_volumetric_heat_capacity", POLYETHYLENE_CAPACITY)
    given_conductivity = of_pipe_in_grout("pipe_conductivity")
    pipe_conductivity = np.nan_to_num(given_conductivity, nan=POLYETHYLENE_CONDUCTIVITY)
    if np.isnan(field.column("pipe_volumetric_heat_capacity") + given_conductivity).any():
        results.assume(
            "Where the properties of the pipe wall are not given, they are those of polyethylene: a volumetric heat "
            "capacity of 1.8 MJ/(m³ K) and a conductivity of 0.4 W/(m K)."
        )
    results.assume(
        "All boreholes have the thermal capacity of the mean borehole. Connecting pipes and main pipes have none."
    )

    # The grout gets the part of the borehole resistance that the pipe walls and the convection leave.
    computed, _ = u_tubes.resistances(_TURBULENT_CONVECTION, with_multipoles=True)
    total_resistance = np.where(u_tubes.is_computed, computed, u_tubes.imposed)
    pipe_resistance = wall_resistance(inner_diameter, outer_diameter, pipe_conductivity) / pipe_count
    remainder = total_resistance - pipe_resistance - _TURBULENT_CONVECTION / pipe_count
    grout_resistance = np.maximum(remainder, _MINIMUM_GROUT_SHARE * total_resistance)
    # The grout is taken as a ring with this resistance. Its inner radius leaves at least the room for the pipes.
    largest_log_ratio = np.log(bore_diameter / (outer_diameter * np.sqrt(pipe_count)))
    log_radius_ratio = np.fmin(2 * np.pi * field.column("grout_conductivity") * grout_resistance, largest_log_ratio)

    temperature = np.clip(inputs.undisturbed_temperature, *inputs.properties.temperatures[[0, -1]])
    at_rest = channels_of(field).nusselt(np.zeros_like(inner_diameter), 1.0, 0.0, "blend")
    laminar_coefficient = at_rest * fluid.conductivity(temperature) / channel_size(field).diameter
    # The wall of a centre pipe is surrounded by the fluid, and so it follows the fluid's temperature.
    wall_area = cross_section(field.column("pipe_outer_diameter")) - cross_section(field.column("pipe_inner_diameter"))
    centre_wall_area = np.where(field.is_coaxial, wall_area, 0.0)
    fluid_area = pipe_count * cross_section(inner_diameter) - centre_wall_area
    pipe_area = pipe_count * (cross_section(outer_diameter) - cross_section(inner_diameter))
    grout_area = cross_section(bore_diameter) - pipe_count * cross_section(outer_diameter)
    return ladder(
        fluid=mean(
            fluid_area * fluid.density(temperature) * fluid.heat_capacity(temperature)
            + centre_wall_area * pipe_capacity
        ),
        pipe=mean(pipe_area * pipe_capacity),
        grout=mean(grout_area * grout_capacity),
        wall=mean(pipe_resistance),
        grout_resistance=mean(grout_resistance),
        spread=mean(log_radius_ratio),
        standstill_resistance=mean(pipe_convective_resistance(laminar_coefficient, inner_diameter) / pipe_count),
    )


def cylinder_correction(inputs: SimulationInputs, borehole_ladder: Ladder, times: FloatArray) -> FloatArray:
    """Return what must be added to the g-function at these times, in s, when the borehole has its own capacity.

    The g-function assumes a line source in solid ground. With the ladder inside it, the borehole must be a hollow
    cylinder instead. The correction fades out as the ladder's capacity falls below half that of ground of the same
    volume, so that a borehole without capacity gives the steady model.
    """
    ground = inputs.ground
    radius = float(np.mean(ground.geometry.radius))
    capacity_of_ground = np.pi * radius**2 * ground.conductivity / ground.diffusivity  # J/(m K)
    fourier = ground.diffusivity * times / radius**2
    share = min(2 * float(borehole_ladder.capacities.sum()) / capacity_of_ground, 1.0)
    return share * (cylinder_source(fourier) - line_source(fourier))
