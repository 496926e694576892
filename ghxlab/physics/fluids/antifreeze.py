"""Melinder's (2010) water mixtures on arrays, with the coefficients of SecondaryCoolantProps.

That library takes scalars and clamps; here the caller checks the range.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval2d
from scp.ethyl_alcohol import EthylAlcohol
from scp.ethylene_glycol import EthyleneGlycol
from scp.methyl_alcohol import MethylAlcohol
from scp.propylene_glycol import PropyleneGlycol

from ghxlab.arrays import FloatArray, Floats, floats

HIGHEST_MASS_FRACTION = 0.6
_WATER_DENSITY_AT_20 = 998.2
_COEFFICIENTS = {"heat_capacity": "specific_heat"}


@dataclass(frozen=True)
class Antifreeze:
    library_class: Any
    highest_temperature: float
    pure_density_at_20: float

    def mass_fraction(self, volume_fraction: Floats) -> Floats:
        """From the volumes of pure antifreeze and water at 20 °C, before they are mixed.

        >>> round(ANTIFREEZES["ethanol"].mass_fraction(0.5), 3)
        0.442
        """
        mass = volume_fraction * self.pure_density_at_20
        return mass / (mass + (1 - volume_fraction) * _WATER_DENSITY_AT_20)

    def freezing_point(self, mass_fraction: Floats) -> FloatArray:
        return self._polynomial("freezing", mass_fraction, 0.0)

    def evaluate(self, name: str, mass_fraction: Floats, temperature: Floats) -> FloatArray:
        """`density`, `viscosity` (dynamic), `heat_capacity` or `conductivity`."""
        value = self._polynomial(_COEFFICIENTS.get(name, name), mass_fraction, temperature)
        return floats(1e-3 * np.exp(value)) if name == "viscosity" else value

    def _polynomial(self, name: str, mass_fraction: Floats, temperature: Floats) -> FloatArray:
        percent_base, temperature_base, coefficients = _fit(self.library_class, name)
        x, t = np.broadcast_arrays(100 * mass_fraction - percent_base, temperature - temperature_base)
        return floats(polyval2d(x, t, coefficients))


@cache
def _fit(library_class: Any, name: str) -> tuple[float, float, FloatArray]:
    mixture = library_class(0.3)
    coefficients = np.zeros((6, 4))
    for power, row in enumerate(getattr(mixture, f"coefficient_{name}")()):
        coefficients[power, : len(row)] = row
    return mixture.x_base, mixture.t_base, coefficients


ANTIFREEZES = {
    "ethylene glycol": Antifreeze(EthyleneGlycol, 100.0, 1113.2),
    "propylene glycol": Antifreeze(PropyleneGlycol, 100.0, 1036.1),
    "ethanol": Antifreeze(EthylAlcohol, 40.0, 789.3),
    "methanol": Antifreeze(MethylAlcohol, 40.0, 791.4),
}
