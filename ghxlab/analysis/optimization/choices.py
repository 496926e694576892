"""The keys that the optimizer may change, each with a range of numbers or a list of options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np

from ghxlab.analysis.optimization.valve_strategies import AS_SET, OPEN, STRATEGIES, check_valves
from ghxlab.analysis.results.variables import kind_attributes
from ghxlab.analysis.sizing.depth_search import MAX_SIZED_DEPTH, MIN_SIZED_DEPTH
from ghxlab.analysis.sweeps.axes import Axis, axis_of, values_of
from ghxlab.arrays import floats
from ghxlab.errors import InputError, quoted
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Choice, Count, Quantity
from ghxlab.model.schema.keys import check_compatible, split_key
from ghxlab.size_limits import MAX_COMBINATIONS, MAX_RANGES

# These two can be free although they are not keys of a plant.
DEPTH = "depth"
VALVE_STRATEGY = "valve_strategy"

CONCENTRATION = "fluid.concentration"
FLOW_KEYS = ("operation.volume_flow", "operation.mass_flow", "operation.volume_flow_per_borehole", "operation.delta_t")
_DEFAULT_FLOW_RANGE = (0.4, 1.6)  # times the plant's own value
_LOGARITHMIC_RATIO = 4.0  # a range whose ends differ by more than this factor is searched on a logarithmic scale


@dataclass(frozen=True)
class Range:
    """The range of one free number. The search sees it as positions from 0 at the lower end to 1 at the upper end."""

    axis: Axis  # holds the key, its long name and its unit
    low: float  # in SI units
    high: float  # in SI units

    @property
    def key(self) -> str:
        return self.axis.key

    def value_at(self, position: float) -> float:
        """Return the value at a position from 0 to 1, rounded to six significant digits."""
        if self.low > 0 and self.high > _LOGARITHMIC_RATIO * self.low:
            value = self.low * (self.high / self.low) ** position
        else:
            value = self.low + position * (self.high - self.low)
        return min(max(float(f"{value:.6g}"), self.low), self.high)

    def describe(self, value: float) -> str:
        """Return a value with its unit, for a message."""
        return units.KINDS[self.axis.attributes["quantity"]].describe(value)

    def axis_with(self, values: list[float]) -> Axis:
        """Return an axis for this key with the given values."""
        return replace(self.axis, values=values, labels=floats(values))


@dataclass(frozen=True)
class Choices:
    """All that the optimizer may change."""

    keys: list[str]  # all free keys, in the user's order
    ranges: list[Range]  # the keys that may take any number between two ends
    option_lists: list[Axis]  # the keys that take one of several options

    @classmethod
    def of(cls, plant: Plant, free: Mapping[str, Any]) -> "Choices":
        """Read and check the argument `free` of `optimize`."""
        if not isinstance(free, Mapping) or not free:
            raise InputError(
                "`free` must be a dictionary with at least one key. "
                'Call it as optimize(plant, {"operation.volume_flow": ("6 l/s", "14 l/s")}).'
            )
        choices = [_read_choice(plant, key, given) for key, given in free.items()]
        check_compatible(Plant, [key for key in free if key not in (DEPTH, VALVE_STRATEGY)])
        if DEPTH in free and (other := next((key for key in free if key.endswith(".depth")), None)):
            raise InputError(f"depth and {other} are alternatives. Free only one of them.")
        ranges = [choice for choice in choices if isinstance(choice, Range)]
        option_lists = [choice for choice in choices if isinstance(choice, Axis)]
        if len(ranges) > MAX_RANGES:
            raise InputError(f"{len(ranges)} ranges are free, but at most {MAX_RANGES} are allowed.")
        if (count := prod(len(axis.values) for axis in option_lists)) > MAX_COMBINATIONS:
            raise InputError(f"The options make {count:,} combinations, but at most {MAX_COMBINATIONS} are allowed.")
        return cls(list(free), ranges, option_lists)

    def option_values(self, options: Sequence[int]) -> dict[str, Any]:
        """Return the value of each key that has a list, given the index of the option in each list."""
        return {axis.key: axis.values[index] for axis, index in zip(self.option_lists, options, strict=True)}


def default_flow_range(plant: Plant) -> dict[str, tuple[float, float]]:
    """Return the default of `free`: a range from 40 to 160 % of the plant's own flow or temperature difference ΔT."""
    for key in FLOW_KEYS:
        if value := getattr(plant.operation, key.removeprefix("operation.")):
            low, high = (float(f"{factor * value:.2g}") for factor in _DEFAULT_FLOW_RANGE)
            return {key: (low, high)}
    raise InputError(
        "operation.volume_flow is missing; give a flow or delta_t around which to search, or give a range to search in."
    )


def _read_choice(plant: Plant, key: str, given: Any) -> Range | Axis:
    """Read one entry of `free`. A tuple of two quantities is a range, and anything else is a list of options."""
    if key == VALVE_STRATEGY:
        check_valves(plant)
        strategy = Choice(STRATEGIES, {"allopen": OPEN, "astheystand": AS_SET})
        names = list(dict.fromkeys(read_argument(strategy, key, name) for name in values_of(key, given)))
        return Axis(key, names, np.array(names, dtype=object), {"long_name": "valve strategy"})
    is_range = isinstance(given, tuple) and len(given) == 2
    if key == DEPTH:
        depth = Quantity(units.LENGTH, MIN_SIZED_DEPTH, MAX_SIZED_DEPTH)
        depths = [read_argument(depth, key, value) for value in values_of(key, given)]
        attributes = kind_attributes(key, "mean depth", units.LENGTH)
        axis = replace(axis_of(plant, "borehole.depth", depths), key=key, attributes=attributes)
    elif key == "valves":
        raise InputError(
            "valves is the list of valve types, and cannot be free. To optimize the valve settings, free "
            f"valve_strategy with any of these options: {', '.join(STRATEGIES)}."
        )
    elif isinstance(reader := split_key(Plant, key)[1].reader, Count) and is_range:
        # A range of whole numbers becomes a list of options.
        low, high = sorted(read_argument(reader, key, end) for end in given)
        return axis_of(plant, key, range(low, high + 1))
    else:
        axis = axis_of(plant, key, given)
        if isinstance(reader, Quantity) and is_range:
            if axis.labels.dtype.kind != "f":
                raise InputError(
                    f"{key} = {quoted(given)}: the ends of a range must be numbers. Give a concentration by mass."
                )
            for end in given:
                read_argument(reader, key, end)  # raises an error if the key does not allow this value
    return Range(axis, *sorted(axis.values)) if is_range and axis.labels.dtype.kind == "f" else axis
