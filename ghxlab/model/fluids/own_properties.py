"""The fluid properties that a user can give, as constants or as rows of a table."""

from typing import Annotated

from pydantic import Field

from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Quantity, Temperature
from ghxlab.model.schema.section import Section

Density = Annotated[float, Quantity(units.DENSITY, 300, 3000)]
Viscosity = Annotated[float, Quantity(units.VISCOSITY, 1e-5, 1)]
KinematicViscosity = Annotated[float, Quantity(units.KINEMATIC_VISCOSITY, 1e-8, 1e-3)]
HeatCapacity = Annotated[float, Quantity(units.HEAT_CAPACITY, 500, 1e4)]
FluidConductivity = Annotated[float, Quantity(units.CONDUCTIVITY, 0.02, 5)]

PROPERTY_KEYS = ("density", "viscosity", "kinematic_viscosity", "heat_capacity", "conductivity")


class OwnProperties(Section):
    """The properties that a user can give, as constants or in a row of a table.

    Attributes
    ----------
    own_density
        The density, in kg/m³.
    own_viscosity
        The dynamic viscosity, in Pa s.
    own_kinematic_viscosity
        The kinematic viscosity, in m²/s, instead of the dynamic one.
    own_heat_capacity
        The specific heat capacity, in J/(kg K).
    own_conductivity
        The thermal conductivity, in W/(m K).
    """

    alternatives = (("viscosity", "kinematic_viscosity"),)

    # The attributes start with `own_`, because `Fluid` has methods with the names of the keys.
    own_density: Density | None = Field(None, alias="density")
    own_viscosity: Viscosity | None = Field(None, alias="viscosity")
    own_kinematic_viscosity: KinematicViscosity | None = Field(None, alias="kinematic_viscosity")
    own_heat_capacity: HeatCapacity | None = Field(None, alias="heat_capacity")
    own_conductivity: FluidConductivity | None = Field(None, alias="conductivity")


class FluidRow(OwnProperties):
    """One row of a fluid's table: a `temperature` in °C, and any of the properties at that temperature."""

    temperature: Temperature
