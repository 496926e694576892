"""How a plant is run, and how its friction is computed."""

from typing import Annotated

from pydantic import ConfigDict

from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, MassFlow, Quantity, Temperature, VolumeFlow
from ghxlab.model.schema.hourly_series import Hourly, Series
from ghxlab.model.schema.section import Section
from ghxlab.physics.hydraulics.friction import LAWS

FRICTION_LAW = Choice(LAWS, {"colebrookwhite": "colebrook", "petukov": "petukhov"})
TRANSITION = Choice(("blend", "step"), {"blended": "blend"})


class Operation(Section):
    model_config = ConfigDict(arbitrary_types_allowed=True)
    alternatives = (("mass_flow", "volume_flow", "delta_t", "mass_flow_series", "volume_flow_series"),)

    mass_flow: MassFlow | None = None
    volume_flow: VolumeFlow | None = None
    delta_t: Annotated[float, Quantity(units.TEMPERATURE_DIFFERENCE, 0.1, 100)] | None = None
    minimum_flow: Annotated[float, Quantity(units.SHARE, 0, 1)] = 0.0
    mass_flow_series: Annotated[Series, Hourly(units.MASS_FLOW, 2e4)] | None = None
    volume_flow_series: Annotated[Series, Hourly(units.VOLUME_FLOW, 20)] | None = None
    temperature: Temperature | None = None
    peak_duration: Annotated[float, Quantity(units.DURATION, 3600, 366 * 86400)] = 5 * 86400.0


class Hydraulics(Section):
    friction: Annotated[str, FRICTION_LAW] = "colebrook"
    transition: Annotated[str, TRANSITION] = "blend"
    roughness: Annotated[float, Quantity(units.DIAMETER, 0, 0.02)] = 7e-6  # new PE (Huber and Ochs 2007)
