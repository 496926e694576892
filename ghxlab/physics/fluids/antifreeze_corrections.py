"""What antifreeze changes in equipment that was rated with water (Gagné-Boisvert 2017, chapter 6).

The arguments are the fluid's properties over those of water at the same temperature.
"""

from ghxlab.arrays import Floats

# The rest of the evaporator's resistance over that of its water film, from a maker's factors for propylene glycol.
CAPACITY_CONSTANT, POWER_CONSTANT = 16.35, 75.68
_GALLON_A_MINUTE, _INCH = 6.30901964e-5, 0.0254


def head_loss_factor(density: Floats, viscosity: Floats) -> Floats:
    """ρ^0.75 μ^0.25, from Blasius's law (eq. 6.6)."""
    return density**0.75 * viscosity**0.25


def film_factor(density: Floats, viscosity: Floats, heat_capacity: Floats, conductivity: Floats) -> Floats:
    """Spitler and Jin's decrement factor, μ^-0.47 ρ^0.8 cp^0.33 λ^0.67 (eq. 6.7)."""
    return viscosity**-0.47 * density**0.8 * heat_capacity**0.33 * conductivity**0.67


def performance_factor(film: Floats, constant: float) -> Floats:
    """(1 + C) / (1 / DF + C), for the capacity or the power (eq. 6.9)."""
    return (1 + constant) / (1 / film + constant)


def power_parameter(volume_flow: Floats, diameter: Floats) -> Floats:
    """V³ / D⁵ in gpm³/in⁵, with which the hydraulic power of a pipe grows (eq. 6.3)."""
    return (volume_flow / _GALLON_A_MINUTE) ** 3 / (diameter / _INCH) ** 5
