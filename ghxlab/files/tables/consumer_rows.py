"""The row of a table of consumers, whose columns also reach into a consumer's loads and heat pump."""

from typing import Annotated, Any

from ghxlab.model.district.consumers import Consumer
from ghxlab.model.plant.heat_pump import CoolingCop, Cop
from ghxlab.model.plant.loads import YEARLY_KEYS, PeakLoad, YearlyEnergy
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import Quantity

_SECTION_OF_COLUMN = dict.fromkeys(YEARLY_KEYS, "loads") | dict.fromkeys(("cop", "cooling_cop"), "heat_pump")


class ConsumerRow(Consumer):
    """One row of the table. Beside a consumer's keys, it has the main keys of its `loads` and its `heat_pump`."""

    yearly_heating: YearlyEnergy | None = None
    peak_heating: PeakLoad | None = None
    hot_water_share: Annotated[float, Quantity(units.SHARE, 0, 0.9)] | None = None
    yearly_cooling: YearlyEnergy | None = None
    peak_cooling: PeakLoad | None = None
    cop: Cop | None = None
    cooling_cop: CoolingCop | None = None

    def given(self) -> dict[str, Any]:
        """Return the row's values as the keys of a consumer, with each of the further columns in its section."""
        values: dict[str, Any] = {}
        for key, value in super().given().items():
            (values.setdefault(_SECTION_OF_COLUMN[key], {}) if key in _SECTION_OF_COLUMN else values)[key] = value
        return values

    def check(self) -> None:
        Consumer.from_data(self.given())
