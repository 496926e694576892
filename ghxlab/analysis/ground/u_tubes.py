"""The thermal resistances inside each borehole, from the fluid through the pipes and the grout to the wall."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray, Floats, floats
from ghxlab.model.plant.borefield import Borefield
from ghxlab.physics.ground.borehole_resistance import TYPICAL_GROUT_RESISTANCE, line_source_resistances, wall_resistance
from ghxlab.physics.ground.multipole import correction_coefficients, multipole_correction
from ghxlab.physics.pipes import convection


@dataclass(frozen=True)
class UTubes:
    """The U-tubes and grout of a field's boreholes. Arrays are [borehole, point], and resistances are in m K/W.

    A borehole's resistance comes from the first of these that is given:

    1. its `effective_resistance`, which is then called imposed;
    2. its `grout_resistance`;
    3. its geometry, that is `pipe_offset` and `grout_conductivity`;
    4. a typical grout resistance.
    """

    field: Borefield
    ground_conductivity: Floats  # W/(m K)

    @cached_property
    def imposed(self) -> FloatArray:
        """The effective resistance Rb* that the user gave, or NaN."""
        return self.field.column("effective_resistance")

    @cached_property
    def is_computed(self) -> BoolArray:
        """Whether the resistance is computed from the flow, because none is imposed."""
        return np.isnan(self.imposed)

    @cached_property
    def has_geometry(self) -> BoolArray:
        """Whether the resistance is computed, and the user has begun to give the geometry. All of it is then needed."""
        is_unknown = np.isnan(self.field.column("pipe_offset")) & np.isnan(self.field.column("grout_conductivity"))
        return np.asarray(self.is_computed & ~is_unknown)

    @cached_property
    def lacks_geometry(self) -> BoolArray:
        """Whether the resistance is computed, but without the geometry."""
        return self.is_computed & ~self.has_geometry

    def note_defaults(self, results: Results) -> None:
        """State what is assumed for boreholes without a geometry."""
        if (self.lacks_geometry & np.isnan(self.field.column("grout_resistance"))).any():
            results.assume(
                "The grout's resistance is 0.08 m K/W, which is typical of a double U-tube. "
                "That of a single U-tube is higher."
            )
        if self.lacks_geometry.any():
            results.assume(
                "No heat passes directly between the down and up pipes of a U-tube. To include this thermal short "
                "circuit, give borehole.pipe_offset and borehole.grout_conductivity."
            )

    def resistances(self, convective: Floats, with_multipoles: bool = False) -> tuple[FloatArray, FloatArray]:
        """Return the borehole resistance Rb and the internal resistance Ra, which is NaN without the geometry.

        `convective` is the convective resistance in one pipe. The pipes are line sources, which `with_multipoles`
        corrects to second order. That correction works for a single point only.
        """
        given_grout = self.field.column("grout_resistance")
        grout = self.field.column("grout_resistance", TYPICAL_GROUT_RESISTANCE)
        local = grout + convective / (2 * self.field.loops)
        if not self.has_geometry.any():
            return local, np.full(1, np.nan)
        pipe_resistance = convective + self._pipe_wall_resistance
        from_geometry, internal = line_source_resistances(pipe_resistance=pipe_resistance, **self._geometry)
        if with_multipoles:
            grout_conductivity = floats(self._geometry["grout_conductivity"])
            corrections = multipole_correction(self._multipole_coefficients, pipe_resistance, grout_conductivity)
            from_geometry = from_geometry + corrections[0]
            internal = internal + corrections[1]
        local = np.where(self.has_geometry & np.isnan(given_grout), from_geometry, local)
        return local, np.where(self.has_geometry, internal, np.nan)

    def _needed(self, key: str) -> FloatArray:
        purpose = "it is needed to compute the borehole resistance from the geometry"
        return self.field.needed(key, purpose, self.has_geometry)

    @cached_property
    def _pipe_wall_resistance(self) -> FloatArray:
        inner_diameter = self.field.column("pipe_inner_diameter")
        return wall_resistance(inner_diameter, self._needed("pipe_outer_diameter"), self._needed("pipe_conductivity"))

    @cached_property
    def _geometry(self) -> dict[str, Floats]:
        """The arguments of `line_source_resistances`, in the order in which `correction_coefficients` takes them."""
        return {
            "loops": self.field.loops,
            "bore_radius": self._needed("diameter") / 2,
            "pipe_radius": self._needed("pipe_outer_diameter") / 2,
            "offset": self._needed("pipe_offset"),
            "grout_conductivity": self._needed("grout_conductivity"),
            "ground_conductivity": self.ground_conductivity,
        }

    @cached_property
    def _multipole_coefficients(self) -> FloatArray:
        """The coefficients of each borehole's multipole correction, as [Rb or Ra, coefficient, borehole, 1]."""
        rows = np.hstack(np.broadcast_arrays(*self._geometry.values())).tolist()
        by_borehole = [
            correction_coefficients(int(loops), *others) if has_geometry else np.zeros((2, 3))
            for (loops, *others), has_geometry in zip(rows, self.has_geometry[:, 0], strict=True)
        ]
        return floats(np.stack(by_borehole, axis=-1)[..., None])


def check_prandtl(prandtl: FloatArray, results: Results) -> None:
    """Flag Prandtl numbers outside the range of the correlation for the convective heat transfer coefficient."""
    low, high = convection.PRANDTL_RANGE
    results.flag(
        "thermal_range",
        (prandtl < low) | (prandtl > high),
        "The fluid's Prandtl number is {prandtl:.3g}, but the correlation for the convective heat transfer coefficient "
        f"holds only from {low:g} to {high:g}. The borehole resistance is therefore uncertain.",
        prandtl=prandtl,
    )
