"""What the user frees: ranges of numbers, and lists of options."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np

from ghxlab.analysis.optimization.valve_strategies import STRATEGIES, check_valves
from ghxlab.analysis.results.variables import kind_attributes
from ghxlab.analysis.sizing.size import DEEPEST, SHALLOWEST
from ghxlab.analysis.sweeps.axes import Axis, axis_of, values_of
from ghxlab.arrays import floats
from ghxlab.errors import InputError, quoted
from ghxlab.model.plant.plant import Plant
from ghxlab.model.schema import units
from ghxlab.model.schema.arguments import read_argument
from ghxlab.model.schema.fields import Choice, Count, Quantity
from ghxlab.model.schema.keys import check_compatible, split_key
from ghxlab.size_limits import MAX_COMBINATIONS, MAX_RANGES

DEPTH, VALVE_STRATEGY, CONCENTRATION = "depth", "valve_strategy", "fluid.concentration"
FLOWS = ("operation.volume_flow", "operation.mass_flow", "operation.delta_t")
_WIDE = 4.0  # a range over a larger ratio is searched in equal ratios


@dataclass(frozen=True)
class Span:
    """A range, which the search sees as places from 0 to 1."""

    axis: Axis
    low: float
    high: float

    @property
    def key(self) -> str:
        return self.axis.key

    def at(self, place: float) -> float:
        if self.low > 0 and self.high > _WIDE * self.low:
            value = self.low * (self.high / self.low) ** place
        else:
            value = self.low + place * (self.high - self.low)
        return min(max(float(f"{value:.6g}"), self.low), self.high)

    def describe(self, value: float) -> str:
        return units.KINDS[self.axis.attributes["quantity"]].describe(value)

    def through(self, values: list[float]) -> Axis:
        return replace(self.axis, values=values, labels=floats(values))


@dataclass(frozen=True)
class Choices:
    keys: list[str]
    circuit_ranges: list[Span]
    lists: list[Axis]

    @classmethod
    def of(cls, plant: Plant, free: Mapping[str, Any]) -> "Choices":
        if not isinstance(free, Mapping) or not free:
            raise InputError('call it as optimize(plant, {"operation.volume_flow": ("6 l/s", "14 l/s")})')
        each = [_choice(plant, key, given) for key, given in free.items()]
        check_compatible(Plant, [key for key in free if key not in (DEPTH, VALVE_STRATEGY)])
        if DEPTH in free and (other := next((key for key in free if key.endswith(".depth")), None)):
            raise InputError(f"depth and {other} are alternatives; take one of them")
        circuit_ranges, lists = [c for c in each if isinstance(c, Span)], [c for c in each if isinstance(c, Axis)]
        if len(circuit_ranges) > MAX_RANGES:
            raise InputError(f"{len(circuit_ranges)} ranges are free, and {MAX_RANGES} are allowed")
        if (count := prod(len(axis.values) for axis in lists)) > MAX_COMBINATIONS:
            raise InputError(f"the options make {count:,} combinations, and {MAX_COMBINATIONS} are allowed")
        return cls(list(free), circuit_ranges, lists)


def usual_flows(plant: Plant) -> dict[str, tuple[float, float]]:
    """A range around the plant's own flow or spread."""
    for key in FLOWS:
        if value := getattr(plant.operation, key.rpartition(".")[2]):
            return {key: (float(f"{0.4 * value:.2g}"), float(f"{1.6 * value:.2g}"))}
    raise InputError("operation.volume_flow is missing; give it or delta_t to search around, or a range to search in")


def _choice(plant: Plant, key: str, given: Any) -> Span | Axis:
    if key == VALVE_STRATEGY:
        check_valves(plant)
        reader = Choice(STRATEGIES, {"allopen": "open", "astheystand": "as set"})
        names = list(dict.fromkeys(read_argument(reader, key, each) for each in values_of(key, given)))
        return Axis(key, names, np.array(names, dtype=object), {"long_name": "valve strategy"})
    is_range = isinstance(given, tuple) and len(given) == 2
    if key == DEPTH:
        depths = [
            read_argument(Quantity(units.LENGTH, SHALLOWEST, DEEPEST), key, each) for each in values_of(key, given)
        ]
        attributes = kind_attributes(key, "mean depth", units.LENGTH)
        axis = replace(axis_of(plant, "borehole.depth", depths), key=key, attributes=attributes)
    elif key == "valves":
        raise InputError(f"valves is the list of valve types; free valve_strategy, with any of {', '.join(STRATEGIES)}")
    elif isinstance(reads := split_key(Plant, key)[1].reader, Count) and is_range:
        low, high = sorted(read_argument(reads, key, each) for each in given)
        return axis_of(plant, key, range(low, high + 1))
    else:
        axis = axis_of(plant, key, given)
        if isinstance(reads, Quantity) and is_range:
            if axis.labels.dtype.kind != "f":
                raise InputError(f"{key} = {quoted(given)}: the ends of a range must be numbers, and shares by mass")
            for end in given:
                read_argument(reads, key, end)
    return Span(axis, *sorted(axis.values)) if is_range and axis.labels.dtype.kind == "f" else axis
