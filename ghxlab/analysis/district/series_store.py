"""The time series of a district's result, kept within a budget of memory."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.results.variables import district_attributes
from ghxlab.arrays import FloatArray

LARGE_SERIES = 5_000_000  # values
SERIES_BUDGET = 500e6  # bytes; it keeps the whole process under 1 GB

# The second dimension of each series that has one beside the time.
DIMENSIONS = {
    "supply_temperature": "consumer",
    "consumer_flow": "consumer",
    "pressure_difference": "consumer",
    "travel_time": "consumer",
    "node_supply_temperature": "node",
    "node_return_temperature": "node",
    "node_pressure_difference": "node",
    "node_supply_pressure": "node",
    "node_return_pressure": "node",
    "pipe_mass_flow": "pipe",
    "pipe_velocity": "pipe",
    "pipe_reynolds": "pipe",
    "pipe_gradient": "pipe",
    "source_flow": "source",
    "source_power": "source",
    "source_inlet_temperature": "source",
    "source_outlet_temperature": "source",
    "source_pressure_difference": "source",
}
# While the result is over its budget, these groups of large series are left out, one after another.
_DISPENSABLE = (
    [name for name, dimension in DIMENSIONS.items() if dimension == "node"],
    ["pipe_reynolds"],
    ["pipe_velocity"],
    ["pipe_gradient"],
)


class SeriesStore(dict[str, NDArray[Any]]):
    """The series of one simulation by name, each with the time as its first axis.

    A series with more than `LARGE_SERIES` values is kept in single precision. If the series together still need more
    than `SERIES_BUDGET`, large series of the pipes and nodes are left out, except for the pipes' flows.
    """

    def __init__(
        self,
        pipes: PipeArrays,
        instant_count: int,
        *,
        large: int = LARGE_SERIES,
        budget: float = SERIES_BUDGET,
        more: Mapping[str, str] | None = None,
    ) -> None:
        """`large` and `budget` replace the two limits, and `more` gives the second dimension of further series."""
        super().__init__()
        self._large_count, self._budget = large, budget
        self._dimensions = {**DIMENSIONS, **(more or {})}
        self._instant_count = instant_count
        widths = {
            "consumer": len(pipes.consumer_node),
            "node": len(pipes.nodes),
            "pipe": len(pipes.labels),
            "source": len(pipes.source_node),
        }
        counts = {name: instant_count * widths[dimension] for name, dimension in self._dimensions.items()}
        self._large = {name for name, count in counts.items() if count > large}
        sizes = {name: count * np.dtype(self._type_of(name)).itemsize for name, count in counts.items()}
        self._left_out: list[str] = []
        for group in _DISPENSABLE:
            if sum(size for name, size in sizes.items() if name not in self._left_out) > budget:
                self._left_out += [name for name in group if name in self._large]

    def record(self, instants: slice, series: Mapping[str, FloatArray]) -> None:
        """Write the values of some instants."""
        for name, values in series.items():
            if name not in self._left_out:
                if name not in self:
                    self[name] = np.empty((self._instant_count, *values.shape[1:]), self._type_of(name))
                self[name][instants] = values

    def extremes_at_the_source(self) -> dict[str, Any]:
        """Return the result variables with the extremes of the first source's pressure, flow and return temperature."""
        return {
            "lowest_pressure_drop": self["pressure_drop"].min(),
            "highest_pressure_drop": self["pressure_drop"].max(),
            "lowest_mass_flow": self["mass_flow"].min(),
            "highest_mass_flow": self["mass_flow"].max(),
            "lowest_return_temperature": self["return_temperature"].min(),
            "highest_return_temperature": self["return_temperature"].max(),
        }

    def note_savings(self, results: Results) -> None:
        """Add to the assumptions which series are in single precision, and which are left out."""
        if rounded := [name for name in self if name in self._large]:
            results.assume(
                f"These series have more than {self._large_count:,} values each, so they are stored in single "
                f"precision, with about seven digits: {', '.join(rounded)}."
            )
        if self._left_out:
            results.assume(
                f"These series are left out, because the result would need more than {self._budget / 1e6:.0f} MB: "
                f"{', '.join(self._left_out)}. To get them, simulate less time or lengthen simulation.step."
            )

    def variables(self) -> dict[str, tuple[tuple[str, ...], NDArray[Any], dict[str, str]]]:
        """Return the dimensions, values and attributes of each series, as xarray takes them."""
        return {
            name: (
                ("time", self._dimensions[name]) if values.ndim > 1 else ("time",),
                values,
                district_attributes(name),
            )
            for name, values in self.items()
        }

    def _type_of(self, name: str) -> type[np.floating[Any]]:
        return np.float32 if name in self._large else np.float64
