"""The pipes that connect the heat pumps ("units") of a building (Gagné-Boisvert 2017, section 7.5).

Each pipe is sized for the same pressure gradient, in Pa/m, at its design flow. At part load, its pressure drop falls
with the square of the flow.
"""

from dataclasses import dataclass

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats, ratio
from ghxlab.physics.hydraulics.circuit_ranges import CircuitRanges

# The coefficients a0 to a3 of a cubic in the part-load ratio. It gives the electric input, divided by that at full
# load, of a good heat pump that also draws power while it is off (eq. 7.19, after Henderson and others 2000).
PART_LOAD_INPUT = (0.009881, 1.080, -0.1053, 0.01514)


@dataclass(frozen=True)
class Route:
    """The straight pipe runs from the plant room at (0, 0) to each unit in turn, and back (section 7.5.2.2)."""

    legs: FloatArray  # m, [unit]: the distance to each unit from the one before, or from the plant room
    home: float  # m, from the last unit back to the plant room

    @classmethod
    def through(cls, x: FloatArray, y: FloatArray) -> "Route":
        """Return the route through units at the coordinates x and y, in m, in the given order."""
        return cls(np.hypot(np.diff(x, prepend=0), np.diff(y, prepend=0)), float(np.hypot(x[-1], y[-1])))

    @property
    def one_pipe(self) -> float:
        """The length of a one-pipe loop, in m."""
        return float(self.legs.sum() + self.home)

    @property
    def direct_return(self) -> float:
        """The length of the supply and return pipes with direct return, in m."""
        return float(2 * self.legs.sum())

    @property
    def reverse_return(self) -> float:
        """The length of the supply and return pipes with reverse return, in m."""
        return float(self.one_pipe + self.legs[1:].sum())


def two_pipes(route: Route, nominal: FloatArray, taken: FloatArray, is_reverse: bool) -> tuple[FloatArray, FloatArray]:
    """Return the flow in the supply pipe to each unit, [unit, step], and the index circuit's equivalent length, [step].

    The equivalent length of a circuit is Σ L (V / V_design)² over its pipes, in m. L is a pipe's length, V its flow and
    V_design its flow when all units run. Multiplied by the design pressure gradient, it gives the pressure drop. The
    index circuit is the open circuit for which this is highest.

    `nominal` is each unit's design flow, [unit], and `taken` its actual flow, [unit, step], both in m³/s. The rest of
    the main flow goes through a bypass in the plant room.
    """
    count = len(nominal)
    units = np.arange(count)
    # The supply pipe to a unit carries that unit and all later ones. So does its return pipe, with direct return.
    # With reverse return, the pipe that leaves a unit carries that unit and all earlier ones.
    to_last = np.full(count, count)
    returns = (
        (0 * units, units + 1, np.append(route.legs[1:], route.home)) if is_reverse else (units, to_last, route.legs)
    )
    first, end, lengths = map(np.append, (units, to_last, route.legs), returns)
    pipes = CircuitRanges(first, end, count)
    flows = pipes.carried(taken)
    circuit_lengths = pipes.along_paths(lengths[:, None] * (flows / pipes.carried(nominal[:, None])) ** 2)
    return flows[:count], floats(np.max(circuit_lengths * (taken > 0), axis=0))


def drive_efficiency(load_share: Floats, speed_share: Floats) -> FloatArray:
    """Return the efficiency of a motor with a variable frequency drive, divided by its efficiency at full load.

    The efficiency is proportional to (1 - exp(-9.04 x)) (0.5087 + 1.283 s - 1.42 s² + 0.5834 s³). The first factor is
    the motor's, at the share x of its full load. The second is the drive's, at the share s of full speed. Both shares
    run from 0 to 1. The curves are assumed, after Bernier and Bourret (1999).
    """

    def motor_and_drive(load: Floats, speed: Floats) -> FloatArray:
        return floats(-np.expm1(-9.04 * load) * (0.5087 + 1.283 * speed - 1.42 * speed**2 + 0.5834 * speed**3))

    return ratio(motor_and_drive(load_share, speed_share), motor_and_drive(1.0, 1.0))
