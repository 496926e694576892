"""The circulation pump."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from ghxlab.errors import InputError, require
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Choice, Count, Quantity
from ghxlab.model.schema.section import Section
from ghxlab.physics.pumps.circulators import CLASS_RANGES
from ghxlab.size_limits import MAX_ENTRIES

SPEED, THROTTLE, BYPASS, CONSTANT_PRESSURE, PROPORTIONAL_PRESSURE = CONTROLS = (
    "speed", "throttle", "bypass", "constant pressure", "proportional pressure",
)  # fmt: skip
_OTHER_NAMES = {"fixedspeed": THROTTLE, "variablespeed": SPEED, "dpc": CONSTANT_PRESSURE, "dpv": PROPORTIONAL_PRESSURE}

PumpFlow = Annotated[float, Quantity(units.VOLUME_FLOW, 1e-7, 20)]


class CurvePoint(Section):
    """A point of the datasheet: one pump at full speed."""

    alternatives = (("head", "pressure"), ("power", "efficiency"))

    volume_flow: Annotated[float, Quantity(units.VOLUME_FLOW, 0, 20, sweeps_on_arrays=False)]
    head: Annotated[float, Quantity(units.LENGTH, 0, 1000, sweeps_on_arrays=False)] | None = None
    pressure: Annotated[float, Quantity(units.PRESSURE, 0, 1e7, sweeps_on_arrays=False)] | None = None
    power: Annotated[float, Quantity(units.POWER, 0.5, 1e8, sweeps_on_arrays=False)] | None = None
    efficiency: Annotated[float, Quantity(units.SHARE, 0, 1, sweeps_on_arrays=False)] | None = None

    @classmethod
    def expanded(cls, shorthand: Any) -> Any:
        """Datasheets give the head as a column of water too, which is a pressure."""
        head = shorthand.get("head") if isinstance(shorthand, Mapping) and not shorthand.get("pressure") else None
        if isinstance(head, str) and re.search(r"(?i)(h2o|ws|wc|wg|water)\W*$", head):
            return {**shorthand, "head": None, "pressure": head}
        return shorthand

    def check(self) -> None:
        if self.head is None and self.pressure is None:
            raise InputError("give the head or the pressure")


class Pump(Section):
    """Efficiency is wire to water; `power` is an electric reading at one duty."""

    alternatives = (("efficiency", "power", "efficiency_class"),)

    efficiency: Annotated[float, Quantity(units.SHARE, 0.01, 1)] | None = None
    power: Annotated[float, Quantity(units.POWER, 0.5, 1e8)] | None = None
    efficiency_class: Annotated[str, Choice(CLASS_RANGES)] | None = None
    nominal_flow: PumpFlow | None = None
    curve: tuple[CurvePoint, ...] = Field((), max_length=MAX_ENTRIES)
    curve_density: Annotated[float, Quantity(units.DENSITY, 300, 3000, sweeps_on_arrays=False)] = 1000.0
    in_series: Annotated[int, Count(1, 20)] = 1
    in_parallel: Annotated[int, Count(1, 20)] = 1
    speed: Annotated[float, Quantity(units.SHARE, 0.05, 1.5)] = 1.0
    minimum_speed: Annotated[float, Quantity(units.SHARE, 0, 1.5)] = 0.0
    control: Annotated[str, Choice(CONTROLS, _OTHER_NAMES)] = SPEED
    set_pressure: Annotated[float, Quantity(units.PRESSURE, 100, 1e7)] | None = None
    set_flow: PumpFlow | None = None

    def check(self) -> None:
        require(self.minimum_speed <= self.speed, "minimum_speed must not be above speed")
        flows = sorted(point.volume_flow for point in self.curve)
        if len(flows) == 1 or any(a == b for a, b in pairwise(flows)):
            raise InputError("a curve needs two points or more, each at a flow of its own")
