"""The field types and the base class that the sections of a heat network share."""

from typing import Annotated

from ghxlab.model.district.signals import Signal, Varying
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
    Quantity,
)
from ghxlab.model.schema.section import Section

_NEGATIVE_LOAD = "A load must be positive or 0. For cooling, give a positive cooling_load in its place."
_NEGATIVE_SOURCE_LOAD = "A source's load must be positive or 0, in a cooling network too."
_NEGATIVE_DELTA_T = "It must be positive or 0. For cooling, give a positive temperature_rise in its place."

VaryingTemperature = Annotated[float | Signal, Varying(units.TEMPERATURE, -60, 200)]
VaryingLoad = Annotated[float | Signal, Varying(units.HEAT_FLOW, 0, 1e10, if_negative=_NEGATIVE_LOAD)]
VaryingSourceLoad = Annotated[float | Signal, Varying(units.HEAT_FLOW, 0, 1e10, if_negative=_NEGATIVE_SOURCE_LOAD)]
VaryingCoolingLoad = Annotated[float | Signal, Varying(units.HEAT_FLOW, 0, 1e10)]
VaryingTemperatureDifference = Annotated[
    float | Signal, Varying(units.TEMPERATURE_DIFFERENCE, 0, 200, if_negative=_NEGATIVE_DELTA_T)
]
Height = Annotated[float, Quantity(units.LENGTH, -1e4, 1e4)]


class SectionWithSeries(Section):
    """A section whose values may be time series."""
