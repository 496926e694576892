"""Correction factors for equipment that was rated with water but runs with antifreeze.

The source is Gagné-Boisvert (2017), chapter 6. Each argument that is named after a property is a ratio without a unit:
the fluid's value divided by that of water at the same temperature. The source states no range of validity. It
compares the factors with a manufacturer's data for propylene glycol (table 6.2).
"""

from ghxlab.arrays import Floats

# C in `performance_factor`. The source fitted both to a manufacturer's correction factors for propylene glycol.
CAPACITY_CONSTANT = 16.35
POWER_CONSTANT = 75.68

_GALLON_PER_MINUTE = 6.30901964e-5  # m³/s
_INCH = 0.0254  # m


def head_loss_factor(density: Floats, viscosity: Floats) -> Floats:
    """Return the pressure drop with the fluid, divided by that with water at the same volume flow.

    The factor is ρ^0.75 μ^0.25, where ρ and μ are the ratios of density and of dynamic viscosity (eq. 6.6).
    It follows from Blasius's law, so it assumes turbulent flow at a low Reynolds number.
    """
    return density**0.75 * viscosity**0.25


def decrement_factor(density: Floats, viscosity: Floats, heat_capacity: Floats, conductivity: Floats) -> Floats:
    """Return the convective heat transfer coefficient with the fluid, divided by that with water.

    This is Spitler and Jin's decrement factor, DF = μ^-0.47 ρ^0.8 cp^0.33 λ^0.67 (eq. 6.7). μ, ρ, cp and λ are the
    ratios of dynamic viscosity, density, specific heat capacity and thermal conductivity.
    """
    return viscosity**-0.47 * density**0.8 * heat_capacity**0.33 * conductivity**0.67


def performance_factor(decrement: Floats, constant: float) -> Floats:
    """Return the heat pump's heating capacity or electric power with the fluid, divided by that with water.

    The factor is (1 + C) / (1 / DF + C) (eq. 6.9). DF is the result of `decrement_factor`. The `constant` C is the
    sum of the evaporator's other thermal resistances, divided by its convective resistance with water.
    """
    return (1 + constant) / (1 / decrement + constant)


def power_parameter(volume_flow: Floats, diameter: Floats) -> Floats:
    """Return the power parameter V³ / D⁵ in gpm³/in⁵ (eq. 6.3).

    V is the volume flow, given in m³/s, and D the inner diameter, given in m. At a given friction factor, the
    hydraulic power per metre of pipe is proportional to this parameter.
    """
    return (volume_flow / _GALLON_PER_MINUTE) ** 3 / (diameter / _INCH) ** 5
