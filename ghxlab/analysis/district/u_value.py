"""A pipe's heat loss in the form that data sheets and some programs use."""

from math import pi


def u_value(loss_coefficient: float, inner_diameter: float) -> float:
    """The overall heat transfer coefficient on the pipe's inner wall in W/(m² K), from its heat loss in W/(m K).

    >>> round(u_value(0.3103, 0.1071), 3)
    0.922
    """
    return loss_coefficient / (pi * inner_diameter)
