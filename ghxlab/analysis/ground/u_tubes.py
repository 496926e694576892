"""What lies between the fluid and the wall of each borehole."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.arrays import BoolArray, FloatArray, Floats, floats
from ghxlab.model.plant.borefield import Borefield
from ghxlab.physics.ground import borehole_resistance as borehole
from ghxlab.physics.ground.multipole import correction_coefficients, multipole_correction
from ghxlab.physics.pipes import convection

_PURPOSE = "a borehole resistance from the geometry needs it"


@dataclass(frozen=True)
class UTubes:
    """The resistance comes from the first of these that is given: `effective_resistance`,
    `grout_resistance`, the geometry (`pipe_offset`, `grout_conductivity`), the typical grout resistance.
    """

    field: Borefield
    ground_conductivity: Floats

    @cached_property
    def imposed(self) -> FloatArray:
        return self.field.column("effective_resistance")

    @cached_property
    def is_computed(self) -> BoolArray:
        return np.isnan(self.imposed)

    @cached_property
    def has_geometry(self) -> BoolArray:
        offset, conductivity = self.field.column("pipe_offset"), self.field.column("grout_conductivity")
        return np.asarray(self.is_computed & ~(np.isnan(offset) & np.isnan(conductivity)))

    def note_defaults(self, results: Results) -> None:
        is_simple = self.is_computed & ~self.has_geometry
        if (is_simple & np.isnan(self.field.column("grout_resistance"))).any():
            results.assume("The grout's resistance is 0.08 m K/W, typical of a double U; that of a single U is higher.")
        if is_simple.any():
            results.assume("No heat passes from the up to the down pipe; give the probe's geometry to include it.")

    def resistances(self, film: Floats, with_multipoles: bool = False) -> tuple[FloatArray, FloatArray]:
        """Rb and Ra, at this resistance of one pipe's film; Ra is NaN without the geometry."""
        grout = self.field.column("grout_resistance")
        local = np.where(np.isnan(grout), borehole.TYPICAL_GROUT_RESISTANCE, grout) + film / (2 * self.field.loops)
        if not self.has_geometry.any():
            return local, np.full(1, np.nan)
        in_pipe, sizes = film + self._wall, self._sizes
        from_geometry, internal = borehole.line_source_resistances(pipe_resistance=in_pipe, **sizes)
        if with_multipoles:
            corrections = multipole_correction(self._coefficients, in_pipe, floats(sizes["grout_conductivity"]))
            from_geometry, internal = from_geometry + corrections[0], internal + corrections[1]
        local = np.where(self.has_geometry & np.isnan(grout), from_geometry, local)
        return local, np.where(self.has_geometry, internal, np.nan)

    def _needed(self, key: str) -> FloatArray:
        return self.field.needed(key, _PURPOSE, self.has_geometry)

    @cached_property
    def _wall(self) -> FloatArray:
        inner = self.field.column("pipe_inner_diameter")
        return borehole.wall_resistance(inner, self._needed("pipe_outer_diameter"), self._needed("pipe_conductivity"))

    @cached_property
    def _sizes(self) -> dict[str, Floats]:
        return {
            "loops": self.field.loops,
            "bore_radius": self._needed("diameter") / 2,
            "pipe_radius": self._needed("pipe_outer_diameter") / 2,
            "offset": self._needed("pipe_offset"),
            "grout_conductivity": self._needed("grout_conductivity"),
            "ground_conductivity": self.ground_conductivity,
        }

    @cached_property
    def _coefficients(self) -> FloatArray:
        """For a single point."""
        rows = np.hstack(np.broadcast_arrays(*self._sizes.values())).tolist()
        each = [
            correction_coefficients(int(row[0]), *row[1:]) if has_geometry else np.zeros((2, 3))
            for row, has_geometry in zip(rows, self.has_geometry[:, 0], strict=True)
        ]
        return floats(np.stack(each, axis=-1)[..., None])


def check_prandtl(prandtl: FloatArray, results: Results) -> None:
    low, high = convection.PRANDTL_RANGE
    results.flag(
        "thermal_range",
        (prandtl < low) | (prandtl > high),
        f"The film coefficient holds for Prandtl numbers of {low:g} to {high:g}, not {{prandtl:.3g}}.",
        prandtl=prandtl,
    )
