"""Converts a pipe's heat loss per metre into the U-value that data sheets and some programs use."""

from math import pi


def u_value(loss_coefficient: float, inner_diameter: float) -> float:
    """Return the overall heat transfer coefficient, in W per m² of the pipe's inner wall and per K.

    The heat loss coefficient is in W/(m K), and the diameter in m.

    >>> round(u_value(0.3103, 0.1071), 3)
    0.922
    """
    return loss_coefficient / (pi * inner_diameter)
