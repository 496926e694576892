"""A table of the fluid's properties over temperature, in which a simulation looks them up."""

from math import ceil, isinf

import numpy as np

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import needed_fluid
from ghxlab.arrays import FloatArray, IntArray, floats
from ghxlab.errors import InputError
from ghxlab.model.fluids.fluid import Fluid
from ghxlab.model.fluids.fluid_names import catalogue

_SPACING = 0.1  # K between two rows, at most


class PropertyTable:
    """The fluid's properties at evenly spaced temperatures. Outside its range, the first or the last row is used."""

    fluid: Fluid  # the given fluid, or its substitute if its data cover too few temperatures
    is_constant: bool  # whether the properties are the same at all temperatures
    temperatures: FloatArray  # °C, [row]
    density: FloatArray  # kg/m³, [row]
    viscosity: FloatArray  # Pa s, [row]
    heat_capacity: FloatArray  # J/(kg K), [row]
    freezing_point: float  # °C; minus infinity if it is not known

    def __init__(self, fluid: Fluid | None, results: Results) -> None:
        self.fluid = _fluid_for_simulation(needed_fluid(fluid), results)
        lowest, highest = map(float, self.fluid.temperature_range)
        self.is_constant = isinf(highest)
        if self.is_constant:
            results.assume("The fluid's properties are constant, so they do not change with its temperature.")
            lowest = max(lowest, 0.0)
            highest = lowest + _SPACING
        self.temperatures = np.linspace(lowest, highest, ceil((highest - lowest) / _SPACING) + 1)
        self.density = self.fluid.density(self.temperatures)
        self.viscosity = self.fluid.viscosity(self.temperatures)
        self.heat_capacity = self.fluid.heat_capacity(self.temperatures)
        try:
            self.freezing_point = float(self.fluid.freezing_point)
        except InputError:
            self.freezing_point = -np.inf
            results.assume("The fluid has no freezing_point, so frost is not checked.")

    def locate(self, temperature: FloatArray) -> tuple[IntArray, FloatArray]:
        """Return the row below each temperature in °C, and the fraction of the way from that row to the next."""
        lowest, highest = self.temperatures[[0, -1]]
        last_row = len(self.temperatures) - 1
        # The position stays just below the last row, so that there is always a next row.
        position = np.clip((temperature - lowest) * (last_row / (highest - lowest)), 0, last_row * (1 - 1e-15))
        row = position.astype(np.intp)
        return row, floats(position - row)

    def check(self, mean: FloatArray, coldest: FloatArray, date_of_coldest: str, results: Results) -> None:
        """Add findings where the fluid freezes or leaves the range of its data.

        `mean` and `coldest` are the mean and the lowest fluid temperature in the loop, in °C, for each time step.
        """
        lowest, highest = self.temperatures[[0, -1]]
        results.flag(
            "frost",
            coldest < self.freezing_point,
            "The fluid would freeze: it falls to {minimum:.1f} °C in {date}, which is {shortfall:.1f} K below its "
            "freezing point. The simulation continues with the properties at the freezing point. Raise "
            "borehole.depth, add boreholes, or use a fluid with more antifreeze.",
            minimum=coldest.min(),
            date=date_of_coldest,
            shortfall=self.freezing_point - coldest.min(),
        )
        if not self.is_constant:
            results.flag(
                "fluid_range",
                ((mean < lowest) & (lowest > self.freezing_point)) | (mean > highest),
                f"The fluid's properties are known from {lowest:.4g} °C to {highest:.4g} °C, but its temperature runs "
                f"from {mean.min():.1f} °C to {mean.max():.1f} °C. Outside the known range, the properties at the "
                "nearer end are used. Choose a fluid whose data cover these temperatures.",
            )


def _fluid_for_simulation(fluid: Fluid, results: Results) -> Fluid:
    """Replace a fluid from the catalogue, whose data cover only a few kelvins, with a similar mixture."""
    entry = catalogue().get(fluid.name or "")
    if entry is None or fluid.table:
        return fluid
    lowest, highest = fluid.temperature_range
    results.flag(
        "fluid_range",
        True,
        f"The properties of {fluid.name} are known only from {lowest:g} °C to {highest:g} °C, so the simulation uses "
        f"{entry['stand_in']} instead. A steady design uses {fluid.name} itself, and may find another pressure drop.",
    )
    return Fluid.from_data(fluid.given() | {"name": entry["stand_in"], "freezing_point": fluid.freezing_point})
