"""The consumers of a heat network."""

from typing import Annotated, Any

from ghxlab.model.district.shared_fields import (
    Height,
    SectionWithSeries,
    VaryingCoolingLoad,
    VaryingLoad,
    VaryingTemperature,
    VaryingTemperatureDifference,
)
from ghxlab.model.district.signals import Signal, Varying
from ghxlab.model.plant.heat_pump import HeatPump
from ghxlab.model.plant.loads import Loads
from ghxlab.model.schema import units
from ghxlab.model.schema.fields import (
    Name,
    Pressure,
    Quantity,
)

_CIRCULATOR_FLOWS = ("delta_t", "mass_flow")  # in a cold network, these are alternatives


class ConsumerDefaults(SectionWithSeries):
    """The section `[consumer]`: values that apply to every consumer that does not give its own.

    Attributes
    ----------
    load
        The heat demand, in W; a constant or a series.
    cooling_load
        The cooling demand, in W; a constant or a series. Only a heat pump can have it together with a `load`.
    mass_flow
        The flow that the consumer takes, in kg/s, instead of `load`; a constant or a series.
    share
        The consumer's fraction of `source.load`, instead of its own `load`.
    return_temperature
        The temperature to which the consumer cools the water, in °C; a constant or a series. If it is above the
        supply temperature, the consumer warms the water, and the network is a cooling network.
    delta_t
        The temperature difference by which it cools the water, in K, instead of `return_temperature`; a constant
        or a series. In a cooling network, the consumer warms the water by it.
    temperature_rise
        The temperature difference by which it warms the water, in K, instead of `delta_t`; a constant or a series.
    bypass_flow
        An additional flow from supply to return that is not cooled, in kg/s; a constant or a series.
    maximum_flow
        The flow through the consumer's fully open valve, in kg/s.
    pressure_difference
        The minimum difference between supply and return pressure that the consumer needs, in Pa.
    height
        The elevation of the consumer, in m. The default is that of the source.
    heat_pump
        In a cold network, the consumer's heat pump, with the keys of a plant's `[heat_pump]`.
    loads
        In a cold network, a year of loads with the keys of a plant's `[loads]`, instead of `load` and `cooling_load`.
    load_factor
        In a cold network, a factor on the consumer's loads, so that consumers of different sizes can share them.
    pump_efficiency
        In a cold network, the hydraulic power of the consumer's circulator divided by its electric power.
    """

    alternatives = (
        ("load+cooling_load", "mass_flow", "share"),
        ("loads", "load+cooling_load+share"),
        ("return_temperature", "delta_t", "temperature_rise"),
    )

    load: VaryingLoad | None = None
    cooling_load: VaryingCoolingLoad | None = None
    mass_flow: Annotated[float | Signal, Varying(units.MASS_FLOW, -2e4, 2e4)] | None = None
    share: Annotated[float, Quantity(units.SHARE, 0, 1)] | None = None
    return_temperature: VaryingTemperature | None = None
    delta_t: VaryingTemperatureDifference | None = None
    temperature_rise: Annotated[float | Signal, Varying(units.TEMPERATURE_DIFFERENCE, 0, 200)] | None = None
    bypass_flow: Annotated[float | Signal, Varying(units.MASS_FLOW, 0, 2e4)] | None = None
    maximum_flow: Annotated[float, Quantity(units.MASS_FLOW, 1e-4, 2e4)] | None = None
    pressure_difference: Pressure | None = None
    height: Height | None = None
    heat_pump: HeatPump | None = None
    loads: Loads | None = None
    load_factor: Annotated[float, Quantity(units.NUMBER, 0, 1e4, sweeps_on_arrays=False)] | None = None
    pump_efficiency: Annotated[float, Quantity(units.SHARE, 0.01, 1)] | None = None


class Consumer(ConsumerDefaults):
    """One entry of `[[consumers]]`. It has all keys of `ConsumerDefaults`, and these in addition.

    Attributes
    ----------
    name
        The consumer's name. The default is C1, C2 and so on, by its place in the list.
    node
        The node at which the consumer is connected.
    """

    name: Name | None = None
    node: Name

    def inherited(self, shared: ConsumerDefaults) -> dict[str, Any]:
        """Return the shared values that apply, because this consumer gives neither the key nor an alternative."""
        own = self.given()
        displaced = {other for key in own for other in (key, *self.displaced_by(key, None))}
        inherited = {key: value for key, value in shared.given().items() if key not in displaced}
        if own.keys() & _CIRCULATOR_FLOWS and "loads" in own | inherited:
            inherited = {key: value for key, value in inherited.items() if key not in _CIRCULATOR_FLOWS}
        if self.heat_pump and shared.heat_pump and self.heat_pump.completed_by(shared.heat_pump) != self.heat_pump:
            inherited["heat_pump"] = shared.heat_pump
        return inherited

    def with_defaults(self, shared: ConsumerDefaults) -> dict[str, Any]:
        """Return this consumer's own values together with the shared values that apply to it."""
        values = self.inherited(shared) | self.given()
        if self.heat_pump and shared.heat_pump:
            values["heat_pump"] = self.heat_pump.completed_by(shared.heat_pump)
        return values
