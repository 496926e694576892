"""The circulation pump."""

from typing import Annotated

from ghxlab.model import units
from ghxlab.model.fields import Quantity
from ghxlab.model.section import Section

Efficiency = Annotated[float, Quantity(units.SHARE, 0.01, 1)]
ElectricPower = Annotated[float, Quantity(units.POWER, 0.5, 1e8)]


class Pump(Section):
    """Efficiency is wire to water; `power` is an electric reading at one duty."""

    alternatives = (("efficiency", "power"),)

    efficiency: Efficiency | None = None
    power: ElectricPower | None = None
