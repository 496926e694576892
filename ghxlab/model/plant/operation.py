"""The flow and temperature at which a plant operates, and the way in which pipe friction is computed."""

from typing import Annotated

from ghxlab.model.pipes.pipe_sizes import POLYETHYLENE_ROUGHNESS
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, MassFlow, Quantity, Roughness, Temperature, VolumeFlow
from ghxlab.model.schema.hourly_series import Hourly, Series
from ghxlab.model.schema.section import Section
from ghxlab.physics.hydraulics.friction import LAWS

FRICTION_LAW = Choice(LAWS, {"colebrookwhite": "colebrook", "petukov": "petukhov"})
TRANSITION = Choice(("blend", "step"), {"blended": "blend"})
CONSTANT_FLOWS = ("mass_flow", "volume_flow", "volume_flow_per_borehole")  # keys of `[operation]`


class Operation(Section):
    """The section `[operation]`. At most one of the three flows, the two series and `delta_t` may be given.

    Attributes
    ----------
    mass_flow
        The total mass flow, in kg/s.
    volume_flow
        The total volume flow, in m³/s.
    volume_flow_per_borehole
        The mean volume flow through a borehole, in m³/s. The total is this flow times the number of open circuits.
    delta_t
        The temperature difference ΔT across the heat pump, in K, from which the flow is computed.
    minimum_flow
        In a simulation with `delta_t`, the minimum flow as a fraction of the maximum flow.
    mass_flow_series
        The total mass flow in each hour of a simulation, in kg/s.
    volume_flow_series
        The total volume flow in each hour of a simulation, in m³/s.
    temperature
        The temperature at which a steady analysis takes the fluid's properties, in °C.
    peak_duration
        The time for which the heat pump runs at full load without a break, in s, for the frost check.
    """

    alternatives = ((*CONSTANT_FLOWS, "delta_t", "mass_flow_series", "volume_flow_series"),)

    mass_flow: MassFlow | None = None
    volume_flow: VolumeFlow | None = None
    volume_flow_per_borehole: VolumeFlow | None = None
    delta_t: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0.1, 100)] | None = None
    minimum_flow: Annotated[float, Quantity(units.SHARE, 0, 1)] = 0.0
    mass_flow_series: Annotated[Series, Hourly(units.MASS_FLOW, 2e4)] | None = None
    volume_flow_series: Annotated[Series, Hourly(units.VOLUME_FLOW, 20)] | None = None
    temperature: Temperature | None = None
    peak_duration: Annotated[float, Quantity(units.DURATION, 3600, 366 * 86400)] = 5 * 86400.0


class Hydraulics(Section):
    """The section `[hydraulics]`.

    Attributes
    ----------
    friction
        The name of the correlation for the friction factor.
    transition
        How laminar flow changes to turbulent flow: "step" jumps at a Reynolds number of 2300, and "blend" changes
        linearly from 2300 to 4000.
    roughness
        The absolute roughness of all pipes, in m.
    """

    friction: Annotated[str, FRICTION_LAW] = "colebrook"
    transition: Annotated[str, TRANSITION] = "blend"
    roughness: Roughness = POLYETHYLENE_ROUGHNESS


def ignores_roughness(hydraulics: Hydraulics) -> bool:
    """Return whether the chosen friction law is one for smooth pipes."""
    return LAWS[hydraulics.friction].smooth_only
