"""The pipes that join a building's heat pumps (Gagné-Boisvert 2017, section 7.5).

Every pipe is sized to lose one gradient at its full flow, and loses with the square of its share of that.
"""

from dataclasses import dataclass

import numpy as np

from ghxlab.arrays import FloatArray, Floats, floats, ratio

# Henderson and others (2000), a good unit with power drawn while off: input over that at full load, as a cubic.
PART_LOAD_INPUT = (0.009881, 1.080, -0.1053, 0.01514)


@dataclass(frozen=True)
class Route:
    """`legs[i]` leads to unit i, from the one before or from the plant room at (0, 0); `home` leads back."""

    legs: FloatArray
    home: float

    @classmethod
    def through(cls, x: FloatArray, y: FloatArray) -> "Route":
        return cls(np.hypot(np.diff(x, prepend=0), np.diff(y, prepend=0)), float(np.hypot(x[-1], y[-1])))

    @property
    def one_pipe(self) -> float:
        return float(self.legs.sum() + self.home)

    @property
    def direct_return(self) -> float:
        return float(2 * self.legs.sum())

    @property
    def reverse_return(self) -> float:
        return float(self.one_pipe + self.legs[1:].sum())


def two_pipes(route: Route, nominal: FloatArray, taken: FloatArray, is_reverse: bool) -> tuple[FloatArray, FloatArray]:
    """The flow in the supply to each unit, and the length that at full flow would lose as the worst open path does.

    `taken` is [unit, step]. What the units leave of the main flow is bypassed at the plant room.
    """
    supply = np.cumsum(taken[::-1], axis=0)[::-1]
    out = route.legs[:, None] * (supply / np.cumsum(nominal[::-1])[::-1, None]) ** 2
    paths = np.cumsum(out, axis=0) * (1 if is_reverse else 2)
    if is_reverse:
        collected = np.cumsum(taken, axis=0) / np.cumsum(nominal)[:, None]
        back = np.append(route.legs[1:], route.home)[:, None] * collected**2
        paths += np.cumsum(back[::-1], axis=0)[::-1]
    return floats(supply), floats(np.max(paths * (taken > 0), axis=0))


def drive_efficiency(load_share: Floats, speed_share: Floats) -> FloatArray:
    """Of a motor and its frequency drive, over that at full load (after Bernier and Bourret 1999)."""

    def both(load: Floats, speed: Floats) -> FloatArray:
        return floats(-np.expm1(-9.04 * load) * (0.5087 + 1.283 * speed - 1.42 * speed**2 + 0.5834 * speed**3))

    return ratio(both(load_share, speed_share), both(1.0, 1.0))
