"""The pressure drop of each element of a pipe network, however the elements are joined.

An element is one pipe with its fittings. Pressure drops are in Pa. The comments give the units for flows in m³/s.
`Elements.of_pipes` makes elements for flows in kg/s.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ghxlab.arrays import BoolArray, FloatArray, Floats, IntArray, floats
from ghxlab.physics.hydraulics.friction import CRITICAL_REYNOLDS, TRANSITION_ENDS, darcy_factor
from ghxlab.physics.hydraulics.friction_table import FrictionTable
from ghxlab.physics.hydraulics.pressure_losses import cross_section
from ghxlab.physics.pipes.channels import Channels

Number = TypeVar("Number", bound=np.generic)

_REYNOLDS_STEP = 2e-7  # the relative step of the finite difference that gives a slope
_TYPICAL_FRICTION_FACTOR = 0.03
_CREEPING_REYNOLDS = 1e-30  # 64 / Re is not evaluated below this, where it could overflow
# The shortest L / D, for each unit of ζ. Fittings alone would have no slope at zero flow, which the solver needs.
_LENGTH_OF_FITTINGS = 1e-5


@dataclass(frozen=True, kw_only=True)
class Elements:
    """Elements that each have the pressure drop Δp = (f × friction + quadratic) V |V|.

    This is the Darcy-Weisbach equation plus the fittings (Huber and Ochs 2007, eqs. 2-1 and 2-7). V is the element's
    flow and f its friction factor. Below, L is its length, D its inner diameter, A its cross-section, ρ the density,
    and ζ the sum of its loss coefficients. A point is one of the cases that are computed at once.
    """

    reynolds_per_flow: FloatArray  # s/m³, [element, point]: Re / V
    relative_roughness: FloatArray  # [element, point]
    friction: FloatArray  # Pa s²/m⁶, [element, point]: (L / D) ρ / (2 A²)
    quadratic: FloatArray  # Pa s²/m⁶, [element, point]: ζ ρ / (2 A²), plus the valve's coefficient
    law: str  # a key of `friction.LAWS`
    transition: str  # a key of `friction.TRANSITION_ENDS`
    channels: Channels | None = None  # of the first elements, if those are not all smooth round pipes
    # Pairs of an element and its own f as a function of Re, for a part such as a whole borefield. f Re² must rise.
    own_laws: tuple[tuple[int, Callable[[FloatArray], FloatArray]], ...] = ()
    table: FrictionTable | None = None  # a quicker way to the `tangents` of round pipes

    @staticmethod
    def of_pipes(
        length: Floats,
        diameter: FloatArray,
        roughness: Floats,
        zeta: Floats,
        *,
        density: Floats,
        viscosity: Floats,
        law: str,
        transition: str,
    ) -> "Elements":
        """Return round pipes whose flows are mass flows, in kg/s. The numbers broadcast to [element, point].

        Lengths are in m, the density is in kg/m³, and the dynamic viscosity is in Pa s.
        """
        area = cross_section(diameter)
        dynamic_pressure = 1 / (2 * area**2) / density
        arrays = np.broadcast_arrays(
            diameter / area / viscosity,
            roughness / diameter,
            np.maximum(length / diameter, _LENGTH_OF_FITTINGS * zeta) * dynamic_pressure,
            zeta * dynamic_pressure,
        )
        reynolds_per_flow, relative_roughness, friction, quadratic = map(np.ascontiguousarray, arrays)
        return Elements(
            reynolds_per_flow=reynolds_per_flow,
            relative_roughness=relative_roughness,
            friction=friction,
            quadratic=quadratic,
            law=law,
            transition=transition,
        )

    @property
    def has_kinks(self) -> bool:
        """Whether a pressure drop may bend sharply anywhere, and not only where the flow regime changes."""
        return bool(self.own_laws or (self.channels and self.channels.tables))

    @property
    def typical_resistance(self) -> FloatArray:
        """Each element's Δp / V² with a friction factor that is typical of turbulent flow, [element, point]."""
        return _TYPICAL_FRICTION_FACTOR * self.friction + self.quadratic

    @property
    def linear_range(self) -> FloatArray:
        """The flow up to which an element is laminar, and its friction outweighs its fittings, [element, point]."""
        return np.minimum(64 * self.friction / (self.quadratic + 1e-100), CRITICAL_REYNOLDS) / self.reynolds_per_flow

    def friction_factor(self, flows: FloatArray) -> FloatArray:
        """Return each element's Darcy friction factor at these flows, [element, point]."""
        return self._factor_at(np.abs(flows) * self.reynolds_per_flow)

    def _factor_at(self, reynolds: FloatArray) -> FloatArray:
        factor = darcy_factor(reynolds, self.relative_roughness, self.law, self.transition)
        if self.channels:
            rows = slice(self.channels.count)
            factor[..., rows, :] = self.channels.friction_factor(
                reynolds[..., rows, :], self.relative_roughness[rows], self.law, self.transition
            )
        for row, law in self.own_laws:
            factor[..., row, :] = law(reynolds[..., row, :])
        return factor

    def losses(self, flows: FloatArray) -> FloatArray:
        """Return each element's pressure drop at these flows, [element, point]. It has the sign of the flow."""
        return floats((self.friction_factor(flows) * self.friction + self.quadratic) * flows * np.abs(flows))

    def at_points(self, chosen: BoolArray | IntArray) -> Self:
        """Return the same elements for the chosen points only."""
        return replace(
            self,
            reynolds_per_flow=columns(self.reynolds_per_flow, chosen),
            relative_roughness=columns(self.relative_roughness, chosen),
            friction=columns(self.friction, chosen),
            quadratic=columns(self.quadratic, chosen),
            channels=self.channels and self.channels.at_points(chosen),
        )

    def regimes(self, flows: FloatArray) -> IntArray:
        """Return each element's flow regime: 0 laminar, ±1 transitional, ±2 turbulent, with the sign of the flow."""
        return _REGIME_BORDERS[self.transition].searchsorted(flows * self.reynolds_per_flow) - 2

    def regime_ends(self, regimes: IntArray) -> tuple[FloatArray, FloatArray]:
        """Return the minimum and the maximum flow of each element's regime, for flow in the forward direction."""
        return self._regime_limits[regimes] / self.reynolds_per_flow, self._regime_limits[
            regimes + 1
        ] / self.reynolds_per_flow

    @property
    def _regime_limits(self) -> FloatArray:
        """The Reynolds numbers that bound the three regimes."""
        return np.array([0.0, CRITICAL_REYNOLDS, TRANSITION_ENDS[self.transition], np.inf])

    def tangents(self, flows: FloatArray, regimes: IntArray) -> tuple[FloatArray, FloatArray]:
        """Return each element's pressure drop Δp and its slope dΔp/dV, as if it stayed in the given regime.

        Beyond the end of that regime, the curve continues along its tangent there.
        """
        lower, upper = _SIGNED_LIMITS[self.transition]
        signed = flows * self.reynolds_per_flow
        within_regime = np.minimum(np.maximum(signed, lower.take(regimes)), upper.take(regimes))
        reynolds = np.abs(within_regime)
        if self.table:
            product, derivative = self.table.at(reynolds)
        else:
            reynolds = np.maximum(reynolds, _CREEPING_REYNOLDS)
            step = _REYNOLDS_STEP * np.maximum(reynolds, 1.0)
            step = np.where(reynolds + step > upper.take(np.abs(regimes)), -step, step)
            both = np.array([reynolds, reynolds + step])
            product, nearby = self._factor_at(both) * both
            derivative = nearby + reynolds * (nearby - product) / step
        # Δp is (f Re × friction + Re × quadratic) Re, divided by the square of Re / V.
        of_fittings = self.quadratic * reynolds
        slope = derivative * self.friction + 2 * of_fittings
        drop = (product * self.friction + of_fittings) * within_regime + slope * (signed - within_regime)
        return drop / self.reynolds_per_flow**2, slope / self.reynolds_per_flow


def _signed_limits(end: float) -> FloatArray:
    """Return the lower and the upper limit of Re, with the flow's sign, for the regimes 0, 1, 2, -2 and -1.

    They lie just inside the regimes, so that the slope there is that of the right regime.
    """
    start, inside = CRITICAL_REYNOLDS, 1 + 1e-15
    lower = np.array([-start / inside, start * inside, end * inside, -np.inf, -end / inside])
    return np.array([lower, -lower[[0, -1, -2, 2, 1]]])


_SIGNED_LIMITS = {name: _signed_limits(end) for name, end in TRANSITION_ENDS.items()}
# A flow that lies exactly on a border belongs to the slower regime.
_REGIME_BORDERS = {
    name: np.append(np.nextafter([-end, -CRITICAL_REYNOLDS], -np.inf), [CRITICAL_REYNOLDS, end])
    for name, end in TRANSITION_ENDS.items()
}


def columns(values: NDArray[Number], chosen: BoolArray | IntArray) -> NDArray[Number]:
    """Return the chosen points of an array [element, point]. Unlike indexing, it keeps each row in one piece."""
    return values.take(np.flatnonzero(chosen) if chosen.dtype == np.bool_ else chosen, axis=1)
