"""A fluid's properties at whatever temperature a simulation reaches."""

from math import ceil, isinf

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.fluids.fluid_names import catalogue

_SPACING = 0.1  # K


class PropertyTable:
    """Tables over the fluid's range; beyond it, the values at its ends hold."""

    def __init__(self, stated: Fluid | None, results: Results) -> None:
        stated = needed(stated, "fluid", 'name one, such as "water" or "propylene glycol 25 %"')
        self.fluid = fluid = _over_the_seasons(stated, results)
        low, high = map(float, fluid.temperature_range)
        self.is_constant = isinf(high)
        if self.is_constant:
            results.assume("The fluid's properties are constants, which its temperature does not change.")
            low, high = max(low, 0.0), max(low, 0.0) + _SPACING
        self.temperatures = np.linspace(low, high, ceil((high - low) / _SPACING) + 1)
        self.density, self.viscosity = fluid.density(self.temperatures), fluid.viscosity(self.temperatures)
        self.heat_capacity = fluid.heat_capacity(self.temperatures)
        try:
            self.freezing_point = float(fluid.freezing_point)
        except InputError:
            self.freezing_point = -np.inf
            results.assume("The fluid has no freezing_point, so frost is not checked.")

    def locate(self, temperature: FloatArray) -> tuple[IntArray, FloatArray]:
        """The row before each temperature, and the share of the way to the next."""
        low, high, last = self.temperatures[0], self.temperatures[-1], len(self.temperatures) - 1
        place = np.clip((temperature - low) * (last / (high - low)), 0, last * (1 - 1e-15))
        row = place.astype(np.intp)
        return row, floats(place - row)

    def check(self, mean: FloatArray, coldest: FloatArray, date_of_coldest: str, results: Results) -> None:
        low, high = self.temperatures[[0, -1]]
        freezing = self.freezing_point
        lowest = float(coldest.min())
        results.flag(
            "frost",
            coldest < freezing,
            f"Frost: the fluid falls to {lowest:.1f} °C in {date_of_coldest}, {freezing - lowest:.1f} K below its "
            "freezing point, whose properties it then keeps.",
        )
        if not self.is_constant:
            reached = f"{mean.min():.1f} to {mean.max():.1f} °C"
            results.flag(
                "fluid_range",
                ((mean < low) & (low > freezing)) | (mean > high),
                f"The fluid is known from {low:.4g} to {high:.4g} °C, but runs at {reached}; "
                "it keeps the properties of the nearer end.",
            )


def _over_the_seasons(fluid: Fluid, results: Results) -> Fluid:
    listed = catalogue().get(fluid.name or "")
    if listed is None or fluid.table:
        return fluid
    low, high = fluid.temperature_range
    results.flag(
        "fluid_range",
        True,
        f"{fluid.name} is known only from {low:g} to {high:g} °C, so {listed['stand_in']} stands in for it. "
        "A steady design keeps its own table, and may lose another pressure.",
    )
    own = fluid.given() | {"name": listed["stand_in"], "freezing_point": fluid.freezing_point}
    return Fluid.from_data(own)
